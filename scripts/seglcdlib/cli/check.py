# SPDX-License-Identifier: GPL-2.0-only
"""seglcd check: find the mistakes in the device-tree nodes of displays.

The command reads an overlay or a whole device tree, and needs no hardware. An
error means that the kernel driver would reject the display. A warning points
to a likely mistake that the driver would accept.
"""

import argparse

from .. import Problem
from ..boot import install
from ..model import compiler, rules, warning_rules
from ..model.checked_node import CheckedNode
from ..model.chips import chip_name_of
from ..model.devicetree import Node
from ..model.glass import Glass, printable, read_glass
from .output import note


def count_of(count: int, noun: str) -> str:
    """Return a count with its noun, such as "1 LED" or "2 LEDs"."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def summarise(glass: Glass) -> str:
    """Describe an LCD panel, as in "2 lines of 4 and 2 digits, 1 LED"."""
    leds = count_of(len(glass.leds), "LED")
    if not glass.lines:
        return f"no digits, {leds}"
    *earlier_counts, last_count = (len(line.digits) for line in glass.lines)
    if earlier_counts:
        digits = (f"{', '.join(map(str, earlier_counts))} and {last_count} "
                  "digits")
    else:
        digits = count_of(last_count, "digit")
    return f"{count_of(len(glass.lines), 'line')} of {digits}, {leds}"


def success_message(root: Node, display: CheckedNode) -> str:
    """Return the line to print for a display node that has no errors."""
    text = (f"{display.path}: OK: {chip_name_of(display.node).upper()}, "
            + summarise(read_glass(display.node)))
    # The rate of a clock is in the device tree only for a "fixed-clock" node.
    has_external_clock = display.size("clocks") > 0
    if has_external_clock and rules.fixed_clock_rate(root, display) is None:
        text += "; the rate of the external clock could not be checked"
    if display.warnings:
        text += f" ({count_of(len(display.warnings), 'warning')})"
    return printable(text)


def run(args: argparse.Namespace) -> int:
    """Print every error and warning, and a line for each valid display.

    Return the exit status, which is 1 if there is an error. Warnings do not
    change the exit status, because the display still works.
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
            print(success_message(root, display), flush=True)
    return int(any(display.errors for display in displays))
