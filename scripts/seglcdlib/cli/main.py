# SPDX-License-Identifier: GPL-2.0-only
"""The seglcd command line."""

import argparse
import shutil
import sys
import textwrap
import time
from pathlib import Path
from typing import NoReturn, Optional, Sequence

from .. import Problem, files
from ..board import doctor, report
from ..board.display import (LINE_SETTINGS, SETTINGS, Board, DisplayDevice,
                             Unreachable)
from ..board.next_steps import install_steps
from ..board.takeover import Takeover
from ..draw import svg, terminal
from ..draw import text as readback
from ..map import session
from ..map.saved import Journal, path_for
from ..map.wiring_mistakes import WiringMistakes
from ..model import compiler
from ..model.chips import CHIPS
from ..model.display_config import DisplayConfig, overlay_notes, with_glass
from ..model.glass import Glass, Line, printable
from . import attach, check, install, mapping, options, startup, usage, web
from .output import note

WATCH_SECONDS = 0.1
NOT_SENT = "this picture has not reached the chip; 'seglcd doctor' says why"


def one_display(args: argparse.Namespace, board: Board) -> DisplayDevice:
    """The display that is named, or the only one."""
    first, *others = board.pick(args.display)
    if others:
        raise Problem("there are several displays; name one of "
                      + ", ".join(each.name for each in (first, *others)))
    return first


def run_list(args: argparse.Namespace) -> int:
    """seglcd list"""
    for display in Board(args.via).pick(args.display):
        print(display.title + (", attached" if display.description else ""))
        settings = [f"{name}={display.files[name]}" for name in SETTINGS
                    if name in display.files]
        if state := display.node.string("default-state"):
            settings.append(f"default-state={state}")
        for row in terminal.flow(settings, 76):
            print(" ", printable(row))
        lines = iter(display.glass.lines)
        for name in display.devices:
            stale = display.files.get(f"{name}/expired") == "1"
            print(printable(f"  /dev/{name} ({display.labels[name]}): "
                            f"{display.texts[name]}"
                            + (" (expired)" if stale else "")))
            settings = [f"{each}={display.files[file]}"
                        for each in LINE_SETTINGS
                        if (file := f"{name}/{each}") in display.files]
            line = next(lines, Line("", 7, []))
            if text := line.options.get("default-text"):
                settings.append(f"default-text={text}")
            for row in terminal.flow(settings, 74):
                print("   ", printable(row))
            if line.symbols:
                print("    symbols:", printable(line.spellings))
        for path in display.message_files:
            print(f"  {path} (basic driver)")
        for led in display.glass.leds:
            print(printable(f"  LED {display.label}::{led.function}, "
                            f"0 to {len(led.elements)}"))
    return 0


def drawing(display: DisplayDevice) -> list[str]:
    """Draw a display for the terminal, with a warning if it is failing."""
    width = shutil.get_terminal_size().columns
    rows = [*terminal.draw(
        display.glass, display.lit, title=display.title,
        outputs=display.outputs, width=width,
        colour=terminal.wants_colour(sys.stdout))]
    if display.failing:
        # --watch counts rows to redraw them, so the terminal must not wrap.
        rows += textwrap.wrap(f"Warning: {NOT_SENT}", width)
    return rows


def watch(board: Board, displays: Sequence[DisplayDevice]) -> NoReturn:
    """Draw the displays again after each change, until interrupted."""
    shown: list[str] = []
    while True:
        rows = [row for display in displays
                for row in drawing(board.with_picture(display))]
        if rows != shown:
            if shown and sys.stdout.isatty():
                print(f"\x1b[{len(shown)}F\x1b[J", end="")
            print(*rows, sep="\n", flush=True)
            shown = rows
        time.sleep(WATCH_SECONDS)


def run_show(args: argparse.Namespace) -> int:
    """seglcd show"""
    board = Board(args.via)
    picked = ([one_display(args, board)] if args.svg
              else board.pick(args.display))
    if args.watch:
        watch(board, picked)

    displays = [board.with_picture(each) for each in picked]
    failing = [each for each in displays if each.failing]
    if args.svg:
        only = displays[0]
        write_output(args.svg, svg.draw(only.glass, only.lit, only.outputs))
    elif args.text or args.json:
        print(readback.report((readback.read(each.label, each.glass, each.lit)
                               for each in displays), args.json))
    else:
        print(*(row for each in displays for row in drawing(each)), sep="\n")
        return int(bool(failing))

    # Programs read these formats, so the warning goes to standard error.
    for display in failing:
        note(f"{display.name}: {NOT_SENT}")
    return int(bool(failing))


def write_output(path: Path, text: str) -> None:
    """Write to a file, or for "-" to standard output."""
    if str(path) == "-":
        sys.stdout.write(text)
    else:
        files.write(path, text.encode())


