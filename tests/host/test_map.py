# SPDX-License-Identifier: GPL-2.0-only
"""How seglcd map finds its way, on many wirings and with no board."""

import json
import random

import pytest

from harness import benches, user
from harness.benches import panel
from seglcdlib import Problem, labels, mapper
from seglcdlib.board import Display
from seglcdlib.survey import Survey
from vboard.host import ROOT

SHIPPED = [path.stem for path in sorted(ROOT.glob("tests/glass/*.json"))]


def play(glass, outputs=40, backplanes=4, precise=False):
    """Map a glass; return the number of answers."""
    elements = [e for e in range(4 * outputs) if e % 4 < backplanes]
    called, steps = user.names(glass), []

    def differing():
        # The part that the picture has lit must be lit, and nothing else.
        wrong = {question.proposed[e].digit for e in question.lit
                 if [question.proposed[e]] != labels.parse(called.get(e, "x"))}
        seen = {label for e in question.lit if e in called
                for label in labels.parse(called[e])}
        if seen == {question.proposed[e] for e in question.lit}:
            return "y"
        return " ".join(map(str, wrong)) if precise else "n"

    while question := (survey := Survey(elements, steps)).question():
        answer = user.look(glass, question.lit, mapper.PROMPTS[question.kind],
                           differing)
        steps.append(mapper.understand(survey, question, answer.lower()))
        steps = json.loads(json.dumps(steps))
        assert len(steps) < 3 * len(elements)
    assert user.wiring(labels.assemble(survey.named, survey.shape)) \
        == user.wiring(glass)
    return len(steps)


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
    assert play(glass, backplanes=backplanes) <= 40


@pytest.mark.parametrize("precise", [False, True])
@pytest.mark.parametrize("name", SHIPPED)
def test_real_glass(name, precise):
    bench = benches.shipped(name)
    play(bench.glass, bench.outputs, bench.glass.backplanes, precise)


@pytest.mark.parametrize("seed", range(40))
def test_no_swap_in_a_regular_wiring_goes_unnoticed(seed):
    pick = random.Random(seed)
    glass = panel("8." * 6, leds=[("bar", 2)])
    one, other = pick.choices(glass.lines[0].digits[2:], k=2)
    a, b = pick.sample("abcdefg", 2)
    one.strokes[a], other.strokes[b] = other.strokes[b], one.strokes[a]
    play(glass, precise=seed % 2)


@pytest.mark.parametrize("answer, said", [
    ("1a", "there already"), ("3a", "numbered 1 to 2"), ("1h", "has no h"),
    ("1q", "no part"), ("col", "which digit"), ("2minus", "stands alone"),
    ("1b 2c", "one digit"), ("y", "name it"), ("x" * 31, "30 bytes"),
    ("bell", "bell#1")])
def test_a_wrong_answer_is_turned_back(answer, said):
    survey = Survey(range(160), [{"lines": "2"},
                                 {"named": {"0": "1a", "1": "bell"}}])
    with pytest.raises(Problem, match=said):
        mapper.understand(survey, survey.question(), answer)


DISPLAY = Display("/sys/bus/i2c/devices/1-0038", "pca8561", {"mux": "1:2"})
SAVED = """{"format": 1,
    "display": {"chip": "pca8561", "outputs": 18, "backplanes": 2},
    "steps": [{"lines": "1"}, {"named": {"0": "1b 1c"}}, {"dark": [1, 4]},
              {"some": [5, 8]}, {"named": {"8": "icon:bar#2"}},
              {"checked": 0, "wrong": [], "proposed": {"9": "1point"}}]}"""


def test_saved_answers_of_format_1_load(tmp_path):
    (tmp_path / "saved").write_text(SAVED)
    survey = mapper.Journal(tmp_path / "saved", DISPLAY).survey()
    glass = labels.assemble(survey.named, survey.shape)
    assert user.names(glass) == {0: "1b 1c", 8: "bar", 9: "1DP"}


@pytest.mark.parametrize("old, new", [
    ('"format": 1', '"format": 2'), ("pca8561", "pca8551"), ("]}", ""),
    ('"0": "1b', '"2": "1b'), ("1point", "5point"), ('{"lines": "1"}', "7")])
def test_saved_answers_that_do_not_fit_are_kept(tmp_path, old, new):
    (tmp_path / "saved").write_text(SAVED.replace(old, new))
    with pytest.raises(Problem, match="cannot go on from"):
        mapper.Journal(tmp_path / "saved", DISPLAY)
    assert (tmp_path / "saved").read_text() == SAVED.replace(old, new)
