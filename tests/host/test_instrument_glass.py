# SPDX-License-Identifier: GPL-2.0-only
"""Pin tables and mappings for the glass of instrument panels.

Such glass has leading decimal points, half steps (a fixed ".5"), icons that
consist of several elements, and digits with 13 segments.
"""

import random
import re
from unittest.mock import Mock

import pytest

from harness import tables, user
from harness.mapping import User, parts_of, session_for
from seglcdlib import Problem
from seglcdlib.board.display import DisplayDevice
from seglcdlib.cli import mapping as terminal
from seglcdlib.map.saved import Journal
from seglcdlib.map.session import Session
from seglcdlib.map.wiring_mistakes import visible_parts
from seglcdlib.model import labels
from seglcdlib.model.glass import SEGMENTS, Digit, Glass, Led, Line
from seglcdlib.table import stage5_glass
from seglcdlib.table.hints import Hints
from seglcdlib.web.table_view import cells_to_json
from test_web_correction import EDITING, correct, moved, table_of
from vboard.host import ROOT

SAMPLES = ROOT / "tests/pin-tables/misread"


def table(*digits):
    """Make a table from words such as "2=.5": digit 2, with the cell ".5".

    The cell of the Nth word, counted from 0, is element 8 * N + 7.
    """
    rows = [["SEG", "COM0", "COM1", "COM2", "COM3"]]
    for word in digits:
        number, _, extra = word.partition("=")
        cells = [number and number + name for name in "abcdefg"]
        cells.append(f'"{extra}"')
        for half in (cells[:4], cells[4:]):
            rows.append([f"SEG{len(rows) - 1}", *half])
    return tables.join(rows)


def read(text, **options):
    return stage5_glass.convert(
        stage5_glass.load_pins(text.encode(), None, None),
        Hints(40, **options))


def sample(name, **options):
    return read((SAMPLES / name).read_text(), **options).glass


def test_the_first_point_before_its_digit_belongs_to_the_line(tmp_path,
                                                              capsys):
    convert = tables.Converter(tmp_path, capsys)
    line, = convert((SAMPLES / "leading-point.csv").read_text(),
                    "--points", "before").lines
    assert "point = <3 1>;" in (tmp_path / "out.dts").read_text()
    assert line.point == 7
    assert [digit.point for digit in line.digits] == [15, 23, None]
    assert "main: .8.8.8 " in convert.said


def test_a_climate_panel_has_a_half_step_and_a_linked_icon(tmp_path, capsys):
    convert = tables.Converter(tmp_path, capsys)
    glass = convert((SAMPLES / "half-step.csv").read_text(),
                    "--wiring", "5-10=0-5", "--name", "FAN=linked:fan")
    assert (glass.lines[0].point, glass.lines[0].half_step) == (7, 15)
    assert glass.leds == [Led("auto", [17]),
                          Led("fan", [16, 18, 21], linked=True),
                          Led("seat", [19, 20])]
    assert "main: .88.5 " in convert.said and "light together" in convert.said


def test_a_repeated_name_stays_a_bar_unless_it_is_marked_as_linked():
    result = read(table("1=FAN", "2=FAN"))
    assert result.glass.leds == [Led("fan", [7, 15])]
    question, = result.findings.optional_questions
    for (_, answer), linked in zip(question.choices, (True, False)):
        result = read(table("1=FAN", "2=FAN"), name=question.prefix + answer)
        assert result.glass.leds == [Led("fan", [7, 15], linked=linked)]
        assert not result.findings.optional_questions
        in_cell = read(table(f"1={answer}", "2=FAN"))
        assert in_cell.glass == result.glass
        assert not in_cell.findings.optional_questions
    for cells in (("1=linked:FAN", "2=FAN"), ("1=Linked:fan", "2=LINKED:FAN")):
        assert read(table(*cells)).glass.leds == [Led("fan", [7, 15],
                                                      linked=True)]


@pytest.mark.parametrize("name", [".5", "0.5", "0,5"])
@pytest.mark.parametrize("delimiter", [";", "\t", " | ", "   ", " "])
@pytest.mark.parametrize("turn", [list, tables.turned])
def test_a_half_step_is_no_pin_number(name, delimiter, turn):
    text = (SAMPLES / "half-step.csv").read_text()
    rows = [[name if cell == ".5" else cell for cell in row.split(",")]
            for row in text.splitlines()]
    assert read(tables.join(turn(rows), delimiter), wiring="5-10=0-5").glass \
        == sample("half-step.csv", wiring="5-10=0-5")