def check_new(args: argparse.Namespace) -> None:
    """An overlay may have been edited since it was made."""
    if args.output.is_file() and not args.force:
        raise Problem(f"{args.output} exists; --force replaces it")


def save(args: argparse.Namespace, controller: DisplayConfig,
         verified: bool = False) -> None:
    """Write a new overlay, and say what to do with it."""
    path = args.output
    dtsi = args.command == "overlay" and args.dtsi
    source, notes = compiler.checked_source(controller, args.command,
                                            verified, dtsi)
    write_output(path, source)
    for text in (*notes, *overlay_notes(controller)):
        note(text)
    note("the description has been verified on the glass" if verified else
         "the description is unverified; seglcd map"
         + (" --table" if args.table else "") + " shows on the glass whether "
         "it is right")
    if str(path) == "-":
        return
    steps = ["Include it in the node of the chip's bus"] if dtsi else [
        f"{text}: {command}"
        for text, command in install_steps(path, args.via)]
    note(f"wrote {path}. " + "\n".join(steps))


def table_to_check(args: argparse.Namespace, display: DisplayDevice,
                   journal: Journal) -> WiringMistakes:
    """The reading of map's table, for the display that is there."""
    if args.chip not in (None, display.model):
        raise Problem(f"--chip {args.chip}: the display has a {display.model}")
    reading = options.read_table(args, display.outputs,
                                 display.elements_per_output)
    if reading.glass.backplanes > display.backplanes:
        raise Problem(f"the table has {reading.glass.backplanes} backplanes, "
                      f"but the display drives {display.backplanes}. To "
                      f"change that: echo {reading.glass.backplanes} > "
                      f"{display.path}/mux")
    return WiringMistakes(reading.named, reading.shape, journal.elements,
                          journal.elements_per_output)


def run_map(args: argparse.Namespace) -> int:
    """seglcd map"""
    check_new(args)
    state = startup.checked_state_path(args)
    board = Board(args.via)
    display = attach.bare_chip(board, args) or one_display(args, board)
    # A bad label is refused before the questions, not after them.
    options.labelled(session.config_with_glass(display, Glass()), args)
    journal = Journal(path_for(state, display, board.displays(wiring=False)),
                      display)
    slips = table_to_check(args, display, journal) if args.table else None
    now = session.Session(journal, slips)
    startup.interrupt_on_signals()
    try:
        with Takeover(board, display) as loan:
            if not mapping.interview(loan, now):
                note(f"stopped; the answers so far are in {journal.path}")
                return 1
    except Unreachable as problem:
        raise Problem(f"{problem}; the answers so far are in "
                      f"{journal.path}") from problem

    if now.verification and now.verification.verdict:
        note(("compared with the table: " if now.from_table else "")
             + now.verification.verdict)
    elif now.from_table and now.is_verified:
        note("the table is right")
    for advice in session.properties_to_copy(display):
        note(advice)
    glass = options.as_mounted(now.glass, args)
    controller = options.labelled(session.config_with_glass(display, glass),
                                  args)
    save(args, controller, now.is_verified)
    attach.end_with(board, display, controller, args)
    return 0


def run_overlay(args: argparse.Namespace) -> int:
    """seglcd overlay"""
    check_new(args)
    controller = options.controller(args)
    chip = CHIPS[args.chip]
    glass = options.read_table(args,
                               chip.outputs * len(controller.subaddresses),
                               chip.family.elements_per_output).glass
    glass = options.as_mounted(glass, args)
    save(args, with_glass(controller, glass))
    return 0


def run_doctor(args: argparse.Namespace) -> int:
    """seglcd doctor"""
    board = Board(args.via)
    found = list(doctor.examine(board))
    notes = [each for each in found if isinstance(each, doctor.Note)]
    faults = [each for each in found if each not in notes]
    if args.report:
        print(report.text(board, faults))
        return int(bool(faults))
    for fault, advice in faults:
        print(f"{printable(fault)}\n    {advice}")
    if not faults:
        print("Nothing is wrong as far as the driver can see. If the glass is "
              "blank, write\n'all' to its segments file, and check VLCD and "
              "the wiring of the glass.")
    for text, advice in notes:
        print(f"Note: {printable(text)}\n    {advice}")
    return int(bool(faults))


RUN = {"list": run_list, "show": run_show, "map": run_map, "web": web.run,
       "overlay": run_overlay, "check": check.run, "install": install.run,
       "attach": attach.run_attach, "detach": attach.run_detach,
       "doctor": run_doctor}


def main(argv: Optional[Sequence[str]] = None) -> int:
    """Run a command, and return its exit status."""
    args = usage.parse(argv)
    try:
        options.settle_chip(args)
        return RUN[args.command](args)
    except Problem as problem:
        note(str(problem))
    except BrokenPipeError:
        pass
    except OSError as error:
        note(f"{error.filename}: {error.strerror}")
    except KeyboardInterrupt:
        print(file=sys.stderr)
        return 130
    return 1
