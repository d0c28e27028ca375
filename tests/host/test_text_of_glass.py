# SPDX-License-Identifier: GPL-2.0-only
"""Text from lit elements, as seglcd show --text reads it."""

import pytest

from harness import reference
from seglcdlib.draw import text
from seglcdlib.model.glass import SEGMENTS, Digit, Led, Line


@pytest.mark.parametrize("kind", [7, 14, 16])
def test_each_character_reads_as_one_that_is_drawn_alike(kind):
    font = reference.font(kind)
    digit = Digit({name: n for n, name in enumerate(SEGMENTS[kind])})
    for char in (*map(chr, range(32, 127)), "°"):
        read = text.digit_character(digit, kind,
                                    {digit.segments[name]
                                     for name in font[char]})
        assert font[read] == font[char]
        assert read == char or char not in "0123456789-° "
    assert text.digit_character(digit, kind, {0, 4}) == text.UNKNOWN


@pytest.mark.parametrize("lit, read", [
    ({1, 2}, "1"), ({10}, "- "), ({10, 11}, "+ "), ({11}, "\ufffd "),
    ({7}, " ."), ({7, 8}, " :"), ({8}, " \ufffd")])
def test_signs_and_a_point_that_is_half_a_colon(lit, read):
    digit = Digit({name: n for n, name in enumerate(SEGMENTS[7])}, 7, [7, 8])
    assert text.line_text(Line("", 7, [digit], 10, [10, 11]), lit) == read


@pytest.mark.parametrize("lit, bar, needle", [
    (set(), 0, 0), ({5}, 1, 1), ({5, 3}, 2, None), ({3}, None, 2)])
def test_bars_and_needles(lit, bar, needle):
    assert text.led_brightness(Led("", [5, 3, 9]), lit) == bar
    assert text.led_brightness(Led("", [5, 3, 9], True), lit) == needle
