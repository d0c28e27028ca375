# SPDX-License-Identifier: GPL-2.0-only
"""Split an LCD's pin table into cells when spaces align its columns.

stage1_cells.py calls split_aligned(). The text typically comes from
`pdftotext -layout` or from a comment in source code:

    Pins of the display
    PIN  COM1  COM2       COM3
    5    1A               1C
    6    1F    LOWER BAT  1E

COM1 to COM3 are the LCD's backplanes. Each cell names what a pin and a
backplane light together, such as 1A for segment a of digit 1.

Splitting at spaces would be wrong twice here. It would move 1C into the empty
cell under COM2, and it would make two cells of LOWER BAT. So this module uses
the horizontal position of each word instead:

1. Find the heading, which is the line "PIN COM1 COM2 COM3". A heading and its
   rows form a block. A file may have several blocks with different columns.
2. Set aside titles and remarks, such as "Pins of the display".
3. Group the words that overlap horizontally. This gives five columns: PIN 5 6,
   COM1 1A 1F, COM2 LOWER, BAT, and COM3 1C 1E.
4. BAT has no heading and is one space after LOWER, so merge these two columns.

The result is:

    ["Pins of the display"]
    ["PIN", "COM1", "COM2",      "COM3"]
    ["5",   "1A",   "",          "1C"]
    ["6",   "1F",   "LOWER BAT", "1E"]

stage1_words.py classifies the lines for steps 1 and 2, and stage1_columns.py
does steps 3 and 4. If a word's position does not show which column the word is
in, the cell is marked as a guess, and stage 2 of the reader rejects the row.

A "phrase" is a run of words with single spaces between them. A "label" is a
word that names a pin (5), an output of the chip (SEG5) or a backplane (COM1).
"""

import itertools
import re
from typing import Callable, Iterator, Sequence

from ..draw import terminal
from . import stage1_sheets
from .cells import NOT_A_COM, com_number, is_numbered_com
from .stage1_columns import Column, align_to_template, find_columns
from .stage1_words import (PHRASE, SIMPLE_WORD, Row, Word, is_com_heading,
                           is_label, is_list_heading, is_pin_heading, is_prose,
                           is_single_spaced, is_title, split_words)

# The top edge of a box in a drawing: "+-----+" or "┌─────┐"
BOX_EDGE = re.compile(r"[+┌][-─]{3,}[+┐]")

# A list of rows, each a list of cell texts
TextRows = list[list[str]]


def remove_drawing(lines: Sequence[str]) -> list[str]:
    """Erase a drawing of the LCD that is to the left or right of the table.

    A drawing is recognised by the edge of a box on a line that names a COM:

        +---------+    |  COM1   1F   1A
        |   D1    |    |  COM2   1G   1B

    The text is cut at a position between the box and the COM's name. Every
    line that names a COM must have "|" or a space at that position.
    """
    com_lines = []
    for line in lines:
        coms = [word for word in split_words(line)
                if is_numbered_com(word.text)]
        if coms:
            com_lines.append((line, coms))

    for line, coms in com_lines:
        box = BOX_EDGE.search(line)
        if not box:
            continue
        # A line that ends before position x gives "", which counts as clear.
        clear_positions = [
            x for x in range(len(line))
            if all(other[x:x + 1] in ("", " ", "|") for other, _ in com_lines)]
        bar_positions = [
            x for x in clear_positions
            if all(other[x:x + 1] == "|" for other, _ in com_lines)]
        # Cut at a vertical bar if there are any, and otherwise at a space.
        dividers = [x for x in bar_positions or clear_positions
                    if box.end() <= x < coms[0].start
                    or coms[-1].end <= x < box.start()]
        if not dividers:
            continue
        cut = dividers[-1]
        drawing_is_on_left = box.start() < coms[0].start
        if drawing_is_on_left:
            return [" " * cut + other[cut:] for other in lines]
        return [other[:cut] for other in lines]
    return list(lines)


def split_by_columns(columns: Sequence[Column], row_count: int) -> TextRows:
    """Convert the result of find_columns() to rows of cells."""
    stage1_sheets.check_cell_count(len(columns) * row_count)
    cells = [[""] * len(columns) for _ in range(row_count)]
    for column_index, column in enumerate(columns):
        for row_index, word in sorted(column.words):
            cells[row_index][column_index] += word.text + " "
    return cells


