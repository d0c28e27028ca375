# SPDX-License-Identifier: GPL-2.0-only
"""The commands and their options, as --help describes them."""

import argparse
import textwrap
from pathlib import Path
from typing import NamedTuple, Optional, Sequence

from .. import VERSION
from ..table import stage1_cells
from . import attach, install, options
from .startup import DEFAULT_OUTPUT

TABLE = ("the glass's pin table, as text, .xlsx or .ods, of up to "
         f"{stage1_cells.MAX_BYTES // 1024} KiB")


class Command(NamedTuple):
    """What --help says of a command."""

    summary: str
    description: str
    example: str


COMMANDS = {
    "list": Command(
        "list the displays and their settings",
        "Print each display with its settings, its lines of text and its "
        "LEDs.", "list"),
    "show": Command(
        "draw what each display shows now",
        "Draw the picture that the driver has sent to each display. If the "
        "picture has not reached the chip, say so, and exit with status 1.",
        "show --watch"),
    "map": Command(
        "find out how a glass is wired, by lighting its elements",
        "Light the elements of a glass a few at a time, ask you what lit up, "
        "verify the result, and write an overlay. With --table, only verify a "
        "pin table.",
        "map -o glass.dts"),
    "web": Command(
        "serve a web UI to watch displays, map a glass and edit a pin table",
        "Serve a web UI that does the work of show, map and overlay, "
        "and print its address. With --chip, it needs no board.",
        "--via 'ssh board' web"),
    "overlay": Command(
        "make an overlay from a pin table",
        "Read the pin table from a glass's data sheet, and write a "
        "device-tree overlay for it.",
        "overlay table.csv --chip pca85276 --wiring 5-14=0-9 -o glass.dts"),
    "check": Command(
        "say whether the driver would take a description",
        "Hold an overlay, or a board's whole device tree, to every rule by "
        "which the driver refuses a display. This needs no board.",
        "check glass.dts"),
    "attach": Command(
        "use a glass now, with no reboot",
        "Give a glass to a display that is there, or to a chip on any bus "
        "that is on. This needs no device tree, and leaves the boot loader "
        "alone. With no --target, it lists the buses.",
        "attach seglcd-4digit chip=pcf85176 --target i2c-7"),
    "detach": Command(
        "undo seglcd attach",
        "Take an attached glass away, also if it is kept. A display from the "
        "device tree gets its own glass back.", "detach"),
    "install": Command(
        "have the board boot with an overlay",
        "Compile an overlay and add it to the boot configuration, in place of "
        "the one that was installed before. If the board would not boot with "
        "it as asked, say why and change nothing.",
        "install seglcd-4digit chip=pcf85176 addr=0x39"),
    "doctor": Command(
        "say why nothing shows",
        "Look for the usual faults, from a missing overlay to a chip that has "
        "stopped answering or text that is hidden, and say what to do about "
        "each. The exit status is 1 if there is a fault.", "doctor --report"),
}


def add_via(parser: argparse.ArgumentParser, default: object) -> None:
    """--via, which may stand before the command or after it."""
    parser.add_argument("--via", metavar="COMMAND", default=default,
                        help="work on another board, which this command "
                        "reaches, as in --via 'ssh board'")


def add_display(parser: argparse.ArgumentParser) -> None:
    """What commands take that work on a display."""
    add_via(parser, argparse.SUPPRESS)
    parser.add_argument("display", nargs="?", help="which display, if there "
                        "are several: its label, a device name such as "
                        "1-0038, or one of its lines, such as /dev/linedisp1")


def add_output(parser: argparse.ArgumentParser, default: str) -> None:
    """Where the overlay goes."""
    where = "standard output" if default == "-" else default
    parser.add_argument("-o", "--output", type=Path, default=default,
                        metavar="FILE", help="write the overlay to this file "
                        f"(default: {where})")


