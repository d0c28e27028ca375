# SPDX-License-Identifier: GPL-2.0-only
"""Correct the web UI's pin-table grid after a verification on the real LCD.

The grid has a row for each pin of the LCD and a column for each backplane
(COM). Each cell names an element, which is one area that can be lit.
Verification shows test pictures on the LCD, and finds out which label (such as
"1a" or "icon:bat") each element really has. table_view.py then calls this
module to move each name to the correct cell. For example, if the COMs are
wired in reverse, the row "1A 1B 1C 1DP" becomes "1DP 1C 1B 1A".

A "table" here is a dictionary with the grid's "rows" and the table parser's
"options". An element's number is elements_per_output * output + backplane,
where the output is the controller chip's SEG output.
"""

import re
from collections import Counter
from typing import Iterator, Mapping, Sequence

from ..model import labels
from ..table.cells import parse_numbered
from ..table.stage5_glass import ParsedTable
from .grid import FIRST_COM_COLUMN, PIN_COLUMN, SEG_COLUMN
from .requests import Json

# The labels of each element as text, by element number
LabelsByElement = Mapping[int, Sequence[str]]

# A printed unit or symbol may consist of several elements. "unit:°C#2" is the
# second element of °C. Group 1 is the label without the "#2".
NUMBERED_SYMBOL_PIECE = re.compile(r"^([0-9]*(?:unit|symbol):.*)#[0-9]+$")


def normalise(element_labels: Sequence[object]) -> frozenset[str]:
    """Return an element's labels in a form that can be compared.

    Order, letter case and the "#2" of "unit:°C#2" are ignored.
    """
    return frozenset(NUMBERED_SYMBOL_PIECE.sub(r"\1", str(label)).lower()
                     for label in element_labels)


def matches(result: ParsedTable, verified: LabelsByElement) -> bool:
    """Return whether the parser's result has exactly the verified labels."""
    return all(normalise(result.labels_by_element.get(element, ()))
               == normalise(verified.get(element, ()))
               for element in {*result.labels_by_element, *verified})


def explicit_name(element_labels: Sequence[str]) -> str:
    """Return cell text that has the same meaning in any cell of the grid.

    For example, ["2point", "2colon"] gives "2DP/2COL".
    """
    return "/".join(
        label if labels.is_icon(label)
        else label.upper().replace("POINT", "DP").replace("COLON", "COL")
        for label in element_labels)


def assign_rows(rows: list[list[str]], old_row_by_output: dict[int, int],
                outputs: set[int]) -> dict[int, int]:
    """Give each of `outputs` a row, and return the row index of each output.

    `rows` is changed in place: rows are added if necessary, and each output is
    written into the SEG column of its row.
    """
    if len(outputs) == len(old_row_by_output):
        # Assume that the same pins are wired to other outputs, in order.
        row_by_output = {
            new: old_row_by_output[old]
            for new, old in zip(sorted(outputs), sorted(old_row_by_output))}
    else:
        row_by_output = dict(old_row_by_output)

    # If the grid has pin numbers, the added rows continue the numbering.
    highest_pin = max(parse_numbered(row[PIN_COLUMN]).number for row in rows)
    for count, output in enumerate(sorted(outputs - row_by_output.keys()), 1):
        row = [""] * len(rows[0])
        if highest_pin:
            row[PIN_COLUMN] = str(highest_pin + count)
        row_by_output[output] = len(rows)
        rows.append(row)
    for output, y in row_by_output.items():
        rows[y][SEG_COLUMN] = f"SEG{output}"
    return row_by_output


def place_texts(table: Json, result: ParsedTable,
                text_by_element: dict[int, str]) -> Json:
    """Return a copy of `table` with each text in the cell of its element.

    `result` is the parser's result for the original table.
    """
    rows: list[list[str]] = [list(row) for row in table["rows"]]
    options = dict(table["options"])
    elements_per_output = result.glass.elements_per_output

    # Clear the old names, and record which rows and columns they were in.
    row_by_output, column_by_backplane = {}, {}
    for entry in result.entries:
        output, backplane = divmod(entry.element, elements_per_output)
        row_by_output[output] = entry.cell.row
        column_by_backplane[backplane] = entry.cell.column
        rows[entry.cell.row][entry.cell.column] = ""

    outputs = {element // elements_per_output for element in text_by_element}
    if outputs - row_by_output.keys():
        # An output has no row, so the "wiring" option (pins to outputs) must
        # be wrong. Clear the option, and put the outputs in the SEG column.
        row_by_output = assign_rows(rows, row_by_output, outputs)
        options["wiring"] = ""
    backplanes = {element % elements_per_output for element in text_by_element}
    if backplanes != column_by_backplane.keys():
        # The glass uses different backplanes than the table said. Reset the
        # columns to COM1, COM2..., wired to the chip's backplanes in order.
        com_columns = range(FIRST_COM_COLUMN, len(rows[0]))
        column_by_backplane = dict(enumerate(com_columns))
        for com, x in enumerate(com_columns, 1):
            rows[0][x] = f"COM{com}"
        options["coms"] = ""

    for element, text in text_by_element.items():
        output, backplane = divmod(element, elements_per_output)
        if backplane in column_by_backplane:
            rows[row_by_output[output]][column_by_backplane[backplane]] = text
    return {"rows": rows, "options": options}


def corrected_tables(table: Json, result: ParsedTable,
                     verified: LabelsByElement) -> Iterator[Json]:
    """Yield two corrected versions of `table`, for the caller to check.

    The first version keeps the data sheet's own names. That can fail, because
    some names change their meaning when they move. For example, DP without a
    number belongs to the digit in the same row. The second version therefore
    uses explicit names, and resets the options that affect how names are read.
    """
    original_texts = {}
    for entry in result.entries:
        element_labels = result.labels_by_element.get(entry.element, ())
        original_texts[normalise(element_labels)] = entry.cell.text
    explicit_texts = {element: explicit_name(verified[element])
                      for element in verified}
    # Without "linked:", a repeated icon name would become a bar graph.
    counts = Counter(explicit_texts.values())
    for element, text in explicit_texts.items():
        if counts[text] > 1:
            explicit_texts[element] = re.sub("^icon:", labels.LINKED_PREFIX,
                                             text)
    yield place_texts(table, result, {
        element: original_texts.get(normalise(verified[element]), text)
        for element, text in explicit_texts.items()})

    explicit_table = place_texts(table, result, explicit_texts)
    explicit_table["options"].update(
        lines=",".join(str(digit_count) for digit_count, _ in result.layout),
        points="after", colon="", strokes="", right_to_left=False)
    yield explicit_table
