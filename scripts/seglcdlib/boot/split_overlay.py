# SPDX-License-Identifier: GPL-2.0-only
"""Split an overlay that is too large for its boot loader into several."""

from .. import Problem
from ..model import devicetree
from ..model.devicetree import Node
from . import overlay_displays, retarget

# For the paths of labels, which are longer in the board's tree
MARGIN = 256
UNUSED = ("__overrides__", "__fixups__", "__local_fixups__")


def growth(overlay: Node) -> int:
    """The most bytes that an overlay adds to a tree."""
    return MARGIN + len(devicetree.to_blob(Node(children={
        name: node for name, node in overlay.children.items()
        if name not in UNUSED})))


def split(overlay: Node, room: int) -> list[Node]:
    """Move digits, symbols and LEDs out, until each part fits the room.

    Return the new parts, which are to be loaded after the overlay.
    """
    parts, excess = [], growth(overlay) - room
    referring = b"".join(overlay.section("__fixups__").properties.values())
    for display in list(overlay_displays.find(overlay)):
        free = 0
        for group in display.node.children.values():
            path = (f"fragment@0/__overlay__{display.below}/"
                    f"{display.node.name}/{group.name}")
            for node in list(group.children.values()):
                # What has a label or names one stays with its fixups.
                if excess <= 0 or node.children or node.cells("phandle") \
                        or f"/{node.name}:".encode() in referring \
                        or any(node.name in each.children for _, each in
                               overlay.section("__local_fixups__").walk()):
                    continue
                # With the nodes above it, should it be the first of its group
                cost = len(devicetree.to_blob(node)) + 4 * len(path)
                if cost > free:
                    parts.append(Node())
                    retarget.add_fragment(parts[-1], "fragment@0",
                                          display.target)
                parts[-1].at(path).children[node.name] = node
                del group.children[node.name]
                excess, free = growth(overlay) - room, room - growth(parts[-1])

    if max(map(growth, (overlay, *parts))) > room:
        raise Problem(f"U-Boot makes room for {room} bytes from each overlay, "
                      "and this one cannot be split into parts so small. Put "
                      "its display into the board's own device tree")
    return parts
