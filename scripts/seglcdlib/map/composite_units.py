# SPDX-License-Identifier: GPL-2.0-only
"""Map units that are made of several elements, which they may share.

The rest of the mapping assumes that a unit is one element. On a thermometer,
°C is often a degree sign and a letter, and °F uses the same degree sign. No
single element then explains the answers about °C, so the user is asked
whether it has several pieces. If it has, the unit is mapped here instead:

1. Each element that was lit when the unit was seen is lit alone, and the user
   says which units it is a piece of. A large set is halved first.
2. At the end, all the pieces of the unit are lit together, and the user says
   whether the unit is complete. If it is not, step 1 is repeated.

It therefore does not matter whether the user marked a partly lit unit in the
earlier answers.
"""

from typing import Iterator, Optional, Sequence

from ..model import labels
from ..model.labels import Label
from .mapping_state import Question, Step, labels_in
from .questions import GROUP
from .verification import MAX_ROUNDS
from .wiring_mistakes import Named, Shape

# The members of a step that list everything that was lit
SEEN = ("saw", "shows", "found")


def is_unit(label: Label, shape: Shape) -> bool:
    """Return whether a label is a whole unit beside one of these lines."""
    return bool(label.line) and not label.level and labels.fits(label, shape)


def sightings_of(unit: Label,
                 steps: Sequence[Step]) -> Iterator[tuple[set[int], bool]]:
    """Yield the elements of each answer, and whether a unit was seen."""
    for step in steps:
        if step.keys() & SEEN:
            yield set(step["lit"]), unit in labels_in(step, *SEEN)


class CompositeUnits:
    """What the answers say about the units that have several pieces."""

    def __init__(self, steps: Sequence[Step], shape: Shape) -> None:
        self.steps, self.shape = steps, shape
        self.units = self.units_in("several", "piece_of")
        # Sets of elements that were lit when one of those units was seen
        self.sightings: list[set[int]] = []
        self.not_pieces: set[int] = set()
        # The units that each piece belongs to
        self.named: Named = {}
        self.confirmed: list[tuple[Label, list[int]]] = []
        self.rounds = 0
        for step in steps:
            self.learn(step)

    def units_in(self, *members: str) -> list[Label]:
        """Return the units that these members of any step name."""
        return sorted({label for step in self.steps
                       for label in labels_in(step, *members)
                       if is_unit(label, self.shape)}, key=str)

    def learn(self, step: Step) -> None:
        """Take in one step."""
        lit = step.get("lit", [])
        seen = [unit for unit in self.units
                if unit in labels_in(step, *SEEN, "piece_of")]
        if seen:
            self.sightings.append(set(lit))
        if "piece_of" in step:
            if not seen:
                self.not_pieces.update(lit)
            elif len(lit) == 1:
                self.named[lit[0]] = seen
        self.confirmed += [(unit, lit) for unit in labels_in(step, "whole")]
        if step.get("incomplete"):
            self.rounds += 1
            self.named = {}
            # Asking about the known pieces is quick, so that is tried first.
            if self.rounds % 2 == 0:
                self.not_pieces = set()

    def ask_if_several(self) -> Optional[Question]:
        """Ask about a unit whose answers fit no single element, if any."""
        for unit in self.units_in(*SEEN):
            if unit in self.units:
                continue
            # The user's "one piece" puts the earlier answers down to mistakes.
            start = max((at for at, step in enumerate(self.steps)
                         if unit in labels_in(step, "single")), default=0)
            answers = list(sightings_of(unit, self.steps[start:]))
            with_unit = [lit for lit, seen in answers if seen]
            without = [lit for lit, seen in answers if not seen]
            if with_unit and not set.intersection(*with_unit).difference(
                    *without):
                return Question("several", sorted(with_unit[-1]), unit=unit)
        return None

    def ask_for_piece(self, others: Named) -> Optional[Question]:
        """Ask about elements that may be pieces, given the other parts."""
        known = {*self.named, *self.not_pieces, *(
            element for element, each in others.items() if not each[0].line)}
        for lit in sorted(self.sightings, key=len):
            suspects = sorted(lit - known)
            if 0 < len(suspects) <= GROUP:
                return Question("piece", suspects[:1])
            if suspects and lit.isdisjoint(self.named):
                return Question("piece", suspects[:len(suspects) // 2])
        return None

    def unconfirmed(self) -> Iterator[Question]:
        """Yield a question for each unit that has not been seen complete."""
        for unit in self.units:
            lit = sorted(element for element, each in self.named.items()
                         if unit in each)
            if (unit, lit) not in self.confirmed:
                yield Question("whole", lit, unit=unit)

    def ask_if_whole(self) -> Optional[Question]:
        """Ask whether a unit is complete, unless that has failed too often."""
        return next(self.unconfirmed(), None) if self.rounds < MAX_ROUNDS \
            else None
