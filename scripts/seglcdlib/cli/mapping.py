# SPDX-License-Identifier: GPL-2.0-only
"""Ask the questions of "seglcd map" in a terminal.

"seglcd map" finds out how a glass (an LCD panel) is wired to its controller.
It lights a few elements, which are the areas that the controller can light,
and the user types the parts that are visible: segments, decimal points, icons,
and printed units such as °C. The last questions verify the result against test
pictures.

This module only prints prompts and reads answers. A Session (map/session.py)
chooses each question and saves each answer. A Takeover (board/takeover.py)
lights the elements, and restores the display's own content afterwards.
"""

import shutil
import sys

from .. import Problem
from ..board.takeover import Takeover
from ..draw import terminal
from ..map import answers
from ..map.mapping_state import Question
from ..map.session import PART_QUESTIONS, Session
from ..model import labels
from ..model.glass import Glass, printable

HELP = """\
Digits are numbered from 1 at the left, and the numbers continue on the next
line of digits. Name every lit part, in any order, separated by spaces:
  3a 3bfg   segments of digit 3              7 segments  16 segments
  3a-d      segments a to d of digit 3         --a--      -a1-a2-
  3all      all the segments of digit 3        f   b      f h i j b
  3dp 3col  digit 3's decimal point or colon   --g--      -g1-g2-
  minus     the minus sign before digit 1      e   c      e k l m c
  1lead     a decimal point before digit 1     --d--      -d1-d2-
  2half .5  a fixed ".5" after last digit 2  (14 segments: a and d not split)
  battery   an icon, with any name; name it even if only a piece of it is lit
  signal#2  the second step of a bar graph
  kWh °C %  a printed unit; write unit:NAME if the unit is not recognised
  (Enter)   nothing is lit
You can type these commands at any question:
  undo      take back the last answer
  lines 4   correct the number of digits
  skip      during verification: stop verifying, and save the overlay
  quit      stop; run the same command again to resume
  help      print this text again
"""
# The prompt for each kind of Question
PROMPTS = {
    "digit_count": "Everything is lit. How many digits does each line have "
                   "(such as 4, or 4 2 for two lines, or 8x14 for 14-segment "
                   "digits)?",
    "what_is_lit": "What is lit?",
    "is_anything_lit": "Is anything lit (y/n)?",
    "check_guesses": "The other digits seem to be wired in the same way. Does "
                     "the glass look like this (y/n, or the digits that "
                     "differ)?",
    "verify_picture": "Does the glass look like this (y, or the parts that "
                      "differ)?",
    "locate_parts": "Searching for the parts that differed. What is lit?",
    "has_pieces": "No single element fits your answers about {unit}. Is it "
                  "made of several pieces, such as a degree sign and a letter "
                  "(y/n)?",
    "which_units": "Name every unit that a lit piece belongs to. What is lit?",
    "is_unit_complete": "Is the whole of {unit} lit, and nothing else (y/n)?",
}


class UserQuit(Exception):
    """The user has typed "quit"."""


def show_picture(session: Session, question: Question) -> None:
    """Draw what the glass should show if the assumed wiring is right."""
    is_verification = question.kind == "verify_picture"
    glass = labels.build_glass({**session.wiring, **question.assumed_wiring},
                               session.layout,
                               session.journal.elements_per_output)
    if not is_verification:
        # This question is only about guessed digits, so leave out the icons.
        glass = Glass(glass.lines)
    # The drawing cannot show one piece of an icon, so draw the icon as lit.
    lit = set(question.lit)
    for led in glass.leds:
        if led.linked and not lit.isdisjoint(led.elements):
            lit.update(led.elements)
    print(*terminal.draw(
        glass, lit, width=shutil.get_terminal_size().columns,
        colour=terminal.wants_colour(sys.stdout)), sep="\n")
    if is_verification:
        number, total = question.progress
        lines = " ".join(f"{digit_count}x{segment_count}"
                         for digit_count, segment_count in session.layout)
        print(f"Verification, {number} of {total}: {question.caption}. "
              f"Lines: {lines or 0}")


