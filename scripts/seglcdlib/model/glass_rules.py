# SPDX-License-Identifier: GPL-2.0-only
"""The rules by which the driver's glass/ refuses a glass, in its words."""

import re
from typing import Optional

from .checked_node import CheckedNode
from .glass import ABSENT, CHOICES, SEGMENTS
from .labels import (MAX_DIGITS, MAX_LEDS, MAX_LINES, MAX_SYMBOL_ELEMENTS,
                     MAX_SYMBOLS)

MAX_TEXT = 4095
MAX_SPELLING = 32
MAX_LED_NAME = 63
COLOURS = (b"white red green blue amber violet yellow ir multicolor rgb "
           b"purple orange pink cyan lime").split()


def is_symbol(place: CheckedNode) -> bool:
    """Whether a line's child is a symbol, and not a digit."""
    return place.node.name.startswith("symbol-")


def line_number(name: str) -> Optional[int]:
    """The number of the line with this node name; None for another node."""
    found = re.fullmatch(r"digits(?:-\+?0*([0-9]{1,10}))?", name)
    if found and (number := int(found[1] or 0)) < 2 ** 32:
        return number
    return None


def is_reserved(name: str) -> bool:
    """Whether the driver refuses an unknown controller child of this name."""
    return name.startswith(("digit", "led"))


def count_pairs(place: CheckedNode, name: str) -> Optional[int]:
    """Count a property's <COM SEG> pairs: 0 if missing, None if malformed."""
    cells = len(place.cells(name))
    if place.has(name) and (not cells or cells % 2):
        return None
    return cells // 2


def led_name(label: bytes, led: CheckedNode) -> bytes:
    """What the LED core calls an LED of a display with this label."""
    if (own := led.string("label")) is not None:
        return label + b":" + own
    colour = b"".join(COLOURS[number] for number in led.node.cells("color")[:1]
                      if number < len(COLOURS))
    function = led.string("function")
    if function is None and not colour:
        return label + b"::" + led.node.name.encode()
    # The LED core reads function-enumerator only if there is a function.
    if function is not None and led.node.cells("function-enumerator"):
        function += b"-%d" % led.node.cells("function-enumerator")[0]
    return b":".join((label, colour, function or b""))


class Wiring:
    """Who has claimed each element so far."""

    def __init__(self, backplanes: int, outputs: int,
                 elements_per_output: int) -> None:
        self.backplanes, self.outputs = backplanes, outputs
        self.element_count = elements_per_output * outputs
        self.owners: dict[tuple[int, int], CheckedNode] = {}
        # Those of LEDs and symbols, which a symbol may light too
        self.shared: set[tuple[int, int]] = set()

    def claim(self, place: CheckedNode, name: str, most: int,
              user: str) -> list[tuple[int, int]]:
        """Claim a property's elements for a digit, sign, led or symbol.

        Return the elements that could be claimed, and refuse the others.
        """
        cells, count = place.cells(name), count_pairs(place, name)
        if count is None:
            place.refuse(f"{name} has {len(cells)} cells, not <COM SEG> pairs")
            return []
        if count > most:
            place.refuse(f"{name} has {count} pairs, more than {most}")
            return []

        claimed = []
        for pair in zip(cells[::2], cells[1::2]):
            if user == "digit" and pair == ABSENT:
                continue
            if reason := self.why_unavailable(pair, place, user):
                place.refuse(f"{name} <{pair[0]} {pair[1]}>: {reason}")
                continue
            claimed.append(pair)
            self.owners[pair] = place
            if user in ("led", "symbol"):
                self.shared.add(pair)
        return claimed

    def why_unavailable(self, pair: tuple[int, int], place: CheckedNode,
                        user: str) -> str:
        """Say why a node cannot have an element; empty if it can."""
        if pair[0] >= self.backplanes:
            return f"the backplanes in use end at COM {self.backplanes - 1}"
        if pair[1] >= self.outputs:
            return f"the outputs end at SEG {self.outputs - 1}"
        owner = self.owners.get(pair)
        if owner and not (user == "digit" and owner.path == place.path
                          or user == "symbol" and pair in self.shared):
            return f"already used by {owner.path}"
        return ""

    def check_signs(self, line: CheckedNode) -> None:
        """The plus may have the minus as its bar."""
        minus = self.claim(line, "minus", 1, "sign")
        for pair in minus:
            del self.owners[pair]
        self.claim(line, "plus", 2, "sign")
        self.owners.update(dict.fromkeys(minus, line))
        if minus and line.cells("plus") == line.cells("minus"):
            line.refuse("plus <%d %d> is just the minus" % minus[0])

    def check_digits(self, digits: list[CheckedNode]) -> None:
        """They fill the positions of a line, and are of one kind."""
        taken: set[int] = set()
        kind = 0
        for digit in digits:
            check_position(digit, len(digits), taken)
            count = count_pairs(digit, "segments")
            if count in SEGMENTS:
                kind = kind or count
                if count != kind:
                    digit.refuse(f"segments has {count} pairs, but another "
                                 f"digit of the line has {kind}")
            elif count is not None:
                digit.refuse(f"segments has {count} pairs, not 7, 14 or 16")
            self.claim(digit, "segments", count or 0, "digit")
            self.claim(digit, "point", 1, "digit")
            self.claim(digit, "colon", 2, "digit")

    def check_line(self, line: CheckedNode, number: int,
                   earlier: list[int]) -> None:
        """Check a digits node's signs and digits, given the earlier lines."""
        if len(earlier) == MAX_LINES:
            line.refuse(f"more than {MAX_LINES} lines")
        digits = [child for child in line.children() if not is_symbol(child)]
        if not 0 < len(digits) <= MAX_DIGITS:
            line.refuse(f"{len(digits)} digits, not 1 to {MAX_DIGITS}")
        if number in earlier:
            line.refuse(f"there is a line {number} already")

        self.check_signs(line)
        self.check_digits(digits)

    def check_led(self, led: CheckedNode, earlier: int) -> None:
        """A child of the leds node."""
        if not led.has("reg"):
            led.refuse("reg is missing")
        if earlier == MAX_LEDS:
            led.refuse(f"more than {MAX_LEDS} LEDs")
        self.claim(led, "reg", self.element_count, "led")
        if led.node.cells("max-brightness")[:1] == [0]:
            led.refuse("max-brightness <0> lights nothing")
        if led.string("default-state") not in (None, b"on", b"off", b"keep"):
            led.refuse(f'default-state "{led.node.string("default-state")}" '
                       "is not on, off or keep")

    def check_symbols(self, line: CheckedNode) -> None:
        """The symbols of a line, once all else has claimed its elements."""
        symbols, total = list(filter(is_symbol, line.children())), 0
        for symbol in symbols:
            count = len(spellings(symbol))
            if not count:
                symbol.refuse("text is missing or no string")
            if total <= MAX_SYMBOLS < total + count:
                symbol.refuse(f"text makes more than {MAX_SYMBOLS} symbol "
                              "texts on the line")
            total += count

        seen: set[bytes] = set()
        for symbol in symbols:
            if not symbol.has("segments"):
                symbol.refuse("segments is missing")
            self.claim(symbol, "segments", MAX_SYMBOL_ELEMENTS, "symbol")
            for text in spellings(symbol):
                check_spelling(symbol, text, seen)


