# SPDX-License-Identifier: GPL-2.0-only
"""Parse the names of LCD elements, and build a Glass from those names.

An element is one area of the glass (the LCD panel) that can be lit. A Label is
the parsed name of an element; it is not a device-tree label. The names come
from a data sheet's pin table, or from the user's answers to "seglcd map":

    1A, A1       segment a of digit 1
    2DP, 2COL    the decimal point or the colon after digit 2
    1BC          segments b and c of digit 1, which share one element
    5minus       the minus sign before digit 5
    5lead        the decimal point before digit 5, which starts a line
    2half        the half step: a fixed ".5" after digit 2, which ends a line
    BATT         an icon. It becomes the LED class device "batt". If several
                 elements have this name, the LED is "linked" and lights all.
    BATT#2       step 2 of a bar graph. All the steps form one LED, "batt".
    symbol:kWh   a symbol: a printed word that the driver lights when the
                 displayed text contains it. It also becomes the LED "kWh".
    unit:kWh     also a symbol, but its LED has the lower-case name "kwh"

A line is a row of digits. Digits are numbered from 1 at the left, and the
count continues across the lines. "5symbol:kWh" belongs to the line that starts
with digit 5, and a symbol without such a number belongs to the first line.

Two arguments recur. `labels_by_element` maps each element number to its
Labels. `layout` has a (digit count, segments per digit) tuple for each line.
For example, [(4, 7), (2, 14)] means that digits 1 to 4 have 7 segments, and
that digits 5 and 6 form a second line with 14 segments.
"""

import math
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, replace
from typing import Iterator, Mapping, Optional, Sequence

from .. import Problem
from . import units
from .glass import SEGMENTS, Digit, Glass, Led, Line, Symbol

# The standard name for each way to write a decimal point, colon or sign
PUNCTUATION_NAMES = {"dp": "point", "p": "point", "dot": "point",
                     "point": "point", "col": "colon", "colon": "colon",
                     "minus": "minus", "plus": "plus"}
SIGNS = ("minus", "plus")
# The leading decimal point and the half step. These names always follow a
# digit's number, as in "1lead", because "lead" and "half2" are icons.
NUMBERED_PARTS = ("lead", "half")
# The parts that belong to a whole line, and need an element of their own
LINE_PARTS = (*SIGNS, *NUMBERED_PARTS)
# In a pin table, a repeated icon name means a bar graph unless it has this
# prefix. Elsewhere, the prefix means the same as "icon:".
LINKED_PREFIX = "linked:"
# The words for the parts of a digit that are not segments, by Label.name
NON_SEGMENT_NAMES = {"point": "decimal point", "colon": "colon",
                     "minus": "minus sign", "plus": "plus sign",
                     "lead": "leading decimal point", "half": "half step"}
# Matches a half step as it is printed, or as a spreadsheet rewrites it: ".5",
# "0.5" or "0,5"
PRINTED_HALF_STEP = re.compile(r"0?[.,]5")
# The standard name for each way to write a part of a digit, including segments
DIGIT_PARTS = {**{name: name for names in SEGMENTS.values() for name in names},
               **PUNCTUATION_NAMES}
# The driver's limits: lines per display, digits per line, LEDs per display
MAX_LINES, MAX_DIGITS, MAX_LEDS = 32, 256, 512
# The driver's limits: symbols per line, elements per symbol
MAX_SYMBOLS, MAX_SYMBOL_ELEMENTS = 256, 64
# The most bytes in an icon's name. The kernel's limit for an LED name is
# higher, but must also cover the name of the display.
MAX_ICON_NAME = 30
# Matches "symbol:kWh" or "5unit:°C". The groups are the line's first digit
# (optional), the keyword, and the name.
SYMBOL_PATTERN = re.compile(r"(?is)([0-9]{1,4})?(symbol|unit):(.*)")
# How the driver spells characters in ASCII. This applies after Unicode NFKC
# normalisation, which has already turned ℃ into °C and ² into 2. The escapes
# are the Greek letters omega and mu.
ASCII_REPLACEMENTS = {"°": "deg", "\u03a9": "Ohm", "\u03bc": "u", "€": "EUR",
                      "£": "GBP", " ": ""}


