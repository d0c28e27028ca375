# SPDX-License-Identifier: GPL-2.0-only
"""Run one mapping, from the first question to the finished description.

Mapping finds out how a glass (an LCD panel) is wired to its controller. The
terminal (cli/mapping.py) and the web UI (web/map_view.py) use the same loop:
light the elements in Session.lit, ask Session.question, and pass the answer to
the Session. The loop ends when Session.question is None.

- An element is one area that the controller can light.
- A part is something that the user can see, and a Label identifies a part.
  Examples are "1a" (segment a of digit 1), an icon, and a unit such as °C.
- A wiring says which parts each element lights.
- A layout holds (digit count, segments per digit) for each row of digits.
- A Step records one answer, and the Journal saves the list of steps.

A mapping has two phases:

1. Find a wiring, by asking what is lit (questions.py). A Session skips this
   phase if it is given the pin table from the data sheet of the glass.
2. Verify the wiring against test pictures, and correct it (verification.py).

A composite unit, such as °C with a separate degree sign, has several elements
that are called pieces. composite_units.py maps these units separately, so the
Session hides them from both phases.
"""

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
from .mapping_state import (Layout, Question, Step, Wiring, bars_in,
                            effective_steps, latest_layout, with_renamed_icons)
from .saved import Journal, UnusableAnswers
from .verification import Verification
from .wiring_mistakes import WiringMistakes, visible_parts

# Phase 1 ends early after this many answers per element. Verification then
# finds the remaining parts faster.
MAX_ANSWERS_PER_ELEMENT = 2
# The kinds of question that the user answers with the names of parts
PART_QUESTIONS = ("what_is_lit", "locate_parts", "which_units",
                  "verify_picture")

# A function that lists parts in a message to the user
PartFormatter = Callable[[Iterable[Label], Layout], str]


def format_as_typed(parts: Iterable[Label], _layout: Layout) -> str:
    """Return parts in the syntax of a typed answer, such as "1a 2point"."""
    return " ".join(dict.fromkeys(map(str, parts)))


