# SPDX-License-Identifier: GPL-2.0-only
"""The same glass, mounted upside down."""

from dataclasses import replace
from typing import Iterator, Optional

from .glass import Digit, Glass, Led, Line

# Strokes that change places in half a turn. g stays where it is.
PAIRS = (("a", "d"), ("b", "e"), ("c", "f"), ("g", "g"), ("g1", "g2"),
         ("a1", "d2"), ("a2", "d1"), ("h", "m"), ("i", "l"), ("j", "k"))
OPPOSITE = {**dict(PAIRS), **{second: first for first, second in PAIRS}}


def full_digits(line: Line) -> list[Digit]:
    """A line's digits without a leading half digit, which only shows a 1."""
    half = set(line.digits[0].segments) <= {"b", "c"} and line.digits[1:]
    return line.digits[1:] if half else line.digits


def turn_line(line: Line, label: str) -> Line:
    """A line from right to left. A colon stays between the same two digits."""
    digits = full_digits(line)[::-1]
    turned = []
    for digit, next_digit in zip(digits, [*digits[1:], Digit()]):
        # Two digits cannot share an element.
        colon = [element for element in next_digit.colon[::-1]
                 if element not in next_digit.segments.values()]
        turned.append(Digit({OPPOSITE[name]: element for name, element
                             in digit.segments.items()}, None, colon))
    return replace(line, label=label, digits=turned, minus=None, plus=[])


def marks(glass: Glass) -> Iterator[tuple[str, Optional[int]]]:
    """Each element of the lines, with the name that it has as an icon."""
    number = 0
    for line in glass.lines:
        nth = str(number + 1) if number else ""
        yield f"minus{nth}", line.minus
        yield from ((f"plus{nth}", element) for element in line.plus)
        for digit in line.digits:
            number += 1
            yield from ((f"digit{number}", element)
                        for element in digit.segments.values())
            yield from ((f"colon{number}", dot) for dot in digit.colon)
            yield f"point{number}", digit.point


def upside_down(glass: Glass) -> tuple[Glass, list[str]]:
    """The glass after half a turn, and what to tell the user about it.

    Points end up on top, and signs and a half digit on the right, where text
    would read wrongly with them. So they become icons.
    """
    turned = replace(glass, leds=list(glass.leds), lines=[
        turn_line(line, above.label)
        for line, above in zip(glass.lines[::-1], glass.lines)])
    placed = set(turned.elements())
    icons: dict[str, Led] = {}
    for name, element in marks(glass):
        while name in (led.function for led in glass.leds):
            name += "-turned"
        if element is not None and element not in placed:
            placed.add(element)
            icons.setdefault(name, Led(name, [])).elements.append(element)
    turned.leds += icons.values()
    return turned, ["upside down, these can no longer be part of a text, and "
                    f"are icons: {', '.join(icons)}"] if icons else []
