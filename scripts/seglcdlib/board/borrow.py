# SPDX-License-Identifier: GPL-2.0-only
"""Borrow a display to light single elements, and put it back afterwards."""

import contextlib
import shlex
from typing import Iterator

from .display import Board, Display


@contextlib.contextmanager
def cleared(board: Board, display: Display) -> Iterator[None]:
    """Have the glass dark, steady and enabled, then put all back."""
    path = display.path
    before = {f"{path}/{name}": display.files[name]
              for name in ("blink", "enable")}
    during = dict(zip(before, "01"))
    segments = f"{path}/segments{display.mask}"
    before[segments] = board.run(f"cat {shlex.quote(segments)}").strip()
    for name, text in display.texts.items():
        # To write a reading that has expired would make it look live.
        stale = display.files.get(f"{name}/expired") == "1"
        before[f"/dev/{name}"] = "" if stale else text
        during[f"/dev/{name}"] = ""
    for row in board.run(
            f'for d in {shlex.quote(path)}/leds/*; do [ -d "$d" ] || continue;'
            ' echo "$(cat "$d/brightness")'
            r''' $(sed 's/.*\[\(.*\)\].*/\1/' "$d/trigger" 2>/dev/null) $d";'''
            " done").splitlines():
        level, trigger, led = row.split(" ", 2)
        during[f"{led}/brightness"], before[f"{led}/brightness"] = "0", level
        if trigger not in ("", "none"):
            before[f"{led}/trigger"] = trigger
    try:
        board.write(during)
        yield
    finally:
        board.write(before)
