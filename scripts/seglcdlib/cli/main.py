# SPDX-License-Identifier: GPL-2.0-only
"""Run the commands of the seglcd tool.

main() calls one function for each command, and each function returns the exit
status. This file implements list, show, map, overlay and doctor. The other
commands have their own modules, and usage.py defines the options.

- The board is the Linux system that has the display. With --via, the board is
  another machine.
- A glass is an LCD panel. A display is a controller chip together with its
  glass, and a line is a row of digits on the glass.
- A pin table is the table in a glass's data sheet that gives its wiring.
"""

import argparse
import shutil
import sys
import textwrap
import time
from pathlib import Path
from typing import NoReturn, Optional, Sequence

from .. import Problem, files
from ..board import doctor, report
from ..board.blinking import blink_times
from ..board.display import (LINE_SETTINGS, SETTINGS, Board, DisplayDevice,
                             Unreachable)
from ..board.next_steps import install_steps
from ..board.takeover import Takeover
from ..draw import blinking, svg, terminal
from ..draw import text as readback
from ..map.saved import Journal, path_for
from ..map.session import Session, config_with_glass, properties_to_copy
from ..map.wiring_mistakes import WiringMistakes
from ..model import compiler
from ..model.chips import CHIPS
from ..model.display_config import DisplayConfig, overlay_notes, with_glass
from ..model.glass import Glass, Line, printable
from ..table import firmware
from . import attach, check, install, mapping, options, startup, usage, web
from .output import note

# How often "seglcd show --watch" reads the displays
WATCH_INTERVAL_S = 0.1
# "seglcd list" wraps its lists of settings at this column.
LIST_WIDTH = 78
NOT_SENT_WARNING = ("this picture has not reached the chip; run 'seglcd "
                    "doctor' to find out why")
FAIL_SAFE_WARNING = ("this is the fail-safe picture, because the watchdog has "
                     "expired")
# The usual exit status after Ctrl-C: 128 + SIGINT
EXIT_INTERRUPTED = 130


def single_display(args: argparse.Namespace, board: Board) -> DisplayDevice:
    """Return the display that the user named, or the board's only display."""
    displays = board.working_displays(args.display)
    if len(displays) > 1:
        raise Problem("there are several displays; name one of "
                      + ", ".join(display.name for display in displays))
    return displays[0]


def print_settings(settings: list[str], indent: int) -> None:
    """Print a list of NAME=VALUE strings, indented and wrapped."""
    for row in terminal.wrap_items(settings, LIST_WIDTH - indent):
        print(" " * indent + printable(row))


def list_line(display: DisplayDevice, device: str, line: Line) -> None:
    """Print the text, settings and printed symbols of one line.

    `device` is the name of the line's character device, such as "linedisp".
    """
    is_expired = display.files.get(f"{device}/expired") == "1"
    print(printable(f"  /dev/{device} ({display.labels[device]}): "
                    f"{display.texts[device]}"
                    + (" (expired)" if is_expired else "")))
    settings = [f"{name}={display.files[f'{device}/{name}']}"
                for name in LINE_SETTINGS
                if f"{device}/{name}" in display.files]
    if default_text := line.options.get("default-text"):
        settings.append(f"default-text={default_text}")
    print_settings(settings, indent=4)
    if line.symbols:
        print("    symbols:", printable(line.spellings))


def run_list(args: argparse.Namespace) -> int:
    """seglcd list: print each display with its settings, lines and LEDs."""
    for display in Board(args.via).working_displays(args.display):
        # Only a display from "seglcd attach" has a configfs description.
        print(display.title + (", attached" if display.description else ""))
        settings = [f"{name}={display.files[name]}" for name in SETTINGS
                    if name in display.files]
        if default_state := display.node.string("default-state"):
            settings.append(f"default-state={default_state}")
        print_settings(settings, indent=2)

        # A placeholder for a line whose device-tree node could not be read
        empty_line = Line("", 7, [])
        lines = iter(display.glass.lines)
        for device in display.line_devices:
            list_line(display, device, next(lines, empty_line))
        # The basic build of the driver has sysfs files for text instead of
        # character devices.
        for path in display.message_files:
            print(f"  {path} (basic driver)")
        for led in display.glass.leds:
            print(printable(f"  LED {display.label}::{led.function}, "
                            f"0 to {1 if led.linked else len(led.elements)}"))
    return 0


def picture_warnings(display: DisplayDevice) -> list[str]:
    """Return each reason why the glass does not show what programs wrote."""
    warnings = [FAIL_SAFE_WARNING] if display.watchdog_has_expired else []
    if display.is_failing:
        warnings.append(NOT_SENT_WARNING)
    return warnings


