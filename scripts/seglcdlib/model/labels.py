# SPDX-License-Identifier: GPL-2.0-only
"""The names that people give to elements: 1A, A1, 2DP, COL, BATT.

Digits are numbered from the left, and on through the lines.
"""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, replace
from typing import Iterator, Mapping, Optional, Sequence

from .. import Problem
from . import units
from .glass import SEGMENTS, Digit, Glass, Led, Line, Symbol

MARKS = {"dp": "point", "p": "point", "dot": "point", "point": "point",
         "col": "colon", "colon": "colon", "minus": "minus", "plus": "plus"}
SIGNS = ("minus", "plus")
PARTS = {**{name: name for names in SEGMENTS.values() for name in names},
         **MARKS}
# The kernel's limits; an LED's name must also hold the display's label.
MAX_LINES, MAX_DIGITS, MAX_LEDS, MAX_NAME = 32, 256, 512, 30
MAX_SYMBOLS, MAX_SYMBOL_ELEMENTS = 256, 64
SYMBOL = re.compile(r"(?is)([0-9]{1,4})?(symbol|unit):(.*)")
# After NFKC, which has made ℃ into °C and ² into 2
SPELLINGS = {"°": "deg", "\u03a9": "Ohm", "\u03bc": "u", "€": "EUR",
             "£": "GBP", " ": ""}


@dataclass(frozen=True)
class Label:
    """A part of a digit, or an icon, or step number `level` of a bar.

    An icon with a `line`, the number of that line's first digit, is a symbol.
    A `unit` is a symbol whose LED has the name that a plain icon would have.
    """

    name: str
    digit: Optional[int] = None
    icon: bool = False
    level: int = 0
    line: int = 0
    unit: bool = False

    @property
    def function(self) -> str:
        """The name of an icon's LED. Two lines may each have a °C."""
        if self.unit:
            return self.name.lower()
        name = ascii_spelling(self.name) if self.line else self.name
        return f"{name}-{self.line}" if self.line > 1 else name

    @property
    def may_use_two_elements(self) -> bool:
        """Whether it may be on two elements."""
        return self.name in ("colon", "plus") and not self.icon

    def __str__(self) -> str:
        if self.icon:
            kind = "unit" if self.unit else "symbol" if self.line else "icon"
            level = f"#{self.level}" if self.level else ""
            line = self.line if self.line > 1 else ""
            return f"{line}{kind}:{self.name}{level}"
        return f"{'' if self.digit is None else self.digit}{self.name}"


def parse_icon(text: str) -> Label:
    """An icon's name, or NAME#N for the Nth step of a bar."""
    step = re.fullmatch(r"(.+?) ?#([1-9][0-9]{0,3})", text)
    name = step[1] if step else text
    if not name or len(name.encode()) > MAX_NAME or not name.isprintable():
        raise Problem(f"an icon's name takes 1 to {MAX_NAME} bytes of "
                      "printable text")
    return Label(name, icon=True, level=int(step[2]) if step else 0)


def icon_named(name: str) -> Label:
    """Return the icon with exactly this name, which is not read as syntax."""
    label = parse_icon(" ".join(name.split()))
    if label.level:
        raise Problem("a name cannot end in # and a number, because that "
                      "means a step of a bar")
    return label


def ascii_spelling(name: str) -> str:
    """A symbol's name in ASCII, as the driver spells a text."""
    text = "".join(SPELLINGS.get(char, char) for char in
                   unicodedata.normalize("NFKC", name.replace("º", "°")))
    if not text.isascii() or not 0 < len(text) <= MAX_NAME:
        raise Problem(f"the symbol {name} cannot be spelt in 1 to "
                      f"{MAX_NAME} ASCII letters; name it as a program "
                      "would write it")
    return text


def parse_symbol(text: str) -> Optional[Label]:
    """symbol:kWh, or 5symbol:kWh for the line that starts with digit 5."""
    found = SYMBOL.fullmatch(text)
    if not found:
        return None
    label = replace(parse_icon(found[3].strip()), line=int(found[1] or 1),
                    unit=found[2].lower() == "unit")
    if not label.line:
        raise Problem("the digits are numbered from 1")
    ascii_spelling(label.name)
    return label


def is_icon(text: str) -> bool:
    """Whether a label, as it is printed, is an icon or a symbol."""
    return text.startswith("icon:") or bool(SYMBOL.fullmatch(text))


