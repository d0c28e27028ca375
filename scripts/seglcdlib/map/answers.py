# SPDX-License-Identifier: GPL-2.0-only
"""What a user's answer means, and whether it looks like a slip."""

import re
from dataclasses import replace
from typing import Optional, Sequence

from .. import Problem
from ..model import labels, units
from ..model.glass import SEGMENTS, format_list
from ..model.labels import Label
from .mapping_state import MappingState, Question, Step

Shape = Sequence[tuple[int, int]]
# A figure first, an l or an I for a 1, or strokes without their digit
SLIP = re.compile(r"[0-9].*|[li|!](?:[a-m][12]?|[a-g]{2,7}|dp|col|\.)|"
                  r"[a-g]{2,7}|.*[0-9][a-g][-+].*")
NOTHING = ("-", "n", "no", "none", "nothing")


def yes_or_no(answer: str) -> bool:
    """A yes or a no."""
    if answer.lower() not in ("y", "yes", "n", "no"):
        raise Problem("answer y or n")
    return answer[0] in "yY"


def compare(question: Question, answer: str) -> Step:
    """The answer to a picture of some guesses."""
    digits = {label.digit or 0 for label, in question.proposed.values()}
    wrong = set(map(int, re.findall("[0-9]{1,4}", answer)))
    if not wrong:
        wrong = set() if yes_or_no(answer) else digits
    elif not wrong <= digits:
        raise Problem(f"the picture is of digits {format_list(digits)}; "
                      "if anything else is lit, answer n")
    return Step(wrong=sorted(wrong), proposed={
        str(element): str(label)
        for element, (label,) in question.proposed.items()})


def parse_run(word: str, shape: Shape) -> list[Label]:
    """1a-g or 1a-1g for a run of strokes, and 1all for all of a digit's."""
    found = re.fullmatch(
        r"([0-9]{1,4})(?:all|([a-m][12]?)-(?:\1)?([a-m][12]?))", word)
    if not found:
        return []
    names = SEGMENTS[labels.kind_of(int(found[1]), shape)[0]]
    # Of a stroke in two halves, a run takes both.
    first, last = ([at for at, name in enumerate(names)
                    if name.startswith(end or "")]
                   for end in found.group(2, 3))
    if not first or not last or first[0] > last[-1]:
        raise Problem(f"{word} is not a run of the segments "
                      + " ".join(names))
    return [Label(name, int(found[1]))
            for name in names[first[0]:last[-1] + 1]]


def is_bare_unit(word: str) -> bool:
    """Whether a word is a unit as a glass prints it, and not a stroke."""
    return bool(units.known(word)) and word.lower() not in SEGMENTS[7]


def unit_named(name: str, line: int = 1) -> Label:
    """Return a unit of the line that starts with a given digit."""
    usual = units.known(name)
    # Refuse a name that the driver could not match against a text.
    labels.ascii_spelling(name)
    return Label(usual if usual.lower() == name.lower() else name,
                 icon=True, line=line, unit=True)


def parse_word(word: str, shape: Shape,
               digit: Optional[int]) -> list[Label]:
    """One name in an answer. What can be no part of this glass is an icon."""
    if word.lower().startswith("icon:") or labels.is_icon(word):
        return labels.parse(word)
    if shape and is_bare_unit(word):
        return [unit_named(word)]
    word = word.lower()
    if word in labels.SIGNS:
        return [Label(word, 1)]
    if run := parse_run(word, shape):
        return run
    word = re.sub(r"^([0-9]{1,4})([.:])$", lambda found: found[1] + (
        "dp" if found[2] == "." else "col"), word)
    if digit is None and word in (*SEGMENTS[7], "y", "yes"):
        raise Problem("name each part, as in 1a; for an icon, write "
                      f"icon:{word}")

    parts = [] if word in ("dot", "point", "p") \
        else labels.parse_parts(word, digit if word in SEGMENTS[7] else None)
    number = re.match("[0-9]{1,4}", word)
    if not parts:
        if number and 0 < int(number[0]) <= min(sum(n for n, _ in shape), 9) \
                and word[number.end():].isalpha():
            raise Problem(f"{word} is not a known part of a digit, such as "
                          f"1a or 2dp; if it is an icon, write icon:{word}")
        return [labels.parse_icon(word)]
    try:
        labels.check(parts, {}, shape)
    except Problem:
        # 24h and L1 are icons, but 3a and 1h are more likely slips.
        if parts[0].digit is None or parts[0].name in SEGMENTS[7] \
                or number and parts[0].digit < 10:
            raise
        return [labels.parse_icon(word)]
    return parts


