# SPDX-License-Identifier: GPL-2.0-only
"""Device-tree nodes, from a compiled tree or from their files in sysfs."""

import struct
from dataclasses import dataclass, field
from typing import Iterator, Mapping

BEGIN_NODE, END_NODE, PROPERTY, END = 1, 2, 3, 9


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

    @property
    def enabled(self) -> bool:
        """Whether the kernel uses this node."""
        return self.string("status") in ("", "ok", "okay")

    def active(self) -> Iterator["Node"]:
        """The children that the kernel uses."""
        return (child for child in self.children.values() if child.enabled)

    def at(self, path: str) -> "Node":
        """The node at a path below this one, made if need be."""
        node = self
        for name in filter(None, path.split("/")):
            node = node.children.setdefault(name, Node(name))
        return node


def from_files(files: Mapping[str, bytes]) -> Node:
    """A node from the paths, relative to it, and contents of its files."""
    root = Node()
    for path, value in files.items():
        folder, _, name = path.rpartition("/")
        root.at(folder).properties[name] = value
    return root


def from_blob(blob: bytes) -> Node:
    """The root of a compiled tree."""
    offset, strings = struct.unpack_from(">II", blob, 8)
    stack = [Node()]

    def text(start: int) -> str:
        return blob[start:blob.index(0, start)].decode()

    while (token := struct.unpack_from(">I", blob, offset)[0]) != END:
        offset += 4
        if token == BEGIN_NODE:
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