def parse_parts(word: str, digit: Optional[int]) -> list[Label]:
    """One word as parts of a digit; nothing if it is not that."""
    if found := re.fullmatch(r"([0-9]{1,4})[-_.]?([a-z]+[12]?)", word):
        digit, name = int(found[1]), found[2]
    elif digit is not None and word in PARTS:
        name = word
    elif found := (re.fullmatch(r"([a-z]+[12]?)[-_.]([0-9]{1,4})", word)
                   or re.fullmatch(r"([a-z]+)([0-9]{1,4})", word)):
        name, digit = found[1], int(found[2])
        return [Label(PARTS[name], digit)] if name in PARTS else []
    else:
        return [Label(MARKS[word])] if word in MARKS else []
    if name in PARTS:
        return [Label(PARTS[name], digit)]
    # Strokes that share an element, as in 1BC
    shared = set(name) <= set("abcdefg")
    return [Label(PARTS[letter], digit) for letter in name] if shared else []


def parse(text: str) -> list[Label]:
    """What one element is called."""
    text = " ".join(text.split())
    if text.lower().startswith("icon:"):
        return [parse_icon(text[len("icon:"):].strip())]
    if symbol := parse_symbol(text):
        return [symbol]
    text = text.lower()
    if text == ":":
        return [Label("colon")]
    if whole := parse_parts(text.replace(" ", ""), None):
        return whole

    labels: list[Label] = []
    for word in re.split(r" ?[/,+& ] ?", text):
        more = parse_parts(word, labels[-1].digit if labels else None)
        if not more:
            break
        labels += more
    else:
        if len({label.digit for label in labels}) > 1:
            raise Problem("only the parts of one digit can share an element")
        return labels

    if labels or text[:1].isdigit():
        raise Problem("this is not a known part of a digit, such as 1A or "
                      f"2DP; if it is an icon, write icon:{text}")
    return [parse_icon(text)]


def add_symbol(line: Line, label: Label, element: int) -> None:
    """Give a line a symbol, or one that it has another element."""
    name = label.unit and units.known(label.name) or label.name
    symbol = next((each for each in line.symbols
                   if each.texts == [ascii_spelling(name)]), None)
    if not symbol:
        symbol = Symbol([ascii_spelling(name)], [])
        line.symbols = sorted([*line.symbols, symbol], key=lambda s: s.texts)
    symbol.elements.append(element)
    if line.symbols[MAX_SYMBOLS:] or symbol.elements[MAX_SYMBOL_ELEMENTS:]:
        raise Problem(f"a line takes {MAX_SYMBOLS} symbols at most, each of "
                      f"{MAX_SYMBOL_ELEMENTS} elements")


def leds_of(named: Mapping[int, Sequence[Label]]) -> list[Led]:
    """Return an LED for each icon, unit and bar.

    LEDs cannot share elements. So an element that two symbols share belongs
    to the first one's LED, and a unit that has several pieces gets no LED.
    """
    uses = Counter(label for labels in named.values() for label in labels)
    icons = {element: labels[0] for element, labels in named.items()
             if labels and labels[0].icon
             and (not labels[0].line or uses[labels[0]] == 1)}
    spellings = Counter(name.lower() for name
                        in {label.name for label in icons.values()})
    bars: dict[str, list[int]] = {}
    for element, label in sorted(icons.items(), key=lambda item: (
            item[1].level, item[1].line, item[0])):
        # mV and MV
        keeps_case = label.unit and spellings[label.function] > 1
        bars.setdefault(label.name if keeps_case else label.function,
                        []).append(element)
    return [Led(name, steps) for name, steps in sorted(bars.items())]


