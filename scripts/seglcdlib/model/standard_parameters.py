# SPDX-License-Identifier: GPL-2.0-only
"""The overlay parameters that every display has, such as chip and addr.

They follow from the display's node, so a description need not list them.
"""

import itertools
from typing import Iterator, NamedTuple, Sequence, Union

from .chips import CHIPS
from .display_config import (PIN_PARAMETERS, PIN_PROPERTIES, RETAIN_FLAGS,
                             DisplayConfig, substitutes)
from .glass import TEXT_OPTIONS


class Parameter(NamedTuple):
    """One entry of an overlay's __overrides__ node."""

    name: str
    # The index of the display that it applies to
    display: int
    # The node that it changes: "display", "bus", or the index of a line
    node: Union[str, int]
    # The property that it sets, in the syntax of the Raspberry Pi's firmware
    declaration: str


def display_declarations(controller: DisplayConfig) -> dict[str, str]:
    """Return the parameters that change a display's own node."""
    found = {"addr": "reg:0"} if controller.bus == "i2c" else {
        "speed": "spi-max-frequency:0"}
    if controller.bus == "spi" and not controller.gpios:
        found["three_wire"] = "spi-3wire?"
    found.update(compatible="compatible", display_label="label",
                 default_state="default-state",
                 **{name.replace("-", "_"): f"{name}?"
                    for name in RETAIN_FLAGS})
    if controller.chip:
        # config.txt splits at commas, so a compatible has to be looked up.
        found["chip"] = "compatible{" + ",".join(
            f"{name}='{CHIPS[name].compatible}'"
            for name in substitutes(controller)) + "}"
    return found


def parameters(controllers: Sequence[DisplayConfig]) -> Iterator[Parameter]:
    """Yield the parameters of an overlay's displays.

    The second display's names end in 1, as in addr1. Lines are counted
    through the whole overlay. Only the first display's pins can be moved.
    """
    line_numbers = itertools.count()
    for index, controller in enumerate(controllers):
        for name, declaration in display_declarations(controller).items():
            yield Parameter(f"{name}{index or ''}", index, "display",
                            declaration)
        for line in range(len(controller.glass.lines)):
            suffix = next(line_numbers) or ""
            for name in TEXT_OPTIONS:
                yield Parameter(f"{name.replace('-', '_')}{suffix}", index,
                                line, name)
        if controller.gpios and not index:
            node = "display" if controller.bus == "gpio" else "bus"
            for name, pin in zip(PIN_PARAMETERS,
                                 PIN_PROPERTIES[controller.bus]):
                yield Parameter(name, index, node, f"{pin}:4")
