# SPDX-License-Identifier: GPL-2.0-only
"""Convert a display's device-tree node to and from the configfs text format.

"seglcd attach" creates a display at run time, without an overlay. It writes a
text description of the display to configfs, where the kernel module
seglcd-attach parses it. For example:

    compatible nxp,pca85276
    reg 56
    leds {
        led@0,9 {
            reg 0 9
            function alarm
        }
    }

Documentation/ABI/testing/configfs-seglcd specifies the format.

The kernel ignores comment lines. The tool uses comments of the form "# name
value" to pass metadata to board/attach.sh, the shell script that attaches the
display on the target system.
"""

import re
from typing import Iterator, Mapping

from .devicetree import Node
from .display_config import DRIVE_FLAGS, GPIO_PROPERTIES, RETAIN_FLAGS

# The properties that the format supports, without vendor prefixes, grouped by
# the type of their value: numbers, strings, or no value.
CELLS = ("backplanes", "bias-divisor", "colon", "color", "contrast",
         "default-brightness", "frame-rate-hz", "function-enumerator",
         "half-step", "max-brightness", "minus", "plus", "point", "reg",
         "segments", "spi-max-frequency", "subaddresses", *GPIO_PROPERTIES)
STRINGS = ("align", "compatible", "default-state", "default-text",
           "default-trigger", "function", "label", "overflow", "text",
           "vlcd-pin")
FLAGS = (*DRIVE_FLAGS, *RETAIN_FLAGS, "linked", "needle", "panic-indicator",
         "spi-3wire", "spi-cpha", "spi-cpol")
# Properties that mean nothing outside a device tree, and are safe to omit
STRUCTURE = ("#address-cells", "#size-cells", "name", "phandle", "status")
# The levels of nodes below the display's node, as in leds/led@0,9
MAX_DEPTH = 2


def without_vendor(name: str) -> str:
    """Return a property name without its vendor prefix, such as "nxp,"."""
    return name.rpartition(",")[2]


def escape_string(value: bytes) -> str:
    r"""Escape a string so that the kernel's parser reads it as one word.

    Spaces, backslashes, "{" and all bytes other than printable ASCII become
    \xNN. An empty string becomes \x00.
    """
    return "".join(chr(byte) if 32 < byte < 127 and chr(byte) not in "\\{"
                   else f"\\x{byte:02x}" for byte in value or b"\0")


def format_node(node: Node, depth: int) -> Iterator[str]:
    """Yield the text lines for a node's supported properties and children.

    `depth` is 0 for the display's own node.
    """
    for name, value in node.properties.items():
        if name in GPIO_PROPERTIES:
            # The last two cells are the GPIO line's number and its flags, of
            # which bit 0 means active low. Missing cells count as 0.
            gpio, flags = [0, 0, *node.cells(name)][-2:]
            yield f"{name} {gpio} {flags & 1}"
        elif without_vendor(name) in CELLS:
            yield " ".join([name, *map(str, node.cells(name))])
        elif without_vendor(name) in STRINGS:
            strings = value.split(b"\0")[:-1]
            yield " ".join([name, *map(escape_string, strings)])
        elif without_vendor(name) in FLAGS:
            yield name
    if depth >= MAX_DEPTH:
        return
    for child in node.enabled_children():
        yield f"{child.name} {{"
        yield from (f"\t{row}" for row in format_node(child, depth + 1))
        yield "}"


def unsupported_properties(node: Node) -> list[str]:
    """Return the properties in a subtree that the format cannot express."""
    handled = (*CELLS, *STRINGS, *FLAGS, *STRUCTURE)
    return sorted({name for _, descendant in node.walk()
                   for name in descendant.properties
                   if without_vendor(name) not in handled})


def format_description(node: Node, metadata: Mapping[str, str]) -> str:
    """Return the description of a node, preceded by metadata comments."""
    return "".join(f"{row}\n" for row in (
        *(f"# {name} {value}" for name, value in metadata.items()),
        *format_node(node, 0)))


def read_metadata(text: str) -> dict[str, str]:
    """Return the metadata in a description's comments.

    This includes the "#! name value" comments that attach.sh adds.
    """
    return dict(re.findall(r"(?m)^#!? (\w+) (.*)$", text))


def unescape_string(word: str) -> bytes:
    r"""Decode the \xNN escapes in a word. Return a NUL-terminated string."""
    value = re.sub(rb"\\x([0-9a-fA-F]{1,2})",
                   lambda match: bytes([int(match[1], 16)]), word.encode())
    return value.partition(b"\0")[0] + b"\0"


def parse_description(text: str) -> Node:
    """Parse a description that the kernel has accepted. Nothing is checked."""
    open_nodes = [Node()]
    for row in text.split("\n"):
        if not row.split():
            continue
        name, *words = row.split()
        node = open_nodes[-1]
        if name == "}" and len(open_nodes) > 1:
            open_nodes.pop()
        elif words == ["{"]:
            open_nodes.append(node.find_or_create(name))
        elif without_vendor(name) in CELLS:
            # In a device tree, a GPIO starts with the phandle of its
            # controller. The text has no phandle, so insert a placeholder.
            numbers = ["0", *words] if name.endswith("-gpios") else words
            node.set_cells(name, *(int(number) % 2 ** 32 for number in numbers
                                   if re.fullmatch(r"\+?[0-9]+", number)))
        elif not name.startswith("#"):
            node.properties[name] = b"".join(map(unescape_string, words))
    return open_nodes[0]
