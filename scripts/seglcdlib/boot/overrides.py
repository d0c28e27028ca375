# SPDX-License-Identifier: GPL-2.0-only
"""Apply parameters to a compiled overlay, as the Raspberry Pi firmware does.

Other boot loaders have no overlay parameters, so `seglcd install` and
`seglcd attach` apply them to the overlay beforehand, through parameters.py.

An overlay lists its parameters in its __overrides__ node. Each parameter has
one or more targets. A target is a node's phandle and a "declaration", which is
a string that says how to change the node:

    __overrides__ { addr = <&display>, "reg:0"; };

With this declaration, addr=0x39 writes 0x39 to the display's reg property. The
Raspberry Pi documentation defines the syntax under "Device Tree parameters":

    label           set a string property
    reg:0           set a 32-bit integer at byte offset 0 (see INTEGER_SIZES)
    spi-3wire?      add an empty property if the value is true, or remove it
    spi-3wire!      the same as "?", but with the value inverted
    data[           set a property to bytes that are given in hexadecimal
    reg:0=7         ignore the user's value, and use 7
    size{a=1,b=2}   translate the user's value through a lookup table
    +1-2            with the phandle 0: enable and disable whole fragments

A `value` of None means that the user gave only the parameter's name.
"""

import contextlib
import re
from typing import Iterator, NamedTuple, Optional

from .. import Problem
from ..model.devicetree import Node

BOOLEAN_WORDS = {**dict.fromkeys(("y", "yes", "on", "true", "okay"), 1),
                 **dict.fromkeys(("n", "no", "off", "false", "disabled"), 0)}
# The character before an integer's offset gives the integer's size in bytes.
INTEGER_SIZES = {".": 1, ";": 2, ":": 4, "#": 8}
DECLARATION = re.compile(
    # The property's name, which may start with "#", as #address-cells does
    r"(?P<property>#?[^.;:#?!={[]+)"
    # Optionally, either an integer's size and offset, or one of ? ! [
    r"(?:(?P<size>[.;:#])(?P<offset>[0-9]{1,4})|(?P<type>[?![]))?"
    # Optionally, either =literal or {lookup table}
    r"(?:=(?P<literal>.*)|\{(?P<table>.*)\})?")


class Target(NamedTuple):
    """One change that a parameter makes."""

    # The node to change, or None to enable and disable fragments
    node: Optional[Node]
    declaration: str


def parameter_names(overlay: Node) -> list[str]:
    """Return the names of the parameters that an overlay declares."""
    return list(overlay.child_or_empty("__overrides__").properties)


def declare(overlay: Node, name: str, node: Node, declaration: str) -> None:
    """Add the parameter `name`, which changes `node` as `declaration` says."""
    if not node.cells("phandle"):
        used_phandles = {phandle for _, other_node in overlay.walk()
                         for phandle in other_node.cells("phandle")}
        phandle = 1
        while phandle in used_phandles:
            phandle += 1
        node.set_cells("phandle", phandle)
    overlay.find_or_create("__overrides__").properties[name] = (
        node.properties["phandle"] + declaration.encode() + b"\0")
    # The boot loader renumbers an overlay's phandles. Tell it that the new
    # property has a phandle at offset 0.
    overlay.find_or_create("__local_fixups__/__overrides__").set_cells(name, 0)


def targets(overlay: Node, name: str) -> Iterator[Target]:
    """Yield the targets of the parameter `name`."""
    nodes = {phandle: node for _, node in overlay.walk()
             for phandle in node.cells("phandle")}
    data = overlay.child_or_empty("__overrides__").properties[name]
    # Each target is a 4-byte phandle and a NUL-terminated declaration. Reject
    # a declaration that ends in "=", whose value would be in the next cell.
    if not re.fullmatch(b"(....[^\0]*[^\0=]\0)+", data, re.S):
        raise Problem("the overlay declares this parameter in a form that "
                      "only the Raspberry Pi firmware supports; add the "
                      "dtoverlay line to config.txt by hand")
    for phandle, declaration in re.findall(b"(....)([^\0]+)\0", data, re.S):
        yield Target(nodes.get(int.from_bytes(phandle, "big")),
                     declaration.decode(errors="replace"))


def parse_number(value: str) -> int:
    """Parse a decimal or 0x number, or a word such as "on" (1) or "off"."""
    if value.lower() in BOOLEAN_WORDS:
        return BOOLEAN_WORDS[value.lower()]
    # 20 decimal digits are enough for 64 bits.
    if not re.fullmatch("0[xX][0-9a-fA-F]+|[1-9][0-9]{0,19}|0", value):
        raise Problem("this parameter takes a number, such as 500000 or 0x39")
    return int(value, 0)


def parse_boolean(value: Optional[str]) -> bool:
    """Parse a boolean value. A parameter without a value is true."""
    try:
        return value is None or bool(parse_number(value))
    except Problem as error:
        raise Problem("this parameter takes on or off") from error


def look_up(table: str, value: str) -> str:
    """Translate a value through a declaration's lookup table.

    The table a=1,b='x,y',c,=other translates "a" to "1", "b" to "x,y" and "c"
    to "c". The row with the empty key is the default, so every other value
    becomes "other". An empty default leaves the value unchanged.
    """
    rows: dict[str, str] = {}
    for key, equals, quoted, unquoted in re.findall(
            r"(?:^|,)([^=,]*)(?:(=)(?:'([^']*)'|([^,]*)))?", table):
        rows[key] = (quoted or unquoted) if equals else key
    if value in rows:
        return rows[value]
    if "" in rows:
        return rows[""] or value
    raise Problem("in this overlay, the parameter takes one of "
                  + ", ".join(rows))


