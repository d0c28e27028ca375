# SPDX-License-Identifier: GPL-2.0-only
"""The rules by which the driver refuses a display, in its words.

tests/board/test_check.py gives the same trees to both, and they must agree.
"""

from typing import Iterator, Optional

from .. import Problem
from . import glass_rules
from .chips import CHIPS, Chip, part_named
from .controller import OPTIONS, PIN_PROPERTIES, RETAINING, bus_of
from .devicetree import Node
from .properties import Place

NXP_ONLY = ("nxp,backplanes", "nxp,bias-divisor", "nxp,boost",
            "nxp,clock-output", "nxp,frame-inversion", "nxp,frame-rate-hz",
            "nxp,subaddresses", "reset-gpios")
# The clocks that an HT1621 takes, each within an eighth
HT1621_CLOCKS = (32768, 262144)
ROHM_SLOWEST_CLOCK = 15000
LOW_POWER_BELOW_HZ, LOW_POWER_FRAME_CLOCKS = 80000, 480


def is_display(node: Node) -> bool:
    """Whether a node names one of our chips, or describes digits."""
    return bool(part_named(node) or "compatible" in node.properties
                and node.children.keys() & {"digits", "digits-0"})


def count_chips(display: Place, chip: Chip) -> int:
    """The size of a cascade. Other families refuse what it takes."""
    name = "nxp,subaddresses"
    for each in NXP_ONLY if not chip.family.prefix else ():
        if display.has(each):
            raise display.refusal(f"{each} is set, but is only for NXP's "
                                  "chips")
    if not display.has(name):
        return 1
    if not chip.subaddresses:
        raise display.refusal(f"{name} is set, but this chip cannot be "
                              "cascaded")
    listed = display.cells(name)
    if not 0 < len(listed) <= chip.subaddresses:
        raise display.refusal(f"{name} has {len(listed)} cells, not 1 to "
                              f"{chip.subaddresses}")
    for at, number in enumerate(listed):
        if number >= chip.subaddresses:
            raise display.refusal(f"{name} <{number}> is not 0 to "
                                  f"{chip.subaddresses - 1}")
        if number in listed[:at]:
            raise display.refusal(f"{name} <{number}> is used twice")
    return len(listed)


def spelling(display: Place, chip: Chip, setting: str) -> str:
    """The name of a setting's property: with the prefix, if that is there."""
    prefixed = chip.family.prefix + setting
    return prefixed if display.has(prefixed) else setting


def number(display: Place, name: str, least: int, most: int) -> int:
    """A setting of one cell, whose default is the most."""
    value = display.cell(name, most)
    if not least <= value <= most:
        allowed = (str(most) if least == most else f"{least} or {most}"
                   if least + 1 == most else f"{least} to {most}")
        raise display.refusal(f"{name} <{value}> is not {allowed}")
    return value


def check_options(display: Place, chip: Chip) -> None:
    """The flags that only some chips have."""
    for option in OPTIONS:
        if not display.has(name := spelling(display, chip, option)):
            continue
        if option not in chip.family.options:
            raise display.refusal(f"{name} is set, but this chip lacks it")
        if option == "clock-output" and display.size("clocks"):
            raise display.refusal(f"{name} is set, but clocks makes the pin "
                                  "an input")
        if name == option:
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


def check_clock(display: Place, chip: Chip, hz: int, backplanes: int) -> None:
    """The rate of an external clock."""
    said = f"clocks gives {hz} Hz; the chip"
    if hz > chip.max_clock_hz or not frame_rate(chip, hz, backplanes):
        raise display.refusal(f"{said} needs a frame a second and takes "
                              f"{chip.max_clock_hz} Hz at most")
    if chip.driver == "bu9796" and hz < ROHM_SLOWEST_CLOCK:
        raise display.refusal(f"{said} needs {ROHM_SLOWEST_CLOCK} Hz at least")
    if chip.driver == "ht1621" and not any(is_near(hz, nominal)
                                           for nominal in HT1621_CLOCKS):
        raise display.refusal(f"{said} takes 32768 Hz or 256 kHz")


def fixed_rate(root: Node, display: Place) -> Optional[int]:
    """The rate of a display's clock, if the tree has it as a fixed one."""
    return next((hz for _, node in root.walk() if display.cells("clocks")[:1]
                 == node.cells("phandle") != []
                 and node.string("compatible") == "fixed-clock"
                 for hz in node.cells("clock-frequency")), None)


def check_rates(root: Node, display: Place, chip: Chip,
                backplanes: int) -> None:
    """The external clock, and the frame rate that is asked for."""
    clocked, clock_hz = display.size("clocks"), fixed_rate(root, display)
    if clocked and not chip.max_clock_hz:
        raise display.refusal("clocks is set, but this chip has no clock "
                              "input")
    if clock_hz is not None:
        check_clock(display, chip, clock_hz, backplanes)

    name = spelling(display, chip, "frame-rate-hz")
    hz = display.cell(name, 0)
    # Only the running board knows the rate of any other clock.
    if not display.has(name) or clocked and clock_hz is None:
        return
    offered = chip.frame_rates if chip.frame_rates and not clocked else (
        frame_rate(chip, clock_hz, backplanes),)
    # With its prefix, it is ignored on a chip whose rate is not known.
    if offered == (0,) and name != "frame-rate-hz" or hz and hz in offered:
        return
    raise display.refusal(f"{name} <{hz}> is not a rate that this chip offers"
                          + (" on its external clock" if clocked else ""))


def check_display(root: Node, display: Place) -> None:
    """Refuse one controller's node, if the driver would."""
    if not part_named(display.node):
        raise display.refusal(
            f"it is compatible with {display.node.string('compatible')!r}, "
            "which is not a chip that the driver knows")
    chip, bus = CHIPS[part_named(display.node)], bus_of(display.node)
    if bus != "gpio" and not display.node.cells("reg"):
        raise display.refusal("reg is missing")
    if bus not in chip.buses:
        raise display.refusal(f"the {chip.name.upper()} " + (
            "needs spi-gpio to be on GPIO pins" if bus == "gpio"
            else f"has no {bus.upper()}"))
    for name in PIN_PROPERTIES["gpio"] if bus == "gpio" else ():
        if not display.cells(name):
            raise display.refusal(f"cannot get {name}")

    chips = count_chips(display, chip)
    display.check_choice("default-state", ("keep",))
    for name in RETAINING:
        display.check_flag(name)
    backplanes = number(display, spelling(display, chip, "backplanes"),
                        chip.family.min_backplanes, 4)
    number(display, spelling(display, chip, "bias-divisor"), 2, 3)
    check_options(display, chip)
    check_rates(root, display, chip, backplanes)
    glass_rules.check(display, backplanes, chips * chip.outputs)


def displays(place: Place) -> Iterator[Place]:
    """The enabled displays below a node. In an overlay, paths start anew."""
    for child in place.children():
        if child.node.name == "__overlay__":
            yield from displays(Place("", child.node))
        elif is_display(child.node):
            yield child
        elif not child.node.name.startswith("__"):
            yield from displays(child)


def check(root: Node) -> list[Place]:
    """Refuse a tree or an overlay, or return the displays that it has."""
    found = list(displays(Place("", root)))
    for display in found:
        try:
            check_display(root, display)
        except Problem as problem:
            raise Problem(f"the driver would refuse {problem}") from problem
    return found
