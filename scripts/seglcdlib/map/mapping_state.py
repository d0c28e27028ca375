# SPDX-License-Identifier: GPL-2.0-only
"""Work out what the user's answers say about the wiring of a glass.

To map a glass (an LCD panel), the tool lights some elements and asks the user
which parts are visible. session.py uses this module after each answer.

- An element is one area that the controller can light, where a backplane
  (COM) crosses a SEG output. Its number is elements_per_output * SEG + COM,
  where elements_per_output is the most backplanes that the chip can drive.
- A part is something that the user can see, and a Label identifies a part.
  Examples are "1a" (segment a of digit 1), "2point" and "icon:battery".
- A unit is a printed unit of measurement, such as °C.
- A step is the record of one answer. A step holds facts about elements, and
  not the words of the reply, so a saved list of steps does not depend on the
  order in which the tool asked its questions. Undo removes the last step.

A part's candidates are the elements that might light it. MappingState narrows
the candidates down with each step. For example:

  lit        the user sees   candidates afterwards
  0, 1, 2    1a 1b 1c        1a, 1b and 1c: {0, 1, 2}
  0          1b              1b: {0}; 1a and 1c: {1, 2}
  1          1c              1b: {0}; 1c: {1}; 1a: {2}

Each part then has one candidate, so element 2 never has to be lit alone.
"""

from dataclasses import dataclass, field, replace
from typing import Any, Optional, Sequence, TypedDict, cast

from ..model import labels
from ..model.labels import Label

# The parts that each element lights. Most elements light exactly one part.
Wiring = dict[int, list[Label]]
# (digit count, segments per digit) for each line, which is a row of digits
Layout = Sequence[tuple[int, int]]


class Step(TypedDict, total=False):
    """The facts from one answer. A step has only a few of these keys.

    Steps are saved as JSON, so the keys must not be renamed. Parts are stored
    as the text of their labels. An element number is a string where it is a
    dictionary key.
    """

    # The layout as the user typed it. "4 2" means a line of 4 digits and a
    # line of 2 digits. "8x14" means one line of 8 digits with 14 segments.
    lines: str
    # The elements that were lit for the question
    lit: list[int]
    # All the parts that were visible while the "lit" elements were lit
    saw: list[str]
    # The part that each element lights. Only older saved files have this key.
    named: dict[str, str]
    # Elements that lit nothing, so they are not connected to the glass
    dark: list[int]
    # Elements of which at least one is connected to the glass
    some: list[int]
    # The part that the tool guessed for each element (see guessing.py)
    proposed: dict[str, str]
    # The numbers of the digits for which the tool's guesses were wrong
    wrong: list[int]

    # The next two keys come from verification, the final check of the wiring
    # against test pictures (see verification.py).
    # All the parts that were visible in a test picture
    shows: list[str]
    # All the parts that were visible during a search for misplaced parts
    found: list[str]

    # The next five keys are about units that consist of several elements,
    # which are called pieces (see composite_units.py).
    # A unit that the user says has several pieces
    several: list[str]
    # A unit that the user says has only one piece
    single: list[str]
    # The units that have a piece among the "lit" elements
    piece_of: list[str]
    # A unit that looked complete while the "lit" elements were lit
    whole: list[str]
    # A unit that looked wrong while all its known pieces were lit
    incomplete: list[str]

    # The last two keys change earlier steps (see effective_steps()).
    # Parts about which this answer contradicts earlier answers. Every earlier
    # step that lists one of these parts under "saw" or "named" is ignored.
    overrules: list[str]
    # A new label for each old icon label. An empty string removes the icon.
    renames: dict[str, str]


# The keys of a step that report parts as a list of labels
LABEL_LIST_KEYS = ("saw", "shows", "found", "several", "single", "piece_of",
                   "whole", "incomplete")


def labels_in(step: Step, *keys: str) -> list[Label]:
    """Return the labels that a step lists under any of the given keys."""
    return [label for key in keys
            for text in cast(dict[str, Any], step).get(key, ())
            for label in labels.parse(text)]


def bars_in(steps: Sequence[Step]) -> set[Label]:
    """Return each icon of which a test picture showed a step, such as x#2."""
    return {replace(label, level=0) for step in steps
            for label in labels_in(step, "shows") if label.level}


def latest_layout(steps: Sequence[Step]) -> Optional[list[tuple[int, int]]]:
    """Return the layout that the user entered last, or None if there is none.

    A corrected layout also applies to the steps that came before it.
    """
    for step in reversed(steps):
        if "lines" in step:
            return labels.parse_layout(step["lines"])
    return None


