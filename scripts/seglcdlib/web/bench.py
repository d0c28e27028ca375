# SPDX-License-Identifier: GPL-2.0-only
"""What the page's three uses share: the board, and the file to write."""

import contextlib
import shlex
from dataclasses import replace
from pathlib import Path
from typing import Iterable, Optional, Sequence

from .. import Problem, files
from ..board.borrow import cleared
from ..board.display import Board, Display
from ..model import compiler, rotation
from ..model.controller import Controller, doubts
from .server import Json


class Bench:
    """The displays, of which one may be borrowed to light elements."""

    def __init__(self, board: Board, wanted: Optional[str],
                 output: Path) -> None:
        self.board, self.wanted, self.output = board, wanted, output
        self.found: list[Display] = []
        self.borrowed: Optional[Display] = None
        self.loan = contextlib.ExitStack()

    def displays(self) -> list[Display]:
        """The working displays. The board is asked until it has some."""
        self.found = self.found or self.board.pick(self.wanted)
        return self.found

    def display(self, name: object) -> Display:
        """The display that the page names."""
        for display in self.displays():
            if display.name == name:
                return display
        raise Problem("there is no such display")

    def light(self, display: Display, elements: Iterable[int]) -> None:
        """Light these alone, until give_back()."""
        if self.borrowed is not display:
            self.give_back()
            self.loan.enter_context(cleared(self.board,
                                            self.board.refreshed(display)))
            self.borrowed = display
        self.board.light(display, elements)

    def give_back(self) -> None:
        """Put the borrowed display back as it was, once the board answers."""
        if self.borrowed:
            self.board.run("true")
            self.borrowed = None
            self.loan.close()

    def save(self, controller: Controller, request: Json,
             notes: Sequence[str]) -> Json:
        """Write the overlay; over a file only if the user has said so."""
        notes = [*notes, *doubts(controller)]
        if request.get("upside_down") is True:
            glass, more = rotation.upside_down(controller.glass)
            controller = replace(controller, glass=glass)
            notes = [*notes, *more]
        source, unchecked = compiler.checked_source(controller, "web")
        notes = [*notes, *unchecked]
        if self.output.exists() and request.get("replace") is not True:
            return {"exists": str(self.output)}
        files.write(self.output, source.encode())
        return {"saved": str(self.output), "notes": notes, "install":
                f"sudo seglcd install {shlex.quote(str(self.output))}"}
