# SPDX-License-Identifier: GPL-2.0-only
"""The page's Table in Chromium, with the virtual board and without."""

import contextlib
import subprocess

import pytest

from deep.test_web_ui_map import Person
from harness import benches, reference, tables, user
from harness.benches import panel
from harness.rig import boot, until
from vboard import kernels
from vboard.host import ROOT

FOUR_DIGITS = benches.shipped("4digit").glass
TAB, ENTER = "\ue004", "\ue007"
LEFT, UP, RIGHT, DOWN = "\ue012", "\ue013", "\ue014", "\ue015"
UNDO, SHIFT_TAB = "\ue009z\ue000", "\ue008\ue004\ue000"
WIRING = "input[name=wiring]"


@contextlib.contextmanager
def alone(folder, *options):
    """The address of a server that has no board."""
    with subprocess.Popen([*user.TOOL, "web", "--via", "false", *options],
                          cwd=folder, text=True,
                          stdout=subprocess.PIPE) as web:
        try:
            yield web.stdout.readline()
        finally:
            web.terminate()


@pytest.fixture
def opened(page, tmp_path):
    """The web UI with the example table open, and no board."""
    (tmp_path / "table").write_text(tables.TABLE)
    with alone(tmp_path, "--table", "table", *tables.WIRING) as url:
        page.driver.get(url)
        page.button("Save")
        yield page


def cell(page, row, column):
    return page.find(f"input[aria-label='Row {row}, {column}']")


def grid(page):
    return page.driver.execute_script(
        "return [...document.querySelectorAll('tbody tr')].map(row => "
        "[...row.querySelectorAll('input')].map(each => each.value).join())")


def focused(page):
    element = page.driver.switch_to.active_element
    return element.get_attribute("aria-label") or element.text


def keys(page, *pressed):
    for each in pressed:
        page.driver.switch_to.active_element.send_keys(each)


def paste_into(page, row, column, text):
    page.click(cell(page, row, column))
    page.paste(":focus", text)


def test_the_grid_offers_eight_coms_for_an_ht1622(page, tmp_path):
    with alone(tmp_path, "--gpios", "17,27,22") as url:
        page.driver.get(url)
        page.choose("chip", "ht1622")
        page.wait(lambda: grid(page)[0].count(",") == 9)
        paste_into(page, 1, "COM1", "1a\t1b\t1c\t1d\t1e\t1f\t1g\t1dp")
        page.find(WIRING).send_keys("1=31")
        page.shoot("table-eight-coms")
        page.press("Save")
        page.shows("Saved as glass.dts")
    assert "point = <7 31>;" in (tmp_path / "glass.dts").read_text()


