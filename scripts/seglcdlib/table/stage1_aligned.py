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

1. Find the heading line, "PIN COM1 COM2 COM3". That line and the rows below it
   form a block. A file may have several blocks with different columns.
2. Set aside titles and remarks, such as "Pins of the display".
3. Group the words that overlap horizontally. This gives five columns:
   (PIN 5 6), (COM1 1A 1F), (COM2 LOWER), (BAT) and (COM3 1C 1E).
4. BAT is under no COM and is one space after LOWER, so merge these columns.

The result is:

    ["Pins of the display"]
    ["PIN", "COM1", "COM2",      "COM3"]
    ["5",   "1A",   "",          "1C"]
    ["6",   "1F",   "LOWER BAT", "1E"]

A table may also be transposed, with a heading line such as "PIN 5 6".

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

    Cut all lines at a position between the box and the COM's name, where the
    lines with a COM have only "|" or spaces. If there is no box or no such
    position, return the lines unchanged.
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
    """Split lines that are poorly aligned, using the heading line as a guide.

    The two arguments hold the same lines, split into words and into phrases.
    The heading line comes first.
    """
    heading = word_rows[0]
    if is_label(heading[0]):
        # The heading has no top left cell, such as "PIN". Add an empty one.
        heading = [Word(-1, heading[0].start - 1, ""), *heading]
    # Limit the work: each word is compared with each word of the heading line.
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
        margin, *cells = align_to_template(words if use_words else phrases,
                                           heading)
        # Text that is left of all columns must not be lost, so keep it.
        result.append([margin, *cells] if margin else cells)
    return result


def split_table_lines(lines: Sequence[str]) -> TextRows:
    """Split a heading line, lines[0], and the rows below it into cells."""
    word_rows = [split_words(line) for line in lines]
    phrase_rows = [split_words(line, PHRASE) for line in lines]
    heading = word_rows[0]

    # If the author did not align anything, words only overlap by chance.
    unaligned = all(is_single_spaced(row) and row[0].start == heading[0].start
                    for row in word_rows)
    columns = [] if unaligned else find_columns(word_rows)

    # If all lines have the same number of phrases, each phrase is normally a
    # cell. The next three conditions are the exceptions.
    phrase_count = len(phrase_rows[0])
    equal_phrase_counts = all(len(row) == phrase_count for row in phrase_rows)
    # PIN  COM1  COM2             Each line has three phrases,
    # 5    1A          left       but there are four columns.
    # 6          1B    right
    rows_have_empty_cells = len(columns) > phrase_count and all(
        len(column.words) > 1 for column in columns)
    # The heading line starts with COM1, and the pin numbers are left of it.
    top_left_cell_is_empty = is_label(heading[0]) and all(
        row[0].end < heading[0].start for row in word_rows[1:])
    # "COM1 COM2" is one phrase, but two cells.
    heading_has_narrow_gap = heading != phrase_rows[0]

    if equal_phrase_counts and not (rows_have_empty_cells
                                    or top_left_cell_is_empty
                                    or heading_has_narrow_gap):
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

    A block runs from one heading line to the next. The first block also has
    the lines above its heading line. Return [] if there is no heading line.
    """
    rows = [split_words(line) for line in lines]
    matches = [index for index, row in enumerate(rows)
               if row and is_heading(row)]
    if not matches:
        return []

    def has_table_rows_between(above: int, below: int) -> bool:
        return any(not is_prose(row, 0) for row in rows[above + 1:below])

    # A transposed block may have two heading lines: "PIN 5 6" and "SEG0 SEG1".
    # The second is directly below the first, or is a footer that ends the
    # table. In both cases, the second line does not start a new block.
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
    """Choose a row whose words give the column positions for all other rows.

    First drop the likely titles, which have few short words with a numeral,
    such as "5" or "1A". Then take the remaining row with the most words.
    """
    def numbered_words(row: Row) -> int:
        return sum(len(word.text) < 10 and bool(re.search(r"\d", word.text))
                   for word in row)

    highest_count = max(map(numbered_words, rows))
    likely_rows = [row for row in rows
                   if 2 * numbered_words(row) > highest_count]
    return max(likely_rows or rows, key=len)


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


def split_aligned(lines: Sequence[str]) -> Iterator[tuple[TextRows, bool]]:
    """Yield (rows, has_priority) for each plausible way to split the lines.

    The caller looks for a valid table in each split, and compares the results.
    Once a split with priority is valid, the caller stops at the next split
    without priority. Splits at a heading line have no priority, so they are
    compared with each other, but are skipped if the file is valid as CSV.
    """
    lines = remove_drawing([line.expandtabs() for line in lines])
    # Remove the borders. A line such as "|  |" keeps one character, because
    # an empty line would end a paragraph.
    lines = [line.replace("|", " ").rstrip() or line[:1] for line in lines]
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
        # The backplanes have pins too, so the COMs may be named in rows such
        # as "1  COM1". Use the table's first row in place of a heading line.
        for index, row in enumerate(rows):
            if not is_prose(row, 0):
                yield split_block(lines, index), True
                break

    # An LCD with one backplane may have a plain list of pins and names. A line
    # of that list can look like a heading line, and set has_heading. So also
    # try without a heading line, unless the file clearly has COM columns.
    has_com_columns = has_several_coms or any(map(is_list_heading, rows))
    if not has_heading or not has_com_columns:
        yield split_without_heading(lines, PHRASE), True
        yield split_without_heading(lines, SIMPLE_WORD), False
