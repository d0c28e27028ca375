# SPDX-License-Identifier: GPL-2.0-only
"""Define the options and the messages of the pin-table parser.

A pin table from an LCD's data sheet often leaves out facts that the parser
needs, such as the wiring to the controller chip. The user supplies these facts
as Hints. The parser reports its assumptions and its questions as Findings.
"""

from dataclasses import dataclass, field
from typing import NamedTuple, Optional

from ..model.chips import DEFAULT_ELEMENTS_PER_OUTPUT


@dataclass
class Hints:
    """Facts that a table may lack, from the user's options and the chip.

    Except for `outputs` and `elements_per_output`, each field holds the
    unparsed value of the command-line option of the same name.
    """

    # The number of SEG (segment) outputs, summed over all controller chips
    outputs: int
    # The SEG output that each pin of the LCD is wired to: "5-14=0-9"
    wiring: Optional[str] = None
    # The chip's backplane that each of the table's COMs is wired to: "3,2,1,0"
    coms: Optional[str] = None
    # The number of digits in each row of digits on the LCD: "4,2"
    lines: Optional[str] = None
    # The digit that each colon follows: "2,4"
    colon: Optional[str] = None
    # The table's names for segments a, b, c...: "3 4 5 6 1 2 7"
    strokes: Optional[str] = None
    # New names for cells: "P2=2col" makes cell P2 the colon after digit 2.
    name: Optional[str] = None
    # Whether decimal point N is "before" or "after" digit N
    points: Optional[str] = None
    # The table numbers its digits from the right.
    right_to_left: bool = False
    # Some digits really lack segments.
    partial: bool = False
    # Cells that resemble a digit's segments are really icons.
    icons: bool = False
    # The chip's element numbers are elements_per_output * SEG + COM. An
    # element is one area of the LCD that can be lit.
    elements_per_output: int = DEFAULT_ELEMENTS_PER_OUTPUT


class Question(NamedTuple):
    """A question for the user, and the option that answers it."""

    text: str
    # The option's name, without the leading "--"
    option: str
    # An example answer. It is empty if the option takes no value.
    example: str = ""
    # Text to put in front of the answer to make the option's value. For
    # --name, the prefix "P2=" and the answer "2col" give "P2=2col".
    prefix: str = ""
    # For a multiple-choice question, the (label, answer) pair of each choice
    choices: tuple[tuple[str, str], ...] = ()

    def __str__(self) -> str:
        value = self.prefix + self.example
        if not value:
            return f"{self.text} If so, add --{self.option}"
        if " " in value:
            value = f"'{value}'"
        # Without "=", a value that starts with "-" would be read as an option.
        separator = "=" if value.startswith("-") else " "
        return (f"{self.text} Answer with --{self.option}, as in "
                f"--{self.option}{separator}{value}")


@dataclass
class Findings:
    """The messages for the user that result from reading one table."""

    # Choices that the parser made, which are usually right
    assumptions: list[str] = field(default_factory=list)
    # Unusual results, which suggest that the table was misread
    warnings: list[str] = field(default_factory=list)
    # Questions that the user must answer before the result can be saved
    questions: list[Question] = field(default_factory=list)
    # Questions with a default, which applies if the user does not answer
    optional_questions: list[Question] = field(default_factory=list)
