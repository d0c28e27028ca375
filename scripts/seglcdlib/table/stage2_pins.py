# SPDX-License-Identifier: GPL-2.0-only
"""Hold each reading of a file to the rules, and take one only if it is alone.

1. Every word that looks like a stroke, a mark or a COM is accounted for, once.
2. In aligned text a cell belongs to the column that it stands under.
3. If two readings pass and differ, the user has to say which is meant.
4. If none passes, the user is told which line stopped it, and every cell is
   kept for the worksheet. If one passes, the cells that it ignores are listed.
"""

import re
from typing import Iterable, Iterator, Optional, Sequence

from .. import Problem
from . import stage2_headings, stage2_salvage
from .cells import (ADRIFT, COM_WORD, MARK, NUMBER_FIRST, REMARK, STROKE, Cell,
                    Grid, com_number, key, strokes, turn)
from .stage1_aligned import WORD
from .stage1_cells import Cut
from .stage2_headings import Attempt, Pin

Contents = dict[tuple[Optional[int], Optional[int], int], Cell]


class Unread(Problem):
    """A table that no reading explains, and the pins of the best one."""

    def __init__(self, cause: object, pins: Sequence[Pin] = ()) -> None:
        super().__init__(str(cause))
        self.pins = list(pins)


def contents(pins: Sequence[Pin]) -> Contents:
    """What a reading says, by pin, output and backplane."""
    return {(pin.number, pin.seg, com): cell for pin in pins
            for com, cell in pin.by_com.items() if not cell.blank}


def unaccounted(grid: Grid, attempt: Attempt) -> Iterator[Problem]:
    """Rule 1. A word spelt unlike the table's strokes is none of them."""
    used = {cell for pin in attempt.pins for cell in pin.by_com.values()}
    texts = {cell.text for cell in used}
    styles = {bool(NUMBER_FIRST.fullmatch(text)) for text in texts
              if STROKE.fullmatch(text)}
    lines = {cell.row for cell in used}
    coms = {com for pin in attempt.pins for com in pin.by_com}

    def is_part(word: str) -> bool:
        return bool(MARK.fullmatch(word) or STROKE.fullmatch(word) and (
            not styles or bool(NUMBER_FIRST.fullmatch(word)) in styles))

    for cell in sorted(used, key=lambda cell: cell[1:]):
        remarked = REMARK.fullmatch(cell.text)
        words = re.findall(r"[^\s,&+]+",
                           remarked[1] if remarked else cell.text)
        numbers = {re.sub(r"\D", "", word) if is_part(word) else word
                   for word in words
                   if not re.fullmatch(r"(?i)[a-z/]|and", word)}
        if any(map(is_part, words)) and len(numbers) > 1:
            yield cell.problem("this looks like several cells in one")

    for row in grid:
        # Elsewhere, a drawing or a remark may repeat a name.
        in_table = any(cell in used or com_number(cell.text) >= 0
                       or key(cell.text)[0] in ("pin", "seg") for cell in row)
        for cell in row:
            if cell in used or cell in attempt.labels:
                continue
            text = cell.text.replace(ADRIFT, "")
            words = [text] if is_part(text) else re.findall(r"[^\s,;|]+",
                                                            text)
            parts = [word for word in words if is_part(word)]
            new = [word for word in parts if word not in texts]
            if 2 * len(parts) > len(words) - 1 and (
                    new or parts and in_table
                    and not attempt.remarks.get(cell)):
                yield cell.problem(
                    "this cell has no COM for a heading, or belongs to no pin"
                    if new or cell.row in lines else "this repeats a cell, "
                    "outside the table. If it labels a drawing, take the "
                    "line out")
            elif com_number(text) >= 0 and len(coms) > 1 \
                    and com_number(text) not in coms:
                yield cell.problem("found no cells for this COM")


def disagreements(readings: Sequence[list[Pin]]) -> Iterator[Problem]:
    """Rule 3."""
    first = contents(readings[0])
    for other in map(contents, readings[1:]):
        for one, two in ((first, other), (other, first)):
            for place, cell in one.items():
                if place not in two or two[place].text != cell.text:
                    yield cell.problem(
                        "the file can be read in two ways, which differ here")


def is_numbered(pins: Sequence[Pin]) -> bool:
    """Whether pins go by their numbers, and not by names such as LCD_S0."""
    return all(pin.seg is not None or key(pin.cell.text)[0] == "pin"
               for pin in pins)


def why_no_table(grids: Sequence[Grid]) -> str:
    """What a file lacks, in which no reading found a pin."""
    for row in grids[0] if grids else ():
        if COM_WORD.findall(" ".join(cell.text for cell in row))[1:]:
            return (f"found no table: row {row[0].row} names the COMs, but "
                    "the rows after it do not each have a pin's number, and "
                    "cells in the COMs' columns")
    return ("found no table: it needs a row or a column that names the COMs, "
            "or a list of pins with names such as 1A")


def find_pins(cuts: Iterable[Cut],
              wired: set[int]) -> tuple[list[Pin], list[Cell]]:
    """The pins of the one reading that passes, and the cells it ignores."""
    passed: dict[int, list[tuple[Attempt, Grid]]] = {}
    failed: list[tuple[tuple[int, ...], Attempt, Grid]] = []
    grids = []
    settled = False
    for grid, certain in cuts:
        if settled and not certain:
            break
        grids.append(grid)
        several_coms = len({com_number(word) for row in grid for cell in row
                            for word in (cell.text, *WORD.findall(cell.text))}
                           - {-1}) > 1
        for view in (grid, turn(grid)):
            for rank, attempt in stage2_headings.attempts(view, wired):
                found = strokes(contents(attempt.pins).values())
                if not attempt.problems and (
                        not attempt.pins or rank and not found):
                    continue
                if rank == stage2_headings.STATIC and several_coms:
                    continue
                if attempt.pins:
                    attempt.problems += unaccounted(view, attempt)
                if attempt.problems:
                    # A heading that is at fault leaves no pins to go by.
                    size = found if attempt.pins else sum(map(strokes, grid))
                    failed.append(((-min(rank, 1), size,
                                    is_numbered(attempt.pins)), attempt, view))
                else:
                    passed.setdefault(rank, []).append((attempt, view))
                    settled |= certain

    if passed:
        readings = passed[min(passed)]
        readings = [each for each in readings
                    if is_numbered(each[0].pins)] or readings
        best, view = readings[0]
        best.problems += disagreements([each.pins for each, _ in readings])
        if not best.problems:
            return best.pins, stage2_salvage.unread(
                view, best.pins, best.labels - best.remarks.keys())
    elif failed:
        _, best, view = max(failed, key=lambda each: each[0])
    else:
        best, view = Attempt(problems=[Problem(why_no_table(grids))]), []
    raise Unread(best.problems[0], stage2_salvage.save(grids, view, best))
