# SPDX-License-Identifier: GPL-2.0-only
"""Describe a display's configuration, and find the chips that can drive it.

A display is a controller chip together with its glass (the LCD panel). The
chip drives the glass through backplanes (COM pins) and SEG outputs. A cascade
is several chips that share one I2C address and act as one display. Each chip
in a cascade has its own hardware subaddress.

config_from_node() reads a DisplayConfig from a device-tree node, and
overlay.py converts a DisplayConfig to device-tree source.
"""

from dataclasses import dataclass, field, replace
from typing import Optional, Union

from .chips import (CHIPS, DEFAULT_ELEMENTS_PER_OUTPUT, FAMILIES,
                    I2C_ADDRESSES, OPTIONS, chip_name_of)
from .devicetree import Node
from .glass import Glass, read_glass

# Properties that are copied from an existing node to a generated overlay
NUMERIC_SETTINGS = ("bias-divisor", "frame-rate-hz")
VOLTAGE_PROPERTIES = ("contrast", "holtek,vlcd-pin")
DRIVE_FLAGS = ("frame-inversion", "boost", "clock-output")
RETAIN_FLAGS = ("retain-state-suspended", "retain-state-shutdown")
# Properties that refer to other nodes, and so cannot be copied to an overlay
PHANDLE_PROPERTIES = ("vdd-supply", "vlcd-supply", "reset-gpios", "clocks",
                      "backlight")
# A chip can be connected to three GPIO lines: chip select, clock and data.
# With the bus "gpio", the chip's driver toggles the lines, and the chip's node
# names them after the chip's pins. These are those properties, for any chip.
GPIO_PROPERTIES = tuple(dict.fromkeys(
    name for family in FAMILIES.values() for name in family.pin_properties))
# With the bus "spi", the node of the parent spi-gpio bus names the lines.
SPI_GPIO_PROPERTIES = ("cs-gpios", "sck-gpios", "mosi-gpios")
# The overlay parameter that sets the GPIO number in each of those properties
PARAMETER_OF_PIN = {
    **{name: name.replace("-gpios", "_pin") for name in GPIO_PROPERTIES},
    **dict(zip(SPI_GPIO_PROPERTIES, ("cs_pin", "wr_pin", "data_pin")))}

# A string, or a list of cells. A boolean property is an empty list.
PropertyValue = Union[str, list[int]]


@dataclass
class DisplayConfig:
    """The chip, connection, settings and glass of one display."""

    # A key of CHIPS, or "" if the chip is unknown
    chip: str
    glass: Glass
    # The number of backplanes that the chip drives
    backplanes: int
    # "i2c", "spi" or "gpio"
    bus: str = "i2c"
    # The I2C address or the SPI chip select
    address: int = 0x38
    # The display's name
    label: str = "lcd"
    # The subaddress of each chip. An empty list means one chip, at 0.
    subaddresses: list[int] = field(default_factory=list)
    # Other device-tree properties of the chip's node, such as bias-divisor
    extra_properties: dict[str, PropertyValue] = field(default_factory=dict)
    # The chip select, clock and data lines, if the chip is on GPIO lines
    gpios: list[int] = field(default_factory=list)

    @property
    def pin_properties(self) -> tuple[str, ...]:
        """Return the device-tree property for each entry of `gpios`."""
        if self.bus == "spi":
            return SPI_GPIO_PROPERTIES
        return CHIPS[self.chip].family.pin_properties


def pin_properties_of(node: Node) -> tuple[str, ...]:
    """Return the properties that should name a display's three GPIO lines.

    The chip decides. If the chip is unknown or cannot use GPIO lines, go by
    the properties that the node has. Return () if it has none of them.
    """
    chip = CHIPS.get(chip_name_of(node))
    if chip and chip.family.pins:
        return chip.family.pin_properties
    return next((family.pin_properties for family in FAMILIES.values()
                 if node.properties.keys() & family.pin_properties), ())


