# SPDX-License-Identifier: GPL-2.0-only
"""The buses that are on, and the script on the board that attaches to them."""

import re
import shlex
from pathlib import Path
from typing import NamedTuple, Sequence

from .. import Problem
from .display import Board

BASE = "/sys/firmware/devicetree/base"
SCRIPT = Path(__file__).with_name("attach.sh")


class Bus(NamedTuple):
    """An I2C adapter, an SPI controller or a GPIO controller."""

    kind: str
    # These two stay the same when it is plugged in again.
    name: str
    place: str
    # What it is called now: i2c-7, spi0, or a GPIO controller's label
    number: str
    node: str = ""
    full_name: str = ""


def run_script(board: Board, *words: str) -> str:
    """Run attach.sh on the board, with these arguments.

    Dropbear takes commands of 9000 bytes at most. So leave out the comments,
    the indentation, and the functions that only the kept copy calls.
    """
    script = re.sub(r"(?ms)^(find_bus|kept)\(\) \{$.*?^\}$", "",
                    SCRIPT.read_text())
    script = re.sub(r"(?m)^\t*(#.*\n|\n)|^\t+", "", script)
    return board.run(f"set -- {shlex.join(words)}\n{script}")


def find_all(board: Board) -> list[Bus]:
    """Every bus that the kernel has now."""
    rows = (row.split("\t") for row in run_script(board, "buses").splitlines())
    return sorted((Bus(*row) for row in rows if len(row) == len(Bus._fields)),
                  key=lambda bus: (bus.kind, len(bus.number), bus.number))


def listing(buses: Sequence[Bus], kinds: Sequence[str]) -> str:
    """Ask for a --target, and give a row to each bus that could be one."""
    rows = [f"\n  {bus.number:10} " + ("GPIO lines" if bus.kind == "gpio"
                                       else bus.full_name)
            for bus in buses if bus.kind in kinds]
    if rows:
        return "Name the chip's bus with --target:" + "".join(rows)
    return (f"No {' or '.join(kinds).upper()} bus is on. Plug the bridge in, "
            "or on a Raspberry Pi, turn the bus on with raspi-config")


def resolve(board: Board, target: str) -> str:
    """The path of a label or a path in the running tree; empty if none."""
    path = target if target.startswith("/") else board.run(
        f"tr -d '\\0' 2>/dev/null <{BASE}/__symbols__/{shlex.quote(target)};"
        " true").strip()
    there = board.run(f"[ -d {shlex.quote(BASE + path)} ] && echo yes; true")
    return path if "yes" in there else ""


def named(board: Board, buses: Sequence[Bus], target: str) -> list[Bus]:
    """Those with a number, a label or path in the tree, or part of a name."""
    if found := [bus for bus in buses if bus.number == target]:
        return found
    if re.fullmatch(r"\w+|/[\w/@,.+-]*", target, re.ASCII) \
            and (path := resolve(board, target)):
        return [bus for bus in buses if bus.node == BASE + path.rstrip("/")]
    return [bus for bus in buses if bus.full_name == target] or [
        bus for bus in buses if target.lower() in bus.full_name.lower()
        and not re.fullmatch(r"(i2c-?|spi)?[0-9]+", target)]


def pick(board: Board, buses: Sequence[Bus], target: str,
         kinds: Sequence[str]) -> Bus:
    """The bus that --target names, which must be of one of some kinds."""
    found = named(board, buses, target)
    fitting = [bus for bus in found if bus.kind in kinds]
    # GPIO controllers may share a label. attach.sh refuses that, and says why.
    if len({bus.number for bus in fitting}) == 1:
        return fitting[0]
    # Only an old interface lists GPIO controllers, and a kernel may lack it.
    if not found and "gpio" in kinds and "yes" not in board.run(
            "[ -d /sys/class/gpio ] && echo yes; true"):
        return Bus("gpio", target, "", target)
    raise Problem(
        f"--target {target}: " + (
            "several buses have that name" if fitting else
            "the chip cannot be on that bus" if found else
            "there is no such bus")
        + ". " + listing(fitting or buses, kinds))
