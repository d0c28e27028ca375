# SPDX-License-Identifier: GPL-2.0-only
"""The state that the web UI's Watch, Map and Table views share on the server.

A Workspace keeps track of the displays, lights test patterns, and writes the
device-tree overlay that Map or Table produces.

- The board is the Linux system that has the displays.
- A glass is an LCD panel, and an element is one area of it that can be lit.
- A Takeover records a display's content, and clears the display for test
  patterns. Closing the Takeover restores the content.
- A display's `binding` is an identifier that changes whenever the driver binds
  to the device again, for example after a reboot.
"""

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
    """The board's displays, of which at most one is taken over at a time."""

    def __init__(self, board: Board, display_name: Optional[str], output: Path,
                 label: Optional[str] = None) -> None:
        """Set up the workspace from the command line of "seglcd web".

        If `display_name` is given, only that display is used. `output` is the
        path of the overlay, and `label` is the display's label in the overlay.
        """
        self.board, self.display_name = board, display_name
        self.output, self.label = output, label
        # The result of the last refresh()
        self.displays: list[DisplayDevice] = []
        self.takeover: Optional[Takeover] = None
        # The configuration that save() wrote last
        self.saved_config: Optional[DisplayConfig] = None

    def refresh(self) -> list[DisplayDevice]:
        """Read the current state of the working displays, and return them.

        To save time, reuse a display's device-tree nodes until its binding
        changes.
        """
        cached = {display.binding: display for display in self.displays}
        # wiring=False skips the device-tree nodes.
        working = [display for display in self.board.displays(wiring=False)
                   if display.bound]
        has_new_binding = any(
            display.binding not in cached for display in working
            if not self.display_name or display.is_called(self.display_name))
        unchanged = [display.with_nodes_from(cached[display.binding])
                     for display in working if display.binding in cached]
        if unchanged and not has_new_binding:
            self.displays = unchanged
        else:
            # Read everything. This raises Problem if no display is working.
            self.displays = self.board.working_displays(self.display_name)
        return self.displays

    def display(self, name: object) -> DisplayDevice:
        """Return the display with this device name, from the last refresh."""
        for display in self.displays or self.refresh():
            if display.name == name:
                return display
        raise Problem(f"the display {name} no longer exists")

    def light(self, display: DisplayDevice, elements: Iterable[int]) -> None:
        """Take a display over, and light only the given elements."""
        if not self.takeover \
                or self.takeover.display.binding != display.binding:
            self.end_takeover()
            self.takeover = Takeover(self.board, display)
        self.takeover.light(elements)

    def check_lit(self, display: DisplayDevice,
                  elements: Sequence[int]) -> None:
        """Check that a display still shows exactly the given elements.

        Otherwise, light the elements again and raise Problem. Map calls this
        before it accepts an answer, because the user may have been looking at
        the wrong pattern.
        """
        # First check for a change by another browser tab of this server.
        if not self.takeover or self.takeover.display.name != display.name \
                or self.takeover.lit != set(elements):
            self.light(display, elements)
            raise Problem("the glass did not show the test pattern, because "
                          "another tab was using the display. The pattern is "
                          "lit again, so look at the glass and answer again")
        # Then check for a change by another program.
        self.takeover.check()

    def end_takeover(self) -> None:
        """Restore the display that is taken over, if there is one.

        If the board is unreachable, this raises an exception and keeps the
        Takeover, so that a later call can restore the display.
        """
        if self.takeover:
            self.takeover.close()
            self.takeover = None

    def preview(self, config: DisplayConfig, request: Json,
                verified: bool = False
                ) -> tuple[DisplayConfig, str, list[str]]:
        """Generate an overlay without writing it.

        Return the final configuration, the overlay's source, and the warnings.
        The final configuration has the label from the command line, and its
        glass is rotated if request["upside_down"] is true. `verified` says
        whether the user has checked the wiring on the real glass.
        """
        notes = overlay_notes(config)
        config = replace(config, label=self.label or config.label)
        if request.get("upside_down") is True:
            glass, rotation_notes = rotation.upside_down(config.glass)
            config = replace(config, glass=glass)
            notes += rotation_notes
        source, warnings = compiler.generate_checked_source(
            config, "web", verified, warn=True)
        return config, source, notes + warnings

    def save(self, config: DisplayConfig, request: Json, notes: Sequence[str],
             verified: bool = False) -> Json:
        """Write the overlay. Return its path, notes and installation steps.

        If the file exists and request["replace"] is not true, write nothing
        and return {"exists": path}. The browser then asks the user, and
        repeats the request.
        """
        config, source, warnings = self.preview(config, request, verified)
        if self.output.exists() and request.get("replace") is not True:
            return {"exists": str(self.output)}
        files.write_atomically(self.output, source.encode())
        self.saved_config = config
        return {"saved": str(self.output), "verified": verified,
                "notes": [*notes, *warnings],
                "install": install_steps(self.output, self.board.via)}

    def attach(self, config: DisplayConfig, target: str) -> Json:
        """Apply a configuration at run time, and return the display's name.

        `target` is either an existing display to reconfigure, or a bus on
        which to create a display.
        """
        self.end_takeover()
        display = runtime_attach.attach_config(self.board, config, target)
        # If the workspace is limited to one display, switch to the new one.
        if self.display_name:
            self.display_name = display.name
        return {"display": display.name}

    def attach_saved(self, request: Json) -> Json:
        """Apply the last saved configuration to the request's display."""
        if not self.saved_config:
            raise Problem("save the overlay first")
        return self.attach(self.saved_config,
                           self.display(request["display"]).name)
