# SPDX-License-Identifier: GPL-2.0-only
"""Work out the columns of a table that is aligned with spaces.

stage1_aligned.py calls two functions in this module. find_columns() is for
tables with blank space between the columns in all rows. align_to_template() is
the fallback for tables whose rows do not line up well.

The table is an LCD's pin table. Its cells hold segment names (1A) and icon
names (LOW BAT). A "label" is a word that identifies a row or a column: a pin
number (5), an output of the controller chip (SEG5), or a backplane (COM1).
"""

import math
from collections import Counter
from typing import Optional, Sequence

from .cells import COM_NAME, GUESS_MARKER, is_numbered_com, is_segment_name
from .stage1_words import Row, Word, is_label, is_single_spaced

# The first row has the headings of the columns, such as "PIN COM1 COM2".
HEADING_ROW = 0


class Column:
    """The words in one column, and the screen positions that they cover."""

    def __init__(self, row_index: int, word: Word) -> None:
        self.start, self.end = word.start, word.end
        # (row index, word) pairs
        self.words = [(row_index, word)]

    def merge(self, right: "Column") -> None:
        """Add the words of a column that starts further to the right."""
        self.end = max(self.end, right.end)
        self.words += right.words

    def heading_words(self) -> list[Word]:
        """Return the column's words in the heading row."""
        return [word for row, word in self.words if row == HEADING_ROW]

    def has_heading(self) -> bool:
        """Return whether the column has a heading.

        COM1 counts as a heading in any row, because the backplanes have pins
        too. Some tables only name COM1 in the row of its pin: "1  COM1".
        """
        return any(row == HEADING_ROW or is_numbered_com(word.text)
                   for row, word in self.words)

    def is_heading_without_cells(self) -> bool:
        """Return whether the column only has a label in the heading row."""
        return all(row == HEADING_ROW and is_label(word)
                   for row, word in self.words)

    def has_cells_without_heading(self) -> bool:
        """Return whether the column lacks a heading that it should have.

        A column of labels, such as the pin numbers, needs no heading.
        """
        only_labels = all(is_label(word) for _, word in self.words)
        return not self.has_heading() and not only_labels


def count_single_space_gaps(left: Column, right: Column) -> int:
    """Count the rows in which exactly one space separates two columns.

    Such a gap may be a space within a cell, as in LOW BAT. A gap in the
    heading row, or after a name such as COM1, cannot be, and is not counted.
    """
    starts_after_one_space = {
        (row, word.end + 1) for row, word in left.words
        if row != HEADING_ROW and not COM_NAME.fullmatch(word.text)}
    actual_starts = {(row, word.start) for row, word in right.words}
    return len(starts_after_one_space & actual_starts)


def detect_alignment(columns: Sequence[Column]) -> Optional[str]:
    """Return "left" or "right" if the cells are clearly aligned that way.

    Compare each word's edges with those of its column's heading. Ignore words
    that are flush on both sides. Of the remaining words, more than three
    quarters must be flush on the same side.
    """
    counts = Counter((word.start == heading.start, word.end == heading.end)
                     for column in columns
                     for heading in column.heading_words()
                     for _, word in column.words)
    flush_left, flush_right = counts[True, False], counts[False, True]
    not_flush = counts[False, False]
    if flush_left > 3 * (flush_right + not_flush):
        return "left"
    if flush_right > 3 * (flush_left + not_flush):
        return "right"
    return None


def merge_multiword_cells(columns: list[Column]) -> None:
    """Merge the columns that result from a space inside a cell.

    In this table, BAT first forms a column of its own, without a heading:

        PIN  COM1      COM2
        5    1A        1B
        6    LOWER BAT 1C

    A column without a heading is merged with a neighbour if each of its words
    is one space away from a word of that neighbour. BAT is one space away from
    both neighbours, so the table's alignment decides. This table is aligned to
    the left, so BAT must be the continuation of the cell LOWER.
    """
    # In a table with only one space between some columns, "1B 1C" may be two
    # cells, the second of which lacks a heading. So do not merge segments.
    with_heading = [column for column in columns if column.has_heading()]
    has_narrow_gaps = any(
        right.start - left.end == 1
        for left, right in zip(with_heading, with_heading[1:]))
    alignment = detect_alignment(columns)

    index = 0
    while index < len(columns):
        column = columns[index]
        has_segment = any(is_segment_name(word.text)
                          for _, word in column.words)
        if column.has_heading() or (has_narrow_gaps and has_segment):
            index += 1
            continue
        word_count = len(column.words)
        fits_left = fits_right = False
        if index > 0 and columns[index - 1].has_heading():
            gaps = count_single_space_gaps(columns[index - 1], column)
            fits_left = gaps == word_count
        if index + 1 < len(columns) and column.has_cells_without_heading():
            gaps = count_single_space_gaps(column, columns[index + 1])
            fits_right = gaps == word_count

        if fits_left and (not fits_right or alignment == "left"):
            columns[index - 1].merge(columns.pop(index))
        elif fits_right and (not fits_left or alignment == "right"):
            column.merge(columns.pop(index + 1))
        else:
            index += 1


