# SPDX-License-Identifier: GPL-2.0-only
"""Convert the web UI's grid to pins, and reword the reader's messages."""

import re
from typing import Optional, Sequence

from .. import Problem
from ..table import stage5_glass, worksheet
from ..table.cells import COM, MAX_COMS, Cell, com_number, key, tidy
from ..table.stage2_headings import Pin
from ..table.stage2_pins import Unread
from .requests import Json

MAX_PINS = 1024
# The columns before the first COM's
PIN, SEG, FIRST_COM = range(3)
# The label of each option's field in the web UI
FIELDS = {
    "wiring": "Pins to SEG outputs", "lines": "Digits in each line",
    "colon": "Colon after digit", "points": "Decimal points",
    "coms": "COM order", "strokes": "Segment letters",
    "right-to-left": "Digits count from the right",
    "partial": "Some digits lack segments",
    "icons": "Segment-like names are icons",
    "address": "Address", "gpios": "CS, WR and DATA pins", "bus": "Bus",
    "subaddresses": "the cascade", "label": "the label"}

Rows = Sequence[Sequence[str]]


class EmptyGrid(Problem):
    """The grid names no element yet, which is not the user's mistake."""


def grid_of(data: bytes, encoding: Optional[str], wiring: str) -> Json:
    """Return a file as the grid's rows, including cells with no place."""
    notes: list[str] = []
    try:
        pins = stage5_glass.load(data, encoding, wiring, notes.append)
        trouble = ""
    except Unread as problem:
        # The row numbers in the message are the file's, not the grid's.
        pins, trouble = problem.pins, re.sub(
            r"\brow ([0-9]+)(?:, column [0-9]+)?", r"line \1 of the original",
            str(problem))
    rows = worksheet.rows(pins)
    # A column without a COM may be the missing one, so it gets no spare.
    while len(rows[0]) < FIRST_COM + MAX_COMS \
            and (last := com_number(rows[0][-1])) >= 0:
        rows[0].append(f"COM{last + 1}")
        for row in rows[1:]:
            row.append("")
    return {"rows": rows, "trouble": trouble, "ignored": "".join(notes)}


def com_columns(rows: Rows, include: int = -1) -> dict[int, int]:
    """Return the column of each COM, up to the highest one that has cells.

    The COM number `include` counts as having cells. Of two columns with the
    same heading, the one with cells is taken.
    """
    columns: dict[int, int] = {}
    highest = include
    for x in range(FIRST_COM, len(rows[0])):
        com = com_number(tidy(rows[0][x]))
        has_cells = any(tidy(row[x]) for row in rows[1:])
        if has_cells:
            highest = max(highest, com)
        if com >= 0 and (has_cells or com not in columns):
            columns[com] = x
    return {com: x for com, x in columns.items() if com <= highest}


def without_com(cell: Cell, heading: Cell) -> Problem:
    """Return the error for a cell in a column that belongs to no COM."""
    if heading.text == "?":
        return cell.problem("this cell has no COM; move it under one, or "
                            "type a COM in the heading of its column")
    if com_number(heading.text) >= 0:
        return heading.problem("another column has this COM too; change one "
                               "of the two headings")
    if com_number(heading.text.lstrip("?")) >= 0:
        return heading.problem("this COM is a guess; correct it, or press "
                               "“Accept the guesses”")
    return heading.problem("this is not the name of a COM; type a name such "
                           "as COM1")


def pin_in(row: Sequence[Cell], columns: dict[int, int]) -> Pin:
    """The pin in a row of the grid."""
    numbers = [key(cell.text) for cell in row[:FIRST_COM]]
    for cell, (kind, _) in zip(row, numbers):
        if not kind and (cell.text or not row[SEG].text + row[PIN].text):
            raise cell.problem("this is not a number")
    number, seg = (value if kind else None for kind, value in numbers)
    return Pin(row[PIN if row[PIN].text else SEG], number, seg,
               {com: row[at] for com, at in columns.items()})


def cells_of(rows: Rows) -> list[list[Cell]]:
    """The grid's cells. Each one's row and column are its place there."""
    if not 0 < len(rows) <= MAX_PINS or len(rows[0]) <= FIRST_COM \
            or any(len(row) != len(rows[0]) for row in rows):
        raise Problem(f"the grid takes {MAX_PINS} pins at most, each with a "
                      "cell for every column")
    return [[Cell(tidy(text), y, x) for x, text in enumerate(row)]
            for y, row in enumerate(rows)]


def pins_of(rows: Rows) -> list[Pin]:
    """Return the grid's pins, except those of the COMs themselves."""
    headings, *cells = cells_of(rows)
    columns = com_columns(rows)
    pins = []
    for row in cells:
        used = [cell for cell in row[FIRST_COM:] if not cell.blank]
        commons = [cell for cell in used if COM.fullmatch(cell.text)]
        if COM.fullmatch(row[SEG].text) and not used or commons == used != []:
            continue
        for cell in used:
            if cell in commons:
                raise cell.problem("a COM's pin cannot also have segments")
            if cell.column not in columns.values():
                raise without_com(cell, headings[cell.column])
        if any(cell.text for cell in row[FIRST_COM:]):
            pins.append(pin_in(row, columns))
        for cell in row[:FIRST_COM]:
            if not (cell.blank or key(cell.text)[0]):
                raise cell.problem("this is not a number; a name belongs "
                                   "under a COM")
    if not pins:
        raise EmptyGrid("name what each pin and COM light, such as 1A for "
                        "segment a of digit 1, 2DP for a decimal point, or "
                        "BATTERY for an icon")
    return pins


def in_fields(text: str) -> str:
    """Reword advice about options to name the web UI's fields and cells."""
    text = re.sub(r" If a cell is misspelt.*? mends it\.", "", text)
    text = re.sub(
        r"(?:give|say so, as in) --name[ =](.+=\S+)", lambda found: "type "
        + ", ".join("{2} for {0}".format(*each.rpartition("="))
                    for each in found[1].split(",")), text)
    text = text.replace("takes --name instead", "needs another name in its "
                        "cell").replace("--name says otherwise",
                                        "or else retype the cell")
    text = re.sub(r"name the file's encoding, as in --encoding \w+",
                  "retype the cell", text)
    return re.sub(r"--([a-z-]+[a-z])", lambda found: f"“{FIELDS[found[1]]}”"
                  if found[1] in FIELDS else found[0], text)


def remark(text: str, rows: Rows) -> Json:
    """Return a message in the grid's terms, with the cell it is about."""
    def place(found: "re.Match[str]") -> str:
        y, x = int(found[1]), int(found[2])
        if y >= len(rows) or x >= len(rows[y]):
            return found[0]
        if not y:
            return f"heading of column {x + 1}"
        pin = f"pin {rows[y][PIN] or rows[y][SEG] or 'with no number'}"
        return pin if x == PIN else f"{pin}, {rows[0][x]}"

    pattern = r"\brow ([0-9]+), column ([0-9]+)"
    found = re.match(pattern, text)
    return {"text": in_fields(re.sub(pattern, place, text)),
            "cell": list(map(int, found.groups())) if found else None}
