# SPDX-License-Identifier: GPL-2.0-only
"""Habits of published tables that a release misread, or refused and lost."""

import csv
import os
import pty
import re
import subprocess

import pytest

from harness import tables, typist, user
from harness.benches import panel
from harness.tables import TABLE
from seglcdlib.model.glass import Led, Symbol
from seglcdlib.table import stage5_glass, worksheet
from seglcdlib.table.hints import Hints
from seglcdlib.table.stage2_pins import TableRejected
from seglcdlib.web import grid
from vboard.host import ROOT

FOLDER = ROOT / "tests/pin-tables/misread"
ONE, TWO = "1a 1b 1c 1d 1e 1f 1g", "2a 2b 2c 2d 2e 2f 2g"
NO_WIRING = ("--label", "x")


def table(name):
    return (FOLDER / name).read_text()


def elements(glass):
    """What each element is called, from the first on."""
    called = user.names(glass)
    return " ".join(called.get(at, "-").replace(" ", "+")
                    for at in range(max(called) + 1))


@pytest.mark.parametrize("name, options, expected", [
    ("digit-prefix.csv", "", f"{ONE} g1 {TWO} g2 g3 g4 g5 g6 g7"),
    ("digit-prefix-plain.csv", "", f"{ONE} 1DP {TWO}"),
    ("numbered-strokes.md", "--strokes 3,4,5,6,1,2,7", f"{ONE} - {TWO}"),
    ("remark-in-cell.md", "", f"{ONE} 1minus {TWO} 1DP"),
    ("point-in-colon.csv", "", f"{ONE} 1DP+1col {TWO} 1col"),
    ("slashed-list.txt", "", f"{ONE} 1DP {TWO} bat"),
    ("slashes-in-comment.txt", "", f"{ONE} 1DP {TWO} bat"),
    ("mixed-direction.csv", "--lines 2:rtl,2", " - ".join(
        ONE.replace("1", digit) for digit in "2134")),
    ("byte-rows.txt", "", f"{ONE} 1DP {TWO} bat"),
    ("boxed-in-comment.txt", "--wiring 5-6=0-1", f"{ONE} bat"),
    ("address-column.md", "--wiring 1=0,2=1", ONE)])
def test_the_right_reading(convert, name, options, expected):
    glass = convert(table(name), *NO_WIRING, *options.split())
    assert elements(glass) == expected and "suspicious" not in convert.said


@pytest.mark.parametrize("old, new", [
    ("Backplanes in the order COM0, COM1, COM2, COM3", "COM0/COM1/COM2/COM3"),
    (": ", " = "), (": ", "  "), ("/", " / "), ("SEG", "// SEG")])
def test_other_slashed_lists(convert, old, new):
    assert convert(table("slashed-list.txt").replace(old, new), *NO_WIRING) \
        == convert(table("slashed-list.txt"), *NO_WIRING)


@pytest.mark.parametrize("options, order", [
    ("--lines 2,2:RTL", "1243"), ("--lines 3x7:rtl,1", "3214"),
    ("--lines 2:rtl,2 --right-to-left", "4321"),
    ("--lines 2:rtl,2 --name 1A=2a", "2134"),
    ("--lines 3:rtl,2 --name X=1bc", "3245")])
def test_each_line_has_its_own_direction(convert, options, order):
    text = table("mixed-direction.csv").replace("4G,", "4G,X")
    called = user.names(convert(text, *options.split()))
    assert "".join(called[8 * digit][0] for digit in range(4)) == order


@pytest.mark.parametrize("lines", ["2:ltr,2", ":rtl,4", "2:rtl:rtl,2"])
def test_an_unknown_direction_is_refused(convert, lines):
    assert "as in 2:rtl,4" in convert(table("mixed-direction.csv"), "--lines",
                                      lines)


@pytest.mark.parametrize("name", [
    "{ BAT", "BAT}", "BAT;", "; BAT", "& BAT", "BAT /", "[BAT", "BAT)"])
