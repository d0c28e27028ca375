# SPDX-License-Identifier: GPL-2.0-only
"""What is known so far of a glass being mapped.

The knowledge is a list of steps, one an answer, so undo drops the last. Steps
hold facts about elements, not replies to questions, so that a saved list does
not depend on the order in which the questions came.
"""

from dataclasses import dataclass, field
from typing import Any, Optional, Sequence, TypedDict, cast

from ..model import labels
from ..model.labels import Label


class Step(TypedDict, total=False):
    """What one answer told us."""

    lines: str                  # digits and strokes, as in "8x14"
    lit: list[int]              # elements that were lit together,
    saw: list[str]              # and all that showed then, in any order
    named: dict[str, str]       # elements, and what each is
    dark: list[int]             # elements that are not connected
    some: list[int]             # elements of which at least one is
    proposed: dict[str, str]    # elements named by carrying a pattern on
    wrong: list[int]            # digits that did not match a picture of those
    shows: list[str]            # in the proof, what a picture, "lit", showed,
    found: list[str]            # or some elements that were lit to find a part
    several: list[str]          # a unit that has several pieces,
    single: list[str]           # or only one
    piece_of: list[str]         # the units that "lit" has a piece of
    whole: list[str]            # a unit that "lit" showed complete,
    incomplete: list[str]       # or did not
    overrules: list[str]        # parts whose earlier steps no longer count
    renames: dict[str, str]     # new labels for icons; "" removes an icon


# The members of a step that are lists of labels
LABEL_LISTS = ("saw", "shows", "found", "several", "single", "piece_of",
               "whole", "incomplete")


def labels_in(step: Step, *members: str) -> list[Label]:
    """Return the labels in some members of a step."""
    return [label for member in members
            for text in cast(dict[str, Any], step).get(member, ())
            for label in labels.parse(text)]


def shape_in(steps: Sequence[Step]) -> Optional[list[tuple[int, int]]]:
    """Return the last count of the digits. It applies to all the steps."""
    return next((labels.parse_shape(step["lines"]) for step in steps[::-1]
                 if "lines" in step), None)


def renamed(step: Step, renames: dict[str, str]) -> Step:
    """Return a copy of a step in which some icons are renamed or removed."""
    copy: dict[str, Any] = dict(step)
    for member in copy.keys() & LABEL_LISTS:
        copy[member] = [new for text in copy[member]
                        if (new := renames.get(text, text))]
    if "named" in step:
        copy["named"] = {
            element: new for element, text in step["named"].items()
            if (new := renames.get(str(labels.parse(text)[0]), text))}
    return cast(Step, copy)


def in_effect(steps: Sequence[Step]) -> list[Step]:
    """Return the steps that count, with the changes made by later steps.

    The saved list only ever grows, so that Undo can restore any state.
    """
    result: list[Step] = []
    for step in steps:
        if overruled := set(step.get("overrules", ())):
            result = [each for each in result if overruled.isdisjoint(
                [*each.get("saw", ()), *each.get("named", {}).values()])]
        if "renames" in step:
            result = [renamed(each, step["renames"]) for each in result]
        else:
            result.append(step)
    return result


@dataclass
class Question:
    """Something to light and ask about."""

    # lines, name, any, proposal, proof or find; or, about a unit's pieces,
    # several, piece or whole
    kind: str
    lit: list[int] = field(default_factory=list)
    # For a picture: what we take the elements to be
    proposed: dict[int, list[Label]] = field(default_factory=dict)
    # In the proof: what to look for, and which of how many pictures this is
    caption: str = ""
    place: tuple[int, int] = (0, 0)
    unit: Optional[Label] = None


