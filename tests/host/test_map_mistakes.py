# SPDX-License-Identifier: GPL-2.0-only
"""A slip in an answer to seglcd map is never saved without a word."""

import re
import types

import pytest

from harness import user
from harness.benches import panel
from harness.mapping import parts_of
from seglcdlib import Problem
from seglcdlib.board.display import DisplayDevice
from seglcdlib.cli import mapping
from seglcdlib.map import answers
from seglcdlib.map.saved import Journal
from seglcdlib.map.session import Session
from seglcdlib.map.wiring_mistakes import visible_parts
from seglcdlib.model.glass import Led, Symbol

GLASS = panel("8.", leds=[("bell", 1), ("mem", 1)])
DISPLAY = DisplayDevice("/sys/bus/i2c/devices/1-0038", "pca8561",
                        {"mux": "1:4"})


@pytest.mark.parametrize("answer, meaning", [
    ("1a-g", "1a 1b 1c 1d 1e 1f 1g"), ("1all", "1a 1b 1c 1d 1e 1f 1g"),
    ("1B-1D 1g", "1b 1c 1d 1g"), ("2f-h", "2f 2g1 2g2 2h"),
    ("2e-g", "2e 2f 2g1 2g2"), ("1a+1b", "1a 1b"), ("1a+b", "1a 1b"),
    ("1. 1:", "1point 1colon"), ("c++", "icon:c++")])
def test_what_an_answer_means(answer, meaning):
    assert " ".join(map(str, answers.parse_names(
        answer, [(1, 7), (1, 14)]))) == meaning


@pytest.mark.parametrize("answer", ["1g-a", "1a-k", "3all", "3a-g", "3."])
def test_what_the_glass_cannot_have_is_refused(answer):
    with pytest.raises(Problem):
        answers.parse_names(answer, [(1, 7), (1, 14)])


@pytest.fixture
def converse(tmp_path, monkeypatch, capsys):
    """Map a glass. Slips replace the first true answers with their key."""
    def run(slips, replies=(), glass=GLASS, in_proof=None):
        takeover = types.SimpleNamespace(
            light=lambda lit: setattr(takeover, "lit", lit),
            check=lambda: None)
        replies, asked, real = list(replies), [], parts_of(glass)

        def differing():
            drawn = visible_parts(session.question.assumed_wiring,
                                  takeover.lit)
            return " ".join(
                map(str, drawn ^ visible_parts(real, takeover.lit))) or "y"

        def answer(prompt):
            asked.append(prompt)
            assert len(asked) < 80
            if re.search("name of an icon|Save the glass|Which line", prompt):
                return replies.pop(0)
            if "(y/n)" in prompt and "°C" in prompt:
                return "y"
            if in_proof and session.verification and "piece" not in prompt:
                return in_proof
            true = user.look(glass, takeover.lit, prompt, differing)
            if slips and "What is lit" in prompt and slips[0][0] in true:
                return true.replace(*slips.pop(0))
            return true

        monkeypatch.setattr("builtins.input", answer)
        session = Session(Journal(tmp_path / "saved", DISPLAY))
        run.saves = mapping.interview(takeover, session)
        assert not slips and not replies
        assert session.is_verified == (in_proof != "skip")
        return session.glass, capsys.readouterr().out + "\n".join(asked)

    return run


def is_right(glass):
    return user.wiring(glass) == user.wiring(GLASS)


def test_each_answer_is_echoed(converse):
    glass, said = converse([("1a 1b 1c 1d 1e 1f 1g", "1all")])
    assert "Understood as: 1a 1b 1c 1d 1e 1f 1g 1point\n" in said
    assert "Understood as: icon:bell icon:mem\n" in said and is_right(glass)


@pytest.mark.parametrize("slip", ["la", "1_x_a", "abc", "1a-"])
def test_an_icon_that_looks_like_a_slip_is_confirmed(converse, slip):
    glass, said = converse([("1a", slip)], ["what", "n"])
    assert "the name of an icon" in said and is_right(glass)


def test_a_contradiction_is_named_and_the_elements_stay_lit(converse):
    glass, said = converse([("bell", "1a")])
    assert "contradicts your earlier answers about 1a" in said
    assert is_right(glass)


def test_an_earlier_slip_is_overruled_and_its_elements_lit_again(converse):
    glass, said = converse([("bell", "1a")] * 2)
    assert "will be lit again" in said and is_right(glass)


@pytest.mark.parametrize("slips", [[("1c", "")] * 2, [("1a", "bell")],
                                   [("bell", "door bell")] * 2])
def test_the_proof_in_a_terminal_mends_a_slip(converse, slips):
    glass, said = converse(list(slips))
    assert "Verification, 1 of" in said and is_right(glass)


@pytest.mark.parametrize("reply", ["y", "n"])
def test_a_doubtful_glass_is_not_saved_unproved_without_asking(converse,
                                                               reply):
    _, said = converse([("1c", "")] * 2, [reply], in_proof="skip")
    assert "digit 1 has no segment c" in said
    assert converse.saves == (reply == "y")


@pytest.mark.parametrize("typed, text, led", [
    ("°C", "degC", "°c"), ("KWH", "kWh", "kwh"), ("%rh", "%RH", "%rh")])
def test_a_unit_needs_no_syntax(converse, typed, text, led):
    glass, _ = converse([], in_proof="skip",
                        glass=panel("8.", leds=[(typed, 1)]))
    assert glass.lines[0].symbols == [Symbol([text], [8])]
    assert glass.leds == [Led(led, [8])]


def test_a_unit_of_several_pieces_in_a_terminal(converse):
    glass = panel("8.", leds=[("°C", 1), ("bar", 8), ("°C", 1)])
    mapped, said = converse([], glass=glass, in_proof="y")
    assert "about °C. Is it made of several pieces" in said
    assert "Is the whole of °C lit" in said
    assert mapped.lines[0].symbols == [Symbol(["degC"], [8, 17])]


def test_of_several_lines_a_units_own_is_asked_for(converse):
    glass, _ = converse([], ["7", "2", "2"], in_proof="skip",
                        glass=panel("8.", "8.", leds=[("kg", 1)]))
    assert [line.symbols for line in glass.lines] == [
        [], [Symbol(["kg"], [16])]]
