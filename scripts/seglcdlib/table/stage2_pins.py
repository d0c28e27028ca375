# SPDX-License-Identifier: GPL-2.0-only
"""Choose the correct interpretation of an LCD's pin table, or reject the file.

A pin table names what each pair of a pin and a backplane (COM) lights: a
segment such as 1A, a decimal point, a colon or an icon. stage1_cells.py splits
the file into a grid of cells in several ways, called candidates. find_pins()
tries every known table layout on each candidate. Each try is an Attempt.

Rejecting a table is better than misreading it, so these rules apply:

1. Every word that looks like a segment, a decimal point, a colon or a COM must
   be used exactly once, as a pin's cell or as a heading.
2. In text that is aligned with spaces, a cell belongs to the column that it is
   under. stage1_aligned.py applies this rule.
3. If two equally trustworthy attempts succeed with different results, the
   table is rejected.
4. No text is dropped silently. For a rejected table, the error gives the row
   and column, and all cells are returned for the user to correct. For an
   accepted table, the ignored cells are returned so that they can be listed.
"""

import re
from typing import Iterable, Iterator, NamedTuple, Optional, Sequence

from .. import Problem
from . import stage2_salvage
from .cells import (COM_IN_TEXT, GUESS_MARKER, NAME_WITH_REMARK, NOT_A_COM,
                    NUMBER_FIRST_SEGMENT, POINT_OR_COLON_NAME, Cell, Grid,
                    com_number, count_segments, is_numbered_com,
                    is_pin_or_output, is_segment_name, parse_numbered,
                    transpose)
from .pins import Attempt, Pin
from .stage1_cells import Candidate
from .stage1_words import WORD
from .stage2_layouts import RANK_EXPLICIT_COMS, RANK_STATIC, try_layouts

# (pin number, the chip's SEG output, COM number)
Connection = tuple[Optional[int], Optional[int], int]


class TableRejected(Problem):
    """A rejected table. `pins` has all its cells, for the user to correct."""

    def __init__(self, cause: object, pins: Sequence[Pin] = ()) -> None:
        super().__init__(str(cause))
        self.pins = list(pins)


class Outcome(NamedTuple):
    """An attempt, with the grid that it read."""

    attempt: Attempt
    # The candidate's grid, transposed if the attempt took its columns as pins
    grid: Grid
    # How doubtful the layout's COM headings are. A lower rank is better.
    rank: int


def connected_cells(pins: Sequence[Pin]) -> dict[Connection, Cell]:
    """Return the cell of each connection, except for cells such as NC."""
    return {(pin.number, pin.output, com): cell for pin in pins
            for com, cell in pin.cells_by_com.items()
            if not cell.is_unconnected}


