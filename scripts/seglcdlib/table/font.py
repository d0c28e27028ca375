# SPDX-License-Identifier: GPL-2.0-only
"""Find out which bit lights which segment, from the font in working firmware.

A font is the ten bytes that firmware sends to a 7-segment digit for the
numerals 0 to 9. Each segment is lit in a different set of numerals, so that
set identifies the segment's bit. For example, the bit that is set in every
byte except the byte for 2 is segment c. Seven bits are segments, and the
remaining bit is the decimal point.

firmware.py uses the result to build a pin table.
"""

import itertools
import re
import unicodedata
from typing import Iterator, Optional, Sequence

from .. import Problem

# The segments of the numerals 0 to 9
SHAPES = "abcdef bc abdeg abcdg bcfg acdfg acdefg abc abcdefg abcdfg".split()
NUMERALS = range(len(SHAPES))
# Fonts differ in whether these numerals have these segments.
OPTIONAL_SEGMENTS = {(6, "a"), (7, "f"), (9, "d")}
BITS = range(8)
# If more bytes than this are wrong, naming them would only be a guess.
MAX_WRONG_BYTES = 3
# The number of values in which to search for a font. ASCII tables have 256.
MAX_SEARCHED_VALUES = 1000

# A comment in C or Python, a line continuation, or a cast such as "(byte)".
# A directive such as "#ifdef" is not a comment.
IGNORED_SYNTAX = re.compile(
    r"(?://|#(?![a-z]))[^\r\n]*|/\*(?s:.*?)(?:\*/|\Z)"
    r"|\\\r?\n|\((?:[a-z]+ )*(?:\w+_t|byte|u?char)\)")
# An integer constant. Groups 1 to 3 are the hexadecimal, binary and decimal
# digits. "010" does not match, because it could be octal, binary or decimal.
NUMBER = re.compile(r"(?i)\b(?:0x([0-9a-f]{1,8})|0?b([01]{1,32})"
                    r"|(0?[0-9]|[1-9][0-9]{1,8}))[ul]{0,3}\b")

# The bit number of each segment, "a" to "g", and of the decimal point, "dp"
Assignment = dict[str, int]


def without_syntax(text: str) -> str:
    """Remove comments, casts, and digit separators as in 0b0111_1101."""
    text = unicodedata.normalize("NFKC", text).replace("\ufeff", "")
    return re.sub(r"(?i)(?<=[0-9a-f])[_'](?=[0-9a-f]+[ul]*\b)", "",
                  IGNORED_SYNTAX.sub(" ", text))


def number_value(match: "re.Match[str]") -> int:
    """Return the value of a match of NUMBER."""
    assert match.lastindex
    return int(match[match.lastindex], (16, 2, 10)[match.lastindex - 1])


def parse_values(text: str, option: str,
                 needed: Optional[int] = None) -> list[int]:
    """Parse a list of numbers, or the declaration of an array.

    `option` is for error messages. After the first `needed` values, an item
    that is not a number, such as a macro, is allowed and gives -1.
    """
    text = without_syntax(text)
    if len(re.findall(r"=\s*[{[(]", text)) > 1:
        raise Problem(f"{option} has several arrays; give only one")
    if "{" in text:
        text = text.partition("{")[2].rsplit("}", 1)[0]
    elif declaration := re.match(r"[^,=]*=", text):
        text = text[declaration.end():]
    values: list[int] = []
    for item in re.split("[,;]", text):
        words = re.findall(r"[^][(){}\s]+", item)
        numbers = list(filter(None, map(NUMBER.fullmatch, words)))
        if len(numbers) == len(words):
            values += map(number_value, numbers)
        elif needed is not None and len(values) >= needed:
            values.append(-1)
        else:
            raise Problem(
                f"{option}: {' '.join(item.split())[:40]!r} is not a number. "
                "Write values as in 0x7d, 0b01111101 or 125, and replace "
                "macros and expressions with their values")
    return values


def assignments(font: Sequence[int],
                ignored: Sequence[int] = ()) -> Iterator[Assignment]:
    """Yield each way to assign the segments that agrees with the font.

    The bytes of the `ignored` numerals may have any value.
    """
    numerals = [numeral for numeral in NUMERALS if numeral not in ignored]
    candidates = [
        [bit for bit in BITS
         if all(bool(font[numeral] >> bit & 1) == (segment in SHAPES[numeral])
                for numeral in numerals
                if (numeral, segment) not in OPTIONAL_SEGMENTS)]
        for segment in SHAPES[8]]
    for bits in itertools.product(*candidates):
        if len(set(bits)) == len(bits):
            point, = set(BITS) - set(bits)
            yield dict(zip(SHAPES[8], bits), dp=point)