def draw_display(display: DisplayDevice) -> list[str]:
    """Return the terminal rows that draw a display, and any warnings."""
    width = shutil.get_terminal_size().columns
    rows = [*terminal.draw(
        display.glass, display.lit, title=display.title,
        outputs=display.outputs, width=width,
        colour=terminal.wants_colour(sys.stdout))]
    for warning in picture_warnings(display):
        # --watch counts rows to redraw them, so the terminal must not wrap.
        rows += textwrap.wrap(f"Warning: {warning}", width)
    return rows


def watch(board: Board, displays: Sequence[DisplayDevice]) -> NoReturn:
    """Draw the displays again after each change, until interrupted."""
    previous_rows: list[str] = []
    while True:
        rows = [row for display in displays
                for row in draw_display(board.with_current_picture(display))]
        if rows != previous_rows:
            if previous_rows and sys.stdout.isatty():
                # Move the cursor up over the previous drawing, and erase it.
                print(f"\x1b[{len(previous_rows)}F\x1b[J", end="")
            print(*rows, sep="\n", flush=True)
            previous_rows = rows
        time.sleep(WATCH_INTERVAL_S)


def run_show(args: argparse.Namespace) -> int:
    """seglcd show: draw each display, or print its content as text."""
    board = Board(args.via)
    selected = ([single_display(args, board)] if args.svg
                else board.working_displays(args.display))
    if args.watch:
        watch(board, selected)

    displays = [board.with_current_picture(display) for display in selected]
    failing = [display for display in displays if display.is_failing]
    if args.svg:
        display = displays[0]
        write_output(args.svg,
                     svg.draw(display.glass, display.lit, display.outputs))
    elif args.text or args.json:
        contents = [readback.read(display.label, display.glass, display.lit)
                    for display in displays]
        if args.json:
            for display, reading in zip(displays, contents):
                reading["blinking"] = blinking.describe(
                    display.glass, display.lit, blink_times(board, display))
        print(readback.format_readings(contents, args.json))
    else:
        print(*(row for display in displays for row in draw_display(display)),
              sep="\n")
        return int(bool(failing))

    # Programs read SVG, --text and JSON, so warn on standard error.
    for display in displays:
        for warning in picture_warnings(display):
            note(f"{display.name}: {warning}")
    return int(bool(failing))


def write_output(path: Path, text: str) -> None:
    """Write text to a file, or to standard output if the path is "-"."""
    if str(path) == "-":
        sys.stdout.write(text)
    else:
        files.write_atomically(path, text.encode())


def check_output_is_new(args: argparse.Namespace) -> None:
    """Require --force to replace an overlay, which may have been edited."""
    if args.output.is_file() and not args.force:
        raise Problem(f"{args.output} exists; use --force to replace it")


def save_overlay(args: argparse.Namespace, config: DisplayConfig,
                 verified: bool = False) -> None:
    """Write the overlay for a display, and print how to install it.

    `verified` says whether the user has checked the wiring on the real glass.
    """
    path = args.output
    is_dtsi = args.command == "overlay" and args.dtsi
    source, notes = compiler.generate_checked_source(
        config, args.command, verified, is_dtsi)
    write_output(path, source)
    for text in (*notes, *overlay_notes(config)):
        note(text)
    if verified:
        note("the description has been verified on the glass")
    elif args.command == "overlay" and args.font:
        note("the description is unverified. To check it on the glass and "
             "find the icons, run the following command. If the driver is not "
             "bound to the chip yet, add --target BUS.")
        print(printable("  " + options.verification_command(args)),
              file=sys.stderr)
    else:
        command = "seglcd map --table" if args.table else "seglcd map"
        note(f"the description is unverified; run {command} to check it on "
             "the glass")
    if str(path) == "-":
        return
    if is_dtsi:
        steps = ["Include it in the node of the chip's bus"]
    else:
        steps = [f"{text}: {command}"
                 for text, command in install_steps(path, args.via)]
    note(f"wrote {path}. " + "\n".join(steps))


def read_table_to_verify(args: argparse.Namespace, display: DisplayDevice,
                         journal: Journal) -> WiringMistakes:
    """Read the --table or the --font of "seglcd map" for a running display.

    Return the table's wiring, together with the variants of that wiring that
    common mistakes would cause.
    """
    if args.chip not in (None, display.model):
        raise Problem(f"--chip {args.chip}: the display has a {display.model}")
    table = options.read_table(args, display.model, display.outputs,
                               display.elements_per_output)
    if table.glass.backplanes > display.backplanes:
        raise Problem(f"the table has {table.glass.backplanes} backplanes, "
                      f"but the display drives {display.backplanes}. To "
                      f"change that: echo {table.glass.backplanes} > "
                      f"{display.path}/mux")
    return WiringMistakes(table.labels_by_element, table.layout,
                          journal.elements, journal.elements_per_output)


