# SPDX-License-Identifier: GPL-2.0-only
"""Split a file that holds an LCD's pin table into cells.

This is stage 1 of the table parser. A pin table has a row for each pin and a
column for each backplane (COM), or the other way round. Each cell names what a
pin and a COM light together, such as 1A for segment a of digit 1.

The file's format is unknown, so split_file() does not choose one format. It
yields a candidate grid for every format that might apply: a spreadsheet, HTML,
CSV, Markdown, an array in source code, or columns aligned with spaces. Stage 2
finds out which candidates contain a valid table.
"""

import codecs
import csv
import io
import itertools
import re
from collections import Counter
from typing import Iterable, Iterator, NamedTuple, Optional, Sequence

from .. import Problem
from . import stage1_aligned, stage1_html, stage1_sheets
from .cells import (GUESS_MARKER, Grid, clean_text, is_numbered,
                    is_numbered_com, is_pin_or_output, make_grid)

MAX_BYTES = 256 * 1024
# The first bytes of a ZIP archive (.xlsx or .ods), an .xls file and a PDF file
ZIP_MAGIC, XLS_MAGIC, PDF_MAGIC = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"%PDF"
# UTF-32 comes first, because its little-endian mark starts with UTF-16's.
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))

# A horizontal rule, such as "+----+----+", "|---|:---:|" or "├────┤"
HORIZONTAL_RULE = re.compile(
    r"(?=.*(?:[-=_]{3}|[─━═]))[-=_+|:*/#\s\u2500-\u257f]*")
# "/*", "//", "*", "#", ";", "--" or ">" at the start of a line, or "*/" at the
# end of a line
COMMENT_MARKER = re.compile(r"^\s*(?:/\*+|//+|\*+(?!/)|#+|;+|--(?= )|>)"
                            r"|(?<!\*)\*+/\s*$")
# "/* text */" or " // text". The text is in group 1 or group 2.
C_COMMENT = re.compile(r"/\*((?:(?!/\*).)*?)\*/|\s//(.*)")
# A line with an opening bracket and then a comma, such as "{ 1A, 1B },"
ARRAY_ROW = re.compile(r"(?m)^[^{\[(\n]*[{\[(].*,")
# "SEG0: 1A/1B/1C", "SEG0 = 1A/1B/1C" or "SEG0 1A/1B/1C". Group 1 is the pin,
# and group 2 is the list of cells.
SLASH_SEPARATED_ROW = re.compile(
    r"([^:=/]{0,11}?[0-9])(?: ?[:=] ?| (?=[^\s/]* ?/))(.*/.*?)[,;]?")


class Candidate(NamedTuple):
    """One possible way to split the file into cells."""

    grid: Grid
    # Once stage 2 has found a table in a candidate with priority, it skips the
    # next candidate without priority, and all candidates after that one.
    has_priority: bool


def detect_encoding(data: bytes) -> str:
    """Guess whether a text file is in UTF-8, UTF-16 or UTF-32."""
    for mark, encoding in BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # In UTF-16, one of the two bytes of every ASCII character is zero.
    if data.count(0) > len(data) // 4:
        zeros_come_second = data[1::2].count(0) > data[::2].count(0)
        return "utf-16-le" if zeros_come_second else "utf-16-be"
    return "utf-8"


def decode(data: bytes, encoding: Optional[str]) -> str:
    """Return a file's text. If `encoding` is None, detect the encoding.

    Invalid bytes become U+FFFD. They are harmless in a title or a remark, and
    stage 3 reports them if they are in a cell of the table.
    """
    if data.startswith((XLS_MAGIC, PDF_MAGIC)):
        raise Problem("PDF and .xls files are not supported; copy the table "
                      "out and save it as CSV")
    try:
        text = data.decode(encoding or detect_encoding(data), errors="replace")
    except (LookupError, ValueError) as error:
        raise Problem(f"there is no text encoding {encoding!r}") from error
    # Treat the file as binary if more than about 2% is control characters.
    control_characters = re.findall("[\x01-\x08\x0e-\x19]", text)
    if len(control_characters) > 4 + len(text) // 50:
        raise Problem("this file is not text; if it is a picture of the "
                      "table, type the table into a text file")
    return text.lstrip("\ufeff").replace(GUESS_MARKER, "")


