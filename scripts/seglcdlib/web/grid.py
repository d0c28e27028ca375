# SPDX-License-Identifier: GPL-2.0-only
"""Convert between the web UI's grid and the pins of the pin-table parser.

An LCD's pin table names what each pair of a pin and a backplane (COM) lights.
The web UI shows this table as an editable grid, which is a list of rows:

    ["PIN", "SEG",  "COM1", "COM2"]
    ["5",   "SEG0", "1A",   "1B"]

PIN is the LCD's pin, and SEG is the output of the controller chip. A heading
that starts with "?" marks a column whose COM the parser could not determine.

The parser's messages are written for the command line. This module also
rewords them to refer to the grid's cells and the web UI's input fields.
table_view.py is the main caller.
"""

import re
from typing import Optional, Sequence

from .. import Problem
from ..table import stage5_glass, worksheet
from ..table.cells import (COM_NAME, MAX_COMS, NOT_A_COM, Cell, clean_text,
                           com_number, is_numbered, is_numbered_com,
                           parse_numbered)
from ..table.pins import Pin
from ..table.stage2_pins import TableRejected
from .requests import Json

MAX_PINS = 1024
# The indexes of the grid's columns
PIN_COLUMN, SEG_COLUMN, FIRST_COM_COLUMN = range(3)
# The label of the web UI's input field for each command-line option. The last
# two options have no field, so they get a description instead.
FIELD_LABELS = {
    "wiring": "Pins to SEG outputs", "lines": "Digits in each line",
    "colon": "Colon after digit", "points": "Decimal points",
    "coms": "COM order", "strokes": "Segment letters",
    "right-to-left": "Digits count from the right",
    "partial": "Some digits lack segments",
    "icons": "Segment-like names are icons",
    "font": "Font", "digit-addresses": "Digit addresses",
    "backplanes": "Backplanes", "lsb-first": "Bit 0 is sent first",
    "address": "Address", "gpios": "GPIO pins", "bus": "Bus",
    "subaddresses": "the cascade", "label": "the label"}
# A cell's position in one of the parser's messages: "row 3, column 2"
CELL_POSITION = re.compile(r"\brow ([0-9]+), column ([0-9]+)")

Rows = Sequence[Sequence[str]]


class EmptyGrid(Problem):
    """The grid has no names yet. The web UI shows a hint, not an error."""


def file_to_grid(data: bytes, encoding: Optional[str], wiring: str) -> Json:
    """Read a file into the grid, even if the parser rejects the table.

    The result has these members:

    - "rows": the grid
    - "trouble": the reason for a rejection, or ""
    - "ignored": a message that lists the ignored titles and remarks, or ""
    """
    ignored_messages: list[str] = []
    error = ""
    try:
        pins = stage5_glass.load_pins(data, encoding, wiring,
                                      ignored_messages.append)
    except TableRejected as problem:
        pins = problem.pins
        # "row 3" means the file here, but the user would look in the grid.
        error = re.sub(r"\brow ([0-9]+)(?:, column [0-9]+)?",
                       r"line \1 of the original", str(problem))
        error = reword_options(error)
    rows = worksheet.make_rows(pins)

    # Add empty COM columns for the user to fill in, up to MAX_COMS. Add none
    # after a "?" column, because that column may itself be the missing COM.
    heading = rows[0]
    while (len(heading) < FIRST_COM_COLUMN + MAX_COMS
           and is_numbered_com(heading[-1])):
        heading.append(f"COM{com_number(heading[-1]) + 1}")
        for row in rows[1:]:
            row.append("")
    return {"rows": rows, "trouble": error,
            "ignored": "".join(ignored_messages)}


def find_com_columns(rows: Rows,
                     required_com: int = NOT_A_COM) -> dict[int, int]:
    """Return the column index for each COM number that is in use.

    Empty columns at the end are unused: if only COM1 and COM3 have text, the
    result has COM1 to COM3. `required_com` is included even if it is empty. If
    two columns have the same heading, the column with text is preferred.
    """
    columns: dict[int, int] = {}
    highest_com = required_com
    for x in range(FIRST_COM_COLUMN, len(rows[0])):
        com = com_number(clean_text(rows[0][x]))
        if com == NOT_A_COM:
            continue
        if any(clean_text(row[x]) for row in rows[1:]):
            columns[com] = x
            highest_com = max(highest_com, com)
        else:
            columns.setdefault(com, x)
    return {com: x for com, x in columns.items() if com <= highest_com}


def no_com_error(cell: Cell, heading: Cell) -> Problem:
    """Return the error for a cell in a column that belongs to no COM."""
    if heading.text == "?":
        return cell.problem("this cell has no COM; move it to a COM's column, "
                            "or type a COM in the heading of its column")
    if is_numbered_com(heading.text):
        return heading.problem("another column has this COM too; change one "
                               "of the two headings")
    if is_numbered_com(heading.text.lstrip("?")):
        return heading.problem("this COM is a guess; correct it, or press "
                               "“Accept the guesses”")
    return heading.problem("this is not the name of a COM; type a name such "
                           "as COM1")