def run_map(args: argparse.Namespace) -> int:
    """seglcd map: find a glass's wiring by asking, and write an overlay."""
    check_output_is_new(args)
    state_path = startup.checked_state_path(args)
    board = Board(args.via)
    # With --chip and --target, first create a display that has no glass yet.
    display = (attach.attach_unmapped_chip(board, args)
               or single_display(args, board))
    # Reject an invalid --label before the user answers any questions.
    options.apply_label(config_with_glass(display, Glass()), args)
    # The journal saves the answers, so that the user can stop and resume.
    journal = Journal(
        path_for(state_path, display, board.displays(wiring=False)), display)
    table = None
    if args.table or args.font:
        table = read_table_to_verify(args, display, journal)
    session = Session(journal, table)
    startup.interrupt_on_signals()
    try:
        # Takeover clears the display, and restores its content at the end.
        with Takeover(board, display) as takeover:
            if not mapping.interview(takeover, session):
                note(f"stopped; the answers so far are in {journal.path}")
                return 1
    except Unreachable as problem:
        raise Problem(f"{problem}; the answers so far are in "
                      f"{journal.path}") from problem

    corrections = (session.verification.correction_summary
                   if session.verification else "")
    source = "font" if args.font else "table"
    if corrections and session.is_verifying_table:
        note(f"compared with the {source}: {corrections}")
    elif corrections:
        note(corrections)
    elif session.is_verifying_table and session.is_verified:
        note(f"the {source} is right")
    for reminder in properties_to_copy(display):
        note(reminder)
    glass = options.apply_upside_down(session.glass, args)
    config = options.apply_label(config_with_glass(display, glass), args)
    save_overlay(args, config, session.is_verified)
    # Apply the new wiring, unless that would override the device tree's.
    attach.attach_mapping_result(board, display, config, args)
    return 0


def run_overlay(args: argparse.Namespace) -> int:
    """seglcd overlay: convert a pin table or a font into an overlay."""
    check_output_is_new(args)
    chip = CHIPS[args.chip]
    if args.font:
        # Refuse an unsuitable chip before asking for its other options.
        firmware.find_layout(chip, args.backplanes or "")
    config = options.config_from_options(args)
    # Each chip of a cascade has one subaddress, and adds its outputs.
    output_count = chip.outputs * len(config.subaddresses)
    table = options.read_table(args, args.chip, output_count,
                               chip.family.elements_per_output)
    glass = options.apply_upside_down(table.glass, args)
    save_overlay(args, with_glass(config, glass))
    return 0


def run_doctor(args: argparse.Namespace) -> int:
    """seglcd doctor: print each fault, with advice on how to fix it."""
    board = Board(args.via)
    findings = list(doctor.examine(board))
    # A note is only information, and does not count as a fault.
    notes = [finding for finding in findings
             if isinstance(finding, doctor.Note)]
    faults = [finding for finding in findings if finding not in notes]
    if args.report:
        print(report.build_report(board, faults))
        return int(bool(faults))
    for fault, advice in faults:
        print(f"{printable(fault)}\n    {advice}")
    if not faults:
        print("Nothing is wrong as far as the driver can see. If the glass is "
              "blank, write\n'all' to the display's segments file in sysfs, "
              "and check VLCD and the wiring\nof the glass.")
    for text, advice in notes:
        print(f"Note: {printable(text)}\n    {advice}")
    return int(bool(faults))


COMMAND_FUNCTIONS = {
    "list": run_list, "show": run_show, "map": run_map, "web": web.run,
    "overlay": run_overlay, "check": check.run, "install": install.run,
    "attach": attach.run_attach, "detach": attach.run_detach,
    "doctor": run_doctor}


def main(argv: Optional[Sequence[str]] = None) -> int:
    """Run a command, and return its exit status."""
    args = usage.parse(argv)
    try:
        options.resolve_order_code(args)
        return COMMAND_FUNCTIONS[args.command](args)
    except Problem as problem:
        note(str(problem))
    except BrokenPipeError:
        # The reader of standard output, such as head, has exited.
        pass
    except OSError as error:
        note(f"{error.filename}: {error.strerror}")
    except KeyboardInterrupt:
        print(file=sys.stderr)
        return EXIT_INTERRUPTED
    return 1
