# SPDX-License-Identifier: GPL-2.0-only
"""The rules by which the driver refuses a display, in its words.

The driver stops at the first error. These checks record each error and go on,
with the most permissive value in place of a bad one, so that one mistake does
not cause errors in the properties that depend on it.

tests/board/test_check.py gives the same trees to both. The first error here
must be the one that the driver logs.
"""

from typing import Iterator, Optional, Sequence

from .. import Problem
from . import conflicts, glass_rules
from .checked_node import CheckedNode, Mistake
from .chips import CHIPS, FAMILIES, Chip, chip_name_of
from .devicetree import Node
from .display_config import DRIVE_FLAGS, PIN_PROPERTIES, RETAIN_FLAGS, bus_of
from .glass import printable

NXP_ONLY = ("nxp,backplanes", "nxp,bias-divisor", "nxp,boost",
            "nxp,clock-output", "nxp,frame-inversion", "nxp,frame-rate-hz",
            "nxp,subaddresses", "reset-gpios")
# The clocks that an HT1621 takes, each within an eighth
HT1621_CLOCKS = (32768, 262144)
ROHM_SLOWEST_CLOCK = 15000
LOW_POWER_BELOW_HZ, LOW_POWER_FRAME_CLOCKS = 80000, 480
# The SEG outputs of the largest cascade
MAX_OUTPUTS = max(chip.outputs * chip.subaddresses for chip in CHIPS.values())
# The most backplanes that any chip drives
MAX_BACKPLANES = max(max(family.backplanes) for family in FAMILIES.values())


def is_display(node: Node) -> bool:
    """Whether a node names one of our chips, or describes digits."""
    return bool(chip_name_of(node) or "compatible" in node.properties
                and node.children.keys() & {"digits", "digits-0"})


def count_chips(display: CheckedNode, chip: Chip) -> int:
    """Check nxp,subaddresses, and return the number of chips in a cascade."""
    name = "nxp,subaddresses"
    listed = display.cells(name)
    if not display.has(name):
        return 1
    if not chip.subaddresses:
        # Other makers' families have already refused it as one of NXP_ONLY.
        if chip.family.prefix:
            display.refuse(f"{name} is set, but this chip cannot be cascaded")
        return max(len(listed), 1)
    if not 0 < len(listed) <= chip.subaddresses:
        display.refuse(f"{name} has {len(listed)} cells, not 1 to "
                       f"{chip.subaddresses}")
        return max(len(listed), chip.subaddresses)
    for at, number in enumerate(listed):
        if number >= chip.subaddresses:
            display.refuse(f"{name} <{number}> is not 0 to "
                           f"{chip.subaddresses - 1}")
        elif number in listed[:at]:
            display.refuse(f"{name} <{number}> is used twice")
    return len(listed)


def spelling(display: CheckedNode, chip: Chip, setting: str) -> str:
    """The name of a setting's property: with the prefix, if that is there."""
    prefixed = chip.family.prefix + setting
    return prefixed if display.has(prefixed) else setting


def format_allowed(values: Sequence[int]) -> str:
    """List a setting's values for a message: "4", "2 or 3" or "1 to 4"."""
    least, most = min(values), max(values)
    if len(values) > 2 and len(values) == most - least + 1:
        return f"{least} to {most}"
    return " or ".join(map(str, values))


def number(display: CheckedNode, name: str, allowed: Sequence[int]) -> int:
    """Read a one-cell setting, whose default is the highest allowed value."""
    value = display.cell(name, max(allowed))
    if value not in allowed:
        display.refuse(f"{name} <{value}> is not {format_allowed(allowed)}")
        return max(allowed)
    return value


def check_options(display: CheckedNode, chip: Chip) -> None:
    """The flags that only some chips have."""
    for option in DRIVE_FLAGS:
        if not display.has(name := spelling(display, chip, option)):
            continue
        if option not in chip.family.options:
            display.refuse(f"{name} is set, but this chip lacks it")
        elif option == "clock-output" and display.size("clocks"):
            display.refuse(f"{name} is set, but clocks makes the pin an input")
        elif name == option:
            display.check_flag(name)


