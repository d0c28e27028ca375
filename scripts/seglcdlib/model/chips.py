# SPDX-License-Identifier: GPL-2.0-only
"""The controllers that the driver knows."""

import re
from dataclasses import dataclass

from .. import Problem
from .devicetree import Node

I2C_ADDRESSES = range(0x08, 0x78)


@dataclass(frozen=True)
class Family:
    """What the parts of one driver have in common."""

    # The clock that a new overlay asks for
    spi_hz: int = 0
    min_backplanes: int = 1
    # The flags that its node may have
    options: tuple[str, ...] = ()
    frame_rates: tuple[int, ...] = ()
    # What the names of its properties may start with
    prefix: str = ""
    # The fastest external clock, unless that goes by the part
    max_clock_hz: int = 0


# By the name of the driver
FAMILIES = {
    "pca8551": Family(3000000, 1, ("frame-inversion", "boost", "clock-output"),
                      tuple(range(32, 257, 32)), "nxp,", 4096),
    "pca85276": Family(prefix="nxp,"),
    "bu9796": Family(2500000, 4, ("frame-inversion", "boost"),
                     (53, 64, 71, 80), max_clock_hz=300000),
    "ht1621": Family(125000, 2, max_clock_hz=294912),
}


@dataclass(frozen=True)
class Chip:
    """A part. Only command chips have subaddresses."""

    name: str
    vendor: str
    driver: str
    outputs: int
    subaddresses: int
    # The usual one comes first.
    buses: tuple[str, ...]
    # Of a command chip: the rate of its oscillator, if that is known, and the
    # cycles of a clock in a frame, if it takes one
    oscillator_hz: int = 0
    frame_clocks: int = 0

    @property
    def family(self) -> Family:
        """What it shares with the other parts of its driver."""
        return FAMILIES[self.driver]

    @property
    def compatible(self) -> str:
        """Its name in a device tree."""
        return f"{self.vendor},{self.name}"

    @property
    def frame_rates(self) -> tuple[int, ...]:
        """The rates that it can be set to."""
        rates = self.family.frame_rates
        return rates[:4] if self.name in ("pcf8551", "pcf8553") else rates

    @property
    def max_clock_hz(self) -> int:
        """The fastest external clock that it takes; 0 if it takes none."""
        return self.family.max_clock_hz or 1000 * self.frame_clocks

    @property
    def addresses(self) -> range:
        """The I2C addresses that it can have."""
        return ADDRESSES.get(self.name, range(0x38, 0x3a))

    @property
    def address(self) -> int:
        """Its I2C address with the address pins low."""
        return self.addresses[0]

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


