# SPDX-License-Identifier: GPL-2.0-only
"""The answers of a mapping, kept in a file."""

import contextlib
import itertools
import json
from pathlib import Path
from typing import Optional, Sequence

from .. import Problem, files
from ..board.display import DisplayDevice
from ..model import labels
from . import questions
from .mapping_state import (LABEL_LISTS, MappingState, Step, in_effect,
                            labels_in)

# Format 3 has no "overrules", "renames" or pieces of units. Format 2 also
# lacks the verification and the device's name, and format 1 the steps that
# have "lit".
FORMAT = 4


class Unusable(Problem):
    """Saved answers that are damaged, or are about something else."""

    def __init__(self, path: Optional[Path], cause: object) -> None:
        super().__init__(f"cannot go on from {path}: {cause}. To start over, "
                         "move that file away")
        self.cause = str(cause)


def path_for(usual: Path, display: DisplayDevice,
             others: Sequence[DisplayDevice]) -> Path:
    """A display's file. It is the usual one, unless another's has that."""
    own = usual.with_name(usual.name.replace(".", f".{display.name}.", 1)
                          if "." in usual.name
                          else f"{usual.name}.{display.name}")
    owner = None
    with contextlib.suppress(OSError, ValueError, RecursionError,
                             AttributeError):
        owner = json.loads(usual.read_bytes()).get("device")
    taken = any(each.name == owner != display.name for each in others)
    return own if taken or own.exists() else usual


def set_aside(path: Path) -> Path:
    """Give a file a name that nothing has, so that a mapping starts over."""
    names = (path.with_name(f"{path.name}.old{number or ''}")
             for number in itertools.count())
    return path.rename(next(name for name in names if not name.exists()))


class Journal:
    """The steps so far, in a file that is rewritten after each."""

    def __init__(self, path: Optional[Path], display: DisplayDevice) -> None:
        """With no path, the steps are not saved."""
        self.path, self.device = path, display.name
        self.chip, self.outputs = display.model, display.outputs
        self.elements_per_output = display.elements_per_output
        # The backplanes that the display drives now, and those that the steps
        # are about. Attaching the mapped glass may have lowered the mux.
        self.driven = self.backplanes = display.backplanes
        self.steps: list[Step] = []
        # The file, as we last read or wrote it
        self.contents = b""
        self.reload()

    @property
    def elements(self) -> list[int]:
        """The elements that are being mapped."""
        return [self.elements_per_output * seg + com
                for seg in range(self.outputs)
                for com in range(self.backplanes)]

    def reload(self) -> bool:
        """Pick up where another run has stopped. Return if that is news."""
        if not self.path:
            return False
        # If the file has been removed, the next answer writes it again.
        contents = self.path.read_bytes() if self.path.exists() else b""
        if contents in (self.contents, b""):
            return False
        try:
            self.steps = self.checked(contents)
        except (Problem, ValueError, LookupError, TypeError, AttributeError,
                ArithmeticError, RecursionError) as error:
            raise Unusable(self.path, error if isinstance(error, Problem)
                           else "the file is damaged") from error
        self.contents = contents
        return True

    def checked(self, contents: bytes) -> list[Step]:
        """The steps in a file, if they are for this display."""
        saved = json.loads(contents)
        if saved["format"] not in range(1, FORMAT + 1):
            raise Problem(f"format {saved['format']} is not known")
        chip, outputs, backplanes = (saved["display"][key] for key
                                     in ("chip", "outputs", "backplanes"))
        if (chip, outputs) != (self.chip, self.outputs):
            raise Problem(f"its answers are for a {chip.upper()} with "
                          f"{outputs:d} outputs")
        if backplanes > self.elements_per_output:
            raise Problem(f"the chip does not have {backplanes} backplanes")
        self.backplanes = max(self.driven, backplanes)

        steps: list[Step] = list(saved["steps"])
        survey = self.survey(steps)
        for step in steps:
            survey.asked.update(step.get("lit", ()))
            labels_in(step, *LABEL_LISTS)
            if step.keys() & {"shows", "found"} and "lit" not in step:
                raise Problem("the file is damaged")
            for text in filter(None, step.get("renames", {}).values()):
                labels.parse(text)
        for element in survey.asked.union(survey.guessed) - {*self.elements}:
            raise Problem(f"there is no element {element}")
        questions.next_question(self.survey(in_effect(steps)))
        return steps

    def save(self, steps: list[Step]) -> None:
        """Replace the steps. If the file cannot be written, they stay."""
        if self.path:
            contents = json.dumps({
                "format": FORMAT,
                "display": {"chip": self.chip, "outputs": self.outputs,
                            "backplanes": self.backplanes},
                "device": self.device, "steps": steps}).encode() + b"\n"
            files.write(self.path, contents)
            self.contents = contents
        self.steps = steps

    def survey(self, steps: Sequence[Step]) -> MappingState:
        """Return what some steps add up to on this display."""
        return MappingState(self.elements, self.elements_per_output, steps)
