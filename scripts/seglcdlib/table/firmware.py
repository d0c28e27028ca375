# SPDX-License-Identifier: GPL-2.0-only
"""Build an LCD's pin table from the font and the addresses in its firmware.

font.py finds the segment that each bit of a digit's byte lights. The chip's
ByteLayout (see model/parts.txt) gives the SEG output and the backplane (COM)
in which each bit is stored. Together they give an ordinary pin table, so the
table's options, the web UI's grid and verification all apply to the result.

For example, a font shows that bits 7 to 0 are dp c b a d e g f. If digit 1 is
at address 10 of an HT1621, the table is:

    SEG    COM0  COM1  COM2  COM3
    SEG10  1DP   1C    1B    1A
    SEG11  1D    1E    1G    1F
"""

from typing import NamedTuple

from .. import Problem
from ..model.chips import ByteLayout, Chip
from . import font
from .cells import Cell
from .hints import Hints
from .pins import Pin
from .ranges import parse_numbers


class Firmware(NamedTuple):
    """The unparsed values of the command-line options of the same names."""

    font: str
    digit_addresses: str
    # The number of backplanes that the firmware selects, or "" for the most
    backplanes: str
    lsb_first: bool


def find_layout(chip: Chip, backplanes: str) -> ByteLayout:
    """Return how the chip stores a byte, given the value of --backplanes."""
    count = backplanes.strip() or str(chip.family.default_backplanes)
    layouts = {str(layout.backplanes): layout
               for layout in chip.family.byte_layouts}
    if count in layouts:
        return layouts[count]
    if not layouts:
        raise Problem(f"the {chip.name} does not take a digit as one byte at "
                      "an address, so a font cannot describe its glass. Use "
                      "seglcd map instead")
    raise Problem(f"the {chip.name} takes a digit as one byte only with "
                  f"--backplanes {' or '.join(layouts)}, not {count[:20]}. "
                  "For any other glass, use seglcd map instead")


def find_digits(text: str, layout: ByteLayout, outputs: int) -> list[range]:
    """Return the RAM positions of each digit, given --digit-addresses.

    A position is backplanes * SEG + COM.
    """
    addresses = font.parse_values(text, "--digit-addresses")
    if not addresses:
        raise Problem("--digit-addresses needs the RAM address of each digit, "
                      "from left to right, as in 0,2,4,6")
    step, first = layout.bits_per_address, layout.first_address
    last = first + (outputs * layout.backplanes - 8) // step
    # The number of addresses that one byte occupies, rounded up
    width = -(-8 // step)
    for index, address in enumerate(addresses):
        if not first <= address <= last:
            raise Problem(
                f"--digit-addresses: a byte at {address} ({address:#x}) is "
                "outside the display RAM. On this chip, a digit can start at "
                f"addresses {first} to {last} ({last:#x})")
        for other in addresses[:index]:
            if abs(address - other) < width:
                raise Problem(
                    f"--digit-addresses: the digits at {other} and {address} "
                    f"overlap. With --backplanes {layout.backplanes}, the "
                    f"addresses must differ by at least {width}")
    starts = [(address - first) * step for address in addresses]
    return [range(start, start + 8) for start in starts]


def remaining_bit_names(digit_count: int, hints: Hints) -> list[str]:
    """Name the eighth bit of each digit: a decimal point, or else a colon."""
    names = [f"{digit}DP" for digit in range(1, digit_count + 1)]
    colons = parse_numbers(hints.colon, "--colon") if hints.colon else []
    for number, digit in enumerate(colons, 1):
        # With --points before, a colon after digit 2 is in digit 3's byte.
        index = digit if hints.points == "before" else digit - 1
        if not 0 <= index < digit_count:
            raise Problem(f"--colon {hints.colon}: there is no such digit")
        names[index] = f"COL{number}"
    return names


def make_pins(firmware: Firmware, chip: Chip, hints: Hints,
              notes: list[str]) -> list[Pin]:
    """Return the pin table, and append messages for the user to `notes`."""
    layout = find_layout(chip, firmware.backplanes)
    bits = font.read_font(firmware.font, notes)
    digits = find_digits(firmware.digit_addresses, layout, hints.outputs)
    if len(chip.family.byte_layouts) > 1 and not firmware.backplanes.strip():
        notes.append(f"the firmware selects {layout.backplanes} backplanes "
                     "(if not, use --backplanes)")
    if not firmware.lsb_first:
        notes.append("the firmware sends bit 7 of each byte first (if not, "
                     "use --lsb-first)")
    if not hints.points:
        notes.append("each decimal point (dp) comes after its digit (if not, "
                     "use --points before)")

    is_bit_0_first = layout.fills_from_lsb != firmware.lsb_first
    remaining_names = remaining_bit_names(len(digits), hints)
    names = {}
    for digit, positions in enumerate(digits, 1):
        for segment, bit in bits.items():
            names[positions[bit if is_bit_0_first else 7 - bit]] = (
                remaining_names[digit - 1] if segment == "dp"
                else f"{digit}{segment.upper()}")

    # Each Cell has the row and column in which --worksheet writes it.
    coms = range(layout.backplanes)
    outputs = sorted({position // len(coms) for position in names})
    return [Pin(Cell(f"SEG{output}", row, 2), None, output,
                {com: Cell(names.get(len(coms) * output + com, ""), row,
                           3 + com) for com in coms})
            for row, output in enumerate(outputs, 2)]
