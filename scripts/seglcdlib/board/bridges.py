# SPDX-License-Identifier: GPL-2.0-only
"""Warn about bus limits that the kernel's bus drivers do not report.

"seglcd attach" calls this module for each AttachPoint, which is the bus and
address of an LCD controller chip. Most of the limits belong to USB bridges,
such as the MCP2221, which provide I2C and GPIO lines over USB.
"""

import re
import shlex
from typing import Iterator

from ..model.chips import Chip
from .attach_point import AttachPoint
from .buses import Bus
from .display import Board

# The clock rate of I2C standard mode
STANDARD_MODE_HZ = 100_000
# The number of oscillator cycles in one LCD refresh period of the PCF8576
PCF8576_FRAME_CLOCKS = 2880
# The names that the driver hid-mcp2221 gives to its I2C adapter and its GPIO
# controller, and the I2C clock rate that the driver sets
MCP2221_ADAPTER = "MCP2221 usb-i2c bridge"
MCP2221_GPIO = "mcp2221_gpio"
MCP2221_HZ = 400_000


def needs_standard_mode(chip: Chip) -> bool:
    """Return whether a chip's I2C interface is limited to 100 kHz.

    The limit applies to all chips from the vendor Belling, and to the PCF8566,
    PCF8576, PCF8576C and PCA8576C. The table of chips has no column for the
    I2C speed, so recognise those four by their refresh period of 2880 clocks.
    """
    return (chip.vendor == "belling"
            or chip.frame_clocks == PCF8576_FRAME_CLOCKS)


def device_tree_clock_hz(board: Board, bus: Bus) -> int:
    """Return an I2C adapter's clock-frequency property, or 0 if not set."""
    if not bus.node_path:
        return 0
    path = shlex.quote(f"{bus.node_path}/clock-frequency")
    # The property is a big-endian number. od prints it as "00 06 1a 80".
    hex_bytes = board.run(f"od -An -v -tx1 {path} 2>/dev/null; true").split()
    return int("".join(hex_bytes), 16) if hex_bytes else 0


def speed_warnings(board: Board, point: AttachPoint) -> Iterator[str]:
    """Yield a warning if the I2C bus is known to be too fast for the chip."""
    bus = point.bus
    if not bus or bus.kind != "i2c" or not needs_standard_mode(point.chip):
        return
    if bus.stable_name == MCP2221_ADAPTER:
        bus_hz = MCP2221_HZ
        advice = ("The MCP2221's driver cannot be set to a lower speed, so "
                  "use another bridge, such as a CP2112")
    else:
        bus_hz = device_tree_clock_hz(board, bus)
        advice = "Lower the bus's clock-frequency in the device tree"
    if bus_hz > STANDARD_MODE_HZ:
        yield (f"warning: {bus.kernel_name} runs at {bus_hz / 1000:g} kHz, "
               f"but the {point.chip.name.upper()} supports at most "
               f"{STANDARD_MODE_HZ // 1000} kHz and may not work reliably. "
               f"{advice}")


def failure_hints(point: AttachPoint, error_message: str) -> Iterator[str]:
    """Yield advice if a limit of the USB bridge explains a failed attach."""
    is_on_mcp2221_pins = point.bus and point.bus.kernel_name == MCP2221_GPIO
    # The seglcd driver logs "cannot get cs-gpios", for example.
    is_gpio_error = re.search(r"cannot get \w+-gpios", error_message)
    if is_on_mcp2221_pins and is_gpio_error:
        yield ("The MCP2221 has GPIO lines 0 to 3, and each line works only "
               "if its pin is in GPIO mode. Set the mode with Microchip's "
               "MCP2221 Utility, or load hid-mcp2221 with gpio_mode_enforce=1 "
               "if your kernel has that parameter")
