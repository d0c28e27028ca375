# SPDX-License-Identifier: GPL-2.0-only
"""What seglcd map and seglcd web both do before they borrow a display."""

import argparse
import signal
from pathlib import Path

from .. import Problem, files
from .output import note

DEFAULT_OUTPUT = Path("glass.dts")


def checked_state_path(args: argparse.Namespace) -> Path:
    """Return the file for the answers, if it and the output can be written.

    Check this before the user spends time on a mapping. The web UI is also
    useful without Map and Save, so its default files only cause a warning.
    """
    def check(path: Path, is_default: bool) -> None:
        try:
            files.check_writable(path)
        except Problem as problem:
            if args.command != "web" or not is_default:
                raise
            note(f"warning: {problem}. Use -o to choose another directory")

    if str(args.output) != "-":
        check(args.output, args.output == DEFAULT_OUTPUT)
    state: Path = args.state or args.output.with_suffix(".map.json")
    check(state, not args.state)
    return state


def interrupt_on_signals() -> None:
    """Treat kill and a hangup like Ctrl-C, so that the display is restored."""
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.default_int_handler)
