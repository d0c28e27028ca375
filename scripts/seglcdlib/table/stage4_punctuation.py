# SPDX-License-Identifier: GPL-2.0-only
"""Attach the decimal points, colons, signs and units of an LCD to its digits.

stage5_glass.py calls this module once the digits of the LCD's pin table are in
order. An Entry holds one name from a table cell, such as DP3. "Punctuation" is
a decimal point, a colon, a sign or a half step, which is a fixed ".5" after a
line's last digit. Each place_*() function gives entries a Label, such as
"decimal point after digit 3", or asks the user which is meant.

A digit's "table number" is its number in the data sheet. Its "position" counts
from 1 at the left of the LCD. `order` lists the table numbers by position. A
"display line" is a row of digits.
"""

import re
from dataclasses import replace
from typing import Optional, Sequence

from .. import Problem
from ..model import labels, units
from ..model.labels import Label
from .entries import Entry, list_cells, name_question
from .hints import Findings, Hints, Question
from .ranges import parse_numbers
from .stage3_notation import Punctuation
from .stage4_digits import DigitOrder, Shape, is_point_zero, is_segment

# The two segments on the left side of a digit
LEFT_SEGMENTS = ("e", "f")
# Names that may mean a half step, but may also be icons: "half", "2.5" (as in
# PM2.5), and the "1/2" of a fuel gauge. Stage 1 turns ½ into "1\u20442".
POSSIBLE_HALF_STEP = re.compile(r"half|[0-9]*[.,]5|1[/\u2044]2")
# A number with decimals, as on a printed scale: "1.0", "1.5" or ".2"
DECIMAL_NUMBER = re.compile(r"[0-9]*[.,][0-9]+")


def find_punctuation(entries: Sequence[Entry],
                     kind: str) -> dict[Entry, Punctuation]:
    """Return the entries of one kind, such as "point" or "minus"."""
    return {entry: entry.punctuation for entry in entries
            if entry.punctuation and entry.punctuation.kind == kind}


def segments_on_pin(pin: int, entries: Sequence[Entry]) -> list[Label]:
    """Return the labels of the segments that are wired to one pin."""
    return [label for entry in entries if entry.pin == pin
            for label in entry.labels if is_segment(label)]


def digit_position(entry: Entry, entries: Sequence[Entry],
                   order: DigitOrder) -> Optional[int]:
    """Return the position of the digit that a punctuation entry refers to.

    A name such as DP3 refers to the digit with table number 3. A name without
    a number refers to the digit that has segments on the same pin. Return None
    if there is not exactly one such digit.
    """
    assert entry.punctuation
    number = entry.punctuation.number
    if number is not None:
        return order.index(number) + 1 if number in order else None
    positions = {label.digit for label in segments_on_pin(entry.pin, entries)}
    return positions.pop() if len(positions) == 1 else None


def place_half_steps(entries: Sequence[Entry], order: DigitOrder, shape: Shape,
                     findings: Findings) -> None:
    """Turn the cells ".5" and "0.5" into half steps, and ask about doubts.

    Stage 3 has read ".5" as the decimal point of digit 5, and the other names
    in POSSIBLE_HALF_STEP as icons. A doubtful cell keeps that meaning.
    """
    last_digits = labels.line_part_digits("half", shape)
    unnamed = [entry for entry in entries if not entry.is_final]
    candidates = [entry for entry in unnamed
                  if shape and POSSIBLE_HALF_STEP.fullmatch(entry.lower_text)]
    printed = [entry for entry in candidates
               if labels.PRINTED_HALF_STEP.fullmatch(entry.text)]
    other_numbers = [entry for entry in unnamed if entry not in printed
                     and DECIMAL_NUMBER.fullmatch(entry.text)]
    for entry in candidates:
        if entry.punctuation:
            is_doubtful = len(printed) == 1 and bool(
                digit_position(entry, entries, order))
            # In a table that also has ".4", ".5" is surely a decimal point.
            if is_doubtful and any(other.punctuation
                                   for other in other_numbers):
                continue
        else:
            is_doubtful = entry not in printed or any(
                not other.punctuation for other in other_numbers)
        # With several lines, look for a line's last digit on the same pin.
        on_pin = {label.digit for label in segments_on_pin(entry.pin, entries)}
        digits = [digit for digit in last_digits
                  if digit in on_pin or len(shape) == 1]
        if len(digits) == 1 and not is_doubtful:
            entry.punctuation, entry.labels = None, [Label("half", digits[0])]
            findings.assumptions.append(
                f"{entry.cell.text} is the half step after digit {digits[0]} "
                "from the left (if not, rename it with --name)")
            continue

        choices = [(f"after digit {digit}", f"{digit}half")
                   for digit in last_digits]
        questions = findings.optional_questions
        if not entry.punctuation:
            text = "this cell is read as an icon"
            choices.append(("none", str(entry.labels[0])))
        elif is_doubtful:
            text = "this cell is read as the decimal point of digit 5"
        else:
            # The cell cannot be a decimal point, so there is no default.
            text = "the display line of this cell is unknown"
            entry.punctuation, questions = None, findings.questions
        question = name_question(
            entry, entries, f'{text}. If it is a fixed ".5", which digit does '
            "it follow?", choices[0][1])
        questions.append(question._replace(choices=tuple(choices)))


