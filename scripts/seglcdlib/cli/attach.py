# SPDX-License-Identifier: GPL-2.0-only
"""Define the options and the output of "seglcd attach" and "seglcd detach".

"seglcd attach" passes the wiring of an LCD panel to the driver through
configfs, without a reboot. The wiring comes from a device-tree overlay. The
module board/runtime_attach.py does the work.

This module also has the attach steps of "seglcd map" and "seglcd web". Those
commands find out the wiring of an unknown panel by asking the user questions.
"""

import argparse
import re
import shlex
from pathlib import Path
from typing import Optional

from .. import Problem
from ..board import runtime_attach
from ..board.display import Board, DisplayDevice
from ..boot import install, parameters
from ..model import warning_rules
from ..model.display_config import DisplayConfig
from . import options
from .output import note


def add_target(parser: argparse.ArgumentParser, help_suffix: str = "") -> None:
    """Add the --target option, and append `help_suffix` to its help text."""
    parser.add_argument(
        "--target", metavar="BUS", default="",
        help="the bus that the chip is on, such as i2c-7, spi0.1, a GPIO "
        f"controller's label, or part of an adapter's name{help_suffix}")


def add_options(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of "seglcd attach"."""
    parser.add_argument(
        "overlay", type=Path, metavar="GLASS",
        help="the overlay that describes the LCD panel: a .dts, .dtsi or "
        ".dtbo file, or the name of a shipped overlay, such as seglcd-4digit")
    parser.add_argument(
        "parameters", nargs="*", metavar="NAME=VALUE",
        help="the overlay's parameters, such as chip=pcf85176 addr=0x39")
    add_target(parser, ". To change an existing display, give its name or "
               "label instead")
    parser.add_argument(
        "--keep", action="store_true",
        help="make the display persistent: attach it again at every boot, and "
        "whenever its bus is plugged in")
    parser.add_argument(
        "--force", action="store_true",
        help="attach even if the I2C address is not valid for the chip")


def print_attached(display: DisplayDevice) -> None:
    """Report that a display is attached, and suggest a command to test it."""
    example = ""
    if display.line_devices:
        example = f". Try: echo 12.34 > /dev/{display.line_devices[0]}"
    elif display.message_files:
        # A driver built with CONFIG_SEGLCD_TEXT=n has only these sysfs files.
        example = f". Try: echo 1234 > {display.message_files[0]}"
    note(f"attached {display.title}{example}")


def attach_unmapped_chip(board: Board,
                         args: argparse.Namespace) -> Optional[DisplayDevice]:
    """Attach the chip that --chip and --target specify, with no panel wiring.

    "seglcd map" and "seglcd web" call this function first, because they need a
    kernel device for the chip. Return None if the user did not give --target.
    """
    if not args.target:
        return None
    if not args.chip:
        raise Problem("--target needs --chip, to specify the chip on that bus")
    return runtime_attach.attach_config(board,
                                        options.config_from_options(args),
                                        args.target, note)


def attach_mapping_result(board: Board, display: DisplayDevice,
                          config: DisplayConfig,
                          args: argparse.Namespace) -> None:
    """Attach `config`, the result of "seglcd map", so that text works at once.

    The attach is automatic, unless it would replace wiring from the device
    tree. The option --attach allows that too, and makes a failed attach an
    error instead of a note.
    """
    # display.description is the wiring from an earlier attach, if any.
    uses_device_tree_wiring = (bool(display.tree_node.children)
                               and not display.description)
    if uses_device_tree_wiring and not args.attach:
        return
    try:
        print_attached(
            runtime_attach.attach_config(board, config, display.name))
    except Problem as problem:
        if args.attach:
            raise
        note(f"the new panel description could not be attached: {problem}")
        return
    program = ["seglcd", "--via", args.via] if args.via else ["sudo", "seglcd"]
    note("to attach it at every boot without installing the overlay, run: "
         + shlex.join([*program, "attach", str(args.output), "--keep"]))


def run_attach(args: argparse.Namespace) -> int:
    """Run "seglcd attach", and return the exit status."""
    _, overlay = install.compile_overlay(install.find_source(args.overlay))
    overlay_notes = parameters.apply(overlay, args.parameters)
    overlay_notes += warning_rules.warning_messages(overlay)

    # An argument may hold several parameters. For example, the argument
    # "chip=pcf8576,addr=0x39" gives the names "chip" and "addr".
    parameter_names = re.findall(r"(?:^|,)(\w+)", ",".join(args.parameters))
    request = runtime_attach.Request(overlay, parameter_names, args.target,
                                     args.keep, args.force)
    displays, attach_notes = runtime_attach.attach(Board(args.via), request)

    for text in (*overlay_notes, *attach_notes):
        note(text)
    for display in displays:
        print_attached(display)
    if args.keep:
        note("the display will be attached at every boot until you run "
             "'seglcd detach'")
    else:
        note("this lasts until the next boot; use --keep to make the display "
             "persistent")
    return 0


def run_detach(args: argparse.Namespace) -> int:
    """Run "seglcd detach", and return the exit status."""
    note(runtime_attach.detach(Board(args.via), args.display))
    return 0
