# SPDX-License-Identifier: GPL-2.0-only
"""The files on the board that attach a display at each boot and plugging-in.

They need nothing of the tool's, so they also work on a board that lacks it.
"""

import re
import shlex
from typing import Mapping

from ..model import configfs_format
from .buses import SCRIPT
from .display import Board

FOLDER = "/etc/seglcd/kept"
RULES = "/etc/udev/rules.d/61-seglcd-{}.rules"
RELOAD = "udevadm control --reload 2>/dev/null"
# Prints each kept description as far as its first node.
HEADS = f"""
for f in {FOLDER}/*.glass; do
    [ -f "$f" ] && echo @kept && sed '/{{$/,$d' "$f"
done
true"""
# How udev knows each kind of bus
BUSES = {"i2c": 'SUBSYSTEM=="i2c", KERNEL=="i2c-*"',
         "spi": 'SUBSYSTEM=="spi_master"',
         "gpio": 'SUBSYSTEM=="gpio", KERNEL=="gpiochip*"'}


def kept(board: Board) -> list[dict[str, str]]:
    """The fields of each kept display, and its label."""
    return [fields | {"label": configfs_format.read(text).string("label")}
            for text in board.run(HEADS).split("@kept\n")[1:]
            if {"key", "bus", "name", "address"}
            <= (fields := configfs_format.fields_of(text)).keys()]


def rule(fields: Mapping[str, str]) -> str:
    """udev's rule: on the bus for a chip that we make, else on the device."""
    kind = fields["bus"]
    name = fields["fixed"] or (f"*-{fields['address']}" if kind == "i2c"
                               else f"*.{fields['address']}")
    match = BUSES[kind] if fields["create"] else (
        f'SUBSYSTEM=="{"platform" if kind == "gpio" else kind}", '
        f'KERNEL=="{name}"')
    return ("# Written by seglcd attach --keep; seglcd detach removes it.\n"
            f'ACTION=="add", {match}, RUN+="{FOLDER}/attach plugged"\n')


def keep(board: Board, text: str) -> list[str]:
    """Write the files for a description. Return what the user has to do."""
    fields = configfs_format.fields_of(text)
    board.put(f"{FOLDER}/attach", SCRIPT.read_text(), "755")
    board.put(f"{FOLDER}/{fields['key']}.glass", text)
    board.put(RULES.format(fields["key"]), rule(fields))
    has_udev = board.run(f"sync; {RELOAD}; command -v udevadm; true")
    return [] if has_udev else [
        f"this board has no udev, so have it run '{FOLDER}/attach kept' at "
        "boot, and when the bus appears"]


def forget(board: Board, key: str) -> None:
    """Remove a display's files, and with the last one, the script."""
    if re.fullmatch(r"[\w-]+", key):
        board.run(f"""
            rm -f {shlex.quote(RULES.format(key))} {FOLDER}/{key}.glass || exit
            set -- {FOLDER}/*.glass
            [ -f "$1" ] || rm -rf {FOLDER}
            sync; {RELOAD}; true""")