class Session:
    """Chooses the next question, and records each answer in a journal."""

    def __init__(self, journal: Journal,
                 table: Optional[WiringMistakes] = None,
                 format_parts: PartFormatter = format_as_typed) -> None:
        """Resume the mapping from the steps that are in the journal.

        To verify a pin table, pass `table`. It holds the table's wiring,
        together with the variants that common mistakes would cause.
        """
        self.journal = journal
        self.table = table
        self.format_parts = format_parts
        self.replay_steps()

    def replay_steps(self) -> None:
        """Recompute the state and the next question from all the steps."""
        steps = effective_steps(self.journal.steps)
        entered_layout = latest_layout(steps)
        # The user enters a layout only in a mapping without a pin table. If
        # the saved steps have a layout, ignore the table and resume them.
        table = self.table if entered_layout is None else None
        self.layout = table.layout if table else (entered_layout or [])
        self.composites = CompositeUnits(steps, self.layout)
        # Set by record_seen_parts() when it rejects a contradictory answer
        self.contradicted_parts: list[Label] = []

        steps = list(map(self.without_composites, steps))
        self.state = self.journal.state_for(steps)
        # This is None during phase 1.
        self.verification: Optional[Verification] = None
        self.question = None if table else questions.next_question(self.state)

        elements = self.journal.elements
        is_over_limit = len(steps) > MAX_ANSWERS_PER_ELEMENT * len(elements)
        # Verification cannot start until the number of digits is known.
        should_end_early = is_over_limit and entered_layout is not None
        if self.question and not should_end_early:
            self.question = self.composites.ask_if_composite() or self.question
            return

        self.verification = Verification(
            table.wiring if table else self.state.result(), self.layout,
            [element for element in elements
             if element not in self.composites.units_by_piece],
            self.journal.elements_per_output, table, bars_in(steps))
        for step in steps:
            self.verification.apply_step(step)
        self.question = self.next_verification_question(self.verification)

    def without_composites(self, step: Step) -> Step:
        """Return a copy of a step that does not mention composite units."""
        # Renaming a unit to "" removes the unit.
        return with_renamed_icons(
            step, {str(unit): "" for unit in self.composites.composite_units})

    def next_verification_question(self, verification: Verification
                                   ) -> Optional[Question]:
        """Return the next question of phase 2, or None at the end."""
        return (self.composites.ask_if_composite()
                or self.composites.ask_about_candidates(verification.wiring)
                or verification.question
                or self.composites.ask_if_complete())

    @property
    def is_verifying_table(self) -> bool:
        """Return whether the wiring under test came from a pin table."""
        return bool(self.verification and self.verification.table)

    @property
    def wiring(self) -> Wiring:
        """Return the wiring, as far as it is known."""
        if not self.verification:
            return self.state.result()
        return self.verification.wiring | self.composites.units_by_piece

    @property
    def lit(self) -> list[int]:
        """Return the elements to light for the current question.

        After the last question, return all the elements of the wiring.

        The controller may drive fewer backplanes than when the mapping began.
        Raise UnusableAnswers if the glass may need an undriven backplane.
        """
        com = self.state.com
        driven_count = self.journal.driven_backplanes
        if self.verification:
            may_be_connected = set(self.wiring)
        else:
            may_be_connected = (set(self.journal.elements)
                                - self.state.unconnected)
        needed_count = max(map(com, may_be_connected), default=0) + 1
        if needed_count > driven_count:
            raise UnusableAnswers(
                self.journal.path,
                f"its answers need {needed_count} backplanes, but the display "
                f"drives {driven_count}; set the display's mux to "
                f"1:{needed_count}")
        lit = self.question.lit if self.question else self.wiring
        return [element for element in lit if com(element) < driven_count]

    @property
    def glass(self) -> Glass:
        """Return the mapped glass, which is empty during phase 1."""
        per_output = self.journal.elements_per_output
        if not self.verification:
            return Glass(elements_per_output=per_output)
        return labels.build_glass(self.wiring, self.layout, per_output)

    @property
    def is_verified(self) -> bool:
        """Return whether the user confirmed every picture and every unit."""
        return bool(self.verification and self.verification.is_verified
                    and not self.question
                    and not any(self.composites.unconfirmed()))

    @property
    def icons(self) -> list[Label]:
        """Return the icons, units and bar steps that have been named."""
        parts = set(self.composites.composite_units)
        parts.update(*self.wiring.values())
        if self.verification:
            parts.update(*self.verification.picture_answers.values(),
                         *self.verification.search_answers.values())
        else:
            parts.update(self.state.seen_parts)
        return sorted((label for label in parts if label.icon),
                      key=lambda label: (label.name, label.line, label.level))

    @property
    def table_icons(self) -> list[Label]:
        """Return the icons in the pin table, if a table is being verified."""
        if not self.table or not self.is_verifying_table:
            return []
        return [label for parts in self.table.wiring.values()
                for label in parts if label.icon]

    def describe(self, parts: Iterable[Label]) -> str:
        """Return a list of parts as text for a message to the user."""
        return self.format_parts(parts, self.layout)

    def reload(self) -> bool:
        """Load any answers that another terminal or browser tab has saved.

        Return whether the saved answers had changed.
        """
        has_changed = self.journal.reload()
        if has_changed:
            self.replay_steps()
        return has_changed

    def add_step(self, step: Step) -> None:
        """Save a new step, and choose the next question."""
        self.journal.save([*self.journal.steps, step])
        if self.verification and ("shows" in step or "found" in step) \
                and bars_in([step]) <= self.verification.bars:
            # For an answer in verification, apply only the new step. That is
            # faster than replaying the answers to all the pictures. A new bar
            # graph needs the replay, because it affects earlier corrections.
            self.composites = CompositeUnits(
                effective_steps(self.journal.steps), self.layout)
            self.verification.apply_step(self.without_composites(step))
            self.question = self.next_verification_question(self.verification)
        else:
            self.replay_steps()

    def undo(self) -> None:
        """Remove the last answer."""
        self.journal.save(self.journal.steps[:-1])
        self.replay_steps()

    def rename(self, icons: Sequence[Label],
               name: Optional[str]) -> dict[Label, Optional[Label]]:
        """Rename icons in all the answers, or remove them if `name` is None.

        Return the new label of each icon, or None for a removed icon.
        """
        if not set(icons).isdisjoint(self.table_icons):
            raise Problem("that icon comes from the pin table; change it in "
                          "the table")
        renames: dict[Label, Optional[Label]] = dict.fromkeys(icons)
        if name is not None:
            # These two calls validate the name and normalise its spelling.
            name = labels.icon_named(name).name
            is_unit = any(icon.line for icon in icons)
            if is_unit:
                name = answers.unit_label(name).name
            renames = {icon: replace(icon, name=name) for icon in icons}
        # An icon that was just added in the web UI is in no answer yet, so
        # renaming that icon needs no step.
        if not set(icons).isdisjoint(self.icons):
            self.add_step(Step(renames={str(old): str(new or "")
                                        for old, new in renames.items()}))
        return renames

    def parse_parts(self, text: str) -> list[Label]:
        """Return the parts that a typed answer names."""
        return answers.parse_names(text, self.layout, self.icons)

    def answer(self, text: str) -> str:
        """Record a typed answer to the current question.

        Return how the answer was understood, to be shown to the user. That
        text is empty for answers such as "y" or a number of digits.
        """
        # "lines 4 2" corrects the number of digits, at any question.
        if match := re.fullmatch(r"(?i)lines +([0-9].*)", text):
            if self.is_verifying_table:
                raise Problem("the number of digits comes from the pin table; "
                              "change it in the table")
            # This raises Problem if the answer is malformed.
            labels.parse_layout(match[1])
            self.add_step(Step(lines=match[1]))
            return ""
        if not self.question:
            raise Problem("the mapping is finished; no question is open")
        if self.question.kind == "verify_picture":
            return self.answer_with_differences(text)
        if self.question.kind in PART_QUESTIONS:
            return self.answer_with_parts(self.parse_parts(text))
        self.add_step(answers.step_for_answer(self.question, text))
        return ""

    def answer_with_differences(self, text: str) -> str:
        """Record the answer to a test picture: yes, or the parts that differ.

        Return how the answer was understood.
        """
        assert self.question
        differing: set[Label] = set()
        if text.lower() not in ("y", "yes"):
            differing = set(self.parse_parts(text))
            if not differing:
                raise Problem("answer y, or name the parts that differ: the "
                              "parts that are lit only on the glass, or only "
                              "in the drawing")
        expected = visible_parts(self.wiring, self.question.lit)
        return self.answer_with_parts(sorted(expected ^ differing, key=str))

    def answer_with_parts(self, seen: Sequence[Label]) -> str:
        """Record that the user sees exactly these parts on the glass.

        Return how the answer was understood. For a test picture, that text
        lists only the parts that differ from the picture.
        """
        if not self.question or self.question.kind not in PART_QUESTIONS:
            raise Problem("this question does not ask what is lit")
        for label in seen:
            labels.check([label], {}, self.layout)
        lit = self.question.lit
        label_texts = list(dict.fromkeys(map(str, seen)))
        description = self.describe(seen) or "nothing"
        if self.question.kind == "what_is_lit":
            if self.record_seen_parts(lit, seen):
                description += "; the earlier elements will be lit again"
            return description
        if self.question.kind == "locate_parts":
            self.add_step(Step(lit=lit, found=label_texts))
            return description
        if self.question.kind == "which_units":
            self.add_step(Step(lit=lit, piece_of=label_texts))
            return description

        expected = visible_parts(self.wiring, lit)
        self.add_step(Step(lit=lit, shows=label_texts))
        differences = []
        if extra := set(seen) - expected:
            differences.append(f"{self.describe(sorted(extra, key=str))} lit")
        if absent := expected - set(seen):
            differences.append(
                f"{self.describe(sorted(absent, key=str))} dark")
        return "; ".join(differences)

    def record_seen_parts(self, lit: list[int], seen: Sequence[Label]) -> bool:
        """Record an answer of phase 1 that says which parts are lit.

        If the answer contradicts earlier answers, reject it the first time.
        If the user repeats the answer, discard the earlier answers instead, so
        that their elements are lit again. Return whether any were discarded.
        """
        contradicted = answers.contradicted_parts(self.state, lit, seen)
        if contradicted and contradicted != self.contradicted_parts:
            self.contradicted_parts = contradicted
            raise Problem(self.contradiction_message(contradicted, seen))

        # Never discard answers about an icon. The user may have given one name
        # to several elements, so asking again would repeat the contradiction
        # for ever. Verification later finds all the elements of that icon.
        overruled = sorted(str(label) for label in contradicted
                           if not label.icon)
        step = Step(overrules=overruled) if overruled else Step()
        state = self.journal.state_for(
            effective_steps([*self.journal.steps, step]))
        step.update(answers.step_for_seen_parts(state, lit, seen))
        self.add_step(step)
        return bool(overruled)

    def contradiction_message(self, contradicted: Sequence[Label],
                              seen: Sequence[Label]) -> str:
        """Return the message that asks the user to check an answer."""
        message = ("that contradicts your earlier answers about "
                   f"{self.describe(sorted(contradicted, key=str))}. The same "
                   "elements are still lit: look again, and give the same "
                   "answer if you are sure")
        for label in contradicted:
            # An icon that appears on a second element may consist of several
            # pieces, or be a bar graph.
            if label.icon and label in seen and not label.level:
                bar_steps = [replace(label, level=level) for level in (1, 2)]
                message += (f". If {label.name} is one icon in several "
                            "pieces, your answer is right. "
                            f"If {label.name} is a bar, name each step: "
                            f"{self.describe(bar_steps)} and so on")
        return message

    def warnings(self) -> list[str]:
        """Return a message for each suspected mistake in the wiring.

        A verified wiring has no warnings.
        """
        warnings = [
            f"{self.describe([question.unit])} has not been seen complete"
            for question in self.composites.unconfirmed() if question.unit]
        if self.is_verified:
            return warnings
        digits = [(line, digit) for line in self.glass.lines
                  for digit in line.digits]
        for number, (line, digit) in enumerate(digits, 1):
            missing = [name for name in SEGMENTS[line.segment_count]
                       if name not in digit.segments]
            # A leading half digit can only show "1", with segments b and c.
            is_half_digit = (digit is line.digits[0]
                             and set(digit.segments) == {"b", "c"})
            if missing and not is_half_digit:
                warnings.append(f"digit {number} has no segment "
                                + " or ".join(missing))
        return warnings


def config_with_glass(display: DisplayDevice, glass: Glass) -> DisplayConfig:
    """Return the configuration of a running display, with a new glass."""
    config = config_from_node(display.node, display.bus_node)
    config = replace(config, chip=display.model, bus=display.bus, glass=glass,
                     address=display.address, backplanes=display.backplanes)
    if config.gpios:
        config = with_gpios(config, config.gpios)
    # with_glass() adapts the multiplex ratio, so skip it for an empty glass.
    if list(glass.elements()):
        config = with_glass(config, glass)
    return config


def properties_to_copy(display: DisplayDevice) -> list[str]:
    """Return a reminder for each property that the user must copy by hand.

    These device-tree properties refer to other nodes, such as a regulator, so
    the tool cannot write them into a new overlay.
    """
    return [f"copy the {name} property from the current overlay to the new one"
            for name in PHANDLE_PROPERTIES
            if name in display.node.properties]
