# SPDX-License-Identifier: GPL-2.0-only
"""Recognise the common mistakes in a pin table, which move many parts at once.

A pin table, from the data sheet of an LCD panel, gives a wiring: the parts
that each element lights. An element is where a backplane (COM) crosses a SEG
output of the controller, and its number is elements_per_output * SEG + COM. A
part is something that the user can see, such as "1a" (segment a of digit 1),
and a Label identifies a part. A layout holds (digit count, segments per digit)
for each line, or row of digits.

This module computes the variants of the wiring that common mistakes would
cause, alone and in combination. When a test picture looks wrong on the panel,
verification.py asks for the variant that best matches what the user saw.

For example, the table puts 1a, 1b, 1c and 1d on COM0 to COM3 of one output.
The tool lights COM0 and expects 1a, but the user sees 1d. The variant with the
COMs reversed predicts 1d, so that variant replaces the table's wiring. One
answer has then corrected every element.
"""

import itertools
from typing import (AbstractSet, Callable, Iterable, Iterator, NamedTuple,
                    Sequence)

from ..model import labels
from ..model.labels import Label
from .mapping_state import Layout, Wiring

# The parts that the user saw, for each set of lit elements
Observations = dict[frozenset[int], frozenset[Label]]
# A description of each mistake, for a message to the user
Mistakes = tuple[str, ...]
# A function that turns a part of the table into the part that is really there
Relabelling = Callable[[Label], Label]

# Vendors assign letters to the inner segments of a 14- or 16-segment digit in
# different orders. Each list holds seglcd's segment names in one such order.
INNER_SEGMENT_ORDERS = [order.split() for order in (
    "g1 g2 h i j k l m",    # seglcd's own order
    "g1 g2 h i j m l k",    # the middle bar, then clockwise
    "g1 h i j g2 m l k",    # clockwise from the left (Varitronix and ST)
    "h i j g2 m l k g1",    # clockwise from the top left
    "h i j g1 g2 k l m")]   # row by row (Microchip)


def visible_parts(wiring: Wiring, lit: Iterable[int]) -> frozenset[Label]:
    """Return the parts that are visible when the given elements are lit."""
    return frozenset(label for element in lit
                     for label in wiring.get(element, ()))


