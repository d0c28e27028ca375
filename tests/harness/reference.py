# SPDX-License-Identifier: GPL-2.0-only
"""The text rules, done the plain, slow way."""

import decimal
import fractions
import functools
import math
import re
import unicodedata
from pathlib import Path

from seglcdlib.model.glass import SEGMENTS

# A plus that leads a number, and a space in a colon's place
PLUS, UNLIT = "⊕", "⋮"
KIND = {".": "point", ",": "point", ":": "colon", UNLIT: "colon"}
READING = re.compile(rf" *([-{PLUS}]?)((?i:nan|inf)(?= |$)|\d*)([.,]?)(\d*)"
                     rf"((?:[eE][-{PLUS}]?\d+)?)( *)(\D{{0,4}}?) *")
NUMBER = re.compile(rf"""
    [-{PLUS}]? [.,]?\d (?: [.,:{UNLIT}]?\d | [.,]?[eE][-{PLUS}]?\d )*
  | (?<![a-zA-Z\d]) (?: [-+]?(?i:nan|inf)
                      | -(?![.,]?\d) (?: [.,:{UNLIT}]? -(?![.,]?\d) )* )
    """, re.VERBOSE | re.ASCII)
AMENDED = {"B": "cdefg", "D": "bcdeg", "G": "acdef", "g": "acdef",
           "Q": "abdfg", "q": "abdfg", "Y": "bcdfg", "?": "abeg", "$": "acdf",
           "&": "acdeg", "#": "adg", "!": "bd", "|": "f", PLUS: "", ".": "d",
           ",": "d"}
# Raised figures, and the same where they touch a number
RAISED, EXPONENT = "⁰¹²³⁴⁵⁶⁷⁸⁹", "⓪①②③④⑤⑥⑦⑧⑨"
SIGNS = {"Ω": "Ohm", "€": "EUR", "£": "GBP"}
# Letters that Unicode does not take apart
LETTERS = {**dict(zip("ØøĐđĦħıĸĿŀŁłŉŊŋŦŧſ", "OoDdHhikLlLlnNnTts")), "ß": "ss",
           "Ĳ": "IJ", "ĳ": "ij", "Œ": "OE", "œ": "oe"}
GROUPED = re.compile(r"""(?<![\d.,]) \d{1,3}
    (?: (,\d{3})+ \.\d+ | (\.\d{3})+ ,\d+ | (,\d{3}){2,} )
    (?![.,]?\d)""", re.VERBOSE | re.ASCII)


class Characters(str):
    """A text that has been decoded."""


@functools.cache
def font(kind):
    """The default font, from the kernel's header: characters to strokes."""
    size = min(kind, 14)
    header = Path(f"/usr/include/linux/map_to_{size}segment.h").read_text()
    rows = re.findall(rf"_SEG{size}\('\\?.',([ 01,]+)\)", header)
    assert len(rows) == 94
    glyphs = {chr(code): {name for name, bit in zip(SEGMENTS[size],
                                                    row.split(","))
                          if int(bit)} for code, row in enumerate(rows, 33)}
    glyphs.update({" ": set(), UNLIT: set(), PLUS: glyphs["+"]})
    if kind == 7:
        glyphs.update({char: set(names) for char, names in AMENDED.items()})
    glyphs["°"] = {"a", "b", "f"} | ({"g"} if size == 7 else {"g1", "g2"})
    glyphs.update({char: glyphs[str(n)] for n, char in enumerate(RAISED)})
    glyphs.update(dict.fromkeys([*SIGNS, *EXPONENT], glyphs["?"]))
    halves = {"a": ("a1", "a2"), "d": ("d1", "d2")} if kind == 16 else {}
    return {char: {half for name in names
                   for half in halves.get(name, (name,))}
            for char, names in glyphs.items()}


