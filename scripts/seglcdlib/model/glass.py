# SPDX-License-Identifier: GPL-2.0-only
"""The wiring of a glass (the LCD panel).

An element is where a backplane (COM) crosses a SEG output. Its number is
elements_per_output * SEG + COM, where elements_per_output depends on the
controller, but not on the number of backplanes in use.
"""

import re
from dataclasses import dataclass, field
from typing import AbstractSet, Iterable, Iterator, Optional

from .chips import CHIPS, DEFAULT_ELEMENTS_PER_OUTPUT, chip_name_of
from .devicetree import Node

SEGMENTS = {
    7: "a b c d e f g".split(),
    14: "a b c d e f g1 g2 h i j k l m".split(),
    16: "a1 a2 b c d1 d2 e f g1 g2 h i j k l m".split(),
}
ABSENT = (0xff, 0xff)
CHOICES = {"align": ("left", "right"), "overflow": ("scroll", "once", "round")}
TEXT_OPTIONS = (*CHOICES, "default-text")


@dataclass
class Digit:
    """A character position: the strokes that it has, and its marks."""

    segments: dict[str, int] = field(default_factory=dict)
    point: Optional[int] = None
    colon: list[int] = field(default_factory=list)


@dataclass
class Symbol:
    """A word beside a line, in its ASCII spellings, which text lights."""

    texts: list[str]
    elements: list[int]

    def is_lit(self, lit: AbstractSet[int]) -> bool:
        """Whether all of it shows; °C and °F may share a part."""
        return set(self.elements) <= lit


@dataclass
class Line:
    """A row of digits that have 7, 14 or 16 strokes."""

    label: str
    segment_count: int
    digits: list[Digit]
    minus: Optional[int] = None
    plus: list[int] = field(default_factory=list)
    # align, overflow and default-text, where they are given
    options: dict[str, str] = field(default_factory=dict)
    symbols: list[Symbol] = field(default_factory=list)

    @property
    def spellings(self) -> str:
        """The texts of all its symbols."""
        return " ".join(text for each in self.symbols for text in each.texts)

    def sign(self) -> tuple[Optional[int], Optional[int]]:
        """The elements of the sign's bar, and of a plus's upright."""
        bar = next(iter(self.plus), None) if self.minus is None else self.minus
        return bar, next((element for element in self.plus[::-1]
                          if element != self.minus), None)


@dataclass
class Led:
    """An icon, or with several elements a bar or a needle."""

    function: str
    elements: list[int]
    needle: bool = False


@dataclass
class Glass:
    """All that is wired to one controller."""

    lines: list[Line] = field(default_factory=list)
    leds: list[Led] = field(default_factory=list)
    elements_per_output: int = DEFAULT_ELEMENTS_PER_OUTPUT

    def element(self, com: int, seg: int) -> int:
        """Return the number of the element at a backplane and a SEG output."""
        return self.elements_per_output * seg + com

    def com_seg(self, element: int) -> tuple[int, int]:
        """Return the backplane and the SEG output of an element."""
        seg, com = divmod(element, self.elements_per_output)
        return com, seg

    def elements(self) -> Iterator[int]:
        """Every element in use."""
        for line in self.lines:
            marks = [line.minus, *line.plus,
                     *(digit.point for digit in line.digits)]
            yield from (mark for mark in marks if mark is not None)
            for digit in line.digits:
                yield from (*digit.segments.values(), *digit.colon)
            for symbol in line.symbols:
                yield from symbol.elements
        for led in self.leds:
            yield from led.elements

    def captions(self) -> list[tuple[Symbol, str]]:
        """Each symbol with its first text, and of several lines, its line."""
        return [(symbol, symbol.texts[0] if len(self.lines) == 1
                 else f"{symbol.texts[0]} ({line.label})")
                for line in self.lines for symbol in line.symbols
                if symbol.texts]

    @property
    def backplanes(self) -> int:
        """How many backplanes it takes to reach every element."""
        return max((com for com, _ in map(self.com_seg, self.elements())),
                   default=0) + 1

    @property
    def outputs(self) -> int:
        """How many SEG outputs it takes to reach every element."""
        _, last_seg = self.com_seg(max(self.elements(), default=0))
        return last_seg + 1


