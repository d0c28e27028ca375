# SPDX-License-Identifier: GPL-2.0-only
"""Load the list of supported LCD controller chips from parts.txt.

CHIPS describes each chip. FAMILIES describes each chip family, which is a
group of chips with the same protocol and the same device-tree binding.

A chip drives an LCD panel through backplanes (COM pins) and SEG outputs. Each
crossing of a backplane and a SEG output is an element, which can be lit.
"""

import difflib
import re
from dataclasses import dataclass
from os.path import commonprefix
from pathlib import Path
from typing import Iterator, NamedTuple

from .. import Problem
from .devicetree import Node

# The 7-bit addresses that the I2C specification does not reserve
I2C_ADDRESSES = range(0x08, 0x78)
# The value of Family.elements_per_output to assume if the chip is unknown
DEFAULT_ELEMENTS_PER_OUTPUT = 4
# Unsupported parts that public firmware drives like a supported chip, although
# their part numbers are unrelated
LOOKALIKES = {"6523": "lc75823"}
# A chip is suggested only if its part number starts with this many of the
# unknown part number's characters.
MIN_COMMON_PREFIX = 4


class ByteLayout(NamedTuple):
    """How a chip stores a byte of display data. parts.txt has the details."""

    backplanes: int
    bits_per_address: int
    # Whether bit 0, which is sent last, has the lowest SEG and COM
    fills_from_lsb: bool
    first_address: int


@dataclass(frozen=True)
class Family:
    """The properties that all chips of one family have in common."""

    # The name of the kernel driver. Similar families share a driver.
    driver: str
    # Whether the driver needs the kernel's regmap library
    uses_regmap: bool
    # The file name of the device-tree binding, without ".yaml"
    binding: str
    # "nxp," if deprecated names such as nxp,backplanes are accepted, or ""
    prefix: str
    # The names of the chip select, clock and data pins, if the driver can use
    # GPIO lines
    pins: tuple[str, ...]
    # The spi-max-frequency for generated overlays, or 0 if there is no SPI
    spi_hz: int
    # The highest backplane count. Element numbers are this * SEG + COM.
    elements_per_output: int
    # The allowed values of the "backplanes" property
    backplanes: tuple[int, ...]
    # The allowed values of the "bias-divisor" property
    biases: tuple[int, ...]
    # The supported properties that other families lack, such as "boost"
    options: tuple[str, ...]
    # A layout for each backplane count with which a digit can be one byte
    byte_layouts: tuple[ByteLayout, ...]

    @property
    def default_backplanes(self) -> int:
        """Return the number of backplanes if the device tree omits it."""
        return max(self.backplanes)

    @property
    def pin_properties(self) -> tuple[str, ...]:
        """Return the device-tree property of each pin, such as "cs-gpios"."""
        return tuple(f"{pin}-gpios" for pin in self.pins)


