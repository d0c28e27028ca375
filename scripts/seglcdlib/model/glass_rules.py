# SPDX-License-Identifier: GPL-2.0-only
"""Check the description of a glass (an LCD panel) as the kernel driver does.

rules.py calls check() for each display. The checks mirror the code in
drivers/auxdisplay/seglcd/panel/. They run in the same order and produce the
same messages, and tests/board/test_check.py compares the two. Unlike the
driver, they continue after an error.

The glass is described by these children of the controller's node:

    digits, digits-N   a line, which is a row of digits
      digit@N          one digit
      symbol-*         a word or unit printed beside the line, such as kWh.
                       Its "text" property lists its spellings. Writing one of
                       them to the line lights the symbol.
    leds
      led@C,S          an icon or a bar graph

An element is one area that can be lit. Properties give an element as a pair
<COM SEG>: the backplane and the SEG output that cross there. A node "claims"
the elements that it lists, so that conflicts can be detected.
"""

import re
from typing import Optional

from .checked_node import CheckedNode
from .glass import ABSENT, CHOICES, SEGMENTS
from .labels import (MAX_DIGITS, MAX_LEDS, MAX_LINES, MAX_SYMBOL_ELEMENTS,
                     MAX_SYMBOLS)

# The driver's limits, in bytes, for default-text, one spelling of a symbol,
# and the name of an LED
MAX_TEXT = 4095
MAX_SPELLING = 32
MAX_LED_NAME = 63
# The kernel's colour names, indexed by an LED's "color" property
LED_COLOURS = (b"white red green blue amber violet yellow ir multicolor rgb "
               b"purple orange pink cyan lime").split()


def is_symbol(child: CheckedNode) -> bool:
    """Return whether a line's child is a symbol rather than a digit."""
    return child.node.name.startswith("symbol-")


def line_number(name: str) -> Optional[int]:
    """Return N for the node name "digits-N", 0 for "digits", or else None."""
    # Like the kernel's kstrtou32(), accept "+" and leading zeros, and require
    # a number that fits in 32 bits.
    match = re.fullmatch(r"digits(?:-\+?0*([0-9]{1,10}))?", name)
    if not match:
        return None
    number = int(match[1] or 0)
    return number if number < 2 ** 32 else None


def is_reserved_name(name: str) -> bool:
    """Return whether a child of the controller is named digit* or led*.

    The driver ignores most unknown children, but rejects those whose names
    start like a valid name, because they are probably typos.
    """
    return name.startswith(("digit", "led"))


def count_pairs(checked: CheckedNode, name: str) -> Optional[int]:
    """Count a property's <COM SEG> pairs: 0 if missing, None if malformed."""
    cell_count = len(checked.cells(name))
    if checked.has(name) and (cell_count == 0 or cell_count % 2):
        return None
    return cell_count // 2


def led_name(display_label: bytes, led: CheckedNode) -> bytes:
    """Return the kernel's name for an LED, such as b"lcd:red:alarm"."""
    led_label = led.string("label")
    if led_label is not None:
        return display_label + b":" + led_label
    colour, colour_cells = b"", led.node.cells("color")
    if colour_cells and colour_cells[0] < len(LED_COLOURS):
        colour = LED_COLOURS[colour_cells[0]]
    function = led.string("function")
    if function is None and not colour:
        return display_label + b"::" + led.node.name.encode()
    # The LED core reads function-enumerator only if there is a function.
    if function is not None and led.node.cells("function-enumerator"):
        function += b"-%d" % led.node.cells("function-enumerator")[0]
    return b":".join((display_label, colour, function or b""))


