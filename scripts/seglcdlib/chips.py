# SPDX-License-Identifier: GPL-2.0-only
"""The controllers that the driver knows."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Chip:
    """A part. Only command chips have subaddresses; only the others SPI."""

    outputs: int
    subaddresses: int = 0
    address: int = 0x38

    def module(self, bus: str) -> str:
        """The module that drives it on a bus."""
        return "pca85276" if self.subaddresses else f"pca8551-{bus}"


CHIPS = {
    "pca8551": Chip(36), "pca8553": Chip(40), "pca8561": Chip(18),
    "pcf8551": Chip(36), "pcf8553": Chip(40),
    "pca85276": Chip(40, 4), "pcf85134": Chip(60, 8), "pcf85176": Chip(40, 8),
    "pcf8562": Chip(32, 8), "pcf8566": Chip(24, 8, 0x3e),
    "pcf8576c": Chip(40, 8), "pcf8576d": Chip(40, 8),
}
