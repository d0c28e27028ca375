# SPDX-License-Identifier: GPL-2.0-only
"""Save and load the answers that a user gives while mapping an LCD panel.

"seglcd map" and the web UI share one JSON file, glass.map.json by default. The
user can therefore stop a mapping and resume it in either program. The file
looks like this:

  {"format": 5,
   "display": {"chip": "pca85276", "outputs": 40, "backplanes": 4},
   "device": "1-0038",
   "steps": [{"lines": "4"}, {"lit": [0, 1], "saw": ["1a", "1b"]}]}

Each step records one answer, and mapping_state.py explains its keys. The
numbers in a step are elements: the areas that the controller can light, where
a backplane (COM) crosses a SEG output.
"""

import contextlib
import itertools
import json
from pathlib import Path
from typing import Optional, Sequence

from .. import Problem, files
from ..board.display import DisplayDevice
from ..model import labels
from . import questions
from .mapping_state import (LABEL_LIST_KEYS, MappingState, Step,
                            effective_steps, labels_in)

# The format version that is written. All the older versions can be read.
# - Version 2 added the steps that have the key "lit".
# - Version 3 added "device" and the steps of the verification.
# - Version 4 added "overrules", "renames" and units with several pieces.
# - Version 5 added the parts "lead" and "half", and linked icons.
FORMAT = 5


class UnusableAnswers(Problem):
    """The saved answers are damaged, or do not match the display."""

    def __init__(self, path: Optional[Path], cause: object) -> None:
        super().__init__(f"cannot resume from {path}: {cause}. To start over, "
                         "move or delete that file")
        self.cause = str(cause)


def path_for(default_path: Path, display: DisplayDevice,
             all_displays: Sequence[DisplayDevice]) -> Path:
    """Return the path of the file that holds a display's answers.

    This is normally default_path. If that file belongs to another display in
    all_displays, the device name is added, as in glass.1-0039.map.json. Once
    a file with the device name exists, it is always used.
    """
    stem, dot, suffixes = default_path.name.partition(".")
    device_path = default_path.with_name(
        f"{stem}.{display.name}{dot}{suffixes}")

    owner = None
    # A missing or damaged file has no owner. Journal reports any damage.
    with contextlib.suppress(OSError, ValueError, RecursionError,
                             AttributeError):
        owner = json.loads(default_path.read_bytes()).get("device")
    # Bus numbers can change. If no current display has the owner's name,
    # assume that the owner is this display under its former name.
    belongs_to_another = owner != display.name and any(
        other.name == owner for other in all_displays)
    if belongs_to_another or device_path.exists():
        return device_path
    return default_path


def rename_to_backup(path: Path) -> Path:
    """Add .old to a file's name, and return the new path.

    If that backup exists already, use .old1, .old2 and so on.
    """
    backups = (path.with_name(f"{path.name}.old{number or ''}")
               for number in itertools.count())
    return path.rename(next(backup for backup in backups
                            if not backup.exists()))


class Journal:
    """The steps of one mapping. The file is rewritten after every change."""

    def __init__(self, path: Optional[Path], display: DisplayDevice) -> None:
        """Load the file if it exists. If `path` is None, use no file."""
        self.path, self.device = path, display.name
        self.chip, self.outputs = display.model, display.outputs
        self.modalias = display.modalias
        self.elements_per_output = display.elements_per_output
        # The number of backplanes that the controller is driving
        self.driven_backplanes = display.backplanes
        # The number of backplanes that the answers cover. This is higher than
        # driven_backplanes if the multiplex ratio has since been lowered.
        self.backplanes = display.backplanes
        self.steps: list[Step] = []
        # The contents of the file when this object last read or wrote it
        self.file_contents = b""
        self.reload()

    @property
    def elements(self) -> list[int]:
        """Return the numbers of all the elements that the mapping covers."""
        return [self.elements_per_output * seg + com
                for seg in range(self.outputs)
                for com in range(self.backplanes)]

    def reload(self) -> bool:
        """Load the file if it has changed, and return whether it had."""
        if not self.path:
            return False
        # If the file has been removed, the next answer writes it again.
        contents = self.path.read_bytes() if self.path.exists() else b""
        if not contents or contents == self.file_contents:
            return False
        try:
            self.steps = self.parse(contents)
        except Problem as problem:
            raise UnusableAnswers(self.path, problem) from problem
        except (ValueError, LookupError, TypeError, AttributeError,
                ArithmeticError, RecursionError) as error:
            raise UnusableAnswers(self.path, "the file is damaged") from error
        self.file_contents = contents
        return True

    def parse(self, contents: bytes) -> list[Step]:
        """Return the steps in a file, and update self.backplanes.

        Raise an exception if the file is damaged or is for a different chip.
        """
        saved = json.loads(contents)
        if saved["format"] not in range(1, FORMAT + 1):
            raise Problem(f"file format {saved['format']} is not supported")
        chip, outputs, backplanes = (saved["display"][key] for key
                                     in ("chip", "outputs", "backplanes"))
        # Versions up to 1.5 saved an attached TM1621 under its driver's name.
        if self.modalias == f"platform:{chip}" and self.chip == "tm1621":
            chip = self.chip
        if (chip, outputs) != (self.chip, self.outputs):
            raise Problem(f"its answers are for a {chip.upper()} with "
                          f"{outputs:d} outputs")
        if backplanes > self.elements_per_output:
            raise Problem(f"the chip does not have {backplanes} backplanes")
        self.backplanes = max(self.driven_backplanes, backplanes)

        steps: list[Step] = list(saved["steps"])
        self.validate(steps)
        return steps

    def validate(self, steps: list[Step]) -> None:
        """Raise an exception if any step is malformed.

        This processes the steps as a mapping would, and discards the results.
        A damaged file thus fails while loading, and not halfway through.
        """
        state = self.state_for(steps)
        used_elements = state.tested.union(state.active_guesses)
        for step in steps:
            used_elements.update(step.get("lit", ()))
            labels_in(step, *LABEL_LIST_KEYS)
            if step.keys() & {"shows", "found"} and "lit" not in step:
                raise Problem("the file is damaged")
            for new_label in filter(None, step.get("renames", {}).values()):
                labels.parse(new_label)
        if unknown_elements := used_elements.difference(self.elements):
            raise Problem("the display has no element "
                          f"{unknown_elements.pop()}")
        questions.next_question(self.state_for(effective_steps(steps)))

    def save(self, steps: list[Step]) -> None:
        """Replace the steps. If the write fails, keep the previous steps."""
        if self.path:
            contents = json.dumps({
                "format": FORMAT,
                "display": {"chip": self.chip, "outputs": self.outputs,
                            "backplanes": self.backplanes},
                "device": self.device, "steps": steps}).encode() + b"\n"
            files.write_atomically(self.path, contents)
            self.file_contents = contents
        self.steps = steps

    def state_for(self, steps: Sequence[Step]) -> MappingState:
        """Return what a list of steps says about this display's wiring."""
        return MappingState(self.elements, self.elements_per_output, steps)