def split_by_nearest_heading(word_rows: Sequence[Row],
                             phrase_rows: Sequence[Row]) -> TextRows:
    """Split a block whose rows do not line up, using the heading as a guide.

    The two arguments hold the same lines, split into words and into phrases.
    The first line is the heading.
    """
    heading = word_rows[0]
    if is_label(heading[0]):
        # The heading has no top left cell, such as "PIN". Add an empty one.
        heading = [Word(-1, heading[0].start - 1, ""), *heading]
    # Every word is compared with every heading, so limit the total work.
    stage1_sheets.check_cell_count(len(heading) ** 2 * len(word_rows))

    result = [[word.text for word in heading]]
    for words, phrases in zip(word_rows[1:], phrase_rows[1:]):
        # Normally each phrase is a cell. Each word is a cell instead if:
        # - the row has no gap wider than one space, or
        # - the row has exactly one word for each column, and using phrases
        #   would leave two or more columns empty.
        only_words_fit = (len(words) == len(heading)
                          and len(phrases) <= len(heading) - 2)
        use_words = is_single_spaced(words) or only_words_fit
        cells = align_to_template(words if use_words else phrases, heading)
        # cells[0] holds any text to the left of the heading.
        result.append(cells if cells[0] else cells[1:])
    return result


def split_table_lines(lines: Sequence[str]) -> TextRows:
    """Split a heading and its rows into cells. The heading is lines[0].

    Use the first of these methods that applies:

    1. If all rows have the same number of phrases, each phrase is a cell.
    2. If blank space separates the columns in all rows, use those columns.
    3. Put each word under the nearest heading.
    """
    word_rows = [split_words(line) for line in lines]
    phrase_rows = [split_words(line, PHRASE) for line in lines]
    heading = word_rows[0]

    # If the author did not align anything, words only overlap by chance.
    unaligned = all(is_single_spaced(row) and row[0].start == heading[0].start
                    for row in word_rows)
    columns = [] if unaligned else find_columns(word_rows)

    # Method 1 assumes that no cell is empty. But the phrase counts are also
    # equal if every row has one empty cell. In that case, the words line up in
    # more columns than there are phrases in a row.
    phrase_count = len(phrase_rows[0])
    equal_phrase_counts = all(len(row) == phrase_count for row in phrase_rows)
    rows_have_empty_cells = len(columns) > phrase_count and all(
        len(column.words) > 1 for column in columns)
    top_left_cell_is_empty = is_label(heading[0]) and all(
        row[0].end < heading[0].start for row in word_rows[1:])
    headings_are_separate_phrases = heading == phrase_rows[0]

    if (equal_phrase_counts and headings_are_separate_phrases
            and not rows_have_empty_cells and not top_left_cell_is_empty):
        return [[phrase.text for phrase in row] for row in phrase_rows]
    if columns:
        return split_by_columns(columns, len(lines))
    return split_by_nearest_heading(word_rows, phrase_rows)


def split_block(lines: Sequence[str], heading_index: int) -> TextRows:
    """Split a block into cells. A title or a remark becomes a single cell."""
    rows = [split_words(line) for line in lines]
    table_start = rows[heading_index][0].start
    table_indexes = [heading_index]
    for index, row in enumerate(rows):
        if index == heading_index or is_prose(row, table_start):
            continue
        if index < heading_index and is_title(row):
            continue
        table_indexes.append(index)

    table_cells = split_table_lines([lines[index] for index in table_indexes])
    cells_by_index = dict(zip(table_indexes, table_cells))
    return [cells_by_index.get(index, [line])
            for index, line in enumerate(lines)]


def split_at_headings(lines: Sequence[str],
                      is_heading: Callable[[Row], bool]) -> TextRows:
    """Divide the lines into blocks, and split each block into cells.

    A block runs from its heading to the next heading. The first block also
    includes the lines above its heading. Return an empty list if no line
    satisfies `is_heading`.
    """
    rows = [split_words(line) for line in lines]
    matches = [index for index, row in enumerate(rows)
               if row and is_heading(row)]
    if not matches:
        return []

    def has_table_rows_between(above: int, below: int) -> bool:
        return any(not is_prose(row, 0) for row in rows[above + 1:below])

    # A block can have two headings, such as a row of pins and a row of chip
    # outputs. The second heading is either directly below the first, or below
    # the last row of the table. It does not start a new block.
    headings = [matches[0]]
    for previous, current in zip(matches, matches[1:]):
        follows_a_heading = not has_table_rows_between(previous, current)
        is_footer = current == matches[-1] and not has_table_rows_between(
            current, len(rows))
        if not follows_a_heading and not is_footer:
            headings.append(current)

    starts = [0, *headings[1:]]
    ends = [*headings[1:], len(lines)]
    cells = []
    for start, heading, end in zip(starts, headings, ends):
        cells += split_block(lines[start:end], heading - start)
    return cells


