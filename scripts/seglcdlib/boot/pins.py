# SPDX-License-Identifier: GPL-2.0-only
"""A board's pins, as far as its device tree shows who has them.

Each maker's binding names pins in its own way. Rockchip's, Allwinner's,
Broadcom's and pinctrl-single are known here, and for any other only the GPIO
lines that a node names.
"""

import re
from typing import Iterator, NamedTuple, Optional, Sequence

from ..model.chips import chip_name_of
from ..model.devicetree import Node

BANK = 32
# Controllers of one bank, whose trees do not say how many lines it has
BANKS = ("rockchip,gpio-bank", "ti,omap", "fsl,imx")
# Allwinner's second controller starts at bank L.
FIRST_R_BANK = ord("L") - ord("A")


class Pin(NamedTuple):
    """One pin, by its pin controller's path and the name that it has there."""

    controller: str
    name: str


def is_allwinner(controller: Node) -> bool:
    """Whether its three cells are a bank, a line in that, and flags."""
    return controller.cells("#gpio-cells") == [3] \
        and controller.string("compatible").startswith("allwinner,")


def first_bank(controller: Node) -> int:
    """Of an Allwinner's controller; bank A is 0."""
    return FIRST_R_BANK if "-r-" in controller.string("compatible") else 0


def count_lines(controller: Node) -> Optional[int]:
    """How many lines a GPIO controller has, if that is known."""
    ranges = controller.cells("gpio-ranges")
    if is_allwinner(controller):
        return BANK * (3 if first_bank(controller) else FIRST_R_BANK)
    if counts := controller.cells("ngpios") or controller.cells("ti,ngpio"):
        return counts[0]
    if controller.string("compatible").startswith(BANKS):
        return BANK
    return max((first + count for first, count
                in zip(ranges[1::4], ranges[3::4])), default=None)


def rockchip_name(bank: int, line: int) -> str:
    """As in GPIO3_A4."""
    return f"GPIO{bank}_{'ABCD'[line // 8 % 4]}{line % 8}"


class Pins:
    """The pins of one tree."""

    def __init__(self, tree: Node) -> None:
        self.tree = tree
        self.nodes = {handle: (path, node) for path, node in tree.walk()
                      for handle in node.cells("phandle")}

    def line(self, path: str, cells: Sequence[int]) -> Pin:
        """The pin of a GPIO line, given by its cells after the phandle."""
        controller = self.tree.at(path)
        parent, _, name = path.rpartition("/")
        if is_allwinner(controller):
            bank = (first_bank(controller) + cells[0]) % 26
            return Pin(path, f"P{chr(ord('A') + bank)}{cells[1]}")
        if controller.string("compatible") == "rockchip,gpio-bank":
            banks = sorted((node.cells("reg"), node.name) for node
                           in self.tree.at(parent).children.values()
                           if "#gpio-cells" in node.properties)
            return Pin(parent, rockchip_name(
                [each for _, each in banks].index(name), cells[0]))
        return Pin(path, f"GPIO {cells[0]}")

    def lines(self, cells: Sequence[int]) -> Iterator[Pin]:
        """The pins in a property such as cs-gpios."""
        while cells:
            path, controller = self.nodes.get(cells[0], ("", Node()))
            size = sum(controller.cells("#gpio-cells"))
            if cells[0] and not 0 < size < len(cells):
                return
            if size:
                yield self.line(path, cells[1:1 + size])
            cells = cells[1 + size:]

    def group(self, path: str, group: Node) -> Iterator[Pin]:
        """The pins of a node that pinctrl-0 names."""
        while path and "compatible" not in self.tree.at(path).properties:
            path = path.rpartition("/")[0]
        stride = 1 + sum(self.tree.at(path).cells("#pinctrl-cells") or [1])
        for _, node in group.walk():
            rockchip = node.cells("rockchip,pins")
            yield from (Pin(path, name) for name in (
                *map(rockchip_name, rockchip[::4], rockchip[1::4]),
                *(f"GPIO {number}" for number in node.cells("brcm,pins")),
                *(re.sub("^gpio(?=[0-9])", "GPIO ", name)
                  for name in node.strings("pins") if name.isprintable()),
                *(f"the pad at {offset:#x}" for offset
                  in node.cells("pinctrl-single,pins")[::stride])))

    def of(self, path: str, node: Node) -> Iterator[Pin]:
        """The pins that a node takes."""
        if "gpio-hog" in node.properties:
            parent = self.tree.at(path.rpartition("/")[0])
            if parent.cells("phandle"):
                yield from self.lines(parent.cells("phandle")
                                      + node.cells("gpios"))
            return
        for name in node.properties:
            if re.search("(^|[-,])gpios?$", name) and "nr-gpios" not in name:
                yield from self.lines(node.cells(name))
        # A controller's own groups only set pins up, for anyone to use.
        if "#gpio-cells" not in node.properties:
            for handle in node.cells("pinctrl-0"):
                if handle in self.nodes:
                    yield from self.group(*self.nodes[handle])

    def users(self, path: str = "") -> Iterator[tuple[Pin, str]]:
        """Each pin that an enabled device has, with that device's path.

        A display of ours is from an earlier install, and goes at next boot.
        """
        for node in self.tree.at(path).active():
            below = f"{path}/{node.name}"
            if not node.name.startswith("__") and not chip_name_of(node) \
                    and not (node.string("compatible") == "spi-gpio"
                             and any(map(chip_name_of, node.active()))):
                yield from ((pin, below) for pin in self.of(below, node))
                yield from self.users(below)
