# SPDX-License-Identifier: GPL-2.0-only
"""The proof on the glass finds what a user or a table got wrong."""

import copy
import random

import pytest

from harness import benches, user
from harness.benches import panel
from harness.mapping import User, parts_of, play, session_for
from harness.marks import deep_only
from seglcdlib.map import verification_pictures
from seglcdlib.model.glass import Led
from seglcdlib.model.labels import Label
from vboard.host import ROOT

SHIPPED = sorted(path.stem.removeprefix("seglcd-")
                 for path in ROOT.glob("dts/*.dts"))
QUICK = ["4digit", "lktmzl02-thermometer"]
EVERY = [*QUICK,
         *deep_only(*(name for name in SHIPPED if name not in QUICK))]
FOUR_DIGITS = benches.shipped("4digit").glass


def is_proved(name, slips, seed):
    """Whether a run ends proved. If it does, it must be right."""
    bench = benches.shipped(name)
    session = User(bench.glass, slips, seed).run(
        session_for(bench.outputs, bench.muxes[-1]))
    assert not session.is_verified \
        or user.wiring(session.glass) == user.wiring(bench.glass), seed
    return session.is_verified


@pytest.mark.slow
@pytest.mark.parametrize("name", EVERY)
def test_a_user_who_slips_once(name):
    bench = benches.shipped(name)
    questions = play(bench.glass, bench.outputs,
                     bench.muxes[-1]).index("verify_picture")
    assert all(is_proved(name, (at + 1).__eq__, f"{at} {way}")
               for at in range(questions) for way in range(2))


@pytest.mark.slow
@pytest.mark.parametrize("name", EVERY)
def test_a_user_who_slips_in_one_answer_of_twenty(name):
    ends = [is_proved(name, lambda _, pick=random.Random(seed):
                      pick.random() < 0.05, seed) for seed in range(30)]
    assert ends.count(True) >= 29


def test_a_user_who_slips_in_most_answers_comes_to_an_end():
    for seed in range(10):
        is_proved("4digit", lambda _, pick=random.Random(seed):
                  pick.random() < 0.7, seed)


def test_it_adds_fourteen_answers_for_four_digits():
    assert play(FOUR_DIGITS).count("verify_picture") <= 14
    assert play(FOUR_DIGITS, table=FOUR_DIGITS) == ["verify_picture"] * 14


@pytest.mark.parametrize("name", SHIPPED)
def test_no_two_parts_are_lit_in_the_same_pictures(name):
    bench = benches.shipped(name)
    named = parts_of(bench.glass)
    shown = verification_pictures.for_glass(named, bench.elements(), sum(
        len(line.digits) for line in bench.glass.lines))
    signatures = [tuple(element in each.lit for each in shown)
                  for element in (*named, *sorted(
                      set(bench.elements()) - set(named))[:1])]
    assert len(set(signatures)) == len(signatures)
    assert all(map(any, signatures))


def test_no_answer_is_dropped_and_only_what_differs_moves():
    person = User(FOUR_DIGITS)
    right = person.real
    person.real = {**right, 0: right[1], 1: right[0]}
    session = session_for()
    while session.question.kind != "verify_picture":
        person.answer(session)
    before, person.real = list(session.journal.steps), right
    person.run(session)
    assert session.journal.steps[:len(before)] == before
    assert session.verification.correction_summary.startswith(
        "corrected the wiring of 1a 1b")
    assert user.wiring(session.glass) == user.wiring(FOUR_DIGITS)


@pytest.mark.parametrize("start", [0, 6])
def test_a_bar_whose_steps_all_get_one_name(start):
    glass = panel("8", leds=[("battery", 4)], start=start)
    person, session = User(glass), session_for()
    steps = person.real
    person.real = {element: [Label("battery", icon=True)] if each[0].icon
                   else each for element, each in steps.items()}
    while "one piece" not in session.question.caption:
        assert len(person.kinds) < 60
        person.answer(session)
    assert session.glass.leds[0].linked
    # The user now notices that the pieces are steps, and numbers them.
    person.real = steps
    assert person.run(session).glass.leds == glass.leds
    assert session.is_verified


@pytest.mark.parametrize("dots", [1, 2])
def test_a_colon_has_just_the_dots_that_it_has(dots):
    one, two = panel("8:8"), panel("8:8")
    two.lines[0].digits[0].colon.append(99)
    play((one, two)[dots - 1], table=(two, one)[dots - 1])


def test_parts_that_a_table_lacks_or_invents():
    table = copy.deepcopy(FOUR_DIGITS)
    del table.lines[0].digits[2].segments["f"]
    table.leds = [table.leds[1], Led("ghost", [100])]
    assert len(play(FOUR_DIGITS, table=table)) <= 30


def test_other_letters_for_fourteen_strokes_take_one_correction(convert):
    text = (ROOT / "tests/pin-tables/misread/fourteen-by-rows.csv").read_text()
    table = convert(text, "--label", "x")
    real = convert(text, "--strokes", "a b c d e f j k g h i l m n")
    assert table.lines[0].digits[0].segments["g1"] == 4 * 1 + 2
    person = User(real)
    session = person.run(session_for(table=table))
    assert user.wiring(session.glass) == user.wiring(
        real) and session.is_verified
    assert (session.verification.correction_summary
            == "the inner segments are lettered in a different order")
    assert len(person.kinds) <= 17


def test_answers_that_fit_no_glass_end_unproved():
    session = session_for(table=FOUR_DIGITS)
    for _ in range(200):
        if session.question:
            session.answer_with_parts([Label("a", 1), Label("g", 4)])
    assert not session.question and not session.is_verified
