# SPDX-License-Identifier: GPL-2.0-only
"""Find the displays in a device-tree overlay, and check their bus settings.

A display is the node of one LCD controller chip. `seglcd install`, `attach`
and `doctor` use this module.
"""

from typing import Iterator, NamedTuple

from .. import Problem
from ..model.chips import CHIPS, chip_name_of
from ..model.devicetree import Node
from ..model.display_config import bus_of, gpios_of
from ..model.rules import is_display

# A Raspberry Pi's 40-pin header has GPIO 0 to GPIO 27.
PI_HEADER_GPIOS = range(28)
# Ends the message of every error that --force overrides.
FORCE_HINT = "; if you know better, add --force"


class OverlayDisplay(NamedTuple):
    """A display's node, and the place where the overlay adds the node."""

    node: Node
    # The label or path that the display's fragment targets, such as "i2c_arm"
    target: str
    # The path from the target to the display's parent node. It is "" unless
    # the overlay also creates the parent, such as a spi-gpio bus.
    parent_subpath: str
    # The display's parent node in the overlay
    bus: Node

    @property
    def gpios(self) -> list[int]:
        """Return the GPIO numbers of the chip select, clock and data pins.

        Return [] if the chip is on an I2C or SPI controller.
        """
        return gpios_of(self.node, self.bus)

    @property
    def address(self) -> int:
        """Return the I2C address or SPI chip select, or 0 if it has none."""
        reg = self.node.cells("reg")
        return reg[0] if reg else 0


def fragment_target(overlay: Node, fragment_name: str) -> str:
    """Return the label or the path that a fragment of the overlay targets.

    dtc compiles `target = <&i2c_arm>` in fragment@0 to the property
    `i2c_arm = "/fragment@0:target:0"` in the overlay's __fixups__ node.
    """
    fixups = overlay.child_or_empty("__fixups__")
    for label in fixups.properties:
        if f"/{fragment_name}:target:0" in fixups.strings(label):
            return label
    return overlay.child_or_empty(fragment_name).string("target-path")


def find(overlay: Node) -> Iterator[OverlayDisplay]:
    """Yield the enabled displays that the overlay adds.

    A node counts as a display if it names a supported chip, or if it describes
    digits.
    """
    for name, fragment in overlay.children.items():
        # __fixups__, __symbols__ and similar nodes are not fragments.
        if name.startswith("__"):
            continue
        contents = fragment.child_or_empty("__overlay__")
        for path, node in contents.walk():
            # The empty path is the __overlay__ node itself.
            if path and node.enabled and is_display(node):
                parent_path = path.rpartition("/")[0]
                yield OverlayDisplay(node, fragment_target(overlay, name),
                                     parent_path,
                                     contents.find_or_create(parent_path))


def check_bus_settings(node: Node, force: bool) -> None:
    """Raise Problem if a display's SPI clock or I2C address cannot work.

    The driver would accept these values, but could not communicate with the
    chip. `force` skips the address check.
    """
    chip, bus_type = CHIPS[chip_name_of(node)], bus_of(node)
    if node.cells("spi-max-frequency") == [0]:
        raise Problem("the SPI clock cannot be 0 Hz")
    if bus_type == "i2c" and not force:
        if reason := chip.address_problem(node.cells("reg")[0]):
            raise Problem(reason + FORCE_HINT)


def check_gpios(gpios: list[int], require_pi_header: bool) -> None:
    """Raise Problem if two of a chip's three pins share a GPIO.

    If `require_pi_header` is set, also reject a GPIO that a Raspberry Pi's
    header does not have.
    """
    if len(set(gpios)) < len(gpios):
        raise Problem("chip select, clock and data each need a pin of their "
                      f"own, but are on GPIO {', '.join(map(str, gpios))}")
    for number in gpios:
        if require_pi_header and number not in PI_HEADER_GPIOS:
            raise Problem(f"GPIO {number} is not on a Raspberry Pi's header. "
                          "Use the GPIO number, not the header's pin number"
                          + FORCE_HINT)
