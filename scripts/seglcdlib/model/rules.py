# SPDX-License-Identifier: GPL-2.0-only
"""Find the device-tree errors that would make the driver's probe fail.

"seglcd check" and the commands that generate or install overlays use this
module. A display is the node of one LCD controller. This module checks the
controller's own properties. It calls glass_rules.py for the child nodes, which
describe the glass (the LCD panel), and conflicts.py for clashes between
displays.

The messages repeat the driver's log messages word for word.
tests/board/test_check.py gives the same trees to this module and to the
driver, and checks that the first error here is the error that the driver logs.

The driver stops at the first error, but these checks continue. They replace a
bad value with the most permissive valid one. For example, backplanes = <9> is
treated as 4, so that the elements on COM 0 to 3 cause no further errors.
"""

from typing import Iterator, Optional, Sequence

from .. import Problem
from . import conflicts, glass_rules
from .checked_node import CheckedNode, Mistake
from .chips import CHIPS, FAMILIES, Chip, chip_name_of, suggestion_for
from .devicetree import Node
from .display_config import DRIVE_FLAGS, RETAIN_FLAGS, bus_of
from .glass import printable

NXP_ONLY_PROPERTIES = ("nxp,backplanes", "nxp,bias-divisor", "nxp,boost",
                       "nxp,clock-output", "nxp,frame-inversion",
                       "nxp,frame-rate-hz", "nxp,subaddresses", "reset-gpios")
# The HT1621 runs from a 32 kHz crystal, or at 256 kHz (256 * 1024 Hz) from an
# external clock or its internal oscillator.
HT1621_CRYSTAL_HZ, HT1621_OSCILLATOR_HZ = 32768, 262144
BU9796_MIN_CLOCK_HZ = 15000
HT1622_MIN_SPI_HZ = 4000
# The values of the HT16C22's holtek,vlcd-pin. With the last two, the LCD
# voltage comes from that pin, and the driver does not read "contrast".
VLCD_PIN_USES = ("segment", "output", "vdd", "resistor")
CONTRASTS = range(16)
# Most chips of the PCA85276 family need 24 clock cycles per LCD frame. The
# chips that need 2880, such as the PCF8576, have a low-power mode. The driver
# selects that mode for a slow external clock, and a frame then has 480 cycles.
HIGH_POWER_FRAME_CLOCKS = 2880
LOW_POWER_BELOW_HZ, LOW_POWER_FRAME_CLOCKS = 80000, 480
# If the chip is unknown, the glass is checked against the highest limits of
# any supported chip. MAX_OUTPUTS counts the SEG outputs of all the chips that
# can share one I2C address.
MAX_OUTPUTS = max(chip.outputs * chip.subaddresses for chip in CHIPS.values())
MAX_BACKPLANES = max(max(family.backplanes) for family in FAMILIES.values())


def is_display(node: Node) -> bool:
    """Return whether a node is meant to be a display.

    A node with an unknown "compatible" counts if it has a child that describes
    digits. A misspelt chip name is then reported instead of being skipped.
    """
    if chip_name_of(node):
        return True
    has_digits = "digits" in node.children or "digits-0" in node.children
    return has_digits and "compatible" in node.properties


def count_chips(display: CheckedNode, chip: Chip) -> int:
    """Check nxp,subaddresses, and return the number of chips in the display.

    The property has one entry for each chip in a cascade, which is a group of
    chips that share an I2C address.
    """
    name = "nxp,subaddresses"
    subaddresses = display.cells(name)
    if not display.has(name):
        return 1
    if not chip.subaddresses:
        # record_errors() rejects this property on other vendors' chips. Report
        # it here only for NXP's chips, whose family.prefix is "nxp,".
        if chip.family.prefix:
            display.add_error(
                f"{name} is set, but this chip cannot be cascaded")
        return max(len(subaddresses), 1)
    if not 0 < len(subaddresses) <= chip.subaddresses:
        display.add_error(f"{name} has {len(subaddresses)} cells, not 1 to "
                          f"{chip.subaddresses}")
        return max(len(subaddresses), chip.subaddresses)
    for index, subaddress in enumerate(subaddresses):
        if subaddress >= chip.subaddresses:
            display.add_error(f"{name} <{subaddress}> is not 0 to "
                              f"{chip.subaddresses - 1}")
        elif subaddress in subaddresses[:index]:
            display.add_error(f"{name} <{subaddress}> is used twice")
    return len(subaddresses)


def property_name(display: CheckedNode, chip: Chip, setting: str) -> str:
    """Return the name of the property that holds a setting.

    For example, return "nxp,boost" if an NXP chip's node has that deprecated
    property, and otherwise "boost".
    """
    prefixed = chip.family.prefix + setting
    return prefixed if display.has(prefixed) else setting


def format_allowed(values: Sequence[int]) -> str:
    """List a setting's values for a message: "4", "2 or 3" or "1 to 4"."""
    lowest, highest = min(values), max(values)
    if len(values) > 2 and len(values) == highest - lowest + 1:
        return f"{lowest} to {highest}"
    return " or ".join(map(str, values))