def assemble(named: Mapping[int, Sequence[Label]],
             shape: Sequence[tuple[int, int]],
             elements_per_output: int) -> Glass:
    """The glass, from each element's labels and each line's digits and kind.

    The labels must have been checked; digits count from 1.
    """
    glass = Glass([Line("main" if len(shape) == 1 else f"line{number}", kind,
                        [Digit() for _ in range(count)])
                   for number, (count, kind) in enumerate(shape, 1)],
                  elements_per_output=elements_per_output)
    places = [(line, digit) for line in glass.lines for digit in line.digits]
    for element, labels in sorted(named.items()):
        for label in labels:
            if label.line:
                add_symbol(places[label.line - 1][0], label, element)
            if label.icon:
                continue
            line, digit = places[(label.digit or 1) - 1]
            if label.name == "minus":
                line.minus = element
            elif label.name == "plus":
                line.plus.append(element)
            elif label.name == "point":
                digit.point = element
            elif label.name == "colon":
                digit.colon.append(element)
            else:
                digit.segments[label.name] = element
    # A plus of one element takes its bar from the minus.
    for line in glass.lines:
        if len(line.plus) == 1 and line.minus is not None:
            line.plus.insert(0, line.minus)
    glass.leds = leds_of(named)
    if len(glass.leds) > MAX_LEDS:
        raise Problem(f"the driver takes {MAX_LEDS} icons at most")
    return glass


def lines_of(shape: Sequence[tuple[int, int]]) -> Iterator[range]:
    """The numbers of each line's digits."""
    first = 1
    for count, _ in shape:
        yield range(first, first + count)
        first += count


def kind_of(digit: int, shape: Sequence[tuple[int, int]]) -> tuple[int, bool]:
    """A digit's number of strokes, and whether it starts its line."""
    for line, (_, kind) in zip(lines_of(shape), shape):
        if digit in line:
            return kind, digit == line.start
    raise Problem(f"the digits are numbered 1 to {sum(n for n, _ in shape)}")


def check(labels: Sequence[Label], named: Mapping[int, Sequence[Label]],
          shape: Sequence[tuple[int, int]]) -> None:
    """Refuse labels that do not suit the glass or those already given."""
    taken = [label for others in named.values() for label in others]
    for label in labels:
        if label.icon:
            if label.line and not kind_of(label.line, shape)[1]:
                raise Problem(f"digit {label.line} does not start a line")
            if any(other.icon and other.function == label.function
                   and (not (label.unit or other.unit) or (
                       other.name, other.line) == (label.name, label.line))
                   and 0 in (label.level, other.level) for other in taken):
                raise Problem(f"there is a {label.name} already; for a bar, "
                              f"write {label.name}#1, {label.name}#2 and on")
        elif label.digit is None:
            raise Problem(f"say which digit the {label.name} goes with, as "
                          f"in {1 if label.name in SIGNS else 2}"
                          f"{label.name}")
        else:
            kind, starts_line = kind_of(label.digit, shape)
            if label.name not in (*SEGMENTS[kind], *MARKS.values()):
                raise Problem(f"a {kind}-segment digit has no {label.name}; "
                              f"it has {' '.join(SEGMENTS[kind])}")
            if label.name in SIGNS and (not starts_line or labels[1:]):
                raise Problem("a sign needs an element of its own, before a "
                              "line's first digit; name any other as an icon")
        if taken.count(label) > label.may_use_two_elements:
            raise Problem(f"{label} has been given to another element")
        taken.append(label)


def fits(label: Label, shape: Sequence[tuple[int, int]]) -> bool:
    """Whether a glass with these lines can have a part."""
    try:
        check([label], {}, shape)
    except Problem:
        return False
    return True


def on_one_element(labels: Sequence[Label]) -> list[Label]:
    """What can share an element. Words that came to one icon make its name."""
    first = labels[0]
    kept = [label for label in labels if label.digit == first.digit]
    if not first.icon:
        return [label for label in kept if label.name not in SIGNS] or [first]
    if all(label.line for label in kept):
        return kept
    name = " ".join(label.name for label in kept).encode()[:MAX_NAME]
    return [replace(first, name=name.decode(errors="ignore").strip(),
                    level=kept[-1].level)]


def parse_shape(text: str) -> list[tuple[int, int]]:
    """Lines as in "4", "8x14" or "4 2": digits, and strokes if not 7."""
    shape = []
    for word in text.lower().replace(",", " ").split():
        found = re.fullmatch(r"([0-9]{1,3})(?:x(7|14|16))?", word)
        if not found or int(found[1]) > MAX_DIGITS:
            raise Problem(f"{word!r} does not describe a line. Write 4 for "
                          "four 7-segment digits, or 8x14 for eight "
                          "14-segment digits; a line has "
                          f"{MAX_DIGITS} at most")
        if int(found[1]):
            shape.append((int(found[1]), int(found[2] or 7)))
    if not text.strip() or len(shape) > MAX_LINES:
        raise Problem(f"give 1 to {MAX_LINES} lines, or 0 for none")
    return shape
