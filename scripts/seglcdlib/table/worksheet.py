# SPDX-License-Identifier: GPL-2.0-only
"""Write an LCD's pin table in a standard layout, called the worksheet.

The table parser always understands this layout. When the parser rejects a
table, the user can correct the worksheet and use it as the input instead.
`--worksheet` saves it as CSV, and the web UI shows it as an editable grid.

    PIN,SEG,COM1,COM2,?C0M3
    5,SEG0,1A,?1B,1C

Each row has a pin of the LCD, the chip's SEG output for that pin if known, and
a cell for each backplane (COM). A "?" marks what the user must check. In this
example, the parser guessed that 1B belongs to COM2. It could not assign the
last column to a COM, because the original heading was misspelt as C0M3.
"""

import csv
import io
from typing import Sequence

from .cells import DEFAULT_COMS, GUESS_MARKER
from .pins import Pin


def pin_column_text(pin: Pin) -> str:
    """Return the text for the PIN column."""
    if pin.number is not None:
        return str(pin.number)
    if pin.output is not None:
        return ""
    # Keep the text that was in place of the number, for the user to correct.
    return pin.id_cell.text.replace(GUESS_MARKER, "")


def seg_column_text(pin: Pin) -> str:
    """Return the text for the SEG column."""
    if pin.output is not None:
        return f"SEG{pin.output}"
    if pin.possible_output is not None:
        return f"?{pin.possible_output}"
    return ""


def make_rows(pins: Sequence[Pin]) -> list[list[str]]:
    """Return the worksheet's heading row, followed by a row for each pin."""
    # The (index, heading) of each original column that has no COM
    extra_columns = sorted({(stray.column, stray.heading)
                            for pin in pins for stray in pin.stray_cells})
    coms = sorted({com for pin in pins for com in pin.cells_by_com})
    if not coms and not extra_columns:
        coms = list(DEFAULT_COMS)

    table = [["PIN", "SEG", *(f"COM{com}" for com in coms),
              *("?" + heading.lstrip("?") for _, heading in extra_columns)]]
    for pin in pins:
        row = [pin_column_text(pin), seg_column_text(pin)]
        for com in coms:
            cell = pin.cells_by_com.get(com)
            row.append(cell.text.replace(GUESS_MARKER, "?") if cell else "")
        stray_texts = {(stray.column, stray.heading): stray.cell.text
                       for stray in pin.stray_cells}
        for column in extra_columns:
            row.append(stray_texts.get(column, "").replace(GUESS_MARKER, ""))
        table.append(row)
    return table


def format_csv(table: Sequence[Sequence[str]]) -> str:
    """Format rows as CSV that is safe to open in a spreadsheet program.

    A cell that would be read as a formula gets an apostrophe in front. The
    byte order mark at the start identifies the file as UTF-8.
    """
    file = io.StringIO()
    csv.writer(file).writerows(
        [f"'{cell}" if cell.startswith(("=", "+", "-", "@")) else cell
         for cell in row] for row in table)
    return "\ufeff" + file.getvalue()