def pairs(glass: Glass, node: Node, name: str) -> list[Optional[int]]:
    """A property's <COM SEG> pairs as elements."""
    cells = node.cells(name)
    return [None if (com, seg) == ABSENT else glass.element(com, seg)
            for com, seg in zip(cells[::2], cells[1::2])]


def present(glass: Glass, node: Node, name: str) -> list[int]:
    """The same, without those that stand for nothing."""
    return [element for element in pairs(glass, node, name)
            if element is not None]


def read_line(glass: Glass, node: Node) -> Line:
    """Read a digits node, numbering its elements as the glass does."""
    line = Line(node.string("label") or node.name, 7, [],
                next(iter(present(glass, node, "minus")), None),
                present(glass, node, "plus"),
                {name: node.string(name) for name in TEXT_OPTIONS
                 if name in node.properties})
    for child in sorted(node.active(), key=lambda digit: digit.cells("reg")):
        if child.name.startswith("symbol-"):
            line.symbols.append(Symbol(child.strings("text"),
                                       present(glass, child, "segments")))
            continue
        segments = pairs(glass, child, "segments")
        line.segment_count = len(segments) if len(segments) in SEGMENTS else 7
        line.digits.append(Digit(
            {name: element for name, element
             in zip(SEGMENTS[line.segment_count], segments)
             if element is not None},
            next(iter(present(glass, child, "point")), None),
            present(glass, child, "colon")))
    line.symbols.sort(key=lambda symbol: symbol.texts)
    return line


def line_nodes(node: Node) -> list[Node]:
    """Return a controller's digits nodes, in the order of their numbers."""
    lines = {int(found[1] or 0): child for child in node.active()
             if (found := re.fullmatch(r"digits(?:-(\d+))?", child.name))}
    return [lines[number] for number in sorted(lines)]


def read_glass(node: Node, elements_per_output: Optional[int] = None) -> Glass:
    """Read the glass below a controller's node.

    By default, elements are numbered for the chip that the node names.
    """
    if elements_per_output is None:
        part = chip_name_of(node)
        elements_per_output = (CHIPS[part].family.elements_per_output if part
                               else DEFAULT_ELEMENTS_PER_OUTPUT)
    glass = Glass(elements_per_output=elements_per_output)
    leds = [Led(led.string("function") or led.string("label") or led.name,
                present(glass, led, "reg"), "needle" in led.properties)
            for child in node.active() if child.name == "leds"
            for led in child.active()]
    glass.lines = [read_line(glass, child) for child in line_nodes(node)]
    glass.leds = sorted(leds, key=lambda led: led.function)
    return glass


def parse_list(text: str) -> set[int]:
    """A kernel bitmap list, such as 0-3,17."""
    return {element for low, high in re.findall(r"(\d+)(?:-(\d+))?", text)
            for element in range(int(low), int(high or low) + 1)}


def format_list(elements: Iterable[int]) -> str:
    """The reverse."""
    runs: list[list[int]] = []
    for element in sorted(elements):
        if runs and runs[-1][1] + 1 == element:
            runs[-1][1] = element
        else:
            runs.append([element, element])
    return ",".join(f"{low}-{high}" if high > low else str(low)
                    for low, high in runs)


def parse_mask(text: str) -> set[int]:
    """A kernel bitmap in hexadecimal, such as 1,0002000f."""
    bits = int(text.replace(",", ""), 16)
    return {bit for bit in range(bits.bit_length()) if bits >> bit & 1}


def format_mask(elements: Iterable[int]) -> str:
    """The reverse."""
    digits = f"{sum(1 << element for element in set(elements)):x}"
    return re.sub(r"(?<=.)(?=(.{8})+$)", ",", digits)


def printable(text: str) -> str:
    """Text from a board or a table, made safe for a terminal."""
    return "".join(char if char.isprintable() else "?" for char in text)
