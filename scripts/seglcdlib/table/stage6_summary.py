# SPDX-License-Identifier: GPL-2.0-only
"""Show what a table was understood as, and what is odd about it."""

from typing import Iterator, Sequence

from ..model.glass import Glass, Line
from .stage3_parts import Entry, is_half


def outline(line: Line) -> str:
    """A line with all of it lit, in one row of text."""
    sign = "±" if line.plus else "" if line.minus is None else "-"
    return sign + "".join(
        ("1" if is_half(list(digit.segments)) else "8")
        + ("" if digit.point is None else ".") + (":" if digit.colon else "")
        for digit in line.digits)


def suspicions(glass: Glass, entries: Sequence[Entry]) -> Iterator[str]:
    """What few real glasses have."""
    cells = {entry.element: entry.cell.text for entry in entries}
    first = 1
    for line in glass.lines:
        points = [digit.point for digit in line.digits]
        called = [cells[point] for point in points if point is not None]
        if points[1:] and points[-1] is not None and points[0] is None:
            yield ("there is a decimal point after the last digit "
                   f"({called[-1]}) and none after the first. If each one "
                   "comes before its digit, give --points before")
        elif points[1:] and None not in points:
            advice = f"--name {called[-1]}=icon:dot"
            if len(points) == 4 and not any(d.colon for d in line.digits):
                advice = (f"--name {called[1]}={first + 1}col,{called[2]}="
                          f"{first + 1}dp,{called[3]}={first + 2}dp")
            yield ("there is a decimal point on every digit, even after the "
                   f"last ({called[-1]}). If one is a colon or an icon, say "
                   f"so, as in {advice}")
        if line.digits[-1].colon:
            yield "there is a colon after the last digit of a line"
        first += len(line.digits)
    if not glass.lines:
        yield "no cell was read as a digit's segment, such as 1A or A1"


def summary(glass: Glass) -> Iterator[str]:
    """What a glass has, a line for each kind of thing."""
    for line in glass.lines:
        yield f"{line.label}: {outline(line)} ({line.segment_count} segments)"
    yield "icons: " + (", ".join(led.function for led in glass.leds) or "none")
    for line in glass.lines:
        if line.symbols:
            yield f"symbols of {line.label}: {line.spellings}"