@dataclass(frozen=True)
class Chip:
    """One type of controller chip.

    A field that is unknown, or does not apply to the chip, is 0 or empty.
    """

    # The device-tree compatible string, such as "nxp,pca8551"
    compatible: str
    # The key in FAMILIES
    family_name: str
    # The number of SEG outputs
    outputs: int
    # The interfaces ("i2c", "spi" or "gpio"), with the default first
    buses: tuple[str, ...]
    # For each entry of `buses`, the suffix that selects that interface in the
    # part number. For example, the PCA8551A has I2C and the PCA8551B has SPI.
    versions: tuple[str, ...]
    # The possible I2C addresses
    addresses: range
    # The number of hardware subaddresses, which let chips share an I2C address
    subaddresses: int
    # The highest frequency of an external clock
    max_clock_hz: int
    # The frequency of the internal oscillator, if that fixes the frame rate
    oscillator_hz: int
    # The number of clock cycles per LCD frame, if that number is fixed
    frame_clocks: int
    # The selectable frame rates, in Hz
    frame_rates: tuple[int, ...]

    @property
    def vendor(self) -> str:
        """Return the device-tree vendor prefix, such as "nxp"."""
        return self.compatible.partition(",")[0]

    @property
    def name(self) -> str:
        """Return the name without the vendor prefix, such as "pca8551"."""
        return self.compatible.partition(",")[2]

    @property
    def family(self) -> Family:
        """Return the chip's family."""
        return FAMILIES[self.family_name]

    @property
    def driver(self) -> str:
        """Return the name of the chip's kernel driver."""
        return self.family.driver

    @property
    def address(self) -> int:
        """Return the I2C address when all address pins are low."""
        return self.addresses[0]

    @property
    def address_list(self) -> str:
        """Return the I2C addresses for a message, as in "0x38 or 0x39"."""
        return " or ".join(map(hex, self.addresses))

    def address_problem(self, address: int) -> str:
        """Return why the chip cannot have an I2C address, or "" if it can."""
        if address in self.addresses:
            return ""
        reason = (f"the {self.name.upper()} answers at {self.address_list}, "
                  f"and not at {address:#x}")
        if address >> 1 in self.addresses:
            reason += (", which is the 8-bit form that includes the R/W bit; "
                       f"use {address >> 1:#x}")
        return reason

    def parse_address(self, text: str) -> int:
        """Parse an I2C address that the user typed: "0x39", "39" or "57".

        i2cdetect prints 0x39 as "39", so two digits without a prefix are read
        as hexadecimal if that gives one of this chip's addresses. No chip has
        addresses far enough apart for the decimal reading to be valid too.
        """
        if re.fullmatch("[0-9a-fA-F]{2}", text):
            has_hex_letter = not text.isdigit()
            if has_hex_letter or int(text, 16) in self.addresses:
                return int(text, 16)
        is_number = re.fullmatch("0[xX][0-9a-fA-F]+|[1-9][0-9]{0,9}", text)
        if not is_number or int(text, 0) not in I2C_ADDRESSES:
            raise Problem(f"{text[:20]!r} is not an I2C address; this chip "
                          f"answers at {self.address_list}")
        return int(text, 0)

    def module(self, bus: str) -> str:
        """Return the name of the kernel module that drives the chip on a bus.

        A driver that supports I2C and SPI has a module for each, such as
        pca8551-i2c. Every other driver has a single module.
        """
        driver_buses = {name for chip in CHIPS.values()
                        if chip.driver == self.driver for name in chip.buses}
        if driver_buses == {"i2c", "spi"}:
            return f"{self.driver}-{bus}"
        return self.driver


def read_table(text: str) -> Iterator[dict[str, str]]:
    """Yield each row of a table in parts.txt as {column heading: value}.

    The value "-", which means "none", becomes an empty string.
    """
    heading, *rows = (line.split() for line in text.splitlines()
                      if not line.startswith("#"))
    for row in rows:
        if len(row) != len(heading):
            raise ValueError(f"parts.txt: {row[0]} needs a value for each of "
                             + ", ".join(heading))
        yield {name: "" if value == "-" else value
               for name, value in zip(heading, row)}


def parse_words(cell: str, separator: str = ",") -> tuple[str, ...]:
    """Split a table cell that contains a list."""
    return tuple(cell.split(separator)) if cell else ()


def parse_integers(cell: str) -> tuple[int, ...]:
    """Parse a table cell that contains comma-separated decimal numbers."""
    return tuple(map(int, parse_words(cell)))


def parse_byte_layout(text: str) -> ByteLayout:
    """Parse one item of the column byte_layouts, such as "4:4:msb:0"."""
    backplanes, bits, start, first = text.split(":")
    return ByteLayout(int(backplanes), int(bits), start == "lsb", int(first))


def family_from_row(row: dict[str, str]) -> Family:
    """Build a Family from a row of the family table."""
    return Family(row["driver"], bool(row["regmap"]), row["binding"],
                  row["prefix"], parse_words(row["pins"]),
                  int(row["spi_hz"] or 0), int(row["elements_per_output"]),
                  parse_integers(row["backplanes"]),
                  parse_integers(row["biases"]),
                  parse_words(row["options"], "+"),
                  tuple(map(parse_byte_layout,
                            parse_words(row["byte_layouts"]))))


