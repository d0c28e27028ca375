# SPDX-License-Identifier: GPL-2.0-only
"""Move the displays of another board's tree onto the virtual board."""

import itertools
import sys
from pathlib import Path
from typing import Iterator

from seglcdlib import Problem
from seglcdlib.model import compiler, rules
from seglcdlib.model.display_config import (PHANDLE_PROPERTIES, bus_of,
                                            pin_properties_of)
from seglcdlib.model.devicetree import Node

from .host import BoardError
from .tree import BUS, PI_LABELS, SIMULATOR_LABELS


def body(node: Node) -> Iterator[str]:
    """Return a node's properties and children as device-tree source."""
    for name, value in node.properties.items():
        if name != "phandle":
            yield f"{name} = [{value.hex()}];"
    for child in node.enabled_children():
        yield f"{child.name} {{ {' '.join(body(child))} }};"


def detach(node: Node) -> None:
    """Remove the references to the other board's devices, with a warning."""
    names = [*PHANDLE_PROPERTIES, *node.properties.keys() & {
        "pinctrl-0", "pinctrl-names", *(
            ["frame-rate-hz"] if "clocks" in node.properties else [])}]
    if dropped := [name for name in names
                   if node.properties.pop(name, None) is not None]:
        print(f"board: {node.name} runs without its {', '.join(dropped)}",
              file=sys.stderr)


def fragments(displays: list[Node]) -> Iterator[str]:
    """Yield overlay fragments that put the displays on the simulated buses.

    Each display keeps its type of bus, and its I2C address.
    """
    pins, selects, addresses = itertools.count(), itertools.count(), set()
    for node in displays:
        detach(node)
        if bus_of(node) == "gpio":
            wires = {name: next(pins) + 16 for name in pin_properties_of(node)}
            for name in wires:
                del node.properties[name]
            yield f"&{{/}} {{ display-{min(wires.values())} {{ " + " ".join([
                *(f"{name} = <&gpio {pin} {int(name == 'cs-gpios')}>;"
                  for name, pin in wires.items()), *body(node)]) + " }; };"
            continue
        if bus_of(node) == "spi":
            node.set_cells("reg", next(selects))
        place = bus_of(node), node.cells("reg")[0]
        if place in addresses:
            raise BoardError(f"two displays are at {place[1]:#x}, and the "
                             "virtual board has one I2C bus")
        addresses.add(place)
        yield BUS.format("&spi0" if place[0] == "spi" else "&i2c_arm",
                         f"display@{place[1]:x} {{ {' '.join(body(node))} }};")


def for_our_board(path: Path, directory: Path) -> Path:
    """Return an overlay for the virtual board with a file's displays.

    The file can be a whole device tree, an overlay or a .dtsi.
    """
    try:
        blob, root = compiler.read(path)
    except Problem as problem:
        raise BoardError(str(problem)) from problem
    labels = root.child_or_empty("__fixups__").properties.keys()
    paths = {fragment.string("target-path")
             for fragment in root.enabled_children()}
    if not labels or labels - {*PI_LABELS, *SIMULATOR_LABELS} \
            or paths - {"", "/"} or path.suffix.lower() == ".dtsi":
        try:
            displays = [place.node for place in rules.check(root)]
        except Problem as problem:
            raise BoardError(f"{path}: {problem}") from problem
        if not displays:
            raise BoardError(f"{path} has no enabled display")
        blob = compiler.compile_source("\n".join([
            "/dts-v1/; /plugin/;", *fragments(displays)]).encode(), directory)
    (directory / "panel.dtbo").write_bytes(blob)
    return directory / "panel.dtbo"
