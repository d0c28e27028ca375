# SPDX-License-Identifier: GPL-2.0-only
"""The page's Watch in Chromium, with a board that goes, hangs and changes."""

from harness import benches, reference, user
from harness.mapping import parts_of
from seglcdlib.map.wiring_mistakes import visible_parts
from vboard.host import ROOT

FOUR_DIGITS = benches.shipped("4digit").glass
ENTER, END, LEFT = "\ue007", "\ue010", "\ue012"
SELECT_ALL = "\ue009a\ue000"
DRIVER = "/sys/bus/i2c/drivers/pca85276"


def assert_outage(page):
    page.wait(lambda: page.find("#waiting").is_displayed())
    assert "not answering. Your answers are saved" in page.text("#waiting")
    assert not page.find("#message").is_displayed()


def test_a_board_that_goes_away_and_putting_it_back(pages, page, tmp_path):
    line, gone, hung = FOUR_DIGITS.lines[0], tmp_path / "gone", tmp_path / "h"
    via = (f"sh -c 'while [ -e {hung} ]; do sleep 0.1; done; "
           f"[ ! -e {gone} ] && {user.VIA} \"$0\"'")
    with pages.Demo(tmp_path) as demo:
        with demo.web("-o", tmp_path / "own.dts", via=via) as url:
            page.driver.get(url)
            page.find("form input").send_keys("$(x)", ENTER)
            page.wait(lambda: demo.lit == reference.still(line, "$(x)"))
            page.find("form input").send_keys(SELECT_ALL, "12.34", ENTER)
            page.find("input[type=range]").send_keys(END, LEFT)
            page.shoot("watch-folded")
            for summary in page.all("summary"):
                page.click(summary)
            page.shows("Health check interval (ms) refresh_ms")
            page.find("select:has([value='1/2'])").send_keys("1/2")
            before = reference.still(line, "12.34") | {32, 33, 34}
            page.wait(lambda: (demo.lit, demo.state.chips[0].bias)
                      == (before, 2))
            page.wait(lambda: len(page.all(".words i.lit")) == 3)
            assert page.parts("lit") == {
                str(part)
                for part in visible_parts(parts_of(FOUR_DIGITS), demo.lit)
                if not part.icon}
            page.shoot("watch")

            page.all("input[type=number]")[-1].send_keys(SELECT_ALL, "-5",
                                                         ENTER)
            page.shows("to '-5': ", "#message")

            hung.touch()
            page.wait(lambda: page.find("#waiting").is_displayed())
            hung.unlink()
            page.wait(lambda: not page.find("#waiting").is_displayed())

            gone.touch()
            page.find(".glass.stale")
            assert_outage(page)
            page.driver.refresh()
            page.shows("Waiting for the board")
            assert page.text("[aria-current]") == "Watch"
            page.shoot("waiting")
            gone.unlink()
            page.shows("/dev/linedisp")
            page.press("Map")
            page.shows("How many digits")

            # Map makes no calls of its own while it waits for an answer.
            for fault in (hung, gone):
                page.wait(lambda: not page.find("#waiting").is_displayed())
                fault.touch()
                assert_outage(page)
                if fault is gone:
                    page.press("Next")
                    page.wait(lambda: not page.all("main [aria-busy]"))
                else:
                    page.driver.refresh()
                assert_outage(page)
                assert not page.all("table")
                fault.unlink()
                page.shows("How many digits")
            page.press("Next")
            page.shows("Question 2")
            assert demo.lit != before
        assert demo.lit == before


def test_a_display_that_comes_back_with_another_glass(pages, page, tmp_path):
    with pages.Demo(tmp_path) as demo:
        demo.sh("echo 12.34 > /dev/linedisp")
        page.driver.get(demo.url + "#map")
        page.shows("How many digits")
        assert not demo.tool("attach", "seglcd-de133-triplex").returncode
        demo.sh("echo 87654321 > /dev/linedisp")
        lit = demo.lit

        page.press("Watch")
        page.wait(lambda: "8b" in page.parts("lit"))
        assert demo.lit == lit

        with demo.started("map", "-o", tmp_path / "killed.dts") as terminal:
            page.wait(lambda: demo.lit > lit)
            terminal.kill()
        page.shows("shows a test pattern")
        page.shoot("watch-borrowed")
        page.press("Restore the display")
        page.wait(lambda: demo.lit == lit)

        assert not demo.tool("detach").returncode
        page.shows("lcd::battery")
        assert "8b" not in page.parts("part")

        demo.sh(f"echo 1-0038 > {DRIVER}/unbind")
        page.shows("display is working", "#message")
        page.find("form input").send_keys("1", ENTER)
        page.shows("display is working", "#message")
        assert "root" not in page.text("#message")
        assert not demo.sh("ls /dev/linedisp 2>/dev/null")


def test_no_test_pattern_stays_after_a_terminal_finishes_the_mapping(
        pages, page, tmp_path):
    with pages.Demo(tmp_path, "UNMAPPED=1") as demo:
        page.phone()
        page.driver.get(demo.url + "#watch")
        page.shows("not mapped yet")
        page.shoot("watch-unmapped")
        page.press("Map this display")
        page.shows("How many digits")
        done = demo.tool(
            "map", "-o", demo.output, "--wiring", "5-14=0-9", "--table",
            ROOT / "Documentation/examples/pin-table.csv", keys="y\nskip\n")
        assert "attached" in done.stderr and not demo.lit

        # The open tab goes on, and lights the display that was just rebound.
        page.press("Next")
        page.shows("newer answers")
        assert demo.lit
        page.press("Watch")
        page.shows("/dev/linedisp")
        page.find("form input").send_keys("12.34", ENTER)
        wanted = reference.still(FOUR_DIGITS.lines[0], "12.34")
        page.wait(lambda: demo.lit >= wanted)
        assert demo.lit == wanted and page.fits()
        page.shoot("watch-phone")
