# SPDX-License-Identifier: GPL-2.0-only
"""A glass as the page draws it. Parts go by their labels, as 2point."""

from dataclasses import replace
from typing import AbstractSet, Iterator, Sequence

from ..draw import svg
from ..model import labels
from ..model.glass import SEGMENTS, Glass
from ..model.labels import Label
from . import part_names
from .requests import Json

GEOMETRY = {
    "width": svg.WIDTH, "height": svg.HEIGHT, "pitch": svg.PITCH,
    "strokes": {kind: {name: svg.stroke_points(name, 9 if kind == 7 else 6)
                       for name in names} for kind, names in SEGMENTS.items()}}


def parts(glass: Glass) -> Iterator[tuple[str, int]]:
    """Each part of the lines, with an element that lights it."""
    number = 0
    for line in glass.lines:
        bar, upright = line.sign()
        if bar is not None:
            yield f"{number + 1}minus", bar
        if upright is not None:
            yield f"{number + 1}plus", upright
        for digit in line.digits:
            number += 1
            for name, element in (*digit.segments.items(),
                                  ("point", digit.point),
                                  *(("colon", dot) for dot in digit.colon)):
                if element is not None:
                    yield f"{number}{name}", element


def blank(shape: Sequence[tuple[int, int]]) -> list[Json]:
    """Lines of so many digits."""
    return [{"first": digits.start, "count": count, "kind": kind}
            for digits, (count, kind) in zip(labels.lines_of(shape), shape)]


def icon(label: Label, shape: Sequence[tuple[int, int]]) -> Json:
    """An icon, a unit or a step of a bar, and what its button says."""
    return {"label": str(label), "caption": part_names.caption(label, shape),
            "name": label.name, "group": str(replace(label, level=0))}


def of(glass: Glass, lit: AbstractSet[int]) -> Json:
    """The lines, the parts that they have and light, and the words beside."""
    return {
        "lines": blank([(len(line.digits), line.segment_count)
                        for line in glass.lines]),
        "wired": [name for name, _ in parts(glass)],
        "lit": [name for name, element in parts(glass) if element in lit],
        "words": [
            *({"name": caption, "symbol": True, "steps": [symbol.is_lit(lit)],
               "elements": symbol.elements}
              for symbol, caption in glass.captions()),
            *({"name": led.function, "symbol": False, "elements": led.elements,
               "steps": [element in lit for element in led.elements]}
              # A unit is an LED too, but is drawn once.
              for led in glass.leds if not any(
                  led.elements == symbol.elements
                  for symbol, _ in glass.captions()))]}
