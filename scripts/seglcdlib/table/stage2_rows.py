# SPDX-License-Identifier: GPL-2.0-only
"""Read the pins from the rows of a pin table's blocks.

A pin table comes from the data sheet of an LCD panel. It consists of one or
more blocks. A block has a heading, a row for each pin, and a column for each
backplane (COM). Each cell in a COM column names an element, which is one
segment or icon of the LCD. The block's ID columns identify each row by a pin
number ("pin"), by a SEG output of the controller chip ("seg"), or by a name.

stage2_layouts.py calls this module. The pins and errors are collected in an
Attempt. After an error in one row, the other rows are still read, so that the
user gets as much of the table as possible to correct.
"""

import re
from typing import NamedTuple, Optional, Sequence

from .. import Problem
from .cells import (COM_NAME, GUESS_MARKER, POINT_OR_COLON_NAME, Cell, Grid,
                    NumberedName, com_number, count_segments, is_numbered,
                    is_numbered_com, is_segment_name, parse_numbered,
                    transpose)
from .pins import Attempt, Pin
from .stage2_blocks import (PIN_HEADING, Block, is_misspelt_com, is_pin_id,
                            is_remark, may_be_element)
from .stage2_headings import IdColumns, find_id_columns, id_column_type

# The heading of a column that may hold the chip's outputs: "Address", "RAM",
# "Driver output" or "SEG no."
POSSIBLE_OUTPUT_HEADING = re.compile(r".*(?:addr|\bram\b|\bout|\bseg).*", re.I)

NOT_A_PIN_NUMBER = "this is not the number of a pin"
UNEVEN_ROW = ("this row has too few or too many cells, or its cells are not "
              "under the headings; write NC in each empty cell")


class Alias(NamedTuple):
    """A cell with a name such as LCD5, next to a cell with a pin number."""

    name_cell: Cell
    pin_cell: Cell


# Some data sheets identify the rows by names such as LCD5, and list the pin
# number of each name elsewhere. This type holds all such pairs, by name.
Aliases = dict[NumberedName, list[Alias]]


def find_aliases(grid: Grid) -> Aliases:
    """Find the names that are directly right of or below a pin number."""
    aliases: Aliases = {}
    for row in [*grid, *transpose(grid)]:
        for pin_cell, name_cell in zip(row, row[1:]):
            if parse_numbered(pin_cell.text).prefix != "pin":
                continue
            name = parse_numbered(name_cell.text)
            if name.prefix not in ("", "pin"):
                aliases.setdefault(name, []).append(Alias(name_cell, pin_cell))
    return aliases


def main_id_column(id_columns: IdColumns) -> int:
    """Return the pin column, else the SEG column, else the first ID column."""
    for column_type in ("pin", "seg"):
        if column_type in id_columns:
            return id_columns[column_type]
    return min(id_columns.values())


def is_backplane_row(block: Block, row: list[Cell]) -> bool:
    """Return whether a row is like "1,COM1,,,": pin 1 is a backplane.

    Raise Problem if the row names both a backplane and an element.
    """
    filled_columns = [column for column in block.com_columns.values()
                      if not row[column].is_unconnected]

    def names_backplane(column: int) -> bool:
        text = row[column].text
        if COM_NAME.fullmatch(text.lstrip(GUESS_MARKER)):
            return True
        # C1 could be a segment. It is a backplane if it is the row's only
        # name, and its column is also headed C1.
        return (len(block.com_columns) > 1 and len(filled_columns) == 1
                and text == block.heading[column].text)

    backplane_columns = list(filter(names_backplane, filled_columns))
    if backplane_columns and backplane_columns != filled_columns:
        raise row[backplane_columns[0]].problem(
            "a COM's pin cannot also have segments")
    return bool(backplane_columns)


