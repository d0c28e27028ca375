# SPDX-License-Identifier: GPL-2.0-only
"""A block of a pin table, and how to tell its cells from titles and remarks.

A table's cell names an element, which is one segment or icon of the LCD. A
remark is ignored, and listed for the user. But if text outside the cells might
name an element, the table is refused.
"""

import difflib
import re
from typing import NamedTuple, Sequence

from .cells import (COM, COM_WORD, MAX_COMS, PUNCTUATION, REMARK, Cell, Grid,
                    com_number, key)

PIN_HEADING = re.compile(r".*(?:\bpins?\b|\bpad\b|pin[ _.]?n|引脚|管脚).*|no\.?:?",
                         re.I)
# "Icons", "Notes:", or a line that still has its cell separators
SUBHEADING = re.compile(r"[A-Z][a-z]{3,}|.*:|.*[,;|].*")
# The number of rows that are sampled to judge what a column holds
SAMPLE_ROWS = 64


class Block(NamedTuple):
    """One part of a table, with a row per pin and a column per COM."""

    heading: list[Cell]
    # The column of each COM, by the COM's number
    coms: dict[int, int]
    rows: Grid
    # The columns of other blocks that share these rows
    foreign: frozenset[int] = frozenset()


def is_prose(text: str) -> bool:
    """Whether text reads as a remark, and not as a name such as LOW BAT."""
    remarked = REMARK.fullmatch(text)
    text = remarked[1] if remarked else text
    return text.count(" ") > (1 if text.isupper() else 0)


def is_misspelt_com(block: Block, at: int) -> bool:
    """Whether a heading is nearly a COM's, such as C0M4 with a zero for O."""
    def shape(text: str) -> str:
        return re.sub("[0-9]+", "0", text.lower())

    heading = block.heading[at].text
    coms = [block.heading[com].text for com in block.coms.values()]
    if len(coms) >= MAX_COMS or com_number(heading) >= 0:
        return False
    return bool(difflib.get_close_matches(shape(heading), [
        shape(com) for com in coms if "0" in shape(com)]))


def resembles_an_element(block: Block, text: str) -> bool:
    """Whether a text differs from an element's name in one character."""
    names = (row[at].text for row in block.rows[:SAMPLE_ROWS]
             for at in block.coms.values())
    return len(text) > 1 and any(
        len(name) == len(text) and sum(map(str.__ne__, name, text)) == 1
        for name in names)


def may_be_element(block: Block, row: list[Cell], at: int) -> bool:
    """Whether a cell outside the COMs' columns may be a misplaced element.

    Its column may be a COM that has lost its heading, or the cell may have
    been shifted out of its row. A column with a heading such as "Notes" holds
    remarks. A cell there is only suspected if the column is between two COMs,
    or if the cell resembles an element: CA1, when the table has CA2.
    """
    places, text = block.coms.values(), row[at].text
    first, last = min(places), max(places)
    if is_prose(text) or COM.fullmatch(text) \
            or not first - 1 <= at <= last + 1:
        return False
    sample = block.rows[:SAMPLE_ROWS]
    com_missing = 1 < len(places) < MAX_COMS or not any(
        each[last].text for each in sample)
    shifted = at > last and not all(row[com].text for com in places)
    between = first < at < last
    lists_pins = 2 * sum(bool(key(each[at].text)[0])
                         for each in sample) > len(sample)
    is_name = text.isupper() and not lists_pins
    if not block.heading[at].text:
        return com_missing or shifted or between or is_name and at > last
    return is_name and (between or (com_missing or shifted)
                        and resembles_an_element(block, text))


def prefix(cell: Cell) -> str:
    """The letters of a pin's name, without "pin" and "seg"."""
    return re.sub(r"pin|seg|[\W\d_]", "", cell.text.lower())


def is_number(block: Block, row: list[Cell], at: int) -> bool:
    """Whether a cell is a pin number. S1 is not, if most pins are 1, 2, 3."""
    if not key(row[at].text)[0]:
        return False
    if not prefix(row[at]) or not row[at].text[0].isalpha():
        return True
    sample = [each[at] for each in block.rows[:SAMPLE_ROWS]
              if key(each[at].text)[0]]
    return 2 * sum(not prefix(cell) for cell in sample) <= len(sample)


def is_remark(first: Cell, cells: Sequence[Cell], above: Cell) -> bool:
    """Whether a row with no pin number is text, and not a row of icons.

    `first` is the row's cell in the pin column; `above` is the previous row's.
    """
    is_hyphen = "".join(cell.text for cell in (first, *cells)) == "-"
    if is_hyphen and (not first.text or len(cells) == 1):
        # It may name the minus sign. In a static glass's list, it moves to
        # the pin column if its pin number is deleted.
        return False
    texts = [cell.text for cell in (first, *cells) if not cell.blank]
    if PIN_HEADING.fullmatch(first.text) or COM_WORD.search(first.text) \
            or all(map(PUNCTUATION.fullmatch, texts)):
        return True
    if texts == [first.text] and (first.row > above.row + 1
                                  or SUBHEADING.fullmatch(first.text)):
        return True
    return any(map(is_prose, texts))
