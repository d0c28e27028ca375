# SPDX-License-Identifier: GPL-2.0-only
"""Choose the next question, so that a glass is mapped in few answers.

Mapping finds out which part of a glass (an LCD panel) each element lights. An
element is one area that the controller can light, where a backplane (COM)
crosses a SEG output. A part is something that the user can see, such as "1a"
(segment a of digit 1) or an icon. session.py calls next_question() after each
answer.

Lighting one element at a time would need 160 answers on a chip with 40 outputs
and 4 backplanes. The tool needs far fewer, because it combines three methods:

1. Scan the elements in order, lighting a group of eight at a time. Each part
   that the user names is on one of those eight elements, its "candidates".
2. Light one element from each of several groups. Each part that the user names
   then has only one lit candidate, which must be its element.
3. Guess that other digits are wired like the known digits (see guessing.py).
   Light half of the guessed elements, and ask whether a drawing matches.

For example, take four digits with decimal points, on a chip with 32 elements:

  question  lit elements   answer
  1         all            There are 4 digits.
  2         backplane 3    Something is lit, so all 4 backplanes are in use.
  3         0 to 7         1a to 1g, 1point                    (method 1)
  4         8 to 15        2a to 2g, 2point                    (method 1)
  5         0 and 8        1a 2a, so 0 is 1a and 8 is 2a       (method 2)
  6 to 11   1 and 9, ...   1b 2b, and so on. Only elements 7 and 15 remain
                           for the two decimal points.
  12        half of 16-30  Digits 3 and 4 match the drawing.   (method 3)
  13        31             4point                              (method 1)

Question 13 is needed because the last digit often has no decimal point, so the
tool does not guess one. The user names each part at most twice. Afterwards,
verification.py checks the whole wiring against test pictures.
"""

import zlib
from typing import Optional

from ..model.labels import Label
from .guessing import DigitGuesser
from .mapping_state import MappingState, Question

# The number of elements in a group. This is also about the number of parts
# that the user should have to name in one answer.
GROUP_SIZE = 8
# After this many consecutive groups have lit nothing, use a binary search to
# find the next element that is connected to the glass.
MAX_DARK_GROUPS = 3


def ask_about_guesses(guesses: dict[int, Label]) -> Question:
    """Return a question that lights about half of the guessed elements.

    `guesses` holds the guessed part of each element. A fully lit digit would
    look right even with its segments swapped, so only some are lit.
    """
    def is_chosen(label: Label) -> bool:
        # One bit of a hash gives an irregular choice that is the same in
        # every run.
        return bool(zlib.crc32(str(label).encode()) >> 4 & 1)

    chosen = [element for element, label in guesses.items()
              if is_chosen(label)]
    wiring = {element: [label] for element, label in guesses.items()}
    return Question("check_guesses", sorted(chosen or guesses), wiring)


def ask_to_identify_elements(state: MappingState) -> Question:
    """Return a question that lights one element from each of several groups.

    This is method 2. It never lights two candidates of the same part.
    """
    lit: list[int] = []
    # The parts that have a candidate among the lit elements
    covered_parts: set[Label] = set()
    # How many parts the user will probably have to name
    expected_count = 0.0
    for element in sorted(set().union(*state.candidates.values())):
        possible_parts = {label for label, candidates
                          in state.candidates.items() if element in candidates}
        # A part with n candidates is on this element with probability 1/n.
        added_count = sum(1 / len(state.candidates[label])
                          for label in possible_parts)
        # The 0.5 rounds the estimate to the nearest whole number.
        is_short_answer = expected_count + added_count < GROUP_SIZE + 0.5
        is_unambiguous = possible_parts.isdisjoint(covered_parts)
        if is_unambiguous and (is_short_answer or not lit):
            lit.append(element)
            covered_parts |= possible_parts
            expected_count += added_count
    return Question("what_is_lit", lit)


def ask_about_untested(state: MappingState, untested: list[int],
                       has_unlocated_digit: bool) -> Question:
    """Return a question about elements that have not been tested yet.

    This normally lights the next group. A glass often leaves many outputs
    unconnected, though, so after a dark group the tool tries to skip ahead
    with yes-or-no questions. `has_unlocated_digit` is true if some digit has
    been neither named nor guessed, and must therefore be among `untested`.
    """
    next_group = Question("what_is_lit", untested[:GROUP_SIZE])
    # Skipping ahead would save nothing if only two groups remain.
    if not state.empty_answer_streak or len(untested) <= 2 * GROUP_SIZE:
        return next_group

    # Choose a range that is certain to contain a connected element. Each "yes"
    # to "Is anything lit?" gives such a range, and the latest "yes" is used.
    search_range = untested if has_unlocated_digit else []
    elements_of_parts = set(state.located).union(*state.candidates.values())
    for connected_set in state.connected_sets:
        # Use the set only if no known part explains why the user said "yes".
        if connected_set.isdisjoint(elements_of_parts):
            remaining = [element for element in untested
                         if element in connected_set]
            search_range = remaining or search_range
    if not search_range:
        # Perhaps nothing else is connected. One "no" then ends the search.
        return Question("is_anything_lit", untested)

    is_small_range = len(search_range) <= 3 * GROUP_SIZE
    if state.empty_answer_streak < MAX_DARK_GROUPS or is_small_range:
        return next_group
    # Light the first half of the range, rounded down to whole groups.
    half_length = len(search_range) // (2 * GROUP_SIZE) * GROUP_SIZE
    return Question("is_anything_lit", search_range[:half_length])


def next_question(state: MappingState) -> Optional[Question]:
    """Return the next question, or None if only verification remains."""
    if state.layout is None:
        return Question("digit_count", list(state.elements))

    # A glass with n backplanes uses backplanes 0 to n - 1. So test the
    # backplanes from the highest down, and stop at the first one in use.
    elements = list(state.elements)
    for com in range(max(map(state.com, elements)), 0, -1):
        backplane = {element for element in elements
                     if state.com(element) == com}
        if backplane <= state.unconnected:
            elements = [element for element in elements
                        if element not in backplane]
        elif backplane in state.connected_sets or backplane & state.tested:
            break
        else:
            return Question("is_anything_lit", sorted(backplane))

    guesser = DigitGuesser(state, elements)
    guesser.guess_seen_digits()
    guesser.guess_unseen_digits()
    untested = [element for element in elements
                if element not in state.tested
                and element not in state.active_guesses]

    # Ask about the guesses once the next group would start at a guess.
    if guesser.guesses and (not untested or untested[0] in guesser.guesses):
        return ask_about_guesses(guesser.guesses)
    if state.candidates and (not untested or guesser.needs_a_template()):
        return ask_to_identify_elements(state)
    if not untested:
        return None

    # Every digit has segment b, even a half digit that can only show "1".
    has_unlocated_digit = any(
        Label("b", digit) not in state.seen_parts
        and not guesser.is_complete(digit) for digit in guesser.digits)
    unguessed = [element for element in untested
                 if element not in guesser.guesses]
    return ask_about_untested(state, unguessed, has_unlocated_digit)
