# SPDX-License-Identifier: GPL-2.0-only
"""Convert an LCD's pin table and its wiring to a Glass object.

The LCD panel is called the glass. Its pin table names the element (the visible
area) that each pair of a pin and a backplane (COM) lights. Each of these pins
is wired to a SEG output of the controller chip.

This module has the table parser's two entry points, which the command line and
the web UI call:

- load_pins() splits a file into cells, and finds the pins among them.
- convert() works out what each cell names, and which chip output drives it.
"""

from typing import Callable, NamedTuple, Optional, Sequence

from .. import Problem
from ..model import labels
from ..model.glass import Glass, format_list
from ..model.labels import Label
from . import (font, stage1_cells, stage2_pins, stage3_parts, stage4_digits,
               stage4_punctuation, stage6_summary)
from .cells import GUESS_MARKER, Cell
from .entries import Entry, name_question
from .hints import Findings, Hints, Question
from .pins import Pin
from .ranges import parse_numbers, parse_wiring

# The most ignored texts to list. A table may be part of a long source file.
MAX_LISTED_IGNORED_TEXTS = 100


class ParsedTable(NamedTuple):
    """The result of converting a pin table.

    The result is provisional as long as `findings` has questions.
    """

    # The labels of each element, by element number. A label is a name such as
    # "segment a of digit 1".
    labels_by_element: dict[int, list[Label]]
    # The (number of digits, segments per digit) of each display line
    layout: stage4_digits.Shape
    glass: Glass
    # Assumptions, warnings and questions for the user
    findings: Findings
    # The meaning of each table cell that names an element
    entries: list[Entry]


def assign_backplanes(pins: Sequence[Pin], hints: Hints,
                      findings: Findings) -> dict[int, int]:
    """Return the chip's backplane for each of the table's COM numbers.

    The chip's backplanes count from 0. The table's may count from 0 or 1.
    """
    table_coms = sorted({com for pin in pins for com in pin.cells_by_com})
    com_names = ", ".join(f"COM{com}" for com in table_coms)
    limit = hints.elements_per_output
    if len(table_coms) > limit:
        raise Problem(f"the table has {com_names}, but this chip has at most "
                      f"{limit} backplanes")
    if hints.coms:
        backplanes = parse_numbers(hints.coms, "--coms")
        all_distinct = len(set(backplanes)) == len(backplanes)
        all_in_range = max(backplanes) < limit
        if (len(backplanes) != len(table_coms) or not all_distinct
                or not all_in_range):
            raise Problem("--coms must list a different backplane, from 0 to "
                          f"{limit - 1}, for each of {com_names}")
        return dict(zip(table_coms, backplanes))

    default_option = ",".join(map(str, range(len(table_coms))))
    first, last = table_coms[0], table_coms[-1]
    if first > 1 or last - first + 1 != len(table_coms):
        findings.questions.append(Question(
            f"the table has {com_names}, so a COM seems to be missing. Which "
            "backplane of the chip is each COM wired to?",
            "coms", default_option))
    elif len(table_coms) > 1:
        findings.assumptions.append(
            f"{com_names} are wired to the chip's backplanes in order: "
            f"--coms {default_option}")
    else:
        findings.assumptions.append("the glass is static, and is wired to the "
                                    "chip's first backplane")
    return {com: backplane for backplane, com in enumerate(table_coms)}


def pin_number(pin: Pin) -> int:
    """Return the number by which --wiring refers to a pin.

    If the table has no pin number, --wiring uses the table's SEG number.
    """
    if pin.number is not None:
        return pin.number
    return pin.output or 0