@pytest.mark.parametrize("digits, options, expected, doubts", [
    ("1=0DP 2", {}, "1lead", 0), ("1=P0 2=P1", {}, "1lead 1point", 0),
    ("1=1LEAD 2=2Half", {}, "1lead 2half", 0),
    ("0=1lead 1=2half", {}, "1lead 2half", 0),
    ("0=DP0 1", {}, "1point", 0),
    ("0=DP0 1", {"points": "before"}, "1lead", 0),
    ("1 2=DP2", {"points": "before", "right_to_left": True}, "1lead", 0),
    ("1=DP1 2=DP2 3=DP3 4", {"points": "before", "lines": "2,2"},
     "1lead 1point 3lead", 0),
    ("1=0DP 2 1=0DP 2", {"lines": "2,2"}, "1lead 3lead", 0),
    ("1=X 2=Y", {"name": "X=1lead,Y=2half"}, "1lead 2half", 0),
    ("1 2=.5", {}, "2half", 0), ("1=0.5 2", {}, "2half", 0),
    ("1 2=0,5", {}, "2half", 0),
    ("1 2 3=.5 4 5 6=.5", {"lines": "3,3"}, "3half 6half", 0),
    ("1 2=.5 1 2=.5", {"lines": "2,2"}, "2half 4half", 0),
    ("1 2 3 4=.4 5=.5 6", {}, "4point 5point", 0),
    ("1 2 3 4 5=.5 6", {}, "5point", 1),
    ("1 2=2.5", {}, "icon:2.5", 1), ("1 2=1/2", {}, "icon:1/2", 1),
    ("1 2=½", {}, "icon:1\u20442", 1),
    ("1=0.5 2=1.0", {}, "icon:0.5 icon:1.0", 1),
    ("1=0.5 2 3 4", {"lines": "2,2"}, "icon:0.5", 1),
    ("=1BC 2=HALF 3", {}, "icon:half", 1),
    ("1=LEAD 2=LEAD1 3=HALF3", {}, "icon:lead icon:lead1 icon:half3", 0),
    ("1=X 2=icon:.5", {"name": "X=half"}, "icon:half icon:.5", 0)])
def test_names_in_a_table(digits, options, expected, doubts):
    result = read(table(*digits.split()), **options)
    assert [str(parts[0]) for _, parts in sorted(
        result.labels_by_element.items())
        if parts[0].name not in SEGMENTS[7]] == expected.split()
    assert not result.findings.questions
    assert len(result.findings.optional_questions) == doubts


@pytest.mark.parametrize("digits, options, question", [
    ("1=P0 2=P1 3=P2 4", {}, "(1lead)"),
    ("1=P0 2", {"right_to_left": True}, "(1lead)"),
    ("1 2=2LEAD", {}, "as in 1lead"), ("1=1HALF 2", {}, "as in 2half"),
    ("1=.5 2=.5", {}, "2half has been given to another element"),
    ("1=.5 2 3 4", {"lines": "2,2"}, "which digit does it follow?"),
    ("1=FAN 2=FAN#1", {}, "there is a fan already")])
def test_an_ambiguous_table_gets_a_question(digits, options, question):
    asked, = read(table(*digits.split()), **options).findings.questions
    assert question in asked.text


def test_the_pieces_of_a_unit_are_linked_but_two_units_are_not():
    glass = read(table("1=kWh", "2=kWh")).glass
    assert glass.leds == [Led("kwh", [7, 15], linked=True)]
    assert glass.lines[0].symbols[0].elements == [7, 15]
    assert read(table("1=unit:V", "2=2unit:V"), lines="1,1").glass.leds == [
        Led("v", [7, 15])]


def test_thirteen_segments_are_fourteen_with_two_tied():
    line, = sample("thirteen-segments.csv").lines
    assert line.segment_count == 14
    assert [(len(digit.segments), digit.segments["i"], digit.segments["l"])
            for digit in line.digits] == [(14, 9, 9), (14, 25, 25),
                                          (14, 41, 41)]


def test_the_grid_accepts_and_corrects_these_parts():
    text = (SAMPLES / "half-step.csv").read_text()
    grid = table_of(text.replace("FAN", "linked:FAN", 1), wiring="5-10=0-5")
    cells = cells_to_json(EDITING.convert(grid).entries)
    assert not any(cell["doubled"] for cell in cells)
    wiring = moved(grid, lambda element: element ^ 3)
    result = correct(grid, wiring)
    assert not result["trouble"]
    assert EDITING.convert(grid | result).labels_by_element == wiring


def test_a_button_in_the_grid_makes_a_half_step():
    grid = table_of(table("0", "1=1.5"))
    remark, = EDITING.convert(grid).findings.optional_questions
    grid["rows"][4][5] = dict(remark.choices)["after digit 2"]
    assert EDITING.convert(grid).glass.lines[0].half_step == 15


def climate_panel(seed):
    """Return two lines with all the new parts. Seed 0 wires them in order."""
    elements = list(range(52))
    if seed:
        random.Random(seed).shuffle(elements)
    free = iter(elements)

    def take(count):
        return sorted(next(free) for _ in range(count))

    return Glass(
        [Line(name, 7, [Digit(dict(zip("abcdefg", free))) for _ in range(2)],
              point=next(free), half_step=next(free)) for name in "xy"],
        [Led("fan", take(4), linked=True), Led("auto", take(1)),
         Led("defrost", take(2), linked=True), Led("seat", take(3))])


def assert_verified(session, glass):
    assert session.is_verified
    assert user.wiring(session.glass) == user.wiring(glass)


