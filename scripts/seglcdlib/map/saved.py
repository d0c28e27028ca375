# SPDX-License-Identifier: GPL-2.0-only
"""The answers of a mapping, kept in a file."""

import json
from pathlib import Path

from .. import Problem, files
from ..board.display import Display
from ..model import labels
from ..model.labels import Label
from . import questions
from .knowledge import Step, Survey

# Format 1 is this without the steps that have "lit".
FORMAT = 2


class Journal:
    """The steps so far, in a file that is rewritten after each."""

    def __init__(self, path: Path, display: Display) -> None:
        self.path = path
        self.subject = {"chip": display.model, "outputs": display.outputs,
                        "backplanes": display.backplanes}
        self.elements = [4 * seg + com for seg in range(display.outputs)
                         for com in range(display.backplanes)]
        self.steps: list[Step] = []
        if path.exists():
            self.load()

    def load(self) -> None:
        """Pick up where an earlier run stopped."""
        try:
            saved = json.loads(self.path.read_bytes())
            if saved["format"] not in (1, FORMAT):
                raise Problem(f"format {saved['format']} is not known")
            if saved["display"] != self.subject:
                raise Problem(f"it belongs to the display {saved['display']}")
            self.steps = list(saved["steps"])
            survey = self.survey()
            seen: dict[int, list[Label]] = {}
            for element, named in survey.result().items():
                if element not in self.elements:
                    raise Problem(f"there is no element {element}")
                if survey.shape is not None:
                    labels.check(named, seen, survey.shape)
                seen[element] = named
            questions.next_question(survey)
        except (Problem, ValueError, LookupError, TypeError, AttributeError,
                ArithmeticError, RecursionError) as error:
            raise Problem(f"cannot go on from {self.path}: {error}. Move it "
                          "away to start afresh") from error

    def save(self) -> None:
        """Write the file, whole or not at all."""
        files.write(self.path, json.dumps({
            "format": FORMAT, "display": self.subject, "steps": self.steps,
        }).encode() + b"\n")

    def survey(self) -> Survey:
        """What the steps add up to."""
        return Survey(self.elements, self.steps)
