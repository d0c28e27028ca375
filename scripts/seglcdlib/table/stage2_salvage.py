# SPDX-License-Identifier: GPL-2.0-only
"""Arrange the cells of a rejected pin table so that the user can correct it.

An LCD's pin table has a row for each pin and a column for each backplane
(COM). Its cells name what is lit, such as the segment 1A. When stage2_pins.py
rejects a table, it calls salvage(). The resulting pins become the worksheet: a
standard form of the table that the user edits in a spreadsheet or the web UI.

The arrangement may be wrong, but it never loses a cell:

- A cell whose COM is a guess gets GUESS_MARKER in front, to be shown as "?".
- A cell in a column that has no COM becomes a StrayCell of its pin.
- Each remaining cell becomes a Pin with no number, which is a row at the end.

"Structure cells" are the headings and pin numbers that have been understood.
They are not copied, because the worksheet writes its own headings and numbers.
"""

import re
from typing import Iterable, Iterator, NamedTuple, Optional, Sequence

from .cells import (COM_IN_TEXT, DEFAULT_COMS, GUESS_MARKER, MAX_COMS,
                    POINT_OR_COLON_NAME, SYNTAX_ONLY, Cell, Grid, NumberedName,
                    com_number, is_numbered_com, is_segment_name, make_grid,
                    parse_numbered, transpose)
from .pins import Attempt, Pin, StrayCell

# Text that is safe to drop: the headings "PIN", "SEG" and "name", and syntax
# such as "};"
NO_CONTENT = re.compile(rf"(?i)pins?:?|segs?:?|name|{SYNTAX_ONLY.pattern}")
# A name such as "COM 1" or "PIN 5", or any text up to a space or a delimiter
WORD = re.compile(rf"(?i)(?:com|bp|seg|pin) [0-9]+\b|[^\s,;|{GUESS_MARKER}]+")
# The id_cell of a pin that no cell of the file identifies
NO_CELL = Cell("", 0, 0)


class Arrangement(NamedTuple):
    """One way to distribute the cells of a grid over pins."""

    grid: Grid
    pins: list[Pin]
    structure_cells: set[Cell]


def worksheet_cells(pins: Iterable[Pin]) -> Iterator[Cell]:
    """Yield every cell whose text the worksheet will show for these pins."""
    for pin in pins:
        if pin.number is None and pin.output is None:
            yield pin.id_cell
        yield from pin.cells_by_com.values()
        yield from (stray.cell for stray in pin.stray_cells)


def has_content(cell: Cell) -> bool:
    """Return whether dropping a cell would lose information."""
    return not cell.is_unconnected and not NO_CONTENT.fullmatch(cell.text)


def leftover_cells(grid: Grid, pins: Sequence[Pin],
                   structure_cells: set[Cell]) -> list[Cell]:
    """Return the cells with content that are not in a pin or the structure."""
    # Compare positions, because GUESS_MARKER may have been added to the text.
    used_positions = {cell.position
                      for cell in (*worksheet_cells(pins), *structure_cells)}
    leftovers = [cell for row in grid for cell in row
                 if cell.position not in used_positions and has_content(cell)]
    return sorted(leftovers, key=lambda cell: cell.position)


def mentions_digit_part(cell: Cell) -> bool:
    """Return whether any word is a segment, a decimal point or a colon."""
    return any(is_segment_name(word) or POINT_OR_COLON_NAME.fullmatch(word)
               for word in re.findall(r"\w+", cell.text))


def count_segment_cells(cells: Iterable[Cell]) -> int:
    """Count the cells that name a segment, even if they are guesses."""
    return sum(is_segment_name(cell.text.strip(GUESS_MARKER))
               for cell in cells)


def mark_as_guess(cell: Cell) -> Cell:
    """Return the cell with GUESS_MARKER in front, unless the cell is empty."""
    if not cell.text:
        return cell
    return cell._replace(
        text=GUESS_MARKER + cell.text.replace(GUESS_MARKER, ""))


def pin_or_output_in(cell: Cell) -> Optional[NumberedName]:
    """Parse a pin number or a chip output, even in a comment: "// SEG0"."""
    name = parse_numbered(cell.text.strip(GUESS_MARKER + "*/#;: "))
    return name if name.prefix in ("pin", "seg") else None


def with_ids(pin: Pin, id_cells: Iterable[Cell],
             structure_cells: set[Cell]) -> Pin:
    """Return `pin` with the first pin number and output in `id_cells`.

    The cells that supply the two numbers are added to `structure_cells`.
    """
    numbers: dict[str, int] = {}
    for cell in id_cells:
        name = pin_or_output_in(cell)
        if name and name.prefix not in numbers:
            numbers[name.prefix] = name.number
            structure_cells.add(cell)
    return pin._replace(number=numbers.get("pin"), output=numbers.get("seg"))