def points_precede_digits(positions: dict[Entry, int],
                          entries: Sequence[Entry], order: DigitOrder) -> bool:
    """Guess whether each decimal point is named after the digit on its right.

    `positions` has the digit in each decimal point's name. Four digits with
    decimal points 2, 3 and 4 may be 8.8.8.8 (named after the right digit) or
    88.8.8. (the left digit). If the first digit has a decimal point, or the
    last has none, always assume the left digit.
    """
    if 1 in positions.values() or len(order) not in positions.values():
        return False
    # Assume the right digit if the first digit has no table number (like a
    # leading "1" called K), or if the decimal points are called 2H, 3H...
    starts_with_added_digit = order[0] is None
    words = {entry.punctuation.word for entry in positions
             if entry.punctuation}
    if starts_with_added_digit or words == {"h"}:
        return True
    # A name such as DP3 normally means the decimal point after digit 3.
    if words & {"dp", "p", "dot", "point"}:
        return False
    # A decimal point that shares a pin with segment e or f is on the left.
    pins_with_left_segments = {
        entry.pin for entry in entries for label in entry.labels
        if is_segment(label) and label.name in LEFT_SEGMENTS}
    return all(entry.pin in pins_with_left_segments for entry in positions)


def points_have_serial_numbers(positions: dict[Entry, int],
                               entries: Sequence[Entry],
                               order: DigitOrder) -> bool:
    """Guess whether P2 means "second decimal point" instead of "digit 2".

    For example, an LCD with four digits may call its only decimal point P1
    although that decimal point follows digit 2. `positions` has the digit that
    each number would refer to.
    """
    serial_numbers = sorted(
        entry.punctuation.number or 0 for entry in positions
        if entry.punctuation and not entry.punctuation.names_digit)
    are_serial_numbers = serial_numbers == list(range(1, len(positions) + 1))
    # With a decimal point between every two digits, both meanings agree.
    fill_every_gap = len(positions) >= len(order) - 1
    if not are_serial_numbers or fill_every_gap:
        return False

    # A decimal point normally shares its pin with its own digit, or with the
    # left side of the next digit. Look for a pin that contradicts this.
    for entry, position in positions.items():
        segments = segments_on_pin(entry.pin, entries)
        with_own_digit = any(label.digit == position for label in segments)
        with_next_digit = any(
            label.digit == position + 1 and label.name in LEFT_SEGMENTS
            for label in segments)
        if segments and not with_own_digit and not with_next_digit:
            return True
    return False


def zero_is_leading(entry: Entry, point_count: int, order: DigitOrder) -> bool:
    """Return whether an entry is a 0DP or P0 to the left of digit 1.

    On four digits, P0 to P2 may instead be the three decimal points of
    8.8.8.8, counted from 0. The user must then say what P0 is.
    """
    assert entry.punctuation
    may_count_from_zero = (not entry.punctuation.names_digit
                           and point_count == len(order) - 1)
    return (is_point_zero(entry) and order[:1] == [1] and 0 not in order
            and not may_count_from_zero)


