# SPDX-License-Identifier: GPL-2.0-only
"""The launcher's command line. The Makefile is its usual caller."""

import argparse
import os
import signal
import sys
from typing import Sequence

from . import demo, relay
from .host import BoardError


def main(argv: Sequence[str]) -> int:
    """Run a command, and return its exit status."""
    parser = argparse.ArgumentParser(
        prog="board", description="A virtual board with simulated chips.")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("demo", help="boot it; see 'make help' for PANEL, "
                        "TEXT and the other environment variables")
    commands.add_parser("run", help="run a command on the running demo") \
        .add_argument("words", nargs=argparse.REMAINDER)
    args = parser.parse_args(argv)

    # Unwind, to restore the terminal and remove the scratch files.
    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.default_int_handler)
    try:
        if args.command == "run":
            return relay.run(" ".join(args.words))
        demo.run(os.environ.get("PANEL", ""), os.environ.get("TEXT"),
                 os.environ.get("UNMAPPED", "0") not in ("", "0"))
    except BoardError as error:
        print(f"board: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
