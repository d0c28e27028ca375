# SPDX-License-Identifier: GPL-2.0-only
"""Table: a grid of pins by COMs, checked as it is typed."""

import base64
import re
from collections import Counter
from dataclasses import replace
from typing import Callable, Optional, Sequence

from .. import Problem
from ..map import session
from ..model.chips import CHIPS
from ..model.controller import Controller, with_glass
from ..model.glass import STROKES, Glass
from ..table import stage5_glass, worksheet
from ..table.cells import Cell, com_number, key, tidy
from ..table.hints import Hints
from ..table.stage2_headings import Pin
from ..table.stage2_pins import Unread
from . import pictures
from .bench import Bench
from .requests import FLAGS, TEXTS
from .server import Json

MAX_PINS = 1024
# The columns before the first COM's
PIN, SEG, FIRST_COM = range(3)


def grid_of(data: bytes, encoding: Optional[str], wiring: str) -> Json:
    """A file as the grid's rows, filled as far as the reader gets."""
    try:
        pins, trouble = stage5_glass.load(data, encoding, wiring), ""
    except Unread as problem:
        pins, trouble = problem.pins, str(problem)
    rows = worksheet.rows(pins)
    while len(rows[0]) < FIRST_COM + 4:
        rows[0].append(f"COM{com_number(rows[0][-1]) + 1}")
    return {"rows": [row + [""] * (len(rows[0]) - len(row)) for row in rows],
            "trouble": trouble}


def pins_of(rows: Sequence[Sequence[str]]) -> list[Pin]:
    """The grid's pins. A cell's row and column are its place in the grid."""
    if len(rows) > MAX_PINS:
        raise Problem(f"the grid takes {MAX_PINS} pins at most")
    cells = [[Cell(tidy(text), y, x) for x, text in enumerate(row)]
             for y, row in enumerate(rows)][1:]
    last = max((cell.column for row in cells for cell in row[FIRST_COM:]
                if cell.text), default=0)
    pins = []
    for row in cells:
        if not any(cell.text for cell in row[FIRST_COM:]):
            continue
        numbers = [key(cell.text) for cell in row[:FIRST_COM]]
        for cell, (kind, _) in zip(row, numbers):
            if not kind and (cell.text or not row[SEG].text + row[PIN].text):
                raise cell.problem("this is not a number")
        number, seg = (value if kind else None for kind, value in numbers)
        pins.append(Pin(row[PIN if row[PIN].text else SEG], number, seg, {
            com_number(rows[0][cell.column]): cell
            for cell in row[FIRST_COM:last + 1]}))
    if not pins:
        raise Problem("type the names of the elements, such as 1A and 2DP")
    return pins


def remark(text: str, rows: Sequence[Sequence[str]]) -> Json:
    """A finding in the grid's terms, with the cell that it is about."""
    def place(found: "re.Match[str]") -> str:
        row = rows[int(found[1])]
        return f"pin {row[PIN] or row[SEG] or '?'}, {rows[0][int(found[2])]}"

    pattern = r"\brow ([0-9]+), column ([0-9]+)"
    found = re.match(pattern, text)
    text = re.sub(r" If a cell is misspelt.*", "", text)
    return {"text": re.sub(pattern, place, text, count=1) if found else text,
            "cell": list(map(int, found.groups())) if found else None}


class Editing:
    """The calls of the page's Table."""

    def __init__(self, bench: Bench, hints: Hints, encoding: Optional[str],
                 controller_for: Callable[[str], Controller]) -> None:
        self.bench, self.hints, self.encoding = bench, hints, encoding
        self.controller_for = controller_for

    def options(self) -> Json:
        """What the command line has said of the table."""
        return {name: getattr(self.hints, name) or "" for name in TEXTS} | {
            name: getattr(self.hints, name) for name in FLAGS}

    def read(self, request: Json) -> Json:
        """A file that was opened, or text that was pasted."""
        return grid_of(base64.b64decode(request["data"]),
                       self.encoding if request.get("file") else None,
                       request["wiring"])

    def controller(self, request: Json) -> Controller:
        """The display that the page has chosen, or else the chip."""
        if request["display"]:
            return session.controller(self.bench.display(request["display"]),
                                      Glass())
        return self.controller_for(request["chip"])

    def convert(self, request: Json) -> stage5_glass.Reading:
        """The grid as a glass."""
        chip, given = self.controller(request), request["options"]
        chosen: Json = {name: given[name].strip() for name in TEXTS}
        chosen.update({name: bool(given[name]) for name in FLAGS})
        return stage5_glass.convert(pins_of(request["rows"]), replace(
            self.hints,
            outputs=CHIPS[chip.chip].outputs * (len(chip.subaddresses) or 1),
            **chosen))

    def check(self, request: Json) -> Json:
        """What each cell is, and all that is missing, doubled or open."""
        rows = request["rows"]
        try:
            read = self.convert(request)
        except Problem as problem:
            return {"picture": None, "cells": [], "missing": [], "notes": [],
                    "open": [remark(str(problem), rows)]}

        found = read.findings
        times = Counter(label for entry in read.entries
                        for label in entry.labels)
        wired = not any(each.option == "wiring" for each in found.questions)
        picture = pictures.of(read.glass, set())
        return {
            "picture": picture,
            "cells": [{"cell": entry.cell[1:],
                       "labels": list(map(str, entry.labels)),
                       "element": entry.element if wired else None,
                       "doubled": any(times[label] > 1 + label.twofold
                                      for label in entry.labels)}
                      for entry in read.entries],
            "missing": [f"{number}{name}" for line in picture["lines"]
                        for number in range(line["first"],
                                            line["first"] + line["count"])
                        for name in STROKES[line["kind"]]
                        if f"{number}{name}" not in picture["wired"]],
            "open": [remark(each.text, rows) for each in found.questions],
            "notes": [remark(text, rows)
                      for text in found.suspicious + found.assumed]}

    def light(self, request: Json) -> Json:
        """Light a cell's element on the real glass, or nothing."""
        self.bench.light(self.bench.display(request["display"]), [
            element for element in request["elements"]
            if element in range(2560)])
        return {}

    def save(self, request: Json) -> Json:
        """Write the overlay, if no question is open."""
        read = self.convert(request)
        if read.findings.questions:
            raise Problem(remark(read.findings.questions[0].text,
                                 request["rows"])["text"])
        notes = session.left_out(self.bench.display(request["display"])) \
            if request["display"] else []
        return self.bench.save(with_glass(self.controller(request),
                                          read.glass), request, notes)
