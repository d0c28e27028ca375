# SPDX-License-Identifier: GPL-2.0-only
"""Put a table's digits in order, and its marks in their places."""

import itertools
from dataclasses import replace
from typing import Optional, Sequence

from .. import Problem
from ..model import labels, units
from ..model.glass import SEGMENTS
from ..model.labels import Label
from .hints import Findings, Hints, Question
from .ranges import numbers
from .stage3_parts import Entry, ask_name, gather, is_half, some

Shape = list[tuple[int, int]]
# The table's number for each digit from the left; None where it has none
Order = list[Optional[int]]


def is_stroke(label: Label) -> bool:
    """Whether a label is a digit's stroke."""
    return not label.icon and label.name not in labels.MARKS.values()


def parse_lines(hints: Hints) -> list[tuple[int, bool]]:
    """Parse --lines into each line's digit count and whether it has :rtl."""
    lines = []
    for word in (hints.lines or "").lower().replace(",", " ").split():
        size = word.removesuffix(":rtl")
        if ":" in size or not size:
            raise Problem(f"--lines: {word!r} is not a number of digits, "
                          "optionally followed by :rtl, as in 2:rtl,4")
        lines += [(count, size != word)
                  for count, _ in labels.parse_shape(size)]
    if len(lines) > labels.MAX_LINES:
        raise Problem(f"--lines takes {labels.MAX_LINES} lines at most")
    return lines


def number_on(entries: Sequence[Entry], hints: Hints,
              findings: Findings) -> None:
    """Where each line counts its digits afresh, count on through them."""
    fields: list[list[Entry]] = [[]]
    seen: set[tuple[int, str]] = set()
    for _, group in itertools.groupby(entries, lambda entry: entry.pin):
        on_pin = list(group)
        parts = {(entry.part.digit, letter) for entry in on_pin if entry.part
                 for letter in entry.part.letters}
        if parts and parts <= seen:
            fields.append([])
            seen.clear()
        fields[-1] += on_pin
        seen |= parts
    digits = [gather(field) for field in fields]
    if len(fields) == 1 or any(len(has) < len(SEGMENTS[7]) and not is_half(
            list(has)) for each in digits for has in each.values()):
        return

    counts = [len(each) for each in digits]
    if counts != [count for count, _ in parse_lines(hints)]:
        findings.questions.append(Question(fields[1][0].cell.about(
            "the digits' numbers start again here. Is each set of them a line "
            "of its own?"), "lines", ",".join(map(str, counts))))
    for before, field, own in zip(fields, fields[1:], digits[1:]):
        offset = max(gather(before)) + 1 - min(own)
        for entry in field:
            if entry.part:
                entry.part = entry.part._replace(
                    digit=entry.part.digit + offset)
            elif entry.mark and entry.mark.number is not None:
                entry.mark = entry.mark._replace(
                    number=entry.mark.number + offset)
            elif entry.mark and entry.mark.kind in labels.SIGNS:
                entry.mark = entry.mark._replace(number=min(own) + offset)


def reverse_lines(order: Order, lines: Sequence[tuple[int, bool]]) -> None:
    """Reverse the table's digits within each line that has :rtl."""
    start = 0
    for count, rtl in lines:
        places = [at for at in range(len(order))[start:start + count]
                  if rtl and order[at] is not None]
        for at, digit in zip(places, [order[at] for at in places[::-1]]):
            order[at] = digit
        start += count


def place_digits(entries: Sequence[Entry], hints: Hints,
                 findings: Findings) -> Order:
    """Label the strokes, counting digits from 1 at the left."""
    digits = gather(entries)
    counted = list(digits)
    for before, number in zip([min([1, *counted]) - 1, *counted], counted):
        if number != before + 1:
            findings.suspicious.append(
                next(iter(digits[number].values())).cell.about(
                    f"there is no digit {before + 1}, so the others close up"))
    order: Order = [*counted[::-1 if hints.right_to_left else 1]]
    # --right-to-left has reversed every line already.
    lines = [] if hints.right_to_left else parse_lines(hints)
    if order[1:] and not (hints.right_to_left or lines and lines[0][1]):
        findings.assumed.append(f"digit {order[0]} is the leftmost "
                                "(--right-to-left if not)")
    # If --name adds digits, the lines' limits are only known after that.
    adds_digits = sum(count for count, _ in lines) > len(order)
    if not adds_digits:
        reverse_lines(order, lines)

    # --name counts as we do, and may add a digit that the table has not.
    given: dict[int, set[str]] = {}
    for label in (label for entry in entries for label in entry.labels):
        if is_stroke(label):
            given.setdefault(label.digit or 1, set()).add(label.name)
    for place, names in sorted(given.items()):
        if place > len(order) + 1:
            raise Problem(f"--name: there is no digit {place - 1}")
        there = order[place - 1] if place <= len(order) else None
        if there is None or names & set(digits[there]):
            order.insert(place - 1, None)
    if adds_digits:
        reverse_lines(order, lines)

    for entry in entries:
        if entry.part:
            entry.labels = [Label(letter, order.index(entry.part.digit) + 1)
                            for letter in entry.part.letters]
    return order


