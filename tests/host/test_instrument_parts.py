# SPDX-License-Identifier: GPL-2.0-only
"""The tool's handling of leading points, half steps and linked icons."""

import re

import pytest

from seglcdlib.draw import svg, terminal
from seglcdlib.draw.shapes import LIT_COLOUR
from seglcdlib.model.glass import SEGMENTS, Digit, Glass, Led, Line
from seglcdlib.web import glass_json

MINUS, LEAD, HALF, DEFROST = 20, 21, 22, [24, 25, 26]


def instrument():
    """Return a glass that reads "-.88.5", with a three-element icon."""
    digits = [Digit(dict(zip(SEGMENTS[7], range(first, first + 7))))
              for first in (0, 8)]
    return Glass([Line("main", 7, digits, MINUS, point=LEAD, half_step=HALF)],
                 [Led("defrost", DEFROST, linked=True)])


def test_the_terminal_draws_the_parts_around_the_digits():
    glass = instrument()
    rows = terminal.draw(glass, set(glass.elements()))
    assert [row.strip("│").rstrip() for row in rows[1:-1]] == [
        "          ▄▄▄▄     ▄▄▄▄",
        "         █    █   █    █",
        "         █    █   █    █",
        "  ▀▀▀▀   ▄▀▀▀▀▄   ▄▀▀▀▀▄     ▄▄▄",
        "         █    █   █    █     █▄▄",
        "       ▄ ▀▄▄▄▄▀   ▀▄▄▄▄▀   ▄ ▄▄█",
        "",
        "  ● defrost"]


@pytest.mark.parametrize("lit, shapes", [
    ({LEAD}, ["circle"]), ({HALF}, ["polygon", "polygon"]),
    (set(DEFROST), ["rect", "text"]), (set(DEFROST[:2]), [])])
def test_the_svg_lights_each_part(lit, shapes):
    assert re.findall(f'<(\\w+) [^>]*fill="{LIT_COLOUR}"',
                      svg.draw(instrument(), lit)) == shapes


def test_the_web_ui_gets_the_parts_by_name():
    glass = instrument()
    glass.lines.insert(0, Line("gear", 7, [Digit({"a": 30})]))
    picture = glass_json.describe_picture(glass, {LEAD, HALF, *DEFROST})
    assert picture["lit"] == ["2lead", "3half"]
    assert [icon["steps"] for icon in picture["indicators"]] == [[True]]