def wiring_question(unwired_pins: Sequence[Pin], first_free_output: int,
                    hints: Hints) -> Question:
    """Return the question about pins whose SEG outputs are unknown."""
    example = []
    if all(pin.possible_output is not None for pin in unwired_pins):
        reason = "the number beside this pin may or may not be its SEG output"
        example = [f"{pin_number(pin)}={pin.possible_output}"
                   for pin in unwired_pins]
    else:
        reason = "nothing says where this pin is wired"
        # Suggest consecutive outputs, as in "1-11=0-10,16-29=11-24".
        start = first_free_output
        pin_ranges = format_list(set(map(pin_number, unwired_pins)))
        for pin_range in pin_ranges.split(","):
            end = start + len(parse_numbers(pin_range, "--wiring"))
            example.append(f"{pin_range}={format_list(range(start, end))}")
            start = end
    return Question(
        unwired_pins[0].id_cell.message(
            f"{reason}. Which SEG output of the chip is each pin wired to?"),
        "wiring", ",".join(example),
        prefix=f"{hints.wiring}," if hints.wiring else "")


def assign_outputs(pins: Sequence[Pin], hints: Hints,
                   findings: Findings) -> list[int]:
    """Return the chip's SEG output for each pin.

    If --wiring covers every pin, it overrides the table's SEG numbers.
    Otherwise the two sources are combined, and must not contradict each other.
    """
    wiring = parse_wiring(hints.wiring) if hints.wiring else {}
    if all(pin_number(pin) in wiring for pin in pins):
        outputs = [wiring[pin_number(pin)] for pin in pins]
        if any(pin.output not in (None, output)
               for pin, output in zip(pins, outputs)):
            findings.assumptions.append(
                "--wiring gives the chip's outputs, and the table's SEG "
                "numbers are only names for the pins")
        return outputs

    outputs = []
    unwired_pins = []
    for pin in pins:
        output = wiring.get(pin_number(pin), pin.output)
        if output is None:
            unwired_pins.append(pin)
        elif pin.output not in (None, output):
            raise pin.id_cell.problem(
                f"--wiring says SEG {output} for this pin, but the table says "
                f"SEG {pin.output}")
        else:
            outputs.append(output)
    if any(pin.output is not None for pin in pins):
        findings.assumptions.append(
            "the table's SEG numbers are the chip's outputs, which count from "
            "0 (if not, use --wiring)")
    if not unwired_pins:
        return outputs

    first_free_output = max(outputs, default=-1) + 1
    findings.questions.append(
        wiring_question(unwired_pins, first_free_output, hints))
    # Use placeholder outputs, so that the glass can already be drawn.
    return list(range(len(pins)))


def read_entries(pins: Sequence[Pin], hints: Hints,
                 findings: Findings) -> list[Entry]:
    """Classify the pins' cells, and work out the element number of each.

    Cells that are empty or not connected are left out of the result.
    """
    backplanes = assign_backplanes(pins, hints, findings)
    entries = [Entry(cell, pin_number(pin), element=backplanes[com])
               for pin in pins for com, cell in pin.cells_by_com.items()
               if cell.text]
    stage3_parts.classify(entries, hints, findings)
    entries_by_cell: dict[Cell, list[Entry]] = {}
    for entry in entries:
        if entry.labels or entry.segments or entry.punctuation:
            entries_by_cell.setdefault(entry.cell, []).append(entry)
    if not entries_by_cell:
        raise Problem("the table does not name any segment or icon")

    def used_cells(pin: Pin) -> set[Cell]:
        return entries_by_cell.keys() & pin.cells_by_com.values()

    # A pin that lights nothing does not need to be wired.
    used_pins = [pin for pin in pins if used_cells(pin)]
    outputs = assign_outputs(used_pins, hints, findings)
    outputs_are_placeholders = any(question.option == "wiring"
                                   for question in findings.questions)
    # To detect duplicates. The keys are like ("pin", 5) and ("SEG", 0).
    first_pin_by_number: dict[tuple[str, int], Pin] = {}
    for pin, output in zip(used_pins, outputs):
        if output >= hints.outputs and not outputs_are_placeholders:
            raise pin.id_cell.problem(
                f"this pin is on SEG {output}, but the chip's outputs end at "
                f"{hints.outputs - 1}")
        for noun, number in (("pin", pin_number(pin)), ("SEG", output)):
            other = first_pin_by_number.setdefault((noun, number), pin)
            if other is not pin:
                raise pin.id_cell.problem(
                    f"{noun} {number} is also at row {other.id_cell.row}, "
                    f"column {other.id_cell.column}")
        # Element number = backplane + elements_per_output * output. The
        # backplane was stored when the entry was created.
        for cell in used_cells(pin):
            for entry in entries_by_cell[cell]:
                entry.element += hints.elements_per_output * output
    return [entry for cell_entries in entries_by_cell.values()
            for entry in cell_entries]


