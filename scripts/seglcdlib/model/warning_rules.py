# SPDX-License-Identifier: GPL-2.0-only
"""Find device-tree mistakes that the driver accepts, such as misspelt names.

The driver probes a display that has these mistakes, but the display probably
does not work as intended. "seglcd check" reports them as warnings. rules.py
finds the errors that make the probe fail.

review() returns the errors and the warnings as data, for the command line or
the web UI to show. This module does not print them or raise exceptions.

A `node_type` says how the driver interprets a node:

    controller     the display's own node
      digits       a line, which is a row of digits
        digit      one digit
        symbol     a word or unit printed beside the line
      leds         the container for the LEDs
        led        an icon or a bar graph
"""

from typing import Iterator, Sequence

from . import bindings, glass_rules, rules
from .checked_node import CheckedNode, Mistake
from .chips import CHIPS, chip_name_of
from .devicetree import Node
from .display_config import bus_of
from .glass import printable, read_glass

# How messages refer to each node type
NODE_TITLES = {"controller": "the controller's node",
               "digits": "a digits node", "digit": "a digit@N node",
               "symbol": "a symbol-N node", "led": "an LED's node"}


def node_type_of(child: CheckedNode, parent_type: str) -> str:
    """Return a child's node type, or "" if the driver does not read it."""
    if parent_type == "digits":
        return "symbol" if glass_rules.is_symbol(child) else "digit"
    if parent_type == "leds":
        return "led"
    if parent_type != "controller":
        return ""
    if glass_rules.line_number(child.node.name) is not None:
        return "digits"
    return "leds" if child.node.name == "leds" else ""


def walk_display(node: CheckedNode, node_type: str = "controller"
                 ) -> Iterator[tuple[CheckedNode, str]]:
    """Yield (node, node type) for each node that the driver reads."""
    yield node, node_type
    for child in node.children():
        if child_type := node_type_of(child, node_type):
            yield from walk_display(child, child_type)


def nodes_of_type(display: CheckedNode, wanted_type: str) -> list[CheckedNode]:
    """Return all of a display's nodes that have the given node type."""
    return [node for node, node_type in walk_display(display)
            if node_type == wanted_type]


def property_advice(name: str, node_type: str) -> str:
    """Return the end of the warning about an unknown property, or "".

    The text names the nodes where the property is valid, and suggests a
    similar name that is valid in this node.
    """
    advice = []
    valid_nodes = [title for other_type, title in NODE_TITLES.items()
                   if name in bindings.property_names(other_type)]
    if valid_nodes:
        advice.append(f"it belongs in {' or '.join(valid_nodes)}")
    suggestion = bindings.closest_match(name,
                                        bindings.property_names(node_type))
    if suggestion:
        advice.append(f'did you mean "{suggestion}"?')
    return f"; {', or '.join(advice)}" if advice else ""


def check_properties(checked: CheckedNode, node_type: str) -> None:
    """Warn about each property that is not valid for the node's type."""
    on_spi = node_type == "controller" and bus_of(checked.node) == "spi"
    for name in checked.node.properties:
        if not bindings.is_known(name, node_type, on_spi):
            checked.warn(f'unknown property "{name}" is ignored'
                         + property_advice(name, node_type))


def node_advice(name: str, parent_type: str) -> str:
    """Return the end of the warning about an unknown node, or "".

    The text says where the node belongs, or suggests a similar name.
    """
    if name.startswith(("digit@", "symbol-")):
        return "; it belongs directly in a digits node"
    if parent_type != "controller":
        return "; check the braces around it"
    suggestion = bindings.closest_match(name.rstrip("-0123456789"),
                                        ("digits", "leds"))
    return f'; did you mean "{suggestion}"?' if suggestion else ""


def check_children(node: CheckedNode, node_type: str) -> None:
    """Warn about each child node that the driver skips without an error."""
    for child in node.children():
        name = child.node.name
        is_used = bool(node_type_of(child, node_type))
        is_rejected = (node_type == "controller"
                       and glass_rules.is_reserved_name(name))
        # Another driver may read the child. For example, Samsung's SPI driver
        # reads its per-device settings from a child named controller-data.
        has_other_reader = child.has("compatible") or name == "controller-data"
        if not (is_used or is_rejected or has_other_reader):
            advice = node_advice(name, node_type)
            child.warn(f"unknown node is ignored{advice}")


