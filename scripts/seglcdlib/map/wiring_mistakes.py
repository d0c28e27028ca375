# SPDX-License-Identifier: GPL-2.0-only
"""The usual slips in a table or its wiring, which move many parts at once."""

import itertools
from typing import AbstractSet, Callable, Iterable, Iterator, Sequence

from ..model import labels
from ..model.labels import Label

Named = dict[int, list[Label]]
Shape = Sequence[tuple[int, int]]
# What showed when some elements were lit
Facts = dict[frozenset[int], frozenset[Label]]
Faults = tuple[str, ...]

# The orders in which makers give letters to the inner strokes of a digit
LETTERINGS = [order.split() for order in (
    "g1 g2 h i j k l m",    # ours
    "g1 g2 h i j m l k",    # the middle bar, then clockwise
    "g1 h i j g2 m l k",    # clockwise from the left, as Varitronix and ST
    "h i j g2 m l k g1",    # clockwise from the top left
    "h i j g1 g2 k l m")]   # by rows, as Microchip


def shown(named: Named, lit: Iterable[int]) -> frozenset[Label]:
    """The parts that some elements are."""
    return frozenset(label for element in lit
                     for label in named.get(element, ()))


def rewirings(named: Named, elements: AbstractSet[int], per_output: int
              ) -> Iterator[tuple[Faults, Named]]:
    """The reading on other backplanes and outputs."""
    coms = sorted({element % per_output for element in named})
    segs = sorted({element // per_output for element in named})
    mirrored = [segs[0] + segs[-1] - seg for seg in segs]
    outputs = max(elements) // per_output + 1
    for (com_fault, to_com), (pin_fault, to_seg), shift in itertools.product(
            [("", coms), ("the COMs are reversed", coms[::-1])],
            [("", segs), ("the pins are reversed", segs[::-1]),
             ("the pins are reversed", mirrored)],
            sorted(range(-segs[0], outputs - segs[-1]), key=abs)):
        com, seg = dict(zip(coms, to_com)), dict(zip(segs, to_seg))
        moved = {per_output * (seg[element // per_output] + shift)
                 + com[element % per_output]: each
                 for element, each in named.items()}
        if moved.keys() <= elements:
            away = f"the pins are {shift:+} outputs away" if shift else ""
            yield (com_fault, pin_fault, away), moved


Renaming = Callable[[Label], Label]


def renamings(shape: Shape) -> Iterator[tuple[Faults, Renaming]]:
    """Other digits and marks for the same cells."""
    lines = {digit: line for line in labels.lines_of(shape) for digit in line}
    glass = range(1, len(lines) + 1)

    def renaming(ends: str, shifts: dict[str, int]) -> Renaming:
        def rename(label: Label) -> Label:
            if not label.digit or label.name in labels.SIGNS:
                return label
            line = glass if ends == "glass" else lines[label.digit]
            digit = line[0] + line[-1] - label.digit if ends else label.digit
            to = digit + shifts.get(label.name, 0)
            return (Label(label.name, to) if to in lines[digit]
                    else Label(f"{label.name}-{digit}", icon=True))
        return rename

    alike = len(shape) > 1 and len({kind for _, kind in shape}) == 1
    reversals = ["", "line", "glass"] if alike else ["", "line"]
    for ends, point, colon in itertools.product(reversals, (0, -1, 1),
                                                (0, -1, 1)):
        yield (("the digits count from the other end" if ends else "",
                "the decimal points are on the other side" if point else "",
                "a colon is on the other side" if colon else ""),
               renaming(ends, {"point": point, "colon": colon}))


def letterings(shape: Shape) -> Iterator[tuple[Faults, Renaming]]:
    """The inner strokes, if the table's maker counts them in another order."""
    def renaming(names: dict[str, str]) -> Renaming:
        return lambda label: label if label.icon else Label(
            names.get(label.name, label.name), label.digit)

    if any(kind > 7 for _, kind in shape):
        for read, meant in itertools.permutations(LETTERINGS, 2):
            yield (("the inner segments have other letters",),
                   renaming(dict(zip(read, meant))))


class WiringMistakes:
    """A table's reading, and all that the usual slips would make of it."""

    def __init__(self, named: Named, shape: Shape,
                 elements: Sequence[int], elements_per_output: int) -> None:
        self.named, self.shape = named, list(shape)
        parts = {label for each in named.values() for label in each}
        usual, lettered = ([(faults, {label: rename(label) for label in parts})
                            for faults, rename in kind(shape)]
                           for kind in (renamings, letterings))
        self.readings = sorted(
            ((tuple(filter(None, wired + faults)), wiring, renamed)
             for wired, wiring in rewirings(named, set(elements),
                                            elements_per_output)
             for faults, renamed in (usual if wired[-1] else usual + lettered)
             ), key=lambda reading: len(reading[0]))
        self.misses: dict[tuple[frozenset[int], frozenset[Label]],
                          list[int]] = {}

    def count_misses(self, lit: frozenset[int],
                     seen: frozenset[Label]) -> list[int]:
        """How many parts each reading has wrong. Icons go by many names."""
        if (lit, seen) not in self.misses:
            parts = {label for label in seen if not label.icon}
            self.misses[lit, seen] = [
                len(parts ^ {new for label in shown(wiring, lit & {*wiring})
                             if not (new := renamed[label]).icon})
                for _, wiring, renamed in self.readings]
        return self.misses[lit, seen]

    def best(self, facts: Facts) -> tuple[Faults, Named]:
        """The plainest of the readings that come nearest to the answers."""
        totals = list(map(sum, zip(*itertools.starmap(self.count_misses,
                                                      facts.items()))))
        if not totals:
            return (), self.named
        faults, wiring, renamed = self.readings[totals.index(min(totals))]
        return faults, {element: [renamed[label] for label in each]
                        for element, each in wiring.items()}
