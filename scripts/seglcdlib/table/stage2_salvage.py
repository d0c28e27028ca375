# SPDX-License-Identifier: GPL-2.0-only
"""Keep every cell of a refused table, for the user to put in order.

The table is laid out as well as possible. A cell whose COM is a guess is
marked as adrift, and one that has no COM is a stray of its pin. Each cell that
the layout leaves out gets a row at the end, so a poor layout loses nothing.
"""

import re
from typing import Iterable, Iterator, Optional, Sequence

from .cells import (ADRIFT, COM_WORD, DEFAULT_COMS, MARK, MAX_COMS,
                    PUNCTUATION, STROKE, Cell, Grid, com_number, key,
                    rectangle, turn)
from .stage2_headings import Attempt, Pin, Stray

# Headings that the worksheet replaces with its own, and mere punctuation
NO_CONTENT = re.compile(rf"(?i)pins?:?|segs?:?|name|{PUNCTUATION.pattern}")
NO_CELL = Cell("", 0, 0)


def cells_of(pins: Iterable[Pin]) -> Iterator[Cell]:
    """Every cell that the pins bring to a worksheet."""
    for pin in pins:
        if pin.number is None and pin.seg is None:
            yield pin.cell
        yield from pin.by_com.values()
        yield from (stray.cell for stray in pin.strays)


def unread(grid: Grid, pins: Sequence[Pin], labels: set[Cell]) -> list[Cell]:
    """The cells with content that are neither labels nor in any pin."""
    places = {cell[1:] for cell in (*cells_of(pins), *labels)}
    return sorted((cell for row in grid for cell in row
                   if cell[1:] not in places and not cell.blank
                   and not NO_CONTENT.fullmatch(cell.text)),
                  key=lambda cell: cell[1:])


def has_part(cell: Cell) -> bool:
    """Whether any word of a cell looks like a segment or a decimal point."""
    return any(STROKE.fullmatch(word) or MARK.fullmatch(word)
               for word in re.findall(r"\w+", cell.text))


def parts(cells: Iterable[Cell]) -> int:
    """How many cells are a segment each, wherever they may belong."""
    return sum(bool(STROKE.fullmatch(cell.text.strip(ADRIFT)))
               for cell in cells)


def adrift(cell: Cell) -> Cell:
    """A cell whose place is a guess."""
    return cell._replace(text=ADRIFT + cell.text.replace(ADRIFT, "")) \
        if cell.text else cell


def number_in(cell: Cell) -> Optional[tuple[str, int]]:
    """The pin or output that a cell names, even inside a comment."""
    kind, number = key(cell.text.strip(ADRIFT + "*/#;: "))
    return (kind, number) if kind in ("pin", "seg") else None


def numbered(cells: Iterable[Cell], pin: Pin, labels: set[Cell]) -> Pin:
    """Give a pin the numbers in some cells, and add those cells to labels."""
    found: dict[str, int] = {}
    for cell in cells:
        if (number := number_in(cell)) and number[0] not in found:
            found.update([number])
            labels.add(cell)
    return pin._replace(number=found.get("pin"), seg=found.get("seg"))


def from_attempt(view: Grid, attempt: Attempt, labels: set[Cell]) -> list[Pin]:
    """Lay out a reading that failed, with the rows that it could not read."""
    used = set(cells_of(attempt.pins))
    names = {cell.text for cell in used}
    lines = {cell.row for cell in used}
    places = {cell: (y, x) for y, row in enumerate(view)
              for x, cell in enumerate(row)}
    by_row: dict[int, list[Pin]] = {}
    for pin in attempt.pins:
        by_row.setdefault(places[pin.cell][0], []).append(pin)
    model = attempt.pins[0]
    columns = {com: places[cell][1] for com, cell in model.by_com.items()}
    empty = {com for com in columns if not any(
        pin.by_com[com].text for pin in attempt.pins if com in pin.by_com)}
    headings = {places[cell][1]: heading
                for cell, heading in attempt.remarks.items()}

    pins = []
    for y, row in enumerate(view):
        own = by_row.get(y, [])
        loose = [cell for cell in row if cell not in used]
        if not own:
            cells = {com: row[at] for com, at in columns.items()}
            first = row[places[model.cell][1]]
            keys = [first] if number_in(first) and (
                first in labels or first.text.isdigit()) else []
            if not used.isdisjoint(row) or not keys and all(
                    cell.blank or cell in labels for cell in cells.values()):
                continue
            own = [numbered(keys, Pin(first, None, None, cells), labels)]
        # Of tables side by side, the last takes what is left of the row.
        by_com, strays = dict(own[-1].by_com), []
        for cell in unread([loose], own, labels):
            at = places[cell][1]
            beside = [com for com in empty & by_com.keys()
                      if abs(columns[com] - at) == 1 and not by_com[com].text]
            if beside:
                by_com[beside[0]] = adrift(cell)
            elif cell.row in lines or cell.text not in names:
                strays.append(Stray(at, headings.get(at, ""), cell))
        pins += [*own[:-1], own[-1]._replace(by_com=by_com,
                                             strays=tuple(strays))]
    return pins


