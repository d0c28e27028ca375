# SPDX-License-Identifier: GPL-2.0-only
"""Find the pin table in a file, however it was saved or typed."""

import codecs
import csv
import io
import re
import unicodedata
from pathlib import Path
from typing import Iterator, NamedTuple, Optional

from . import Problem

MAX_BYTES = 256 * 1024
MAX_CELLS = 200000
BOMS = ((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
        (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))
COM = re.compile(r"(?:com|common|bp)[ _-]?([0-9]?)", re.I)
PIN_HEADING = re.compile(r"(?:lcd[ _]?)?(?:pin|pad|no\b)[a-z .#_/\\]*", re.I)
SEG_HEADING = re.compile(r"seg(?:ment)?s?", re.I)
NUMBER = re.compile(r"(?:pin|seg|[ps'])? ?([0-9]{1,4})(?:[.,]0+)?", re.I)
BLANK = re.compile(r"[-–—_/\\]*|n\.?c\.?|n/a", re.I)


class Cell(NamedTuple):
    """A cell's text, and where it is in the file, counted from 1."""

    text: str
    row: int
    column: int

    def problem(self, cause: object) -> Problem:
        """An error about this cell."""
        return Problem(f"row {self.row}, column {self.column} "
                       f"({self.text[:40]!r}): {cause}")

    @property
    def blank(self) -> bool:
        """Whether it stands for no connection."""
        return bool(BLANK.fullmatch(self.text))

    def number(self, what: str) -> int:
        """The number of a pin or of a segment output."""
        found = NUMBER.fullmatch(self.text)
        if not found:
            raise self.problem(f"this is not the number of a {what}")
        return int(found[1])


class Pin(NamedTuple):
    """A pin of the glass, its SEG if given, and its cell for each COM."""

    cell: Cell
    seg: Optional[Cell]
    by_com: dict[int, Cell]


Grid = list[list[Cell]]


def read_text(path: Path, encoding: Optional[str]) -> str:
    """A file's text. What cannot be decoded only matters if it is used."""
    with path.open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise Problem(f"a table may have {MAX_BYTES // 1024} KiB at most")
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"%PDF")):
        raise Problem("this is a spreadsheet or a PDF; save it as CSV")
    marked = next((name for bom, name in BOMS if data.startswith(bom)), None)
    if not marked and data.count(0) > len(data) // 4:
        marked = ("utf-16-le" if data[1::2].count(0) > data[::2].count(0)
                  else "utf-16-be")
    try:
        return data.decode(encoding or marked or "utf-8", errors="replace")
    except (LookupError, ValueError) as error:
        raise Problem(f"there is no text encoding {encoding!r}") from error


def tidy(text: str) -> str:
    """A cell's text without what cannot be seen."""
    text = re.sub("[\ufeff\u200b\x00\x1a]", "",
                  unicodedata.normalize("NFKC", text))
    return " ".join(text.split())


def split(text: str, delimiter: str) -> Grid:
    """The text as a rectangle of cells."""
    try:
        rows = list(csv.reader(io.StringIO(text.lstrip("\ufeff"), newline=""),
                               delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise Problem(f"this is not CSV: {error}") from error
    width = max(map(len, rows), default=0)
    if width * len(rows) > MAX_CELLS:
        raise Problem(f"a table may span {MAX_CELLS} cells at most")
    return [[Cell(tidy(value), number, column) for column, value
             in enumerate(row + [""] * (width - len(row)), 1)]
            for number, row in enumerate(rows, 1)]


def headings(row: list[Cell]) -> Iterator[range]:
    """Each run of a row that heads a table: the pins, COMs and SEG."""
    kinds = "".join("c" if COM.fullmatch(cell.text) else
                    "s" if SEG_HEADING.fullmatch(cell.text) else
                    "p" if PIN_HEADING.fullmatch(cell.text) else
                    "n" if NUMBER.fullmatch(cell.text) else "-"
                    for cell in row)
    # A backplane's own pin has a lone COM in its row, which heads nothing.
    pattern = "[sc]*p[sc]*" if "p" in kinds else "(?<!n)-s?cc+s?"
    for found in re.finditer(pattern, kinds):
        names = {cell.text.lower() for cell in row[slice(*found.span())]}
        if "c" in found[0] and ("p" in kinds or len(names) == len(found[0])):
            yield range(*found.span())


def read_block(grid: Grid, top: int, span: range) -> Iterator[Pin]:
    """The pins below one heading, up to the next."""
    coms: dict[int, int] = {}
    pin_at, seg_at = span.start, None
    for at in span:
        if found := COM.fullmatch(grid[top][at].text):
            if coms.setdefault(int(found[1] or 0), at) != at:
                raise grid[top][at].problem("this COM is listed twice")
        elif SEG_HEADING.fullmatch(grid[top][at].text):
            seg_at = at
        else:
            pin_at = at

    for row in grid[top + 1:]:
        if any(span.start in other for other in headings(row)):
            return
        cells = {com: row[at] for com, at in coms.items()}
        if row[0].text.startswith("#") or not any(
                cell.text for cell in cells.values()):
            continue
        if span.stop < len(row) and not grid[top][span.stop].text \
                and not row[span.stop].blank:
            raise row[span.stop].problem("this cell has no COM for a heading")
        yield Pin(row[pin_at], None if seg_at is None else row[seg_at], cells)


def read_view(grid: Grid) -> Iterator[Pin]:
    """The pins of each table that runs down the rows of a grid."""
    for top, row in enumerate(grid):
        spans = list(headings(row))
        for span in spans:
            yield from read_block(grid, top, span)
        for at, cell in enumerate(row if spans else ()):
            if COM.fullmatch(cell.text) and not any(at in s for s in spans):
                raise cell.problem("this COM stands apart from the others")


def turn(grid: Grid) -> Grid:
    """The columns that are not empty, as rows."""
    return [list(column) for column in zip(*grid)
            if any(cell.text for cell in column)]


def read_pins(path: Path, encoding: Optional[str]) -> list[Pin]:
    """The pins of the table in a file, down its rows or along its columns."""
    text = read_text(path, encoding)
    for delimiter in ",;\t|":
        grid = turn(turn(split(text, delimiter)))
        for view in (grid, turn(grid)):
            if pins := list(read_view(view)):
                return pins
    raise Problem("found no table: it needs a row or a column that reads PIN, "
                  "COM1, COM2 and so on, with commas, semicolons or tabs "
                  "between the cells")
