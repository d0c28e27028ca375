# SPDX-License-Identifier: GPL-2.0-only
"""Define and interpret the options that "overlay", "map" and "web" share.

These options of the seglcd tool describe the controller chip, and say how to
read a pin table. A pin table is the table in the data sheet of a glass (an LCD
panel) that gives the segment at each pin and backplane (COM). The pins of the
glass connect to the SEG outputs of the chip.
"""

import argparse
import re
import shlex
from dataclasses import replace

from .. import Problem
from ..model import labels, rotation
from ..model.chips import CHIPS, parse_order_code
from ..model.display_config import DisplayConfig, with_gpios
from ..model.glass import SEGMENTS, Glass
from ..table import font
from ..table.firmware import Firmware
from ..table.hints import Hints
from ..table.ranges import parse_numbers
from ..table.stage5_glass import ParsedTable
from . import tables
from .output import note

# The options of "seglcd overlay --font" that "seglcd map" needs in order to
# verify the same description
OPTIONS_TO_VERIFY = """via chip font digit_addresses backplanes lsb_first bus
    address gpios subaddresses label wiring coms upside_down lines colon
    strokes name points right_to_left partial icons""".split()


def add_table_options(parser: argparse.ArgumentParser,
                      is_chip_required: bool) -> None:
    """Add the options for the controller and the pin table to a command."""
    add = parser.add_argument_group("the controller").add_argument
    add("--chip", required=is_chip_required, metavar="CHIP",
        help="the chip's name, or an order code such as PCA85276ATT. The "
        "names are " + ", ".join(CHIPS))
    add("--bus", choices=("i2c", "spi"),
        help="the chip's bus (default: i2c, if the chip supports I2C)")
    add("--address", help="the I2C address or SPI chip select (default: the "
        "lowest that the chip supports)")
    add("--gpios", metavar="CS,WR,DATA", help="the three GPIO numbers of a "
        "chip that is wired to GPIO lines instead of an SPI controller, as in "
        "17,27,22")
    add("--subaddresses", metavar="LIST", help="the subaddress of each chip, "
        "if several chips share one I2C address, as in 0,1 (default: one "
        "chip, at subaddress 0)")
    add("--label", help="a name for the display (default: lcd)")

    add = parser.add_argument_group(
        "starting from working firmware instead of a pin table").add_argument
    add("--font", metavar="BYTES", help="the bytes that the firmware sends "
        "for the numerals 0 to 9, as in 0x7d,0x60,... You can paste a C array")
    add("--digit-addresses", metavar="LIST", help="the RAM address of each "
        "digit, from left to right, as in 6,4,2,0")
    add("--lsb-first", action="store_true",
        help="the firmware sends bit 0 of each byte first")
    add("--backplanes", metavar="N", help="the number of backplanes that the "
        "firmware selects, as in 1 for a static glass (default: the most that "
        "the chip has)")

    add = parser.add_argument_group(
        "how the glass is connected and mounted").add_argument
    add("--wiring", metavar="PINS=SEGS", help="which pins of the glass "
        "connect to which SEG outputs of the chip, as in 5-12=0-7,13=20. Not "
        "needed if the table has a SEG heading")
    add("--coms", metavar="LIST", help="the chip's backplane for each COM of "
        "the table, as in 3,2,1,0 (default: in the same order)")
    add("--upside-down", action="store_true", help="the glass is mounted "
        "upside down; its decimal points are then at the top, and become "
        "icons")

    add = parser.add_argument_group(
        "how to read an ambiguous pin table").add_argument
    add("--lines", metavar="LIST",
        help="the number of digits in each line of the display, as in 4,2. "
        "Add :rtl to a line whose digits are numbered from the right, as in "
        "2:rtl,4")
    add("--colon", metavar="LIST", help="the number of the digit before each "
        "colon, as in 2 for one colon or 2,4 for two")
    add("--strokes", metavar="NAMES", help="the table's names for the "
        f"segments, in the order '{' '.join(SEGMENTS[14])}', or in the "
        "corresponding order for 7 or 16 segments")
    add("--name", metavar="CELL=NAME", action="append", help="the meaning of "
        "table cells that the tool does not recognise. For example, "
        "P2=2col,K=1bc means that P2 is the colon after digit 2, and K is "
        "segments b and c of digit 1. 1lead is a decimal point before digit "
        '1, and 2half is a fixed ".5" after digit 2')
    add("--points", choices=("before", "after"), help="whether a decimal "
        "point such as DP2 is before or after digit 2. With 'before', DP1 "
        "is a decimal point before the first digit")
    add("--right-to-left", action="store_true",
        help="the table numbers its digits from the right")
    add("--partial", action="store_true",
        help="accept digits that lack some segments")
    add("--icons", action="store_true", help="treat cells that look like the "
        "segments of an extra set of digits as icons")
    add("--encoding", help="the character encoding of the table file if it is "
        "not Unicode, as in cp1252")


