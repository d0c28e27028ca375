# SPDX-License-Identifier: GPL-2.0-only
"""Guess the wiring of further digits from the digits that are already mapped.

On most LCD panels, every digit is wired in the same order, only on different
SEG outputs of the controller. questions.py uses this to save questions: the
user only has to confirm a drawing of the guessed digits.

- An element is one area that the controller can light, where a backplane
  (COM) crosses a SEG output.
- A part is something that the user can see, such as "1a" (segment a of
  digit 1). A part is "seen" once the user has reported it as lit. The elements
  that might light a seen part are its candidates.
- A part is "located" once only one candidate remains.
- A slot is an element's number after leaving out the unused backplanes. If
  the panel uses three backplanes out of four, elements 0, 1, 2, 4, 5, 6 are
  slots 0 to 5. The gaps would break the fixed offset that is used below.
- A template is a digit whose segments all have a known or guessed slot.

A guess copies a template, and adds one offset to all its slots. For example,
suppose that segments a to g of digit 1 are in slots 0 to 6.

- The user has seen all the segments of digit 2 while slots 8 to 14 were lit.
  Only the offset 8 puts every segment on one of its candidates, so
  guess_seen_digits() puts 2a to 2g in slots 8 to 14.
- Digits 1 and 2 are now 8 slots apart. guess_unseen_digits() continues the
  series, and puts digit 3 in slots 16 to 22 and digit 4 in slots 24 to 30.
"""

from typing import Optional

from ..model import labels
from ..model.glass import SEGMENTS
from ..model.labels import Label
from .mapping_state import MappingState

# After this many answers have rejected a guess, stop guessing unseen digits.
MAX_REJECTIONS = 3

# The slot of each part of one digit, such as {"a": 8, "b": 9, "point": 15}
DigitSlots = dict[str, int]


