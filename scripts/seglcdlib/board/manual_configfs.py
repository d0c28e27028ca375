# SPDX-License-Identifier: GPL-2.0-only
"""Let attach and detach handle descriptions that a user wrote by hand.

A description is text in configfs that gives the wiring of an LCD panel. When
"seglcd attach" writes a description, it adds a header of "# FIELD VALUE"
comments that record how the device was set up. A hand-written description has
no header, so this module infers the fields from the device. It changes nothing
on the board.

The inferred fields are these (attach.sh has the full list):

    how      The word that the user wrote to the configfs file "attach", which
             cannot be read back. "spi" and "gpio" make the kernel create the
             device, or reconfigure an unbound SPI device. "glass" (the LCD
             panel) only gives the description to an existing device.
    made     "yes" if the device was created for the description.
    found    The modalias that the device had before, or "" if it is new.
    name     The label of the GPIO controller, for a chip on GPIO pins.
    address  The instance number of that chip's device: 17 for ht1621.17.
"""

import re
from dataclasses import replace

from ..model.chips import chip_name_of
from .display import Board, DisplayDevice

# Every description that attach.sh writes to configfs starts with this text.
SCRIPT_SIGNATURE = "#! made "


def infer_spi_header(display: DisplayDevice) -> dict[str, str]:
    """Return the header fields for a hand-written description on SPI."""
    is_declared_by_firmware = (bool(chip_name_of(display.tree_node))
                               or display.modalias.startswith("of:"))
    # The word "spi" works only if the description names a chip.
    names_a_chip = bool(chip_name_of(display.node))
    if is_declared_by_firmware or not names_a_chip:
        return {"how": "glass"}

    # The kernel either created the device, or reused a device that the
    # firmware declared for another driver, such as spidev.
    compatible = display.tree_node.string("compatible")
    if compatible:
        # For example, "rohm,dh2228fv" has the modalias "spi:dh2228fv".
        original_modalias = f"spi:{compatible.split(',', 1)[-1]}"
    elif display.modalias.startswith("acpi:"):
        original_modalias = display.modalias
    else:
        original_modalias = ""
    return {"how": "spi", "found": original_modalias}


def infer_header(display: DisplayDevice) -> dict[str, str]:
    """Return the header fields for a hand-written description."""
    if display.bus == "spi":
        return infer_spi_header(display)

    # The word "gpio" creates a device with a name like "ht1621.17" and the
    # modalias "platform:ht1621".
    controller_label = display.node.string("gpio-controller-label")
    name_parts = re.fullmatch(r"(\w+)\.([0-9]+)", display.name)
    if controller_label and name_parts:
        driver, number = name_parts.groups()
        if display.modalias == f"platform:{driver}":
            return {"how": "gpio", "made": "yes", "found": "",
                    "name": controller_label, "address": number}
    return {"how": "glass"}


def with_inferred_header(display: DisplayDevice) -> DisplayDevice:
    """Return the display, with a header if its description is hand-written."""
    description = display.description
    if not description or description.startswith(SCRIPT_SIGNATURE):
        return display
    header = "".join(f"# {name} {value}\n"
                     for name, value in infer_header(display).items())
    # Remove the user's comments, which could be mistaken for header fields.
    body = re.sub(r"(?m)^#.*", "", description)
    return replace(display, description=header + body)


def read_displays(board: Board) -> list[DisplayDevice]:
    """Return all displays, adding a header to hand-written descriptions."""
    return [with_inferred_header(display) for display in board.displays()]
