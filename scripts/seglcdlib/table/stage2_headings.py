# SPDX-License-Identifier: GPL-2.0-only
"""Find the pins in a grid, from its headings."""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Iterator, NamedTuple, Optional, Sequence

from .. import Problem
from .cells import (ADRIFT, COM, MAX_COMS, Cell, Grid, com_number, key,
                    strokes, turn)

# Headings for the backplanes, from the surest to any numbered word
HEADINGS = (COM, re.compile(rf"c[ _-]?([0-{MAX_COMS}])", re.I),
            re.compile(rf"(?!pin|seg)[^\W\d_]{{3,}}[ _-]?([0-{MAX_COMS}])",
                       re.I))
# The rank of a reading that needs no such heading
STATIC = len(HEADINGS)
PIN_HEADING = re.compile(r".*(?:\bpins?\b|\bpad\b|pin[ _.]?n|引脚|管脚).*|no\.?:?",
                         re.I)
SEG_HEADING = re.compile(r"(?:seg(?:ment)?s?|outputs?):?", re.I)

ADDRESS_HEADING = re.compile(r".*(?:addr|\bram\b|\bout|\bseg).*", re.I)
BYTE_HEADING = re.compile(r".*(?:byte|addr|\bram\b|\breg|\bbuf|index).*", re.I)
UNEVEN_ROW = ("this row is short of cells or has too many, or they stand "
              "under no heading; write NC for those that are empty")

Aliases = dict[tuple[str, int], list[tuple[Cell, int]]]


class Pin(NamedTuple):
    """A pin of the glass, and its cell for each COM."""

    # What its row is known by
    cell: Cell
    number: Optional[int]
    # The controller's output, if the table seems to give it
    seg: Optional[int]
    by_com: dict[int, Cell]
    # In a table that was refused, its cells that no COM has
    strays: tuple[Cell, ...] = ()
    # A number beside it that may be its output
    address: Optional[int] = None


class Block(NamedTuple):
    """Columns of names, and the rows that they have."""

    heading: list[Cell]
    coms: dict[int, int]
    rows: Grid


@dataclass
class Attempt:
    """The pins that one reading of a grid finds, and what stops it."""

    pins: list[Pin] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    # Headings, the backplanes' own pins, and the names of pins
    labels: set[Cell] = field(default_factory=set)
    # Cells in the pins' rows, under a heading that is no backplane's
    remarks: set[Cell] = field(default_factory=set)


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


def diagonal(grid: Grid) -> Iterator[Block]:
    """A block whose backplanes are only named in the rows of their pins."""
    named = [(at, cell) for row in grid for at, cell in enumerate(row)
             if com_number(cell.text) >= 0]
    coms = {com_number(cell.text): at for at, cell in named}
    if 1 < len(named) == len(coms) == len(set(coms.values())) == sum(
            any(com_number(cell.text) >= 0 for cell in row) for row in grid):
        heading = [dict(named).get(at, cell)
                   for at, cell in enumerate(grid[0])]
        titles = not strokes(grid[0]) and not any(key(cell.text)[0]
                                                  for cell in grid[0])
        yield Block(heading, coms, grid[titles:])


def static(grid: Grid) -> Iterator[Block]:
    """The blocks of a list of pins and names, which has one backplane."""
    for at, column in enumerate(zip(*grid)):
        if strokes(column) > 1 and strokes(column) > sum(
                key(cell.text)[0] in ("pin", "seg") for cell in column):
            top = int(not any(key(cell.text)[0] for cell in grid[0]))
            yield Block(grid[0], {0: at}, grid[top:])


