# SPDX-License-Identifier: GPL-2.0-only
"""Supplies, reset pin and clock. The simulator forbids any wrong order."""

import errno

import pytest

from harness import reference
from harness.benches import (HOLTEK, KINDS, PCA85276_I2C, PCA8551_I2C, ROHM,
                             bench, panel, wired)
from harness.rig import FOREVER, MODULES, boot, fails, until

GLASS = panel("8.8.8.8", leds=[("alarm", 1)])
WIRED = {key: wired(key, GLASS) for key in KINDS}
PLAIN = {key: bench(*key, GLASS) for key in KINDS}
CLOCKED = bench("pca8551", "i2c", GLASS, wiring="c")
VLCD_NOT_DESCRIBED = bench("pca8551", "i2c", GLASS, wiring="v")
VLCD_FROM_RAIL = bench("pca8551", "i2c", GLASS, wiring="v",
                       extra=["vlcd-supply = <&rail>;"])
ALWAYS_VLCD = [VLCD_NOT_DESCRIBED, VLCD_FROM_RAIL]
ONE_SUPPLY = bench("pca8551", "i2c", GLASS, wiring="t")
# With no acknowledge, transfers to this chip succeed while it is in reset.
WRITE_ONLY = bench("pca8561", "spi", GLASS, wiring="sr", three_wire=False)
TEXT = reference.still(GLASS.lines[0], "12.34")
ON = ["vdd on", "clock on", "vlcd on", "reset off", "bus"]
OFF = ["bus", "reset on", "vlcd off", "clock off", "vdd off"]


def expected(events, key):
    return [event for event in events
            if "reset" not in event or "r" in WIRED[key].chips[0].wiring]


@pytest.mark.parametrize("key", KINDS)
@pytest.mark.quiet
@pytest.mark.smoke
def test_order_at_probe_suspend_and_unbind(rig, key):
    rig.plug(WIRED[key])
    assert [e for e in rig.events() if e != "reset on"] == expected(ON, key)
    rig.echo("12.34")
    rig.mark()
    rig.suspend()
    assert rig.events() == expected(
        [*OFF, "suspend on", "suspend off", *ON], key)
    assert rig.lit == TEXT
    rig.mark()
    rig.unbind()
    assert rig.events() == expected(OFF, key)


@pytest.mark.parametrize("key", KINDS)
@pytest.mark.quiet
def test_order_on_enable(rig, key):
    rig.plug(WIRED[key])
    rig.mark()
    rig.set("enable", 0)
    rig.echo("12.34")
    rig.set("enable", 1)
    # A command chip's clock is to run at all times, and an HT1621 that is off
    # gets its text later.
    assert rig.events() == (["bus"] if rig.bench.command else [
        "bus", "clock off", *["bus"] * (key[0] not in HOLTEK), "clock on",
        "bus"])
    assert rig.lit == TEXT


@pytest.mark.quiet
def test_the_clock_runs_until_the_chip_is_known_to_be_off(rig):
    rig.plug(CLOCKED)
    rig.fail(count=FOREVER)
    with fails(errno.ETIMEDOUT):
        rig.set("enable", 0)
    rig.mark()
    rig.suspend()
    assert "clock off" not in rig.events()
    rig.fail(count=0)
    until(lambda: not rig.state().board["clock"])
    assert not rig.chip.enabled


@pytest.mark.parametrize("key", KINDS)
@pytest.mark.quiet
def test_a_bus_that_fails_at_suspend_is_reported_and_the_power_goes(rig, key):
    rig.plug(WIRED[key])
    rig.echo("12.34")
    rig.mark()
    rig.fail(count=FOREVER)
    rig.suspend()
    asleep = rig.events()[:rig.events().index("suspend on")]
    assert {"vlcd off", "vdd off"} <= set(asleep)
    # ROHM's chips drive the glass from VDD, so VLCD going off proves nothing.
    assert ("clock off" in asleep[asleep.index("vlcd off"):]) == (
        "clock off" in asleep) == (key[0] not in ROHM)
    assert int(rig.get("bus_errors")) > 3
    until(lambda: "transfer failed" in rig.console())
    rig.fail(count=0)
    rig.settles(TEXT)
    # With no bus and no reset pin, nothing can disable the chip first.
    if rig.bench.write_only:
        rig.pardon("without its supplies")


