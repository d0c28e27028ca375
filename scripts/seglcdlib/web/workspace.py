# SPDX-License-Identifier: GPL-2.0-only
"""What the web UI's three views share: the board, and the file to write."""

from dataclasses import replace
from pathlib import Path
from typing import Iterable, Optional, Sequence

from .. import Problem, files
from ..board import runtime_attach
from ..board.display import Board, DisplayDevice
from ..board.next_steps import install_steps
from ..board.takeover import Takeover
from ..model import compiler, rotation
from ..model.display_config import DisplayConfig, overlay_notes
from .requests import Json


class Workspace:
    """The displays, of which one may be borrowed to light elements."""

    def __init__(self, board: Board, wanted: Optional[str], output: Path,
                 label: Optional[str] = None) -> None:
        self.board, self.wanted = board, wanted
        self.output, self.label = output, label
        self.found: list[DisplayDevice] = []
        self.loan: Optional[Takeover] = None
        self.saved: Optional[DisplayConfig] = None

    def refresh(self) -> list[DisplayDevice]:
        """The working displays as they are now, also after a reboot."""
        known = {each.binding: each for each in self.found}
        now = [each for each in self.board.displays(wiring=False)
               if each.bound]
        if not now or any(each.binding not in known for each in now
                          if not self.wanted or each.is_called(self.wanted)):
            self.found = self.board.pick(self.wanted)
        else:
            self.found = [each.with_tree_of(known[each.binding])
                          for each in now if each.binding in known] \
                or self.board.pick(self.wanted)
        return self.found

    def display(self, name: object) -> DisplayDevice:
        """Return the display with this name, as it was last seen."""
        for display in self.found or self.refresh():
            if display.name == name:
                return display
        raise Problem(f"the display {name} has gone")

    def light(self, display: DisplayDevice, elements: Iterable[int]) -> None:
        """Light these alone, until give_back()."""
        if not self.loan or self.loan.display.binding != display.binding:
            self.release()
            self.loan = Takeover(self.board, display)
        self.loan.light(elements)

    def check(self, display: DisplayDevice, elements: Sequence[int]) -> None:
        """Refuse an answer unless the glass has shown just these."""
        if not self.loan or (self.loan.display.name, self.loan.lit) != (
                display.name, set(elements)):
            self.light(display, elements)
            raise Problem("the glass did not show the question, as another "
                          "tab was using it. It is lit again, so look once "
                          "more")
        self.loan.check()

    def release(self) -> None:
        """Put the borrowed display back as it was, once the board answers."""
        if self.loan:
            self.loan.close()
            self.loan = None

    def preview(self, controller: DisplayConfig, request: Json,
                verified: bool = False
                ) -> tuple[DisplayConfig, str, list[str]]:
        """Return the controller, source and warnings that save() would use."""
        notes = overlay_notes(controller)
        controller = replace(controller, label=self.label or controller.label)
        if request.get("upside_down") is True:
            glass, more = rotation.upside_down(controller.glass)
            controller = replace(controller, glass=glass)
            notes += more
        source, warnings = compiler.checked_source(controller, "web", verified,
                                                   warn=True)
        return controller, source, notes + warnings

    def save(self, controller: DisplayConfig, request: Json,
             notes: Sequence[str], verified: bool = False) -> Json:
        """Write the overlay. Replace a file only if the user has agreed."""
        controller, source, warnings = self.preview(controller, request,
                                                    verified)
        notes = [*notes, *warnings]
        if self.output.exists() and request.get("replace") is not True:
            return {"exists": str(self.output)}
        files.write(self.output, source.encode())
        self.saved = controller
        return {"saved": str(self.output), "verified": verified,
                "notes": notes,
                "install": install_steps(self.output, self.board.via)}

    def attach(self, controller: DisplayConfig, target: str) -> Json:
        """Give a display or a bus a controller, and work on that from now."""
        self.release()
        display = runtime_attach.attach_controller(self.board, controller,
                                                   target)
        self.wanted = self.wanted and display.name
        return {"display": display.name}

    def attach_saved(self, request: Json) -> Json:
        """Use what was saved last, with no reboot."""
        if not self.saved:
            raise Problem("save the glass first")
        return self.attach(self.saved, self.display(request["display"]).name)
