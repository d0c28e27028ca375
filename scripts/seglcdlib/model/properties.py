# SPDX-License-Identifier: GPL-2.0-only
"""A node's properties as the kernel reads them, and the driver's refusals."""

from typing import Iterator, NamedTuple, Optional, Sequence

from .. import Problem
from .devicetree import Node


class Place(NamedTuple):
    """A node, and the path by which a refusal names it."""

    path: str
    node: Node

    def refusal(self, text: str) -> Problem:
        """What the driver logs of this node."""
        return Problem(f"{self.path}: {text}")

    def children(self) -> Iterator["Place"]:
        """Those that the kernel uses."""
        return (Place(f"{self.path}/{child.name}", child)
                for child in self.node.active())

    def has(self, name: str) -> bool:
        """Whether a property is there."""
        return name in self.node.properties

    def size(self, name: str) -> int:
        """Its length in bytes; 0 if it is missing."""
        return len(self.node.properties.get(name, b""))

    def cells(self, name: str) -> list[int]:
        """Its cells; none if it is not made of whole ones."""
        return [] if self.size(name) % 4 else self.node.cells(name)

    def cell(self, name: str, default: int) -> int:
        """A property that must be one cell if it is there."""
        if self.has(name) and self.size(name) != 4:
            raise self.refusal(f"{name} has {self.size(name)} bytes, not one "
                               "cell")
        return (self.cells(name) or [default])[0]

    def string(self, name: str) -> Optional[bytes]:
        """Its first string, if it starts with one."""
        text, end, _ = self.node.properties.get(name, b"").partition(b"\0")
        return text if end else None

    def check_flag(self, name: str) -> None:
        """A flag with a value was most likely meant to be off."""
        if self.size(name):
            raise self.refusal(f"{name} has {self.size(name)} bytes, but "
                               "takes no value")

    def check_choice(self, name: str, choices: Sequence[str]) -> None:
        """A property that must be one of some words if it is there."""
        if not self.has(name):
            return
        if self.string(name) is None:
            raise self.refusal(f"{name} has {self.size(name)} bytes, and is "
                               "no string")
        if self.node.string(name) not in choices:
            raise self.refusal(
                f'{name} "{self.node.string(name)[:32]}" is not known; the '
                f"driver takes {' or '.join(choices)}")
