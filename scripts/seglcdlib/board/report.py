# SPDX-License-Identifier: GPL-2.0-only
"""All that a maintainer needs to know of a board, in one block to paste."""

import platform
import re
import shlex
from typing import Iterator, Sequence

from .. import VERSION
from ..model.devicetree import Node
from ..model.glass import printable
from .display import Board, DisplayDevice
from .doctor import LOG_PATTERN, Finding

LOG_LINES = 40
SYSTEM = r"""
words() { [ -r "$2" ] && echo "$1: $(tr '\0' ' ' <"$2")"; }
echo "kernel: $(uname -srvm)"
sed -n 's/^PRETTY_NAME=/system: /p' /etc/os-release 2>/dev/null
words board /sys/firmware/devicetree/base/model
words compatible /sys/firmware/devicetree/base/compatible
if [ -r /sys/module/seglcd/version ]; then
    echo "driver: $(cat /sys/module/seglcd/version)"
elif [ -d /sys/module/seglcd ]; then
    echo "driver: loaded, but too old to report its version"
else
    echo "driver: not loaded"
fi
/usr/sbin/dkms status seglcd 2>/dev/null | sed 's/^/dkms: /'
echo modules: $(cd /sys/module && ls -d seglcd* && ls seglcd/holders)
"""
# What a device is plugged into
BUS = """
cd -P {}/.. && echo "bus: $(cat name ../../modalias ../modalias 2>/dev/null |
    tr '\\n' ' ')"
"""
LOG = (f"dmesg >/dev/null && dmesg | grep -E '{LOG_PATTERN}' | "
       f"tail -n {LOG_LINES}; true")


def property_source(node: Node, name: str) -> str:
    """A property, much as its source has it."""
    value = node.properties[name]
    if not value:
        return f"{name};"
    if re.fullmatch(rb"([^\0-\x1f]+\0)+", value) or len(value) % 4:
        return name + " = " + ", ".join(
            f'"{text}"' for text in node.strings(name)) + ";"
    return f"{name} = <{' '.join(map(str, node.cells(name)))}>;"


def tree_rows(top: Node) -> Iterator[str]:
    """A display's part of the device tree, with a row for each node."""
    for path, node in top.walk():
        yield f"{path or '/'}: " + " ".join(
            property_source(node, name) for name in node.properties)


def display_rows(board: Board, display: DisplayDevice) -> Iterator[str]:
    """One display's chip, settings, counters, texts and tree."""
    yield display.title if display.bound else f"{display.title}, not bound"
    rows = [board.run(BUS.format(shlex.quote(display.path)) + "true").strip(),
            *(f"{name}: {value}" for name, value in display.files.items()
              if not name.endswith(("_available", "frame"))),
            *(f"{name}: {text!r}" for name, text in display.texts.items()),
            "tree:", *(f"  {row}" for row in tree_rows(display.node))]
    yield from (f"  {row}" for row in rows)


def rows(board: Board, findings: Sequence[Finding]) -> Iterator[str]:
    """The report, without its fence."""
    yield f"seglcd {VERSION}, on Python {platform.python_version()}"
    yield from board.run(SYSTEM + "true").splitlines()
    for display in board.displays():
        yield ""
        yield from display_rows(board, display)
    yield from ("", "findings:" if findings else "findings: none")
    yield from (f"  {fault}" for fault, _ in findings)
    yield from ("", "log:")
    yield from (f"  {row}" for row in board.run(LOG).splitlines() or ["none"])


def text(board: Board, findings: Sequence[Finding]) -> str:
    """The report, as a Markdown code block."""
    return "\n".join(["```", *(printable(row).rstrip()
                               for row in rows(board, findings)), "```"])
