# SPDX-License-Identifier: GPL-2.0-only
"""Decide which cells of an LCD's pin table are segments of digits.

A cell cannot be judged in isolation. L1 is a segment if digit 1 has 14
segments, but an icon if digit 1 has 7 segments. The functions here therefore
look at all of the table's entries together. An Entry holds one name from a
cell and the meaning that has been found for the name.

The "basic" segments are the seven segments a to g. A digit with 14 or 16
segments is called alphanumeric. "Punctuation" means a decimal point, a colon
or a sign. stage3_parts.py calls find_segments() and translate_letters().
"""

import re
from typing import Iterable, Sequence

from .. import Problem
from ..model.glass import SEGMENTS
from . import stage3_notation as notation
from .entries import Entry, group_by_digit, unclassified
from .hints import Findings, Hints, Question
from .stage3_notation import SEVEN_SEGMENTS, Notation

# A digit is alphanumeric if it has at least this many letters besides a to g.
# With fewer, the extra names are assumed to be icons or decimal points.
MIN_EXTRA_LETTERS = 4
# A digit certainly exists if the table has this many of its basic segments.
MIN_BASIC_SEGMENTS = 4


def parse_strokes_option(hints: Hints) -> list[str]:
    """Return the table's names for segments a, b, c..., from --strokes."""
    names = (hints.strokes or "").lower().replace(",", " ").split()
    has_duplicates = len(set(names)) != len(names)
    if names and (len(names) not in SEGMENTS or has_duplicates):
        raise Problem("--strokes needs 7, 14 or 16 different names")
    if sorted(names) == list("1234567"):
        # In a name such as C2 (digit 3, segment 2), the segment's number is
        # parsed as a letter: 2 is b. Convert the user's numbers to match.
        return [SEVEN_SEGMENTS[int(name) - 1] for name in names]
    return names


def is_half_digit(letters: Iterable[str]) -> bool:
    """Return whether a digit only has segments b and c, for the numeral 1."""
    return set(letters) == {"b", "c"}


def is_alphanumeric(letters: Iterable[str], basic_letters: set[str]) -> bool:
    """Return whether a digit with these letters has 14 or 16 segments."""
    return len(set(letters) - basic_letters) >= MIN_EXTRA_LETTERS


def report_lettered_digits(entries: Sequence[Entry], has_strokes_option: bool,
                           findings: Findings) -> None:
    """Tell the user how a table with digits A, B, C... has been read."""
    findings.assumptions.append(
        "in each name, the first letter is the digit (A is the first), and "
        "the rest is the segment, a to g")
    # A name such as "a7" or "b-7" shows that the segments are numbered.
    has_numbered_segments = any(
        re.fullmatch(r"[a-z][-_. ]?7", entry.lower_text) for entry in entries)
    if has_numbered_segments and not has_strokes_option:
        findings.optional_questions.append(Question(
            "the segments have numbers, and 1 to 7 are read as a to g. Which "
            "numbers are the top, upper right, lower right, bottom, lower "
            "left, upper left and middle segments?",
            "strokes", "1 2 3 4 5 6 7"))


def mark_possible_segments(entries: Sequence[Entry], table_notation: Notation,
                           user_letters: Sequence[str]) -> None:
    """Set `segments` in each entry whose text looks like a segment name."""
    def is_possible_letter(letter: str) -> bool:
        # "a" and "g2" can be segments, but the "dp" of "1dp" cannot. The "p"
        # of "1p" may be a decimal point, but some vendors have a segment p.
        return len(letter.rstrip("12")) <= 1 or letter in user_letters

    for entry in entries:
        segments = notation.parse_segments(entry.lower_text, table_notation)
        if segments and all(map(is_possible_letter, segments.letters)):
            entry.segments = segments


def unmark_implausible(entries: Sequence[Entry], basic_letters: set[str],
                       allow_partial: bool) -> None:
    """Clear `segments` in entries that only look like segments, such as L1.

    `allow_partial` is True if the user has said that digits may lack segments.
    """
    digits = group_by_digit(entries)
    certain_digits = [
        number for number, letters in digits.items()
        if len(basic_letters & set(letters)) >= MIN_BASIC_SEGMENTS]
    # The range of the certain digits, extended by one digit at each end
    likely_numbers = range(min(certain_digits, default=1) - 1,
                           max(certain_digits, default=0) + 2)

    def digit_exists(number: int) -> bool:
        if number in certain_digits:
            return True
        # Any other digit needs two of these three kinds of evidence.
        has_two_segments = len(basic_letters & set(digits[number])) > 1
        has_likely_number = number in likely_numbers
        return sum([has_two_segments, has_likely_number, allow_partial]) >= 2

    for entry in entries:
        if not entry.segments:
            continue
        number, letters = entry.segments
        # "AC1" could be segments a and c of digit 1, wired together. But it
        # must be an icon if the table also has a cell "A1".
        duplicates_a_segment = len(letters) > 1 and any(
            other.segments == (number, (letter,))
            for other in entries for letter in letters)
        letters_fit_digit = (set(letters) <= basic_letters
                             or is_alphanumeric(digits[number], basic_letters))
        if (duplicates_a_segment or not letters_fit_digit
                or not digit_exists(number)):
            entry.segments = None


