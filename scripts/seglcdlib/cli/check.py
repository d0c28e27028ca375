# SPDX-License-Identifier: GPL-2.0-only
"""seglcd check: hold a description to the driver's rules, with no board."""

import argparse

from .. import Problem
from ..boot import install
from ..model import compiler, rules
from ..model.chips import part_named
from ..model.glass import printable


def run(args: argparse.Namespace) -> int:
    """Name each display that the driver would take, or the first fault."""
    _, root = compiler.read(install.find_source(args.file))
    try:
        displays = rules.check(root)
    except Problem as problem:
        raise Problem(f"{args.file}: {problem}") from problem
    if not displays:
        raise Problem(f"{args.file} has no enabled display")
    for display in displays:
        unknown = display.size("clocks") and rules.fixed_rate(
            root, display) is None
        print(printable(f"{display.path}: the driver takes this "
                        + part_named(display.node).upper()
                        + (", if its clock has a rate that suits it"
                           if unknown else "")))
    return 0