def fits(font: Sequence[int], ignored: Sequence[int] = ()) -> list[Assignment]:
    """Return the assignments in which the decimal point never changes."""
    kept = [font[numeral] for numeral in NUMERALS if numeral not in ignored]
    return [bits for bits in assignments(font, ignored)
            if len({byte >> bits["dp"] & 1 for byte in kept}) == 1]


def find_font(values: Sequence[int]) -> Optional[int]:
    """Return the index of the first ten values that are a font, or None."""
    for start in range(min(len(values), MAX_SEARCHED_VALUES) - 9):
        if fits(values[start:start + 10]):
            return start
    return None


def looks_like_font(text: str) -> bool:
    """Return whether a text has a font, or a list of ten hexadecimal bytes."""
    text = without_syntax(text)
    values = list(map(number_value, NUMBER.finditer(text)))
    return (find_font(values) is not None
            or bool(re.search(r"(?i)(?:0x[0-9a-f]{1,2}\s*,\s*){9}0x", text)))


def format_bytes(values: Sequence[int]) -> str:
    """Format bytes as the value of --font."""
    return ",".join(f"{value:#04x}" for value in values)


def explain_whole_font(values: Sequence[int]) -> str:
    """Describe a mistake that affects every numeral, or return ""."""
    font = list(values[:10])
    for reason, corrected in (
            ("the font is inverted: a 0 bit lights a segment. The chip lights "
             "a segment for a 1 bit, so the firmware must invert each byte "
             "before sending it", [byte ^ 0xff for byte in font]),
            ("the numerals are in the order 1 to 9, then 0",
             font[9:] + font[:9]),
            ("the numerals are in the order 9 to 0", font[::-1])):
        if fits(corrected):
            return f"{reason}. Use {format_bytes(corrected)}"
    if start := find_font(values):
        return (f"the numerals start at value {start + 1} of the list. Use "
                + format_bytes(values[start:start + 10]))
    return ""


def explain_twin_bits(font: Sequence[int]) -> str:
    """Describe two bits that both fit one segment, or return ""."""
    for first, second in itertools.combinations(assignments(font), 2):
        segment = next(name for name in first if first[name] != second[name])
        numerals = [str(numeral) for numeral in NUMERALS
                    if font[numeral] >> second[segment] & 1]
        return ("more than one assignment of bits fits. Bits "
                f"{first[segment]} and {second[segment]} could both be "
                f"segment {segment}, which is lit in the numerals "
                f"{', '.join(numerals)}. One of the two must be the decimal "
                "point, so clear that bit in those bytes")
    return ""


def explain_wrong_bytes(font: Sequence[int]) -> str:
    """Name the fewest bytes that contradict the other bytes, or return ""."""
    def describe(numeral: int, fitting: list[Assignment]) -> str:
        expected = sorted({sum(1 << bits[name] for name in SHAPES[numeral])
                           for bits in fitting})
        return (f"the byte for {numeral} is {font[numeral]:#04x}, but the "
                "other numerals suggest "
                + format_bytes(expected).replace(",", " or "))

    for count in range(1, MAX_WRONG_BYTES + 1):
        explanations = [
            ", and ".join(describe(numeral, fitting) for numeral in wrong)
            for wrong in itertools.combinations(NUMERALS, count)
            if (fitting := fits(font, wrong))]
        if explanations:
            return ("no assignment of bits fits: "
                    + ". Alternatively, ".join(explanations))
    return ""


def read_font(text: str, notes: list[str]) -> Assignment:
    """Return the bit of each segment, given the value of --font.

    Append what the user should know about the result to `notes`.
    """
    values = parse_values(text, "--font", len(NUMERALS))
    if len(values) < len(NUMERALS):
        raise Problem("--font needs ten values, for the numerals 0 to 9, but "
                      f"has {len(values)}")
    font = values[:10]
    if max(font) > 0xff:
        raise Problem(f"--font: {max(font):#x} is larger than a byte. If a "
                      "digit takes more than one byte, use seglcd map instead")
    if not (fitting := fits(font)):
        raise Problem("--font: " + (
            explain_whole_font(values) or explain_twin_bits(font)
            or explain_wrong_bytes(font)
            or "no assignment of bits fits, because more than "
            f"{MAX_WRONG_BYTES} numerals disagree with the others. Give the "
            "bytes for 0 to 9 in order. If a digit is spread over several "
            "bytes, use seglcd map instead"))

    # No two segments are lit in the same numerals, so only one result fits.
    bits, = fitting
    if len(values) > len(font):
        notes.append(f"the first ten of the font's {len(values)} values are "
                     "the numerals 0 to 9, and the rest are ignored")
    notes.append("bits 7 to 0 of the font are "
                 + " ".join(sorted(bits, key=lambda name: -bits[name])))
    return bits