def fill_gaps(entries: Sequence[Entry], basic_letters: set[str]) -> None:
    """Accept A1 in a table that writes 1A, or vice versa, to complete a digit.

    The name must supply a missing segment of a 7-segment digit.
    """
    digits = group_by_digit(entries)
    for entry in unclassified(entries):
        for parse in (notation.parse_number_first,
                      notation.parse_segment_first):
            segments = notation.parse_segments(entry.lower_text, parse)
            if not segments or segments.digit not in digits:
                continue
            existing = set(digits[segments.digit])
            is_missing = set(segments.letters) <= basic_letters - existing
            if is_missing and not is_alphanumeric(existing, basic_letters):
                entry.segments = segments
                break


def find_segments(entries: Sequence[Entry], hints: Hints,
                  findings: Findings) -> None:
    """Mark the entries that are segments, and then those that are punctuation.

    The segments keep the table's own letters until translate_letters().
    """
    user_letters = parse_strokes_option(hints)
    basic_letters = set(user_letters if len(user_letters) == 7
                        else SEVEN_SEGMENTS)
    candidates = unclassified(entries)
    table_notation = notation.choose_notation(
        (entry.lower_text for entry in candidates), basic_letters)
    digits_are_letters = table_notation is notation.parse_digit_as_letter
    if digits_are_letters:
        report_lettered_digits(candidates, bool(user_letters), findings)

    mark_possible_segments(candidates, table_notation, user_letters)
    unmark_implausible(candidates, basic_letters, hints.partial)
    if not digits_are_letters:
        fill_gaps(candidates, basic_letters)
    for entry in unclassified(candidates):
        entry.punctuation = notation.parse_punctuation(entry.lower_text,
                                                       table_notation)


def guess_letter_order(letters: set[str], findings: Findings) -> list[str]:
    """Return the letters of an alphanumeric digit in seglcd's segment order.

    If the letters follow no known convention, ask the user. The result is then
    an arbitrary order, so that the rest of the table can still be checked.
    """
    # The letter p may be the decimal point instead of a segment.
    convention = (notation.find_convention(letters)
                  or notation.find_convention(letters - {"p"}))
    if convention:
        ordered = notation.LETTER_CONVENTIONS[convention].split()
        findings.assumptions.append(
            f"the letters of the {len(ordered)} segments follow {convention}: "
            f"--strokes '{' '.join(ordered)}'")
        return ordered

    segment_count = 16 if len(letters) >= 16 else 14
    ordered = sorted(letters)
    findings.questions.append(Question(
        f"the segments are called {' '.join(ordered)}, which is not a known "
        "convention. What does the table call seglcd's segments "
        f"{' '.join(SEGMENTS[segment_count])}?", "strokes", " ".join(ordered)))
    return ordered[:segment_count]


def translate_letters(entries: Sequence[Entry], hints: Hints,
                      findings: Findings) -> None:
    """Replace the vendor's segment letters with seglcd's letters.

    The letters of 7-segment digits only change if --strokes lists seven names.
    """
    table_letters = parse_strokes_option(hints)
    digits = group_by_digit(entries)
    to_translate = {number for number, letters in digits.items()
                    if len(table_letters) == 7
                    or is_alphanumeric(letters, set(SEVEN_SEGMENTS))}
    if not to_translate:
        return
    if not table_letters:
        used_letters = {letter for number in to_translate
                        for letter in digits[number]}
        table_letters = guess_letter_order(used_letters, findings)

    if len(table_letters) == 7:
        segment_count = 7
    else:
        segment_count = 16 if len(table_letters) > 14 else 14
    translation = dict(zip(table_letters, SEGMENTS[segment_count]))
    for entry in entries:
        if not entry.segments or entry.segments.digit not in to_translate:
            continue
        letters = entry.segments.letters
        if all(letter in translation for letter in letters):
            entry.segments = entry.segments._replace(
                letters=tuple(translation[letter] for letter in letters))
        else:
            # The name is not a segment after all. 1P may be a decimal point.
            entry.segments = None
            entry.punctuation = notation.parse_punctuation(entry.lower_text)