def from_cells(grid: Grid, labels: set[Cell]) -> list[Pin]:
    """Lay out a grid with no help from a reading."""
    if not any(row[1:] for row in grid):
        return []
    # A pin has MAX_COMS cells at most, and a COM mostly more.
    if max(map(parts, grid)) > max(MAX_COMS, *map(parts, turn(grid))) or sum(
            com_number(row[0].text) >= 0 and parts(row) > 0
            for row in grid) > 1:
        grid = turn(grid)

    first = next((at for at, row in enumerate(grid)
                  if any(map(has_part, row)) or any(map(number_in, row))), 0)
    body = [row for row in grid[first:] if unread([row], [], set())]
    keys, filled = [], []
    for at, column in enumerate(zip(*body)):
        cells = [cell for cell in column if cell.text]
        if 2 * sum(bool(number_in(cell)) for cell in cells) > len(cells):
            keys.append(at)
        elif cells:
            filled.append(at)

    # COMs that the file names go to the columns in order. Otherwise each
    # column keeps its heading, or gets a guess at one.
    named = max((COM_WORD.findall(" ".join(cell.text for cell in row))
                 for row in grid), key=len)
    columns = dict(zip(dict.fromkeys(map(int, named if named[1:] else [])),
                       filled))
    guesses = {} if columns else dict(zip(filled, DEFAULT_COMS))
    headings = {at: first and grid[first - 1][at].text or (
        f"COM{guesses[at]}" if at in guesses else "")
        for at in filled[len(columns):]}
    return [numbered((row[at] for at in keys), Pin(
        NO_CELL, None, None,
        {com: adrift(row[at]) for com, at in columns.items()},
        tuple(Stray(at, heading, row[at])
              for at, heading in headings.items() if row[at].text)), labels)
        for row in body]


def with_unread(grid: Grid, pins: list[Pin], labels: set[Cell]) -> list[Pin]:
    """Add a row for each cell that is not yet in the pins or their heading."""
    coms = {com for pin in pins for com in pin.by_com}
    headings = {stray.heading for pin in pins for stray in pin.strays}

    def is_heading(text: str) -> bool:
        rest = COM_WORD.sub(lambda com: "" if int(com[1]) in coms else com[0],
                            text)
        return text in headings or com_number(text) in coms or bool(
            NO_CONTENT.fullmatch(rest))

    labels = {cell for cell in labels if com_number(cell.text) < 0}
    return pins + [
        Pin(NO_CELL, None, None, {min(coms): adrift(cell)}) if coms else
        Pin(NO_CELL, None, None, {}, (Stray(len(grid[0]), "", cell),))
        for cell in unread(grid, pins, labels) if not is_heading(cell.text)]


def save(grids: Sequence[Grid], view: Grid, attempt: Attempt) -> list[Pin]:
    """Every cell, in the layout that gives the most segments a cell each."""
    layouts = []
    if attempt.pins:
        labels = attempt.labels - attempt.remarks.keys()
        pins = from_attempt(view, attempt, labels)
        placed = parts(cell for pin in pins for cell in pin.by_com.values())
        if 2 * placed >= parts(cells_of(pins)):
            layouts.append((view, pins, labels))
    words = [rectangle(
        [word for cell in row for word in re.findall(
            rf"(?i)(?:com|bp|seg|pin) [0-9]+\b|[^\s,;|{ADRIFT}]+", cell.text)]
        for row in grid) for grid in grids[:1]]
    for grid in (*grids, *words):
        labels = set()
        layouts.append((grid, from_cells(grid, labels), labels))
    layouts = [each for each in layouts if each[1]]
    return with_unread(*max(layouts, key=lambda each: parts(cells_of(each[1])))
                       ) if layouts else []
