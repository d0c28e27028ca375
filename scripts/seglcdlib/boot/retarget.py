# SPDX-License-Identifier: GPL-2.0-only
"""Change an overlay that was written for a Raspberry Pi to suit another tree.

seglcd's overlays refer to labels in Raspberry Pi's own device trees: i2c_arm,
spi0, or gpio for a chip on three GPIO pins. retarget() replaces these labels,
either with the value of `seglcd install --target`, or with the labels that the
mainline kernel uses for a Raspberry Pi.

The functions edit a compiled overlay in place. In a compiled overlay, a
reference to a label of the board's tree is a placeholder cell. The __fixups__
node lists the placeholders of each label as "path:property:byte offset":

    __fixups__ { i2c_arm = "/fragment@0:target:0"; };

The boot loader writes the label's phandle into each placeholder. To use the
label i2c2 instead, it is enough to rename that property of __fixups__. To use
a path, the fragment's `target` property must become a `target-path` property.
"""

import re
import struct

from .. import Problem
from ..model.compiler import ANY_BUS
from ..model.devicetree import Node
from ..model.display_config import (GPIO_PROPERTIES, SPI_GPIO_PROPERTIES,
                                    bus_of)
from . import board_tree, overlay_displays, pins
from .board_tree import TreesByName

# Maps each bus label that seglcd's overlays use to the label of the same bus
# in the mainline kernel's Raspberry Pi trees.
PI_BUS_LABELS = {"i2c_arm": "i2c1", "spi0": "spi"}
# The label of a Raspberry Pi's GPIO controller
PI_GPIO_LABEL = "gpio"
# The end of the path of a Raspberry Pi's SPI controller, and the label of the
# controller's pin group in the mainline kernel's trees
PI_SPI_NODE = "/spi@7e204000"
PI_SPI_PINS_LABEL = "spi0_gpio7"
# The cell that dtc writes in place of a phandle that is not known yet
PHANDLE_PLACEHOLDER = b"\xff" * 4


def path_of(tree: Node, target: str) -> str:
    """Return the path of `target` if it is a label, and otherwise `target`."""
    return tree.child_or_empty("__symbols__").string(target) or target


def any_tree_has_label(trees: TreesByName, label: str) -> bool:
    """Return whether at least one of the trees defines the label."""
    return any(label in tree.child_or_empty("__symbols__").properties
               for tree in trees.values())


def replaceable_labels(overlay: Node) -> list[str]:
    """Return the Raspberry Pi labels in the overlay that --target replaces.

    These are the bus labels. The GPIO controller's label is replaced only if
    the overlay uses no bus label.
    """
    labels = overlay.child_or_empty("__fixups__").properties
    bus_labels = [label for label in labels if label in PI_BUS_LABELS]
    if not bus_labels and PI_GPIO_LABEL in labels:
        return [PI_GPIO_LABEL]
    return bus_labels


def add_fixups(overlay: Node, label: str, *references: str) -> None:
    """Add "path:property:offset" references to a label in __fixups__."""
    fixups = overlay.find_or_create("__fixups__")
    fixups.set_strings(label, *fixups.strings(label), *references)


def add_fragment(overlay: Node, name: str, target: str) -> None:
    """Insert an empty first fragment, whose target is a label or a path."""
    fragment = Node(name)
    overlay.children = {name: fragment, **overlay.children}
    if target.startswith("/"):
        fragment.set_strings("target-path", target)
    else:
        fragment.properties["target"] = PHANDLE_PLACEHOLDER
        add_fixups(overlay, target, f"/{name}:target:0")


def remove_fragments(overlay: Node, label: str) -> None:
    """Remove the fragments whose target is `label`."""
    fixups = overlay.child_or_empty("__fixups__")
    for reference in fixups.strings(label):
        fragment_name = reference.partition(":")[0].strip("/")
        overlay.children.pop(fragment_name, None)
    del fixups.properties[label]


def replace_label(overlay: Node, label: str, target: str) -> None:
    """Point every reference to `label` at `target`, a label or a path."""
    fixups = overlay.find_or_create("__fixups__")
    references = fixups.strings(label)
    del fixups.properties[label]
    if not target.startswith("/"):
        add_fixups(overlay, target, *references)
        return
    for reference in references:
        path, property_name, _ = reference.split(":")
        # Only a fragment's target can be written as a path.
        if property_name != "target":
            raise Problem(f"the overlay refers to {label} in the property "
                          f"{property_name}, so --target must be a label and "
                          "not a path")
        del overlay.find_or_create(path).properties[property_name]
        overlay.find_or_create(path).set_strings("target-path", target)


def set_default_target(overlay: Node) -> None:
    """Give a Raspberry Pi target to an overlay whose source named no target.

    A .dtsi file may hold only a display's node. The compiler module wraps that
    node in a fragment for the dummy label ANY_BUS. Replace the dummy label, so
    that retarget() can treat the overlay as a Raspberry Pi overlay. Leave
    every other overlay unchanged.
    """
    display = next(overlay_displays.find(overlay), None)
    if not display or display.target != ANY_BUS:
        return
    overlay.set_strings("compatible", "brcm,bcm2835")
    has_own_bus_node = bool(display.parent_subpath)
    if has_own_bus_node or bus_of(display.node) == "gpio":
        replace_label(overlay, ANY_BUS, "/")
        return

    display.bus.set_cells("#address-cells", 1)
    display.bus.set_cells("#size-cells", 0)
    display.bus.set_strings("status", "okay")
    if bus_of(display.node) != "spi":
        replace_label(overlay, ANY_BUS, "i2c_arm")
        return

    replace_label(overlay, ANY_BUS, "spi0")
    # A Raspberry Pi has a spidev node on each chip select. Disable the node
    # first, to free the chip select.
    for spi_display in list(overlay_displays.find(overlay)):
        name = f"fragment@{len(overlay.children)}"
        add_fragment(overlay, name, f"spidev{spi_display.address}")
        overlay.find_or_create(f"{name}/__overlay__").set_strings("status",
                                                                  "disabled")


