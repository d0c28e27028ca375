# SPDX-License-Identifier: GPL-2.0-only
"""A table comes out right or is refused, however it was typed."""

import re
import subprocess

import pytest

from harness import browser, tables, typist, user
from harness.tables import TABLE, WIRING
from seglcdlib import Problem
from seglcdlib.cli.main import main
from seglcdlib.model.glass import Digit, Led
from seglcdlib.table import stage5_glass
from seglcdlib.table.hints import Hints
from vboard.host import ROOT

HABITS = ROOT / "tests/pin-tables/habits"
GENERATED = ROOT / "tests/pin-tables/generated"
# Each output's elements, from COM 0 up
FIRST, SECOND = "f g e d a b c bat", "- c b a d e g f"


def habit(name):
    return (HABITS / name).read_text()


def expected(names, first=0):
    places = {name: at for at, name in enumerate(names.split(), first)
              if name != "-"}
    return ([Digit({name: at for name, at in places.items() if not name[1:]})],
            [Led(name, [at]) for name, at in sorted(places.items())
             if name[1:]])


@pytest.mark.parametrize("name, wiring, names", [
    ("blank-lines-wide.txt", "1-2=0-1", SECOND),
    ("blank-lines-tall.txt", "1-2=0-1", SECOND),
    ("blank-lines-com-pins.txt", "5-6=0-1", FIRST),
    ("cells-merged.txt", "1-3=0-2", "a c b bat f e g mem d - - am"),
    ("row-lost.txt", "5-6=0-1", "d c b a bat e g f"),
    ("no-corner.txt", None, FIRST), ("leading-zeros.txt", None, FIRST),
    ("drawing-beside.txt", None, "- - - - " + FIRST),
    *((name, "1-2=0-1", FIRST) for name in (
        "com-colon.txt", "com-with-pin.md", "coms-on-diagonal.txt",
        "bar-in-aligned.txt", "element-list.txt", "table.html"))])
def test_each_habit(convert, name, wiring, names):
    glass = convert(habit(name), *(["--wiring", wiring] if wiring
                                   else ["--label", "x"]))
    assert not isinstance(glass, str), glass
    assert (glass.lines[0].digits, glass.leds) == expected(names)


def test_a_point_that_is_only_counted_is_asked_about(convert):
    options = habit("points-counted.csv"), "--wiring", "1-8=0-7"
    assert "('P1'): which digit does this decimal point follow?" in convert(
        *options)
    digits = convert(*options, "--name", "P1=2dp").lines[0].digits
    assert [digit.point for digit in digits] == [None, 16, None, None]


def test_lines_whose_digits_each_count_from_1(convert):
    options = habit("fields-from-1.csv"), "--wiring", "1-4=0-3"
    assert "--lines 1,1" in convert(*options)
    assert "--lines 1,1" in convert(*options, "--lines", "2")
    assert [line.digits for line in convert(
        *options, "--lines", "1,1").lines] == [expected(FIRST, first)[0]
                                               for first in (0, 8)]


def outcome(table):
    try:
        read = stage5_glass.convert(stage5_glass.load_pins(
            table.text.encode(), None, table.wiring), Hints(40, table.wiring))
    except Problem:
        return "refused"
    if read.findings.questions:
        return "refused"
    assert user.wiring(read.glass) == user.wiring(table.glass), table.text
    return "right"


def test_random_tables_come_out_right():
    results = [outcome(typist.table(seed)) for seed in range(100)]
    assert results.count("right") >= 97


def test_damaged_tables_are_never_wrong():
    results = [outcome(typist.table(seed, damaged=True))
               for seed in range(100, 200)]
    assert results.count("refused") > 70


@pytest.mark.parametrize("seed", [
    pytest.param(1702, id="no corner, and one empty cell in each row"),
    pytest.param(1110, id="COM 1 with a space, beside a bar")])
def test_tables_that_line_up_by_chance(seed):
    assert outcome(typist.table(seed)) == "right"


@pytest.mark.parametrize("name", ["icon-in-last-column", "icon-fills-column"])
def test_an_icon_of_two_words_needs_no_heading(convert, name):
    glass = convert((GENERATED / f"{name}.txt").read_text(), "--wiring",
                    "1-7=0-6")
    assert "low bat" in [led.function for led in glass.leds]


@pytest.mark.parametrize("name, cause", [
    *((name, "") for name in (
        "icon-in-first-row", "icon-after-tab", "icon-in-heading-row",
        "icon-in-row-with-gap", "gap-in-each-row")),
    ("lost-pin-joins-two-cells", "there is no pin number"),
    ("lost-output-joins-two-cells", "there is no pin number"),
    ("gap-in-each-markdown-row", "there is no pin number"),
    ("lost-last-pin-of-block", "pin 10 is also at")])
