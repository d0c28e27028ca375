# SPDX-License-Identifier: GPL-2.0-only
"""Find the pins in a grid, from what its cells look like."""

import re
from collections import Counter
from typing import Iterable, Iterator, NamedTuple, Optional, Sequence

from .. import Problem
from .splitting import ADRIFT, Cell, Grid, turn

COM = re.compile(r"(?:lcd[ _]?)?(?:com|common|bp|backplane)[ ._#-]?([0-9]?)"
                 r"(?: ?\(.*\))?", re.I)
# Headings for the backplanes, from the surest to any numbered word
HEADINGS = (COM, re.compile(r"c[ _-]?([0-4])", re.I),
            re.compile(r"(?!pin|seg)[^\W\d_]{3,}[ _-]?([0-4])", re.I))
PIN_HEADING = re.compile(r".*(?:\bpins?\b|\bpad\b|pin[ _.]?n|引脚|管脚).*|no\.?",
                         re.I)
SEG_HEADING = re.compile(r"seg(?:ment)?s?|outputs?", re.I)
KEY = re.compile(r"([^\W\d]*|['#])[ .]?([0-9]{1,4})(?:[.,]0+)?")
STROKE = re.compile(r"[0-9]{1,3}[-_. ]?[a-g]|[a-g][-_. ]?[0-9]{1,3}|"
                    r"(?:d|dig|digit)[ _]?[0-9]{1,2}[-_. ]?[a-g]", re.I)


class Pin(NamedTuple):
    """A pin of the glass, and its cell for each COM."""

    # What its row is known by
    cell: Cell
    number: Optional[int]
    # The controller's output, if the table seems to give it
    seg: Optional[int]
    by_com: dict[int, Cell]


class Block(NamedTuple):
    """Columns of names, and the rows that they have."""

    heading: list[Cell]
    coms: dict[int, int]
    rows: Grid


def key(cell: Cell) -> tuple[str, int]:
    """What kind of number a cell is (pin, seg, a word, or none), and which."""
    found = KEY.fullmatch(cell.text)
    if not found:
        return "", 0
    word = found[1].lower().strip("_")
    return ("pin" if word in ("", "'", "#", "p", "pin") else
            "seg" if word in ("s", "seg") else word), int(found[2])


def strokes(cells: Iterable[Cell]) -> int:
    """How many of the cells look like a digit's stroke."""
    return sum(bool(STROKE.fullmatch(cell.text)) for cell in cells)


def com_groups(row: list[Cell],
               pattern: "re.Pattern[str]") -> list[dict[int, int]]:
    """The column of each COM in a heading, for each table side by side."""
    groups: list[dict[int, int]] = [{}]
    found = [(at, int(match[1])) for at, cell in enumerate(row)
             if (match := pattern.fullmatch(cell.text)) and match[1]]
    if len({com for _, com in found}) < 2 or strokes(
            cell for cell in row if not pattern.fullmatch(cell.text)):
        return []
    for at, com in found:
        if com in groups[-1]:
            if at - 1 in groups[-1].values():
                raise row[at].problem("this COM is listed twice")
            groups.append({})
        groups[-1][com] = at
    return groups


def multiplexed(grid: Grid, pattern: "re.Pattern[str]") -> Iterator[Block]:
    """The blocks under headings that name the backplanes."""
    headings = {top: groups for top, row in enumerate(grid)
                if (groups := com_groups(row, pattern))}
    for top, groups in headings.items():
        end = min([other for other in headings if other > top] + [len(grid)])
        for coms in groups:
            yield Block(grid[top], coms, grid[top + 1:end])


def static(grid: Grid) -> Iterator[Block]:
    """The blocks of a list of pins and names, which has one backplane."""
    for at, column in enumerate(zip(*grid)):
        if strokes(column) > 1 and strokes(column) > sum(
                key(cell)[0] in ("pin", "seg") for cell in column):
            top = int(not any(key(cell)[0] for cell in grid[0]))
            yield Block(grid[0], {0: at}, grid[top:])


def kind_of(block: Block, at: int) -> str:
    """What a column gives for the block's rows: pin, seg, a word, or none."""
    keys = [key(row[at]) for row in block.rows if any(
        not row[com].blank and not COM.fullmatch(row[com].text)
        for com in block.coms.values())]
    for kind, count in Counter(kind for kind, _ in keys).most_common(1):
        if 2 * count > len(keys) and len(set(keys)) >= count / 2:
            return ("seg" if kind == "pin" and SEG_HEADING.fullmatch(
                block.heading[at].text) else kind)
    return ""


def key_columns(block: Block, taken: set[int], wired: set[int],
                left_first: bool) -> dict[str, int]:
    """The columns that number a block's rows, by their kind."""
    first, last = min(block.coms.values()), max(block.coms.values())

    def merit(at: int) -> tuple[bool, int]:
        return (bool(PIN_HEADING.fullmatch(block.heading[at].text)),
                len({key(row[at])[1] for row in block.rows} & wired))

    found: dict[str, int] = {}
    sides = [range(last - 1, -1, -1), range(last + 1, len(block.heading))]
    for side in sides if left_first else sides[::-1]:
        for at in side:
            if at in block.coms.values():
                continue
            kind = kind_of(block, at)
            if at in taken or kind in found and kind != "pin":
                break
            if kind and (kind not in found or merit(at) > merit(found[kind])):
                found[kind] = at
        # What lies between two tables belongs to one of them.
        if found and any(at > last or at < first for at in taken):
            break
    return found