def kind_of(block: Block, at: int) -> str:
    """What a column gives for the block's rows: pin, seg, a word, or none."""
    keys = [key(row[at].text) for row in block.rows if any(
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
                len({key(row[at].text)[1] for row in block.rows} & wired))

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


def aliases(grid: Grid) -> Aliases:
    """Names that stand next to a pin's number, as in a list of them."""
    found: Aliases = {}
    for view in (grid, turn(grid)):
        for row in view:
            for one, other in zip(row, row[1:]):
                pin, name = key(one.text), key(other.text)
                if pin[0] == "pin" and name[0] not in ("", "pin"):
                    found.setdefault(name, []).append((other, pin[1]))
    return found


def is_backplane(block: Block, row: list[Cell]) -> bool:
    """Whether a row is that of a backplane's own pin."""
    used = [at for at in block.coms.values() if not row[at].blank]
    commons = [at for at in used if COM.fullmatch(row[at].text.lstrip(ADRIFT))
               or len(block.coms) > 1 and used == [at]
               and row[at].text == block.heading[at].text]
    if commons and commons != used:
        raise row[commons[0]].problem("a COM's pin cannot also have segments")
    return bool(commons)


def check_row(block: Block, row: list[Cell], keys: dict[str, int],
              attempt: Attempt) -> None:
    """See that no cell of a pin's row may belong to another column."""
    places = block.coms.values()
    for at in places:
        if ADRIFT in row[at].text:
            raise row[at].problem(UNEVEN_ROW)
    gap = not all(row[at].text for at in places)
    for at, cell in enumerate(row):
        if at in places or at in keys.values() or cell.blank:
            continue
        if block.heading[at].text == "?":
            raise cell.problem("this cell has no COM; move it under one")
        if block.heading[at].text:
            attempt.remarks.add(cell)
        elif len(places) > 1 and gap and " " not in cell.text \
                and min(places) < at <= max(places) + 1 and not any(
                    COM.fullmatch(other.text)
                    for other in block.heading[max(places) + 2:]):
            raise cell.problem("this cell has no COM for a heading")


def read_pin(block: Block, row: list[Cell], keys: dict[str, int],
             named: Aliases) -> Pin:
    """The pin in a row."""
    main = keys.get("pin", keys.get("seg", min(keys.values())))
    cells = {com: row[at] for com, at in block.coms.items()}
    kind, number = key(row[main].text)
    if not row[main].text:
        raise next((cell for cell in cells.values() if cell.text), row[main]
                   ).problem("no pin's number stands beside or above this "
                             "cell")
    if not kind:
        raise row[main].problem("this is not the number of a pin")
    others = {pin for cell, pin in named.get((kind, number), [])
              if cell != row[main]}
    if "pin" not in keys and len(others) == 1:
        return Pin(row[main], others.pop(), None, cells)
    seg = key(row[keys["seg"]].text) if "seg" in keys else ("", 0)
    return Pin(row[main], None if keys.get("seg") == main else number,
               seg[1] if seg[0] else None, cells, address=next((
                   key(cell.text)[1] for at, cell in enumerate(row)
                   if at != main and key(cell.text)[0] == "pin"
                   and ADDRESS_HEADING.fullmatch(block.heading[at].text)),
                   None))


def read_block(block: Block, keys: dict[str, int], named: Aliases,
               wired: set[int], attempt: Attempt) -> None:
    """Add the pins of one block. A bad row does not stop the others."""
    main = keys.get("pin", keys.get("seg", min(keys.values())))
    ended = False
    for row in block.rows:
        cells = [row[at] for at in block.coms.values()]
        kind, number = key(row[main].text)
        attempt.labels.update(row[at] for at in keys.values()
                              if key(row[at].text)[0])
        if not any(cell.text for cell in cells) \
                or row[0].text.startswith("#") and not key(row[0].text)[0]:
            continue
        try:
            if is_backplane(block, row):
                attempt.labels.update(cells)
                continue
            if not strokes(cells):
                # Prose, or the heading of something else
                ended |= not kind and len(row[main].text) > 2
                following = {(pin.number or 0) + 1
                             for pin in attempt.pins[-1:]}
                awaited = kind == "pin" and (
                    number in (wired or following)
                    and all(number != pin.number for pin in attempt.pins)
                    and not any(key(cell.text) in named for cell in cells))
                if ended and not awaited or not kind and all(
                        cell.blank for cell in cells):
                    continue
            ended = False
            attempt.pins.append(read_pin(block, row, keys, named))
            check_row(block, row, keys, attempt)
        except Problem as problem:
            attempt.problems.append(problem)


def read_blocks(grid: Grid, blocks: Sequence[Block],
                wired: set[int]) -> Attempt:
    """The pins of all blocks that have something to number their rows."""
    attempt = Attempt()
    named = aliases(grid) if blocks else {}
    for block in blocks:
        beside = [other for other in blocks if other.heading is block.heading]
        taken = {at for other in beside if other is not block
                 for at in other.coms.values()}
        left_first = any(kind_of(beside[0], at)
                         for at in range(min(beside[0].coms.values())))
        keys = key_columns(block, taken, wired, left_first)
        attempt.labels.update(block.heading[at] for at in block.coms.values()
                              if not strokes([block.heading[at]])
                              or len(block.coms) > 1)
        if keys:
            read_block(block, keys, named, wired, attempt)
    attempt.labels.update(cell for pin in attempt.pins for cell, _
                          in named.get(key(pin.cell.text), []))
    return attempt


def element_list(grid: Grid) -> Attempt:
    """A row for each element, with its name, its COM and its pin."""
    def com(row: list[Cell], at: int) -> int:
        kind, number = key(row[at].text)
        return number if kind == "pin" else com_number(row[at].text)

    attempt = Attempt()
    for top, heading in enumerate(grid):
        coms, pins, segs = ([at for at, cell in enumerate(heading)
                             if pattern.fullmatch(cell.text)]
                            for pattern in (COM, PIN_HEADING, SEG_HEADING))
        if len(coms) == 1 and com_number(heading[coms[0]].text) < 0:
            break
    else:
        return attempt
    rows = [row for row in grid[top + 1:] if com(row, coms[0]) >= 0]
    name = max(range(len(heading)),
               key=lambda at: strokes(row[at] for row in rows))
    keys = {kind: at for kind, found in (("pin", pins), ("seg", segs))
            for at in found[::-1] if at not in (name, coms[0])}
    if not keys or name == coms[0]:
        return attempt

    found: dict[tuple[Optional[int], Optional[int]], Pin] = {}
    for row in rows:
        try:
            block = Block(heading, {com(row, coms[0]): name}, [])
            pin = read_pin(block, row, keys, {})
            check_row(block, row, {**keys, "com": coms[0]}, attempt)
            first = found.setdefault((pin.number, pin.seg), pin)
            for number, cell in pin.by_com.items():
                if first.by_com.setdefault(number, cell) != cell:
                    raise cell.problem("this pin and COM have a name already")
            attempt.labels.update(row[at] for at in (*keys.values(), *coms))
        except Problem as problem:
            attempt.problems.append(problem)
    attempt.pins = list(found.values())
    return attempt


def byte_rows(grid: Grid) -> Attempt:
    """A row for each byte of the chip's RAM, which holds two outputs."""
    attempt = Attempt()
    halves: list[dict[int, int]] = []
    for row in grid:
        places = [at for at, cell in enumerate(row)
                  if com_number(cell.text) >= 0]
        coms = [com_number(row[at].text) for at in places]
        if len(places) == 8 == places[-1] - places[0] + 1 and places[0] \
                and len(set(coms)) == 4 and coms[:4] == coms[4:] \
                and BYTE_HEADING.fullmatch(row[places[0] - 1].text):
            halves = [dict(zip(coms, half))
                      for half in (places[:4], places[4:])]
            attempt.labels.update(row)
        elif halves and (found := re.fullmatch(
                r"(?i)(?:byte ?)?(0x[0-9a-f]{1,2}|[0-9]{1,3}):?",
                (cell := row[min(halves[0].values()) - 1]).text)):
            byte = int(found[1], 16 if "x" in found[1].lower() else 10)
            if attempt.pins and attempt.pins[-1].seg != 2 * byte - 1:
                attempt.problems.append(cell.problem(
                    "the bytes do not count on by one"))
            for seg, half in enumerate(halves, 2 * byte):
                cells = {com: row[at] for com, at in half.items()}
                attempt.pins.append(Pin(row[min(half.values())], None, seg,
                                        cells))
                attempt.problems += [
                    each.problem(UNEVEN_ROW) for each in cells.values()
                    if ADRIFT in each.text]
    return attempt


def attempts(grid: Grid, wired: set[int]) -> Iterator[tuple[int, Attempt]]:
    """Each reading of a grid, ranked from the surest kind of heading."""
    yield 0, element_list(grid)
    yield 0, byte_rows(grid)
    for rank, pattern in enumerate(HEADINGS):
        try:
            blocks = list(multiplexed(grid, pattern))
        except Problem as problem:
            yield rank, Attempt(problems=[problem])
        else:
            yield rank, read_blocks(grid, blocks, wired)
    yield 1, read_blocks(grid, list(diagonal(grid)), wired)
    yield STATIC, read_blocks(grid, list(static(grid)), wired)
