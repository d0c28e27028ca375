# SPDX-License-Identifier: GPL-2.0-only
"""Table: a grid of pins by COMs, checked as it is typed."""

import base64
import contextlib
from collections import Counter
from dataclasses import replace
from typing import Callable, Optional

from .. import Problem
from ..map import session
from ..model.chips import CHIPS
from ..model.display_config import DisplayConfig, with_glass
from ..model.glass import SEGMENTS, Glass
from ..table import stage5_glass, worksheet
from ..table.cells import com_number
from ..table.hints import Findings, Hints, Question
from ..table.ranges import parse_wiring
from . import correction, glass_json, grid
from .requests import Call, Calls, Json
from .workspace import Workspace

# A table's options
TEXTS = ("wiring", "coms", "lines", "colon", "strokes", "points")
FLAGS = ("right_to_left", "partial", "icons")

# The shapes of request arguments
OPTIONS: Json = {**dict.fromkeys(TEXTS, str), **dict.fromkeys(FLAGS, bool),
                 "points": {"", "before", "after"}}
CHIP = {"name": set(CHIPS), "bus": {"", "i2c", "spi", "gpio"}, "address": str,
        "gpios": str}
TABLE: Json = {"display": str, "chip": CHIP, "rows": [[str]],
               "options": OPTIONS}


def asked(question: Question, rows: grid.Rows) -> Json:
    """A question, with the answers that a click can give."""
    field = grid.FIELDS.get(question.option)
    said = grid.remark(question.text, rows)
    if field:
        said["text"] += f" Use the setting “{field}”" + (
            f", as in {question.example}." if question.example else ".")
    return said | {"choices": question.choices}


