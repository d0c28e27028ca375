# SPDX-License-Identifier: GPL-2.0-only
"""The board's own device tree: aim an overlay at it, and try it there."""

import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Iterator, Mapping, Optional, Sequence, Union

from .. import Problem
from ..model import devicetree
from ..model.chips import part_named
from ..model.controller import bus_of
from ..model.devicetree import Node
from . import displays
from .displays import Placed

RUNNING = "sys/firmware/devicetree/base"
# The labels that our overlays are aimed at, each with the name that it has in
# the mainline kernel's trees for a Raspberry Pi
PI_LABELS = {"i2c_arm": "i2c1", "spi0": "spi"}
# The label that an overlay for three GPIO pins needs instead
PI_GPIO = "gpio"
# SPI controllers whose drivers cannot turn the data line around
NO_THREE_WIRES = ("snps,dw-apb-ssi", "fsl,imx", "rockchip,")

# Device trees by name. A card may boot any of several models.
Trees = Mapping[str, Node]


def run_tool(*command: Union[str, Path], data: bytes = b"") -> bytes:
    """Run dtc or fdtoverlay, and return its output."""
    if not shutil.which(command[0]):
        raise Problem(f"{command[0]} is missing; install it with: sudo apt "
                      "install device-tree-compiler")
    done = subprocess.run(command, input=data, capture_output=True)
    if done.returncode:
        raise Problem(" ".join(done.stderr.decode(errors="replace").split()))
    return done.stdout


def load(root: Path, files: Sequence[Path]) -> Trees:
    """The running tree; on a mounted card, the trees that it may boot with."""
    folder = root / RUNNING
    if folder.is_dir():
        # A few properties are for root alone, and none of those matters.
        return {"the running device tree": devicetree.from_files({
            str(path.relative_to(folder)): path.read_bytes()
            for path in folder.rglob("*") if path.is_file()
            and path.name != "name" and path.stat().st_mode & 0o004})}
    found = {}
    for path in files:
        try:
            found[path.name] = devicetree.from_blob(path.read_bytes())
        except Problem as error:
            raise Problem(f"{path}: {error}") from error
    return found


def kind_of_bus(node: Node) -> str:
    """i2c or spi for a bus controller's node, and empty for any other."""
    name = node.name.partition("@")[0]
    for kind, pattern in (("i2c", "i2c|twsi"), ("spi", "spi")):
        if re.search(rf"(^|[-_,c])({pattern})([-_0-9]|$)", name) or (
                "#address-cells" in node.properties
                and re.search(pattern, node.string("compatible"))):
            return kind
    return ""


def buses(tree: Node, kind: str) -> list[str]:
    """What --target may be: each bus's label, or else its path."""
    symbols = tree.section("__symbols__")
    labels = {symbols.string(label): label for label in symbols.properties}
    return sorted(labels.get(path, path) for path, node in tree.walk()
                  if kind_of_bus(node) == kind
                  and "#address-cells" in node.properties)


def gpio_controllers(tree: Node) -> dict[str, Node]:
    """The GPIO controllers by label that take a pin as a number and flags."""
    symbols = tree.section("__symbols__")
    return {label: node for label in symbols.properties
            if (node := tree.find(symbols.string(label)))
            and node.cells("#gpio-cells") == [2]}


def has_label(trees: Trees, label: str) -> bool:
    """Whether any of the trees has a label."""
    return any(label in tree.section("__symbols__").properties
               for tree in trees.values())


def drop_fragments(overlay: Node, label: str) -> None:
    """Remove the fragments that are aimed at a label."""
    fixups = overlay.section("__fixups__")
    for reference in fixups.strings(label):
        overlay.children.pop(reference.partition(":")[0].strip("/"), None)
    del fixups.properties[label]


def move_label(overlay: Node, label: str, target: str) -> None:
    """Aim all that names a label at another label, or at a path."""
    fixups = overlay.at("__fixups__")
    references = fixups.strings(label)
    del fixups.properties[label]
    if not target.startswith("/"):
        fixups.set_strings(target, *fixups.strings(target), *references)
        return
    for reference in references:
        path, name, _ = reference.split(":")
        if name != "target":
            raise Problem(f"the overlay refers to {label} in its {name}, so "
                          "--target must be a label and not a path")
        del overlay.at(path).properties[name]
        overlay.at(path).set_strings("target-path", target)


def aim(overlay: Node, target: str, trees: Trees, on_pi: bool) -> None:
    """Change the labels of a Raspberry Pi to those of this board."""
    needed = list(overlay.section("__fixups__").properties)
    ours = [label for label in needed if label in PI_LABELS] \
        or [PI_GPIO] * (PI_GPIO in needed)
    if target and not re.fullmatch(r"\w+|/[\w/@,.+-]*", target, re.ASCII):
        raise Problem("--target takes a label such as i2c2, or a path such as "
                      "/soc/i2c@7e804000")
    if target and not ours:
        raise Problem("--target only works on an overlay that is aimed at "
                      + ", ".join(PI_LABELS) + f" or {PI_GPIO}")
    if ours and not (target or trees or on_pi):
        raise Problem(
            f"the overlay is aimed at {ours[0]}, which is a Raspberry Pi's "
            "name, and this board's device tree cannot be found. Name the "
            + ("GPIO controller that the chip is on, as in --target gpio1"
               if PI_GPIO in ours else
               "bus that the chip is on, as in --target i2c2"))

    for label in ours:
        if target:
            move_label(overlay, label, target)
        elif on_pi and not has_label(trees, label) \
                and has_label(trees, PI_LABELS.get(label, label)):
            move_label(overlay, label, PI_LABELS[label])
    # Only the Raspberry Pi's own trees have a spidev to turn off.
    for label in needed:
        if re.fullmatch(r"spidev\d", label) and (
                target or trees and not has_label(trees, label)):
            drop_fragments(overlay, label)


