# SPDX-License-Identifier: GPL-2.0-only
"""Read a line as a person would, who knows the font and none of the rules."""

import decimal
import re

from .reference import font, plain

# Where two characters look alike, a person sees the one that comes first.
SEEN = "0123456789 -+e" + "".join(map(chr, range(33, 127))) + "°"
NUMBER = re.compile(r"([-+]?) *(\d+\.?\d*|\.\d+)(?:e([-+ ]?\d+))?")


class Person:
    def __init__(self, line):
        self.line, self.glyphs = line, font(line.segment_count)
        self.chars = {frozenset(self.glyphs[char]): char
                      for char in reversed(SEEN)}
        # A lone bottom stroke is a point.
        self.chars[frozenset(self.glyphs["."])] = "." if self.glyphs["."] \
            else " "
        # Anyone reads a 7-segment shape as a numeral, unless the glass has
        # a letter of that shape, and can draw the numeral differently.
        for numeral in "0123456789":
            shape = frozenset(plain(line.segment_count, numeral))
            if shape not in self.chars or not all(
                    self.draws(digit, self.glyphs[numeral])
                    for digit in line.digits if self.draws(digit, shape)):
                self.chars[shape] = numeral

    @staticmethod
    def draws(digit, glyph):
        """Whether a digit draws a glyph, give or take half the middle bar."""
        lit = {digit.segments.get(name) for name in glyph}
        return None not in lit and all(
            name in glyph or name[0] == "g"
            for name, e in digit.segments.items() if e in lit)

    def looks(self, text):
        """What some characters are taken for."""
        return "".join(self.chars[frozenset(self.glyphs[c])] for c in text)

    def char(self, digit, lit):
        strokes = {name for name, e in digit.segments.items() if e in lit}
        # A middle bar in one piece shows a character that has half of it.
        halves = ("g1", "g2") if digit.segments.get("g1", 1) \
            == digit.segments.get("g2", 2) else ()
        return next(filter(None, (
            self.chars.get(frozenset(strokes - {half}))
            for half in (None, *halves))), "?")

    def digits(self, lit):
        """The sign, and each digit with its marks."""
        line = self.line
        text = "+" if line.plus and lit >= set(line.plus) else \
            "-" if line.minus in lit else ""
        text += "." if line.point in lit else ""
        for digit in line.digits:
            text += self.char(digit, lit)
            text += "." if digit.point in lit else ""
            text += ":" if lit & set(digit.colon) else ""
        return text + (".5" if line.half_step in lit else "")

    def spells(self, symbols, unit):
        """Whether a unit is just these symbols, in some order."""
        return not unit and not symbols or any(
            unit.startswith(text) and self.spells(
                [other for other in symbols if other is not symbol],
                unit[len(text):])
            for symbol in symbols for text in symbol.texts)

    def misreading(self, lit, number, unit):
        """What is read, if that is neither the value written nor dashes."""
        symbols = [symbol for symbol in self.line.symbols
                   if lit >= set(symbol.elements)]
        symbols = [symbol for symbol in symbols if not any(
            set(symbol.elements) < set(other.elements) for other in symbols)]
        text = self.digits(lit)
        seen = (text, [symbol.texts[0] for symbol in symbols])
        if symbols and not self.spells(symbols, unit.replace("°", "deg")):
            return seen
        written = decimal.Decimal(number)
        # Tied segments may distort the letters of "nan" and "inf".
        word = "".join(f"[?{re.escape(char)}]" for char in self.looks(number))
        if not re.search(r"\d", text) or not written.is_finite() \
                and re.match(word, text.replace(" ", "")):
            return None

        found = NUMBER.match(text.lstrip())
        if not found:
            return seen
        sign, figures, exponent = found.groups()
        read = decimal.Decimal(f"{sign}{figures}e{int(exponent or 0)}")
        if not written.is_finite():
            return seen
        if self.line.half_step in lit:
            # The number is in steps of a half, and nothing follows it.
            if abs(read - written) > decimal.Decimal("0.25") \
                    or text.lstrip()[found.end():]:
                return seen
        elif read != written.quantize(read, decimal.ROUND_HALF_UP,
                                      decimal.Context(999)):
            return seen

        # The unit is whole, out of sight, or cut where it makes no other.
        rest = text.lstrip()[found.end():].replace(" ", "")
        cut = len(rest) < len(unit) and unit[:len(rest)][-1:].isalpha()
        # A letter with a tied stroke too many is still no other.
        same = len(rest) <= len(unit) and all(
            char in ("?", wanted)
            for char, wanted in zip(rest, self.looks(unit)))
        return None if same and not cut else seen
