# SPDX-License-Identifier: GPL-2.0-only
"""The controllers that the driver knows."""

import re
from dataclasses import dataclass

from .. import Problem


@dataclass(frozen=True)
class Chip:
    """A part. Only command chips have subaddresses; only the others SPI."""

    outputs: int
    subaddresses: int
    address: int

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
# Where the lowest address is not the usual one
ADDRESSES = {"pcf8566": 0x3e}

CHIPS = {name: Chip(outputs, subaddresses, ADDRESSES.get(name, 0x38))
         for name, (outputs, subaddresses) in PARTS.items()}


def part_of(order_code: str) -> tuple[str, str]:
    """The part in an order code such as PCA85276ATT, and any bus it fixes."""
    code = order_code.lower().removeprefix("nxp,")
    for name in sorted(CHIPS, key=len, reverse=True):
        suffix = code.removeprefix(name)
        if suffix != code and re.fullmatch(r"([a-z/][a-z0-9/,]*)?", suffix):
            # These come as an A version for I2C, and a B version for SPI.
            versions = name in ("pca8551", "pca8561", "pcf8551")
            return name, "spi" * (versions and suffix.startswith("b"))
    raise Problem(f"there is no chip {order_code}; there are "
                  + ", ".join(CHIPS))