def fold(char):
    if char in "℃℉":
        return unicodedata.normalize("NFKC", char)
    if "\udc80" <= char <= "\udcff":
        char = chr(ord(char) - 0xdc00)
    base = unicodedata.normalize("NFD", char)[0]
    for chars, drawn in (("°º", "°"), ("µμ", "u"), ("−‐‑‒–—―", "-"),
                         ("\xa0\u2007\u202f", " "), ("\ufeff", ""),
                         ("‘’‚‛", "'"), ("“”„‟", '"'), ("\u2126", "Ω")):
        if char in chars:
            return drawn
    if char in RAISED + "₀₁₂₃₄₅₆₇₈₉":
        return RAISED[unicodedata.digit(char)]
    if char in SIGNS or char in LETTERS:
        return LETTERS.get(char, char)
    if "\u0300" <= char <= "\u036f":
        return ""
    return base if char <= "\u017f" and base < "\x80" else "?"


def without_groups(number):
    mark = re.search("[.,]", number[0])[0]
    return number[0].replace(mark, "")


def mark_exponents(chars):
    def marked(run):
        touches = (re.search(f"[0-9][.,:{UNLIT}]?$", chars[:run.start()])
                   or re.match(f"[.,:{UNLIT}]?[0-9]", chars[run.end():]))
        return run[0].translate(str.maketrans(RAISED, EXPONENT)
                                if touches else {})

    return re.sub(f"[{RAISED}]+", marked, chars)


def characters(text, before=""):
    """Decode a text. Before is the line's last one, decoded."""
    def shape(chars):
        chars = re.sub(f"[{RAISED}{EXPONENT}]", "²", chars)
        return re.sub(r"\d", "0", re.sub(f"[:{UNLIT}]", " ", chars))

    if isinstance(text, Characters):
        return text
    if isinstance(text, bytes):
        text = text.decode(errors="surrogateescape")
    text = GROUPED.sub(without_groups, text)
    chars = re.sub(r"\+(?=[.,]?\d)", PLUS, "".join(map(fold, text)))
    if shape(chars) == shape(before):
        chars = "".join(UNLIT if new == " " != old else new
                        for new, old in zip(chars, before))
    return Characters(mark_exponents(chars))


def spelt(chars):
    """Characters as a symbol's text would have them."""
    return chars.translate(str.maketrans({
        " ": "", UNLIT: "", PLUS: "+", "°": "deg", **SIGNS,
        **{char: str(n % 10) for n, char in enumerate(RAISED + EXPONENT)}}))


def made_of(line, word):
    """A word's symbols if it is wholly made of them, the longer first."""
    if not word:
        return []
    for text, symbol in sorted(
            ((text.replace(" ", ""), symbol) for symbol in line.symbols
             for text in symbol.texts), key=lambda each: -len(each[0])):
        if word.startswith(text) and (
                rest := made_of(line, word[len(text):])) is not None:
            return [symbol, *rest]
    return None


def once_each(symbols):
    return len(set(map(id, symbols))) == len(symbols)


def looks_like_figure(line, char):
    glyphs = font(line.segment_count)
    return glyphs[char] in [*map(glyphs.get, "0123456789"),
                            *plain_shapes(line)]


def needed(line, chars, at):
    """Whether a space keeps a letter from being read as a figure."""
    before, after = (chars[max(at - 1, 0):at] or " ", chars[at + 1:] or " ")
    return looks_like_figure(line, after[0]) and any(
        looks_like_figure(line, char) and char not in "0123456789"
        for char in (before[0], after[0]))


def whole_numbers(chars):
    return [number for number in NUMBER.finditer(chars) if not re.fullmatch(
        "[a-zA-Z]{2}", chars[number.end() - 1:number.end() + 1])]


def on_line(line, text):
    """A text's characters, with each space that is needed a plain one."""
    chars = characters(text)
    return Characters("".join(
        " " if char == UNLIT and needed(line, chars, at) else char
        for at, char in enumerate(chars)))


