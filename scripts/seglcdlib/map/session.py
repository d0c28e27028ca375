# SPDX-License-Identifier: GPL-2.0-only
"""Map a glass by lighting its elements and asking what lit up."""

import contextlib
import re
import shlex
import shutil
import sys
from typing import Iterator, Optional

from .. import Problem
from ..board.display import Board, Display
from ..draw import terminal
from ..model import labels
from ..model.glass import STROKES, Glass, format_list, printable
from ..model.labels import Label
from . import questions
from .knowledge import Question, Step, Survey
from .saved import Journal
from .table_check import Proof

HELP = """\
Digits count from 1 at the left, on through the lines. Name all that is lit,
in any order, with spaces between:
  3a 3bfg   strokes of digit 3           --a--      -a1-a2-
  3dp 3col  the point or colon after it  f   b      f h i j b
  minus     a sign before digit 1        --g--      -g1-g2-
  battery   an icon, by any name         e   c      e k l m c
  signal#2  the second step of a bar     --d--      -d1-d2-
  Enter     nothing lit                  (14 strokes: a and d are whole)
  symbol:kWh   a unit that text lights; 5symbol:kWh on the line of digit 5
At any question: undo, help, or quit. Run the same command again to go on.
"""
PROMPTS = {
    "lines": "All is lit. How many digits has each line (4, 8x14, 4 2)?",
    "name": "What is lit?",
    "any": "Is anything lit (y/n)?",
    "proposal": "The other digits seem to follow a pattern. Does the glass "
                "look like this (y/n, or the digits that differ)?",
    "check": "A last check. Does the glass look like this (y/n, or the "
             "digits that differ)?",
    "table": "By the table, does the glass look like this (y/n)?",
}


def yes_or_no(answer: str) -> bool:
    """A yes or a no."""
    if answer.lower() not in ("y", "yes", "n", "no"):
        raise Problem("answer y or n")
    return answer[0] in "yY"


def compare(question: Question, answer: str) -> Step:
    """The answer to a picture."""
    if question.kind == "table":
        return Step(lit=question.lit, same=yes_or_no(answer), shown=sorted({
            str(label) for element in question.lit
            for label in question.proposed[element]}))

    digits = {label.digit or 0 for label, in question.proposed.values()}
    wrong = set(map(int, re.findall("[0-9]{1,4}", answer)))
    if not wrong:
        wrong = set() if yes_or_no(answer) else digits
    elif not wrong <= digits:
        raise Problem(f"the picture is of digits {format_list(digits)}; "
                      "if anything else is lit, answer n")
    step = Step(checked=question.picture, wrong=sorted(wrong))
    if question.kind == "proposal":
        step["proposed"] = {str(element): str(label) for element, (label,)
                            in question.proposed.items()}
    return step


def parse_word(word: str, shape: list[tuple[int, int]],
               digit: Optional[int]) -> list[Label]:
    """One name in an answer. What can be no part of this glass is an icon."""
    if word.lower().startswith("icon:") or labels.is_icon(word):
        return labels.parse(word)
    word = word.lower()
    if word in labels.SIGNS:
        return [Label(word, 1)]
    if digit is None and word in (*STROKES[7], "y", "yes"):
        raise Problem(f"name it, as in 1a; an icon would be icon:{word}")

    parts = [] if word in ("dot", "point", "p") \
        else labels.parse_parts(word, digit if word in STROKES[7] else None)
    number = re.match("[0-9]{1,4}", word)
    if not parts:
        if number and 0 < int(number[0]) <= min(sum(n for n, _ in shape), 9) \
                and word[number.end():].isalpha():
            raise Problem(f"{word} is no part of a digit that I know, such as "
                          f"1a or 2dp; if it is an icon, write icon:{word}")
        return [labels.parse_icon(word)]
    try:
        labels.check(parts, {}, shape)
    except Problem:
        # 24h and L1 are icons, but 3a and 1h are more likely slips.
        if parts[0].digit is None or parts[0].name in STROKES[7] \
                or number and parts[0].digit < 10:
            raise
        return [labels.parse_icon(word)]
    return parts


