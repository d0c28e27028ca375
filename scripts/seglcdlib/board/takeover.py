# SPDX-License-Identifier: GPL-2.0-only
"""Take over a display to show test patterns, and restore it afterwards.

To find out how an LCD panel is wired, "seglcd map" and the web UI light a few
elements and ask the user what is visible. An element is one area of the panel
that can be lit. A takeover first clears the display's text and icons (which
are LED class devices). It then lights each test pattern through the sysfs file
"segments", which forces elements on.

Each running "seglcd map" or web UI is a "client". Clients that use the same
display share one record of its original state (see takeover_record.py). The
client that showed a pattern last is the "holder". Only the holder restores the
display when it exits. A new holder reuses the recorded state, so it never
mistakes another client's test pattern for the original state.

For example, client A shows a pattern, and then client B shows a pattern:

- If A exits first, A changes nothing. B restores the display when B exits.
- If B exits first, B restores the display. A takes the display over again
  when A shows its next pattern.
- If B is killed, the record remains. No client waits for B. The next client
  that takes over the display restores it on exit.
"""

import shlex
from typing import Iterable, NamedTuple

from .. import Problem
from .display import (LINE_SETTINGS, NO_TEXT_ENGINE, SETTINGS, Board,
                      DisplayDevice, DisplayGone, WriteRejected)
from .takeover_record import Record, State

# The sysfs files in SETTINGS and LINE_SETTINGS that only report status
READ_ONLY_SETTINGS = ("recoveries", "bus_errors", "bus_ok", "scrolling",
                      "expired", "notice")

# For each LED of a display, this script prints "BRIGHTNESS TRIGGER DIRECTORY".
# The file "trigger" lists all triggers, with the active one in brackets.
READ_LEDS_SCRIPT = r"""
for led in {device_path}/leds/*; do
    [ -d "$led" ] || continue
    trigger=$(sed 's/.*\[\(.*\)\].*/\1/' "$led/trigger" 2>/dev/null)
    echo "$(cat "$led/brightness") $trigger $led"
done"""

# This script prints "RELATIVE_PATH VALUE" for the settings that
# Board.survey() does not read into DisplayDevice.files.
READ_EXTRA_SETTINGS_SCRIPT = """
cd {device_path}
for file in blink_segments{mask_suffix} misc/*/line/scroll_step_ms; do
    [ -f "$file" ] && echo "$file $(cat "$file")"
done
true"""


def read_content(board: Board, display: DisplayDevice) -> dict[str, str]:
    """Return the writes that would reproduce what a display is showing.

    The result maps paths to values. It covers the file "segments", the text of
    each /dev/linedispN, and the LEDs.
    """
    segments_path = f"{display.path}/segments{display.mask_suffix}"
    values = {
        segments_path: board.run(f"cat {shlex.quote(segments_path)}").strip()}

    for name, text in display.texts.items():
        # The driver replaces a text with dashes when its timeout expires.
        # Writing the text again would make an old reading look current.
        has_expired = display.files.get(f"{name}/expired") == "1"
        values[f"/dev/{name}"] = "" if has_expired else text

    script = READ_LEDS_SCRIPT.format(device_path=shlex.quote(display.path))
    for row in board.run(script).splitlines():
        brightness, trigger, led_directory = row.split(" ", 2)
        values[f"{led_directory}/brightness"] = brightness
        if trigger not in ("", "none"):
            values[f"{led_directory}/trigger"] = trigger
    return values


def read_settings_and_content(board: Board,
                              display: DisplayDevice) -> dict[str, str]:
    """Return the writes that would restore a display's settings and content.

    The result maps paths to values. "seglcd attach" uses it after a failed
    attach, because rebinding the driver resets the settings and the content.
    """
    values = {}
    for name, value in display.files.items():
        # A name is like "mux", or like "linedisp1/align" for a row of digits.
        line_name, _, setting = name.rpartition("/")
        is_setting = setting in (*SETTINGS, *LINE_SETTINGS)
        if is_setting and setting not in READ_ONLY_SETTINGS:
            directory = f"{display.path}/misc" if line_name else display.path
            values[f"{directory}/{name}"] = value

    script = READ_EXTRA_SETTINGS_SCRIPT.format(
        device_path=shlex.quote(display.path), mask_suffix=display.mask_suffix)
    for row in board.run(script).splitlines():
        relative_path, _, value = row.partition(" ")
        values[f"{display.path}/{relative_path}"] = value
    return values | read_content(board, display)


class Control(NamedTuple):
    """A file that a takeover changes."""

    path: str
    # The file's value when the display is enabled, blank and not blinking
    blank_value: str


def controls(display: DisplayDevice) -> dict[str, Control]:
    """Return the files that a takeover changes, by their names in the record.

    The record uses names such as "text 0" instead of paths, for two reasons.
    The N in /dev/linedispN can change when the driver is rebound. Also,
    another user may have written the record, and must not be able to make this
    process write to an arbitrary file.
    """
    path = display.path
    files = {"segments": Control(f"{path}/segments{display.mask_suffix}", ""),
             "blink": Control(f"{path}/blink", "0"),
             "enable": Control(f"{path}/enable", "1")}
    for index, name in enumerate(display.line_devices):
        files[f"text {index}"] = Control(f"/dev/{name}", "")
    for name in display.leds:
        led_path = f"{path}/leds/{name}"
        files[f"brightness {name}"] = Control(f"{led_path}/brightness", "0")
        files[f"trigger {name}"] = Control(f"{led_path}/trigger", "none")
    return files


