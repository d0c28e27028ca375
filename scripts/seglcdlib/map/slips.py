# SPDX-License-Identifier: GPL-2.0-only
"""Check a table's reading on the glass, and find the usual slips in it."""

import itertools
from typing import Callable, Iterator, NamedTuple, Optional, Sequence

from ..model import labels
from ..model.labels import Label
from .knowledge import Question, Step

MAX_PICTURES = 8
# Elements to light when asking what shows
SAMPLE = 6

Named = dict[int, list[Label]]
Shape = Sequence[tuple[int, int]]


class Slip(NamedTuple):
    """A way in which the glass may differ from the reading."""

    faults: tuple[str, ...]
    named: Named


def rewirings(named: Named, elements: set[int]) -> Iterator[Slip]:
    """The reading on other backplanes and outputs."""
    coms = sorted({element % 4 for element in named})
    segs = sorted({element // 4 for element in named})
    mirrored = [segs[0] + segs[-1] - seg for seg in segs]
    outputs = max(elements) // 4 + 1
    for (com_fault, to_com), (pin_fault, to_seg), shift in itertools.product(
            [("", coms), ("the COMs are reversed", coms[::-1])],
            [("", segs), ("the pins are reversed", segs[::-1]),
             ("the pins are reversed", mirrored)],
            sorted(range(-segs[0], outputs - segs[-1]), key=abs)):
        com, seg = dict(zip(coms, to_com)), dict(zip(segs, to_seg))
        moved = {4 * (seg[element // 4] + shift) + com[element % 4]: each
                 for element, each in named.items()}
        if moved.keys() <= elements:
            away = f"the pins are {shift:+} outputs away" if shift else ""
            yield Slip((com_fault, pin_fault, away), moved)


Renaming = Callable[[Label], Label]


def renamings(shape: Shape) -> Iterator[tuple[tuple[str, ...], Renaming]]:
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
                "the points are on the other side" if point else "",
                "a colon is on the other side" if colon else ""),
               renaming(ends, {"point": point, "colon": colon}))


class Proof:
    """The readings that all answers so far allow, the plainest first."""

    def __init__(self, named: Named, shape: Shape,
                 elements: Sequence[int]) -> None:
        self.shape = list(shape)
        self.slips = sorted(
            ((tuple(filter(None, wiring.faults + faults)), wiring.named,
              rename)
             for wiring in rewirings(named, set(elements))
             for faults, rename in renamings(shape)),
            key=lambda slip: len(slip[0]))

    @staticmethod
    def shows(named: Named, rename: Renaming, lit: Sequence[int]) -> list[str]:
        """The parts that some elements are."""
        return sorted({str(rename(label)) for element in lit
                       for label in named.get(element, ())})

    def agrees(self, named: Named, rename: Renaming, step: Step) -> bool:
        """Whether a reading explains an answer. Icons go by many names."""
        if "same" in step:
            return step["same"] == (
                self.shows(named, rename, step["lit"]) == step["shown"])
        if "saw" not in step and "dark" not in step:
            return True
        expected = self.shows(named, rename, step.get("lit") or step["dark"])
        return {text for text in expected if not labels.is_icon(text)} == {
            text for text in step.get("saw", [])
            if not labels.is_icon(text)}

    def sample(self, left: Sequence[tuple[tuple[str, ...], Named, Renaming]]
               ) -> list[int]:
        """A few elements whose names tell the most readings apart."""
        def kinds(lit: list[int]) -> int:
            return len({tuple(text for text in self.shows(named, rename, lit)
                              if not labels.is_icon(text))
                        for _, named, rename in left[::len(left) // 300 + 1]})

        lit: list[int] = []
        places = sorted({element for _, named, _ in left for element in named})
        while len(lit) < SAMPLE:
            best = max(places, key=lambda element: kinds([*lit, element]))
            if kinds([*lit, best]) <= kinds(lit):
                break
            lit.append(best)
        return sorted(lit)

    def advance(self, steps: Sequence[Step]
                ) -> tuple[Optional[Slip], Optional[Question]]:
        """The best reading and what is left to ask; none if none is left."""
        left = self.slips
        for step in steps:
            left = [slip for slip in left if self.agrees(*slip[1:], step)]
        if not left:
            return None, None
        faults, named, rename = left[0]
        best = Slip(faults, {element: list(map(rename, each))
                             for element, each in named.items()})
        if faults and (lit := self.sample(left)):
            return best, Question("name", lit)

        # Each element is lit in its own set of the pictures.
        count = min(len(named).bit_length(), MAX_PICTURES)
        codes = sorted(range(1, 1 << count), key=lambda code: (
            abs(2 * bin(code).count("1") - count), code * 37 % (1 << count)))
        for number in range(count):
            lit = [element for element, code
                   in zip(sorted(named), itertools.cycle(codes))
                   if code >> number & 1]
            if not any(step.get("same") and step["lit"] == lit
                       for step in steps):
                return best, Question("table", lit, best.named)
        return best, None
