# SPDX-License-Identifier: GPL-2.0-only
"""The tool takes the number of backplanes from the table of families.

The HT1622 has eight elements per SEG output, and only supports 1:8
multiplexing with 1/4 bias.
"""

import re
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest

from harness import mapping, tables
from seglcdlib import Problem
from seglcdlib.board import doctor, takeover
from seglcdlib.board.display import Board
from seglcdlib.draw import svg, terminal
from seglcdlib.map.saved import Journal
from seglcdlib.map.session import Session
from seglcdlib.map.wiring_mistakes import WiringMistakes
from seglcdlib.model import (chips, compiler, devicetree, overlay, rotation,
                             rules)
from seglcdlib.model.display_config import (DisplayConfig, config_from_node,
                                            drive_properties,
                                            replacement_chips, with_glass)
from seglcdlib.model.glass import Digit, Glass, Led, Line
from seglcdlib.table.hints import Hints
from seglcdlib.web import table_view, watch_view
from seglcdlib.web.table_view import FLAG_OPTION_NAMES, TEXT_OPTION_NAMES

SOURCE = """/dts-v1/;
/ {
    display@0 {
        compatible = "holtek,ht1622";
        reg = <0>;
        %s
        digits {
            minus = <4 2>;
            plus = <4 2>, <5 2>;
            digit@0 {
                reg = <0>;
                segments = <0 1>, <1 1>, <2 1>, <3 1>, <4 1>, <5 1>, <6 1>;
                point = <7 1>;
                colon = <6 2>;
            };
            symbol-0 { text = "V"; segments = <7 2>; };
        };
        leds {
            led@7,1f { reg = <7 31>; function = "alarm"; };
        };
    };
};
"""


def checked_node(source):
    """Compile a source, apply the driver's rules, and return the display."""
    display, = rules.check(devicetree.from_blob(
        compiler.compile_source(source.encode(), Path())))
    return display.node


@pytest.fixture
def surveyed(tmp_path):
    """Return a function that reads a Display from a fake sysfs directory."""
    def survey(model="ht1622", **files):
        device = tmp_path / "1-0038"
        device.mkdir()
        for name, value in {"modalias": "i2c:pca85276", **files}.items():
            (device / name).write_text(f"{value}\n")
        display, = Board(None).survey(str(device), with_tree=False)
        return replace(display, model=model)

    return survey


@pytest.fixture
def display(surveyed):
    """An HT1622 that the driver has bound, with every element forced on."""
    return surveyed(enable=1, mux="1:8", elements_per_output=8,
                    segments="0-255", frame="0-255")


@pytest.mark.parametrize("properties", [
    "", "backplanes = <8>; bias-divisor = <4>;"])
def test_com_7_passes_the_rules(properties):
    controller = config_from_node(checked_node(SOURCE % properties))
    assert controller.backplanes == 8
    assert "backplanes" not in drive_properties(controller)


@pytest.mark.parametrize("source, message", [
    (SOURCE % "backplanes = <4>;", "backplanes <4> is not 8$"),
    (SOURCE % "bias-divisor = <3>;", "bias-divisor <3> is not 4$"),
    (SOURCE.replace("<7 1>", "<8 1>") % "", "end at COM 7$")],
    ids=["backplanes", "bias", "com"])
def test_a_value_that_the_family_lacks_is_refused(source, message):
    with pytest.raises(Problem, match=message):
        checked_node(source)


def test_a_bar_may_use_more_than_four_elements_per_output():
    pairs = ", ".join(f"<{com} {seg}>" for seg in range(3, 32)
                      for com in range(8))
    checked_node(SOURCE.replace("<7 31>", pairs) % "")


def test_the_allowed_backplanes_may_have_gaps(monkeypatch):
    monkeypatch.setitem(chips.FAMILIES, "ht1622", replace(
        chips.FAMILIES["ht1622"], backplanes=(2, 4, 8)))
    with pytest.raises(Problem, match="backplanes <3> is not 2 or 4 or 8$"):
        checked_node(SOURCE % "backplanes = <3>;")
    on_com_2 = Glass(leds=[Led("alarm", [2])])
    assert with_glass(DisplayConfig("ht1622", Glass(), 8),
                      on_com_2).backplanes == 4


@pytest.mark.parametrize("difference", [
    {"backplanes": (4, 8), "biases": (2, 3)},
    {"backplanes": (4,), "biases": (4,)}], ids=["backplanes", "bias"])
def test_a_chip_with_other_defaults_is_no_substitute(monkeypatch, difference):
    family = replace(chips.FAMILIES["ht1622"], **difference)
    monkeypatch.setitem(chips.FAMILIES, "ht1622", family)
    assert "ht1622" not in replacement_chips(
        DisplayConfig("pca8551", Glass(), 4, "spi"))
    config = DisplayConfig("ht1622", Glass(), family.default_backplanes, "spi")
    assert replacement_chips(config) == ["ht1622"]


def test_elements_are_numbered_by_eight_when_read_and_written():
    controller = config_from_node(checked_node(SOURCE % ""))
    glass = controller.glass
    line, = glass.lines
    assert list(line.digits[0].segments.values()) == list(range(8, 15))
    assert (line.digits[0].point, line.digits[0].colon) == (15, [22])
    assert (line.minus, line.plus) == (20, [20, 21])
    assert line.symbols[0].elements == [23]
    assert glass.leds == [Led("alarm", [8 * 31 + 7])]
    assert (glass.backplanes, glass.outputs) == (8, 32)

    source = overlay.source([controller])
    assert "point = <7 1>;" in source and "led@7,1f {" in source
    assert "compatible{ht1622='holtek,ht1622'}" in source
    assert config_from_node(checked_node(source)) == controller