def strokes_by_place(entries: Sequence[Entry]) -> dict[int, dict[str, Entry]]:
    """The entry of each stroke of each digit, by our numbers."""
    digits: dict[int, dict[str, Entry]] = {}
    for entry in entries:
        for label in filter(is_stroke, entry.labels):
            digits.setdefault(label.digit or 1, {})[label.name] = entry
    return dict(sorted(digits.items()))


def find_shape(entries: Sequence[Entry], hints: Hints,
               findings: Findings) -> Shape:
    """The digits of each line, and their number of strokes."""
    def kind(names: Sequence[str]) -> int:
        return max(SEGMENTS, key=lambda each: sum(
            name in SEGMENTS[each] for name in names))

    digits = [list(has) for has in strokes_by_place(entries).values()]
    if hints.lines:
        counts = [count for count, _ in parse_lines(hints)]
        if sum(counts) != len(digits):
            raise Problem(f"--lines adds up to {sum(counts)} digits, but the "
                          f"table has {len(digits)}")
    else:
        counts = []
        for before, names in zip([None, *digits], digits):
            if before is None or not is_half(before) \
                    and kind(before) != kind(names) and not is_half(names):
                counts.append(0)
            counts[-1] += 1
        if max(counts, default=0) > labels.MAX_DIGITS:
            raise Problem(f"a line may have {labels.MAX_DIGITS} digits")
        if len(digits) > 4 or counts[1:]:
            findings.assumed.append(
                "the lines have so many digits"
                f": --lines {','.join(map(str, counts))}")
    shape = []
    for count in counts:
        shape.append((count, kind(sum(digits[:count], []))))
        del digits[:count]
    return shape


def marks_of(entries: Sequence[Entry], kind: str) -> list[Entry]:
    """The cells that are marks of one kind."""
    return [entry for entry in entries
            if entry.mark and entry.mark.kind == kind]


def place_of(entry: Entry, entries: Sequence[Entry],
             order: Order) -> Optional[int]:
    """The digit that a mark's number names, or else the one on its pin."""
    assert entry.mark
    if entry.mark.number is not None:
        return (order.index(entry.mark.number) + 1
                if entry.mark.number in order else None)
    beside = {label.digit for other in entries if other.pin == entry.pin
              for label in filter(is_stroke, other.labels)}
    return beside.pop() if len(beside) == 1 else None


def stand_before(points: dict[Entry, int], entries: Sequence[Entry],
                 order: Order) -> bool:
    """Whether each point is plainly named after the digit that follows."""
    places = set(points.values())
    if 1 in places or len(order) not in places:
        return False
    words = {entry.mark.word for entry in points if entry.mark}
    left = {other.pin for other in entries for label in other.labels
            if is_stroke(label) and label.name in "ef"}
    return order[0] is None or words == {"h"} or (
        not words & {"dp", "p", "dot", "point"}
        and all(entry.pin in left for entry in points))


def only_counted(points: dict[Entry, int], entries: Sequence[Entry],
                 order: Order) -> bool:
    """Whether P1, P2 and on may count the points, and name no digits."""
    counted = sorted(entry.mark.number or 0 for entry in points
                     if entry.mark and not entry.mark.firm)
    if counted != list(range(1, len(points) + 1)) \
            or len(points) >= len(order) - 1:
        return False
    for entry, place in points.items():
        beside = [label for other in entries if other.pin == entry.pin
                  for label in filter(is_stroke, other.labels)]
        # A point is wired with its digit, or with the left of the next.
        if beside and not any(label.digit == place or label.digit == place + 1
                              and label.name in "ef" for label in beside):
            return True
    return False


def place_points(entries: Sequence[Entry], order: Order, hints: Hints,
                 findings: Findings) -> None:
    """Label the points."""
    cells = marks_of(entries, "point")
    points = {entry: place for entry in cells
              if (place := place_of(entry, entries, order))}
    if not hints.points and only_counted(points, entries, order):
        points = {}
    before = (hints.points == "before" if hints.points
              else stand_before(points, entries, order))
    for entry in cells:
        place = points.get(entry, 0) - before
        if place > 0:
            entry.labels = [Label("point", place)]
        else:
            findings.questions.append(ask_name(
                entry, entries, "which digit does this decimal point follow? "
                "It may also be a colon (2col) or an icon (icon:dot).", "2dp"))
    if points and not hints.points:
        sides = ("after", "before")
        findings.assumed.append(
            f"{some(list(points))}: decimal points, each {sides[before]} its "
            f"digit (--points {sides[not before]} if not)")


