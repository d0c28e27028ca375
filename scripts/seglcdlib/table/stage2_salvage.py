# SPDX-License-Identifier: GPL-2.0-only
"""Save all that a refused table holds, for the user to put in order.

Nothing here is trusted. A cell whose place is a guess is marked as adrift, and
one that has no place is a stray of its pin.
"""

import re
from typing import Iterable, Optional, Sequence

from .cells import (ADRIFT, DEFAULT_COMS, MARK, MAX_COMS, STROKE, Cell, Grid,
                    com_number, key, rectangle, turn)
from .stage2_headings import Attempt, Pin

NAMED_KEY = re.compile(r"(?i)(?<![a-z])(seg|pin)[ _]?([0-9]{1,4})\b")
COM_WORD = re.compile(r"(?i)(?<![a-z])(?:com|bp)[ _]?([0-9])\b")


def has_part(cell: Cell) -> bool:
    """Whether any word of a cell looks like a stroke or a mark."""
    return any(STROKE.fullmatch(word) or MARK.fullmatch(word)
               for word in re.findall(r"\w+", cell.text))


def adrift(cell: Cell) -> Cell:
    """A cell whose place is a guess."""
    return cell._replace(text=ADRIFT + cell.text.replace(ADRIFT, "")) \
        if cell.text else cell


def numbers_of(row: Sequence[Cell]) -> tuple[Optional[int], Optional[int]]:
    """The pin and the output that some cells name."""
    found: dict[str, int] = {}
    for cell in row:
        kind, number = key(cell.text.strip(ADRIFT + "*/#;: "))
        for kind, number in [(kind, number), *(
                (word.lower(), int(digits))
                for word, digits in NAMED_KEY.findall(cell.text))]:
            found.setdefault(kind, number)
    return found.get("pin"), found.get("seg")


def with_strays(pin: Pin, row: list[Cell], attempt: Attempt) -> Pin:
    """A pin with the cells of its row that no COM has."""
    places = {row.index(cell): com for com, cell in pin.by_com.items()
              if cell in row}
    by_com, strays = dict(pin.by_com), []
    for at, cell in enumerate(row):
        if at in places or cell == pin.cell or cell.blank \
                or cell in attempt.labels or key(cell.text)[0] in (
                    "pin", "seg") or cell in attempt.remarks and (
                        not has_part(cell) or NAMED_KEY.search(cell.text)):
            continue
        free = [places[near] for near in (at - 1, at + 1)
                if near in places and not by_com[places[near]].text]
        if len(free) == 1:
            by_com[free[0]] = adrift(cell)
        else:
            strays.append(cell)
    number, seg = numbers_of([cell for at, cell in enumerate(row)
                              if at not in places])
    # The number in a name such as LCD_S0 is not the pin's.
    if key(pin.cell.text)[0] in ("pin", "seg") or number is None:
        number, seg = pin.number, pin.seg
    return pin._replace(number=number, seg=seg, by_com=by_com,
                        strays=tuple(strays))


def loose_pin(row: list[Cell], columns: dict[int, int], sure: bool) -> Pin:
    """A row that no reading took, by the columns of the COMs."""
    rest = [cell for at, cell in enumerate(row) if at not in columns.values()]
    number, seg = numbers_of(rest)
    return Pin(row[0], number, seg, {
        com: row[at] if sure else adrift(row[at])
        for com, at in columns.items()}, tuple(
            cell for cell in rest if has_part(cell)
            and not NAMED_KEY.search(cell.text)))


def complete(view: Grid, attempt: Attempt) -> list[Pin]:
    """The pins of a reading that failed, and all that it left out."""
    used = {cell for pin in attempt.pins for cell in pin.by_com.values()}
    names = {cell.text for cell in used}
    lines = {cell.row for cell in used}
    rows = {cell: row for row in view for cell in row}
    model = attempt.pins[0]
    columns = {com: rows[cell].index(cell)
               for com, cell in model.by_com.items()}
    pins = []
    for row in view:
        own = [pin for pin in attempt.pins if rows[pin.cell] is row]
        cells = [row[at] for at in columns.values()]
        if own:
            # Of tables side by side, the last takes what is left of the row.
            others = {cell for pin in own[:-1] for cell in pin.by_com.values()}
            pins += [*own[:-1], with_strays(own[-1], [
                cell for cell in row if cell not in others
                and (cell.row in lines or cell.text not in names)], attempt)]
        elif used.isdisjoint(row) and (
                any(has_part(cell) and cell.text not in names
                    and cell not in attempt.labels for cell in row)
                or key(row[rows[model.cell].index(model.cell)].text)[0]
                or any(not cell.blank and " " not in cell.text
                       and cell.text not in names
                       and cell not in attempt.labels for cell in cells)):
            pins.append(loose_pin(row, columns, True))
    return pins


def parts(cells: Iterable[Cell]) -> int:
    """How many cells are a stroke each, wherever they may belong."""
    return sum(bool(STROKE.fullmatch(cell.text.strip(ADRIFT)))
               for cell in cells)


def from_cells(grid: Grid) -> list[Pin]:
    """The pins of a grid, with no help from a reading."""
    if not any(map(parts, grid)):
        return []
    # A pin has MAX_COMS cells at most, and a COM mostly more.
    if max(map(parts, grid)) > max(MAX_COMS, *map(parts, turn(grid))) or sum(
            com_number(row[0].text) >= 0 and parts(row) > 0
            for row in grid) > 1:
        grid = turn(grid)

    first = next(at for at, row in enumerate(grid) if any(map(has_part, row)))
    named = max((COM_WORD.findall(" ".join(cell.text for cell in row))
                 for row in grid), key=len)
    coms = list(dict.fromkeys(map(int, named)) if named[1:] else DEFAULT_COMS)
    body = [row for row in grid[first:] if any(map(has_part, row))
            or numbers_of(row) != (None, None)]
    filled = [at for at, column in enumerate(zip(*body)) if any(
        cell.text and numbers_of([cell]) == (None, None) for cell in column)]
    columns = dict(zip(coms, filled))
    return [loose_pin(row, columns, False)._replace(strays=tuple(
        row[at] for at in filled[len(coms):] if row[at].text)) for row in body]


def save(grids: Sequence[Grid], view: Grid, attempt: Attempt) -> list[Pin]:
    """The best reading's pins, unless a plainer look at the file has more."""
    def kept(pins: list[Pin]) -> int:
        return len({word for pin in pins
                    for cell in (*pin.by_com.values(), *pin.strays)
                    for word in re.findall(r"[\w.-]+", cell.text)
                    if STROKE.fullmatch(word)})

    words = [rectangle(
        [word for cell in row for word in re.findall(
            rf"(?i)(?:com|bp|seg|pin) [0-9]+\b|[^\s,;|{ADRIFT}]+", cell.text)]
        for row in grid) for grid in grids[:1]]
    return max([complete(view, attempt) if attempt.pins else [],
                *map(from_cells, (*grids, *words))], key=kept)
