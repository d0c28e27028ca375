# SPDX-License-Identifier: GPL-2.0-only
"""Units that are made of several elements, such as °C and °F."""

import random

import pytest

from harness import benches, user
from harness.benches import panel
from harness.mapping import User, session_for
from seglcdlib.board.display import DisplayDevice
from seglcdlib.map.saved import Journal
from seglcdlib.map.session import Session
from seglcdlib.map.wiring_mistakes import visible_parts
from seglcdlib.model.glass import Symbol
from seglcdlib.model.labels import Label
from vboard.host import ROOT

THERMOMETER = benches.shipped("lktmzl02-thermometer").glass
CELSIUS = Label("°C", icon=True, line=1, unit=True)
FAHRENHEIT = Label("°F", icon=True, line=1, unit=True)
PERCENT = Label("%", icon=True, line=5, unit=True)
UNITS = {CELSIUS: {69, 70}, FAHRENHEIT: {70, 71}, PERCENT: {95}}
SYMBOLS = [[Symbol(["degC"], [69, 70]), Symbol(["degF"], [70, 71])],
           [Symbol(["%"], [95])]]


def every(whole, partial):
    return whole + partial


# Which units a user marks, of those that are wholly and partly lit
HABITS = {"every unit": every,
          "whole units first": lambda whole, partial: whole or partial,
          "one unit": lambda whole, partial: (whole + partial)[:1],
          "only whole units": lambda whole, partial: whole}


class UnitUser(User):
    """A user of a glass whose units have several pieces."""

    def __init__(self, glass, units, habit=every):
        super().__init__(glass)
        self.units, self.habit = units, habit
        for element in set().union(*units.values()):
            self.real.pop(element, None)

    def answer(self, session):
        question, lit = session.question, set(session.question.lit)
        if question.kind in ("digit_count", "is_anything_lit",
                             "check_guesses"):
            if question.kind == "is_anything_lit" and any(
                    lit & pieces for pieces in self.units.values()):
                return session.answer("y")
            return super().answer(session)

        self.kinds.append(question.kind)
        if question.kind == "has_pieces":
            return session.answer("ny"[len(self.units[question.unit]) > 1])
        if question.kind == "is_unit_complete":
            return session.answer("ny"[self.units[question.unit] == lit])
        whole = [unit for unit, pieces in self.units.items() if pieces <= lit]
        partial = [unit for unit, pieces in self.units.items()
                   if pieces & lit and unit not in whole]
        # Nobody overlooks a lit piece when asked about pieces.
        habit = every if question.kind == "which_units" else self.habit
        return session.answer_with_parts(
            [*visible_parts(self.real, lit), *habit(whole, partial)])


def symbols_of(session):
    return [line.symbols for line in session.glass.lines]


@pytest.mark.parametrize("habit", HABITS)
def test_two_units_share_the_degree_sign(habit):
    person = UnitUser(THERMOMETER, UNITS, HABITS[habit])
    session = person.run(session_for())
    assert session.is_verified and symbols_of(session) == SYMBOLS
    assert user.wiring(session.glass)[0] == user.wiring(THERMOMETER)[0]
    assert [led.function for led in session.glass.leds] == ["%", "battery",
                                                            "signal"]
    assert "has_pieces" in person.kinds and len(person.kinds) <= 50


@pytest.mark.slow
@pytest.mark.parametrize("habit", list(HABITS)[:3])
@pytest.mark.parametrize("seed", range(8))
def test_pieces_that_are_far_apart(seed, habit):
    sign, *letters = random.Random(seed).sample(range(16, 72), 4)
    units = {CELSIUS: {sign, letters[0]}, FAHRENHEIT: {sign, *letters[1:]}}
    session = UnitUser(panel("8.8"), units, HABITS[habit]).run(session_for(18))
    assert session.is_verified and symbols_of(session) == [[
        Symbol(["degC"], sorted(units[CELSIUS])),
        Symbol(["degF"], sorted(units[FAHRENHEIT]))]]


def answer_until(kind, person, session):
    while session.question.kind != kind:
        person.answer(session)


def test_verification_finds_a_piece_that_was_overlooked():
    person = UnitUser(panel("8.8"), {CELSIUS: {16, 17}})
    session = session_for(18)
    answer_until("verify_picture", person, session)
    person.units[CELSIUS].add(60)
    assert symbols_of(person.run(session)) == [[Symbol(["degC"],
                                                       [16, 17, 60])]]


@pytest.mark.slow
@pytest.mark.parametrize("wrong", [[], [FAHRENHEIT], [CELSIUS, PERCENT]])
@pytest.mark.parametrize("earlier", range(4))
def test_a_wrong_answer_about_a_piece_is_asked_again(earlier, wrong):
    person, session = UnitUser(THERMOMETER, UNITS), session_for()
    answer_until("which_units", person, session)
    for _ in range(earlier):
        person.answer(session)
    assert session.question.kind == "which_units"
    session.answer_with_parts(wrong)
    assert person.run(session).is_verified and symbols_of(session) == SYMBOLS
    assert len(person.kinds) <= 75


def test_a_unit_that_never_looks_complete_ends_unverified():
    person, session = UnitUser(THERMOMETER, UNITS), session_for()
    for _ in range(100):
        if session.question and session.question.kind == "is_unit_complete":
            session.answer("n")
        elif session.question:
            person.answer(session)
    assert not session.question and not session.is_verified
    assert "unit:°C has not been seen complete" in session.warnings()


def test_a_mistake_about_a_unit_of_one_piece():
    person, session = UnitUser(panel("8.8"), {CELSIUS: {16}}), session_for(18)
    answer_until("what_is_lit", person, session)
    session.answer_with_parts(
        [*visible_parts(person.real, session.question.lit), CELSIUS])
    assert person.run(session).is_verified and person.kinds.count(
        "has_pieces") == 1
    assert symbols_of(session) == [[Symbol(["degC"], [16])]]


def test_a_table_that_lacks_the_pieces():
    table = panel("8.8")
    session = UnitUser(table, {CELSIUS: {16, 40}}).run(
        session_for(18, table=table))
    assert session.is_verified
    assert symbols_of(session) == [[Symbol(["degC"], [16, 40])]]


def test_saved_answers_of_format_4_load():
    """The thermometer, with a contradiction and a renamed bar."""
    session = Session(Journal(
        ROOT / "tests/formats/saved-mapping-4.json",
        DisplayDevice("/sys/bus/i2c/devices/1-0038", "pcf85176")))
    assert session.is_verified and symbols_of(session) == SYMBOLS
    assert user.wiring(session.glass)[0] == user.wiring(THERMOMETER)[0]
    assert [led.function for led in session.glass.leds] == ["%", "Radio link",
                                                            "battery"]
