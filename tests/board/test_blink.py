# SPDX-License-Identifier: GPL-2.0-only
"""Blinking parts of the glass: by the second bank, or by a timer."""

import errno

import pytest

from harness import reference
from harness.benches import bench, panel
from harness.rig import FOREVER, fails, until

BENCHES = {(model, n): bench(model, "i2c", panel("8.88", backplanes=n), n)
           for model, n in [("pca85276", 1), ("pca85276", 2), ("pca85276", 3),
                            ("pca85276", 4), ("pca8551", 1), ("pca8551", 4)]}
BY_BANK = [("pca85276", 1), ("pca85276", 2)]


def start(rig, key):
    line = rig.plug(BENCHES[key]).lines[0]
    rig.echo("1.23")
    rig.set("./blink_digits", "0")
    rig.set("blink", 10)
    return line


@pytest.mark.parametrize("buffered", [0, 1])
@pytest.mark.parametrize("key", BY_BANK)
@pytest.mark.quiet
@pytest.mark.portable
def test_by_bank(rig, key, buffered):
    line = start(rig, key)
    rig.set("double_buffer", buffered)
    rig.echo("4.56")
    state = rig.state()
    assert state.lit == reference.still(line, "4.56")
    assert state.steady == reference.still(line, " 56")
    assert rig.chip.blink_hz == 6.25 and rig.get("./blink_digits") == "0"

    rig.mark()
    assert not rig.activity() and not rig.sent

    rig.set("blink_segments", reference.still(line, "  8"))
    assert rig.state().steady == reference.still(line, " 5")
    rig.set("./blink_digits", "")
    assert rig.state().steady == reference.still(line, "4.5")
    rig.set("blink_segments", "")
    assert (rig.lit, rig.state().steady) == (state.lit, set())


@pytest.mark.parametrize("key", [key for key in BENCHES if key not in BY_BANK])
@pytest.mark.quiet
def test_by_timer(rig, key):
    line = start(rig, key)
    full, part = (reference.still(line, text) for text in ("1.23", " 23"))
    rig.mark()
    until(lambda: rig.frames().count(part) >= 2 and full in rig.frames())
    assert rig.state().flickered == full - part and not rig.chip.blink_hz

    until(lambda: rig.lit == part)
    rig.set("blink", 0)
    rig.mark()
    assert not rig.activity() and rig.lit == full


@pytest.mark.quiet
def test_the_timer_is_never_faster_than_the_rate(rig):
    start(rig, ("pca85276", 4))
    rig.mark()
    times = until(lambda: len(found := rig.transfers()) > 12 and found)
    # Each edge is 80 ms on; the first may have come up to a phase late.
    assert times[-1].us - times[0].us > (len(times) - 3) * 80000


def test_blinking_follows_a_change_of_mux(rig):
    line = start(rig, ("pca85276", 2))
    part = reference.still(line, " 23")
    rig.set("mux", 4)
    assert not rig.chip.blink_hz
    rig.settles(part)
    rig.set("mux", 2)
    state = rig.state()
    assert (state.lit, state.steady) == (reference.still(line, "1.23"), part)


@pytest.mark.quiet
def test_steady_parts_do_not_blink_in_the_midst_of_a_change_of_mux(rig):
    line = start(rig, ("pca85276", 2))
    rig.fail(1, FOREVER)
    with fails(errno.ETIMEDOUT):
        rig.set("mux", 4)
    assert rig.state().steady >= reference.still(line, " 23")
