# SPDX-License-Identifier: GPL-2.0-only
"""How seglcd map finds its way, on many wirings and with no board."""

import copy
import json
import random

import pytest

from harness import benches, user
from harness.benches import panel
from harness.mapping import (answers_before_verification, play, scattered,
                             session_for)
from harness.marks import slow
from seglcdlib import Problem
from seglcdlib.board.display import DisplayDevice
from seglcdlib.map.mapping_state import MappingState, Question
from seglcdlib.map.saved import Journal, path_for
from seglcdlib.map.session import Session
from seglcdlib.model import labels
from seglcdlib.model.glass import Led
from vboard.host import ROOT

SHIPPED = [path.stem for path in sorted(ROOT.glob("tests/glass/*.json"))]
MANUAL = (ROOT / "Documentation/mapping.md").read_text()


def rewired(glass, move):
    """A glass with each element somewhere else."""
    glass = copy.deepcopy(glass)
    for digit in (digit for line in glass.lines for digit in line.digits):
        digit.segments = {name: move(e) for name, e in digit.segments.items()}
        digit.point = None if digit.point is None else move(digit.point)
        digit.colon = list(map(move, digit.colon))
    for led in glass.leds:
        led.elements = list(map(move, led.elements))
    return glass


@pytest.mark.slow
@pytest.mark.parametrize("backwards", [False, True])
@pytest.mark.parametrize("shape, backplanes, start", [
    ("8." * 8, 4, 0), ("8." * 7 + "8", 4, 0), ("8" * 8, 4, 0),
    ("8." * 8, 4, 44), ("8." * 8, 4, 96), ("8." * 8, 3, 0), ("8." * 8, 2, 0),
    ("X." * 8, 4, 0), ("W" * 8, 4, 0)])
def test_a_regular_glass_takes_forty_answers_at_most(shape, backplanes, start,
                                                     backwards):
    glass = panel(shape, backplanes=backplanes, start=start)
    if backwards and shape[-1] == shape[1]:
        glass.lines[0].digits.reverse()
    assert answers_before_verification(glass, backplanes=backplanes) <= 40
    assert answers_before_verification(glass) <= 40


