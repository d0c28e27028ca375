# SPDX-License-Identifier: GPL-2.0-only
"""Readings as wired into the driver. The host tests have the rules."""

import pytest

from harness.benches import bench, panel
from harness.reference import drawn

BENCHES = {shape: bench(glass=panel(shape))
           for shape in ("8.8.8.8", "88:88", "-+X.X.X")}


@pytest.mark.parametrize("shape, overflow, texts, cells", [
    ("8.8.8.8", "scroll", ["21℃"], "2|1|°|C"),
    ("-+X.X.X", "scroll", ["+5.3"], "^5.|3| "),
    ("-+X.X.X", "scroll", ["+1", "  -5.3"], "~5.|3| "),
    ("88:88", "scroll", ["9:45", "9 45", "9 46"], " |9|4|6"),
    ("8.8.8.8", "round", ["21.456789"], "2|1.|4|6"),
    ("8.8.8.8", "round", ["12345.6"], "-|-|-|-")], ids=str)
def test_what_stands_still(rig, shape, overflow, texts, cells):
    line = rig.plug(BENCHES[shape]).lines[0]
    rig.set("./overflow", overflow)
    for text in texts:
        rig.echo(text)
    assert (rig.lit, rig.get("./scrolling")) == (drawn(line, cells), "0")
    assert rig.get("/dev/linedisp") == text


def test_a_unit_that_looks_like_a_digit_keeps_its_distance(rig):
    line = rig.plug(BENCHES["8.8.8.8"]).lines[0]
    rig.echo("12.5 s")
    assert rig.get("./scrolling") == "1"
    rig.set("./overflow", "round")
    assert rig.lit == drawn(line, "1|3| |s")


def test_a_font_of_ones_own_is_used_as_it_is(rig):
    line = rig.plug(BENCHES["8.8.8.8"]).lines[0]
    font = bytearray(rig.machine.get(rig.where("./line/map_seg7")))
    font[ord("B")], font[ord("+")] = 0x7f, 0x70
    rig.set("./line/map_seg7", bytes(font))
    rig.echo("+1B")
    assert rig.lit == {digit.segments[name] for digit, names in zip(
        line.digits, ("efg", "bc", "abcdefg")) for name in names}
