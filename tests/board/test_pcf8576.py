# SPDX-License-Identifier: GPL-2.0-only
"""The PCF8576, and the parts that have its clock and its supplies."""

import errno

import pytest

from harness import reference
from harness.benches import bench, panel, raw
from harness.rig import FOREVER, until

GLASS = panel("8.8.8.8")
TEXT = reference.still(GLASS.lines[0], "12.34")
CLOCKED = {model: bench(model, glass=GLASS, wiring="sc") for model in (
    "pcf8576", "pcf8576d", "pcf8566", "bl55066", "bl55077")}
BL55028 = bench("bl55028")
OWN_CLOCK = [bench("pcf8576c"), BL55028]
SAYS_64_HZ = raw("nxp,frame-rate-hz = <64>;", "pcf8576")
LOW_POWER = 0x10


@pytest.mark.parametrize("hz, rate, bit", [(32768, 68, LOW_POWER),
                                           (184320, 64, 0)])
@pytest.mark.parametrize("model", ["pcf8576", "pcf8566", "bl55066", "bl55077"])
def test_a_slow_clock_gets_the_low_power_bit(rig, model, hz, rate, bit):
    rig.plug(CLOCKED[model], f"clock {hz}")
    rig.echo("12.34")
    rig.set("mux", 3)
    rig.set("mux", 4)
    assert (rig.lit, rig.chip.control[0] & LOW_POWER) == (TEXT, bit)
    assert rig.get("frame_rate") == str(rate)
    assert float(rig.get("blink_available").split()[-1]) == pytest.approx(
        hz / (15360 if bit else 92160), abs=0.0001)


@pytest.mark.parametrize("which", OWN_CLOCK, ids=lambda each: each.model)
def test_its_own_oscillator_runs_without_that_bit(rig, which):
    for seed in range(4):
        rig.plug(which, "scramble 0", seed=seed)
        assert not rig.chip.control[0] & LOW_POWER


@pytest.mark.parametrize("model, hz, warned", [
    ("pcf8576d", 959, True), ("pcf8576d", 960, False),
    ("pcf8576d", 2640, False), ("pcf8576d", 24000, True),
    ("pcf8576", 500000, False), ("pcf8576", 500001, True)])
def test_a_clock_outside_the_data_sheet_works_with_a_warning(rig, model, hz,
                                                             warned):
    rig.plug(CLOCKED[model], f"clock {hz}")
    rig.echo("12.34")
    assert rig.lit == TEXT
    assert ("the data sheet allows" in rig.console()) == warned


def test_a_tree_with_the_rate_that_was_once_reported_still_loads(rig):
    rig.plug(SAYS_64_HZ)
    assert rig.chip.enabled and not rig.exists("frame_rate")
    assert "nxp,frame-rate-hz is ignored" in rig.console()


@pytest.mark.quiet
def test_vlcd_going_off_does_not_stop_the_drive(rig):
    rig.plug(CLOCKED["pcf8576"], "clock 184320")
    rig.fail(count=FOREVER, error=errno.EIO)
    rig.unbind()
    assert rig.state().board["clock"]
    rig.pardon("without its supplies")
    rig.fail(count=0)
    rig.bind()
    rig.unbind()
    assert not rig.state().board["clock"]


@pytest.mark.quiet
@pytest.mark.parametrize("mux", [1, 2])
def test_a_change_to_1_3_clears_what_an_upset_left_out_of_sight(rig, mux):
    """With no second bank, a BL55028's third row cannot be reached before."""
    rig.plug(BL55028)
    rig.set("mux", mux)
    for column in (0, 18):
        rig.do("poke 0", column, 0b100)
    rig.mark()
    rig.set("refresh_ms", 100)
    until(lambda: rig.sent)
    rig.set("refresh_ms", 0)
    rig.set("mux", 3)
    assert not rig.lit
