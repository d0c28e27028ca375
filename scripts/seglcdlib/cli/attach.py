# SPDX-License-Identifier: GPL-2.0-only
"""seglcd attach and detach: their options, and what they tell the user."""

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


def add_target(parser: argparse.ArgumentParser, more: str = "") -> None:
    """--target, for all commands that can attach."""
    parser.add_argument(
        "--target", metavar="BUS", default="", help="the bus that the chip is "
        "on: i2c-7, spi0.1, a GPIO controller's label, or part of an "
        f"adapter's name{more}")


def add_options(parser: argparse.ArgumentParser) -> None:
    """The options of seglcd attach."""
    add = parser.add_argument
    add("overlay", type=Path, metavar="GLASS", help="a .dts, .dtsi or .dtbo "
        "file, or the name of a shipped overlay, such as seglcd-4digit")
    add("parameters", nargs="*", metavar="NAME=VALUE",
        help="the overlay's parameters, such as chip=pcf85176 addr=0x39")
    add_target(parser, "; or the display that is to have the glass")
    add("--keep", action="store_true", help="do the same at every boot, and "
        "whenever the bus is plugged in")
    add("--force", action="store_true",
        help="attach even if the chip's address looks wrong")


def announce(display: DisplayDevice) -> None:
    """Say what has been attached, and how to try it."""
    example = ""
    if display.devices:
        example = f". Try: echo 12.34 > /dev/{display.devices[0]}"
    elif display.message_files:
        example = f". Try: echo 1234 > {display.message_files[0]}"
    note(f"attached {display.title}{example}")


def bare_chip(board: Board,
              args: argparse.Namespace) -> Optional[DisplayDevice]:
    """For map and web: the chip that --chip and --target name, if they do."""
    if not args.target:
        return None
    if not args.chip:
        raise Problem("--target needs --chip, to say which chip is there")
    return runtime_attach.attach_controller(board, options.controller(args),
                                            args.target, note)


def end_with(board: Board, display: DisplayDevice, controller: DisplayConfig,
             args: argparse.Namespace) -> None:
    """Attach a new glass, unless it would hide one from the device tree."""
    if not (args.attach or display.description
            or not display.tree_node.children):
        return
    try:
        announce(runtime_attach.attach_controller(board, controller,
                                                  display.name))
    except Problem as problem:
        if args.attach:
            raise
        note(f"the glass could not be attached: {problem}")
        return
    tool = ["seglcd", "--via", args.via] if args.via else ["sudo", "seglcd"]
    note("to have it at every boot with no overlay: "
         + shlex.join([*tool, "attach", str(args.output), "--keep"]))


def run_attach(args: argparse.Namespace) -> int:
    """seglcd attach"""
    _, overlay = install.compile_overlay(install.find_source(args.overlay))
    notes = parameters.apply(overlay, args.parameters)
    notes += warning_rules.warning_messages(overlay)
    attached, more = runtime_attach.attach(Board(args.via),
                                           runtime_attach.Request(
        overlay, re.findall(r"(?:^|,)(\w+)", ",".join(args.parameters)),
        args.target, args.keep, args.force))
    for text in (*notes, *more):
        note(text)
    for display in attached:
        announce(display)
    note("it is kept until seglcd detach" if args.keep else
         "this lasts until the next boot; --keep makes it stay")
    return 0


def run_detach(args: argparse.Namespace) -> int:
    """seglcd detach"""
    note(runtime_attach.detach(Board(args.via), args.display))
    return 0
