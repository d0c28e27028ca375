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

A takeover also stops the display's watchdog, because the fail-safe picture
would hide the test patterns. Restoring must not make a dead application look
alive, so the record holds the watchdog's deadline instead of its timeout.
"""

import shlex
import time
from typing import Iterable, NamedTuple

from .. import Problem
from .blinking import read_leds
from .display import (LINE_SETTINGS, NO_TEXT_ENGINE, SETTINGS, Board,
                      DisplayDevice, DisplayGone, WriteRejected)
from .takeover_record import Record, State

# The sysfs files in SETTINGS and LINE_SETTINGS that only report status
READ_ONLY_SETTINGS = ("recoveries", "bus_errors", "bus_ok", "scrolling",
                      "expired", "notice")

# In a State, the value of "watchdog" is STOPPED, EXPIRED, or the board's
# uptime in milliseconds by which the running watchdog will have expired.
# STOPPED and EXPIRED also have those effects when written to watchdog_ms.
STOPPED, EXPIRED = "0", "1"
# How long to wait for the watchdog to expire, or for udev to grant access
PATIENCE_S = 2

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

    for name, led in read_leds(board, display).items():
        for file_name, value in led._asdict().items():
            if value not in ("", "none"):
                values[f"{display.path}/leds/{name}/{file_name}"] = value
    return values


def read_settings_and_content(board: Board,
                              display: DisplayDevice) -> dict[str, str]:
    """Return the writes that would restore a display's settings and content.

    The result maps paths to values. "seglcd attach" uses it after a failed
    attach, because rebinding the driver resets the settings and the content.
    """
    values = {}
    # The watchdog comes first, so that it hides a dead application's text.
    if timeout := display.files.get("watchdog_ms"):
        values[f"{display.path}/watchdog_ms"] = (
            EXPIRED if display.watchdog_has_expired else timeout)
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
        for delay in ("delay_on", "delay_off"):
            files[f"{delay} {name}"] = Control(f"{led_path}/{delay}", "")
    # This comes last, so that begin() clears the text before uncovering it.
    files["watchdog"] = Control(f"{path}/watchdog_ms", STOPPED)
    return files


def uptime_ms(board: Board) -> int:
    """Return the time since the board booted, including time in suspend."""
    return round(1000 * float(board.run("cat /proc/uptime").split()[0]))


def wait_for(board: Board, condition: str) -> None:
    """Wait until a shell command succeeds, or for PATIENCE_S at most."""
    deadline = time.monotonic() + PATIENCE_S
    while (board.run(f"{condition} || echo no")
           and time.monotonic() < deadline):
        time.sleep(0.02)


def current_state(board: Board, display: DisplayDevice) -> State:
    """Return the current value of each file in controls(), by name."""
    values = read_content(board, display)
    for name in ("blink", "enable"):
        values[f"{display.path}/{name}"] = display.files[name]
    timeout = int(display.files.get("watchdog_ms", STOPPED))
    if timeout:
        values[f"{display.path}/watchdog_ms"] = (
            EXPIRED if display.watchdog_has_expired
            else str(uptime_ms(board) + timeout))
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
    # An application that set a trigger has also chosen the trigger's delays.
    for led in display.leds:
        if current[f"trigger {led}"] != "none":
            for name in (f"delay_on {led}", f"delay_off {led}"):
                state[name] = current[name]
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
        # Skip the triggers and their delays, because setting an LED's
        # brightness to 0 removes them. light() writes "segments".
        skipped = ["trigger", "delay", "segments"]
        if current["watchdog"] == STOPPED:
            # This also covers older drivers, which have no watchdog.
            skipped.append("watchdog")
        self.board.write({control.path: control.blank_value
                          for name, control in controls(display).items()
                          if not name.startswith(tuple(skipped))})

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
        if snapshot.watchdog_has_expired:
            return "another program started the watchdog, and let it expire"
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

    def write_changes(self, display: DisplayDevice, changes: State) -> None:
        """Write the files that `changes` names, if this is the holder."""
        board, files = self.board, controls(display)
        only_if = self.record.is_holder_command

        # Restart the watchdog with the time that it has left. If no time is
        # left, let it expire before the old text comes back.
        deadline = changes.pop("watchdog", "")
        if deadline.isdecimal():
            left_ms = max(int(deadline) - uptime_ms(board), 1)
            board.write({files["watchdog"].path: str(left_ms)}, only_if)
            if left_ms == 1:
                path = shlex.quote(f"{display.path}/watchdog_expired")
                wait_for(board, f'[ "$(cat {path})" = 1 ]')

        # The trigger "timer" creates the delay files, and udev then makes
        # them writable for the display's group.
        delays = {files[name].path: changes.pop(name) for name in list(changes)
                  if name.startswith("delay")}
        board.write({files[name].path: value
                     for name, value in changes.items()}, only_if)
        if delays:
            wait_for(board, " && ".join(f"[ -w {shlex.quote(path)} ]"
                                        for path in delays))
            board.write(delays, only_if)

    def restore(self, recorded: State) -> None:
        """Write the original state to the display, and delete the record."""
        try:
            display = self.board.refreshed(self.display)
            current = current_state(self.board, display)
            restored = state_to_restore(display, current, recorded)
            self.write_changes(display, {
                name: value for name, value in restored.items()
                if value != current[name]})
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
