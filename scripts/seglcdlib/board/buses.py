# SPDX-License-Identifier: GPL-2.0-only
"""List a board's buses, and find the bus that the --target option names.

The board is the Linux system that has the display. A bus is an I2C adapter,
an SPI controller or a GPIO controller. The list comes from attach.sh, the
shell script that does the work of "seglcd attach" on the board. This module
also has the function that runs attach.sh.
"""

import re
import shlex
from pathlib import Path
from typing import NamedTuple, Sequence

from .. import Problem
from .display import Board, compact

DEVICE_TREE_ROOT = "/sys/firmware/devicetree/base"
SCRIPT = Path(__file__).with_name("attach.sh")

# The functions of attach.sh that run_script() leaves out to save space. It
# never runs the command "kept", so both lists have that command's functions.
UNUSED_BY_ATTACH = ("find_bus", "attach_kept", "detach", "list_buses",
                    "print_bus", "stable_path")
UNUSED_BY_OTHER_COMMANDS = ("find_bus", "attach_kept", "prepare_attach",
                            "apply_attach")

# Matches a device-tree label or path, such as "i2c_arm" or "/soc/i2c@7e804000"
LABEL_OR_PATH = re.compile(r"\w+|/[\w/@,.+-]*", re.ASCII)
# Matches a bus number, such as "7", "i2c7", "i2c-7" or "spi0"
BUS_NUMBER = re.compile(r"(i2c-?|spi)?[0-9]+")


class Bus(NamedTuple):
    """One bus. The fields are the columns that "attach.sh buses" prints."""

    # "i2c", "spi" or "gpio"
    kind: str
    # full_name and the bus's sysfs path, without the numbers that change when
    # a USB adapter is plugged in again, such as the 2 in "hidraw2"
    stable_name: str
    stable_path: str
    # The kernel's current name: "i2c-7", "spi0", or a GPIO controller's label
    kernel_name: str
    # The sysfs directory of the bus's device-tree node, or "" if it has none
    node_path: str = ""
    # The descriptive name, such as "CP2112 SMBus Bridge on hidraw2"
    full_name: str = ""


def unlisted_bus(kind: str, name: str) -> Bus:
    """Return a placeholder for a bus that find_all() does not list."""
    return Bus(kind, stable_name=name, stable_path="", kernel_name=name)


def run_script(board: Board, command: str, *arguments: str) -> str:
    """Run a command of attach.sh on the board, and return its output.

    The whole script is sent as one shell command, and the Dropbear SSH server
    accepts at most 9000 bytes in a command. So this function first removes
    the comments, the indentation, and functions that `command` never calls.
    """
    script = SCRIPT.read_text()
    unused = (UNUSED_BY_ATTACH if command == "attach"
              else UNUSED_BY_OTHER_COMMANDS)
    for function in unused:
        # Match from the line "NAME() {" to the next "}" in the first column.
        script = re.sub(rf"(?ms)^{function}\(\) \{{$.*?^\}}$", "", script)
    return board.run(f"set -- {shlex.join([command, *arguments])}\n"
                     + compact(script))


def find_all(board: Board) -> list[Bus]:
    """Return all of the board's buses, sorted by type and kernel name."""
    rows = (row.split("\t") for row in run_script(board, "buses").splitlines())
    buses = [Bus(*row) for row in rows if len(row) == len(Bus._fields)]
    # Sorting by length first puts i2c-9 before i2c-10.
    return sorted(buses, key=lambda bus: (bus.kind, len(bus.kernel_name),
                                          bus.kernel_name))


def target_prompt(buses: Sequence[Bus], bus_types: Sequence[str]) -> str:
    """Return a message that asks for --target and lists the usable buses."""
    rows = []
    for bus in buses:
        if bus.kind in bus_types:
            description = "GPIO lines" if bus.kind == "gpio" else bus.full_name
            rows.append(f"\n  {bus.kernel_name:10} {description}")
    if rows:
        return "Select the chip's bus with --target:" + "".join(rows)
    return (f"The board has no enabled {' or '.join(bus_types).upper()} bus. "
            "Plug in the USB bridge, or on a Raspberry Pi, enable the bus "
            "with raspi-config")


def has_directory(board: Board, path: str) -> bool:
    """Return whether a directory exists on the board."""
    return "yes" in board.run(f"[ -d {shlex.quote(path)} ] && echo yes; true")


def resolve_node(board: Board, label_or_path: str) -> str:
    """Return the path of a node in the board's running device tree.

    Return "" if the node does not exist. An unknown label also gives "".
    """
    if label_or_path.startswith("/"):
        path = label_or_path
    else:
        # Each file in __symbols__ holds a path that ends in a NUL byte.
        symbol = f"{DEVICE_TREE_ROOT}/__symbols__/{shlex.quote(label_or_path)}"
        path = board.run(f"tr -d '\\0' 2>/dev/null <{symbol}; true").strip()
    return path if has_directory(board, DEVICE_TREE_ROOT + path) else ""


def matching_buses(board: Board, buses: Sequence[Bus],
                   target: str) -> list[Bus]:
    """Return the buses that match `target`, the value of --target.

    The first of these interpretations that applies is used:

    1. `target` is the kernel name of a bus.
    2. `target` is the label or path of a node in the running device tree.
    3. `target` is the full name of a bus.
    4. `target` is part of a full name, in upper or lower case.
    """
    matches = [bus for bus in buses if bus.kernel_name == target]
    if matches:
        return matches

    if LABEL_OR_PATH.fullmatch(target):
        path = resolve_node(board, target)
        if path:
            node_path = DEVICE_TREE_ROOT + path.rstrip("/")
            return [bus for bus in buses if bus.node_path == node_path]

    matches = [bus for bus in buses if bus.full_name == target]
    if matches:
        return matches

    # For example, "2" must not match "CP2112 SMBus Bridge".
    if BUS_NUMBER.fullmatch(target):
        return []
    return [bus for bus in buses if target.lower() in bus.full_name.lower()]


def select_bus(board: Board, buses: Sequence[Bus], target: str,
               bus_types: Sequence[str]) -> Bus:
    """Return the one bus that `target` names, or raise a Problem.

    `bus_types` lists the values of Bus.kind that the chip supports.
    """
    matches = matching_buses(board, buses, target)
    usable = [bus for bus in matches if bus.kind in bus_types]
    # Two GPIO controllers with the same label count as one match here.
    # attach.sh rejects that label later, with a more helpful message.
    if len({bus.kernel_name for bus in usable}) == 1:
        return usable[0]

    # The list of GPIO controllers comes from the legacy /sys/class/gpio. If
    # the kernel lacks that directory, assume that `target` is a valid label.
    may_be_gpio_label = not matches and "gpio" in bus_types
    if may_be_gpio_label and not has_directory(board, "/sys/class/gpio"):
        return unlisted_bus("gpio", target)

    if usable:
        reason = "several buses have that name"
    elif matches:
        reason = "the chip does not support that type of bus"
    else:
        reason = "there is no such bus"
    raise Problem(f"--target {target}: {reason}. "
                  + target_prompt(usable or buses, bus_types))
