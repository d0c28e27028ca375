# SPDX-License-Identifier: GPL-2.0-only
"""Make the test pictures that verify the wiring of a glass (an LCD panel).

An element is one area that the controller can light. A part is something that
the user can see, such as "1a" (segment a of digit 1), and a Label identifies a
part. A wiring says which parts each element lights. A test picture is a set of
elements that verification.py lights together. The user compares the glass with
a drawing, so each picture must be easy to judge at a glance.

No two elements of the wiring are lit in the same set of pictures. The unused
elements are all lit together, in a set of pictures that no used element has.
So if two elements were swapped, at least one picture would look wrong.

For example, four 7-segment digits with four decimal points need 13 pictures:

  1 to 7    segment a on every digit, then segment b, and so on
  8         the numerals 1234, together with all the unused elements
  9, 10     digits 1 and 3 fully lit, then digits 1 and 2
  11 to 13  the decimal points of digits 1 and 2; of 2, 3 and 4; and of 4

Pictures 1 to 7 identify a segment's letter, and pictures 9 and 10 identify its
digit. This file calls every part that is not a segment an indicator: decimal
points, colons, signs and icons. If an icon consists of several elements, each
of these pieces gets a picture of its own, because one lit piece would hide
that another piece is missing.
"""

from collections import Counter
from typing import Iterator, Mapping, NamedTuple, Sequence

from ..model.glass import SEGMENTS
from ..model.labels import Label

# The segments that form the numerals 1, 2, ... 9, 0
NUMERAL_SEGMENTS = ("bc", "abdeg", "abcdg", "bcfg", "acdfg", "acdefg", "abc",
                    "abcdefg", "abcdfg", "abcdef")
SEGMENT_NAMES = sorted({name for names in SEGMENTS.values() for name in names})
# If a glass has at most this many indicators, each gets its own picture.
FEW_INDICATORS = 3


class Picture(NamedTuple):
    """The elements to light, and a caption that says what to look for."""

    lit: frozenset[int]
    caption: str


def assign_masks(indicators: Sequence[Sequence[Label]],
                 picture_count: int) -> list[int]:
    """Choose the pictures in which to light each indicator element.

    `indicators` holds the parts of each element. Return a different bit mask
    for each element, where bit n means "lit in picture n". Return [] if
    picture_count is too small.
    """
    if len(indicators) <= FEW_INDICATORS:
        unused_masks = [1 << bit for bit in range(picture_count)]
    else:
        # This is a Gray code: 1, 3, 2, 6, 7 and so on. Consecutive masks
        # differ in one bit, so adjacent steps of a bar often light together.
        unused_masks = [number ^ (number >> 1)
                        for number in range(1, 1 << picture_count)]

    def are_independent(first: int, second: int) -> bool:
        """Return whether each mask has a bit that the other mask lacks."""
        return bool(first & ~second and second & ~first)

    masks: list[int] = []
    for parts in indicators:
        # Two elements can have the same label, as the two dots of a colon do.
        # Each must be lit once without the other, to show that both exist.
        same_label_masks = [
            mask for mask, other_parts in zip(masks, indicators)
            if set(other_parts) & set(parts)]
        for mask in unused_masks:
            if all(are_independent(mask, other) for other in same_label_masks):
                unused_masks.remove(mask)
                masks.append(mask)
                break
        else:
            return []
    return masks


def indicator_pictures(indicators: Mapping[int, Sequence[Label]]
                       ) -> Iterator[Picture]:
    """Yield the pictures for the indicators, given each element's parts."""
    def sort_key(element: int) -> tuple[bool, int, str, int, int, int]:
        # Sort by digit, with icons last and the steps of each bar in order.
        label = indicators[element][0]
        return (label.icon, label.digit or 0, label.name, label.line,
                label.level, element)

    elements = sorted(indicators, key=sort_key)
    if not elements:
        return
    parts = [indicators[element] for element in elements]

    # Start with the fewest pictures that could work, and add more if needed.
    if len(elements) <= FEW_INDICATORS:
        picture_count = len(elements)
    else:
        picture_count = len(elements).bit_length()
    while not (masks := assign_masks(parts, picture_count)):
        picture_count += 1

    for bit in range(picture_count):
        lit = frozenset(element for element, mask in zip(elements, masks)
                        if mask & (1 << bit))
        yield Picture(lit, "some decimal points, colons, signs or icons")


def digit_pictures(segments: Mapping[int, Label], unused: frozenset[int],
                   digit_count: int) -> Iterator[Picture]:
    """Yield the pictures for the segments and for the unused elements.

    `segments` holds the segment that each element lights.
    """
    def digit_index(label: Label) -> int:
        """Return the position of a segment's digit, counted from 0."""
        return (label.digit or 1) - 1

    def is_in_numeral(label: Label) -> bool:
        # The digits show 1234567890123 and so on. Only the first letter of
        # the name counts, so the half segments g1 and g2 both act as g.
        numeral = NUMERAL_SEGMENTS[digit_index(label) % len(NUMERAL_SEGMENTS)]
        return label.name[0] in numeral

    for name in SEGMENT_NAMES:
        yield Picture(frozenset(element for element, label in segments.items()
                                if label.name == name),
                      "the same segment on every digit")
    if not segments:
        yield Picture(unused, "nothing at all")
        return

    numerals = {element for element, label in segments.items()
                if is_in_numeral(label)}
    yield Picture(unused | numerals, "these numerals, and nothing else")

    # Each picture lights the digits whose index has a 0 in one binary place.
    for bit in range((digit_count - 1).bit_length()):
        yield Picture(frozenset(element for element, label in segments.items()
                                if not digit_index(label) & (1 << bit)),
                      "some digits fully lit, and the others blank")


def for_glass(wiring: Mapping[int, Sequence[Label]], elements: Sequence[int],
              digit_count: int) -> list[Picture]:
    """Return all the test pictures, without empty or duplicate pictures.

    `elements` are all the elements to test, including the unused elements. If
    an element lights several parts, its first part decides its pictures.
    """
    segments = {element: parts[0] for element, parts in wiring.items()
                if not parts[0].icon and parts[0].name in SEGMENT_NAMES}
    element_counts = Counter(parts[0] for parts in wiring.values())
    pieces = {element: parts[0] for element, parts in sorted(wiring.items())
              if parts[0].may_be_linked and element_counts[parts[0]] > 1}
    indicators = {element: parts for element, parts in wiring.items()
                  if element not in segments and element not in pieces}
    unused = frozenset(elements).difference(wiring)
    pictures = (*digit_pictures(segments, unused, digit_count),
                *indicator_pictures(indicators),
                *(Picture(frozenset([element]),
                          f"only one piece of the icon {icon.name}")
                  for element, icon in pieces.items()))
    unique = {picture.lit: picture for picture in pictures if picture.lit}
    return list(unique.values())