# Each part's vendor, driver, outputs, subaddresses, buses, oscillator_hz and
# frame_clocks.
# scripts/update-parts writes this table from the driver's.
PARTS = {
    "pca8551": ("nxp", "pca8551", 36, 0, "i2c spi", 0, 0),
    "pca8553": ("nxp", "pca8551", 40, 0, "i2c spi", 0, 0),
    "pca8561": ("nxp", "pca8551", 18, 0, "i2c spi", 0, 0),
    "pcf8551": ("nxp", "pca8551", 36, 0, "i2c spi", 0, 0),
    "pcf8553": ("nxp", "pca8551", 40, 0, "i2c spi", 0, 0),
    "bl55028": ("belling", "pca85276", 19, 1, "i2c", 0, 0),
    "bl55066": ("belling", "pca85276", 24, 8, "i2c", 0, 2880),
    "bl55077": ("belling", "pca85276", 40, 8, "i2c", 0, 2880),
    "pca85133": ("nxp", "pca85276", 80, 8, "i2c", 0, 24),
    "pca85134": ("nxp", "pca85276", 60, 8, "i2c", 1968, 24),
    "pca85162": ("nxp", "pca85276", 32, 8, "i2c", 0, 24),
    "pca85176": ("nxp", "pca85276", 40, 8, "i2c", 0, 24),
    "pca85233": ("nxp", "pca85276", 80, 8, "i2c", 0, 24),
    "pca85262": ("nxp", "pca85276", 32, 4, "i2c", 0, 24),
    "pca85276": ("nxp", "pca85276", 40, 4, "i2c", 4800, 24),
    "pca8534a": ("nxp", "pca85276", 60, 8, "i2c", 0, 24),
    "pca8576c": ("nxp", "pca85276", 40, 8, "i2c", 184320, 2880),
    "pca8576f": ("nxp", "pca85276", 40, 8, "i2c", 4800, 24),
    "pcf85133": ("nxp", "pca85276", 80, 8, "i2c", 0, 24),
    "pcf85134": ("nxp", "pca85276", 60, 8, "i2c", 1968, 24),
    "pcf85162": ("nxp", "pca85276", 32, 8, "i2c", 0, 24),
    "pcf85176": ("nxp", "pca85276", 40, 8, "i2c", 1850, 24),
    "pcf8533": ("nxp", "pca85276", 80, 8, "i2c", 0, 24),
    "pcf8534a": ("nxp", "pca85276", 60, 8, "i2c", 0, 24),
    "pcf8562": ("nxp", "pca85276", 32, 8, "i2c", 0, 24),
    "pcf8566": ("nxp", "pca85276", 24, 8, "i2c", 0, 2880),
    "pcf8576": ("nxp", "pca85276", 40, 8, "i2c", 0, 2880),
    "pcf8576c": ("nxp", "pca85276", 40, 8, "i2c", 184320, 2880),
    "pcf8576d": ("nxp", "pca85276", 40, 8, "i2c", 1850, 24),
    "pcf8576e": ("nxp", "pca85276", 40, 8, "i2c", 1850, 24),
    "gnv1792s": ("gnsemic", "bu9796", 36, 0, "i2c", 0, 0),
    "aip31620e": ("icore", "bu9796", 36, 0, "i2c", 0, 0),
    "bu9792a": ("rohm", "bu9796", 36, 0, "i2c", 0, 0),
    "bu9796a": ("rohm", "bu9796", 20, 0, "i2c", 0, 0),
    "bu9795a": ("rohm", "bu9796", 35, 0, "spi", 0, 0),
    "ht1621": ("holtek", "ht1621", 32, 0, "spi gpio", 0, 0),
    "tm1621": ("titanmec", "ht1621", 32, 0, "spi gpio", 0, 0),
}
# The parts whose I2C address is not 0x38 or 0x39
ADDRESSES = {
    **dict.fromkeys(("pca8551", "pcf8551"), range(0x38, 0x39)),
    **dict.fromkeys(("pca8553", "pca8561", "pcf8553"), range(0x38, 0x3c)),
    **dict.fromkeys(("pcf8566", "bl55066"), range(0x3e, 0x40)),
    **dict.fromkeys(("bl55028", "bu9792a", "bu9796a", "aip31620e", "gnv1792s"),
                    range(0x3e, 0x3f)),
}

CHIPS = {name: Chip(name, vendor, driver, outputs, subaddresses,
                    tuple(buses.split()), oscillator_hz, frame_clocks)
         for name, (vendor, driver, outputs, subaddresses, buses,
                    oscillator_hz, frame_clocks)
         in PARTS.items()}
# Each part's name, by its compatible
COMPATIBLES = {chip.compatible: name for name, chip in CHIPS.items()}


def part_of(order_code: str) -> tuple[str, str]:
    """The part in an order code such as PCA85276ATT, and any bus it fixes."""
    code = order_code.lower()
    for chip in CHIPS.values():
        code = code.removeprefix(f"{chip.vendor},")
    for name in sorted(CHIPS, key=len, reverse=True):
        suffix = code.removeprefix(name)
        if suffix != code and re.fullmatch(r"([a-z/-][a-z0-9/,-]*)?", suffix):
            # These come as an A version for I2C, and a B version for SPI.
            versions = name in ("pca8551", "pca8561", "pcf8551")
            return name, "spi" * (versions and suffix.startswith("b"))
    raise Problem(f"there is no chip {order_code}; the driver knows "
                  + ", ".join(CHIPS))


def part_named(node: Node) -> str:
    """The part that a node is compatible with; empty if none of ours."""
    return next((COMPATIBLES[each] for each in node.strings("compatible")
                 if each in COMPATIBLES), "")