def choose_template(rows: Sequence[Row]) -> Row:
    """Choose the row that best shows the columns of a table with no heading.

    The template is the row with the most words. To exclude titles, prefer rows
    that are rich in short words with a numeral, such as "5" or "1A".
    """
    def numbered_words(row: Row) -> int:
        return sum(len(word.text) < 10 and bool(re.search(r"\d", word.text))
                   for word in row)

    highest_count = max(map(numbered_words, rows))
    table_rows = [row for row in rows
                  if 2 * numbered_words(row) > highest_count]
    return max(table_rows or rows, key=len)


def split_without_heading(lines: Sequence[str],
                          cell_pattern: "re.Pattern[str]") -> TextRows:
    """Split text that has no known heading, such as a list of pins and names.

    Each paragraph gets its own columns. `cell_pattern` matches one cell.
    """
    # In double-spaced text, an empty line does not end a paragraph.
    double_spaced = not any(line and next_line
                            for line, next_line in zip(lines, lines[1:]))
    cells = []
    for _, paragraph in itertools.groupby(
            lines, key=lambda line: double_spaced or bool(line)):
        rows = [split_words(line, cell_pattern) for line in paragraph]
        template = choose_template(rows)
        # Every word is compared with every template word, so limit the work.
        stage1_sheets.check_cell_count(len(template) ** 2 * len(rows))
        cells += [align_to_template(row, template) if row else []
                  for row in rows]
    return cells


def fix_wide_character_padding(line: str) -> str:
    """Realign a line that was padded by counting characters.

    A wide character, such as a Chinese one, occupies two screen positions. A
    program that counts it as one adds a space too many. Remove those spaces,
    but leave at least one space after each word.
    """
    def remove_excess(match: "re.Match[str]") -> str:
        word, extra_spaces = match.groups()
        excess = max(terminal.text_width(word) - len(word), 0)
        return word + " " + extra_spaces[excess:]

    # A word, one space, and any further spaces
    return re.sub(r"(?<!\S)(\S+) ( *)", remove_excess, line)


def replace_bars(line: str) -> str:
    """Replace "|" with spaces, and remove trailing spaces.

    A line that would become empty keeps its first character, so that the line
    does not end a paragraph.
    """
    return line.replace("|", " ").rstrip() or line[:1]


def split_aligned(lines: Sequence[str]) -> Iterator[tuple[TextRows, bool]]:
    """Yield a (rows, reliable) pair for each plausible way to split the lines.

    `reliable` is False if the split involves guesswork. Once the reader has
    found a valid table in a reliable split, it skips the unreliable splits.
    """
    lines = remove_drawing([line.expandtabs() for line in lines])
    lines = [replace_bars(line) for line in lines]
    realigned = [fix_wide_character_padding(line) for line in lines]
    versions = [lines] if realigned == lines else [lines, realigned]

    has_heading = False
    for version in versions:
        for is_heading in (is_com_heading, is_pin_heading, is_list_heading):
            cells = split_at_headings(version, is_heading)
            if cells:
                has_heading = True
                yield cells, False

    rows = [split_words(line) for line in lines]
    coms = {com_number(word.text) for row in rows for word in row}
    has_several_coms = len(coms - {NOT_A_COM}) > 1
    if has_several_coms and not has_heading:
        # Some tables name each backplane only in the row of its own pin. Use
        # the first row of the table in place of a heading.
        for index, row in enumerate(rows):
            if not is_prose(row, 0):
                yield split_block(lines, index), True
                break

    # The table of an LCD with one backplane can be a list of pins and names.
    # A line of such a list may have been mistaken for a heading above.
    may_be_pin_list = (not has_several_coms
                       and not any(map(is_list_heading, rows)))
    if not has_heading or may_be_pin_list:
        yield split_without_heading(lines, PHRASE), True
        yield split_without_heading(lines, SIMPLE_WORD), False