@dataclass(frozen=True)
class Label:
    """The name of an element: a part of a digit, an icon or a symbol."""

    # A value of DIGIT_PARTS, such as "a" or "point", or the name of the icon
    # or symbol
    name: str
    # The number of the digit. None for an icon or a symbol, and for a name
    # such as "COL" that does not say which digit it belongs to.
    digit: Optional[int] = None
    # True for anything except a part of a digit, so also for a symbol
    icon: bool = False
    # The step of a bar graph, counted from 1. Otherwise 0.
    level: int = 0
    # For a symbol, the number of the first digit of its line. Otherwise 0.
    line: int = 0
    # True for a symbol that is written "unit:NAME"
    unit: bool = False

    @property
    def is_symbol(self) -> bool:
        """Return whether this label is written "symbol:" or "unit:"."""
        return self.line != 0

    @property
    def led_name(self) -> str:
        """Return the name of the LED for this icon or symbol.

        Two lines may have the same symbol, so "symbol:°C" gives "degC", but
        "5symbol:°C" gives "degC-5". A "unit:" name gets no such suffix.
        """
        if self.unit:
            return self.name.lower()
        name = ascii_spelling(self.name) if self.is_symbol else self.name
        return f"{name}-{self.line}" if self.line > 1 else name

    @property
    def may_use_two_elements(self) -> bool:
        """Return True for a colon (two dots) or a plus sign (two bars)."""
        return self.name in ("colon", "plus") and not self.icon

    @property
    def may_be_linked(self) -> bool:
        """Return True for an icon that is neither a symbol nor a bar's step.

        Such an icon may consist of any number of elements, called pieces.
        """
        return self.icon and not self.is_symbol and not self.level

    @property
    def max_elements(self) -> float:
        """Return how many elements may have this label."""
        if self.may_be_linked:
            return math.inf
        return 2 if self.may_use_two_elements else 1

    def __str__(self) -> str:
        """Return the label in the syntax that parse() reads."""
        if not self.icon:
            return f"{'' if self.digit is None else self.digit}{self.name}"
        if self.unit:
            keyword = "unit"
        elif self.is_symbol:
            keyword = "symbol"
        else:
            keyword = "icon"
        level = f"#{self.level}" if self.level else ""
        line = self.line if self.line > 1 else ""
        return f"{line}{keyword}:{self.name}{level}"


def parse_icon(text: str) -> Label:
    """Parse an icon's NAME, or NAME#N for step N of a bar graph."""
    step = re.fullmatch(r"(.+?) ?#([1-9][0-9]{0,3})", text)
    name = step[1] if step else text
    if not 0 < len(name.encode()) <= MAX_ICON_NAME or not name.isprintable():
        raise Problem(f"an icon's name must be 1 to {MAX_ICON_NAME} bytes of "
                      "printable text")
    return Label(name, icon=True, level=int(step[2]) if step else 0)


def icon_named(name: str) -> Label:
    """Return the Label of an icon that has this name.

    Unlike parse(), this does not treat "1A" or "unit:V" as special.
    """
    label = parse_icon(" ".join(name.split()))
    if label.level:
        raise Problem("a name cannot end in # and a number, because that "
                      "means a step of a bar graph")
    return label


def ascii_spelling(name: str) -> str:
    """Return a symbol's name as the driver spells it: "°C" gives "degC"."""
    # The ordinal indicator º is often typed for the degree sign °.
    normalised = unicodedata.normalize("NFKC", name.replace("º", "°"))
    text = "".join(ASCII_REPLACEMENTS.get(char, char) for char in normalised)
    if not text.isascii() or not 0 < len(text) <= MAX_ICON_NAME:
        raise Problem(f"the symbol {name} cannot be spelt in 1 to "
                      f"{MAX_ICON_NAME} ASCII characters; use the ASCII text "
                      "that programs will write to light the symbol")
    return text


def parse_symbol(text: str) -> Optional[Label]:
    """Parse a "symbol:" or "unit:" name. Return None for any other text."""
    match = SYMBOL_PATTERN.fullmatch(text)
    if not match:
        return None
    first_digit = int(match[1] or 1)
    label = replace(parse_icon(match[3].strip()), line=first_digit,
                    unit=match[2].lower() == "unit")
    if first_digit == 0:
        raise Problem("the digits are numbered from 1")
    ascii_spelling(label.name)  # Raises a Problem if there is no spelling
    return label


def is_icon(text: str) -> bool:
    """Return whether `text`, the str() of a Label, is an icon or a symbol."""
    return text.startswith("icon:") or bool(SYMBOL_PATTERN.fullmatch(text))


