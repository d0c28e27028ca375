# SPDX-License-Identifier: GPL-2.0-only
"""Rewrite the grid so that it says what verification found on the glass.

Each name moves to the cell of the element that really lights it. For example,
with reversed COMs, the row "1A 1B 1C 1DP" becomes "1DP 1C 1B 1A". The data
sheet's own spelling is kept if possible. But some names depend on their place,
such as a bare DP, so there is a second form with explicit names.
"""

import re
from typing import Iterator, Mapping, Sequence

from ..model import labels
from ..table.cells import DEFAULT_COMS, key
from ..table.stage5_glass import Reading
from .grid import FIRST_COM, PIN, SEG
from .requests import Json

# The labels of each element, as text
Names = Mapping[int, Sequence[str]]


def comparable(names: Sequence[object]) -> frozenset[str]:
    """Return an element's labels without their order and case.

    The table reader numbers the pieces of a symbol, which changes nothing.
    """
    return frozenset(re.sub(r"^([0-9]*(?:unit|symbol):.*)#[0-9]+$", r"\1",
                            str(name)).lower() for name in names)


def agrees(reading: Reading, verified: Names) -> bool:
    """Return whether a grid's reading is the verified one."""
    return all(comparable(reading.named.get(element, ()))
               == comparable(verified.get(element, ()))
               for element in {*reading.named, *verified})


def explicit_name(names: Sequence[str]) -> str:
    """Return the text of a cell that has these labels wherever it is."""
    return "/".join(
        name if labels.is_icon(name)
        else name.upper().replace("POINT", "DP").replace("COLON", "COL")
        for name in names)


def rewire(rows: list[list[str]], row_of: dict[int, int],
           outputs: set[int]) -> dict[int, int]:
    """Give each output a row, write its SEG cell, and return the rows."""
    if len(outputs) == len(row_of):
        # The same pins are wired to other outputs.
        row_of = {new: row_of[old] for new, old
                  in zip(sorted(outputs), sorted(row_of))}
    last_pin = max(key(row[PIN])[1] for row in rows)
    for number, output in enumerate(sorted(outputs - row_of.keys()), 1):
        row_of[output] = len(rows)
        rows.append([""] * len(rows[0]))
        rows[-1][PIN] = str(last_pin + number) if last_pin else ""
    for output, y in row_of.items():
        rows[y][SEG] = f"SEG{output}"
    return row_of


def with_cells(table: Json, reading: Reading, texts: dict[int, str]) -> Json:
    """Return the rows and options with each text in its element's cell."""
    rows: list[list[str]] = [list(row) for row in table["rows"]]
    options = dict(table["options"])
    per_output = reading.glass.elements_per_output
    row_of, column_of = {}, {}
    for entry in reading.entries:
        output, com = divmod(entry.element, per_output)
        _, row_of[output], column_of[com] = entry.cell
        rows[entry.cell.row][entry.cell.column] = ""

    outputs = {element // per_output for element in texts}
    if outputs - row_of.keys():
        row_of = rewire(rows, row_of, outputs)
        options["wiring"] = ""
    if {element % per_output for element in texts} != column_of.keys():
        column_of = dict(enumerate(range(FIRST_COM, len(rows[0]))))
        for number, x in zip(DEFAULT_COMS, column_of.values()):
            rows[0][x] = f"COM{number}"
        options["coms"] = ""

    for element, text in texts.items():
        output, com = divmod(element, per_output)
        if com in column_of:
            rows[row_of[output]][column_of[com]] = text
    return {"rows": rows, "options": options}


def candidates(table: Json, reading: Reading,
               verified: Names) -> Iterator[Json]:
    """Yield corrected rows and options, the least changed first."""
    spelling = {comparable(reading.named.get(entry.element, ())):
                entry.cell.text for entry in reading.entries}
    yield with_cells(table, reading, {
        element: spelling.get(comparable(names)) or explicit_name(names)
        for element, names in verified.items()})

    explicit = with_cells(table, reading, {
        element: explicit_name(names) for element, names in verified.items()})
    explicit["options"].update(
        lines=",".join(str(count) for count, _ in reading.shape),
        points="after", colon="", strokes="", right_to_left=False)
    yield explicit
