# SPDX-License-Identifier: GPL-2.0-only
"""Where an overlay's display is to be attached, and with which node."""

import copy
import re
from typing import NamedTuple, Optional, Sequence

from .. import Problem
from ..boot.overlay_displays import OverlayDisplay
from ..model import configfs_format
from ..model.chips import CHIPS, Chip, chip_name_of
from ..model.devicetree import Node
from ..model.display_config import (PHANDLE_PROPERTIES, PIN_PARAMETERS,
                                    PIN_PROPERTIES, bus_of)
from . import buses, manual_configfs
from .buses import Bus
from .display import Board, DisplayDevice

# What says how a chip is reached, whatever the glass
BUS_PROPERTIES = ("reg", "spi-max-frequency", "spi-3wire", "spi-cpha",
                  "spi-cpol", *PIN_PROPERTIES["gpio"])
# What comes with the glass, also where the new one leaves it to the default
DRIVE = ("backplanes", "bias-divisor")


class AttachPoint(NamedTuple):
    """A chip's place, and its node there."""

    # None for a device whose name never changes
    bus: Optional[Bus]
    # The I2C address, the chip select, or the number of a device on pins
    address: int
    node: Node
    # The display that is there now, if any
    display: Optional[DisplayDevice]

    @property
    def chip(self) -> Chip:
        """The part."""
        return CHIPS[chip_name_of(self.node)]


def with_plain_drive(node: Node) -> Node:
    """A copy whose mux and bias any maker's chip takes."""
    node = copy.deepcopy(node)
    for name in DRIVE:
        if f"nxp,{name}" in node.properties:
            node.properties[name] = node.properties.pop(f"nxp,{name}")
    return node


def bus_under(display: DisplayDevice, found: Sequence[Bus]) -> Optional[Bus]:
    """The bus that a display is on, if that gives it its name."""
    if display.fields.get("how") == "gpio":
        label = display.node.string("gpio-controller-label")
        return next((bus for bus in found if bus.number == label),
                    Bus("gpio", label, "", label))
    number = re.sub(r"^(\d+)-[0-9a-f]{4}$|^(spi\d+)\.\d+$",
                    lambda name: name[2] or f"i2c-{name[1]}", display.name)
    return next((bus for bus in found if bus.number == number), None)


def for_display(display: DisplayDevice, new: Node,
                found: Sequence[Bus]) -> AttachPoint:
    """A display that is there, with a new glass. Its hardware stays."""
    node = with_plain_drive(new)
    for name in (*BUS_PROPERTIES, *PHANDLE_PROPERTIES):
        node.properties.pop(name, None)
    # The boot loader's picture does not outlast the change.
    replaced = {*DRIVE, "default-state",
                *map(configfs_format.plain, node.properties)}
    own = display.node if display.is_made else display.tree_node
    node.properties = {name: value for name, value in own.properties.items()
                       if configfs_format.plain(name) not in replaced
                       } | node.properties
    node.set_strings("compatible", display.chip.compatible)

    bus = bus_under(display, found)
    if not bus:
        return AttachPoint(None, 0, node, display)
    if bus.kind == "gpio":
        return AttachPoint(bus, int(display.fields["address"]), node, display)
    node.set_cells("reg", display.address)
    return AttachPoint(bus, display.address, node, display)


def number_on_pins(bus: Bus, cs_pin: int, taken: Sequence[dict[str, str]]
                   ) -> int:
    """The line of CS; or if another controller has that, thousands more."""
    others = {fields["address"] for fields in taken
              if fields.get("how") == "gpio" and fields["name"] != bus.name}
    return next(number for number in range(cs_pin, 2 ** 16, 1000)
                if str(number) not in others)


