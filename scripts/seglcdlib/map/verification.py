# SPDX-License-Identifier: GPL-2.0-only
"""Prove a description on the glass, however it was made, and mend it.

The user goes through the pictures, and says which parts differ. In which of
them a part really showed tells its element, or leaves a few to try. Only those
parts move, and only the pictures that this changes are shown again.
"""

from dataclasses import replace
from typing import Iterable, Optional, Sequence

from ..model import labels
from ..model.labels import Label
from . import verification_pictures
from .mapping_state import Question, Step, labels_in
from .wiring_mistakes import Facts, Named, Shape, WiringMistakes, shown

# After so many rounds of mending, the answers do not fit any one glass.
MAX_ROUNDS = 4
# How much likelier a part is on an output that is in use, or next to one
NEARBY = 16


def tidied(named: Named, shape: Shape) -> Named:
    """Without what the glass cannot have, such as one stroke twice."""
    result: Named = {}
    for element, each in sorted(named.items()):
        kept = [label for label in dict.fromkeys(each)
                if labels.fits(label, shape) and sum(
                    label in others for others in result.values()
                ) <= label.may_use_two_elements]
        if kept:
            result[element] = labels.on_one_element(kept)
    return result


def may_share(label: Label, others: Iterable[Label]) -> bool:
    """Whether a part can be on one element with some others."""
    return all(label.line and other.line if label.icon or other.icon
               else label.digit == other.digit for other in others)


class Verification:
    """A description, and what the answers so far make of it."""

    def __init__(self, named: Named, shape: Shape, elements: Sequence[int],
                 elements_per_output: int,
                 slips: Optional[WiringMistakes] = None) -> None:
        self.shape, self.elements, self.slips = shape, elements, slips
        self.elements_per_output = elements_per_output
        # What showed for each picture, and for the questions since
        self.facts: Facts = {}
        self.finds: Facts = {}
        self.faults: tuple[str, ...] = ()
        self.mended: list[Label] = []
        self.rounds = 0
        self.is_verified = False
        self.question: Optional[Question] = None
        self.adopt(named)
        self.advance()

    def adopt(self, named: Named) -> None:
        """Take another description."""
        self.named = tidied({element: each for element, each in named.items()
                             if element in self.elements}, self.shape)
        self.pictures = verification_pictures.for_glass(
            self.named, self.elements, sum(count for count, _ in self.shape))

    def learn(self, step: Step) -> None:
        """Take in an answer. Those to other questions say nothing here."""
        if "shows" not in step and "found" not in step:
            return
        lit = frozenset(step["lit"])
        seen = frozenset(label for label in labels_in(step, "shows", "found")
                         if labels.fits(label, self.shape))
        (self.facts if "shows" in step else self.finds)[lit] = seen
        if self.slips and not self.rounds and "shows" in step \
                and seen != shown(self.named, lit):
            self.faults, named = self.slips.best(self.facts)
            self.adopt(named)
        self.advance()

    def advance(self) -> None:
        """Work out the next question. Mend all that needs none."""
        self.question, self.is_verified = None, False
        while not self.question:
            for number, (lit, caption) in enumerate(self.pictures, 1):
                if lit not in self.facts:
                    self.question = Question(
                        "proof", sorted(lit), self.named, caption,
                        (number, len(self.pictures)))
                    return
            disputed = {label for lit, _ in self.pictures for label
                        in self.facts[lit] ^ shown(self.named, lit)}
            self.is_verified = not disputed
            if self.is_verified or self.rounds == MAX_ROUNDS:
                return
            self.find_again(sorted(disputed, key=str))

    def places(self, label: Label, kept: Named) -> tuple[set[int], set[int]]:
        """The elements that a part is on, and some to try next, if any."""
        answers = [*((lit, self.facts[lit]) for lit, _ in self.pictures),
                   *self.finds.items()]
        possible = {element for element in self.elements
                    if may_share(label, kept.get(element, ()))}.difference(
            *(lit for lit, seen in answers if label not in seen))
        showed = [possible & lit for lit, seen in answers if label in seen]
        if not showed:
            return set(), set()

        alone = possible.intersection(*showed)
        if alone and not label.may_use_two_elements:
            return (set(), self.half(alone)) if len(alone) > 1 \
                else (alone, set())
        if not (label.may_use_two_elements or label.icon):
            return set(), set()

        # The dots of a colon, or the steps of a bar that all got one name
        sure = {element for each in showed if len(each) == 1
                for element in each}
        unexplained = [each for each in showed if each and not each & sure]
        return sure, (self.half(min(unexplained, key=len)) if unexplained
                      else possible - sure)

    def half(self, elements: set[int]) -> set[int]:
        """Some of them, which are as likely to hold a part as the rest."""
        per_output = self.elements_per_output
        near = {element // per_output + step for element in self.named
                for step in (-1, 0, 1)}
        weights = {element: NEARBY if element // per_output in near else 1
                   for element in sorted(elements)}
        found: set[int] = set()
        left = sum(weights.values()) / 2
        for element in sorted(weights, key=lambda each: -weights[each])[:-1]:
            found.add(element)
            if (left := left - weights[element]) <= 0:
                break
        return found

    def find_again(self, disputed: Sequence[Label]) -> None:
        """Ask where some parts are, or once that is known, move them."""
        named = {element: [label for label in each if label not in disputed]
                 for element, each in self.named.items()}
        places = {label: self.places(label, named) for label in disputed}

        # One question serves all the parts that it cannot confuse.
        lit: set[int] = set()
        for label, (_, to_try) in places.items():
            if to_try and (not lit or self.is_apart(to_try, lit)):
                lit |= to_try
        if lit and frozenset(lit) not in self.finds:
            self.question = Question("find", sorted(lit))
            return

        for label, (elements, _) in places.items():
            is_bar = label.icon and len(elements) > 1
            for level, element in enumerate(sorted(elements), 1):
                named.setdefault(element, []).append(
                    replace(label, level=level) if is_bar else label)
        self.adopt(named)
        self.mended += disputed
        self.rounds += 1
        self.finds = {}
        self.facts = {lit: seen for lit, seen in self.facts.items()
                      if seen == shown(self.named, lit)}

    def is_apart(self, some: set[int], others: set[int]) -> bool:
        """Whether answers so far tell each of some elements from others."""
        def signature(element: int) -> list[bool]:
            return [element in lit for lit in (*self.facts, *self.finds)]

        taken = list(map(signature, others))
        return not any(signature(element) in taken for element in some)

    @property
    def verdict(self) -> str:
        """What had to change, in a few words; empty if nothing."""
        moved = " ".join(dict.fromkeys(map(str, self.mended)))
        return "; ".join([*self.faults, *(
            [f"found again: {moved}"] if moved else [])])
