# SPDX-License-Identifier: GPL-2.0-only
"""Work out from a board's device tree which device uses each pin.

`seglcd install` uses the result to reject an overlay that needs a pin that is
already in use. A device can claim a pin in two ways:

- As a GPIO line, in a property such as reset-gpios. This module reads such
  properties on every board.
- Through a pin group that its pinctrl-0 property refers to. Each vendor has
  its own format for pin groups. This module reads the formats of Rockchip,
  Allwinner, Broadcom and pinctrl-single.

Both forms are converted to Pin tuples, so that they can be compared.
"""

import re
from typing import Iterator, NamedTuple, Optional, Sequence

from ..model.chips import chip_name_of
from ..model.devicetree import Node

LINES_PER_BANK = 32
# Prefixes of the compatible strings of GPIO controllers that have exactly one
# bank, and whose nodes do not give the number of lines
SINGLE_BANK_CONTROLLERS = ("rockchip,gpio-bank", "ti,omap", "fsl,imx")
# Allwinner names its banks by letter; this module numbers them from A = 0. The
# main controller has the banks A to K. A second controller, which has "-r-" in
# its compatible string, has the banks L to N.
ALLWINNER_MAIN_BANKS = ord("L") - ord("A")
ALLWINNER_R_BANKS = 3


class Pin(NamedTuple):
    """One pin of the board's SoC or of a GPIO expander."""

    # The path of the pin's controller in the device tree
    controller: str
    # The pin's name on that controller, such as "GPIO 17", "PC4" or "GPIO3_A4"
    name: str


def is_allwinner(controller: Node) -> bool:
    """Return whether a GPIO controller uses Allwinner's <bank line flags>."""
    return controller.cells("#gpio-cells") == [3] \
        and controller.string("compatible").startswith("allwinner,")


def allwinner_first_bank(controller: Node) -> int:
    """Return the number of an Allwinner controller's first bank, A or L."""
    is_r_controller = "-r-" in controller.string("compatible")
    return ALLWINNER_MAIN_BANKS if is_r_controller else 0


def count_lines(controller: Node) -> Optional[int]:
    """Return the number of lines of a GPIO controller, or None if unknown."""
    if is_allwinner(controller):
        if allwinner_first_bank(controller):
            return LINES_PER_BANK * ALLWINNER_R_BANKS
        return LINES_PER_BANK * ALLWINNER_MAIN_BANKS
    if counts := controller.cells("ngpios") or controller.cells("ti,ngpio"):
        return counts[0]
    if controller.string("compatible").startswith(SINGLE_BANK_CONTROLLERS):
        return LINES_PER_BANK
    # Each range is <&pin_controller first_line first_pin count>.
    ranges = controller.cells("gpio-ranges")
    return max((first_line + count for first_line, count
                in zip(ranges[1::4], ranges[3::4])), default=None)


def rockchip_pin_name(bank: int, line: int) -> str:
    """Return Rockchip's name for a pin. Bank 3, line 12 is GPIO3_B4."""
    return f"GPIO{bank}_{'ABCD'[line // 8 % 4]}{line % 8}"


def belongs_to_seglcd(node: Node) -> bool:
    """Return whether a node is a seglcd display, or its spi-gpio bus."""
    if chip_name_of(node):
        return True
    return (node.string("compatible") == "spi-gpio"
            and any(map(chip_name_of, node.enabled_children())))


