# SPDX-License-Identifier: GPL-2.0-only
"""Map: light elements on the glass, and take the parts that are clicked."""

from pathlib import Path
from typing import Optional

from .. import Problem
from ..board.display import Display
from ..map import answers, session
from ..map.saved import Journal
from ..model import labels
from . import pictures
from .bench import Bench
from .server import Json


class Mapping:
    """The calls of the page's Map. Each answer is saved before all else."""

    def __init__(self, bench: Bench, state: Path) -> None:
        self.bench, self.state = bench, state
        self.display: Optional[Display] = None
        self.session: Optional[session.Session] = None

    def current(self, request: Json) -> session.Session:
        """The mapping, if the request answers the question that is open."""
        if not self.session or request["step"] != len(
                self.session.journal.steps):
            raise Problem("that question has been answered in the meantime")
        return self.session

    def open(self, request: Json) -> Json:
        """Start, or go on from the saved answers, whoever gave them."""
        display = self.bench.display(request["display"])
        self.session = session.Session(Journal(
            self.state, self.bench.board.refreshed(display)))
        self.display = display
        return self.view()

    def view(self, meaning: str = "") -> Json:
        """Light the next question, and say how to draw it."""
        assert self.session and self.display
        now, trouble = self.session, ""
        question, survey = now.question, now.survey
        try:
            self.bench.light(self.display, question.lit if question
                             else now.glass.elements())
        except Problem as problem:
            trouble = str(problem)

        known = {str(label) for named in survey.named.values()
                 for label in named}
        return {
            "step": len(now.journal.steps), "trouble": trouble,
            "kind": question.kind if question else "done", "meaning": meaning,
            "lines": pictures.blank(now.shape), "known": sorted(known),
            "icons": sorted(str(label) for label in survey.sightings
                            if label.icon),
            "expected": [str(label) for element in question.lit for label
                         in question.proposed.get(element, ())]
            if question else [],
            "progress": len(survey.dark | survey.guessed.keys() | (
                survey.asked - set().union(*survey.open.values()))
            ) / len(survey.elements),
            "doubts": [] if question else now.doubts(),
            "picture": pictures.of(now.glass, set(now.glass.elements()))}

    def names(self, request: Json) -> Json:
        """What some typed names mean, and which of them look like slips."""
        now = self.current(request)
        return {"labels": list(map(str, answers.parse_names(
            request["text"], now.shape))), "slips": answers.likely_slips(
                now.survey, request["text"], now.shape)}

    def answer(self, request: Json) -> Json:
        """The parts that are lit, or any other answer as it would be typed."""
        now = self.current(request)
        if "seen" in request:
            return self.view(now.see([label for text in request["seen"]
                                      for label in labels.parse(text)]))
        return self.view(now.answer(request["text"]))

    def undo(self, request: Json) -> Json:
        """Take back the last answer."""
        self.current(request).undo()
        return self.view()

    def redo(self, request: Json) -> Json:
        """Ask again about whatever is in doubt."""
        self.current(request).redo_doubts()
        return self.view()

    def save(self, request: Json) -> Json:
        """Write the overlay. Doubts need the user's word."""
        now = self.current(request)
        assert self.display
        if now.question or now.doubts() and request.get("sure") is not True:
            raise Problem("the glass is not mapped yet")
        return self.bench.save(session.controller(
            self.bench.board.refreshed(self.display), now.glass), request,
            session.left_out(self.display))
