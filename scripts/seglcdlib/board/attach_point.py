# SPDX-License-Identifier: GPL-2.0-only
"""Decide where "seglcd attach" puts each display that an overlay describes.

A device-tree overlay gives a controller chip, its address, and the wiring of
its glass (the LCD panel). The attach command either gives that wiring to a
display that already exists, or creates a new device on the bus that --target
names. This module makes the choice, and adapts the overlay's node to the
chosen chip and bus. The result is an AttachPoint. runtime_attach.py then
converts the node to a description, which is text in configfs with a header of
comment fields. attach.sh lists the fields.
"""

import copy
import re
from typing import NamedTuple, Optional, Sequence

from .. import Problem
from ..boot.overlay_displays import OverlayDisplay
from ..model import configfs_format
from ..model.chips import CHIPS, Chip, chip_name_of
from ..model.devicetree import Node
from ..model.display_config import (GPIO_PROPERTIES, PHANDLE_PROPERTIES,
                                    PARAMETER_OF_PIN, VOLTAGE_PROPERTIES,
                                    bus_of)
from . import buses, manual_configfs
from .buses import Bus
from .display import Board, DisplayDevice

# The properties that describe the chip's connection to its bus
BUS_PROPERTIES = ("reg", "spi-max-frequency", "spi-3wire", "spi-cpha",
                  "spi-cpol", *GPIO_PROPERTIES)
# The properties for the multiplex ratio and the bias ratio
MUX_AND_BIAS = ("backplanes", "bias-divisor")
# The bit in the last cell of a "*-gpios" property that means active low
GPIO_ACTIVE_LOW = 1


class AttachPoint(NamedTuple):
    """The bus and address for one display, and the node to attach there."""

    # None for an existing device whose name does not identify a bus, such as a
    # platform device from the device tree
    bus: Optional[Bus]
    # The I2C address or SPI chip select. A chip on GPIO pins is a platform
    # device such as ht1621.17, and has the instance number 17 as its address.
    address: int
    node: Node
    # The display that already exists at this address, if any
    display: Optional[DisplayDevice]

    @property
    def chip(self) -> Chip:
        """Return the specification of the chip that the node names."""
        return CHIPS[chip_name_of(self.node)]


def vendor_neutral_copy(node: Node) -> Node:
    """Return a copy of a node, without "nxp," on the mux and bias properties.

    Every chip accepts the names without the prefix, so the copy also works if
    the board's chip comes from another vendor.
    """
    node = copy.deepcopy(node)
    for name in MUX_AND_BIAS:
        if f"nxp,{name}" in node.properties:
            node.properties[name] = node.properties.pop(f"nxp,{name}")
    return node


def bus_of_display(display: DisplayDevice,
                   all_buses: Sequence[Bus]) -> Optional[Bus]:
    """Return the bus of an existing display.

    A chip on GPIO pins has a bus (its GPIO controller) only if a description
    created the device. Other devices need a name that includes a bus number.
    """
    buses_by_name: dict[str, Bus] = {}
    for bus in all_buses:
        buses_by_name.setdefault(bus.kernel_name, bus)

    if display.header.get("how") == "gpio":
        label = display.node.string("gpio-controller-label")
        return buses_by_name.get(label, buses.unlisted_bus("gpio", label))
    # The device 7-0038 is on the bus i2c-7.
    if i2c_name := re.fullmatch(r"(\d+)-[0-9a-f]{4}", display.name):
        return buses_by_name.get(f"i2c-{i2c_name[1]}")
    # The device spi0.1 is on the bus spi0.
    if spi_name := re.fullmatch(r"(spi\d+)\.\d+", display.name):
        return buses_by_name.get(spi_name[1])
    return None


def point_for_display(display: DisplayDevice, overlay_node: Node,
                      all_buses: Sequence[Bus]) -> AttachPoint:
    """Return the attach point that gives an existing display new wiring.

    The display keeps its chip, its bus properties, and its references to other
    nodes, such as supplies. It also keeps most settings that the overlay does
    not mention.
    """
    node = vendor_neutral_copy(overlay_node)
    for name in (*BUS_PROPERTIES, *PHANDLE_PROPERTIES):
        node.properties.pop(name, None)

    # Inherit the display's old properties, except for these:
    # - The properties that the overlay sets, with or without a vendor prefix.
    # - The mux and bias. They depend on the glass, so the driver's defaults
    #   must apply if the overlay leaves them out.
    # - "default-state". Its purpose is to preserve the boot loader's picture,
    #   which is lost anyway when the driver is rebound.
    not_inherited = {*map(configfs_format.without_vendor, node.properties),
                     *MUX_AND_BIAS, "default-state"}
    old_node = (display.node if display.is_created_by_attach
                else display.tree_node)
    inherited = {name: value for name, value in old_node.properties.items()
                 if configfs_format.without_vendor(name) not in not_inherited}
    node.properties = inherited | node.properties
    node.set_strings("compatible", display.chip.compatible)

    bus = bus_of_display(display, all_buses)
    if not bus:
        return AttachPoint(None, 0, node, display)
    if bus.kind == "gpio":
        return AttachPoint(bus, int(display.header["address"]), node, display)
    node.set_cells("reg", display.address)
    return AttachPoint(bus, display.address, node, display)


