# SPDX-License-Identifier: GPL-2.0-only
"""The server side of the Map view, which finds out how an LCD panel is wired.

The server lights some elements of the panel (the glass), and the user clicks
the parts that are visible. An element is one area that the controller can
light. A part is a segment, a decimal point, an icon or a printed unit such as
°C, and a label such as "1a" identifies a part. The last questions verify the
wiring against test pictures. The view can also verify a pin table (the wiring
table from a data sheet) that the user has entered in the Table view.

A Session (map/session.py) chooses the questions and saves the answers. This
module connects Sessions to the browser side, static/map.js. Most calls return
a reply that describes the next question. The type Reply in map.js explains its
keys. Requests have these common keys:

  display   the device name of the display, such as "1-0038"
  table     true if the request is about the verification of a pin table
  revision  the checksum of the answers, from the last reply
"""

import zlib
from dataclasses import replace
from pathlib import Path
from typing import Callable

from .. import Problem
from ..map import answers, saved
from ..map.saved import Journal, UnusableAnswers
from ..map.session import Session, config_with_glass, properties_to_copy
from ..map.wiring_mistakes import WiringMistakes, visible_parts
from ..model import labels
from ..table.stage5_glass import ParsedTable
from . import glass_json, part_names
from .requests import Call, Calls, Json
from .table_view import TABLE_SCHEMA
from .workspace import Workspace

# The most steps that a bar graph can have
MAX_BAR_STEPS = 256
# The share of the progress bar for the questions before verification
MAPPING_SHARE = 0.7


def revision_of(session: Session) -> int:
    """Return a checksum of the answers, to detect an outdated request."""
    return zlib.crc32(repr(session.journal.steps).encode())


def corrections(session: Session) -> list[str]:
    """Return a description of each correction that verification has made."""
    if not session.verification:
        return []
    texts = list(session.verification.table_mistakes)
    if parts := session.describe(session.verification.corrected_parts):
        texts.append(f"the wiring of {parts} was corrected")
    return texts


def picture_position(session: Session) -> tuple[int, int]:
    """Return (number of the current test picture, number of test pictures).

    The result is (0, 0) while the next question is not a test picture, and
    (1, 1) once verification has no more questions.
    """
    question = session.question
    if session.verification:
        question = session.verification.question
    return question.progress if question else (1, 1)


def progress(session: Session) -> float:
    """Return the value of the progress bar, from 0 to 1."""
    if session.verification:
        number, count = picture_position(session)
        return MAPPING_SHARE + (1 - MAPPING_SHARE) * number / (count or 1)
    state = session.state
    undecided = set().union(*state.candidates.values())
    decided = (state.unconnected | state.active_guesses.keys()
               | (state.tested - undecided))
    return MAPPING_SHARE * len(decided) / len(state.elements)


def question_json(session: Session) -> Json:
    """Return the keys of a reply that describe the current question."""
    question = session.question
    if not question:
        return {"kind": "done", "lit": [], "expected": [], "caption": None,
                "unit": None}
    number, count = picture_position(session)
    expected = visible_parts(question.assumed_wiring, question.lit)
    return {
        "kind": question.kind, "lit": question.lit,
        "expected": sorted(map(str, expected)),
        "caption": f"Picture {number} of {count}: {question.caption}.",
        "unit": session.describe([question.unit]) if question.unit else None}


def unusable_reply(problem: UnusableAnswers) -> Json:
    """Return the reply for saved answers that do not match the display."""
    return {"kind": "unusable", "revision": 0, "answerCount": 0, "notice": "",
            "problem": f"The saved mapping cannot be used: {problem.cause}."}


