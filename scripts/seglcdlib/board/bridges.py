# SPDX-License-Identifier: GPL-2.0-only
"""Advice on the limits of USB bridges, which their drivers do not report."""

import re
import shlex
from typing import Iterator

from ..model.chips import Chip
from .attach_point import AttachPoint
from .buses import Bus
from .display import Board

STANDARD_MODE_HZ = 100_000
# Clock cycles in one frame of the PCF8576, and of the parts that are like it
PCF8576_FRAME_CLOCKS = 2880
# What hid-mcp2221 calls its adapter and its GPIO controller, and its I2C clock
MCP2221_ADAPTER = "MCP2221 usb-i2c bridge"
MCP2221_GPIO = "mcp2221_gpio"
MCP2221_HZ = 400_000


def needs_standard_mode(chip: Chip) -> bool:
    """Whether a chip's I2C interface is limited to 100 kHz."""
    return chip.frame_clocks == PCF8576_FRAME_CLOCKS \
        or chip.vendor == "belling"


def clock_in_tree(board: Board, bus: Bus) -> int:
    """An adapter's clock-frequency in the device tree, or 0 if it has none."""
    if not bus.node:
        return 0
    path = shlex.quote(f"{bus.node}/clock-frequency")
    dump = board.run(f"od -An -v -tx1 {path} 2>/dev/null; true")
    return int("".join(dump.split()) or "0", 16)


def speed_warnings(board: Board, slot: AttachPoint) -> Iterator[str]:
    """Warn if the I2C bus is known to be too fast for the chip."""
    bus = slot.bus
    if not bus or bus.kind != "i2c" or not needs_standard_mode(slot.chip):
        return
    if bus.name == MCP2221_ADAPTER:
        hz = MCP2221_HZ
        advice = ("The MCP2221's driver cannot be set to a lower speed, so "
                  "use another bridge, such as a CP2112")
    else:
        hz = clock_in_tree(board, bus)
        advice = "Lower the bus's clock-frequency in the device tree"
    if hz > STANDARD_MODE_HZ:
        yield (f"warning: {bus.number} runs at {hz / 1000:g} kHz, but the "
               f"{slot.chip.name.upper()} takes {STANDARD_MODE_HZ // 1000} "
               f"kHz at most, and may not work reliably. {advice}")


def failure_hints(slot: AttachPoint, failure: str) -> Iterator[str]:
    """Explain a failed attach, if the kind of bridge is the likely cause."""
    if slot.bus and slot.bus.number == MCP2221_GPIO \
            and re.search(r"cannot get \w+-gpios", failure):
        yield ("The MCP2221 has the lines 0 to 3, and each works only if its "
               "pin is in GPIO mode. Set the pins' mode with Microchip's "
               "MCP2221 Utility, or load hid-mcp2221 with gpio_mode_enforce=1 "
               "if your kernel has that parameter")