def test_a_glass_keeps_its_numbering_when_turned_upside_down():
    turned, _ = rotation.upside_down(
        config_from_node(checked_node(SOURCE % "")).glass)
    assert turned.com_seg(turned.leds[0].elements[0]) == (7, 31)


@pytest.mark.parametrize("model, files, expected", [
    ("pca85276", {"enable": 1, "elements_per_output": 8}, 8),
    ("pca85276", {"enable": 1}, 4), ("ht1622", {}, 8)],
    ids=["from sysfs", "older driver", "not bound"])
def test_elements_per_output_of_a_display(surveyed, model, files, expected):
    assert surveyed(model, **files).glass.elements_per_output == expected


def test_elements_per_output_is_not_a_setting(display):
    restored = takeover.read_settings_and_content(Board(None), display)
    assert {Path(path).name for path in restored} == {"enable", "mux",
                                                      "segments"}
    assert [each["name"] for each in watch_view.controls(display)] == [
        "enable", "mux"]


def test_the_doctor_sees_that_every_element_is_forced_on(display):
    finding, = doctor.check_hidden_text(display)
    assert "segments is set to 'all'" in str(finding)


def test_the_terminal_draws_eight_rows_of_elements(display):
    rows = terminal.draw(display.glass, {0, 8 * 2 + 7}, outputs=3)
    assert [row.strip("│ ") for row in rows[1:-1]] == [
        "● · ·", *["· · ·"] * 6, "· · ●"]


def test_the_svg_has_eight_rows_of_elements(display):
    lit = {8 * 2 + 7}
    image = svg.draw(display.glass, lit, outputs=3)
    squares = {((int(y) - svg.MARGIN) // 14, (int(x) - svg.MARGIN) // 14): fill
               for x, y, fill in re.findall(
                   r'translate\((\d+) (\d+)\)"><rect .*"12" (.*)/>', image)}
    assert squares == {(com, seg): svg.fill_attribute(8 * seg + com in lit)
                       for com in range(8) for seg in range(3)}
    assert f'height="{8 * 14 + 2 * svg.MARGIN}"' in image


def test_the_web_ui_is_told_to_draw_eight_rows(display):
    bench = SimpleNamespace(refresh=lambda: [display])
    shown, = watch_view.WatchView(bench).look({})["displays"]
    assert shown["elementsPerOutput"] == 8


def test_a_pin_table_is_numbered_for_the_chip(convert):
    on_four = convert(tables.TABLE)
    on_eight = convert(tables.TABLE, *tables.WIRING, "--chip", "ht1622")
    assert on_eight.elements_per_output == 8
    assert list(map(on_eight.com_seg, on_eight.elements())) == list(
        map(on_four.com_seg, on_four.elements()))


def test_a_pin_table_with_eight_coms_is_read(convert):
    rows = ["PIN " + " ".join(f"COM{com}" for com in range(1, 9)), *(
        f"{pin} " + " ".join(f"{pin}{name}" for name in (*"ABCDEFG", "DP"))
        for pin in range(1, 5))]
    glass = convert("\n".join(rows), "--wiring", "1-4=2-5", "--chip", "ht1622")
    assert glass.lines[0].digits == one_digit_per_output(
        range(2, 6)).lines[0].digits


def test_a_cell_of_the_web_grid_is_numbered_for_the_chip():
    table = table_view.TableView(
        None, Hints(0), None, lambda _: DisplayConfig("ht1622", Glass(), 8))
    assert table.element_at_cell({
        "display": "", "chip": {}, "row": 1, "column": 3,
        "options": dict.fromkeys((*TEXT_OPTION_NAMES, *FLAG_OPTION_NAMES), ""),
        "rows": [["PIN", "SEG", "COM1", "COM2"], ["1", "SEG5", "1A", "1B"]]
    }) == 8 * 5 + 1


def one_digit_per_output(outputs, coms=range(8)):
    """Return a glass with segments a to g and a point on these COMs."""
    digits = [Digit({name: 8 * seg + com
                     for name, com in zip("abcdefg", coms)}, 8 * seg + coms[7])
              for seg in outputs]
    return Glass([Line("main", 7, digits)], elements_per_output=8)


def test_mapping_finds_a_glass_on_eight_backplanes(display):
    glass = one_digit_per_output(range(2, 6))
    session = Session(Journal(None, display))
    assert session.journal.elements == list(range(256))
    session.answer("4")
    # The first question after the digit count is whether COM 7 is in use.
    assert session.question.lit == list(range(7, 256, 8))
    mapping.User(glass).run(session)
    assert session.is_verified and session.glass == glass


def test_mapping_recognises_reversed_coms_and_shifted_pins(display):
    table = one_digit_per_output(range(2, 6))
    glass = one_digit_per_output(range(3, 7), coms=range(7, -1, -1))
    journal = Journal(None, display)
    session = mapping.User(glass).run(Session(journal, WiringMistakes(
        mapping.parts_of(table), mapping.shape_of(table), journal.elements,
        journal.elements_per_output)))
    assert session.glass == glass
    assert session.verification.correction_summary == (
        "the COMs are reversed; the pins are shifted by +1 SEG outputs")