def parse_names(answer: str, shape: Shape,
                icons: Sequence[Label] = ()) -> list[Label]:
    """Return all the parts that an answer names.

    The known icons may have been named in the web UI, where any name is
    allowed. So "P1" is the icon of that name if there is one, although "p1"
    is still the decimal point of digit 1.
    """
    seen: list[Label] = []
    known = {icon.name: icon for icon in icons
             if not icon.line and not icon.level}
    if answer.lower() in NOTHING:
        return [known[answer]] if answer in known else []
    for icon in sorted(icons, key=lambda icon: -len(str(icon))):
        if re.search(r"[\s,/]", icon.name):
            answer, count = re.subn(
                rf"(?i)(?<!\S)(?:{re.escape(str(icon))}|"
                rf"{re.escape(str(icon).removeprefix('icon:'))})(?!\S)",
                " ", answer)
            seen += [icon][:count]
    answer = re.sub(r"(?i)(?<=[0-9][a-m])[+&](?=[0-9]+[a-m]|[a-g]\b)", " ",
                    answer)
    for word in re.findall(r"(?:[^\s,/]|/(?![0-9]|[a-g]\b))+", answer):
        if word in known and not word.islower():
            seen.append(known[word])
        else:
            seen += parse_word(word, shape, seen[-1].digit if seen else None)
    # Bare names are read in lower case, but a known icon keeps its capitals.
    spellings = {replace(icon, name=icon.name.lower()): icon
                 for icon in icons if not icon.line}
    return [label if label in icons else spellings.get(label, label)
            for label in seen]


def likely_typos(answer: str, shape: Shape,
                 icons: Sequence[Label]) -> list[str]:
    """The new icons in an answer whose names look like mistyped strokes."""
    return [label.name for label in parse_names(answer, shape, icons)
            if label.icon and not label.line and label not in icons
            and SLIP.fullmatch(label.name)
            and f"icon:{label.name}" not in answer.lower()]


def contradicted(survey: MappingState, lit: Sequence[int],
                 seen: Sequence[Label]) -> list[Label]:
    """Return parts that earlier answers put elsewhere, or only on these.

    Units are left out, because they may have several pieces.
    """
    return [label for label, places in survey.sightings.items()
            if not label.may_use_two_elements and not label.line and places
            and places[0]
            and label not in survey.guessed.values()
            and (places[0].isdisjoint(lit) if label in seen
                 else places[0] <= set(lit))]


def sighting(survey: MappingState, lit: list[int],
             seen: Sequence[Label]) -> Step:
    """The step for what was seen lit."""
    # What the user sees overrules what was only guessed.
    return Step(lit=lit, saw=list(dict.fromkeys(map(str, seen))), wrong=sorted(
        {label.digit or 0 for label in survey.guessed.values()
         if label in seen}))


def understand(question: Question, answer: str) -> Step:
    """What an answer tells us that names no parts."""
    if question.kind == "lines":
        labels.parse_shape(answer)
        return Step(lines=answer)
    if question.kind == "any":
        return (Step(some=question.lit) if yes_or_no(answer)
                else Step(dark=question.lit))
    unit = [str(question.unit)]
    if question.kind == "several":
        return Step(several=unit) if yes_or_no(answer) else Step(single=unit)
    if question.kind == "whole":
        return (Step(lit=question.lit, whole=unit) if yes_or_no(answer)
                else Step(incomplete=unit))
    return compare(question, answer)
