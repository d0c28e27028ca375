# SPDX-License-Identifier: GPL-2.0-only
"""The rules by which the driver's glass/ refuses a glass, in its words."""

import re

from .glass import ABSENT, CHOICES, STROKES
from .labels import (MAX_DIGITS, MAX_LEDS, MAX_LINES, MAX_SYMBOL_ELEMENTS,
                     MAX_SYMBOLS)
from .properties import Place

MAX_TEXT = 4095
MAX_SPELLING = 32
MAX_LED_NAME = 63
COLOURS = (b"white red green blue amber violet yellow ir multicolor rgb "
           b"purple orange pink cyan lime").split()


def is_symbol(place: Place) -> bool:
    """Whether a line's child is a symbol, and not a digit."""
    return place.node.name.startswith("symbol-")


def count_pairs(place: Place, name: str) -> int:
    """The <COM SEG> pairs in a property; 0 if it is missing."""
    cells = len(place.cells(name))
    if place.has(name) and (not cells or cells % 2):
        raise place.refusal(f"{name} has {cells} cells, not <COM SEG> pairs")
    return cells // 2


def led_name(label: bytes, led: Place) -> bytes:
    """What the LED core calls an LED of a display with this label."""
    if (own := led.string("label")) is not None:
        return label + b":" + own
    colour = b"".join(COLOURS[number] for number in led.node.cells("color")[:1]
                      if number < len(COLOURS))
    function = led.string("function")
    if function is None and not colour:
        return label + b"::" + led.node.name.encode()
    count = b"".join(b"-%d" % number for number
                     in led.node.cells("function-enumerator")[:1])
    return b":".join((label, colour, (function or b"") + count))


class Wiring:
    """Who has claimed each element so far."""

    def __init__(self, backplanes: int, outputs: int) -> None:
        self.backplanes, self.outputs = backplanes, outputs
        self.owners: dict[tuple[int, int], Place] = {}
        # Those of LEDs and symbols, which a symbol may light too
        self.shared: set[tuple[int, int]] = set()

    def claim(self, place: Place, name: str, most: int,
              user: str) -> list[tuple[int, int]]:
        """The pairs of a property, for a digit, sign, led or symbol."""
        if count_pairs(place, name) > most:
            raise place.refusal(f"{name} has {count_pairs(place, name)} "
                                f"pairs, more than {most}")
        cells = place.cells(name)
        pairs = [pair for pair in zip(cells[::2], cells[1::2])
                 if user != "digit" or pair != ABSENT]
        for pair in pairs:
            what = f"{name} <{pair[0]} {pair[1]}>"
            if pair[0] >= self.backplanes:
                raise place.refusal(f"{what}: the backplanes in use end at "
                                    f"COM {self.backplanes - 1}")
            if pair[1] >= self.outputs:
                raise place.refusal(f"{what}: the outputs end at SEG "
                                    f"{self.outputs - 1}")
            owner = self.owners.get(pair)
            if owner and not (user == "digit" and owner.path == place.path
                              or user == "symbol" and pair in self.shared):
                raise place.refusal(f"{what}: already used by {owner.path}")
            self.owners[pair] = place
            if user in ("led", "symbol"):
                self.shared.add(pair)
        return pairs

    def check_signs(self, line: Place) -> None:
        """The plus may have the minus as its bar."""
        minus = self.claim(line, "minus", 1, "sign")
        for pair in minus:
            del self.owners[pair]
        plus = self.claim(line, "plus", 2, "sign")
        self.owners.update(dict.fromkeys(minus, line))
        if minus and plus == minus:
            raise line.refusal("plus <%d %d> is just the minus" % minus[0])

    def check_digits(self, digits: list[Place]) -> None:
        """They fill the positions of a line, and are of one kind."""
        taken, kind = set(), 0
        for digit in digits:
            if len(digit.cells("reg")) != 1:
                raise digit.refusal("reg is missing or not one cell")
            position, = digit.cells("reg")
            if position >= len(digits):
                raise digit.refusal(f"reg <{position}> leaves a gap: the line "
                                    f"has {len(digits)} digits")
            if position in taken:
                raise digit.refusal(f"reg <{position}> is used twice")
            taken.add(position)

            strokes = count_pairs(digit, "segments")
            if strokes not in STROKES:
                raise digit.refusal(f"segments has {strokes} pairs, not 7, 14 "
                                    "or 16")
            if kind not in (0, strokes):
                raise digit.refusal(f"segments has {strokes} pairs, but "
                                    f"another digit of the line has {kind}")
            kind = strokes
            for name, most in (("segments", kind), ("point", 1), ("colon", 2)):
                self.claim(digit, name, most, "digit")

    def check_line(self, line: Place, number: int,
                   earlier: dict[int, Place]) -> None:
        """A digits node, but for its symbols."""
        if len(earlier) == MAX_LINES:
            raise line.refusal(f"more than {MAX_LINES} lines")
        digits = [child for child in line.children() if not is_symbol(child)]
        if not 0 < len(digits) <= MAX_DIGITS:
            raise line.refusal(f"{len(digits)} digits, not 1 to {MAX_DIGITS}")
        if number in earlier:
            raise line.refusal(f"there is a line {number} already")

        self.check_signs(line)
        text = line.string("default-text")
        if line.has("default-text") and (text is None or len(text) > MAX_TEXT):
            raise line.refusal(
                f"default-text has {line.size('default-text')} bytes, and is "
                f"no string of up to {MAX_TEXT}")
        for name, choices in CHOICES.items():
            line.check_choice(name, choices)
        self.check_digits(digits)

    def check_led(self, led: Place, earlier: int) -> None:
        """A child of the leds node."""
        if not count_pairs(led, "reg"):
            raise led.refusal("reg is missing")
        if earlier == MAX_LEDS:
            raise led.refusal(f"more than {MAX_LEDS} LEDs")
        self.claim(led, "reg", 4 * self.outputs, "led")
        if led.node.cells("max-brightness")[:1] == [0]:
            raise led.refusal("max-brightness <0> lights nothing")
        if led.string("default-state") not in (None, b"on", b"off", b"keep"):
            raise led.refusal(
                f'default-state "{led.node.string("default-state")}" is not '
                "on, off or keep")

    def check_symbols(self, line: Place) -> None:
        """The symbols of a line, once all else has claimed its elements."""
        symbols, total = list(filter(is_symbol, line.children())), 0
        for symbol in symbols:
            if not symbol.node.properties.get("text", b"").endswith(b"\0"):
                raise symbol.refusal("text is missing or no string")
            total += len(symbol.node.strings("text"))
            if total > MAX_SYMBOLS:
                raise symbol.refusal(f"text makes more than {MAX_SYMBOLS} "
                                     "symbol texts on the line")

        seen: set[bytes] = set()
        for symbol in symbols:
            if not self.claim(symbol, "segments", MAX_SYMBOL_ELEMENTS,
                              "symbol"):
                raise symbol.refusal("segments is missing")
            for text in symbol.node.properties["text"].split(b"\0")[:-1]:
                check_spelling(symbol, text, seen)


