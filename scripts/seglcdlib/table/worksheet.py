# SPDX-License-Identifier: GPL-2.0-only
"""A table in the plain form that the reader always takes."""

import csv
import io
from typing import Sequence

from .cells import ADRIFT
from .stage2_headings import Pin


def rows(pins: Sequence[Pin]) -> list[list[str]]:
    """A heading, and a row for each pin: its number, its output, its cells."""
    coms = sorted({com for pin in pins for com in pin.by_com}) or [1, 2, 3, 4]
    return [["PIN", "SEG", *(f"COM{com}" for com in coms)], *(
        ["" if pin.number is None else str(pin.number),
         "" if pin.seg is None else f"SEG{pin.seg}",
         *(pin.by_com[com].text.replace(ADRIFT, "?") if com in pin.by_com
           else "" for com in coms)] for pin in pins)]


def text(pins: Sequence[Pin]) -> str:
    """As CSV, in which a spreadsheet finds no formula."""
    file = io.StringIO()
    csv.writer(file).writerows(
        [f"'{cell}" if cell.startswith(("=", "+", "-", "@")) else cell
         for cell in row] for row in rows(pins))
    return "\ufeff" + file.getvalue()