def place_points(entries: Sequence[Entry], order: DigitOrder, shape: Shape,
                 hints: Hints, findings: Findings) -> None:
    """Label each decimal point with the digit that it follows.

    A decimal point before a line's first digit gets the label "lead" instead.
    """
    first_digits = labels.line_part_digits("lead", shape)
    points = find_punctuation(entries, "point")
    positions = {}
    for entry in points:
        if position := digit_position(entry, entries, order):
            positions[entry] = position
    if hints.points:
        before_digits = hints.points == "before"
    else:
        if points_have_serial_numbers(positions, entries, order):
            # The numbers do not identify digits, so ask about each point.
            positions = {}
        before_digits = points_precede_digits(positions, entries, order)

    for entry in points:
        position = positions.get(entry)
        if position and not before_digits:
            entry.labels = [Label("point", position)]
        elif position in first_digits:
            entry.labels = [Label("lead", position)]
        elif position:
            entry.labels = [Label("point", position - 1)]
        elif not before_digits and zero_is_leading(entry, len(points), order):
            entry.labels = [Label("lead", 1)]
            findings.assumptions.append(
                f"{entry.cell.text} is the decimal point before the first "
                "digit (if not, rename it with --name)")
        else:
            findings.questions.append(name_question(
                entry, entries, "which digit does this decimal point follow? "
                "It may also come before a line's first digit (1lead), or be "
                "a colon (2col) or an icon (icon:dot).", "2dp"))
    # add_to_numbers() has marked DP0 in later lines that count from 1 again.
    for entry in find_punctuation(entries, "lead"):
        position = digit_position(entry, entries, order)
        entry.labels = [Label("lead", position)]
        findings.assumptions.append(
            f"{entry.cell.text} is the decimal point before digit {position} "
            "from the left (if not, rename it with --name)")
    if positions and not hints.points:
        side = "before" if before_digits else "after"
        other_side = "after" if before_digits else "before"
        findings.assumptions.append(
            f"{list_cells(list(positions))}: decimal points, each {side} its "
            f"digit (if not, use --points {other_side})")


def resolve_ambiguous_colons(colons: dict[Entry, Punctuation],
                             order: DigitOrder, hints: Hints,
                             findings: Findings
                             ) -> dict[Optional[int], Optional[int]]:
    """Find the positions of colons whose names may not identify a digit.

    COL2 may follow digit 2, or may just be the second colon. The result maps
    each colon's number (None for a plain COL) to the position of its digit, or
    to None if the user still has to answer. Return {} if the numbers can only
    mean digits, as COL2 and COL4 do when there is no COL1.
    """
    colon_numbers = sorted({colon.number for colon in colons.values()},
                           key=lambda number: number or 0)
    if hints.colon:
        digits = parse_numbers(hints.colon, "--colon")
        if len(digits) != len(colon_numbers):
            raise Problem(f"--colon lists {len(digits)} digits, but the table "
                          f"has {len(colon_numbers)} colons to position")
        if not set(digits) <= set(order):
            raise Problem(f"--colon {hints.colon}: there is no such digit")
        return {number: order.index(digit) + 1
                for number, digit in zip(colon_numbers, digits)}
    if not colon_numbers:
        return {}
    if colon_numbers == [None] and len(order) == 4 and not hints.lines:
        findings.assumptions.append("the colon is in the middle of the four "
                                    "digits (if not, use --colon)")
        return {None: 2}

    are_serial_numbers = colon_numbers == [*range(1, len(colon_numbers) + 1)]
    if None not in colon_numbers and not are_serial_numbers:
        return {}
    # Suggest a clock, with colons after digits 2, 4 and so on.
    example = ",".join(str(2 * index + 2)
                       for index in range(len(colon_numbers)))
    entries = list(colons)
    findings.questions.append(Question(entries[0].cell.message(
        f"which digit does each of {list_cells(entries)} follow? If a name is "
        "not a colon, rename it with --name."), "colon", example))
    return dict.fromkeys(colon_numbers)


def place_colons(entries: Sequence[Entry], order: DigitOrder, hints: Hints,
                 findings: Findings) -> None:
    """Label each colon with the digit that it follows."""
    colons = find_punctuation(entries, "colon")
    ambiguous = {entry: colon for entry, colon in colons.items()
                 if not colon.names_digit}
    resolved = resolve_ambiguous_colons(ambiguous, order, hints, findings)
    for entry, colon in colons.items():
        if entry in ambiguous and colon.number in resolved:
            position = resolved[colon.number]
        else:
            position = digit_position(entry, entries, order)
            if not position:
                findings.questions.append(name_question(
                    entry, entries, "which digit does this colon follow?",
                    "2col"))
        if position:
            entry.labels = [Label("colon", position)]


