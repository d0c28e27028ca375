# SPDX-License-Identifier: GPL-2.0-only
"""The controllers that the driver knows."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator

from .. import Problem
from .devicetree import Node

I2C_ADDRESSES = range(0x08, 0x78)
# Assumed where neither the chip nor its driver says otherwise
DEFAULT_ELEMENTS_PER_OUTPUT = 4


@dataclass(frozen=True)
class Family:
    """What the parts of one driver have in common; see parts.txt."""

    binding: str
    prefix: str
    spi_hz: int
    elements_per_output: int
    backplanes: tuple[int, ...]
    biases: tuple[int, ...]
    options: tuple[str, ...]

    @property
    def default_backplanes(self) -> int:
        """The number of backplanes when the device tree does not set it."""
        return max(self.backplanes)


@dataclass(frozen=True)
class Chip:
    """A part; see parts.txt."""

    compatible: str
    driver: str
    outputs: int
    buses: tuple[str, ...]
    versions: tuple[str, ...]
    addresses: range
    subaddresses: int
    max_clock_hz: int
    oscillator_hz: int
    frame_clocks: int
    frame_rates: tuple[int, ...]

    @property
    def vendor(self) -> str:
        """Its maker, as a device tree has it."""
        return self.compatible.partition(",")[0]

    @property
    def name(self) -> str:
        """Its name without the maker's."""
        return self.compatible.partition(",")[2]

    @property
    def family(self) -> Family:
        """What it shares with the other parts of its driver."""
        return FAMILIES[self.driver]

    @property
    def address(self) -> int:
        """Its I2C address with the address pins low."""
        return self.addresses[0]

    @property
    def address_list(self) -> str:
        """Its I2C addresses, for a message."""
        return " or ".join(map(hex, self.addresses))

    def address_problem(self, address: int) -> str:
        """Say why the chip cannot be at an I2C address; empty if it can."""
        if address in self.addresses:
            return ""
        reason = (f"the {self.name.upper()} answers at {self.address_list}, "
                  f"and not at {address:#x}")
        if address >> 1 in self.addresses:
            reason += (", which is the 8-bit form that includes the R/W bit; "
                       f"use {address >> 1:#x}")
        return reason

    def read_address(self, text: str) -> int:
        """An I2C address as it was typed.

        i2cdetect prints 0x39 as 39. No chip has both 0x39 and decimal 39, so
        two figures that name one of this chip's addresses are hexadecimal.
        """
        if re.fullmatch("[0-9a-fA-F]{2}", text) and (
                int(text, 16) in self.addresses or not text.isdigit()):
            return int(text, 16)
        if not re.fullmatch("0[xX][0-9a-fA-F]+|[1-9][0-9]{0,9}", text) \
                or int(text, 0) not in I2C_ADDRESSES:
            raise Problem(f"{text[:20]!r} is not an I2C address; this chip "
                          f"has {self.address_list}")
        return int(text, 0)

    def module(self, bus: str) -> str:
        """The module that drives it on a bus."""
        both = {each for chip in CHIPS.values() if chip.driver == self.driver
                for each in chip.buses} == {"i2c", "spi"}
        return f"{self.driver}-{bus}" if both else self.driver


def read_table(text: str) -> Iterator[dict[str, str]]:
    """The rows of a table in parts.txt, by its headings."""
    heading, *rows = (line.split() for line in text.splitlines()
                      if not line.startswith("#"))
    for row in rows:
        if len(row) != len(heading):
            raise ValueError(f"parts.txt: {row[0]} needs a value for each of "
                             + ", ".join(heading))
        yield {name: "" if value == "-" else value
               for name, value in zip(heading, row)}


def words(cell: str) -> tuple[str, ...]:
    """A list in a cell."""
    return tuple(cell.split(",")) if cell else ()


def integers(cell: str) -> tuple[int, ...]:
    """Parse a cell that has a list of decimal numbers."""
    return tuple(map(int, words(cell)))


def family_in(row: dict[str, str]) -> Family:
    """A row of the table of families."""
    return Family(row["binding"], row["prefix"], int(row["spi_hz"] or 0),
                  int(row["elements_per_output"]), integers(row["backplanes"]),
                  integers(row["biases"]), words(row["options"]))


def chip_in(row: dict[str, str]) -> Chip:
    """A row of the table of parts."""
    ends = [int(end, 16) for end in row["addresses"].split("-") if end]
    return Chip(
        row["compatible"], row["family"], int(row["outputs"]),
        words(row["buses"]), words(row["versions"]),
        range(ends[0], ends[-1] + 1) if ends else range(0),
        int(row["subaddresses"] or 0), int(row["max_clock_hz"] or 0),
        int(row["oscillator_hz"] or 0), int(row["frame_clocks"] or 0),
        integers(row["frame_rates"]))


_, FAMILY_TABLE, PART_TABLE = Path(__file__).with_name(
    "parts.txt").read_text().split("\n\n")
# By the name of the driver
FAMILIES = {row["family"]: family_in(row) for row in read_table(FAMILY_TABLE)}
CHIPS = {chip.name: chip for chip in map(chip_in, read_table(PART_TABLE))}
# Each part's name, by its compatible
COMPATIBLES = {chip.compatible: name for name, chip in CHIPS.items()}


def parse_order_code(order_code: str) -> tuple[str, str]:
    """The part in an order code such as PCA85276ATT, and any bus it fixes."""
    code = order_code.lower()
    for chip in CHIPS.values():
        code = code.removeprefix(f"{chip.vendor},")
    for name in sorted(CHIPS, key=len, reverse=True):
        suffix = code.removeprefix(name)
        if suffix != code and re.fullmatch(r"([a-z/-][a-z0-9/,-]*)?", suffix):
            chip = CHIPS[name]
            bus = dict(zip(chip.versions, chip.buses)).get(suffix[:1], "")
            return name, "" if bus == chip.buses[0] else bus
    raise Problem(f"there is no chip {order_code}; the driver knows "
                  + ", ".join(CHIPS))


def chip_name_of(node: Node) -> str:
    """The part that a node is compatible with; empty if none of ours."""
    return next((COMPATIBLES[each] for each in node.strings("compatible")
                 if each in COMPATIBLES), "")
