# SPDX-License-Identifier: GPL-2.0-only
"""The half step, and the decimal point before the first digit."""

import random

import pytest

from harness import reference
from harness.benches import panel
from harness.native import Text
from harness.reference import drawn


@pytest.mark.parametrize("shape, overflow, text, cells", [
    ("88½", "scroll", "21,50 °C", "2|1½"), ("88½", "scroll", "21.00", "2|1"),
    ("88½", "scroll", "0.5", " |0½"), ("88½", "scroll", ".5", " |0½"),
    ("88½", "scroll", "-0.5", "-|0½"), ("-88½", "scroll", "-0.5", "~ |0½"),
    ("88½", "scroll", "5", "5| "), ("888½", "scroll", "5.5", " | |5½"),
    ("8888½", "scroll", "5.5V", "5|.|5|V"), ("8.8½", "scroll", "2.5", "2.|5"),
    ("88½", "scroll", "21.501", None), ("88½", "scroll", "121.5", None),
    ("88½", "scroll", "-10.5", None), ("88½", "scroll", "1.5e3", None),
    ("81½", "scroll", "2.5", None), ("88½", "scroll", "21.5V", None),
    ("88½", "round", "21.249", "2|1"), ("88½", "round", "21.25", "2|1½"),
    ("88½", "round", "99.7", "9|9½"), ("88½", "round", "99.8", "-|-"),
    ("-88½", "round", "-0.2", " |0"), ("-88½", "round", "-0.3", "~ |0½"),
    ("8.8½", "round", "2.50", "2.|5"), ("8.8½", "round", "9.96", "1|0"),
    ("-.8.8.8", "scroll", "-0.125", "~·1|2|5"),
    (".8.8.8", "scroll", "-0.125", None), (".8.8.8", "scroll", "1.125", None),
    (".8.8.8", "scroll", "-0.12", "-.|1|2"),
    ("8.8.8", "scroll", "-0.12", None),
    (".8.8.8", "scroll", ",5", "·5| | "), (".888", "scroll", "0.1", "·1| | "),
    (".188", "scroll", ".125", "·1|2|5"), (".188", "scroll", "0.225", None),
    (".8.8.8", "round", "0.9996", "1.|0|0"),
    (".8.8.8", "round", "-0.0004", "·0|0|0")])
def test_what_stands_still(shape, overflow, text, cells):
    line = panel(shape, symbols="degC").lines[0]
    shown = Text(line, overflow=overflow)
    shown.write("1.5")
    lit = shown.write(text) - {*line.symbols[0].elements}
    if cells:
        assert (lit, shown.scrolls) == (drawn(line, cells), False)
    else:
        assert shown.scrolls and not lit & {line.point, line.half_step}


@pytest.mark.parametrize("shape", [
    "88½", "-18.8½", "81½", ".8.8.8", "-.888", ".1.88", "+.X.X½"])
def test_random_numbers_match_the_reference(shape):
    line, pick = panel(shape).lines[0], random.Random(shape)
    shown = Text(line, moves=False)
    for _ in range(200):
        text = "".join(map(pick.choice, [
            ["", "", "-", "+", " "], ["", "0", "0", "1", "9", "00", "99"],
            "..,", "0012579", ["", "", "0", "4", "5", "01", "996"],
            ["", "", "", "", " V", "e1"]]))
        shown.right = pick.random() < 0.5
        shown.overflow = pick.choice(["scroll", "round"])
        assert shown.write(text) == reference.shows(
            line, text, shown.right, shown.overflow), text