def bus_of(node: Node) -> str:
    """Return "i2c", "spi" or "gpio", judging by a display's own properties."""
    if any(name in node.properties for name in GPIO_PROPERTIES):
        return "gpio"
    reg = node.cells("reg")
    # A reg below the lowest valid I2C address must be an SPI chip select.
    may_be_i2c_address = bool(reg) and reg[0] >= I2C_ADDRESSES.start
    if may_be_i2c_address and "spi-max-frequency" not in node.properties:
        return "i2c"
    return "spi"


def first_reg_cell(node: Node) -> int:
    """Return a node's I2C address or SPI chip select, or 0 if it has none."""
    reg = node.cells("reg")
    return reg[0] if reg else 0


def gpios_of(node: Node, bus: Node) -> list[int]:
    """Return the GPIO numbers of a display's chip select, clock and data.

    `bus` is the parent of the display's node. Return [] if the display is not
    connected to three GPIO lines.
    """
    # A GPIO normally has three cells: <controller number flags>.
    if bus_of(node) == "gpio":
        specifiers = [node.cells(name) for name in pin_properties_of(node)]
    elif bus.string("compatible") == "spi-gpio":
        specifiers = [bus.cells(name) for name in SPI_GPIO_PROPERTIES]
        # cs-gpios has one GPIO for each chip select. Skip to this display's.
        specifiers[0] = specifiers[0][3 * first_reg_cell(node):]
    else:
        return []
    numbers = []
    for cells in specifiers:
        if len(cells) == 4:
            # Allwinner SoCs use <controller bank number flags>, with 32 lines
            # in each bank.
            numbers.append(32 * cells[1] + cells[2])
        elif len(cells) > 1:
            numbers.append(cells[1])
    return numbers if len(numbers) == len(specifiers) else []


def config_from_node(node: Node, bus: Optional[Node] = None) -> DisplayConfig:
    """Read a display's node. `bus` is its parent node, if known."""
    def present_properties(*names: str) -> list[str]:
        """Return the names that the node has, with or without "nxp,"."""
        return [spelling for name in names
                for spelling in (f"nxp,{name}", name)
                if spelling in node.properties]

    extra: dict[str, PropertyValue] = {}
    for name in present_properties(*NUMERIC_SETTINGS):
        if node.cells(name):
            extra[name] = node.cells(name)[:1]
    for name in present_properties(*DRIVE_FLAGS, *RETAIN_FLAGS, "spi-3wire"):
        extra[name] = []
    if "default-state" in node.properties:
        extra["default-state"] = "keep"
    chip_name = chip_name_of(node)
    if chip_name:
        family = CHIPS[chip_name].family
        default_backplanes = family.default_backplanes
        # The driver ignores these properties on a chip that lacks them.
        for name in present_properties(*VOLTAGE_PROPERTIES):
            if name in family.options:
                extra[name] = (node.cells(name)[:1] if name == "contrast"
                               else node.string(name))
    else:
        # The node is empty if the device was created without a device tree.
        default_backplanes = DEFAULT_ELEMENTS_PER_OUTPUT
    backplanes = node.cells("nxp,backplanes") or node.cells("backplanes")
    return DisplayConfig(
        chip=chip_name, glass=read_glass(node),
        backplanes=backplanes[0] if backplanes else default_backplanes,
        bus=bus_of(node), address=first_reg_cell(node),
        label=node.string("label") or "lcd",
        subaddresses=node.cells("nxp,subaddresses"), extra_properties=extra,
        gpios=gpios_of(node, bus or Node()))


def with_glass(config: DisplayConfig, glass: Glass) -> DisplayConfig:
    """Return a copy of `config` with another glass.

    The copy uses the fewest backplanes that the chip supports and that are
    enough for the glass.
    """
    sufficient_counts = [count
                         for count in CHIPS[config.chip].family.backplanes
                         if count >= glass.backplanes]
    return replace(config, glass=glass,
                   backplanes=min(sufficient_counts, default=glass.backplanes))


