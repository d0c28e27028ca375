# SPDX-License-Identifier: GPL-2.0-only
"""The launcher's command line. The Makefile is its usual caller."""

import argparse
import os
import signal
import sys
from pathlib import Path
from typing import Sequence

from . import relay
from .host import BoardError


def is_set(variable: str) -> bool:
    """Whether a switch of make's is on."""
    return os.environ.get(variable, "0") not in ("", "0")


def main(argv: Sequence[str]) -> int:
    """Run a command, and return its exit status."""
    parser = argparse.ArgumentParser(
        prog="board", description="A virtual board with simulated chips.")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("demo", help="boot it; see 'make help' for PANEL, "
                        "TEXT and the other environment variables")
    commands.add_parser("run", help="run a command on the running demo") \
        .add_argument("words", nargs=argparse.REMAINDER)
    commands.add_parser("put", help="copy files to its /, where commands run"
                        ).add_argument("files", nargs="+", type=Path)
    commands.add_parser("glass", help="print what its simulated chips show"
                        ).add_argument("--json", action="store_true")
    args = parser.parse_args(argv)

    # Unwind, to restore the terminal and remove the scratch files.
    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.default_int_handler)
    try:
        if args.command == "run":
            return relay.run(" ".join(args.words))
        if args.command == "put":
            relay.put(args.files)
            return 0
        # Only now, as a tool starts "run" for every command.
        from . import demo
        if args.command == "glass":
            print(demo.read_back(args.json))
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
