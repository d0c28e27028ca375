# SPDX-License-Identifier: GPL-2.0-only
"""Define a block of a pin table, and distinguish its data from remarks.

A pin table comes from the data sheet of an LCD panel. It consists of one or
more blocks. A block has a heading, a row for each pin, and a column for each
backplane (COM). Each cell in a COM column names an element, which is one
segment or icon of the LCD.

stage2_rows.py calls this module to judge the text in all other cells. A remark
is ignored, and listed for the user. But if text outside the COM columns might
name an element, the table is rejected, so that the element is not lost.
"""

import difflib
import re
from typing import NamedTuple, Sequence

from .cells import (COM_IN_TEXT, COM_NAME, MAX_COMS, NAME_WITH_REMARK,
                    SYNTAX_ONLY, Cell, Grid, is_numbered, is_numbered_com)

# The heading of a column of pin numbers: "PIN", "Glass pins", "Pad", "PinNo",
# "No.", or either Chinese word for "pin"
PIN_HEADING = re.compile(r".*(?:\bpins?\b|\bpad\b|pin[ _.]?n|引脚|管脚).*|no\.?:?",
                         re.I)
# A capitalised word ("Icons"), text that ends in a colon ("Notes:"), or a
# whole line that was not split into cells ("a;b;c")
SUBHEADING = re.compile(r"[A-Z][a-z]{3,}|.*:|.*[,;|].*")
# The number of rows that are sampled to judge what a column holds
SAMPLE_ROWS = 64


class Block(NamedTuple):
    """A heading and the rows below it."""

    heading: list[Cell]
    # The column index for each COM number
    com_columns: dict[int, int]
    rows: Grid
    # When blocks are printed side by side, they share the heading and the
    # rows. This set holds the indexes of the other blocks' columns.
    neighbour_columns: frozenset[int] = frozenset()

    def com_cells(self, row: list[Cell]) -> list[Cell]:
        """Return the cells of a row that are in the COM columns."""
        return [row[column] for column in self.com_columns.values()]


def is_prose(text: str) -> bool:
    """Return whether text has too many words to be the name of an element.

    A name is one word, or two words in capitals, such as LOW BAT. A remark in
    parentheses after the name does not count.
    """
    match = NAME_WITH_REMARK.fullmatch(text)
    name = match[1] if match else text
    allowed_spaces = 1 if name.isupper() else 0
    return name.count(" ") > allowed_spaces


def is_misspelt_com(block: Block, column: int) -> bool:
    """Return whether a column's heading is a misspelt COM, such as C0M4."""
    def normalise(text: str) -> str:
        """Convert to lower case, and replace every number with 0."""
        return re.sub("[0-9]+", "0", text.lower())

    heading = block.heading[column].text
    if len(block.com_columns) >= MAX_COMS or is_numbered_com(heading):
        return False
    com_headings = [normalise(cell.text)
                    for cell in block.com_cells(block.heading)]
    numbered_headings = [text for text in com_headings if "0" in text]
    return bool(difflib.get_close_matches(normalise(heading),
                                          numbered_headings))


def resembles_an_element(block: Block, text: str) -> bool:
    """Return whether text is one character different from an element's name.

    For example, CA1 resembles an element if the block has the element CA2.
    """
    def differs_in_one_character(name: str) -> bool:
        return (len(name) == len(text)
                and sum(a != b for a, b in zip(name, text)) == 1)

    return len(text) > 1 and any(differs_in_one_character(cell.text)
                                 for row in block.rows[:SAMPLE_ROWS]
                                 for cell in block.com_cells(row))


def may_be_element(block: Block, row: list[Cell], column: int) -> bool:
    """Return whether a cell outside the COM columns may name an element.

    The cell's column may have lost its COM heading, or the cell's row may have
    been shifted to the right. So only check columns next to or between COMs.
    """
    text = row[column].text
    first_com_column = min(block.com_columns.values())
    last_com_column = max(block.com_columns.values())
    if not first_com_column - 1 <= column <= last_com_column + 1:
        return False
    if is_prose(text) or COM_NAME.fullmatch(text):
        return False

    sample = block.rows[:SAMPLE_ROWS]
    last_com_is_empty = not any(other[last_com_column].text
                                for other in sample)
    com_may_be_missing = (1 < len(block.com_columns) < MAX_COMS
                          or last_com_is_empty)
    is_after_coms = column > last_com_column
    is_between_coms = first_com_column < column < last_com_column
    row_has_empty_cell = not all(cell.text for cell in block.com_cells(row))
    row_may_be_shifted = is_after_coms and row_has_empty_cell
    numbered_cells = sum(is_numbered(other[column].text) for other in sample)
    column_lists_pins = 2 * numbered_cells > len(sample)
    looks_like_name = text.isupper() and not column_lists_pins

    if not block.heading[column].text:
        return (com_may_be_missing or row_may_be_shifted or is_between_coms
                or (looks_like_name and is_after_coms))
    # A column with a heading, such as "Notes", normally holds remarks, so it
    # takes stronger evidence to treat the cell as an element.
    if not looks_like_name:
        return False
    if is_between_coms:
        return True
    return ((com_may_be_missing or row_may_be_shifted)
            and resembles_an_element(block, text))


def is_pin_id(block: Block, row: list[Cell], column: int) -> bool:
    """Return whether a cell identifies a pin, as "5", "SEG5" or "P5" does.

    S1 or P5 could also be an icon, so a name with such a prefix only counts if
    it is typical of its column. S1 does not count among 1, 2 and 3.
    """
    def has_unusual_prefix(cell: Cell) -> bool:
        """Return whether the cell has letters other than "pin" or "seg"."""
        return bool(re.sub(r"pin|seg|[\W\d_]", "", cell.text.lower()))

    cell = row[column]
    if not is_numbered(cell.text):
        return False
    if not has_unusual_prefix(cell) or not cell.text[0].isalpha():
        return True
    sample = [other[column] for other in block.rows[:SAMPLE_ROWS]
              if is_numbered(other[column].text)]
    return 2 * sum(map(has_unusual_prefix, sample)) >= len(sample)


def is_remark(pin_cell: Cell, com_cells: Sequence[Cell],
              pin_cell_above: Cell) -> bool:
    """Return whether a row without a pin number is a remark.

    The alternative is a row of icons that has lost its pin number. `pin_cell`
    is the row's cell in the pin column, and `pin_cell_above` is the previous
    row's cell in that column.
    """
    cells = [pin_cell, *com_cells]
    # A lone hyphen may name the minus sign, so it is not a remark. This holds
    # in a COM column. With one COM, it also holds in the pin column, because
    # the hyphen moves there if the row "7 -" loses its pin number.
    is_lone_hyphen = "".join(cell.text for cell in cells) == "-"
    if is_lone_hyphen and (not pin_cell.text or len(com_cells) == 1):
        return False

    # A repeated heading, a note about the COMs, or syntax such as "};"
    if PIN_HEADING.fullmatch(pin_cell.text):
        return True
    if COM_IN_TEXT.search(pin_cell.text):
        return True
    texts = [cell.text for cell in cells if not cell.is_unconnected]
    if all(map(SYNTAX_ONLY.fullmatch, texts)):
        return True

    # A caption or a subheading
    only_pin_cell_has_text = texts == [pin_cell.text]
    follows_empty_line = pin_cell.row > pin_cell_above.row + 1
    if only_pin_cell_has_text and (follows_empty_line
                                   or SUBHEADING.fullmatch(pin_cell.text)):
        return True
    return any(map(is_prose, texts))