def frame_rate(chip: Chip, clock_hz: Optional[int], backplanes: int) -> int:
    """The one rate that a clock gives, or the oscillator; 0 if not known."""
    if chip.driver == "ht1621":
        hz = HT1621_CLOCKS[1] if clock_hz is None else clock_hz
        crystal = is_near(hz, HT1621_CLOCKS[0])
        clocks = (128 if crystal else 1024) * backplanes
    elif chip.driver == "pca8551":
        hz, clocks = clock_hz or 0, 2 * backplanes
    elif chip.driver == "bu9796":
        hz, clocks = clock_hz or 0, 512
    elif clock_hz and clock_hz < LOW_POWER_BELOW_HZ and chip.frame_clocks > 24:
        hz, clocks = clock_hz, LOW_POWER_FRAME_CLOCKS
    else:
        hz = chip.oscillator_hz if clock_hz is None else clock_hz
        clocks = chip.frame_clocks or 1
    return (hz + clocks // 2) // clocks


def is_near(hz: int, nominal: int) -> bool:
    """Whether a clock is within an eighth of a rate."""
    return abs(hz - nominal) <= nominal // 8


def why_bad_clock(chip: Chip, hz: Optional[int], backplanes: int) -> str:
    """Say why a chip cannot use an external clock; empty if it can."""
    said = f"clocks gives {hz} Hz; the chip"
    if not chip.max_clock_hz:
        return "clocks is set, but this chip has no clock input"
    if hz is None:
        return ""
    if hz > chip.max_clock_hz or not frame_rate(chip, hz, backplanes):
        return (f"{said} needs a frame a second and takes "
                f"{chip.max_clock_hz} Hz at most")
    if chip.driver == "bu9796" and hz < ROHM_SLOWEST_CLOCK:
        return f"{said} needs {ROHM_SLOWEST_CLOCK} Hz at least"
    if chip.driver == "ht1621" and not any(is_near(hz, nominal)
                                           for nominal in HT1621_CLOCKS):
        return f"{said} takes 32768 Hz or 256 kHz"
    return ""


def fixed_rate(root: Node, display: CheckedNode) -> Optional[int]:
    """The rate of a display's clock, if the tree has it as a fixed one."""
    return next((hz for _, node in root.walk() if display.cells("clocks")[:1]
                 == node.cells("phandle") != []
                 and node.string("compatible") == "fixed-clock"
                 for hz in node.cells("clock-frequency")), None)


def check_rates(root: Node, display: CheckedNode, chip: Chip,
                backplanes: int) -> None:
    """The external clock, and the frame rate that is asked for."""
    clocked, clock_hz = display.size("clocks"), fixed_rate(root, display)
    if clocked and (reason := why_bad_clock(chip, clock_hz, backplanes)):
        display.refuse(reason)
        clock_hz = None

    name = spelling(display, chip, "frame-rate-hz")
    hz = display.cell(name, 0)
    # Only the running board knows the rate of any other clock.
    if display.size(name) != 4 or clocked and clock_hz is None:
        return
    offered = chip.frame_rates if chip.frame_rates and not clocked else (
        frame_rate(chip, clock_hz, backplanes),)
    # With its prefix, it is ignored on a chip whose rate is not known.
    if offered == (0,) and name != "frame-rate-hz" or hz and hz in offered:
        return
    display.refuse(f"{name} <{hz}> is not a rate that this chip offers"
                   + (" on its external clock" if clocked else ""))


def check_bus(display: CheckedNode, chip: Chip) -> None:
    """Check that the node puts the chip on a bus that the chip has."""
    bus = bus_of(display.node)
    if bus != "gpio" and not display.node.cells("reg"):
        display.refuse("reg is missing")
    elif bus not in chip.buses:
        display.refuse(f"the {chip.name.upper()} " + (
            "needs spi-gpio to be on GPIO pins" if bus == "gpio"
            else f"has no {bus.upper()}"))
    elif bus == "gpio":
        for name in PIN_PROPERTIES["gpio"]:
            if not display.cells(name):
                display.refuse(f"cannot get {name}")


def record_errors(root: Node, display: CheckedNode) -> None:
    """Record the errors in a controller's node and in its glass."""
    if not chip_name_of(display.node):
        display.refuse(
            f"it is compatible with {display.node.string('compatible')!r}, "
            "which is not a chip that the driver knows")
        glass_rules.check(display, MAX_BACKPLANES, MAX_OUTPUTS, MAX_BACKPLANES)
        return

    chip = CHIPS[chip_name_of(display.node)]
    check_bus(display, chip)
    for name in NXP_ONLY:
        if display.has(name) and not chip.family.prefix:
            display.refuse(f"{name} is set, but is only for NXP's chips")
    chips = count_chips(display, chip)
    display.check_choice("default-state", ("keep",))
    for name in RETAIN_FLAGS:
        display.check_flag(name)
    backplanes = number(display, spelling(display, chip, "backplanes"),
                        chip.family.backplanes)
    number(display, spelling(display, chip, "bias-divisor"),
           chip.family.biases)
    check_options(display, chip)
    check_rates(root, display, chip, backplanes)
    glass_rules.check(display, backplanes, chips * chip.outputs,
                      chip.family.elements_per_output)


def check_display(root: Node, display: CheckedNode) -> None:
    """Raise a Problem for the first error in one display, if it has any."""
    record_errors(root, display)
    if display.errors:
        raise Problem(str(display.errors[0]))


def displays(node: Node, path: str = "") -> Iterator[CheckedNode]:
    """The enabled displays below a node. Paths restart in each fragment."""
    for child in node.active():
        if child.name == "__overlay__":
            yield from displays(child)
        elif is_display(child):
            yield CheckedNode(f"{path}/{child.name}", child)
        elif not child.name.startswith("__"):
            yield from displays(child, f"{path}/{child.name}")


def examine(root: Node) -> list[CheckedNode]:
    """Return the displays of a tree or an overlay, each with its errors."""
    found = list(displays(root))
    for display in found:
        record_errors(root, display)
    conflicts.check(root, found)
    return found


def error_message(error: Mistake) -> str:
    """Format an error for the user."""
    return printable(f"the driver would refuse {error}")


def check(root: Node) -> list[CheckedNode]:
    """Return a tree's displays, or raise a Problem that lists all errors."""
    found = examine(root)
    if errors := [error for display in found for error in display.errors]:
        raise Problem("\n".join(map(error_message, errors)))
    return found