class MapView:
    """The calls of the Map view."""

    def __init__(self, workspace: Workspace, state_path: Path,
                 read_table: Callable[[Json], ParsedTable]) -> None:
        """Set up the view. `state_path` is the default file for the answers.

        `read_table` converts the grid in a request into a wiring.
        """
        self.workspace = workspace
        self.state_path = state_path
        self.read_table = read_table
        # The key is (display name, whether the session verifies a pin table).
        self.sessions: dict[tuple[str, bool], Session] = {}

    def calls(self) -> Calls:
        """Return the calls that the browser can make, with their schemas."""
        session_keys: Json = {"display": str, "table": bool}
        question_keys = session_keys | {"revision": int}
        return {
            "map/open": Call(self.open, {"display": str}),
            "map/verify-table": Call(self.verify_table, TABLE_SCHEMA),
            "map/restart": Call(self.restart, session_keys),
            "map/icon": Call(self.new_icon, session_keys | {
                "name": str, "kind": {"auto", "icon", "unit", "bar"},
                "line": int, "steps": int}),
            "map/rename": Call(self.rename, question_keys | {
                "labels": [str], "name": (str, type(None))}),
            "map/answer": Call(self.answer, (question_keys | {"seen": [str]},
                                             question_keys | {"text": str})),
            "map/undo": Call(self.undo, question_keys),
            "map/save": Call(self.save, question_keys)}

    def answers_path(self, request: Json) -> Path:
        """Return the file for the answers about the request's display."""
        return saved.path_for(self.state_path,
                              self.workspace.display(request["display"]),
                              self.workspace.board.displays(wiring=False))

    def open(self, request: Json) -> Json:
        """Start a mapping, or resume it from the saved answers."""
        self.workspace.refresh()
        display = self.workspace.display(request["display"])
        path = self.answers_path(request)
        try:
            self.sessions[display.name, False] = Session(
                Journal(path, display), format_parts=part_names.describe)
        except UnusableAnswers as problem:
            return unusable_reply(problem)
        return self.reply(request | {"table": False})

    def verify_table(self, request: Json) -> Json:
        """Start to verify a pin table, or resume if the table is unchanged.

        The answers about a table are kept in memory only.
        """
        self.workspace.refresh()
        display = self.workspace.display(request["display"])
        table = self.read_table(request)
        journal = Journal(None, display)
        if table.glass.backplanes > display.backplanes:
            raise Problem(f"the table has {table.glass.backplanes} "
                          "backplanes, but the display drives "
                          f"{display.backplanes}. Change the multiplex ratio "
                          "in the Watch view")
        previous = self.sessions.get((display.name, True))
        if (previous and previous.table
                and previous.table.wiring == table.labels_by_element
                and previous.journal.outputs == journal.outputs
                and previous.journal.backplanes >= journal.backplanes):
            # Resume. The user may have lowered the multiplex ratio meanwhile.
            previous.journal.driven_backplanes = journal.driven_backplanes
        else:
            variants = WiringMistakes(
                table.labels_by_element, table.layout, journal.elements,
                journal.elements_per_output)
            self.sessions[display.name, True] = Session(journal, variants,
                                                        part_names.describe)
        return self.reply(request | {"table": True})

    def restart(self, request: Json) -> Json:
        """Start over. Keep any file of earlier answers as a backup."""
        if request["table"]:
            session = self.session_for(request)
            session.journal.save([])
            session.replay_steps()
            return self.reply(request)
        path = self.answers_path(request)
        notice = ""
        if path.exists():
            backup = saved.rename_to_backup(path)
            notice = f"The earlier answers are in {backup}."
        # Write a file with no answers, so that other terminals and servers
        # also start over. They would ignore a missing file.
        Journal(path, self.workspace.display(request["display"])).save([])
        return self.open(request) | {"notice": notice}

    def session_for(self, request: Json) -> Session:
        """Return a request's session, with the latest saved answers."""
        session = self.sessions.get((request["display"], request["table"]))
        if not session:
            raise Problem("the server has been restarted; reload this page")
        session.reload()
        return session

    def reply(self, request: Json, last_answer: str = "",
              notice: str = "") -> Json:
        """Light the elements of the next question, and describe that question.

        `last_answer` says how the previous answer was understood. `notice` is
        a message to show above the question.
        """
        session = self.session_for(request)
        problem_text = ""
        try:
            self.workspace.light(self.workspace.display(request["display"]),
                                 session.lit)
        except UnusableAnswers as problem:
            return unusable_reply(problem)
        except Problem as problem:
            problem_text = str(problem)

        wiring = session.wiring
        return question_json(session) | {
            "revision": revision_of(session),
            "answerCount": len(session.journal.steps),
            "problem": problem_text, "lastAnswer": last_answer,
            "notice": notice,
            "lines": glass_json.describe_lines(session.layout),
            "wiring": [{"element": element, "labels": list(map(str, parts))}
                       for element, parts in wiring.items()],
            "identified": sorted(map(str,
                                     visible_parts(wiring, wiring.keys()))),
            "icons": [glass_json.describe_icon(label, session.layout)
                      for label in session.icons],
            "tableIcons": [str(label) for label in session.table_icons],
            "progress": progress(session),
            "verified": session.is_verified, "warnings": session.warnings(),
            "corrections": corrections(session),
            "picture": glass_json.describe_picture(session.glass, set(wiring))}

    def run_if_up_to_date(self, request: Json,
                          action: Callable[[Session], str]) -> Json:
        """Run an action on the session, and return the next reply.

        Skip the action if the answers have changed since the browser's last
        reply, because the user was then looking at an outdated question. The
        action returns the `last_answer` text for the reply.
        """
        session = self.session_for(request)
        if request["revision"] != revision_of(session):
            return self.reply(request, notice="There were newer answers, from "
                              "a terminal or another tab. The mapping "
                              "continues from those answers.")
        return self.reply(request, action(session))

    def new_icon(self, request: Json) -> Json:
        """Return the buttons for an icon, unit or bar that the user has named.

        A bar has one button for each step. A unit belongs to one row of
        digits, and request["line"] is the number of that row's first digit,
        or 0. Return no buttons if the user must still choose the row.
        """
        layout = self.session_for(request).layout
        kind = request["kind"]
        icon = labels.icon_named(request["name"])
        icons = [icon]
        looks_like_unit = bool(layout) and answers.is_unit_name(icon.name)
        if kind == "auto" and layout \
                and labels.PRINTED_HALF_STEP.fullmatch(icon.name):
            raise Problem('click the ".5" after the last digit in the '
                          "drawing. For an icon with this name, set the Kind "
                          "field")
        if kind == "bar":
            if not 2 <= request["steps"] <= MAX_BAR_STEPS:
                raise Problem(f"a bar must have 2 to {MAX_BAR_STEPS} steps")
            icons = [replace(icon, level=level + 1)
                     for level in range(request["steps"])]
        elif kind == "unit" or (kind == "auto" and looks_like_unit):
            if len(layout) > 1 and not request["line"]:
                return {"icons": []}
            icons = [answers.unit_label(icon.name, request["line"] or 1)]
            labels.check(icons, {}, layout)
        return {"icons": [glass_json.describe_icon(label, layout)
                          for label in icons]}

    def rename(self, request: Json) -> Json:
        """Rename some icons, or remove them if request["name"] is null.

        The reply gains the key "renamed", which maps each old label to the new
        icon, or to null.
        """
        renamed: Json = {}

        def rename_icons(session: Session) -> str:
            icons = [label for text in request["labels"]
                     for label in labels.parse(text) if label.icon]
            for old, new in session.rename(icons, request["name"]).items():
                renamed[str(old)] = (
                    glass_json.describe_icon(new, session.layout) if new
                    else None)
            return ""

        reply = self.run_if_up_to_date(request, rename_icons)
        return reply | {"renamed": renamed}

    def answer(self, request: Json) -> Json:
        """Record an answer, and return the next reply.

        The request has either "seen", the labels of all the lit parts, or
        "text", an answer such as "y" in the syntax of "seglcd map".
        """
        def record(session: Session) -> str:
            question = session.question
            if question:
                self.workspace.check_lit(
                    self.workspace.display(request["display"]), session.lit)
            if "seen" not in request:
                return session.answer(request["text"])
            seen = [label for text in request["seen"]
                    for label in labels.parse(text)]
            # The browser sends "seen" for a test picture only after the user
            # has pressed "It differs", so some part must differ.
            if question and question.kind == "verify_picture" \
                    and set(seen) == visible_parts(session.wiring,
                                                   question.lit):
                raise Problem("nothing differs yet. Click each part that "
                              "looks different on the glass, or press Cancel")
            return session.answer_with_parts(seen)

        return self.run_if_up_to_date(request, record)

    def undo(self, request: Json) -> Json:
        """Remove the last answer, and return the next reply."""
        def remove_answer(session: Session) -> str:
            session.undo()
            return ""

        return self.run_if_up_to_date(request, remove_answer)

    def save(self, request: Json) -> Json:
        """Write the device-tree overlay. See Workspace.save()."""
        session = self.session_for(request)
        if not session.verification \
                or request["revision"] != revision_of(session):
            raise Problem("the answers have changed; reload this page")
        self.workspace.refresh()
        display = self.workspace.display(request["display"])
        return self.workspace.save(config_with_glass(display, session.glass),
                                   request, properties_to_copy(display),
                                   session.is_verified)
