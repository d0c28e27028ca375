# SPDX-License-Identifier: GPL-2.0-only
"""symbol:kWh in pin tables and in answers, and symbols in drawings."""

import pytest

from harness import benches, schema, tables
from harness.benches import panel
from harness.tables import WIRING
from seglcdlib.draw import svg, terminal
from seglcdlib.draw.shapes import LIT_COLOUR
from seglcdlib.map import answers
from seglcdlib.map.mapping_state import MappingState
from seglcdlib.model import labels, overlay
from seglcdlib.model.display_config import DisplayConfig
from seglcdlib.model.glass import Led, Symbol

THERMOMETER = benches.shipped("lktmzl02-thermometer").glass
TWO_LINES = ("--wiring", "1-40=0-39", "--lines", "2,2")


def table(*cells):
    """Two lines of two digits, and these cells from element 40 on."""
    rows = [row.split(",") for row in tables.of(
        panel("88", "88")).splitlines()]
    for number, cell in enumerate(cells):
        rows[11 + number // 4][1 + number % 4] = cell
    return tables.join(rows)


def test_a_cell_names_a_symbol_which_is_an_icon_too(convert, tmp_path):
    glass = convert(table("symbol:kWh", "Symbol: ℃", "3symbol:℃", "symbol:µΩ",
                          "3symbol:m³/h", "symbol:$", "symbol:#"), *TWO_LINES)
    assert [line.symbols for line in glass.lines] == [
        [Symbol(["#"], [46]), Symbol(["$"], [45]), Symbol(["degC"], [41]),
         Symbol(["kWh"], [40]), Symbol(["uOhm"], [43])],
        [Symbol(["degC"], [42]), Symbol(["m3/h"], [44])]]
    assert Led("kWh", [40]) in glass.leds and Led("degC-3", [42]) in glass.leds
    assert len(glass.leds) == 7
    assert "symbols of line2: degC m3/h" in convert.said
    assert not schema.complaints([tmp_path / "out.dts"], tmp_path)


def test_a_symbol_on_several_elements_lights_them_all(convert):
    glass = convert(table("symbol:PM", "symbol:PM"), *TWO_LINES)
    assert glass.lines[0].symbols == [Symbol(["PM"], [40, 41])]


def test_the_name_option(convert):
    glass = convert(table("T1"), *TWO_LINES, "--name", "T1=3symbol:mV")
    assert glass.lines[1].symbols == [Symbol(["mV"], [40])]
    assert not convert(tables.TABLE, *WIRING).lines[0].symbols


@pytest.mark.parametrize("cell, said", [
    ("2symbol:V", "digit 2 does not start a line"),
    ("9symbol:V", "numbered 1 to 4"), ("0symbol:V", "numbered from 1"),
    ("symbol:", "must be 1 to 30 bytes"), ("symbol:度", "cannot be spelt")])
def test_a_wrong_symbol_is_refused(convert, cell, said):
    assert said in convert(table(cell), *TWO_LINES)


def test_an_answer_names_a_symbol_and_is_saved():
    steps = [{"lines": "1 1"}]
    for element, answer in ((8, "symbol:mV"), (9, "symbol:MV"),
                            (10, "2symbol:mV"), (11, "symbol:fl oz")):
        steps.append(answers.step_for_seen_parts(
            MappingState(range(16), 4, steps), [element],
            answers.parse_names(answer, [])))
    survey = MappingState(range(16), 4, steps)
    glass = labels.build_glass(survey.result(), survey.layout, 4)
    assert [line.symbols for line in glass.lines] == [
        [Symbol(["MV"], [9]), Symbol(["floz"], [11]), Symbol(["mV"], [8])],
        [Symbol(["mV"], [10])]]


def test_an_overlay_keeps_the_symbols_that_it_read(tmp_path):
    source = overlay.source([DisplayConfig("pcf85176", THERMOMETER, 4)])
    assert [line.symbols for line in tables.glass_of(source, tmp_path).lines] \
        == [line.symbols for line in THERMOMETER.lines] != [[], []]


def test_only_a_whole_symbol_is_drawn_lit():
    lit = {*THERMOMETER.lines[0].symbols[0].elements}
    assert "■ degC (temperature)  □ degF (temperature)" in "".join(
        terminal.draw(THERMOMETER, lit))
    image = svg.draw(THERMOMETER, lit)
    assert f'"{LIT_COLOUR}">degC' in image
    assert f'"{LIT_COLOUR}">degF' not in image