def gpio_device_number(bus: Bus, cs_line: int,
                       headers: Sequence[dict[str, str]]) -> int:
    """Choose N for the name DRIVER.N of a new device on GPIO pins.

    N is normally the offset of the chip select. If a display on another GPIO
    controller already uses that number, add 1000 until the number is free. For
    example, line 17 gives 17, then 1017, then 2017. `headers` has the header
    of each description that is attached, or is stored for later boots.
    """
    used_numbers = {header["address"] for header in headers
                    if header.get("how") == "gpio"
                    and header["name"] != bus.stable_name}
    return next(number for number in range(cs_line, 2 ** 16, 1000)
                if str(number) not in used_numbers)


def point_for_new_chip(overlay_display: OverlayDisplay, bus: Bus,
                       chip_select: Optional[int],
                       headers: Sequence[dict[str, str]]) -> AttachPoint:
    """Return the attach point for a device that has to be created on `bus`.

    The overlay may have been written for another type of bus. In that case,
    the chip's defaults replace the overlay's bus properties. `chip_select` is
    the SPI chip select from --target, if the user gave one. `headers` is
    passed to gpio_device_number().
    """
    node = vendor_neutral_copy(overlay_display.node)
    chip = CHIPS[chip_name_of(node)]
    is_same_bus_type = bus_of(node) == bus.kind
    if not is_same_bus_type:
        for name in BUS_PROPERTIES:
            node.properties.pop(name, None)

    if bus.kind == "gpio":
        for name, line in zip(chip.family.pin_properties,
                              overlay_display.gpios):
            if is_same_bus_type:
                flags = node.cells(name)[-1] & GPIO_ACTIVE_LOW
            else:
                flags = GPIO_ACTIVE_LOW if name == "cs-gpios" else 0
            # The first cell is a phandle, which a description does not use.
            node.set_cells(name, 0, line, flags)
        cs_line = overlay_display.gpios[0]
        return AttachPoint(bus, gpio_device_number(bus, cs_line, headers),
                           node, None)

    if bus.kind == "spi" and chip_select is not None:
        address = chip_select
    elif is_same_bus_type:
        address = overlay_display.address
    elif bus.kind == "i2c":
        address = chip.address
    else:
        address = 0
    if bus.kind == "spi":
        frequency = node.cells("spi-max-frequency") or [chip.family.spi_hz]
        node.set_cells("spi-max-frequency", *frequency)
    node.set_cells("reg", address)
    return AttachPoint(bus, address, node, None)


def replacing(display: DisplayDevice, point: AttachPoint) -> AttachPoint:
    """Return `point`, changed to replace a display that attach created."""
    if display.bus == "gpio" and display.chip.driver != point.chip.driver:
        # The new device would have another name, and find its lines in use.
        raise Problem(f"{display.name} is using these GPIO lines. First "
                      f"remove it with: seglcd detach {display.name}")
    # Losing these could put too high a voltage on the glass or on a pin.
    for name in VOLTAGE_PROPERTIES:
        if name in display.node.properties \
                and name in point.chip.family.options:
            point.node.properties.setdefault(name,
                                             display.node.properties[name])
    return point._replace(display=display)


def has_same_address(display: DisplayDevice,
                     overlay_display: OverlayDisplay) -> bool:
    """Return whether a display has the overlay's address or GPIO lines."""
    if overlay_display.gpios:
        return display.gpios == overlay_display.gpios
    reg = display.node.cells("reg") or [display.address]
    return (display.bus == bus_of(overlay_display.node)
            and reg == [overlay_display.address])


