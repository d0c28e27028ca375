# SPDX-License-Identifier: GPL-2.0-only
"""A controller as a device tree sets it up, and the chips that suit it."""

from dataclasses import dataclass, field, replace
from typing import Optional, Union

from .chips import (CHIPS, DEFAULT_ELEMENTS_PER_OUTPUT, I2C_ADDRESSES,
                    chip_name_of)
from .devicetree import Node
from .glass import Glass, read_glass

# The properties that an overlay takes over from a node
CELLS = ("bias-divisor", "frame-rate-hz")
DRIVE_FLAGS = ("frame-inversion", "boost", "clock-output")
RETAIN_FLAGS = ("retain-state-suspended", "retain-state-shutdown")
# Those that point to other nodes of a tree, which the tool cannot write
PHANDLE_PROPERTIES = ("vdd-supply", "vlcd-supply", "reset-gpios", "clocks",
                      "backlight")
# A chip on three GPIO pins: the parameter of each, and by the chip's bus, its
# property. That is in the chip's own node, or for SPI, in that of spi-gpio.
PIN_PARAMETERS = ("cs_pin", "wr_pin", "data_pin")
PIN_PROPERTIES = {"gpio": ("cs-gpios", "wr-gpios", "data-gpios"),
                  "spi": ("cs-gpios", "sck-gpios", "mosi-gpios")}

# A property is a string or some cells. A flag has none.
Value = Union[str, list[int]]


@dataclass
class DisplayConfig:
    """A chip, or a cascade, and the glass on it."""

    chip: str
    glass: Glass
    backplanes: int
    bus: str = "i2c"
    address: int = 0x38
    label: str = "lcd"
    subaddresses: list[int] = field(default_factory=list)
    # Its further properties
    extra: dict[str, Value] = field(default_factory=dict)
    # On three GPIO pins, their numbers
    gpios: list[int] = field(default_factory=list)


def bus_of(node: Node) -> str:
    """i2c, spi or gpio. A reg below all I2C addresses is a chip select."""
    if node.properties.keys() & PIN_PROPERTIES["gpio"]:
        return "gpio"
    return "spi" if "spi-max-frequency" in node.properties \
        or node.cells("reg") < [I2C_ADDRESSES.start] else "i2c"


def gpios_of(node: Node, bus: Node) -> list[int]:
    """The numbers of the PINS that lead to a node, if it is on GPIO pins."""
    # Each GPIO is its controller, its number and its flags.
    if bus_of(node) == "gpio":
        specifiers = [node.cells(name) for name in PIN_PROPERTIES["gpio"]]
    elif bus.string("compatible") == "spi-gpio":
        specifiers = [bus.cells(name) for name in PIN_PROPERTIES["spi"]]
        del specifiers[0][:3 * (node.cells("reg") or [0])[0]]
    else:
        return []
    # An Allwinner's has a bank of 32 before its number.
    found = [32 * cells[1] + cells[2] if len(cells) == 4 else cells[1]
             for cells in specifiers if cells[1:]]
    return found if len(found) == len(PIN_PARAMETERS) else []


def config_from_node(node: Node, bus: Optional[Node] = None) -> DisplayConfig:
    """The controller that a node describes."""
    def spellings(*names: str) -> list[str]:
        return [each for name in names for each in (f"nxp,{name}", name)
                if each in node.properties]

    extra: dict[str, Value] = {name: node.cells(name)[:1] for name
                               in spellings(*CELLS) if node.cells(name)}
    for name in spellings(*DRIVE_FLAGS, *RETAIN_FLAGS, "spi-3wire"):
        extra[name] = []
    if "default-state" in node.properties:
        extra["default-state"] = "keep"
    part = chip_name_of(node)
    # A device that was not created from a device tree has an empty node.
    default = (CHIPS[part].family.default_backplanes if part
               else DEFAULT_ELEMENTS_PER_OUTPUT)
    backplanes = (node.cells("nxp,backplanes") or node.cells("backplanes")
                  or [default])
    return DisplayConfig(
        part, read_glass(node), backplanes[0],
        bus_of(node), (node.cells("reg") or [0])[0],
        node.string("label") or "lcd", node.cells("nxp,subaddresses"), extra,
        gpios_of(node, bus or Node()))