def test_six_digits_with_units_for_an_ht1621_from_an_empty_grid(page,
                                                                tmp_path):
    glass = panel("8.8.8.8", "88", leds=[("°C", 1), ("%", 1)])
    called = user.names(glass) | {45: "°C", 46: "%"}
    with alone(tmp_path) as url:
        page.driver.get(url)
        page.choose("chip", "ht1621")
        # The data sheet starts with the pins of the COMs.
        page.click(cell(page, 1, "COM1"))
        keys(page, "COM1", ENTER, RIGHT, "COM2", ENTER, RIGHT, "COM3", ENTER,
             RIGHT, "COM4", ENTER, LEFT, LEFT, LEFT)
        for seg in range(12):
            for com in range(4):
                keys(page, called.get(4 * seg + com, "nc"),
                     RIGHT if com < 3 else ENTER)
            keys(page, LEFT, LEFT, LEFT)
        page.press("Remove row")
        page.find(WIRING).send_keys("5-16=0-11")
        page.click(page.find(".side summary"))
        page.find("input[name=lines]").send_keys("4,2")
        page.shows("“GPIO pins” takes three")
        page.find("input[name=gpios]").send_keys("5, 6, 13")
        page.wait(lambda: "takes three" not in page.text())
        for unit, line in (("°C", "line 1"), ("%", "line 2")):
            page.shows(f"('{unit}'): this unit stays an icon", ".notice")
            page.shoot("table-units")
            page.press(line)
            page.wait(lambda: f"('{unit}')" not in page.text(".notice"))
        page.press("Save")
        page.shows("Saved as glass.dts, unverified")
        page.choose("chip", "tm1621")
        page.wait(lambda: "Saved as" not in page.text())

    which = benches.from_overlay(tmp_path / "glass.dts")
    assert which.node and which.chips[0].jumpers == (5, 6, 13)
    with boot(kernels.stock("6.12"), [which]) as rig:
        rig.plug(which)
        rig.echo("21.5°C")
        assert rig.lit == reference.still(glass.lines[0], "21.5") | {45}
        rig.echo("40%", 1)
        assert 46 in rig.lit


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
        assert not page.find(".side .primary").is_enabled()

        # One step of a bar, and a cell with no name
        page.click(cell(page, 9, "COM2"))
        page.wait(lambda: demo.lit == {33})
        assert len(page.all(".words i.lit")) == 1
        keys(page, DOWN)
        page.wait(lambda: demo.lit == {37})

        cell(page, 2, "COM2").send_keys(DOWN)
        page.wait(lambda: demo.lit == {line.digits[1].segments["b"]})
        page.driver.execute_script("scrollTo(0, 0)")
        page.shoot("table")
        keys(page, "2B")
        page.wait(lambda: page.parts("lit") == {"2b"})
        assert not page.parts("missing") | page.parts("doubled")

        for answer in ("Cancel", "Replace"):
            assert demo.output.read_text() == "mine"
            page.press("Save unverified")
            page.shows("exists. Replace it?")
            page.press(answer)
        page.shows("sudo seglcd install")
        assert user.wiring(benches.from_overlay(demo.output).glass) \
            == user.wiring(FOUR_DIGITS)

        # Verification corrects reversed COMs in the grid too.
        right = grid(page)
        wrong = [[*row[:2], *row[:1:-1]]
                 for row in (text.split(",") for text in right)]
        paste_into(page, 1, "PIN", tables.join(wrong, "\t"))
        demo.output.unlink()
        page.press("Verify on the glass")
        page.shows("Picture 1 of")
        Person(page, demo, FOUR_DIGITS).finish()
        page.press("Back to the table")
        page.shows("The grid now has the corrections")
        assert grid(page) == right
        demo.output.unlink()
        page.press("Save unverified")
        page.shows("Saved as")
        keys(page, UNDO)
        assert grid(page) == list(map(",".join, wrong))
        page.phone()
        assert page.fits()
        page.click(cell(page, 10, "COM1"))
        assert page.driver.execute_script(
            "return document.querySelector('.glass').getBoundingClientRect()"
            ".top") >= 0
        page.shoot("table-phone")
    assert user.wiring(benches.from_overlay(demo.output).glass) \
        == user.wiring(FOUR_DIGITS)


def wait_for_check(page):
    """Wait for the remarks on a valid grid, which can make the page scroll."""
    page.button("Save")


def test_no_typing_is_lost(page, tmp_path):
    with alone(tmp_path, "--chip", "pca85276", "--label", "front") as url:
        page.driver.execute_cdp_cmd("Browser.setDownloadBehavior", {
            "behavior": "allow", "downloadPath": str(tmp_path)})
        page.driver.get(url)
        page.paste("textarea", (ROOT / "tests/pin-tables/misread"
                                / "page-remark-row.csv").read_text())
        page.find(WIRING).send_keys("5-14=0-9")
        page.wait(lambda: len(grid(page)) == 10)
        typed = grid(page)

        wait_for_check(page)
        page.click(cell(page, 10, "COM2"))
        page.paste("input[aria-label='Row 10, COM2']", "LO\tHI\nMIN\tMAX\n")
        assert grid(page) == [*typed[:9], "14,,ALARM,LO,HI,", "15,,,MIN,MAX,"]
        keys(page, UNDO)
        assert grid(page) == typed
        wait_for_check(page)
        page.press("Insert row")
        assert grid(page) == [*typed[:9], ",,,,,", typed[9]]
        wait_for_check(page)
        page.press("Undo")

        page.driver.refresh()
        page.wait(lambda: grid(page) == typed)
        wait_for_check(page)
        page.press("Download as CSV")
        until((tmp_path / "pin-table.csv").exists)
        page.press("Save")
        page.shows("Saved as")
    saved = (tmp_path / "glass.dts").read_text()
    assert 'label = "front"' in saved
    assert tables.glass_of(saved, tmp_path) == tables.glass_of(
        subprocess.check_output(
            [*user.TOOL, "overlay", tmp_path / "pin-table.csv", "--chip",
             "pca85276", *tables.WIRING], text=True), tmp_path)