@pytest.mark.parametrize("seed", range(12))
def test_so_does_one_with_gaps_lines_and_icons(seed):
    pick = random.Random(seed)
    glass = panel(*pick.choice([["8." * 12], ["8." * 4] * 3, ["8." * 6] * 2,
                                ["8." * 9, "8." * 3], ["8.8."] * 6]))
    digits = [digit for line in glass.lines for digit in line.digits]
    gaps = pick.choices(range(13), k=pick.randrange(10))
    order = range(12)[::pick.choice([1, -1])]
    for digit in pick.sample(digits, 3):
        glass.leds.append(Led(f"at{digit.point}x", [digit.point]))
        digit.point = None
    glass = rewired(glass, lambda e: e % 8 + 8 * order[e // 8] + 4 * sum(
        gap <= order[e // 8] for gap in gaps))
    assert answers_before_verification(glass) <= 40 + len(glass.leds)


def test_so_does_a_long_one_on_a_cascade():
    assert answers_before_verification(panel("8." * 40, "8." * 20), 160) <= 40


@pytest.mark.parametrize("seed", range(20))
def test_a_scattered_glass(seed):
    digits = 1 + seed % 10
    assert answers_before_verification(scattered(seed,
                                                 digits)) <= 32 + 2 * digits


def test_icons_may_have_any_name():
    glass = panel("8.8:8", leds=[(name, 1) for name in (
        "24h", "dot", "l1", "in/out", "100%", "p", "*c")])
    glass.lines[0].digits[1].colon.append(77)
    play(glass)


def test_a_name_that_was_left_out_at_first_is_found():
    state = MappingState(range(8), 4, [
        {"lines": "1"}, {"some": [3, 7]},
        {"lit": [0, 1, 2], "saw": ["1a", "icon:low", "icon:bat"]},
        {"lit": [0], "saw": ["1a"]}, {"lit": [1], "saw": ["1b"]}])
    assert {element: [*map(str, named)] for element, named
            in state.result().items()} == {
        0: ["1a"], 1: ["1b"], 2: ["icon:low bat"]}


TABLED = panel("8.8.:8.8", "8.88", leds=[("alarm", 1), ("bar", 3)], start=8)


@pytest.mark.parametrize("glass, most", [(TABLED, 15), (panel("8"), 8),
                                         (panel("W" * 10), 21)])
def test_a_right_table_takes_only_the_pictures(glass, most):
    kinds = play(glass, table=glass)
    assert set(kinds) == {"verify_picture"} and len(kinds) <= most


def from_the_other_end(glass):
    glass = copy.deepcopy(glass)
    for line in glass.lines:
        line.digits.reverse()
    return glass


def points_to_the_right(glass):
    glass = copy.deepcopy(glass)
    for line in glass.lines:
        points = [digit.point for digit in line.digits]
        for digit, point in zip(line.digits, [None, *points]):
            digit.point = point
    return glass


SLIPS = {
    "COMs": lambda glass: rewired(glass, lambda e: e ^ 3),
    "pins": lambda glass: rewired(glass, lambda e: 4 * (17 - e // 4) + e % 4),
    "shifted": lambda glass: rewired(glass, lambda e: e - 4),
    "digits": from_the_other_end, "points": points_to_the_right}


@pytest.mark.parametrize("slips", [*slow(*([name] for name in SLIPS)),
                                   ["digits", "COMs", "shifted"]], ids=str)
def test_the_usual_slips_are_found_without_mapping(slips):
    real = TABLED
    for name in slips:
        real = SLIPS[name](real)
    kinds = play(real, table=TABLED)
    assert set(kinds) == {"verify_picture"} and len(kinds) <= 22


@pytest.mark.parametrize("seed", [0, *slow(*range(1, 6))])
def test_any_other_slip_is_found_again(seed):
    one, other = random.Random(seed).sample(sorted(TABLED.elements()), 2)
    real = rewired(TABLED, lambda e: {one: other, other: one}.get(e, e))
    assert len(play(real, table=TABLED)) <= 25


@pytest.mark.slow
@pytest.mark.parametrize("precise", [False, True])
@pytest.mark.parametrize("name", SHIPPED)
def test_real_glass(name, precise):
    bench = benches.shipped(name)
    kinds = play(bench.glass, bench.outputs, bench.muxes[-1], precise)
    first = kinds.index("verify_picture")
    assert precise or f"| `{name}` | {len({*bench.glass.elements()})} | " \
        f"{first} | {len(kinds) - first} |" in MANUAL


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(40))
def test_no_swap_in_a_regular_wiring_goes_unnoticed(seed):
    pick = random.Random(seed)
    glass = panel("8." * 6, leds=[("bar", 2)])
    one, other = pick.choices(glass.lines[0].digits[2:], k=2)
    a, b = pick.sample("abcdefg", 2)
    one.segments[a], other.segments[b] = other.segments[b], one.segments[a]
    play(glass, precise=seed % 2)


@pytest.mark.parametrize("answer, said", [
    ("1a", "contradicts"), ("3a", "numbered 1 to 2"), ("1h", "has no h"),
    ("1q", "known part"), ("col", "which digit"), ("2minus", "of its own"),
    ("a", "name each"), ("y", "name each"), ("x" * 31, "30 bytes"),
    ("bell", "bell#1")])
def test_a_wrong_answer_is_turned_back(answer, said):
    session = session_for()
    session.add_step({"lines": "2"})
    session.add_step({"named": {"0": "1a", "1": "bell"}})
    session.question = Question("what_is_lit", [2, 3])
    with pytest.raises(Problem, match=said):
        session.answer(answer)


DISPLAY = DisplayDevice("/sys/bus/i2c/devices/1-0038", "pca8561",
                        {"mux": "1:2"})
PCA85276 = DisplayDevice("/sys/bus/i2c/devices/1-0038", "pca85276")
SAVED = """{"format": 1,
    "display": {"chip": "pca8561", "outputs": 18, "backplanes": 2},
    "steps": [{"lines": "1"}, {"named": {"0": "1b 1c"}}, {"dark": [1, 4]},
              {"some": [5, 8]}, {"named": {"8": "icon:bar#2"}},
              {"checked": 0, "wrong": [], "proposed": {"9": "1point"}}]}"""


def test_saved_answers_of_format_1_load(tmp_path):
    (tmp_path / "saved").write_text(SAVED)
    state = Session(Journal(tmp_path / "saved", DISPLAY)).state
    glass = labels.build_glass(state.result(), state.layout, 4)
    assert user.names(glass) == {0: "1b 1c", 8: "bar", 9: "1DP"}


def test_an_answer_that_is_taken_back_stays_so(tmp_path):
    (tmp_path / "saved").write_text(SAVED)
    Session(Journal(tmp_path / "saved", DISPLAY)).undo()
    assert Journal(tmp_path / "saved", DISPLAY).steps \
        == json.loads(SAVED)["steps"][:-1]


def test_saved_answers_of_format_2_load():
    """As version 1.1.0 wrote them for the four-digit glass."""
    state = Session(Journal(ROOT / "tests/formats/saved-mapping-2.json",
                            PCA85276)).state
    assert user.wiring(labels.build_glass(state.result(), state.layout, 4)) \
        == user.wiring(benches.shipped("4digit").glass)


def test_saved_answers_of_format_3_load():
    """For the four-digit glass, with a slip that the proof has mended."""
    session = Session(Journal(ROOT / "tests/formats/saved-mapping-3.json",
                              PCA85276))
    assert session.is_verified and user.wiring(session.glass) == user.wiring(
        benches.shipped("4digit").glass)


def test_a_second_display_gets_answers_of_its_own(tmp_path):
    second = DisplayDevice("/sys/bus/i2c/devices/1-0039", "pca85276")
    both, usual = [PCA85276, second], tmp_path / "glass.map.json"
    Session(Journal(path_for(usual, PCA85276, both), PCA85276)).answer("4")
    assert not Journal(path_for(usual, second, both), second).steps
    assert path_for(usual, PCA85276, both) == usual
    # Alone, it may be the same display under another number.
    assert path_for(usual, second, [second]) == usual


@pytest.mark.parametrize("old, new", [
    ('"format": 1', '"format": 6'), ("pca8561", "pca8551"), ("]}", ""),
    ('"0": "1b', '"2": "1b'), ('"9"', '"999"'), ('{"lines": "1"}', "7"),
    ('"backplanes": 2', '"backplanes": 999999999'),
    ('"backplanes": 2', '"backplanes": 2.5')])
def test_saved_answers_that_do_not_fit_are_kept(tmp_path, old, new):
    (tmp_path / "saved").write_text(SAVED.replace(old, new))
    with pytest.raises(Problem, match="cannot resume from"):
        Journal(tmp_path / "saved", DISPLAY)
    assert (tmp_path / "saved").read_text() == SAVED.replace(old, new)
