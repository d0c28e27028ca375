# SPDX-License-Identifier: GPL-2.0-only
"""Find out from sysfs which elements (areas of the LCD panel) are blinking.

There are two causes. The display's file "blink" blinks the selected elements,
or all elements if none is selected. Independently of that file, an LED class
device flashes if it has the trigger "timer".
"""

import re
import shlex
from typing import NamedTuple

from ..model.glass import Line, parse_list
from .display import Board, DisplayDevice

# The time to wait for the on phase of a flashing bar graph or needle
ON_PHASE_WAIT_S = 3

# For each LED of a display, this script prints the row
# "BRIGHTNESS TRIGGER DELAY_ON DELAY_OFF NAME". A missing file gives an empty
# field. The file "trigger" lists all triggers, with the active one in [].
#
# The file "brightness" reads 0 in the off phase of flashing. An icon has only
# one other value. For each bar or needle, a background job waits for the on
# phase. The waiting is done on the board, because one call through ssh can
# take longer than the whole on phase.
READ_LEDS_SCRIPT = r"""
wait_until_lit() {{
    IFS=. read -r now rest </proc/uptime
    end=$((now + {wait_s}))
    while [ "$brightness" = 0 ] && [ "$now" -le "$end" ]; do
        sleep 0.02
        read -r brightness <brightness
        IFS=. read -r now rest </proc/uptime
    done
}}
print_row() {{ echo "$brightness $trigger $on $off ${{led##*/}}"; }}

for led in {device_path}/leds/*; do
    [ -d "$led" ] && cd "$led" || continue
    trigger= on= off=
    read -r brightness <brightness
    read -r maximum <max_brightness
    [ -f trigger ] && trigger=$(sed 's/.*\[\(.*\)\].*/\1/' trigger)
    [ "$trigger" = timer ] && read -r on <delay_on && read -r off <delay_off
    if [ "${{on:-0}}" = 0 ] || [ "${{off:-0}}" = 0 ]; then
        print_row
    elif [ "$maximum" = 1 ]; then
        brightness=1
        print_row
    else
        {{ wait_until_lit; print_row; }} &
    fi
done 2>/dev/null
wait"""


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
    """Return each LED's files by name.

    For a flashing LED, the brightness is that of the on phase, or 0 if the on
    phase did not come in time.
    """
    output = board.run(READ_LEDS_SCRIPT.format(
        device_path=shlex.quote(display.path), wait_s=ON_PHASE_WAIT_S))
    rows = (row.split(" ", 4) for row in output.splitlines())
    return {name: LedFiles(*values) for *values, name in rows}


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
