# SPDX-License-Identifier: GPL-2.0-only
"""Verify the wiring of a glass (an LCD panel), and correct any mistakes.

An element is one area that the controller can light. A part is something that
the user can see, such as "1a" (segment a of digit 1) or an icon, and a Label
identifies a part. A wiring says which parts each element lights. The wiring to
verify comes from the user's earlier answers, or from the pin table in a data
sheet. session.py runs the verification, in rounds:

1. Show each test picture (see verification_pictures.py) on the glass, and
   record which parts the user sees. If every picture looks as the wiring
   predicts, the wiring is verified.
2. Otherwise, locate each part that differed. The part's element must be lit in
   exactly the pictures in which the user saw the part. If several elements
   meet that condition, find the right one with a binary search.
3. Move those parts to their new elements, and start the next round. Show only
   the pictures that are new, or whose answer disagrees with the new wiring.

For example, the wiring says that element 0 is 1a and element 1 is 1b, but the
two are really swapped. The user sees 1b in the picture of the "a" segments,
and 1a in the picture of the "b" segments. Only element 1 was lit in exactly
the pictures that showed 1a, so 1a moves to element 1. In the same way, 1b
moves to element 0.
"""

from dataclasses import replace
from typing import AbstractSet, Iterable, Optional, Sequence

from ..model import labels
from ..model.labels import Label
from . import verification_pictures
from .mapping_state import Layout, Question, Step, Wiring, labels_in
from .wiring_mistakes import Observations, WiringMistakes, visible_parts

# Give up after this many rounds of corrections, because the user's answers
# then probably contradict each other.
MAX_ROUNDS = 4
# A missing part is assumed to be this many times more likely on a SEG output
# that is in use, or next to one, than on any other output.
NEARBY_WEIGHT = 16


def without_impossible_parts(wiring: Wiring, layout: Layout) -> Wiring:
    """Return a copy of a wiring with only the parts that can exist.

    `layout` holds (digit count, segments per digit) for each row of digits.
    Drop the parts that those digits do not have. If a part is on too many
    elements, keep it on the lowest-numbered elements.
    """
    result: Wiring = {}
    for element, parts in sorted(wiring.items()):
        valid_parts = []
        for label in dict.fromkeys(parts):
            uses = sum(label in others for others in result.values())
            if labels.fits_layout(label, layout) and uses < label.max_elements:
                valid_parts.append(label)
        if valid_parts:
            result[element] = labels.merge_for_element(valid_parts)
    return result


def may_share_element(label: Label, other_parts: Iterable[Label]) -> bool:
    """Return whether a part can be on the same element as some other parts.

    Parts of the same digit can share an element. So can printed units such as
    °C, whose labels have both `icon` and `line` set. Other icons cannot.
    """
    for other in other_parts:
        if label.icon or other.icon:
            if not (label.line and other.line):
                return False
        elif label.digit != other.digit:
            return False
    return True


