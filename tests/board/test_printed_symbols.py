# SPDX-License-Identifier: GPL-2.0-only
"""Symbols as wired into the driver. The host tests have the rules."""

import os

import pytest

from harness import benches, reference
from harness.benches import bench, panel
from harness.reference import drawn
from seglcdlib.model.glass import Symbol
from vboard.host import ROOT

THERMOMETER = benches.shipped("lktmzl02-thermometer")
UPPER, LOWER = THERMOMETER.glass.lines
LEDS = {led.function: {*led.elements} for led in THERMOMETER.glass.leds}
CELSIUS = LEDS["degree-stem"] | LEDS["unit-bottom"]
FAHRENHEIT = LEDS["degree-stem"] | LEDS["unit-middle"]
SHARING = panel("88", "88", leds=[("watt", 1)])
WATT, = SHARING.leds[0].elements
for each in SHARING.lines:
    each.symbols.append(Symbol(["W", "fl oz"], [WATT]))
SHARED = bench(glass=SHARING)
RELEASED = benches.from_overlay(ROOT / "tests/formats/symbols.dts")
MOST = bench(glass=panel("88", symbols=" ".join(f"k{n}" for n in range(256))),
             cascade=(0, 1))


def test_the_thermometer_shows_readings_with_their_units(rig):
    rig.plug(THERMOMETER)
    rig.echo("21.5°C")
    rig.echo("45%", 1)
    assert rig.lit == (drawn(UPPER, " |2|1.|5") | CELSIUS
                       | drawn(LOWER, "4|5") | LEDS["percent"])
    assert (rig.get("./scrolling"), rig.get("/dev/linedisp")) == ("0",
                                                                  "21.5°C")
    rig.echo("", 1)
    rig.echo("-12.5")
    assert rig.lit == drawn(UPPER, "~ |1|2.|5")


@pytest.mark.quiet
@pytest.mark.parametrize("flags", [0, os.O_NONBLOCK])
def test_no_frame_pairs_a_number_with_the_other_unit(rig, flags):
    rig.plug(THERMOMETER)
    readings = {"21.5°C": drawn(UPPER, " |2|1.|5") | CELSIUS,
                "70.7°F": drawn(UPPER, " |7|0.|7") | FAHRENHEIT}
    for text, lit in [*readings.items()] * 2:
        rig.mark()
        rig.echo(text, flags=flags)
        rig.settles(lit)
        assert rig.frames() == [lit]


def test_an_element_is_lit_while_anything_wants_it(rig):
    rig.plug(SHARED)
    users = [lambda on: rig.echo("1 floz" if on else "1"),
             lambda on: rig.echo("1W" if on else "1", 1),
             lambda on: rig.set("leds/lcd::watt/brightness", on)]
    wants = [0, 0, 0]
    for user in (0, 1, 0, 2, 1, 0, 2, 0):
        wants[user] ^= 1
        users[user](wants[user])
        rig.open().fsync()
        assert (WATT in rig.lit) == any(wants), wants


def test_the_most_symbols_that_a_line_takes(rig):
    line = rig.plug(MOST).lines[0]
    for number in (0, 25, 255):
        rig.echo(f"12 k{number}")
        assert rig.lit == reference.still(line, "12") | {
            *line.symbols[number].elements}


def test_a_symbol_may_have_the_name_that_a_release_gave_it(rig):
    line = rig.plug(RELEASED).lines[1]
    rig.echo("45%", 1)
    assert rig.lit == drawn(line, "4|5") | {*line.symbols[0].elements}
