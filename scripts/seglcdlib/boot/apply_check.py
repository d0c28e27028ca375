# SPDX-License-Identifier: GPL-2.0-only
"""Try an overlay on the board's own device tree."""

import re
import tempfile
from pathlib import Path
from typing import Iterator, Optional, Sequence

from .. import Problem
from ..model import compiler, devicetree
from ..model.chips import chip_name_of
from ..model.devicetree import Node
from ..model.display_config import PIN_PROPERTIES, bus_of
from . import board_tree, overlay_displays, pins, retarget
from .board_tree import Trees
from .overlay_displays import OverlayDisplay

# SPI controllers whose drivers cannot turn the data line around
NO_THREE_WIRES = ("snps,dw-apb-ssi", "fsl,imx", "rockchip,")


def kind_of_bus(node: Node) -> str:
    """i2c or spi for a bus controller's node, and empty for any other."""
    name = node.name.partition("@")[0]
    for kind, pattern in (("i2c", "i2c|twsi"), ("spi", "spi")):
        if re.search(rf"(^|[-_,c])({pattern})([-_0-9]|$)", name) or (
                "#address-cells" in node.properties
                and re.search(pattern, node.string("compatible"))):
            return kind
    return ""


def takes_our_pins(controller: Node) -> bool:
    """Whether a node is a GPIO controller whose cells we know."""
    return controller.cells("#gpio-cells") == [2] \
        or pins.is_allwinner(controller)


def advice(tree: Node, overlay: Node) -> str:
    """What --target may be: each one's label, or else its path."""
    symbols = tree.section("__symbols__")
    labels = {symbols.string(label): label for label in symbols.properties
              if not label.startswith("seglcd_")}
    found = list(overlay_displays.find(overlay))
    if any(each.gpios for each in found):
        what, paths = "GPIO controller", [
            path for path, node in tree.walk()
            if takes_our_pins(node) and node.cells("phandle")]
    else:
        kinds = {bus_of(each.node) for each in found} or {"i2c"}
        what, paths = "bus", [
            path for path, node in tree.walk() if kind_of_bus(node) in kinds
            and "#address-cells" in node.properties]
    return (f"Name the {what} that the chip is on with --target: "
            + (" ".join(sorted(labels.get(path, path) for path in paths))
               or "this tree has none"))


def merged(tree: Node, overlay: Node) -> Node:
    """A tree with an overlay, applied by the library that U-Boot uses."""
    with tempfile.TemporaryDirectory() as scratch:
        base, extra = Path(scratch, "base.dtb"), Path(scratch, "extra.dtbo")
        base.write_bytes(devicetree.to_blob(tree))
        extra.write_bytes(devicetree.to_blob(overlay))
        try:
            compiler.run_tool("fdtoverlay", "-i", base, "-o", base, extra)
        except Problem as error:
            raise Problem("the overlay does not apply: " + str(error).replace(
                f"Failed to apply '{extra}': ", "")) from error
        return devicetree.from_blob(base.read_bytes())


def bus_path(tree: Node, display: OverlayDisplay) -> str:
    """The path of the node that a display is put under."""
    return retarget.path_of(tree, display.target).rstrip("/") + display.below


def check_targets(tree: Node, overlays: Sequence[Node]) -> Node:
    """Apply some overlays in turn, each of which must find its targets."""
    after = tree
    for overlay in overlays:
        labels = after.section("__symbols__")
        needed = [*(labels.string(label) or label for label
                    in overlay.section("__fixups__").properties),
                  *(fragment.string("target-path")
                    for fragment in overlay.children.values())]
        if missing := [name for name in needed if name and (
                not after.find(name) if name.startswith("/") else
                name not in after.section("aliases").properties
                or name in overlay.section("__fixups__").properties)]:
            raise Problem(f"there is no {', '.join(missing)}. "
                          + advice(tree, overlays[-1]))
        after = merged(after, overlay)
    return after


