# SPDX-License-Identifier: GPL-2.0-only
"""Turn an overlay for a Raspberry Pi into one for this board."""

import re
import struct

from .. import Problem
from ..model.compiler import ANY_BUS
from ..model.devicetree import Node
from ..model.display_config import PIN_PROPERTIES, bus_of
from . import board_tree, overlay_displays, pins
from .board_tree import Trees

# The labels that our overlays are aimed at, each with the name that it has in
# the mainline kernel's trees for a Raspberry Pi
PI_LABELS = {"i2c_arm": "i2c1", "spi0": "spi"}
# The label that an overlay for three GPIO pins needs instead
PI_GPIO = "gpio"
# Mainline's trees leave a Pi's SPI controller without pins, but have these.
PI_SPI, PI_SPI_PINS = "/spi@7e204000", "spi0_gpio7"


def path_of(tree: Node, target: str) -> str:
    """The path of a label, or a path as it is."""
    return tree.section("__symbols__").string(target) or target


def has_label(trees: Trees, label: str) -> bool:
    """Whether any of the trees has a label."""
    return any(label in tree.section("__symbols__").properties
               for tree in trees.values())


def pi_labels(overlay: Node) -> list[str]:
    """The labels of an overlay that --target replaces."""
    needed = overlay.section("__fixups__").properties
    return [label for label in needed if label in PI_LABELS] \
        or [label for label in needed if label == PI_GPIO]


def add_reference(overlay: Node, label: str, *references: str) -> None:
    """Have the boot loader put a label's phandle into some more places."""
    fixups = overlay.at("__fixups__")
    fixups.set_strings(label, *fixups.strings(label), *references)


def add_fragment(overlay: Node, name: str, target: str) -> None:
    """Put an empty fragment first in an overlay, aimed at a label or path."""
    fragment = Node(name)
    overlay.children = {name: fragment, **overlay.children}
    if target.startswith("/"):
        fragment.set_strings("target-path", target)
    else:
        fragment.properties["target"] = b"\xff" * 4
        add_reference(overlay, target, f"/{name}:target:0")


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
        add_reference(overlay, target, *references)
        return
    for reference in references:
        path, name, _ = reference.split(":")
        if name != "target":
            raise Problem(f"the overlay refers to {label} in its {name}, so "
                          "--target must be a label and not a path")
        del overlay.at(path).properties[name]
        overlay.at(path).set_strings("target-path", target)


def aim_bare_node(overlay: Node) -> None:
    """Put a .dtsi's node on a Pi's bus, where the shipped overlays are."""
    display = next(overlay_displays.find(overlay), None)
    if not display or display.target != ANY_BUS:
        return
    overlay.set_strings("compatible", "brcm,bcm2835")
    if display.below or bus_of(display.node) == "gpio":
        move_label(overlay, ANY_BUS, "/")
        return

    display.bus.set_cells("#address-cells", 1)
    display.bus.set_cells("#size-cells", 0)
    display.bus.set_strings("status", "okay")
    is_spi = bus_of(display.node) == "spi"
    move_label(overlay, ANY_BUS, "spi0" if is_spi else "i2c_arm")
    for each in list(overlay_displays.find(overlay)) if is_spi else ():
        # spidev must give up the chip select first.
        name = f"fragment@{len(overlay.children)}"
        add_fragment(overlay, name, f"spidev{each.address}")
        overlay.at(f"{name}/__overlay__").set_strings("status", "disabled")


def labelling(path: str) -> tuple[str, Node]:
    """A label for a node that has none, and an overlay that gives it that.

    An overlay can name a GPIO controller only by a label. Its phandle would
    not do, as the next kernel's tree may give that to another node.
    """
    label, overlay = "seglcd" + re.sub(r"\W", "_", path), Node()
    overlay.at("fragment@0").set_strings("target-path", "/")
    overlay.at("fragment@0/__overlay__/__symbols__").set_strings(label, path)
    return label, overlay


def in_banks(overlay: Node, controller: Node) -> None:
    """Give each pin as an Allwinner takes it: a bank, and a line in that."""
    first = pins.BANK * pins.first_bank(controller)
    for display in overlay_displays.find(overlay):
        for node, names in ((display.node, PIN_PROPERTIES["gpio"]),
                            (display.bus, PIN_PROPERTIES["spi"])):
            for name in names:
                if len(cells := node.cells(name)) == 3:
                    number = cells[1] - (first if cells[1] >= first else 0)
                    node.properties[name] = struct.pack(
                        ">4I", cells[0], *divmod(number, pins.BANK), cells[2])


def aim_pins(overlay: Node, target: str, trees: Trees) -> list[Node]:
    """Put the pins on a GPIO controller. Return any overlay to load first."""
    tree = next((tree for tree in trees.values()
                 if tree.find(path_of(tree, target))), Node())
    controller = tree.find(path_of(tree, target)) or Node()
    if pins.is_allwinner(controller):
        in_banks(overlay, controller)
    if not target.startswith("/"):
        move_label(overlay, PI_GPIO, target)
        return []

    if controller.properties and not controller.cells("phandle"):
        raise Problem(f"nothing in the board's tree refers to {target}, so it "
                      "has no phandle, and no overlay can name it")
    label, first = labelling(target.rstrip("/"))
    move_label(overlay, PI_GPIO, label)
    return [first]


def give_spi_its_pins(overlay: Node, trees: Trees) -> None:
    """On a Raspberry Pi's tree from the mainline kernel."""
    for name, fragment in list(overlay.children.items()):
        top, target = fragment.section(
            "__overlay__"), overlay_displays.target_of(
            overlay, name)
        if "pinctrl-0" not in top.properties and any(
                (path := path_of(tree, target)).endswith(PI_SPI)
                and "pinctrl-0" not in (tree.find(path) or top).properties
                and has_label({"": tree}, PI_SPI_PINS)
                for tree in trees.values()):
            top.set_strings("pinctrl-names", "default")
            top.properties["pinctrl-0"] = b"\xff" * 4
            add_reference(overlay, PI_SPI_PINS,
                          f"/{name}/__overlay__:pinctrl-0:0")


def aim(overlay: Node, target: str, trees: Trees, on_pi: bool) -> list[Node]:
    """Aim an overlay at this board. Return any that must be loaded first."""
    needed, ours = list(overlay.section("__fixups__").properties), pi_labels(
        overlay)
    first = []
    if ours == [PI_GPIO] and target:
        first = aim_pins(overlay, target, trees)
    else:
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
    if any(map(board_tree.is_raspberry_pi, trees.values())):
        give_spi_its_pins(overlay, trees)
    return first
