# SPDX-License-Identifier: GPL-2.0-only
"""seglcd check: find the mistakes in a description, without a board."""

import argparse

from .. import Problem
from ..boot import install
from ..model import compiler, rules, warning_rules
from ..model.checked_node import CheckedNode
from ..model.chips import chip_name_of
from ..model.devicetree import Node
from ..model.glass import printable
from .output import note


def acceptance(root: Node, display: CheckedNode) -> str:
    """The line of output for a display that has no errors."""
    text = (f"{display.path}: the driver takes this "
            + chip_name_of(display.node).upper())
    if display.size("clocks") and rules.fixed_rate(root, display) is None:
        text += ", if its clock has a rate that suits it"
    if count := len(display.warnings):
        text += f" ({count} {'warning' if count == 1 else 'warnings'})"
    return printable(text)


def run(args: argparse.Namespace) -> int:
    """Report every mistake, and each display that the driver would take.

    Warnings do not change the exit status, because the display still loads.
    """
    _, root = compiler.read(install.find_source(args.file))
    displays = warning_rules.review(root)
    if not displays:
        raise Problem(f"{args.file} has no enabled display")
    for display in displays:
        for error in display.errors:
            note(f"{args.file}: {rules.error_message(error)}")
        for warning in display.warnings:
            note(f"{args.file}: {warning_rules.warning_message(warning)}")
        if not display.errors:
            print(acceptance(root, display), flush=True)
    return int(any(display.errors for display in displays))
