# SPDX-License-Identifier: GPL-2.0-only
"""Warnings: mistakes that the driver accepts, but that spoil the display.

Nothing here prints or raises. review() returns the errors and the warnings as
data, for the command line or the web UI to show.
"""

from typing import Iterator, Sequence

from . import bindings, glass_rules, rules
from .checked_node import CheckedNode, Mistake
from .chips import CHIPS, chip_name_of
from .devicetree import Node
from .display_config import bus_of
from .glass import printable

# For each kind of node, how a message refers to it
NODE_TITLES = {"controller": "the controller's node",
               "digits": "a digits node", "digit": "a digit@N node",
               "symbol": "a symbol-N node", "led": "an LED's node"}


def kind_of(child: CheckedNode, parent_kind: str) -> str:
    """The kind of node that the driver reads a child as; empty if none."""
    if parent_kind == "digits":
        return "symbol" if glass_rules.is_symbol(child) else "digit"
    if parent_kind == "leds":
        return "led"
    if parent_kind != "controller":
        return ""
    if glass_rules.line_number(child.node.name) is not None:
        return "digits"
    return "leds" if child.node.name == "leds" else ""


def nodes(place: CheckedNode,
          kind: str = "controller") -> Iterator[tuple[CheckedNode, str]]:
    """A node and all the nodes that the driver reads below it, with kinds."""
    yield place, kind
    for child in place.children():
        if child_kind := kind_of(child, kind):
            yield from nodes(child, child_kind)


def of_kind(display: CheckedNode, wanted: str) -> list[CheckedNode]:
    """A display's nodes of one kind."""
    return [place for place, kind in nodes(display) if kind == wanted]


def property_advice(name: str, kind: str) -> str:
    """Suggest the node that a property belongs in, and a similar name."""
    advice = []
    if homes := [title for other, title in NODE_TITLES.items()
                 if name in bindings.names(other)]:
        advice.append(f"it belongs in {' or '.join(homes)}")
    if suggestion := bindings.nearest(name, bindings.names(kind)):
        advice.append(f'did you mean "{suggestion}"?')
    return f"; {', or '.join(advice)}" if advice else ""


def check_properties(place: CheckedNode, kind: str) -> None:
    """Warn about each property that nothing reads from this node."""
    on_spi = kind == "controller" and bus_of(place.node) == "spi"
    for name in place.node.properties:
        if not bindings.is_known(name, kind, on_spi):
            place.warn(f'unknown property "{name}" is ignored'
                       + property_advice(name, kind))


def node_advice(name: str, parent_kind: str) -> str:
    """Suggest where a node belongs, or else a similar name."""
    if name.startswith(("digit@", "symbol-")):
        return "; it belongs directly in a digits node"
    if parent_kind != "controller":
        return "; check the braces around it"
    suggestion = bindings.nearest(name.rstrip("-0123456789"),
                                  ("digits", "leds"))
    return f'; did you mean "{suggestion}"?' if suggestion else ""


def check_children(place: CheckedNode, kind: str) -> None:
    """Warn about each child node that the driver skips without an error."""
    for child in place.children():
        name = child.node.name
        is_refused = kind == "controller" and glass_rules.is_reserved(name)
        # Samsung's SPI controllers keep their settings in controller-data.
        has_other_reader = child.has("compatible") or name == "controller-data"
        if not (kind_of(child, kind) or is_refused or has_other_reader):
            child.warn("unknown node is ignored" + node_advice(name, kind))


def check_address(display: CheckedNode) -> None:
    """Warn about an I2C address that the chip cannot be strapped to."""
    chip = CHIPS.get(chip_name_of(display.node))
    if chip and chip.addresses and bus_of(display.node) == "i2c":
        if reason := chip.address_problem(display.node.cells("reg")[0]):
            display.warn(reason)


def check_line_labels(display: CheckedNode) -> None:
    """Warn about lines of one display that have the same label.

    Lines of different displays may share a label, because udev also makes a
    link whose name includes the device.
    """
    owners: dict[str, CheckedNode] = {}
    for line in of_kind(display, "digits"):
        label = line.node.string("label") if line.has("label") \
            else line.node.name
        owner = owners.setdefault(label, line)
        if owner is not line:
            line.warn(f'the label "{label}" is already used by {owner.path}, '
                      "so programs cannot tell the two lines apart; give each "
                      "line its own label")


def check_led_names(displays: Sequence[CheckedNode]) -> None:
    """Warn about LEDs that get the same name, in one display or in two."""
    shared_names: dict[bytes, CheckedNode] = {}
    for display in displays:
        label = display.string("label")
        # Without a label, the names start with the device's unique name.
        owners = {} if label is None else shared_names
        for led in of_kind(display, "led"):
            name = glass_rules.led_name(label or b"<device>", led)
            owner = owners.setdefault(name, led)
            if owner is not led:
                led.warn(f'the LED name "{name.decode(errors="replace")}" is '
                         f"already used by {owner.path}, so the kernel will "
                         "rename one of them; change the LED's function or "
                         "label, or the display's label")


def review(root: Node) -> list[CheckedNode]:
    """Return a tree's displays, each with its errors and its warnings."""
    displays = rules.examine(root)
    for display in displays:
        check_address(display)
        for place, kind in nodes(display):
            check_properties(place, kind)
            check_children(place, kind)
        check_line_labels(display)
    check_led_names(displays)
    return displays


def warning_message(warning: Mistake) -> str:
    """Format a warning for the user."""
    return printable(f"warning: {warning}")


def warning_messages(root: Node) -> list[str]:
    """Return all the warnings about a tree, formatted for the user."""
    return [warning_message(warning) for display in review(root)
            for warning in display.warnings]