class PinUsage:
    """Finds the pins that the nodes of one device tree claim."""

    def __init__(self, tree: Node) -> None:
        self.tree = tree
        self.by_phandle = {phandle: (path, node) for path, node in tree.walk()
                           for phandle in node.cells("phandle")}

    def pin_of_gpio(self, controller_path: str, cells: Sequence[int]) -> Pin:
        """Return the pin of one GPIO specifier, given without its phandle."""
        controller = self.tree.find_or_create(controller_path)
        if is_allwinner(controller):
            # The modulo keeps an invalid bank number within the alphabet.
            bank = (allwinner_first_bank(controller) + cells[0]) % 26
            return Pin(controller_path, f"P{chr(ord('A') + bank)}{cells[1]}")
        if controller.string("compatible") == "rockchip,gpio-bank":
            # Each bank is a child of the pin controller. The banks are
            # numbered in the order of their register addresses.
            parent_path, _, bank_name = controller_path.rpartition("/")
            siblings = self.tree.find_or_create(parent_path).children.values()
            banks = sorted((node.cells("reg"), node.name) for node in siblings
                           if "#gpio-cells" in node.properties)
            bank = [name for _, name in banks].index(bank_name)
            return Pin(parent_path, rockchip_pin_name(bank, cells[0]))
        return Pin(controller_path, f"GPIO {cells[0]}")

    def pins_of_gpio_list(self, cells: Sequence[int]) -> Iterator[Pin]:
        """Yield the pins in the cells of a property such as cs-gpios.

        Each item in the list is a controller's phandle, followed by as many
        cells as the controller's #gpio-cells specifies. A phandle of 0 is an
        empty item. Stop at an item that is malformed.
        """
        while cells:
            phandle = cells[0]
            path, controller = self.by_phandle.get(phandle, ("", Node()))
            # sum() gives the property's one value, or 0 if it is missing.
            cell_count = sum(controller.cells("#gpio-cells"))
            if phandle and not 0 < cell_count < len(cells):
                return
            if cell_count:
                yield self.pin_of_gpio(path, cells[1:1 + cell_count])
            cells = cells[1 + cell_count:]

    def pins_of_group(self, group_path: str, group: Node) -> Iterator[Pin]:
        """Yield the pins of a pin group, a node that pinctrl-0 refers to."""
        # The pin controller is the nearest ancestor with a compatible string.
        path = group_path
        while (path and "compatible"
               not in self.tree.find_or_create(path).properties):
            path = path.rpartition("/")[0]
        # pinctrl-single lists each pin as an offset and `value_count` values.
        controller = self.tree.find_or_create(path)
        value_count = sum(controller.cells("#pinctrl-cells") or [1])
        for _, node in group.walk():
            # Rockchip lists each pin as <bank line function &config>.
            cells = node.cells("rockchip,pins")
            for bank, line in zip(cells[::4], cells[1::4]):
                yield Pin(path, rockchip_pin_name(bank, line))
            for number in node.cells("brcm,pins"):
                yield Pin(path, f"GPIO {number}")
            # The generic property holds names, such as "PC4" or "gpio17".
            # Spell "gpio17" as pin_of_gpio() does, "GPIO 17".
            for name in node.strings("pins"):
                if name.isprintable():
                    yield Pin(path, re.sub("^gpio(?=[0-9])", "GPIO ", name))
            for offset in node.cells("pinctrl-single,pins")[::1 + value_count]:
                yield Pin(path, f"the pad at {offset:#x}")

    def pins_of_node(self, path: str, node: Node) -> Iterator[Pin]:
        """Yield the pins that one node claims, as GPIOs or in pin groups."""
        if "gpio-hog" in node.properties:
            # A hog is a child of its controller, and so omits the phandle.
            controller = self.tree.find_or_create(path.rpartition("/")[0])
            if controller.cells("phandle"):
                yield from self.pins_of_gpio_list(
                    controller.cells("phandle") + node.cells("gpios"))
            return
        for name in node.properties:
            # Matches gpios, reset-gpios and vendor,gpio. The property nr-gpios
            # holds a count, and not a list of GPIOs.
            if re.search("(^|[-,])gpios?$", name) and "nr-gpios" not in name:
                yield from self.pins_of_gpio_list(node.cells(name))
        # A GPIO controller's own pinctrl-0 only configures pins. Those pins
        # remain available to other devices.
        if "#gpio-cells" not in node.properties:
            for phandle in node.cells("pinctrl-0"):
                if phandle in self.by_phandle:
                    yield from self.pins_of_group(*self.by_phandle[phandle])

    def claimed_pins(self, path: str = "") -> Iterator[tuple[Pin, str]]:
        """Yield (pin, owner's path) for the enabled devices below `path`.

        Skip seglcd's displays. The new display cannot conflict with itself,
        and a display from an earlier install will be gone after the next boot.
        """
        for node in self.tree.find_or_create(path).enabled_children():
            if node.name.startswith("__") or belongs_to_seglcd(node):
                continue
            node_path = f"{path}/{node.name}"
            for pin in self.pins_of_node(node_path, node):
                yield pin, node_path
            yield from self.claimed_pins(node_path)
