# SPDX-License-Identifier: GPL-2.0-only
"""A node's properties as the kernel reads them, and the mistakes in them."""

from dataclasses import dataclass, field, replace
from typing import Iterator, NamedTuple, Optional, Sequence

from .devicetree import Node


class Mistake(NamedTuple):
    """An error or a warning, and the path of the node that it is about."""

    path: str
    text: str

    def __str__(self) -> str:
        return f"{self.path}: {self.text}"


@dataclass(frozen=True)
class CheckedNode:
    """A node, its path, and the mistakes that have been found so far.

    A place shares its lists of mistakes with its children, so the place of a
    display collects the mistakes in all of the display's nodes.
    """

    path: str
    node: Node
    # The reasons why the driver would refuse the display
    errors: list[Mistake] = field(default_factory=list)
    # Mistakes that do not stop the driver from loading the display
    warnings: list[Mistake] = field(default_factory=list)

    def refuse(self, text: str) -> None:
        """Record an error in this node. Checking continues afterwards."""
        self.errors.append(Mistake(self.path, text))

    def warn(self, text: str) -> None:
        """Record a warning about this node."""
        self.warnings.append(Mistake(self.path, text))

    def children(self) -> Iterator["CheckedNode"]:
        """The enabled children of this node."""
        return (replace(self, path=f"{self.path}/{child.name}", node=child)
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
        """Read a one-cell property. A missing or bad one gives the default."""
        if self.size(name) == 4:
            return self.cells(name)[0]
        if self.has(name):
            self.refuse(f"{name} has {self.size(name)} bytes, not one cell")
        return default

    def string(self, name: str) -> Optional[bytes]:
        """Its first string, if it starts with one."""
        text, end, _ = self.node.properties.get(name, b"").partition(b"\0")
        return text if end else None

    def check_flag(self, name: str) -> None:
        """A flag with a value was most likely meant to be off."""
        if self.size(name):
            self.refuse(f"{name} has {self.size(name)} bytes, but takes no "
                        "value")

    def check_choice(self, name: str, choices: Sequence[str]) -> None:
        """A property that must be one of some words if it is there."""
        if not self.has(name):
            return
        if self.string(name) is None:
            self.refuse(f"{name} has {self.size(name)} bytes, and is no "
                        "string")
        elif self.node.string(name) not in choices:
            self.refuse(
                f'{name} "{self.node.string(name)[:32]}" is not known; the '
                f"driver takes {' or '.join(choices)}")