def check_address(display: CheckedNode) -> None:
    """Warn about an I2C address that the chip's address pins cannot select."""
    chip = CHIPS.get(chip_name_of(display.node))
    if chip and chip.addresses and bus_of(display.node) == "i2c":
        if reason := chip.address_problem(display.node.cells("reg")[0]):
            display.warn(reason)


def check_voltage_properties(display: CheckedNode) -> None:
    """Warn about a property for the LCD voltage that has no effect."""
    chip = CHIPS.get(chip_name_of(display.node))
    if not chip:
        return
    if display.has("contrast") and not rules.reads_contrast(display, chip):
        display.warn('"contrast" is ignored, because the LCD voltage is set '
                     "outside this chip")
    if display.has("holtek,vlcd-pin") \
            and "holtek,vlcd-pin" not in chip.family.options:
        display.warn('"holtek,vlcd-pin" is ignored, because it is only for '
                     "the HT16C22")
    elif display.node.string("holtek,vlcd-pin") not in ("", "segment") \
            and not display.errors \
            and read_glass(display.node).outputs == chip.outputs:
        display.warn(f"the elements on SEG {chip.outputs - 1} never light, "
                     "because holtek,vlcd-pin makes that pin VLCD")


def check_line_labels(display: CheckedNode) -> None:
    """Warn about lines of one display that have the same label.

    Lines of different displays may share a label, because udev gives each line
    a second link in /dev, whose name includes the unique device name.
    """
    owners: dict[str, CheckedNode] = {}
    for line in nodes_of_type(display, "digits"):
        node = line.node
        label = node.string("label") if line.has("label") else node.name
        owner = owners.setdefault(label, line)
        if owner is not line:
            line.warn(f'the label "{label}" is already used by {owner.path}, '
                      "so programs cannot tell the two lines apart; give each "
                      "line its own label")


def check_half_step_symbols(display: CheckedNode) -> None:
    """Warn about a printed ".5" that is described as a symbol."""
    for symbol in nodes_of_type(display, "symbol"):
        if b".5" in glass_rules.read_spellings(symbol):
            symbol.warn('a symbol is not part of a number; to show "21.5", '
                        "remove this node and give its element in the line's "
                        '"half-step" property')


def check_linked_leds(display: CheckedNode) -> None:
    """Warn about "linked" on an LED with one element.

    The author probably expects the property to link separate LED nodes.
    """
    for led in nodes_of_type(display, "led"):
        if led.has("linked") and glass_rules.count_pairs(led, "reg") == 1:
            led.warn('"linked" has no effect on an LED with one element; list '
                     "all the icon's elements in the reg of one node")


def check_led_names(displays: Sequence[CheckedNode]) -> None:
    """Warn about LEDs that get the same name, in one display or in two."""
    # The first LED node with each name, across all displays that have a label
    shared_owners: dict[bytes, CheckedNode] = {}
    for display in displays:
        label = display.string("label")
        # If a display has no label, its LED names start with the unique device
        # name. They can then only clash with the same display's other LEDs.
        owners = {} if label is None else shared_owners
        for led in nodes_of_type(display, "led"):
            name = glass_rules.led_name(label or b"<device>", led)
            owner = owners.setdefault(name, led)
            if owner is not led:
                led.warn(f'the LED name "{name.decode(errors="replace")}" is '
                         f"already used by {owner.path}, so the kernel will "
                         "rename one of them; change the LED's function or "
                         "label, or the display's label")


def review(root: Node) -> list[CheckedNode]:
    """Return a tree's displays, each with its errors and its warnings."""
    displays = rules.find_errors(root)
    for display in displays:
        check_address(display)
        check_voltage_properties(display)
        for node, node_type in walk_display(display):
            check_properties(node, node_type)
            check_children(node, node_type)
        check_line_labels(display)
        check_half_step_symbols(display)
        check_linked_leds(display)
    check_led_names(displays)
    return displays


def warning_message(warning: Mistake) -> str:
    """Format a warning for the user."""
    return printable(f"warning: {warning}")


def warning_messages(root: Node) -> list[str]:
    """Return all the warnings about a tree, formatted for the user."""
    return [warning_message(warning) for display in review(root)
            for warning in display.warnings]