def without_symbols(line, text):
    """The characters for the digits, and what the others light."""
    chars = on_line(line, text)
    first, end, used = 0, len(chars), []
    for cut in (cut for number in NUMBER.finditer(chars) for cut in (
            number.end(), number.end() + 1) if cut == number.end()
            or re.match("[.,]", chars[number.end():])):
        if (after := made_of(line, spelt(chars[cut:]))) and once_each(after):
            end, used = cut, after
            break
    for cut in [each.start() for each in NUMBER.finditer(chars[:end])][::-1]:
        if (before := made_of(line, spelt(chars[:cut]))) \
                and once_each(used + before):
            first, used = cut, used + before
            break
    return (Characters(chars[first:end]),
            {e for symbol in used for e in symbol.elements})


def scrolling(line, text):
    """The same for a text that scrolls."""
    chars, symbols = without_symbols(line, text)
    return (on_line(line, text), set()) if whole_numbers(chars)[1:] \
        else (chars, symbols)


def symbols_of(line, text, right=False, overflow="scroll"):
    """The symbols that a text lights."""
    scrolls = still(line, text, right, overflow) is None
    return (scrolling if scrolls else without_symbols)(line, text)[1]


def without_minus(line, chars):
    """What scrolls of some characters, and the sign that stays."""
    reading = READING.fullmatch(chars)
    if (line.minus is None or not reading or reading[1] != "-"
            or not reading[2] + reading[4]):
        return chars, set()
    return Characters(chars[reading.end(1):]), {line.minus}


def mark_elements(digit, kind):
    return set(digit.colon if kind == "colon" else {digit.point} - {None})


def is_complete(line, digit):
    """Whether a digit has all its outer and middle segments."""
    return set(SEGMENTS[line.segment_count]) - set("hijklm") \
        <= set(digit.segments)


@functools.cache
def plain(kind, numeral):
    """The 7-segment shape of a numeral, as segments of a larger digit."""
    return {name for name in SEGMENTS[kind] if name[0] in font(7)[numeral]}


def really_lit(digit, glyph):
    """The segments that light when a digit is given a glyph."""
    drawn = {digit.segments[name] for name in glyph & set(digit.segments)}
    return {name for name, e in digit.segments.items() if e in drawn}


def plain_numerals(line, digit):
    """The numerals that a digit draws in their 7-segment shapes."""
    kind = line.segment_count
    if kind == 7 or len(set(digit.segments.values())) == kind:
        return {}
    return {numeral: shape for numeral in "0123456789"
            if (really_lit(digit, font(kind)[numeral]) ^ font(kind)[numeral])
            - {"g1", "g2"}
            and really_lit(digit, shape := plain(kind, numeral)) == shape}


def plain_shapes(line):
    return [shape for digit in line.digits
            for shape in plain_numerals(line, digit).values()]


def strokes_for(line, digit, char):
    """The elements that draw a character; None if the digit cannot."""
    glyphs = font(line.segment_count)
    glyph = glyphs[char]
    seen = really_lit(digit, glyph)
    if seen != glyph:
        for numeral, shape in plain_numerals(line, digit).items():
            if glyphs[numeral] == glyph:
                return {digit.segments[name] for name in shape}
        if (not is_complete(line, digit) or glyph - seen
                or seen in [*glyphs.values(), *plain_shapes(line)]
                or char in f"0123456789.,eE-{PLUS}"
                and seen - glyph - {"g1", "g2"}):
            return None
    return {digit.segments[name] for name in glyph}