def resolve_order_code(args: argparse.Namespace) -> None:
    """Replace an order code in args.chip with the name of the chip.

    For example, PCA85276ATT becomes pca85276. Some order codes identify the
    SPI version of a chip, and also set args.bus.
    """
    if getattr(args, "chip", None) is not None:
        code = args.chip
        args.chip, bus = parse_order_code(code)
        if bus and args.bus not in (None, bus):
            raise Problem(f"the {code} is the version for SPI")
        args.bus = bus or args.bus


def parse_address(args: argparse.Namespace, bus: str) -> int:
    """Return the I2C address or SPI chip select from --address."""
    chip = CHIPS[args.chip]
    if bus not in chip.buses:
        raise Problem(f"the {args.chip} has no {bus.upper()} interface")
    if bus != "i2c":
        # Accept 0 or 1, also in hexadecimal, as in 0x01.
        if not re.fullmatch("(0[xX]0*)?[01]", args.address or "0"):
            raise Problem(f"--address {args.address}: on SPI this is the chip "
                          "select, which is 0 or 1")
        return int(args.address or "0", 0)
    try:
        address = chip.parse_address(args.address or hex(chip.address))
    except Problem as error:
        raise Problem(f"--address {error}") from error
    if address not in chip.addresses:
        note(f"the {args.chip} answers at {chip.address_list}, so seglcd "
             f"install will need --force to accept {address:#x}")
    return address


def parse_gpios(args: argparse.Namespace, bus: str, address: int) -> list[int]:
    """Return the GPIO numbers from --gpios, or [] without that option."""
    if args.gpios is None and bus != "gpio":
        return []
    # The three GPIO lines act as an SPI bus that has only chip select 0.
    if bus == "i2c" or address:
        raise Problem("--gpios connects one chip to its own GPIO lines, so it "
                      "cannot be combined with --bus i2c or --address")
    pins = CHIPS[args.chip].family.pins or ("cs", "wr", "data")
    # Match one number for each pin, with commas between, as in 17,27,22.
    match = re.fullmatch(",".join(["([0-9]{1,3})"] * len(pins)),
                         args.gpios or "")
    gpios = list(map(int, match.groups())) if match else []
    if len(set(gpios)) < len(pins):
        raise Problem("--gpios takes three different GPIO numbers, for {}, {} "
                      "and {}, as in 17,27,22".format(*map(str.upper, pins)))
    return gpios


def parse_subaddresses(args: argparse.Namespace) -> list[int]:
    """Return the subaddress of each chip from --subaddresses.

    Cascaded chips share one I2C address, and differ in their subaddresses. A
    single chip has subaddress 0 by default.
    """
    # The number of subaddresses that this type of chip can have
    limit = CHIPS[args.chip].subaddresses or 1
    subaddresses = parse_numbers(args.subaddresses or "0", "--subaddresses")
    has_duplicates = len(set(subaddresses)) < len(subaddresses)
    if has_duplicates or max(subaddresses) >= limit:
        if limit == 1:
            raise Problem(f"--subaddresses: the {args.chip} cannot be "
                          "cascaded")
        raise Problem(f"--subaddresses: each {args.chip} needs a subaddress "
                      f"of its own, from 0 to {limit - 1}")
    return subaddresses


