# SPDX-License-Identifier: GPL-2.0-only
"""A table's cells, and what the text in one looks like."""

import re
import unicodedata
from typing import Iterable, NamedTuple, Sequence

from .. import Problem
from . import stage1_sheets

# The most COMs that a pin table may have, whatever the chip can drive
MAX_COMS = 4
# The COM numbers to assume for a table that names none
DEFAULT_COMS = range(1, MAX_COMS + 1)
# All but nA, which is a unit
BLANK = re.compile(r"(?!nA$)(?i:[-–—―_/\\]*|n\.?[ac]\.?|n/[ac]|null|none|空)")
# A cell with a remark, as in "1p (the dot)"
REMARK = re.compile(r"(.*?\S) ?\((?:the |a )?([^()]+)\)", re.I)
# Stands before a cell whose column is not certain
ADRIFT = "\ufffe"
# COM1, and with its pin: "COM1 (6)", "6 - COM1", "COM1/6"
COM = re.compile(
    r"(?:(?:pin ?)?[0-9]{1,3} ?[-–:/=] ?|\([0-9]{1,3}\) ?)?(?:lcd[ _]?)?"
    r"(?:com|common|bp|backplane)[ ._#-]?([0-9]?)"
    r"(?: ?\(.*\)| ?[-–:/=] ?(?:pin ?)?[0-9]{1,3})?:?", re.I)
COM_WORD = re.compile(r"(?i)(?<![a-z])(?:com|bp)[ _]?([0-9])\b")
# What source code and Markdown put around a table
PUNCTUATION = re.compile(r"[][(){};,*/#>|`\s]*|:?-+:?")
KEY = re.compile(r"([^\W\d]*|['#])[ .]?0*([0-9]{1,4})(?:[.,]0+)?:?")
# A whole number as a spreadsheet may export it
SCIENTIFIC = re.compile(r"[0-9](?:\.[0-9]{1,9})?E\+0[0-2]")
NUMBER_FIRST = re.compile(r"(?:(?:d|dig|digit)[ _]?)?[0-9]{1,3}[-_. ]?[a-g]",
                          re.I)
STROKE = re.compile(rf"{NUMBER_FIRST.pattern}|[a-g][-_. ]?[0-9]{{1,3}}", re.I)
MARK = re.compile(r"[0-9]{1,3}[-_. ]?(?:dp|col)|(?:dp|col)[-_. ]?[0-9]{1,3}",
                  re.I)


class Cell(NamedTuple):
    """A cell's text, and where it is in the file, counted from 1."""

    text: str
    row: int
    column: int

    def about(self, cause: object) -> str:
        """Something to say about this cell."""
        return (f"row {self.row}, column {self.column} "
                f"({self.text.lstrip(ADRIFT)[:40]!r}): {cause}")

    def problem(self, cause: object) -> Problem:
        """An error about this cell."""
        return Problem(self.about(cause))

    @property
    def blank(self) -> bool:
        """Whether it stands for no connection."""
        return bool(BLANK.fullmatch(self.text))


Grid = list[list[Cell]]


def tidy(text: str) -> str:
    """A cell's text without what cannot be seen, or quotes and emphasis."""
    text = re.sub("[\ufeff\u200b\x00\x1a]", "",
                  unicodedata.normalize("NFKC", text))
    # A spreadsheet shows '=x as the text =x, and not as a formula.
    text = re.sub("^'(?=[-+=@][^']*$)", "", " ".join(text.split()))
    wrapped = re.fullmatch(r"""(["'`]|\*\*)(.*)\1|“(.*)”""", text)
    return (wrapped[2] or wrapped[3] or "").strip() if wrapped else text


def rectangle(rows: Iterable[Sequence[str]]) -> Grid:
    """Rows of any length as cells, without the columns that are empty."""
    rows = list(rows)
    width = max(map(len, rows), default=0)
    stage1_sheets.check_span(width * len(rows))
    grid = [[Cell(tidy(value), number, column) for column, value
             in enumerate([*row, *[""] * (width - len(row))], 1)]
            for number, row in enumerate(rows, 1)]
    return turn(turn(grid))


def turn(grid: Grid) -> Grid:
    """The columns that are not empty, as rows."""
    return [list(column) for column in zip(*grid)
            if any(cell.text for cell in column)]


def key(text: str) -> tuple[str, int]:
    """What kind of number a text is (pin, seg, a word, or none), and which."""
    if SCIENTIFIC.fullmatch(text) and float(text).is_integer():
        return "pin", int(float(text))
    found = KEY.fullmatch(text)
    if not found:
        return "", 0
    word = found[1].lower().strip("_")
    return ("pin" if word in ("", "'", "#", "p", "pin") else
            "seg" if word in ("s", "seg") else word), int(found[2])


def com_number(text: str) -> int:
    """The number in a backplane's name, or -1."""
    found = COM.fullmatch(text)
    return int(found[1]) if found and found[1] else -1


def strokes(cells: Iterable[Cell]) -> int:
    """How many of the cells look like a digit's stroke."""
    return sum(bool(STROKE.fullmatch(cell.text)) for cell in cells)
