# SPDX-License-Identifier: GPL-2.0-only
"""Turn the pin table of a glass, and how it is wired, into a Glass."""

import re
from dataclasses import dataclass, replace
from typing import Callable, Optional, Sequence

from . import Problem, labels
from .glass import STROKES, Glass
from .labels import Label
from .sheet import COM, Cell, Pin

Shape = list[tuple[int, int]]


@dataclass
class Hints:
    """What the table itself does not say, as the command line gives it."""

    outputs: int
    wiring: Optional[str] = None
    coms: Optional[str] = None
    lines: Optional[str] = None
    colon: Optional[str] = None
    strokes: Optional[str] = None
    right_to_left: bool = False
    partial: bool = False


@dataclass
class Entry:
    """A cell that names an element."""

    cell: Cell
    element: int
    labels: list[Label]


def numbers(text: str, option: str) -> list[int]:
    """A list such as 1,2,8-5."""
    result: list[int] = []
    for word in text.replace(" ", "").split(","):
        found = re.fullmatch(r"([0-9]{1,4})(?:-([0-9]{1,4}))?", word)
        if not found:
            raise Problem(f"{option}: {word!r} is not a number or a range")
        first, last = int(found[1]), int(found[2] or found[1])
        step = 1 if last >= first else -1
        result += range(first, last + step, step)
    return result


def parse_wiring(text: str) -> dict[int, int]:
    """Pins to outputs, as in 5-12=0-7,13=20."""
    wiring: dict[int, int] = {}
    for item in text.split(","):
        pins, equals, segs = item.partition("=")
        if not equals:
            raise Problem(f"--wiring: {item!r} is not PINS=SEGS, as 5-12=0-7")
        sides = numbers(pins, "--wiring"), numbers(segs, "--wiring")
        if len(sides[0]) != len(sides[1]):
            raise Problem(f"--wiring: {item!r} has {len(sides[0])} pins for "
                          f"{len(sides[1])} outputs")
        for pin, seg in zip(*sides):
            if wiring.setdefault(pin, seg) != seg:
                raise Problem(f"--wiring: pin {pin} is wired twice")
    return wiring


def backplanes(pins: Sequence[Pin], hints: Hints) -> dict[int, int]:
    """The chip's COM for each of the table's, counted from 0 or from 1."""
    listed = sorted({com for pin in pins for com in pin.by_com})
    names = ", ".join(f"COM{com}" for com in listed)
    if len(listed) > 4:
        raise Problem(f"the table has {names}; the chips drive four at most")
    if hints.coms:
        wired = numbers(hints.coms, "--coms")
        if len(set(wired) & {0, 1, 2, 3}) != len(wired) \
                or len(wired) != len(listed):
            raise Problem(f"--coms needs a different one of 0 to 3 for each "
                          f"of {names}")
        return dict(zip(listed, wired))
    if listed[0] > 1 or listed[-1] - listed[0] >= len(listed):
        raise Problem(f"the table has {names}, which leaves one out; say "
                      "with --coms where each is wired")
    return {com: com - listed[0] for com in listed}


def output_of(pin: Pin, wiring: dict[int, int], hints: Hints) -> int:
    """The segment output that a pin is wired to."""
    seg = wiring.get(pin.cell.number("pin"))
    if pin.seg and not pin.seg.blank:
        if seg not in (None, pin.seg.number("segment output")):
            raise pin.seg.problem(f"--wiring says SEG {seg} for this pin")
        seg = pin.seg.number("segment output")
    if seg is None:
        used = next(cell for cell in pin.by_com.values() if not cell.blank)
        raise pin.cell.problem(
            f"nothing says where this pin is wired, and it has {used.text!r};"
            " give --wiring PINS=SEGS, or a SEG heading")
    if seg >= hints.outputs:
        raise pin.cell.problem(f"this pin is on SEG {seg}, but the outputs "
                               f"end at {hints.outputs - 1}")
    return seg


def part_names(hints: Hints) -> dict[str, str]:
    """Our name for each of the table's names of parts."""
    if not hints.strokes:
        return labels.PARTS
    names = hints.strokes.lower().replace(",", " ").split()
    if len(names) not in STROKES or len(set(names)) != len(names):
        raise Problem("--strokes needs 7, 14 or 16 different names")
    return {**labels.MARKS, **dict(zip(names, STROKES[len(names)]))}


def read_entries(pins: Sequence[Pin], hints: Hints) -> list[Entry]:
    """Every cell that names an element."""
    coms, parts = backplanes(pins, hints), part_names(hints)
    wiring = parse_wiring(hints.wiring) if hints.wiring else {}
    seen: dict[tuple[str, int], Cell] = {}
    entries = []
    for pin in pins:
        used = {com: cell for com, cell in pin.by_com.items()
                if not cell.blank}
        commons = [cell for cell in used.values() if COM.fullmatch(cell.text)]
        if len(commons) == len(used):
            continue
        if commons:
            raise commons[0].problem("a backplane's pin has no segments")

        seg = output_of(pin, wiring, hints)
        for key in (("pin", pin.cell.number("pin")), ("SEG", seg)):
            other = seen.setdefault(key, pin.cell)
            if other != pin.cell:
                raise pin.cell.problem(f"{key[0]} {key[1]} is also at row "
                                       f"{other.row}, column {other.column}")
        for com, cell in used.items():
            if "\ufffd" in cell.text:
                raise cell.problem("this is not UTF-8; name the file's "
                                   "encoding, as in --encoding cp1252")
            try:
                entries.append(Entry(cell, 4 * seg + coms[com],
                                     labels.parse(cell.text, parts)))
            except Problem as error:
                raise cell.problem(error) from error
    if not entries:
        raise Problem("the table names no element")
    return entries


