# SPDX-License-Identifier: GPL-2.0-only
"""Find out from sysfs which elements (areas of the LCD panel) are blinking.

There are two causes. The display's file "blink" blinks the selected elements,
or all elements if none is selected. Independently of that file, an LED class
device flashes if it has the trigger "timer".
"""

import re
import shlex
import time
from typing import NamedTuple

from ..model.glass import Line, parse_list
from .display import Board, DisplayDevice

# The longest wait for the on phase of a flashing bar graph or needle
ON_PHASE_WAIT_S = 3

# For each LED of a display, this script prints the row
# "BRIGHTNESS TRIGGER DELAY_ON DELAY_OFF NAME". A missing file gives an empty
# field. The file "trigger" lists all triggers, with the active one in [].
READ_LEDS_SCRIPT = r"""
for led in {device_path}/leds/*; do
    [ -d "$led" ] && cd "$led" || continue
    trigger= on= off=
    read -r brightness <brightness
    [ -f trigger ] && trigger=$(sed 's/.*\[\(.*\)\].*/\1/' trigger)
    [ "$trigger" = timer ] && read -r on <delay_on && read -r off <delay_off
    echo "$brightness $trigger $on $off ${{led##*/}}"
done 2>/dev/null"""


class LedFiles(NamedTuple):
    """The sysfs files of an LED, in the order in which to write them."""

    brightness: str
    trigger: str
    # The delays are "" unless the trigger is "timer".
    delay_on: str
    delay_off: str

    @property
    def is_flashing(self) -> bool:
        """Return whether the LED flashes. With a delay of 0, it is steady."""
        return not {self.delay_on, self.delay_off} & {"", "0"}


def read_leds(board: Board, display: DisplayDevice) -> dict[str, LedFiles]:
    """Return each LED's files by name. Brightness is that of the on phase.

    The file "brightness" reads 0 in the off phase of flashing. An icon has
    only one other value. For a bar or a needle, wait for the on phase.
    """
    script = READ_LEDS_SCRIPT.format(device_path=shlex.quote(display.path))
    deadline = time.monotonic() + ON_PHASE_WAIT_S
    leds: dict[str, LedFiles] = {}
    while True:
        dark = set()
        for row in board.run(script).splitlines():
            *values, name = row.split(" ", 4)
            led = LedFiles(*values)
            if led.is_flashing and led.brightness == "0":
                _, maximum = display.leds.get(name, (0, 1))
                if maximum == 1:
                    led = led._replace(brightness="1")
                elif name in leds and leds[name].brightness != "0":
                    continue
                else:
                    dark.add(name)
            leds[name] = led
        if not dark or time.monotonic() > deadline:
            return leds
        time.sleep(0.02)


def selected_elements(display: DisplayDevice) -> set[int]:
    """Return the elements that blink_segments and blink_digits select."""
    selected = display.elements("blink_segments")
    for name, line in zip(display.line_devices, display.glass.lines):
        positions = parse_list(display.files.get(f"{name}/blink_digits", ""))
        digits = [digit for position, digit in enumerate(line.digits)
                  if position in positions]
        part = Line("", line.segment_count, digits)
        # These two elements blink with the digit that is next to them.
        if 0 in positions:
            part.point = line.point
        if len(line.digits) - 1 in positions:
            part.half_step = line.half_step
        selected.update(part.elements())
    return selected


def blink_times(board: Board,
                display: DisplayDevice) -> dict[int, tuple[int, int]]:
    """Map each blinking element to its on and off times in milliseconds."""
    if display.files["enable"] != "1" or display.watchdog_has_expired:
        return {}

    times = {}
    if hertz := float(display.files.get("blink", 0)):
        phase_ms = round(500 / hertz)
        blinking = display.lit & (selected_elements(display) or display.lit)
        times = dict.fromkeys(blinking, (phase_ms, phase_ms))

    glass = display.glass
    # An element that the file "segments" forces on does not flash.
    forced_on = display.elements("segments")
    for name, files in read_leds(board, display).items():
        for led in glass.leds:
            # The kernel adds "_1" and so on to a name that is already in use.
            pattern = rf"(.*:)?{re.escape(led.function)}(_\d+)?"
            if not (files.is_flashing and re.fullmatch(pattern, name)):
                continue
            # Assume full brightness if the on phase did not come in time.
            level = None if led.linked else int(files.brightness) or None
            elements = led.elements[:level]
            for element in elements[-1:] if led.needle else elements:
                com, _ = glass.com_seg(element)
                if com < display.backplanes and element not in forced_on:
                    times[element] = int(files.delay_on), int(files.delay_off)
    return times
