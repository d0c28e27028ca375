# SPDX-License-Identifier: GPL-2.0-only
"""A terminal split in two: a picture on top, the board's console below."""

import contextlib
import os
import select
import shutil
import socket
import sys
import termios
import time
import tty
from typing import Callable, Iterator

from . import relay
from .machine import Machine

FRAME_SECONDS = 0.04
SHELL_ROWS = 4
QUIT = b"\x1d"      # Ctrl-]

SAVE, RESTORE = "\x1b7", "\x1b8"
# With the origin in the scrolling region, "clear" leaves the picture alone.
ORIGIN_IN_REGION, ORIGIN_AT_TOP = "\x1b[?6h", "\x1b[?6l"


def emit(text: str) -> None:
    """Write to the terminal at once."""
    sys.stdout.write(text)
    sys.stdout.flush()


@contextlib.contextmanager
def raw_terminal() -> Iterator[None]:
    """Pass all keys to the board, and restore the terminal afterwards."""
    saved = termios.tcgetattr(sys.stdin)
    tty.setraw(sys.stdin)
    try:
        yield
    finally:
        emit(f"{ORIGIN_AT_TOP}\x1b[r\x1b[999H\r\n")
        termios.tcsetattr(sys.stdin, termios.TCSADRAIN, saved)


class Screen:
    """The picture, and the region below it that the console scrolls in."""

    def __init__(self, machine: Machine,
                 picture: Callable[[int], list[str]]) -> None:
        self.machine = machine
        self.picture = picture
        self.size = os.terminal_size((0, 0))
        self.shown: list[str] = []

    def redraw(self) -> None:
        """Update the picture. After a resize, redraw the whole terminal."""
        size = shutil.get_terminal_size()
        rows = self.picture(size.columns)[:max(size.lines - SHELL_ROWS, 1)]
        if size != self.size or len(rows) != len(self.shown):
            self.size, self.shown = size, [""] * len(rows)
            emit(f"{ORIGIN_AT_TOP}\x1b[2J\x1b[{len(rows) + 1};{size.lines}r"
                 + ORIGIN_IN_REGION)
            self.machine.sh(f"stty -F /dev/ttyAMA0 cols {size.columns} "
                            f"rows {size.lines - len(rows)}", None)
        self.update(rows)

    def update(self, rows: list[str]) -> None:
        """Draw the rows that differ from those on the screen."""
        changes = "".join(
            f"\x1b[{number}H{row}\x1b[K" for number, (row, old)
            in enumerate(zip(rows, self.shown), 1) if row != old)
        if changes:
            emit(f"{SAVE}{ORIGIN_AT_TOP}{changes}{RESTORE}")
        self.shown = rows

    def show_output(self) -> bool:
        """Print the console's new output, and return whether there was any."""
        output = self.machine.output()
        sys.stdout.buffer.write(output)
        sys.stdout.buffer.flush()
        return bool(output)

    def run(self, server: socket.socket) -> None:
        """Pass keys and output through until the user quits.

        Raise BoardError when the board stops, for whatever reason.
        """
        keys, drawn = sys.stdin.fileno(), 0.0
        while True:
            ready = select.select([keys, server], [], [], FRAME_SECONDS / 2)[0]
            if keys in ready:
                typed = os.read(keys, 4096)
                if not typed or QUIT in typed:
                    return
                self.machine.type(typed)
            if server in ready:
                relay.serve_one(server, self.machine)
            # While the console is printing, delay the redraw so that it does
            # not land in the middle of an escape sequence.
            pause = FRAME_SECONDS * (10 if self.show_output() else 1)
            if time.monotonic() - drawn > pause:
                self.redraw()
                drawn = time.monotonic()
