# SPDX-License-Identifier: GPL-2.0-only
"""One mapping, from the first question to the glass, for any front."""

import re
from dataclasses import replace
from typing import Callable, Iterable, Optional, Sequence

from .. import Problem
from ..board.display import DisplayDevice
from ..model import labels
from ..model.display_config import (PHANDLE_PROPERTIES, DisplayConfig,
                                    config_from_node, with_glass, with_gpios)
from ..model.glass import SEGMENTS, Glass
from ..model.labels import Label
from . import answers, questions
from .composite_units import CompositeUnits
from .mapping_state import Question, Step, in_effect, renamed, shape_in
from .saved import Journal, Unusable
from .verification import Verification
from .wiring_mistakes import Shape, WiringMistakes, shown

# Beyond so many answers for each element, the proof is the quicker way.
MAX_ANSWERS_EACH = 2
# The kinds of question that are answered with names of parts
ASK_FOR_PARTS = ("name", "find", "piece", "proof")


def as_typed(parts: Iterable[Label], _shape: Shape) -> str:
    """List some parts as they are typed in a terminal."""
    return " ".join(dict.fromkeys(map(str, parts)))


class Session:
    """The next question, and what each answer does to the saved steps.

    The description comes from the answers, or from a table with its `slips`.
    Either way, it ends in the proof.
    """

    def __init__(self, journal: Journal,
                 slips: Optional[WiringMistakes] = None,
                 wording: Callable[[Iterable[Label], Shape], str] = as_typed
                 ) -> None:
        self.journal, self.slips, self.wording = journal, slips, wording
        self.settle()

    def settle(self) -> None:
        """Work out from all the steps what comes next."""
        steps = in_effect(self.journal.steps)
        counted = shape_in(steps)
        # A table's reading no longer applies once the user counts the digits.
        table = self.slips if counted is None else None
        self.shape = table.shape if table else counted or []
        self.pieces = CompositeUnits(steps, self.shape)
        # Parts that the last answer to this question contradicted
        self.disputed: list[Label] = []

        steps = list(map(self.without_pieces, steps))
        self.survey = self.journal.survey(steps)
        self.verification: Optional[Verification] = None
        self.question = (None if table
                         else questions.next_question(self.survey))
        elements = self.journal.elements
        too_many = len(steps) > MAX_ANSWERS_EACH * len(elements)
        if self.question and (counted is None or not too_many):
            self.question = self.pieces.ask_if_several() or self.question
            return

        # The pieces of units are left out of the verification's pictures.
        self.verification = Verification(
            table.named if table else self.survey.result(), self.shape,
            [each for each in elements if each not in self.pieces.named],
            self.journal.elements_per_output, table)
        for step in steps:
            self.verification.learn(step)
        self.question = self.next_in_verification(self.verification)

    def without_pieces(self, step: Step) -> Step:
        """Return a step without the units that have several pieces."""
        return renamed(step, {str(unit): "" for unit in self.pieces.units})

    def next_in_verification(self, proof: Verification) -> Optional[Question]:
        """Return the next question, once the verification has begun."""
        return (self.pieces.ask_if_several()
                or self.pieces.ask_for_piece(proof.named)
                or proof.question or self.pieces.ask_if_whole())

    @property
    def from_table(self) -> bool:
        """Whether it is a table that is being proved."""
        return bool(self.verification and self.verification.slips)

    @property
    def named(self) -> dict[int, list[Label]]:
        """What each element is taken to be by now."""
        if not self.verification:
            return self.survey.result()
        return self.verification.named | self.pieces.named

    @property
    def lit(self) -> list[int]:
        """The elements to light: those of the question, or at the end all.

        The mux may be lower than when the mapping began. That is harmless if
        the glass does not use the other backplanes.
        """
        com, driven = self.survey.com, self.journal.driven
        in_use = self.named.keys() if self.verification \
            else set(self.journal.elements) - self.survey.dark
        needed = max(map(com, in_use), default=0) + 1
        if needed > driven:
            raise Unusable(self.journal.path,
                           f"its answers need {needed} backplanes, but the "
                           f"display drives {driven}; set its mux to "
                           f"1:{needed}")
        lit = self.question.lit if self.question else self.named
        return [element for element in lit if com(element) < driven]

    @property
    def glass(self) -> Glass:
        """The description; nothing until the proof has begun."""
        per_output = self.journal.elements_per_output
        if not self.verification:
            return Glass(elements_per_output=per_output)
        return labels.assemble(self.named, self.shape, per_output)

    @property
    def is_verified(self) -> bool:
        """Whether the glass has looked like each of the pictures."""
        return bool(self.verification and self.verification.is_verified
                    and not self.question
                    and not any(self.pieces.unconfirmed()))

    @property
    def icons(self) -> list[Label]:
        """The icons, units and steps that have a name so far."""
        told = (*self.verification.facts.values(),
                *self.verification.finds.values()) \
            if self.verification else (self.survey.sightings,)
        return sorted({label for each in (*self.named.values(), *told,
                                          self.pieces.units)
                       for label in each if label.icon},
                      key=lambda label: (label.name, label.line, label.level))

    @property
    def table_icons(self) -> list[Label]:
        """The icons that the table names, if a table is being verified."""
        named = self.slips.named if self.slips and self.from_table else {}
        return [label for each in named.values() for label in each
                if label.icon]

    def describe(self, parts: Iterable[Label]) -> str:
        """List some parts in the words of the user interface."""
        return self.wording(parts, self.shape)

    def catch_up(self) -> bool:
        """Take in answers that were given elsewhere. Return if any were."""
        changed = self.journal.reload()
        if changed:
            self.settle()
        return changed

    def take(self, step: Step) -> None:
        """Add a step, and save it."""
        self.journal.save([*self.journal.steps, step])
        if self.verification and ("shows" in step or "found" in step):
            # This is quicker than going through all the pictures again.
            self.pieces = CompositeUnits(in_effect(self.journal.steps),
                                         self.shape)
            self.verification.learn(self.without_pieces(step))
            self.question = self.next_in_verification(self.verification)
        else:
            self.settle()

    def undo(self) -> None:
        """Take back the last answer."""
        self.journal.save(self.journal.steps[:-1])
        self.settle()

    def rename(self, icons: Sequence[Label],
               name: Optional[str]) -> dict[Label, Optional[Label]]:
        """Rename or remove icons in all answers. Return their new labels."""
        if not set(icons).isdisjoint(self.table_icons):
            raise Problem("that icon comes from the table; change it there")
        renames: dict[Label, Optional[Label]] = dict.fromkeys(icons)
        if name is not None:
            name = labels.icon_named(name).name
            if any(icon.line for icon in icons):
                name = answers.unit_named(name).name
            renames = {icon: replace(icon, name=name) for icon in icons}
        if not set(icons).isdisjoint(self.icons):
            self.take(Step(renames={str(old): str(new or "")
                                    for old, new in renames.items()}))
        return renames

    def names(self, text: str) -> list[Label]:
        """The parts that some words name."""
        return answers.parse_names(text, self.shape, self.icons)

    def answer(self, text: str) -> str:
        """Take an answer as it was typed. Return what it was taken to mean."""
        if found := re.fullmatch(r"(?i)lines +([0-9].*)", text):
            if self.from_table:
                raise Problem("the digits are those of the table")
            labels.parse_shape(found[1])
            self.take(Step(lines=found[1]))
            return ""
        if not self.question:
            raise Problem("the glass is mapped")
        if self.question.kind in ("name", "find", "piece"):
            return self.see(self.names(text))
        if self.question.kind == "proof":
            return self.compare(text)
        self.take(answers.understand(self.question, text))
        return ""

    def compare(self, text: str) -> str:
        """Take a yes to a picture of the proof, or the parts that differ."""
        assert self.question
        differing: set[Label] = set()
        if text.lower() not in ("y", "yes"):
            differing = set(self.names(text))
            if not differing:
                raise Problem("answer y, or name the parts that differ: those "
                              "that are lit but not drawn, and the reverse")
        expected = shown(self.named, self.question.lit)
        return self.see(sorted(expected ^ differing, key=str))

    def see(self, seen: Sequence[Label]) -> str:
        """Take all the parts that are lit."""
        if not self.question or self.question.kind not in ASK_FOR_PARTS:
            raise Problem("this question does not ask what is lit")
        for label in seen:
            labels.check([label], {}, self.shape)
        lit, texts = self.question.lit, list(dict.fromkeys(map(str, seen)))
        meaning = self.describe(seen) or "nothing"
        if self.question.kind == "name":
            return meaning + self.sight(lit, seen)
        if self.question.kind == "find":
            self.take(Step(lit=lit, found=texts))
            return meaning
        if self.question.kind == "piece":
            self.take(Step(lit=lit, piece_of=texts))
            return meaning
        expected = shown(self.named, lit)
        self.take(Step(lit=lit, shows=texts))
        return "; ".join(
            f"{self.describe(sorted(parts, key=str))} {state}" for parts, state
            in ((set(seen) - expected, "lit"), (expected - set(seen), "dark"))
            if parts)

    def sight(self, lit: list[int], seen: Sequence[Label]) -> str:
        """Take an answer of the mapping. Return anything to add to its echo.

        One that contradicts earlier ones is refused once. If the user stands
        by it, those are dropped, and their elements are lit again. That would
        never end for an icon that is on several, so the proof finds those.
        """
        disputed = answers.contradicted(self.survey, lit, seen)
        if disputed and disputed != self.disputed:
            self.disputed = disputed
            message = ("that contradicts your earlier answers about "
                       f"{self.describe(sorted(disputed, key=str))}. The same "
                       "elements are still lit: look again, and give the same "
                       "answer if you are sure")
            for label in disputed:
                if label.icon and label in seen and not label.level:
                    steps = [replace(label, level=level) for level in (1, 2)]
                    message += (f". If {label.name} is a bar, name each step: "
                                f"{self.describe(steps)} and so on")
            raise Problem(message)

        names = sorted(str(label) for label in disputed if not label.icon)
        step = Step(overrules=names) if names else Step()
        survey = self.journal.survey(in_effect([*self.journal.steps, step]))
        step.update(answers.sighting(survey, lit, seen))
        self.take(step)
        return "; the earlier elements will be lit again" if names else ""

    def doubts(self) -> list[str]:
        """What looks wrong in a description that has not been proved."""
        found = [f"{self.describe([question.unit])} has not been seen complete"
                 for question in self.pieces.unconfirmed() if question.unit]
        glass = Glass() if self.is_verified else self.glass
        digits = [(line, digit) for line in glass.lines
                  for digit in line.digits]
        for number, (line, digit) in enumerate(digits, 1):
            missing = [name for name in SEGMENTS[line.segment_count]
                       if name not in digit.segments]
            half = digit is line.digits[0] and set(digit.segments) == {"b",
                                                                       "c"}
            if missing and not half:
                found.append(f"digit {number} has no segment "
                             + " or ".join(missing))
        return found


def config_with_glass(display: DisplayDevice, glass: Glass) -> DisplayConfig:
    """A display as it is bound now, with a new glass."""
    now = config_from_node(display.node, display.bus_node)
    now = replace(now, chip=display.model, bus=display.bus, glass=glass,
                  address=display.address, backplanes=display.backplanes)
    if now.gpios:
        now = with_gpios(now, now.gpios)
    return with_glass(now, glass) if any(True for _ in glass.elements()) \
        else now


def properties_to_copy(display: DisplayDevice) -> list[str]:
    """What the user has to copy over from the overlay in use."""
    return [f"copy {name} over from the overlay in use"
            for name in PHANDLE_PROPERTIES
            if name in display.node.properties]
