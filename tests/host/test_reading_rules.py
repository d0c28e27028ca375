# SPDX-License-Identifier: GPL-2.0-only
"""A number never reads as another number."""

import decimal
import random
import re

import pytest

from harness import benches, reference
from harness.benches import panel
from harness.native import Text
from harness.reference import drawn
from vboard.host import ROOT

SHIPPED = sorted(path.stem.removeprefix("seglcd-")
                 for path in ROOT.glob("dts/*.dts"))
# Digits as people take them, with the forms that other displays use
LIKE_DIGITS = ["abcdef", "bc", "ef", "abdeg", "abcdg", "bcfg", "acdfg",
               "acdefg", "abc", "abcf", "abcdefg", "abcdfg", "abcfg"]


def line_of(shape, digit="8"):
    return panel(shape.replace("8", digit)).lines[0]


@pytest.mark.parametrize("digit", "8XW")
@pytest.mark.parametrize("shape, overflow, texts, cells", [
    ("8.8.8.8", "scroll", ["21℃"], "2|1|°|C"),
    ("8.8.8.8", "scroll", ["70℉"], "7|0|°|F"),
    ("8.8.8.8", "scroll", ["+5.3"], "⊕|5.|3| "),
    ("-+8.8.8", "scroll", ["+5.3"], "^5.|3| "),
    ("-+8.8.8", "scroll", ["+1", "  -5.3"], "~5.|3| "),
    ("8.8.8.8", "scroll", ["   21.5"], "2|1.|5| "),
    ("8.8.8.8", "scroll", ["21.5   "], "2|1.|5| "),
    ("8.8.8.8", "scroll", [" 21.5"], " |2|1.|5"),
    ("8.8.8.8", "scroll", [" 21 % "], "2|1| |%"),
    ("8.8.8.8", "scroll", ["21.5 °"], "2|1.|5|°"),
    ("8.8.8.8", "scroll", ["12:34"], "1|2.|3|4"),
    ("8.8.8.8", "scroll", ["12:34", "12 35"], "1|2|3|5"),
    ("88:88", "scroll", ["9:45", "9 45"], " |9|4|5"),
    ("88:88", "scroll", ["9:45", "9 45", "9 46"], " |9|4|6"),
    ("88:88", "scroll", ["9:45", "", "9 45"], "9| |4|5"),
    ("8.8.8.8", "round", ["21.456789"], "2|1.|4|6"),
    ("8.8.8.8", "round", ["0.30000000000000004"], "0.|3|0|0"),
    ("8.8.8.8", "round", ["9.9996"], "1|0.|0|0"),
    ("8.8.8.8", "round", ["21.57°C"], "2|2|°|C"),
    ("8.8.8.8", "round", ["-2.345"], "-|2.|3|5"),
    ("8.8.8.8", "round", ["-0.00004"], "0.|0|0|0"),
    ("8.8.8.8", "round", [".99996"], "1.|0|0|0"),
    ("8.8.8.8.8.8", "round", ["1.256e-05"], "1.|3|e|-|0|5"),
    ("8.8.8.8", "round", ["1.234e-05"], "-|-|-|-"),
    ("88:88", "round", ["12.5"], "1|3| | "),
    ("8888", "round", [".4"], "0| | | "),
    ("8.8.8.8", "round", ["12345.6"], "-|-|-|-"),
    ("8.8.8.8", "round", ["9999.5"], "-|-|-|-"),
], ids=str)
def test_what_stands_still(digit, shape, overflow, texts, cells):
    line = line_of(shape, digit)
    shown = Text(line, overflow=overflow)
    *_, lit = map(shown.write, texts)
    assert (lit, shown.scrolls) == (drawn(line, cells), False)


@pytest.mark.parametrize("digit", "8XW")
def test_what_cannot_move_is_not_cut_inside_a_number(digit):
    line = line_of("8.8.8.8", digit)
    shown = Text(line, moves=False)
    for text, cells in (
            ("12345", "-|-|-|-"), ("1234.5", "-|-|-|-"), ("t= -5", "-|-|-|-"),
            ("     12345", "-|-|-|-"), ("1234°C", "1|2|3|4"),
            ("1.234e-05 V", "-|-|-|-"), ("12:34:56", "-|-|-|-"),
            ("123mm", "-|-|-|-"), ("123°C", "1|2|3|°"), ("a info", "a| |i|n"),
            ("HELLO 1", "H|E|L|L"),
            ("1 2 3 4", "1| |2| ")):
        assert shown.write(text) == drawn(line, cells), text


def test_a_time_that_stops_anywhere_is_dashes():
    line = line_of("8.8.8.8")
    shown = Text(line, moves=False)
    stops = [shown.write("12:34:56"), *(shown.step() for _ in range(7))]
    assert stops == [drawn(line, "-|-|-|-")] * 8


def strokes(digit, lit):
    return {name for name, element in digit.segments.items() if element in lit}


@pytest.mark.parametrize("digit", "8XW")
def test_only_digits_look_like_digits(digit):
    line = line_of("8888", digit)
    shown = Text(line)

    def glyph(char):
        return strokes(line.digits[0], shown.write(char))

    digits = [*map(glyph, "0123456789"),
              *map(set, LIKE_DIGITS * (digit == "8"))]
    assert {char for char in (*map(chr, range(33, 127)), "€", "°")
            if glyph(char) in digits} <= set("0123456789OSIZosiz")
    if digit == "8":
        assert [*map(glyph, "BD?")] == [glyph("b"), glyph("d"), set("abeg")]


def read(line, lit):
    """What a person reads on a line."""
    font = reference.font(line.segment_count)
    text = "+" if line.sign_elements()[1] in lit else "-" * (line.minus in lit)
    for digit in line.digits:
        char, = [char for char in "0123456789 -.+"
                 if font[char] == strokes(digit, lit)]
        text += char + "." * (digit.point in lit)
        assert not lit & set(digit.colon)
    return re.sub("^- +", "-", text.strip())


def is_true(text, number, rounds):
    if set(text) == {"-"}:
        return True
    assert re.fullmatch(r"[-+]?\d+(\.\d+)?", text), (text, number)
    shown = decimal.Decimal(text)
    return shown == (number.quantize(shown, decimal.ROUND_HALF_UP) if rounds
                     else number)


@pytest.mark.parametrize("name", SHIPPED)
def test_any_number_reads_as_itself_on_real_glass(name):
    pick = random.Random(name)
    for line in benches.shipped(name).glass.lines:
        for overflow in ("round", "scroll", "once"):
            shown = Text(line, overflow=overflow, moves=overflow == "once")
            for _ in range(50):
                digits = pick.choices("0145999", k=pick.randint(1, 9))
                digits.insert(pick.randint(1, len(digits)), ".")
                text = pick.choice(["", "", "-", "+", "  "]) \
                    + "".join(digits).rstrip(".")
                lit = shown.write(text)
                assert shown.scrolls and shown.moves or is_true(
                    read(line, lit), decimal.Decimal(text),
                    overflow == "round"), text