def config_from_options(args: argparse.Namespace) -> DisplayConfig:
    """Return the configuration that the options give, with an empty glass."""
    chip = CHIPS[args.chip]
    uses_spi = args.gpios and chip.buses != ("gpio",)
    bus = args.bus or ("spi" if uses_spi else chip.buses[0])
    address = parse_address(args, bus)
    config = DisplayConfig(args.chip, Glass(), chip.family.default_backplanes,
                           bus, address, subaddresses=parse_subaddresses(args))
    if gpios := parse_gpios(args, bus, address):
        config = with_gpios(config, gpios)
    return apply_label(config, args)


def apply_label(config: DisplayConfig,
                args: argparse.Namespace) -> DisplayConfig:
    """Return the configuration with the label from --label, if given."""
    if args.label is None:
        return config
    if not args.label.isprintable() \
            or not 0 < len(args.label.encode()) <= labels.MAX_ICON_NAME:
        raise Problem(f"--label must be 1 to {labels.MAX_ICON_NAME} bytes of "
                      "printable text")
    return replace(config, label=args.label)


def apply_upside_down(glass: Glass, args: argparse.Namespace) -> Glass:
    """Return the glass, rotated by 180 degrees if --upside-down is given."""
    if args.upside_down:
        glass, notes = rotation.upside_down(glass)
        for text in notes:
            note(text)
    return glass


def table_hints(args: argparse.Namespace, outputs: int) -> Hints:
    """Collect the options that tell the table reader how to read a table.

    `outputs` is the number of SEG outputs that the controller has.
    """
    return Hints(outputs, args.wiring, args.coms, args.lines, args.colon,
                 args.strokes, ",".join(args.name or ()), args.points,
                 args.right_to_left, args.partial, args.icons)


def firmware_options(args: argparse.Namespace) -> Firmware:
    """Collect --font and the options that go with it."""
    return Firmware(args.font or "", args.digit_addresses or "",
                    args.backplanes or "", args.lsb_first)


def verification_command(args: argparse.Namespace) -> str:
    """Return the command that verifies the result of "overlay --font"."""
    values = vars(args) | {
        "font": font.format_bytes(font.parse_values(args.font, "", 10)[:10]),
        "digit_addresses": ",".join(
            map(str, font.parse_values(args.digit_addresses, ""))),
        "name": ",".join(args.name or ())}
    words = ["seglcd", "map"]
    for name in OPTIONS_TO_VERIFY:
        if value := values[name]:
            words.append("--" + name.replace("_", "-"))
            if value is not True:
                words.append(value)
    # "seglcd map" writes a whole overlay, which must not replace a .dtsi file.
    if str(args.output) != "-" and not args.dtsi:
        words += ["-o", str(args.output), "--force"]
    return shlex.join(words)


def read_table(args: argparse.Namespace, chip_name: str, outputs: int,
               elements_per_output: int) -> ParsedTable:
    """Return the wiring in the pin table args.table, or else from --font.

    The controller has `outputs` SEG outputs, and each output can light
    `elements_per_output` areas of the glass. With --worksheet, also write the
    table's cells to a CSV file that the user can correct.
    """
    worksheet = getattr(args, "worksheet", None)
    if worksheet and worksheet.exists():
        if not args.force or (args.table and worksheet.samefile(args.table)):
            raise Problem(f"{worksheet} exists; --force replaces it, unless "
                          "it is the table itself")
    hints = replace(table_hints(args, outputs),
                    elements_per_output=elements_per_output)
    if not args.table:
        return tables.read_firmware(firmware_options(args), CHIPS[chip_name],
                                    hints, worksheet)
    return tables.read_table(args.table, args.encoding, hints, worksheet)
