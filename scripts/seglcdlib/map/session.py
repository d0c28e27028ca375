# SPDX-License-Identifier: GPL-2.0-only
"""One mapping, from the first question to the glass, for any front."""

from dataclasses import replace
from typing import Callable, Optional, Sequence

from .. import Problem
from ..board.display import Display
from ..model import labels
from ..model.controller import (REFERENCES, Controller, described, with_glass,
                                with_gpios)
from ..model.glass import STROKES, Glass
from ..model.labels import Label
from . import answers, questions
from .knowledge import Question, Step
from .saved import Journal
from .table_check import Proof


def advance(journal: Journal, proof: Optional[Proof]
            ) -> tuple[Optional[Question], Glass, str]:
    """What to ask next; or else the glass, and how it differs from a table."""
    survey = journal.survey()
    if proof and survey.shape is None:
        slip, question = proof.advance(journal.steps)
        if slip:
            return (question, labels.assemble(slip.named, proof.shape),
                    "; ".join(slip.faults) or "the table is right")
    question = questions.next_question(survey)
    return (question, Glass() if question
            else labels.assemble(survey.result(), survey.shape or []),
            "no usual slip explains the glass" if proof else "")


class Session:
    """The next question, and what each answer does to the saved steps."""

    def __init__(self, journal: Journal,
                 proof: Optional[Proof] = None) -> None:
        self.journal, self.proof = journal, proof
        self.settle()

    def settle(self) -> None:
        """Save the steps, and work out what comes next."""
        self.journal.save()
        self.question, self.glass, self.verdict = advance(self.journal,
                                                          self.proof)
        self.survey = self.journal.survey()
        self.shape = self.survey.shape or (self.proof.shape if self.proof
                                           else [])
        # Parts that the last answer to this question contradicted
        self.disputed: list[Label] = []

    def take(self, step: Step) -> None:
        """Add a step."""
        self.journal.steps.append(step)
        self.settle()

    def undo(self) -> None:
        """Take back the last answer."""
        del self.journal.steps[-1:]
        self.settle()

    def forget(self, doubted: Callable[[Step], bool]) -> None:
        """Drop some answers, so that their elements are lit again."""
        self.journal.steps[:] = [step for step in self.journal.steps
                                 if not doubted(step)]

    def answer(self, text: str) -> str:
        """Take an answer as it was typed. Return what it was taken to mean."""
        if not self.question:
            raise Problem("the glass is mapped")
        if self.question.kind == "name":
            return self.see(answers.parse_names(text, self.shape))
        self.take(answers.understand(self.survey, self.question, text))
        return ""

    def see(self, seen: Sequence[Label]) -> str:
        """Take the parts that are lit.

        An answer that contradicts earlier ones is refused once. If the user
        stands by it, those are dropped, and their elements are lit again.
        """
        if not self.question or self.question.kind != "name":
            raise Problem("this question does not ask what is lit")
        lit, meaning = self.question.lit, " ".join(map(str, seen)) or "nothing"
        disputed = answers.contradicted(self.survey, lit, seen) \
            if self.survey.shape else []
        names = set(map(str, disputed))
        if disputed and disputed != self.disputed:
            self.disputed = disputed
            raise Problem(
                f"that contradicts what you said earlier of "
                f"{' '.join(sorted(names))}. The same elements are still lit: "
                "look again, and answer the same if you are sure")

        before = list(self.journal.steps)
        try:
            self.forget(lambda step: not names.isdisjoint(step.get("saw", ()))
                        or not names.isdisjoint(
                            step.get("named", {}).values()))
            self.take(answers.sighting(self.journal.survey(), self.shape, lit,
                                       seen))
        except Problem:
            self.journal.steps[:] = before
            raise
        if disputed:
            return f"{meaning}; the earlier elements will be lit again"
        return meaning

    def mixed(self) -> dict[int, list[Label]]:
        """Elements that got several icons' names, or several digits' parts."""
        return {element: named for element, named in self.survey.named.items()
                if named[1:] and (any(label.icon for label in named) or len(
                    {label.digit for label in named}) > 1)}

    def doubts(self) -> list[str]:
        """What the user has to confirm before the glass is saved."""
        found = []
        digits = [(line, digit) for line in self.glass.lines
                  for digit in line.digits]
        for number, (line, digit) in enumerate(digits, 1):
            missing = [name for name in STROKES[line.kind]
                       if name not in digit.strokes]
            half = digit is line.digits[0] and set(digit.strokes) == {"b", "c"}
            if missing and not half:
                found.append(f"digit {number} has no {' '.join(missing)}")
        return found + [
            f"{' and '.join(map(str, named))} came to one element, which "
            f"would be {' '.join(map(str, self.survey.result()[element]))}"
            for element, named in self.mixed().items() if self.survey.shape]

    def redo_doubts(self) -> None:
        """Drop the answers that may have left something out or mixed it up."""
        named, mixed = self.survey.named, self.mixed()
        self.forget(lambda step: "dark" in step or "saw" in step and any(
            element in mixed or element not in named
            for element in step["lit"]))
        self.settle()


def controller(display: Display, glass: Glass) -> Controller:
    """A display as it is bound now, with a new glass."""
    now = described(display.node, display.bus_node)
    now = replace(now, chip=display.model, bus=display.bus, glass=glass,
                  address=display.address, backplanes=display.backplanes)
    if now.gpios:
        now = with_gpios(now, now.gpios)
    return with_glass(now, glass) if any(True for _ in glass.elements()) \
        else now


def left_out(display: Display) -> list[str]:
    """What the user has to copy over from the overlay in use."""
    return [f"copy {name} over from the overlay in use" for name in REFERENCES
            if name in display.node.properties]
