# SPDX-License-Identifier: GPL-2.0-only
"""Borrow a display to light single elements, and restore it afterwards.

Several clients, such as the web UI and seglcd map, may use one display. They
share one record of its original state. The client that lit the glass last is
the holder, and only the holder restores the state when it leaves. A client
that takes the display over keeps the recorded state, so it never mistakes a
test pattern for the original.

For example, A lights the glass, then B does. If A leaves first, it changes
nothing, and B restores the display later. If B leaves first, B restores the
display, and A borrows it again for its next question. No client waits for
another, so if B is killed, the next client to come and go restores it.
"""

import shlex
from typing import Iterable

from .. import Problem
from .display import (LINE_SETTINGS, NO_TEXT_ENGINE, SETTINGS, Board,
                      DisplayDevice, Gone, Refused)
from .takeover_record import Record, State

READ_ONLY = ("recoveries", "bus_errors", "bus_ok", "scrolling", "expired",
             "notice")
# What only a new binding loses, and the survey does not have
OTHER_FILES = ("blink_segments{}", "misc/*/line/scroll_step_ms")


def contents(board: Board, display: DisplayDevice) -> dict[str, str]:
    """Return what to write to which file to show the same picture again."""
    path = display.path
    segments = f"{path}/segments{display.mask}"
    found = {segments: board.run(f"cat {shlex.quote(segments)}").strip()}
    for name, text in display.texts.items():
        # To write a reading that has expired would make it look live.
        stale = display.files.get(f"{name}/expired") == "1"
        found[f"/dev/{name}"] = "" if stale else text
    for row in board.run(
            f'for d in {shlex.quote(path)}/leds/*; do [ -d "$d" ] || continue;'
            ' echo "$(cat "$d/brightness")'
            r''' $(sed 's/.*\[\(.*\)\].*/\1/' "$d/trigger" 2>/dev/null) $d";'''
            " done").splitlines():
        level, trigger, led = row.split(" ", 2)
        found[f"{led}/brightness"] = level
        if trigger not in ("", "none"):
            found[f"{led}/trigger"] = trigger
    return found


def state_of(board: Board, display: DisplayDevice) -> dict[str, str]:
    """Return contents() and the settings, which rebinding also resets."""
    path = display.path
    found = {f"{path}/{'misc/' if '/' in name else ''}{name}": value
             for name, value in display.files.items()
             if (base := name.rpartition("/")[2]) not in READ_ONLY
             and base in (*SETTINGS, *LINE_SETTINGS)}
    for row in board.run(
            f"cd {shlex.quote(path)}; for f in "
            + " ".join(OTHER_FILES).format(display.mask)
            + '; do [ -f "$f" ] && echo "$f $(cat "$f")"; done; true'
    ).splitlines():
        name, _, value = row.partition(" ")
        found[f"{path}/{name}"] = value
    return found | contents(board, display)


def controls(display: DisplayDevice) -> dict[str, tuple[str, str]]:
    """Return the files that a loan changes, each with its value when blank.

    The keys are the names in the record. They stay valid when the display is
    rebound, unlike /dev/linedispN. A record has no paths, so whoever wrote it
    can only make us write to the files that are listed here.
    """
    path = display.path
    found = {"segments": (f"{path}/segments{display.mask}", ""),
             "blink": (f"{path}/blink", "0"),
             "enable": (f"{path}/enable", "1")}
    for number, name in enumerate(display.devices):
        found[f"text {number}"] = f"/dev/{name}", ""
    for name in display.leds:
        found[f"brightness {name}"] = f"{path}/leds/{name}/brightness", "0"
        found[f"trigger {name}"] = f"{path}/leds/{name}/trigger", "none"
    return found


def current_state(board: Board, display: DisplayDevice) -> State:
    """Return the value of each of controls()."""
    values = contents(board, display) | {
        f"{display.path}/{name}": display.files[name]
        for name in ("blink", "enable")}
    return {name: values.get(path, blank)
            for name, (path, blank) in controls(display).items()}


