# SPDX-License-Identifier: GPL-2.0-only
"""List the valid device-tree properties of a display, and detect typos.

warning_rules.py uses this module to warn about unknown properties.

The tool runs on boards that have neither the YAML bindings nor a YAML parser,
so the property names are repeated here. tests/lint/test_known_properties.py
checks them against the bindings.

A `node_type` is a key of PROPERTIES: "controller" for the chip's own node, or
the name of a node below it without any suffix, such as "digit" for digit@0.
"""

import difflib
import re
from typing import Collection, Optional

from .chips import CHIPS, OPTIONS
from .display_config import GPIO_PROPERTIES

# The properties that seglcd's own bindings define, by node type
PROPERTIES: dict[str, set[str]] = {
    "controller": {
        "backlight", "backplanes", "bias-divisor", "clocks", "compatible",
        "default-state", "frame-rate-hz", "label", "nxp,backplanes",
        "nxp,bias-divisor", "nxp,boost", "nxp,clock-output",
        "nxp,frame-inversion", "nxp,frame-rate-hz", "nxp,subaddresses", "reg",
        "reset-gpios", "retain-state-shutdown", "retain-state-suspended",
        "spi-3wire", "spi-max-frequency", "vdd-supply", "vlcd-supply",
        *GPIO_PROPERTIES, *OPTIONS},
    "digits": {"align", "default-text", "half-step", "label", "minus",
               "overflow", "plus", "point"},
    "digit": {"colon", "point", "reg", "segments"},
    "symbol": {"segments", "text"},
    "leds": set(),
    "led": {"linked", "needle", "reg"},
}
# Standard names that any node may have
GENERIC = {"#address-cells", "#size-cells", "linux,phandle", "name", "phandle",
           "secure-status", "status"}
# Standard names from the kernel's bindings for devices, SPI devices and LEDs
SUBSYSTEM_PROPERTIES = {
    "controller": {
        "assigned-clock-parents", "assigned-clock-rates",
        "assigned-clock-rates-u64", "assigned-clocks", "clock-names",
        "host-notify", "interrupt-names", "interrupt-parent", "interrupts",
        "interrupts-extended", "parallel-memories", "pinctrl-names",
        "pinctrl-use-default", "post-init-providers", "power-domain-names",
        "power-domains", "reg-names", "rx-sample-delay-ns", "spi-cpha",
        "spi-cpol", "spi-cs-high", "spi-cs-hold-delay-ns",
        "spi-cs-inactive-delay-ns", "spi-cs-setup-delay-ns", "spi-lsb-first",
        "spi-rx-bus-width", "spi-rx-delay-us", "spi-rx-lane-map",
        "spi-tx-bus-width", "spi-tx-delay-us", "spi-tx-lane-map",
        "stacked-memories", "wakeup-source"},
    "led": {
        "active-high", "active-low", "color", "default-brightness",
        "default-intensity", "default-state", "flash-max-microamp",
        "flash-max-timeout-us", "function", "function-enumerator",
        "inactive-high-impedance", "label", "led-max-microamp", "led-pattern",
        "led-sources", "linux,default-trigger", "max-brightness",
        "panic-indicator", "retain-state-shutdown", "trigger-sources"},
}
# More standard names that any node may have, such as pinctrl-0 and bootph-all
GENERIC_PATTERN = re.compile(r"pinctrl-[0-9]+|bootph-.+|u-boot,dm-.+")
# Words that users may write instead of a property name, and the name to
# suggest. Searching for a similar spelling would not find these names.
SYNONYMS = {"com": "backplanes", "commons": "backplanes", "duty": "backplanes",
            "mux": "backplanes", "dot": "point", "dp": "point",
            "lead": "point", "seg": "segments", "trigger": "default-trigger"}
# Similarity ratios from difflib, where 1 means identical. They are the minimum
# for closest_match() to suggest a name, and for is_spi_extension() to treat a
# name as a typo.
SUGGESTION_THRESHOLD, SPI_TYPO_THRESHOLD = 0.65, 0.8
LCD_CHIP_VENDORS = {chip.vendor for chip in CHIPS.values()}


def property_names(node_type: str) -> set[str]:
    """Return all the listed property names for a node type."""
    subsystem_names = SUBSYSTEM_PROPERTIES.get(node_type, set())
    return PROPERTIES[node_type] | subsystem_names | GENERIC


def without_vendor(name: str) -> str:
    """Remove a prefix such as "nxp," from a name."""
    return name.rpartition(",")[2]


def is_spi_extension(name: str) -> bool:
    """Return whether an unlisted property may be meant for the SPI subsystem.

    SPI controller drivers read settings such as pl022,com-mode from the node
    of each device, and new kernels add spi-* properties. These properties
    cannot all be listed, so they are accepted unless they look like a
    misspelling of a known name.
    """
    vendor = name.rpartition(",")[0]
    if vendor in LCD_CHIP_VENDORS:
        return False
    if vendor:
        # Do not compare with the standard SPI names. A valid vendor property,
        # such as fsl,spi-cs-sck-delay, can be very similar to one of them.
        known_names = PROPERTIES["controller"]
    elif name.startswith("spi-"):
        known_names = property_names("controller")
    else:
        return False
    return not difflib.get_close_matches(
        without_vendor(name), sorted(map(without_vendor, known_names)),
        cutoff=SPI_TYPO_THRESHOLD)


def is_known(name: str, node_type: str, on_spi: bool = False) -> bool:
    """Return whether a node of this type may have the property `name`.

    `on_spi` is true if the node is a device on an SPI bus.
    """
    if name in property_names(node_type) or GENERIC_PATTERN.fullmatch(name):
        return True
    if node_type == "controller" and (on_spi or name.startswith("spi-")):
        return is_spi_extension(name)
    return False


def closest_match(name: str, choices: Collection[str]) -> Optional[str]:
    """Return the choice that a wrong name most likely stands for, or None.

    Letter case and vendor prefixes are ignored. A choice matches if:

    - The spelling is similar: "neddle" matches "needle".
    - The choice contains the name as a word: "bias" matches "bias-divisor".
    - The name contains the choice as a word: "decimal-point" matches "point".
    """
    word = without_vendor(name).lower().replace("_", "-")
    word = SYNONYMS.get(word, word)

    def similarity(choice: str) -> float:
        unprefixed = without_vendor(choice)
        ratio = difflib.SequenceMatcher(None, word, unprefixed).ratio()
        if (f"-{word}-" in f"-{unprefixed}-"
                or f"-{unprefixed}-" in f"-{word}-"):
            return max(ratio, SUGGESTION_THRESHOLD)
        return ratio

    # On a tie, prefer the shortest choice: backplanes to nxp,backplanes.
    best = max(sorted(choices, key=lambda choice: (len(choice), choice)),
               key=similarity, default=None)
    return best if best and similarity(best) >= SUGGESTION_THRESHOLD else None
