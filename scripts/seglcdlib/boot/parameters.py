# SPDX-License-Identifier: GPL-2.0-only
"""Apply the NAME=VALUE arguments of `seglcd install` and `seglcd attach`.

The arguments are overlay parameters in the Raspberry Pi firmware's format,
which overrides.py implements. This module adds what is specific to seglcd:

- It declares the standard parameters, such as chip and addr, in any overlay
  that has a display. The second display's parameters are chip1, addr1 and so
  on.
- It accepts more spellings than the firmware does: chip=PCF8566T (an order
  code), addr=39 (as i2cdetect prints it) and cs_pin=PG6 (an Allwinner pin).
- When the chip changes, it adjusts the I2C address or the bus to suit.
"""

import re
from dataclasses import replace
from pathlib import Path
from typing import Iterator, Optional, Sequence

from .. import Problem
from ..model import compiler, devicetree
from ..model.chips import CHIPS, chip_name_of, parse_order_code
from ..model.devicetree import Node
from ..model.display_config import (PARAMETER_OF_PIN, bus_of, config_from_node,
                                    pin_properties_of, why_unsuitable,
                                    with_gpios)
from ..model.glass import Glass, line_nodes
from ..model.overlay import source
from ..model.standard_parameters import parameters
from . import overlay_displays, overrides, pins

# Matches an Allwinner pin name, such as PG6: the bank letter and the line.
ALLWINNER_PIN = re.compile("P([A-N])([0-9]{1,4})")


def add_standard(overlay: Node) -> None:
    """Declare each standard parameter that the overlay does not have yet."""
    displays = list(overlay_displays.find(overlay))
    configs = [config_from_node(display.node, display.bus)
               for display in displays]
    for display, config in zip(displays, configs):
        # chip= offers only chips that accept all of the node's properties.
        # Every chip accepts "backplanes", but only NXP's accept the default
        # spelling, "nxp,backplanes". So record if the node has the short name.
        if "backplanes" in display.node.properties:
            config.extra_properties["backplanes"] = [config.backplanes]

    for name, display_index, node_selector, declaration in parameters(configs):
        display = displays[display_index]
        if isinstance(node_selector, int):
            # The parameter belongs to one line of digits on the display.
            node = line_nodes(display.node)[node_selector]
        elif node_selector == "bus":
            node = display.bus
        else:
            node = display.node
        # A pin parameter replaces the number in <&controller number flags>.
        # Do not declare it for a GPIO property that has another format.
        property_name = declaration.partition(":")[0]
        if property_name in PARAMETER_OF_PIN \
                and len(node.cells(property_name)) != 3:
            continue
        if name not in overrides.parameter_names(overlay):
            overrides.declare(overlay, name, node, declaration)


def split_arguments(overlay: Node, arguments: Sequence[str]) -> list[str]:
    """Split arguments such as "chip=pcf8566,addr=3f" into single parameters.

    Split only at a comma that is followed by the name of a parameter, so that
    "compatible=nxp,pcf8566" stays whole.
    """
    names = "|".join(map(re.escape, overrides.parameter_names(overlay)))
    separator = f",(?=(?:{names})(?:[=,]|$))"
    return [parameter for argument in arguments
            for parameter in re.split(separator, argument)]


def display_for_parameter(overlay: Node, name: str,
                          base_name: str) -> Optional[Node]:
    """Return the display node that the parameter `name` changes, or None.

    Also return None unless `name` is `base_name` with an optional number. For
    example, the base name "addr" covers addr and addr1.
    """
    if not re.fullmatch(base_name + "[0-9]*", name):
        return None
    for node, _ in overrides.targets(overlay, name):
        if node and chip_name_of(node):
            return node
    return None


def set_chip(overlay: Node, name: str, value: str, display: Node) -> None:
    """Apply a chip parameter, given as a part name or as an order code.

    The letter case does not matter.
    """
    chip_name, bus_type = parse_order_code(value)
    if bus_type == "spi" and bus_of(display) != "spi":
        raise Problem("this order code is the chip's version for SPI, but the "
                      "overlay is for I2C")
    try:
        overrides.apply(overlay, name, chip_name)
    except Problem as error:
        raise Problem("this chip cannot drive the overlay's LCD panel; "
                      f"{error}") from error


def translate_pin_name(value: str) -> str:
    """Convert an Allwinner pin name to a GPIO number: PC4 is 2 * 32 + 4.

    Return any other value unchanged.
    """
    match = ALLWINNER_PIN.fullmatch(value.upper())
    if not match:
        return value
    bank, line = ord(match[1]) - ord("A"), int(match[2])
    if line >= pins.LINES_PER_BANK:
        raise Problem("the last line of a GPIO bank is "
                      f"{pins.LINES_PER_BANK - 1}")
    return str(pins.LINES_PER_BANK * bank + line)


