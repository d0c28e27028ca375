# SPDX-License-Identifier: GPL-2.0-only
"""What only the HT1621 has, and what it lacks."""

import errno

import pytest

from harness import benches, reference
from harness.benches import bench, panel, raw
from harness.rig import boot, fails, until
from vboard.sim import Chip

GLASS = panel("8.8.8.8")
TEXT = reference.still(GLASS.lines[0], "12.34")
PLAIN = bench("ht1621", "spi", GLASS)
CLOCKED = bench("ht1621", "spi", GLASS, wiring="c")
PRESET = raw("backplanes = <3>; bias-divisor = <2>; frame-rate-hz = <85>;",
             "tm1621")
ON_PINS = benches.configured(
    "dtoverlay=seglcd-ht1621-6digit,cs_pin=5,wr_pin=6,data_pin=13")
# In the simulator's control
RUNNING, BIAS_COM, SOURCE, EXTRAS = range(4)
each_way = pytest.mark.parametrize("unstated", range(4))


def test_it_starts_with_tone_timer_and_test_mode_off(rig):
    for seed in range(8):
        rig.plug(PLAIN, seed=seed)
        assert rig.chip.control == bytes([3, 0x09, 0x18, 0])
    rig.set("enable", 0)
    assert rig.chip.control[RUNNING] == 0


def test_the_check_silences_a_tone_that_noise_has_started(rig):
    rig.plug(PLAIN)
    for code in ("00001001", "10001000", "00000110", "00000111"):
        rig.do("send-bits", f"100{code}0")
    assert rig.chip.control[EXTRAS] == 0x0f
    rig.set("refresh_ms", 100)
    until(lambda: not rig.chip.control[EXTRAS])


def test_its_settings(rig):
    rig.plug(PRESET)
    assert (rig.chip.backplanes, rig.chip.bias) == (3, 2)
    for mux, rate in ((2, 128), (3, 85), (4, 64)):
        rig.set("mux", mux)
        assert rig.get("frame_rate") == str(rate)
    for value in ("static", 1):
        with fails(errno.EINVAL):
            rig.set("mux", value)
    for name in ("inversion", "boost", "double_buffer",
                 "frame_rate_available"):
        assert not rig.exists(name)


@pytest.mark.parametrize("hz, source, rate", [(32768, 0x14, 64),
                                              (256000, 0x1c, 63)])
def test_an_external_clock(rig, hz, source, rate):
    rig.plug(CLOCKED, f"clock {hz}")
    rig.echo("12.34")
    assert (rig.lit, rig.chip.control[SOURCE]) == (TEXT, source)
    assert rig.get("frame_rate") == str(rate)


@pytest.mark.parametrize("hz", [4096, 100000, 400000])
def test_an_unusable_clock_is_refused(rig, hz):
    rig.plug(CLOCKED, f"clock {hz}", bound=False)
    assert rig.console().count(f"clocks gives {hz} Hz") == 1


def test_a_controller_that_cannot_send_five_commands_is_refused(rig):
    rig.plug(PLAIN, "adapter i2c 5", bound=False)
    assert "cannot write 6 bytes" in rig.console()


@each_way
@pytest.mark.quiet
def test_a_write_leaves_the_columns_after_it_as_they_are(rig, unstated):
    rig.plug(PLAIN, f"unstated {unstated}")
    everything = set(PLAIN.elements())
    for columns in ([0], [7], [7, 8], [30], [31], [30, 31], [0, 31]):
        for lit in (set(), everything):
            rig.set("segments", lit)
            lit = lit ^ {4 * column + 3 for column in columns}
            rig.mark()
            rig.set("segments", lit)
            assert rig.lit == lit and not rig.state().flickered


@pytest.mark.quiet
def test_the_whole_glass_blinks_by_a_timer(rig):
    rig.plug(PLAIN)
    rig.echo("12.34")
    rig.set("blink", 2)
    rig.mark()
    until(lambda: rig.frames().count(set()) >= 2)
    assert set(rig.frames()) == {frozenset(), frozenset(TEXT)}
    times = [each.us for each in rig.transfers()]
    assert times[-1] - times[0] > (len(times) - 2) * 250000

    until(lambda: not rig.lit)
    rig.set("blink", 0)
    assert rig.lit == TEXT and not rig.activity()


@pytest.mark.kernels("6.1", "6.12", "debug")
def test_on_the_three_pins_that_were_named(rig):
    wired = Chip("ht1621", "spi", 0, jumpers=(5, 6, 13))
    line = rig.plug(ON_PINS, chips=[wired]).lines[0]
    rig.echo("12.34")
    assert rig.lit == reference.still(line, "12.34")
    rig.do("scramble 0")
    rig.set("refresh_ms", 100)
    rig.settles(reference.still(line, "12.34"))


@pytest.mark.kernels("6.12")
@pytest.mark.slow
def test_it_is_never_clocked_too_fast(kernel):
    """At an instruction a nanosecond, spi-gpio alone would be."""
    with boot(kernel, [ON_PINS, PLAIN], icount=True) as rig:
        for which in (ON_PINS, PLAIN):
            rig.plug(which)
            rig.set("segments", {0, 127})
            assert rig.lit == {0, 127}
        rig.finish()