@pytest.mark.parametrize("key", KINDS)
def test_resume_restores_all_after_power_was_lost(rig, key):
    rig.plug(PLAIN[key])
    rig.echo("12.34")
    for name, value in (("bias", "1/2"), ("blink", 2 * (key[0] not in HOLTEK)),
                        ("refresh_ms", 100), ("segments", 60),
                        ("leds/lcd::alarm/brightness", 1)):
        rig.set(name, value)
    mux = rig.bench.muxes[-2:][0]
    rig.set_mux(mux)
    lit = {e for e in TEXT | {60, *GLASS.leds[0].elements} if e % 4 < mux}
    rig.settles(lit)
    control = rig.chip.control
    rig.suspend()
    assert (rig.lit, rig.chip.control) == (lit, control)

    rig.set("enable", 0)
    rig.suspend()
    assert not rig.chip.enabled


@pytest.mark.quiet
def test_nothing_moves_while_suspended(rig):
    rig.plug(WIRED[PCA85276_I2C], "clock 4800")
    for name, value in (("./line/scroll_step_ms", 10), ("refresh_ms", 100),
                        ("./blink_digits", 0), ("blink", 9),
                        ("leds/lcd::alarm/trigger", "heartbeat")):
        rig.set(name, value)
    rig.echo("12345678")
    delay = "/sys/module/suspend/parameters/pm_test_delay"
    rig.set(delay, 1)
    rig.suspend()
    rig.set(delay, 0)
    events = rig.events()
    assert events[events.index("suspend on") + 1] == "suspend off"
    assert "seglcd_blink_work" in rig.activity()
    rig.set("blink", 0)
    rig.mark()
    until(lambda: len(rig.frames()) > 8)


@pytest.mark.parametrize("hz, mux, rate, ff", [
    (512, 4, 64, 1), (512, 1, 256, 7), (1024, 3, 171, 4), (4096, 4, 512, 7),
    (100, 4, 13, 0)])
def test_an_external_clock_sets_the_frame_rate(rig, hz, mux, rate, ff):
    rig.plug(CLOCKED, f"clock {hz}")
    rig.set("mux", mux)
    assert (rig.chip.control[0], rig.get("frame_rate")) == (ff << 2 | 2,
                                                            str(rate))
    assert not rig.exists("frame_rate_available")
    with fails(errno.EACCES):
        rig.set("frame_rate", 64)


def test_an_external_clock_on_a_command_chip(rig):
    rig.plug(WIRED[PCA85276_I2C], "clock 1536")
    assert rig.get("frame_rate") == "64"
    assert rig.get("blink_available") == "0 0.5 1 2"
    rig.set("blink", 1)
    assert rig.chip.control[2] == 2


@pytest.mark.parametrize("hz", [0, 3, 4097])
def test_an_unusable_clock_is_refused(rig, hz):
    rig.plug(CLOCKED, f"clock {hz}", bound=False)
    assert f"clocks gives {hz} Hz" in rig.console()


@pytest.mark.parametrize("key", KINDS)
def test_vdd_stays_on_while_another_device_keeps_vlcd_on(rig, key):
    rig.plug(WIRED[key])
    rig.echo("12.34")
    rig.do("share-vlcd 1")
    try:
        rig.suspend()
        assert rig.lit == TEXT
        rig.unbind()
        rig.fail(count=FOREVER)
        with fails(errno.ETIMEDOUT, errno.ENODEV):
            rig.bind()
        rig.fail(count=0)
        rig.do("unplug")
        assert "vdd off" not in rig.events() and not rig.lit
    finally:
        rig.do("share-vlcd 0")
    # Unbind gives the clock back, though a command chip wants one.
    rig.pardon(*["under a disabled chip"] * rig.bench.command)

    # The next binding takes VDD over, and can let it go.
    rig.do("plug", f"/benches/{rig.bench.name}")
    rig.unbind()
    assert not rig.state().board["vdd"]