def parse_digit_parts(word: str, previous_digit: Optional[int]) -> list[Label]:
    """Parse a lower-case word as parts of a digit. Return [] if it is not.

    A word without a number, such as the "b" in "1a/b", gets `previous_digit`.
    """
    # Matches "1a", "1-dp", "2_g1" and "1bc"
    number_first = re.fullmatch(r"([0-9]{1,4})[-_.]?([a-z]+[12]?)", word)
    # Matches "a-1" and "g1_2", or without a separator "a1" and "dp2"
    number_last = (re.fullmatch(r"([a-z]+[12]?)[-_.]([0-9]{1,4})", word)
                   or re.fullmatch(r"([a-z]+)([0-9]{1,4})", word))
    if number_first:
        digit, name = int(number_first[1]), number_first[2]
    elif previous_digit is not None and word in DIGIT_PARTS:
        digit, name = previous_digit, word
    elif number_last:
        name, digit = number_last[1], int(number_last[2])
        return [Label(DIGIT_PARTS[name], digit)] if name in DIGIT_PARTS else []
    elif word in PUNCTUATION_NAMES:
        return [Label(PUNCTUATION_NAMES[word])]
    else:
        return []
    if name in DIGIT_PARTS or name in NUMBERED_PARTS:
        return [Label(DIGIT_PARTS.get(name, name), digit)]
    if set(name) <= set("abcdefg"):
        # Several segments share the element, as in "1bc".
        return [Label(DIGIT_PARTS[letter], digit) for letter in name]
    return []


def parse(text: str) -> list[Label]:
    """Parse the name of one element, or raise a Problem.

    The result has several Labels if parts of a digit share the element, as in
    "1B/1C". A name that does not look like a part of a digit is an icon.
    """
    text = " ".join(text.split())
    if text.lower().startswith(("icon:", LINKED_PREFIX)):
        return [parse_icon(text.partition(":")[2].strip())]
    if symbol := parse_symbol(text):
        return [symbol]
    text = text.lower()
    if text == ":":
        return [Label("colon")]
    if single_word_labels := parse_digit_parts(text.replace(" ", ""), None):
        return single_word_labels

    # Try the text as a list of parts, such as "1b/1c", "1b, c" or "1b 1c".
    labels: list[Label] = []
    for word in re.split(r" ?[/,+& ] ?", text):
        previous_digit = labels[-1].digit if labels else None
        word_labels = parse_digit_parts(word, previous_digit)
        if not word_labels:
            break
        labels += word_labels
    else:
        # Every word is a part of a digit.
        if len({label.digit for label in labels}) > 1:
            raise Problem("only the parts of one digit can share an element")
        return labels

    if labels or text[:1].isdigit():
        raise Problem("this is not a known part of a digit, such as 1A or "
                      f"2DP; if it is an icon, write icon:{text}")
    return [parse_icon(text)]


def add_symbol(line: Line, label: Label, element: int) -> None:
    """Add an element to one of a line's symbols, creating it if necessary."""
    name = label.name
    if label.unit:
        # Correct the case of a known unit: "KWH" becomes "kWh".
        name = units.standard_spelling(name) or name
    texts = [ascii_spelling(name)]
    symbol = next((existing for existing in line.symbols
                   if existing.texts == texts), None)
    if not symbol:
        symbol = Symbol(texts, [])
        line.symbols = sorted([*line.symbols, symbol], key=lambda s: s.texts)
    symbol.elements.append(element)
    if (len(line.symbols) > MAX_SYMBOLS
            or len(symbol.elements) > MAX_SYMBOL_ELEMENTS):
        raise Problem(f"a line can have at most {MAX_SYMBOLS} symbols, and a "
                      f"symbol at most {MAX_SYMBOL_ELEMENTS} elements")


