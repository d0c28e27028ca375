# SPDX-License-Identifier: GPL-2.0-only
"""Borrow a display to light single elements, and put it back afterwards."""

import contextlib
import shlex
from typing import Iterator

from .display import LINE_SETTINGS, SETTINGS, Board, Display

READ_ONLY = ("recoveries", "bus_errors", "scrolling", "expired")
# What only a new binding loses, and the survey does not have
OTHER_FILES = ("blink_segments{}", "misc/*/blink_digits",
               "misc/*/line/scroll_step_ms")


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


@contextlib.contextmanager
def cleared(board: Board, display: Display) -> Iterator[None]:
    """Have the glass dark, steady and enabled, then put all back."""
    before = {f"{display.path}/{name}": display.files[name]
              for name in ("blink", "enable")}
    during = dict(zip(before, "01"))
    before.update(contents(board, display))
    during.update({path: "" for path in before if path.startswith("/dev/")})
    during.update({path: "0" for path in before
                   if path.endswith("/brightness")})
    try:
        board.write(during)
        yield
    finally:
        board.write(before)
