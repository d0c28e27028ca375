# SPDX-License-Identifier: GPL-2.0-only
"""The command line of scripts/board, which "make demo" also calls."""

import argparse
import os
import signal
import sys
from pathlib import Path
from typing import Sequence

from . import relay
from .host import BoardError


def is_set(variable: str) -> bool:
    """Return whether a make variable such as WEB=1 is turned on."""
    return os.environ.get(variable, "0") not in ("", "0")


def main(argv: Sequence[str]) -> int:
    """Run a command, and return its exit status."""
    parser = argparse.ArgumentParser(
        prog="board", description="A virtual board with simulated chips.")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("demo", help="boot the board. 'make help' lists the "
                        "environment variables, such as PANEL and TEXT")
    commands.add_parser("run", help="run a shell command on the board") \
        .add_argument("words", nargs=argparse.REMAINDER)
    commands.add_parser("put", help="copy files to the board's root directory"
                        ).add_argument("files", nargs="+", type=Path)
    glass = commands.add_parser(
        "glass", help="print what the simulated display shows")
    glass.add_argument("--json", action="store_true",
                       help="print JSON, which also says what is blinking")
    glass.add_argument(
        "--period", type=float, default=2, metavar="SECONDS", help="with "
        "--json, the longest blink period to look for (default: 2). A reading "
        "takes 1 to 2.25 times as long")
    args = parser.parse_args(argv)
    if args.command == "glass" and not 0 <= args.period <= 60:
        glass.error("--period must be from 0 to 60 seconds")

    # Turn these signals into KeyboardInterrupt, so that the cleanup code
    # restores the terminal and removes the temporary files.
    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.default_int_handler)
    try:
        if args.command == "run":
            return relay.run(" ".join(args.words))
        if args.command == "put":
            relay.put(args.files)
            return 0
        # This import is slow, and "seglcd --via" starts "board run" for every
        # command that it sends. So import it only when it is needed.
        from . import demo
        if args.command == "glass":
            print(demo.read_back(args.json, args.period))
            return 0
        return demo.run(
            os.environ.get("PANEL", ""), os.environ.get("TEXT"),
            is_set("UNMAPPED"), os.environ.get("OUTPUT", "glass.dts")
            if is_set("WEB") else None, os.environ.get("CHIP", ""),
            os.environ.get("RUN"))
    except BoardError as error:
        print(f"board: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
