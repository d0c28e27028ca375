# SPDX-License-Identifier: GPL-2.0-only
"""seglcd install: its options, and what it tells the user."""

import argparse
import shlex
from pathlib import Path

from .. import Problem
from ..boot import detect, file_changes, install, overlay_displays
from ..boot.loader import NoOverlays
from ..model.display_config import bus_of
from .output import note

RUNNING_BUSES = {"i2c": "bus/i2c/devices/i2c-*", "spi": "class/spi_master/*",
                 "gpio": "bus/gpio/devices/*"}


def add_options(parser: argparse.ArgumentParser) -> None:
    """The options of seglcd install."""
    add = parser.add_argument
    add("overlay", type=Path, nargs="?", help="a .dts, .dtsi or .dtbo file, "
        "or the name of a shipped overlay, such as seglcd-4digit")
    add("parameters", nargs="*", metavar="NAME=VALUE",
        help="the overlay's parameters, such as chip=pcf85176 addr=0x39")
    add("--remove", action="store_true", help="remove the overlay that is "
        "named, or with no name, all that this command has installed")
    add("--dry-run", action="store_true",
        help="check everything and list the changes, but do not make them")
    add("--add", action="store_true", help="keep the overlays that were "
        "installed before, as for a second display")
    add("--target", metavar="BUS", default="", help="the label or the path of "
        "the bus that the chip is on, or for three pins, of their GPIO "
        "controller; needed on boards other than a Raspberry Pi")
    add("--tree", type=Path, metavar="FILE", help="the board's device tree, "
        "where the command cannot tell which it is")
    add("--root", type=Path, default=Path("/"), metavar="FOLDER",
        help="work on the card that is mounted at this folder")
    add("--force", action="store_true", help="install even if the chip's "
        "address, bus or pins look wrong")


def make_plan(args: argparse.Namespace) -> install.Plan:
    """What the options ask for."""
    if not args.remove and not args.overlay:
        raise Problem("name the overlay to install, as in: seglcd install "
                      "seglcd-4digit")
    if not args.root.is_dir():
        raise Problem(f"--root {args.root}: there is no such folder")
    loader = detect.find_loader(args.root)
    if args.remove:
        return install.remove(loader, args.overlay)
    return install.install(loader, install.Request(
        args.overlay, args.parameters, args.target, args.add, args.force,
        args.tree))


def way_round(args: argparse.Namespace) -> str:
    """attach --keep, if the running system has a bus for each display."""
    if args.remove:
        return ""
    _, overlay = install.compile_overlay(install.find_source(args.overlay))
    if not all(any((args.root / "sys").glob(RUNNING_BUSES[bus_of(each.node)]))
               for each in overlay_displays.find(overlay)):
        return ""
    return (". If the chip's bus is already on, this needs no boot loader: "
            + shlex.join(["sudo", "seglcd", "attach", str(args.overlay),
                          *args.parameters, "--keep"]))


def run(args: argparse.Namespace) -> int:
    """Change nothing until every check has passed."""
    try:
        plan = make_plan(args)
    except NoOverlays as problem:
        raise Problem(f"{problem}{way_round(args)}") from problem
    if plan.changes and not args.dry_run:
        file_changes.apply(plan.changes)
    for path, contents in plan.changes.items():
        done, planned = ("removed", "would remove") if contents is None \
            else ("wrote", "would write")
        note(f"{planned if args.dry_run else done} {path}")
    for text in plan.notes:
        note(text)

    if plan.changes and not args.dry_run:
        note("reboot for this to take effect")
    elif not plan.changes and args.overlay:
        note(f"{install.name_of(args.overlay)} is "
             f"{'not' if args.remove else 'already'} installed")
    elif not plan.changes:
        note("no overlay is installed")
    return 0
