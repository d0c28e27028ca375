# SPDX-License-Identifier: GPL-2.0-only
"""Split lines of text into words, and guess the role of each line.

stage1_aligned.py uses this module to read an LCD's pin table whose columns are
aligned with spaces:

    Pin assignment of the display        <- prose
    PIN  COM1  COM2  COM3  COM4          <- a heading
    5    1A    1B    1C    1DP           <- a row of the table

COM1 to COM4 are the LCD's backplanes. 1A is a segment name: segment a of
digit 1. A "label" is a word that identifies a row or a column: a pin number
(5), an output of the controller chip (SEG5), or a backplane (COM1).
"""

import re
from typing import NamedTuple

from ..draw import terminal
from .cells import (MAX_COMS, NOT_A_COM, com_number, is_numbered_com,
                    is_pin_or_output, is_segment_name)

# One word. Some headings count as one word although they contain spaces.
WORD = re.compile(
    # "COM1 (6)"
    r"(?:[0-9]{1,3} [-–:/=] )?(?:com|bp) ?[0-9] \([^()]*\)|"
    # "6 - COM1"
    r"[0-9]{1,3} [-–:/=] (?:com|bp) ?[0-9]\b|"
    # "COM1 - 6", if two spaces or the end of the line follow
    r"(?:com|bp) ?[0-9] [-–:/=] [0-9]{1,3}\b(?= {2}|$)|"
    # "COM 1"
    r"(?:com|common|bp|backplane) [0-9]:?(?= |$)|"
    # "SEG 12" or "PIN 5", but not the start of the heading "PIN 5 6 7"
    r"(?:seg|pin) [0-9]{1,4}(?= |$)(?! +[0-9]+(?: |$))|"
    # "Pin No.", "Pin #" or "Pin number"
    r"pin (?:no\b\.?|#|number)|"
    # Any other text without spaces
    r"\S+", re.I)
# Text without spaces, with no exceptions for headings
SIMPLE_WORD = re.compile(r"\S+")
# A phrase: one or more words with single spaces between them, as in "LOW BAT"
PHRASE = re.compile(r"\S+(?: \S+)*")
# An abbreviated backplane name, "C0" to "C4"
SHORT_COM = re.compile(f"(?i)c[0-{MAX_COMS}]")


class Word(NamedTuple):
    """A word or a phrase, and its horizontal position on the screen."""

    # The position of the first character, counted from 0
    start: int
    # The position just after the last character
    end: int
    text: str


# The words of one line of the file
Row = list[Word]


def split_words(line: str, pattern: "re.Pattern[str]" = WORD) -> Row:
    """Return the matches of `pattern` in a line, with their positions.

    A wide character, such as a Chinese one, occupies two screen positions.
    """
    row = []
    screen_end = string_end = 0
    for match in pattern.finditer(line):
        gap = line[string_end:match.start()]
        screen_start = screen_end + terminal.text_width(gap)
        screen_end = screen_start + terminal.text_width(match[0])
        string_end = match.end()
        row.append(Word(screen_start, screen_end, match[0]))
    return row


def is_single_spaced(row: Row) -> bool:
    """Return whether every gap between the row's words is a single space."""
    return all(right.start - left.end == 1
               for left, right in zip(row, row[1:]))


def is_label(word: Word) -> bool:
    """Return whether a word names a pin, an output or a backplane."""
    return is_pin_or_output(word.text) or is_numbered_com(word.text)


def is_com_heading(row: Row) -> bool:
    """Return whether a row is a heading such as "PIN COM1 COM2 COM3"."""
    coms = {com_number(word.text) for word in row} - {NOT_A_COM}
    short_com_count = sum(bool(SHORT_COM.fullmatch(word.text)) for word in row)
    segment_count = sum(is_segment_name(word.text) for word in row)
    if short_com_count and not coms and not is_pin_or_output(row[0].text):
        # C1 may be COM1 or segment c of digit 1, so both counts include it.
        # "C1 C2" are only COMs if no other word of the row is a segment.
        return short_com_count > 1 and segment_count == short_com_count
    return len(coms) > 1 and segment_count == 0


def is_pin_heading(row: Row) -> bool:
    """Return whether a row is a heading such as "PIN 5 6 7" or "S0 S1 S2"."""
    # Up to two words, such as "Glass pin", may precede the first pin.
    pins = row
    for _ in range(2):
        if pins and not is_label(pins[0]):
            pins = pins[1:]
    prefixes = {word.text.rstrip(":0123456789") for word in pins}
    return (len(pins) > 1 and len(prefixes) == 1
            and all(is_pin_or_output(word.text) for word in pins))


def is_list_heading(row: Row) -> bool:
    """Return whether a row is a heading such as "name COM PIN".

    The table below such a heading has a row for each segment or icon.
    """
    # The heading needs three words, and may have a few more, such as "Notes".
    if not 3 <= len(row) <= 6:
        return False
    if any(is_label(word) or is_segment_name(word.text) for word in row):
        return False
    # Compare the first three letters, so that "Common" and "Pins" count too.
    beginnings = {word.text.lower()[:3] for word in row}
    return "com" in beginnings and ("pin" in beginnings or "seg" in beginnings)


def looks_tabular(row: Row) -> bool:
    """Return whether at least half of the words are labels or segments."""
    table_words = sum(is_label(word) or is_segment_name(word.text)
                      for word in row)
    return 2 * table_words >= len(row)


def is_prose(row: Row, table_start: int) -> bool:
    """Return whether a row is empty, or looks like a title or a remark.

    `table_start` is the screen position of the table's left edge.
    """
    if not row:
        return True
    if is_label(row[0]) or looks_tabular(row):
        return False
    lower_case_words = sum(word.text.islower() for word in row)
    if not is_single_spaced(row):
        # Wide gaps suggest a table row, unless the line reads like a sentence.
        return lower_case_words > 4
    # An indented line in capitals may be a table row that only has icons.
    is_indented = row[0].start > table_start
    return not is_indented or lower_case_words > 1


def is_title(row: Row) -> bool:
    """Return whether a row above the heading is a title.

    A title such as "MODEL  AB-1234   VOP  3.0V" has wide gaps, so is_prose()
    would take it for a row of the table.
    """
    names_a_com = any(is_numbered_com(word.text) for word in row)
    return len(row) > 2 and not looks_tabular(row) and not names_a_com
