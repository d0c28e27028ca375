# SPDX-License-Identifier: GPL-2.0-only
"""What a table does not say: the user's hints, and our own findings."""

from dataclasses import dataclass, field
from typing import NamedTuple, Optional

from ..model.chips import DEFAULT_ELEMENTS_PER_OUTPUT


@dataclass
class Hints:
    """As the command line gives them; each is named after its option."""

    outputs: int
    wiring: Optional[str] = None
    coms: Optional[str] = None
    lines: Optional[str] = None
    colon: Optional[str] = None
    strokes: Optional[str] = None
    name: Optional[str] = None
    points: Optional[str] = None
    right_to_left: bool = False
    partial: bool = False
    icons: bool = False
    # Like outputs, this comes from the chip and not from an option.
    elements_per_output: int = DEFAULT_ELEMENTS_PER_OUTPUT


class Question(NamedTuple):
    """What the table cannot tell, and the option that would."""

    text: str
    option: str
    # A value for the option, unless it is a flag
    example: str = ""
    # What comes before the user's answer in that value
    prefix: str = ""
    # If there are only a few answers: what each is called, and its value
    choices: tuple[tuple[str, str], ...] = ()

    def __str__(self) -> str:
        value = self.prefix + self.example
        if " " in value:
            value = f"'{value}'"
        joint = "=" if value.startswith("-") else " "
        example = f", as in --{self.option}{joint}{value}" if value else ""
        return f"{self.text} Give --{self.option}{example}"


@dataclass
class Findings:
    """All that the user has to be told about a reading."""

    assumed: list[str] = field(default_factory=list)
    suspicious: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    # What no file can tell. With nobody to ask, the reading stands as it is.
    guesses: list[Question] = field(default_factory=list)
