# SPDX-License-Identifier: GPL-2.0-only
"""Put the digits of an LCD's pin table in order, and group them into lines.

stage5_glass.py calls this module once it is known which cells of the table are
segments. An Entry holds one name from a cell, such as 1A, and its meaning. A
Label is seglcd's own name for that meaning, such as segment a at position 1.

A digit has two numbers. Its "table number" is the number in the data sheet,
which may start at 0, have gaps or count from the right. Its "position" counts
from 1 at the left, and continues from one display line to the next. A display
line is a row of digits on the LCD. A "half digit" only has segments b and c,
and shows the numeral 1.
"""

import itertools
from typing import NamedTuple, Optional, Sequence

from .. import Problem
from ..model import labels
from ..model.glass import SEGMENTS
from ..model.labels import Label
from .entries import Digits, Entry, group_by_digit
from .hints import Findings, Hints, Question
from .stage3_segments import is_half_digit

# The (number of digits, segments per digit) of each display line
Shape = list[tuple[int, int]]
# The table number of the digit at each position, from the left. None stands
# for a digit that has no table number, such as a half digit called K.
DigitOrder = list[Optional[int]]


class LineOption(NamedTuple):
    """One display line, as --lines describes it."""

    digit_count: int
    right_to_left: bool


def is_segment(label: Label) -> bool:
    """Return whether a label is a segment of a digit."""
    return not label.icon and label.name not in labels.NON_SEGMENT_NAMES


def is_point_zero(entry: Entry) -> bool:
    """Return whether an entry is a decimal point such as 0DP or P0."""
    return (entry.punctuation is not None and entry.punctuation.kind == "point"
            and entry.punctuation.number == 0)


def parse_lines_option(hints: Hints) -> list[LineOption]:
    """Parse a --lines value such as "4,2" or "2:rtl,4" (right to left)."""
    lines = []
    for word in (hints.lines or "").lower().replace(",", " ").split():
        size = word.removesuffix(":rtl")
        if ":" in size or not size:
            raise Problem(f"--lines: {word!r} is not a number of digits, "
                          "optionally followed by :rtl, as in 2:rtl,4")
        lines += [LineOption(count, word.endswith(":rtl"))
                  for count, _ in labels.parse_layout(size)]
    if len(lines) > labels.MAX_LINES:
        raise Problem(f"--lines accepts at most {labels.MAX_LINES} lines")
    return lines


def split_at_restarts(entries: Sequence[Entry]) -> list[list[Entry]]:
    """Split the entries into groups wherever the digit numbers start again.

    A new group starts at a pin that only repeats segments, such as 1A and 1B,
    that the current group already has.
    """
    groups: list[list[Entry]] = [[]]
    # The (table number, letter) of each segment in the current group
    seen: set[tuple[int, str]] = set()
    for _, run in itertools.groupby(entries, lambda entry: entry.pin):
        pin_entries = list(run)
        segments = {(entry.segments.digit, letter)
                    for entry in pin_entries if entry.segments
                    for letter in entry.segments.letters}
        if segments and segments <= seen:
            groups.append([])
            seen.clear()
        groups[-1] += pin_entries
        seen |= segments
    return groups


def add_to_numbers(entries: Sequence[Entry], offset: int,
                   first_digit: int) -> None:
    """Add `offset` to the table numbers of a display line's entries.

    `first_digit` is the line's lowest table number. A minus or plus sign with
    no number is given that number first, so that it stays with this line.
    For the same reason, DP0 becomes the leading decimal point of digit 1.
    """
    for entry in entries:
        if entry.segments:
            entry.segments = entry.segments._replace(
                digit=entry.segments.digit + offset)
        elif entry.punctuation:
            if is_point_zero(entry) and first_digit == 1:
                entry.punctuation = entry.punctuation._replace(kind="lead",
                                                               number=1)
            number = entry.punctuation.number
            if number is None and entry.punctuation.kind in labels.SIGNS:
                number = first_digit
            if number is not None:
                entry.punctuation = entry.punctuation._replace(
                    number=number + offset)