def test_a_separator_is_only_part_of_a_name_on_request(convert, name):
    assert "punctuation" in convert(TABLE.replace("ALARM", name))
    glass = convert(TABLE.replace("ALARM", f"icon:{name}"))
    assert name.lower() in [led.function for led in glass.leds]


def test_braces_around_aligned_cells_are_refused(convert):
    assert "('{ A'): this name contains punctuation" in convert(
        table("braces.txt"), *NO_WIRING)


def test_the_line_of_coms_gives_their_order(convert):
    turned = table("slashed-list.txt").replace("COM0, COM1, COM2, COM3",
                                               "COM3/COM2/COM1/COM0")
    assert elements(convert(turned, *NO_WIRING)).startswith("1d 1c 1b 1a 1DP")


@pytest.mark.parametrize("name, old, new, said", [
    ("slashed-list.txt", "/DP1", "", "too few or too many cells"),
    ("slashed-list.txt", "/BAT", "/km/h", "too few or too many cells"),
    ("byte-rows.txt", "\n1 ", "\n2 ", "addresses are not consecutive")])
def test_the_new_layouts_are_not_guessed_at(convert, name, old, new, said):
    assert said in convert(table(name).replace(old, new), *NO_WIRING)


@pytest.mark.parametrize("title", [
    table("spaced-title.txt").partition("\n")[0],
    "MODEL  AB-1234   VOP  3.0V    DUTY  1/4   BIAS  1/3    6 O'CLOCK",
    "2 DIGIT LCD     8 PINS     SHEET 1 OF 2",
    "DRAWING AB-1234     REV A1     SIZE A4"])
def test_a_spaced_title_changes_nothing(convert, title):
    text = table("spaced-title.txt").partition("\n")[2]
    plain = convert(text, "--wiring", "5-8=0-3")
    assert plain.lines
    assert convert(f"{title}\n{text}", "--wiring", "5-8=0-3") == plain


def test_a_row_of_icons_above_the_pins_is_no_title(convert):
    assert elements(convert("COM1  1A   1E   BAT  LO   HI\n"
                            "COM2  1B   1F\n"
                            "COM3  1C   1G\n"
                            "COM4  1D   ON   MIN  MAX  MEM\n"
                            "PIN   1    2    3    4    5\n",
                            "--wiring", "1-5=0-4")
                    ) == f"{ONE} on bat - - min lo - - max hi - - mem"


def test_a_remark_between_pins_loses_none_before_the_wiring_is_known():
    pins = stage5_glass.load_pins(table("page-remark-row.csv").encode(), None,
                                  "")
    assert [pin.number for pin in pins] == list(range(5, 15))


@pytest.mark.parametrize("spelling", [r"left-\2-\1", r"(\1)\2", r"D\1S#",
                                      r"S\1#"])
def test_icons_that_look_like_strokes_are_a_question(convert, spelling):
    text = re.sub(r"\b([1-4])([A-G])\b", lambda cell: cell.expand(
        spelling).replace("#", str("ABCDEFG".index(cell[2]) + 1)),
        re.sub(r"\dDP|COL", "", TABLE))
    assert "look like the segments of a digit" in convert(text)
    assert len(convert(text, *tables.WIRING, "--icons").leds) == 30


def in_a_terminal(tmp_path, text, keys, *options):
    (tmp_path / "table").write_text(text)
    ours, theirs = pty.openpty()
    os.write(ours, keys.encode())
    with subprocess.Popen(
            [*user.TOOL, "overlay", tmp_path / "table", "--chip", "pca85276",
             *options], stdin=theirs, stderr=theirs, stdout=subprocess.PIPE,
            text=True) as process:
        os.close(theirs)
        user.drain(ours)
        return tables.glass_of(process.stdout.read(), tmp_path)


def test_numbered_strokes_are_asked_about_or_else_warned_of(convert, tmp_path):
    text = table("numbered-strokes.md")
    released = convert(text, *NO_WIRING)
    assert elements(released).startswith("1c 1d 1e 1f 1a 1b 1g -")
    assert "suspicious: the segments have numbers" in convert.said
    assert in_a_terminal(tmp_path, text, "\n") == released
    assert elements(in_a_terminal(tmp_path, text, "3 4 5 6 1 2 7\n")
                    ).startswith(ONE)


