# SPDX-License-Identifier: GPL-2.0-only
"""The ways to cut a file into cells, however it was saved or typed."""

import codecs
import csv
import io
import itertools
import re
from collections import Counter
from typing import Iterable, Iterator, NamedTuple, Optional, Sequence

from .. import Problem
from . import stage1_aligned, stage1_html, stage1_sheets
from .cells import ADRIFT, Grid, com_number, key, rectangle, tidy

MAX_BYTES = 256 * 1024
BOMS = ((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
        (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))
# A line of a box, or the one under a Markdown heading
RULE = re.compile(r"(?=.*(?:[-=_]{3}|[─━═]))[-=_+|:*/#\s\u2500-\u257f]*")
COMMENT = re.compile(r"^\s*(?:/\*+|//+|\*+(?!/)|#+|;+|--(?= )|>)"
                     r"|(?<!\*)\*+/\s*$")
# A pin and its cells, with a colon, an equals sign or a space between them
SLASHED = re.compile(r"([^:=/]{0,11}?[0-9])(?: ?[:=] ?| (?=[^\s/]* ?/))"
                     r"(.*/.*?)[,;]?")


class Cut(NamedTuple):
    """One way to see a file as cells."""

    grid: Grid
    # If this one can be read, a cut that is less sure need not be tried.
    certain: bool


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


def delimited(lines: Sequence[str], delimiter: str) -> list[list[str]]:
    """Lines with a delimiter between their cells."""
    try:
        return list(csv.reader(io.StringIO("\n".join(lines), newline=""),
                               delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise Problem(f"this is not CSV: {error}") from error


def in_brackets(code: str) -> str:
    """The first list in a line of source code; empty if there is none."""
    for opener, inside, closer in re.findall(
            r"([{\[]?)([^{}\[\]]*)([}\]]?)", code):
        inside = inside if opener else inside.partition("(")[2]
        inside = inside if closer else inside.rpartition(")")[0]
        if "," in inside:
            return str(inside)
    return ""


def unbraced(line: str) -> str:
    """A row of an array in source code, with its comment as a first cell."""
    comment = r"/\*((?:(?!/\*).)*?)\*/|\s//(.*)"
    said = "".join(map("".join, re.findall(comment, line)[:1])).strip()
    row = in_brackets(re.sub(comment, "", line))
    if not row:
        return "," + COMMENT.sub("", line)
    return f"{said.replace(',', ' ')},{row}"


def with_corner(rows: list[list[str]]) -> list[list[str]]:
    """Give a heading that is one cell short the corner that it lacks."""
    def lacks_corner(row: list[str], below: list[str]) -> bool:
        if len(below) != len(row) + 1 or not row or not tidy(below[-1]) and \
                not any(len(other) == len(below) and tidy(other[-1])
                        for other in rows):
            return False
        first, under = tidy(row[0]), tidy(below[0])
        return (com_number(first) >= 0 and key(under)[0] in ("pin", "seg")
                or com_number(under) >= 0 and key(first)[0] in ("pin", "seg"))

    stage1_sheets.check_span(sum(map(len, rows)))
    return [["", *row] if lacks_corner(row, below) else row
            for row, below in zip(rows, rows[1:])] + rows[-1:]


def is_even(rows: list[list[str]]) -> bool:
    """Whether one tab parts two cells, rather than several to align them."""
    sizes = [len(row) for row in rows if row[1:]]
    return max(sizes, default=0) in sizes[:1] or all(
        len(list(run)) > 1 for _, run in itertools.groupby(sizes))


def slashed(lines: Sequence[str]) -> list[list[str]]:
    """Lines such as SEG0: 1A/1B/1C/1D, after one that lists the COMs."""
    rows: list[list[str]] = []
    coms: list[str] = []
    for line in lines:
        found = SLASHED.fullmatch(" ".join(line.split()))
        named = [word for word in re.split(r"[\s,/:=()]+", line)
                 if com_number(word) >= 0]
        if coms and found and key(found[1])[0]:
            cells = found[2].split("/")
            # Nothing shows which cells a row leaves out, or has too many.
            mark = "" if len(cells) == len(coms) else ADRIFT
            rows.append([found[1], *(mark + cell.strip() for cell in cells)])
        elif named[1:]:
            coms = named
            rows.append(["", *coms])
        else:
            rows.append([line])
    return rows if any(row[0] and row[1:] for row in rows) else []


def with_rest(rows: list[list[str]], lines: Sequence[str]) -> Grid:
    """Rows as cells, with a last row for any words that they left out."""
    def words(texts: Iterable[str]) -> Counter[str]:
        return Counter(re.findall(r"\w+", " ".join(texts)))

    rest = words(lines) - words(itertools.chain(*rows))
    return rectangle([*rows, [], [" ".join(rest.elements())]])


def cuts(text: str) -> Iterator[Cut]:
    """Each way that a text could be cut into cells, the plainest first."""
    if re.search(r"(?i)<t[dh][\s>]", text):
        yield Cut(rectangle(stage1_html.rows(text)), True)
        return

    text = re.sub("[│┃║]", "|", text).replace("\f", "")
    lines = [" " if RULE.fullmatch(line) and line.strip() else line.rstrip(" ")
             for line in re.split(r"\r\n?|\n", text)]
    bare = [COMMENT.sub(lambda found: " " * len(found[0]), line).rstrip(" ")
            or line[:1].strip("/*#;>") for line in lines]
    for each in [lines] if bare == lines else [lines, bare]:
        for delimiter in ",;\t|":
            if delimiter in text:
                rows = delimited(each, delimiter)
                yield Cut(rectangle(with_corner(rows)),
                          delimiter != "\t" or is_even(rows))
    if rows := slashed(bare):
        yield Cut(with_rest(rows, bare), True)
    if re.search(r"(?m)^[^{\[(\n]*[{\[(].*,", text):
        rows = delimited(list(map(unbraced, lines)), ",")
        yield Cut(with_rest(rows, lines), True)
    for rows, certain in stage1_aligned.cuts(bare):
        yield Cut(with_rest(rows, bare), certain)


def split(data: bytes, encoding: Optional[str]) -> Iterator[Cut]:
    """Each way that a file could be meant."""
    if len(data) > MAX_BYTES:
        raise Problem(f"a table may have {MAX_BYTES // 1024} KiB at most")
    if data.startswith(b"PK\x03\x04"):
        return (Cut(rectangle(sheet), True)
                for sheet in stage1_sheets.sheets(data))
    return cuts(decode(data, encoding))
