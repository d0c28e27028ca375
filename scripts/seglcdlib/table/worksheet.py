# SPDX-License-Identifier: GPL-2.0-only
"""A table in the plain form that the reader always takes."""

import csv
import io
from typing import Sequence

from .cells import ADRIFT, DEFAULT_COMS
from .stage2_headings import Pin


def rows(pins: Sequence[Pin]) -> list[list[str]]:
    """A heading, and a row for each pin: its number, its output, its cells.

    A ? marks a guess. It also starts the heading of each column of cells that
    have no COM, before the heading that the column had, as in ?C0M4.
    """
    spare = sorted({stray[:2] for pin in pins for stray in pin.strays})
    coms = sorted({com for pin in pins for com in pin.by_com}
                  or ([] if spare else DEFAULT_COMS))
    table = [["PIN", "SEG", *(f"COM{com}" for com in coms),
              *("?" + heading.lstrip("?") for _, heading in spare)]]
    for pin in pins:
        strays = {stray[:2]: stray.cell.text for stray in pin.strays}
        # What stood in place of the number stays there, to be corrected.
        unread = pin.cell.text.replace(ADRIFT, "") if pin.seg is None else ""
        table.append([
            unread if pin.number is None else str(pin.number),
            f"SEG{pin.seg}" if pin.seg is not None else
            "" if pin.address is None else f"?{pin.address}",
            *(pin.by_com[com].text.replace(ADRIFT, "?") if com in pin.by_com
              else "" for com in coms),
            *(strays.get(column, "").replace(ADRIFT, "") for column in spare)])
    return table


def text(table: Sequence[Sequence[str]]) -> str:
    """As CSV, in which a spreadsheet finds no formula."""
    file = io.StringIO()
    csv.writer(file).writerows(
        [f"'{cell}" if cell.startswith(("=", "+", "-", "@")) else cell
         for cell in row] for row in table)
    return "\ufeff" + file.getvalue()