class GlassChecker:
    """Checks the nodes of one glass, and tracks the owner of each element."""

    def __init__(self, backplanes: int, outputs: int,
                 elements_per_output: int) -> None:
        self.backplanes, self.outputs = backplanes, outputs
        self.chip_element_count = elements_per_output * outputs
        self.owners: dict[tuple[int, int], CheckedNode] = {}
        # The elements of LEDs and symbols. Another symbol may reuse them.
        self.shareable: set[tuple[int, int]] = set()

    def claim(self, claimant: CheckedNode, name: str, max_pairs: int,
              use: str) -> list[tuple[int, int]]:
        """Claim the elements in the property `name` for the node `claimant`.

        `use` is "digit", "sign", "led" or "symbol". A digit may repeat its own
        elements and list ABSENT pairs. A symbol may reuse the elements of LEDs
        and symbols. A leading decimal point and a half step count as signs.

        Return the (COM, SEG) pairs that were claimed, and record an error for
        each pair that is not available.
        """
        cells, count = claimant.cells(name), count_pairs(claimant, name)
        if count is None:
            claimant.add_error(
                f"{name} has {len(cells)} cells, not <COM SEG> pairs")
            return []
        if count > max_pairs:
            claimant.add_error(
                f"{name} has {count} pairs, more than {max_pairs}")
            return []

        claimed = []
        for pair in zip(cells[::2], cells[1::2]):
            if use == "digit" and pair == ABSENT:
                continue
            if reason := self.why_unavailable(pair, claimant, use):
                claimant.add_error(f"{name} <{pair[0]} {pair[1]}>: {reason}")
                continue
            claimed.append(pair)
            self.owners[pair] = claimant
            if use in ("led", "symbol"):
                self.shareable.add(pair)
        return claimed

    def why_unavailable(self, pair: tuple[int, int], claimant: CheckedNode,
                        use: str) -> str:
        """Return why a node cannot claim an element, or "" if it can."""
        com, seg = pair
        if com >= self.backplanes:
            return f"the backplanes in use end at COM {self.backplanes - 1}"
        if seg >= self.outputs:
            return f"the outputs end at SEG {self.outputs - 1}"
        owner = self.owners.get(pair)
        if owner is None:
            return ""
        shared_within_digit = use == "digit" and owner.path == claimant.path
        shared_by_symbol = use == "symbol" and pair in self.shareable
        if shared_within_digit or shared_by_symbol:
            return ""
        return f"already used by {owner.path}"

    def check_signs(self, line: CheckedNode) -> None:
        """Check a line's "minus" and "plus" properties."""
        minus = self.claim(line, "minus", 1, "sign")
        # The plus sign may use the minus sign as its horizontal bar. Release
        # the minus sign's element while the plus sign claims its elements.
        for pair in minus:
            del self.owners[pair]
        self.claim(line, "plus", 2, "sign")
        self.owners.update(dict.fromkeys(minus, line))
        if minus and line.cells("plus") == line.cells("minus"):
            line.add_error("plus <%d %d> is just the minus sign; add the "
                           "vertical bar" % minus[0])

    def check_digits(self, digits: list[CheckedNode]) -> None:
        """Check the position, segment count and elements of each digit."""
        used_positions: set[int] = set()
        # The first digit with 7, 14 or 16 segments sets the count for all.
        line_segment_count = 0
        for digit in digits:
            check_position(digit, len(digits), used_positions)
            count = count_pairs(digit, "segments")
            if count in SEGMENTS:
                line_segment_count = line_segment_count or count
                if count != line_segment_count:
                    digit.add_error(f"segments has {count} pairs, but another "
                                    "digit of the line has "
                                    f"{line_segment_count}")
            elif count is not None:
                digit.add_error(f"segments has {count} pairs, not 7, 14 or 16")
            self.claim(digit, "segments", count or 0, "digit")
            self.claim(digit, "point", 1, "digit")
            self.claim(digit, "colon", 2, "digit")

    def check_line(self, line: CheckedNode, number: int,
                   earlier_numbers: list[int]) -> None:
        """Check the line digits-`number`, except options and symbols."""
        if len(earlier_numbers) == MAX_LINES:
            line.add_error(f"more than {MAX_LINES} lines")
        digits = [child for child in line.children() if not is_symbol(child)]
        if not 0 < len(digits) <= MAX_DIGITS:
            line.add_error(f"{len(digits)} digits, not 1 to {MAX_DIGITS}")
        if number in earlier_numbers:
            line.add_error(f"line {number} already exists")

        self.check_signs(line)
        self.claim(line, "point", 1, "sign")
        self.claim(line, "half-step", 1, "sign")
        self.check_digits(digits)

    def check_led(self, led: CheckedNode, index: int) -> None:
        """Check an LED's node. `index` counts the display's LEDs from 0."""
        if not led.has("reg"):
            led.add_error("reg is missing")
        if index == MAX_LEDS:
            led.add_error(f"more than {MAX_LEDS} LEDs")
        self.claim(led, "reg", self.chip_element_count, "led")
        if led.has("linked") and led.has("needle"):
            led.add_error("linked and needle cannot be used together")
        if led.node.cells("max-brightness")[:1] == [0]:
            led.add_error("max-brightness <0> lights nothing")
        if led.string("default-state") not in (None, b"on", b"off", b"keep"):
            state = led.node.string("default-state")
            led.add_error(f'default-state "{state}" is not on, off or keep')

    def check_symbols(self, line: CheckedNode) -> None:
        """Check a line's symbols.

        Call this after all digits, signs and LEDs have claimed their elements.
        """
        symbols = [child for child in line.children() if is_symbol(child)]
        spelling_count = 0
        for symbol in symbols:
            count = len(read_spellings(symbol))
            if not count:
                symbol.add_error("text is missing or not a string")
            # The limit is for the spellings of the whole line. Report only the
            # symbol that takes the total over the limit.
            if spelling_count <= MAX_SYMBOLS < spelling_count + count:
                symbol.add_error("the line's symbols have more than "
                                 f"{MAX_SYMBOLS} spellings")
            spelling_count += count

        seen_spellings: set[bytes] = set()
        for symbol in symbols:
            if not symbol.has("segments"):
                symbol.add_error("segments is missing")
            self.claim(symbol, "segments", MAX_SYMBOL_ELEMENTS, "symbol")
            for text in read_spellings(symbol):
                check_spelling(symbol, text, seen_spellings)


