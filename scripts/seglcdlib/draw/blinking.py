# SPDX-License-Identifier: GPL-2.0-only
"""Build the JSON member "blinking" of "seglcd show" and "board glass".

The two commands find the blinking elements (areas of the LCD panel) in
different ways. This module groups those elements into lines and LEDs.
Documentation/applications.md describes the format.
"""

from typing import AbstractSet, Any, Mapping

from ..model.glass import Glass
from .text import led_brightness, line_text


def describe(glass: Glass, lit: AbstractSet[int],
             times: Mapping[int, tuple[int, int]]) -> dict[str, Any]:
    """Return the member "blinking" for one display.

    `times` maps each blinking element to its on time and its off time, in
    milliseconds. `lit` is the set of lit elements, in any phase of blinking.
    """
    blinking = set(times)
    on_phase = blinking.union(lit)

    def timing(elements: AbstractSet[int]) -> dict[str, int]:
        on_ms, off_ms = times[min(elements)]
        return {"on_ms": on_ms, "off_ms": off_ms}

    lines: list[dict[str, Any]] = [
        {"label": line.label, "text": line_text(line, on_phase),
         "digits": [position for position, digit in enumerate(line.digits)
                    if blinking.intersection(digit.segments.values())],
         "symbols": [symbol.texts[0] for symbol in line.symbols
                     if symbol.is_lit(on_phase)
                     and blinking.intersection(symbol.elements)],
         **timing(elements)}
        for line in glass.lines
        if (elements := blinking.intersection(line.elements()))]
    leds = {
        led.function: {"brightness": led_brightness(led, on_phase),
                       **timing(elements)}
        for led in glass.leds
        if (elements := blinking.intersection(led.elements))}
    return {"lines": lines, "leds": leds, "elements": sorted(blinking)}