def merge_offset_headings(columns: list[Column]) -> None:
    """Merge each heading that has no cells with the cells next to it.

    A centred heading may not overlap short cells that are aligned to the left.
    The heading and its cells then form two columns. If such a column has a
    suitable neighbour on both sides, use the nearer one. In a tie, do nothing.
    """
    def distance(index: int) -> float:
        """Return the gap after column `index`, or infinity if no merge fits.

        A merge fits if one of the columns on the two sides of the gap only has
        a heading, and the other column only has cells.
        """
        if not 0 <= index < len(columns) - 1:
            return math.inf
        left, right = columns[index], columns[index + 1]
        for heading, cells in ((left, right), (right, left)):
            if (heading.is_heading_without_cells()
                    and cells.has_cells_without_heading()):
                return right.start - left.end
        return math.inf

    to_merge = [
        index for index in range(len(columns) - 1)
        if distance(index) < min(distance(index - 1), distance(index + 1))]
    # Work from the right, so that the remaining indexes stay valid.
    for index in reversed(to_merge):
        columns[index].merge(columns.pop(index + 1))


def find_columns(rows: Sequence[Row]) -> list[Column]:
    """Group the words into columns. The first row must be the heading.

    Words that overlap horizontally are in the same column. Return [] if the
    rows line up so badly that COM1 and COM2, say, end up in the same column.
    """
    words_from_left = sorted((word, row_index)
                             for row_index, row in enumerate(rows)
                             for word in row)
    columns: list[Column] = []
    for word, row_index in words_from_left:
        if columns and word.start < columns[-1].end:
            columns[-1].merge(Column(row_index, word))
        else:
            columns.append(Column(row_index, word))

    for column in columns:
        headings = column.heading_words()
        if len(headings) > 1 and any(map(is_label, headings)):
            return []
    merge_multiword_cells(columns)
    merge_offset_headings(columns)
    return columns


def misalignment(word: Word, other: Word) -> float:
    """Return how far two words are from being left, right or centre aligned.

    The result is the smallest of the three distances, in screen positions.
    """
    centre = (word.start + word.end) / 2
    other_centre = (other.start + other.end) / 2
    return min(abs(word.start - other.start), abs(word.end - other.end),
               abs(centre - other_centre))


def align_to_template(row: Row, template: Row) -> list[str]:
    """Split a row into cells, using the words of `template` as the columns.

    Each word goes into the column of the nearest template word. The result
    starts with an extra cell for words to the left of the template, and may
    end with one for words to the right. A word whose column is uncertain gets
    GUESS_MARKER in front, which makes stage2_rows.py reject the row.
    """
    def nearest_cell(word: Word) -> int:
        # The last column extends two positions beyond the template's end.
        if word.start > template[-1].end + 2:
            return len(template) + 1
        if word.end < template[0].start:
            return 0
        distances = [misalignment(word, other) for other in template]
        return 1 + distances.index(min(distances))

    cell_indexes = [nearest_cell(word) for word in row]
    single_spaced = is_single_spaced(row)
    # Two words with one space between them may be one name, such as LOW BAT.
    # If two words with a wider gap land in one cell, the row is misaligned.
    misaligned = any(
        cell_indexes[index] == cell_indexes[index + 1]
        and row[index + 1].start - row[index].end > 1
        for index in range(len(row) - 1))
    if len(row) == len(template) and (single_spaced or misaligned):
        # The positions are no help, but there is one word for each column.
        return ["", *(word.text for word in row)]

    cells = [""] * (len(template) + 2)
    for word_index, (cell_index, word) in enumerate(zip(cell_indexes, row)):
        # A word's column is uncertain if another word is already in the cell.
        # In a single-spaced row, only the first word's column is certain.
        if word_index > 0 and (single_spaced or cells[cell_index]):
            cells[cell_index] += GUESS_MARKER
        cells[cell_index] += word.text + " "
    return cells
