# SPDX-License-Identifier: GPL-2.0-only
"""Apply an overlay's parameters, as the Raspberry Pi's firmware would.

An overlay declares them in its __overrides__ node. The syntax is in the
Raspberry Pi documentation, under "Device Tree parameters".
"""

import contextlib
import re
from typing import Iterator, NamedTuple, Optional

from .. import Problem
from ..model.devicetree import Node

FLAGS = {**dict.fromkeys(("y", "yes", "on", "true", "okay"), 1),
         **dict.fromkeys(("n", "no", "off", "false", "disabled"), 0)}
# Bytes in a number, by the sign before its offset
SIZES = {".": 1, ";": 2, ":": 4, "#": 8}
DECLARATION = re.compile(
    r"(#?[^.;:#?!={[]+)(?:([.;:#])([0-9]{1,4})|([?![]))?(?:=(.*)|\{(.*)\})?")


class Target(NamedTuple):
    """One property that a parameter sets."""

    # None if the declaration switches fragments on and off
    node: Optional[Node]
    declaration: str


def names(overlay: Node) -> list[str]:
    """The parameters that an overlay has."""
    return list(overlay.section("__overrides__").properties)


def declare(overlay: Node, name: str, node: Node, declaration: str) -> None:
    """Add a parameter that sets a property of one of the overlay's nodes."""
    if not node.cells("phandle"):
        used = {handle for _, each in overlay.walk()
                for handle in each.cells("phandle")}
        node.set_cells("phandle", min(set(range(1, len(used) + 2)) - used))
    overlay.at("__overrides__").properties[name] = (
        node.properties["phandle"] + declaration.encode() + b"\0")
    overlay.at("__local_fixups__/__overrides__").set_cells(name, 0)


def targets(overlay: Node, name: str) -> Iterator[Target]:
    """What a parameter sets."""
    nodes = {handle: node for _, node in overlay.walk()
             for handle in node.cells("phandle")}
    value = overlay.section("__overrides__").properties[name]
    if not re.fullmatch(b"(....[^\0]*[^\0=]\0)+", value, re.S):
        raise Problem("the overlay declares it in a way that only a "
                      "Raspberry Pi's firmware reads; write the dtoverlay "
                      "line by hand")
    for handle, text in re.findall(b"(....)([^\0]+)\0", value, re.S):
        yield Target(nodes.get(int.from_bytes(handle, "big")),
                     text.decode(errors="replace"))


def number(value: str) -> int:
    """A value as a number, of which "on" and "off" are two."""
    if value.lower() in FLAGS:
        return FLAGS[value.lower()]
    if not re.fullmatch("0[xX][0-9a-fA-F]+|[1-9][0-9]{0,19}|0", value):
        raise Problem("it takes a number, such as 500000 or 0x39")
    return int(value, 0)


def flag(value: Optional[str]) -> bool:
    """A flag's value. Its name alone turns it on."""
    try:
        return value is None or bool(number(value))
    except Problem as error:
        raise Problem("it is a flag, which takes on or off") from error


def look_up(table: str, value: str) -> str:
    """A value through a table such as a=1,b='x,y',c,=default."""
    rows: dict[str, str] = {
        key: (quoted or plain) if equals else key
        for key, equals, quoted, plain in re.findall(
            r"(?:^|,)([^=,]*)(?:(=)(?:'([^']*)'|([^,]*)))?", table)}
    if value in rows:
        return rows[value]
    if "" in rows:
        return rows[""] or value
    raise Problem(f"with this overlay it takes one of {', '.join(rows)}")


def rename(overlay: Node, node: Node, name: str) -> None:
    """Rename a node, and every path in the overlay that leads through it."""
    old = next(path for path, each in overlay.walk() if each is node)
    parent = old.rpartition("/")[0]
    if name in overlay.at(parent).children:
        raise Problem(f"two nodes would have the same address, as {name}")
    for top in (overlay, overlay.section("__local_fixups__")):
        if holder := top.find(parent):
            holder.children = {name if key == node.name else key: child
                               for key, child in holder.children.items()}
    node.name = name
    for section in map(overlay.section, ("__symbols__", "__fixups__")):
        for label in section.properties:
            section.set_strings(label, *(
                re.sub(f"^{re.escape(old)}(?=[/:]|$)", f"{parent}/{name}",
                       path) for path in section.strings(label)))


@contextlib.contextmanager
def renaming_moved_nodes(overlay: Node) -> Iterator[None]:
    """Afterwards, give each node whose reg has changed its new unit address.

    Two nodes may swap addresses, so all give up their old names first.
    """
    before = [(node, node.cells("reg")[:1]) for _, node in overlay.walk()]
    yield
    moved = [node for node, reg in before if node.cells("reg")[:1] != reg]
    for index, node in enumerate(moved):
        rename(overlay, node, f"{node.name.partition('@')[0]}@moved-{index}")
    for node in moved:
        rename(overlay, node,
               f"{node.name.partition('@')[0]}@{node.cells('reg')[0]:x}")


def set_number(node: Node, name: str, offset: int, size: int,
               value: int) -> None:
    """Put a number into a property, which grows if need be."""
    if value >> 8 * size:
        raise Problem(f"the number does not fit in {8 * size} bits")
    old = node.properties.get(name, b"").ljust(offset, b"\0")
    node.properties[name] = (old[:offset] + value.to_bytes(size, "big")
                             + old[offset + size:])


def switch_fragments(overlay: Node, declaration: str,
                     value: Optional[str]) -> None:
    """+0 turns fragment 0 on, -0 off; =0 follows the flag, !0 inverts it."""
    for how, index in re.findall(r"([-+=!])([0-9]+)", declaration):
        on = how == "+" if how in "+-" else flag(value) == (how == "=")
        children = overlay.section(f"fragment@{index}").children
        if node := children.get("__dormant__" if on else "__overlay__"):
            rename(overlay, node, "__overlay__" if on else "__dormant__")


def set_property(node: Node, declaration: str, value: Optional[str]) -> None:
    """Carry out one declaration of a parameter."""
    found = DECLARATION.fullmatch(declaration)
    if not found:
        raise Problem(f"the overlay declares it as {declaration[:60]!r}, "
                      "which cannot be read")
    name, size, offset, kind, literal, table = found.groups()
    value = literal or (look_up(table, value or "") if table else value)

    if kind in ("?", "!"):
        node.properties.pop(name, None)
        if flag(value) == (kind == "?"):
            node.properties[name] = b""
    elif name == "status":
        node.set_strings(name, "okay" if flag(value) else "disabled")
    elif value is None:
        raise Problem("it needs a value after an =")
    elif size:
        set_number(node, name, int(offset), SIZES[size], number(value))
    elif kind:
        if not re.fullmatch("([0-9a-fA-F]{2}:?)*", value):
            raise Problem("it takes bytes, such as 01:02:ff")
        node.properties[name] = bytes.fromhex(value.replace(":", ""))
    else:
        node.set_strings(name, value)


def apply(overlay: Node, name: str, value: Optional[str]) -> None:
    """Set a parameter; with no value, as a flag."""
    for node, declaration in targets(overlay, name):
        if node:
            set_property(node, declaration, value)
        else:
            switch_fragments(overlay, declaration, value)
