# SPDX-License-Identifier: GPL-2.0-only
"""The launcher's command line. The Makefile is its usual caller."""

import argparse
import os
import signal
import sys
from typing import Sequence

from . import demo, host, kernels, relay
from .host import BoardError


def prepare(names: Sequence[str]) -> None:
    """Install the tools that the tests need, and fetch or build kernels."""
    host.require({**host.BOARD_NEEDS, **host.DEBUG_NEEDS, **host.TEST_NEEDS})
    kernels.busybox()
    for name in names:
        kernels.get(name)


def main(argv: Sequence[str]) -> int:
    """Run a command, and return its exit status."""
    parser = argparse.ArgumentParser(
        prog="board", description="A virtual board with simulated chips.")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("demo", help="boot it; see 'make help' for PANEL, "
                        "TEXT and the other environment variables")
    commands.add_parser("run", help="run a command on the running demo") \
        .add_argument("words", nargs=argparse.REMAINDER)
    commands.add_parser("prepare", help="set up what the tests need") \
        .add_argument("kernels", nargs="*", help=" ".join(kernels.NAMES))
    args = parser.parse_args(argv)

    # Unwind, so that QEMU goes when we do.
    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.default_int_handler)
    try:
        if args.command == "run":
            return relay.run(" ".join(args.words))
        if args.command == "prepare":
            prepare(args.kernels)
        else:
            demo.run(os.environ.get("PANEL", ""), os.environ.get("TEXT"),
                     os.environ.get("UNMAPPED", "0") not in ("", "0"))
    except BoardError as error:
        print(f"board: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
