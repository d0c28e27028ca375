# SPDX-License-Identifier: GPL-2.0-only
"""Find the pins in a grid, from its headings."""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Iterator, NamedTuple, Optional, Sequence

from .. import Problem
from .cells import (ADRIFT, COM, MARK, MAX_COMS, Cell, Grid, com_number, key,
                    strokes, turn)
from .stage2_blocks import (PIN_HEADING, Block, is_misspelt_com, is_number,
                            is_remark, may_be_element)

# Headings for the backplanes, from the surest to any numbered word
HEADINGS = (COM, re.compile(rf"c[ _-]?([0-{MAX_COMS}])", re.I),
            re.compile(rf"(?!pin|seg)[^\W\d_]{{3,}}[ _-]?([0-{MAX_COMS}])",
                       re.I))
# The rank of a reading that needs no such heading
STATIC = len(HEADINGS)
SEG_HEADING = re.compile(r"(?:seg(?:ment)?s?|outputs?):?", re.I)

ADDRESS_HEADING = re.compile(r".*(?:addr|\bram\b|\bout|\bseg).*", re.I)
BYTE_HEADING = re.compile(r".*(?:byte|addr|\bram\b|\breg|\bbuf|index).*", re.I)
NO_NUMBER = "this is not the number of a pin"
UNEVEN_ROW = ("this row is short of cells or has too many, or they stand "
              "under no heading; write NC for those that are empty")

# For each name such as LCD5, its cells, each with the pin number beside it
Aliases = dict[tuple[str, int], list[tuple[Cell, Cell]]]


class Stray(NamedTuple):
    """A cell of a refused table that no COM has, and its source column."""

    column: int
    heading: str
    cell: Cell


class Pin(NamedTuple):
    """A pin of the glass, and its cell for each COM."""

    # What its row is known by
    cell: Cell
    number: Optional[int]
    # The controller's output, if the table seems to give it
    seg: Optional[int]
    by_com: dict[int, Cell]
    # In a table that was refused, its cells that no COM has
    strays: tuple[Stray, ...] = ()
    # A number beside it that may be its output
    address: Optional[int] = None


@dataclass
class Attempt:
    """The pins that one reading of a grid finds, and what stops it."""

    pins: list[Pin] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    # Headings, the backplanes' own pins, and the names of pins
    labels: set[Cell] = field(default_factory=set)
    # The other cells in the pins' rows, each with its column's heading
    remarks: dict[Cell, str] = field(default_factory=dict)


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


def split_heading(grid: Grid) -> tuple[list[Cell], Grid]:
    """A grid's heading, which is blank if it has none, and its other rows."""
    if strokes(grid[0]) or any(key(cell.text)[0] and com_number(cell.text) < 0
                               for cell in grid[0]):
        return [cell._replace(text="") for cell in grid[0]], grid
    return grid[0], grid[1:]


def diagonal(grid: Grid) -> Iterator[Block]:
    """A block whose backplanes are only named in the rows of their pins."""
    named = [(at, cell) for row in grid for at, cell in enumerate(row)
             if com_number(cell.text) >= 0]
    coms = {com_number(cell.text): at for at, cell in named}
    if 1 < len(named) == len(coms) == len(set(coms.values())) == sum(
            any(com_number(cell.text) >= 0 for cell in row) for row in grid):
        heading, rows = split_heading(grid)
        yield Block([dict(named).get(at, cell)
                     for at, cell in enumerate(heading)], coms, rows)


def static(grid: Grid) -> Iterator[Block]:
    """The blocks of a list of pins and names, which has one backplane."""
    heading, rows = split_heading(grid) if grid else ([], [])
    for at, column in enumerate(zip(*grid)):
        if strokes(column) > 1 and strokes(column) > sum(
                key(cell.text)[0] in ("pin", "seg") for cell in column):
            yield Block(heading, {0: at}, rows)


