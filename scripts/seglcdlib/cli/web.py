# SPDX-License-Identifier: GPL-2.0-only
"""seglcd web: assemble the web UI's server, and run it until interrupted.

The browser talks to the server through calls. A call is a named function that
takes a JSON object and returns a JSON object. Each of the three views (Watch,
Map and Table) provides its own calls, and this file adds the calls that all
the views share.

The board is the Linux system that has the displays, and a glass is an LCD
panel. To attach is to create or reconfigure a display without a reboot.
"""

import argparse
import functools
import sys
from pathlib import Path

from .. import Problem
from ..board import buses
from ..board.display import Board, Unreachable
from ..model.chips import CHIPS
from ..model.display_config import DisplayConfig
from ..model.glass import Glass
from ..web import glass_json, grid, table_view
from ..web.map_view import MapView
from ..web.requests import Call, Calls, Json
from ..web.server import Server
from ..web.watch_view import WatchView
from ..web.workspace import Workspace
from . import attach, options, startup, tables


def config_from_form(args: argparse.Namespace, form: Json) -> DisplayConfig:
    """Return the display configuration for the web UI's chip form.

    The form's fields replace the options --chip, --bus, --address and --gpios.
    The other command-line options in `args` still apply.
    """
    form_args = argparse.Namespace(**vars(args))
    form_args.chip = form["name"]
    form_args.bus = form_args.address = form_args.gpios = None
    if form["bus"] == "gpio":
        form_args.gpios = form["gpios"].replace(" ", "")
    else:
        form_args.bus = form["bus"] or None
        form_args.address = form["address"].strip() or None
    return options.config_from_options(form_args)


def make_calls(args: argparse.Namespace, workspace: Workspace,
               state_path: Path) -> Calls:
    """Return all the calls that the browser can make, by name.

    `state_path` is the file in which the Map view saves the user's answers.
    """
    if args.chip:
        # Reject invalid chip options before the server starts.
        options.config_from_options(args)
    watch = WatchView(workspace)
    # The Table view fills in the number of outputs once the chip is known.
    hints = options.table_hints(args, outputs=0)
    table = table_view.TableView(workspace, hints, args.encoding,
                                 functools.partial(config_from_form, args))
    # The Map view also verifies the Table view's pin table.
    mapping = MapView(workspace, state_path, table.convert_if_ready)
    initial_table = None
    if args.table:
        initial_table = grid.file_to_grid(tables.read_table_file(args.table),
                                          args.encoding, args.wiring)

    def start(_: Json) -> Json:
        """Return the data that the web UI needs when it loads.

        The type Start in static/main.js describes each key.
        """
        problem_text, is_unreachable = "", False
        try:
            displays = workspace.refresh()
        except Problem as problem:
            problem_text = str(problem)
            is_unreachable = isinstance(problem, Unreachable)
            # If the user reloads the web UI while the board is unreachable,
            # keep offering the displays that were last seen.
            displays = workspace.displays if is_unreachable else []
        # A chip name makes the Table view ignore the board's displays. That is
        # wrong with --target, where --chip has created one of those displays.
        chip_name = "" if args.target else (args.chip or "")
        return {"displays": [{"name": display.name, "title": display.title,
                              "hasDigits": bool(display.glass.lines)}
                             for display in displays],
                "problem": problem_text, "unreachable": is_unreachable,
                "options": table.options(),
                "chips": {name: chip.buses for name, chip in CHIPS.items()},
                "chip": {"name": chip_name,
                         "bus": "gpio" if args.gpios else (args.bus or ""),
                         "address": args.address or "",
                         "gpios": args.gpios or ""},
                "firmware": options.firmware_options(args)._asdict(),
                "table": initial_table, "upside_down": args.upside_down,
                "geometry": glass_json.GEOMETRY}

    def ping(_: Json) -> Json:
        """Check that the board still answers."""
        workspace.board.ping()
        return {}

    def list_buses(_: Json) -> Json:
        """Return the board's I2C, SPI and GPIO controllers."""
        return {"buses": [{"kind": bus.kind, "kernelName": bus.kernel_name,
                           "name": bus.full_name}
                          for bus in buses.find_all(workspace.board)]}

    def attach_chip(request: Json) -> Json:
        """Create a display for a chip whose glass has not been mapped yet."""
        try:
            config = config_from_form(args, request["chip"])
        except Problem as problem:
            # Make the message refer to the form's fields, not to options.
            raise Problem(grid.reword_options(str(problem))) from problem
        return workspace.attach(config, request["target"])

    # The second argument of Call describes the JSON object that it accepts.
    return {"start": Call(start, {}),
            "ping": Call(ping, {}, exclusive=False),
            "board/buses": Call(list_buses, {}),
            "board/attach-chip": Call(attach_chip,
                                      {"chip": table_view.CHIP_SCHEMA,
                                       "target": str}),
            "board/attach": Call(workspace.attach_saved, {"display": str}),
            **watch.calls(), **mapping.calls(), **table.calls()}


def run(args: argparse.Namespace) -> int:
    """Serve the web UI until interrupted, then remove any test pattern."""
    state_path = startup.checked_state_path(args)
    board = Board(args.via)
    # Reject an invalid --label at once, and not when the user presses Save.
    # The configuration here is only a placeholder.
    options.apply_label(DisplayConfig("", Glass(), 1), args)
    # With --chip and --target, first create a display that has no glass yet.
    new_display = attach.attach_unmapped_chip(board, args)
    display_name = new_display.name if new_display else args.display
    workspace = Workspace(board, display_name, args.output, args.label)
    calls = make_calls(args, workspace, state_path)
    with Server(args.listen, calls) as server:
        startup.interrupt_on_signals()
        try:
            print(server.url, flush=True)
            print("Open that address in a browser. Ctrl-C stops the server.",
                  file=sys.stderr)
            server.serve_forever()
        except KeyboardInterrupt:
            # Never release this lock, so that no late call can light another
            # test pattern after the display has been restored.
            server.lock.acquire()
            workspace.end_takeover()
    return 0