def renumber_restarted_lines(entries: Sequence[Entry], hints: Hints,
                             findings: Findings) -> None:
    """Make the table numbers unique if each display line counts from 1.

    For example, digits 1 2 3 4 1 2 become 1 2 3 4 5 6. The user must confirm
    the lines with --lines, because a repeated name may also be a mistake.
    """
    groups = split_at_restarts(entries)
    if len(groups) == 1:
        return
    digits_by_group = [group_by_digit(group) for group in groups]
    for digits in digits_by_group:
        for letters in digits.values():
            # An incomplete digit suggests a mistake instead of a new line.
            if len(letters) < len(SEGMENTS[7]) and not is_half_digit(letters):
                return

    counts = [len(digits) for digits in digits_by_group]
    if counts != [line.digit_count for line in parse_lines_option(hints)]:
        findings.questions.append(Question(groups[1][0].cell.message(
            "the digit numbers start again here. Is each set of digits a "
            "separate display line?"), "lines", ",".join(map(str, counts))))
    for previous_group, group in zip(groups, groups[1:]):
        next_number = max(group_by_digit(previous_group)) + 1
        first_digit = min(group_by_digit(group))
        add_to_numbers(group, next_number - first_digit, first_digit)


def warn_about_gaps(digits: Digits, findings: Findings) -> None:
    """Warn wherever the table's digit numbers skip a number."""
    # The first digit may be number 0 or number 1.
    expected = 0 if 0 in digits else 1
    for number, segments in digits.items():
        if number != expected:
            first_entry = next(iter(segments.values()))
            findings.warnings.append(first_entry.cell.message(
                f"there is no digit {expected}, so the later digits are moved "
                "to close the gap"))
        expected = number + 1


def reverse_lines(order: DigitOrder, lines: Sequence[LineOption]) -> None:
    """Reverse the digits of each display line that has ":rtl" in --lines.

    Digits without a table number stay where they are.
    """
    start = 0
    for line in lines:
        end = min(start + line.digit_count, len(order))
        if line.right_to_left:
            indexes = [index for index in range(start, end)
                       if order[index] is not None]
            numbers = [order[index] for index in indexes]
            for index, number in zip(indexes, reversed(numbers)):
                order[index] = number
        start += line.digit_count


def insert_added_digits(order: DigitOrder, digits: Digits,
                        entries: Sequence[Entry]) -> None:
    """Insert the digits that have no table number into `order`.

    --name K=1bc labels the cell K as segments b and c at position 1. If the
    digit at that position lacks b and c, then K completes that digit. If not,
    K is an additional digit, and the other digits move one position right.
    """
    for position, segments in segments_by_position(entries).items():
        if position > len(order) + 1:
            raise Problem(f"--name: there is no digit {position - 1}")
        number = order[position - 1] if position <= len(order) else None
        if number is None or segments.keys() & digits[number].keys():
            order.insert(position - 1, None)


def place_digits(entries: Sequence[Entry], hints: Hints,
                 findings: Findings) -> DigitOrder:
    """Decide the order of the digits, label the segments, return the order."""
    digits = group_by_digit(entries)
    warn_about_gaps(digits, findings)
    order: DigitOrder = list(digits)
    if hints.right_to_left:
        # This reverses every line, so ":rtl" in --lines is ignored.
        order.reverse()
        lines = []
    else:
        lines = parse_lines_option(hints)
        first_line_is_reversed = bool(lines) and lines[0].right_to_left
        if len(order) > 1 and not first_line_is_reversed:
            findings.assumptions.append(f"digit {order[0]} is the leftmost "
                                        "(if not, use --right-to-left)")

    # --lines may or may not count the digits that --name adds. If it does,
    # insert those digits first, so that each line gets the correct digits.
    if sum(line.digit_count for line in lines) > len(order):
        insert_added_digits(order, digits, entries)
        reverse_lines(order, lines)
    else:
        reverse_lines(order, lines)
        insert_added_digits(order, digits, entries)

    for entry in entries:
        if entry.segments:
            position = order.index(entry.segments.digit) + 1
            entry.labels = [Label(letter, position)
                            for letter in entry.segments.letters]
    return order