def build_leds(labels_by_element: Mapping[int, Sequence[Label]]) -> list[Led]:
    """Return an LED for each icon, bar graph and single-element symbol.

    A symbol that has several elements gets no LED. LEDs cannot share elements,
    so if an element has a list of symbols, only the first can get an LED.
    """
    element_counts = Counter(label for labels in labels_by_element.values()
                             for label in labels)
    led_labels: dict[int, Label] = {}
    for element, labels in labels_by_element.items():
        if not labels or not labels[0].icon:
            continue
        if not labels[0].is_symbol or element_counts[labels[0]] == 1:
            led_labels[element] = labels[0]

    # A unit's LED name is in lower case, unless that would merge two names
    # that differ only in case, such as mV and MV.
    names = {label.name for label in led_labels.values()}
    case_variants = Counter(name.lower() for name in names)

    def step_order(element: int) -> tuple[int, int, int]:
        return led_labels[element].level, led_labels[element].line, element

    elements_by_led: dict[str, list[int]] = {}
    for element in sorted(led_labels, key=step_order):
        label = led_labels[element]
        keeps_case = label.unit and case_variants[label.name.lower()] > 1
        led_name = label.name if keeps_case else label.led_name
        elements_by_led.setdefault(led_name, []).append(element)

    def is_linked(elements: Sequence[int]) -> bool:
        # A level numbers the steps of a bar graph, but the pieces of a symbol.
        wholes = {replace(label, level=0) if label.is_symbol else label
                  for label in (led_labels[element] for element in elements)}
        return len(elements) > 1 and len(wholes) == 1

    return [Led(name, elements, linked=is_linked(elements))
            for name, elements in sorted(elements_by_led.items())]


def build_glass(labels_by_element: Mapping[int, Sequence[Label]],
                layout: Sequence[tuple[int, int]],
                elements_per_output: int) -> Glass:
    """Build a Glass from Labels that the caller has already validated."""
    glass = Glass(elements_per_output=elements_per_output)
    for number, (digit_count, segment_count) in enumerate(layout, 1):
        line_name = "main" if len(layout) == 1 else f"line{number}"
        glass.lines.append(Line(line_name, segment_count,
                                [Digit() for _ in range(digit_count)]))
    # Digit number N and its line are at index N - 1.
    positions = [(line, digit) for line in glass.lines
                 for digit in line.digits]
    for element, labels in sorted(labels_by_element.items()):
        for label in labels:
            if label.is_symbol:
                line, _ = positions[label.line - 1]
                add_symbol(line, label, element)
            if label.icon:
                continue
            line, digit = positions[(label.digit or 1) - 1]
            if label.name == "minus":
                line.minus = element
            elif label.name == "plus":
                line.plus.append(element)
            elif label.name == "lead":
                line.point = element
            elif label.name == "half":
                line.half_step = element
            elif label.name == "point":
                digit.point = element
            elif label.name == "colon":
                digit.colon.append(element)
            else:
                digit.segments[label.name] = element
    # If a line has a minus sign and only one "plus" element, that element is
    # the vertical bar. The minus sign completes the plus sign.
    for line in glass.lines:
        if len(line.plus) == 1 and line.minus is not None:
            line.plus.insert(0, line.minus)
    glass.leds = build_leds(labels_by_element)
    if len(glass.leds) > MAX_LEDS:
        raise Problem(f"the driver supports at most {MAX_LEDS} icons")
    return glass


def digit_ranges(layout: Sequence[tuple[int, int]]) -> Iterator[range]:
    """Yield the range of digit numbers of each line."""
    first = 1
    for count, _ in layout:
        yield range(first, first + count)
        first += count


def digit_info(digit: int,
               layout: Sequence[tuple[int, int]]) -> tuple[int, bool]:
    """Return a digit's segment count, and whether it is first in its line."""
    for digit_numbers, (_, segment_count) in zip(digit_ranges(layout), layout):
        if digit in digit_numbers:
            return segment_count, digit == digit_numbers.start
    total = sum(digit_count for digit_count, _ in layout)
    raise Problem(f"the digits are numbered 1 to {total}")


def line_part_digits(name: str,
                     layout: Sequence[tuple[int, int]]) -> list[int]:
    """Return the digit of each line that can have `name`, one of LINE_PARTS.

    A half step belongs to the last digit, and the other parts to the first.
    """
    return [line[-1 if name == "half" else 0] for line in digit_ranges(layout)]


def check_line_part(label: Label, shares_element: bool,
                    layout: Sequence[tuple[int, int]]) -> None:
    """Raise a Problem if one of LINE_PARTS is in an impossible place."""
    digits = line_part_digits(label.name, layout)
    if label.digit in digits and not shares_element:
        return
    noun = "sign" if label.name in SIGNS else NON_SEGMENT_NAMES[label.name]
    place = ("after a line's last" if label.name == "half"
             else "before a line's first")
    raise Problem(f"a {noun} needs an element of its own, {place} digit, as "
                  f"in {digits[0]}{label.name}; if this {noun} is elsewhere "
                  "or shares an element, enter it as an icon")


