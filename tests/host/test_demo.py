# SPDX-License-Identifier: GPL-2.0-only
"""make demo, as a user runs it."""

import contextlib
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from harness.rig import until
from harness.terminal import Terminal
from vboard.host import ROOT, environment, run

pytestmark = pytest.mark.deep_only

TOP_OF_12_34 = "│            ▄▄▄▄     ▄▄▄▄            │"
BOTTOM_OF_12_34 = "│       ▀   ▀▄▄▄▄  ▄  ▄▄▄▄▀        ▀  │"
BOOT_AND_WAIT = """
from harness.rig import boot
from vboard import kernels
with boot(kernels.stock("6.12")) as rig:
    print(rig.machine.qemu.pid, flush=True)
    rig.sh("sleep 100")
"""
DIGIT = """digits { #address-cells = <1>; #size-cells = <0>;
    digit@0 { reg = <0>;
        segments = <0 0>, <1 0>, <2 0>, <3 0>, <0 1>, <1 1>, <2 1>; }; };"""
# Two displays on pins of their own, two that share the clock and data lines
# of spi-gpio, and one on the SPI controller
FIVE_DISPLAYS = """/dts-v1/; /plugin/;
&{/} {
    display-17 { HT1621 label = "d1"; cs-gpios = <&gpio 17 1>;
        wr-gpios = <&gpio 27 0>; data-gpios = <&gpio 22 0>; DIGIT };
    display-5 { HT1621 label = "d2"; cs-gpios = <&gpio 5 1>;
        wr-gpios = <&gpio 6 0>; data-gpios = <&gpio 13 0>; DIGIT };
    spi-20 { compatible = "spi-gpio"; #address-cells = <1>; #size-cells = <0>;
        cs-gpios = <&gpio 20 1>, <&gpio 21 1>; num-chipselects = <2>;
        sck-gpios = <&gpio 23 0>; mosi-gpios = <&gpio 24 0>;
        display@0 { PCA8551 label = "d3"; reg = <0>; DIGIT };
        display@1 { PCA8551 label = "d4"; reg = <1>; DIGIT };
    };
};
&spi0 { #address-cells = <1>; #size-cells = <0>;
    display@0 { HT1621 label = "d5"; reg = <0>; DIGIT };
};
""".replace("HT1621", 'compatible = "holtek,ht1621";').replace(
    "PCA8551", 'compatible = "nxp,pca8551";').replace("DIGIT", DIGIT)
# Writes each display's number to it.
WRITE_NUMBERS = """for line in /sys/class/misc/linedisp*; do
    tr -cd 0-9 < $line/device/of_node/label > /dev/${line##*/}; done"""


def make(*arguments):
    return subprocess.run(["make", "-s", *arguments], cwd=ROOT, text=True,
                          env=environment(), stdin=subprocess.DEVNULL,
                          capture_output=True)


def test_text_is_drawn():
    rows = make("demo", "TEXT=12.34").stdout.splitlines()
    assert (rows[1], rows[6]) == (TOP_OF_12_34, BOTTOM_OF_12_34)


@pytest.mark.parametrize("choice, chip", [
    ("PANEL=dm8ba10", "HT1622"), ("PANEL=cbs106", "HT16C22"),
    ("CHIP=lc75823", "LC75823")])
@pytest.mark.slow
def test_text_on_the_other_families(choice, chip):
    shown = make("demo", "TEXT=1234", choice)
    assert shown.returncode == 0 and chip in shown.stdout
    assert "█" in shown.stdout and "Against the data sheet" not in shown.stderr


@pytest.mark.parametrize("chip", ["pcf85133", "pcf85162"])
@pytest.mark.slow
def test_text_across_a_cascade(chip):
    rows = make("demo", "TEXT=12.3412.34",
                f"PANEL={chip}-cascade").stdout.splitlines()
    assert chip.upper() in rows[0]
    assert rows[6].count(BOTTOM_OF_12_34.strip("│ ")) == 2


@pytest.mark.parametrize("chip, bus", [
    ("ht1621", "GPIO pins"), ("bu9796a", "I2C"), ("bu9795a", "SPI"),
    ("bl55028", "I2C")])
@pytest.mark.slow
def test_text_on_another_makers_chip(chip, bus):
    rows = make("demo", "TEXT=12.34", f"CHIP={chip}").stdout.splitlines()
    assert f"{chip.upper()} on {bus}" in rows[0]
    assert BOTTOM_OF_12_34.strip("│ ") in rows[6]


@pytest.mark.slow
def test_the_ht1621_module_stays_within_its_data_sheet():
    done = make("demo", "PANEL=ht1621-6digit", "TEXT=12.34")
    assert "HT1621 on GPIO pins" in done.stdout
    assert BOTTOM_OF_12_34.strip("│ ") in done.stdout
    assert "data sheet" not in done.stderr