def check_text_options(line: CheckedNode) -> None:
    """Check a line's "default-text", "align" and "overflow" properties."""
    text = line.string("default-text")
    if line.has("default-text") and (text is None or len(text) > MAX_TEXT):
        line.add_error(f"default-text has {line.size('default-text')} bytes "
                       f"and is not a string of at most {MAX_TEXT} characters")
    for name, choices in CHOICES.items():
        line.check_choice(name, choices)


def check_position(digit: CheckedNode, count: int,
                   used_positions: set[int]) -> None:
    """Check a digit's "reg" in a line of `count` digits, and mark it used."""
    if len(digit.cells("reg")) != 1:
        digit.add_error("reg is missing or not one cell")
        return
    position, = digit.cells("reg")
    if position >= count:
        digit.add_error(f"reg <{position}> leaves a gap: the line has "
                        f"{count} digits, counted from 0")
    elif position in used_positions:
        digit.add_error(f"reg <{position}> is used twice")
    used_positions.add(position)


def read_spellings(symbol: CheckedNode) -> list[bytes]:
    """Return the strings in a symbol's "text", or [] if it is malformed."""
    # Every string ends with NUL, so nothing may follow the last NUL.
    *texts, unterminated = symbol.node.properties.get("text", b"").split(b"\0")
    return [] if unterminated else texts


def check_spelling(symbol: CheckedNode, text: bytes,
                   seen_spellings: set[bytes]) -> None:
    """Check one spelling of a symbol, and add it to the line's spellings."""
    without_spaces = text.replace(b" ", b"")
    # The driver checks one byte more than the limit before it reports the
    # length. Do the same, so that both report the same error.
    unprintable = re.search(b"[^ -~]", text[:MAX_SPELLING + 1])
    if unprintable:
        symbol.add_error(f"text has byte {ord(unprintable[0]):#x}, which is "
                         "not printable ASCII")
    elif len(text) > MAX_SPELLING:
        symbol.add_error(f"text has more than {MAX_SPELLING} bytes")
    elif not without_spaces:
        symbol.add_error("text is empty")
    elif without_spaces in seen_spellings:
        symbol.add_error(f'text "{text.decode()}" is on this line twice')
    seen_spellings.add(without_spaces)


def check(display: CheckedNode, backplanes: int, outputs: int,
          elements_per_output: int) -> None:
    """Record the errors in the glass that a display's node describes.

    `backplanes` is the number of backplanes in use, and `outputs` is the
    number of SEG outputs. `elements_per_output` is the highest number of
    backplanes that the chip supports.
    """
    checker = GlassChecker(backplanes, outputs, elements_per_output)
    lines: list[tuple[int, CheckedNode]] = []
    leds: list[CheckedNode] = []
    for child in display.children():
        name = child.node.name
        if name == "leds":
            for led in child.children():
                checker.check_led(led, len(leds))
                leds.append(led)
        elif (number := line_number(name)) is not None:
            earlier_numbers = [earlier for earlier, _ in lines]
            checker.check_line(child, number, earlier_numbers)
            lines.append((number, child))
        elif is_reserved_name(name):
            child.add_error('the name is not "digits", "digits-N" or "leds"')

    # Like the driver, check text options and symbols in a second pass.
    for _, line in sorted(lines, key=lambda numbered: numbered[0]):
        check_text_options(line)
        checker.check_symbols(line)
    label = display.string("label")
    if label is None:
        # LED names then start with the device name. Assume a typical I2C name.
        label = b"1-0038"
    for led in leds:
        if len(led_name(label, led)) > MAX_LED_NAME:
            led.add_error("the display's label makes the LED's name longer "
                          f"than {MAX_LED_NAME} bytes")
