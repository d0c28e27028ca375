# SPDX-License-Identifier: GPL-2.0-only
"""Define the pins that the stage2_* modules find in a pin table.

A pin table comes from the data sheet of an LCD panel. For each pin and each
backplane (COM), a cell names what the two light together. Each of these pins
is wired to a SEG output of the controller chip.
"""

from dataclasses import dataclass, field
from typing import NamedTuple, Optional

from .. import Problem
from .cells import Cell


class StrayCell(NamedTuple):
    """A cell of a rejected table that could not be assigned to a COM."""

    # The index and the heading of the column that the cell was in
    column: int
    heading: str
    cell: Cell


class Pin(NamedTuple):
    """One pin of the LCD, with its cell for each COM."""

    # The cell that identifies the pin's row, such as "5" or "SEG0". Messages
    # about the pin point at this cell.
    id_cell: Cell
    # The pin number, or None if the table does not give it
    number: Optional[int]
    # The chip's SEG output, or None if the table does not give it
    output: Optional[int]
    # The keys are the table's own COM numbers.
    cells_by_com: dict[int, Cell]
    # Other cells of the pin's row. Only a rejected table's pins have these.
    stray_cells: tuple[StrayCell, ...] = ()
    # A number under a vague heading such as "Address". It is only suggested to
    # the user as the SEG output, whereas `output` is used without asking.
    possible_output: Optional[int] = None


@dataclass
class Attempt:
    """The result of reading a grid of cells as one particular table layout."""

    pins: list[Pin] = field(default_factory=list)
    # The errors. An attempt with any error is not accepted.
    problems: list[Problem] = field(default_factory=list)
    # Cells that name nothing to light: headings, pin numbers, pin names, and
    # rows such as "1,COM1", which says that pin 1 is a backplane
    structure_cells: set[Cell] = field(default_factory=set)
    # Cells that are in a pin's row but outside the known columns. Each value
    # is the heading of the cell's column, such as "Notes".
    remarks: dict[Cell, str] = field(default_factory=dict)

    def understood_structure(self) -> set[Cell]:
        """Return the structure cells that are not also listed as remarks."""
        return self.structure_cells - self.remarks.keys()