class TableView:
    """The calls of the Table view."""

    def __init__(self, bench: Workspace, hints: Hints, encoding: Optional[str],
                 controller_for: Callable[[Json], DisplayConfig]) -> None:
        self.bench, self.hints, self.encoding = bench, hints, encoding
        self.controller_for = controller_for

    def calls(self) -> Calls:
        """Return the calls that the browser can make."""
        return {
            "table/read": Call(self.read, {"data": str, "wiring": str}),
            "table/check": Call(self.check, TABLE),
            "table/light": Call(self.light,
                                TABLE | {"row": int, "column": int}),
            "table/correct": Call(self.correct, TABLE | {
                "named": [{"element": int, "labels": [str]}]}),
            "table/download": Call(self.download, {"rows": [[str]]}),
            "table/save": Call(self.save, TABLE)}

    def options(self) -> Json:
        """Return the table options that the command line gave."""
        return {name: getattr(self.hints, name) or "" for name in TEXTS} | {
            name: getattr(self.hints, name) for name in FLAGS}

    def read(self, request: Json) -> Json:
        """Return the grid for an opened file or for pasted text."""
        try:
            wiring = request["wiring"] if parse_wiring(request["wiring"]) \
                else ""
        except Problem:
            # It may be half typed, and only helps to find the pins.
            wiring = ""
        try:
            data = base64.b64decode(request["data"])
        except ValueError as error:
            raise Problem("the file did not arrive whole") from error
        return grid.grid_of(data, self.encoding if request.get("file")
                            else None, wiring)

    def controller(self, request: Json) -> DisplayConfig:
        """Return the controller of the chosen display, or else of the chip."""
        if request["display"]:
            return session.config_with_glass(
                self.bench.display(request["display"]), Glass())
        return self.controller_for(request["chip"])

    def hints_for(self, request: Json, chip: DisplayConfig) -> Hints:
        """Return the reader's hints for the settings in a request."""
        given = request["options"]
        chosen: Json = {name: given[name].strip() for name in TEXTS}
        chosen.update({name: bool(given[name]) for name in FLAGS})
        part = CHIPS[chip.chip]
        return replace(
            self.hints, outputs=part.outputs * (len(chip.subaddresses) or 1),
            elements_per_output=part.family.elements_per_output, **chosen)

    def convert(self, request: Json) -> stage5_glass.Reading:
        """Read the grid as a glass, even if questions remain."""
        if request["display"]:
            chip = self.controller(request)
        else:
            # The drawing does not wait for the chip's address or pins.
            chip = self.controller_for(request["chip"] | {
                "bus": "", "address": "", "gpios": ""})
        return stage5_glass.convert(grid.pins_of(request["rows"]),
                                    self.hints_for(request, chip))

    def settled(self, request: Json) -> stage5_glass.Reading:
        """Read the grid as a glass, or raise its first open question."""
        check = self.check(request)
        if check["open"]:
            raise Problem(check["open"][0]["text"])
        return self.convert(request)

    def check(self, request: Json) -> Json:
        """Return each cell's meaning, and the questions and warnings."""
        rows, refusals = request["rows"], []
        try:
            read = self.convert(request)
        except Problem as problem:
            kind = "notes" if isinstance(problem, grid.EmptyGrid) else "open"
            return {"picture": None, "cells": [], "missing": [], "open": [],
                    "warnings": [], "guesses": [], "notes": [],
                    kind: [grid.remark(str(problem), rows)]}

        found = read.findings
        warnings: list[str] = []
        try:
            controller = with_glass(self.controller(request), read.glass)
            if not found.questions:
                _, _, warnings = self.bench.preview(controller, request)
        except Problem as problem:
            refusals.append(grid.remark(str(problem), rows))
        times = Counter(label for entry in read.entries
                        for label in entry.labels)
        picture = glass_json.of(read.glass, set())
        return {
            "picture": picture,
            "cells": [{"cell": entry.cell[1:], "element": entry.element,
                       "labels": list(map(str, entry.labels)),
                       "doubled": any(
                           times[label] > 1 + label.may_use_two_elements
                           for label in entry.labels)}
                      for entry in read.entries],
            "missing": [f"{number}{name}" for line in picture["lines"]
                        for number in range(line["first"],
                                            line["first"] + line["count"])
                        for name in SEGMENTS[line["kind"]]
                        if f"{number}{name}" not in picture["wired"]],
            "open": [*(asked(each, rows) for each in found.questions),
                     *refusals],
            "warnings": warnings,
            "guesses": [asked(each, rows) for each in found.guesses],
            "notes": [grid.remark(text, rows)
                      for text in found.suspicious + found.assumed]}

    def element(self, request: Json) -> Optional[int]:
        """The element of a cell, with a name or not, if its pin is wired."""
        rows, y, x = request["rows"], request["row"], request["column"]
        cells, hints = grid.cells_of(rows), self.hints_for(
            request, self.controller(request))
        if not (0 < y < len(rows) and grid.FIRST_COM <= x < len(rows[0])):
            return None
        heading = com_number(cells[0][x].text)
        if heading < 0:
            return None
        findings = Findings()
        pin = grid.pin_in(cells[y], grid.com_columns(rows, include=heading))
        com = stage5_glass.backplanes([pin], hints, findings)[heading]
        seg, = stage5_glass.outputs([pin], hints, findings)
        return None if findings.questions or seg >= hints.outputs \
            else hints.elements_per_output * seg + com

    def light(self, request: Json) -> Json:
        """Light a cell's element on the real glass, or nothing."""
        try:
            element = self.element(request)
        except Problem:
            # The check says what is wrong with the row or the fields.
            element = None
        self.bench.light(self.bench.display(request["display"]),
                         [] if element is None else [element])
        return {}

    def correct(self, request: Json) -> Json:
        """Return the grid and options with the result of a verification."""
        verified = {each["element"]: each["labels"]
                    for each in request["named"] if each["labels"]}
        reading = self.convert(request)
        tables = list(correction.candidates(request, reading, verified))
        unchanged = {name: request[name] for name in ("rows", "options")}
        for table in (unchanged, *tables):
            with contextlib.suppress(Problem):
                if correction.agrees(self.convert(request | table), verified):
                    return table | {"trouble": ""}
        return tables[0] | {"trouble": "The grid could not take over all that "
                            "verification found. Verify it again before you "
                            "save it."}

    def download(self, request: Json) -> Json:
        """The grid as a file that seglcd overlay reads."""
        return {"text": worksheet.text(request["rows"])}

    def save(self, request: Json) -> Json:
        """Write the overlay, if no question is open."""
        read = self.settled(request)
        notes = session.properties_to_copy(
            self.bench.display(request["display"])) \
            if request["display"] else []
        return self.bench.save(with_glass(self.controller(request),
                                          read.glass), request, notes)