def kind_of(block: Block, at: int) -> str:
    """What a column gives for the block's rows: pin, seg, a word, or none."""
    heading = block.heading[at].text
    outputs = bool(SEG_HEADING.fullmatch(heading))
    # Under PIN and SEG, a row may have either number or both.
    optional = outputs or heading.lower() == "pin"
    keys = [key(row[at].text) for row in block.rows
            if not (optional and row[at].blank) and any(
                not row[com].blank and not COM.fullmatch(row[com].text)
                for com in block.coms.values())]
    kinds = Counter("seg" if kind == "pin" and outputs else kind
                    for kind, _ in keys)
    for kind, count in kinds.most_common(1):
        if 2 * count > len(keys) and len(set(keys)) >= count / 2:
            return kind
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
                    found.setdefault(name, []).append((other, one))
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
    """Record a row's remarks, and refuse a cell that may be an element."""
    known = {main_column(keys), keys.get("seg"), keys.get("com"),
             *block.coms.values(), *block.foreign}
    # A hyphen may be the minus sign.
    others = {at: cell for at, cell in enumerate(row)
              if at not in known and (not cell.blank or cell.text == "-")}
    attempt.remarks.update((cell, block.heading[at].text)
                           for at, cell in others.items())
    for at in block.coms.values():
        if ADRIFT in row[at].text:
            raise row[at].problem(UNEVEN_ROW)
    for at, cell in others.items():
        heading = block.heading[at]
        if heading.text.startswith("?"):
            raise cell.problem("this cell has no COM; move it under one, or "
                               "correct its column's heading")
        if is_misspelt_com(block, at):
            raise heading.problem("this heading seems to be a misspelt COM")
        if len(block.coms) > 1 and cell not in attempt.labels \
                and com_number(cell.text) not in (-1, *block.coms):
            raise cell.problem("found no cells for this COM")
        if may_be_element(block, row, at):
            raise cell.problem("this cell has no COM for a heading")


def main_column(keys: dict[str, int]) -> int:
    """The column that identifies a block's rows."""
    return keys.get("pin", keys.get("seg", min(keys.values())))


def read_pin(block: Block, row: list[Cell], keys: dict[str, int],
             named: Aliases) -> Pin:
    """The pin in a row."""
    main = main_column(keys)
    if not row[main].text:
        main = keys.get("seg", main)
    cells = {com: row[at] for com, at in block.coms.items()}
    kind, number = key(row[main].text)
    if not row[main].text:
        raise next((cell for cell in cells.values() if cell.text), row[main]
                   ).problem("no pin's number stands beside or above this "
                             "cell")
    if not is_number(block, row, main):
        raise row[main].problem(NO_NUMBER)
    others = {key(pin.text)[1] for cell, pin in named.get((kind, number), [])
              if cell != row[main]}
    if "pin" not in keys and len(others) == 1:
        return Pin(row[main], others.pop(), None, cells)
    has_seg = "seg" in keys and is_number(block, row, keys["seg"])
    return Pin(row[main], None if keys.get("seg") == main else number,
               key(row[keys["seg"]].text)[1] if has_seg else None, cells,
               address=next((
                   key(cell.text)[1] for at, cell in enumerate(row)
                   if at != main and key(cell.text)[0] == "pin"
                   and ADDRESS_HEADING.fullmatch(block.heading[at].text)),
                   None))


