# SPDX-License-Identifier: GPL-2.0-only
"""Map a glass in a terminal: light its elements, and ask what lit up."""

import shutil
import sys

from .. import Problem
from ..board.takeover import Takeover
from ..draw import terminal
from ..map import answers
from ..map.mapping_state import Question
from ..map.session import ASK_FOR_PARTS, Session
from ..model import labels
from ..model.glass import Glass, printable

HELP = """\
Digits count from 1 at the left, on through the lines. Name all that is lit,
in any order, with spaces between:
  3a 3bfg   segments of digit 3          --a--      -a1-a2-
  3dp 3col  its decimal point or colon   f   b      f h i j b
  minus     a sign before digit 1        --g--      -g1-g2-
  battery   an icon, by any name         e   c      e k l m c
  signal#2  the second step of a bar     --d--      -d1-d2-
  Enter     nothing lit                  (14 segments: a and d are whole)
  3a-d 3all a run of segments; all of them
  kWh °C %  a unit, which text lights; unit:NAME for a rare one
At any question: undo, help, quit, or lines 4 to correct the number of digits.
Run the same command again to go on. During verification, skip saves at once.
"""
PROMPTS = {
    "lines": "All is lit. How many digits has each line (4, 8x14, 4 2)?",
    "name": "What is lit?",
    "any": "Is anything lit (y/n)?",
    "proposal": "The other digits seem to follow a pattern. Does the glass "
                "look like this (y/n, or the digits that differ)?",
    "proof": "Does the glass look like this (y, or the parts that differ)?",
    "find": "Looking for those parts. What is lit?",
    "several": "No single element fits your answers about {unit}. Is it made "
               "of several pieces, such as a degree sign and a letter (y/n)?",
    "piece": "Name every unit that a lit piece belongs to. What is lit?",
    "whole": "Is the whole of {unit} lit, and nothing else (y/n)?",
}


class Stopped(Exception):
    """The user has said quit."""


def show_picture(session: Session, question: Question) -> None:
    """Draw what the glass should show if we have it right."""
    glass = labels.assemble({**session.named, **question.proposed},
                            session.shape, session.journal.elements_per_output)
    print(*terminal.draw(
        glass if question.kind == "proof" else Glass(glass.lines),
        set(question.lit), width=shutil.get_terminal_size().columns,
        colour=terminal.wants_colour(sys.stdout)), sep="\n")
    if question.kind == "proof":
        number, total = question.place
        lines = " ".join(f"{count}x{kind}" for count, kind in session.shape)
        print(f"Verification, {number} of {total}: {question.caption}. "
              f"Lines: {lines or 0}")


def ask(session: Session, prompt: str) -> str:
    """The user's next line."""
    answer = input(printable(
        f"[{len(session.journal.steps) + 1}] {prompt} ")).strip()
    if answer.lower() in ("q", "quit"):
        raise Stopped
    return answer


def confirm(session: Session, prompt: str) -> bool:
    """A yes or a no; anything else is asked again."""
    while True:
        answer = ask(session, f"{prompt} (y/n)?").lower()
        if answer in ("y", "yes", "n", "no"):
            return answer[0] == "y"


def with_lines(session: Session, answer: str) -> str:
    """An answer in which each unit says which of several lines it is for."""
    lines = list(labels.lines_of(session.shape))
    words = answer.split()
    for at, word in enumerate(words):
        # The word may also be a known icon's name, or part of that name.
        if len(lines) > 1 and answers.is_bare_unit(word) \
                and answers.unit_named(word) in session.names(answer):
            choice = ""
            while choice not in map(str, range(1, len(lines) + 1)):
                choice = ask(session, f"Which line is {word} beside "
                             f"(1 to {len(lines)})?")
            first_digit = lines[int(choice) - 1].start
            words[at] = str(answers.unit_named(word, first_digit))
    return " ".join(words)


def take(session: Session, question: Question, answer: str) -> None:
    """Act on an answer, and say what it was taken to mean."""
    if question.kind in ASK_FOR_PARTS and not (
            answer.lower() in ("y", "yes") or answer.startswith("lines ")):
        if not all(confirm(session, f"Is '{name}' the name of an icon")
                   for name in answers.likely_typos(answer, session.shape,
                                                    session.icons)):
            return
        answer = with_lines(session, answer)
    if meaning := session.answer(answer):
        print(printable(f"  Taken as: {meaning}"))


def converse(loan: Takeover, session: Session) -> None:
    """Ask until there is nothing left to ask, or the user skips the proof."""
    while question := session.question:
        loan.light(session.lit)
        if question.proposed:
            show_picture(session, question)
        answer = ask(session, PROMPTS[question.kind].format(
            unit=question.unit and question.unit.name))
        try:
            if session.catch_up():
                print("  There are newer answers, perhaps from the web UI. "
                      "Continuing from those.")
            elif answer.lower() in ("?", "help"):
                print(HELP)
            elif answer.lower() in ("u", "undo"):
                session.undo()
            elif answer.lower() == "skip" and session.verification:
                return
            else:
                loan.check()
                take(session, question, answer)
        except Problem as problem:
            print(printable(f"  {problem}"))


def interview(loan: Takeover, session: Session) -> bool:
    """Whether there is a glass to save. If not, the user has stopped."""
    print(HELP)
    try:
        converse(loan, session)
        doubts = session.doubts()
        for doubt in doubts:
            print(printable(f"  {doubt}"))
        return not doubts or confirm(session, "Save the glass like that")
    except Stopped:
        return False
    except EOFError:
        # Answers from a file may end before the proof does.
        return bool(session.verification) and not session.doubts() \
            and not sys.stdin.isatty()
