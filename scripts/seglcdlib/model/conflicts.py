# SPDX-License-Identifier: GPL-2.0-only
"""Find displays that use the same GPIO line or the same bus address.

The kernel gives a line or an address to one device only. Each display may be
valid on its own, but the one that is probed second fails with -EBUSY.
"""

from typing import Iterator, NamedTuple, Sequence, Union

from .checked_node import CheckedNode
from .devicetree import Node
from .display_config import PIN_PROPERTIES, bus_of

# The GPIO properties of a display's node, and of an spi-gpio bus's node
DISPLAY_GPIOS = (*PIN_PROPERTIES["gpio"], "reset-gpios")
SPI_GPIOS = (*PIN_PROPERTIES["spi"], "miso-gpios")
# The signals that chips can share if they are on one SPI bus
BUS_SIGNALS = {"wr-gpios", "data-gpios", "sck-gpios", "mosi-gpios",
               "miso-gpios"}


class GpioLine(NamedTuple):
    """One line of a GPIO controller."""

    # Its phandle, or its label if an overlay refers to the board's tree
    controller: Union[int, str]
    # The line's number, after that of its bank if the controller has banks
    number: tuple[int, ...]


class GpioUser(NamedTuple):
    """A property that requests a GPIO line for a display."""

    display: CheckedNode
    name: str


class Tree:
    """A tree or an overlay, indexed for following references."""

    def __init__(self, root: Node) -> None:
        nodes = dict(root.walk())
        # Nodes compare by value, so they are looked up by identity.
        self.paths = {id(node): path for path, node in nodes.items()}
        self.parents = {id(child): node for node in nodes.values()
                        for child in node.children.values()}
        self.gpio_cells = {handle: count for node in nodes.values()
                           for handle in node.cells("phandle")
                           for count in node.cells("#gpio-cells")}
        fixups = root.section("__fixups__")
        # The label that each "path:property:offset" of an overlay refers to
        self.labels = {reference: label for label in fixups.properties
                       for reference in fixups.strings(label)}

    def gpio_lines(self, node: Node, name: str) -> Iterator[GpioLine]:
        """The lines in a property such as cs-gpios.

        Each entry is a phandle and the controller's #gpio-cells cells, of
        which the last holds flags. An overlay does not contain the board's
        controllers, so an entry for one ends at the next reference to a label.
        """
        cells = node.cells(name)
        labels = [self.labels.get(f"{self.paths[id(node)]}:{name}:{4 * at}")
                  for at in range(len(cells))]
        start = 0
        while start < len(cells):
            label, end = labels[start], start + 1
            if label:
                while end < len(cells) and not labels[end]:
                    end += 1
            elif cells[start] in self.gpio_cells:
                end += self.gpio_cells[cells[start]]
            elif cells[start]:
                # An unknown controller. A phandle of 0 is an empty entry.
                return
            if specifier := cells[start + 1:end]:
                yield GpioLine(label or cells[start],
                               tuple(specifier[:-1] or specifier))
            start = end


def gpio_conflict(line: GpioLine, first: GpioUser, second: GpioUser) -> str:
    """Describe a line that is requested twice, and say what to do."""
    if first.display is not second.display \
            and {first.name, second.name} <= BUS_SIGNALS:
        advice = ("To share the clock and data pins, put both chips on an SPI "
                  "bus with two chip selects")
    else:
        advice = "These signals each need a pin of their own"
    return (f"{second.name}: GPIO {' '.join(map(str, line.number))} is "
            f"already used by {first.name} of {first.display.path}. {advice}")


def check_gpios(tree: Tree, displays: Sequence[CheckedNode]) -> None:
    """Refuse each use of a GPIO line after the first."""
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
                    display.refuse(gpio_conflict(line, users[line], user))
                else:
                    users[line] = user


def check_addresses(tree: Tree, displays: Sequence[CheckedNode]) -> None:
    """Refuse a second display at an I2C address or SPI chip select."""
    owners: dict[tuple[int, int], CheckedNode] = {}
    for display in displays:
        if bus_of(display.node) == "gpio" or not display.cells("reg"):
            continue
        address = display.cells("reg")[0]
        bus = tree.parents[id(display.node)]
        owner = owners.setdefault((id(bus), address), display)
        if owner is not display:
            display.refuse(f"reg <{address:#x}>: {owner.path} has the same "
                           "address")


def check(root: Node, displays: Sequence[CheckedNode]) -> None:
    """Record an error on each display that conflicts with an earlier one."""
    tree = Tree(root)
    check_gpios(tree, displays)
    check_addresses(tree, displays)
