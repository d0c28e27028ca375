# SPDX-License-Identifier: GPL-2.0-only
"""What only the HT1621 has, and what it lacks."""

import errno
import re

import pytest

from harness import benches, reference
from harness.benches import bench, panel, raw, wired
from harness.rig import FOREVER, PICTURE, boot, fails, until
from vboard.host import ROOT
from vboard.sim import Chip, elements

GLASS = panel("8.8.8.8")
TEXT = reference.still(GLASS.lines[0], "12.34")
PLAIN = bench("ht1621", "spi", GLASS)
FAST = raw("spi-max-frequency = <150000>;", "ht1621")
CLOCKED = bench("ht1621", "spi", GLASS, wiring="c")
PRESET = raw("backplanes = <3>; bias-divisor = <2>; frame-rate-hz = <85>;",
             "tm1621")
ON_PINS = benches.configured(
    "dtoverlay=seglcd-ht1621-6digit,cs_pin=5,wr_pin=6,data_pin=13")
WIRED = wired(("ht1621", "gpio"), GLASS, benches.STAYING_ON)
CLOCKED_ON_PINS = bench("ht1621", "gpio", GLASS, wiring="c")
NO_WR = benches.declare(
    ("", "", 'display { compatible = "holtek,ht1621"; cs-gpios = <&sim 17 1>; '
     "data-gpios = <&sim 22 0>; };"), WIRED.chips, GLASS, node="display")
TWO_ON_PINS = benches.declare(
    ("", "", *(
        f'display-{cs} {{ compatible = "holtek,ht1621"; '
        f"cs-gpios = <&sim {cs} 1>; wr-gpios = <&sim {cs + 1} 0>; "
        f"data-gpios = <&sim {cs + 2} 0>; }};" for cs in (0, 17))),
    [Chip("ht1621", "spi", 0, jumpers=(cs, cs + 1, cs + 2)) for cs in (0, 17)],
    GLASS, node="display-0")
UNKNOWN = benches.declare(
    ("", 'display@0 { compatible = "test,clone"; reg = <0>; };'), PLAIN.chips,
    GLASS)
ON_SPI_GPIO = benches.from_overlay(
    ROOT / "tests/formats/ht1621-on-spi-gpio.dts")
# In the simulator's control
RUNNING, BIAS_COM, SOURCE, EXTRAS = range(4)
# The last GPIO write in an update of one column. Before it, CS falls, and each
# bit of two bytes takes three writes.
CS_RISES = 1 + 2 * 8 * 3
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


def test_a_controller_that_cannot_go_slowly_enough_is_refused(rig):
    rig.plug(PLAIN, "slowest-spi 325000", bound=False)
    assert re.search("cannot go below 325000 Hz.*wr-gpios", rig.console())
    rig.plug(FAST, "slowest-spi 140000")
    rig.set("segments", 3)
    assert rig.lit == {3}


@pytest.mark.parametrize("pause_us", [0, 50], ids=["fast", "sleeping"])
def test_on_the_three_pins_that_were_named(rig, pause_us):
    chip = Chip("ht1621", "spi", 0, jumpers=(5, 6, 13))
    line = rig.plug(ON_PINS, f"slow {pause_us}", chips=[chip]).lines[0]
    rig.echo("12.34")
    assert rig.lit == reference.still(line, "12.34")
    rig.do("scramble 0")
    rig.set("refresh_ms", 100)
    rig.settles(reference.still(line, "12.34"))


@pytest.mark.quiet
def test_on_pins_from_the_boot_loader_through_suspend_to_unbind(rig):
    rig.plug(WIRED, *rig.boot_loader(WIRED))
    assert rig.lit == PICTURE
    rig.echo("12.34")
    for retained in (1, 0):
        rig.set("retain_state_suspended", retained)
        rig.mark()
        rig.suspend()
        assert rig.lit == TEXT and ("vdd off" in rig.events()) != retained
    rig.unbind()
    assert not rig.lit and not rig.state().board["vdd"]