@pytest.mark.parametrize("cell, text, led", [
    ("°C", "degC", "°c"), ("℉", "degF", "°f"), ("KWH", "kWh", "kwh"),
    ("%", "%", "%"), ("m³/h", "m3/h", "m3/h"), ("nA", "nA", "na"),
    ("M", "", "m"), ("MIN", "", "min"), ("icon:kWh", "", "kwh")])
def test_a_unit_is_a_symbol_and_keeps_its_led(convert, cell, text, led):
    glass = convert(table("units-as-icons.csv").replace("°C", cell),
                    *NO_WIRING)
    assert glass.leds == [Led(led, [7])]
    assert glass.lines[0].symbols == ([Symbol([text], [7])] if text else [])


def test_two_lines_share_the_element_of_a_symbol(convert):
    glass = convert(table("shared-unit.csv"), "--lines", "1,1")
    assert [line.symbols for line in glass.lines] == [[Symbol(["V"], [7])],
                                                      [Symbol(["A"], [7])]]


def test_of_several_lines_a_units_own_is_asked_for(convert, tmp_path):
    text = tables.of(panel("8", "8", leds=[("kg", 1)]))
    options = "--wiring", "1-40=0-39", "--lines", "1,1"
    unasked = convert(text, *options)
    assert "Which line does it belong to?" in convert.said
    asked = in_a_terminal(tmp_path, text, "3\n2\n", *options)
    assert [[line.symbols for line in glass.lines]
            for glass in (unasked, asked)] == [[[], []],
                                               [[], [Symbol(["kg"], [14])]]]
    assert asked.leds == unasked.leds == [Led("kg", [14])]


@pytest.mark.parametrize("name, wiring, cause, rows", [
    ("words-before-com.txt", "1-2=0-1", "('1A'): this cell has no COM",
     ["1,,?1A,1B,1C,1D", "2,,?1E,1F,1G,BAT"]),
    ("output-in-comment.txt", "1=0", "row 1 names the COMs, but",
     [",SEG0,?1D,?1C,?1B,?1A", ",SEG1,?1G,?1F,?1E,"]),
    ("uneven-columns.txt", "5-7=0-2", "('BAT'): there is no pin number",
     ["1,,,,,COM4", "5,,1A,1B,1C,1D", ",,,,BAT,", "7,,LO,HI,MAX,MIN"]),
    ("drawing-labels.txt", "1-6=0-5", "If it labels a drawing",
     ["2,,1E,1F,1G,DP1", "6,,3E,3F,3G,BAT"]),
    ("address-column.md", "3=0", "1=9,2=4", ["1,?9,1A,1B,1C,1D"]),
    ("row-without-pin.csv", "5-14=0-9", "row 14, column 1 ('BATTERY#1')",
     ["BATTERY#1,,BATTERY#2,BATTERY#3,BATTERY#4,"]),
    ("no-headings.csv", "5-14=0-9", "this cell has no COM heading",
     ["PIN,SEG,?COM1,?COM2,?COM3,?COM4", "5,,1A,1B,1C,1DP",
      "13,,BATTERY#1,BATTERY#2,BATTERY#3,BATTERY#4"]),
    ("misspelt-heading.csv", "5-14=0-9", "('C0M4'): this heading seems to be",
     ["PIN,SEG,COM1,COM2,COM3,?C0M4", "11,,4A,4B,4C,COL"]),
    ("page-shifted-row.csv", "5-14=0-9", "('3DP'): this cell has no COM",
     ["PIN,SEG,COM1,COM2,COM3,COM4,?", "9,,,3A,3B,3C,3DP"])])
def test_a_refusal_names_its_cause_and_keeps_the_cells(convert, tmp_path, name,
                                                       wiring, cause, rows):
    sheet = tmp_path / "sheet.csv"
    assert cause in convert(table(name), "--wiring", wiring, "--worksheet",
                            str(sheet))
    assert set(rows) <= set(sheet.read_text("utf-8-sig").splitlines())
    if "?" in "".join(rows):
        assert isinstance(convert(sheet.read_bytes(), "--wiring", wiring), str)