def aliases(grid: Grid) -> dict[tuple[str, int], list[tuple[Cell, int]]]:
    """Names that stand next to a pin's number, as in a list of them."""
    found: dict[tuple[str, int], list[tuple[Cell, int]]] = {}
    for view in (grid, turn(grid)):
        for row in view:
            for one, other in zip(row, row[1:]):
                if key(one)[0] == "pin" and key(other)[0] not in ("", "pin"):
                    found.setdefault(key(other), []).append(
                        (other, key(one)[1]))
    return found


def is_backplane(block: Block, row: list[Cell]) -> bool:
    """Whether a row is that of a backplane's own pin."""
    used = [at for at in block.coms.values() if not row[at].blank]
    commons = [at for at in used if COM.fullmatch(row[at].text.lstrip(ADRIFT))
               or len(block.coms) > 1 and used == [at]
               and row[at].text == block.heading[at].text]
    if commons and commons != used:
        raise row[commons[0]].problem("a backplane's pin has no segments")
    return bool(commons)


def read_block(block: Block, keys: dict[str, int],
               named: dict[tuple[str, int], list[tuple[Cell, int]]]
               ) -> Iterator[Pin]:
    """The pins of one block."""
    main = keys.get("pin", keys.get("seg", min(keys.values())))
    ended = False
    for row in block.rows:
        cells = {com: row[at] for com, at in block.coms.items()}
        if not any(cell.text for cell in cells.values()) \
                or row[0].text.startswith("#") and not key(row[0])[0] \
                or is_backplane(block, row):
            continue
        kind, number = key(row[main])
        if not strokes(cells.values()):
            # Prose, or the heading of something else
            ended |= not kind and len(row[main].text) > 2
            if ended or not kind and all(c.blank for c in cells.values()):
                continue
        ended = False
        if not kind:
            raise row[main].problem("this is not the number of a pin")
        for cell in cells.values():
            if ADRIFT in cell.text:
                raise cell.problem("this row is short of cells; write NC for "
                                   "those that are empty")

        others = {pin for cell, pin in named.get((kind, number), [])
                  if cell != row[main]}
        seg = key(row[keys["seg"]]) if "seg" in keys else ("", 0)
        if "pin" not in keys and len(others) == 1:
            yield Pin(row[main], others.pop(), None, cells)
        else:
            yield Pin(row[main], None if keys.get("seg") == main else number,
                      seg[1] if seg[0] else None, cells)


def read_blocks(grid: Grid, blocks: Sequence[Block],
                wired: set[int]) -> list[Pin]:
    """The pins of all blocks; none if one has nothing to number its rows."""
    pins: list[Pin] = []
    named = aliases(grid) if blocks else {}
    for block in blocks:
        beside = [other for other in blocks if other.heading is block.heading]
        taken = {at for other in beside if other is not block
                 for at in other.coms.values()}
        left_first = any(kind_of(beside[0], at)
                         for at in range(min(beside[0].coms.values())))
        keys = key_columns(block, taken, wired, left_first)
        if keys:
            pins += read_block(block, keys, named)
        elif strokes(row[at] for row in block.rows
                     for at in block.coms.values()):
            return []
    return pins


def check_leftovers(grid: Grid, pins: Sequence[Pin]) -> None:
    """A stroke beside the table is more likely a slip than a remark."""
    used = {cell for pin in pins for cell in (pin.cell, *pin.by_com.values())}
    for row in grid:
        for at, cell in enumerate(row):
            if cell not in used and STROKE.fullmatch(cell.text) \
                    and used.intersection(row[max(at - 1, 0):at]) and not any(
                        len(other[at].text) > 3 for other in grid):
                raise cell.problem("this cell has no COM for a heading")


def find_pins(grids: Iterable[Grid], wired: set[int]) -> list[Pin]:
    """The reading that accounts for the most strokes, among all grids."""
    best: tuple[tuple[int, int], list[Pin], Grid] = ((0, 0), [], [])
    problem: Optional[tuple[int, Problem]] = None
    for grid in grids:
        views = (grid, turn(grid))
        for rank, pattern in enumerate((*HEADINGS, None)):
            for view in views:
                try:
                    pins = read_blocks(view, list(
                        multiplexed(view, pattern) if pattern
                        else static(view)), wired)
                except Problem as error:
                    weight = sum(map(strokes, grid)) * (not rank)
                    if not problem or weight > problem[0]:
                        problem = weight, error
                    continue
                count = strokes(cell for pin in pins
                                for cell in pin.by_com.values())
                if pins and (count or not rank) and (
                        not best[1] or (count, -rank) > best[0]):
                    best = (count, -rank), pins, view
    # A good table with one bad cell must not lose to a poor reading of it.
    if problem and (not best[1] or problem[0] > best[0][0]):
        raise problem[1]
    if not best[1]:
        raise Problem("found no table: it needs a row or a column that names "
                      "the COMs, or a list of pins with names such as 1A")
    check_leftovers(best[2], best[1])
    return best[1]
