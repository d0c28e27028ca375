# SPDX-License-Identifier: GPL-2.0-only
"""Check that a display's overlay will work on a board, before installing it.

The check applies the overlay to a copy of the board's device tree, as the boot
loader would. It then looks for problems that would leave the display blank,
such as a disabled bus, or an address or pin that another device uses.
board_overlay.py calls check_on_all_trees().

A display is connected by I2C, by SPI, or by three GPIO pins. On GPIO pins, the
display's node either lists the pins itself (the bus type "gpio"), or is the
child of a spi-gpio node that lists them (the bus type "spi").

Throughout this file, `base_tree` is the board's tree without the overlay, and
`merged_tree` is the tree with the overlay applied.
"""

import re
import tempfile
from pathlib import Path
from typing import Iterator, Optional, Sequence

from .. import Problem
from ..model import compiler, devicetree
from ..model.chips import chip_name_of
from ..model.devicetree import Node
from ..model.display_config import bus_of, pin_properties_of
from . import board_tree, overlay_displays, pins, retarget
from .board_tree import TreesByName
from .overlay_displays import OverlayDisplay

# Prefixes of the compatible strings of SPI controllers whose drivers do not
# support three-wire SPI, in which one data line carries both directions
SPI_WITHOUT_3WIRE = ("snps,dw-apb-ssi", "fsl,imx", "rockchip,")


def controller_bus_type(node: Node) -> str:
    """Return "i2c" or "spi" if a node is a bus controller, and otherwise "".

    Device trees do not mark bus controllers, so guess from the node's name or
    from its compatible string. Some vendors call I2C "TWSI".
    """
    name = node.name.partition("@")[0]
    for bus_type, pattern in (("i2c", "i2c|twsi"), ("spi", "spi")):
        # Matches i2c, i2c-gpio, spi0 and ecspi, but not spidev or qspi.
        name_matches = re.search(rf"(^|[-_,c])({pattern})([-_0-9]|$)", name)
        compatible_matches = re.search(pattern, node.string("compatible"))
        can_have_devices = "#address-cells" in node.properties
        if name_matches or (compatible_matches and can_have_devices):
            return bus_type
    return ""


def is_supported_gpio_controller(node: Node) -> bool:
    """Return whether seglcd can write GPIO specifiers for this controller.

    The supported formats are the usual <line flags>, and Allwinner's
    <bank line flags>.
    """
    return node.cells("#gpio-cells") == [2] or pins.is_allwinner(node)


def suggest_targets(tree: Node, overlay: Node) -> str:
    """Return a message that lists the values that --target can have.

    List each node by its label, or by its path if it has no label.
    """
    symbols = tree.child_or_empty("__symbols__")
    # Skip the labels that an earlier `seglcd install` added. They are not part
    # of the board's own tree.
    label_by_path = {symbols.string(label): label
                     for label in symbols.properties
                     if not label.startswith("seglcd_")}
    displays = list(overlay_displays.find(overlay))
    if any(display.gpios for display in displays):
        target_type = "GPIO controller"
        paths = [path for path, node in tree.walk()
                 if is_supported_gpio_controller(node)
                 and node.cells("phandle")]
    else:
        target_type = "bus"
        bus_types = {bus_of(display.node) for display in displays} or {"i2c"}
        paths = [path for path, node in tree.walk()
                 if controller_bus_type(node) in bus_types
                 and "#address-cells" in node.properties]
    choices = " ".join(sorted(label_by_path.get(path, path) for path in paths))
    return (f"Name the {target_type} that the chip is on with --target: "
            + (choices or f"this device tree has no suitable {target_type}"))


def apply_overlay(tree: Node, overlay: Node) -> Node:
    """Return a copy of `tree` with `overlay` applied.

    Run fdtoverlay, which uses the same library (libfdt) as U-Boot.
    """
    with tempfile.TemporaryDirectory() as directory:
        tree_file = Path(directory, "base.dtb")
        overlay_file = Path(directory, "extra.dtbo")
        tree_file.write_bytes(devicetree.to_blob(tree))
        overlay_file.write_bytes(devicetree.to_blob(overlay))
        try:
            compiler.run_tool("fdtoverlay", "-i", tree_file, "-o", tree_file,
                              overlay_file)
        except Problem as error:
            reason = str(error).replace(
                f"Failed to apply '{overlay_file}': ", "")
            raise Problem(f"the overlay does not apply: {reason}") from error
        return devicetree.from_blob(tree_file.read_bytes())


