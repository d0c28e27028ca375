# SPDX-License-Identifier: GPL-2.0-only
"""Start-up steps that "seglcd map" and "seglcd web" have in common.

Both commands light test patterns on a display, and ask the user what is lit.
Both write two files: the user's answers (--state), and the resulting
device-tree overlay (--output).
"""

import argparse
import signal
from pathlib import Path

from .. import Problem, files
from .output import note

DEFAULT_OUTPUT = Path("glass.dts")


def checked_state_path(args: argparse.Namespace) -> Path:
    """Check that both files are writable, and return the answers file's path.

    The check comes first so that the user does not answer questions in vain.
    For "seglcd web", an unwritable default path only causes a warning, because
    the web UI can watch a display without writing any file.
    """
    def check(path: Path, is_default: bool) -> None:
        try:
            files.check_writable(path)
        except Problem as problem:
            if args.command != "web" or not is_default:
                raise
            note(f"warning: {problem}. Use -o to choose another directory")

    if str(args.output) != "-":
        check(args.output, is_default=args.output == DEFAULT_OUTPUT)
    state_path: Path = args.state or args.output.with_suffix(".map.json")
    check(state_path, is_default=not args.state)
    return state_path


def interrupt_on_signals() -> None:
    """Make SIGINT, SIGTERM and SIGHUP all raise KeyboardInterrupt.

    The command then cleans up as it does for Ctrl-C, and replaces the test
    pattern with the display's original content.
    """
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.default_int_handler)
