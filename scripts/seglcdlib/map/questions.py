# SPDX-License-Identifier: GPL-2.0-only
"""What to light and ask next, to map a glass in few answers.

Elements are lit in groups, and the user names all that shows. Then one element
of each of several groups is lit at a time, which tells which name is whose. So
each is named twice at most, and in a regular glass most are only guessed. The
proof checks them all.
"""

import zlib
from typing import Optional

from ..model.labels import Label
from .guessing import Patterns
from .mapping_state import MappingState, Question

# About as many names as one answer should have
GROUP = 8
# After this many dark groups in a row, look for the next element by halving.
MAX_MISSES = 3


def proposal(guesses: dict[int, Label]) -> Question:
    """A picture with a scattered half of the guesses lit."""
    def is_lit(label: Label) -> bool:
        return bool(zlib.crc32(str(label).encode()) >> 4 & 1)

    return Question("proposal", sorted(
        element for element, label in guesses.items() if is_lit(label))
        or sorted(guesses),
        {element: [label] for element, label in guesses.items()})


def tell_apart(survey: MappingState) -> Question:
    """Light elements of which no part that was seen can be two."""
    lit: list[int] = []
    covered: set[Label] = set()
    names = 0.0
    for element in sorted(set().union(*survey.open.values())):
        here = {label for label, places in survey.open.items()
                if element in places}
        more = sum(1 / len(survey.open[label]) for label in here)
        if not here & covered and (not lit or names + more < GROUP + 0.5):
            lit.append(element)
            covered |= here
            names += more
    return Question("name", lit)


def explore(survey: MappingState, fresh: list[int],
            more_to_come: bool) -> Question:
    """Ask about the next elements, or after dark ones, where it goes on."""
    if not survey.misses or len(fresh) <= 2 * GROUP:
        return Question("name", fresh[:GROUP])
    # Sets of elements with one in use, none of which has been found yet
    found = set(survey.named).union(*survey.open.values())
    some = [fresh] if more_to_come else []
    some += [
        left for each in survey.some if not each & found
        and (left := [element for element in fresh if element in each])]
    if not some:
        return Question("any", fresh)
    if survey.misses < MAX_MISSES or len(some[-1]) <= 3 * GROUP:
        return Question("name", fresh[:GROUP])
    return Question("any", some[-1][:len(some[-1]) // (2 * GROUP) * GROUP])


def next_question(survey: MappingState) -> Optional[Question]:
    """What to ask next; nothing once only the proof is left."""
    if survey.shape is None:
        return Question("lines", list(survey.elements))

    # A glass has the first so many backplanes.
    slots = list(survey.elements)
    for com in range(max(map(survey.com, slots)), 0, -1):
        row = {element for element in slots if survey.com(element) == com}
        if row <= survey.dark:
            slots = [element for element in slots if element not in row]
        elif row in survey.some or row & survey.asked:
            break
        else:
            return Question("any", sorted(row))

    patterns = Patterns(survey, slots)
    patterns.guess_the_seen()
    patterns.guess_the_unseen()
    fresh = [element for element in slots if element not in survey.asked
             and element not in survey.guessed]
    if patterns.guesses and (not fresh or fresh[0] in patterns.guesses):
        return proposal(patterns.guesses)
    if survey.open and (not fresh or patterns.wants_a_model()):
        return tell_apart(survey)
    if fresh:
        return explore(
            survey, [each for each in fresh if each not in patterns.guesses],
            any(Label("b", digit) not in survey.sightings
                and not patterns.is_whole(digit)
                for line in patterns.lines for digit in line))
    return None
