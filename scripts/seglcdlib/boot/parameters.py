# SPDX-License-Identifier: GPL-2.0-only
"""The NAME=VALUE words of seglcd install, as people type them."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Iterator, Optional, Sequence

from .. import Problem
from ..model import compiler, devicetree
from ..model.chips import CHIPS, chip_name_of, parse_order_code
from ..model.devicetree import Node
from ..model.display_config import (PIN_PARAMETERS, PIN_PROPERTIES, bus_of,
                                    config_from_node, with_gpios)
from ..model.glass import Glass, line_nodes
from ..model.overlay import source
from ..model.standard_parameters import parameters
from . import overlay_displays, overrides, pins


def add_standard(overlay: Node) -> None:
    """Declare each standard parameter that an overlay does not have yet."""
    found = list(overlay_displays.find(overlay))
    controllers = [config_from_node(each.node, each.bus) for each in found]
    for each, controller in zip(found, controllers):
        # Without NXP's prefix, the property suits other makers' chips too.
        if "backplanes" in each.node.properties:
            controller.extra["backplanes"] = [controller.backplanes]

    for name, index, which, declaration in parameters(controllers):
        display = found[index]
        if isinstance(which, int):
            node = line_nodes(display.node)[which]
        else:
            node = display.bus if which == "bus" else display.node
        # The declaration of a pin assumes <&controller number flags>.
        is_other_pin = name in PIN_PARAMETERS and len(
            node.cells(declaration.partition(":")[0])) != 3
        if name not in overrides.names(overlay) and not is_other_pin:
            overrides.declare(overlay, name, node, declaration)


def split(overlay: Node, words: Sequence[str]) -> list[str]:
    """Take a=1,b=2 as two parameters, and leave other commas alone."""
    known = "|".join(map(re.escape, overrides.names(overlay)))
    return [each for word in words
            for each in re.split(f",(?=(?:{known})(?:[=,]|$))", word)]


def display_of(overlay: Node, name: str, prefix: str) -> Optional[Node]:
    """The display of ours that a parameter such as addr1 is about."""
    if not re.fullmatch(prefix + "[0-9]*", name):
        return None
    return next((node for node, _ in overrides.targets(overlay, name)
                 if node and chip_name_of(node)), None)


def set_chip(overlay: Node, name: str, code: str, display: Node) -> None:
    """Take a part's name in any letter case, or its order code."""
    part, bus = parse_order_code(code)
    if bus == "spi" and bus_of(display) != bus:
        raise Problem("that is the version for SPI, and this overlay is for "
                      "I2C")
    try:
        overrides.apply(overlay, name, part)
    except Problem as error:
        raise Problem(f"that chip cannot drive this overlay's glass; {error}"
                      ) from error


def set_one(overlay: Node, name: str, value: Optional[str]) -> None:
    """Apply one parameter."""
    if name not in overrides.names(overlay):
        raise Problem("there is no such parameter; the overlay has "
                      + (", ".join(overrides.names(overlay)) or "none"))
    if value and not value.isprintable():
        raise Problem("the value has a character that cannot be printed")
    if value and (display := display_of(overlay, name, "chip")):
        set_chip(overlay, name, value, display)
    elif value and (display := display_of(overlay, name, "addr")):
        chip = CHIPS[chip_name_of(display)]
        overrides.apply(overlay, name, hex(chip.read_address(value)))
    elif value and name in PIN_PARAMETERS and (pin := re.fullmatch(
            "P([A-N])([0-9]{1,4})", value.upper())):
        if int(pin[2]) >= pins.BANK:
            raise Problem(f"a bank's last line is {pins.BANK - 1}")
        overrides.apply(overlay, name, str(
            pins.BANK * (ord(pin[1]) - ord("A")) + int(pin[2])))
    else:
        overrides.apply(overlay, name, value)


def follow_chips(overlay: Node, given: Sequence[str]) -> Iterator[str]:
    """Move a new chip to its own address, if the user has not named one."""
    for name in given:
        display = display_of(overlay, name, "chip")
        addr = name.replace("chip", "addr")
        if display and addr in overrides.names(overlay) and addr not in given:
            part = chip_name_of(display)
            if not set(display.cells("reg")) & set(CHIPS[part].addresses):
                address = hex(CHIPS[part].address)
                overrides.apply(overlay, addr, address)
                yield (f"using {addr}={address}, which is the {part.upper()}'s"
                       " address with its address pins low")


def move_to_spi_gpio(overlay: Node, words: Sequence[str]) -> None:
    """On three pins, chip= may name a part that needs spi-gpio there.

    The overlay is then made again, so it may hold nothing but the display.
    """
    nodes = [node for fragment in overlay.children.values()
             for node in fragment.section("__overlay__").children.values()]
    codes = [word.partition("=")[2] for word in words
             if word.startswith(("chip=", "compatible="))]
    if len(nodes) != 1 or not codes or not chip_name_of(old := nodes[0]) \
            or list(overlay.section("__fixups__").properties) != ["gpio"]:
        return
    try:
        now = replace(config_from_node(old),
                      chip=parse_order_code(codes[-1])[0])
    except Problem:
        # set_one() reports the unknown chip.
        return
    bare = replace(with_gpios(now, now.gpios), glass=Glass())
    if not now.gpios or bare.bus != "spi" \
            or "spi" not in CHIPS[now.chip].buses:
        return

    overlay.children = devicetree.from_blob(
        compiler.compile_source(source([bare]).encode(), Path())).children
    del overlay.children["__overrides__"]
    del overlay.section("__local_fixups__").children["__overrides__"]
    new = next(overlay_displays.find(overlay)).node
    for _, node in old.walk():
        node.properties.pop("phandle", None)
    for name in PIN_PROPERTIES["gpio"]:
        del old.properties[name]
    new.properties = old.properties | {
        name: new.properties[name]
        for name in ("compatible", "reg", "spi-max-frequency", "phandle")}
    new.children = old.children
    add_standard(overlay)


def apply(overlay: Node, words: Sequence[str]) -> list[str]:
    """Apply all parameters. Return what was chosen on the user's behalf."""
    words = split(overlay, words)
    move_to_spi_gpio(overlay, words)
    with overrides.renaming_moved_nodes(overlay):
        # How to read an address depends on the chip.
        for word in sorted(words, key=lambda word: word.startswith("addr")):
            name, equals, value = word.partition("=")
            try:
                set_one(overlay, name, value if equals else None)
            except Problem as error:
                raise Problem(f"{word[:60]}: {error}") from error
        return list(follow_chips(overlay,
                                 [word.partition("=")[0] for word in words]))