def with_glass(controller: DisplayConfig, glass: Glass) -> DisplayConfig:
    """A controller with a glass, in the lowest mux that drives all of it."""
    enough = [count for count in CHIPS[controller.chip].family.backplanes
              if count >= glass.backplanes]
    return replace(controller, glass=glass,
                   backplanes=min(enough, default=glass.backplanes))


def with_gpios(controller: DisplayConfig, gpios: list[int]) -> DisplayConfig:
    """A controller on three pins; through spi-gpio only if it must be."""
    own_driver = "gpio" in CHIPS[controller.chip].buses
    return replace(controller, bus="gpio" if own_driver else "spi", address=0,
                   gpios=gpios)


def overlay_notes(controller: DisplayConfig) -> list[str]:
    """What the user should know of a new overlay."""
    used = controller.glass.backplanes
    least = min(CHIPS[controller.chip].family.backplanes)
    if used >= least or not any(controller.glass.elements()):
        return []
    return [f"the glass uses {used} of the {least} backplanes that the "
            f"{controller.chip.upper()} always drives, so it may look faint"]


def settings(controller: DisplayConfig) -> dict[str, Value]:
    """Its properties that say how the glass is driven.

    The default number of backplanes is left out, so that chip= can name any
    maker's part. NXP's keep their prefix, which older drivers need.
    """
    family = CHIPS[controller.chip].family
    found: dict[str, Value] = {}
    if controller.backplanes != family.default_backplanes \
            and "backplanes" not in controller.extra:
        found[f"{family.prefix}backplanes"] = [controller.backplanes]
    if controller.subaddresses not in ([], [0]):
        found["nxp,subaddresses"] = controller.subaddresses
    return found | controller.extra


def why_unsuitable(controller: DisplayConfig, part: str) -> str:
    """Why a part cannot drive this glass as it is set up; empty if it can."""
    chip, cascade = CHIPS[part], controller.subaddresses or [0]
    needed = controller.glass.outputs
    if controller.bus not in chip.buses:
        return ("it has no driver for GPIO pins" if controller.bus == "gpio"
                else f"it has no {controller.bus.upper()}")
    if controller.backplanes < min(chip.family.backplanes):
        return f"it drives at least {min(chip.family.backplanes)} backplanes"
    # An overlay leaves default settings out, so a part with other defaults
    # would drive the glass with the wrong waveforms.
    original = CHIPS[controller.chip].family
    if chip.family.default_backplanes != original.default_backplanes:
        return f"it defaults to {chip.family.default_backplanes} backplanes"
    if chip.family.biases != original.biases:
        return "it has other bias settings"
    for name, value in settings(controller).items():
        plain = name.removeprefix(chip.family.prefix)
        if "," in plain or plain in DRIVE_FLAGS \
                and plain not in chip.family.options:
            return f"it has no use for {name}"
        if plain == "frame-rate-hz" and value[0] not in chip.frame_rates:
            return f"it cannot be set to a frame rate of {value[0]} Hz"
    if max(cascade) >= (chip.subaddresses or 1):
        return f"it has no subaddress {max(cascade)}"
    if chip.outputs * len(cascade) < needed:
        return (f"the glass needs {needed} outputs, and there are "
                f"{chip.outputs * len(cascade)}")
    return ""


def substitutes(controller: DisplayConfig) -> list[str]:
    """The parts that can drive this glass, wired and set up as it is."""
    # In a cascade, SEG counts on through the chips, so their size matters.
    return [name for name, chip in CHIPS.items()
            if not why_unsuitable(controller, name)
            and (not controller.subaddresses[1:]
                 or chip.outputs == CHIPS[controller.chip].outputs)]
