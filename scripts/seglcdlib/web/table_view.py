# SPDX-License-Identifier: GPL-2.0-only
"""Handle the requests from the web UI's Table view (static/table.js).

In this view, the user edits an LCD's pin table in a grid that has a row for
each pin and a column for each backplane (COM). Each cell names an element,
which is one area of the LCD panel (the "glass") that can be lit. The server
checks the grid as the user types, and saves it as a device-tree overlay.

The browser owns the grid, and sends all of it with each request. The table is
either for a display that is attached to the board, or for a chip that the user
has selected from a list.
"""

import base64
import contextlib
from collections import Counter
from dataclasses import replace
from typing import Callable, Optional, Sequence

from .. import Problem
from ..map import session
from ..model.chips import CHIPS
from ..model.display_config import DisplayConfig, with_glass
from ..model.glass import SEGMENTS, Glass
from ..table import firmware, stage5_glass, worksheet
from ..table.cells import NOT_A_COM, com_number
from ..table.entries import Entry
from ..table.hints import Findings, Hints, Question
from ..table.ranges import parse_wiring
from . import correction, glass_json, grid
from .requests import Call, Calls, Json
from .workspace import Workspace

# The table parser's options that the view offers as text fields and as check
# boxes. Each name is a field of Hints.
TEXT_OPTION_NAMES = ("wiring", "coms", "lines", "colon", "strokes", "points")
FLAG_OPTION_NAMES = ("right_to_left", "partial", "icons")

# The schemas that requests are checked against. A set lists the allowed
# strings, and [[str]] is a list of lists of strings.
OPTIONS_SCHEMA: Json = {**dict.fromkeys(TEXT_OPTION_NAMES, str),
                        **dict.fromkeys(FLAG_OPTION_NAMES, bool),
                        "points": {"", "before", "after"}}
CHIP_SCHEMA = {"name": set(CHIPS), "bus": {"", "i2c", "spi", "gpio"},
               "address": str, "gpios": str}
# "display" is the name of an attached display. If it is empty, "chip" is used.
TABLE_SCHEMA: Json = {"display": str, "chip": CHIP_SCHEMA, "rows": [[str]],
                      "options": OPTIONS_SCHEMA}
FIRMWARE_SCHEMA = {"font": str, "digit_addresses": str, "backplanes": str,
                   "lsb_first": bool}


def question_to_json(question: Question, rows: grid.Rows) -> Json:
    """Format a question, and name the input field that answers it.

    The browser shows a button for each of the question's choices.
    """
    message = grid.message_to_json(question.text, rows)
    if field_label := grid.FIELD_LABELS.get(question.option):
        example = f", as in {question.example}" if question.example else ""
        message["text"] += f" Use the setting “{field_label}”{example}."
    return message | {"choices": question.choices}


def cells_to_json(entries: Sequence[Entry]) -> list[Json]:
    """Return the position, element number and meaning of each named cell.

    "doubled" marks duplicates, such as two cells that both say 1A. A label for
    several elements, such as a colon's two dots or an icon, may be repeated.
    """
    label_counts = Counter(label for entry in entries
                           for label in entry.labels)
    overused_labels = {label for label, count in label_counts.items()
                       if count > label.max_elements}
    return [{"cell": entry.cell.position, "element": entry.element,
             "labels": [str(label) for label in entry.labels],
             "doubled": any(label in overused_labels
                            for label in entry.labels)}
            for entry in entries]


def missing_segments(picture: Json) -> list[str]:
    """Return the segments, such as "2b", that no cell of the grid names.

    `picture` is the glass in the JSON form that the browser draws.
    """
    missing = []
    for line in picture["lines"]:
        for digit in range(line["first"], line["first"] + line["count"]):
            # "kind" is the number of segments per digit.
            names = [f"{digit}{letter}" for letter in SEGMENTS[line["kind"]]]
            missing += [name for name in names if name not in picture["wired"]]
    return missing


