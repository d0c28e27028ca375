# SPDX-License-Identifier: GPL-2.0-only
"""What is known so far of a glass being mapped, and what to ask next.

The knowledge is a list of steps, one an answer, so undo drops the last. Steps
hold facts about elements, not replies to questions, so that a saved list does
not depend on the order in which the questions came.
"""

from dataclasses import dataclass, field
from typing import Optional, Sequence, TypedDict

from . import labels
from .glass import STROKES
from .labels import Label

# After this many dark elements in a row, look for the next one by halving.
PATIENCE = 3
# One to confirm a proposal, and the rest as last checks
PICTURES = 6


class Step(TypedDict, total=False):
    """What one answer told us."""

    lines: str                  # digits and strokes, as in "8x14"
    named: dict[str, str]       # elements, and what each is
    dark: list[int]             # elements that are not connected
    some: list[int]             # elements of which at least one is
    proposed: dict[str, str]    # elements named by carrying a pattern on
    likely: list[int]           # elements to ask about next
    checked: int                # a picture of those that was compared
    wrong: list[int]            # digits that did not match it


@dataclass
class Question:
    """Something to light and ask about."""

    kind: str                   # lines, name, any, proposal or check
    lit: list[int] = field(default_factory=list)
    proposed: dict[int, Label] = field(default_factory=dict)
    picture: int = 0
    likely: list[int] = field(default_factory=list)


class Survey:
    """The knowledge that a list of steps adds up to."""

    def __init__(self, elements: Sequence[int], steps: Sequence[Step]) -> None:
        self.elements = elements
        self.shape: Optional[list[tuple[int, int]]] = None
        self.named: dict[int, list[Label]] = {}
        self.guessed: set[int] = set()
        self.irregular: set[int] = set()
        self.some: list[int] = []
        self.likely: list[int] = []
        self.checked = 0
        self.misses = 0
        for step in steps:
            self.learn(step)

    def learn(self, step: Step) -> None:
        """Take in one step."""
        if "lines" in step:
            self.shape = labels.parse_shape(step["lines"])
        if dark := step.get("dark", []):
            self.named.update({element: [] for element in dark})
            self.misses += len(dark)
        self.some = step.get("some", self.some)
        for element, text in step.get("named", {}).items():
            self.named[int(element)] = labels.parse(text)
            self.misses *= int(element) in self.likely
            self.some = []
        for element, text in step.get("proposed", {}).items():
            self.named[int(element)] = labels.parse(text)
            self.guessed.add(int(element))
            self.misses, self.some, self.checked = PATIENCE, [], 0
        self.likely = step.get("likely", self.likely)
        self.checked = step.get("checked", self.checked)

        self.irregular.update(step.get("wrong", []))
        for wrong in [element for element in self.guessed
                      if self.named[element][0].digit in self.irregular]:
            self.guessed.remove(wrong)
            del self.named[wrong]
            self.misses = 0

    def code(self, label: Label) -> int:
        """The pictures in which a part is lit, as bits.

        Any 63 parts in a row have different codes, so between them the
        pictures expose a guess that has two of those the wrong way round.
        """
        assert label.digit and self.shape
        parts = [*STROKES[labels.kind_of(label.digit, self.shape)[0]], "point"]
        number = label.digit * len(parts) + parts.index(label.name)
        # The factor scatters them, so that no picture leaves a digit out.
        return number * 11 % ((1 << PICTURES) - 1) + 1

    def picture(self, kind: str, proposed: dict[int, Label],
                number: int) -> Question:
        """A question that compares the glass with what we take it to be."""
        return Question(kind, [element for element, label in proposed.items()
                               if self.code(label) >> number & 1],
                        proposed, number)

    def continuation(self, first: int, second: int,
                     digits: range) -> dict[int, Label]:
        """Carry the offset between two neighbours on along their line."""
        where = {named[0]: at for at, element in enumerate(self.elements)
                 if len(named := self.named.get(element, [])) == 1
                 and named[0].name != "colon"}
        way = second - first
        pairs = {label.name: (where[Label(label.name, first)], at)
                 for label, at in where.items() if label.digit == second
                 and Label(label.name, first) in where
                 and self.elements[at] not in self.guessed}
        free = {at: element for at, element in enumerate(self.elements)
                if element not in self.named}
        proposed = {}
        for digit in range(second + way, digits[-(way > 0)] + way, way):
            more = {new + (new - old) * abs(digit - second): Label(name, digit)
                    for name, (old, new) in pairs.items()
                    if Label(name, digit) not in where}
            if digit not in self.irregular and more.keys() <= free.keys():
                proposed.update({free[at]: more[at] for at in more})
        steps = {new - old for name, (old, new) in pairs.items()
                 if any(label.name == name for label in proposed.values())}
        return proposed if len(steps) == 1 and len(pairs) > 1 else {}

    def proposal(self, unknown: list[int]) -> Optional[Question]:
        """If a pattern predicts the next element, all that it predicts."""
        start = 1
        for count, _ in self.shape or ():
            digits = range(start, start + count)
            start += count
            for left in digits[:-1]:
                for pair in ((left, left + 1), (left + 1, left)):
                    proposed = self.continuation(*pair, digits)
                    if unknown[0] not in proposed:
                        continue
                    # The last digit often has no point, so that is asked.
                    last = [element for element, label in proposed.items()
                            if label == Label("point", digits[-1])]
                    for element in last:
                        del proposed[element]
                    question = self.picture("proposal", proposed, 0)
                    question.likely = last
                    if len(proposed) > PICTURES and question.lit:
                        return question
        return None

    def question(self) -> Optional[Question]:
        """What to ask next; nothing once the glass is mapped."""
        if self.shape is None:
            return Question("lines", list(self.elements))

        unknown = [e for e in self.elements if e not in self.named]
        if not unknown:
            if not self.guessed or self.checked + 1 >= PICTURES:
                return None
            return self.picture("check", {
                element: self.named[element][0]
                for element in sorted(self.guessed)}, self.checked + 1)

        if proposal := self.proposal(unknown):
            return proposal
        if likely := [e for e in self.likely if e not in self.named]:
            return Question("name", likely[:1])
        some = [element for element in self.some if element not in self.named]
        if self.misses < PATIENCE or len(some or unknown) == 1:
            return Question("name", unknown[:1])
        if not some:
            return Question("any", unknown)
        return Question("any", some[:len(some) // 2])
