# SPDX-License-Identifier: GPL-2.0-only
"""Define the options of `seglcd install`, run it, and print the result.

The command makes a board's boot loader load a display's device-tree overlay.
The boot package plans the file changes, and this module applies the plan.
"""

import argparse
import shlex
from pathlib import Path

from .. import Problem
from ..boot import detect, file_changes, install, overlay_displays
from ..boot.loader import CannotLoadOverlay
from ..model.display_config import bus_of
from .output import note

# For each type of bus, a pattern that matches its controllers below /sys
SYSFS_BUS_PATTERNS = {"i2c": "bus/i2c/devices/i2c-*",
                      "spi": "class/spi_master/*",
                      "gpio": "bus/gpio/devices/*"}


def add_options(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of `seglcd install` to its parser."""
    add = parser.add_argument
    add("overlay", type=Path, nargs="?", help="a .dts, .dtsi or .dtbo file, "
        "or the name of an overlay that comes with seglcd, such as "
        "seglcd-4digit")
    add("parameters", nargs="*", metavar="NAME=VALUE",
        help="the overlay's parameters, such as chip=pcf85176 addr=0x39")
    add("--remove", action="store_true", help="remove the named overlay; "
        "without a name, remove every overlay that this command installed")
    add("--dry-run", action="store_true",
        help="run all checks and list the changes, but do not make them")
    add("--add", action="store_true", help="keep the overlays that are "
        "already installed, for example to add a second display")
    add("--target", metavar="BUS", default="", help="the device-tree label or "
        "path of the chip's bus, or of the GPIO controller if the chip is on "
        "GPIO pins; required on boards other than a Raspberry Pi")
    add("--tree", type=Path, metavar="FILE", help="the board's device tree; "
        "use this option if the command cannot find the tree")
    add("--root", type=Path, default=Path("/"), metavar="DIRECTORY",
        help="install on the SD card that is mounted at this directory")
    add("--force", action="store_true", help="install even if the chip's "
        "address, bus or pins look wrong")


def make_plan(args: argparse.Namespace) -> install.Plan:
    """Run all checks, and return the file changes that the command needs."""
    if not args.remove and not args.overlay:
        raise Problem("name the overlay to install, for example: seglcd "
                      "install seglcd-4digit")
    if not args.root.is_dir():
        raise Problem(f"--root {args.root}: no such directory")
    loader = detect.find_loader(args.root)
    if args.remove:
        return install.plan_removal(loader, args.overlay)
    return install.plan_install(loader, install.Request(
        args.overlay, args.parameters, args.target, args.add, args.force,
        args.tree))


def suggest_attach(args: argparse.Namespace) -> str:
    """Return text that suggests `seglcd attach`, to append to an error.

    `seglcd attach --keep` adds the display from user space at each boot, so it
    needs no boot loader. That command cannot enable a bus, so return "" if the
    running system lacks a type of bus that one of the displays needs.
    """
    if args.remove:
        return ""
    _, overlay = install.compile_overlay(install.find_source(args.overlay))
    for display in overlay_displays.find(overlay):
        pattern = SYSFS_BUS_PATTERNS[bus_of(display.node)]
        if not any((args.root / "sys").glob(pattern)):
            return ""
    command = shlex.join(["sudo", "seglcd", "attach", str(args.overlay),
                          *args.parameters, "--keep"])
    return (". If the chip's bus is already enabled, you can add the display "
            f"without the boot loader: {command}")


def run(args: argparse.Namespace) -> int:
    """Run the command, and return its exit status.

    No file is changed until every check has passed.
    """
    try:
        plan = make_plan(args)
    except CannotLoadOverlay as problem:
        raise Problem(f"{problem}{suggest_attach(args)}") from problem
    if plan.changes and not args.dry_run:
        file_changes.apply(plan.changes)
    for path, contents in plan.changes.items():
        if contents is None:
            action = "would remove" if args.dry_run else "removed"
        else:
            action = "would write" if args.dry_run else "wrote"
        note(f"{action} {path}")
    for text in plan.notes:
        note(text)

    if plan.changes:
        if not args.dry_run:
            note("reboot for the change to take effect")
    elif args.overlay:
        state = "not installed" if args.remove else "already installed"
        note(f"{install.overlay_name(args.overlay)} is {state}")
    else:
        note("no overlay is installed")
    return 0
