# SPDX-License-Identifier: GPL-2.0-only
"""Wherever a reading stands still, a person reads its value, or dashes."""

import random

import pytest

from harness import benches
from harness.benches import panel
from harness.native import OVERFLOWS, Text
from harness.person import Person
from vboard.host import ROOT

UNITS = ["", "", "V", "mV", "m", "mm", "°C", "°F", "%", "kWh", "m/h", "mmH"]
# These look like figures, so they are written after a space.
SPACED = ["s", "ms", "Sv", "Ohm"]
SYMBOLS = "V m k W h / degC degF % s Ohm H".split()
# Strokes that real glasses join, to save pins
TIES = {7: ["a d", "a d g"], 14: ["g1 g2", "a d", "j k", "h m"],
        16: ["a1 a2", "g1 g2", "i l"]}


def random_line(pick):
    digit = pick.choice("8888XWTO")
    shape = pick.choice(["", "", "-", "-+"]) + pick.choice(
        ["", "", "."]) + "".join(
        ("1" if digit == "8" and pick.random() < (0.05 if n else 0.3)
         else digit) + pick.choice(["", "", ".", ".", ":", ".:"])
        for n in range(pick.randint(1, 9))) + pick.choice(["", "", "½"])
    line = panel(shape, symbols=" ".join(pick.sample(
        SYMBOLS, pick.choice([0, 2, len(SYMBOLS)])))).lines[0]
    for each in line.digits:
        if len(each.segments) == line.segment_count and pick.random() < 0.1:
            first, *others = pick.choice(TIES[line.segment_count]).split()
            each.segments.update(dict.fromkeys(others, each.segments[first]))
    return line


def random_reading(pick):
    """A number as printf() gives it, its unit, and the two as written."""
    value = pick.choice([1, -1]) * pick.choice([
        pick.uniform(0, 10), pick.uniform(0, 2000), pick.randrange(200),
        pick.random(), pick.randrange(200) / 2,
        10 ** pick.uniform(-9, 9), 10 ** pick.randint(-2, 4) * 0.99996])
    number = ("%" + pick.choice(["", "", "", "+", "7", "05"])
              + pick.choice(["", ".0", ".1", ".2", ".3"])
              + pick.choice("ffge")) % value
    if pick.random() < 0.01:
        number = pick.choice(["nan", "inf", "-inf"])
    unit = pick.choice(UNITS + SPACED)
    gap = " " if unit in SPACED else pick.choice(["", " "])
    return number.strip(), unit, number + gap + unit


def misreadings(line, pick, count):
    person, shown = Person(line), Text(line, moves=False)
    for _ in range(count):
        number, unit, text = random_reading(pick)
        shown.right = pick.random() < 0.5
        shown.overflow = pick.choice(OVERFLOWS)
        shown.write("")
        stops = [shown.write(text)]
        if shown.scrolls:
            stops += [shown.step() for _ in text]
        for lit in set(map(frozenset, stops)):
            if seen := person.misreading(lit, number, unit):
                yield text, shown.overflow, seen


@pytest.mark.parametrize("count", [
    2000, pytest.param(50000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("glasses", ["shipped", "random"])
def test_what_is_read_is_what_was_written(glasses, count):
    pick = random.Random(f"{glasses} {count}")
    lines = [random_line(pick) for _ in range(count // 25)] \
        if glasses == "random" else [
        line for path in sorted(ROOT.glob("dts/*.dts"))
        for line in benches.from_overlay(path).glass.lines]
    wrong = [(Person(line).digits(set(range(2560))), *each) for line in lines
             for each in misreadings(line, pick, -(-count // len(lines)))]
    assert not wrong, f"{len(wrong)}, such as {wrong[::len(wrong) // 12 + 1]}"
