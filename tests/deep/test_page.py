# SPDX-License-Identifier: GPL-2.0-only
"""The page in Chromium, against the virtual board."""

import os
import subprocess

import pytest

from harness import benches, reference, tables, user
from harness.rig import boot
from seglcdlib.model import labels
from vboard import kernels

FOUR_DIGITS = benches.shipped("4digit").glass
FOURTEEN = benches.shipped("nxp-pca8561ahn-ard").glass
ENTER, END, LEFT, DOWN = "\ue007", "\ue010", "\ue012", "\ue015"
SELECT_ALL = "\ue009a\ue000"
WIRING = "input[name=wiring]"


@pytest.fixture
def pages():
    """Selenium is only installed for the deep suite."""
    from harness import page
    return page


@pytest.fixture
def page(pages, tmp_path):
    opened = pages.Page(tmp_path)
    try:
        yield opened
        assert not opened.script_errors()
    finally:
        opened.shoot("last")
        opened.driver.quit()


def shows_12_34(overlay, glass):
    which = benches.from_overlay(overlay)
    assert user.wiring(which.glass) == user.wiring(glass)
    with boot(kernels.stock("6.12"), [which]) as rig:
        rig.plug(which)
        rig.echo("12.34")
        assert rig.lit == reference.still(glass.lines[0], "12.34")


def seen(demo, glass):
    """The parts that are lit on the glass, by the page's labels."""
    called = user.names(glass)
    return {str(label) for element in demo.lit
            for label in labels.parse(called.get(element, "icon:unwired"))
            if element in called}


def go_on(page, label):
    """Press a button, and wait for the next question."""
    before = page.text("h3")
    page.press(label)
    page.wait(lambda: page.text("h3") != before, "the next question")


def name_all(page, parts):
    for part in sorted(parts):
        if part.startswith("icon:"):
            field = page.find("form input")
            field.send_keys(part.removeprefix("icon:"), ENTER)
            page.wait(lambda: not page.find("form input").get_attribute(
                "value"))
    for number in range(1, 5):
        if {f"{number}{stroke}" for stroke in "abcdefg"} <= parts:
            page.click(page.find(f"[data-all='{number}']"))
    for part in sorted(parts - page.parts("lit")):
        if not part.startswith("icon:"):
            page.click(page.find(f"[data-part='{part}'] > *"))


def map_glass(page, demo, glass, meddle=lambda: None):
    while (title := page.find("h2").text) != "The glass is mapped":
        assert page.clicks < 300, title
        lit = seen(demo, glass)
        if "How many" in title:
            page.find("main select").send_keys(str(glass.lines[0].kind))
            go_on(page, "Next")
        elif "Click everything" in title:
            meddle()
            name_all(page, lit)
            page.shoot(f"map-{glass.lines[0].kind}-{page.clicks}")
            go_on(page, "Next")
        else:
            go_on(page, "Yes" if (lit if "anything" in title
                                  else lit == page.parts("lit")) else "No")
    page.press("Save")
    page.shows(f"sudo seglcd install {demo.output}")


def test_a_glass_is_mapped_in_sixty_clicks(pages, page, tmp_path):
    with pages.Demo(tmp_path, "UNMAPPED=1") as demo:
        page.driver.get(demo.url)
        map_glass(page, demo, FOUR_DIGITS)
        page.shoot("mapped")
    print(page.clicks, "clicks")
    assert page.clicks <= 60
    shows_12_34(demo.output, FOUR_DIGITS)


def test_fourteen_strokes_with_a_wrong_click_and_an_undo(pages, page,
                                                         tmp_path):
    def slip():
        if not slips:
            slips.append(demo.lit)
            # By keyboard
            page.find("[data-part='3k']").send_keys(" ")
            go_on(page, "Next")
            page.shows("taken as: 3k")
            go_on(page, "Undo")
            assert demo.lit == slips[0] and not page.parts("lit")

    slips = []
    with pages.Demo(tmp_path, "UNMAPPED=1",
                    "PANEL=nxp-pca8561ahn-ard") as demo:
        page.phone()
        page.driver.get(demo.url)
        map_glass(page, demo, FOURTEEN, slip)
        assert page.fits()
    shows_12_34(demo.output, FOURTEEN)


def cell(page, row, column):
    return page.find(f"input[aria-label='Row {row}, {column}']")


