# SPDX-License-Identifier: GPL-2.0-only
"""Wrap a device-tree node to read its properties and collect its mistakes.

The checks behind "seglcd check" (rules.py and related modules) use
CheckedNode. Its methods validate properties as the kernel driver does, and
record the driver's error messages.
"""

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

    The CheckedNodes that children() returns share the parent's `errors` and
    `warnings` lists. The CheckedNode of a display therefore collects the
    mistakes in all of the display's nodes.
    """

    path: str
    node: Node
    # The reasons why the driver would reject the display
    errors: list[Mistake] = field(default_factory=list)
    # Mistakes that do not stop the driver from loading the display
    warnings: list[Mistake] = field(default_factory=list)

    def add_error(self, text: str) -> None:
        """Record an error in this node. Checking continues afterwards."""
        self.errors.append(Mistake(self.path, text))

    def warn(self, text: str) -> None:
        """Record a warning about this node."""
        self.warnings.append(Mistake(self.path, text))

    def children(self) -> Iterator["CheckedNode"]:
        """Return a CheckedNode for each enabled child of this node."""
        return (replace(self, path=f"{self.path}/{child.name}", node=child)
                for child in self.node.enabled_children())

    def has(self, name: str) -> bool:
        """Return whether the node has the property `name`."""
        return name in self.node.properties

    def size(self, name: str) -> int:
        """Return a property's length in bytes, or 0 if it is missing."""
        return len(self.node.properties.get(name, b""))

    def cells(self, name: str) -> list[int]:
        """Return a property's 32-bit cells; [] if missing or malformed."""
        return [] if self.size(name) % 4 else self.node.cells(name)

    def cell(self, name: str, default: int) -> int:
        """Return the value of a property that must be one 32-bit cell.

        Return `default` if the property is missing. If it has the wrong size,
        record an error and return `default`.
        """
        if self.size(name) == 4:
            return self.cells(name)[0]
        if self.has(name):
            self.add_error(f"{name} has {self.size(name)} bytes, not one cell")
        return default

    def string(self, name: str) -> Optional[bytes]:
        """Return a property's first NUL-terminated string, or None."""
        value = self.node.properties.get(name, b"")
        text, terminator, _ = value.partition(b"\0")
        return text if terminator else None

    def check_flag(self, name: str) -> None:
        """Record an error if a boolean property has a value.

        The author of "boost = <0>" probably wants the flag off, but the
        presence of the property would turn the flag on.
        """
        if self.size(name):
            self.add_error(f"{name} has {self.size(name)} bytes, but takes no "
                           "value")

    def check_choice(self, name: str, choices: Sequence[str]) -> None:
        """Record an error if a property is set, but not to one of `choices`.

        The driver logs the same message without the list of choices.
        """
        if not self.has(name):
            return
        if self.string(name) is None:
            self.add_error(f"{name} has {self.size(name)} bytes and is not a "
                           "string")
        elif self.node.string(name) not in choices:
            # Like the driver, quote at most 32 characters of the value.
            self.add_error(
                f'{name} "{self.node.string(name)[:32]}" is not known; '
                f"expected {' or '.join(choices)}")
