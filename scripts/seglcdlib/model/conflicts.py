# SPDX-License-Identifier: GPL-2.0-only
"""Find displays in a device tree that use the same GPIO line or bus address.

The kernel gives a GPIO line or an address to one device only. Each display may
be valid on its own, but the display that is probed second fails with -EBUSY.
rules.py calls check() to report these conflicts in advance.
"""

from typing import Iterator, NamedTuple, Sequence, Union

from .checked_node import CheckedNode
from .devicetree import Node
from .display_config import GPIO_PROPERTIES, SPI_GPIO_PROPERTIES, bus_of

# The GPIO properties of a display's node, and of an spi-gpio bus's node
DISPLAY_GPIOS = (*GPIO_PROPERTIES, "reset-gpios")
SPI_GPIOS = (*SPI_GPIO_PROPERTIES, "miso-gpios")
# The signals that chips can share if they are on one SPI bus
BUS_SIGNALS = {"wr-gpios", "data-gpios", "sck-gpios", "mosi-gpios",
               "miso-gpios"}


class GpioLine(NamedTuple):
    """One line of a GPIO controller."""

    # The controller's phandle. If an overlay refers to a controller in the
    # base tree, the phandle is not known yet, and this is the label instead.
    controller: Union[int, str]
    # (line number,), or (bank, line number) if the controller has banks
    number: tuple[int, ...]


class GpioUser(NamedTuple):
    """A display, and the property with which it requests a GPIO line."""

    display: CheckedNode
    name: str


class TreeIndex:
    """Lookup tables for following references in a tree or an overlay."""

    def __init__(self, root: Node) -> None:
        nodes = dict(root.walk())
        # Different nodes can compare equal, so paths and parents use id(node).
        self.paths = {id(node): path for path, node in nodes.items()}
        self.parents = {id(child): node for node in nodes.values()
                        for child in node.children.values()}
        # The #gpio-cells value of each GPIO controller, by phandle
        self.gpio_cells = {phandle: count for node in nodes.values()
                           for phandle in node.cells("phandle")
                           for count in node.cells("#gpio-cells")}
        fixups = root.child_or_empty("__fixups__")
        # An overlay's references to the base tree, as {location: label}. For
        # example, {"/fragment@0:target:0": "i2c_arm"}.
        self.labels = {reference: label for label in fixups.properties
                       for reference in fixups.strings(label)}

    def gpio_lines(self, node: Node, name: str) -> Iterator[GpioLine]:
        """Yield the GPIO lines in a property such as cs-gpios.

        Each entry consists of a phandle and a specifier. The controller's
        #gpio-cells gives the length of the specifier, whose last cell holds
        flags.

        An overlay does not contain the controllers of the base tree, so their
        #gpio-cells is unknown. In that case, an entry ends where the next
        reference to a label starts. For example, <&gpio 8 1 &gpio 7 1> has
        references in cells 0 and 3, and gives the lines 8 and 7.
        """
        cells = node.cells(name)
        # For each cell, the label that the cell refers to, or None
        labels = [self.labels.get(f"{self.paths[id(node)]}:{name}:{4 * index}")
                  for index in range(len(cells))]
        start = 0
        while start < len(cells):
            label, end = labels[start], start + 1
            if label:
                while end < len(cells) and not labels[end]:
                    end += 1
            elif cells[start] in self.gpio_cells:
                end += self.gpio_cells[cells[start]]
            elif cells[start] != 0:
                # A phandle of 0 is an empty entry. Any other unknown phandle
                # has an unknown entry length, so the rest cannot be parsed.
                return
            specifier = cells[start + 1:end]
            if specifier:
                # Remove the flags. A specifier of one cell has no flags.
                number = specifier[:-1] if len(specifier) > 1 else specifier
                yield GpioLine(label or cells[start], tuple(number))
            start = end


def gpio_conflict(line: GpioLine, first: GpioUser, second: GpioUser) -> str:
    """Return the error message for a GPIO line that is requested twice."""
    if first.display is not second.display \
            and {first.name, second.name} <= BUS_SIGNALS:
        advice = ("To share the clock and data pins, put both chips on an SPI "
                  "bus with two chip selects")
    else:
        advice = "These signals each need a pin of their own"
    return (f"{second.name}: GPIO {' '.join(map(str, line.number))} is "
            f"already used by {first.name} of {first.display.path}. {advice}")


def check_gpios(tree: TreeIndex, displays: Sequence[CheckedNode]) -> None:
    """Record an error for each use of a GPIO line after the first use."""
    users: dict[GpioLine, GpioUser] = {}
    seen_buses = set()
    for display in displays:
        properties = [(display.node, name) for name in DISPLAY_GPIOS]
        bus = tree.parents[id(display.node)]
        # An spi-gpio bus requests its lines once, for all of its chips.
        if bus.string("compatible") == "spi-gpio" \
                and id(bus) not in seen_buses:
            seen_buses.add(id(bus))
            properties += [(bus, name) for name in SPI_GPIOS]
        for node, name in properties:
            for line in tree.gpio_lines(node, name):
                user = GpioUser(display, name)
                if line in users:
                    display.add_error(gpio_conflict(line, users[line], user))
                else:
                    users[line] = user


def check_addresses(tree: TreeIndex, displays: Sequence[CheckedNode]) -> None:
    """Record an error for each reuse of an I2C address or chip select."""
    owners: dict[tuple[int, int], CheckedNode] = {}
    for display in displays:
        if bus_of(display.node) == "gpio" or not display.cells("reg"):
            continue
        address = display.cells("reg")[0]
        bus = tree.parents[id(display.node)]
        owner = owners.setdefault((id(bus), address), display)
        if owner is not display:
            display.add_error(f"reg <{address:#x}>: {owner.path} has the same "
                              "address")


def check(root: Node, displays: Sequence[CheckedNode]) -> None:
    """Record an error on each display that conflicts with an earlier one."""
    tree = TreeIndex(root)
    check_gpios(tree, displays)
    check_addresses(tree, displays)
