# SPDX-License-Identifier: GPL-2.0-only
"""The ways to cut a file into cells, however it was saved or typed."""

import codecs
import csv
import io
import itertools
import re
import unicodedata
from pathlib import Path
from typing import Iterable, Iterator, NamedTuple, Optional, Sequence

from .. import Problem
from ..draw.terminal import columns
from . import workbook

MAX_BYTES = 256 * 1024
BOMS = ((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
        (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))
BLANK = re.compile(r"[-–—―_/\\]*|n\.?c\.?|n/[ac]|null|none|空", re.I)
# A line of a box, or the one under a Markdown heading
RULE = re.compile(r"(?=.*(?:[-=_]{3}|[─━═]))[-=_+|:*/#\s\u2500-\u257f]*")
COMMENT = re.compile(r"^\s*(?:/\*+|//+|\*+(?!/)|#+|;+|--(?= )|>)|\*+/\s*$")
# Stands before a cell whose column is not certain
ADRIFT = "\ufffe"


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


def decode(data: bytes, encoding: Optional[str]) -> str:
    """A file's text. What cannot be decoded only matters if it is used."""
    if data.startswith((b"\xd0\xcf\x11\xe0", b"%PDF")):
        raise Problem("this is a PDF or an old spreadsheet; save it as CSV")
    marked = next((name for bom, name in BOMS if data.startswith(bom)), None)
    if not marked and data.count(0) > len(data) // 4:
        marked = ("utf-16-le" if data[1::2].count(0) > data[::2].count(0)
                  else "utf-16-be")
    try:
        text = data.decode(encoding or marked or "utf-8", errors="replace")
    except (LookupError, ValueError) as error:
        raise Problem(f"there is no text encoding {encoding!r}") from error
    if len(re.findall("[\x01-\x08\x0e-\x19]", text)) > 4 + len(text) // 50:
        raise Problem("this is not text; a picture has to be typed out")
    return text.lstrip("\ufeff").replace(ADRIFT, "")


def tidy(text: str) -> str:
    """A cell's text without what cannot be seen, or quotes and emphasis."""
    text = re.sub("[\ufeff\u200b\x00\x1a]", "",
                  unicodedata.normalize("NFKC", text))
    text = " ".join(text.split())
    wrapped = re.fullmatch(r"""(["'`]|\*\*)(.*)\1|“(.*)”""", text)
    return (wrapped[2] or wrapped[3] or "").strip() if wrapped else text


def rectangle(rows: Iterable[Sequence[str]]) -> Grid:
    """Rows of any length as cells, without the columns that are empty."""
    rows = list(rows)
    width = max(map(len, rows), default=0)
    workbook.check_span(width * len(rows))
    grid = [[Cell(tidy(value), number, column) for column, value
             in enumerate([*row, *[""] * (width - len(row))], 1)]
            for number, row in enumerate(rows, 1)]
    return turn(turn(grid))


def turn(grid: Grid) -> Grid:
    """The columns that are not empty, as rows."""
    return [list(column) for column in zip(*grid)
            if any(cell.text for cell in column)]


def delimited(lines: Sequence[str], delimiter: str) -> list[list[str]]:
    """Lines with a delimiter between their cells."""
    try:
        return list(csv.reader(io.StringIO("\n".join(lines), newline=""),
                               delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise Problem(f"this is not CSV: {error}") from error


def unbraced(line: str) -> str:
    """A row of an array in source code, with its comment as a first cell."""
    comment = r"/\*(.*?)\*/|\s//(.*)"
    said = "".join(map("".join, re.findall(comment, line)[:1])).strip()
    row = re.search(r"[{\[(]([^{}\[\]]*,[^{}\[\]]*)[}\])]",
                    re.sub(comment, "", line))
    if not row:
        return "," + COMMENT.sub("", line)
    return f"{said.replace(',', ' ')},{row[1]}"


Word = tuple[int, int, str]


def words(line: str, gap: int) -> list[Word]:
    """Where each cell starts and ends, if so many spaces part them."""
    found, end, at = [], 0, 0
    for word in re.finditer(r"\S+" if gap == 1 else r"\S+(?: \S+)*", line):
        start = end + columns(line[at:word.start()])
        end, at = start + columns(word[0]), word.end()
        found.append((start, end, word[0]))
    return found


def line_up(row: list[Word], model: list[Word]) -> list[str]:
    """A row's cells, each under the nearest of a model row's."""
    def nearest(word: Word) -> int:
        if word[0] > model[-1][1] + 2:
            return len(model) + 1
        return 0 if word[1] < model[0][0] else 1 + min(
            range(len(model)), key=lambda at: min(
                abs(word[0] - model[at][0]), abs(word[1] - model[at][1]),
                abs(word[0] + word[1] - model[at][0] - model[at][1]) / 2))

    places = list(map(nearest, row))
    close = all(after[0] - word[1] == 1 for word, after in zip(row, row[1:]))
    if len(row) == len(model) and (close or len(set(places)) < len(row)):
        return ["", *(word[2] for word in row)]
    # With single spaces, nothing shows which cells a short row leaves out.
    adrift = len(row) < len(model) and close
    cells = [""] * (len(model) + 2)
    for number, (place, word) in enumerate(zip(places, row)):
        mark = ADRIFT * (adrift and number > 0 and not cells[place])
        cells[place] += f"{mark}{word[2]} "
    return cells


def aligned(lines: Sequence[str], gap: int) -> Iterator[list[str]]:
    """Lines whose columns are made with spaces; each paragraph has its own."""
    def weight(row: list[Word]) -> tuple[int, int]:
        return (sum(len(word[2]) < 10 and bool(re.search(r"\d", word[2]))
                    for word in row), len(row))

    for _, paragraph in itertools.groupby(lines, lambda line: not line):
        rows = [words(line.expandtabs(), gap) for line in paragraph]
        # The widest row that is like a table's; a title has few figures.
        most = max(weight(row)[0] for row in rows)
        model = max([row for row in rows if 2 * weight(row)[0] > most] or rows,
                    key=len)
        workbook.check_span(len(model) ** 2 * len(rows))
        for row in rows:
            yield line_up(row, model) if row else []


def cuts(text: str) -> Iterator[list[list[str]]]:
    """Each way that a text could be cut into cells, the plainest first."""
    text = re.sub("[│┃║]", "|", text)
    lines = [" " if RULE.fullmatch(line) and line.strip() else line.rstrip(" ")
             for line in re.split(r"\r\n?|\n", text)]
    bare = [COMMENT.sub(lambda found: " " * len(found[0]), line).rstrip(" ")
            or line[:1].strip("/*#;>") for line in lines]
    for each in (lines, bare)[:1 + (bare != lines)]:
        for delimiter in ",;\t|":
            if delimiter in text:
                yield delimited(each, delimiter)
    if re.search(r"[{\[(].*,", text):
        yield delimited(list(map(unbraced, lines)), ",")
    for gap in (2, 1):
        yield list(aligned(bare, gap))


def grids(path: Path, encoding: Optional[str]) -> Iterator[Grid]:
    """Each grid that a file could be meant as."""
    with path.open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise Problem(f"a table may have {MAX_BYTES // 1024} KiB at most")
    if data.startswith(b"PK\x03\x04"):
        return map(rectangle, workbook.sheets(data))
    return map(rectangle, cuts(decode(data, encoding)))
