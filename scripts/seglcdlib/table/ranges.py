# SPDX-License-Identifier: GPL-2.0-only
"""Parse the lists of numbers in options such as --coms and --wiring."""

import re

from .. import Problem


def parse_numbers(text: str, option: str, prefix: str = "") -> list[int]:
    """Parse a list of numbers and ranges: "1,8-6" gives [1, 8, 7, 6].

    `option` is the option's name, for error messages. `prefix` is a regular
    expression for text that may precede each number, such as "seg|s".
    """
    # "5", or with the prefix "seg|s" also "S5" and "SEG5"
    number = rf"(?:{prefix})?([0-9]{{1,4}})"
    result: list[int] = []
    for item in text.replace(" ", "").split(","):
        match = re.fullmatch(rf"(?i){number}(?:-{number})?", item)
        if not match:
            raise Problem(f"{option}: {item!r} is not a number or a range")
        first, last = int(match[1]), int(match[2] or match[1])
        step = 1 if last >= first else -1
        result += range(first, last + step, step)
    return result


def parse_wiring(text: str) -> dict[int, int]:
    """Parse --wiring, and return the chip's SEG output for each LCD pin.

    For example, "5-6=0-1,13=20" and "5-6=S0-S1,13=S20" both give
    {5: 0, 6: 1, 13: 20}.
    """
    wiring: dict[int, int] = {}
    for item in text.split(","):
        pins_text, equals_sign, outputs_text = item.partition("=")
        if not equals_sign:
            raise Problem(f"--wiring: {item!r} is not PINS=SEGS, as in "
                          "5-12=0-7")
        pins = parse_numbers(pins_text, "--wiring", "pin|p|seg|s")
        outputs = parse_numbers(outputs_text, "--wiring", "seg|s")
        if len(pins) != len(outputs):
            raise Problem(f"--wiring: {item!r} has {len(pins)} pins for "
                          f"{len(outputs)} outputs")
        for pin, output in zip(pins, outputs):
            if wiring.setdefault(pin, output) != output:
                raise Problem(f"--wiring: pin {pin} is wired twice")
    return wiring
