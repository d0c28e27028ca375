# SPDX-License-Identifier: GPL-2.0-only
"""Parse the answers that a user types while mapping a glass (an LCD panel).

The tool lights some elements, which are the areas that the controller can
light, and asks a question. This module parses the answer, detects likely
mistakes, and builds the Step that records the answer. session.py is the main
caller. "Names" in Documentation/mapping.md describes the syntax.

- A part is something that the user can see, and a Label identifies a part.
  Examples are "1a" (segment a of digit 1), "2dp" (a decimal point), an icon,
  and one step of a bar graph. Label.level numbers the steps of a bar graph.
- A unit is a printed unit of measurement, such as °C, beside a row of digits.
  Label.line is the number of that row's first digit, and 0 for other parts.
- A `layout` holds (digit count, segments per digit) for each row of digits.
"""

import re
from dataclasses import replace
from typing import Optional, Sequence

from .. import Problem
from ..model import labels, units
from ..model.glass import SEGMENTS, format_list
from ..model.labels import Label
from .mapping_state import Layout, MappingState, Question, Step

# Icon names that are more likely to be mistyped segments
LIKELY_TYPO = re.compile(r"""
      [0-9].*                       # starts with a numeral: 1_x_a
    | [li|!] (?: [a-m][12]? | [a-g]{2,7} | dp | col | \. )
                                    # has a look-alike for 1: la, ibc, |dp
    | [a-g]{2,7}                    # lacks the digit number: abc
    | .* [0-9][a-g] [-+] .*         # has a malformed range or sum: x1a-
    """, re.VERBOSE)
# Matches 1all, 1a-g and 1a-1g. The groups are the digit number, the first
# segment and the last segment.
SEGMENT_RANGE = re.compile(
    r"([0-9]{1,4})(?:all|([a-m][12]?)-(?:\1)?([a-m][12]?))")
# Matches the + or & between two segments, as in 1a+1b or 1a&b
SEGMENT_JOINER = re.compile(r"(?i)(?<=[0-9][a-m])[+&](?=[0-9]+[a-m]|[a-g]\b)")
# Matches one word of an answer. Spaces and commas separate words. A slash
# separates words only before a numeral or a single segment letter, so 1a/1b
# and 1a/b are two words each, but km/h is one word.
WORD = re.compile(r"(?:[^\s,/]|/(?![0-9]|[a-g]\b))+")
# Matches the ways to write a decimal point after "digit 0", before digit 1
POINT_ZERO = re.compile(r"0(?:\.|dp|p|point)|(?:dp|p)0")
# The answers that mean that nothing is lit
NOTHING_LIT = ("-", "n", "no", "none", "nothing")


def parse_yes_or_no(answer: str) -> bool:
    """Return True for yes and False for no. Reject any other answer."""
    if answer.lower() not in ("y", "yes", "n", "no"):
        raise Problem("answer y or n")
    return answer[0] in "yY"


def step_for_guesses(question: Question, answer: str) -> Step:
    """Return the step for an answer to a drawing of guessed digits.

    The answer is yes, no, or the numbers of the digits that look different.
    """
    guesses = {element: label
               for element, (label,) in question.assumed_wiring.items()}
    guessed_digits = {label.digit or 0 for label in guesses.values()}
    wrong_digits = set(map(int, re.findall("[0-9]{1,4}", answer)))
    if not wrong_digits:
        wrong_digits = set() if parse_yes_or_no(answer) else guessed_digits
    elif not wrong_digits <= guessed_digits:
        raise Problem("the drawing is only about digits "
                      f"{format_list(guessed_digits)}; if anything else is "
                      "lit, answer n")
    return Step(wrong=sorted(wrong_digits), proposed={
        str(element): str(label) for element, label in guesses.items()})


def parse_segment_range(word: str, layout: Layout) -> list[Label]:
    """Return the segments of 1a-g or 1all, or [] if the word is no range."""
    match = SEGMENT_RANGE.fullmatch(word)
    if not match:
        return []
    digit = int(match[1])
    segment_count = labels.digit_info(digit, layout)[0]
    names = SEGMENTS[segment_count]

    def indexes_of(prefix: Optional[str]) -> list[int]:
        # On a 14-segment digit, "g" matches both g1 and g2. For 1all, the
        # prefix is None and matches every segment.
        return [index for index, name in enumerate(names)
                if name.startswith(prefix or "")]

    starts, ends = indexes_of(match[2]), indexes_of(match[3])
    if not starts or not ends or starts[0] > ends[-1]:
        raise Problem(f"{word} is not a valid range; the segments, in order, "
                      "are " + " ".join(names))
    return [Label(name, digit) for name in names[starts[0]:ends[-1] + 1]]


