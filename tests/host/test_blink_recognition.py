# SPDX-License-Identifier: GPL-2.0-only
"""board glass --json tells blinking from text that changes or scrolls."""

import pytest

from harness import reference
from harness.benches import panel
from vboard.blinking import blink_times

GLASS = panel("8.8.8.8", leds=[("bar", 3)])
BAR = GLASS.leds[0].elements


def lit(text):
    return frozenset(reference.still(GLASS.lines[0], text))


def times(texts, ms=500):
    return blink_times(GLASS, [(lit(text), ms) for text in texts])


def test_a_digit_blinks_while_its_neighbour_counts():
    texts = [f"{' 5'[n % 2]}{n}" for n in range(10)]
    assert times(texts) == dict.fromkeys(lit("5"), (500, 500))


@pytest.mark.parametrize("texts", [
    ["12", "  "], ["12", "  ", "12"], [str(n) for n in range(30)],
    ["1", "2"] * 5, ["1", " "] * 3 + ["1"] * 3],
    ids=["cleared", "redrawn", "counter", "two texts", "stopped"])
def test_changing_text_does_not_blink(texts):
    assert not times(texts)


@pytest.mark.parametrize("text", ["123456 ", "88888 ", "8 ", "88  ", "12 "])
def test_scrolling_text_does_not_blink(text):
    assert not times([(text * 30)[n:n + 4] for n in range(30)])


@pytest.mark.parametrize("levels, expected", [
    ([0, 0, 0, 2], dict.fromkeys(BAR[:2], (100, 300))),
    ([2, 3], {BAR[2]: (100, 100)}), ([0, 1, 2, 3], {})],
    ids=["short flash", "top step", "filling up"])
def test_a_bar(levels, expected):
    assert blink_times(GLASS, [(frozenset(BAR[:level]), 100)
                               for level in levels * 4]) == expected
