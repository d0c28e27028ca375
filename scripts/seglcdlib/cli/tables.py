# SPDX-License-Identifier: GPL-2.0-only
"""Read a pin table in a terminal: say what it means, and ask the rest."""

import shutil
import sys
from dataclasses import replace
from pathlib import Path
from typing import Optional, Sequence

from .. import Problem, files
from ..draw import terminal
from ..model.glass import printable
from ..table import stage1_cells, stage6_summary, worksheet
from ..table.hints import Hints, Question
from ..table.stage2_headings import Pin
from ..table.stage2_pins import Unread
from ..table.stage5_glass import Reading, convert, load
from .output import note

WAYS_ON = ("To correct it by hand, --worksheet FILE.csv writes all its cells, "
           "and seglcd web --table opens it in the web UI")


def report(reading: Reading) -> None:
    """Print the glass with all of it lit, and all that was not certain."""
    glass, findings = reading.glass, reading.findings
    rows = terminal.draw(glass, set(glass.elements()), title="understood",
                         width=shutil.get_terminal_size().columns,
                         colour=terminal.wants_colour(sys.stderr))
    said = [*stage6_summary.summary(glass),
            *(f"assumed: {text}" for text in findings.assumed),
            *(f"suspicious: {text}"
              for text in (*findings.suspicious, *findings.guesses))]
    print(*rows, *map(printable, said), sep="\n", file=sys.stderr)


def answered(hints: Hints, question: Question) -> Optional[Hints]:
    """The hints with the user's answer to a question; None without one."""
    print(printable(question.text), file=sys.stderr)
    print(printable(
        f"({', '.join(dict(question.choices))}) " if question.choices else
        f"--{question.option} " + (
            f"(as in {question.example}) {question.prefix}"
            if question.example else "(y/n) ")),
          end="", file=sys.stderr, flush=True)
    answer = sys.stdin.readline().strip()
    if answer and question.choices:
        chosen = [value for name, value in question.choices
                  if answer.lower() in (name, name.split()[-1])]
        if not chosen:
            return answered(hints, question)
        answer, = chosen
    if question.option == "partial":
        return replace(hints, partial=True) if answer[:1] == "y" else None
    if question.option == "icons":
        return replace(hints, icons=True) if answer[:1] == "y" else None
    if question.option == "right-to-left":
        return (replace(hints, right_to_left=not hints.right_to_left)
                if answer[:1] == "y" else replace(hints, partial=True))
    if not answer:
        return None
    earlier = f"{hints.name}," if question.option == "name" and hints.name \
        else ""
    hints = replace(hints)
    setattr(hints, question.option, earlier + question.prefix + answer)
    return hints


def contents(path: Path) -> bytes:
    """A file's bytes, or enough of them to show that it is too large."""
    with path.open("rb") as file:
        return file.read(stage1_cells.MAX_BYTES + 1)


def write_worksheet(path: Optional[Path], pins: Sequence[Pin]) -> None:
    """Write the worksheet, if the user has asked for one."""
    if path:
        files.write(path, worksheet.text(worksheet.rows(pins)).encode())
        note(f"wrote {path}")


def read(path: Path, encoding: Optional[str], hints: Hints,
         sheet: Optional[Path]) -> Reading:
    """Read a table and say what was understood. Ask the rest if we can."""
    try:
        pins = load(contents(path), encoding, hints.wiring, note)
        write_worksheet(sheet, pins)
        reading = convert(pins, hints)
    except Unread as problem:
        write_worksheet(sheet, problem.pins)
        raise Problem(f"{path}: {problem}. {WAYS_ON}") from problem
    except Problem as problem:
        raise Problem(f"{path}: {problem}") from problem

    report(reading)
    asked = False
    accepted: list[Question] = []
    while sys.stdin.isatty() and sys.stderr.isatty() and (waiting := [
            *reading.findings.questions,
            *(each for each in reading.findings.guesses
              if each not in accepted)]):
        better = answered(hints, waiting[0])
        if not better and reading.findings.questions:
            break
        if not better:
            accepted.append(waiting[0])
            continue
        try:
            reading, hints, asked = convert(pins, better), better, True
        except Problem as problem:
            print(printable(f"  {problem}"), file=sys.stderr)

    if questions := reading.findings.questions:
        for question in questions:
            print(printable(f"open: {question}"), file=sys.stderr)
        noun = "question" if len(questions) == 1 else "questions"
        raise Problem(f"{path}: nothing written, as the table leaves "
                      f"{len(questions)} {noun} open")
    if asked:
        report(reading)
    return reading
