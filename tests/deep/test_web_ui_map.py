# SPDX-License-Identifier: GPL-2.0-only
"""The page's Map in Chromium, against the virtual board."""

import json
import re

from harness import benches, reference, tables, user
from harness.mapping import parts_of, shape_of
from seglcdlib.map.wiring_mistakes import visible_parts
from seglcdlib.model import labels
from seglcdlib.model.glass import Digit, Glass, Led, Line
from vboard.host import ROOT

FOUR_DIGITS = benches.shipped("4digit").glass
FOURTEEN = benches.shipped("nxp-pca8561ahn-ard").glass
THERMOMETER = benches.shipped("lktmzl02-thermometer").glass
# The units that each element is a piece of. Two share the degree sign.
UNITS = {69: ["unit:°C"], 70: ["unit:°C", "unit:°F"], 71: ["unit:°F"],
         95: ["5unit:%"]}
ENTER, TAB, RIGHT, SELECT_ALL = "\ue007", "\ue004", "\ue014", "\ue009a\ue000"
SIM = "/sys/kernel/debug/sim/control"


class Person:
    """Looks at the simulated glass, and at the page."""

    def __init__(self, page, demo, glass, units=()):
        self.page, self.demo, self.glass = page, demo, glass
        self.real = parts_of(glass) | {
            element: list(map(labels.parse_symbol, texts))
            for element, texts in dict(units).items()}
        self.differed = self.asked_about_pieces = 0

    @property
    def seen(self):
        return set(visible_parts(self.real, self.demo.lit))

    def go_on(self, label):
        """Press a button, and wait for the next question."""
        before = self.page.text("h3")
        self.page.press(label)
        self.page.wait(lambda: self.page.text("h3") != before
                       or "contradicts" in self.page.text("#message"),
                       "the next question")

    def add(self, icon):
        """Type a name, and say what it is with no syntax."""
        page = self.page
        page.find("[name=icon]").send_keys(icon.name)
        if icon.level:
            page.choose("kind", "bar")
            page.find("[name=steps]").send_keys(SELECT_ALL, sum(
                label.name == icon.name
                for each in self.real.values() for label in each))
        elif icon.name == "°F":
            page.choose("kind", "unit")
        else:
            page.find("[name=icon]").send_keys(ENTER)
        if icon.line:
            page.wait(lambda: page.find("[name=line]").is_displayed())
            page.choose("line", str(icon.line))
        if icon.line or icon.level:
            page.press("Add")
        page.find(f"[data-icon='{icon}']")

    def mark(self, parts):
        """Make the drawing show these."""
        page, wanted = self.page, set(map(str, parts))
        for icon in sorted((each for each in parts if each.icon), key=str):
            if not page.all(f"[data-icon='{icon}']"):
                self.add(icon)
        for label in page.driver.execute_script(
                "return [...document.querySelectorAll('[data-icon]')].filter("
                "each => (each.ariaPressed === 'true') !== arguments[0]"
                ".includes(each.dataset.icon)).map(each => each.dataset.icon)",
                list(wanted)):
            page.click(page.find(f"[data-icon='{label}']"))
        for number in range(1, 7):
            if {f"{number}{name}" for name in "abcdefg"} <= wanted \
                    - page.parts("lit"):
                page.click(page.find(f"[data-all='{number}']"))
        for part in sorted(page.parts("lit") ^ {
                str(each) for each in parts if not each.icon}):
            page.click(page.find(f"[data-part='{part}'] > *"))

    def looks_the_same(self):
        drawn = {re.sub(r" \(line \d\)| step ", "", word) for word
                 in self.page.text(".words span.lit").splitlines()}
        return self.page.parts("lit") | drawn == {
            f"{each.name}{each.level or ''}" if each.icon else str(each)
            for each in self.seen}

    def count_digits(self):
        for number, (count, kind) in enumerate(shape_of(self.glass)):
            if number:
                self.page.press("Add a line")
            self.page.all("main input")[-1].send_keys(SELECT_ALL, count)
            self.page.all("main select")[-1].send_keys(kind)
        self.go_on("Next")

    def answer(self, slip=lambda seen: seen):
        page = self.page
        title = page.find("h2").text
        assert page.clicks < 600, title
        if "How many" in title:
            self.count_digits()
        elif "Click everything" in title:
            self.mark(self.seen if page.text("#message") and page.find(
                "#message").is_displayed() else slip(self.seen))
            self.go_on("Next")
        elif "several pieces" in title:
            self.asked_about_pieces += 1
            page.shoot("several-pieces")
            self.go_on("Yes" if "°" in title else "No")
        elif "Which units" in title:
            self.mark({each for each in self.seen if each.line})
            page.shoot("piece")
            self.go_on("Next")
        elif "the whole of" in title:
            unit, = (each for each in self.seen if each.name in title)
            assert self.demo.lit == {element for element, each
                                     in self.real.items() if unit in each}
            self.go_on("Yes")
        elif "anything" in title:
            self.go_on("Yes" if self.seen else "No")
        elif self.looks_the_same():
            self.go_on("Yes")
        elif "Picture" not in page.text(".hint"):
            self.go_on("No")
        else:
            self.differed += 1
            page.shoot("proof")
            page.press("It differs")
            page.shows("Click the parts that differ")
            if self.differed == 1:
                page.press("Next")
                page.shows("differs yet", "#message")
                page.press("Cancel")
                page.press("It differs")
            self.mark(self.seen)
            page.shoot("proof-differs")
            self.go_on("Next")

    def finish(self, slip=lambda seen: seen):
        while "verified" not in self.page.find("h2").text:
            self.answer(slip)
        self.page.press("Save")
        self.page.shows(f"Saved as {self.demo.output}, verified on the glass")

    def writes(self, text):
        """Use the glass at once, and type a text in Watch."""
        self.page.press("Use it now, with no reboot")
        self.page.shows("/dev/linedisp")
        self.page.find("form input").send_keys(text, ENTER)
        self.page.wait(lambda: self.demo.lit)
        return self.demo.lit