class Verification:
    """A wiring under test, and the next question to ask about it."""

    def __init__(self, wiring: Wiring, layout: Layout, elements: Sequence[int],
                 elements_per_output: int,
                 table: Optional[WiringMistakes] = None,
                 bars: AbstractSet[Label] = frozenset()) -> None:
        """Start a verification. `elements` are all the elements to test.

        If the wiring comes from a pin table, `table` holds the variants of the
        wiring that common mistakes would cause, such as reversed backplanes.

        An icon that is found on several elements normally stays one icon. If
        the icon is in `bars`, its elements become the steps of a bar graph.
        Up to format 4 of the saved answers, that happened to every icon, and
        the later answers in such a file refer to the steps.
        """
        self.bars = bars
        self.layout, self.elements, self.table = layout, elements, table
        self.elements_per_output = elements_per_output
        # The parts that the user saw for each set of lit elements
        self.picture_answers: Observations = {}
        self.search_answers: Observations = {}
        # A description of each common mistake that was found in the pin table
        self.table_mistakes: tuple[str, ...] = ()
        self.corrected_parts: list[Label] = []
        self.completed_rounds = 0
        self.is_verified = False
        # This becomes None when the verification has succeeded or given up.
        self.question: Optional[Question] = None
        self.set_wiring(wiring)
        self.choose_question()

    def set_wiring(self, wiring: Wiring) -> None:
        """Replace the wiring under test, and make its test pictures."""
        self.wiring = without_impossible_parts(
            {element: parts for element, parts in wiring.items()
             if element in self.elements}, self.layout)
        digit_count = sum(count for count, _ in self.layout)
        self.pictures = verification_pictures.for_glass(
            self.wiring, self.elements, digit_count)

    def apply_step(self, step: Step) -> None:
        """Process one recorded answer, and choose the next question.

        A step has the key "shows" if it answers a test picture, and "found" if
        it answers a search question. All other steps are ignored.
        """
        is_picture = "shows" in step
        if not is_picture and "found" not in step:
            return
        lit = frozenset(step["lit"])
        seen = frozenset(label for label in labels_in(step, "shows", "found")
                         if labels.fits_layout(label, self.layout))
        if is_picture:
            self.picture_answers[lit] = seen
        else:
            self.search_answers[lit] = seen

        # One mistake in a pin table can move many parts. So in the first
        # round, switch to the variant that best matches the answers so far.
        expected = visible_parts(self.wiring, lit)
        picture_differs = is_picture and seen != expected
        if self.table and picture_differs and not self.completed_rounds:
            self.table_mistakes, wiring = self.table.best_variant(
                self.picture_answers)
            self.set_wiring(wiring)
        self.choose_question()

    def choose_question(self) -> None:
        """Set self.question, after making the corrections that are certain."""
        self.question, self.is_verified = None, False
        while not self.question:
            for number, (lit, caption) in enumerate(self.pictures, 1):
                if lit not in self.picture_answers:
                    self.question = Question(
                        "verify_picture", sorted(lit), self.wiring, caption,
                        (number, len(self.pictures)))
                    return
            differing_parts: set[Label] = set()
            for lit, _ in self.pictures:
                expected = visible_parts(self.wiring, lit)
                differing_parts |= expected ^ self.picture_answers[lit]
            self.is_verified = not differing_parts
            if self.is_verified or self.completed_rounds == MAX_ROUNDS:
                return
            self.search_or_correct(sorted(differing_parts, key=str))

    def locate(self, label: Label,
               trusted_wiring: Wiring) -> tuple[set[int], set[int]]:
        """Work out from the answers which elements light a part.

        `trusted_wiring` holds the parts that did not differ in any picture.
        Return two sets: the elements that are known to light the part, and the
        elements to light next to find out more. Both sets are empty if the
        part was never seen, or if the answers about the part conflict.
        """
        answers = [(lit, self.picture_answers[lit])
                   for lit, _ in self.pictures]
        answers += self.search_answers.items()
        possible = {element for element in self.elements if may_share_element(
            label, trusted_wiring.get(element, ()))}
        for lit, seen in answers:
            if label not in seen:
                possible -= lit
        # Each set must contain at least one element that lights the part.
        candidate_sets = [possible & lit for lit, seen in answers
                          if label in seen]
        if not candidate_sets:
            return set(), set()

        # The usual case: the part has one element, which is in every set.
        candidates = possible.intersection(*candidate_sets)
        if candidates and not label.may_use_two_elements:
            if len(candidates) == 1:
                return candidates, set()
            return set(), self.likelier_half(candidates)
        if not (label.may_use_two_elements or label.icon):
            # No element fits, and this part cannot have several elements.
            return set(), set()

        # The part may have several elements. A colon can have one for each
        # dot, and an icon can have one for each of its pieces.
        known = {min(group) for group in candidate_sets if len(group) == 1}
        unresolved = [group for group in candidate_sets
                      if group and group.isdisjoint(known)]
        if unresolved:
            return known, self.likelier_half(min(unresolved, key=len))
        # Light all the other possible elements, in case the part has more.
        return known, possible - known

    def likelier_half(self, candidates: set[int]) -> set[int]:
        """Return the candidates to light for one step of a binary search.

        Split the candidates by probability, not by count. An element is more
        likely if it is on or next to a SEG output that is in use.
        """
        per_output = self.elements_per_output
        nearby_outputs = {element // per_output + offset
                          for element in self.wiring for offset in (-1, 0, 1)}

        def weight(element: int) -> int:
            is_nearby = element // per_output in nearby_outputs
            return NEARBY_WEIGHT if is_nearby else 1

        heaviest_first = sorted(sorted(candidates), key=weight, reverse=True)
        remaining_weight = sum(map(weight, candidates)) / 2
        half: set[int] = set()
        # Always leave one candidate dark, so that the answer narrows the set.
        for element in heaviest_first[:-1]:
            half.add(element)
            remaining_weight -= weight(element)
            if remaining_weight <= 0:
                break
        return half

    def search_or_correct(self, differing_parts: Sequence[Label]) -> None:
        """Ask a search question, or move the parts if the search is over."""
        wiring = {
            element: [label for label in parts if label not in differing_parts]
            for element, parts in self.wiring.items()}
        locations = {label: self.locate(label, wiring)
                     for label in differing_parts}

        # Search for several parts with one question. That works only if the
        # earlier answers show which lit elements belong to which part.
        lit: set[int] = set()
        for _, to_light in locations.values():
            if self.are_distinguishable(to_light, lit):
                lit |= to_light
        if lit and frozenset(lit) not in self.search_answers:
            self.question = Question("locate_parts", sorted(lit))
            return

        for label, (elements, _) in locations.items():
            # Number the steps of a bar graph, and the pieces of a symbol.
            is_numbered = label.icon and len(elements) > 1 and (
                label in self.bars or not label.may_be_linked)
            for level, element in enumerate(sorted(elements), 1):
                wiring.setdefault(element, []).append(
                    replace(label, level=level) if is_numbered else label)
        self.set_wiring(wiring)
        self.corrected_parts += differing_parts
        self.completed_rounds += 1
        self.search_answers = {}
        self.picture_answers = {
            lit: seen for lit, seen in self.picture_answers.items()
            if seen == visible_parts(self.wiring, lit)}

    def are_distinguishable(self, first: set[int], second: set[int]) -> bool:
        """Return whether the answers can tell two sets of elements apart.

        Return False if some element of `first` has been lit in exactly the
        same questions as some element of `second`.
        """
        lit_sets = (*self.picture_answers, *self.search_answers)

        def history(element: int) -> tuple[bool, ...]:
            return tuple(element in lit for lit in lit_sets)

        return set(map(history, first)).isdisjoint(map(history, second))

    @property
    def correction_summary(self) -> str:
        """Return a summary of the corrections, or "" if there were none."""
        corrections = list(self.table_mistakes)
        if self.corrected_parts:
            names = " ".join(dict.fromkeys(map(str, self.corrected_parts)))
            corrections.append(f"corrected the wiring of {names}")
        return "; ".join(corrections)
