# SPDX-License-Identifier: GPL-2.0-only
"""The displays in an overlay, and what would keep the driver from them."""

from typing import Iterator, NamedTuple

from .. import Problem
from ..model.chips import CHIPS, chip_name_of
from ..model.devicetree import Node
from ..model.display_config import bus_of, gpios_of
from ..model.rules import is_display

# The GPIOs on a Raspberry Pi's header
PI_HEADER = range(28)
FORCE = "; if you know better, add --force"


class OverlayDisplay(NamedTuple):
    """A display's node, and where the overlay puts it."""

    node: Node
    # The label or the path that its fragment is aimed at
    target: str
    # From there to the node that it is a child of
    below: str
    bus: Node

    @property
    def gpios(self) -> list[int]:
        """Its pins, if it is on three GPIO pins."""
        return gpios_of(self.node, self.bus)

    @property
    def address(self) -> int:
        """Its I2C address or chip select."""
        return (self.node.cells("reg") or [0])[0]


def target_of(overlay: Node, fragment: str) -> str:
    """The label or path that a fragment is aimed at."""
    fixups = overlay.section("__fixups__")
    return next((label for label in fixups.properties
                 if f"/{fragment}:target:0" in fixups.strings(label)),
                overlay.section(fragment).string("target-path"))


def find(overlay: Node) -> Iterator[OverlayDisplay]:
    """The nodes that name one of our chips, or describe digits."""
    for name, fragment in overlay.children.items():
        top = fragment.section("__overlay__")
        for path, node in top.walk():
            if path and node.enabled and not name.startswith("__") \
                    and is_display(node):
                below = path.rpartition("/")[0]
                yield OverlayDisplay(node, target_of(overlay, name), below,
                                     top.at(below))


def check(node: Node, force: bool) -> None:
    """Refuse a display that the driver would take, but could not reach."""
    chip, bus = CHIPS[chip_name_of(node)], bus_of(node)
    if node.cells("spi-max-frequency") == [0]:
        raise Problem("the SPI clock cannot be 0 Hz")
    if bus == "i2c" and not force:
        if reason := chip.address_problem(node.cells("reg")[0]):
            raise Problem(reason + FORCE)


def check_gpios(gpios: list[int], on_header: bool) -> None:
    """Refuse pins that cannot make a bus."""
    if len(set(gpios)) < len(gpios):
        raise Problem("CS, WR and DATA each need a pin of their own, but are "
                      f"on GPIO {', '.join(map(str, gpios))}")
    for number in gpios:
        if on_header and number not in PI_HEADER:
            raise Problem(f"GPIO {number} is not on a Raspberry Pi's header. "
                          "Give the GPIO's number, and not its place on the "
                          f"header{FORCE}")
