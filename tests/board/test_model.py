# SPDX-License-Identifier: GPL-2.0-only
"""A short run of what make soak does at length."""

import pytest

from harness import model
from harness.marks import slow

# make test takes one chip of each family, and one that keeps its picture.
QUICK = [each for each in model.BENCHES if each.model in (
    "pca8551", "pca85276", "bu9795a", "ht1621", "pcf8551")]


@pytest.mark.parametrize("which", [
    *QUICK, *slow(*(each for each in model.BENCHES if each not in QUICK))],
    ids=lambda each: each.model)
@pytest.mark.portable
@pytest.mark.smoke
def test_random_steps_match_the_model(rig, which):
    run = model.Model(rig, which, seed=7)
    run.run(300)
    assert run.done.keys() >= model.WEIGHTS.keys()
    assert run.done["fault"] >= 5 >= 5 * run.done["fault that met no transfer"]


@pytest.mark.portable
def test_only_the_unwired_corner_is_excused_after_an_upset(rig):
    run = model.Model(rig, model.CASCADE, seed=7)
    corner = 4 * 79 + 2

    def change(name, value):
        run.settings[name] = value
        rig.set(name, value)

    change("mux", 3)
    rig.do("poke 1 39 4")
    run.check()
    assert run.mismatch() == f"set() are dark, frozenset({{{corner}}}) are lit"
    run.unrepaired = run.unreachable()
    assert run.unrepaired == {corner} and not run.mismatch()

    rig.do("poke 0 39 4")
    assert run.mismatch()
    rig.do("poke 0 39 4")
    change("mux", 4)
    assert not run.mismatch() and not run.unrepaired
