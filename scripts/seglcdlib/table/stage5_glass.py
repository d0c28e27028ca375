# SPDX-License-Identifier: GPL-2.0-only
"""Turn the pin table of a glass, and how it is wired, into a Glass."""

from typing import Callable, NamedTuple, Optional, Sequence

from .. import Problem
from ..model import labels
from ..model.glass import Glass, format_list
from ..model.labels import Label
from . import (stage1_cells, stage2_pins, stage3_parts, stage4_positions,
               stage6_summary)
from .cells import ADRIFT, MAX_COMS, Cell
from .hints import Findings, Hints, Question
from .ranges import numbers, parse_wiring
from .stage2_headings import Pin
from .stage3_parts import Entry

# A table may be in a long source file, which is not worth listing in full.
MAX_IGNORED = 100


class Reading(NamedTuple):
    """What a table comes to."""

    named: dict[int, list[Label]]
    shape: stage4_positions.Shape
    glass: Glass
    findings: Findings
    entries: list[Entry]


def backplanes(pins: Sequence[Pin], hints: Hints,
               findings: Findings) -> dict[int, int]:
    """The chip's COM for each of the table's, counted from 0 or from 1."""
    listed = sorted({com for pin in pins for com in pin.by_com})
    called = ", ".join(f"COM{com}" for com in listed)
    if len(listed) > MAX_COMS:
        raise Problem(f"the table has {called}; the chips drive four at most")
    if hints.coms:
        wired = numbers(hints.coms, "--coms")
        if len(set(wired) & set(range(MAX_COMS))) != len(wired) \
                or len(wired) != len(listed):
            raise Problem(f"--coms must give each of {called} a backplane of "
                          f"its own, from 0 to {MAX_COMS - 1}")
        return dict(zip(listed, wired))

    in_order = ",".join(map(str, range(len(listed))))
    if listed[0] > 1 or listed[-1] - listed[0] >= len(listed):
        findings.questions.append(Question(
            f"the table has {called}, which leaves one out. Which of the "
            "chip's is each wired to?", "coms", in_order))
    else:
        findings.assumed.append(
            f"{called} go to the chip's backplanes in order: --coms {in_order}"
            if listed[1:] else "the glass is static, on the first backplane")
    return {com: number for number, com in enumerate(listed)}


def pin_number(pin: Pin) -> int:
    """What --wiring calls a pin."""
    return (pin.seg or 0) if pin.number is None else pin.number


def outputs(pins: Sequence[Pin], hints: Hints,
            findings: Findings) -> list[int]:
    """The segment output that each pin is wired to."""
    wiring = parse_wiring(hints.wiring) if hints.wiring else {}
    if all(pin_number(pin) in wiring for pin in pins):
        if any(pin.seg not in (None, wiring[pin_number(pin)]) for pin in pins):
            findings.assumed.append("--wiring holds, and the table's SEG "
                                    "numbers are just its names for the pins")
        return [wiring[pin_number(pin)] for pin in pins]

    segs = []
    for pin in pins:
        seg = wiring.get(pin_number(pin), pin.seg)
        if pin.seg not in (None, seg):
            raise pin.cell.problem(f"--wiring says SEG {seg} for this pin")
        segs.append(seg)
    if any(pin.seg is not None for pin in pins):
        findings.assumed.append("the table's SEG numbers are the chip's "
                                "outputs, which count from 0 (else --wiring)")
    if None not in segs:
        return [seg or 0 for seg in segs]

    loose = [pin for pin, seg in zip(pins, segs) if seg is None]
    start = max([-1, *(seg for seg in segs if seg is not None)]) + 1
    example = []
    for run in format_list(set(map(pin_number, loose))).split(","):
        count = len(numbers(run, "--wiring"))
        example.append(f"{run}={format_list(range(start, start + count))}")
        start += count
    cause = "nothing says where this pin is wired"
    if all(pin.address is not None for pin in loose):
        example = [f"{pin_number(pin)}={pin.address}" for pin in loose]
        cause = "the number beside this pin may or may not be its output"
    findings.questions.append(Question(
        loose[0].cell.about(f"{cause}. Which of the chip's outputs does each "
                            "pin go to?"),
        "wiring", ",".join(example),
        f"{hints.wiring}," if hints.wiring else ""))
    return list(range(len(pins)))