def arrange_from_attempt(grid: Grid, attempt: Attempt) -> Arrangement:
    """Add the rows and cells that a failed attempt at parsing has left out.

    The attempt must have found at least one pin. The rows that were left out
    are assumed to have the same columns as the first pin's row.
    """
    structure_cells = attempt.understood_structure()
    used_cells = set(worksheet_cells(attempt.pins))
    used_texts = {cell.text for cell in used_cells}
    used_file_rows = {cell.row for cell in used_cells}
    # The grid may be transposed, so these indexes can differ from the cells'
    # own positions in the file.
    row_index = {cell: y for y, row in enumerate(grid) for cell in row}
    column_index = {cell: x for row in grid for x, cell in enumerate(row)}

    pins_by_row: dict[int, list[Pin]] = {}
    for pin in attempt.pins:
        pins_by_row.setdefault(row_index[pin.id_cell], []).append(pin)
    id_column = column_index[attempt.pins[0].id_cell]
    com_columns = {com: column_index[cell]
                   for com, cell in attempt.pins[0].cells_by_com.items()}
    coms_with_text = {com for pin in attempt.pins
                      for com, cell in pin.cells_by_com.items() if cell.text}
    empty_coms = {com for com in com_columns if com not in coms_with_text}
    remark_headings = {column_index[cell]: heading
                       for cell, heading in attempt.remarks.items()}

    def pin_from_unread_row(row: list[Cell]) -> Optional[Pin]:
        """Make a pin from a row that has a pin number or text under a COM."""
        if not used_cells.isdisjoint(row):
            return None
        id_cell = row[id_column]
        cells_by_com = {com: row[x] for com, x in com_columns.items()}
        has_id = pin_or_output_in(id_cell) and (id_cell in structure_cells
                                                or id_cell.text.isdigit())
        has_data = any(not cell.is_unconnected and cell not in structure_cells
                       for cell in cells_by_com.values())
        if not has_id and not has_data:
            return None
        return with_ids(Pin(id_cell, None, None, cells_by_com),
                        [id_cell] if has_id else [], structure_cells)

    def with_leftovers(pin: Pin, leftovers: Sequence[Cell]) -> Pin:
        """Return `pin` with the leftover cells of its row added."""
        cells_by_com = dict(pin.cells_by_com)
        stray_cells = []
        for cell in leftovers:
            x = column_index[cell]
            # If a COM's whole column is empty, its cells have probably slipped
            # into an adjacent column.
            adjacent_empty_coms = [
                com for com in empty_coms & cells_by_com.keys()
                if abs(com_columns[com] - x) == 1
                and not cells_by_com[com].text]
            # A name that is repeated outside the table may label a drawing, so
            # it is not attached to this pin.
            repeats_a_name = (cell.text in used_texts
                              and cell.row not in used_file_rows)
            if adjacent_empty_coms:
                cells_by_com[adjacent_empty_coms[0]] = mark_as_guess(cell)
            elif not repeats_a_name:
                stray_cells.append(
                    StrayCell(x, remark_headings.get(x, ""), cell))
        return pin._replace(cells_by_com=cells_by_com,
                            stray_cells=tuple(stray_cells))

    pins = []
    for y, row in enumerate(grid):
        row_pins = pins_by_row.get(y)
        if not row_pins:
            new_pin = pin_from_unread_row(row)
            if new_pin is None:
                continue
            row_pins = [new_pin]
        unused_cells = [cell for cell in row if cell not in used_cells]
        leftovers = leftover_cells([unused_cells], row_pins, structure_cells)
        # With tables side by side, the row's last pin gets the leftover cells.
        pins += [*row_pins[:-1], with_leftovers(row_pins[-1], leftovers)]
    return Arrangement(grid, pins, structure_cells)


def has_pins_as_columns(grid: Grid) -> bool:
    """Guess whether a grid has a column for each pin and a row for each COM.

    A pin has at most MAX_COMS segments, whereas a COM usually has more.
    """
    most_in_a_row = max(map(count_segment_cells, grid))
    most_in_a_column = max(map(count_segment_cells, transpose(grid)))
    rows_headed_by_com = sum(
        is_numbered_com(row[0].text) and count_segment_cells(row) > 0
        for row in grid)
    return (most_in_a_row > max(MAX_COMS, most_in_a_column)
            or rows_headed_by_com > 1)


def listed_coms(grid: Grid) -> list[int]:
    """Return the longest list of COMs in any row, or [] if none has two."""
    coms_by_row = [COM_IN_TEXT.findall(" ".join(cell.text for cell in row))
                   for row in grid]
    coms = max(coms_by_row, key=len)
    if len(coms) < 2:
        return []
    return list(dict.fromkeys(map(int, coms)))


