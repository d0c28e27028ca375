# SPDX-License-Identifier: GPL-2.0-only
"""Try to read a grid of cells as each known layout of an LCD's pin table.

A pin table says which element (a segment such as 1A, or an icon) is lit by
each pair of a pin and a backplane (COM). Each pin is wired to a SEG output of
the controller chip. The table may have these layouts:

- A row for each pin and a column for each COM. This is the usual layout, which
  stage2_headings.py and stage2_rows.py read.
- A row for each element. See read_element_list().
- A row for each byte of the chip's display RAM. See read_ram_map().

stage2_pins.py calls try_layouts(), and chooses between the results.
"""

import re
from typing import Iterator, Optional

from .. import Problem
from .cells import (COM_NAME, MAX_COMS, NOT_A_COM, Cell, Grid, com_number,
                    count_segments, is_numbered, is_numbered_com,
                    parse_numbered)
from .pins import Attempt, Pin
from .stage2_blocks import PIN_HEADING, Block
from .stage2_headings import (SEG_HEADING, IdColumns, find_diagonal_blocks,
                              find_headed_blocks, find_static_blocks)
from .stage2_rows import check_row, read_blocks, read_pin

# Each try at a layout is an Attempt. Its rank says how clearly the table names
# its COMs, and lower is better. A static LCD has one backplane and names none.
RANK_EXPLICIT_COMS, RANK_LIKELY_COMS, RANK_GUESSED_COMS, RANK_STATIC = range(4)

# The headings of COM columns, by rank. Group 1 is the COM's number.
COM_HEADING_PATTERNS = {
    # "COM1", "BP0"
    RANK_EXPLICIT_COMS: COM_NAME,
    # "C1", "C_2"
    RANK_LIKELY_COMS: re.compile(rf"c[ _-]?([0-{MAX_COMS}])", re.I),
    # Any other word of three or more letters, with a low number: "Plane 1"
    RANK_GUESSED_COMS: re.compile(
        rf"(?!pin|seg)[^\W\d_]{{3,}}[ _-]?([0-{MAX_COMS}])", re.I)}

# The heading of a column of RAM addresses: "Byte", "Address", "RAM", "Reg",
# "Buffer" or "Index"
BYTE_HEADING = re.compile(r".*(?:byte|addr|\bram\b|\breg|\bbuf|index).*", re.I)
# A RAM address: "3", "0x03" or "Byte 3:". Group 1 is the number.
BYTE_ADDRESS = re.compile(r"(?i)(?:byte ?)?(0x[0-9a-f]{1,2}|[0-9]{1,3}):?")


def matching_columns(row: list[Cell], pattern: "re.Pattern[str]") -> list[int]:
    """Return the indexes of the cells whose whole text matches `pattern`."""
    return [column for column, cell in enumerate(row)
            if pattern.fullmatch(cell.text)]


def find_element_list_heading(grid: Grid) -> Optional[tuple[int, int]]:
    """Find the (row, column) index of a lone "COM" heading with no number."""
    for index, row in enumerate(grid):
        columns = matching_columns(row, COM_NAME)
        if len(columns) == 1 and not is_numbered_com(row[columns[0]].text):
            return index, columns[0]
    return None


def read_element_list(grid: Grid) -> Attempt:
    """Read a table that has a row for each element, such as:

        name  COM  PIN
        1A    1    5
        1B    2    5

    Return an empty Attempt if the grid does not have this layout.
    """
    attempt = Attempt()
    heading_position = find_element_list_heading(grid)
    if heading_position is None:
        return attempt
    heading_index, com_column = heading_position
    heading, rows_below = grid[heading_index], grid[heading_index + 1:]

    def com_of(row: list[Cell]) -> int:
        """Return the row's COM, written as "1" or "COM1", or NOT_A_COM."""
        text = row[com_column].text
        prefix, number = parse_numbered(text)
        # parse_numbered() reports a number without a prefix as a pin.
        return number if prefix == "pin" else com_number(text)

    element_rows = [row for row in rows_below if com_of(row) != NOT_A_COM]
    # The column with the most segments holds the names, whatever its heading.
    segment_counts = [count_segments(row[column] for row in element_rows)
                      for column in range(len(heading))]
    name_column = segment_counts.index(max(segment_counts))
    id_columns: IdColumns = {}
    for column_type, pattern in (("pin", PIN_HEADING), ("seg", SEG_HEADING)):
        for column in matching_columns(heading, pattern):
            if column not in (name_column, com_column):
                id_columns.setdefault(column_type, column)
    if not id_columns or name_column == com_column:
        return attempt

    # The columns that say where an element is wired
    structure_columns = {**id_columns, "com": com_column}
    attempt.structure_cells.update(
        heading[column] for column in structure_columns.values())
    # The pins so far, by (pin number, SEG output)
    pins: dict[tuple[Optional[int], Optional[int]], Pin] = {}
    for row in rows_below:
        com, name_cell = com_of(row), row[name_column]
        if com == NOT_A_COM:
            has_pin = any(is_numbered(row[column].text)
                          for column in id_columns.values())
            names_element = (not name_cell.is_unconnected
                             and not COM_NAME.fullmatch(name_cell.text))
            if has_pin and names_element:
                attempt.problems.append(name_cell.problem(
                    "this element's row does not give its COM"))
            continue
        try:
            # Reuse the code for the usual layout, by treating the name column
            # as the column of this row's COM.
            block = Block(heading, {com: name_column}, element_rows)
            row_pin = read_pin(block, row, id_columns, {})
            check_row(block, row, structure_columns, attempt)
            pin = pins.setdefault((row_pin.number, row_pin.output), row_pin)
            if pin.cells_by_com.setdefault(com, name_cell) != name_cell:
                raise name_cell.problem("an earlier row has the same pin and "
                                        "the same COM")
            attempt.structure_cells.update(
                row[column] for column in structure_columns.values())
        except Problem as problem:
            attempt.problems.append(problem)
    attempt.pins = list(pins.values())
    return attempt