def make_label_overlay(path: str) -> tuple[str, Node]:
    """Return a new label for the node at `path`, and an overlay that adds it.

    An overlay can refer to a GPIO controller only by a label, and many trees
    have no labels. Copying the controller's phandle would be unsafe, because
    the next kernel's tree may give that phandle to a different node.
    """
    label, overlay = "seglcd" + re.sub(r"\W", "_", path), Node()
    overlay.find_or_create("fragment@0").set_strings("target-path", "/")
    overlay.find_or_create("fragment@0/__overlay__/__symbols__").set_strings(
        label, path)
    return label, overlay


def convert_to_allwinner_gpios(overlay: Node, controller: Node) -> None:
    """Convert the displays' GPIO specifiers to Allwinner's format.

    <&gpio number flags> becomes <&gpio bank line flags>, with 32 lines in a
    bank. For example, number 68 becomes bank 2, line 4, which is pin PC4.

    Allwinner's second GPIO controller starts at bank L, and calls that bank 0.
    So pin PL0 may be given as 352, counted from bank A, or as 0.
    """
    first_number = pins.LINES_PER_BANK * pins.allwinner_first_bank(controller)
    for display in overlay_displays.find(overlay):
        for node, names in ((display.node, GPIO_PROPERTIES),
                            (display.bus, SPI_GPIO_PROPERTIES)):
            for name in names:
                if len(node.cells(name)) != 3:
                    continue
                phandle, number, flags = node.cells(name)
                if number >= first_number:
                    number -= first_number
                bank, line = divmod(number, pins.LINES_PER_BANK)
                node.properties[name] = struct.pack(">4I", phandle, bank, line,
                                                    flags)


def retarget_gpios(overlay: Node, target: str,
                   trees: TreesByName) -> list[Node]:
    """Move the overlay's GPIO pins to the controller `target`.

    If `target` is a path, return a helper overlay that gives the controller a
    label, and that must be loaded first. If `target` is a label, return [].
    """
    controller = Node()
    for tree in trees.values():
        if node := tree.find(path_of(tree, target)):
            controller = node
            break
    if pins.is_allwinner(controller):
        convert_to_allwinner_gpios(overlay, controller)
    if not target.startswith("/"):
        replace_label(overlay, PI_GPIO_LABEL, target)
        return []

    if controller.properties and not controller.cells("phandle"):
        raise Problem(f"an overlay cannot refer to {target}: the node has no "
                      "phandle, because nothing in the board's device tree "
                      "refers to it")
    label, label_overlay = make_label_overlay(target.rstrip("/"))
    replace_label(overlay, PI_GPIO_LABEL, label)
    return [label_overlay]


def needs_pi_spi_pins(tree: Node, target: str) -> bool:
    """Return whether `target` is a Pi's SPI controller that lacks its pins.

    Return False if the tree has no label for the pin group, because an overlay
    then cannot assign the pins.
    """
    path = path_of(tree, target)
    controller = tree.find(path) or Node()
    return (path.endswith(PI_SPI_NODE)
            and "pinctrl-0" not in controller.properties
            and PI_SPI_PINS_LABEL in tree.child_or_empty(
                "__symbols__").properties)


def assign_pi_spi_pins(overlay: Node, trees: TreesByName) -> None:
    """Make the overlay assign pins to a Raspberry Pi's SPI controller.

    The mainline kernel's trees define the pin group, but do not assign it.
    """
    for name, fragment in list(overlay.children.items()):
        contents = fragment.child_or_empty("__overlay__")
        target = overlay_displays.fragment_target(overlay, name)
        if "pinctrl-0" not in contents.properties and any(
                needs_pi_spi_pins(tree, target) for tree in trees.values()):
            contents.set_strings("pinctrl-names", "default")
            contents.properties["pinctrl-0"] = PHANDLE_PLACEHOLDER
            add_fixups(overlay, PI_SPI_PINS_LABEL,
                       f"/{name}/__overlay__:pinctrl-0:0")


def retarget(overlay: Node, target: str, trees: TreesByName,
             on_pi: bool) -> list[Node]:
    """Edit the overlay for a board, and return any overlays to load before it.

    `target` is the value of --target, or "". `trees` are the device trees that
    the board may boot with; the mapping is empty if no tree was found.
    """
    original_labels = list(overlay.child_or_empty("__fixups__").properties)
    pi_labels = replaceable_labels(overlay)
    helper_overlays = []
    if target and pi_labels == [PI_GPIO_LABEL]:
        helper_overlays = retarget_gpios(overlay, target, trees)
    elif target:
        for label in pi_labels:
            replace_label(overlay, label, target)
    elif on_pi:
        for label in pi_labels:
            mainline_label = PI_BUS_LABELS.get(label, label)
            if not any_tree_has_label(trees, label) \
                    and any_tree_has_label(trees, mainline_label):
                replace_label(overlay, label, mainline_label)

    # An SPI overlay has a fragment that disables spidev0 or spidev1. Only
    # Raspberry Pi's own trees have those labels, so elsewhere remove it.
    for label in original_labels:
        is_missing = bool(trees) and not any_tree_has_label(trees, label)
        if re.fullmatch(r"spidev\d", label) and (target or is_missing):
            remove_fragments(overlay, label)
    if any(map(board_tree.is_raspberry_pi, trees.values())):
        assign_pi_spi_pins(overlay, trees)
    return helper_overlays
