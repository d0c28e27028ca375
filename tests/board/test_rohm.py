# SPDX-License-Identifier: GPL-2.0-only
"""What only ROHM's family has, and what it lacks."""

import errno

import pytest

from harness import reference
from harness.benches import ROHM, bench, panel, raw
from harness.rig import fails
from seglcdlib.model.chips import CHIPS

GLASS = panel("8.8.8.8")
BENCHES = {model: bench(model, CHIPS[model].buses[0], GLASS) for model in ROHM}
CLOCKED = bench("bu9795a", "spi", GLASS, wiring="c")
PRESET = raw("backplanes = <4>; bias-divisor = <2>; frame-rate-hz = <53>;"
             "frame-inversion; boost;", "bu9796a")
# In the simulator's control
MODESET, DISCTL, ICSET, BLKCTL = range(4)


@pytest.mark.parametrize("model", ROHM)
def test_each_setting_has_its_bits(rig, model):
    rig.plug(BENCHES[model])
    assert rig.chip.control == bytes([8, 2, 0, 0, 0])
    assert (rig.get("frame_rate"), rig.get("frame_rate_available")) == (
        "80", "53 64 71 80")
    for code, rate in reversed([*enumerate((80, 71, 64, 53))]):
        rig.set("frame_rate", rate)
        assert rig.chip.control[DISCTL] == code << 3 | 2
    rig.set("inversion", "frame")
    assert rig.chip.control[DISCTL] == 6
    rig.set("boost", 1)
    assert rig.chip.control[DISCTL] == 7
    for code, rate in enumerate((0, 0.5, 1, 2)):
        rig.set("blink", rate)
        assert rig.chip.control[BLKCTL] == code
    with fails(errno.EINVAL):
        rig.set("frame_rate", 96)
    for name in ("mux", "mux_available", "double_buffer"):
        assert not rig.exists(name)


def test_settings_from_the_device_tree(rig):
    rig.plug(PRESET)
    assert rig.chip.control == bytes([0x0c, 0x1f, 0, 0, 0])


@pytest.mark.quiet
def test_a_byte_at_the_last_address_leaves_the_first_as_it_is(rig):
    rig.plug(BENCHES["bu9795a"])
    rig.set("segments", {0, 3})
    rig.mark()
    rig.set("segments", {0, 3, *range(4, 140, 4)})
    rig.set("refresh_ms", 100)
    rig.sh("sleep 0.3")
    assert rig.lit == {0, 3, *range(4, 140, 4)} and not rig.state().flickered
    assert any(len(each.data) > 18 for each in rig.transfers())


def test_an_external_clock(rig):
    rig.plug(CLOCKED)
    rig.echo("12.34")
    assert rig.lit == reference.still(GLASS.lines[0], "12.34")
    assert rig.chip.control[ICSET] == 1 and rig.chip.control[DISCTL] == 2
    assert rig.get("frame_rate") == "64"
    assert rig.get("blink_available") == "0 0.4 0.8 1.6"


@pytest.mark.quiet
def test_the_clock_runs_to_the_end_of_the_last_frame(rig):
    """The simulator forbids it to stop sooner. A frame takes 34 ms here."""
    rig.plug(CLOCKED, "clock 15000")
    rig.set("enable", 0)
    assert not rig.state().board["clock"]


@pytest.mark.parametrize("hz", [14999, 300001])
def test_an_unusable_clock_is_refused(rig, hz):
    rig.plug(CLOCKED, f"clock {hz}", bound=False)
    assert rig.console().count(f"clocks gives {hz} Hz") == 1