def find_bit_columns(row: list[Cell]) -> list[int]:
    """Return the eight columns for the bits, if the row heads a RAM map.

    The row must have a heading such as "Byte", directly followed by four COMs
    and then by the same four COMs again. Otherwise the result is empty.
    """
    columns = [column for column, cell in enumerate(row)
               if is_numbered_com(cell.text)]
    if len(columns) != 8 or columns[0] == 0:
        return []
    coms = [com_number(row[column].text) for column in columns]
    are_adjacent = columns[-1] - columns[0] == 7
    four_coms_twice = len(set(coms)) == 4 and coms[:4] == coms[4:]
    follows_byte_heading = BYTE_HEADING.fullmatch(row[columns[0] - 1].text)
    if are_adjacent and four_coms_twice and follows_byte_heading:
        return columns
    return []


def read_ram_map(grid: Grid) -> Attempt:
    """Read a table that has a row for each byte of the chip's RAM, such as:

        byte  COM0 COM1 COM2 COM3 COM0 COM1 COM2 COM3
        0     1A   1B   1C   1D   1E   1F   1G   DP1

    The left half of byte n is SEG output 2n, and the right half is output
    2n + 1. Return an empty Attempt if the grid does not have this layout.
    """
    attempt = Attempt()
    # The most recent heading row, and the columns that it defines
    heading: list[Cell] = []
    bit_columns: list[int] = []
    for row in grid:
        if new_bit_columns := find_bit_columns(row):
            heading, bit_columns = row, new_bit_columns
            attempt.structure_cells.update(
                row[bit_columns[0] - 1:bit_columns[-1] + 1])
            continue
        if not heading:
            continue
        address_column = bit_columns[0] - 1
        address_cell = row[address_column]
        match = BYTE_ADDRESS.fullmatch(address_cell.text)
        if not match:
            continue

        address = int(match[1], 16 if "x" in match[1].lower() else 10)
        first_output = 2 * address
        if attempt.pins and attempt.pins[-1].output != first_output - 1:
            attempt.problems.append(address_cell.problem(
                "the byte addresses are not consecutive"))
        attempt.structure_cells.add(address_cell)
        halves = (bit_columns[:4], bit_columns[4:])
        for output, columns in enumerate(halves, first_output):
            cells_by_com = {com_number(heading[column].text): row[column]
                            for column in columns}
            attempt.pins.append(Pin(id_cell=row[columns[0]], number=None,
                                    output=output, cells_by_com=cells_by_com))
        # Reuse the check for the usual layout, by treating each bit as a COM.
        block = Block(heading, dict(enumerate(bit_columns)), grid)
        try:
            check_row(block, row, {"pin": address_column}, attempt)
        except Problem as problem:
            attempt.problems.append(problem)
    return attempt


def try_layouts(grid: Grid,
                wired_pins: set[int]) -> Iterator[tuple[int, Attempt]]:
    """Yield a (rank, attempt) pair for each layout.

    `wired_pins` holds the pin numbers that the user has listed in --wiring.
    """
    yield RANK_EXPLICIT_COMS, read_element_list(grid)
    yield RANK_EXPLICIT_COMS, read_ram_map(grid)
    for rank, pattern in COM_HEADING_PATTERNS.items():
        try:
            blocks = list(find_headed_blocks(grid, pattern))
        except Problem as problem:
            yield rank, Attempt(problems=[problem])
        else:
            yield rank, read_blocks(grid, blocks, wired_pins)

    blocks = list(find_diagonal_blocks(grid))
    yield RANK_LIKELY_COMS, read_blocks(grid, blocks, wired_pins)
    blocks = list(find_static_blocks(grid))
    yield RANK_STATIC, read_blocks(grid, blocks, wired_pins)