def test_from_a_bare_chip_to_text_in_seventy_clicks(pages, page, tmp_path):
    with pages.Demo(tmp_path, "UNMAPPED=1") as demo:
        demo.sh(f"echo unplug >{SIM}; echo bridge 0 7 Bridge >{SIM}")
        page.driver.get(demo.url + "#map")
        page.shows("create a display for a connected chip")
        page.choose("target", "i2c-7")
        page.shoot("bare")
        page.press("Attach the chip")
        page.shows("How many digits")

        person = Person(page, demo, FOUR_DIGITS)
        person.finish()
        page.shoot("mapped")
        print(page.clicks, "clicks")
        assert page.clicks <= 70
        assert user.wiring(benches.from_overlay(demo.output).glass) \
            == user.wiring(FOUR_DIGITS)
        page.click(page.find("[name=upside_down]"))
        page.wait(lambda: "Saved as" not in page.text())
        page.click(page.find("[name=upside_down]"))
        page.press("Save")
        page.press("Replace")
        assert person.writes("12.34") == reference.still(FOUR_DIGITS.lines[0],
                                                         "12.34")


def test_a_leading_point_a_half_step_and_an_icon_in_pieces(pages, page,
                                                           tmp_path):
    """Only the person knows this glass, which is wired to the demo's chip."""
    glass = Glass([Line("x", 7, [Digit(dict(zip("abcdefg", range(1, 8))))],
                        point=0, half_step=8)],
                  [Led("fan", [9, 18], linked=True)])
    with pages.Demo(tmp_path, "UNMAPPED=1") as demo:
        page.driver.get(demo.url + "#map")
        person = Person(page, demo, glass)
        person.answer()
        person.answer()
        page.find("[name=icon]").send_keys(".5", ENTER)
        page.shows('Click the ".5" after the last digit', "#message")
        page.find("[name=icon]").clear()
        person.finish()
        page.shoot("half-step")
    assert user.wiring(benches.from_overlay(demo.output).glass) \
        == user.wiring(glass)


def test_the_thermometer_with_three_slips(pages, page, tmp_path):
    def slip(seen):
        """In the last questions about some strokes, which nothing repeats."""
        strokes = sorted((each for each in seen if not each.icon), key=str)
        asked.extend(strokes)
        again = [each for each in strokes if asked.count(each) == 2]
        if not again or not ways:
            return seen
        return ways.pop()(seen - {again[0]}, again[0])

    asked = []
    ways = [lambda rest, part: rest, lambda rest, part: rest | {
        labels.Label("colon", part.digit)}, lambda rest, part: rest | {
        part, labels.Label("point", 5)}]
    with pages.Demo(tmp_path, "UNMAPPED=1",
                    "PANEL=lktmzl02-thermometer") as demo:
        page.driver.get(demo.url)
        person = Person(page, demo, THERMOMETER, UNITS)
        person.finish(slip)
        assert not ways and person.differed and person.asked_about_pieces
        page.shoot("thermometer")
        assert person.writes("21.5°C") == reference.still(
            THERMOMETER.lines[0], "21.5") | {69, 70}
    first_line = benches.from_overlay(demo.output).glass.lines[0]
    assert [(each.texts, each.elements) for each in first_line.symbols] == [
        (["degC"], [69, 70]), (["degF"], [70, 71])]