def collect_labels(entries: Sequence[Entry], shape: stage4_digits.Shape,
                   findings: Findings) -> dict[int, list[Label]]:
    """Return the labels of each element, and ask about labels that conflict.

    Add the entries that the user has renamed (is_final) first. In a conflict,
    the user's name then wins, and the question is about the other cell.
    """
    labels_by_element: dict[int, list[Label]] = {}
    for entry in sorted(entries, key=lambda entry: not entry.is_final):
        try:
            labels.check(entry.labels, labels_by_element, shape)
        except Problem as error:
            if entry.is_final:
                raise entry.cell.problem(f"--name: {error}") from error
            findings.questions.append(name_question(
                entry, entries, f"{error}. What should this cell be called?",
                "icon:other"))
        else:
            labels_by_element.setdefault(entry.element, []).extend(
                entry.labels)
    return labels_by_element


def convert(pins: Sequence[Pin], hints: Hints) -> ParsedTable:
    """Build the glass from a table's pins and the user's options.

    Raise Problem for an error. An ambiguity is not an error, and becomes a
    question in the result's findings instead.
    """
    findings = Findings()
    entries = read_entries(pins, hints, findings)
    stage4_digits.renumber_restarted_lines(entries, hints, findings)
    order = stage4_digits.place_digits(entries, hints, findings)
    shape = stage4_digits.find_shape(entries, hints, findings)
    stage4_punctuation.place_half_steps(entries, order, shape, findings)
    stage4_punctuation.place_points(entries, order, shape, hints, findings)
    stage4_punctuation.place_colons(entries, order, hints, findings)
    stage4_punctuation.place_signs(entries, order, shape, findings)
    stage4_punctuation.place_units(entries, shape, findings)
    stage4_punctuation.group_icons(entries, findings)

    labels_by_element = collect_labels(entries, shape, findings)
    if not hints.partial:
        stage4_digits.check_complete(entries, shape, order, findings)
    glass = labels.build_glass(labels_by_element, shape,
                               hints.elements_per_output)
    findings.warnings += stage6_summary.find_warnings(glass, entries)
    labelled = {element: element_labels
                for element, element_labels in labels_by_element.items()
                if element_labels}
    return ParsedTable(labelled, shape, glass, findings, entries)


def load_pins(data: bytes, encoding: Optional[str], wiring: Optional[str],
              report: Callable[[str], object] = lambda note: None
              ) -> list[Pin]:
    """Return the pins of the table in a file.

    `wiring` is the value of --wiring, which helps to recognise pin numbers. If
    the file has text that is not part of the table, `report` is called with a
    message that lists this text. If the table is rejected, the exception from
    stage2_pins.find_pins() carries all of the table's cells.
    """
    candidates = stage1_cells.split_file(data, encoding)
    wired_pins = set(parse_wiring(wiring)) if wiring else set()
    try:
        pins, ignored_cells = stage2_pins.find_pins(candidates, wired_pins)
    except stage2_pins.TableRejected as problem:
        if not font.looks_like_font(data.decode(errors="replace")):
            raise
        raise stage2_pins.TableRejected(
            "this looks like a font from firmware, so use --font and "
            f"--digit-addresses instead. As a pin table: {problem}",
            problem.pins) from problem

    texts = list(dict.fromkeys(cell.text.replace(GUESS_MARKER, "")
                               for cell in ignored_cells))
    if texts:
        listed = texts[:MAX_LISTED_IGNORED_TEXTS]
        message = "ignored as titles or remarks: " + ", ".join(
            f'"{text}"' for text in listed)
        if len(texts) > len(listed):
            message += f", and {len(texts) - len(listed)} more"
        report(message)
    return pins
