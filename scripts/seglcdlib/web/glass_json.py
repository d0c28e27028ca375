# SPDX-License-Identifier: GPL-2.0-only
"""Convert a glass (an LCD panel) to the JSON that static/glass.js draws.

- An element is one area that the controller can light, identified by a number.
- A part is something that the user can see. The browser identifies a part by
  its label, such as "1a" (segment a of digit 1), "2point" or "icon:battery".
  "1lead" is a decimal point before digit 1, and "2half" is a ".5" after
  digit 2.
- A line is a row of digits. Digits are numbered from 1, across all the lines.
- A symbol is a printed unit or word, such as °C. Writing "21°C" lights it.
- An LED is an icon or a bar graph, which Linux exposes as an LED device.
"""

from dataclasses import replace
from typing import AbstractSet, Iterator

from ..draw import svg
from ..map.mapping_state import Layout
from ..model import labels
from ..model.glass import SEGMENTS, Glass
from ..model.labels import Label
from . import part_names
from .requests import Json


def segment_outlines(segment_count: int) -> dict[str, str]:
    """Return the SVG polygon of each segment of a digit, by segment name."""
    # The segments of a 14- or 16-segment digit must be thinner to fit.
    thickness = 9 if segment_count == 7 else 6
    return {name: svg.segment_points(name, thickness)
            for name in SEGMENTS[segment_count]}


# The shape of a digit in SVG units. "pitch" is the distance between digits.
GEOMETRY = {
    "width": svg.WIDTH, "height": svg.HEIGHT, "pitch": svg.PITCH,
    "outlines": {count: segment_outlines(count) for count in SEGMENTS},
    "halfStep": svg.HALF_STEP_POLYGONS, "halfStepWidth": svg.HALF_STEP_WIDTH}


def line_parts(glass: Glass) -> Iterator[tuple[str, int]]:
    """Yield (label, element) for each part of the lines, except symbols.

    A colon appears twice if each of its dots has its own element.
    """
    digit_number = 0
    for line in glass.lines:
        # A plus sign is drawn as the minus sign with a vertical bar added.
        horizontal, vertical = line.sign_elements()
        if horizontal is not None:
            yield f"{digit_number + 1}minus", horizontal
        if vertical is not None:
            yield f"{digit_number + 1}plus", vertical
        if line.point is not None:
            yield f"{digit_number + 1}lead", line.point
        for digit in line.digits:
            digit_number += 1
            for name, element in digit.segments.items():
                yield f"{digit_number}{name}", element
            if digit.point is not None:
                yield f"{digit_number}point", digit.point
            for element in digit.colon:
                yield f"{digit_number}colon", element
        if line.half_step is not None:
            yield f"{digit_number}half", line.half_step


def describe_lines(layout: Layout) -> list[Json]:
    """Return the JSON for lines, given (digit count, segments per digit).

    For each line, "first" is the number of its first digit, "count" is its
    number of digits, and "kind" is the number of segments per digit.
    """
    return [{"first": digits.start, "count": count, "kind": segment_count}
            for digits, (count, segment_count)
            in zip(labels.digit_ranges(layout), layout)]


def describe_icon(label: Label, layout: Layout) -> Json:
    """Return the JSON for the button of an icon, a symbol or a bar's step.

    All the steps of one bar have the same "group".
    """
    return {"label": str(label), "caption": part_names.caption(label, layout),
            "name": label.name, "group": str(replace(label, level=0))}


def describe_indicators(glass: Glass, lit: AbstractSet[int]) -> list[Json]:
    """Return the JSON for the symbols and LEDs, which are drawn by name.

    "steps" says whether each step of a bar is lit. An icon or a symbol has one
    step.
    """
    symbols = glass.captions()
    indicators: list[Json] = [
        {"name": caption, "symbol": True, "elements": symbol.elements,
         "steps": [symbol.is_lit(lit)]} for symbol, caption in symbols]
    for led in glass.leds:
        # A unit can be both a symbol and an LED. Draw it only once.
        if not any(led.elements == symbol.elements for symbol, _ in symbols):
            indicators.append({
                "name": led.function, "symbol": False,
                "elements": led.elements, "steps": led.lit_steps(lit)})
    return indicators


def describe_picture(glass: Glass, lit: AbstractSet[int]) -> Json:
    """Return the JSON for a picture of a glass with some elements lit.

    "wired" lists the labels of all the parts that the lines have, and "lit"
    lists the labels of the lit parts.
    """
    parts = list(line_parts(glass))
    return {
        "lines": describe_lines([(len(line.digits), line.segment_count)
                                 for line in glass.lines]),
        "wired": [label for label, _ in parts],
        "lit": [label for label, element in parts if element in lit],
        "indicators": describe_indicators(glass, lit)}