def row_to_pin(row: Sequence[Cell], com_columns: dict[int, int]) -> Pin:
    """Return the pin in a row. The row needs a PIN, a SEG, or both."""
    def optional_number(cell: Cell) -> Optional[int]:
        if not cell.text:
            return None
        if not is_numbered(cell.text):
            raise cell.problem("this is not a number")
        return parse_numbered(cell.text).number

    pin_cell, seg_cell = row[PIN_COLUMN], row[SEG_COLUMN]
    if not pin_cell.text and not seg_cell.text:
        raise pin_cell.problem("type the pin's number or its SEG output")
    return Pin(id_cell=pin_cell if pin_cell.text else seg_cell,
               number=optional_number(pin_cell),
               output=optional_number(seg_cell),
               cells_by_com={com: row[x] for com, x in com_columns.items()})


def grid_to_cells(rows: Rows) -> list[list[Cell]]:
    """Convert the grid to Cell objects, whose positions count from 0."""
    is_valid = (0 < len(rows) <= MAX_PINS and len(rows[0]) > FIRST_COM_COLUMN
                and all(len(row) == len(rows[0]) for row in rows))
    if not is_valid:
        raise Problem(f"the grid may have at most {MAX_PINS} pins, each with "
                      "a cell for every column")
    return [[Cell(clean_text(text), y, x) for x, text in enumerate(row)]
            for y, row in enumerate(rows)]


def is_backplane_row(row: Sequence[Cell]) -> bool:
    """Return whether a row says that its pin is a backplane.

    Such a row has a name like COM1 in its SEG column or under a COM heading,
    and names nothing else.
    """
    names = [cell.text for cell in row[FIRST_COM_COLUMN:]
             if not cell.is_unconnected]
    if not names:
        return bool(COM_NAME.fullmatch(row[SEG_COLUMN].text))
    return all(COM_NAME.fullmatch(name) for name in names)


def grid_to_pins(rows: Rows) -> list[Pin]:
    """Return the grid's pins, except for the pins of the backplanes."""
    heading, *body = grid_to_cells(rows)
    com_columns = find_com_columns(rows)
    pins = []
    for row in body:
        if is_backplane_row(row):
            continue
        for cell in row[FIRST_COM_COLUMN:]:
            if cell.is_unconnected:
                continue
            if COM_NAME.fullmatch(cell.text):
                raise cell.problem("a COM's pin cannot also have segments")
            if cell.column not in com_columns.values():
                raise no_com_error(cell, heading[cell.column])
        if any(cell.text for cell in row[FIRST_COM_COLUMN:]):
            pins.append(row_to_pin(row, com_columns))
        for cell in row[:FIRST_COM_COLUMN]:
            if not cell.is_unconnected and not is_numbered(cell.text):
                raise cell.problem("this is not a number; a name belongs "
                                   "under a COM")
    if not pins:
        raise EmptyGrid("in each cell, type what its pin and COM light, such "
                        "as 1A for segment a of digit 1, 2DP for a decimal "
                        "point, or BATTERY for an icon")
    return pins


def reword_options(text: str) -> str:
    """Reword a message that mentions command-line options for the web UI.

    Replace each option with the label of its input field. --name (which
    renames a cell) and --encoding have no field, so advise retyping the cell.
    The patterns here must match the wording of the messages in table/.
    """
    def as_typing_advice(match: "re.Match[str]") -> str:
        """Turn "P2=2col,P3=2dp" into "type 2col for P2, 2dp for P3"."""
        items = [item.rpartition("=") for item in match[1].split(",")]
        return "type " + ", ".join(f"{new_name} for {old_name}"
                                   for old_name, _, new_name in items)

    def as_field_label(match: "re.Match[str]") -> str:
        option = match[1]
        if option not in FIELD_LABELS:
            return match[0]
        return f"“{FIELD_LABELS[option]}”"

    text = re.sub(r" If a cell is misspelt, correct it with --name CELL=\w+\.",
                  "", text)
    # "use --name=-=minus" or "rename it, as in --name P2=2col,P3=2dp"
    text = re.sub(r"(?:use|rename it, as in) --name[ =](.+=\S+)",
                  as_typing_advice, text)
    text = text.replace("use --font and --digit-addresses",
                        "use “Start from firmware”")
    text = re.sub("(?<=se )seglcd map", "the Map view", text)
    text = text.replace("rename it with --name", "retype its cell")
    text = re.sub(r"name the file's encoding, as in --encoding \w+",
                  "retype the cell", text)
    # Any other option, such as "--wiring" or "--right-to-left"
    return re.sub(r"--([a-z-]+[a-z])", as_field_label, text)


def message_to_json(text: str, rows: Rows) -> Json:
    """Reword one of the parser's messages, and find the cell it refers to.

    A position such as "row 1, column 2" becomes "pin 5, COM1". The result has
    the new "text", and "cell", which is the [row, column] to highlight or
    None.
    """
    def describe_cell(match: "re.Match[str]") -> str:
        y, x = int(match[1]), int(match[2])
        if y >= len(rows) or x >= len(rows[y]):
            return match[0]
        if y == 0:
            return f"heading of column {x + 1}"
        pin = rows[y][PIN_COLUMN] or rows[y][SEG_COLUMN] or "with no number"
        return f"pin {pin}" if x == PIN_COLUMN else f"pin {pin}, {rows[0][x]}"

    # A message about a cell starts with the cell's position.
    position = CELL_POSITION.match(text)
    return {"text": reword_options(CELL_POSITION.sub(describe_cell, text)),
            "cell": [int(position[1]), int(position[2])] if position else None}
