# SPDX-License-Identifier: GPL-2.0-only
"""Build the output of "seglcd doctor --report", for use in a bug report.

The report describes the board, which is the Linux system that has the segment
LCD. It contains the software versions, the state of each display, the faults
that "seglcd doctor" found, and the relevant part of the kernel log.
"""

import platform
import re
import shlex
from typing import Iterator, Sequence

from .. import VERSION
from ..model.devicetree import Node
from ..model.glass import printable
from .display import Board, DisplayDevice
from .doctor import LOG_PATTERN, Finding

MAX_LOG_LINES = 40

# This script prints the board's model and the software versions. Each script
# here ends with "true", because Board.run() treats a failure as an error.
SYSTEM_SCRIPT = r"""
# Print a property of the device tree's root node: print_property TITLE NAME
print_property() {
    file=/sys/firmware/devicetree/base/$2
    [ -r "$file" ] && echo "$1: $(tr '\0' ' ' <"$file")"
}
echo "kernel: $(uname -srvm)"
sed -n 's/^PRETTY_NAME=/system: /p' /etc/os-release 2>/dev/null
print_property board model
print_property compatible compatible
if [ -r /sys/module/seglcd/version ]; then
    echo "driver: $(cat /sys/module/seglcd/version)"
elif [ -d /sys/module/seglcd ]; then
    echo "driver: loaded, but too old to report its version"
else
    echo "driver: not loaded"
fi
/usr/sbin/dkms status seglcd 2>/dev/null | sed 's/^/dkms: /'
# List the seglcd modules, and the chip modules that depend on them.
echo modules: $(cd /sys/module && ls -d seglcd* && ls seglcd/holders)
true"""

# This script identifies the I2C adapter or SPI controller of one display, from
# the sysfs directories above the display's own directory, {device_path}.
BUS_SCRIPT = r"""
if cd -P {device_path}/..; then
    echo "bus: $(cat name ../../modalias ../modalias 2>/dev/null |
        tr '\n' ' ')"
fi
true"""

# This script prints the latest kernel messages about the displays. The first
# dmesg discards the log, but prints an error if the user may not read the log.
LOG_SCRIPT = (f"dmesg >/dev/null && dmesg | grep -E '{LOG_PATTERN}' | "
              f"tail -n {MAX_LOG_LINES}; true")


def format_property(node: Node, name: str) -> str:
    """Format a device-tree property in approximately the syntax of a DTS file.

    A compiled property has no type, so guess the type from the bytes.
    """
    value = node.properties[name]
    if not value:
        return f"{name};"
    # Match one or more NUL-terminated strings that have no control characters.
    looks_like_strings = re.fullmatch(rb"([^\0-\x1f]+\0)+", value)
    can_be_32_bit_cells = len(value) % 4 == 0
    if looks_like_strings or not can_be_32_bit_cells:
        strings = ", ".join(f'"{string}"' for string in node.strings(name))
        return f"{name} = {strings};"
    return f"{name} = <{' '.join(map(str, node.cells(name)))}>;"


def format_nodes(display_node: Node) -> Iterator[str]:
    """Yield one line for a display's node, and one for each node below it."""
    for path, node in display_node.walk():
        yield f"{path or '/'}: " + " ".join(
            format_property(node, name) for name in node.properties)


def describe_display(board: Board, display: DisplayDevice) -> Iterator[str]:
    """Yield the lines of the report's section about one display."""
    yield display.title if display.bound else f"{display.title}, not bound"
    bus_script = BUS_SCRIPT.format(device_path=shlex.quote(display.path))
    yield f"  {board.run(bus_script).strip()}"

    # Print the sysfs files, except for the lists of valid values (*_available)
    # and the list of lit LCD elements ("frame").
    for file_name, value in display.files.items():
        if not file_name.endswith(("_available", "frame")):
            yield f"  {file_name}: {value}"
    for device_name, shown_text in display.texts.items():
        yield f"  {device_name}: {shown_text!r}"

    yield "  tree:"
    for line in format_nodes(display.node):
        yield f"    {line}"


def report_lines(board: Board, findings: Sequence[Finding]) -> Iterator[str]:
    """Yield all lines of the report."""
    yield f"seglcd {VERSION}, on Python {platform.python_version()}"
    yield from board.run(SYSTEM_SCRIPT).splitlines()
    for display in board.displays():
        yield ""
        yield from describe_display(board, display)

    yield ""
    yield "findings:" if findings else "findings: none"
    for finding in findings:
        yield f"  {finding.fault}"

    yield ""
    yield "log:"
    for line in board.run(LOG_SCRIPT).splitlines() or ["none"]:
        yield f"  {line}"


def build_report(board: Board, findings: Sequence[Finding]) -> str:
    """Return the whole report as a Markdown code block, ready to paste.

    `findings` lists the faults that doctor.examine() found.
    """
    lines = [printable(line).rstrip()
             for line in report_lines(board, findings)]
    return "\n".join(["```", *lines, "```"])
