# SPDX-License-Identifier: GPL-2.0-only
"""Represent a device tree in memory, and convert it to and from a blob.

A blob is a compiled tree or overlay (.dtb or .dtbo), in the flattened format
of the Devicetree Specification. A tree can also be built from the files that
the kernel exposes under /sys/firmware/devicetree.
"""

import struct
from dataclasses import dataclass, field
from typing import Iterator, Mapping, Optional

from .. import Problem

# The first four bytes of every blob
MAGIC = b"\xd0\x0d\xfe\xed"
# The tokens in a blob's structure block
FDT_BEGIN_NODE, FDT_END_NODE, FDT_PROP, FDT_END = 1, 2, 3, 9
# The header's size in bytes, and the format versions that to_blob() declares
HEADER_SIZE, VERSION, LAST_COMPATIBLE_VERSION = 40, 17, 16
# Limits that protect against damaged blobs. MAX_DEPTH is also the kernel's
# limit. MAX_NAME is far above the length of any real node or property name.
MAX_DEPTH, MAX_NAME = 64, 1024


@dataclass
class Node:
    """A node with its properties as raw bytes."""

    name: str = ""
    properties: dict[str, bytes] = field(default_factory=dict)
    children: dict[str, "Node"] = field(default_factory=dict)

    def cells(self, name: str) -> list[int]:
        """Return a property's 32-bit cells, or [] if it is missing."""
        value = self.properties.get(name, b"")
        return list(struct.unpack_from(f">{len(value) // 4}I", value))

    def string(self, name: str) -> str:
        """Return a property's first string, or "" if it is missing."""
        value = self.properties.get(name, b"")
        return value.split(b"\0")[0].decode(errors="replace")

    def strings(self, name: str) -> list[str]:
        """Return all the NUL-terminated strings in a property."""
        return [string.decode(errors="replace") for string
                in self.properties.get(name, b"").split(b"\0")[:-1]]

    def set_cells(self, name: str, *values: int) -> None:
        """Set a property to a list of 32-bit cells."""
        self.properties[name] = struct.pack(f">{len(values)}I", *values)

    def set_strings(self, name: str, *values: str) -> None:
        """Set a property to a list of strings."""
        self.properties[name] = b"".join(
            value.encode(errors="surrogateescape") + b"\0" for value in values)

    @property
    def enabled(self) -> bool:
        """Return whether the node is enabled by its "status" property."""
        return "status" not in self.properties \
            or self.string("status") in ("ok", "okay")

    def enabled_children(self) -> Iterator["Node"]:
        """Return the enabled children."""
        return (child for child in self.children.values() if child.enabled)

    def find_or_create(self, path: str) -> "Node":
        """Return the node at a relative path, creating any missing nodes."""
        node = self
        for name in filter(None, path.split("/")):
            node = node.children.setdefault(name, Node(name))
        return node

    def find(self, path: str) -> Optional["Node"]:
        """Return the node at a relative path, or None if it is missing."""
        node: Optional[Node] = self
        for name in filter(None, path.split("/")):
            node = node and node.children.get(name)
        return node

    def child_or_empty(self, name: str) -> "Node":
        """Return the child `name`, or an empty Node if it is missing."""
        return self.children.get(name, Node())

    def walk(self, path: str = "") -> Iterator[tuple[str, "Node"]]:
        """Yield (path, node) for this node and all of its descendants.

        `path` is the path to report for this node itself.
        """
        yield path, self
        for name, child in self.children.items():
            yield from child.walk(f"{path}/{name}")


def from_files(files: Mapping[str, bytes]) -> Node:
    """Build a node from {relative file path: contents}, as read from sysfs.

    Each directory is a node, and each file is a property.
    """
    root = Node()
    for path, value in files.items():
        directory, _, name = path.rpartition("/")
        root.find_or_create(directory).properties[name] = value
    return root


def from_blob(blob: bytes) -> Node:
    """Return the root node of a blob. Raise a Problem if it is invalid."""
    try:
        if blob.startswith(MAGIC):
            return parse_blob(blob)
    except (struct.error, ValueError, IndexError):
        pass
    raise Problem("the file is not a compiled device tree, or it is damaged")


def parse_blob(blob: bytes) -> Node:
    """Parse the structure block of a blob, and return the root node.

    The structure block is a sequence of tokens, each aligned to four bytes.
    FDT_BEGIN_NODE is followed by the node's name. FDT_PROP is followed by the
    value's size, the offset of the property's name in the strings block, and
    the value.
    """
    # Bytes 8 to 15 of the header locate the structure and strings blocks.
    offset, strings_offset = struct.unpack_from(">II", blob, 8)
    # The stack of nodes that have begun and not ended, starting at the root
    open_nodes = [Node()]

    def string_at(start: int) -> str:
        return blob[start:blob.index(0, start, start + MAX_NAME)].decode()

    while True:
        token, = struct.unpack_from(">I", blob, offset)
        offset += 4
        if token == FDT_END:
            return open_nodes[0]
        if token == FDT_BEGIN_NODE:
            if len(open_nodes) > MAX_DEPTH:
                raise Problem(f"the nodes are nested more than {MAX_DEPTH} "
                              "deep")
            name = string_at(offset)
            if "/" in name:
                raise ValueError("a node name contains a slash")
            # For the root's empty name, find_or_create() returns the root.
            open_nodes.append(open_nodes[-1].find_or_create(name))
            offset = blob.index(0, offset) + 1
        elif token == FDT_END_NODE:
            open_nodes.pop()
        elif token == FDT_PROP:
            size, name_offset = struct.unpack_from(">II", blob, offset)
            offset += 8
            name = string_at(strings_offset + name_offset)
            open_nodes[-1].properties[name] = blob[offset:offset + size]
            offset += size
        # Skip the padding up to the next multiple of four.
        offset += -offset % 4


def to_blob(root: Node) -> bytes:
    """Return the blob for a tree. The blob has no memory reservations."""
    structure, strings = bytearray(), bytearray()
    name_offsets: dict[str, int] = {}

    def append(*words: int, data: bytes = b"") -> None:
        """Append 32-bit words, then `data` padded to four bytes."""
        structure.extend(struct.pack(f">{len(words)}I", *words) + data
                         + bytes(-len(data) % 4))

    def append_node(name: str, node: Node) -> None:
        append(FDT_BEGIN_NODE, data=name.encode() + b"\0")
        for key, value in node.properties.items():
            if key not in name_offsets:
                name_offsets[key] = len(strings)
                strings.extend(key.encode() + b"\0")
            append(FDT_PROP, len(value), name_offsets[key], data=value)
        for key, child in node.children.items():
            append_node(key, child)
        append(FDT_END_NODE)

    append_node("", root)
    append(FDT_END)
    # An empty memory reservation block is one terminating entry of zeros.
    reservations = bytes(16)
    structure_offset = HEADER_SIZE + len(reservations)
    strings_offset = structure_offset + len(structure)
    total_size = strings_offset + len(strings)
    reservations_offset, boot_cpu = HEADER_SIZE, 0
    header = MAGIC + struct.pack(
        ">9I", total_size, structure_offset, strings_offset,
        reservations_offset, VERSION, LAST_COMPATIBLE_VERSION, boot_cpu,
        len(strings), len(structure))
    return header + reservations + bytes(structure + strings)
