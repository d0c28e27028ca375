# SPDX-License-Identifier: GPL-2.0-only
"""Find the blocks of a pin table, and the columns that identify the pins.

A pin table comes from the data sheet of an LCD panel. It consists of one or
more blocks. A block has a heading, a row for each pin, and a column for each
backplane (COM). The cells name what is lit, such as the segment 1A:

    PIN  SEG   COM1  COM2
    5    SEG0  1A    1B

A block's ID columns identify its rows. Here the ID columns are PIN, which has
the LCD's pin number, and SEG, which has the controller chip's output.

stage2_layouts.py calls the find_*_blocks() functions, and stage2_rows.py then
reads the rows of each block.
"""

import re
from collections import Counter
from typing import Iterator

from .cells import (COM_NAME, Cell, Grid, com_number, count_segments,
                    is_numbered, is_numbered_com, is_pin_or_output,
                    parse_numbered)
from .stage2_blocks import PIN_HEADING, Block

# The heading of a column of chip outputs: "SEG", "Segments:" or "Output"
SEG_HEADING = re.compile(r"(?:seg(?:ment)?s?|outputs?):?", re.I)

# The index of each ID column, by the column's type. The type is "pin" for pin
# numbers, "seg" for chip outputs, or another prefix such as "lcd" for LCD5.
IdColumns = dict[str, int]


def find_com_columns(row: list[Cell],
                     com_pattern: "re.Pattern[str]") -> list[dict[int, int]]:
    """Return the column index for each COM number, if the row is a heading.

    `com_pattern` matches the heading of a COM column, with the COM's number in
    group 1. The result has a dictionary for each block that the row heads,
    because blocks may be printed side by side. The result is empty if the row
    is not a heading.
    """
    com_at_column = {}
    other_cells = []
    for column, cell in enumerate(row):
        match = com_pattern.fullmatch(cell.text)
        if not match:
            other_cells.append(cell)
        elif match[1]:
            com_at_column[column] = int(match[1])
    if len(set(com_at_column.values())) < 2 or count_segments(other_cells):
        return []

    blocks: list[dict[int, int]] = [{}]
    for column, com in com_at_column.items():
        if com in blocks[-1]:
            # A repeated COM starts the next block, provided that another
            # column, such as PIN, separates the two blocks.
            if column - 1 in blocks[-1].values():
                raise row[column].problem("this COM is listed twice")
            blocks.append({})
        blocks[-1][com] = column
    return blocks


def find_headed_blocks(grid: Grid,
                       com_pattern: "re.Pattern[str]") -> Iterator[Block]:
    """Yield the blocks whose headings name two or more COMs."""
    headings = {}
    for index, row in enumerate(grid):
        if blocks_in_row := find_com_columns(row, com_pattern):
            headings[index] = blocks_in_row
    ends = [*list(headings)[1:], len(grid)]
    for index, end in zip(headings, ends):
        for com_columns in headings[index]:
            yield Block(grid[index], com_columns, grid[index + 1:end])


def split_off_heading(grid: Grid) -> tuple[list[Cell], Grid]:
    """Return a grid's heading and its data rows.

    If the first row already holds data, the heading consists of empty cells.
    """
    first_row = grid[0]
    has_pin_id = any(is_numbered(cell.text) and not is_numbered_com(cell.text)
                     for cell in first_row)
    if has_pin_id or count_segments(first_row):
        return [cell._replace(text="") for cell in first_row], grid
    return first_row, grid[1:]


def find_diagonal_blocks(grid: Grid) -> Iterator[Block]:
    """Yield a block if the COMs are named in the body instead of a heading.

    Here pins 1 and 2 are the backplanes. Each COM's name appears once, and
    also serves as the heading of its column:

        1  COM1
        2        COM2
        3  1A    1B
    """
    com_cells = [(column, cell) for row in grid
                 for column, cell in enumerate(row)
                 if is_numbered_com(cell.text)]
    com_columns = {com_number(cell.text): column for column, cell in com_cells}
    cell_at_column = dict(com_cells)
    rows_with_com = sum(any(is_numbered_com(cell.text) for cell in row)
                        for row in grid)
    count = len(com_cells)
    all_distinct = (len(com_columns) == count and len(cell_at_column) == count
                    and rows_with_com == count)
    if count > 1 and all_distinct:
        heading, rows = split_off_heading(grid)
        heading = [cell_at_column.get(column, cell)
                   for column, cell in enumerate(heading)]
        yield Block(heading, com_columns, rows)