def merged(tree: Node, overlay: Node) -> Node:
    """A tree with an overlay, applied by the library that U-Boot uses."""
    with tempfile.TemporaryDirectory() as scratch:
        base, extra = Path(scratch, "base.dtb"), Path(scratch, "extra.dtbo")
        base.write_bytes(devicetree.to_blob(tree))
        extra.write_bytes(devicetree.to_blob(overlay))
        try:
            run_tool("fdtoverlay", "-i", base, "-o", base, extra)
        except Problem as error:
            raise Problem("the overlay does not apply: " + str(error).replace(
                f"Failed to apply '{extra}': ", "")) from error
        return devicetree.from_blob(base.read_bytes())


def bus_path(tree: Node, display: Placed) -> str:
    """The path of the node that a display is put under."""
    return (tree.section("__symbols__").string(display.target)
            or display.target).rstrip("/") + display.below


def check_targets(tree: Node, overlay: Node) -> None:
    """See that a tree has every label and path that an overlay needs."""
    labels = tree.section("__symbols__").properties
    paths = [fragment.string("target-path")
             for fragment in overlay.children.values()]
    missing = [label for label in overlay.section("__fixups__").properties
               if label not in labels] + [
        path for path in paths if path.startswith("/") and not tree.find(path)]
    if missing and any(each.gpios for each in displays.find(overlay)):
        raise Problem(f"there is no {', '.join(missing)}. Name the GPIO "
                      "controller that the chip is on with --target: "
                      + (" ".join(gpio_controllers(tree)) or "its label"))
    if missing:
        kinds = {bus_of(each.node) for each in displays.find(overlay)}
        offered = [bus for kind in sorted(kinds or {"i2c"})
                   for bus in buses(tree, kind)]
        raise Problem(f"there is no {', '.join(missing)}. Name the bus that "
                      "the chip is on with --target: "
                      + (" ".join(offered) or "its label or its path"))


def objection(before: Node, after: Node, display: Placed) -> Optional[str]:
    """Why a display would stay dark although its overlay applies."""
    path, kind = bus_path(after, display), bus_of(display.node)
    bus = after.at(path)
    if kind != "gpio" and kind_of_bus(bus) != kind:
        return f"{path} is not an {kind.upper()} bus"
    clock = bus.at(display.node.name).cells("wr-gpios") \
        or bus.cells("sck-gpios")
    if display.gpios and not any(
            node.cells("phandle") == clock[:1]
            for node in gpio_controllers(after).values()):
        return "the pins are not on a GPIO controller that takes two cells"
    if not bus.enabled:
        return f"the bus {path} is disabled"
    if "spi-3wire" in display.node.properties \
            and bus.string("compatible").startswith(NO_THREE_WIRES):
        return f"{path} cannot do three-wire SPI; leave three_wire out"
    # One of ours is from an earlier install, and goes at the next boot.
    for name, other in (before.find(path) or Node()).children.items():
        if kind != "gpio" and other.cells("reg")[:1] == [display.address] \
                and not part_named(other) and bus.children[name].enabled:
            what = "address" if kind == "i2c" else "chip select"
            return f"{path}/{name} has the {what} {display.address:#x} already"
    return None


def try_on(tree: Node, overlay: Node, force: bool) -> Iterator[str]:
    """Refuse an overlay that does not suit a tree. Yield lesser doubts."""
    check_targets(tree, overlay)
    after = merged(tree, overlay)
    for display in displays.find(overlay):
        if not force and (reason := objection(tree, after, display)):
            raise Problem(reason + displays.FORCE)
        path = bus_path(after, display)
        if not (tree.find(path) or Node()).enabled \
                and "pinctrl-0" not in after.at(path).properties:
            yield (f"{path} was disabled and has no pins assigned. If the "
                   "glass stays dark, load the board's own overlay for that "
                   "bus as well")


def try_on_all(trees: Trees, overlay: Node, force: bool) -> list[str]:
    """Refuse an overlay that suits none of the trees. Return any doubts."""
    if not trees:
        return ["the board's device tree was not found, so the overlay has "
                "not been tried on it"]
    doubts: list[str] = []
    refusals: dict[str, Problem] = {}
    for name, tree in trees.items():
        try:
            doubts += try_on(tree, overlay, force)
        except Problem as problem:
            refusals[name] = problem
    for name, refusal in refusals.items():
        if len(refusals) == len(trees):
            raise Problem(f"in {name}, {refusal}")
        doubts.append(f"it will not work on a board that uses {name}: "
                      f"{refusal}")
    return list(dict.fromkeys(doubts))
