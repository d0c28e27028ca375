# SPDX-License-Identifier: GPL-2.0-only
"""The text rules and the cost of an update, done the plain, slow way."""

import functools
import re
import unicodedata
from pathlib import Path

from seglcdlib.glass import STROKES

KIND = {".": "point", ",": "point", ":": "colon"}


@functools.cache
def font(kind):
    """The kernel's default font, from its header: characters to strokes."""
    size = min(kind, 14)
    header = Path(f"/usr/include/linux/map_to_{size}segment.h").read_text()
    rows = re.findall(rf"_SEG{size}\('\\?.',([ 01,]+)\)", header)
    assert len(rows) == 94
    glyphs = {chr(code): {name for name, bit in zip(STROKES[size],
                                                    row.split(","))
                          if int(bit)} for code, row in enumerate(rows, 33)}
    glyphs[" "] = set()
    glyphs["°"] = {"a", "b", "f"} | ({"g"} if size == 7 else {"g1", "g2"})
    halves = {"a": ("a1", "a2"), "d": ("d1", "d2")} if kind == 16 else {}
    return {char: {half for name in names
                   for half in halves.get(name, (name,))}
            for char, names in glyphs.items()}


def fold(char):
    """Rule 1."""
    if "\udc80" <= char <= "\udcff":
        char = chr(ord(char) - 0xdc00)
    base = unicodedata.normalize("NFD", char)[0]
    for chars, drawn in (("°º", "°"), ("µμ", "u"), ("−‐‑‒–—―", "-"),
                         ("\xa0\u2007\u202f", " "), ("\ufeff", ""),
                         ("Ø", "O"), ("ø", "o")):
        if char in chars:
            return drawn
    if "\u0300" <= char <= "\u036f":
        return ""
    return base if char <= "\xff" and base < "\x80" else "?"


def characters(text):
    if isinstance(text, bytes):
        text = text.decode(errors="surrogateescape")
    return "".join(map(fold, text))


def mark_elements(digit, kind):
    return set(digit.colon if kind == "colon" else {digit.point} - {None})


def spread(line, digits, chars, stray, spaces=False):
    """Put characters on digits, one at a time, until either runs out.

    Return what is lit, and how many characters had gone when each digit was
    left; or None where a rule is broken. A None is the blank before a repeat.
    """
    lit, gone, used = set(), [], None
    for count, char in enumerate(chars):
        kind = "colon" if spaces and char == " " else KIND.get(char)
        belongs = kind and used is not None and kind not in used
        if belongs and (found := mark_elements(digits[len(gone) - 1], kind)):
            lit |= set() if char == " " else found
            used.add(kind)
            gone[-1] = count + 1
            continue
        if len(gone) == len(digits):
            break
        digit, kind = digits[len(gone)], KIND.get(char)
        gone.append(count + 1)
        used = None if char is None else {kind}
        if kind and not belongs and mark_elements(digit, kind):
            lit |= mark_elements(digit, kind)
            continue
        if kind and not stray:
            return None
        glyph = font(line.kind)[char or " "]
        drawn = {digit.strokes[name] for name in glyph & set(digit.strokes)}
        if len(digit.strokes) < line.kind and glyph != {
                name for name, e in digit.strokes.items() if e in drawn}:
            return None
        lit |= drawn
    return lit, gone


def still(line, text, right=False):
    """Rules 2 to 5: what is lit, or None if the text scrolls."""
    chars, sign = characters(text), set()
    if chars[:1] == "-" and line.minus is not None:
        chars, sign = chars[1:], {line.minus}
    for spaces in (False, True):
        for stray in (False, True):
            for first in range(len(line.digits))[::-1 if right else 1]:
                done = spread(line, line.digits[first:], chars, stray, spaces)
                if done and [0, *done[1]][-1] == len(chars):
                    return done[0] | sign
    return None


def shows(line, text, right=False):
    """What a text lights at first, whether it scrolls or not."""
    lit = still(line, text, right)
    return next(scrolled(line, text)) if lit is None else lit


def scrolled(line, text):
    """Rule 6, for a line whose digits are alike: frame after frame."""
    digits = [d for d in line.digits if len(d.strokes) == line.kind]
    ring, at = [*characters(text), None], 0
    while True:
        chars = (ring[at:] + ring * len(digits))[:3 * len(digits) + 1]
        lit, gone = spread(line, digits, chars, True)
        yield lit
        at = (at + gone[0]) % len(ring) if gone else 0


def led(wired, level):
    return set(wired.elements[max(level - 1, 0) * wired.needle:level])


def cheapest(needed, transfers):
    """The least total cost of (cost, covered) transfers that cover all."""
    @functools.cache
    def search(left):
        if not left:
            return 0
        first = min(left)
        return min(cost + search(left - covered)
                   for cost, covered in transfers if first in covered)

    transfers = {(cost, frozenset(covered & needed))
                 for cost, covered in transfers}
    least = {}
    for cost, covered in sorted(transfers, key=lambda each: -each[0]):
        least[covered] = cost
    transfers = [(cost, covered) for covered, cost in least.items()]
    return search(frozenset(needed))


def fewest_bytes(bench, backplanes, changed):
    """By trying every transfer: the least that changing these elements costs.

    A cascade's chips must be consecutive. In 1:3, a last byte may overrun.
    """
    chip, outputs = bench.chips[0], bench.outputs
    if not bench.command:
        stride = (outputs + 7) // 8
        needed = {e % 4 * stride + e // 32 for e in changed}
        return cheapest(needed, [
            (last - first + 1 + (1 if chip.bus == "spi" else 2),
             set(range(first, last + 1)))
            for first in needed for last in needed if first <= last])

    def transfers():
        width = -(-8 // backplanes)
        columns = {e // 4 for e in changed}
        for first in {column - back for column in columns
                      for back in range(width) if back <= column}:
            covered, reach = set(), outputs + (backplanes == 3)
            for count, column in enumerate(
                    range(first, reach - width + 1, width), 1):
                covered = covered | {4 * (column + bit // backplanes)
                                     + bit % backplanes for bit in range(8)}
                yield count + (6 if chip.model == "pcf85134" else 3), covered

    return cheapest(set(changed), list(transfers()))
