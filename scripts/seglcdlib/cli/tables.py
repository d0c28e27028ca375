# SPDX-License-Identifier: GPL-2.0-only
"""Read an LCD's pin table for `seglcd overlay` and `seglcd map --table`.

The table parser in table/ does the parsing. This module is its terminal
interface. It prints a drawing of the glass (the LCD panel) as it was read, and
asks the parser's questions. Each answer becomes the value of a command-line
option in a Hints object, and the table is then converted again.

All output goes to standard error, because the overlay may go to standard
output.
"""

import shutil
import sys
from dataclasses import replace
from pathlib import Path
from typing import Optional, Sequence

from .. import Problem, files
from ..draw import terminal
from ..model.chips import Chip
from ..model.glass import printable
from ..table import firmware, stage1_cells, stage6_summary, worksheet
from ..table.hints import Hints, Question
from ..table.pins import Pin
from ..table.stage2_pins import TableRejected
from ..table.stage5_glass import ParsedTable, convert, load_pins
from .output import note

HOW_TO_CORRECT = ("To correct it by hand, export its cells with --worksheet "
                  "FILE.csv, or open it with seglcd web --table")


def print_result(result: ParsedTable, assumptions: Sequence[str]) -> None:
    """Draw the glass fully lit, and list the assumptions and warnings.

    `assumptions`, unless it is empty, replaces the parser's assumptions.
    """
    glass, findings = result.glass, result.findings
    drawing = terminal.draw(glass, set(glass.elements()), title="as read",
                            width=shutil.get_terminal_size().columns,
                            colour=terminal.wants_colour(sys.stderr))
    messages = [
        *stage6_summary.summary(glass),
        *(f"assumed: {text}" for text in assumptions or findings.assumptions),
        *(f"suspicious: {text}"
          for text in (*findings.warnings, *findings.optional_questions))]
    print(*drawing, *map(printable, messages), sep="\n", file=sys.stderr)


def prompt_for(question: Question) -> str:
    """Return the prompt to show after a question's text."""
    if question.choices:
        return f"({', '.join(label for label, _ in question.choices)}) "
    if question.example:
        return (f"--{question.option} (as in {question.example}) "
                f"{question.prefix}")
    return f"--{question.option} (y/n) "


def ask(question: Question) -> str:
    """Ask a question, and return the answer, which may be empty.

    A multiple-choice question is repeated until the answer is valid or empty.
    """
    while True:
        print(printable(question.text), file=sys.stderr)
        print(printable(prompt_for(question)), end="", file=sys.stderr,
              flush=True)
        answer = sys.stdin.readline().strip()
        if not answer or not question.choices:
            return answer
        for label, value in question.choices:
            # For the choice "line 2", also accept "2".
            if answer.lower() in (label, label.split()[-1]):
                return value


def apply_answer(hints: Hints, question: Question,
                 answer: str) -> Optional[Hints]:
    """Return `hints` with the answer added, or None if there is no answer."""
    is_yes = answer.startswith("y")
    if question.option == "partial":
        return replace(hints, partial=True) if is_yes else None
    if question.option == "icons":
        return replace(hints, icons=True) if is_yes else None
    if question.option == "right-to-left":
        if is_yes:
            return replace(hints, right_to_left=not hints.right_to_left)
        # The question arises if the last digit only has segments b and c. If
        # the order is correct, then that digit really lacks segments.
        return replace(hints, partial=True)
    if not answer:
        return None

    value = question.prefix + answer
    if question.option == "name" and hints.name:
        value = f"{hints.name},{value}"
    new_hints = replace(hints)
    setattr(new_hints, question.option, value)
    return new_hints


def ask_questions(pins: Sequence[Pin], hints: Hints,
                  result: ParsedTable) -> ParsedTable:
    """Ask the questions in `result`, and return the result with the answers.

    Stop when no question remains, or when the user leaves a required question
    open. If the user leaves an optional question open, its default applies.
    """
    skipped: list[Question] = []
    while True:
        required = result.findings.questions
        optional = [question for question in result.findings.optional_questions
                    if question not in skipped]
        if not required and not optional:
            return result
        question = required[0] if required else optional[0]
        new_hints = apply_answer(hints, question, ask(question))
        if new_hints is None:
            if required:
                return result
            skipped.append(question)
            continue
        try:
            result = convert(pins, new_hints)
            hints = new_hints
        except Problem as problem:
            # The answer was invalid, so the loop asks the question again.
            print(printable(f"  {problem}"), file=sys.stderr)


def read_table_file(path: Path) -> bytes:
    """Read a file, stopping once it is known to exceed the size limit."""
    with path.open("rb") as file:
        return file.read(stage1_cells.MAX_BYTES + 1)


def write_worksheet(path: Optional[Path], pins: Sequence[Pin]) -> None:
    """Write the pins as CSV in the standard layout, unless `path` is None."""
    if path:
        files.write_atomically(
            path, worksheet.format_csv(worksheet.make_rows(pins)).encode())
        note(f"wrote {path}")


def read_table(path: Path, encoding: Optional[str], hints: Hints,
               worksheet_path: Optional[Path]) -> ParsedTable:
    """Read a pin table, show the result, and resolve the open questions.

    `worksheet_path` is the value of --worksheet. Questions are only asked in a
    terminal. Raise Problem if a required question stays open.
    """
    try:
        pins = load_pins(read_table_file(path), encoding, hints.wiring, note)
        write_worksheet(worksheet_path, pins)
        first_result = convert(pins, hints)
    except TableRejected as problem:
        write_worksheet(worksheet_path, problem.pins)
        raise Problem(f"{path}: {problem}. {HOW_TO_CORRECT}") from problem
    except Problem as problem:
        raise Problem(f"{path}: {problem}") from problem
    return review(str(path), pins, hints, first_result)


def read_firmware(source: firmware.Firmware, chip: Chip, hints: Hints,
                  worksheet_path: Optional[Path]) -> ParsedTable:
    """Like read_table(), but build the table from --font and its options."""
    assumptions: list[str] = []
    pins = firmware.make_pins(source, chip, hints, assumptions)
    write_worksheet(worksheet_path, pins)
    return review("--font", pins, hints, convert(pins, hints), assumptions)


def review(source: str, pins: Sequence[Pin], hints: Hints,
           first_result: ParsedTable,
           assumptions: Sequence[str] = ()) -> ParsedTable:
    """Print a result, and resolve its questions. `source` is for errors."""
    print_result(first_result, assumptions)
    result = first_result
    if sys.stdin.isatty() and sys.stderr.isatty():
        result = ask_questions(pins, hints, first_result)

    if questions := result.findings.questions:
        for question in questions:
            print(printable(f"question: {question}"), file=sys.stderr)
        noun = "question" if len(questions) == 1 else "questions"
        raise Problem(f"{source}: nothing was written, because the table "
                      f"leaves {len(questions)} {noun} open")
    if result is not first_result:
        print_result(result, assumptions)
    return result
