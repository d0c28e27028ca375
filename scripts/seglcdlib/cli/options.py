# SPDX-License-Identifier: GPL-2.0-only
"""The options that describe a pin table and its controller."""

import argparse
import re
from dataclasses import replace

from .. import Problem
from ..model import labels, rotation
from ..model.chips import CHIPS, parse_order_code
from ..model.display_config import PIN_PARAMETERS, DisplayConfig, with_gpios
from ..model.glass import SEGMENTS, Glass
from ..table.hints import Hints
from ..table.ranges import numbers
from ..table.stage5_glass import Reading
from . import tables
from .output import note


def add_table_options(parser: argparse.ArgumentParser,
                      need_chip: bool) -> None:
    """The options of seglcd overlay, which map takes with a table."""
    add = parser.add_argument_group("the controller").add_argument
    add("--chip", required=need_chip, metavar="CHIP",
        help="its name, or an order code such as PCA85276ATT. The names are "
        + ", ".join(CHIPS))
    add("--bus", choices=("i2c", "spi"),
        help="the bus that it is on (default: i2c, if the chip has it)")
    add("--address", help="its I2C address, or its SPI chip select (default: "
        "the lowest that it can have)")
    add("--gpios", metavar="CS,WR,DATA", help="the three GPIO numbers of a "
        "chip that is on plain pins and not on an SPI controller, as in "
        "17,27,22")
    add("--subaddresses", metavar="LIST", help="the subaddress of each chip "
        "in a cascade, as in 0,1 (default: one chip, at 0)")
    add("--label", help="a name for the display (default: lcd)")

    add = parser.add_argument_group("how the glass is fitted").add_argument
    add("--wiring", metavar="PINS=SEGS", help="which pins of the glass go to "
        "which segment outputs, as in 5-12=0-7,13=20. A table with a SEG "
        "heading does not need this")
    add("--coms", metavar="LIST", help="the chip's backplane for each COM of "
        "the table, as in 3,2,1,0 (default: in order)")
    add("--upside-down", action="store_true", help="the glass is mounted the "
        "other way up; decimal points, which end up on top, become icons")

    add = parser.add_argument_group("what the table leaves open").add_argument
    add("--lines", metavar="LIST",
        help="how many digits each line has, as in 4,2. Add :rtl to a line "
        "whose digits are numbered from the right, as in 2:rtl,4")
    add("--colon", metavar="LIST", help="the digit that the colon follows; "
        "for several colons, one digit for each, as in 2,4")
    add("--strokes", metavar="NAMES", help="the table's letters for the "
        f"segments, in the order '{' '.join(SEGMENTS[14])}', or in that for 7 "
        "or 16 segments")
    add("--name", metavar="CELL=NAME", action="append", help="what some cells "
        "of the table are, as in P2=2col,K=1bc")
    add("--points", choices=("before", "after"), help="whether a decimal "
        "point such as DP2 stands before digit 2 or after it")
    add("--right-to-left", action="store_true",
        help="the table numbers its digits from the right")
    add("--partial", action="store_true",
        help="some digits really lack segments")
    add("--icons", action="store_true", help="the cells that look like "
        "another set of digits' segments really are icons")
    add("--encoding",
        help="the table's encoding if it is not Unicode, as in cp1252")


def settle_chip(args: argparse.Namespace) -> None:
    """Put the part for an order code, and take the bus that the code fixes."""
    if getattr(args, "chip", None) is not None:
        code = args.chip
        args.chip, bus = parse_order_code(code)
        if bus and args.bus not in (None, bus):
            raise Problem(f"the {code} is the version for SPI")
        args.bus = bus or args.bus


def controller_address(args: argparse.Namespace, bus: str) -> int:
    """The I2C address or chip select that the options give."""
    chip = CHIPS[args.chip]
    if bus not in chip.buses:
        raise Problem(f"the {args.chip} has no {bus.upper()}")
    if bus == "spi":
        if not re.fullmatch("(0[xX]0*)?[01]", args.address or "0"):
            raise Problem(f"--address {args.address}: on SPI this is the chip "
                          "select, which is 0 or 1")
        return int(args.address or "0", 0)
    try:
        address = chip.read_address(args.address or hex(chip.address))
    except Problem as error:
        raise Problem(f"--address {error}") from error
    if address not in chip.addresses:
        note(f"the {args.chip} answers at {chip.address_list}, so seglcd "
             f"install will need --force to take {address:#x}")
    return address


def gpios(args: argparse.Namespace, bus: str, address: int) -> list[int]:
    """The pins that --gpios names, if it is given."""
    if args.gpios is None:
        return []
    if bus != "spi" or address:
        raise Problem("--gpios gives one chip pins of its own, so it does not "
                      "go with --bus i2c or --address")
    found = re.fullmatch(",".join(["([0-9]{1,3})"] * len(PIN_PARAMETERS)),
                         args.gpios)
    pins = list(map(int, found.groups())) if found else []
    if len(set(pins)) < len(PIN_PARAMETERS):
        raise Problem("--gpios takes three different GPIO numbers, for CS, WR "
                      "and DATA, as in 17,27,22")
    return pins


def controller(args: argparse.Namespace) -> DisplayConfig:
    """The controller that the options describe, with no glass yet."""
    chip = CHIPS[args.chip]
    bus = args.bus or ("spi" if args.gpios else chip.buses[0])
    address = controller_address(args, bus)
    cascade = numbers(args.subaddresses or "0", "--subaddresses")
    if len(set(cascade)) < len(cascade) \
            or max(cascade) >= (chip.subaddresses or 1):
        raise Problem(f"--subaddresses: each {args.chip} needs a subaddress "
                      f"of its own, from 0 to {chip.subaddresses - 1}"
                      if chip.subaddresses > 1 else
                      f"--subaddresses: the {args.chip} cannot be cascaded")
    plain = DisplayConfig(args.chip, Glass(), chip.family.default_backplanes,
                          bus, address, subaddresses=cascade)
    pins = gpios(args, bus, address)
    return labelled(with_gpios(plain, pins) if pins else plain, args)


def labelled(plain: DisplayConfig,
             args: argparse.Namespace) -> DisplayConfig:
    """A controller with the label that the options give, if they do."""
    if args.label is None:
        return plain
    if not args.label.isprintable() \
            or not 0 < len(args.label.encode()) <= labels.MAX_NAME:
        raise Problem(f"--label takes 1 to {labels.MAX_NAME} bytes of text")
    return replace(plain, label=args.label)


def as_mounted(glass: Glass, args: argparse.Namespace) -> Glass:
    """The glass, turned if it is mounted upside down."""
    if args.upside_down:
        glass, notes = rotation.upside_down(glass)
        for text in notes:
            note(text)
    return glass


def hints(args: argparse.Namespace, outputs: int) -> Hints:
    """What the options say of a table, for a chip with so many outputs."""
    return Hints(outputs, args.wiring, args.coms, args.lines, args.colon,
                 args.strokes, ",".join(args.name or ()), args.points,
                 args.right_to_left, args.partial, args.icons)


def read_table(args: argparse.Namespace, outputs: int,
               elements_per_output: int) -> Reading:
    """The table that the options name."""
    sheet = getattr(args, "worksheet", None)
    if sheet and sheet.exists() and (not args.force
                                     or sheet.samefile(args.table)):
        raise Problem(f"{sheet} exists; --force replaces it, unless it is the "
                      "table itself")
    for_chip = replace(hints(args, outputs),
                       elements_per_output=elements_per_output)
    return tables.read(args.table, args.encoding, for_chip, sheet)
