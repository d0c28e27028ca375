# SPDX-License-Identifier: GPL-2.0-only
"""Recognise blinking in the pictures that a simulated chip has shown.

When the driver blinks with a timer, the chip only receives one picture after
another, as it does when text changes or scrolls. To tell these cases apart,
split the glass (the LCD panel) into "parts": each digit, each LED, and each
remaining element. A part is "dark" while it shows only the elements that are
lit in all pictures. A part blinks if it keeps alternating between dark and lit
for the whole recording.

For example, a digit that shows "5", " ", "5", " ", "6", " " blinks. A digit
that counts "0", "1", "2", "3" does not, because it is never dark.

Spaces in scrolling text also make digits dark. So a line (a row of digits) has
two more conditions, which all of the driver's blinking meets: the on and off
times are equal, and the line's blinking parts all change together.
"""

import itertools
from collections import Counter
from statistics import median
from typing import Iterable, NamedTuple, Optional, Sequence

from seglcdlib.model.glass import Glass

# On a busy host, a phase may last this much longer than the usual phase.
LATE_MS = 300

# Each picture's lit elements, and for how many milliseconds it was shown
Recording = Sequence[tuple[frozenset[int], float]]


class Blink(NamedTuple):
    """How one part of the glass blinks."""

    elements: frozenset[int]
    on_ms: int
    off_ms: int


def find_blink(recording: Recording, part: frozenset[int],
               is_led: bool) -> Optional[Blink]:
    """Return how the elements in `part` blink, or None if they do not."""
    shown = [(lit & part, ms) for lit, ms in recording]
    dark = part.intersection(*(lit for lit, _ in shown))
    phases = [(is_dark, list(pictures)) for is_dark, pictures
              in itertools.groupby(shown, lambda each: each[0] == dark)]
    lengths = [(is_dark, sum(ms for _, ms in pictures))
               for is_dark, pictures in phases]
    # The first and the last phase are incomplete, so do not measure those.
    if len(phases) < 5:
        return None
    on_ms, off_ms = (
        median(ms for is_dark, ms in lengths[1:-1] if is_dark == wanted)
        for wanted in (False, True))
    if any(ms > (off_ms if is_dark else on_ms) + LATE_MS
           for is_dark, ms in lengths):
        return None

    # A partly sent update is also a picture, so use the longest-lasting one.
    lit_ms: Counter[frozenset[int]] = Counter()
    for lit, ms in shown:
        if lit != dark:
            lit_ms[lit] += round(ms)
    (lit, longest_ms), = lit_ms.most_common(1)
    if is_led:
        # A bar that keeps filling up and starting again does not blink.
        is_blinking = longest_ms > 0.75 * sum(lit_ms.values())
    else:
        is_blinking = 2 / 3 < on_ms / off_ms < 3 / 2
    if not is_blinking:
        return None
    return Blink(lit - dark, round(on_ms), round(off_ms))


def change_together(recording: Recording, blinks: Sequence[Blink]) -> bool:
    """Return whether some blinking parts are nearly always in one phase."""
    apart_ms = sum(
        ms for lit, ms in recording
        if len({lit.isdisjoint(blink.elements) for blink in blinks}) > 1)
    return apart_ms < 0.25 * sum(ms for _, ms in recording)


def blink_times(glass: Glass,
                recording: Recording) -> dict[int, tuple[int, int]]:
    """Map each blinking element to its on and off times in milliseconds."""
    def find(parts: Iterable[Iterable[int]],
             is_led: bool = False) -> list[Blink]:
        return [blink for part in parts
                if (blink := find_blink(recording, frozenset(part), is_led))]

    blinks = find((led.elements for led in glass.leds), is_led=True)
    for line in glass.lines:
        digits = [set(digit.segments.values()) for digit in line.digits]
        others = set(line.elements()).difference(*digits)
        found = find([*digits, *({element} for element in others)])
        if change_together(recording, found):
            blinks += found
    ever_lit = {element for lit, _ in recording for element in lit}
    blinks += find({element}
                   for element in ever_lit.difference(glass.elements()))
    return {element: (blink.on_ms, blink.off_ms)
            for blink in blinks for element in blink.elements}