def for_new_chip(placed: OverlayDisplay, bus: Bus, select: Optional[int],
                 taken: Sequence[dict[str, str]]) -> AttachPoint:
    """A chip that no tree names. It may be on another kind of bus."""
    node = with_plain_drive(placed.node)
    chip, same_bus = CHIPS[chip_name_of(node)], bus_of(node) == bus.kind
    for name in () if same_bus else BUS_PROPERTIES:
        node.properties.pop(name, None)

    if bus.kind == "gpio":
        for name, line in zip(PIN_PROPERTIES["gpio"], placed.gpios):
            active_low = node.cells(name)[-1] & 1 if same_bus \
                else int(name == "cs-gpios")
            node.set_cells(name, 0, line, active_low)
        return AttachPoint(bus, number_on_pins(bus, placed.gpios[0], taken),
                           node,
                           None)

    if bus.kind == "i2c":
        address = placed.address if same_bus else chip.address
    else:
        address = (placed.address if same_bus else 0) if select is None \
            else select
        node.set_cells("spi-max-frequency", *(
            node.cells("spi-max-frequency") or [chip.family.spi_hz]))
    node.set_cells("reg", address)
    return AttachPoint(bus, address, node, None)


def meant_by(placed: OverlayDisplay, displays: Sequence[DisplayDevice],
             is_pinned: bool) -> Optional[DisplayDevice]:
    """With no --target: the display at that address, or else the only one."""
    same = [each for each in displays if (
        each.gpios == placed.gpios if placed.gpios else
        (each.bus, each.node.cells("reg") or [each.address])
        == (bus_of(placed.node), [placed.address]))]
    candidates = same if same or is_pinned else displays
    return candidates[0] if len(candidates) == 1 else None


class Finder:
    """What a board has now, for one overlay after the user's parameters."""

    def __init__(self, board: Board, kept: Sequence[dict[str, str]],
                 given: Sequence[str]) -> None:
        self.board = board
        self.displays = manual_configfs.displays(board)
        self.buses = buses.find_all(board)
        self.taken = [*kept, *(each.fields for each in self.displays)]
        self.given = {name.rstrip("0123456789") for name in given}

    def slot(self, placed: OverlayDisplay, target: str,
             alone: bool) -> AttachPoint:
        """The place for a display, which may be `alone` in its overlay."""
        chip = CHIPS[chip_name_of(placed.node)]
        kinds = [kind for kind in chip.buses if kind != "gpio" or placed.gpios]
        if not target:
            display = meant_by(placed, self.displays, not alone or bool(
                self.given & {"addr", *PIN_PARAMETERS}))
            if not display:
                raise Problem(self.ask_for_target(kinds))
            return self.existing(display, placed)

        named = [each for each in self.displays if each.is_called(target)]
        if named[1:]:
            raise Problem(f"--target {target}: several displays are called "
                          "that; name one of "
                          + ", ".join(each.name for each in named))
        if named:
            return self.existing(named[0], placed)

        select = re.fullmatch(r"(spi\d+)\.(\d{1,2})", target)
        bus = buses.pick(self.board, self.buses,
                         select[1] if select else target, kinds)
        slot = for_new_chip(placed, bus, int(select[2]) if select else None,
                            self.taken)
        for display in self.displays:
            there = for_display(display, placed.node, self.buses)
            if (there.bus, there.address) == (slot.bus, slot.address):
                return slot._replace(display=display) if display.is_made \
                    else self.existing(display, placed)
        return slot

    def existing(self, display: DisplayDevice,
                 placed: OverlayDisplay) -> AttachPoint:
        """A display keeps its chip, unless attach made it and is told to."""
        slot = for_display(display, placed.node, self.buses)
        wanted = chip_name_of(placed.node)
        if self.given & {"chip", "compatible"} and wanted != display.model:
            if not display.is_made:
                raise Problem(f"{display.name} is a {display.model.upper()}, "
                              "and attach can only change its glass")
            slot.node.set_strings("compatible", CHIPS[wanted].compatible)
        return slot

    def ask_for_target(self, kinds: Sequence[str]) -> str:
        """What there is to choose from."""
        return buses.listing(self.buses, kinds) + "".join([
            "\nOr name a display that is to have this glass:"
            if self.displays else "",
            *(f"\n  {each.name:10} {each.title}" for each in self.displays)])
