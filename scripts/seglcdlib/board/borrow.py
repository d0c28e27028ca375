# SPDX-License-Identifier: GPL-2.0-only
"""Borrow a display to light single elements, and put it back afterwards."""

import shlex
from typing import Iterable

from .. import Problem
from .display import LINE_SETTINGS, NO_TEXT_ENGINE, SETTINGS, Board, Display

READ_ONLY = ("recoveries", "bus_errors", "bus_ok", "scrolling", "expired",
             "notice")
# What only a new binding loses, and the survey does not have
OTHER_FILES = ("blink_segments{}", "misc/*/line/scroll_step_ms")


def contents(board: Board, display: Display) -> dict[str, str]:
    """What to write to which file, for a display to show the same again."""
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


def state_of(board: Board, display: Display) -> dict[str, str]:
    """The same, for a display that has been bound anew: with its settings."""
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


class Loan:
    """A display whose glass shows only what we light, until it is closed."""

    def __init__(self, board: Board, display: Display) -> None:
        self.board, self.display = board, display
        self.lit: set[int] = set()
        # What to write to put it back; nothing until it has been cleared
        self.before: dict[str, str] = {}

    def __enter__(self) -> "Loan":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def clear(self, now: Display) -> None:
        """Have the glass dark, steady and enabled."""
        if now.message_files:
            raise Problem(f"cannot clear the text of {now.name}, because "
                          f"{NO_TEXT_ENGINE}. Install the default driver for "
                          "this step")
        found = {f"{now.path}/{name}": now.files[name]
                 for name in ("blink", "enable")}
        during = dict(zip(found, "01"))
        found.update(contents(self.board, now))
        during.update({path: "" for path in found if path.startswith("/dev/")})
        during.update({path: "0" for path in found
                       if path.endswith("/brightness")})
        if self.before and now.binding == self.display.binding:
            # A text that came in the meantime is newer than the one we kept.
            found = self.before | {path: text for path, text in found.items()
                                   if path.startswith("/dev/") and text}
        self.display, self.before = now, found
        self.board.write(during)

    def light(self, elements: Iterable[int]) -> None:
        """Light these alone."""
        if not self.before:
            self.clear(self.board.refreshed(self.display))
        self.lit = set(elements)
        self.board.light(self.display, self.lit)

    def check(self) -> None:
        """Refuse an answer if the glass has not shown what we lit."""
        now = self.board.refreshed(self.display)
        if now.lit == self.lit and now.files["blink"] == "0":
            return
        causes = [*(["the display has been started anew"]
                    if now.binding != self.display.binding else []),
                  *(f"something wrote {text!r} to /dev/{name}"
                    for name, text in now.texts.items() if text),
                  *(f"something set the LED {name}"
                    for name, (level, _) in now.leds.items() if level),
                  "something has changed its settings, or covers a line with "
                  "a notice"]
        self.clear(now)
        self.light(self.lit)
        raise Problem(f"the glass did not show the question, as {causes[0]}. "
                      "It is lit again, so look once more. If that goes on, "
                      "stop the program that does it")

    def close(self) -> None:
        """Put all back, unless the display has been started anew since."""
        if self.before and self.display.binding in (
                each.binding for each in self.board.displays(wiring=False)):
            self.board.write(self.before)
        self.before = {}
