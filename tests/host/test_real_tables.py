# SPDX-License-Identifier: GPL-2.0-only
"""seglcd overlay, on makers' names, and on what a table cannot tell."""

import os
import pty
import re
import subprocess

import pytest

from harness import user
from harness.tables import ROWS, TABLE, WIRING, glass_of, join
from seglcdlib.table.stage6_summary import outline
from vboard.host import ROOT

FOLDER = ROOT / "tests/pin-tables"
GDC0689 = "--lines 4,6 --wiring 1-11=0-10,16-29=11-24"


def table(name):
    return (FOLDER / name).read_text()


@pytest.mark.parametrize("name, options, lines, icons, elements, said", [
    ("gdc04212.csv", "--wiring 5-12=0-7", "8.8.8.8.", "", {"4DP": (3, 6)},
     "--name P2=2col,P3=2dp,P4=3dp"),
    ("gdc04212.csv", "--wiring 5-12=0-7 --name P2=2col,P3=2dp --name p4=3dp",
     "8.8.:8.8", "", {"2col": (3, 2), "3DP": (3, 6)}, "8.8.:8.8"),
    ("points-called-h.txt", "--wiring 5-12=0-7", "8.8.8.8", "",
     {"1a": (3, 0), "1DP": (0, 2), "3DP": (0, 6)}, "before its digit"),
    ("vim-878.md", "--wiring 1-16=0-15,21-36=16-31", "8." * 8,
     " ".join(f"ca{n}" for n in range(1, 9)),
     {"1m": (0, 1), "1g2": (1, 1), "1g1": (2, 31), "1k": (1, 31),
      "8DP": (0, 16)}, "A to N"),
    ("gdc0689.txt", GDC0689 + " --colon 2,6,8", "8.8.:8.8 8.8.:8.8.:8.8",
     "l1 l2 l3 l4 s1 s2 s3 s4 s5 s6 s7 s8 s9 t1 w1 w2 w3 w4 w5",
     {"1d": (0, 0), "5f": (0, 11), "10a": (0, 24), "8col": (1, 8)},
     "icons, not segments"),
    ("eds826.txt", "--label x", "8.8.88.8.8", "",
     {"4a": (0, 13), "1DP": (0, 1)}, "the chip's outputs"),
    ("vim-332.csv", "--right-to-left", "-1.8.8.8",
     "M a ac batt dh k m ohm rc rh s1 s2 v",
     {"1minus": (2, 1), "1b 1c": (2, 2), "1DP": (3, 2), "4a": (0, 22)}, "S1"),
    ("static-40-pin.csv", "--wiring 2-39=0-37", "±1.8.:8.8", "lobat",
     {"1b 1c": (0, 1), "1DP": (0, 6), "2e": (0, 7), "1plus": (0, 37)},
     "K is a half digit"),
    ("static-40-pin.csv", "--wiring 2-39=0-37 --name K=1bc,-=minus",
     "±1.8.:8.8", "lobat", {"1b 1c": (0, 1), "3DP": (0, 14)}, "before its"),
    ("lettered-digits.csv", "--wiring 1-8=0-7", "888.8", "bat mem",
     {"1f": (0, 1), "2d": (3, 2), "bat#2": (3, 3)}, "one bar"),
    ("c-array.txt", "--wiring 1-4=0-3", "8.8", "", {"2d": (3, 3)}, "8.8"),
    ("st-letters.csv", "--wiring 1-8=0-7", "8.:8.:", "",
     {"1g2": (0, 1), "1l": (2, 0), "1k": (2, 3), "1m": (3, 0)},
     "ST's convention"),
    ("sixteen-letters.csv", "--wiring 1-8=0-7", "88", "",
     {"1a2": (0, 3), "1d1": (3, 0), "1g1": (1, 1), "1m": (3, 2)}, "A to U"),
], ids=lambda value: value[:19] if isinstance(value, str) else "")
def test_the_right_reading(convert, name, options, lines, icons, elements,
                           said):
    glass = convert(table(name), *options.split())
    assert " ".join(map(outline, glass.lines)) == lines
    assert " ".join(led.function for led in glass.leds) == icons
    called = user.names(glass)
    assert {label: called[4 * seg + com] for label, (com, seg)
            in elements.items()} == {label: label for label in elements}
    assert said in convert.said and "█" in convert.said


