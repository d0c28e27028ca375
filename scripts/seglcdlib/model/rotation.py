# SPDX-License-Identifier: GPL-2.0-only
"""Convert the description of an LCD panel for mounting it upside down.

This implements the --upside-down option. Rotating the glass (the panel) by 180
degrees reverses the order of its lines (rows of digits) and of the digits in
each line. It also swaps each segment with the opposite one.

Some elements (areas that can be lit) are then in the wrong place for text.
Decimal points are at the top. Signs and a leading half digit, which can only
show a 1, are on the right. A half step (a printed ".5") is on the left, and
upside down. These elements become icons, which the user can still control as
LEDs.
"""

from dataclasses import replace
from typing import Iterator, Optional

from .glass import Digit, Glass, Led, Line

# Segments that swap places in the rotation. The middle segment, g, stays.
OPPOSITE_PAIRS = (("a", "d"), ("b", "e"), ("c", "f"), ("g", "g"), ("g1", "g2"),
                  ("a1", "d2"), ("a2", "d1"), ("h", "m"), ("i", "l"),
                  ("j", "k"))
OPPOSITE = {**dict(OPPOSITE_PAIRS),
            **{second: first for first, second in OPPOSITE_PAIRS}}


def full_digits(line: Line) -> list[Digit]:
    """Return a line's digits, without the leading half digit if it has one.

    A half digit that is the line's only digit is kept.
    """
    starts_with_half_digit = set(line.digits[0].segments) <= {"b", "c"}
    if starts_with_half_digit and len(line.digits) > 1:
        return line.digits[1:]
    return line.digits


def rotate_line(line: Line, label: str) -> Line:
    """Return the rotated line, named `label`.

    The result has no signs, decimal points or half step.

    A colon belongs to the digit on its left. The rotation turns "AB:C" into
    "C:BA", so the colon moves from digit B to digit C.
    """
    digits = full_digits(line)[::-1]
    rotated = []
    for digit, next_digit in zip(digits, [*digits[1:], Digit()]):
        # Reversing the list swaps the upper and lower dots. A dot that is also
        # a segment of next_digit cannot move: digits cannot share an element.
        colon = [element for element in next_digit.colon[::-1]
                 if element not in next_digit.segments.values()]
        rotated.append(Digit({OPPOSITE[name]: element for name, element
                             in digit.segments.items()}, None, colon))
    return replace(line, label=label, digits=rotated, minus=None, plus=[],
                   point=None, half_step=None)


def icon_candidates(glass: Glass) -> Iterator[tuple[str, Optional[int]]]:
    """Yield (icon name, element) for each part of a line, except symbols.

    The name is used if the element becomes an icon. It includes the digit's
    number before the rotation, counted from 1 across all lines, as in
    "point2". The element is None for a part that the line does not have.
    """
    number = 0
    for line in glass.lines:
        # The first line has "minus". A line from digit 5 on has "minus5".
        suffix = str(number + 1) if number else ""
        yield f"minus{suffix}", line.minus
        yield from ((f"plus{suffix}", element) for element in line.plus)
        yield f"leading-point{suffix}", line.point
        yield f"half-step{suffix}", line.half_step
        for digit in line.digits:
            number += 1
            yield from ((f"digit{number}", element)
                        for element in digit.segments.values())
            yield from ((f"colon{number}", dot) for dot in digit.colon)
            yield f"point{number}", digit.point


def upside_down(glass: Glass) -> tuple[Glass, list[str]]:
    """Return the rotated glass, and a list of notes to show to the user."""
    # Line names do not move: whichever line is on top gets the first name.
    labels = [line.label for line in glass.lines]
    rotated = replace(glass, leds=list(glass.leds), lines=[
        rotate_line(line, label)
        for line, label in zip(reversed(glass.lines), labels)])

    # Every element that the rotated lines no longer use becomes an icon.
    used_elements = set(rotated.elements())
    icons: dict[str, Led] = {}
    for name, element in icon_candidates(glass):
        # Avoid the names of the LEDs that the glass already has.
        while name in (led.function for led in glass.leds):
            name += "-turned"
        if element is not None and element not in used_elements:
            used_elements.add(element)
            icon = icons.setdefault(name, Led(name, []))
            icon.elements.append(element)
            # The two dots of a colon, for example, are not steps of a bar.
            icon.linked = len(icon.elements) > 1
    rotated.leds += icons.values()
    if not icons:
        return rotated, []
    return rotated, ["on the upside-down glass, text cannot use these "
                     f"elements, so they are icons: {', '.join(icons)}"]