@pytest.mark.kernels("6.12", "debug")
@pytest.mark.slow
def test_vdd_stays_on_under_a_vlcd_that_is_always_on(kernel):
    """On a board of its own, as nothing can switch VDD off afterwards."""
    with boot(kernel, ALWAYS_VLCD) as rig:
        rig.plug(VLCD_NOT_DESCRIBED)
        for which in ALWAYS_VLCD:
            rig.do("unplug")
            rig.do("plug", f"/benches/{which.name}")
            rig.echo("12.34")
            rig.suspend()
            assert rig.lit == TEXT
            rig.sh(f"rmmod {' '.join(MODULES)} bu9796-core pca8551-core "
                   "seglcd")
            assert not rig.exists("/sys/module/seglcd") and not rig.lit
            rig.sh("cat /sys/kernel/debug/regulator/regulator_summary")
            rig.load()
        assert "vdd off" not in rig.events()
        assert "enabled=0 vdd=1 vlcd=0 clock=0 forbidden=0" in rig.shut_down()


def test_one_supply_for_both_goes_off(rig):
    rig.plug(ONE_SUPPLY)
    rig.echo("12.34")
    rig.suspend()
    assert rig.lit == TEXT and "vdd off" in rig.events()
    rig.unbind()
    assert not rig.state().board["vdd"]


def test_a_supply_that_fails(rig):
    rig.plug(WIRED[PCA8551_I2C], "break-vlcd 1", bound=False)
    assert "cannot enable supplies" in rig.console()
    assert not rig.state().board["vdd"] and not rig.state().board["clock"]

    rig.plug(WIRED[PCA8551_I2C])
    rig.echo("12.34")
    rig.do("break-vlcd 1")
    rig.suspend()
    # Each retry turns VDD on briefly, and the registers are then random.
    rig.settles(set())
    rig.do("break-vlcd 0")
    rig.settles(TEXT)


@pytest.mark.quiet
def test_a_reset_pin_that_cannot_be_released_is_reported_and_retried(rig):
    rig.plug(WRITE_ONLY)
    rig.echo("12.34")
    # Suspend asserts the pin, and resume asserts it again before the release.
    rig.do("fail-gpio", 2, FOREVER, errno.EIO)
    rig.suspend()
    with fails(errno.EIO):
        rig.echo("12.34")
    assert "cannot set reset-gpios" in rig.console()
    assert rig.state().board["reset"]
    rig.fail(count=0)
    rig.settles(TEXT)


# The debug kernel is built without hibernation.
@pytest.mark.kernels("6.12")
@pytest.mark.quiet
@pytest.mark.slow
@pytest.mark.deep_only
def test_a_reset_pin_that_fails_once_after_hibernation(rig):
    rig.plug(WRITE_ONLY)
    rig.echo("12.34")
    rig.set("retain_state_suspended", 1)
    # The board comes back with reset asserted.
    rig.do("loses 4")
    rig.do("fail-gpio", 0, 1, errno.EIO)
    rig.set("/sys/power/pm_test", "devices")
    rig.set("/sys/power/state", "disk")
    assert rig.state().board["faults"] == 1
    assert rig.lit == TEXT


@pytest.mark.kernels("6.12")
@pytest.mark.parametrize("key", KINDS)
@pytest.mark.slow
def test_shutdown(kernel, key):
    with boot(kernel, [WIRED[key]]) as rig:
        rig.plug(WIRED[key])
        rig.echo("12345678")
        assert "enabled=0 vdd=0 vlcd=0 clock=0 forbidden=0" in rig.shut_down()
