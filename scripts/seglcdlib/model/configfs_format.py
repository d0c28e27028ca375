# SPDX-License-Identifier: GPL-2.0-only
"""A display's node as the text that the module seglcd-attach reads.

Documentation/ABI/testing/configfs-seglcd has the format.
"""

import re
from typing import Iterator, Mapping

from .devicetree import Node
from .display_config import DRIVE_FLAGS, PIN_PROPERTIES, RETAIN_FLAGS

# The properties that a description can have, without any vendor's prefix
CELLS = ("backplanes", "bias-divisor", "colon", "color", "cs-gpios",
         "data-gpios", "default-brightness", "frame-rate-hz",
         "function-enumerator", "max-brightness", "minus", "plus", "point",
         "reg", "segments", "spi-max-frequency", "subaddresses", "wr-gpios")
STRINGS = ("align", "compatible", "default-state", "default-text",
           "default-trigger", "function", "label", "overflow", "text")
FLAGS = (*DRIVE_FLAGS, *RETAIN_FLAGS, "needle", "panic-indicator", "spi-3wire",
         "spi-cpha", "spi-cpol")
# Those that mean nothing outside a device tree
STRUCTURE = ("#address-cells", "#size-cells", "name", "phandle", "status")
MAX_DEPTH = 2


def plain(name: str) -> str:
    """A property's name without its vendor."""
    return name.rpartition(",")[2]


def escaped(value: bytes) -> str:
    """A string as one word."""
    return "".join(chr(byte) if 32 < byte < 127 and chr(byte) not in "\\{"
                   else f"\\x{byte:02x}" for byte in value or b"\0")


def rows(node: Node, depth: int) -> Iterator[str]:
    """A node's properties and children."""
    for name, value in node.properties.items():
        if name in PIN_PROPERTIES["gpio"]:
            # The line, and whether it is active low
            *_, line, flags = 0, 0, *node.cells(name)
            yield f"{name} {line} {flags & 1}"
        elif plain(name) in CELLS:
            yield " ".join([name, *map(str, node.cells(name))])
        elif plain(name) in STRINGS:
            yield " ".join([name, *map(escaped, value.split(b"\0")[:-1])])
        elif plain(name) in FLAGS:
            yield name
    for child in node.active() if depth < MAX_DEPTH else ():
        yield f"{child.name} {{"
        yield from (f"\t{row}" for row in rows(child, depth + 1))
        yield "}"


def left_out(node: Node) -> list[str]:
    """The properties, at any depth, that a description has no room for."""
    return sorted({name for _, each in node.walk() for name in each.properties
                   if plain(name) not in (*CELLS, *STRINGS, *FLAGS,
                                          *STRUCTURE)})


def write(node: Node, fields: Mapping[str, str]) -> str:
    """A description, after comments that the board's script reads."""
    return "".join(f"{row}\n" for row in (
        *(f"# {name} {value}" for name, value in fields.items()),
        *rows(node, 0)))


def fields_of(text: str) -> dict[str, str]:
    """The comments that the board's script reads, and those that it adds."""
    return dict(re.findall(r"(?m)^#!? (\w+) (.*)$", text))


def read(text: str) -> Node:
    """The node of a description that the kernel has taken."""
    stack = [Node()]
    for name, *words in filter(None, map(str.split, text.split("\n"))):
        node = stack[-1]
        if name == "}" and stack[1:]:
            stack.pop()
        elif words == ["{"]:
            stack.append(node.at(name))
        elif plain(name) in CELLS:
            # A GPIO has its controller's phandle first.
            numbers = ["0", *words] if name.endswith("-gpios") else words
            node.set_cells(name, *(int(number) % 2 ** 32 for number in numbers
                                   if re.fullmatch(r"\+?[0-9]+", number)))
        elif not name.startswith("#"):
            node.properties[name] = b"".join(re.sub(
                rb"\\x([0-9a-fA-F]{1,2})",
                lambda found: bytes([int(found[1], 16)]), word.encode()
            ).partition(b"\0")[0] + b"\0" for word in words)
    return stack[0]
