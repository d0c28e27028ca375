# SPDX-License-Identifier: GPL-2.0-only
"""The external clock never stops under a glass that may be driven."""

import errno

import pytest

from harness import benches, reference
from harness.benches import KEEP_BOOT, bench, panel
from harness.rig import ERESTARTSYS, FOREVER, PICTURE, boot, fails, until

pytestmark = pytest.mark.quiet

GLASS = panel("8.8.8.8")
TEXT = reference.still(GLASS.lines[0], "12.34")
# Nothing but a command can stop the drive on these.
UNSWITCHED = {
    "registers": bench("pca8551", "i2c", GLASS, wiring="c"),
    "spi": bench("pca8561", "spi", GLASS, wiring="c"),
    "commands": bench(glass=GLASS, wiring="c"),
    "shared VLCD": bench("pca8551", "i2c", GLASS, wiring="c",
                         extra=["vlcd-supply = <&rail>;"])}
SWITCHED = {"reset pin": bench("pca8551", "i2c", GLASS, wiring="rc"),
            "VLCD": bench(glass=GLASS, wiring="sc")}
# The reset pin is on a GPIO expander, which shares the chip's I2C bus.
ON_EXPANDER = benches.declare(("""
    expander: gpio@20 {
        compatible = "nxp,pca9554"; reg = <0x20>;
        gpio-controller; #gpio-cells = <2>;
    };
    display@38 {
        compatible = "nxp,pca8551"; reg = <0x38>;
        clocks = <&sim>; reset-gpios = <&expander 0 1>;
    };""", ""), SWITCHED["reset pin"].chips, GLASS)
CASCADE = bench(glass=GLASS, cascade=(0, 1, 2), wiring="c")
KEEPING = bench("pca8551", "i2c", GLASS, wiring="c", extra=KEEP_BOOT)
KEPT_RUNNING = "leaving the clock running"
# Unbind gives the clock back, though a command chip's data sheet wants one.
AT_UNBIND = "under a disabled chip"


def clock(rig):
    return rig.state().board["clock"]


def a_healthy_unbind_lets_go(rig):
    rig.fail(count=0)
    if not rig.bound:
        rig.bind()
    rig.echo("12.34")
    assert rig.lit == TEXT and not rig.sim.offences()
    rig.unbind()
    assert not rig.lit and not clock(rig)
    rig.pardon(*[AT_UNBIND] * rig.bench.command)


@pytest.mark.parametrize("name", UNSWITCHED)
def test_unbind_on_a_dead_bus(rig, name):
    rig.plug(UNSWITCHED[name])
    rig.echo("12.34")
    rig.fail(count=FOREVER)
    rig.unbind()
    assert rig.lit == TEXT and clock(rig)
    assert rig.console().count(KEPT_RUNNING) == 1
    # A probe that fails knows no more.
    with fails(errno.ETIMEDOUT, errno.ENODEV):
        rig.bind()
    assert clock(rig)
    a_healthy_unbind_lets_go(rig)


@pytest.mark.parametrize("name", SWITCHED)
def test_it_stops_once_the_board_has_stopped_the_drive(rig, name):
    rig.plug(SWITCHED[name])
    rig.echo("12.34")
    rig.fail(count=FOREVER)
    rig.unbind()
    assert not rig.lit and not clock(rig)
    assert KEPT_RUNNING not in rig.console()
    rig.pardon(*["without its supplies"] * (name == "VLCD"))


def the_clock_outlasts_unbind_and_failed_probes(rig, lit):
    rig.unbind()
    assert rig.lit == lit and clock(rig)
    assert rig.console().count(KEPT_RUNNING) == 1
    # The second probe may find the first one's write in a register cache.
    for _ in range(2):
        with fails(errno.ETIMEDOUT, errno.ENXIO, errno.ENODEV):
            rig.bind()
        assert rig.lit == lit and clock(rig)
    rig.fail(count=0)
    rig.do("present 0 1")
    rig.bind()
    rig.unbind()
    assert not rig.lit and not clock(rig)


