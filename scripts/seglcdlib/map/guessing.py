# SPDX-License-Identifier: GPL-2.0-only
"""Guess the digits of a glass from those that are known.

Elements are counted here without those of unused backplanes, and such a
number is called a slot.
"""

from typing import Optional

from ..model import labels
from ..model.glass import SEGMENTS
from ..model.labels import Label
from .mapping_state import MappingState

# After so many wrong pictures, digits are guessed only once they are seen.
MAX_FAILURES = 3

# The slot of each part of a digit
Wiring = dict[str, int]


class Patterns:
    """The digits that are known, and what follows from them."""

    def __init__(self, survey: MappingState, slots: list[int]) -> None:
        self.survey, self.slots = survey, slots
        self.shape = survey.shape or []
        self.lines = list(labels.lines_of(self.shape))
        self.slot = {element: at for at, element in enumerate(slots)}
        self.placed: dict[int, Wiring] = {}
        self.guesses: dict[int, Label] = {}
        for element, (label, *shared) in survey.named.items():
            if label.digit and not shared and element in self.slot \
                    and label.name in self.parts(label.digit):
                self.placed.setdefault(label.digit, {})[label.name] = \
                    self.slot[element]

    def strokes(self, digit: int) -> list[str]:
        """The names of a digit's strokes."""
        return SEGMENTS[labels.kind_of(digit, self.shape)[0]]

    def parts(self, digit: int) -> list[str]:
        """All that digits are likely to have alike."""
        return [*self.strokes(digit), "point"]

    def is_whole(self, digit: int) -> bool:
        """Whether each stroke of a digit has its place."""
        return self.placed.get(digit, {}).keys() >= set(self.strokes(digit))

    def guess(self, digit: int, wiring: Wiring) -> None:
        """Take a digit to be wired so."""
        for name, slot in wiring.items():
            if name not in self.placed.setdefault(digit, {}):
                self.placed[digit][name] = slot
                self.guesses[self.slots[slot]] = Label(name, digit)

    def allows(self, label: Label, slot: int) -> bool:
        """Whether all that was seen lets a part be in a slot."""
        assert label.digit
        if label.name in self.placed.get(label.digit, {}):
            return self.placed[label.digit][label.name] == slot
        if slot not in range(len(self.slots)) \
                or self.slots[slot] in self.guesses \
                or self.slots[slot] in self.survey.named:
            return False
        if label in self.survey.sightings:
            return self.slots[slot] in self.survey.open.get(label, ())
        return self.slots[slot] not in self.survey.asked

    def moved(self, digit: int, model: int, by: int) -> Optional[Wiring]:
        """A digit wired like a model but further on, if that can be."""
        wiring = {name: slot + by for name, slot in self.placed[model].items()
                  if self.allows(Label(name, digit), slot + by)}
        return wiring if wiring.keys() >= set(self.strokes(digit)) \
            and self.strokes(digit) == self.strokes(model) else None

    def is_seen(self, digit: int) -> bool:
        """Whether each stroke of a digit has been seen, placed or not."""
        return all(Label(name, digit) in self.survey.sightings
                   for name in self.strokes(digit))

    def guess_the_seen(self) -> None:
        """Digits whose strokes were seen where a known digit's would be."""
        models = [digit for digit in self.placed if self.is_whole(digit)]
        for digit in (digit for line in self.lines for digit in line):
            if self.is_whole(digit) or not self.is_seen(digit) \
                    or digit in self.survey.irregular:
                continue
            anchor = self.strokes(digit)[0]
            starts = [self.slot[element] for element in self.survey.sightings[
                Label(anchor, digit)][0] if element in self.slot]
            for model in sorted(models, key=lambda each: abs(each - digit)):
                if anchor not in self.placed[model]:
                    continue
                known = self.placed[model][anchor]
                fits = [wiring for start in starts
                        if (wiring := self.moved(digit, model, start - known))]
                # Of several, that on the same backplanes is the likeliest.
                com = self.survey.com(self.slots[known])
                fits = [wiring for wiring in fits if com == self.survey.com(
                    self.slots[wiring[anchor]])] or fits
                if len(fits) == 1:
                    if Label("point", digit) not in self.survey.sightings:
                        fits[0].pop("point", None)
                    self.guess(digit, fits[0])
                    break

    def carry_on(self, first: int, second: int, line: range) -> None:
        """Carry the step between two neighbours on along their line."""
        one, other = self.placed[first], self.placed[second]
        steps = {other[name] - one[name] for name in self.strokes(first)}
        way = second - first
        for digit in range(second + way, line[-(way > 0)] + way, way):
            wiring = self.moved(digit, second,
                                min(steps) * abs(digit - second))
            if len(steps) > 1 or not wiring or self.is_whole(digit):
                return
            # The last digit often has no point.
            if digit == line[-1] or "point" not in one:
                wiring.pop("point", None)
            if any((self.slots[at], Label(name, digit)) in self.survey.refuted
                   for name, at in wiring.items()):
                return
            self.guess(digit, wiring)

    def guess_the_unseen(self) -> None:
        """Digits that go on as two neighbours began."""
        for line in self.lines if self.survey.failures < MAX_FAILURES else ():
            for left in line[:-1]:
                if self.is_whole(left) and self.is_whole(left + 1):
                    self.carry_on(left, left + 1, line)
                    self.carry_on(left + 1, left, line)

    def wants_a_model(self) -> bool:
        """Whether placing what was seen may let the rest be guessed."""
        def is_compact(digit: int) -> bool:
            places = [self.slot[element] for name in self.strokes(digit)
                      for element in self.survey.sightings[
                          Label(name, digit)][0] if element in self.slot]
            return max(places, default=0) - min(places, default=0) \
                < 2 * len(self.strokes(digit)) + 10

        digits = [digit for line in self.lines for digit in line]
        seen = list(filter(self.is_seen, digits))
        return (not any(map(self.is_whole, digits)) and len(seen) > 1
                and len(digits) - len(seen) > 1 and all(map(is_compact, seen)))
