# SPDX-License-Identifier: GPL-2.0-only
"""The web UI's grid takes over the corrections that verification finds."""

import random

import pytest

from harness import benches, tables
from seglcdlib.map.wiring_mistakes import WiringMistakes
from seglcdlib.model.display_config import DisplayConfig
from seglcdlib.model.glass import Glass
from seglcdlib.model.labels import Label
from seglcdlib.table.hints import Hints
from seglcdlib.web import grid
from seglcdlib.web.table_view import TableView

EDITING = TableView(None, Hints(0), None,
                    lambda _: DisplayConfig("pcf85176", Glass(), 4))
ELEMENTS = range(160)


def table_of(text, **options):
    return {"display": "", "chip": {},
            "rows": grid.file_to_grid(text.encode(), None, "")["rows"],
            "options": EDITING.options() | options}


def correct(table, named):
    return EDITING.correct(table | {"named": [
        {"element": element, "labels": list(map(str, labels))}
        for element, labels in named.items()]})


def moved(table, to):
    return {to(element): labels for element, labels
            in EDITING.convert(table).labels_by_element.items()}


def test_reversed_coms_reverse_the_cells_and_nothing_else():
    table = table_of(tables.TABLE, wiring="5-14=0-9")
    result = correct(table, moved(table, lambda element: element ^ 3))
    assert result["rows"] == [table["rows"][0], *(
        [*row[:2], *row[:1:-1]] for row in table["rows"][1:])]
    assert result["options"] == table["options"] and not result["trouble"]


def test_shifted_outputs_go_into_the_seg_column():
    table = table_of(tables.TABLE, wiring="5-14=0-9")
    result = correct(table, moved(table, lambda element: element + 8))
    assert result["rows"][1] == ["5", "SEG2", "1A", "1B", "1C", "1DP"]
    assert not result["options"]["wiring"]


def test_a_grid_that_was_right_is_left_alone():
    table = table_of(tables.TABLE, wiring="5-14=0-9")
    result = correct(table, EDITING.convert(table).labels_by_element)
    assert result == {"rows": table["rows"], "options": table["options"],
                      "trouble": ""}


def test_a_correction_that_no_grid_can_express_is_reported():
    table = table_of(tables.TABLE, wiring="5-14=0-9")
    named = EDITING.convert(table).labels_by_element | {39: [Label("point",
                                                                   9)]}
    assert "could not" in correct(table, named)["trouble"]


def test_units_may_have_several_pieces_and_share_one():
    table = table_of(tables.TABLE, wiring="5-14=0-9")
    celsius, fahrenheit = (Label(name, icon=True, line=1, unit=True)
                           for name in ("°C", "°F"))
    result = correct(table, EDITING.convert(table).labels_by_element | {
        37: [celsius], 38: [celsius, fahrenheit], 39: [fahrenheit]})
    line, = EDITING.convert(table | result).glass.lines
    assert [symbol.elements for symbol in line.symbols] == [[37, 38], [38, 39]]
    assert not result["trouble"]


def examples():
    yield pytest.param(tables.TABLE, {"wiring": "5-14=0-9"}, id="example")
    yield pytest.param(
        tables.TABLE.replace("#1", "").replace("#2", "").replace("#3", "")
        .replace("#4", "").replace("2DP", "DP"),
        {"wiring": "5-14=12-3", "coms": "2,0,1,3", "right_to_left": True},
        id="names that depend on their place")
    for name, words in tables.REAL_GLASS:
        yield pytest.param(
            tables.of(benches.shipped(name).glass),
            {"wiring": "1-40=0-39", "lines": "".join(words[1:])}, id=name)


@pytest.mark.slow
@pytest.mark.parametrize("text, options", examples())
def test_the_corrected_grid_reads_as_what_was_verified(text, options):
    rng = random.Random(1)
    table = table_of(text, **options)
    reading = EDITING.convert(table)
    mistakes = WiringMistakes(reading.labels_by_element, reading.layout,
                              ELEMENTS,
                              4).variants
    for _, wiring, renamed in rng.sample(mistakes, 12):
        named = {element: [renamed[label] for label in labels]
                 for element, labels in wiring.items()}
        if rng.random() < 0.5:
            free = rng.choice([each for each in ELEMENTS if each not in named])
            named[free] = named.pop(rng.choice(list(named)))
        result = correct(table, named)
        assert not result["trouble"]
        assert EDITING.convert(table | result).labels_by_element == named