def ask(session: Session, prompt: str) -> str:
    """Print a numbered prompt, and return the answer. May raise UserQuit."""
    answer = input(printable(
        f"[{len(session.journal.steps) + 1}] {prompt} ")).strip()
    if answer.lower() in ("q", "quit"):
        raise UserQuit
    return answer


def confirm(session: Session, prompt: str) -> bool:
    """Ask until the user answers yes or no, and return True for yes."""
    while True:
        answer = ask(session, f"{prompt} (y/n)?").lower()
        if answer in ("y", "yes", "n", "no"):
            return answer[0] == "y"


def ask_for_lines_of_units(session: Session, answer: str) -> str:
    """Ask which line of digits each unit in an answer belongs to.

    Return the answer with that information added. For example, "kg" becomes
    "5unit:kg" if it belongs to the line that starts with digit 5. Ask nothing
    if the glass has only one line.
    """
    lines = list(labels.digit_ranges(session.layout))
    valid_choices = [str(number) for number in range(1, len(lines) + 1)]
    words = answer.split()
    for index, word in enumerate(words):
        if len(lines) < 2 or not answers.is_unit_name(word):
            continue
        # The word is not a unit if it belongs to the name of a known icon.
        if answers.unit_label(word) not in session.parse_parts(answer):
            continue
        choice = ""
        while choice not in valid_choices:
            choice = ask(session, f"Which line of digits is {word} next to "
                         f"(1 to {len(lines)})?")
        first_digit = lines[int(choice) - 1].start
        words[index] = str(answers.unit_label(word, first_digit))
    return " ".join(words)


def submit_answer(session: Session, question: Question, answer: str) -> None:
    """Pass an answer to the session, and print how it was understood.

    If the answer seems to have a typo, ask the user first. If the user agrees
    that it is a typo, discard the answer, so that the question is repeated.
    """
    is_keyword = answer.lower() in ("y", "yes") or answer.startswith("lines ")
    if question.kind in PART_QUESTIONS and not is_keyword:
        for name in answers.likely_typos(answer, session.layout,
                                         session.icons):
            if not confirm(session, f"Is '{name}' the name of an icon"):
                return
        answer = ask_for_lines_of_units(session, answer)
    if meaning := session.answer(answer):
        print(printable(f"  Understood as: {meaning}"))


def ask_all_questions(takeover: Takeover, session: Session) -> None:
    """Ask until no question remains, or the user skips the verification."""
    while question := session.question:
        takeover.light(session.lit)
        if question.assumed_wiring:
            show_picture(session, question)
        unit_name = question.unit.name if question.unit else ""
        answer = ask(session, PROMPTS[question.kind].format(unit=unit_name))
        try:
            if session.reload():
                print("  Another terminal or the web UI has saved newer "
                      "answers. Continuing from those answers.")
            elif answer.lower() in ("?", "help"):
                print(HELP)
            elif answer.lower() in ("u", "undo"):
                session.undo()
            elif answer.lower() == "skip" and session.verification:
                return
            else:
                # Reject the answer if another program changed the display.
                takeover.check()
                submit_answer(session, question, answer)
        except Problem as problem:
            print(printable(f"  {problem}"))


def interview(takeover: Takeover, session: Session) -> bool:
    """Run the whole dialogue, and return whether to write the overlay."""
    print(HELP)
    try:
        ask_all_questions(takeover, session)
        warnings = session.warnings()
        for warning in warnings:
            print(printable(f"  {warning}"))
        return not warnings or confirm(session, "Save the glass anyway")
    except UserQuit:
        return False
    except EOFError:
        # In a terminal, Ctrl-D means "quit". If piped answers run out during
        # verification, treat that as "skip", unless there are warnings.
        return (bool(session.verification) and not session.warnings()
                and not sys.stdin.isatty())
