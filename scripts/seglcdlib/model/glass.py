# SPDX-License-Identifier: GPL-2.0-only
"""Data types that describe the wiring of a glass (an LCD panel).

An element is one area of the glass that can be lit. It lies where one of the
controller chip's backplanes (COM) crosses one of its SEG outputs. The tool and
the driver identify an element by the number

    elements_per_output * SEG + COM

where elements_per_output is the highest number of backplanes that the chip
supports, however many are in use.

A Glass groups elements into lines (rows of digits) and LEDs. read_glass()
builds a Glass from a device-tree node. This module also converts sets of
elements to and from the formats of the driver's sysfs files.
"""

import re
from dataclasses import dataclass, field
from typing import AbstractSet, Iterable, Iterator, Optional

from .chips import CHIPS, DEFAULT_ELEMENTS_PER_OUTPUT, chip_name_of
from .devicetree import Node

# The segment names of a 7-, 14- and 16-segment digit, in the order of the
# device-tree property "segments"
SEGMENTS = {
    7: "a b c d e f g".split(),
    14: "a b c d e f g1 g2 h i j k l m".split(),
    16: "a1 a2 b c d1 d2 e f g1 g2 h i j k l m".split(),
}
# The <COM SEG> pair that stands for a segment that a digit lacks
ABSENT = (0xff, 0xff)
# The allowed values of a line's "align" and "overflow" properties
CHOICES = {"align": ("left", "right"), "overflow": ("scroll", "once", "round")}
# The properties that control how a line shows text
TEXT_OPTIONS = (*CHOICES, "default-text")


@dataclass
class Digit:
    """The elements of one digit position.

    `segments` maps segment names to elements, and omits missing segments.
    `point` and `colon` are the decimal point and the colon to the right of the
    digit. A colon has two elements if its dots are wired separately.
    """

    segments: dict[str, int] = field(default_factory=dict)
    point: Optional[int] = None
    colon: list[int] = field(default_factory=list)


@dataclass
class Symbol:
    """A word or unit that is printed beside a line, such as °C or kWh.

    The driver lights the symbol when the line's text contains one of the ASCII
    spellings in `texts`, such as "degC".
    """

    texts: list[str]
    elements: list[int]

    def is_lit(self, lit: AbstractSet[int]) -> bool:
        """Return whether all of the symbol's elements are in `lit`.

        One lit element is not enough: °C and °F may share the degree sign.
        """
        return set(self.elements) <= lit


@dataclass
class Line:
    """A row of digits, with its signs and symbols.

    `label` is the line's name. `segment_count` is 7, 14 or 16, and applies to
    all digits. `minus` and `plus` are the elements of the signs before the
    first digit. `point` is a decimal point before the first digit, and
    `half_step` is an element after the last digit that is printed as ".5".
    """

    label: str
    segment_count: int
    digits: list[Digit]
    minus: Optional[int] = None
    plus: list[int] = field(default_factory=list)
    # The values of the TEXT_OPTIONS properties that the line's node sets
    options: dict[str, str] = field(default_factory=dict)
    symbols: list[Symbol] = field(default_factory=list)
    point: Optional[int] = None
    half_step: Optional[int] = None

    @property
    def spellings(self) -> str:
        """Return the spellings of all symbols, separated by spaces."""
        return " ".join(text for symbol in self.symbols
                        for text in symbol.texts)

    def elements(self) -> Iterator[int]:
        """Yield every element of the line. A shared element is repeated."""
        optional_elements = [self.minus, *self.plus, self.point,
                             self.half_step,
                             *(digit.point for digit in self.digits)]
        yield from (element for element in optional_elements
                    if element is not None)
        for digit in self.digits:
            yield from (*digit.segments.values(), *digit.colon)
        for symbol in self.symbols:
            yield from symbol.elements

    def sign_elements(self) -> tuple[Optional[int], Optional[int]]:
        """Return the elements of the sign's horizontal and vertical bars.

        Together, the bars form a plus sign. A missing bar is None. If the line
        has a one-element plus sign and no minus, both bars are that element.
        """
        horizontal = self.minus
        if horizontal is None and self.plus:
            horizontal = self.plus[0]
        plus_only = [element for element in self.plus if element != self.minus]
        vertical = plus_only[-1] if plus_only else None
        return horizontal, vertical


@dataclass
class Led:
    """Elements that the driver exposes as one LED class device.

    An LED with one element is an icon. An LED with several elements is a bar
    graph, in which brightness N lights the first N elements. If `needle` is
    set, it lights only the Nth element. If `linked` is set, the elements are
    one icon, and light together. `function` is the LED's name.
    """

    function: str
    elements: list[int]
    needle: bool = False
    linked: bool = False

    def lit_steps(self, lit: AbstractSet[int]) -> list[bool]:
        """Return whether each step is lit, given the lit elements.

        A linked LED has one step, which is lit if all its elements are lit.
        Any other LED has one step for each element.
        """
        steps = [element in lit for element in self.elements]
        return [all(steps)] if self.linked else steps


