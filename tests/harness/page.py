# SPDX-License-Identifier: GPL-2.0-only
"""A user of seglcd web, who sees the page and the simulated glass."""

import contextlib
import os
import signal
import socket
import subprocess
import time

from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select

from vboard.host import ROOT, environment
from vboard.sim import FILES, State

from . import browser, user
from .rig import until

TIMEOUT_S = 90
DOUBLE_CLICK_S = 0.55


class Page:
    def __init__(self, folder):
        options = webdriver.ChromeOptions()
        for flag in (*browser.flags(folder), "--window-size=1180,900"):
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
        self.driver = webdriver.Chrome(
            service=Service("/usr/bin/chromedriver"), options=options)
        self.clicks = self.clicked_at = 0

    def all(self, selector):
        return self.driver.find_elements(By.CSS_SELECTOR, selector)

    def find(self, selector):
        return self.wait(lambda: self.all(selector), selector)[0]

    def wait(self, check, what="the page"):
        def steady():
            with contextlib.suppress(StaleElementReferenceException):
                return check()

        return until(steady, what, TIMEOUT_S)

    def text(self, selector="body"):
        return self.driver.execute_script(
            "return [...document.querySelectorAll(arguments[0])]"
            ".map(each => each.innerText).join('\\n')", selector)

    def shows(self, words, selector="body"):
        self.wait(lambda: words in self.text(selector), words)

    def parts(self, style):
        return set(self.driver.execute_script(
            "return [...document.querySelectorAll(arguments[0])]"
            ".map(each => each.dataset.part)", f".{style}[data-part]"))

    def click(self, element):
        """With the pointer, so that whatever lies on top gets the click."""
        self.clicks += 1
        self.driver.execute_script(
            "arguments[0].scrollIntoView({block: 'center'})", element)
        # So soon after the last, the browser would count a double click.
        time.sleep(max(0, self.clicked_at + DOUBLE_CLICK_S - time.monotonic())
                   if element.tag_name == "button" else 0)
        ActionChains(self.driver, duration=0).click(element).perform()
        self.clicked_at = time.monotonic()

    def double_click(self, label, between):
        """The second click comes when the next question is there."""
        box = self.driver.execute_script(
            "arguments[0].scrollIntoView({block: 'center'});"
            "return arguments[0].getBoundingClientRect()", self.button(label))
        for count in (1, 2):
            for kind in ("mousePressed", "mouseReleased"):
                self.driver.execute_cdp_cmd("Input.dispatchMouseEvent", {
                    "type": kind, "x": box["x"] + 5, "y": box["y"] + 5,
                    "button": "left", "clickCount": count})
            if count == 1:
                between()
                box = self.driver.execute_script(
                    "return arguments[0].getBoundingClientRect()",
                    self.button(label))

    def button(self, label):
        return self.wait(lambda: [
            each for each in self.driver.find_elements(
                By.XPATH, f"//*[self::button or self::a][.='{label}']")
            if each.is_displayed() and each.is_enabled()], label)[0]

    def press(self, label):
        self.click(self.button(label))

    def choose(self, name, value):
        Select(self.find(f"select[name={name}]")).select_by_value(value)

    def paste(self, selector, text):
        self.driver.execute_script("""
            const data = new DataTransfer();
            data.setData("text/plain", arguments[1]);
            arguments[0].dispatchEvent(new ClipboardEvent("paste",
                {clipboardData: data, cancelable: true}));
            """, self.find(selector), text)

    def phone(self):
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": 375, "height": 740, "deviceScaleFactor": 1,
            "mobile": True})

    def fits(self):
        """Whether nothing makes the page wider than a phone."""
        return self.wait(lambda: self.driver.execute_script(
            "return document.documentElement.scrollWidth") <= 375)

    def shoot(self, name):
        """Keep a screenshot, if SCREENSHOTS names a folder for them."""
        if folder := os.environ.get("SCREENSHOTS"):
            self.driver.save_screenshot(f"{folder}/{name}.png")

    def script_errors(self):
        return [entry for entry in self.driver.get_log("browser")
                if entry["source"] != "network"]


class Demo:
    """make demo WEB=1, with no terminal."""

    def __init__(self, folder, *variables):
        self.socket, self.output = folder / "socket", folder / "glass.dts"
        self.make = subprocess.Popen(
            ["make", "-s", "demo", "WEB=1", f"OUTPUT={self.output}",
             *variables], cwd=ROOT, text=True, stdin=subprocess.DEVNULL,
            env={**environment(), "SEGLCD_BOARD": str(self.socket)},
            stdout=subprocess.PIPE, start_new_session=True)
        self.url = self.make.stdout.readline().strip()

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        os.killpg(self.make.pid, signal.SIGTERM)
        self.make.communicate()

    @contextlib.contextmanager
    def web(self, *options, via=user.VIA):
        """Another server for this board. Yields its address."""
        with subprocess.Popen(
                [*user.TOOL, "web", "--via", via, *options], text=True,
                env={**os.environ, "SEGLCD_BOARD": str(self.socket)},
                stdout=subprocess.PIPE) as web:
            try:
                yield web.stdout.readline().strip()
            finally:
                web.terminate()
            assert web.wait() == 0

    def started(self, *words):
        """Start the tool for this board, and return its process."""
        return subprocess.Popen(
            [*user.TOOL, "--via", user.VIA, *words], text=True,
            env={**os.environ, "SEGLCD_BOARD": str(self.socket)},
            stdin=subprocess.PIPE, stdout=subprocess.PIPE,
            stderr=subprocess.PIPE)

    def tool(self, *words, keys=""):
        with self.started(*words) as process:
            output = process.communicate(keys)
        return subprocess.CompletedProcess(words, process.returncode, *output)

    def sh(self, script):
        with socket.socket(socket.AF_UNIX) as client:
            client.connect(str(self.socket))
            client.sendall(script.encode())
            client.shutdown(socket.SHUT_WR)
            return client.makefile("rb").read()[1:].decode()

    @property
    def state(self):
        return State(self.sh(f"cat {FILES}/state"))

    @property
    def lit(self):
        return self.state.lit
