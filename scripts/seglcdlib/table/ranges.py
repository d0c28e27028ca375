# SPDX-License-Identifier: GPL-2.0-only
"""Lists of numbers on the command line."""

import re

from .. import Problem


def numbers(text: str, option: str, prefix: str = "") -> list[int]:
    """A list such as 1,2,8-5. The prefix is what may stand before each."""
    result: list[int] = []
    for word in text.replace(" ", "").split(","):
        found = re.fullmatch(rf"(?i)(?:{prefix})?([0-9]{{1,4}})"
                             rf"(?:-(?:{prefix})?([0-9]{{1,4}}))?", word)
        if not found:
            raise Problem(f"{option}: {word!r} is not a number or a range")
        first, last = int(found[1]), int(found[2] or found[1])
        step = 1 if last >= first else -1
        result += range(first, last + step, step)
    return result


def parse_wiring(text: str) -> dict[int, int]:
    """Pins to outputs, as in 5-12=0-7,13=20 or 5-12=S0-S7."""
    wiring: dict[int, int] = {}
    for item in text.split(","):
        pins, equals, segs = item.partition("=")
        if not equals:
            raise Problem(f"--wiring: {item!r} is not PINS=SEGS, as in "
                          "5-12=0-7")
        sides = (numbers(pins, "--wiring", "pin|p|seg|s"),
                 numbers(segs, "--wiring", "seg|s"))
        if len(sides[0]) != len(sides[1]):
            raise Problem(f"--wiring: {item!r} has {len(sides[0])} pins for "
                          f"{len(sides[1])} outputs")
        for pin, seg in zip(*sides):
            if wiring.setdefault(pin, seg) != seg:
                raise Problem(f"--wiring: pin {pin} is wired twice")
    return wiring
