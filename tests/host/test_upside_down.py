# SPDX-License-Identifier: GPL-2.0-only
"""--upside-down, checked against the geometry that the drawings use."""

import pytest

from harness import benches, tables
from seglcdlib.draw.shapes import SEGMENT_ENDS
from seglcdlib.model import rotation
from seglcdlib.model.glass import Digit, Glass, Led, Line


def ends(line, turn):
    """Where each stroke's element lies, as the ends of a line on a grid."""
    width = 4 * len(line.digits) - 2
    return {(element, frozenset(
        (width - 4 * at - x, 2 - y) if turn else (4 * at + x, y)
        for x, y in SEGMENT_ENDS[name]))
        for at, digit in enumerate(line.digits)
        for name, element in digit.segments.items()}


@pytest.mark.parametrize("name, options", tables.REAL_GLASS)
def test_every_stroke_is_where_half_a_turn_puts_it(convert, name, options):
    table = tables.of(benches.shipped(name).glass)
    options = ["--wiring", "1-40=0-39", *options]
    upright = convert(table, *options)
    turned = convert(table, *options, "--upside-down")
    assert set(turned.elements()) == set(upright.elements())
    for before, after in zip(upright.lines, turned.lines[::-1]):
        del before.digits[:len(before.digits[0].segments) <= 2]
        assert ends(after, turn=False) == ends(before, turn=True)
        assert after.minus is None and not after.plus
        assert all(digit.point is None for digit in after.digits)


def test_the_colon_stays_between_its_digits_and_points_are_icons(convert):
    upright = convert(tables.TABLE)
    turned = convert(tables.TABLE, *tables.WIRING, "--upside-down")
    assert [digit.colon for digit in turned.lines[0].digits] == [
        [], upright.lines[0].digits[1].colon, [], []]
    assert Led("point1", [upright.lines[0].digits[0].point]) in turned.leds
    assert "are icons: point1, point2, point3" in convert.said


def test_no_element_or_name_gets_two_owners():
    digits = [Digit({"a": 0}, 1, [1, 2]), Digit({"a": 3}, 4, [3]),
              Digit({"a": 5}, None, [6])]
    turned, _ = rotation.upside_down(Glass(
        [Line("main", 7, digits, 7, [7, 8])], [Led("point2", [9])]))
    assert sorted(turned.elements()) == list(range(10))
    assert [led.function for led in turned.leds] == [
        "point2", "minus", "plus", "point2-turned", "colon3"]


def test_a_leading_point_and_a_half_step_become_icons():
    lines = [Line(name, 7, [Digit({"a": first})], point=first + 1,
                  half_step=first + 2) for name, first in (("a", 0), ("b", 4))]
    defrost = Led("defrost", [8, 9], linked=True)
    turned, (note,) = rotation.upside_down(Glass(lines, [defrost]))
    assert turned.lines == [Line("a", 7, [Digit({"d": 4})]),
                            Line("b", 7, [Digit({"d": 0})])]
    assert turned.leds == [
        defrost, Led("leading-point", [1]), Led("half-step", [2]),
        Led("leading-point2", [5]), Led("half-step2", [6])]
    assert "are icons: leading-point, half-step, " in note


def test_a_part_with_two_elements_becomes_one_icon_and_not_a_bar():
    digits = [Digit({"b": 0, "c": 1}), Digit({"a": 2})]
    turned, _ = rotation.upside_down(Glass([Line("main", 7, digits)]))
    assert turned.leds == [Led("digit1", [0, 1], linked=True)]