def arrange_from_scratch(original: Grid) -> Arrangement:
    """Arrange a grid by guessing what each of its columns holds."""
    structure_cells: set[Cell] = set()
    if not any(len(row) > 1 for row in original):
        return Arrangement(original, [], structure_cells)
    grid = transpose(original) if has_pins_as_columns(original) else original

    first_data_row = 0
    for y, row in enumerate(grid):
        if any(mentions_digit_part(cell) or pin_or_output_in(cell)
               for cell in row):
            first_data_row = y
            break
    data_rows = [row for row in grid[first_data_row:]
                 if any(map(has_content, row))]

    # An ID column mostly holds pin numbers or outputs.
    id_columns, name_columns = [], []
    for x, column in enumerate(zip(*data_rows)):
        cells = [cell for cell in column if cell.text]
        id_count = sum(pin_or_output_in(cell) is not None for cell in cells)
        if 2 * id_count > len(cells):
            id_columns.append(x)
        elif cells:
            name_columns.append(x)

    # Assign the COMs that the file lists to the name columns, from the left.
    com_columns = dict(zip(listed_coms(grid), name_columns))
    # The remaining columns have no COM, and keep their headings. If the file
    # lists no COMs at all, suggest COM1 to COM4 for the empty headings.
    stray_headings = {}
    for index, x in enumerate(name_columns[len(com_columns):]):
        heading = grid[first_data_row - 1][x].text if first_data_row else ""
        if not heading and not com_columns and index < len(DEFAULT_COMS):
            heading = f"COM{DEFAULT_COMS[index]}"
        stray_headings[x] = heading

    pins = []
    for row in data_rows:
        cells_by_com = {com: mark_as_guess(row[x])
                        for com, x in com_columns.items()}
        stray_cells = tuple(StrayCell(x, heading, row[x])
                            for x, heading in stray_headings.items()
                            if row[x].text)
        pin = Pin(NO_CELL, None, None, cells_by_com, stray_cells)
        id_cells = [row[x] for x in id_columns]
        pins.append(with_ids(pin, id_cells, structure_cells))
    return Arrangement(original, pins, structure_cells)


def with_leftover_rows(arrangement: Arrangement) -> list[Pin]:
    """Return the pins, followed by a row for each cell that has no place."""
    grid, pins, structure_cells = arrangement
    coms = {com for pin in pins for com in pin.cells_by_com}
    stray_headings = {stray.heading for pin in pins
                      for stray in pin.stray_cells}

    def is_in_worksheet_heading(text: str) -> bool:
        if text in stray_headings or com_number(text) in coms:
            return True
        # A cell may hold several headings, such as "COM1 COM2".
        without_known_coms = COM_IN_TEXT.sub(
            lambda match: "" if int(match[1]) in coms else match[0], text)
        return bool(NO_CONTENT.fullmatch(without_known_coms))

    # A heading such as COM4 would be lost if the worksheet has no column for
    # COM4. So treat these headings as leftovers, and check them in the loop.
    structure_cells = {cell for cell in structure_cells
                       if not is_numbered_com(cell.text)}
    extra_rows = []
    for cell in leftover_cells(grid, pins, structure_cells):
        if is_in_worksheet_heading(cell.text):
            continue
        if coms:
            row = Pin(NO_CELL, None, None, {min(coms): mark_as_guess(cell)})
        else:
            stray = StrayCell(column=len(grid[0]), heading="", cell=cell)
            row = Pin(NO_CELL, None, None, {}, (stray,))
        extra_rows.append(row)
    return pins + extra_rows


def split_into_words(grid: Grid) -> Grid:
    """Return a grid in which each word of `grid` is a cell of its own."""
    return make_grid([word for cell in row for word in WORD.findall(cell.text)]
                     for row in grid)


def salvage(grids: Sequence[Grid], attempt_grid: Grid,
            attempt: Attempt) -> list[Pin]:
    """Return pins that hold every cell of a rejected table.

    `grids` holds the different ways in which the file was split into cells.
    `attempt` is the best failed attempt at parsing, and `attempt_grid` is its
    input. Use the arrangement with the most cells that are a single segment.
    """
    def segment_count(arrangement: Arrangement) -> int:
        return count_segment_cells(worksheet_cells(arrangement.pins))

    arrangements = []
    if attempt.pins:
        completed = arrange_from_attempt(attempt_grid, attempt)
        segments_under_coms = count_segment_cells(
            cell for pin in completed.pins
            for cell in pin.cells_by_com.values())
        # Discard the attempt if most of its segments are stray cells.
        if 2 * segments_under_coms >= segment_count(completed):
            arrangements.append(completed)
    if grids:
        for grid in (*grids, split_into_words(grids[0])):
            arrangements.append(arrange_from_scratch(grid))

    usable = [arrangement for arrangement in arrangements if arrangement.pins]
    if not usable:
        return []
    return with_leftover_rows(max(usable, key=segment_count))
