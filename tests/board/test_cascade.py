# SPDX-License-Identifier: GPL-2.0-only
"""A cascade with a dead chip in it."""

import errno
import time

import pytest

from harness import reference
from harness.benches import bench, panel
from harness.rig import FOREVER, UNSEEN_POWER_LOSS, fails, until

pytestmark = pytest.mark.quiet


def three_lines(outputs, backplanes):
    """A line on each of three chips."""
    glass = panel()
    for chip in range(3):
        glass.lines += panel("88", backplanes=backplanes,
                             start=4 * outputs * chip).lines
    return glass


BENCHES = {(model, mux): bench(model, "i2c", three_lines(outputs, mux), mux,
                               cascade=(0, 1, 2))
           for model, outputs, mux in [
               ("pca85276", 40, 4), ("pca85276", 40, 3), ("pcf85134", 60, 2)]}


def lit(rig, *texts):
    return {e for line, text in zip(rig.bench.glass.lines, texts)
            for e in reference.still(line, text)}


def start(rig, key):
    rig.plug(BENCHES[key])
    for number in range(3):
        rig.echo("11", number)
    rig.mark()


@pytest.mark.parametrize("dead", range(3))
@pytest.mark.parametrize("key", BENCHES, ids=str)
@pytest.mark.portable
def test_the_others_stay_lit_and_it_is_restored(rig, key, dead):
    start(rig, key)
    rig.do("present", dead, 0)
    for text in ("22", "88"):
        for number in range(3):
            if number != dead:
                rig.echo(text, number)
                continue
            with fails(errno.EREMOTEIO):
                rig.echo(text, number)
        time.sleep(0.1)
    texts = ["11" if number == dead else "88" for number in range(3)]
    assert rig.lit == lit(rig, *texts)
    # Of 1, 2 and 8, only stroke c goes off and on again.
    assert rig.state().flickered <= {
        digit.segments["c"] for line in rig.bench.glass.lines
        for digit in line.digits}
    assert rig.get("bus_errors") == "1"
    assert rig.console().count(f"subaddress {dead}") == 1

    rig.mark()
    rig.do("present", dead, 1)
    rig.settles(lit(rig, "88", "88", "88"))
    assert not rig.state().flickered
    rig.echo("7", dead)
    until(lambda: not rig.activity(0.2))
    assert rig.get("bus_errors") == "1"


def test_the_check_finds_it_and_it_returns_without_its_ram(rig):
    start(rig, ("pca85276", 4))
    rig.do("present 1 0")
    rig.set("refresh_ms", 100)
    until(lambda: rig.get("bus_errors") == "1")
    rig.do("cycle 1")
    rig.do("present 1 1")
    rig.settles(lit(rig, "11", "11", "11"))
    assert all(160 <= e < 320 for e in rig.state().flickered)
    rig.unbind()
    rig.pardon(*UNSEEN_POWER_LOSS, "before the bus was initialised")


def test_the_others_come_back_after_an_outage_or_a_suspend(rig):
    start(rig, ("pca85276", 4))
    rig.do("present 2 0")
    rig.fail(count=FOREVER)
    with fails(errno.ETIMEDOUT):
        rig.echo("7")
    rig.fail(count=0)
    rig.settles(lit(rig, "7", "11", "11"))
    rig.suspend()
    assert {e for e in rig.lit if e < 320} == lit(rig, "7", "11")


def test_all_dead_is_an_outage(rig):
    start(rig, ("pca85276", 4))
    for chip in range(3):
        rig.do("present", chip, 0)
        with fails(errno.EREMOTEIO, errno.ENXIO):
            rig.echo("7", chip)
    for chip in range(3):
        rig.do("present", chip, 1)
    rig.settles(lit(rig, "7", "7", "7"))
