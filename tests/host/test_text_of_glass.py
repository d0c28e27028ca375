# SPDX-License-Identifier: GPL-2.0-only
"""Text from lit elements, as seglcd show --text reads it."""

import random

import pytest

from harness import reference
from harness.benches import panel
from harness.native import Text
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


@pytest.mark.parametrize("lit, level", [
    (set(), 0), ({5, 3, 9}, 1), ({5}, None), ({5, 3}, None)])
def test_a_linked_icon_is_on_or_off(lit, level):
    assert text.led_brightness(Led("", [5, 3, 9], linked=True), lit) == level


def tie(digit, names):
    """Wire segments as one element, if the digit has them all."""
    if set(names) <= digit.segments.keys():
        digit.segments.update(dict.fromkeys(names, digit.segments[names[0]]))


def test_car_radio_digits_show_a_frequency_and_letters():
    line, = panel("XXX.X").lines
    for digit in line.digits:
        tie(digit, ["i", "l"])
    for written in ("107.7", "SO!5"):
        assert text.line_text(line, Text(line).write(written)) == written


def random_instrument_line(pick):
    """Return a line whose digits may have tied or missing inner segments."""
    shape = ".".join(pick.choice("8XW") * pick.randint(1, 4))
    line, = panel(pick.choice(["", "-"]) + shape, symbols="degC").lines
    line.point = pick.choice([None, 1000])
    line.half_step = pick.choice([None, 1001])
    for digit in line.digits:
        for name in pick.sample("hijklm", pick.choice([0, 0, 1, 2, 6])):
            digit.segments.pop(name, None)
        for names in pick.sample(["i l", "g1 g2", "j k", "h m", "a1 a2"],
                                 pick.randrange(4)):
            tie(digit, names.split())
    return line


def random_number_that_fits(line, pick):
    """Return a number that uses all the digits of the line."""
    count = len(line.digits)
    numerals = pick.choice("123456789") + "".join(
        pick.choices("0123456789", k=count - 1))
    forms = [numerals, *(f"{numerals[:at]}.{numerals[at:]}"
                         for at in range(line.point is None, count))]
    if line.half_step is not None:
        forms.append(f"{numerals}.5")
    sign = "" if line.minus is None else pick.choice(["", "-"])
    return sign + pick.choice(forms)


def test_a_number_that_the_driver_draws_is_read_back():
    pick = random.Random(1)
    for _ in range(300):
        line = random_instrument_line(pick)
        driver = Text(line)
        for _ in range(10):
            number = random_number_that_fits(line, pick)
            lit = driver.write(f"{number}°C")
            assert text.line_text(line, lit) == number, line
            assert line.symbols[0].is_lit(lit)