def with_gpios(config: DisplayConfig, gpios: list[int]) -> DisplayConfig:
    """Return a copy of `config` that is connected to three GPIO lines.

    The copy uses spi-gpio, unless the chip's driver toggles the lines itself.
    """
    has_gpio_driver = "gpio" in CHIPS[config.chip].buses
    return replace(config, bus="gpio" if has_gpio_driver else "spi", address=0,
                   gpios=gpios)


def overlay_notes(config: DisplayConfig) -> list[str]:
    """Return the warnings to print when an overlay is generated."""
    used = config.glass.backplanes
    minimum = min(CHIPS[config.chip].family.backplanes)
    if used >= minimum or not any(config.glass.elements()):
        return []
    return [f"the glass uses {used} of the {minimum} backplanes that the "
            f"{config.chip.upper()} always drives, so it may look faint"]


def drive_properties(config: DisplayConfig) -> dict[str, PropertyValue]:
    """Return the drive settings to write to an overlay, by property name.

    NXP chips get "nxp,backplanes" instead of "backplanes", because older
    drivers read only that name. Other vendors' chips reject it, so it is
    omitted if it has the default value. The overlay parameter chip= can then
    still select a chip from any vendor.
    """
    family = CHIPS[config.chip].family
    properties: dict[str, PropertyValue] = {}
    if config.backplanes != family.default_backplanes \
            and "backplanes" not in config.extra_properties:
        properties[f"{family.prefix}backplanes"] = [config.backplanes]
    if config.subaddresses not in ([], [0]):
        properties["nxp,subaddresses"] = config.subaddresses
    return properties | config.extra_properties


def why_unsuitable(config: DisplayConfig, chip_name: str) -> str:
    """Return why `chip_name` cannot replace config.chip, or "" if it can."""
    chip = CHIPS[chip_name]
    subaddresses = config.subaddresses or [0]
    if config.bus not in chip.buses:
        return ("it has no driver for GPIO pins" if config.bus == "gpio"
                else f"it has no {config.bus.upper()} interface")
    if config.backplanes < min(chip.family.backplanes):
        return f"it drives at least {min(chip.family.backplanes)} backplanes"
    original_family = CHIPS[config.chip].family
    if config.bus == "gpio" and chip.family.pins != original_family.pins:
        return "it has other pins"
    # An overlay omits default settings, so a chip with other defaults would
    # drive the glass with the wrong waveforms.
    if chip.family.default_backplanes != original_family.default_backplanes:
        return f"it defaults to {chip.family.default_backplanes} backplanes"
    if chip.family.biases != original_family.biases:
        return "it has other bias settings"
    for name, value in drive_properties(config).items():
        setting = name.removeprefix(chip.family.prefix)
        has_other_vendor_prefix = "," in setting
        is_optional = has_other_vendor_prefix or setting in OPTIONS
        if is_optional and setting not in chip.family.options:
            return f"it does not support {name}"
        if setting == "frame-rate-hz" and value[0] not in chip.frame_rates:
            return f"it cannot be set to a frame rate of {value[0]} Hz"
    # A chip without subaddresses counts as having subaddress 0 only.
    if max(subaddresses) >= max(chip.subaddresses, 1):
        return f"it has no subaddress {max(subaddresses)}"
    available_outputs = chip.outputs * len(subaddresses)
    if available_outputs < config.glass.outputs:
        return (f"the glass needs {config.glass.outputs} outputs, and there "
                f"are only {available_outputs}")
    return ""


def replacement_chips(config: DisplayConfig) -> list[str]:
    """Return the chips that can replace config.chip with no other change."""
    names = [name for name in CHIPS if not why_unsuitable(config, name)]
    if len(config.subaddresses) > 1:
        # SEG outputs are numbered consecutively across a cascade. A chip with
        # another number of outputs would shift the numbers of the later chips.
        names = [name for name in names
                 if CHIPS[name].outputs == CHIPS[config.chip].outputs]
    return names