def check_spelling(symbol: Place, text: bytes, seen: set[bytes]) -> None:
    """One text of a symbol, which joins those that its line has."""
    if odd := re.search(b"[^ -~]", text[:MAX_SPELLING + 1]):
        raise symbol.refusal(f"text has byte {ord(odd[0]):#x}, which is not "
                             "printable ASCII")
    if len(text) > MAX_SPELLING:
        raise symbol.refusal(f"text has more than {MAX_SPELLING} bytes")
    if not (word := text.replace(b" ", b"")):
        raise symbol.refusal("text is empty")
    if word in seen:
        raise symbol.refusal(f'text "{text.decode()}" is on this line twice')
    seen.add(word)


def check(display: Place, backplanes: int, outputs: int) -> None:
    """Refuse the glass below a controller's node, if the driver would."""
    wiring = Wiring(backplanes, outputs)
    lines: dict[int, Place] = {}
    leds: list[Place] = []
    for child in display.children():
        name = child.node.name
        found = re.fullmatch(r"digits(?:-\+?0*([0-9]{1,10}))?", name)
        if name == "leds":
            for led in child.children():
                wiring.check_led(led, len(leds))
                leds.append(led)
        elif found and (number := int(found[1] or 0)) < 2 ** 32:
            wiring.check_line(child, number, lines)
            lines[number] = child
        elif name.startswith(("digit", "led")):
            raise child.refusal("the name is not digits, digits-N or leds")

    for number in sorted(lines):
        wiring.check_symbols(lines[number])
    # With no label, the kernel takes the device's name, such as 1-0038.
    label = display.string("label")
    for led in leds:
        if len(led_name(b"1-0038" if label is None else label,
                        led)) > MAX_LED_NAME:
            raise led.refusal("the display's label makes the LED's name "
                              f"longer than {MAX_LED_NAME} bytes")
