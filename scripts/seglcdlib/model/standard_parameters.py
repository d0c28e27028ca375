# SPDX-License-Identifier: GPL-2.0-only
"""List the overlay parameters that every display gets, such as chip and addr.

A Raspberry Pi overlay declares parameters in its __overrides__ node, and the
user sets them in config.txt, as in "dtoverlay=seglcd-4digit,addr=0x39". The
tool derives the standard parameters from the display's configuration, so a
hand-written overlay does not need to declare them.

A declaration uses the syntax of the Raspberry Pi firmware:

    label                    set a string property
    reg:0                    set the 32-bit cell at byte offset 0
    spi-3wire?               add or remove a boolean property
    compatible{a='x',b='y'}  set "compatible" to "x" if the user gives "a"
"""

import itertools
from typing import Iterator, NamedTuple, Sequence, Union

from .chips import CHIPS
from .display_config import (PARAMETER_OF_PIN, RETAIN_FLAGS, DisplayConfig,
                             replacement_chips)
from .glass import TEXT_OPTIONS


class Parameter(NamedTuple):
    """One entry of an overlay's __overrides__ node."""

    name: str
    # The index of the display that the parameter applies to
    display: int
    # The node to change: "display", "bus", or the index of one of the
    # display's lines (rows of digits)
    node: Union[str, int]
    # The property that the parameter sets, in the syntax shown above
    declaration: str


def display_declarations(config: DisplayConfig) -> dict[str, str]:
    """Return {parameter name: declaration} for a display's own node."""
    declarations = {}
    if config.bus == "i2c":
        declarations["addr"] = "reg:0"
    else:
        declarations["speed"] = "spi-max-frequency:0"
    if config.bus == "spi" and not config.gpios:
        declarations["three_wire"] = "spi-3wire?"
    declarations["compatible"] = "compatible"
    declarations["display_label"] = "label"
    declarations["default_state"] = "default-state"
    for flag in RETAIN_FLAGS:
        declarations[flag.replace("-", "_")] = f"{flag}?"
    if config.chip and "contrast" in CHIPS[config.chip].family.options:
        declarations["contrast"] = "contrast:0"
        declarations["vlcd_pin"] = "holtek,vlcd-pin"
    if config.chip:
        # Commas separate the parameters in config.txt, so a value cannot be
        # "nxp,pca8551". chip= looks up the compatible string by chip name.
        table = ",".join(f"{name}='{CHIPS[name].compatible}'"
                         for name in replacement_chips(config))
        declarations["chip"] = "compatible{" + table + "}"
    return declarations


def parameters(configs: Sequence[DisplayConfig]) -> Iterator[Parameter]:
    """Yield the parameters for all displays of an overlay.

    A display's parameters end in its index, except for index 0: addr, addr1,
    addr2. A line's parameters are numbered in the same way (align, align1),
    and the count continues from one display to the next. Only the first
    display gets parameters for its GPIO lines.
    """
    line_numbers = itertools.count()
    for index, config in enumerate(configs):
        for name, declaration in display_declarations(config).items():
            yield Parameter(f"{name}{index or ''}", index, "display",
                            declaration)
        for line in range(len(config.glass.lines)):
            suffix = next(line_numbers) or ""
            for name in TEXT_OPTIONS:
                yield Parameter(f"{name.replace('-', '_')}{suffix}", index,
                                line, name)
        if config.gpios and index == 0:
            node = "display" if config.bus == "gpio" else "bus"
            for name in config.pin_properties:
                # The GPIO number is the second cell, at byte offset 4.
                yield Parameter(PARAMETER_OF_PIN[name], index, node,
                                f"{name}:4")
