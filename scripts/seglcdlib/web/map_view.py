# SPDX-License-Identifier: GPL-2.0-only
"""Map: light elements on the glass, and take the parts that are clicked."""

import zlib
from dataclasses import replace
from pathlib import Path
from typing import Callable

from .. import Problem
from ..map import answers, saved, session
from ..map.saved import Journal, Unusable
from ..map.session import Session
from ..map.wiring_mistakes import WiringMistakes, shown
from ..model import labels
from ..table.stage5_glass import Reading
from . import glass_json, part_names
from .requests import Call, Calls, Json
from .table_view import TABLE
from .workspace import Workspace

MAX_STEPS = 256


def state_of(now: Session) -> int:
    """What tells one list of answers from any other."""
    return zlib.crc32(repr(now.journal.steps).encode())


def corrections(now: Session) -> list[str]:
    """Return what the verification has had to change."""
    if not now.verification:
        return []
    found = list(now.verification.faults)
    if moved := now.describe(now.verification.mended):
        found.append(f"the wiring of {moved} was corrected")
    return found


def unusable(problem: Unusable) -> Json:
    """Return the view for saved answers that do not suit the display."""
    return {"kind": "unusable", "step": 0, "count": 0, "notice": "",
            "trouble": f"The saved mapping cannot be used: {problem.cause}."}


