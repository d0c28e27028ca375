# SPDX-License-Identifier: GPL-2.0-only
"""Map units of measurement, such as °C, that consist of several elements.

To map a glass (an LCD panel), the tool lights some elements and asks the user
what is visible. An element is one area that the controller can light. Each
answer is recorded as a Step, a dictionary that mapping_state.py describes.

The other mapping modules assume that a printed unit is one element. On a
thermometer, however, °C is often two elements: a degree sign and the letter C.
The unit °F then uses the same degree sign. This module calls such a unit
composite, and calls its elements pieces. session.py calls this module to map
composite units in three stages:

1. Detect the unit. If a unit is one element, then that element was lit in
   every answer that reported the unit, and dark in all the other answers. If
   no element meets this condition, ask whether the unit has several pieces.
2. Find the pieces. Every element that was lit while the user saw the unit is a
   candidate. Light each candidate alone, and ask which units it belongs to. If
   there are many candidates, first light half of them at once, so that one
   answer can rule out that half.
3. Confirm the unit. Light all its pieces together, and ask whether the unit is
   complete. If the unit is not complete, repeat stage 2.

For example, let the degree sign be element 70, C be 69, and F be 71. The user
reports °C once while 69 is lit, and once while only 70 is lit. No element was
lit both times, so the tool asks whether °C has several pieces. In stage 2, the
user answers °C for 69, both °C and °F for 70, and °F for 71. Stage 3 lights 69
and 70 for °C, and then 70 and 71 for °F.

Before stage 2, it does not matter whether the user reports a partly lit unit,
because only the answers in stage 2 decide which elements are pieces.
"""

from typing import Iterator, Optional, Sequence

from ..model import labels
from ..model.labels import Label
from .mapping_state import Layout, Question, Step, Wiring, labels_in
from .questions import GROUP_SIZE
from .verification import MAX_ROUNDS

# The keys under which a step lists everything that the user saw
SEEN_KEYS = ("saw", "shows", "found")


def is_unit(label: Label, layout: Layout) -> bool:
    """Return whether a label names a unit that this glass can have.

    Only a unit has a label.line, which identifies the row of digits beside it.
    A label.level, as in "unit:PM#2", denotes one piece and not a whole unit.
    """
    is_whole_unit = bool(label.line) and not label.level
    return is_whole_unit and labels.fits_layout(label, layout)


def fits_one_element(unit: Label, steps: Sequence[Step]) -> bool:
    """Return whether some element was lit exactly when the unit was seen.

    Also return True if the user did not see the unit in any of the steps.
    """
    lit_when_seen: list[set[int]] = []
    lit_when_unseen: set[int] = set()
    for step in steps:
        if unit in labels_in(step, *SEEN_KEYS):
            lit_when_seen.append(set(step["lit"]))
        elif step.keys() & SEEN_KEYS:
            lit_when_unseen.update(step["lit"])
    if not lit_when_seen:
        return True
    return bool(set.intersection(*lit_when_seen) - lit_when_unseen)


class CompositeUnits:
    """What the user's answers say about the composite units of a glass."""

    def __init__(self, steps: Sequence[Step], layout: Layout) -> None:
        self.steps = steps
        self.layout = layout
        # A unit is composite if the user said so, or named it in stage 2.
        self.composite_units = self.units_listed_under("several", "piece_of")
        # The lit elements of each answer that reported a composite unit
        self.candidate_sets: list[set[int]] = []
        # The elements that stage 2 has ruled out
        self.not_pieces: set[int] = set()
        # The result of stage 2: the units that each piece belongs to
        self.units_by_piece: Wiring = {}
        # (unit, lit elements) for each "yes" in stage 3
        self.confirmed: list[tuple[Label, list[int]]] = []
        # The number of "no" answers in stage 3, over all the units
        self.retry_count = 0
        for step in steps:
            self.apply_step(step)

    def units_listed_under(self, *keys: str) -> list[Label]:
        """Return the units that any step lists under one of the given keys."""
        return sorted({label for step in self.steps
                       for label in labels_in(step, *keys)
                       if is_unit(label, self.layout)}, key=str)

    def apply_step(self, step: Step) -> None:
        """Update the candidates and the pieces from one answer."""
        lit = step.get("lit", [])
        seen_units = [unit for unit in self.composite_units
                      if unit in labels_in(step, *SEEN_KEYS, "piece_of")]
        if seen_units:
            self.candidate_sets.append(set(lit))

        # An answer in stage 2
        if "piece_of" in step:
            if not seen_units:
                self.not_pieces.update(lit)
            elif len(lit) == 1:
                self.units_by_piece[lit[0]] = seen_units

        # An answer in stage 3
        self.confirmed += [(unit, lit) for unit in labels_in(step, "whole")]
        if step.get("incomplete"):
            self.retry_count += 1
            self.units_by_piece = {}
            # Odd retries ask again only about the former pieces, which is
            # quick. Even retries ask about every candidate.
            if self.retry_count % 2 == 0:
                self.not_pieces = set()

    def ask_if_composite(self) -> Optional[Question]:
        """Return the next question of stage 1, or None if there is none."""
        for unit in self.units_listed_under(*SEEN_KEYS):
            if unit in self.composite_units:
                continue
            # If the user has already said that the unit has a single piece,
            # then the conflicting answers up to that point were mistakes.
            # Consider only the later answers.
            start = max((index for index, step in enumerate(self.steps)
                         if unit in labels_in(step, "single")), default=0)
            steps = self.steps[start:]
            if not fits_one_element(unit, steps):
                # Light the elements with which the user last saw the unit.
                last_step = next(step for step in reversed(steps)
                                 if unit in labels_in(step, *SEEN_KEYS))
                return Question("has_pieces", sorted(set(last_step["lit"])),
                                unit=unit)
        return None

    def ask_about_candidates(self, wiring: Wiring) -> Optional[Question]:
        """Return the next question of stage 2, or None if there is none.

        `wiring` says what each element lights, apart from composite units.
        """
        # An element that lights a segment or an icon cannot be a piece. An
        # element that lights another unit can be, because units share pieces.
        non_unit_elements = [element for element, parts in wiring.items()
                             if not parts[0].line]
        decided = {*self.units_by_piece, *self.not_pieces, *non_unit_elements}
        for candidate_set in sorted(self.candidate_sets, key=len):
            undecided = sorted(candidate_set - decided)
            if not undecided:
                continue
            if len(undecided) <= GROUP_SIZE:
                return Question("which_units", undecided[:1])
            # Halve a large set, but only until it has yielded one piece.
            if candidate_set.isdisjoint(self.units_by_piece):
                return Question("which_units", undecided[:len(undecided) // 2])
        return None

    def unconfirmed(self) -> Iterator[Question]:
        """Yield a question of stage 3 for each unit that is not confirmed."""
        for unit in self.composite_units:
            pieces = sorted(element for element, units
                            in self.units_by_piece.items() if unit in units)
            if (unit, pieces) not in self.confirmed:
                yield Question("is_unit_complete", pieces, unit=unit)

    def ask_if_complete(self) -> Optional[Question]:
        """Return the next question of stage 3, or None if there is none.

        Give up after MAX_ROUNDS retries, and leave the unit unconfirmed.
        """
        if self.retry_count >= MAX_ROUNDS:
            return None
        return next(self.unconfirmed(), None)