def spread(line, digits, chars, stray, spaces=False, lend=None, gaps=None):
    """Put characters on digits, one at a time, until either runs out.

    Return what is lit, and how many characters had gone when each digit was
    left; or None where a rule is broken. A None is the blank before a repeat.
    A point may `lend` itself to "any" colon, or to that of a "time". With a
    list of `gaps`, what a digit cannot draw is left out, and goes there.
    """
    lit, gone, used = set(), [], None
    for count, char in enumerate(chars):
        kind = "colon" if spaces and char == " " \
            and not needed(line, chars, count) else KIND.get(char)
        belongs = kind and used is not None and kind not in used
        if belongs and (found := mark_elements(digits[len(gone) - 1], kind)):
            lit |= set() if char in (" ", UNLIT) else found
            used.add(kind)
            gone[-1] = count + 1
            continue
        in_time = re.fullmatch("[0-9].[0-9]", "".join(
            each or " " for each in chars[max(count - 1, 0):count + 2]))
        if (lend == "any" or lend and in_time) \
                and used == {None} and KIND.get(char) == "colon" \
                and (found := mark_elements(digits[len(gone) - 1], "point")):
            lit |= set() if char == UNLIT else found
            used = {"point", "colon"}
            gone[-1] = count + 1
            continue
        if len(gone) == len(digits):
            break
        digit, kind = digits[len(gone)], KIND.get(char)
        gone.append(count + 1)
        used = None if char is None else {kind}
        if kind and not belongs and mark_elements(digit, kind):
            lit |= set() if char == UNLIT else mark_elements(digit, kind)
            continue
        if kind and not stray:
            return None
        if (drawn := strokes_for(line, digit, char or " ")) is not None:
            lit |= drawn
        elif gaps is None:
            return None
        else:
            gaps.append(char)
    return lit, gone


def stand(line, chars, right, strays=True, lend=None):
    """What some characters light if they can stand as they are, else None."""
    sign = {"-": {line.minus} - {None}, PLUS: set(line.plus)}.get(chars[:1])
    chars = chars[bool(sign):]
    starts = [(first, chars, set()) for first in range(len(line.digits))]
    if line.point is not None and re.match("[.,][0-9]", chars):
        starts.insert(0, (0, chars[1:], {line.point}))
    for spaces in (False, True):
        for stray, time in [(False, None), (False, "time"), (True, "time"),
                            (True, None)][:2 + 2 * strays]:
            for first, rest, point in starts[::-1 if right else 1]:
                done = spread(line, line.digits[first:], rest, stray, spaces,
                              lend or time)
                if done and [0, *done[1]][-1] == len(rest):
                    return done[0] | (sign or set()) | point
    return None