def with_renamed_icons(step: Step, renames: dict[str, str]) -> Step:
    """Return a copy of a step in which some icons are renamed or removed.

    `renames` maps an old label to a new label, or to "" to remove the icon.
    """
    copy: dict[str, Any] = dict(step)
    for key in copy.keys() & LABEL_LIST_KEYS:
        new_texts = [renames.get(text, text) for text in copy[key]]
        copy[key] = [text for text in new_texts if text]
    if "named" in step:
        copy["named"] = {}
        for element, text in step["named"].items():
            # The saved text may be as the user typed it: "bell" for the label
            # "icon:bell".
            label = labels.parse(text)[0]
            new_text = renames.get(str(label), text)
            if new_text:
                copy["named"][element] = new_text
    return cast(Step, copy)


def effective_steps(steps: Sequence[Step]) -> list[Step]:
    """Return the steps with every "overrules" and "renames" key applied.

    A correction is saved as a new step and never edits the earlier steps, so
    that Undo can take the correction back.
    """
    def reported_parts(step: Step) -> list[str]:
        return [*step.get("saw", ()), *step.get("named", {}).values()]

    result: list[Step] = []
    for step in steps:
        if overruled := set(step.get("overrules", ())):
            result = [earlier for earlier in result
                      if overruled.isdisjoint(reported_parts(earlier))]
        if "renames" in step:
            result = [with_renamed_icons(earlier, step["renames"])
                      for earlier in result]
        else:
            result.append(step)
    return result


@dataclass
class Question:
    """A set of elements to light, and what to ask the user about them.

    `kind` is one of these strings:

      digit_count       How many digits does each line have?
      what_is_lit       Which parts are lit?
      is_anything_lit   Is any part lit?
      check_guesses     Does the glass match a drawing of the guessed digits?
      verify_picture    Does the glass match a test picture?
      locate_parts      Which parts are lit? This is asked during verification,
                        to find the parts that differed from a test picture.
      has_pieces        Does `unit` consist of several pieces?
      which_units       Which units does the lit piece belong to?
      is_unit_complete  Is the whole of `unit` lit, and nothing else?
    """

    kind: str
    lit: list[int] = field(default_factory=list)
    # For check_guesses and verify_picture: the wiring to draw
    assumed_wiring: Wiring = field(default_factory=dict)
    # For verify_picture: what the picture shows, in a few words
    caption: str = ""
    # For verify_picture: (number of this picture from 1, number of pictures)
    progress: tuple[int, int] = (0, 0)
    # For has_pieces and is_unit_complete: the unit to ask about
    unit: Optional[Label] = None


