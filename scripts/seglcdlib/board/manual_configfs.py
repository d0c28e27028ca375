# SPDX-License-Identifier: GPL-2.0-only
"""Displays whose description the user has written to configfs by hand.

A description from seglcd attach starts with comments that say how it was
attached. A hand-made one lacks them, and configfs does not record that either.
This module works the same facts out from the device.
"""

import re
from dataclasses import replace

from ..model.chips import chip_name_of
from .display import Board, DisplayDevice

# How attach.sh starts each description that it writes
SIGNATURE = "#! made "


def spi_fields(display: DisplayDevice) -> dict[str, str]:
    """Whether configfs has made or borrowed an SPI device, and from whom."""
    from_firmware = chip_name_of(display.tree_node) \
        or display.modalias.startswith("of:")
    # Configfs needs a compatible to make or borrow a device.
    if from_firmware or not chip_name_of(display.node):
        return {"how": "glass"}
    # "found" is the modalias that the device has without the description.
    if compatible := display.tree_node.string("compatible"):
        return {"how": "spi", "found": f"spi:{compatible.split(',', 1)[-1]}"}
    from_acpi = display.modalias.startswith("acpi:")
    return {"how": "spi", "found": display.modalias if from_acpi else ""}


def inferred_fields(display: DisplayDevice) -> dict[str, str]:
    """The fields that say how a hand-made description was attached."""
    if display.bus == "spi":
        return spi_fields(display)
    label = display.node.string("gpio-controller-label")
    numbered = re.fullmatch(r"platform:(\w+) \1\.([0-9]+)",
                            f"{display.modalias} {display.name}")
    if label and numbered:
        return {"how": "gpio", "made": "yes", "found": "", "name": label,
                "address": numbered[2]}
    return {"how": "glass"}


def with_fields(display: DisplayDevice) -> DisplayDevice:
    """The display, with inferred fields in place of a user's own comments."""
    if not display.description or display.description.startswith(SIGNATURE):
        return display
    header = "".join(f"# {name} {value}\n"
                     for name, value in inferred_fields(display).items())
    body = re.sub(r"(?m)^#.*", "", display.description)
    return replace(display, description=header + body)


def displays(board: Board) -> list[DisplayDevice]:
    """The board's displays. Each description has the fields attach needs."""
    return [with_fields(display) for display in board.displays()]