def place_signs(entries: Sequence[Entry], order: DigitOrder, shape: Shape,
                findings: Findings) -> None:
    """Label each minus and plus sign with the digit that it precedes.

    A sign must precede the first digit of a display line. A sign without a
    number precedes digit 1.
    """
    signs = {**find_punctuation(entries, "minus"),
             **find_punctuation(entries, "plus")}
    for entry, sign in signs.items():
        position: Optional[int] = 1
        if sign.number is not None or not order:
            position = digit_position(entry, entries, order)
        starts_line = False
        if position:
            _, starts_line = labels.digit_info(position, shape)
        if starts_line:
            entry.labels = [Label(sign.kind, position)]
            findings.assumptions.append(
                f"{entry.cell.text} is the {sign.kind} sign before digit "
                f"{position} from the left (if not, rename it with --name)")
        else:
            findings.questions.append(name_question(
                entry, entries, "which display line does this sign belong to? "
                "Name the line's first digit, or make the sign an icon "
                "(icon:sign).", f"1{sign.kind}"))

    def with_default_digit(label: Label) -> Label:
        is_sign = label.name in labels.SIGNS and not label.icon
        if is_sign and label.digit is None:
            return Label(label.name, 1)
        return label

    # The user may have written a sign without a number, as in --name X=minus.
    for entry in entries:
        entry.labels = [with_default_digit(label) for label in entry.labels]


def place_units(entries: Sequence[Entry], shape: Shape,
                findings: Findings) -> None:
    """Turn the icons that are known units, such as °C, into symbols.

    An icon is switched through an LED class device. A symbol is lit by text:
    writing "21°C" to a display line lights that line's °C. These units can be
    lit in both ways. If the LCD has several lines, the user must choose one.
    """
    # The range of digit positions in each display line
    lines = list(labels.digit_ranges(shape))
    if not lines:
        return
    for entry in entries:
        is_icon = bool(entry.labels) and entry.labels[0].icon
        is_unit = is_icon and bool(units.standard_spelling(entry.text))
        if entry.is_final or not is_unit:
            continue
        if len(lines) == 1:
            entry.labels = [replace(entry.labels[0], name=entry.text, line=1,
                                    unit=True)]
            continue
        # "5unit:°C" is a unit of the line that starts with digit 5.
        choices = [(f"line {number}", f"{line.start}unit:{entry.text}")
                   for number, line in enumerate(lines, 1)]
        choices.append(("none", f"icon:{entry.labels[0].name}"))
        question = name_question(
            entry, entries, "this unit stays an icon, which text cannot "
            "light, until you choose a display line for it. Which line does "
            "it belong to?", f"1unit:{entry.text}")
        findings.optional_questions.append(
            question._replace(choices=tuple(choices)))


def group_icons(entries: Sequence[Entry], findings: Findings) -> None:
    """Decide what an icon or symbol means if several cells have its name.

    The cells are the steps of a bar graph, and get numbers. If one of them is
    written "linked:NAME", they are the pieces of one icon instead. The cells
    of a symbol are always pieces, but get numbers to make their labels differ.
    """
    entries_by_icon: dict[Label, list[Entry]] = {}
    for entry in entries:
        if entry.labels and entry.labels[0].icon and not entry.labels[0].level:
            entries_by_icon.setdefault(entry.labels[0], []).append(entry)
    for label, group in entries_by_icon.items():
        if len(group) == 1:
            continue
        is_linked = any(entry.is_linked for entry in group)
        if not is_linked:
            for level, entry in enumerate(group, 1):
                entry.labels = [replace(label, level=level)]

        cells = f"{list_cells(group)} names {len(group)} elements"
        if is_linked or label.is_symbol:
            findings.assumptions.append(f"{cells}, which light together")
            continue
        findings.assumptions.append(
            f"{cells}, which form one bar in the table's order; brightness "
            f"{len(group)} lights the whole bar")
        # The answer "a bar graph" is given with --name, or in one cell.
        if not any(entry.is_final or entry.lower_text.startswith("icon:")
                   for entry in group):
            linked = labels.LINKED_PREFIX + label.name
            findings.optional_questions.append(Question(
                group[0].cell.message(
                    "the cells with this name are read as a bar graph. Are "
                    "they one icon, whose elements light together?"),
                "name", linked, f"{group[0].cell.text}=",
                (("one icon", linked), ("a bar graph", str(label)))))