def is_unit_name(word: str) -> bool:
    """Return whether a word is a known unit, such as kWh.

    The units A and g do not count, because they are also segment letters.
    """
    is_segment = word.lower() in SEGMENTS[7]
    return bool(units.standard_spelling(word)) and not is_segment


def unit_label(name: str, first_digit: int = 1) -> Label:
    """Return the label of a unit beside the row that starts at first_digit."""
    # This raises Problem if the name has no ASCII spelling, which the driver
    # needs to recognise the unit in a text.
    labels.ascii_spelling(name)
    # Correct the capitals of a known unit: KWH becomes kWh.
    standard_name = units.standard_spelling(name)
    if standard_name.lower() == name.lower():
        name = standard_name
    return Label(name, icon=True, line=first_digit, unit=True)


def parse_half_step(word: str, layout: Layout) -> list[Label]:
    """Return the half step for ".5", "0.5" or "half", or [] for other words.

    Raise Problem if the line is unknown. Also reject "2.5", which may be the
    half step after digit 2, or an icon as in PM2.5.
    """
    options = [Label("half", digit)
               for digit in labels.line_part_digits("half", layout)]
    if word == "half" or labels.PRINTED_HALF_STEP.fullmatch(word):
        if len(options) < 2:
            return options
    elif not options or not re.fullmatch(r"[0-9]+\.5", word):
        return []
    raise Problem(f'{word} is ambiguous; for a fixed ".5" after a line\'s '
                  f"last digit, write {' or '.join(map(str, options))}; for "
                  f"an icon, write icon:{word}")


def parse_word(word: str, layout: Layout,
               previous_digit: Optional[int]) -> list[Label]:
    """Return the parts that one word of an answer names.

    A single segment letter belongs to `previous_digit`, the digit of the
    previous word, so "1a b" means 1a and 1b. A word that does not look like a
    part of a digit on this glass is the name of an icon.
    """
    if word.lower().startswith("icon:") or labels.is_icon(word):
        return labels.parse(word)
    if layout and is_unit_name(word):
        return [unit_label(word)]
    word = word.lower()
    if word in labels.SIGNS:
        return [Label(word, 1)]
    if layout and POINT_ZERO.fullmatch(word):
        return [Label("lead", 1)]
    if half_step := parse_half_step(word, layout):
        return half_step
    if segments := parse_segment_range(word, layout):
        return segments
    # "2." is short for 2dp, and "2:" is short for 2col.
    if re.fullmatch("[0-9]{1,4}[.:]", word):
        word = word[:-1] + ("dp" if word.endswith(".") else "col")
    if previous_digit is None and word in (*SEGMENTS[7], "y", "yes"):
        raise Problem("name each lit part with its digit number, as in 1a; "
                      f"for an icon, write icon:{word}")

    if word in ("dot", "point", "p"):
        # Without a digit number, these words are icons, not decimal points.
        parts = []
    elif word in SEGMENTS[7]:
        parts = labels.parse_digit_parts(word, previous_digit)
    else:
        parts = labels.parse_digit_parts(word, None)

    leading_number = re.match("[0-9]{1,4}", word)
    if not parts:
        # On a glass with four digits, 1q is a typo, but 12v is an icon.
        if leading_number:
            digit_count = sum(count for count, _ in layout)
            is_digit_number = 0 < int(leading_number[0]) <= min(digit_count, 9)
            if is_digit_number and word[leading_number.end():].isalpha():
                raise Problem(f"{word} is not a known part of a digit, such "
                              "as 1a or 2dp; if it is an icon, write "
                              f"icon:{word}")
        return [labels.parse_icon(word)]
    try:
        labels.check(parts, {}, layout)
    except Problem:
        # The word has the form of a part, but this glass has no such part.
        # Reject col (no digit number), 9a (a segment from a to g) and 1h
        # (starts with a number below 10). Treat 24h and L1 as icons.
        digit, name = parts[0].digit, parts[0].name
        if digit is None or name in (*SEGMENTS[7], *labels.NUMBERED_PARTS):
            raise
        if leading_number and digit < 10:
            raise
        return [labels.parse_icon(word)]
    return parts


def extract_multiword_icons(answer: str, icons: Sequence[Label]
                            ) -> tuple[list[Label], str]:
    """Find the known icons whose names contain a space, comma or slash.

    Return the icons that the answer names, and the rest of the answer. Call
    this first, because splitting the answer into words would split the names.
    """
    named_icons: list[Label] = []
    longest_first = sorted(icons, key=lambda icon: -len(str(icon)))
    for icon in longest_first:
        if re.search(r"[\s,/]", icon.name):
            # Match "icon:low bat" or "low bat", as whole words in any case.
            with_prefix = re.escape(str(icon))
            without_prefix = re.escape(str(icon).removeprefix("icon:"))
            answer, count = re.subn(
                rf"(?i)(?<!\S)(?:{with_prefix}|{without_prefix})(?!\S)", " ",
                answer)
            if count:
                named_icons.append(icon)
    return named_icons, answer