def current_state(board: Board, display: DisplayDevice) -> State:
    """Return the current value of each file in controls(), by name."""
    values = read_content(board, display)
    for name in ("blink", "enable"):
        values[f"{display.path}/{name}"] = display.files[name]
    return {name: values.get(control.path, control.blank_value)
            for name, control in controls(display).items()}


def state_to_restore(display: DisplayDevice, current: State,
                     recorded: State) -> State:
    """Return the state that the display should have after the takeover.

    Use the recorded value of each file, unless another program has written the
    file since. The takeover blanked each file, so a value that is not blank
    reveals a write. For example, suppose that the recorded text is "12.34". If
    the current text is "", restore "12.34". If it is "56", keep "56".

    Two values are not blank, but do not count as a write by another program:

    - The value of "segments", which is the test pattern.
    - The "default-text" from the device tree, which the driver shows by itself
      when it is rebound.
    """
    untouched_values = {name: {control.blank_value}
                        for name, control in controls(display).items()}
    untouched_values["segments"].add(current["segments"])
    lines = display.glass.lines[:len(display.line_devices)]
    for index, line in enumerate(lines):
        default_text = str(line.options.get("default-text", ""))
        untouched_values[f"text {index}"].add(default_text)

    state = dict(current)
    for name, value in current.items():
        if name in recorded and value in untouched_values[name]:
            state[name] = recorded[name]
    return state


class Takeover:
    """One client's takeover of one display.

    The takeover begins at the first call of light(). It ends at close(), or at
    the end of a "with" block.
    """

    def __init__(self, board: Board, display: DisplayDevice) -> None:
        self.board, self.display = board, display
        self.record = Record(board, display)
        # The elements of the current test pattern
        self.lit: set[int] = set()
        # Whether this client has begun the takeover and not yet closed it.
        # Another client may have become the holder in the meantime.
        self.has_begun = False

    def __enter__(self) -> "Takeover":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def begin(self) -> None:
        """Become the holder, and clear the text, the LEDs and the blinking."""
        # The display may be showing another client's test pattern, and then
        # only that client's record has the original state. That client may
        # start or exit at any time, so read the record before and after.
        recorded_before, _ = self.record.read()
        display = self.display = self.board.refreshed(self.display)
        # Only a driver without /dev/linedispN has message_files.
        if display.message_files:
            raise Problem(f"cannot clear the text of {display.name}, because "
                          f"{NO_TEXT_ENGINE}. Install the default build of "
                          "the driver for this step")
        current = current_state(self.board, display)
        recorded_after, _ = self.record.read()
        recorded = recorded_after or recorded_before or {}

        self.has_begun = True
        self.record.write(state_to_restore(display, current, recorded))
        # Skip the triggers, because setting an LED's brightness to 0 removes
        # its trigger. Skip "segments", because light() writes that file.
        self.board.write({control.path: control.blank_value
                          for name, control in controls(display).items()
                          if not name.startswith(("trigger", "segments"))})

    def light(self, elements: Iterable[int]) -> None:
        """Show a test pattern in which only `elements` are lit."""
        self.lit = set(elements)
        if self.has_begun:
            was_written = self.board.light(
                self.display, self.lit, only_if=self.record.is_holder_command)
            if was_written:
                return
        self.begin()
        self.board.light(self.display, self.lit)

    def check(self) -> None:
        """Check that the display is still showing the test pattern.

        Call this before accepting the user's report of what is lit. If the
        display shows something else, light the pattern and raise a Problem.
        """
        snapshot = self.board.refreshed(self.display)
        if snapshot.lit == self.lit and snapshot.files["blink"] == "0":
            return
        cause = self.explain_change(snapshot)
        self.begin()
        self.light(self.lit)
        raise Problem("the display was not showing the test pattern, because "
                      f"{cause}. The pattern is back, so look again. If this "
                      "keeps happening, stop the other program")

    def explain_change(self, snapshot: DisplayDevice) -> str:
        """Return the likely reason why `snapshot` lacks the test pattern."""
        _, is_holder = self.record.read()
        if snapshot.binding != self.display.binding:
            return "the driver was restarted"
        if not is_holder:
            return "another seglcd process used the display"
        for name, text in snapshot.texts.items():
            if text:
                return f"another program wrote {text!r} to /dev/{name}"
        for name, (brightness, _maximum) in snapshot.leds.items():
            if brightness:
                return f"another program set the LED {name}"
        return ("another program changed a setting, or is showing a notice "
                "(a temporary text)")

    def close(self) -> None:
        """Restore the display, unless another client has become the holder."""
        if not self.has_begun:
            return
        recorded, is_holder = self.record.read()
        if recorded and is_holder:
            self.restore(recorded)
        self.has_begun = False

    def restore(self, recorded: State) -> None:
        """Write the original state to the display, and delete the record."""
        try:
            display = self.board.refreshed(self.display)
            current = current_state(self.board, display)
            files = controls(display)
            restored = state_to_restore(display, current, recorded)
            changes = {files[name].path: value
                       for name, value in restored.items()
                       if value != current[name]}
            self.board.write(changes, only_if=self.record.is_holder_command)
        except DisplayGone:
            pass
        except WriteRejected:
            # The record is no longer useful. The other values were written,
            # and the driver would reject this value again.
            self.record.remove()
            raise
        self.record.remove()


def force_restore(board: Board, display: DisplayDevice) -> None:
    """End another client's takeover, even if that client was killed."""
    takeover = Takeover(board, display)
    recorded, _ = takeover.record.read()
    if recorded:
        # Only the holder may restore a display, so become the holder first.
        takeover.record.write(recorded)
        takeover.restore(recorded)