# The debug kernel is built without gpio-pca953x.
@pytest.mark.kernels("6.12", "6.1", "5.10")
def test_a_reset_pin_on_an_expander_whose_bus_dies(rig):
    rig.plug(ON_EXPANDER, "expander")
    rig.set("segments", 3)
    rig.fail(count=FOREVER)
    the_clock_outlasts_unbind_and_failed_probes(rig, {3})
    assert rig.state().board["reset"]


def unbind_with_signals(rig):
    rig.do("interruptible", ERESTARTSYS)
    rig.do("slow", 8000)
    with rig.signals(every_ms=5):
        rig.unbind()


def test_a_signal_does_not_keep_the_supplies_on(rig):
    rig.plug(SWITCHED["VLCD"])
    unbind_with_signals(rig)
    assert not clock(rig) and not rig.state().board["vlcd"]


@pytest.mark.kernels("6.12")
def test_a_signal_does_not_fail_the_reset_pin(rig):
    """The chip does not answer, so only a reset lets the clock stop."""
    rig.plug(ON_EXPANDER, "expander")
    rig.do("present 0 0")
    unbind_with_signals(rig)
    assert not clock(rig) and rig.state().board["reset"]


@pytest.mark.smoke
def test_a_reset_pin_that_cannot_be_set(rig):
    rig.plug(SWITCHED["reset pin"])
    rig.set("segments", 3)
    rig.do("present 0 0")
    rig.do("fail-gpio", 0, FOREVER, errno.ETIMEDOUT)
    the_clock_outlasts_unbind_and_failed_probes(rig, {3})


@pytest.mark.parametrize("noticed", [False, True])
@pytest.mark.parametrize("dead", range(3))
def test_unbind_with_a_chip_of_a_cascade_missing(rig, dead, noticed):
    rig.plug(CASCADE)
    rig.do("present", dead, 0)
    if noticed:
        rig.set("refresh_ms", 100)
        until(lambda: rig.get("bus_errors") == "1")
    rig.unbind()
    assert [chip.enabled for chip in rig.state().chips] == [
        number == dead for number in range(3)]
    assert clock(rig) and KEPT_RUNNING in rig.console()
    with fails(errno.EREMOTEIO, errno.ENODEV):
        rig.bind()
    assert clock(rig)
    rig.do("present", dead, 1)
    a_healthy_unbind_lets_go(rig)


def test_a_chip_that_missed_enable_0_and_is_back_at_unbind(rig):
    rig.plug(CASCADE)
    rig.do("present 1 0")
    rig.set("enable", 0)
    rig.do("present 1 1")
    rig.unbind()
    assert not any(chip.enabled for chip in rig.state().chips)
    assert not clock(rig)
    rig.pardon(AT_UNBIND)


def test_the_boot_loaders_picture_on_a_dead_bus(rig):
    rig.plug(KEEPING, *rig.boot_loader(KEEPING))
    rig.fail(count=FOREVER)
    rig.unbind()
    assert rig.lit == PICTURE and clock(rig)
    a_healthy_unbind_lets_go(rig)


def test_a_command_chip_keeps_its_clock_while_it_may_have_vlcd(rig):
    rig.plug(UNSWITCHED["commands"])
    rig.mark()
    rig.set("enable", 0)
    rig.suspend()
    rig.set("enable", 1)
    rig.suspend()
    assert "clock off" not in rig.events()
    assert KEPT_RUNNING not in rig.console()
    a_healthy_unbind_lets_go(rig)


def test_a_register_chip_that_is_off_sleeps_without_one(rig):
    rig.plug(UNSWITCHED["registers"])
    rig.mark()
    rig.suspend()
    assert rig.events() == ["bus", "clock off", "suspend on", "suspend off",
                            "clock on", "bus"]


@pytest.mark.kernels("6.12")
@pytest.mark.parametrize("which, command", [
    (UNSWITCHED["registers"], f"fail 0 {FOREVER} 0 110"),
    (CASCADE, "present 1 0")], ids=["dead bus", "missing chip"])
@pytest.mark.slow
def test_shutdown(kernel, which, command):
    with boot(kernel, [which]) as rig:
        rig.plug(which)
        rig.do(command)
        assert "enabled=1 vdd=0 vlcd=0 clock=1 forbidden=0" in rig.shut_down()
        assert KEPT_RUNNING in rig.console()
