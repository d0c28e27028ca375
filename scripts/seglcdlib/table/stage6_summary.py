# SPDX-License-Identifier: GPL-2.0-only
"""Summarise the LCD that was read from a pin table, and warn about oddities.

This is the last stage of the table parser. The user compares the summary with
the drawing in the data sheet. A Glass describes the LCD panel, and a Line is
one row of digits on the panel. An Entry links a table cell to its element,
which is the area of the panel that the cell names.
"""

from typing import Iterator, Sequence

from ..model.glass import Glass, Line
from .entries import Entry
from .stage3_segments import is_half_digit


def outline(line: Line) -> str:
    """Return a display line as text with everything lit, such as "-18:8.8"."""
    text = ""
    if line.plus:
        text = "±"
    elif line.minus is not None:
        text = "-"
    if line.point is not None:
        text += "."
    for digit in line.digits:
        text += "1" if is_half_digit(digit.segments) else "8"
        if digit.point is not None:
            text += "."
        if digit.colon:
            text += ":"
    return text if line.half_step is None else f"{text}.5"


def rename_example(line: Line, first_digit: int,
                   point_names: Sequence[str]) -> str:
    """Return an example for --name, which renames cells, as in "P2=2col".

    The line has a decimal point after every digit, so one is probably misread.
    `first_digit` is the number of the line's first digit, counted from 1 over
    all lines. `point_names` has the table's name for each decimal point.
    """
    has_colon = any(digit.colon for digit in line.digits)
    if len(line.digits) != 4 or has_colon:
        return f"{point_names[-1]}=icon:dot"
    # A clock display, 8.8.:8.8, may call its three decimal points P1, P3 and
    # P4, and its colon P2.
    second_digit, third_digit = first_digit + 1, first_digit + 2
    return (f"{point_names[1]}={second_digit}col,"
            f"{point_names[2]}={second_digit}dp,"
            f"{point_names[3]}={third_digit}dp")


def find_warnings(glass: Glass, entries: Sequence[Entry]) -> Iterator[str]:
    """Yield a warning for each feature that few real panels have.

    Such a feature suggests that the table has been misread. If you change the
    advice about --name, also update reword_options() in web/grid.py.
    """
    cell_texts = {entry.element: entry.cell.text for entry in entries}
    first_digit = 1
    for line in glass.lines:
        points = [digit.point for digit in line.digits]
        point_names = [cell_texts[point] for point in points
                       if point is not None]
        if len(points) > 1 and points[-1] is not None:
            if points[0] is None:
                yield ("there is a decimal point after the last digit "
                       f"({point_names[-1]}) and none after the first. If "
                       "each decimal point comes before its digit, use "
                       "--points before")
            elif None not in points:
                yield ("there is a decimal point after every digit, even the "
                       f"last ({point_names[-1]}). If each decimal point "
                       "comes before its digit, use --points before. If one "
                       "of them is really a colon or an icon, rename it, as "
                       "in --name "
                       + rename_example(line, first_digit, point_names))
        if line.digits[-1].colon:
            yield "there is a colon after the last digit of a line"
        first_digit += len(line.digits)
    if not glass.lines:
        yield "no cell was read as a digit's segment, such as 1A or A1"


def summary(glass: Glass) -> Iterator[str]:
    """Yield lines of text that list the panel's digits, icons and symbols."""
    for line in glass.lines:
        yield f"{line.label}: {outline(line)} ({line.segment_count} segments)"
    yield "icons: " + (", ".join(led.function for led in glass.leds) or "none")
    for line in glass.lines:
        if line.symbols:
            yield f"symbols of {line.label}: {line.spellings}"