class DigitGuesser:
    """The known slots of each digit, and the guesses that follow from them."""

    def __init__(self, state: MappingState, elements: list[int]) -> None:
        """`elements` lists the elements on the backplanes that are in use."""
        self.state = state
        self.element_at = elements
        self.slot_of = {element: slot for slot, element in enumerate(elements)}
        # (digit count, segments per digit) for each line, or row of digits
        self.layout = state.layout or []
        # The digit numbers of each line. Digits count from 1.
        self.lines = list(labels.digit_ranges(self.layout))
        self.digits = [digit for line in self.lines for digit in line]
        # The known and guessed slots, by digit number
        self.digit_slots: dict[int, DigitSlots] = {}
        # The result: for each element, the part that it is guessed to light
        self.guesses: dict[int, Label] = {}

        for element, (label, *other_parts) in state.located.items():
            if not label.digit or other_parts or element not in self.slot_of:
                continue
            # Only segments and decimal points usually repeat on every digit.
            if label.name in (*self.segment_names(label.digit), "point"):
                slots = self.digit_slots.setdefault(label.digit, {})
                slots[label.name] = self.slot_of[element]

    def segment_names(self, digit: int) -> list[str]:
        """Return the names of a digit's segments, such as "a" to "g"."""
        segment_count = labels.digit_info(digit, self.layout)[0]
        return SEGMENTS[segment_count]

    def is_complete(self, digit: int) -> bool:
        """Return whether every segment of a digit has a slot."""
        slots = self.digit_slots.get(digit, {})
        return all(name in slots for name in self.segment_names(digit))

    def is_seen(self, digit: int) -> bool:
        """Return whether the user has seen every segment of a digit."""
        return all(Label(name, digit) in self.state.seen_parts
                   for name in self.segment_names(digit))

    def candidate_slots(self, label: Label) -> list[int]:
        """Return the slots of the candidates of a seen segment."""
        # A part has one set of candidates for each of its elements, and a
        # segment has only one element.
        candidates = self.state.seen_parts[label][0]
        return [self.slot_of[element] for element in candidates
                if element in self.slot_of]

    def add_guess(self, digit: int, slots: DigitSlots) -> None:
        """Guess these slots for the parts of a digit that have no slot yet."""
        for name, slot in slots.items():
            if name not in self.digit_slots.setdefault(digit, {}):
                self.digit_slots[digit][name] = slot
                self.guesses[self.element_at[slot]] = Label(name, digit)

    def is_possible(self, label: Label, slot: int) -> bool:
        """Return whether the answers and guesses allow a part in a slot."""
        assert label.digit
        known_slots = self.digit_slots.get(label.digit, {})
        if label.name in known_slots:
            return known_slots[label.name] == slot
        if not 0 <= slot < len(self.element_at):
            return False
        element = self.element_at[slot]
        if element in self.guesses or element in self.state.located:
            return False
        if label in self.state.seen_parts:
            return element in self.state.candidates.get(label, ())
        # If the part were on a tested element, the user would have seen it.
        return element not in self.state.tested

    def copy_template(self, digit: int, template: int,
                      offset: int) -> Optional[DigitSlots]:
        """Return the slots of `template` plus `offset`, as slots for `digit`.

        Return None if any segment is impossible in its new slot. If only the
        decimal point is impossible, leave the decimal point out.
        """
        names = self.segment_names(digit)
        if names != self.segment_names(template):
            return None
        slots = {name: slot + offset
                 for name, slot in self.digit_slots[template].items()
                 if self.is_possible(Label(name, digit), slot + offset)}
        return slots if all(name in slots for name in names) else None

    def possible_copies(self, digit: int, template: int) -> list[DigitSlots]:
        """Return the likely ways to wire a seen digit like a template."""
        # Each candidate of the digit's first segment gives one offset to try.
        first_name = self.segment_names(digit)[0]
        template_slot = self.digit_slots[template].get(first_name)
        if template_slot is None:
            return []
        copies = []
        for slot in self.candidate_slots(Label(first_name, digit)):
            copy = self.copy_template(digit, template, slot - template_slot)
            if copy:
                copies.append(copy)

        def com_of(slot: int) -> int:
            return self.state.com(self.element_at[slot])

        # A copy that uses the same backplanes as the template is more likely.
        on_same_backplanes = [
            copy for copy in copies
            if com_of(copy[first_name]) == com_of(template_slot)]
        return on_same_backplanes or copies

    def guess_seen_digits(self) -> None:
        """Guess each seen digit that matches a template in exactly one way.

        Try the nearest template first.
        """
        templates = list(filter(self.is_complete, self.digit_slots))
        for digit in self.digits:
            if self.is_complete(digit) or not self.is_seen(digit) \
                    or digit in self.state.irregular_digits:
                continue
            for template in sorted(templates,
                                   key=lambda other: abs(other - digit)):
                copies = self.possible_copies(digit, template)
                if len(copies) == 1:
                    if Label("point", digit) not in self.state.seen_parts:
                        copies[0].pop("point", None)
                    self.add_guess(digit, copies[0])
                    break

    def continue_series(self, first: int, second: int, line: range) -> None:
        """Guess the digits of a line that lie beyond two adjacent templates.

        The series runs from digit `first` through digit `second`, in either
        direction. It stops at the first digit that does not fit the series.
        """
        first_slots = self.digit_slots[first]
        second_slots = self.digit_slots[second]
        offsets = {second_slots[name] - first_slots[name]
                   for name in self.segment_names(first)}
        if len(offsets) > 1:
            # The two templates are not wired in the same order.
            return
        offset, = offsets

        if second > first:
            further_digits = range(second + 1, line.stop)
        else:
            further_digits = range(second - 1, line.start - 1, -1)
        for distance, digit in enumerate(further_digits, 1):
            slots = self.copy_template(digit, second, offset * distance)
            if not slots or self.is_complete(digit):
                return
            # Keep a decimal point that was copied from `second` only if
            # `first` has one too. The last digit of a line often has none.
            if digit == line[-1] or "point" not in first_slots:
                slots.pop("point", None)
            new_guesses = {(self.element_at[slot], Label(name, digit))
                           for name, slot in slots.items()}
            if new_guesses & self.state.rejected_guesses:
                return
            self.add_guess(digit, slots)

    def guess_unseen_digits(self) -> None:
        """Extend each pair of adjacent templates to the left and right."""
        if self.state.rejection_count >= MAX_REJECTIONS:
            return
        for line in self.lines:
            for left in line[:-1]:
                right = left + 1
                if self.is_complete(left) and self.is_complete(right):
                    self.continue_series(left, right, line)
                    self.continue_series(right, left, line)

    def is_compact(self, digit: int) -> bool:
        """Return whether the candidates of a seen digit are close together.

        A digit that is scattered over many outputs suggests irregular wiring.
        The limit is a heuristic: 24 slots for a 7-segment digit.
        """
        names = self.segment_names(digit)
        slots = [slot for name in names
                 for slot in self.candidate_slots(Label(name, digit))]
        span = max(slots, default=0) - min(slots, default=0)
        return span < 2 * len(names) + 10

    def needs_a_template(self) -> bool:
        """Return whether the next questions should create the first templates.

        Those questions locate the segments of the seen digits. They pay off if
        at least two digits have been seen, at least two others remain to be
        guessed, and the wiring looks regular.
        """
        if any(map(self.is_complete, self.digits)):
            return False
        seen_digits = list(filter(self.is_seen, self.digits))
        unseen_count = len(self.digits) - len(seen_digits)
        return (len(seen_digits) >= 2 and unseen_count >= 2
                and all(map(self.is_compact, seen_digits)))