def test_a_pasted_table_with_one_cell_corrected(pages, page, tmp_path):
    line = FOUR_DIGITS.lines[0]
    with pages.Demo(tmp_path, "UNMAPPED=1") as demo:
        demo.output.write_text("mine")
        page.driver.get(demo.url + "#table")
        page.paste("textarea", tables.TABLE.replace("2B", "1B").replace(
            ",", "\t"))
        page.shows("nothing says where this pin is wired")
        page.find(WIRING).send_keys("5-14=0-9")
        page.wait(lambda: "nothing says" not in page.text())
        assert (page.parts("missing"), page.parts("doubled")) == ({"2b"},
                                                                  {"1b"})
        assert len(page.all("[aria-invalid=true]")) >= 2
        assert not page.find(".sticky .primary").is_enabled()

        cell(page, 2, "COM2").send_keys(DOWN)
        page.wait(lambda: demo.lit == {line.digits[1].strokes["b"]})
        page.shoot("table")
        page.driver.switch_to.active_element.send_keys("2B")
        page.wait(lambda: page.parts("lit") == {"2b"})
        assert not page.parts("missing") | page.parts("doubled")

        for answer in ("Cancel", "Replace"):
            assert demo.output.read_text() == "mine"
            page.press("Save")
            page.shows("exists. Replace it?")
            page.press(answer)
        page.shows("sudo seglcd install")
        page.phone()
        assert page.fits()
        page.shoot("table-phone")
    shows_12_34(demo.output, FOUR_DIGITS)


def test_watching_a_board_that_goes_away_and_putting_it_back(pages, page,
                                                             tmp_path):
    line, gone = FOUR_DIGITS.lines[0], tmp_path / "gone"
    with pages.Demo(tmp_path) as demo, subprocess.Popen(
            [*user.TOOL, "web", "-o", tmp_path / "own.dts", "--via",
             f"sh -c '[ ! -e {gone} ] && {user.VIA} \"$0\"'"], text=True,
            env={**os.environ, "SEGLCD_BOARD": str(demo.socket)},
            stdout=subprocess.PIPE) as web:
        try:
            page.driver.get(web.stdout.readline())
            page.find("form input").send_keys("$(x)", ENTER)
            page.wait(lambda: demo.lit == reference.still(line, "$(x)"))
            page.find("form input").send_keys(SELECT_ALL, "12.34", ENTER)
            page.find("input[type=range]").send_keys(END, LEFT)
            page.find("select:has([value='1/2'])").send_keys("1/2")
            before = reference.still(line, "12.34") | {32, 33, 34}
            page.wait(lambda: (demo.lit, demo.state.chips[0].bias)
                      == (before, 2))
            page.wait(lambda: len(page.all(".words i.lit")) == 3)
            assert page.parts("lit") == {part for part in seen(
                demo, FOUR_DIGITS) if not part.startswith("icon:")}
            page.shoot("watch")

            gone.touch()
            page.shows("no shell", "#message")
            assert page.all(".glass.stale")
            gone.unlink()
            page.press("Map")
            page.shows("How many digits")
            gone.touch()
            page.press("Next")
            page.shows("Your answers are saved")
            assert '"lines": "4x7"' in (tmp_path / "own.map.json").read_text()
            gone.unlink()
            page.press("Try again")
            page.shows("Question 2")
            page.wait(lambda: "Try again" not in page.text())
            assert demo.lit != before
        finally:
            web.terminate()
        assert web.wait() == 0 and demo.lit == before


def test_a_table_with_no_board_whose_names_stay_text(page, tmp_path):
    (tmp_path / "table").write_text(tables.TABLE.replace(
        "ALARM", "<img src=x>").replace("\n13,", "\nx,"))
    with subprocess.Popen(
            [*user.TOOL, "web", "--chip", "PCF8576DT", "--table", "table",
             *tables.WIRING], cwd=tmp_path, text=True,
            stdout=subprocess.PIPE) as web:
        try:
            page.driver.get(web.stdout.readline())
            page.shows("this is not the number of a pin")
            page.shows("<img src=x>", ".words")
            assert not page.all("img")
            page.click(page.find("[name=upside_down]"))
            page.press("Save")
            page.shows("sudo seglcd install glass.dts")
            page.shows("are icons: point1")
            page.press("Watch")
            page.shows("This needs a display")
        finally:
            web.terminate()
    saved = (tmp_path / "glass.dts").read_text()
    assert '"nxp,pcf8576d"' in saved
    assert tables.glass_of(saved, tmp_path).lines[0].digits[0].strokes["a"] \
        == FOUR_DIGITS.lines[0].digits[3].strokes["d"]
