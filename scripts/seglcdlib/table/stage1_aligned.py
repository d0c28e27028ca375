# SPDX-License-Identifier: GPL-2.0-only
"""Cut text whose columns are made with spaces into cells.

A cell belongs to the column that it stands under, and never slides into an
empty one. Where its place does not tell, it is marked as adrift.
"""

import itertools
import re
from collections import Counter
from typing import Callable, Iterator, NamedTuple, Optional, Sequence

from ..draw.terminal import columns
from . import stage1_sheets
from .cells import ADRIFT, COM, MAX_COMS, STROKE, com_number, key

# A word, or a heading that has a space in it
WORD = re.compile(
    r"(?:[0-9]{1,3} [-–:/=] )?(?:com|bp) ?[0-9] \([^()]*\)|"
    r"[0-9]{1,3} [-–:/=] (?:com|bp) ?[0-9]\b|"
    r"(?:com|bp) ?[0-9] [-–:/=] [0-9]{1,3}\b(?= {2}|$)|"
    r"(?:com|common|bp|backplane) [0-9]:?(?= |$)|"
    r"(?:seg|pin) [0-9]{1,4}(?= |$)(?! +[0-9]+(?: |$))|"
    r"pin (?:no\b\.?|#|number)|\S+", re.I)
PHRASE = re.compile(r"\S+(?: \S+)*")
BOX = re.compile(r"[+┌][-─]{3,}[+┐]")


class Word(NamedTuple):
    """Some text, and the columns of the screen that it takes."""

    start: int
    end: int
    text: str


Row = list[Word]


def words(line: str, pattern: "re.Pattern[str]" = WORD) -> Row:
    """The words of a line, each with its place."""
    found, end, at = [], 0, 0
    for word in pattern.finditer(line):
        start = end + columns(line[at:word.start()])
        end, at = start + columns(word[0]), word.end()
        found.append(Word(start, end, word[0]))
    return found


def is_tight(row: Row) -> bool:
    """Whether single spaces part all of a row's words."""
    return all(after.start - word.end == 1
               for word, after in zip(row, row[1:]))


def is_label(word: Word) -> bool:
    """Whether a word names a pin or a backplane."""
    return key(word.text)[0] in ("pin", "seg") or com_number(word.text) >= 0


def names_coms(row: Row) -> bool:
    """Whether a row is a heading with a column for each backplane."""
    named = {com_number(word.text) for word in row} - {-1}
    short = [word for word in row
             if re.fullmatch(f"(?i)c[0-{MAX_COMS}]", word.text)]
    if named or not short or key(row[0].text)[0] in ("pin", "seg"):
        return len(named) > 1 and not any(STROKE.fullmatch(word.text)
                                          for word in row)
    return len(short) == sum(bool(STROKE.fullmatch(word.text))
                             for word in row) > 1


def names_pins(row: Row) -> bool:
    """Whether a row is a heading with a column for each pin."""
    numbered = list(itertools.dropwhile(
        lambda word: not is_label(word), row[:2])) + row[2:]
    return len(numbered) > 1 and all(
        key(word.text)[0] in ("pin", "seg") for word in numbered) and len({
            word.text.rstrip(":0123456789") for word in numbered}) == 1


def names_fields(row: Row) -> bool:
    """Whether a row heads a list of elements, with a column for their COM."""
    return 2 < len(row) < 7 and not any(
        is_label(word) or STROKE.fullmatch(word.text) for word in row) and {
            "com", "pin"} <= {word.text.lower().replace("seg", "pin")[:3]
                              for word in row}


def is_tabular(row: Row) -> bool:
    """Whether half of a row's words or more are labels and strokes."""
    return 2 * sum(is_label(word) or bool(STROKE.fullmatch(word.text))
                   for word in row) >= len(row)