def find_static_blocks(grid: Grid) -> Iterator[Block]:
    """Yield the blocks of a simple list of pins and names.

    A static LCD has only one backplane, so its table needs no COM headings.
    Each column of segment names becomes a block whose only COM is COM0.
    """
    if not grid:
        return
    heading, rows = split_off_heading(grid)
    for column, cells in enumerate(zip(*grid)):
        segment_count = count_segments(cells)
        pin_count = sum(is_pin_or_output(cell.text) for cell in cells)
        if segment_count > 1 and segment_count > pin_count:
            yield Block(heading, {0: column}, rows)


def id_column_type(block: Block, column: int) -> str:
    """Return the type of an ID column, or "" if it is not an ID column.

    The type is the prefix that most of the column's cells have, such as "seg"
    for SEG0. A plain number has the prefix "pin". Only the rows that name
    something to light are counted.
    """
    def names_something_lit(row: list[Cell]) -> bool:
        return any(not cell.is_unconnected
                   and not COM_NAME.fullmatch(cell.text)
                   for cell in block.com_cells(row))

    heading = block.heading[column].text
    has_seg_heading = bool(SEG_HEADING.fullmatch(heading))
    # With the headings PIN and SEG, a row only needs one of the two numbers.
    may_be_empty = has_seg_heading or heading.lower() == "pin"
    ids = [parse_numbered(row[column].text) for row in block.rows
           if not (may_be_empty and row[column].is_unconnected)
           and names_something_lit(row)]
    if not ids:
        return ""

    # Under the heading SEG, a number without a prefix is an output.
    prefixes = Counter("seg" if prefix == "pin" and has_seg_heading else prefix
                       for prefix, _ in ids)
    prefix, count = prefixes.most_common(1)[0]
    is_majority = 2 * count > len(ids)
    # A column that keeps repeating a few numbers cannot identify the rows.
    is_mostly_unique = 2 * len(set(ids)) >= count
    return prefix if is_majority and is_mostly_unique else ""


def find_id_columns(block: Block, neighbour_com_columns: set[int],
                    wired_pins: set[int], left_first: bool) -> IdColumns:
    """Find the columns that identify a block's rows.

    Search to the left and to the right of the block's last COM column, in the
    order that `left_first` selects. Stop at `neighbour_com_columns`, which are
    the COM columns of blocks beside this block. `wired_pins` holds the pin
    numbers that the user has listed in the option --wiring.
    """
    def pin_column_score(column: int) -> tuple[bool, int]:
        """Rank a column by its heading, then by its pins in --wiring."""
        numbers = {parse_numbered(row[column].text).number
                   for row in block.rows}
        return (bool(PIN_HEADING.fullmatch(block.heading[column].text)),
                len(numbers & wired_pins))

    com_columns = block.com_columns.values()
    first, last = min(com_columns), max(com_columns)
    leftwards = range(last - 1, -1, -1)
    rightwards = range(last + 1, len(block.heading))
    directions = [leftwards, rightwards]
    if not left_first:
        directions.reverse()
    has_neighbour = any(column < first or column > last
                        for column in neighbour_com_columns)

    id_columns: IdColumns = {}
    for direction in directions:
        for column in direction:
            if column in com_columns:
                continue
            if column in neighbour_com_columns:
                break
            column_type = id_column_type(block, column)
            if not column_type:
                continue
            if column_type not in id_columns:
                id_columns[column_type] = column
            elif column_type != "pin":
                # A second column of this type, such as SEG, ends the search.
                break
            # Several columns may hold numbers. Use the likeliest as the pins.
            elif pin_column_score(column) > pin_column_score(
                    id_columns["pin"]):
                id_columns["pin"] = column
        # Of blocks side by side, each has its ID columns on one side only.
        if id_columns and has_neighbour:
            break
    return id_columns