def parent_path(tree: Node, display: OverlayDisplay) -> str:
    """Return the path in `tree` of the display's parent node, its bus."""
    target_path = retarget.path_of(tree, display.target)
    return target_path.rstrip("/") + display.parent_subpath


def missing_targets(tree: Node, overlay: Node) -> list[str]:
    """Return the labels and paths that `overlay` needs and `tree` lacks."""
    symbols = tree.child_or_empty("__symbols__")
    needed_labels = overlay.child_or_empty("__fixups__").properties
    # Resolve each label to its path, but keep a label that the tree lacks.
    targets = [symbols.string(label) or label for label in needed_labels]
    # A target-path is a path or an alias, or "" if the fragment uses a label.
    targets += [fragment.string("target-path")
                for fragment in overlay.children.values()]

    def exists(target: str) -> bool:
        if target.startswith("/"):
            return tree.find(target) is not None
        # An alias can serve as a target-path, but cannot replace a label.
        return (target in tree.child_or_empty("aliases").properties
                and target not in needed_labels)

    return [target for target in targets if target and not exists(target)]


def apply_overlays(base_tree: Node, overlays: Sequence[Node]) -> Node:
    """Return a copy of the tree with the overlays applied in order.

    The display's overlay must be the last. If a target is missing, raise a
    Problem that lists the valid targets.
    """
    merged_tree = base_tree
    for overlay in overlays:
        if missing := missing_targets(merged_tree, overlay):
            raise Problem(f"there is no {', '.join(missing)}. "
                          + suggest_targets(base_tree, overlays[-1]))
        merged_tree = apply_overlay(merged_tree, overlay)
    return merged_tree


def is_disabled(tree: Node, path: str) -> bool:
    """Return whether the tree has a disabled node at this path."""
    node = tree.find(path)
    return node is not None and not node.enabled


def find_pin_problem(base_tree: Node, merged_tree: Node,
                     display: OverlayDisplay) -> Optional[str]:
    """Return why the display's pins are not available, or None if they are.

    For a display on GPIO pins, check the three pins. On an I2C or SPI
    controller, check the controller's pins if the base tree disables it.
    """
    # `path` becomes the path of the node that claims the pins.
    path = parent_path(merged_tree, display)
    if bus_of(display.node) == "gpio":
        path += f"/{display.node.name}"
    elif not display.gpios and not is_disabled(base_tree, path):
        return None
    pin_usage = pins.PinUsage(merged_tree)
    node = merged_tree.find_or_create(path)

    if display.gpios:
        # Find the GPIO controller from the clock pin, which is in a spi-gpio
        # node, or is the second of a display's own pins.
        phandle = (node.cells("sck-gpios")
                   or node.cells(pin_properties_of(node)[1]))[0]
        controller_path, controller = pin_usage.by_phandle.get(
            phandle, ("", Node()))
        if not is_supported_gpio_controller(controller):
            return ("the pins are not on a GPIO controller that seglcd "
                    "supports; check --target")
        line_count = pins.count_lines(controller)
        # If the count is unknown, any number that fits in a cell is accepted.
        if max(display.gpios) >= (line_count or 2 ** 32):
            return (f"{controller_path} has no line {max(display.gpios)}; its "
                    f"last line is {(line_count or 0) - 1}")

    # Leave out the pins that the node itself, or one of its children, claims.
    owners = {pin: owner for pin, owner in pin_usage.claimed_pins()
              if not f"{owner}/".startswith(f"{path}/")}
    for pin in pin_usage.pins_of_node(path, node):
        if pin in owners:
            return f"{path} needs {pin.name}, which {owners[pin]} already uses"
    return None