class MapView:
    """The calls of the Map view, which also verifies a pin table."""

    def __init__(self, bench: Workspace, state: Path,
                 read_table: Callable[[Json], Reading]) -> None:
        self.bench, self.state, self.read_table = bench, state, read_table
        # By the display, and by whether it is for the table
        self.sessions: dict[tuple[str, bool], Session] = {}

    def calls(self) -> Calls:
        """Return the calls that the browser can make."""
        mapping: Json = {"display": str, "table": bool}
        step = mapping | {"step": int}
        return {
            "map/open": Call(self.open, {"display": str}),
            "map/prove": Call(self.prove, TABLE),
            "map/restart": Call(self.restart, mapping),
            "map/icon": Call(self.new_icon, mapping | {
                "name": str, "kind": {"auto", "icon", "unit", "bar"},
                "line": int, "steps": int}),
            "map/rename": Call(self.rename, step | {
                "labels": [str], "name": (str, type(None))}),
            "map/answer": Call(self.answer, (step | {"seen": [str]},
                                             step | {"text": str})),
            "map/undo": Call(self.undo, step),
            "map/save": Call(self.save, step)}

    def path(self, request: Json) -> Path:
        """Where a display's answers are kept."""
        return saved.path_for(self.state, self.bench.display(
            request["display"]), self.bench.board.displays(wiring=False))

    def open(self, request: Json) -> Json:
        """Start, or go on from the saved answers, whoever gave them."""
        self.bench.refresh()
        display = self.bench.display(request["display"])
        path = self.path(request)
        try:
            self.sessions[display.name, False] = Session(
                Journal(path, display), wording=part_names.describe)
        except Unusable as problem:
            return unusable(problem)
        return self.view(request | {"table": False})

    def prove(self, request: Json) -> Json:
        """Prove the table. For the same reading, go on where that stopped."""
        self.bench.refresh()
        display, read = self.bench.display(request["display"]), \
            self.read_table(request)
        journal = Journal(None, display)
        if read.glass.backplanes > display.backplanes:
            raise Problem(f"the table has {read.glass.backplanes} backplanes, "
                          f"but the display drives {display.backplanes}. "
                          "Change its mux in Watch")
        before = self.sessions.get((display.name, True))
        if before and before.slips and before.slips.named == read.named \
                and before.journal.outputs == journal.outputs \
                and before.journal.backplanes >= journal.backplanes:
            before.journal.driven = journal.driven
        else:
            self.sessions[display.name, True] = Session(
                journal,
                WiringMistakes(read.named, read.shape, journal.elements,
                               journal.elements_per_output),
                part_names.describe)
        return self.view(request | {"table": True})

    def restart(self, request: Json) -> Json:
        """Start over. The answers so far stay, in a file of another name."""
        if request["table"]:
            now = self.session(request)
            now.journal.save([])
            now.settle()
            return self.view(request)
        path = self.path(request)
        notice = f"The earlier answers are in {saved.set_aside(path)}." \
            if path.exists() else ""
        # An empty list tells other clients that the mapping has started over.
        Journal(path, self.bench.display(request["display"])).save([])
        return self.open(request) | {"notice": notice}

    def session(self, request: Json) -> Session:
        """The mapping that a request is for, with the newest answers."""
        now = self.sessions.get((request["display"], request["table"]))
        if not now:
            raise Problem("the server has been restarted; reload the page")
        now.catch_up()
        return now

    def view(self, request: Json, meaning: str = "", notice: str = "") -> Json:
        """Light the next question, and say how to draw it."""
        now, trouble = self.session(request), ""
        question, survey = now.question, now.survey
        try:
            self.bench.light(self.bench.display(request["display"]), now.lit)
        except Unusable as problem:
            return unusable(problem)
        except Problem as problem:
            trouble = str(problem)

        mapped = len(survey.dark | survey.guessed.keys() | (
            survey.asked - set().union(*survey.open.values()))
        ) / len(survey.elements)
        pending = now.verification.question if now.verification else question
        number, count = pending.place if pending else (1, 1)
        return {
            "step": state_of(now), "count": len(now.journal.steps),
            "kind": question.kind if question else "done", "trouble": trouble,
            "meaning": meaning, "notice": notice,
            "lit": question.lit if question else [],
            "lines": glass_json.blank(now.shape),
            "named": [{"element": element, "labels": list(map(str, each))}
                      for element, each in now.named.items()],
            "known": sorted(map(str, shown(now.named, now.named))),
            "icons": [glass_json.icon(label, now.shape)
                      for label in now.icons],
            "fixed": [str(label) for label in now.table_icons],
            "expected": sorted(map(str, shown(question.proposed, question.lit))
                               ) if question else [],
            "caption": question and f"Picture {number} of {count}: "
                                    f"{question.caption}.",
            "unit": question and question.unit
            and now.describe([question.unit]),
            "progress": 0.7 + 0.3 * number / (count or 1) if now.verification
            else 0.7 * mapped,
            "proved": now.is_verified, "doubts": now.doubts(),
            "corrections": corrections(now),
            "picture": glass_json.of(now.glass, set(now.named))}

    def on_open_question(self, request: Json,
                         act: Callable[[Session], str]) -> Json:
        """Act, unless there are newer answers than the page has seen."""
        now = self.session(request)
        if request["step"] != state_of(now):
            return self.view(request, notice="There were newer answers, from "
                             "a terminal or another tab. The mapping "
                             "continues from those.")
        return self.view(request, act(now))

    def new_icon(self, request: Json) -> Json:
        """Return an icon, a unit or the steps of a bar, with a given name.

        Return none for a unit whose line the user has yet to choose.
        """
        shape, kind = self.session(request).shape, request["kind"]
        icon = labels.icon_named(request["name"])
        icons = [icon]
        if kind == "bar":
            if not 2 <= request["steps"] <= MAX_STEPS:
                raise Problem(f"a bar has 2 to {MAX_STEPS} steps")
            icons = [replace(icon, level=level + 1)
                     for level in range(request["steps"])]
        elif kind == "unit" or (kind == "auto" and shape
                                and answers.is_bare_unit(icon.name)):
            if len(shape) > 1 and not request["line"]:
                return {"icons": []}
            icons = [answers.unit_named(icon.name, request["line"] or 1)]
            labels.check(icons, {}, shape)
        return {"icons": [glass_json.icon(each, shape) for each in icons]}

    def rename(self, request: Json) -> Json:
        """Rename some icons, or remove them if the name is null."""
        renamed: Json = {}

        def rename_icons(now: Session) -> str:
            icons = [label for text in request["labels"]
                     for label in labels.parse(text) if label.icon]
            for old, new in now.rename(icons, request["name"]).items():
                renamed[str(old)] = new and glass_json.icon(new, now.shape)
            return ""

        view = self.on_open_question(request, rename_icons)
        return view | {"renamed": renamed}

    def answer(self, request: Json) -> Json:
        """The parts that are lit, or any other answer as it would be typed."""
        def take(now: Session) -> str:
            if now.question:
                self.bench.check(self.bench.display(request["display"]),
                                 now.lit)
            if "seen" not in request:
                return now.answer(request["text"])
            seen = [label for text in request["seen"]
                    for label in labels.parse(text)]
            if now.question and now.question.kind == "proof" \
                    and set(seen) == shown(now.named, now.question.lit):
                raise Problem("nothing differs yet. Click each part that "
                              "looks different on the glass, or press Cancel")
            return now.see(seen)

        return self.on_open_question(request, take)

    def undo(self, request: Json) -> Json:
        """Take back the last answer."""
        def take_back(now: Session) -> str:
            now.undo()
            return ""

        return self.on_open_question(request, take_back)

    def save(self, request: Json) -> Json:
        """Write the overlay, and say whether it has been proved."""
        now = self.session(request)
        if not now.verification or request["step"] != state_of(now):
            raise Problem("the answers have changed; reload the page")
        self.bench.refresh()
        display = self.bench.display(request["display"])
        return self.bench.save(session.config_with_glass(display, now.glass),
                               request,
                               session.properties_to_copy(display),
                               now.is_verified)