# Older kernels discard the errors of gpiod_set_value_cansleep().
@pytest.mark.kernels("debug")
@pytest.mark.quiet
@pytest.mark.parametrize("count", [1, FOREVER], ids=["once", "outage"])
def test_a_gpio_write_that_fails_is_reported_and_retried(rig, count):
    rig.plug(CLOCKED_ON_PINS)
    # CS falls; each write of the first two bits; the last bit; CS rises.
    for number, skip in enumerate([*range(7), CS_RISES - 1, CS_RISES]):
        errors = int(rig.get("bus_errors"))
        lit = {number % 4}
        rig.do("fail-gpio", skip, count, errno.EREMOTEIO)
        with fails(errno.EREMOTEIO):
            rig.set("segments", lit)
        assert int(rig.get("bus_errors")) > errors
        rig.fail(count=0)
        rig.settles(lit)
        # This waits for the retry to end, and must succeed.
        rig.set("segments", lit)
        assert rig.chip.control == bytes([3, 0x09, 0x14, 0])
        rig.pardon("byte broken off")


@pytest.mark.kernels("debug")
@pytest.mark.quiet
def test_dead_gpio_lines_fail_a_write_and_keep_the_clock_running(rig):
    rig.plug(CLOCKED_ON_PINS)
    rig.echo("12.34")
    rig.do("fail-gpio", 0, FOREVER, errno.EIO)
    with fails(errno.EIO):
        rig.echo("56.78")
    rig.unbind()
    assert rig.lit == TEXT and rig.state().board["clock"]
    rig.fail(count=0)
    rig.bind()
    rig.unbind()
    assert not rig.lit and not rig.state().board["clock"]


@pytest.mark.kernels("debug")
@pytest.mark.quiet
def test_the_frame_after_cs_failed_to_rise_is_not_lost(rig):
    """That frame turns the display off, which unbind relies on."""
    rig.plug(CLOCKED_ON_PINS)
    rig.do("fail-gpio", CS_RISES, FOREVER, errno.EIO)
    with fails(errno.EIO):
        rig.set("segments", 3)
    assert rig.lit == {3}
    rig.mark()
    rig.fail(count=0)
    until(lambda: set() in rig.frames())
    rig.settles({3})


def test_two_chips_on_separate_pins(rig):
    rig.plug(TWO_ON_PINS)
    second = rig.path.replace("display-0", "display-17")
    rig.set("segments", 3)
    rig.set(f"{second}/segments", 9)
    assert [elements(chip.glass) for chip in rig.state().chips] == [{3}, {9}]
    rig.do("unplug")
    assert not rig.lit and not rig.exists(f"{second}/frame")


@pytest.mark.smoke
def test_driver_override_binds_it_to_an_unknown_device(rig):
    rig.plug(UNKNOWN, bound=False)
    rig.set("driver_override", "ht1621")
    rig.bind()
    rig.set("segments", 127)
    assert rig.lit == {127}


def test_a_missing_pin_is_named(rig):
    rig.plug(NO_WR, bound=False)
    assert "cannot get wr-gpios" in rig.console()


# Debian's 5.10 has no spi-gpio.
@pytest.mark.kernels("6.1", "6.12", "debug")
def test_a_tree_with_spi_gpio_loads_and_is_told_what_to_change(rig):
    line = rig.plug(ON_SPI_GPIO).lines[0]
    rig.echo("12.34")
    assert rig.lit == reference.still(line, "12.34")
    assert rig.console().count("cs-gpios, wr-gpios and data-gpios") == 1
    rig.unbind()
    rig.pardon("WR is high")


@pytest.mark.kernels("6.12")
@pytest.mark.slow
def test_every_time_is_kept_on_a_fast_processor(kernel):
    """At an instruction a nanosecond"""
    with boot(kernel, [ON_PINS, PLAIN, ON_SPI_GPIO], icount=True) as rig:
        for which in (ON_PINS, PLAIN, ON_SPI_GPIO):
            rig.plug(which)
            rig.set("segments", {0, 127})
            assert rig.lit == {0, 127}
        rig.unbind()
        assert len(rig.sim.offences()) == 1
        rig.pardon("WR is high")
        rig.finish()


@pytest.mark.kernels("6.12")
@pytest.mark.slow
def test_shutdown_on_pins(kernel):
    with boot(kernel, [WIRED]) as rig:
        rig.plug(WIRED)
        rig.echo("12.34")
        rig.set("retain_state_shutdown", 0)
        assert "enabled=0 vdd=0 vlcd=0 clock=0 forbidden=0" in rig.shut_down()
