# SPDX-License-Identifier: GPL-2.0-only
"""Split a device-tree overlay that is too large for U-Boot into several parts.

Before U-Boot applies an overlay from extlinux.conf, it enlarges the board's
tree by a fixed number of bytes. An overlay that adds more bytes fails. Each
overlay gets its own allowance, so `seglcd install` splits a large overlay.

Most of a display's overlay consists of leaf nodes, one for each digit, printed
symbol or LED. The leaves are in group nodes below the display's node, as in
display@38/leds/led-7. extract_parts() moves leaves into new overlays until the
original overlay is small enough. Each new overlay repeats the path to its
leaves, so the boot loader merges the leaves back into the same display.
"""

from .. import Problem
from ..model import devicetree
from ..model.devicetree import Node
from . import overlay_displays, retarget

# Extra bytes to allow for the overlay's labels. The boot loader stores each
# label's full path, which is longer in the board's tree than in the overlay.
LABEL_MARGIN = 256
# The nodes of an overlay that the boot loader does not copy into the tree
NOT_COPIED = ("__overrides__", "__fixups__", "__local_fixups__")


def added_size(overlay: Node) -> int:
    """Return an upper limit for the bytes that an overlay adds to a tree."""
    copied_nodes = {name: node for name, node in overlay.children.items()
                    if name not in NOT_COPIED}
    return LABEL_MARGIN + len(devicetree.to_blob(Node(children=copied_nodes)))


def is_movable(overlay: Node, node: Node) -> bool:
    """Return whether a node can move from `overlay` to another overlay.

    Only a leaf can move. A node that has a phandle, or that refers to another
    node, must stay with the fixup tables that resolve the phandles.
    """
    if node.children or node.cells("phandle"):
        return False
    # A fixup has the form "/path/to/node:property:offset".
    fixups = b"".join(overlay.child_or_empty("__fixups__").properties.values())
    refers_to_board_tree = f"/{node.name}:".encode() in fixups
    refers_to_overlay = any(
        node.name in parent.children
        for _, parent in overlay.child_or_empty("__local_fixups__").walk())
    return not refers_to_board_tree and not refers_to_overlay


def extract_parts(overlay: Node, max_size: int) -> list[Node]:
    """Move leaves out of `overlay` until it adds at most `max_size` bytes.

    Return the new overlays that hold the leaves. The boot loader must apply
    these parts after `overlay`. Return [] if `overlay` is small enough.
    """
    parts = []
    excess_bytes = added_size(overlay) - max_size
    for display in list(overlay_displays.find(overlay)):
        # The space left in the newest part. Each display starts a new part,
        # because the displays may have different targets.
        free_bytes = 0
        for group in display.node.children.values():
            group_path = (f"fragment@0/__overlay__{display.parent_subpath}/"
                          f"{display.node.name}/{group.name}")
            # The first leaf of a group also brings its parent nodes into the
            # part. Estimate their size generously from the path's length.
            parents_size = 4 * len(group_path)
            for leaf in list(group.children.values()):
                if excess_bytes <= 0 or not is_movable(overlay, leaf):
                    continue
                if len(devicetree.to_blob(leaf)) + parents_size > free_bytes:
                    parts.append(Node())
                    retarget.add_fragment(parts[-1], "fragment@0",
                                          display.target)
                parts[-1].find_or_create(group_path).children[leaf.name] = leaf
                del group.children[leaf.name]
                excess_bytes = added_size(overlay) - max_size
                free_bytes = max_size - added_size(parts[-1])

    if max(map(added_size, (overlay, *parts))) > max_size:
        raise Problem(f"U-Boot allows {max_size} bytes for each overlay, and "
                      "this overlay cannot be split into parts that small. "
                      "Add the display's node to the board's device tree "
                      "instead")
    return parts