def test_a_table_with_no_board_whose_names_stay_text(page, tmp_path):
    (tmp_path / "table").write_text(tables.TABLE.replace(
        "ALARM", "<img src=x>").replace("\n13,", "\nx,"))
    with alone(tmp_path, "--chip", "PCF8576DT", "--table", "table",
               *tables.WIRING) as url:
        page.driver.get(url)
        page.shows("line 14 of the original ('x'): this is not the number")
        page.find("td:first-child [aria-invalid=true]").send_keys("13")
        page.shows("<img src=x>", ".words")
        assert not page.all("img")
        page.click(page.find(".side summary"))
        page.click(page.find("[name=upside_down]"))
        page.press("Save")
        page.shows("sudo seglcd install glass.dts")
        page.shows("are icons: point1")
        page.press("Watch")
        page.shows("This needs a display")
    saved = (tmp_path / "glass.dts").read_text()
    assert '"nxp,pcf8576d"' in saved and '"battery"' in saved
    assert tables.glass_of(saved, tmp_path).lines[0].digits[0].segments["a"] \
        == FOUR_DIGITS.lines[0].digits[3].segments["d"]


def test_pasting_and_undo_work_as_in_a_spreadsheet(opened):
    page, before = opened, grid(opened)
    paste_into(page, 9, "COM1", "LOW BAT\r\nALARM 2\r\n")
    assert grid(page)[8:] == ["13,,LOW BAT,BATTERY#2,BATTERY#3,BATTERY#4",
                              "14,,ALARM 2,,,"]
    paste_into(page, 1, "COM2", "1B,C\n1G\n")
    assert cell(page, 1, "COM2").get_property("value") == "1B,C"

    paste_into(page, 9, "COM2", "MAX\n")
    assert grid(page)[8] == "13,,LOW BAT,MAX,BATTERY#3,BATTERY#4"
    page.click(cell(page, 9, "COM3"))
    keys(page, "MIN")
    assert grid(page)[8] == "13,,LOW BAT,MAX,MIN,BATTERY#4"

    for text, rows in (
            ("20\tA\tB\tC\tD\n21\t\tF\t\t\n", ["20,,A,B,C,D", "21,,,F,,"]),
            ("22\t\tG\t\t", ["22,,,G,,", "21,,,F,,"]),
            ("23\t7\tH\n24\tSEG8\tI", ["23,7,H,G,,", "24,SEG8,I,F,,"]),
            ("25\t\tJ\t\t\tK", ["25,,J,,,K", "24,SEG8,I,F,,"])):
        paste_into(page, 9, "PIN", text)
        assert grid(page)[8:] == rows

    pasted = grid(page)
    page.press("Clear column")
    assert grid(page)[8] == ",,J,,,K"
    keys(page, UNDO)
    page.press("Remove row")
    assert len(grid(page)) == 9
    keys(page, UNDO)
    assert grid(page) == pasted
    keys(page, *[UNDO] * 8)
    assert grid(page) == before


def test_headings_can_be_edited_and_the_grid_is_one_tab_stop(opened):
    page, complete = opened, grid(opened)
    page.paste("textarea", "Type 4711\n" + tables.TABLE)
    page.shows('titles or remarks: "Type 4711"')
    page.paste("textarea", tables.join(tables.ROWS[5:]))
    page.shows("this COM is a guess", ".problems")
    page.shoot("table-guesses")
    page.press("Accept the guesses")
    page.button("Save")
    assert grid(page) == complete and "a guess" not in page.text()

    page.click(cell(page, 1, "COM4"))
    keys(page, UP, "C0M4")
    page.shows("of column 6 ('C0M4')", ".problems")
    page.find("th [aria-invalid=true]")
    keys(page, DOWN)
    assert focused(page) == "Row 1, C0M4"
    keys(page, UP, "COM4", DOWN, DOWN)
    page.button("Save")

    keys(page, TAB)
    assert focused(page) == "Add pin"
    keys(page, SHIFT_TAB)
    assert focused(page) == "Row 2, COM4"
    keys(page, SHIFT_TAB)
    assert focused(page) == "Start from firmware"

    paste_into(page, 10, "COM2", "nc\n" * 60)
    for resize in (lambda: None, page.phone):
        resize()
        page.click(cell(page, 69, "COM2"))
        page.shoot("table-long")
        assert page.driver.execute_script("""
            const heading = document.querySelector("th input");
            const { x, y, height } = heading.getBoundingClientRect();
            return heading === document.elementFromPoint(x + 5, y + height / 2)
            """)