def read_setting(display: CheckedNode, name: str,
                 allowed: Sequence[int]) -> int:
    """Read a one-cell setting, whose default is the highest allowed value."""
    value = display.cell(name, max(allowed))
    if value not in allowed:
        display.add_error(f"{name} <{value}> is not {format_allowed(allowed)}")
        return max(allowed)
    return value


def check_drive_flags(display: CheckedNode, chip: Chip) -> None:
    """Check the boolean properties that only some chips support."""
    for option in DRIVE_FLAGS:
        name = property_name(display, chip, option)
        if not display.has(name):
            continue
        if option not in chip.family.options:
            display.add_error(f"{name} is set, but this chip lacks it")
        elif option == "clock-output" and display.size("clocks"):
            display.add_error(f"{name} cannot be used with clocks, which "
                              "makes the clock pin an input")
        elif name == option:
            # The driver rejects "boost = <1>", but accepts "nxp,boost = <1>".
            display.check_flag(name)


def reads_contrast(display: CheckedNode, chip: Chip) -> bool:
    """Return whether the driver reads a display's "contrast" property."""
    pin_use = display.node.string("holtek,vlcd-pin")
    return "contrast" in chip.family.options and pin_use not in ("vdd",
                                                                 "resistor")


def frame_rate(chip: Chip, clock_hz: Optional[int], backplanes: int) -> int:
    """Return the frame rate in Hz that results from the chip's clock.

    `clock_hz` is the rate of the external clock, or None for the internal
    oscillator. Return 0 if the rate is unknown, selectable or below 0.5 Hz.
    """
    if chip.family_name == "ht1621":
        hz = HT1621_OSCILLATOR_HZ if clock_hz is None else clock_hz
        # The chip divides its 32 kHz or 256 kHz clock down to 256 Hz, and
        # drives one backplane in each cycle of the divided clock.
        divider = 128 if is_near_nominal(hz, HT1621_CRYSTAL_HZ) else 1024
        cycles_per_frame = divider * backplanes
    elif chip.family_name == "pca8551":
        hz, cycles_per_frame = clock_hz or 0, 2 * backplanes
    elif chip.family_name == "bu9796":
        hz, cycles_per_frame = clock_hz or 0, 512
    else:
        hz = chip.oscillator_hz if clock_hz is None else clock_hz
        has_low_power_mode = chip.frame_clocks == HIGH_POWER_FRAME_CLOCKS
        if has_low_power_mode and clock_hz and clock_hz < LOW_POWER_BELOW_HZ:
            cycles_per_frame = LOW_POWER_FRAME_CLOCKS
        else:
            # If frame_clocks is unknown (0), avoid a division by zero.
            cycles_per_frame = chip.frame_clocks or 1
    # Round to the nearest integer.
    return (hz + cycles_per_frame // 2) // cycles_per_frame


def is_near_nominal(hz: int, nominal: int) -> bool:
    """Return whether a clock rate is within 12.5% of a nominal rate."""
    return abs(hz - nominal) <= nominal // 8


def why_bad_clock(chip: Chip, hz: Optional[int], backplanes: int) -> str:
    """Return why a chip cannot use an external clock, or "" if it can.

    `hz` is None if the device tree does not give the clock's rate.
    """
    if not chip.max_clock_hz:
        return "clocks is set, but this chip has no clock input"
    if hz is None:
        return ""
    prefix = f"clocks gives {hz} Hz; the chip"
    if hz > chip.max_clock_hz or frame_rate(chip, hz, backplanes) == 0:
        return (f"{prefix} needs a frame rate of at least 1 Hz and a clock of "
                f"at most {chip.max_clock_hz} Hz")
    if chip.family_name == "bu9796" and hz < BU9796_MIN_CLOCK_HZ:
        return f"{prefix} needs {BU9796_MIN_CLOCK_HZ} Hz at least"
    if chip.family_name == "ht1621" and not (
            is_near_nominal(hz, HT1621_CRYSTAL_HZ)
            or is_near_nominal(hz, HT1621_OSCILLATOR_HZ)):
        return f"{prefix} takes 32768 Hz or 256 kHz"
    if chip.family_name == "ht1622" and not is_near_nominal(
            hz, chip.oscillator_hz):
        return f"{prefix} takes {chip.oscillator_hz} Hz"
    return ""


def fixed_clock_rate(root: Node, display: CheckedNode) -> Optional[int]:
    """Return the rate of a display's external clock, or None if unknown.

    The rate is known only if "clocks" refers to a fixed-clock node in `root`.
    """
    clock_cells = display.cells("clocks")
    if not clock_cells:
        return None
    for _, node in root.walk():
        if (node.cells("phandle") == [clock_cells[0]]
                and node.string("compatible") == "fixed-clock"
                and node.cells("clock-frequency")):
            return node.cells("clock-frequency")[0]
    return None


def check_rates(root: Node, display: CheckedNode, chip: Chip,
                backplanes: int) -> None:
    """Check the external clock and the frame-rate-hz property."""
    has_external_clock = display.size("clocks") > 0
    clock_hz = fixed_clock_rate(root, display)
    if has_external_clock:
        reason = why_bad_clock(chip, clock_hz, backplanes)
        if reason:
            display.add_error(reason)
            clock_hz = None

    name = property_name(display, chip, "frame-rate-hz")
    requested_hz = display.cell(name, 0)
    if display.size(name) != 4:
        # The property is missing, or cell() has reported its wrong size.
        return
    if has_external_clock and clock_hz is None:
        # The clock is invalid, or only the running system knows its rate.
        return

    if chip.frame_rates and not has_external_clock:
        possible_rates = chip.frame_rates
    else:
        possible_rates = (frame_rate(chip, clock_hz, backplanes),)
    if possible_rates == (0,) and name == "nxp,frame-rate-hz":
        # The driver ignores this deprecated name if the frame rate is unknown.
        return
    if requested_hz == 0 or requested_hz not in possible_rates:
        suffix = " on its external clock" if has_external_clock else ""
        display.add_error(f"{name} <{requested_hz}> is not a rate that this "
                          f"chip offers{suffix}")


def check_bus(display: CheckedNode, chip: Chip) -> None:
    """Check that the chip supports the bus that its node implies."""
    bus = bus_of(display.node)
    if bus != "gpio" and not display.node.cells("reg"):
        display.add_error("reg is missing")
    elif bus not in chip.buses:
        reason = ("needs spi-gpio to be on GPIO pins" if bus == "gpio"
                  else f"has no {bus.upper()}")
        display.add_error(f"the {chip.name.upper()} {reason}")
    elif bus == "gpio":
        for name in chip.family.pin_properties:
            if not display.cells(name):
                display.add_error(f"cannot get {name}")
    elif chip.family_name == "ht1622":
        for hz in display.cells("spi-max-frequency")[:1]:
            if 0 < hz < HT1622_MIN_SPI_HZ:
                display.add_error(f"spi-max-frequency <{hz}> is below the "
                                  f"chip's minimum of {HT1622_MIN_SPI_HZ}")


def record_errors(root: Node, display: CheckedNode) -> None:
    """Record the errors in a controller's node and in its glass."""
    if not chip_name_of(display.node):
        compatible = display.node.string("compatible")
        advice = suggestion_for(compatible)
        display.add_error(f"compatible {compatible!r} is not a chip that the "
                          f"driver supports{advice and '; '}{advice}")
        glass_rules.check(display, MAX_BACKPLANES, MAX_OUTPUTS, MAX_BACKPLANES)
        return

    chip = CHIPS[chip_name_of(display.node)]
    check_bus(display, chip)
    for name in NXP_ONLY_PROPERTIES:
        if display.has(name) and not chip.family.prefix:
            display.add_error(f"{name} is set, but is only for NXP's chips")
    if "holtek,vlcd-pin" in chip.family.options:
        display.check_choice("holtek,vlcd-pin", VLCD_PIN_USES)
        if display.has("vlcd-supply") and reads_contrast(display, chip):
            display.add_error('vlcd-supply needs holtek,vlcd-pin to be "vdd" '
                              'or "resistor"')
    chip_count = count_chips(display, chip)
    display.check_choice("default-state", ("keep",))
    for name in RETAIN_FLAGS:
        display.check_flag(name)
    backplanes_name = property_name(display, chip, "backplanes")
    backplanes = read_setting(display, backplanes_name, chip.family.backplanes)
    read_setting(display, property_name(display, chip, "bias-divisor"),
                 chip.family.biases)
    if reads_contrast(display, chip):
        read_setting(display, "contrast", CONTRASTS)
    check_drive_flags(display, chip)
    check_rates(root, display, chip, backplanes)
    glass_rules.check(display, backplanes, chip_count * chip.outputs,
                      chip.family.elements_per_output)


def check_display(root: Node, display: CheckedNode) -> None:
    """Raise a Problem for the first error in one display, if it has any."""
    record_errors(root, display)
    if display.errors:
        raise Problem(str(display.errors[0]))


def find_displays(node: Node, path: str = "") -> Iterator[CheckedNode]:
    """Yield the enabled displays below `node`, whose path is `path`.

    In an overlay, a display's path is relative to its fragment's __overlay__
    node. Metadata nodes such as __symbols__ are skipped.
    """
    for child in node.enabled_children():
        if child.name == "__overlay__":
            yield from find_displays(child)
        elif is_display(child):
            yield CheckedNode(f"{path}/{child.name}", child)
        elif not child.name.startswith("__"):
            yield from find_displays(child, f"{path}/{child.name}")


def find_errors(root: Node) -> list[CheckedNode]:
    """Return the displays of a tree or an overlay, each with its errors."""
    displays = list(find_displays(root))
    for display in displays:
        record_errors(root, display)
    conflicts.check(root, displays)
    return displays


def error_message(error: Mistake) -> str:
    """Format an error for the user."""
    return printable(f"the driver would reject {error}")


def check(root: Node) -> list[CheckedNode]:
    """Return a tree's displays, or raise a Problem that lists all errors."""
    displays = find_errors(root)
    if errors := [error for display in displays for error in display.errors]:
        raise Problem("\n".join(map(error_message, errors)))
    return displays
