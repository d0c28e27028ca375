# SPDX-License-Identifier: GPL-2.0-only
"""A digit whose inner segments are missing or tied still shows numerals."""

import itertools
import random

import pytest

from harness import reference
from harness.benches import panel
from harness.native import Text
from harness.person import Person
from harness.reference import drawn


@pytest.mark.parametrize("shape", "XW")
def test_any_wiring_of_the_inner_segments_shows_every_numeral(shape):
    pick = random.Random(shape)
    for _ in range(60):
        line = panel(shape).lines[0]
        segments = line.digits[0].segments
        # Each inner segment gets one of four elements, or is missing.
        for name in "hijklm":
            segments[name] = pick.randrange(100, 105)
            if segments[name] == 104:
                del segments[name]
        if pick.random() < 0.5:
            segments["g2"] = segments["g1"]
        shown, person = Text(line), Person(line)
        assert "".join(person.digits(shown.write(numeral))
                       for numeral in "0123456789") == "0123456789", segments


@pytest.mark.parametrize("shape, text, cells", [
    ("T.T.T.T", "107.7", "1|0|7'.|7'"), ("OOO", "135", "1'|3|5'"),
    ("WO", "77", "7|7'"), ("1XX", "100", "1'|0|0"), ("OO", "H₇", "H|7'"),
    ("OX", "K", " |K"), ("TTT", "12 S", "1|2|S")])
def test_only_what_a_digit_cannot_draw_changes(shape, text, cells):
    line = panel(shape).lines[0]
    assert Text(line).write(text) == drawn(line, cells)


def test_a_letter_that_looks_like_a_plain_numeral_keeps_its_distance():
    shown = Text(panel("OOO").lines[0])
    shown.write("12 S")
    assert shown.scrolls


@pytest.mark.parametrize("shape", ["TTT", "O.O.O.", "XOT"])
def test_scrolling_uses_these_digits(shape):
    line, text = panel(shape).lines[0], "107.75 KHz"
    shown = Text(line)
    frames = [shown.write(text), *(shown.step() for _ in range(11))]
    assert Person(line).digits(frames[0]).startswith("107")
    assert frames == [*itertools.islice(reference.scrolled(line, text), 12)]


def test_a_loaded_font_is_used_where_it_can_be():
    line = panel("TT").lines[0]
    shown = Text(line)
    shown.load_font({"1": ["i"], "7": [*"abcf"]})
    assert shown.write("17") == drawn(line, "1'| ") | {
        line.digits[1].segments[name] for name in "abcf"}


def test_a_plain_shape_that_means_another_numeral_is_not_used():
    shown = Text(panel("O").lines[0])
    shown.load_font({"2": reference.plain(14, "5"), "5": [*"abdk"]})
    assert shown.write("2") and not shown.write("5")