def is_prose(row: Row, left: int) -> bool:
    """Whether a row is a title or a remark. The table starts at `left`."""
    if not row or is_label(row[0]) or is_tabular(row):
        return not row
    plain = sum(word.text.islower() for word in row)
    return is_tight(row) and (row[0].start <= left or plain > 1) or plain > 4


def is_title(row: Row) -> bool:
    """Whether a row above the heading is no part of it, however spaced."""
    return len(row) > 2 and not is_tabular(row) and all(
        com_number(word.text) < 0 for word in row)


def without_drawing(lines: Sequence[str]) -> list[str]:
    """Blank out a drawing of the glass that stands beside the table."""
    table = [(line, [word for word in words(line)
                     if com_number(word.text) >= 0]) for line in lines]
    for line, coms in table:
        box = BOX.search(line)
        if not box or not coms:
            continue
        rows = [other for other, named in table if named]
        free = [at for at in range(len(line)) if all(
            other[at:at + 1] in " |" for other in rows)]
        bars = [at for at in free if all(other[at:at + 1] == "|"
                                         for other in rows)]
        between = [at for at in bars or free if box.end() <= at
                   < coms[0].start or coms[-1].end <= at < box.start()]
        if between and box.start() < coms[0].start:
            return [" " * between[-1] + each[between[-1]:] for each in lines]
        if between:
            return [each[:between[-1]] for each in lines]
    return list(lines)


class Column:
    """Words that stand under each other, each with its row's number."""

    def __init__(self, row: int, word: Word) -> None:
        self.start, self.end = word.start, word.end
        self.words = [(row, word)]

    def absorb(self, other: "Column") -> None:
        """Take in the column to the right."""
        self.end = max(self.end, other.end)
        self.words += other.words

    def headings(self) -> list[Word]:
        """Its words in the first row."""
        return [word for row, word in self.words if not row]

    def is_headed(self) -> bool:
        """Whether it has a heading, or the name of a COM in its pin's row."""
        return any(not row or com_number(word.text) >= 0
                   for row, word in self.words)

    def has_segments(self) -> bool:
        """Whether any of its words looks like a segment."""
        return any(STROKE.fullmatch(word.text) for _, word in self.words)

    def only_heading(self) -> bool:
        """Whether nothing stands under the name of a pin or a backplane."""
        return all(not row and is_label(word) for row, word in self.words)

    def lacks_heading(self) -> bool:
        """Whether it holds cells that stand under nothing."""
        return not self.is_headed() and not all(
            is_label(word) for _, word in self.words)


def follows(left: Column, right: Column) -> int:
    """In how many rows a single space parts two columns."""
    return len({(row, word.end + 1) for row, word in left.words
                if row and not COM.fullmatch(word.text)}
               & {(row, word.start) for row, word in right.words})


def join_words(found: list[Column]) -> None:
    """Make one column of the words of the same cells, as in LOW BAT.

    A word with a neighbour on both sides goes by the table's alignment. Where
    one space also separates columns, "1B 1C" may be two cells, of which one
    has lost its heading, so segments are not joined there.
    """
    headed = [column for column in found if column.is_headed()]
    narrow = any(right.start - left.end == 1
                 for left, right in zip(headed, headed[1:]))
    sides = Counter((word.start == heading.start, word.end == heading.end)
                    for column in found for heading in column.headings()
                    for _, word in column.words)
    lefts, rights = sides[True, False], sides[False, True]
    others = sides[False, False]
    at = 0
    while at < len(found):
        column, size = found[at], len(found[at].words)
        if column.is_headed() or narrow and column.has_segments():
            at += 1
            continue
        left = at > 0 and found[at - 1].is_headed() and follows(
            found[at - 1], column) == size
        right = column.lacks_heading() and at + 1 < len(found) and follows(
            column, found[at + 1]) == size
        if left and (not right or lefts > 3 * (rights + others)):
            found[at - 1].absorb(found.pop(at))
        elif right and (not left or rights > 3 * (lefts + others)):
            column.absorb(found.pop(at + 1))
        else:
            at += 1