def add_options(made: dict[str, argparse.ArgumentParser]) -> None:
    """Each command's options."""
    for name in ("list", "show", "map", "web", "detach"):
        add_display(made[name])
    for name in ("map", "web", "overlay"):
        add_output(made[name], "-" if name == "overlay" else
                   str(DEFAULT_OUTPUT))
    for name in ("map", "overlay"):
        made[name].add_argument("--force", action="store_true",
                                help="replace that file if it exists")
    for name, verb in (("map", "verify"), ("web", "open")):
        made[name].add_argument(
            "--state", type=Path, metavar="FILE", help="keep the answers in "
            "this file (default: beside the overlay, ending in .map.json)")
        made[name].add_argument("--table", type=Path, metavar="TABLE",
                                help=f"{verb} {TABLE}")

    how = made["show"].add_mutually_exclusive_group()
    how.add_argument("--watch", action="store_true",
                     help="draw again after each change, until Ctrl-C")
    how.add_argument("--svg", type=Path, metavar="FILE", help="write an SVG "
                     "image to this file, or for -, to standard output")
    how.add_argument("--text", action="store_true", help="print the "
                     "characters, symbols and LEDs that the lit elements show")
    how.add_argument("--json", action="store_true", help="the same, as JSON")
    made["overlay"].add_argument(
        "--dtsi", action="store_true", help="write the controller's node "
        "alone, to be included in a board's own tree")
    made["web"].add_argument(
        "--listen", metavar="ADDRESS:PORT", default="127.0.0.1:0",
        help="where to listen (default: on any free port, for this machine "
        "alone)")
    made["overlay"].add_argument("table", type=Path, metavar="TABLE",
                                 help=TABLE)
    made["overlay"].add_argument(
        "--worksheet", type=Path, metavar="FILE", help="also write the table "
        "as it was read to a CSV file, which you can correct and then give as "
        "the table")
    for name in ("overlay", "map", "web"):
        options.add_table_options(made[name], name == "overlay")
    made["check"].add_argument(
        "file", type=Path, metavar="FILE", help="an overlay or a whole tree, "
        "as source or compiled, a .dtsi, or the name of a shipped overlay")
    install.add_options(made["install"])
    attach.add_options(made["attach"])
    add_via(made["attach"], argparse.SUPPRESS)
    for name in ("map", "web"):
        attach.add_target(made[name], ". With --chip, start by attaching the "
                          "bare chip there")
    made["map"].add_argument(
        "--attach", action="store_true", help="end by attaching the new "
        "glass, also to a display that has one from the device tree")
    add_via(made["doctor"], argparse.SUPPRESS)
    made["doctor"].add_argument(
        "--report", action="store_true", help="print the versions, device "
        "tree, settings and log, in one block to paste into a bug report")


def make_parser() -> argparse.ArgumentParser:
    """The whole command line. The command's name goes to `command`."""
    parser = argparse.ArgumentParser(
        prog="seglcd", description="Bring up, map and watch segment LCDs.",
        epilog="'seglcd COMMAND --help' describes a command.")
    parser.add_argument("--version", action="version",
                        version=f"seglcd {VERSION}")
    add_via(parser, None)
    commands = parser.add_subparsers(required=True, dest="command",
                                     metavar="COMMAND")
    add_options({name: commands.add_parser(
        name, help=text.summary, description=textwrap.fill(text.description),
        epilog=f"example:\n  seglcd {text.example}",
        formatter_class=argparse.RawDescriptionHelpFormatter)
        for name, text in COMMANDS.items()})
    return parser


def parse(argv: Optional[Sequence[str]]) -> argparse.Namespace:
    """The command line. An overlay's parameters may follow the options."""
    parser = make_parser()
    args, rest = parser.parse_known_args(argv)
    if args.command in ("install", "attach"):
        args.parameters = [*args.parameters, *(
            word for word in rest if not word.startswith("-"))]
        rest = [word for word in rest if word.startswith("-")]
    if rest:
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    return args
