# SPDX-License-Identifier: GPL-2.0-only
"""Map a glass by lighting its elements and asking what lit up."""

import contextlib
import json
import re
import shlex
import shutil
import sys
from pathlib import Path
from typing import Iterator, Optional

from . import Problem, labels, terminal
from .board import Board, Display
from .glass import STROKES, Glass, format_list
from .labels import Label
from .survey import Question, Step, Survey

FORMAT = 1
HELP = """\
Digits count from 1 at the left, and on through the lines. For an element, type
  3a        stroke a of digit 3          --a--      -a1-a2-
  3dp 3col  the point or colon after it  f   b      f h i j b
  1b 1c     one element for two strokes  --g--      -g1-g2-
  minus     a sign before digit 1        e   c      e k l m c
  battery   an icon, by any name         --d--      -d1-d2-
  signal#2  the second step of a bar     (14 strokes: a and d are whole)
  Enter     nothing lit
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
}


class Journal:
    """The steps so far, in a file that is rewritten after each."""

    def __init__(self, path: Path, display: Display) -> None:
        self.path = path
        self.subject = {"chip": display.model, "outputs": display.outputs,
                        "backplanes": display.backplanes}
        self.elements = [4 * seg + com for seg in range(display.outputs)
                         for com in range(display.backplanes)]
        self.steps: list[Step] = []
        if path.exists():
            self.load()

    def load(self) -> None:
        """Pick up where an earlier run stopped."""
        try:
            saved = json.loads(self.path.read_bytes())
            if saved["format"] != FORMAT:
                raise Problem(f"format {saved['format']} is not known")
            if saved["display"] != self.subject:
                raise Problem(f"it is for {saved['display']}")
            self.steps = list(saved["steps"])
            survey = self.survey()
            seen: dict[int, list[Label]] = {}
            for element, named in survey.named.items():
                if element not in self.elements:
                    raise Problem(f"there is no element {element}")
                labels.check(named, seen, survey.shape or [])
                seen[element] = named
            survey.question()
        except (Problem, ValueError, LookupError, TypeError,
                AttributeError) as error:
            raise Problem(f"cannot go on from {self.path}: {error}. Move it "
                          "away to start afresh") from error

    def save(self) -> None:
        """Write the file, whole or not at all."""
        scratch = self.path.with_name(self.path.name + ".new")
        scratch.write_text(json.dumps({
            "format": FORMAT, "display": self.subject, "steps": self.steps,
        }) + "\n")
        scratch.replace(self.path)

    def survey(self) -> Survey:
        """What the steps add up to."""
        return Survey(self.elements, self.steps)


def yes_or_no(answer: str) -> bool:
    """A yes or a no."""
    if answer not in ("y", "yes", "n", "no"):
        raise Problem("answer y or n")
    return answer[0] == "y"


def compare(question: Question, answer: str) -> Step:
    """The answer to a picture."""
    digits = {label.digit or 0 for label in question.proposed.values()}
    wrong = set(map(int, re.findall("[0-9]{1,4}", answer)))
    if not wrong:
        wrong = set() if yes_or_no(answer) else digits
    elif not wrong <= digits:
        raise Problem(f"the picture is of digits {format_list(digits)}; "
                      "if anything else is lit, answer n")
    step = Step(checked=question.picture, wrong=sorted(wrong))
    if question.kind == "proposal":
        step["proposed"] = {str(element): str(label)
                            for element, label in question.proposed.items()}
        step["likely"] = question.likely
    return step


def understand(survey: Survey, question: Question, answer: str) -> Step:
    """What an answer tells us."""
    if question.kind == "lines":
        labels.parse_shape(answer)
        return Step(lines=answer)
    if question.kind == "any":
        return (Step(some=question.lit) if yes_or_no(answer)
                else Step(dark=question.lit))
    if question.kind != "name":
        return compare(question, answer)

    if answer in ("", "-", "n", "no", "none", "nothing"):
        return Step(dark=question.lit)
    if answer in ("y", "yes") or answer in STROKES[7]:
        raise Problem(f"name it, as in 1a; an icon would be icon:{answer}")
    named = labels.parse("1minus" if answer == "minus" else answer)
    # What the user sees overrules what was only guessed.
    wrong = {element: guess[0].digit or 0
             for element, guess in survey.named.items()
             if element in survey.guessed and guess[0] in named}
    labels.check(named, {element: others for element, others
                         in survey.named.items() if element not in wrong},
                 survey.shape or [])
    return Step(named={str(question.lit[0]): " ".join(map(str, named))},
                wrong=sorted(wrong.values()))


def show_picture(survey: Survey, question: Question) -> None:
    """Draw what the glass should show if the guesses are right."""
    named = {**survey.named, **{element: [label] for element, label
                                in question.proposed.items()}}
    glass = Glass(labels.assemble(named, survey.shape or []).lines)
    print(*terminal.draw(glass, set(question.lit),
                         width=shutil.get_terminal_size().columns,
                         colour=terminal.wants_colour(sys.stdout)), sep="\n")


@contextlib.contextmanager
def cleared(board: Board, display: Display) -> Iterator[None]:
    """Have the glass dark, steady and enabled, then put all back."""
    path = display.path
    before = {f"{path}/{name}": display.files[name]
              for name in ("blink", "enable")}
    during = dict(zip(before, "01"))
    before[f"{path}/segments"] = board.run(
        f"cat {shlex.quote(path)}/segments").strip()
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


def interview(board: Board, display: Display,
              journal: Journal) -> Optional[Glass]:
    """Ask until the glass is mapped, or the user stops."""
    print(HELP)
    with cleared(board, display):
        while question := (survey := journal.survey()).question():
            board.write({f"{display.path}/segments":
                         format_list(question.lit)})
            if question.proposed:
                show_picture(survey, question)
            try:
                answer = input(f"[{len(journal.steps) + 1}] "
                               f"{PROMPTS[question.kind]} ").strip().lower()
            except EOFError:
                return None
            try:
                if answer in ("q", "quit"):
                    return None
                if answer in ("?", "help"):
                    print(HELP)
                elif answer in ("u", "undo"):
                    del journal.steps[-1:]
                else:
                    journal.steps.append(understand(survey, question, answer))
            except Problem as problem:
                print(f"  {problem}")
            journal.save()
    return labels.assemble(survey.named, survey.shape or [])