def test_fourteen_strokes_on_a_phone_and_by_keyboard(pages, page, tmp_path):
    with pages.Demo(tmp_path, "UNMAPPED=1",
                    "PANEL=nxp-pca8561ahn-ard") as demo:
        page.phone()
        page.driver.get(demo.url)
        person = Person(page, demo, FOURTEEN)
        while "Click everything" not in page.find("h2").text:
            person.answer()

        before, active = demo.lit, lambda: page.driver.switch_to.active_element
        # The signs and the leading decimal point come before the first digit.
        for key in (TAB, RIGHT, RIGHT, RIGHT, " "):
            active().send_keys(key)
        assert page.parts("lit") == {"1a"}
        presses = 0
        while active().text != "Next":
            active().send_keys(TAB)
            presses += 1
        assert presses <= 7
        active().send_keys(ENTER)
        page.shows("Your last answer: digit 1 (segment a)")
        person.go_on("Undo")
        assert demo.lit == before and not page.parts("lit")

        page.shoot("map-phone")
        assert page.fits()
        person.finish()
        page.shoot("mapped-phone")
        assert page.fits()
    assert user.wiring(benches.from_overlay(demo.output).glass) \
        == user.wiring(FOURTEEN)


def steps(path):
    return json.loads(path.read_text())["steps"]


def rename_and_remove_an_icon(page):
    """The icon's name is no syntax, and the other marks stay."""
    page.click(page.find("[data-part='1a'] > *"))
    page.choose("kind", "icon")
    page.find("[name=icon]").send_keys("P1", ENTER)
    page.find("[data-icon='icon:P1'][aria-pressed=true]")
    page.click(page.find("main summary"))
    page.find("main details input").send_keys(SELECT_ALL, "low battery", ENTER)
    page.find("[data-icon='icon:low battery'][aria-pressed=true]")
    page.shoot("rename")
    page.press("Remove")
    page.wait(lambda: not page.all("[data-icon]"))
    assert page.parts("lit") == {"1a"}


def test_no_answer_is_lost_or_taken_for_another(pages, page, tmp_path):
    saved = tmp_path / "glass.map.json"
    saved.write_text((ROOT / "tests/formats/saved-mapping-2.json").read_text()
                     .replace("pca85276", "pca8551"))
    with pages.Demo(tmp_path) as demo:
        page.driver.get(demo.url + "#map")
        page.shows("its answers are for a PCA8551 with 40 outputs")
        page.press("Start over")
        page.shows("How many digits")
        assert "pca8551" in (tmp_path / "glass.map.json.old").read_text()

        person = Person(page, demo, FOUR_DIGITS)
        while "Click everything" not in page.find("h2").text:
            person.answer()
        rename_and_remove_an_icon(page)
        count = len(steps(saved))
        person.mark(person.seen)
        page.double_click("Next", lambda: page.shows(f"Question {count + 2}"))
        person.mark(person.seen)
        assert len(steps(saved)) == count + 1

        question = demo.lit
        demo.sh("echo 42 > /dev/linedisp")
        page.press("Next")
        page.shows("another program wrote '42' to /dev/linedisp",
                   "#message")
        assert demo.lit == question and len(steps(saved)) == count + 1

        first = page.driver.current_window_handle
        page.driver.switch_to.new_window("tab")
        page.driver.get(demo.url + "#watch")
        page.wait(lambda: demo.lit != question)
        page.driver.switch_to.window(first)
        page.press("Next")
        page.shows("another tab", "#message")
        assert demo.lit == question and len(steps(saved)) == count + 1

        answer = " ".join(map(str, person.seen))
        demo.tool("map", "-o", demo.output, keys=f"{answer}\nquit\n")
        later = steps(saved)
        assert len(later) == count + 2
        page.press("Next")
        page.shows("There were newer answers")
        page.shows(f"Question {count + 3}")
        assert steps(saved) == later and not page.find(
            "#message").is_displayed()


def test_a_table_ends_in_the_same_proof(pages, page, tmp_path):
    swapped = tables.TABLE.replace("3A", "x").replace("3B", "3A").replace(
        "x", "3B")
    with pages.Demo(tmp_path, "UNMAPPED=1") as demo:
        page.driver.get(demo.url + "#table")
        page.paste("textarea", swapped)
        page.find("input[name=wiring]").send_keys("5-14=0-9")
        page.press("Verify on the glass")
        page.shows("Picture 1 of 14")
        person = Person(page, demo, FOUR_DIGITS)
        person.finish()
        page.shows("the wiring of digit 3 (segments a b) was corrected")
        assert person.writes("12.34") == reference.still(FOUR_DIGITS.lines[0],
                                                         "12.34")