class MappingState:
    """The knowledge that a list of steps adds up to."""

    def __init__(self, elements: Sequence[int], elements_per_output: int,
                 steps: Sequence[Step]) -> None:
        self.elements, self.elements_per_output = elements, elements_per_output
        self.shape = shape_in(steps)
        # Elements that have been lit and told of, or guessed
        self.asked: set[int] = set()
        self.dark: set[int] = set()
        self.some: list[set[int]] = []
        # For each part that was seen, the elements that it may be
        self.sightings: dict[Label, list[set[int]]] = {}
        self.guessed: dict[int, Label] = {}
        # Guesses that were wrong, and digits that are not to be guessed again
        self.refuted: set[tuple[int, Label]] = set()
        self.irregular: set[int] = set()
        self.misses = self.failures = 0
        for step in steps:
            self.learn(step)
        self.named, self.open = self.settle()

    def com(self, element: int) -> int:
        """Return the backplane that an element is on."""
        return element % self.elements_per_output

    def fits(self, label: Label) -> bool:
        """Whether the glass can have a part."""
        return self.shape is not None and labels.fits(label, self.shape)

    def see(self, lit: set[int], seen: Sequence[Label]) -> None:
        """Narrow down where each part is."""
        seen = list(filter(self.fits, seen))
        for label, places in self.sightings.items():
            if label not in seen:
                for place in places:
                    place -= lit
        for label in seen:
            places = self.sightings.setdefault(label, [])
            # What the user sees now overrules what they said before.
            if not label.may_use_two_elements:
                places[:] = [lit.intersection(*places) or set(lit)]
            else:
                places.append(lit & set().union(*places) or set(lit))
        self.asked |= lit

    def learn(self, step: Step) -> None:
        """Take in one step."""
        if "saw" in step:
            if not self.asked.issuperset(step["lit"]):
                self.misses = 0 if step["saw"] else self.misses + 1
            self.see(set(step["lit"]), labels_in(step, "saw"))
        for element, text in step.get("named", {}).items():
            self.see({int(element)}, labels.parse(text))
        if "dark" in step:
            self.see(set(step["dark"]), [])
            self.dark.update(step["dark"])
        if "some" in step:
            self.some.append(set(step["some"]))
        for element, text in step.get("proposed", {}).items():
            label, = labels.parse(text)
            if self.fits(label):
                self.guessed[int(element)] = label

        if wrong := set(step.get("wrong", [])):
            # Where a whole picture was wrong, blame the boldest guesses.
            seen = {label.digit for label in self.sightings
                    if label in self.guessed.values()}
            self.irregular |= wrong if wrong <= seen else set()
            self.failures += 1
            self.refuted |= {each for each in self.guessed.items()
                             if each[1].digit in wrong}
            self.guessed = {element: label for element, label
                            in self.guessed.items()
                            if label.digit not in wrong}

    def settle(self) -> tuple[dict[int, list[Label]], dict[Label, set[int]]]:
        """What each element is, and the parts that may still be on several."""
        named = {element: [label] for element, label in self.guessed.items()}
        todo = [(label, place) for label, places in self.sightings.items()
                for place in places
                if place and label not in self.guessed.values()]

        def explained(label: Label, place: set[int]) -> bool:
            return any(label in named.get(element, ()) for element in place)

        def left(place: set[int]) -> set[int]:
            return place - named.keys() or place

        # A part is where nothing else can be, and each find rules out more.
        while sure := [(label, min(left(place))) for label, place in todo
                       if len(left(place)) == 1
                       and not explained(label, place)]:
            for label, element in dict.fromkeys(sure):
                named.setdefault(element, []).append(label)

        unsure: dict[Label, set[int]] = {}
        for label, place in todo:
            if not explained(label, place):
                unsure.setdefault(label, set()).update(left(place))
            # A colon may have a second dot.
            elif label.may_use_two_elements and place - named.keys() and sum(
                    label in each for each in named.values()) < 2:
                unsure.setdefault(label, set()).update(left(place))
        return named, unsure

    def result(self) -> dict[int, list[Label]]:
        """Each element's name."""
        return {element: labels.on_one_element(named)
                for element, named in self.named.items()}