@dataclass
class Glass:
    """The lines and LEDs that are wired to one controller."""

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
        """Yield every element in use. A shared element is repeated."""
        for line in self.lines:
            yield from line.elements()
        for led in self.leds:
            yield from led.elements

    def captions(self) -> list[tuple[Symbol, str]]:
        """Return each symbol with a caption for pictures of the glass.

        The caption is the symbol's first spelling. If the glass has several
        lines, the line's label is added, as in "degC (outdoor)".
        """
        return [(symbol, symbol.texts[0] if len(self.lines) == 1
                 else f"{symbol.texts[0]} ({line.label})")
                for line in self.lines for symbol in line.symbols
                if symbol.texts]

    @property
    def backplanes(self) -> int:
        """Return the highest COM number in use, plus one."""
        return max((com for com, _ in map(self.com_seg, self.elements())),
                   default=0) + 1

    @property
    def outputs(self) -> int:
        """Return the highest SEG number in use, plus one."""
        _, last_seg = self.com_seg(max(self.elements(), default=0))
        return last_seg + 1


def read_pairs(glass: Glass, node: Node, name: str) -> list[Optional[int]]:
    """Return the element for each <COM SEG> pair in the property `name`.

    An ABSENT pair gives None. `glass` only supplies the element numbering.
    """
    cells = node.cells(name)
    return [None if (com, seg) == ABSENT else glass.element(com, seg)
            for com, seg in zip(cells[::2], cells[1::2])]


def read_elements(glass: Glass, node: Node, name: str) -> list[int]:
    """Return the elements in the property `name`, skipping ABSENT pairs."""
    return [element for element in read_pairs(glass, node, name)
            if element is not None]


def read_element(glass: Glass, node: Node, name: str) -> Optional[int]:
    """Return the first element in the property `name`, or None."""
    elements = read_elements(glass, node, name)
    return elements[0] if elements else None


def read_line(glass: Glass, node: Node) -> Line:
    """Read a "digits" node. `glass` only supplies the element numbering."""
    line = Line(label=node.string("label") or node.name, segment_count=7,
                digits=[], minus=read_element(glass, node, "minus"),
                plus=read_elements(glass, node, "plus"),
                point=read_element(glass, node, "point"),
                half_step=read_element(glass, node, "half-step"),
                options={name: node.string(name) for name in TEXT_OPTIONS
                         if name in node.properties})
    for child in sorted(node.enabled_children(),
                        key=lambda digit: digit.cells("reg")):
        if child.name.startswith("symbol-"):
            line.symbols.append(Symbol(
                child.strings("text"),
                read_elements(glass, child, "segments")))
            continue
        elements = read_pairs(glass, child, "segments")
        # Assume 7 segments if the count is invalid; glass_rules.py reports it.
        line.segment_count = len(elements) if len(elements) in SEGMENTS else 7
        names = SEGMENTS[line.segment_count]
        segments = {name: element for name, element in zip(names, elements)
                    if element is not None}
        line.digits.append(Digit(segments, read_element(glass, child, "point"),
                                 read_elements(glass, child, "colon")))
    line.symbols.sort(key=lambda symbol: symbol.texts)
    return line


def line_nodes(node: Node) -> list[Node]:
    """Return a controller's "digits" and "digits-N" children, sorted by N."""
    lines = {}
    for child in node.enabled_children():
        match = re.fullmatch(r"digits(?:-(\d+))?", child.name)
        if match:
            lines[int(match[1] or 0)] = child
    return [lines[number] for number in sorted(lines)]


def read_glass(node: Node, elements_per_output: Optional[int] = None) -> Glass:
    """Read the glass that the children of a controller's node describe.

    By default, elements_per_output comes from the chip in the node's
    "compatible" property.
    """
    if elements_per_output is None:
        chip_name = chip_name_of(node)
        elements_per_output = (CHIPS[chip_name].family.elements_per_output
                               if chip_name
                               else DEFAULT_ELEMENTS_PER_OUTPUT)
    glass = Glass(elements_per_output=elements_per_output)
    leds = [Led(led.string("function") or led.string("label") or led.name,
                read_elements(glass, led, "reg"), "needle" in led.properties,
                "linked" in led.properties)
            for child in node.enabled_children() if child.name == "leds"
            for led in child.enabled_children()]
    glass.lines = [read_line(glass, child) for child in line_nodes(node)]
    glass.leds = sorted(leds, key=lambda led: led.function)
    return glass


def parse_list(text: str) -> set[int]:
    """Return the numbers in a kernel bitmap list, such as "0-3,17"."""
    return {element for low, high in re.findall(r"(\d+)(?:-(\d+))?", text)
            for element in range(int(low), int(high or low) + 1)}


def format_list(elements: Iterable[int]) -> str:
    """Format numbers as a kernel bitmap list, such as "0-3,17"."""
    # Each entry is [first, last] of a run of consecutive numbers.
    runs: list[list[int]] = []
    for element in sorted(elements):
        if runs and runs[-1][1] + 1 == element:
            runs[-1][1] = element
        else:
            runs.append([element, element])
    return ",".join(f"{low}-{high}" if high > low else str(low)
                    for low, high in runs)


def parse_mask(text: str) -> set[int]:
    """Return the set bits of a kernel hex bitmap, such as "1,0002000f"."""
    bits = int(text.replace(",", ""), 16)
    return {bit for bit in range(bits.bit_length()) if bits >> bit & 1}


def format_mask(elements: Iterable[int]) -> str:
    """Format bit numbers as a hexadecimal kernel bitmap: "1,0002000f"."""
    digits = f"{sum(1 << element for element in set(elements)):x}"
    # Insert a comma between groups of eight hex digits, from the right.
    return re.sub(r"(?<=.)(?=(.{8})+$)", ",", digits)


def printable(text: str) -> str:
    """Make untrusted text safe to print: unprintable characters become "?"."""
    return "".join(char if char.isprintable() else "?" for char in text)