def find_columns(rows: Sequence[Row]) -> list[Column]:
    """The columns that blank space parts from top to bottom.

    The first row is the heading. Empty if two headings share a column.
    """
    found: list[Column] = []
    for word, row in sorted((word, number) for number, each in enumerate(rows)
                            for word in each):
        if found and word.start < found[-1].end:
            found[-1].absorb(Column(row, word))
        else:
            found.append(Column(row, word))
    if any(column.headings()[1:] and any(map(is_label, column.headings()))
           for column in found):
        return []

    join_words(found)

    # A heading may stand just beside its cells, if it is aligned otherwise.
    def gap(at: int) -> float:
        pair = found[max(at, 0):at + 2]
        fits = len(pair) == 2 and any(
            one.only_heading() and other.lacks_heading()
            for one, other in (pair, pair[::-1]))
        return pair[1].start - pair[0].end if fits else float("inf")

    for at in [at for at in range(len(found) - 1)
               if gap(at) < min(gap(at - 1), gap(at + 1))][::-1]:
        found[at].absorb(found.pop(at + 1))
    return found


def line_up(row: Row, model: Row) -> list[str]:
    """A row's cells, each under the nearest of a model row's."""
    def nearest(word: Word) -> int:
        if word.start > model[-1].end + 2:
            return len(model) + 1
        return 0 if word.end < model[0].start else 1 + min(
            range(len(model)), key=lambda at: min(
                abs(word.start - model[at].start),
                abs(word.end - model[at].end),
                abs(word.start + word.end - sum(model[at][:2])) / 2))

    places, tight = list(map(nearest, row)), is_tight(row)
    # Words that share a place across a wide gap show that the row is ragged.
    # Across a single space, they may be one name, such as LOW BAT.
    ragged = any(places[at] == places[at + 1]
                 and row[at + 1].start - row[at].end > 1
                 for at in range(len(row) - 1))
    if len(row) == len(model) and (tight or ragged):
        return ["", *(word.text for word in row)]
    cells = [""] * (len(model) + 2)
    for number, (place, word) in enumerate(zip(places, row)):
        # With single spaces, nothing shows which cells a row leaves out.
        adrift = number > 0 and (tight or bool(cells[place]))
        cells[place] += f"{ADRIFT * adrift}{word.text} "
    return cells


def cut_ragged(lines: Sequence[str], rows: Sequence[Row]) -> list[list[str]]:
    """A heading and its rows, where no blank space parts the columns."""
    model = rows[0]
    if is_label(model[0]):
        model = [Word(-1, model[0].start - 1, ""), *model]
    stage1_sheets.check_span(len(model) ** 2 * len(rows))
    return [["", *(word.text for word in model)], *(
        line_up(row if is_tight(row) or len(row) == len(model) > 1 + len(
            words(line, PHRASE)) else words(line, PHRASE), model)
        for line, row in zip(lines[1:], rows[1:]))]


def cut_block(lines: Sequence[str], heading: int) -> list[list[str]]:
    """Lines that have one heading among them."""
    rows = list(map(words, lines))
    table = [heading, *(at for at, row in enumerate(rows) if at != heading
                        and not is_prose(row, rows[heading][0].start)
                        and not (at < heading and is_title(row)))]
    body = [rows[at] for at in table]
    phrases = [words(lines[at], PHRASE) for at in table]
    lacks_corner = is_label(body[0][0]) and all(
        row[0].end < body[0][0].start for row in body[1:])
    unaligned = all(is_tight(row) and row[0].start == body[0][0].start
                    for row in body)
    found = [] if unaligned else find_columns(body)
    # Rows of equal length have no empty cell, so none can slide. But if their
    # words line up in more columns than that, each row has a gap.
    has_gaps = len(found) > len(phrases[0]) and all(
        column.words[1:] for column in found)
    if body[0] == phrases[0] and len(set(map(len, phrases))) == 1 \
            and not lacks_corner and not has_gaps:
        cells = [[word.text for word in row] for row in phrases]
    elif found:
        stage1_sheets.check_span(len(found) * len(body))
        cells = [[""] * len(found) for _ in body]
        for number, column in enumerate(found):
            for row, word in sorted(column.words):
                cells[row][number] += word.text + " "
    else:
        cells = [row[1:] if not row[0] else row
                 for row in cut_ragged([lines[at] for at in table], body)]
    cut = dict(zip(table, cells))
    return [cut.get(at, [line]) for at, line in enumerate(lines)]