def read_entries(pins: Sequence[Pin], hints: Hints,
                 findings: Findings) -> list[Entry]:
    """Every cell that has text, with its element."""
    coms = backplanes(pins, hints, findings)
    entries = [Entry(cell, pin_number(pin), coms[com]) for pin in pins
               for com, cell in pin.by_com.items() if cell.text]
    stage3_parts.classify(entries, hints, findings)
    used: dict[Cell, list[Entry]] = {}
    for entry in entries:
        if entry.labels or entry.part or entry.mark:
            used.setdefault(entry.cell, []).append(entry)
    if not used:
        raise Problem("the table names no element")

    # A pin with nothing on it need not be wired.
    pins = [pin for pin in pins if used.keys() & pin.by_com.values()]
    segs = outputs(pins, hints, findings)
    guessed = any(each.option == "wiring" for each in findings.questions)
    seen: dict[tuple[str, int], Pin] = {}
    for pin, seg in zip(pins, segs):
        if seg >= hints.outputs and not guessed:
            raise pin.cell.problem(f"this pin is on SEG {seg}, but the "
                                   f"outputs end at {hints.outputs - 1}")
        for key in (("pin", pin_number(pin)), ("SEG", seg)):
            other = seen.setdefault(key, pin)
            if other is not pin:
                raise pin.cell.problem(
                    f"{key[0]} {key[1]} is also at row {other.cell.row}, "
                    f"column {other.cell.column}")
        for cell in used.keys() & pin.by_com.values():
            for entry in used[cell]:
                entry.element += hints.elements_per_output * seg
    return [entry for each in used.values() for entry in each]


def convert(pins: Sequence[Pin], hints: Hints) -> Reading:
    """The glass, as far as the table and the hints tell."""
    findings = Findings()
    entries = read_entries(pins, hints, findings)
    stage4_positions.number_on(entries, hints, findings)
    order = stage4_positions.place_digits(entries, hints, findings)
    shape = stage4_positions.find_shape(entries, hints, findings)
    stage4_positions.place_points(entries, order, hints, findings)
    stage4_positions.place_colons(entries, order, hints, findings)
    stage4_positions.place_signs(entries, order, shape, findings)
    stage4_positions.place_units(entries, shape, findings)

    named: dict[int, list[Label]] = {}
    for entry in sorted(entries, key=lambda entry: not entry.given):
        try:
            labels.check(entry.labels, named, shape)
            named.setdefault(entry.element, []).extend(entry.labels)
        except Problem as error:
            if entry.given:
                raise entry.cell.problem(f"--name: {error}") from error
            findings.questions.append(stage3_parts.ask_name(
                entry, entries, f"{error}. What is this one?", "icon:other"))
    if not hints.partial:
        stage4_positions.check_complete(entries, shape, order, findings)
    glass = labels.assemble(named, shape, hints.elements_per_output)
    findings.suspicious += stage6_summary.suspicions(glass, entries)
    return Reading({element: each for element, each in named.items() if each},
                   shape, glass, findings, entries)


def load(data: bytes, encoding: Optional[str], wiring: Optional[str],
         tell: Callable[[str], object] = lambda note: None) -> list[Pin]:
    """Return the pins of a file, or raise Unread with all of its cells.

    If the file has text that is not part of the table, `tell` is called with a
    note that lists it.
    """
    pins, ignored = stage2_pins.find_pins(
        stage1_cells.split(data, encoding),
        set(parse_wiring(wiring) if wiring else ()))
    if texts := list(dict.fromkeys(cell.text.replace(ADRIFT, "")
                                   for cell in ignored)):
        more = len(texts) - MAX_IGNORED
        tell("ignored as titles or remarks: "
             + ", ".join(f'"{text}"' for text in texts[:MAX_IGNORED])
             + (f", and {more} more" if more > 0 else ""))
    return pins