def parse_names(answer: str, layout: Layout,
                icons: Sequence[Label] = ()) -> list[Label]:
    """Return all the parts that an answer names.

    `icons` are the icons from earlier answers. The web UI allows any name for
    an icon, including names that look like other syntax. If an icon is called
    "P1", then "P1" means the icon, and "p1" still means the decimal point of
    digit 1. If an icon is called "half" or ".5", that word means the icon.
    """
    # Icons other than units and the steps of bars
    simple_icons = {icon.name: icon for icon in icons
                    if not icon.line and not icon.level}
    if answer.lower() in NOTHING_LIT:
        return [simple_icons[answer]] if answer in simple_icons else []

    parts, answer = extract_multiword_icons(answer, icons)
    for word in WORD.findall(SEGMENT_JOINER.sub(" ", answer)):
        if word in simple_icons and (not word.islower() or word == "half"):
            parts.append(simple_icons[word])
        else:
            previous_digit = parts[-1].digit if parts else None
            parts += parse_word(word, layout, previous_digit)

    # parse_word() converts an icon's name to lower case. Restore the capitals
    # if the name matches a known icon.
    icons_by_lower_case = {replace(icon, name=icon.name.lower()): icon
                           for icon in icons if not icon.line}
    return [label if label in icons else icons_by_lower_case.get(label, label)
            for label in parts]


def likely_typos(answer: str, layout: Layout,
                 icons: Sequence[Label]) -> list[str]:
    """Return the new icon names in an answer that look like mistyped segments.

    A name that the user wrote with the prefix "icon:" is never reported.
    """
    new_names = [label.name for label in parse_names(answer, layout, icons)
                 if label.icon and not label.line and label not in icons]
    return [name for name in new_names if LIKELY_TYPO.fullmatch(name)
            and f"icon:{name}" not in answer.lower()]


def contradicted_parts(state: MappingState, lit: Sequence[int],
                       seen: Sequence[Label]) -> list[Label]:
    """Return the parts for which an answer contradicts the earlier answers.

    The answer says that the `lit` elements show the `seen` parts. The earlier
    answers gave each part its candidates, the elements that might light it:

    - A seen part is contradicted if none of its candidates is lit.
    - An unseen part is contradicted if all its candidates are lit.
    """
    contradicted = []
    for label, candidate_sets in state.seen_parts.items():
        # Colons, plus signs and units may be on more than one element.
        # So may an icon, once the user has confirmed such an answer.
        if label.may_use_two_elements or label.line \
                or label in state.scattered_icons:
            continue
        candidates = candidate_sets[0] if candidate_sets else set()
        if not candidates or label in state.active_guesses.values():
            continue
        if label in seen:
            is_contradicted = candidates.isdisjoint(lit)
        else:
            is_contradicted = candidates.issubset(lit)
        if is_contradicted:
            contradicted.append(label)
    return contradicted


def step_for_seen_parts(state: MappingState, lit: list[int],
                        seen: Sequence[Label]) -> Step:
    """Return a step that records which parts the `lit` elements showed."""
    # Guessed elements are never lit for this question. If the user sees a
    # guessed part anyway, the guess for that part's digit was wrong.
    wrong_digits = {label.digit or 0
                    for label in state.active_guesses.values()
                    if label in seen}
    return Step(lit=lit, saw=list(dict.fromkeys(map(str, seen))),
                wrong=sorted(wrong_digits))


def step_for_answer(question: Question, answer: str) -> Step:
    """Return the step for a question that is not answered with part names.

    The Step class in mapping_state.py explains each key.
    """
    if question.kind == "digit_count":
        # This raises Problem if the answer is malformed.
        labels.parse_layout(answer)
        return Step(lines=answer)
    if question.kind == "check_guesses":
        return step_for_guesses(question, answer)

    is_yes = parse_yes_or_no(answer)
    if question.kind == "is_anything_lit":
        return Step(some=question.lit) if is_yes else Step(dark=question.lit)
    unit = [str(question.unit)]
    if question.kind == "has_pieces":
        return Step(several=unit) if is_yes else Step(single=unit)
    assert question.kind == "is_unit_complete"
    if is_yes:
        return Step(lit=question.lit, whole=unit)
    return Step(incomplete=unit)
