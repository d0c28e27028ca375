# SPDX-License-Identifier: GPL-2.0-only
"""What seglcd map and seglcd web both do before they borrow a display."""

import argparse
import signal
from pathlib import Path

from .. import files


def checked_state_path(args: argparse.Namespace) -> Path:
    """Return the file for the answers, if it and the output can be written.

    Check this before the user spends time on a mapping.
    """
    files.check_writable(args.output)
    state: Path = args.state or args.output.with_suffix(".map.json")
    files.check_writable(state)
    return state


def interrupt_on_signals() -> None:
    """Treat kill and a hangup like Ctrl-C, so that the display is restored."""
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.default_int_handler)
