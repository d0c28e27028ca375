# SPDX-License-Identifier: GPL-2.0-only
"""The pictures that prove a description, each to be judged at a glance.

Every element is lit in a set of them that no other has, and those that have no
name share one more. So if all pictures look right, no part can be elsewhere.
"""

from typing import Iterator, Mapping, NamedTuple, Sequence

from ..model.glass import SEGMENTS
from ..model.labels import Label

# The strokes of 1 to 9 and 0
FIGURES = ("bc", "abdeg", "abcdg", "bcfg", "acdfg", "acdefg", "abc",
           "abcdefg", "abcdfg", "abcdef")
STROKE_NAMES = sorted({name for names in SEGMENTS.values() for name in names})
# Up to so many marks and icons get a picture each.
FEW = 3


class Picture(NamedTuple):
    """Some elements, and what to look for."""

    lit: frozenset[int]
    caption: str


def codes_for(marks: Sequence[Sequence[Label]], count: int) -> list[int]:
    """The pictures of each mark, as bits; none if so many will not do.

    Neighbours differ in one picture, which keeps runs of a bar together. Each
    dot of a colon is also lit without the other, or it might not be there.
    """
    free = [1 << bit for bit in range(count)] if len(marks) <= FEW else [
        number ^ number >> 1 for number in range(1, 1 << count)]
    codes: list[int] = []
    for labels in marks:
        twins = [code for code, others in zip(codes, marks)
                 if set(others) & set(labels)]
        code = next((code for code in free if all(
            code & twin not in (code, twin) for twin in twins)), 0)
        if not code:
            return []
        free.remove(code)
        codes.append(code)
    return codes


def of_marks(marks: Mapping[int, Sequence[Label]]) -> Iterator[Picture]:
    """Points, colons, signs and icons."""
    order = sorted(marks, key=lambda element: (
        (first := marks[element][0]).icon, first.digit or 0, first.name,
        first.line, first.level, element))
    count = len(order) if len(order) <= FEW else len(order).bit_length()
    while order and not (codes := codes_for([marks[e] for e in order], count)):
        count += 1
    for bit in range(count):
        yield Picture(frozenset(element for element, code in zip(order, codes)
                                if code >> bit & 1),
                      "some decimal points, colons, signs or icons")


def of_digits(strokes: Mapping[int, Label], unnamed: frozenset[int],
              digits: int) -> Iterator[Picture]:
    """One stroke on every digit in turn; then figures; then whole digits."""
    for name in STROKE_NAMES:
        yield Picture(frozenset(element for element, label in strokes.items()
                                if label.name == name),
                      "the same segment on every digit")
    yield Picture(unnamed | {
        element for element, label in strokes.items()
        if label.name[0] in FIGURES[((label.digit or 1) - 1) % len(FIGURES)]},
        "these numerals, and nothing else" if strokes else "nothing at all")
    for bit in range((digits - 1).bit_length() if strokes else 0):
        yield Picture(frozenset(element for element, label in strokes.items()
                                if not ((label.digit or 1) - 1) >> bit & 1),
                      "whole digits, and blank ones")


def for_glass(named: Mapping[int, Sequence[Label]], elements: Sequence[int],
              digits: int) -> list[Picture]:
    """All the pictures. An element goes by the first of its parts."""
    strokes = {element: labels[0] for element, labels in named.items()
               if not labels[0].icon and labels[0].name in STROKE_NAMES}
    marks = {element: labels for element, labels in named.items()
             if element not in strokes}
    unnamed = frozenset(elements).difference(named)
    found = (*of_digits(strokes, unnamed, digits), *of_marks(marks))
    return list({each.lit: each for each in found if each.lit}.values())
