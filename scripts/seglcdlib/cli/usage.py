# SPDX-License-Identifier: GPL-2.0-only
"""Define the commands and options of the seglcd tool, with their --help text.

main.py calls parse(). Some options are defined in options.py, attach.py and
install.py. The manual page, scripts/packaging/seglcd.1, describes the same
commands and options.

A glass is an LCD panel. A pin table is the table in a glass's data sheet that
says which segment each pin drives. The board is the Linux system that has the
display, and an overlay is a device-tree overlay.
"""

import argparse
import textwrap
from pathlib import Path
from typing import NamedTuple, Optional, Sequence

from .. import VERSION
from ..table import stage1_cells
from . import attach, install, options
from .startup import DEFAULT_OUTPUT

TABLE_HELP = ("the pin table from the data sheet of the glass: a text, .xlsx "
              f"or .ods file of up to {stage1_cells.MAX_BYTES // 1024} KiB")


class CommandHelp(NamedTuple):
    """The --help text of one command."""

    # One line for the list of commands in "seglcd --help"
    summary: str
    description: str
    # An example command line, without the leading "seglcd"
    example: str


COMMANDS = {
    "list": CommandHelp(
        "list the displays and their settings",
        "Print each display with its settings, its lines of text and its "
        "LEDs.", "list"),
    "show": CommandHelp(
        "draw what each display shows",
        "Draw the picture that the driver has sent to each display. If the "
        "picture has not reached the chip, print a warning and exit with "
        "status 1.",
        "show --watch"),
    "map": CommandHelp(
        "find out how a glass is wired, by asking you what is lit",
        "Find out how a glass (an LCD panel) is wired. The command lights a "
        "few segments at a time and asks you what is lit. It then verifies "
        "the result with test pictures, and writes a device-tree overlay. "
        "With --table or --font, it starts from a pin table or from working "
        "firmware, and only verifies.",
        "map -o glass.dts"),
    "web": CommandHelp(
        "serve a web UI to watch displays, map a glass and edit a pin table",
        "Serve a web UI that does the work of the show, map and overlay "
        "commands, and print its address. With --chip, you can edit a pin "
        "table without any hardware.",
        "--via 'ssh board' web"),
    "overlay": CommandHelp(
        "make a device-tree overlay from a pin table or from firmware",
        "Read the pin table from the data sheet of a glass (an LCD panel), "
        "and write a device-tree overlay for the display. If you have working "
        "firmware instead of a table, use --font and --digit-addresses.",
        "overlay table.csv --chip pca85276 --wiring 5-14=0-9 -o glass.dts"),
    "check": CommandHelp(
        "check an overlay or a device tree for mistakes",
        "Check the displays in an overlay or a whole device tree, and report "
        "every error that would make the driver reject a display. The command "
        "needs no hardware.",
        "check glass.dts"),
    "attach": CommandHelp(
        "start using a glass, without a reboot",
        "Apply the description of a glass (an LCD panel) to an existing "
        "display, or create a display for a chip on any enabled bus. The "
        "command needs no device tree, and does not change the boot "
        "configuration. Without --target, it uses the existing display, or "
        "lists the buses if there is no display.",
        "attach seglcd-4digit chip=pcf85176 --target i2c-7"),
    "detach": CommandHelp(
        "undo seglcd attach",
        "Undo seglcd attach, including attach --keep. If the display is also "
        "in the device tree, it returns to the description in the device "
        "tree.", "detach"),
    "install": CommandHelp(
        "add an overlay to the boot configuration",
        "Compile an overlay and add it to the boot configuration, replacing "
        "the overlay that was installed before. If the overlay would not work "
        "on this board, print the reason and change nothing.",
        "install seglcd-4digit chip=pcf85176 addr=0x39"),
    "doctor": CommandHelp(
        "find out why a display does not work",
        "Look for common faults, and print how to fix each fault. Examples "
        "are a missing overlay, a chip that has stopped answering, and text "
        "that is hidden. The exit status is 1 if there is a fault.",
        "doctor --report"),
}


def add_via_option(parser: argparse.ArgumentParser,
                   default: object = argparse.SUPPRESS) -> None:
    """Add --via, which may come before or after the name of the command.

    A command's parser must use the default SUPPRESS. Otherwise its default
    would overwrite a --via that came before the name of the command.
    """
    parser.add_argument("--via", metavar="COMMAND", default=default,
                        help="work on a remote board, by running shell "
                        "commands through COMMAND, as in --via 'ssh board'")


