# SPDX-License-Identifier: GPL-2.0-only
"""The NAME=VALUE words of seglcd install, as people type them."""

import contextlib
import re
from dataclasses import replace
from pathlib import Path
from typing import Iterator, Optional, Sequence

from .. import Problem
from ..model import compiler, devicetree
from ..model.chips import CHIPS, part_named, part_of
from ..model.controller import PINS, bus_of, described, with_gpios
from ..model.devicetree import Node
from ..model.overlay import source
from . import overrides, pins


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
                 if node and part_named(node)), None)


def set_chip(overlay: Node, name: str, code: str, display: Node) -> None:
    """Take a part's name in any letter case, or its order code."""
    part, bus = part_of(code)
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
        chip = CHIPS[part_named(display)]
        overrides.apply(overlay, name, hex(chip.read_address(value)))
    elif value and name in PINS and (pin := re.fullmatch(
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
            part = part_named(display)
            if not set(display.cells("reg")) & set(CHIPS[part].addresses):
                address = hex(CHIPS[part].address)
                overrides.apply(overlay, addr, address)
                yield (f"using {addr}={address}, which is the {part.upper()}'s"
                       " address with its address pins low")


def move_to_spi_gpio(overlay: Node, words: Sequence[str]) -> None:
    """On three pins, chip= may name a part that needs spi-gpio there."""
    if "chip" not in overrides.names(overlay) \
            or list(overlay.section("__fixups__").properties) != ["gpio"]:
        return
    for name, _, code in (word.partition("=") for word in words):
        display = display_of(overlay, "chip", "chip")
        with contextlib.suppress(Problem):
            if name in ("chip", "compatible") and display \
                    and bus_of(display) == "gpio":
                now = replace(described(display), chip=part_of(code)[0])
                if "spi" in CHIPS[now.chip].buses \
                        and (now := with_gpios(now, now.gpios)).bus == "spi":
                    overlay.children = devicetree.from_blob(
                        compiler.compile_source(source([now]).encode(), Path())
                    ).children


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