def find_problem(base_tree: Node, merged_tree: Node,
                 display: OverlayDisplay) -> Optional[str]:
    """Return why a display would not work although its overlay applies.

    Return None if no problem is found.
    """
    path, bus_type = parent_path(merged_tree, display), bus_of(display.node)
    bus = merged_tree.find_or_create(path)
    if bus_type != "gpio" and controller_bus_type(bus) != bus_type:
        return f"{path} is not an {bus_type.upper()} bus"
    if not bus.enabled:
        return f"the bus {path} is disabled"
    is_pi_spi = (path.endswith(retarget.PI_SPI_NODE)
                 and board_tree.is_raspberry_pi(base_tree))
    if is_pi_spi and "pinctrl-0" not in bus.properties:
        return (f"{path} has no pins assigned, and the tree lacks the label "
                f"{retarget.PI_SPI_PINS_LABEL}, which is needed to assign "
                "them")
    if "spi-3wire" in display.node.properties \
            and bus.string("compatible").startswith(SPI_WITHOUT_3WIRE):
        return f"{path} does not support three-wire SPI; leave three_wire out"

    for name, device in (base_tree.find(path) or Node()).children.items():
        # The running kernel's tree may have a display from an earlier install.
        # That display will be gone after the next boot, so ignore it.
        is_seglcd_display = bool(chip_name_of(device))
        if is_seglcd_display or not bus.children[name].enabled:
            continue
        if bus_type == "gpio":
            if name == display.node.name:
                return f"the tree already has a node {path}/{name}"
        elif device.cells("reg")[:1] == [display.address]:
            reg_meaning = "address" if bus_type == "i2c" else "chip select"
            return (f"{path}/{name} already uses the {reg_meaning} "
                    f"{display.address:#x}")
    return find_pin_problem(base_tree, merged_tree, display)


def check_on_tree(base_tree: Node, overlays: Sequence[Node],
                  force: bool) -> Iterator[str]:
    """Check the overlays against one tree, and yield warnings.

    Raise Problem if an overlay does not apply. Unless `force` is set, also
    raise Problem if a display would not work.
    """
    merged_tree = apply_overlays(base_tree, overlays)
    for display in overlay_displays.find(overlays[-1]):
        if not force:
            if reason := find_problem(base_tree, merged_tree, display):
                raise Problem(reason + overlay_displays.FORCE_HINT)
        path = parent_path(merged_tree, display)
        bus = merged_tree.find_or_create(path)
        if is_disabled(base_tree, path) and "pinctrl-0" not in bus.properties:
            yield (f"{path} was disabled and has no pins assigned. If the "
                   "display stays blank, also load the board's own overlay "
                   "for that bus")
        node = bus.find_or_create(display.node.name)
        if bus_of(node) == "gpio" \
                and not board_tree.is_raspberry_pi(base_tree):
            pin_usage = pins.PinUsage(merged_tree)
            properties = pin_properties_of(node)
            select, clock, data = (name.removesuffix("-gpios").upper()
                                   for name in properties)
            pin_names = ", ".join(
                pin.name for name in properties
                for pin in pin_usage.pins_of_gpio_list(node.cells(name)))
            yield (f"{select}, {clock} and {data} are on {pin_names}. A "
                   "device tree does not always show which pins are in use, "
                   "so check in the board's manual that these pins are free")


def check_on_all_trees(trees: TreesByName, overlays: Sequence[Node],
                       force: bool) -> list[str]:
    """Check the overlays against every tree, and return the warnings.

    An SD card can have trees for several board models. Raise Problem only if
    the check fails on every tree, and otherwise warn about each failure.
    """
    if not trees:
        return ["the board's device tree was not found, so the overlay has "
                "not been checked against it; pass the tree with --tree"]
    warnings: list[str] = []
    errors: dict[str, Problem] = {}
    for name, tree in trees.items():
        try:
            warnings += check_on_tree(tree, overlays, force)
        except Problem as error:
            errors[name] = error
    fails_on_every_tree = len(errors) == len(trees)
    for name, reason in errors.items():
        if fails_on_every_tree:
            raise Problem(f"in {name}, {reason}")
        warnings.append("the overlay will not work on a board that uses "
                        f"{name}: {reason}")
    # Remove duplicates, and keep the order.
    return list(dict.fromkeys(warnings))