def rename_node(overlay: Node, node: Node, new_name: str) -> None:
    """Rename a node, and update the overlay's fixups and labels to match."""
    old_path = next(path for path, candidate in overlay.walk()
                    if candidate is node)
    parent_path = old_path.rpartition("/")[0]
    if new_name in overlay.find_or_create(parent_path).children:
        raise Problem("two nodes would have the same address, and so the "
                      f"same name, {new_name}")
    # __local_fixups__ mirrors the overlay's structure, so rename both nodes.
    for root in (overlay, overlay.child_or_empty("__local_fixups__")):
        if parent := root.find(parent_path):
            parent.children = {new_name if key == node.name else key: child
                               for key, child in parent.children.items()}
    node.name = new_name
    # Matches OLD_PATH at the start of OLD_PATH, OLD_PATH/child or
    # OLD_PATH:property:offset.
    old_prefix = f"^{re.escape(old_path)}(?=[/:]|$)"
    for section in map(overlay.child_or_empty, ("__symbols__", "__fixups__")):
        for label in section.properties:
            section.set_strings(label, *(
                re.sub(old_prefix, f"{parent_path}/{new_name}", path)
                for path in section.strings(label)))


@contextlib.contextmanager
def updating_unit_addresses(overlay: Node) -> Iterator[None]:
    """Rename each node whose reg property changes inside the `with` block.

    For example, display@38 becomes display@39. Two nodes may swap addresses,
    so every affected node first gets a temporary name.
    """
    old_addresses = [(node, node.cells("reg")[:1])
                     for _, node in overlay.walk()]
    yield
    changed_nodes = [node for node, address in old_addresses
                     if node.cells("reg")[:1] != address]
    for index, node in enumerate(changed_nodes):
        base_name = node.name.partition("@")[0]
        rename_node(overlay, node, f"{base_name}@moved-{index}")
    for node in changed_nodes:
        base_name = node.name.partition("@")[0]
        rename_node(overlay, node, f"{base_name}@{node.cells('reg')[0]:x}")


def set_integer(node: Node, name: str, offset: int, size: int,
                value: int) -> None:
    """Write a big-endian integer of `size` bytes into the property `name`.

    If the property is shorter than the byte `offset`, pad it with zeros.
    """
    bits = 8 * size
    if value >> bits:
        raise Problem(f"the number does not fit in {bits} bits")
    old = node.properties.get(name, b"").ljust(offset, b"\0")
    node.properties[name] = (old[:offset] + value.to_bytes(size, "big")
                             + old[offset + size:])


def switch_fragments(overlay: Node, declaration: str,
                     value: Optional[str]) -> None:
    """Enable or disable fragments, as a declaration such as "+1-2" specifies.

    +N enables fragment@N, and -N disables it. =N enables the fragment if the
    value is true, and !N enables it if the value is false. A fragment is
    disabled by renaming its __overlay__ node to __dormant__.
    """
    for operator, number in re.findall(r"([-+=!])([0-9]+)", declaration):
        if operator == "=":
            enable = parse_boolean(value)
        elif operator == "!":
            enable = not parse_boolean(value)
        else:
            enable = operator == "+"
        children = overlay.child_or_empty(f"fragment@{number}").children
        if node := children.get("__dormant__" if enable else "__overlay__"):
            rename_node(overlay, node,
                        "__overlay__" if enable else "__dormant__")


def set_property(node: Node, declaration: str, value: Optional[str]) -> None:
    """Change one property of `node`, as the declaration specifies."""
    match = DECLARATION.fullmatch(declaration)
    if not match:
        raise Problem("the overlay's declaration of this parameter, "
                      f"{declaration[:60]!r}, is not valid")
    name = match["property"]
    if match["literal"]:
        value = match["literal"]
    elif match["table"]:
        value = look_up(match["table"], value or "")

    if match["type"] in ("?", "!"):
        node.properties.pop(name, None)
        is_inverted = match["type"] == "!"
        if parse_boolean(value) != is_inverted:
            node.properties[name] = b""
    elif name == "status":
        node.set_strings(name, "okay" if parse_boolean(value) else "disabled")
    elif value is None:
        raise Problem("this parameter needs a value, as in NAME=VALUE")
    elif match["size"]:
        set_integer(node, name, int(match["offset"]),
                    INTEGER_SIZES[match["size"]], parse_number(value))
    elif match["type"] == "[":
        if not re.fullmatch("([0-9a-fA-F]{2}:?)*", value):
            raise Problem("this parameter takes hexadecimal bytes, such as "
                          "01:02:ff")
        node.properties[name] = bytes.fromhex(value.replace(":", ""))
    else:
        node.set_strings(name, value)


def apply(overlay: Node, name: str, value: Optional[str]) -> None:
    """Apply one parameter. Raise KeyError if the overlay does not have it."""
    for node, declaration in targets(overlay, name):
        if node:
            set_property(node, declaration, value)
        else:
            switch_fragments(overlay, declaration, value)