def check_row(block: Block, row: list[Cell], id_columns: IdColumns,
              attempt: Attempt) -> None:
    """Record a row's remarks, and check that no element is out of place.

    In a table with a row for each element, `id_columns` also has the key
    "com", for the column that gives each element's COM.
    """
    known_columns = {main_id_column(id_columns), id_columns.get("seg"),
                     id_columns.get("com"), *block.com_columns.values(),
                     *block.neighbour_columns}
    # A hyphen usually means "not connected", but it may name the minus sign.
    extra_cells = {column: cell for column, cell in enumerate(row)
                   if column not in known_columns
                   and (not cell.is_unconnected or cell.text == "-")}
    for column, cell in extra_cells.items():
        attempt.remarks[cell] = block.heading[column].text

    for cell in block.com_cells(row):
        if GUESS_MARKER in cell.text:
            raise cell.problem(UNEVEN_ROW)
    for column, cell in extra_cells.items():
        heading = block.heading[column]
        # When --worksheet exports a rejected table, it puts "?" before each
        # heading that is not a COM. The user has not corrected this one yet.
        if heading.text.startswith("?"):
            raise cell.problem("this cell has no COM; move it to a COM's "
                               "column, or correct its column's heading")
        if is_misspelt_com(block, column):
            raise heading.problem("this heading seems to be a misspelt COM")
        names_unknown_com = (is_numbered_com(cell.text) and
                             com_number(cell.text) not in block.com_columns)
        if (names_unknown_com and len(block.com_columns) > 1
                and cell not in attempt.structure_cells):
            raise cell.problem("found no cells for this COM")
        if may_be_element(block, row, column):
            raise cell.problem("this cell has no COM heading; move it to a "
                               "COM's column, or give its column a heading")


def find_possible_output(block: Block, row: list[Cell],
                         id_column: int) -> Optional[int]:
    """Return the row's number under a heading such as "Address", if any."""
    for column, cell in enumerate(row):
        prefix, number = parse_numbered(cell.text)
        heading = block.heading[column].text
        if (column != id_column and prefix == "pin"
                and POSSIBLE_OUTPUT_HEADING.fullmatch(heading)):
            return number
    return None


def read_pin(block: Block, row: list[Cell], id_columns: IdColumns,
             aliases: Aliases) -> Pin:
    """Return the pin that a row describes. Raise Problem if it has no ID."""
    id_column = main_id_column(id_columns)
    seg_column = id_columns.get("seg")
    if not row[id_column].text and seg_column is not None:
        id_column = seg_column
    id_cell = row[id_column]
    cells_by_com = {com: row[column]
                    for com, column in block.com_columns.items()}
    if not id_cell.text:
        filled_cells = [cell for cell in cells_by_com.values() if cell.text]
        reported_cell = filled_cells[0] if filled_cells else id_cell
        raise reported_cell.problem(
            "there is no pin number beside or above this cell")
    if not is_pin_id(block, row, id_column):
        raise id_cell.problem(NOT_A_PIN_NUMBER)

    pin_id = parse_numbered(id_cell.text)
    if "pin" not in id_columns:
        # The row has a name such as LCD5. Look up the name's pin number.
        pin_numbers = {parse_numbered(alias.pin_cell.text).number
                       for alias in aliases.get(pin_id, [])
                       if alias.name_cell != id_cell}
        if len(pin_numbers) == 1:
            return Pin(id_cell, pin_numbers.pop(), None, cells_by_com)

    number = None if id_column == seg_column else pin_id.number
    output = None
    if seg_column is not None and is_pin_id(block, row, seg_column):
        output = parse_numbered(row[seg_column].text).number
    return Pin(id_cell, number, output, cells_by_com,
               possible_output=find_possible_output(block, row, id_column))


def continues_table(id_cell: Cell, com_cells: Sequence[Cell],
                    earlier_pins: Sequence[Pin], aliases: Aliases,
                    wired_pins: set[int]) -> bool:
    """Return whether a row of icons after a remark is still part of the table.

    The row could also belong to a different list, such as a list of pin names.
    The row is part of the table if all of these conditions are true:

    - Its pin is in `wired_pins`. If that set is empty, the pin must directly
      follow the last pin in `earlier_pins`.
    - No earlier row has the same pin.
    - None of its cells is a pin's name, such as LCD5, from `aliases`.
    """
    prefix, number = parse_numbered(id_cell.text)
    if prefix != "pin":
        return False
    expected_pins = wired_pins
    if not wired_pins and earlier_pins:
        expected_pins = {(earlier_pins[-1].number or 0) + 1}
    return (number in expected_pins
            and all(pin.number != number for pin in earlier_pins)
            and not any(parse_numbered(cell.text) in aliases
                        for cell in com_cells))