class LostCellCheck:
    """Checks that an attempt has not lost or merged any cells (rule 1).

    A "digit part" is a segment, a decimal point or a colon.
    """

    def __init__(self, attempt: Attempt) -> None:
        self.attempt = attempt
        self.used_cells = {cell for pin in attempt.pins
                           for cell in pin.cells_by_com.values()}
        self.used_texts = {cell.text for cell in self.used_cells}
        self.used_rows = {cell.row for cell in self.used_cells}
        self.coms = {com for pin in attempt.pins for com in pin.cells_by_com}
        # The spellings of segments that the table uses
        self.spellings = {self.spelling_of(text) for text in self.used_texts
                          if is_segment_name(text)}

    @staticmethod
    def spelling_of(segment: str) -> str:
        """Return "1A" if the digit's number comes first, and else "A1"."""
        return "1A" if NUMBER_FIRST_SEGMENT.fullmatch(segment) else "A1"

    def is_digit_part(self, word: str) -> bool:
        """Return whether a word names a digit part in this table's spelling.

        In a table that writes 1A, the A4 of "Size A4" is not a segment.
        """
        if POINT_OR_COLON_NAME.fullmatch(word):
            return True
        if not is_segment_name(word):
            return False
        return not self.spellings or self.spelling_of(word) in self.spellings

    def looks_like_several_cells(self, cell: Cell) -> bool:
        """Return whether a cell mixes a digit part with something else.

        Parts of one digit may share a cell, as in "1B 1C" or "1B, C". But
        "1A 2A" and "1A BAT" are probably two cells that have run together.
        """
        match = NAME_WITH_REMARK.fullmatch(cell.text)
        # Split at spaces, commas, "&" and "+".
        words = re.findall(r"[^\s,&+]+", match[1] if match else cell.text)
        digit_numbers = set()
        other_words = set()
        for word in words:
            if self.is_digit_part(word):
                digit_numbers.add(re.sub(r"\D", "", word))
            # Ignore a single letter, a slash and the word "and".
            elif not re.fullmatch(r"(?i)[a-z/]|and", word):
                other_words.add(word)
        return bool(digit_numbers) and len(digit_numbers | other_words) > 1

    def check_unused_cell(self, cell: Cell,
                          row_is_in_table: bool) -> Optional[Problem]:
        """Return an error if a cell that no pin uses seems to hold data."""
        text = cell.text.replace(GUESS_MARKER, "")
        if self.is_digit_part(text):
            words = [text]
        else:
            # Split at spaces, commas, semicolons and vertical bars.
            words = re.findall(r"[^\s,;|]+", text)
        parts = [word for word in words if self.is_digit_part(word)]

        # A sentence may mention a segment. So only check a cell in which at
        # least half of the words are digit parts.
        if parts and 2 * len(parts) >= len(words):
            has_new_part = any(part not in self.used_texts for part in parts)
            # Repeating a name is harmless in a row that is not part of the
            # table, or in a column with a heading such as "Notes".
            column_heading = self.attempt.remarks.get(cell)
            is_suspicious_repeat = row_is_in_table and not column_heading
            if has_new_part or (is_suspicious_repeat
                                and cell.row in self.used_rows):
                return cell.problem("this cell has no COM heading, or no pin "
                                    "number")
            if is_suspicious_repeat:
                return cell.problem(
                    "this name is outside the table, but repeats one of its "
                    "cells. If it labels a drawing, delete the line")

        if (is_numbered_com(text) and len(self.coms) > 1
                and com_number(text) not in self.coms):
            return cell.problem("found no cells for this COM")
        return None

    def problems(self, grid: Grid) -> Iterator[Problem]:
        """Yield an error for each cell of the grid that breaks rule 1."""
        for cell in sorted(self.used_cells, key=lambda cell: cell.position):
            if self.looks_like_several_cells(cell):
                yield cell.problem("this looks like several cells in one; "
                                   "give each name its own column")
        for row in grid:
            row_is_in_table = any(
                cell in self.used_cells or is_numbered_com(cell.text)
                or is_pin_or_output(cell.text) for cell in row)
            for cell in row:
                if (cell in self.used_cells
                        or cell in self.attempt.structure_cells):
                    continue
                if problem := self.check_unused_cell(cell, row_is_in_table):
                    yield problem


def disagreements(attempts: Sequence[Attempt]) -> Iterator[Problem]:
    """Check rule 3: yield an error for each cell where the attempts differ."""
    first = connected_cells(attempts[0].pins)
    for attempt in attempts[1:]:
        other = connected_cells(attempt.pins)
        # Compare in both directions, because either side may lack a cell.
        for left, right in ((first, other), (other, first)):
            for connection, cell in left.items():
                counterpart = right.get(connection)
                if counterpart is None or counterpart.text != cell.text:
                    yield cell.problem(
                        "the file can be read in two ways, which differ here")


def has_pin_numbers(attempt: Attempt) -> bool:
    """Return whether no pin is only known by a name such as LCD5."""
    return all(pin.output is not None
               or parse_numbered(pin.id_cell.text).prefix == "pin"
               for pin in attempt.pins)


def count_placed_segments(attempt: Attempt) -> int:
    """Count the segments that an attempt has assigned to a pin and a COM."""
    return count_segments(connected_cells(attempt.pins).values())