@pytest.mark.parametrize("seed", range(6))
def test_a_climate_panel_is_mapped(seed):
    glass = climate_panel(seed)
    slips = random.Random(seed)
    person = User(glass, lambda _: seed > 3 and slips.random() < 0.05, seed)
    assert_verified(person.run(session_for(outputs=16)), glass)


def test_a_climate_panel_is_mapped_in_the_terminal(monkeypatch, capsys):
    glass, session = climate_panel(1), session_for(outputs=16)
    real = parts_of(glass)

    def differences():
        drawn = visible_parts(session.question.assumed_wiring, session.lit)
        differing = drawn ^ visible_parts(real, session.lit)
        if differing and session.question.kind == "check_guesses":
            return "n"
        return " ".join(map(str, differing)) or "y"

    def type_answer(prompt):
        prompts.append(prompt)
        assert len(prompts) < 150, capsys.readouterr().out
        return user.look(glass, session.lit, prompt, differences)

    prompts = []
    monkeypatch.setattr("builtins.input", type_answer)
    assert terminal.interview(Mock(), session)
    assert_verified(session, glass)


@pytest.mark.parametrize("with_table", [False, True])
def test_thirteen_segments_are_mapped_and_verified(with_table):
    glass = sample("thirteen-segments.csv")
    session = session_for(outputs=16, table=glass if with_table else None)
    assert_verified(User(glass).run(session), glass)


@pytest.mark.parametrize("claimed", [[32], [32, 33, 34], [32, 33, 34, 35, 60],
                                     [32, 33, 34, 61]])
def test_verification_finds_missing_and_surplus_pieces(claimed):
    glass, wrong = climate_panel(0), climate_panel(0)
    wrong.leds[0].elements = claimed
    assert_verified(User(glass).run(session_for(16, table=wrong)), glass)


def test_an_icon_may_have_many_pieces():
    glass = Glass([], [Led("frame", list(range(40)), linked=True)])
    assert_verified(User(glass).run(session_for(16, table=glass)), glass)


@pytest.mark.parametrize("real, assumed", [("before", "after"),
                                           ("after", "before")])
def test_points_on_the_other_side_are_one_mistake(real, assumed):
    glass = sample("leading-point.csv", points=real)
    session = User(glass).run(session_for(
        16, table=sample("leading-point.csv", points=assumed)))
    assert_verified(session, glass)
    assert session.verification.correction_summary == (
        "the decimal points are on the other side of their digits")


def test_an_icon_is_questioned_only_once():
    session = session_for()
    for answer in ("1", "y", "fan"):
        session.answer(answer)
    with pytest.raises(Problem, match="one icon in several pieces"):
        session.answer("fan")
    assert [session.answer("fan"), session.answer("fan")] == ["icon:fan"] * 2


def test_the_terminal_draws_an_icon_as_lit_for_one_piece(capsys):
    glass = Glass([], [Led("fan", [0, 1], linked=True)])
    session = session_for(1, table=glass)
    session.answer("y")
    assert session.question.lit == [0]
    terminal.show_picture(session, session.question)
    screen = capsys.readouterr().out
    assert re.search("[●▮] fan", screen) and not re.search("[○▯]", screen)
    assert "only one piece of the icon fan" in screen


@pytest.mark.parametrize("lines, answer, expected", [
    ("2", "1lead 2half", "1lead 2half"), ("2", "0dp .5", "1lead 2half"),
    ("2", "P0 0.5", "1lead 2half"), ("2", "0. Half", "1lead 2half"),
    ("2 2", "3lead 4half", "3lead 4half"),
    ("2", "lead lead1 icon:half", "icon:lead icon:lead1 icon:half"),
    ("0", "half", "icon:half")])
def test_names_in_an_answer(lines, answer, expected):
    session = session_for()
    session.answer(lines)
    assert list(map(str, session.parse_parts(answer))) == expected.split()


@pytest.mark.parametrize("lines, answer, advice", [
    ("2", "2.5", "write 2half; for an icon, write icon:2.5"),
    ("2 2", ".5", "write 2half or 4half"), ("2", "1half", "as in 2half"),
    ("12", "11lead", "as in 1lead")])
def test_an_ambiguous_answer_is_rejected(lines, answer, advice):
    session = session_for()
    session.answer(lines)
    with pytest.raises(Problem, match=advice):
        session.parse_parts(answer)


def test_saved_answers_of_format_4_keep_their_icons_and_bars():
    """The user gave the name "fan" to two elements, which made a bar."""
    session = Session(Journal(
        ROOT / "tests/formats/saved-mapping-4-icons.json",
        DisplayDevice("/sys/bus/i2c/devices/1-0038", "pca85276")))
    assert session.is_verified
    assert session.glass.leds == [Led(".5", [9]), Led("fan", [10, 17]),
                                  Led("half", [7]), Led("lead", [8])]
    assert session.parse_parts("half .5") == [
        *parts_of(session.glass)[7], *labels.parse("icon:.5")]
