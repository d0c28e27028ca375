# SPDX-License-Identifier: GPL-2.0-only
"""Name the parts of a glass in plain words, for the web UI."""

from typing import Iterable

from ..map.wiring_mistakes import Shape
from ..model import labels
from ..model.labels import Label

MARKS = {"point": "decimal point", "colon": "colon", "minus": "minus sign",
         "plus": "plus sign"}


def caption(icon: Label, shape: Shape, quote: str = "") -> str:
    """Return an icon's name, with a bar's step or a unit's line."""
    starts = [line.start for line in labels.lines_of(shape)]
    words = [quote + icon.name + quote]
    if icon.level:
        # A pin table numbers the pieces of a unit like the steps of a bar.
        words.append(f"{'piece' if icon.line else 'step'} {icon.level}")
    if icon.line in starts and len(starts) > 1:
        words.append(f"(line {starts.index(icon.line) + 1})")
    return " ".join(words)


def describe_digit(number: int, names: set[str]) -> str:
    """Return text such as "digit 2 (segments a b, decimal point)"."""
    words = [text for name, text in MARKS.items() if name in names]
    if segments := sorted(names - MARKS.keys()):
        noun = "segments" if len(segments) > 1 else "segment"
        words.insert(0, " ".join([noun, *segments]))
    return f"digit {number} ({', '.join(words)})"


def describe(parts: Iterable[Label], shape: Shape) -> str:
    """List some parts: those of each digit together, and then the icons."""
    digits: dict[int, set[str]] = {}
    icons = []
    for part in dict.fromkeys(parts):
        if part.digit:
            digits.setdefault(part.digit, set()).add(part.name)
        else:
            icons.append(caption(part, shape, quote='"'))
    return ", ".join([*(describe_digit(number, digits[number])
                        for number in sorted(digits)), *icons])
