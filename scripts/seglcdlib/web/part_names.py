# SPDX-License-Identifier: GPL-2.0-only
"""Describe the parts of an LCD panel in words, for the web UI's messages.

A Label identifies a part. The terminal prints labels in a short form such as
"2a 2point", but the web UI prints "digit 2 (segment a, decimal point)".

A `layout` holds (digit count, segments per digit) for each line, which is a
row of digits. Digits are numbered from 1, across all the lines.
"""

from typing import Iterable

from ..map.mapping_state import Layout
from ..model import labels
from ..model.labels import NON_SEGMENT_NAMES, Label


def caption(icon: Label, layout: Layout, quote: str = "") -> str:
    """Return the text for an icon, such as "battery step 2" or "°C (line 1)".

    `quote` is put on both sides of the icon's name. For a printed unit such as
    °C, icon.line is the number of the first digit in the line beside the unit.
    icon.level numbers the steps of a bar graph, or the pieces of a unit.
    """
    first_digits = [line.start for line in labels.digit_ranges(layout)]
    words = [quote + icon.name + quote]
    if icon.level:
        words.append(f"{'piece' if icon.line else 'step'} {icon.level}")
    if icon.line in first_digits and len(first_digits) > 1:
        words.append(f"(line {first_digits.index(icon.line) + 1})")
    return " ".join(words)


def describe_digit(number: int, names: set[str]) -> str:
    """Return text such as "digit 2 (segments a b, decimal point)"."""
    words = [text for name, text in NON_SEGMENT_NAMES.items() if name in names]
    if segments := sorted(names - NON_SEGMENT_NAMES.keys()):
        noun = "segments" if len(segments) > 1 else "segment"
        words.insert(0, " ".join([noun, *segments]))
    return f"digit {number} ({', '.join(words)})"


def describe(parts: Iterable[Label], layout: Layout) -> str:
    """Return a list of parts as text, grouped by digit, with icons last."""
    names_by_digit: dict[int, set[str]] = {}
    icons = []
    for part in dict.fromkeys(parts):
        if part.digit:
            names_by_digit.setdefault(part.digit, set()).add(part.name)
        else:
            icons.append(caption(part, layout, quote='"'))
    digits = [describe_digit(number, names_by_digit[number])
              for number in sorted(names_by_digit)]
    return ", ".join(digits + icons)