def under_headings(lines: Sequence[str], is_heading: Callable[[Row], bool]
                   ) -> Optional[list[list[str]]]:
    """Each heading has its own columns, down to the next. None without one."""
    rows = list(map(words, lines))
    tops = [at for at, row in enumerate(rows) if row and is_heading(row)]

    def has_body(start: int, end: int) -> bool:
        return any(not is_prose(row, 0) for row in rows[start + 1:end])

    # A row of pins and one of outputs may head the same columns.
    tops = [top for before, top, after in zip([-1, *tops], tops,
                                              [*tops[1:], len(rows)])
            if before < 0 or has_body(before, top)
            and (has_body(top, after) or after < len(rows))]
    return [row for start, top, end in zip([0, *tops[1:]], tops,
                                           [*tops[1:], len(lines)])
            for row in cut_block(lines[start:end], top - start)] or None


def by_paragraph(lines: Sequence[str],
                 pattern: "re.Pattern[str]") -> Iterator[list[str]]:
    """Lines with no heading that we know, such as a list of pins and names."""
    def figures(row: Row) -> int:
        return sum(len(word.text) < 10 and bool(re.search(r"\d", word.text))
                   for word in row)

    # Where every other line is blank, those part no paragraphs.
    spaced = not any(one and other for one, other in zip(lines, lines[1:]))
    for _, paragraph in itertools.groupby(lines,
                                          lambda line: not (line or spaced)):
        rows = [words(line, pattern) for line in paragraph]
        # The widest row that is like a table's; a title has few figures.
        most = max(map(figures, rows))
        model = max([row for row in rows if 2 * figures(row) > most] or rows,
                    key=len)
        stage1_sheets.check_span(len(model) ** 2 * len(rows))
        for row in rows:
            yield line_up(row, model) if row else []


def by_count(line: str) -> str:
    """A line that was padded as if a wide character took one column."""
    def padded(found: "re.Match[str]") -> str:
        word, spaces = found.groups()
        return word + " " + spaces[max(columns(word) - len(word), 0):]

    return re.sub(r"(?<!\S)(\S+) ( *)", padded, line)


def cuts(lines: Sequence[str]) -> Iterator[tuple[list[list[str]], bool]]:
    """Each way to cut aligned lines, and whether the later ones are worse."""
    lines = [line.replace("|", " ").rstrip() or line[:1] for line in
             without_drawing([line.expandtabs() for line in lines])]
    counted = list(map(by_count, lines))
    headed = False
    for each in [lines] if counted == lines else [lines, counted]:
        for is_heading in (names_coms, names_pins, names_fields):
            if cells := under_headings(each, is_heading):
                headed = True
                yield cells, False

    rows = list(map(words, lines))
    coms = {com_number(word.text) for row in rows for word in row} - {-1}
    if len(coms) > 1 and not headed:
        # The backplanes may be named only in the rows of their own pins.
        first = next((at for at, row in enumerate(rows)
                      if not is_prose(row, 0)), None)
        if first is not None:
            yield cut_block(lines, first), True
    if not headed or len(coms) < 2 and not any(map(names_fields, rows)):
        yield list(by_paragraph(lines, PHRASE)), True
        yield list(by_paragraph(lines, re.compile(r"\S+"))), False