def icons_conflict(label: Label, other: Label) -> bool:
    """Return whether the icon or symbol `label` duplicates `other`."""
    if not other.icon or other.led_name != label.led_name:
        return False
    if label == other and label.may_be_linked:
        return False
    # A unit's led_name loses its case and its line, so unit:mV gives "mv", as
    # do unit:MV and 5unit:mV. Compare a unit by its exact name and line.
    if label.unit or other.unit:
        if (other.name, other.line) != (label.name, label.line):
            return False
    # The steps of a bar graph may share one name.
    return label.level == 0 or other.level == 0


def check(labels: Sequence[Label],
          labels_by_element: Mapping[int, Sequence[Label]],
          layout: Sequence[tuple[int, int]]) -> None:
    """Raise a Problem if `labels` are not valid for one new element.

    The Labels must be possible in `layout`, and must not conflict with the
    Labels of the other elements in `labels_by_element`.
    """
    used = [label for others in labels_by_element.values() for label in others]
    for label in labels:
        if label.icon:
            if label.is_symbol:
                _, starts_line = digit_info(label.line, layout)
                if not starts_line:
                    raise Problem(f"digit {label.line} does not start a line")
            if any(icons_conflict(label, other) for other in used):
                raise Problem(f"there is a {label.name} already; for a bar "
                              f"graph, write {label.name}#1, {label.name}#2 "
                              "and so on")
        elif label.digit is None:
            example_digit = 1 if label.name in SIGNS else 2
            raise Problem(f"say which digit the {label.name} belongs to, as "
                          f"in {example_digit}{label.name}")
        else:
            segment_count, _ = digit_info(label.digit, layout)
            segment_names = SEGMENTS[segment_count]
            if label.name not in (*segment_names, *NON_SEGMENT_NAMES):
                raise Problem(f"a {segment_count}-segment digit has no "
                              f"{label.name}; it has "
                              + " ".join(segment_names))
            if label.name in LINE_PARTS:
                check_line_part(label, len(labels) > 1, layout)
        if used.count(label) >= label.max_elements:
            raise Problem(f"{label} has been given to another element")
        used.append(label)


def fits_layout(label: Label, layout: Sequence[tuple[int, int]]) -> bool:
    """Return whether a glass with this layout can have this label."""
    try:
        check([label], {}, layout)
    except Problem:
        return False
    return True


def merge_for_element(labels: Sequence[Label]) -> list[Label]:
    """Reduce the Labels given for one element to Labels that can share it.

    - If the list starts with a part of a digit, keep that digit's parts. One
      of LINE_PARTS, such as a sign, cannot share an element, so it stays only
      if no other part does.
    - If the list starts with an icon or a symbol, drop the numbered digits'
      parts. If only symbols remain, keep them all. Otherwise, join the names:
      the icons "low" and "battery" become the one icon "low battery".
    """
    first = labels[0]
    # For an icon or a symbol, this selects the Labels whose digit is None.
    selected = [label for label in labels if label.digit == first.digit]
    if not first.icon:
        parts = [label for label in selected if label.name not in LINE_PARTS]
        return parts or [first]
    if all(label.is_symbol for label in selected):
        return selected
    name = " ".join(label.name for label in selected).encode()[:MAX_ICON_NAME]
    return [replace(first, name=name.decode(errors="ignore").strip(),
                    level=selected[-1].level)]


def parse_layout(text: str) -> list[tuple[int, int]]:
    """Parse a layout that the user typed, with one word for each line.

    "4 2" gives [(4, 7), (2, 7)], and "8x14" gives [(8, 14)]. "0" gives [], for
    a glass without digits.
    """
    layout = []
    for word in text.lower().replace(",", " ").split():
        match = re.fullmatch(r"([0-9]{1,3})(?:x(7|14|16))?", word)
        if not match or int(match[1]) > MAX_DIGITS:
            raise Problem(f"{word!r} does not describe a line. Write 4 for "
                          "four 7-segment digits, or 8x14 for eight "
                          "14-segment digits; a line can have at most "
                          f"{MAX_DIGITS} digits")
        if int(match[1]):
            layout.append((int(match[1]), int(match[2] or 7)))
    if not text.strip() or len(layout) > MAX_LINES:
        raise Problem(f"give 1 to {MAX_LINES} lines, or 0 if the glass "
                      "has no digits")
    return layout