class AttachPointFinder:
    """Finds attach points among the displays and buses of a board.

    `persistent_headers` has the header of each description that was stored
    with --keep. `parameter_names` lists the overlay parameters that the user
    set on the command line, such as "chip" for chip=pcf8576.
    """

    def __init__(self, board: Board,
                 persistent_headers: Sequence[dict[str, str]],
                 parameter_names: Sequence[str]) -> None:
        self.board = board
        self.displays = manual_configfs.read_displays(board)
        self.buses = buses.find_all(board)
        self.headers = [*persistent_headers,
                        *(display.header for display in self.displays)]
        # An overlay with several displays numbers its parameters, as in
        # "addr1". Ignore those numbers.
        names = {name.rstrip("0123456789") for name in parameter_names}
        self.user_set_address = bool(names & {"addr",
                                              *PARAMETER_OF_PIN.values()})
        self.user_set_chip = bool(names & {"chip", "compatible"})

    def find(self, overlay_display: OverlayDisplay, target: str,
             is_only_display: bool) -> AttachPoint:
        """Return the attach point for one of the overlay's displays.

        `target` is the value of --target: a display, a bus, or "".
        `is_only_display` is True if the overlay has no other displays.
        """
        chip = CHIPS[chip_name_of(overlay_display.node)]
        # GPIO pins are possible only if the overlay gives the line numbers.
        bus_types = [bus_type for bus_type in chip.buses
                     if bus_type != "gpio" or overlay_display.gpios]
        if not target:
            display = self.default_display(overlay_display, is_only_display)
            if not display:
                raise Problem(self.target_prompt(bus_types))
            return self.find_for_display(display, overlay_display)

        matches = [display for display in self.displays
                   if display.is_called(target)]
        if len(matches) > 1:
            raise Problem(f"--target {target}: several displays have that "
                          "name; use one of these device names: "
                          + ", ".join(display.name for display in matches))
        if matches:
            return self.find_for_display(matches[0], overlay_display)
        return self.find_on_bus(target, bus_types, overlay_display)

    def default_display(self, overlay_display: OverlayDisplay,
                        is_only_display: bool) -> Optional[DisplayDevice]:
        """Return the existing display to use when there is no --target.

        The candidates are the displays at the overlay's address, on any bus.
        If there are none, all displays are candidates, unless the user set the
        address or the overlay has several displays. Return None unless there
        is exactly one candidate.
        """
        candidates = [display for display in self.displays
                      if has_same_address(display, overlay_display)]
        address_matters = self.user_set_address or not is_only_display
        if not candidates and not address_matters:
            candidates = self.displays
        return candidates[0] if len(candidates) == 1 else None

    def find_on_bus(self, target: str, bus_types: Sequence[str],
                    overlay_display: OverlayDisplay) -> AttachPoint:
        """Return the attach point on the bus that `target` names."""
        bus_name, chip_select = target, None
        # An SPI target may include a chip select, as in "spi0.1".
        if spi_target := re.fullmatch(r"(spi\d+)\.(\d{1,2})", target):
            bus_name, chip_select = spi_target[1], int(spi_target[2])
        bus = buses.select_bus(self.board, self.buses, bus_name, bus_types)
        point = point_for_new_chip(overlay_display, bus, chip_select,
                                   self.headers)

        # A display may already be at that address. If an earlier attach
        # created it, replace it. Otherwise change its wiring but not its chip.
        for display in self.displays:
            existing = point_for_display(display, overlay_display.node,
                                         self.buses)
            if (existing.bus, existing.address) != (point.bus, point.address):
                continue
            if display.is_created_by_attach:
                return replacing(display, point)
            return self.find_for_display(display, overlay_display)
        return point

    def find_for_display(self, display: DisplayDevice,
                         overlay_display: OverlayDisplay) -> AttachPoint:
        """Return the attach point for an existing display.

        The chip type changes only if the user asked for another chip. That is
        possible only for a device that an earlier attach created.
        """
        point = point_for_display(display, overlay_display.node, self.buses)
        overlay_chip = chip_name_of(overlay_display.node)
        if self.user_set_chip and overlay_chip != display.model:
            if not display.is_created_by_attach:
                raise Problem(
                    f"{display.name} is a {display.model.upper()}, and attach "
                    "cannot change the chip of a device that it did not "
                    "create. Leave out the chip parameter")
            point.node.set_strings("compatible",
                                   CHIPS[overlay_chip].compatible)
        return point

    def target_prompt(self, bus_types: Sequence[str]) -> str:
        """Return a message that lists the possible values of --target."""
        rows = [buses.target_prompt(self.buses, bus_types)]
        if self.displays:
            rows.append("Or select an existing display with --target:")
            rows += [f"  {display.name:10} {display.title}"
                     for display in self.displays]
        return "\n".join(rows)
