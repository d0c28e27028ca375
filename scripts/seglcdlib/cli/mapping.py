# SPDX-License-Identifier: GPL-2.0-only
"""Map a glass in a terminal: light its elements, and ask what lit up."""

import shutil
import sys
from typing import Optional

from .. import Problem
from ..board.borrow import cleared
from ..board.display import Board, Display
from ..draw import terminal
from ..map import answers
from ..map.knowledge import Question
from ..map.session import Session
from ..model import labels
from ..model.glass import Glass, printable

HELP = """\
Digits count from 1 at the left, on through the lines. Name all that is lit,
in any order, with spaces between:
  3a 3bfg   strokes of digit 3           --a--      -a1-a2-
  3dp 3col  the point or colon after it  f   b      f h i j b
  minus     a sign before digit 1        --g--      -g1-g2-
  battery   an icon, by any name         e   c      e k l m c
  signal#2  the second step of a bar     --d--      -d1-d2-
  Enter     nothing lit                  (14 strokes: a and d are whole)
  3a-d 3all a run of strokes; all of them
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


def show_picture(session: Session, question: Question) -> None:
    """Draw what the glass should show if the guesses are right."""
    glass = labels.assemble(question.proposed, session.shape)
    if question.kind != "table":
        glass = Glass(labels.assemble({**session.survey.result(),
                                       **question.proposed},
                                      session.shape).lines)
    print(*terminal.draw(glass, set(question.lit),
                         width=shutil.get_terminal_size().columns,
                         colour=terminal.wants_colour(sys.stdout)), sep="\n")


def ask(session: Session, prompt: str) -> str:
    """The user's next line."""
    return input(printable(
        f"[{len(session.journal.steps) + 1}] {prompt} ")).strip()


def confirm(session: Session, prompt: str) -> bool:
    """A yes or a no; anything else is asked again."""
    while True:
        answer = ask(session, f"{prompt} (y/n)?").lower()
        if answer in ("q", "quit"):
            raise EOFError
        if answer in ("y", "yes", "n", "no"):
            return answer[0] == "y"


def take(session: Session, question: Question, answer: str) -> None:
    """Act on an answer, and say what it was taken to mean."""
    if question.kind == "name" and not all(
            confirm(session, f"Is '{name}' the name of an icon")
            for name in answers.likely_slips(session.survey, answer,
                                             session.shape)):
        return
    if meaning := session.answer(answer):
        print(printable(f"  Taken as: {meaning}"))


def converse(board: Board, display: Display, session: Session) -> bool:
    """Ask until the glass is mapped. Return False if the user stops."""
    while True:
        question = session.question
        if session.verdict and (not question or question.kind == "lines"):
            print(f"Compared with the table: {session.verdict}.")
        if not question:
            doubts = session.doubts()
            print(*(printable(f"  {doubt}") + "\n" for doubt in doubts),
                  sep="", end="")
            if not doubts or confirm(session, "Save the glass like that"):
                return True
            session.redo_doubts()
            if not session.question:
                return False
            continue

        board.light(display, question.lit)
        if question.proposed:
            show_picture(session, question)
        answer = ask(session, PROMPTS[question.kind])
        try:
            if answer.lower() in ("q", "quit"):
                return False
            if answer.lower() in ("?", "help"):
                print(HELP)
            elif answer.lower() in ("u", "undo"):
                session.undo()
            else:
                take(session, question, answer)
        except Problem as problem:
            print(printable(f"  {problem}"))


def interview(board: Board, display: Display,
              session: Session) -> Optional[Glass]:
    """The glass, unless the user stops."""
    print(HELP)
    with cleared(board, display):
        try:
            return session.glass if converse(board, display, session) else None
        except EOFError:
            return None
