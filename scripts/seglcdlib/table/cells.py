# SPDX-License-Identifier: GPL-2.0-only
"""Define the cells of a pin table, and recognise common kinds of cell text.

A pin table comes from the data sheet of an LCD panel. For each pin and each
backplane (COM), a cell names what the two light together. For example, 1A is
segment a of digit 1. All modules of the pin-table parser use this module.
"""

import re
import unicodedata
from typing import Iterable, NamedTuple, Sequence

from .. import Problem
from . import stage1_sheets

# The most COMs to expect when guessing the layout of a table. A table with
# headings such as COM5 may have more.
MAX_COMS = 4
# The COM numbers to assume for a table that does not name its COMs
DEFAULT_COMS = range(1, MAX_COMS + 1)
# The value that com_number() returns for text that is not a numbered COM
NOT_A_COM = -1
# This Unicode noncharacter is put in front of a cell's text if the cell's
# column had to be guessed. The user sees it as "?" and must check the cell.
GUESS_MARKER = "\ufffe"

# Text that means "not connected": an empty cell, dashes, slashes, NC, N.C.,
# N/A, null, none, or the Chinese word for "empty". The pattern ignores case,
# but does not match "nA", which means nanoamperes.
NOT_CONNECTED = re.compile(
    r"(?!nA$)(?i:[-–—―_/\\]*|n\.?[ac]\.?|n/[ac]|null|none|空)")
# A name followed by a remark in parentheses. For "1p (the dot)", group 1 is
# "1p" and group 2 is "dot".
NAME_WITH_REMARK = re.compile(r"(.*?\S) ?\((?:the |a )?([^()]+)\)", re.I)
# The name of a backplane. Group 1 is its number, and may be empty.
COM_NAME = re.compile(
    # An optional pin number in front: "6 - ", "PIN 6: ", "(6) "
    r"(?:(?:pin ?)?[0-9]{1,3} ?[-–:/=] ?|\([0-9]{1,3}\) ?)?"
    # The name itself: "COM1", "LCD_COM1", "BP 0", "Common"
    r"(?:lcd[ _]?)?(?:com|common|bp|backplane)[ ._#-]?([0-9]?)"
    # An optional remark or pin number behind: " (6)", "/6", " = pin 6"
    r"(?: ?\(.*\)| ?[-–:/=] ?(?:pin ?)?[0-9]{1,3})?:?", re.I)
# "COM1", "com 1" or "BP_0" within a longer text. Group 1 is the number.
COM_IN_TEXT = re.compile(r"(?i)(?<![a-z])(?:com|bp)[ _]?([0-9])\b")
# The syntax that source code or Markdown puts around a table: "},", "*/", "|"
# or ":---:". The pattern also matches empty text.
SYNTAX_ONLY = re.compile(r"[][(){};,*/#>|`\s]*|:?-+:?")
# A whole number with an optional prefix: "5", "005", "5.0", "#5", "P5",
# "SEG 5:", "LCD5". Group 1 is the prefix, and group 2 is the number.
NUMBERED_NAME = re.compile(r"([^\W\d]*|['#])[ .]?0*([0-9]{1,4})(?:[.,]0+)?:?")
# A number as a spreadsheet may export it, such as "1.20E+01" for 12
SCIENTIFIC_NUMBER = re.compile(r"[0-9](?:\.[0-9]{1,9})?E\+0[0-2]")
# A segment with the digit's number first: "1A", "1-a", "DIG1_A"
NUMBER_FIRST_SEGMENT = re.compile(
    r"(?:(?:d|dig|digit)[ _]?)?[0-9]{1,3}[-_. ]?[a-g]", re.I)
# A segment with the digit's number either first or last: "1A", "A1", "a-1"
SEGMENT_NAME = re.compile(
    rf"{NUMBER_FIRST_SEGMENT.pattern}|[a-g][-_. ]?[0-9]{{1,3}}", re.I)
# A numbered decimal point or colon: "1DP", "DP1", "2-COL", "COL2"
POINT_OR_COLON_NAME = re.compile(
    r"[0-9]{1,3}[-_. ]?(?:dp|col)|(?:dp|col)[-_. ]?[0-9]{1,3}", re.I)