class MappingState:
    """What a list of steps says about each element and each part."""

    def __init__(self, elements: Sequence[int], elements_per_output: int,
                 steps: Sequence[Step]) -> None:
        self.elements = elements
        self.elements_per_output = elements_per_output
        self.layout = latest_layout(steps)
        # Elements that were lit for an answer that lists every visible part,
        # or that says that nothing is visible
        self.tested: set[int] = set()
        # The elements of all the "dark" steps
        self.unconnected: set[int] = set()
        # The elements of each "some" step. Each set has a connected element.
        self.connected_sets: list[set[int]] = []
        # The candidates of each part that the user has seen, as a list with
        # one set. Colons and plus signs have more: see narrow_candidates().
        self.seen_parts: dict[Label, list[set[int]]] = {}
        # The icons that were seen while none of their candidates was lit, and
        # so probably have several elements. Verification finds them all.
        self.scattered_icons: set[Label] = set()
        # The guessed part of each element. A guess stays active until a step
        # lists its digit under "wrong", and then moves to rejected_guesses.
        self.active_guesses: dict[int, Label] = {}
        self.rejected_guesses: set[tuple[int, Label]] = set()
        # Digits that are wired unlike the others, and are not guessed again
        self.irregular_digits: set[int] = set()
        # How many consecutive "saw" steps about untested elements were empty
        self.empty_answer_streak = 0
        # How many answers have rejected a guess
        self.rejection_count = 0
        for step in steps:
            self.apply_step(step)
        self.located, self.candidates = self.locate_parts()

    def com(self, element: int) -> int:
        """Return the backplane that an element is on."""
        return element % self.elements_per_output

    def fits_glass(self, label: Label) -> bool:
        """Return whether the part can exist in the layout."""
        return (self.layout is not None
                and labels.fits_layout(label, self.layout))

    def narrow_candidates(self, lit: set[int], seen: Sequence[Label]) -> None:
        """Record that the `lit` elements showed exactly the `seen` parts."""
        seen = list(filter(self.fits_glass, seen))
        for label, candidate_sets in self.seen_parts.items():
            if label not in seen:
                for candidates in candidate_sets:
                    candidates -= lit

        for label in seen:
            candidate_sets = self.seen_parts.setdefault(label, [])
            if label.may_use_two_elements:
                # Two answers may be about different dots of one colon, so keep
                # a set for each answer instead of intersecting the sets.
                lit_candidates = lit & set().union(*candidate_sets)
                candidate_sets.append(lit_candidates or set(lit))
            else:
                # Keep the candidates that are lit. If no candidate is lit, the
                # answers conflict, so start again from this newer answer.
                lit_candidates = lit.intersection(*candidate_sets)
                candidate_sets[:] = [lit_candidates or set(lit)]
                if label.may_be_linked and not lit_candidates:
                    self.scattered_icons.add(label)
        self.tested |= lit

    def apply_step(self, step: Step) -> None:
        """Update the state with the facts in one step."""
        if "saw" in step:
            has_untested = not self.tested.issuperset(step["lit"])
            if has_untested and step["saw"]:
                self.empty_answer_streak = 0
            elif has_untested:
                self.empty_answer_streak += 1
            self.narrow_candidates(set(step["lit"]), labels_in(step, "saw"))
        for element, text in step.get("named", {}).items():
            self.narrow_candidates({int(element)}, labels.parse(text))
        if "dark" in step:
            self.narrow_candidates(set(step["dark"]), [])
            self.unconnected.update(step["dark"])
        if "some" in step:
            self.connected_sets.append(set(step["some"]))
        for element, text in step.get("proposed", {}).items():
            label, = labels.parse(text)
            if self.fits_glass(label):
                self.active_guesses[int(element)] = label
        if wrong_digits := set(step.get("wrong", [])):
            self.reject_guesses(wrong_digits)

    def reject_guesses(self, wrong_digits: set[int]) -> None:
        """Drop the guesses for some digits, and record them as rejected."""
        # Some digits were guessed from parts that the user had named, and the
        # others only by extrapolation, which is less reliable. If an
        # extrapolated digit is among the rejected digits, blame that guess.
        # Otherwise, conclude that the rejected digits are irregular.
        named_digits = {label.digit for label in self.seen_parts
                        if label in self.active_guesses.values()}
        if wrong_digits <= named_digits:
            self.irregular_digits |= wrong_digits

        self.rejection_count += 1
        for element, label in list(self.active_guesses.items()):
            if label.digit in wrong_digits:
                self.rejected_guesses.add((element, label))
                del self.active_guesses[element]

    def locate_parts(self) -> tuple[Wiring, dict[Label, set[int]]]:
        """Assign parts to elements by elimination.

        Return the wiring of the parts whose element is known or guessed, and
        the candidates of the parts that still need a search. A colon can be in
        both results, if it has one known element and may have a second.
        """
        located = {element: [label]
                   for element, label in self.active_guesses.items()}
        searches = [
            (label, candidates)
            for label, candidate_sets in self.seen_parts.items()
            for candidates in candidate_sets
            if candidates and label not in self.active_guesses.values()]

        def is_located(label: Label, candidates: set[int]) -> bool:
            return any(label in located.get(element, ())
                       for element in candidates)

        def remaining(candidates: set[int]) -> set[int]:
            # Prefer the elements that have no part yet. If every candidate
            # has a part already, then two parts must share an element.
            return (candidates - located.keys()) or candidates

        # A part with one remaining candidate is on that element. This removes
        # the element from the other parts' candidates, so repeat until no
        # further part is located.
        while True:
            newly_located = [(label, min(remaining(candidates)))
                             for label, candidates in searches
                             if len(remaining(candidates)) == 1
                             and not is_located(label, candidates)]
            if not newly_located:
                break
            for label, element in dict.fromkeys(newly_located):
                located.setdefault(element, []).append(label)

        def may_have_second_element(label: Label,
                                    candidates: set[int]) -> bool:
            if not label.may_use_two_elements:
                return False
            element_count = sum(label in parts for parts in located.values())
            return element_count < 2 and bool(candidates - located.keys())

        unlocated: dict[Label, set[int]] = {}
        for label, candidates in searches:
            if not is_located(label, candidates) \
                    or may_have_second_element(label, candidates):
                unlocated.setdefault(label, set()).update(
                    remaining(candidates))
        return located, unlocated

    def result(self) -> Wiring:
        """Return the wiring, after merging the parts that share an element.

        For example, the parser splits the answer "low bat" into two icons.
        Both end up on one element, so they are joined into one icon again.
        """
        return {element: labels.merge_for_element(parts)
                for element, parts in self.located.items()}