@pytest.mark.parametrize("old, new, lines, icons", [
    (r"(\d)DP", r"Decimal \1", "8.8.:8.8", "alarm battery"),
    (r"(\d)DP", r"D.P.\1", "8.8.:8.8", "alarm battery"),
    (r"(\d)DP", "DP", "8.8.:8.8", "alarm battery"),
    (r"(\d)DP", r"\1H", "8.8.:8.8", "alarm battery"),
    (r"\b(\d)([A-G]|DP)\b", r"DIG\1_\2", "8.8.:8.8", "alarm battery"),
    ("ALARM", "NEG", "-8.8.:8.8", "battery"),
    ("ALARM,,", "L1,24h,12H", "8.8.:8.8", "12h 24h battery l1"),
    ("ALARM,,", "K1,A7,2Q", "8.8.:8.8", "2q a7 battery k1"),
    ("ALARM,,", "mV,MV,K", "8.8.:8.8", "MV battery k mV"),
    ("ALARM,,", "*,PT,AM/PM", "8.8.:8.8", "* am/pm battery pt"),
    ("ALARM,", "ALARM,ALARM", "8.8.:8.8", "alarm battery")])
def test_names_as_makers_write_them(convert, old, new, lines, icons):
    glass = convert(re.sub(old, new, TABLE))
    assert outline(glass.lines[0]) == lines
    assert " ".join(led.function for led in glass.leds) == icons


def test_a_point_after_the_last_digit_alone_is_pointed_out(convert):
    moved = re.sub(r"(\d)DP", lambda found: f"DP{int(found[1]) + 1}", TABLE)
    assert outline(convert(moved).lines[0]) == "88.:8.8."
    assert "none after the first" in convert.said
    assert convert(moved, *WIRING, "--points", "before") == convert(TABLE)
    assert "suspicious" not in convert.said


def test_digits_of_two_kinds_make_two_lines(convert):
    more = join([[str(int(row[0]) + 4), *(re.sub("^1", "3", cell)
                                          for cell in row[1:])]
                 for row in ROWS[5:7]])
    glass = convert(table("sixteen-letters.csv") + more, "--wiring",
                    "1-10=0-9")
    assert [(len(line.digits), line.segment_count)
            for line in glass.lines] == [
        (2, 16), (1, 7)]


def test_all_open_questions_come_at_once(convert):
    said = convert(table("gdc0689.txt").replace("DP9", "DP99")
                   .replace("10F ", "    "), "--label", "x")
    options = re.findall(
        r"(?m)^question: .* (?:Answer with|If so, add) (--\w+)", said)
    assert options == ["--wiring", "--name", "--colon", "--partial"]
    assert "--wiring 1-11=0-10,16-29=11-24" in said and "█" in said


def test_unknown_letters_are_asked_about(convert):
    odd = table("st-letters.csv").replace("Q", "X")
    assert "Answer with --strokes" in convert(odd, "--wiring", "1-8=0-7")
    assert convert(odd, "--wiring", "1-8=0-7", "--strokes",
                   "a b c d e f g m h j k x p n") == convert(
        table("st-letters.csv"), "--wiring", "1-8=0-7")


def test_in_a_terminal_they_are_asked(convert, tmp_path):
    ours, theirs = pty.openpty()
    os.write(ours, b"1-11=0\n1-11=0-10,16-29=11-24\n2,6,8\n")
    with subprocess.Popen(
            [*user.TOOL, "overlay", FOLDER / "gdc0689.txt", "--chip",
             "pca85276", "--lines", "4,6"], stdin=theirs, stderr=theirs,
            stdout=subprocess.PIPE, text=True) as process:
        os.close(theirs)
        said = user.drain(ours)
        source = process.stdout.read()
    assert "11 pins for 1 outputs" in said
    assert glass_of(source, tmp_path) == convert(
        table("gdc0689.txt"), *GDC0689.split(), "--colon", "2,6,8")


def test_one_of_several_like_cells_is_named_by_its_pin(convert):
    doubled = TABLE.replace("ALARM", "1A")
    assert "--name 1A@14=" in convert(doubled)
    assert convert(doubled, *WIRING, "--name", "1A@14=alarm") == convert(TABLE)
    assert len(convert(TABLE, *WIRING, "--name", "alarm=nc").leds) == 1


def test_text_from_a_table_is_only_text_on_the_terminal(convert):
    convert(TABLE.replace("ALARM", "\x1b[2J"))
    assert "\x1b" not in convert.said and "printable" in convert.said