def sighting(survey: Survey, shape: list[tuple[int, int]], lit: list[int],
             answer: str) -> Step:
    """The answer to what is lit."""
    seen: list[Label] = []
    if answer.lower() not in ("-", "n", "no", "none", "nothing"):
        for word in re.findall(r"(?:[^\s,/]|/(?![0-9]|[a-g]\b))+", answer):
            seen += parse_word(word, shape, seen[-1].digit if seen else None)

    known = {element: [label for label in named if not label.twofold]
             for element, named in survey.named.items()
             if element not in lit and element not in survey.guessed}
    known[-1] = [label for label, places in survey.open.items()
                 if not label.twofold and places.isdisjoint(lit)]
    for label in seen:
        labels.check([label], known, shape)
    # What the user sees overrules what was only guessed.
    return Step(lit=lit, saw=list(dict.fromkeys(map(str, seen))), wrong=sorted(
        {label.digit or 0 for label in survey.guessed.values()
         if label in seen}))


def understand(survey: Survey, question: Question, answer: str,
               shape: Optional[list[tuple[int, int]]] = None) -> Step:
    """What an answer tells us. The shape is a table's, if there is one."""
    if question.kind == "lines":
        labels.parse_shape(answer)
        return Step(lines=answer)
    if question.kind == "any":
        return (Step(some=question.lit) if yes_or_no(answer)
                else Step(dark=question.lit))
    if question.kind == "name":
        return sighting(survey, survey.shape or shape or [], question.lit,
                        answer)
    return compare(question, answer)


def show_picture(survey: Survey, question: Question,
                 shape: list[tuple[int, int]]) -> None:
    """Draw what the glass should show if the guesses are right."""
    glass = labels.assemble(question.proposed, shape)
    if question.kind != "table":
        glass = Glass(labels.assemble({**survey.result(), **question.proposed},
                                      shape).lines)
    print(*terminal.draw(glass, set(question.lit),
                         width=shutil.get_terminal_size().columns,
                         colour=terminal.wants_colour(sys.stdout)), sep="\n")


def advance(journal: Journal, proof: Optional[Proof]
            ) -> tuple[Optional[Question], Glass, str]:
    """What to ask next; or else the glass, and how it differs from a table."""
    survey = journal.survey()
    if proof and survey.shape is None:
        slip, question = proof.advance(journal.steps)
        if slip:
            return (question, labels.assemble(slip.named, proof.shape),
                    "; ".join(slip.faults) or "the table is right")
    question = questions.next_question(survey)
    return (question, Glass() if question
            else labels.assemble(survey.result(), survey.shape or []),
            "no usual slip explains the glass" * bool(proof))


@contextlib.contextmanager
def cleared(board: Board, display: Display) -> Iterator[None]:
    """Have the glass dark, steady and enabled, then put all back."""
    path = display.path
    before = {f"{path}/{name}": display.files[name]
              for name in ("blink", "enable")}
    during = dict(zip(before, "01"))
    segments = f"{path}/segments{display.mask}"
    before[segments] = board.run(f"cat {shlex.quote(segments)}").strip()
    for name, text in display.texts.items():
        before[f"/dev/{name}"], during[f"/dev/{name}"] = text, ""
    for row in board.run(
            f'for d in {shlex.quote(path)}/leds/*; do [ -d "$d" ] || continue;'
            ' echo "$(cat "$d/brightness")'
            r''' $(sed 's/.*\[\(.*\)\].*/\1/' "$d/trigger" 2>/dev/null) $d";'''
            " done").splitlines():
        level, trigger, led = row.split(" ", 2)
        during[f"{led}/brightness"], before[f"{led}/brightness"] = "0", level
        if trigger not in ("", "none"):
            before[f"{led}/trigger"] = trigger
    try:
        board.write(during)
        yield
    finally:
        board.write(before)


def interview(board: Board, display: Display, journal: Journal,
              proof: Optional[Proof] = None) -> Optional[Glass]:
    """Ask until the glass is mapped, or the user stops."""
    print(HELP)
    shape = proof.shape if proof else []
    with cleared(board, display):
        while True:
            question, glass, verdict = advance(journal, proof)
            if verdict and (not question or question.kind == "lines"):
                print(f"Compared with the table: {verdict}.")
            if not question:
                return glass

            survey = journal.survey()
            board.light(display, question.lit)
            if question.proposed:
                show_picture(survey, question, survey.shape or shape)
            try:
                answer = input(f"[{len(journal.steps) + 1}] "
                               f"{PROMPTS[question.kind]} ").strip()
            except EOFError:
                return None
            try:
                if answer.lower() in ("q", "quit"):
                    return None
                if answer.lower() in ("?", "help"):
                    print(HELP)
                elif answer.lower() in ("u", "undo"):
                    del journal.steps[-1:]
                else:
                    journal.steps.append(understand(survey, question, answer,
                                                    shape))
            except Problem as problem:
                print(printable(f"  {problem}"))
            journal.save()