def original_state(display: DisplayDevice, current: State,
                   recorded: State) -> State:
    """Return the state that a borrowed display should get back.

    That is the recorded state, except for what a program has set since. A
    loan leaves all but "segments" blank, so any other value is newer. A line's
    default text is not, because the driver shows it whenever it is rebound.
    """
    unchanged = {name: {blank} for name, (_, blank)
                 in controls(display).items()}
    for number, line in enumerate(display.glass.lines[:len(display.devices)]):
        unchanged[f"text {number}"].add(
            str(line.options.get("default-text", "")))
    unchanged["segments"].add(current["segments"])
    return {name: recorded.get(name, value) if value in unchanged[name]
            else value for name, value in current.items()}


class Takeover:
    """A display whose glass shows only what we light, until it is closed."""

    def __init__(self, board: Board, display: DisplayDevice) -> None:
        self.board, self.display = board, display
        self.record = Record(board, display)
        self.lit: set[int] = set()
        # Whether we have taken the display. Another client may have it by now.
        self.is_open = False

    def __enter__(self) -> "Takeover":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def take(self) -> None:
        """Become the holder, and make the glass dark, steady and enabled."""
        # Another client may come or go while we read the display. Its test
        # pattern is then covered by one of the two reads of the record.
        earlier, _ = self.record.read()
        now = self.display = self.board.refreshed(self.display)
        if now.message_files:
            raise Problem(f"cannot clear the text of {now.name}, because "
                          f"{NO_TEXT_ENGINE}. Install the default driver for "
                          "this step")
        current = current_state(self.board, now)
        recorded = self.record.read()[0] or earlier or {}
        self.is_open = True
        self.record.write(original_state(now, current, recorded))
        # Setting an LED's brightness to 0 also removes its trigger.
        self.board.write({path: blank for name, (path, blank)
                          in controls(now).items()
                          if not name.startswith(("trigger", "segments"))})

    def light(self, elements: Iterable[int]) -> None:
        """Light only these elements."""
        self.lit = set(elements)
        if not self.is_open or not self.board.light(self.display, self.lit,
                                                    self.record.held_test):
            self.take()
            self.board.light(self.display, self.lit)

    def check(self) -> None:
        """Refuse an answer if the glass has not shown what we lit."""
        now = self.board.refreshed(self.display)
        if now.lit == self.lit and now.files["blink"] == "0":
            return
        _, is_held = self.record.read()
        causes = [*(["the display has been restarted"]
                    if now.binding != self.display.binding else []),
                  *([] if is_held else ["another seglcd used the display"]),
                  *(f"something wrote {text!r} to /dev/{name}"
                    for name, text in now.texts.items() if text),
                  *(f"something set the LED {name}"
                    for name, (level, _) in now.leds.items() if level),
                  "something has changed its settings, or covers a line with "
                  "a notice"]
        self.take()
        self.light(self.lit)
        raise Problem(f"the glass did not show the question, as {causes[0]}. "
                      "It is lit again, so look once more. If that goes on, "
                      "stop the program that does it")

    def close(self) -> None:
        """Restore the display, unless another client has taken it over."""
        if not self.is_open:
            return
        recorded, is_held = self.record.read()
        if recorded and is_held:
            self.restore(recorded)
        self.is_open = False

    def restore(self, recorded: State) -> None:
        """Write the original state back, and delete the record."""
        try:
            now = self.board.refreshed(self.display)
            current, files = current_state(self.board, now), controls(now)
            self.board.write({
                files[name][0]: value for name, value
                in original_state(now, current, recorded).items()
                if value != current[name]}, self.record.held_test)
        except Gone:
            pass
        except Refused:
            # The other values were written, and a retry would fail again.
            self.record.remove()
            raise
        self.record.remove()


def reclaim(board: Board, display: DisplayDevice) -> None:
    """Restore a display that another client holds, or held until it died."""
    loan = Takeover(board, display)
    if recorded := loan.record.read()[0]:
        loan.record.write(recorded)
        loan.restore(recorded)