@pytest.mark.slow
def test_each_display_on_gpio_pins_shows_its_own_text(tmp_path):
    (tmp_path / "five.dts").write_text(FIVE_DISPLAYS)
    done = make("demo", f"PANEL={tmp_path}/five.dts",
                f"RUN=scripts/board run '{WRITE_NUMBERS}' && "
                "scripts/board glass --json")
    assert done.returncode == 0, done.stderr
    assert {each["label"]: each["lines"][0]["text"] for each in json.loads(
        done.stdout)["displays"]} == {f"d{n}": str(n) for n in range(1, 6)}
    assert "data sheet" not in done.stderr


@pytest.mark.slow
def test_a_reading_with_its_unit():
    shown = make("demo", "PANEL=lktmzl02-thermometer", "TEXT=-12.5°C").stdout
    assert "■ degC" in shown and "□ degF" in shown and "● unit-bottom" in shown


@pytest.mark.slow
def test_text_that_make_might_expand():
    done = make("demo", "TEXT=$(x)", "PANEL=spi")
    assert "PCA8551 on SPI" in done.stdout, done.stderr
    assert "│   ▄▄▄▄     ▄▄▄▄              ▄▄▄▄   │" in done.stdout


def test_mistakes_are_explained():
    assert "seglcd-4digit" in make("demo", "PANEL=nope").stderr
    assert "no chip nope" in make("demo", "CHIP=nope", "TEXT=1").stderr
    assert "needs a terminal" in make("demo").stderr
    assert "cannot write /absent/a.dts" in make("demo", "WEB=1",
                                                "OUTPUT=/absent/a.dts").stderr
    assert "make demo" in make("KDIR=/nowhere").stderr
    assert "make dkms-install" in make("help").stdout


@pytest.mark.slow
def test_the_shell_under_a_live_glass(tmp_path):
    with Terminal(tmp_path, "make -s demo") as demo:
        demo.type("echo 12.34 > /dev/linedisp; seq 99; clear")
        demo.sees(BOTTOM_OF_12_34)
        demo.type("echo 1 > blink; sleep 999")
        demo.sees(BOTTOM_OF_12_34, False)
        demo.sees(BOTTOM_OF_12_34)
        assert "blink=1.5625" in run(
            "env", f"SEGLCD_BOARD={demo.socket}", "scripts/seglcd", "--via",
            "scripts/board run", "list", cwd=ROOT)
        demo.type("C-c")
        demo.type("exit")
        demo.sees("ended 0")


@pytest.mark.slow
def test_the_console_may_print_while_the_host_waits_for_the_board(tmp_path):
    with Terminal(tmp_path, "make -s demo") as demo:
        run("timeout", "60", "env", f"SEGLCD_BOARD={demo.socket}",
            "scripts/board", "run", "seq 2000 > /dev/console", cwd=ROOT)
        demo.sees("1999\n2000\n")


@pytest.mark.slow
@pytest.mark.parametrize("command, end, stays", [
    ("last-text 12.34", "poweroff", True),
    ("echo 12.34 > /dev/linedisp", "poweroff", False),
    ("echo 12.34 > /dev/linedisp", "poweroff -f", False)])
def test_poweroff_leaves_what_the_glass_would_show(tmp_path, command, end,
                                                   stays):
    with Terminal(tmp_path, "make -s demo") as demo:
        demo.type(command)
        demo.sees(BOTTOM_OF_12_34)
        demo.type(end)
        demo.sees("ended 0")
        assert (BOTTOM_OF_12_34 in demo.screen) == stays


@pytest.mark.slow
def test_a_kernel_panic_is_a_failure(tmp_path):
    with Terminal(tmp_path, "make -s demo") as demo:
        demo.type("echo c > /proc/sysrq-trigger")
        demo.sees("ended 2")


@pytest.mark.slow
def test_a_board_goes_with_whatever_started_it(tmp_path):
    def running(pid):
        with contextlib.suppress(FileNotFoundError, ProcessLookupError):
            return ") Z " not in Path(f"/proc/{pid}/stat").read_text()

    env = {**environment(), "PYTHONPATH": f"{ROOT}/scripts:{ROOT}/tests",
           "TMPDIR": str(tmp_path)}
    with subprocess.Popen([sys.executable, "-B", "-c", BOOT_AND_WAIT], env=env,
                          stdout=subprocess.PIPE) as starter:
        pid = int(starter.stdout.readline())
        assert running(pid)
        starter.kill()
    try:
        until(lambda: not running(pid), "QEMU to end")
    finally:
        if running(pid):
            os.kill(pid, signal.SIGKILL)