def set_parameter(overlay: Node, name: str, value: Optional[str]) -> None:
    """Apply one parameter. `value` is None if the argument has no "="."""
    names = overrides.parameter_names(overlay)
    if name not in names:
        raise Problem("there is no such parameter; the overlay has "
                      + (", ".join(names) or "no parameters"))
    if not value:
        overrides.apply(overlay, name, value)
    elif not value.isprintable():
        raise Problem("the value has a character that cannot be printed")
    elif display := display_for_parameter(overlay, name, "chip"):
        set_chip(overlay, name, value, display)
    elif display := display_for_parameter(overlay, name, "addr"):
        chip = CHIPS[chip_name_of(display)]
        overrides.apply(overlay, name, hex(chip.parse_address(value)))
    elif name in PARAMETER_OF_PIN.values():
        overrides.apply(overlay, name, translate_pin_name(value))
    else:
        overrides.apply(overlay, name, value)


def set_default_addresses(overlay: Node,
                          given_names: Sequence[str]) -> Iterator[str]:
    """Correct the I2C address of each display whose chip the user changed.

    `given_names` are the names of the user's parameters. Change an address
    only if the user gave no address, and the new chip does not support the
    present address. Yield a message for each change.
    """
    for name in given_names:
        display = display_for_parameter(overlay, name, "chip")
        addr_name = name.replace("chip", "addr")
        if not display or addr_name in given_names \
                or addr_name not in overrides.parameter_names(overlay):
            continue
        chip_name = chip_name_of(display)
        if set(display.cells("reg")).isdisjoint(CHIPS[chip_name].addresses):
            address = hex(CHIPS[chip_name].address)
            overrides.apply(overlay, addr_name, address)
            yield (f"using {addr_name}={address}, which is the "
                   f"{chip_name.upper()}'s address with its address pins low")


def convert_to_spi_gpio(overlay: Node, arguments: Sequence[str]) -> None:
    """Put a display on a spi-gpio bus, if the chip in `arguments` needs one.

    The HT1621 driver can drive three GPIO pins itself. Other chips on the same
    pins need the kernel's spi-gpio driver, and so a different overlay. This
    function generates that overlay, and moves the display's contents into it.
    Anything else in the overlay would be lost, so the function changes only an
    overlay that adds one display and nothing else.
    """
    nodes = [node for fragment in overlay.children.values()
             for node in fragment.child_or_empty(
                 "__overlay__").children.values()]
    chip_values = [argument.partition("=")[2] for argument in arguments
                   if argument.startswith(("chip=", "compatible="))]
    labels = list(overlay.child_or_empty("__fixups__").properties)
    if not chip_values or len(nodes) != 1 or labels != ["gpio"]:
        return
    old_node = nodes[0]
    if not chip_name_of(old_node):
        return
    old_config = config_from_node(old_node)
    try:
        chip_name, _ = parse_order_code(chip_values[-1])
        config = replace(old_config, chip=chip_name)
    except Problem:
        # set_parameter() reports the unknown chip later.
        return
    # The skeleton is the display's configuration without its digits and LEDs,
    # which are copied from old_node below. with_gpios() chooses the bus.
    skeleton = replace(with_gpios(config, config.gpios), glass=Glass())
    needs_spi_gpio = config.gpios and skeleton.bus == "spi"
    if not needs_spi_gpio or "spi" not in CHIPS[chip_name].buses:
        return
    # set_parameter() rejects a chip that would drive the glass differently.
    if why_unsuitable(replace(old_config, bus="spi"), chip_name):
        return

    blob = compiler.compile_source(source([skeleton]).encode(), Path())
    overlay.children = devicetree.from_blob(blob).children
    # The skeleton has no digits, and so lacks parameters such as align. Delete
    # its parameters, so that add_standard() below declares the complete set.
    del overlay.children["__overrides__"]
    del overlay.child_or_empty("__local_fixups__").children["__overrides__"]
    new_node = next(overlay_displays.find(overlay)).node
    # The old phandles could clash with the skeleton's phandles.
    for _, node in old_node.walk():
        node.properties.pop("phandle", None)
    # The new spi-gpio node lists the pins instead.
    for name in pin_properties_of(old_node):
        del old_node.properties[name]
    new_node.properties = old_node.properties | {
        name: new_node.properties[name]
        for name in ("compatible", "reg", "spi-max-frequency", "phandle")}
    new_node.children = old_node.children
    add_standard(overlay)


def apply(overlay: Node, arguments: Sequence[str]) -> list[str]:
    """Apply the NAME=VALUE arguments to the overlay, in place.

    Return messages about any values that were chosen automatically.
    """
    arguments = split_arguments(overlay, arguments)
    convert_to_spi_gpio(overlay, arguments)
    # Apply addresses last. Whether addr=39 is decimal or hexadecimal depends
    # on the addresses that the chip can have.
    addresses_last = sorted(arguments,
                            key=lambda argument: argument.startswith("addr"))
    with overrides.updating_unit_addresses(overlay):
        for argument in addresses_last:
            name, equals, value = argument.partition("=")
            try:
                set_parameter(overlay, name, value if equals else None)
            except Problem as error:
                raise Problem(f"{argument[:60]}: {error}") from error
        given_names = [argument.partition("=")[0] for argument in arguments]
        return list(set_default_addresses(overlay, given_names))