def in_halves(line, sign, whole, decimals, rounds):
    """What a number lights on a line with a half step, or None."""
    if line.half_step is None or not decimals:
        return None
    exact = 2 * fractions.Fraction(f"0{whole}.{decimals}")
    halves = math.floor(exact + fractions.Fraction(1, 2))
    if halves != exact and not rounds:
        return None
    chars = sign * bool(halves) + str(halves // 2).zfill(len(whole))
    lit = stand(line, chars, right=True)
    if not lit or not lit & set(line.digits[-1].segments.values()):
        return None
    return lit | ({line.half_step} if halves % 2 else set())


def roundings(sign, whole, point, decimals):
    """A number with fewer and fewer decimals."""
    if whole.isalpha():
        return
    value = decimal.Decimal(f"0{whole}.{decimals}")
    for places in range(len(decimals), -1, -1):
        rounded = value.quantize(decimal.Decimal(10) ** -places,
                                 decimal.ROUND_HALF_UP, decimal.Context(999))
        left, _, rest = f"{rounded:f}".partition(".")
        left = left.lstrip("0").zfill(len(whole) or not rest)
        yield sign * bool(rounded) + left + point * bool(rest) + rest


def dashes(line):
    return {e for digit in line.digits
            for e in (spread(line, [digit], "-", False) or [()])[0]}


def still(line, text, right=False, overflow="scroll"):
    """What is lit, or None if the text scrolls."""
    chars, symbols = without_symbols(line, text)
    reading = READING.fullmatch(chars)
    if not reading or not reading[2] + reading[4]:
        tries = [stand(line, chars, right)]
    else:
        *number, exponent, gap, unit = reading.groups()
        gaps = [exponent + each for each in (
            [gap, gap[:looks_like_figure(line, unit[0])]] if unit else [""])]
        rounds = overflow == "round"
        sign, whole, point, decimals = number
        written = "".join(number)

        def trimmed(value, strays):
            """Each way to show a number, at last without its zero."""
            forms = [(value, strays)]
            if line.point is not None and whole == "0":
                forms.append((re.sub(r"0(?=[.,]\d)", "", value), False))
            return [stand(line, form + space + unit, right, stray)
                    for form, stray in forms for space in gaps]

        halves = None if exponent or unit else in_halves(
            line, sign, whole, decimals, rounds)
        tries = []
        if point and not rounds and {line.point, line.half_step} != {None}:
            tries += [stand(line, chars, right, False),
                      *trimmed(written, False), halves]
        strays = not (rounds and point)
        tries += [stand(line, chars, right, strays), *trimmed(written, strays)]
        if rounds:
            for each in roundings(*number):
                is_whole = not re.search("[.,]", each)
                tries += [halves] * is_whole + trimmed(each, is_whole)
            tries.append(dashes(line))
    tries.append(stand(line, chars, right, lend="any"))
    if re.match(f"0[0-9][: {UNLIT}][0-9]", chars):
        tries.append(stand(line, " " + chars[1:], right))
    return next((lit | symbols for lit in tries if lit is not None), None)


def shows(line, text, right=False, overflow="scroll"):
    """What a text lights where it cannot move."""
    lit = still(line, text, right, overflow)
    if lit is not None:
        return lit
    lit, gone, gaps = next(windows(line, text, overflow))
    chars, symbols = scrolling(line, text)
    chars, _ = without_minus(line, chars)
    end = gone[-1] if gone else 0
    cut = any(number.start() < end < number.end()
              for number in whole_numbers(chars))
    partial = "".join("8" if is_complete(line, digit) else " "
                      for digit in line.digits)
    reading = READING.fullmatch(chars)
    gap = gaps or " " in partial.strip()
    if reading and reading[2] + reading[4]:
        misleads = gap or 0 < end <= reading.start(2) or (
            reading.start(7) < end < reading.end(7)
            and re.match("[a-zA-Z]", chars[end - 1]))
    else:
        misleads = gap and re.search("[0-9]", without_symbols(line, text)[0])
    return dashes(line) | symbols if cut or misleads else lit


def windows(line, text, overflow):
    """On a line whose digits are alike: each frame, where in the text each of
    its digits ends, and what they could not draw."""
    digits = [d for d in line.digits if is_complete(line, d)]
    chars, symbols = scrolling(line, text)
    chars, sign = without_minus(line, chars)
    ring, at = [*chars, None], 0
    after = [None] if overflow == "once" else ring
    while True:
        chars = (ring[at:] + after * len(digits))[:3 * len(digits) + 2]
        gaps = []
        lit, gone = spread(line, digits, chars, True, lend="time", gaps=gaps)
        passed = overflow == "once" and ring[at] is None
        yield (set() if passed else lit | symbols | sign,
               [(at + count) % len(ring) for count in gone], gaps)
        if passed:
            return
        at = (at + gone[0]) % len(ring) if gone else 0


def scrolled(line, text, overflow="scroll"):
    """A moving text, frame after frame."""
    return (lit for lit, *_ in windows(line, text, overflow))


def led(wired, level):
    return set(wired.elements[max(level - 1, 0) * wired.needle:level])


def drawn(line, cells):
    """Cells, split by |: a character for each digit, then its lit marks.

    Before them, ~ stands for the line's minus and ^ for its plus, and then
    · for its leading point. After them, ½ stands for its half step. A ' after
    a numeral selects its 7-segment shape.
    """
    lit = {"~": {line.minus}, "^": set(line.plus)}.get(cells[0], set())
    lit |= {line.point} if "·" in cells else set()
    lit |= {line.half_step} if "½" in cells else set()
    for digit, cell in zip(line.digits, cells.lstrip("~^·").split("|"),
                           strict=True):
        glyph = plain(line.segment_count, cell[0]) if "'" in cell[1:] \
            else font(line.segment_count)[cell[0]]
        lit |= {digit.segments[s] for s in glyph}
        lit |= {digit.point} if "." in cell[1:] else set()
        lit |= set(digit.colon) if ":" in cell[1:] else set()
    return lit