def split_delimited(lines: Sequence[str], delimiter: str) -> list[list[str]]:
    """Parse lines as CSV with the given delimiter."""
    try:
        return list(csv.reader(io.StringIO("\n".join(lines), newline=""),
                               delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise Problem(f"this file is not valid CSV: {error}") from error


def first_bracketed_list(code: str) -> str:
    """Return the first comma-separated list in a line of source code.

    For example, "x = { 1A, 1B };" gives " 1A, 1B ". The result is empty if the
    line has no list in brackets.
    """
    # Split at braces and square brackets. A piece such as "f(1A, 1B);" lacks
    # these brackets, so its list starts at "(" and ends at ")".
    for opener, contents, closer in re.findall(
            r"([{\[]?)([^{}\[\]]*)([}\]]?)", code):
        if not opener:
            contents = contents.partition("(")[2]
        if not closer:
            contents = contents.rpartition(")")[0]
        if "," in contents:
            return str(contents)
    return ""


def array_row_to_csv(line: str) -> str:
    """Convert one line of an array in source code to a line of CSV.

    The line's first comment becomes the first cell, because the comment often
    names the pin: "{1A, 1B}, // SEG0" gives "SEG0,1A, 1B". A line without a
    bracketed list gets an empty first cell.
    """
    items = first_bracketed_list(C_COMMENT.sub("", line))
    if not items:
        return "," + COMMENT_MARKER.sub("", line)
    comment = C_COMMENT.search(line)
    first_cell = "".join(comment.groups("")).strip() if comment else ""
    return f"{first_cell.replace(',', ' ')},{items}"


def add_missing_corner(rows: list[list[str]]) -> list[list[str]]:
    """Insert an empty top left cell into each heading row that lacks one.

    For example, "COM1,COM2" above "5,1A,1B" becomes ",COM1,COM2".
    """
    def lacks_corner(row: list[str], next_row: list[str]) -> bool:
        if not row or len(next_row) != len(row) + 1:
            return False
        # An unused last column just comes from trailing delimiters: "5,1A,".
        last_column_is_used = bool(clean_text(next_row[-1])) or any(
            len(other) == len(next_row) and clean_text(other[-1])
            for other in rows)
        if not last_column_is_used:
            return False
        first, below = clean_text(row[0]), clean_text(next_row[0])
        com_above_pin = is_numbered_com(first) and is_pin_or_output(below)
        pin_above_com = is_pin_or_output(first) and is_numbered_com(below)
        return com_above_pin or pin_above_com

    stage1_sheets.check_cell_count(sum(map(len, rows)))
    return [["", *row] if lacks_corner(row, next_row) else row
            for row, next_row in zip(rows, rows[1:])] + rows[-1:]


def tabs_are_delimiters(rows: list[list[str]]) -> bool:
    """Return whether the text seems to have exactly one tab between cells.

    `rows` has been split at every tab. If the author typed several tabs to
    align the columns instead, the number of cells varies from row to row.
    """
    lengths = [len(row) for row in rows if len(row) > 1]
    if not lengths:
        return True
    first_row_is_longest = lengths[0] == max(lengths)
    # A table in several blocks has a run of equal lengths for each block.
    lengths_come_in_runs = all(len(list(run)) > 1
                               for _, run in itertools.groupby(lengths))
    return first_row_is_longest or lengths_come_in_runs


def split_slash_separated(lines: Sequence[str]) -> list[list[str]]:
    """Split lines such as "SEG0: 1A/1B/1C/1D" into cells.

    An earlier line must list the COMs, to give the order of the cells. Return
    an empty list if the text does not have this format.
    """
    rows: list[list[str]] = []
    coms: list[str] = []
    for line in lines:
        match = SLASH_SEPARATED_ROW.fullmatch(" ".join(line.split()))
        coms_in_line = [word for word in re.split(r"[\s,/:=()]+", line)
                        if is_numbered_com(word)]
        if coms and match and is_numbered(match[1]):
            cells = match[2].split("/")
            # If the count is wrong, the COM of every cell is uncertain.
            marker = "" if len(cells) == len(coms) else GUESS_MARKER
            rows.append([match[1], *(marker + cell.strip() for cell in cells)])
        elif len(coms_in_line) > 1:
            coms = coms_in_line
            rows.append(["", *coms])
        else:
            rows.append([line])
    has_pin_row = any(row[0] and len(row) > 1 for row in rows)
    return rows if has_pin_row else []


def grid_with_lost_words(rows: list[list[str]], lines: Sequence[str]) -> Grid:
    """Convert `rows` to a grid, adding the words that splitting has dropped.

    Words that are in `lines` but not in `rows` go into an extra row at the
    end, so that stage 2 can check them and report them to the user.
    """
    def count_words(texts: Iterable[str]) -> Counter[str]:
        return Counter(re.findall(r"\w+", " ".join(texts)))

    lost_words = count_words(lines) - count_words(itertools.chain(*rows))
    return make_grid([*rows, [], [" ".join(lost_words.elements())]])


def split_lines(text: str) -> list[str]:
    """Split text into lines, and simplify the borders of a boxed table.

    Vertical borders become "|". A horizontal rule becomes a single space and
    not an empty line, because an empty line would end a paragraph.
    """
    text = re.sub("[│┃║]", "|", text).replace("\f", "")
    lines = []
    for line in re.split(r"\r\n?|\n", text):
        is_rule = line.strip() and HORIZONTAL_RULE.fullmatch(line)
        lines.append(" " if is_rule else line.rstrip(" "))
    return lines


def remove_comment_markers(line: str) -> str:
    """Replace comment markers with spaces, so that the columns do not move."""
    blanked = COMMENT_MARKER.sub(lambda match: " " * len(match[0]), line)
    if blanked.strip(" "):
        return blanked.rstrip(" ")
    # A line that only had comment markers becomes empty. But split_lines() has
    # turned each horizontal rule into " ", and that space must stay.
    return line[:1].strip("/*#;>")


def split_text(text: str) -> Iterator[Candidate]:
    """Yield the candidate grids for a text, the simplest format first."""
    # An HTML <td> or <th> tag
    if re.search(r"(?i)<t[dh][\s>]", text):
        yield Candidate(make_grid(stage1_html.read_rows(text)),
                        has_priority=True)
        return

    lines = split_lines(text)
    uncommented = [remove_comment_markers(line) for line in lines]
    # A leading "#" or ";" may also be part of the table, so try both versions.
    versions = [lines] if uncommented == lines else [lines, uncommented]
    for version in versions:
        for delimiter in ",;\t|":
            if delimiter in text:
                rows = split_delimited(version, delimiter)
                grid = make_grid(add_missing_corner(rows))
                yield Candidate(grid, has_priority=(
                    delimiter != "\t" or tabs_are_delimiters(rows)))

    rows = split_slash_separated(uncommented)
    if rows:
        grid = grid_with_lost_words(rows, uncommented)
        yield Candidate(grid, has_priority=True)
    if ARRAY_ROW.search(text):
        rows = split_delimited([array_row_to_csv(line) for line in lines], ",")
        yield Candidate(grid_with_lost_words(rows, lines), has_priority=True)
    for rows, has_priority in stage1_aligned.split_aligned(uncommented):
        yield Candidate(grid_with_lost_words(rows, uncommented), has_priority)


def split_file(data: bytes, encoding: Optional[str]) -> Iterator[Candidate]:
    """Return the candidate grids for a text file or a spreadsheet."""
    if len(data) > MAX_BYTES:
        raise Problem("the file is too large; the limit is "
                      f"{MAX_BYTES // 1024} KiB")
    if data.startswith(ZIP_MAGIC):
        return (Candidate(make_grid(sheet), has_priority=True)
                for sheet in stage1_sheets.read_sheets(data))
    return split_text(decode(data, encoding))