def pin_conflict(before: Node, after: Node,
                 display: OverlayDisplay) -> Optional[str]:
    """Why a display, or the bus that it turns on, cannot have its pins."""
    path, known = bus_path(after, display), pins.Pins(after)
    if bus_of(display.node) == "gpio":
        path += f"/{display.node.name}"
    elif not display.gpios and (before.find(path) or Node()).enabled:
        return None
    node = after.at(path)

    if display.gpios:
        handle = (node.cells("wr-gpios") or node.cells("sck-gpios"))[0]
        where, controller = known.nodes.get(handle, ("", Node()))
        if not takes_our_pins(controller):
            return "the pins are not on a GPIO controller whose cells we know"
        if max(display.gpios) >= (pins.count_lines(controller) or 2 ** 32):
            return (f"{where} has no line {max(display.gpios)}; its last is "
                    f"{(pins.count_lines(controller) or 0) - 1}")

    users = {pin: user for pin, user in known.users()
             if not f"{user}/".startswith(f"{path}/")}
    return next((f"{path} needs {pin.name}, which {users[pin]} has already"
                 for pin in known.of(path, node) if pin in users), None)


def why_dark(before: Node, after: Node,
             display: OverlayDisplay) -> Optional[str]:
    """Why a display would stay dark although its overlay applies."""
    path, kind = bus_path(after, display), bus_of(display.node)
    bus = after.at(path)
    if kind != "gpio" and kind_of_bus(bus) != kind:
        return f"{path} is not an {kind.upper()} bus"
    if not bus.enabled:
        return f"the bus {path} is disabled"
    if path.endswith(retarget.PI_SPI) and "pinctrl-0" not in bus.properties \
            and board_tree.is_raspberry_pi(before):
        return f"{path} has no pins, and the tree no {retarget.PI_SPI_PINS}"
    if "spi-3wire" in display.node.properties \
            and bus.string("compatible").startswith(NO_THREE_WIRES):
        return f"{path} cannot do three-wire SPI; leave three_wire out"
    # One of ours is from an earlier install, and goes at the next boot.
    for name, other in (before.find(path) or Node()).children.items():
        if chip_name_of(other) or not bus.children[name].enabled:
            continue
        if kind == "gpio" and name == display.node.name:
            return f"the tree has a node {path}/{name} already"
        if kind != "gpio" and other.cells("reg")[:1] == [display.address]:
            what = "address" if kind == "i2c" else "chip select"
            return f"{path}/{name} has the {what} {display.address:#x} already"
    return pin_conflict(before, after, display)


def try_on(tree: Node, overlays: Sequence[Node], force: bool) -> Iterator[str]:
    """Refuse overlays that do not suit a tree. Yield lesser doubts."""
    after = check_targets(tree, overlays)
    for display in overlay_displays.find(overlays[-1]):
        if not force and (reason := why_dark(tree, after, display)):
            raise Problem(reason + overlay_displays.FORCE)
        path = bus_path(after, display)
        if not (tree.find(path) or Node()).enabled \
                and "pinctrl-0" not in after.at(path).properties:
            yield (f"{path} was disabled and has no pins assigned. If the "
                   "glass stays dark, load the board's own overlay for that "
                   "bus as well")
        node = after.at(path).at(display.node.name)
        if node.cells("wr-gpios") and not board_tree.is_raspberry_pi(tree):
            known = pins.Pins(after)
            used = ", ".join(pin.name for name in PIN_PROPERTIES["gpio"]
                             for pin in known.lines(node.cells(name)))
            yield (f"CS, WR and DATA are on {used}. Not every tree shows who "
                   "has a pin, so check in the board's manual that these are "
                   "free")


def try_on_all(trees: Trees, overlays: Sequence[Node],
               force: bool) -> list[str]:
    """Refuse overlays that suit none of the trees. Return any doubts."""
    if not trees:
        return ["the board's device tree was not found, so the overlay has "
                "not been tried on it; --tree names the tree"]
    doubts: list[str] = []
    refusals: dict[str, Problem] = {}
    for name, tree in trees.items():
        try:
            doubts += try_on(tree, overlays, force)
        except Problem as problem:
            refusals[name] = problem
    for name, refusal in refusals.items():
        if len(refusals) == len(trees):
            raise Problem(f"in {name}, {refusal}")
        doubts.append(f"it will not work on a board that uses {name}: "
                      f"{refusal}")
    return list(dict.fromkeys(doubts))