def test_every_field_survives_a_reload_and_a_second_tab(opened, tmp_path):
    page, driver = opened, opened.driver
    first, url = driver.current_window_handle, driver.current_url
    paste_into(page, 10, "COM2", "FIRST")
    page.find("textarea").send_keys("draft")
    page.click(page.find(".side summary"))
    page.click(page.find("[name=upside_down]"))
    page.find("[name=address]").send_keys("0x70")
    page.shows("not at 0x70", ".warning")
    typed = grid(page)

    driver.switch_to.new_window("tab")
    driver.get(url)
    page.wait(lambda: grid(page) == typed)
    paste_into(page, 10, "COM2", "SECOND")
    page.click(page.find("[name=upside_down]"))
    driver.refresh()
    page.wait(lambda: grid(page)[9:] == ["14,,ALARM,SECOND,,"])

    driver.switch_to.window(first)
    driver.refresh()
    page.shows("are icons: point1", ".warning")
    assert grid(page) == typed
    assert page.find("textarea").get_property("value") == "draft"
    assert page.find("[name=address]").is_displayed()
    page.shoot("table-settings")
    page.press("Save")
    page.shows("not at 0x70", "[role=status]")
    saved = (tmp_path / "glass.dts").read_text()
    assert "reg = <0x70>" in saved and '"first"' in saved
    assert tables.glass_of(saved, tmp_path).lines[0].digits[0].segments["a"] \
        == FOUR_DIGITS.lines[0].digits[3].segments["d"]


def test_it_opens_with_no_error_and_only_the_usual_settings(page, tmp_path):
    def shown():
        return page.driver.execute_script(
            "return [...document.querySelectorAll('.side [name]')]"
            ".filter(each => each.checkVisibility()).map(each => each.name)")

    with alone(tmp_path) as url:
        page.driver.get(url)
        page.shows("such as 1A", ".side .hint")
        page.shoot("table-empty")
        assert not page.text(".problems").strip()
        assert not page.all("[aria-invalid=true], input[placeholder]")
        assert not page.find(".side .primary").is_enabled()
        assert shown() == ["chip", "wiring"]

        # A question leads to the setting that answers it.
        page.paste("textarea", tables.TABLE.replace("2B", ""))
        page.shows("“Some digits lack segments”", ".problems")
        page.find(WIRING).send_keys("5-14=0-9")
        page.wait(lambda: "nothing says" not in page.text().lower())
        page.shoot("table-question")
        page.press("Show the setting")
        page.find("[name=partial]:focus").send_keys(" ")
        page.button("Save")
        page.phone()
        assert page.fits()


def test_from_a_font_to_a_verified_glass(pages, page, tmp_path):
    module = benches.shipped("ht1621-6digit").glass
    font = "{0x7D, 0x60, 0x3e, 0x7a, 0x63, 0x5a, 0x5f, 0x70, 0x7f, 0x7b, 2};"
    with pages.Demo(tmp_path, "UNMAPPED=1",
                    "PANEL=seglcd-ht1621-6digit-spi") as demo:
        page.driver.get(demo.url + "#table")
        page.click(page.find("summary"))
        page.find("[name=font]").send_keys(font)
        page.find("[name=digit_addresses]").send_keys("10, 8, 6, 4, 2, 0")
        page.press("Fill the grid")
        page.shows("“Font”: no assignment of bits fits: the byte for 5 is")
        page.find("[name=font]").clear()
        page.find("[name=font]").send_keys(font.replace("0x5a", "0x5b"))
        page.press("Fill the grid")
        page.shows("first ten of the font's 11 values")
        assert grid(page)[-2:] == [",SEG10,1DP,1C,1B,1A", ",SEG11,1D,1E,1G,1F"]
        page.button("Verify on the glass")
        page.driver.execute_script("scrollTo(0, 0)")
        page.shoot("firmware")

        page.press("Verify on the glass")
        page.shows("Picture 1 of")
        Person(page, demo, module).finish()
        assert user.wiring(benches.from_overlay(demo.output).glass) \
            == user.wiring(module)
        page.press("Back to the table")
        page.shows("The grid now has the corrections")
        page.phone()
        assert page.fits()