def read_block(block: Block, keys: dict[str, int], named: Aliases,
               wired: set[int], attempt: Attempt) -> None:
    """Add the pins of one block. A bad row does not stop the others."""
    main = main_column(keys)
    ended = False
    # Rows with no number after a remark, which matter if the table resumes
    skipped: list[Cell] = []
    for above, row in zip([block.heading, *block.rows], block.rows):
        cells = [row[at] for at in block.coms.values()]
        numbers = [at for at in keys.values() if is_number(block, row, at)
                   and not MARK.fullmatch(row[at].text)]
        kind, number = key(row[main].text)
        if row[0].text.startswith("#") and not key(row[0].text)[0]:
            continue
        try:
            if is_backplane(block, row):
                attempt.labels.update(cells, (row[at] for at in numbers))
                continue
            if not strokes(cells):
                if main not in numbers and keys.get("seg") not in numbers \
                        and is_remark(row[main], cells, above[main]):
                    ended |= len(row[main].text) > 2 and any(
                        cell.text for cell in cells)
                    continue
                # After a heading or a remark, another kind of list may follow.
                following = {(pin.number or 0) + 1
                             for pin in attempt.pins[-1:]}
                awaited = kind == "pin" and (
                    number in (wired or following)
                    and all(number != pin.number for pin in attempt.pins)
                    and not any(key(cell.text) in named for cell in cells))
                if ended and not awaited:
                    skipped += [] if numbers else [row[main]]
                    continue
            while skipped:
                attempt.problems.append(skipped.pop(0).problem(NO_NUMBER))
            pin = read_pin(block, row, keys, named)
            attempt.labels.update(row[at] for at in numbers)
            if any(cell.text for cell in cells):
                ended = False
                attempt.pins.append(pin)
            check_row(block, row, keys, attempt)
        except Problem as problem:
            attempt.problems.append(problem)


def read_blocks(grid: Grid, blocks: Sequence[Block],
                wired: set[int]) -> Attempt:
    """The pins of all blocks that have something to number their rows."""
    attempt = Attempt()
    named = aliases(grid) if blocks else {}
    numbered = []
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
        # "Pin No." heads a column, but "Pin table of the glass" is a title.
        attempt.labels.update(
            cell for cell in (block.heading[at] for at in keys.values())
            if PIN_HEADING.fullmatch(cell.text) and cell.text.count(" ") < 2)
        if keys:
            numbered.append((block, keys))
    for block, keys in numbered:
        foreign = frozenset(
            at for other, its_keys in numbered
            if other is not block and other.heading is block.heading
            for at in (*other.coms.values(), *its_keys.values()))
        read_block(block._replace(foreign=foreign), keys, named, wired,
                   attempt)
    attempt.labels.update(cell for pin in attempt.pins
                          for pair in named.get(key(pin.cell.text), [])
                          for cell in pair)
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

    attempt.labels.update(heading[at] for at in (*keys.values(), *coms))
    found: dict[tuple[Optional[int], Optional[int]], Pin] = {}
    for row in grid[top + 1:]:
        if com(row, coms[0]) < 0:
            if any(key(row[at].text)[0] for at in keys.values()) and not (
                    row[name].blank or COM.fullmatch(row[name].text)):
                attempt.problems.append(row[name].problem(
                    "this element's row does not give its COM"))
            continue
        try:
            block = Block(heading, {com(row, coms[0]): name}, rows)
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
    block = Block([], {}, grid)
    for row in grid:
        places = [at for at, cell in enumerate(row)
                  if com_number(cell.text) >= 0]
        coms = [com_number(row[at].text) for at in places]
        if len(places) == 8 == places[-1] - places[0] + 1 and places[0] \
                and len(set(coms)) == 4 and coms[:4] == coms[4:] \
                and BYTE_HEADING.fullmatch(row[places[0] - 1].text):
            halves = [dict(zip(coms, half))
                      for half in (places[:4], places[4:])]
            block = Block(row, dict(enumerate(places)), grid)
            attempt.labels.update(row[places[0] - 1:places[-1] + 1])
        elif halves and (found := re.fullmatch(
                r"(?i)(?:byte ?)?(0x[0-9a-f]{1,2}|[0-9]{1,3}):?",
                (cell := row[block.coms[0] - 1]).text)):
            byte = int(found[1], 16 if "x" in found[1].lower() else 10)
            if attempt.pins and attempt.pins[-1].seg != 2 * byte - 1:
                attempt.problems.append(cell.problem(
                    "the bytes do not count on by one"))
            attempt.labels.add(cell)
            for seg, half in enumerate(halves, 2 * byte):
                cells = {com: row[at] for com, at in half.items()}
                attempt.pins.append(Pin(row[min(half.values())], None, seg,
                                        cells))
            try:
                check_row(block, row, {"pin": block.coms[0] - 1}, attempt)
            except Problem as problem:
                attempt.problems.append(problem)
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