def connection_variants(wiring: Wiring, elements: AbstractSet[int],
                        elements_per_output: int
                        ) -> Iterator[tuple[Mistakes, bool, Wiring]]:
    """Yield the wirings that result from reversed or shifted connections.

    Each result is (mistakes, whether the outputs are shifted, wiring). The
    first result is the unchanged wiring. `elements` are all the controller's
    elements, and a variant that needs any other element is skipped.
    """
    coms = sorted({element % elements_per_output for element in wiring})
    segs = sorted({element // elements_per_output for element in wiring})
    com_orders = [("", coms), ("the COMs are reversed", coms[::-1])]
    # If the outputs in use have gaps, there are two ways to reverse them.
    # Outputs 0, 1, 5 become either 5, 1, 0 or the mirror image 5, 4, 0.
    mirrored_segs = [segs[0] + segs[-1] - seg for seg in segs]
    seg_orders = [("", segs), ("the pins are reversed", segs[::-1]),
                  ("the pins are reversed", mirrored_segs)]
    output_count = max(elements) // elements_per_output + 1
    shifts = sorted(range(-segs[0], output_count - segs[-1]), key=abs)

    for (com_mistake, new_coms), (seg_mistake, new_segs), shift in \
            itertools.product(com_orders, seg_orders, shifts):
        com_map = dict(zip(coms, new_coms))
        seg_map = dict(zip(segs, new_segs))
        variant: Wiring = {}
        for element, parts in wiring.items():
            seg, com = divmod(element, elements_per_output)
            new_seg = seg_map[seg] + shift
            variant[elements_per_output * new_seg + com_map[com]] = parts
        if variant.keys() <= elements:
            shift_mistake = (f"the pins are shifted by {shift:+} SEG outputs"
                             if shift else "")
            mistakes = (com_mistake, seg_mistake, shift_mistake)
            yield tuple(filter(None, mistakes)), shift != 0, variant


def numbering_variants(layout: Layout
                       ) -> Iterator[tuple[Mistakes, Relabelling]]:
    """Yield the relabellings for a table that numbers its digits differently.

    The table may count its digits from the right. Its "DP2" may also mean the
    decimal point before digit 2 instead of after it, and the same holds for
    colons. The first result changes nothing.
    """
    line_of = {digit: line for line in labels.digit_ranges(layout)
               for digit in line}
    all_digits = range(1, len(line_of) + 1)

    def make_relabelling(reversal: str, shifts: dict[str, int]) -> Relabelling:
        def relabel(label: Label) -> Label:
            if label.name == "lead" and label.digit and shifts["point"] > 0:
                return Label("point", label.digit)
            if not label.digit or label.name in labels.LINE_PARTS:
                return label
            digit = label.digit
            if reversal != "none":
                span = all_digits if reversal == "panel" else line_of[digit]
                digit = span[0] + span[-1] - digit
            shifted_digit = digit + shifts.get(label.name, 0)
            if shifted_digit in line_of[digit]:
                return Label(label.name, shifted_digit)
            if label.name == "point" and shifted_digit < digit:
                return Label("lead", digit)
            # The decimal point or colon has moved beyond the end of its line.
            # It has no digit there, so it becomes an icon.
            return Label(f"{label.name}-{digit}", icon=True)
        return relabel

    # The digits may be reversed within each line. If all the lines have the
    # same number of segments per digit, they may also be reversed across the
    # whole panel.
    reversals = ["none", "line"]
    segment_counts = {segment_count for _, segment_count in layout}
    if len(layout) > 1 and len(segment_counts) == 1:
        reversals.append("panel")

    for reversal, point_shift, colon_shift in itertools.product(
            reversals, (0, -1, 1), (0, -1, 1)):
        mistakes = []
        if reversal != "none":
            mistakes.append("the digits are numbered from the opposite end")
        if point_shift:
            mistakes.append("the decimal points are on the other side of "
                            "their digits")
        if colon_shift:
            mistakes.append("a colon is on the other side of its digit")
        yield tuple(mistakes), make_relabelling(
            reversal, {"point": point_shift, "colon": colon_shift})


def lettering_variants(layout: Layout
                       ) -> Iterator[tuple[Mistakes, Relabelling]]:
    """Yield the relabellings for other orders of the inner segment letters."""
    def make_relabelling(new_names: dict[str, str]) -> Relabelling:
        def relabel(label: Label) -> Label:
            if label.icon:
                return label
            return Label(new_names.get(label.name, label.name), label.digit)
        return relabel

    if any(segment_count > 7 for _, segment_count in layout):
        for assumed, actual in itertools.permutations(INNER_SEGMENT_ORDERS, 2):
            yield (("the inner segments are lettered in a different order",),
                   make_relabelling(dict(zip(assumed, actual))))


class Variant(NamedTuple):
    """The result of one combination of mistakes."""

    mistakes: Mistakes
    # The table's parts, on the elements that they have in this variant
    wiring: Wiring
    # The real part that each of the table's parts stands for
    real_parts: dict[Label, Label]


class WiringMistakes:
    """The wiring of a pin table, and its variants under common mistakes."""

    def __init__(self, wiring: Wiring, layout: Layout,
                 elements: Sequence[int], elements_per_output: int) -> None:
        """`elements` are all the elements that the controller can light."""
        self.wiring, self.layout = wiring, list(layout)
        table_parts = visible_parts(wiring, wiring.keys())

        def apply_to_table(variants: Iterable[tuple[Mistakes, Relabelling]]
                           ) -> list[tuple[Mistakes, dict[Label, Label]]]:
            return [(mistakes, {part: relabel(part) for part in table_parts})
                    for mistakes, relabel in variants]

        numberings = apply_to_table(numbering_variants(layout))
        letterings = apply_to_table(lettering_variants(layout))
        self.variants: list[Variant] = []
        for connection_mistakes, is_shifted, moved in connection_variants(
                wiring, set(elements), elements_per_output):
            # The lettering variants are not combined with shifted outputs.
            relabellings = numberings + ([] if is_shifted else letterings)
            self.variants += [
                Variant(connection_mistakes + mistakes, moved, real_parts)
                for mistakes, real_parts in relabellings]
        self.variants.sort(key=lambda variant: len(variant.mistakes))
        # The cached results of count_mismatches(), by its two arguments
        self.mismatch_cache: dict[tuple[frozenset[int], frozenset[Label]],
                                  list[int]] = {}

    def count_mismatches(self, lit: frozenset[int],
                         seen: frozenset[Label]) -> list[int]:
        """Return how many parts each variant gets wrong for one answer.

        The answer says that the `lit` elements showed the `seen` parts. Icons
        are not compared, because the user and the table may name them
        differently.
        """
        if (lit, seen) not in self.mismatch_cache:
            seen_parts = {label for label in seen if not label.icon}
            counts = []
            for _, wiring, real_parts in self.variants:
                table_parts = visible_parts(wiring, lit.intersection(wiring))
                predicted = {real_parts[label] for label in table_parts
                             if not real_parts[label].icon}
                counts.append(len(seen_parts ^ predicted))
            self.mismatch_cache[lit, seen] = counts
        return self.mismatch_cache[lit, seen]

    def best_variant(self, answers: Observations) -> tuple[Mistakes, Wiring]:
        """Return the mistakes and the wiring that best match the answers.

        If several variants match equally well, choose the variant with the
        fewest mistakes.
        """
        counts_by_answer = [self.count_mismatches(lit, seen)
                            for lit, seen in answers.items()]
        totals = [sum(counts) for counts in zip(*counts_by_answer)]
        if not totals:
            return (), self.wiring
        best = self.variants[totals.index(min(totals))]
        return best.mistakes, {
            element: [best.real_parts[label] for label in parts]
            for element, parts in best.wiring.items()}
