# SPDX-License-Identifier: GPL-2.0-only
"""Store and remove the files that make a display persistent.

"seglcd attach --keep" makes a display persistent: udev attaches the display at
every boot, and whenever its bus is plugged in. Three files on the board do
this, and they work even if the board has neither Python nor this tool:

    /etc/seglcd/kept/KEY.glass
        The description, which is the wiring of the LCD panel as text. It
        starts with a header of "# FIELD VALUE" comments that locate the
        device. KEY is the header field "key", which identifies the display.
    /etc/seglcd/kept/attach
        A copy of attach.sh, the script that attaches the descriptions. All
        persistent displays share this file.
    /etc/udev/rules.d/61-seglcd-KEY.rules
        The udev rule that runs the script.
"""

import re
import shlex
from typing import Mapping

from ..model import configfs_format
from .buses import SCRIPT
from .display import Board

DIRECTORY = "/etc/seglcd/kept"
STORED_SCRIPT = f"{DIRECTORY}/attach"
RULE_PATH = "/etc/udev/rules.d/61-seglcd-{key}.rules"
RELOAD_UDEV = "udevadm control --reload 2>/dev/null"

# For each stored description, this script prints the line "@description", and
# then the text before the first child node. A child node starts at a line that
# ends in "{". The text before it includes the header and the display's label.
READ_DESCRIPTIONS_SCRIPT = f"""
for file in {DIRECTORY}/*.glass; do
    [ -f "$file" ] || continue
    echo @description
    sed '/{{$/,$d' "$file"
done
true"""
# stored_headers() ignores a file that lacks any of these header fields.
REQUIRED_FIELDS = ("key", "bus", "name", "address")

# For each type of bus, the udev conditions that match the bus itself
BUS_CONDITIONS = {"i2c": 'SUBSYSTEM=="i2c", KERNEL=="i2c-*"',
                  "spi": 'SUBSYSTEM=="spi_master"',
                  "gpio": 'SUBSYSTEM=="gpio", KERNEL=="gpiochip*"'}


def stored_headers(board: Board) -> list[dict[str, str]]:
    """Return the header fields of each persistent display.

    Each dictionary also has the display's label, under the name "label".
    """
    headers = []
    output = board.run(READ_DESCRIPTIONS_SCRIPT)
    for description in output.split("@description\n")[1:]:
        header = configfs_format.read_metadata(description)
        if all(name in header for name in REQUIRED_FIELDS):
            header["label"] = configfs_format.parse_description(
                description).string("label")
            headers.append(header)
    return headers


def udev_conditions(header: Mapping[str, str]) -> str:
    """Return the udev conditions for the event that triggers the attach."""
    bus_type = header["bus"]
    # If the field "create" names a chip, the script creates the device. The
    # script can then run as soon as the bus appears.
    if header["create"]:
        return BUS_CONDITIONS[bus_type]

    # Otherwise, wait for the device. A name such as 1-0038 or spi0.1 has a bus
    # number that may change, so match only the address. A name without a bus
    # number is in the field "fixed".
    if header["fixed"]:
        name_pattern = header["fixed"]
    elif bus_type == "i2c":
        name_pattern = f"*-{header['address']}"
    else:
        name_pattern = f"*.{header['address']}"
    subsystem = "platform" if bus_type == "gpio" else bus_type
    return f'SUBSYSTEM=="{subsystem}", KERNEL=="{name_pattern}"'


def udev_rule(header: Mapping[str, str]) -> str:
    """Return the contents of the udev rules file for a display."""
    return ("# Written by seglcd attach --keep; seglcd detach removes it.\n"
            f'ACTION=="add", {udev_conditions(header)}, '
            f'RUN+="{STORED_SCRIPT} plugged"\n')


def store(board: Board, description: str) -> list[str]:
    """Write the three files for a description. Return notes for the user."""
    header = configfs_format.read_metadata(description)
    board.put(STORED_SCRIPT, SCRIPT.read_text(), "755")
    board.put(f"{DIRECTORY}/{header['key']}.glass", description)
    board.put(RULE_PATH.format(key=header["key"]), udev_rule(header))
    udevadm_path = board.run(f"sync; {RELOAD_UDEV}; command -v udevadm; true")
    if udevadm_path:
        return []
    return [f"this board has no udev, so arrange for '{STORED_SCRIPT} kept' "
            "to run at boot, and whenever the bus appears"]


def remove(board: Board, key: str) -> None:
    """Delete a display's description and udev rule.

    If no persistent display remains, also delete the script and its directory.
    """
    # The key was read from a file on the board, and it becomes part of a shell
    # command. Ignore a key that contains special characters.
    if not re.fullmatch(r"[\w-]+", key):
        return
    rule_path = shlex.quote(RULE_PATH.format(key=key))
    board.run(f"""
        rm -f {rule_path} {DIRECTORY}/{key}.glass || exit
        # Check whether any description remains.
        set -- {DIRECTORY}/*.glass
        [ -f "$1" ] || rm -rf {DIRECTORY}
        sync
        {RELOAD_UDEV}
        true""")