def names_several_coms(grid: Grid) -> bool:
    """Return whether the grid names two or more different COMs anywhere."""
    coms = {com_number(word) for row in grid for cell in row
            for word in (cell.text, *WORD.findall(cell.text))}
    return len(coms - {NOT_A_COM}) > 1


def try_candidate(candidate: Candidate,
                  wired_pins: set[int]) -> Iterator[Outcome]:
    """Try every layout on a candidate, with the pins as rows and as columns.

    Yield the attempts that have found a table or an error.
    """
    has_several_coms = names_several_coms(candidate.grid)
    for grid in (candidate.grid, transpose(candidate.grid)):
        for rank, attempt in try_layouts(grid, wired_pins):
            # The static layout is for an LCD that has only one backplane.
            if rank == RANK_STATIC and has_several_coms:
                continue
            # Without explicit COM headings, only segment names can show that
            # the text is a pin table at all.
            found_table = bool(attempt.pins) and (
                rank == RANK_EXPLICIT_COMS
                or count_placed_segments(attempt) > 0)
            if not found_table and not attempt.problems:
                continue
            if attempt.pins:
                attempt.problems += LostCellCheck(attempt).problems(grid)
            yield Outcome(attempt, grid, rank)


def failure_score(failure: Outcome) -> tuple[bool, int, bool]:
    """Rate a failed attempt. Only the best attempt's error is reported."""
    if failure.attempt.pins:
        segment_count = count_placed_segments(failure.attempt)
    else:
        # An error in a heading leaves no pins, so count the whole grid.
        segment_count = sum(map(count_segments, failure.grid))
    return (failure.rank == RANK_EXPLICIT_COMS, segment_count,
            has_pin_numbers(failure.attempt))


def most_trustworthy(successes: Sequence[Outcome]) -> list[Outcome]:
    """Return the successes of the best rank, preferably with pin numbers."""
    best_rank = min(success.rank for success in successes)
    best = [success for success in successes if success.rank == best_rank]
    with_numbers = [success for success in best
                    if has_pin_numbers(success.attempt)]
    return with_numbers or best


def no_table_message(grids: Sequence[Grid]) -> str:
    """Return the error message for a file in which no attempt found a pin."""
    first_grid = grids[0] if grids else []
    for row in first_grid:
        coms = COM_IN_TEXT.findall(" ".join(cell.text for cell in row))
        if len(coms) > 1:
            return (f"found no table: row {row[0].row} names the COMs, but "
                    "each row below it also needs a pin number, and cells in "
                    "the COMs' columns")
    return ("found no table: the file needs a row or a column that names the "
            "COMs, or a list of pins with names such as 1A")


def find_pins(candidates: Iterable[Candidate],
              wired_pins: set[int]) -> tuple[list[Pin], list[Cell]]:
    """Return the table's pins and the ignored cells, or reject the table.

    `wired_pins` holds the pin numbers that the user has listed in --wiring.
    """
    successes: list[Outcome] = []
    failures: list[Outcome] = []
    grids = []
    has_priority_success = False
    for candidate in candidates:
        # Once the file is valid as CSV, for example, do not let a split at
        # spaces contradict that result.
        if has_priority_success and not candidate.has_priority:
            break
        grids.append(candidate.grid)
        for outcome in try_candidate(candidate, wired_pins):
            if outcome.attempt.problems:
                failures.append(outcome)
            else:
                successes.append(outcome)
                has_priority_success |= candidate.has_priority

    if successes:
        finalists = most_trustworthy(successes)
        best, grid, _ = finalists[0]
        best.problems += disagreements(
            [finalist.attempt for finalist in finalists])
        if not best.problems:
            return best.pins, stage2_salvage.leftover_cells(
                grid, best.pins, best.understood_structure())
    elif failures:
        best, grid, _ = max(failures, key=failure_score)
    else:
        best, grid = Attempt(problems=[Problem(no_table_message(grids))]), []
    raise TableRejected(best.problems[0],
                        stage2_salvage.salvage(grids, grid, best))
