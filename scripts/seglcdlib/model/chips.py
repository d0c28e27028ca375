# SPDX-License-Identifier: GPL-2.0-only
"""The controllers that the driver knows."""

import re
from dataclasses import dataclass

from .. import Problem
from .devicetree import Node

I2C_ADDRESSES = range(0x08, 0x78)


@dataclass(frozen=True)
class Chip:
    """A part. Only command chips have subaddresses; only the others SPI."""

    outputs: int
    subaddresses: int
    addresses: range

    @property
    def address(self) -> int:
        """Its I2C address with the address pins low."""
        return self.addresses[0]

    @property
    def buses(self) -> tuple[str, ...]:
        """The buses that it speaks, the usual one first."""
        return ("i2c",) if self.subaddresses else ("i2c", "spi")

    @property
    def address_list(self) -> str:
        """Its I2C addresses, for a message."""
        return " or ".join(map(hex, self.addresses))

    def read_address(self, text: str) -> int:
        """An I2C address as it was typed.

        i2cdetect prints 0x39 as 39. No chip has both 0x39 and decimal 39, so
        two figures that name one of this chip's addresses are hexadecimal.
        """
        if re.fullmatch("[0-9a-fA-F]{2}", text) and (
                int(text, 16) in self.addresses or not text.isdigit()):
            return int(text, 16)
        if not re.fullmatch("0[xX][0-9a-fA-F]+|[1-9][0-9]*", text) \
                or int(text, 0) not in I2C_ADDRESSES:
            raise Problem(f"{text!r} is not an I2C address; this chip has "
                          + self.address_list)
        return int(text, 0)

    def module(self, bus: str) -> str:
        """The module that drives it on a bus."""
        return "pca85276" if self.subaddresses else f"pca8551-{bus}"


# scripts/update-parts writes this table from the driver's.
PARTS = {
    "pca8551": (36, 0),
    "pca8553": (40, 0),
    "pca8561": (18, 0),
    "pcf8551": (36, 0),
    "pcf8553": (40, 0),
    "pca85133": (80, 8),
    "pca85134": (60, 8),
    "pca85162": (32, 8),
    "pca85176": (40, 8),
    "pca85233": (80, 8),
    "pca85262": (32, 4),
    "pca85276": (40, 4),
    "pca8534a": (60, 8),
    "pca8576c": (40, 8),
    "pca8576f": (40, 8),
    "pcf85133": (80, 8),
    "pcf85134": (60, 8),
    "pcf85162": (32, 8),
    "pcf85176": (40, 8),
    "pcf8533": (80, 8),
    "pcf8534a": (60, 8),
    "pcf8562": (32, 8),
    "pcf8566": (24, 8),
    "pcf8576": (40, 8),
    "pcf8576c": (40, 8),
    "pcf8576d": (40, 8),
    "pcf8576e": (40, 8),
}
# The parts whose I2C address is not 0x38 or 0x39
ADDRESSES = {
    **dict.fromkeys(("pca8551", "pcf8551"), range(0x38, 0x39)),
    **dict.fromkeys(("pca8553", "pca8561", "pcf8553"), range(0x38, 0x3c)),
    "pcf8566": range(0x3e, 0x40),
}

CHIPS = {name: Chip(outputs, subaddresses,
                    ADDRESSES.get(name, range(0x38, 0x3a)))
         for name, (outputs, subaddresses) in PARTS.items()}
# Each part's name, by its compatible
COMPATIBLES = {f"nxp,{name}": name for name in CHIPS}


def part_of(order_code: str) -> tuple[str, str]:
    """The part in an order code such as PCA85276ATT, and any bus it fixes."""
    code = order_code.lower().removeprefix("nxp,")
    for name in sorted(CHIPS, key=len, reverse=True):
        suffix = code.removeprefix(name)
        if suffix != code and re.fullmatch(r"([a-z/][a-z0-9/,]*)?", suffix):
            # These come as an A version for I2C, and a B version for SPI.
            versions = name in ("pca8551", "pca8561", "pcf8551")
            return name, "spi" * (versions and suffix.startswith("b"))
    raise Problem(f"there is no chip {order_code}; the driver knows "
                  + ", ".join(CHIPS))


def part_named(node: Node) -> str:
    """The part that a node is compatible with; empty if none of ours."""
    return next((COMPATIBLES[each] for each in node.strings("compatible")
                 if each in COMPATIBLES), "")