def place_colons(entries: Sequence[Entry], order: Order, hints: Hints,
                 findings: Findings) -> None:
    """Label the colons. In COL1 and COL2, the numbers may just count them."""
    cells = marks_of(entries, "colon")
    loose = sorted({entry.mark.number for entry in cells
                    if entry.mark and not entry.mark.firm},
                   key=lambda number: number or 0)
    places: dict[Optional[int], Optional[int]] = {}
    if hints.colon:
        after = numbers(hints.colon, "--colon")
        if len(after) != len(loose):
            raise Problem(f"--colon gives {len(after)} places, but the table "
                          f"has {len(loose)} colons without one")
        if not set(after) <= set(order):
            raise Problem(f"--colon {hints.colon}: there is no such digit")
        places = {number: order.index(digit) + 1
                  for number, digit in zip(loose, after)}
    elif loose == [None] and len(order) == 4 and not hints.lines:
        places = {None: 2}
        findings.assumed.append("the colon of a four-digit glass is in the "
                                "middle (--colon moves it)")
    elif None in loose or loose and loose == list(range(1, len(loose) + 1)):
        places = dict.fromkeys(loose)
        asked = [each for each in cells if each.mark and not each.mark.firm]
        findings.questions.append(Question(
            asked[0].cell.about(
                f"which digit does each of {some(asked)} follow? One that is "
                "no colon takes --name instead."), "colon",
            ",".join(str(2 * n + 2) for n in range(len(loose)))))

    for entry in cells:
        assert entry.mark
        counted = not entry.mark.firm and entry.mark.number in places
        place = (places[entry.mark.number] if counted
                 else place_of(entry, entries, order))
        if place:
            entry.labels = [Label("colon", place)]
        elif not counted:
            findings.questions.append(ask_name(
                entry, entries, "which digit does this colon follow?", "2col"))


def place_signs(entries: Sequence[Entry], order: Order, shape: Shape,
                findings: Findings) -> None:
    """Label each minus and plus, which stand before a line."""
    for entry in marks_of(entries, "minus") + marks_of(entries, "plus"):
        assert entry.mark
        place = (1 if entry.mark.number is None and order
                 else place_of(entry, entries, order))
        if place and labels.kind_of(place, shape)[1]:
            entry.labels = [Label(entry.mark.kind, place)]
            findings.assumed.append(
                f"{entry.cell.text} is the {entry.mark.kind} before digit "
                f"{place} from the left (--name says otherwise)")
        else:
            findings.questions.append(ask_name(
                entry, entries, "which line does this sign lead? Name its "
                "first digit, or make it an icon (icon:sign).",
                f"1{entry.mark.kind}"))
    for entry in entries:
        entry.labels = [Label(label.name, 1) if label.digit is None
                        and label.name in labels.SIGNS and not label.icon
                        else label for label in entry.labels]


def place_units(entries: Sequence[Entry], shape: Shape,
                findings: Findings) -> None:
    """Make symbols of the icons that are units. Each keeps its LED."""
    lines = list(labels.lines_of(shape))
    for entry in entries:
        if entry.given or not lines or not units.known(entry.text) \
                or not (entry.labels and entry.labels[0].icon):
            continue
        if lines[1:]:
            findings.guesses.append(ask_name(
                entry, entries, "this unit stays an icon, which text does not "
                "light. Which line does it belong to?", f"1unit:{entry.text}"
            )._replace(choices=(*(
                (f"line {number}", f"{line.start}unit:{entry.text}")
                for number, line in enumerate(lines, 1)),
                ("none", f"icon:{entry.labels[0].name}"))))
        else:
            entry.labels = [replace(entry.labels[0], name=entry.text, line=1,
                                    unit=True)]


def check_complete(entries: Sequence[Entry], shape: Shape, order: Order,
                   findings: Findings) -> None:
    """A missing stroke is more often a slip than a trait of the glass."""
    for place, has in strokes_by_place(entries).items():
        kind, starts_line = labels.kind_of(place, shape)
        missing = [name for name in SEGMENTS[kind] if name not in has]
        cell = next(iter(has.values())).cell
        if is_half(list(has)) and place == len(order) > 1:
            findings.questions.append(Question(cell.about(
                "a half digit comes last. Are the digits numbered from the "
                "right?"), "right-to-left"))
        elif missing and not (starts_line and is_half(list(has))):
            findings.questions.append(Question(cell.about(
                f"digit {order[place - 1] or place} has no "
                f"{', '.join(missing)}. If a cell is misspelt, --name CELL="
                f"{place}{missing[0]} mends it. Does the glass really lack "
                "that?"), "partial"))