def chip_from_row(row: dict[str, str]) -> Chip:
    """Build a Chip from a row of the chip table."""
    # The cell is empty, one address, or a range such as "0x38-0x3b".
    ends = [int(end, 16) for end in row["addresses"].split("-") if end]
    return Chip(
        row["compatible"], row["family"], int(row["outputs"]),
        parse_words(row["buses"]), parse_words(row["versions"]),
        range(ends[0], ends[-1] + 1) if ends else range(0),
        int(row["subaddresses"] or 0), int(row["max_clock_hz"] or 0),
        int(row["oscillator_hz"] or 0), int(row["frame_clocks"] or 0),
        parse_integers(row["frame_rates"]))


# parts.txt has three blocks, separated by blank lines: a comment, the family
# table and the chip table.
PARTS_PATH = Path(__file__).with_name("parts.txt")
_, FAMILY_TABLE, CHIP_TABLE = PARTS_PATH.read_text().split("\n\n")
# The families, by name
FAMILIES = {row["family"]: family_from_row(row)
            for row in read_table(FAMILY_TABLE)}
# The names of the kernel drivers
DRIVERS = sorted({family.driver for family in FAMILIES.values()})
# The properties that only some families support
OPTIONS = {name for family in FAMILIES.values() for name in family.options}
# The chips, by name, such as "pca8551"
CHIPS = {chip.name: chip
         for chip in map(chip_from_row, read_table(CHIP_TABLE))}
# The chip name for each compatible string
COMPATIBLES = {chip.compatible: name for name, chip in CHIPS.items()}


def part_number(name: str) -> str:
    """Return a name without its prefix and suffix: "1621" for "vk1621b"."""
    match = re.search("[0-9]+(?:[a-z][0-9]{2})?", name)
    return match[0] if match else ""


def suggestion_for(unknown: str) -> str:
    """Return advice that names the most similar supported chip, or "".

    Other makers' copies of a chip usually keep its number, so the numbers are
    compared first. The whole names decide between chips with similar numbers.
    """
    name = unknown.lower().rpartition(",")[2][:40]
    number = part_number(name)

    def similarity(chip_name: str) -> tuple[int, float]:
        return (len(commonprefix([number, part_number(chip_name)])),
                difflib.SequenceMatcher(None, name, chip_name).ratio())

    similar = [chip_name for chip_name in CHIPS
               if similarity(chip_name)[0] >= MIN_COMMON_PREFIX]
    nearest = LOOKALIKES.get(number, max(similar, key=similarity, default=""))
    if not nearest:
        return ""
    return (f"the nearest supported chip is {nearest} "
            f"({CHIPS[nearest].compatible}), but it is unconfirmed that the "
            "two are compatible, so compare their data sheets before you try")


def parse_order_code(order_code: str) -> tuple[str, str]:
    """Parse a chip name, compatible string or order code into (name, bus).

    An order code is a full part number. The bus is "" unless the code selects
    an interface other than the chip's default. For example, "PCA85276ATT"
    gives ("pca85276", ""), and "PCA8551BTT" gives ("pca8551", "spi").
    """
    code = order_code.lower()
    for chip in CHIPS.values():
        code = code.removeprefix(f"{chip.vendor},")
    # Try long names first, so that "pcf8576d" is not read as "pcf8576".
    for name in sorted(CHIPS, key=len, reverse=True):
        suffix = code.removeprefix(name)
        # A suffix such as "att/aj" may follow the name. It must not start with
        # a numeral, because that would be a different part number.
        suffix_is_valid = re.fullmatch(r"([a-z/-][a-z0-9/,-]*)?", suffix)
        if code.startswith(name) and suffix_is_valid:
            chip = CHIPS[name]
            bus = dict(zip(chip.versions, chip.buses)).get(suffix[:1], "")
            return name, "" if bus == chip.buses[0] else bus
    advice = (suggestion_for(order_code)
              or "the supported chips are " + ", ".join(CHIPS))
    raise Problem(f"there is no chip {order_code} in the driver; {advice}")


def chip_name_of(node: Node) -> str:
    """Return the first supported chip in a node's "compatible", or ""."""
    for compatible in node.strings("compatible"):
        if compatible in COMPATIBLES:
            return COMPATIBLES[compatible]
    return ""