def test_words_that_may_be_in_either_of_two_cells_are_refused(convert, name,
                                                              cause):
    said = convert((GENERATED / f"{name}.txt").read_text(), "--wiring",
                   "0-20=0-20")
    assert isinstance(said, str) and re.search(
        rf"table.csv: row \d+, column \d+ .*{cause}", said)


def test_segments_share_a_cell_where_wider_gaps_separate_cells(convert):
    glass = convert("PIN   COM1   COM2\n1     1B 1C  BAT\n2     LO\n",
                    "--wiring", "1-2=0-1")
    assert glass.lines[0].digits == [Digit({"b": 0, "c": 0})]


def test_two_readings_that_differ_are_not_chosen_between(convert):
    other = TABLE.replace("ALARM", "BELL").replace(",", ";")
    assert "can be read in two ways" in convert(TABLE + "\n" + other)


def test_a_block_that_is_typed_in_another_way_is_not_dropped(convert):
    said = convert(TABLE + "\nPIN  COM1  COM2  COM3  COM4\n"
                   "15   5F    5G    5E    5D\n", "--wiring", "5-15=0-10")
    assert "row 18, column 1" in said and "--worksheet" in said


def test_a_spreadsheets_error_is_asked_about(convert):
    table = TABLE.replace("ALARM", "#N/A")
    assert "('#N/A'): this is not a valid name" in convert(table)
    assert len(convert(table, *WIRING, "--name", "#N/A=nc").leds) == 1


@pytest.mark.parametrize("options", [
    ["--wiring", "5-14=S0-S9"], ["--wiring", "P5-P14=SEG0-SEG9"],
    [*WIRING, "--chip", "PCA85276ATT/AJ"], [*WIRING, "--chip", "PCF8576DT"]])
def test_options_as_a_data_sheet_spells_them(convert, options):
    assert convert(TABLE, *options) == convert(TABLE)


@pytest.mark.parametrize("code, said", [
    ("PCF8576CT", '"nxp,pcf8576c"'), ("PCF8576T", '"nxp,pcf8576"'),
    ("PCA8551BTT", "&spi0"), ("PCA8551ATT", "&i2c_arm"),
    ("PCF85132U", "there is no chip"), ("PCF85760", "there is no chip")])
def test_an_order_code(tmp_path, capsys, code, said):
    (tmp_path / "table").write_text(TABLE)
    main(["overlay", f"{tmp_path}/table", *WIRING, "--chip", code])
    assert said in "".join(capsys.readouterr())


def test_pin_numbers_in_scientific_notation(convert):
    rows = [[f"{int(row[0]):.2E}", *row[1:]] for row in tables.ROWS[1:]]
    assert convert(tables.join([tables.ROWS[0], *rows])) == convert(TABLE)


def test_the_worksheet_reads_as_the_table_did(convert, tmp_path):
    sheet = tmp_path / "sheet.csv"
    options = "--wiring", "1-3=0-2"
    table = habit("cells-merged.txt").replace("MEM", "=A1").replace("AM", "@x")
    glass = convert(table, *options, "--worksheet", str(sheet))
    assert convert(sheet.read_bytes(), *options) == glass
    assert "'=A1" in sheet.read_text() and "'@x" in sheet.read_text()
    assert "--force" in convert(table, *options, "--worksheet", str(sheet))


@pytest.mark.parametrize("table, rows", [
    ("nothing", ["PIN,SEG,COM1,COM2,COM3,COM4"]),
    ("PIN COM1 COM2 COM3\n1001 1A 1B 1C\n1002 1D",
     ["PIN,SEG,COM1,COM2,COM3", "1001,,1A,1B,1C", "1002,,?1D,,"])])
def test_the_worksheet_of_a_table_that_is_refused(convert, tmp_path, table,
                                                  rows):
    sheet = tmp_path / "sheet.csv"
    assert "--worksheet" in convert(table, *WIRING, "--worksheet", str(sheet))
    assert sheet.read_text("utf-8-sig").splitlines() == rows
    assert isinstance(convert(sheet.read_bytes(), "--partial", "--wiring",
                              "1001-1002=0-1"), str)


@pytest.mark.slow
@pytest.mark.parametrize("wide", [False, True])
def test_what_pdftotext_makes_of_a_printed_table(convert, tmp_path, wide):
    rows = tables.turned(tables.ROWS) if wide else tables.ROWS
    (tmp_path / "table.html").write_text(
        "<table border=1 cellpadding=6 style='font-size:9px'>" + "".join(
            "<tr>" + "".join(f"<td align=center>{cell}</td>" for cell in row)
            for row in rows))
    subprocess.run(["chromium", *browser.flags(tmp_path),
                    "--no-pdf-header-footer", "--print-to-pdf=table.pdf",
                    "table.html"], cwd=tmp_path, capture_output=True,
                   check=True)
    subprocess.run(["pdftotext", "-layout", "table.pdf"], cwd=tmp_path,
                   check=True)
    assert convert((tmp_path / "table.txt").read_bytes()) == convert(TABLE)