def check_text_options(line: CheckedNode) -> None:
    """Check default-text, align and overflow, which the driver reads late."""
    text = line.string("default-text")
    if line.has("default-text") and (text is None or len(text) > MAX_TEXT):
        line.refuse(f"default-text has {line.size('default-text')} bytes, "
                    f"and is no string of up to {MAX_TEXT}")
    for name, choices in CHOICES.items():
        line.check_choice(name, choices)


def check_position(digit: CheckedNode, count: int, taken: set[int]) -> None:
    """Check a digit's reg in a line of `count` digits, and mark it taken."""
    if len(digit.cells("reg")) != 1:
        digit.refuse("reg is missing or not one cell")
        return
    position, = digit.cells("reg")
    if position >= count:
        digit.refuse(f"reg <{position}> leaves a gap: the line has {count} "
                     "digits")
    elif position in taken:
        digit.refuse(f"reg <{position}> is used twice")
    taken.add(position)


def spellings(symbol: CheckedNode) -> list[bytes]:
    """The strings in a symbol's text; none if it is not a list of strings."""
    *texts, unterminated = symbol.node.properties.get("text", b"").split(b"\0")
    return [] if unterminated else texts


def check_spelling(symbol: CheckedNode, text: bytes, seen: set[bytes]) -> None:
    """One text of a symbol, which joins those that its line has."""
    word = text.replace(b" ", b"")
    if odd := re.search(b"[^ -~]", text[:MAX_SPELLING + 1]):
        symbol.refuse(f"text has byte {ord(odd[0]):#x}, which is not "
                      "printable ASCII")
    elif len(text) > MAX_SPELLING:
        symbol.refuse(f"text has more than {MAX_SPELLING} bytes")
    elif not word:
        symbol.refuse("text is empty")
    elif word in seen:
        symbol.refuse(f'text "{text.decode()}" is on this line twice')
    seen.add(word)


def check(display: CheckedNode, backplanes: int, outputs: int,
          elements_per_output: int) -> None:
    """Record the errors in the glass below a controller's node."""
    wiring = Wiring(backplanes, outputs, elements_per_output)
    lines: list[tuple[int, CheckedNode]] = []
    leds: list[CheckedNode] = []
    for child in display.children():
        name = child.node.name
        if name == "leds":
            for led in child.children():
                wiring.check_led(led, len(leds))
                leds.append(led)
        elif (number := line_number(name)) is not None:
            wiring.check_line(child, number, [each for each, _ in lines])
            lines.append((number, child))
        elif is_reserved(name):
            child.refuse("the name is not digits, digits-N or leds")

    for _, line in sorted(lines, key=lambda numbered: numbered[0]):
        check_text_options(line)
        wiring.check_symbols(line)
    # With no label, the kernel takes the device's name, such as 1-0038.
    label = display.string("label")
    for led in leds:
        if len(led_name(b"1-0038" if label is None else label,
                        led)) > MAX_LED_NAME:
            led.refuse("the display's label makes the LED's name longer than "
                       f"{MAX_LED_NAME} bytes")