def add_display_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the arguments that select a board and a display."""
    add_via_option(parser)
    parser.add_argument("display", nargs="?", help="the display to use, if "
                        "there are several: its label, its device name (such "
                        "as 1-0038), or one of its character devices (such as "
                        "/dev/linedisp1)")


def add_output_option(parser: argparse.ArgumentParser, default: str) -> None:
    """Add -o, the file for the overlay. "-" means standard output."""
    default_help = "standard output" if default == "-" else default
    parser.add_argument("-o", "--output", type=Path, default=default,
                        metavar="FILE", help="write the overlay to this file "
                        f"(default: {default_help})")


def add_options(parsers: dict[str, argparse.ArgumentParser]) -> None:
    """Add the options of every command, given the parsers by command name."""
    for name in ("list", "show", "map", "web", "detach"):
        add_display_arguments(parsers[name])
    for name in ("map", "web"):
        add_output_option(parsers[name], str(DEFAULT_OUTPUT))
    add_output_option(parsers["overlay"], "-")
    for name in ("map", "overlay"):
        parsers[name].add_argument("--force", action="store_true",
                                   help="replace the output file if it exists")
    for name, verb in (("map", "verify"), ("web", "open")):
        parsers[name].add_argument(
            "--state", type=Path, metavar="FILE", help="save your answers in "
            "this file (default: the output file's name, with the suffix "
            ".map.json)")
        parsers[name].add_argument("--table", type=Path, metavar="TABLE",
                                   help=f"{verb} {TABLE_HELP}")

    show_format = parsers["show"].add_mutually_exclusive_group()
    show_format.add_argument(
        "--watch", action="store_true",
        help="draw again after each change, until you press Ctrl-C")
    show_format.add_argument(
        "--svg", type=Path, metavar="FILE",
        help="write an SVG image to this file (- for standard output)")
    show_format.add_argument(
        "--text", action="store_true",
        help="print the characters, symbols and LEDs that are lit, as text")
    show_format.add_argument(
        "--json", action="store_true",
        help="print the characters, symbols and LEDs that are lit, and what "
        "is blinking, as JSON")
    parsers["overlay"].add_argument(
        "--dtsi", action="store_true", help="write only the controller's "
        "node, for inclusion in a board's own device tree")
    parsers["web"].add_argument(
        "--listen", metavar="ADDRESS:PORT", default="127.0.0.1:0",
        help="the address and port to listen on (default: 127.0.0.1, on any "
        "free port)")
    parsers["overlay"].add_argument("table", type=Path, metavar="TABLE",
                                    nargs="?", help=TABLE_HELP)
    parsers["overlay"].add_argument(
        "--worksheet", type=Path, metavar="FILE", help="also write the cells "
        "of the table to a CSV file, which you can correct and then use as "
        "TABLE")
    for name in ("overlay", "map", "web"):
        options.add_table_options(parsers[name],
                                  is_chip_required=(name == "overlay"))
    parsers["check"].add_argument(
        "file", type=Path, metavar="FILE", help="an overlay or a whole device "
        "tree (source or compiled), a .dtsi file, or the name of an overlay "
        "that comes with seglcd")
    install.add_options(parsers["install"])
    attach.add_options(parsers["attach"])
    add_via_option(parsers["attach"])
    for name in ("map", "web"):
        # The second argument is appended to the help text of --target.
        attach.add_target(parsers[name], ". With --chip, first create a "
                          "display for that chip on this bus")
    parsers["map"].add_argument(
        "--attach", action="store_true", help="apply the result to the "
        "running display, even if the device tree already describes a glass")
    add_via_option(parsers["doctor"])
    parsers["doctor"].add_argument(
        "--report", action="store_true", help="print the versions, device "
        "tree, settings and kernel log, to paste into a bug report")


def make_parser() -> argparse.ArgumentParser:
    """Return the parser. It stores the command's name in args.command."""
    parser = argparse.ArgumentParser(
        prog="seglcd", description="Set up, inspect and troubleshoot segment "
        "LCDs. A glass is an LCD panel, and to map a glass is to find out how "
        "it is wired.",
        epilog="Run 'seglcd COMMAND --help' for the options of a command.")
    parser.add_argument("--version", action="version",
                        version=f"seglcd {VERSION}")
    add_via_option(parser, default=None)
    subparsers = parser.add_subparsers(required=True, dest="command",
                                       metavar="COMMAND")
    parsers = {}
    for name, text in COMMANDS.items():
        parsers[name] = subparsers.add_parser(
            name, help=text.summary,
            description=textwrap.fill(text.description),
            epilog=f"example:\n  seglcd {text.example}",
            formatter_class=argparse.RawDescriptionHelpFormatter)
    add_options(parsers)
    return parser


def source_error(args: argparse.Namespace) -> str:
    """Return what is wrong with the choice of a table or a font, or ""."""
    if args.table and any(options.firmware_options(args)):
        return (f"{args.table} is taken as a pin table, which cannot be "
                "combined with --font and its options. Put quotes around a "
                "list that has spaces")
    has_font = args.font and args.digit_addresses
    if any(options.firmware_options(args)) and not has_font:
        return "to start from firmware, give both --font and --digit-addresses"
    if args.command == "overlay" and not args.table and not has_font:
        return "give a pin table, or --font and --digit-addresses"
    return ""


def parse(argv: Optional[Sequence[str]]) -> argparse.Namespace:
    """Parse the command line. On a usage error, exit with status 2."""
    parser = make_parser()
    args, unparsed = parser.parse_known_args(argv)
    if args.command in ("install", "attach"):
        # argparse leaves NAME=VALUE parameters unparsed if they follow an
        # option, as in "install seglcd-4digit --force chip=pcf85176".
        args.parameters = [*args.parameters, *(
            word for word in unparsed if not word.startswith("-"))]
        unparsed = [word for word in unparsed if word.startswith("-")]
    if unparsed:
        parser.error(f"unrecognized arguments: {' '.join(unparsed)}")
    if "font" in args and (error := source_error(args)):
        parser.error(error)
    return args
