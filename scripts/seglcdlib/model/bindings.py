# SPDX-License-Identifier: GPL-2.0-only
"""The property names that each node of a display may have.

The tool runs on boards that have neither the YAML bindings nor a YAML parser,
so the names are repeated here. tests/lint/test_known_properties.py checks them
against the bindings.
"""

import difflib
import re
from typing import Collection, Optional

from .chips import CHIPS

# The names in our own bindings, by kind of node
PROPERTIES: dict[str, set[str]] = {
    "controller": {
        "backlight", "backplanes", "bias-divisor", "boost", "clock-output",
        "clocks", "compatible", "cs-gpios", "data-gpios", "default-state",
        "frame-inversion", "frame-rate-hz", "label", "nxp,backplanes",
        "nxp,bias-divisor", "nxp,boost", "nxp,clock-output",
        "nxp,frame-inversion", "nxp,frame-rate-hz", "nxp,subaddresses", "reg",
        "reset-gpios", "retain-state-shutdown", "retain-state-suspended",
        "spi-3wire", "spi-max-frequency", "vdd-supply", "vlcd-supply",
        "wr-gpios"},
    "digits": {"align", "default-text", "label", "minus", "overflow", "plus"},
    "digit": {"colon", "point", "reg", "segments"},
    "symbol": {"segments", "text"},
    "leds": set(),
    "led": {"needle", "reg"},
}
# Standard names that any node may have
GENERIC = {"#address-cells", "#size-cells", "linux,phandle", "name", "phandle",
           "secure-status", "status"}
# Standard names from the kernel's bindings for devices, SPI devices and LEDs
STANDARD = {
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
# Families of standard names that any node may have
GENERIC_PATTERN = re.compile(r"pinctrl-[0-9]+|bootph-.+|u-boot,dm-.+")
# Common words for which comparing the spelling finds no name, or a wrong one
SYNONYMS = {"com": "backplanes", "commons": "backplanes", "duty": "backplanes",
            "mux": "backplanes", "dot": "point", "dp": "point",
            "seg": "segments", "trigger": "default-trigger"}
# How alike two names must be, as difflib measures it from 0 to 1
SIMILAR, VERY_SIMILAR = 0.65, 0.8
DISPLAY_VENDORS = {chip.vendor for chip in CHIPS.values()}


def names(kind: str) -> set[str]:
    """All the listed property names for a kind of node."""
    return PROPERTIES[kind] | STANDARD.get(kind, set()) | GENERIC


def without_vendor(name: str) -> str:
    """Remove a prefix such as "nxp," from a name."""
    return name.rpartition(",")[2]


def is_spi_extension(name: str) -> bool:
    """Whether an unlisted name may be meant for the SPI core or controller.

    SPI controllers read settings such as pl022,com-mode from the node of each
    device, and new kernels add spi-* properties. Neither can be listed in
    full, so they are accepted unless they look like a misspelt known name.
    """
    vendor = name.rpartition(",")[0]
    if vendor in DISPLAY_VENDORS or not (vendor or name.startswith("spi-")):
        return False
    # With a vendor, fsl,spi-cs-sck-delay is no misspelling of a standard name.
    listed = PROPERTIES["controller"] if vendor else names("controller")
    return not difflib.get_close_matches(
        without_vendor(name), sorted(map(without_vendor, listed)),
        cutoff=VERY_SIMILAR)


def is_known(name: str, kind: str, on_spi: bool = False) -> bool:
    """Whether a kind of node may have this property."""
    if name in names(kind) or GENERIC_PATTERN.fullmatch(name):
        return True
    if kind != "controller" or not (on_spi or name.startswith("spi-")):
        return False
    return is_spi_extension(name)


def nearest(name: str, choices: Collection[str]) -> Optional[str]:
    """Find the choice that a wrong name most likely stands for, if any.

    Letter case and vendor prefixes are ignored. A choice matches if its
    spelling is similar (neddle, needle), or if it contains the name as a whole
    word (bias, bias-divisor), or the reverse (decimal-point, point).
    """
    word = without_vendor(name).lower().replace("_", "-")
    word = SYNONYMS.get(word, word)

    def similarity(choice: str) -> float:
        plain = without_vendor(choice)
        ratio = difflib.SequenceMatcher(None, word, plain).ratio()
        if f"-{word}-" in f"-{plain}-" or f"-{plain}-" in f"-{word}-":
            return max(ratio, SIMILAR)
        return ratio

    # On a tie, the shortest wins: backplanes, and not nxp,backplanes.
    best = max(sorted(choices, key=lambda choice: (len(choice), choice)),
               key=similarity, default=None)
    return best if best and similarity(best) >= SIMILAR else None
