# SPDX-License-Identifier: GPL-2.0-only
"""seglcd web: put the page's calls together, and serve them."""

import argparse
import signal
import sys

from .. import Problem
from ..board.display import Board
from ..model.chips import CHIPS
from ..model.controller import Controller
from ..web import editing, pictures
from ..web.bench import Bench
from ..web.mapping import Mapping
from ..web.server import Calls, Json, Server
from ..web.watching import Watching
from . import options, tables


def calls(args: argparse.Namespace, bench: Bench) -> Calls:
    """All that the page can ask for."""
    def controller_for(chip: str) -> Controller:
        return options.controller(argparse.Namespace(**vars(args)
                                                     | {"chip": chip}))

    def start(_: Json) -> Json:
        try:
            displays, trouble = bench.displays(), ""
        except Problem as problem:
            displays, trouble = [], str(problem)
        return {"displays": [{"name": each.name, "title": each.title,
                              "bare": not each.glass.lines}
                             for each in displays],
                "trouble": trouble, "chips": list(CHIPS), "chip": args.chip,
                "options": table.options(), "table": opened,
                "upside_down": args.upside_down,
                "geometry": pictures.GEOMETRY}

    if args.chip:
        controller_for(args.chip)
    watching = Watching(bench)
    mapping = Mapping(bench,
                      args.state or args.output.with_suffix(".map.json"))
    table = editing.Editing(bench, options.hints(args, 0), args.encoding,
                            controller_for)
    opened = args.table and editing.grid_of(tables.contents(args.table),
                                            args.encoding, args.wiring)
    return {"start": start, "watch/look": watching.look,
            "watch/change": watching.change, "map/open": mapping.open,
            "map/names": mapping.names, "map/answer": mapping.answer,
            "map/undo": mapping.undo, "map/redo": mapping.redo,
            "map/save": mapping.save, "table/read": table.read,
            "table/check": table.check, "table/light": table.light,
            "table/save": table.save}


def run(args: argparse.Namespace) -> int:
    """Serve until the user stops it, then put the display back."""
    bench = Bench(Board(args.via), args.display, args.output)
    with Server(args.listen, calls(args, bench)) as server:
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            signal.signal(number, signal.default_int_handler)
        try:
            print(server.url, flush=True)
            print("Open that address in a browser. Ctrl-C stops the server.",
                  file=sys.stderr)
            server.serve_forever()
        except KeyboardInterrupt:
            # Kept to the end, so that no call borrows the display again
            server.lock.acquire()
            bench.give_back()
    return 0
