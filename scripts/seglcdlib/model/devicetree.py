# SPDX-License-Identifier: GPL-2.0-only
"""Device-tree nodes, to and from compiled trees, and from files in sysfs."""

import struct
from dataclasses import dataclass, field
from typing import Iterator, Mapping, Optional

from .. import Problem

MAGIC = b"\xd0\x0d\xfe\xed"
BEGIN_NODE, END_NODE, PROPERTY, END = 1, 2, 3, 9
HEADER_SIZE, VERSION, OLDEST_READER = 40, 17, 16
# The kernel reads no deeper a tree, and no name comes near this length.
MAX_DEPTH, MAX_NAME = 64, 1024


@dataclass
class Node:
    """A node with its properties as raw bytes."""

    name: str = ""
    properties: dict[str, bytes] = field(default_factory=dict)
    children: dict[str, "Node"] = field(default_factory=dict)

    def cells(self, name: str) -> list[int]:
        """A property as numbers; empty if it is missing."""
        value = self.properties.get(name, b"")
        return list(struct.unpack_from(f">{len(value) // 4}I", value))

    def string(self, name: str) -> str:
        """A property's first string; empty if it is missing."""
        value = self.properties.get(name, b"")
        return value.split(b"\0")[0].decode(errors="replace")

    def strings(self, name: str) -> list[str]:
        """All of a property's strings."""
        return [each.decode(errors="replace") for each
                in self.properties.get(name, b"").split(b"\0")[:-1]]

    def set_cells(self, name: str, *values: int) -> None:
        """Give a property one number or several."""
        self.properties[name] = struct.pack(f">{len(values)}I", *values)

    def set_strings(self, name: str, *values: str) -> None:
        """Give a property one string or several."""
        self.properties[name] = b"".join(
            value.encode(errors="surrogateescape") + b"\0" for value in values)

    @property
    def enabled(self) -> bool:
        """Whether the kernel uses this node."""
        return "status" not in self.properties \
            or self.string("status") in ("ok", "okay")

    def active(self) -> Iterator["Node"]:
        """The children that the kernel uses."""
        return (child for child in self.children.values() if child.enabled)

    def at(self, path: str) -> "Node":
        """The node at a path below this one, made if need be."""
        node = self
        for name in filter(None, path.split("/")):
            node = node.children.setdefault(name, Node(name))
        return node

    def find(self, path: str) -> Optional["Node"]:
        """The node at a path below this one, if there is one."""
        node: Optional[Node] = self
        for name in filter(None, path.split("/")):
            node = node and node.children.get(name)
        return node

    def section(self, name: str) -> "Node":
        """A child such as __symbols__; an empty node if there is none."""
        return self.children.get(name, Node())

    def walk(self, path: str = "") -> Iterator[tuple[str, "Node"]]:
        """This node and all below it, each with its path."""
        yield path, self
        for name, child in self.children.items():
            yield from child.walk(f"{path}/{name}")


def from_files(files: Mapping[str, bytes]) -> Node:
    """A node from the paths, relative to it, and contents of its files."""
    root = Node()
    for path, value in files.items():
        folder, _, name = path.rpartition("/")
        root.at(folder).properties[name] = value
    return root


def from_blob(blob: bytes) -> Node:
    """The root of a compiled tree."""
    try:
        if blob.startswith(MAGIC):
            return parse(blob)
    except (struct.error, ValueError, IndexError):
        pass
    raise Problem("it is not a compiled device tree, or it is damaged")


def parse(blob: bytes) -> Node:
    """Read the structure block of a compiled tree."""
    offset, strings = struct.unpack_from(">II", blob, 8)
    stack = [Node()]

    def text(start: int) -> str:
        return blob[start:blob.index(0, start, start + MAX_NAME)].decode()

    while (token := struct.unpack_from(">I", blob, offset)[0]) != END:
        offset += 4
        if token == BEGIN_NODE:
            if len(stack) > MAX_DEPTH:
                raise Problem(f"its nodes are more than {MAX_DEPTH} deep")
            if "/" in text(offset):
                raise ValueError("no node has such a name")
            stack.append(stack[-1].at(text(offset)))
            offset = blob.index(0, offset) + 1
        elif token == END_NODE:
            stack.pop()
        elif token == PROPERTY:
            size, name = struct.unpack_from(">II", blob, offset)
            offset += 8 + size
            stack[-1].properties[text(strings + name)] = (
                blob[offset - size:offset])
        offset += -offset % 4
    return stack[0]


def to_blob(root: Node) -> bytes:
    """A tree in its compiled form, with no reserved memory."""
    structure, strings = bytearray(), bytearray()
    offsets: dict[str, int] = {}

    def put(*words: int, data: bytes = b"") -> None:
        structure.extend(struct.pack(f">{len(words)}I", *words) + data
                         + bytes(-len(data) % 4))

    def put_node(name: str, node: Node) -> None:
        put(BEGIN_NODE, data=name.encode() + b"\0")
        for key, value in node.properties.items():
            if key not in offsets:
                offsets[key] = len(strings)
                strings.extend(key.encode() + b"\0")
            put(PROPERTY, len(value), offsets[key], data=value)
        for key, child in node.children.items():
            put_node(key, child)
        put(END_NODE)

    put_node("", root)
    put(END)
    reserved = bytes(16)
    start = HEADER_SIZE + len(reserved)
    end = start + len(structure)
    return MAGIC + struct.pack(
        ">9I", end + len(strings), start, end, HEADER_SIZE, VERSION,
        OLDEST_READER, 0, len(strings), len(structure)
    ) + reserved + bytes(structure + strings)