class TableView:
    """The request handlers of the Table view.

    `hints` and `encoding` come from the server's command line.
    `config_for_chip` makes a DisplayConfig from a request's "chip" member.
    """

    def __init__(self, workspace: Workspace, hints: Hints,
                 encoding: Optional[str],
                 config_for_chip: Callable[[Json], DisplayConfig]) -> None:
        self.workspace = workspace
        self.hints = hints
        self.encoding = encoding
        self.config_for_chip = config_for_chip

    def calls(self) -> Calls:
        """Return the handler and the schema of each request, by its path."""
        return {
            "table/read": Call(self.read, {"data": str, "wiring": str}),
            "table/from-firmware": Call(self.from_firmware,
                                        TABLE_SCHEMA | FIRMWARE_SCHEMA),
            "table/check": Call(self.check, TABLE_SCHEMA),
            "table/light": Call(self.light,
                                TABLE_SCHEMA | {"row": int, "column": int}),
            "table/correct": Call(self.correct, TABLE_SCHEMA | {
                "named": [{"element": int, "labels": [str]}]}),
            "table/download": Call(self.download, {"rows": [[str]]}),
            "table/save": Call(self.save, TABLE_SCHEMA)}

    def options(self) -> Json:
        """Return the fields' initial values, from the command line."""
        texts = {name: getattr(self.hints, name) or ""
                 for name in TEXT_OPTION_NAMES}
        flags = {name: getattr(self.hints, name) for name in FLAG_OPTION_NAMES}
        return texts | flags

    def read(self, request: Json) -> Json:
        """Return the grid for an opened file or for pasted text."""
        wiring = request["wiring"]
        try:
            parse_wiring(wiring)
        except Problem:
            # The user may still be typing the wiring. Here it only helps to
            # recognise pin numbers, so the table can be read without it.
            wiring = ""
        try:
            data = base64.b64decode(request["data"])
        except ValueError as error:
            raise Problem("the upload was incomplete; open the file "
                          "again") from error
        # --encoding only applies to files, because pasted text is in UTF-8.
        encoding = self.encoding if request.get("file") else None
        return grid.file_to_grid(data, encoding, wiring)

    def target_config(self, request: Json) -> DisplayConfig:
        """Return the configuration of the selected display or chip."""
        if request["display"]:
            return session.config_with_glass(
                self.workspace.display(request["display"]), Glass())
        return self.config_for_chip(request["chip"])

    def hints_for(self, request: Json, config: DisplayConfig) -> Hints:
        """Return the table parser's options for a request and its chip."""
        options = request["options"]
        values: Json = {name: options[name].strip()
                        for name in TEXT_OPTION_NAMES}
        values.update({name: bool(options[name])
                       for name in FLAG_OPTION_NAMES})
        chip = CHIPS[config.chip]
        # Several chips can share one I2C address. Each then has a subaddress.
        chip_count = len(config.subaddresses) or 1
        return replace(
            self.hints, outputs=chip.outputs * chip_count,
            elements_per_output=chip.family.elements_per_output, **values)

    def chip_config(self, request: Json) -> DisplayConfig:
        """Return target_config(), but ignore the fields for the bus.

        The glass can then be drawn while the address or the GPIO pins are
        still missing or invalid.
        """
        chip = CHIPS.get(request["chip"].get("name"))
        needs_gpios = chip and chip.buses == ("gpio",)
        return self.target_config(request | {"chip": request["chip"] | {
            "bus": "gpio" if needs_gpios else "", "address": "",
            "gpios": "0,1,2"}})

    def from_firmware(self, request: Json) -> Json:
        """Return the grid for a font and digit addresses, with "notes"."""
        config = self.chip_config(request)
        notes: list[str] = []
        try:
            pins = firmware.make_pins(
                firmware.Firmware(*(request[key] for key in FIRMWARE_SCHEMA)),
                CHIPS[config.chip], self.hints_for(request, config), notes)
        except Problem as problem:
            raise Problem(grid.reword_options(str(problem))) from problem
        return {"rows": worksheet.make_rows(pins),
                "notes": list(map(grid.reword_options, notes))}

    def convert(self, request: Json) -> stage5_glass.ParsedTable:
        """Convert the grid to a glass, even if questions remain."""
        config = self.chip_config(request)
        return stage5_glass.convert(grid.grid_to_pins(request["rows"]),
                                    self.hints_for(request, config))

    def convert_if_ready(self, request: Json) -> stage5_glass.ParsedTable:
        """Convert the grid to a glass, or raise Problem if it is not ready."""
        blockers = self.check(request)["open"]
        if blockers:
            raise Problem(blockers[0]["text"])
        return self.convert(request)

    def check(self, request: Json) -> Json:
        """Check the grid, and return everything that the view shows about it.

        The reply has these members:

        - "picture": the glass to draw, or None if the grid cannot be read
        - "cells": the meaning of each cell
        - "missing": the segments that no cell names
        - "open": the errors and questions that prevent saving
        - "warnings": the warnings about the overlay that would be saved
        - "guesses": the questions that the user may leave unanswered
        - "notes": the table parser's warnings and assumptions
        - "backplanes": the number of COM columns that the grid should offer
        """
        rows, backplanes = request["rows"], 0
        try:
            chip = CHIPS[self.chip_config(request).chip]
            backplanes = chip.family.default_backplanes
            result = self.convert(request)
        except Problem as problem:
            member = "notes" if isinstance(problem, grid.EmptyGrid) else "open"
            return {"picture": None, "cells": [], "missing": [], "open": [],
                    "warnings": [], "guesses": [], "notes": [],
                    "backplanes": backplanes,
                    member: [grid.message_to_json(str(problem), rows)]}

        findings = result.findings
        blockers = [question_to_json(question, rows)
                    for question in findings.questions]
        warnings: list[str] = []
        try:
            config = with_glass(self.target_config(request), result.glass)
            if not findings.questions:
                _, _, warnings = self.workspace.preview(config, request)
        except Problem as problem:
            blockers.append(grid.message_to_json(str(problem), rows))
        picture = glass_json.describe_picture(result.glass, set())
        return {
            "picture": picture,
            "cells": cells_to_json(result.entries),
            "missing": missing_segments(picture),
            "open": blockers,
            "warnings": warnings,
            "backplanes": backplanes,
            "guesses": [question_to_json(question, rows)
                        for question in findings.optional_questions],
            "notes": [grid.message_to_json(text, rows)
                      for text in findings.warnings + findings.assumptions]}

    def element_at_cell(self, request: Json) -> Optional[int]:
        """Return the element number of the cell at "row" and "column".

        The cell may be empty. Return None if the cell is not under a COM, or
        if its wiring to the chip is unknown.
        """
        rows, y, x = request["rows"], request["row"], request["column"]
        cells = grid.grid_to_cells(rows)
        hints = self.hints_for(request, self.target_config(request))
        is_pin_row = 0 < y < len(rows)
        is_com_column = grid.FIRST_COM_COLUMN <= x < len(rows[0])
        if not is_pin_row or not is_com_column:
            return None
        com = com_number(cells[0][x].text)
        if com == NOT_A_COM:
            return None

        pin = grid.row_to_pin(cells[y],
                              grid.find_com_columns(rows, required_com=com))
        findings = Findings()
        backplane = stage5_glass.assign_backplanes([pin], hints, findings)[com]
        output = stage5_glass.assign_outputs([pin], hints, findings)[0]
        if findings.questions or output >= hints.outputs:
            return None
        return hints.elements_per_output * output + backplane

    def light(self, request: Json) -> Json:
        """Light one cell's element on the glass, or else clear the glass."""
        try:
            element = self.element_at_cell(request)
        except Problem:
            # check() already reports the error to the user.
            element = None
        self.workspace.light(self.workspace.display(request["display"]),
                             [] if element is None else [element])
        return {}

    def correct(self, request: Json) -> Json:
        """Update the grid and the options with the result of a verification.

        In a verification, the user compares test pictures with the real glass.
        The request's "named" member lists what each element turned out to be.
        The reply has the new "rows" and "options". Its "trouble" member is an
        error message if the new grid still differs from the verified glass.
        """
        verified = {item["element"]: item["labels"]
                    for item in request["named"] if item["labels"]}
        result = self.convert(request)
        corrected = list(correction.corrected_tables(request, result,
                                                     verified))
        unchanged = {"rows": request["rows"], "options": request["options"]}
        for table in (unchanged, *corrected):
            with contextlib.suppress(Problem):
                if correction.matches(self.convert(request | table), verified):
                    return table | {"trouble": ""}
        return corrected[0] | {
            "trouble": "The grid could not be updated with all corrections "
                       "from the verification. Verify the grid again before "
                       "you save it."}

    def download(self, request: Json) -> Json:
        """Return the grid as CSV text that `seglcd overlay` can read."""
        return {"text": worksheet.format_csv(request["rows"])}

    def save(self, request: Json) -> Json:
        """Write the overlay, or raise Problem if a question is still open."""
        glass = self.convert_if_ready(request).glass
        notes = []
        if request["display"]:
            notes = session.properties_to_copy(
                self.workspace.display(request["display"]))
        config = with_glass(self.target_config(request), glass)
        return self.workspace.save(config, request, notes)