@pytest.mark.parametrize("name", ["no-headings.csv", "misspelt-heading.csv"])
def test_correcting_the_headings_is_enough(convert, name):
    heading, *rows = grid.file_to_grid(table(name).encode(), None, "")["rows"]
    corrected = [[text.lstrip("?").replace("0", "O") for text in heading],
                 *rows]
    reading = stage5_glass.convert(grid.grid_to_pins(corrected),
                                   Hints(40, "5-14=0-9"))
    assert user.wiring(reading.glass) == user.wiring(convert(TABLE))
    assert convert(worksheet.format_csv(corrected)) == convert(TABLE)


@pytest.mark.parametrize("heading", ["C0M3", "COM", ""])
def test_a_column_of_icons_is_not_lost_with_its_heading(convert, heading):
    text = f"SEG,COM1,COM2,{heading}\n0,1A,1B,BAT\n1,1C,1D,\n2,1E,1F,\n3,1G,,"
    assert ", column 4" in convert(text, *NO_WIRING)


@pytest.mark.parametrize("coms", ["COM1,COM2,COM3", "COM1,COM2,COM3,COM4"])
@pytest.mark.parametrize("remark", ["TODO", "SEE NOTE", "PA3", "O"])
def test_a_column_of_remarks_in_capitals_still_loads(convert, coms, remark):
    """Earlier releases read such a table correctly."""
    empty = "," * (coms.count(",") - 2)
    text = (f"SEG,{coms},Notes\n0,1A,1B,1C{empty},{remark}\n"
            f"1,1D,1E,1F{empty},\n2,,1G,BAT{empty},{remark}\n")
    assert [led.function for led in convert(text, *NO_WIRING).leds] == ["bat"]
    assert f'"Notes", "{remark}"' in convert.said


def test_a_dash_in_the_pin_column_is_an_empty_row(convert):
    assert convert(TABLE.replace("\n", "\n-,,,,\n", 1)) == convert(TABLE)


def test_titles_and_remarks_are_listed_as_ignored(convert):
    text = ("Type 4711\nSEG,COM1,COM2,Note\n0,1A,1B,top row\n1,1C,1D,\n"
            "Lower half\n2,1E,1F,\n3,1G,,spare\n")
    note = ('ignored as titles or remarks: "Type 4711", "Note", "top row", '
            '"Lower half", "spare"')
    assert elements(convert(text, *NO_WIRING)).startswith("1a 1b - - 1c")
    assert f"seglcd: {note}\n" in convert.said
    assert grid.file_to_grid(text.encode(), None, "")["ignored"] == note
    convert(TABLE)
    assert "ignored" not in convert.said


@pytest.mark.parametrize("first, second, wiring", [
    (",0", ",1", []), (",0", ",SEG1", []), ("5,SEG0", "6,", ["6=1"]),
    ("5,", "6,1", ["5=0"]), ("5,", ",SEG1", ["5=0"])])
def test_a_row_may_have_a_pin_or_an_output(convert, first, second, wiring):
    text = (f"PIN,SEG,COM1,COM2,COM3,COM4\n{first},1A,1B,1C,1D\n"
            f"{second},1E,1F,1G,BAT\n")
    glass = convert(text, *NO_WIRING, *(f"--wiring={each}" for each in wiring))
    assert elements(glass) == f"{ONE} bat"


@pytest.mark.slow
def test_no_refused_table_loses_a_stroke():
    refused = 0
    for seed in range(100, 400):
        made = typist.table(seed, damaged=True)
        try:
            stage5_glass.load_pins(made.text.encode(), None, made.wiring)
        except TableRejected as problem:
            refused += 1
            kept = " ".join(cell for row in csv.reader(worksheet.format_csv(
                worksheet.make_rows(problem.pins)).splitlines())
                            for cell in row)
            pattern = r"(?i)(?<![\w-])[0-9]{1,2}[a-g](?![\w-])"
            assert set(re.findall(pattern, made.text)) <= set(
                re.findall(pattern, kept)), made.text
    assert refused > 20