class Cell(NamedTuple):
    """A cell's text, and its row and column in the file, counted from 1."""

    text: str
    row: int
    column: int

    def message(self, detail: object) -> str:
        """Return `detail` with the cell's position and text in front.

        web/grid.py parses the words "row N, column M" in the result.
        """
        return (f"row {self.row}, column {self.column} "
                f"({self.text.lstrip(GUESS_MARKER)[:40]!r}): {detail}")

    def problem(self, detail: object) -> Problem:
        """Return an exception that reports an error in this cell."""
        return Problem(self.message(detail))

    @property
    def position(self) -> tuple[int, int]:
        """Return the cell's row and column."""
        return self.row, self.column

    @property
    def is_unconnected(self) -> bool:
        """Return whether the cell is empty or has text such as NC."""
        return bool(NOT_CONNECTED.fullmatch(self.text))


# A list of rows that all have the same length
Grid = list[list[Cell]]


class NumberedName(NamedTuple):
    """A text such as "5", "SEG5" or "LCD5", split into prefix and number."""

    # "pin" for a pin number: "5", "#5", "P5" or "PIN5"
    # "seg" for a SEG output of the controller chip: "S5" or "SEG5"
    # Any other prefix in lower case, such as "lcd" for "LCD5"
    # Empty if the text is not a numbered name. The number is then 0.
    prefix: str
    number: int


def clean_text(text: str) -> str:
    """Remove invisible characters, extra spaces, quotes and Markdown bold."""
    text = unicodedata.normalize("NFKC", text)
    # Byte order mark, zero-width space, NUL, and the DOS end-of-file mark
    text = re.sub("[\ufeff\u200b\x00\x1a]", "", text)
    text = " ".join(text.split())
    # In a spreadsheet, the apostrophe in '=x only prevents a formula.
    text = re.sub("^'(?=[-+=@][^']*$)", "", text)
    # "x", 'x', `x`, **x** or “x”
    quoted = re.fullmatch(r"""(["'`]|\*\*)(.*)\1|“(.*)”""", text)
    if quoted:
        return (quoted[2] or quoted[3] or "").strip()
    return text


def make_grid(rows: Iterable[Sequence[str]]) -> Grid:
    """Convert rows of text, which may differ in length, to a grid.

    Empty rows and columns are left out. Each Cell keeps its original position.
    """
    rows = list(rows)
    width = max(map(len, rows), default=0)
    stage1_sheets.check_cell_count(width * len(rows))
    grid = []
    for row_number, row in enumerate(rows, 1):
        padded = [*row, *[""] * (width - len(row))]
        grid.append([Cell(clean_text(text), row_number, column_number)
                     for column_number, text in enumerate(padded, 1)])
    # Transposing twice drops the empty columns and then the empty rows.
    return transpose(transpose(grid))


def transpose(grid: Grid) -> Grid:
    """Return the grid's columns as rows, leaving out the empty columns."""
    return [list(column) for column in zip(*grid)
            if any(cell.text for cell in column)]


def parse_numbered(text: str) -> NumberedName:
    """Split a text such as "SEG5" into its prefix and its number."""
    if SCIENTIFIC_NUMBER.fullmatch(text) and float(text).is_integer():
        return NumberedName("pin", int(float(text)))
    match = NUMBERED_NAME.fullmatch(text)
    if not match:
        return NumberedName("", 0)
    prefix = match[1].lower().strip("_")
    if prefix in ("", "'", "#", "p", "pin"):
        prefix = "pin"
    elif prefix == "s":
        prefix = "seg"
    return NumberedName(prefix, int(match[2]))


def is_numbered(text: str) -> bool:
    """Return whether the text is a number, with or without a prefix."""
    return bool(parse_numbered(text).prefix)


def is_pin_or_output(text: str) -> bool:
    """Return whether the text is a pin number ("5") or an output ("SEG5")."""
    return parse_numbered(text).prefix in ("pin", "seg")


def com_number(text: str) -> int:
    """Return the number in a name such as "COM1", or NOT_A_COM."""
    match = COM_NAME.fullmatch(text)
    return int(match[1]) if match and match[1] else NOT_A_COM


def is_numbered_com(text: str) -> bool:
    """Return whether the text names a backplane and gives its number."""
    return com_number(text) != NOT_A_COM


def is_segment_name(text: str) -> bool:
    """Return whether the text looks like a segment, such as "1A" or "A1"."""
    return bool(SEGMENT_NAME.fullmatch(text))


def count_segments(cells: Iterable[Cell]) -> int:
    """Count the cells whose text looks like a segment."""
    return sum(is_segment_name(cell.text) for cell in cells)