def read_block(block: Block, id_columns: IdColumns, aliases: Aliases,
               wired_pins: set[int], attempt: Attempt) -> None:
    """Add the pins and the errors of one block to `attempt`.

    A row with a segment name such as 1A is always read as a pin. Any other row
    may hold icons, be a remark, or belong to another list below the table.
    """
    main_column = main_id_column(id_columns)
    # True after a remark or a heading that may mark the end of the table
    table_may_have_ended = False
    # Rows without an ID that were skipped because the table seemed to have
    # ended. If the table continues after all, these rows are errors.
    skipped_id_cells: list[Cell] = []

    for row_above, row in zip([block.heading, *block.rows], block.rows):
        # Skip a comment line, but not a pin number such as "#5".
        if row[0].text.startswith("#") and not is_numbered(row[0].text):
            continue
        id_cell = row[main_column]
        com_cells = block.com_cells(row)
        has_com_text = any(cell.text for cell in com_cells)
        # DP1 has the form of a pin's name, but it is a decimal point.
        columns_with_id = [
            column for column in id_columns.values()
            if is_pin_id(block, row, column)
            and not POINT_OR_COLON_NAME.fullmatch(row[column].text)]
        valid_id_cells = [row[column] for column in columns_with_id]
        has_main_or_seg_id = (main_column in columns_with_id
                              or id_columns.get("seg") in columns_with_id)
        try:
            if is_backplane_row(block, row):
                attempt.structure_cells.update(com_cells, valid_id_cells)
                continue
            if not count_segments(com_cells):
                if not has_main_or_seg_id and is_remark(
                        id_cell, com_cells, row_above[main_column]):
                    # A word of three or more characters in the ID column, with
                    # more text beside it, may be the heading of another list.
                    if len(id_cell.text) > 2 and has_com_text:
                        table_may_have_ended = True
                    continue
                if table_may_have_ended and not continues_table(
                        id_cell, com_cells, attempt.pins, aliases, wired_pins):
                    if not valid_id_cells:
                        skipped_id_cells.append(id_cell)
                    continue

            attempt.problems += [cell.problem(NOT_A_PIN_NUMBER)
                                 for cell in skipped_id_cells]
            skipped_id_cells.clear()
            pin = read_pin(block, row, id_columns, aliases)
            attempt.structure_cells.update(valid_id_cells)
            if has_com_text:
                table_may_have_ended = False
                attempt.pins.append(pin)
            check_row(block, row, id_columns, attempt)
        except Problem as problem:
            attempt.problems.append(problem)


def heading_cells(block: Block, id_columns: IdColumns) -> list[Cell]:
    """Return the cells that really are headings of a block's columns."""
    # A block with one COM may lack a heading, so that this cell is a segment.
    cells = [cell for cell in block.com_cells(block.heading)
             if len(block.com_columns) > 1 or not is_segment_name(cell.text)]
    for column in id_columns.values():
        cell = block.heading[column]
        # "Pin No." is a heading, but "Pin table of the glass" is a title.
        if PIN_HEADING.fullmatch(cell.text) and cell.text.count(" ") < 2:
            cells.append(cell)
    return cells


def read_blocks(grid: Grid, blocks: Sequence[Block],
                wired_pins: set[int]) -> Attempt:
    """Read the pins of all blocks that have an ID column.

    `wired_pins` holds the pin numbers that the user has listed in --wiring.
    """
    attempt = Attempt()
    aliases = find_aliases(grid) if blocks else {}

    readable_blocks = []
    for block in blocks:
        # Blocks that are printed side by side share one heading row.
        side_by_side = [other for other in blocks
                        if other.heading is block.heading]
        neighbour_com_columns = {
            column for other in side_by_side if other is not block
            for column in other.com_columns.values()}
        # If the leftmost block has its IDs on the left, all blocks do.
        leftmost = side_by_side[0]
        ids_are_on_left = any(
            id_column_type(leftmost, column)
            for column in range(min(leftmost.com_columns.values())))
        id_columns = find_id_columns(block, neighbour_com_columns, wired_pins,
                                     left_first=ids_are_on_left)
        attempt.structure_cells.update(heading_cells(block, id_columns))
        if id_columns:
            readable_blocks.append((block, id_columns))

    for block, id_columns in readable_blocks:
        neighbour_columns: set[int] = set()
        for other, other_id_columns in readable_blocks:
            if other is not block and other.heading is block.heading:
                neighbour_columns.update(other.com_columns.values(),
                                         other_id_columns.values())
        block = block._replace(neighbour_columns=frozenset(neighbour_columns))
        read_block(block, id_columns, aliases, wired_pins, attempt)

    for pin in attempt.pins:
        for alias in aliases.get(parse_numbered(pin.id_cell.text), []):
            attempt.structure_cells.update((alias.name_cell, alias.pin_cell))
    return attempt
