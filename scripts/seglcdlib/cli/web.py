# SPDX-License-Identifier: GPL-2.0-only
"""seglcd web: collect the web UI's calls, and serve them."""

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


def controller_for(args: argparse.Namespace, chip: Json) -> DisplayConfig:
    """Return the controller that the web UI's chip fields describe."""
    on_pins = chip["bus"] == "gpio"
    return options.controller(argparse.Namespace(**vars(args) | {
        "chip": chip["name"], "bus": None if on_pins else chip["bus"] or None,
        "address": None if on_pins else chip["address"].strip() or None,
        "gpios": chip["gpios"].replace(" ", "") if on_pins else None}))


def calls(args: argparse.Namespace, bench: Workspace, state: Path) -> Calls:
    """Return all the calls that the browser can make."""
    def start(_: Json) -> Json:
        trouble, is_unreachable = "", False
        try:
            displays = bench.refresh()
        except Problem as problem:
            trouble = str(problem)
            is_unreachable = isinstance(problem, Unreachable)
            # After a reload, the browser goes on with the same displays.
            displays = bench.found if is_unreachable else []
        return {"displays": [{"name": each.name, "title": each.title,
                              "bare": not each.glass.lines}
                             for each in displays],
                "trouble": trouble, "unreachable": is_unreachable,
                "options": table.options(),
                "chips": {name: chip.buses for name, chip in CHIPS.items()},
                "chip": {"name": "" if args.target else args.chip or "",
                         "bus": "gpio" if args.gpios else args.bus or "",
                         "address": args.address or "",
                         "gpios": args.gpios or ""},
                "table": opened, "upside_down": args.upside_down,
                "geometry": glass_json.GEOMETRY}

    def ping(_: Json) -> Json:
        bench.board.ping()
        return {}

    def find_buses(_: Json) -> Json:
        return {"buses": [{"kind": bus.kind, "number": bus.number,
                           "name": bus.full_name}
                          for bus in buses.find_all(bench.board)]}

    def attach_bare(request: Json) -> Json:
        try:
            bare = controller_for(args, request["chip"])
        except Problem as problem:
            raise Problem(grid.in_fields(str(problem))) from problem
        return bench.attach(bare, request["target"])

    if args.chip:
        options.controller(args)
    watching = WatchView(bench)
    table = table_view.TableView(bench, options.hints(args, 0), args.encoding,
                                 functools.partial(controller_for, args))
    mapping = MapView(bench, state, table.settled)
    opened = args.table and grid.grid_of(tables.contents(args.table),
                                         args.encoding, args.wiring)
    return {"start": Call(start, {}),
            "ping": Call(ping, {}, exclusive=False),
            "board/buses": Call(find_buses, {}),
            "board/bare": Call(attach_bare,
                               {"chip": table_view.CHIP, "target": str}),
            "board/attach": Call(bench.attach_saved, {"display": str}),
            **watching.calls(), **mapping.calls(), **table.calls()}


def run(args: argparse.Namespace) -> int:
    """Serve until the user stops it, then put the display back."""
    state = startup.checked_state_path(args)
    board = Board(args.via)
    # A bad label is refused now, and not at Save.
    options.labelled(DisplayConfig("", Glass(), 1), args)
    bare = attach.bare_chip(board, args)
    bench = Workspace(board, bare.name if bare else args.display, args.output,
                      args.label)
    with Server(args.listen, calls(args, bench, state)) as server:
        startup.interrupt_on_signals()
        try:
            print(server.url, flush=True)
            print("Open that address in a browser. Ctrl-C stops the server.",
                  file=sys.stderr)
            server.serve_forever()
        except KeyboardInterrupt:
            # Kept to the end, so that no call borrows the display again
            server.lock.acquire()
            bench.release()
    return 0