def segments_by_position(entries: Sequence[Entry]) -> Digits:
    """Group the entries that have segment labels by position, in order."""
    digits: Digits = {}
    for entry in entries:
        for label in filter(is_segment, entry.labels):
            digits.setdefault(label.digit or 1, {})[label.name] = entry
    return dict(sorted(digits.items()))


def digit_type(letters: Sequence[str]) -> int:
    """Return 7, 14 or 16: the type of digit that has most of these letters."""
    return max(SEGMENTS, key=lambda segment_count: sum(
        letter in SEGMENTS[segment_count] for letter in letters))


def guess_line_lengths(digits: Sequence[list[str]]) -> list[int]:
    """Return the number of digits in each line, given each digit's letters.

    A new line starts wherever the type of digit changes, for example from 14
    to 7 segments. A half digit fits any type.
    """
    lengths = [1] if digits else []
    for previous, current in zip(digits, digits[1:]):
        has_half_digit = is_half_digit(previous) or is_half_digit(current)
        if has_half_digit or digit_type(previous) == digit_type(current):
            lengths[-1] += 1
        else:
            lengths.append(1)
    return lengths


def find_shape(entries: Sequence[Entry], hints: Hints,
               findings: Findings) -> Shape:
    """Return the number and the type of the digits in each display line."""
    digits = [list(segments)
              for segments in segments_by_position(entries).values()]
    if hints.lines:
        lengths = [line.digit_count for line in parse_lines_option(hints)]
        if sum(lengths) != len(digits):
            raise Problem(f"--lines adds up to {sum(lengths)} digits, but the "
                          f"table has {len(digits)}")
    else:
        lengths = guess_line_lengths(digits)
        if max(lengths, default=0) > labels.MAX_DIGITS:
            raise Problem(f"a line may have at most {labels.MAX_DIGITS} "
                          "digits")
        # One line of up to four digits is too ordinary to mention.
        if len(digits) > 4 or len(lengths) > 1:
            findings.assumptions.append(
                "the number of digits in each display line: "
                f"--lines {','.join(map(str, lengths))}")

    shape = []
    start = 0
    for length in lengths:
        letters = list(itertools.chain(*digits[start:start + length]))
        shape.append((length, digit_type(letters)))
        start += length
    return shape


def check_complete(entries: Sequence[Entry], shape: Shape, order: DigitOrder,
                   findings: Findings) -> None:
    """Ask the user about each digit that lacks segments.

    A missing segment is more often a typing mistake than a feature of the LCD.
    A half digit is normal, but only at the start of a display line.
    """
    for position, segments in segments_by_position(entries).items():
        segment_count, starts_line = labels.digit_info(position, shape)
        missing = [letter for letter in SEGMENTS[segment_count]
                   if letter not in segments]
        cell = next(iter(segments.values())).cell
        is_half = is_half_digit(segments)
        is_last_of_several = position == len(order) and position > 1
        if is_half and is_last_of_several:
            findings.questions.append(Question(cell.message(
                "the last digit is a half digit. Are the digits numbered from "
                "the right?"), "right-to-left"))
        elif missing and not (is_half and starts_line):
            number = order[position - 1] or position
            findings.questions.append(Question(cell.message(
                f"digit {number} has no segment {', '.join(missing)}. If a "
                "cell is misspelt, correct it with --name "
                f"CELL={position}{missing[0]}. Is this digit really "
                "incomplete on the glass?"), "partial"))