def relabel(entries: Sequence[Entry],
            change: Callable[[Label], Optional[int]]) -> None:
    """Give each part of a digit the number that a function picks."""
    for entry in entries:
        entry.labels = [label if label.icon
                        else replace(label, digit=change(label))
                        for label in entry.labels]


def strokes_by_digit(entries: Sequence[Entry]) -> dict[int, dict[str, Cell]]:
    """The cell of each stroke of each digit."""
    digits: dict[int, dict[str, Cell]] = {}
    for entry in entries:
        for label in entry.labels:
            if label.digit is not None \
                    and label.name not in labels.MARKS.values():
                digits.setdefault(label.digit, {})[label.name] = entry.cell
    return dict(sorted(digits.items()))


def place_colons(entries: Sequence[Entry], hints: Hints,
                 notes: list[str]) -> None:
    """Settle COL, and COL1, COL2, whose numbers may just count colons."""
    digits = list(strokes_by_digit(entries))
    loose = {label.digit: entry.cell for entry in entries
             for label in entry.labels if label.name == "colon"
             and not label.icon and not entry.cell.text[0].isdigit()}
    order = sorted(loose, key=lambda number: number or 0)
    if hints.colon:
        places = numbers(hints.colon, "--colon")
        if len(places) != len(order):
            raise Problem(f"--colon gives {len(places)} places, but the "
                          f"table has {len(order)} colons without one")
    elif order == [None] and len(digits) == 4 and not hints.lines:
        places = [digits[2 if hints.right_to_left else 1]]
        notes.append(f"the colon of a four-digit glass goes after digit "
                     f"{places[0]}, in the middle; --colon moves it")
    elif None in loose or order and order == list(range(1, len(order) + 1)):
        raise loose[order[0]].problem(
            "which digit does this colon follow? Write it as 2COL, or give "
            "--colon 2 (with several, as in --colon 2,4)")
    else:
        return
    moved = dict(zip(order, places))
    relabel([entry for entry in entries if not entry.cell.text[0].isdigit()],
            lambda label: moved[label.digit] if label.name == "colon"
            else label.digit)


def check_numbering(entries: Sequence[Entry]) -> None:
    """The digits count up from 0 or 1 with no gap."""
    digits = strokes_by_digit(entries)
    order = list(digits)
    for before, number in zip([min([1, *order]) - 1, *order], order):
        if number != before + 1:
            raise next(iter(digits[number].values())).problem(
                f"there is no digit {before + 1}; if this is an icon, write "
                "icon: before it")


def renumber(entries: Sequence[Entry], hints: Hints) -> list[int]:
    """Count the digits from 1 at the left; return the table's numbers."""
    order = list(strokes_by_digit(entries))
    for entry in entries:
        for label in entry.labels:
            if label.digit is not None and label.digit not in order:
                raise entry.cell.problem(f"there is no digit {label.digit}")
    if hints.right_to_left:
        order.reverse()
    relabel(entries, lambda label: order.index(label.digit) + 1
            if label.digit is not None
            else 1 if label.name == "minus" else None)
    return order


def find_shape(entries: Sequence[Entry], hints: Hints) -> Shape:
    """The digits of each line, and their kind: the one that most strokes fit.

    Any stroke that does not fit it is then refused.
    """
    digits = list(strokes_by_digit(entries).values())
    counts = [count for count, _ in labels.parse_shape(
        hints.lines or str(len(digits)))]
    if sum(counts) != len(digits):
        raise Problem(f"--lines adds up to {sum(counts)} digits, but the "
                      f"table has {len(digits)}")
    shape = []
    for count in counts:
        names = [name for digit in digits[:count] for name in digit]
        shape.append((count, max(STROKES, key=lambda kind: sum(
            name in STROKES[kind] for name in names))))
        del digits[:count]
    return shape


def check_complete(entries: Sequence[Entry], shape: Shape,
                   order: Sequence[int]) -> None:
    """A missing stroke is more often a slip than a trait of the glass."""
    for number, strokes in strokes_by_digit(entries).items():
        kind, starts_line = labels.kind_of(number, shape)
        missing = [name for name in STROKES[kind] if name not in strokes]
        if missing and not (starts_line and set(strokes) == {"b", "c"}):
            raise next(iter(strokes.values())).problem(
                f"digit {order[number - 1]} has no {', '.join(missing)}; if "
                "the glass really lacks that, give --partial")


def convert(pins: Sequence[Pin], hints: Hints) -> tuple[Glass, list[str]]:
    """The glass, and notes for the user."""
    notes: list[str] = []
    entries = read_entries(pins, hints)
    check_numbering(entries)
    place_colons(entries, hints, notes)
    order = renumber(entries, hints)
    shape = find_shape(entries, hints)

    named: dict[int, list[Label]] = {}
    for entry in entries:
        try:
            labels.check(entry.labels, named, shape)
        except Problem as error:
            hint = ("; --strokes takes a maker's own letters"
                    if "-segment" in str(error) else "")
            raise entry.cell.problem(f"{error}{hint}") from error
        named[entry.element] = entry.labels
    if not hints.partial:
        check_complete(entries, shape, order)
    return labels.assemble(named, shape), notes
