# SPDX-License-Identifier: GPL-2.0-only
"""A glass that is lit from the boot loader to power-off."""

import errno
import os

import pytest

from harness import reference
from harness.benches import (HOLTEK, KEEP_BOOT, KINDS, PCA85276_I2C,
                             PCA8551_I2C, RETAIN, STAYING_ON, bench, panel,
                             raw, wired)
from harness.rig import FOREVER, PICTURE, UNSEEN_POWER_LOSS, boot, fails, until
from vboard.sim import elements

GLASS = panel("88:88", leds=[("alarm", 1)])
LINE = GLASS.lines[0]
LINE.options["default-text"] = "HELLO"
TIME, DASHES = (reference.still(LINE, text) for text in ("12:34", "----"))
STAYING, KEEPING = ({key: wired(key, GLASS, extra) for key in KINDS}
                    for extra in (STAYING_ON, KEEP_BOOT))
UNSUPPLIED = {key: bench(*key, GLASS, extra=RETAIN) for key in KINDS}
TRIGGERED = {
    (trigger, state): raw(f"""default-state = "keep"; leds {{ a {{ reg = <0 9>;
        linux,default-trigger = "{trigger}"; default-state = "{state}"; }};
        }};""") for trigger, state in [("panic", "off"), ("panic", "on"),
                                       ("default-on", "off")]}
each_kind = pytest.mark.parametrize("key", KINDS, ids=lambda key: key[0])


def after_the_boot_loader(rig, which):
    rig.plug(which, f"clock {max(which.clock_hz, 4096)}",
             *rig.boot_loader(which), "mark")


def last_glass(words):
    assert "forbidden=0" in words
    return elements(bytes.fromhex(words.partition("glass=")[2]))


@each_kind
@pytest.mark.quiet
def test_nothing_happens_before_the_first_change(rig, key):
    after_the_boot_loader(rig, STAYING[key])
    rig.set("refresh_ms", 100)
    rig.set("retain_state_suspended", 1)
    rig.open().fsync()
    rig.sh(f"cat /dev/linedisp {rig.path}/frame")
    assert not rig.activity(0.2)
    rig.suspend()
    assert rig.events() == ["suspend on", "suspend off"]
    assert rig.lit == PICTURE


@pytest.mark.parametrize("name, value", [
    ("bias", "1/2"), ("./align", "left"), ("leds/lcd::alarm/brightness", 0),
    ("leds/lcd::alarm/trigger", "timer")])
@each_kind
@pytest.mark.quiet
def test_any_change_takes_over_with_no_pause(rig, key, name, value):
    after_the_boot_loader(rig, STAYING[key])
    rig.set(name, value)
    start = next(reference.scrolled(LINE, "HELLO"))
    until(lambda: any(lit >= start for lit in rig.frames()))
    assert rig.events() == ["bus"]
    assert not rig.state().board["forbidden"]


# The debug kernel has no default-on trigger.
@pytest.mark.kernels("5.10", "6.1", "6.12")
@pytest.mark.parametrize("key", TRIGGERED, ids="-".join)
def test_what_a_default_trigger_sets_at_probe_is_no_change(rig, key):
    rig.plug(TRIGGERED[key], *rig.boot_loader(TRIGGERED[key]), "mark")
    assert f"[{key[0]}]" in rig.get("leds/1-0038::a/trigger")
    rig.sh("sleep 0.1")
    assert (rig.lit, rig.sent) == (PICTURE, 0)
    rig.set("segments", 1)
    assert (36 in rig.lit) == (rig.get("leds/1-0038::a/brightness") != "0")


def test_an_idle_trigger_that_comes_later_is_no_change(rig):
    after_the_boot_loader(rig, STAYING[PCA85276_I2C])
    rig.set("leds/lcd::alarm/trigger", "panic")
    rig.sh("sleep 0.1")
    assert (rig.lit, rig.sent) == (PICTURE, 0)


@each_kind
@pytest.mark.quiet
def test_suspend_and_unbind_before_any_change_power_down(rig, key):
    after_the_boot_loader(rig, KEEPING[key])
    rig.suspend()
    assert "vdd off" in rig.events() and rig.lit not in (set(), PICTURE)

    after_the_boot_loader(rig, STAYING[key])
    rig.unbind()
    assert not rig.lit and not rig.state().board["vdd"]


@each_kind
@pytest.mark.quiet
def test_through_suspend_without_a_flicker(rig, key):
    after_the_boot_loader(rig, STAYING[key])
    rig.echo("12:34")
    blinks = key[0] not in HOLTEK
    rig.set("blink", int(blinks))
    rig.mark()
    rig.suspend()
    assert rig.events() == ["suspend on", "suspend off", "bus"]
    assert rig.frames() == [TIME] and not rig.state().flickered
    assert bool(rig.chip.blink_hz) == blinks

    rig.set("retain_state_suspended", 0)
    rig.suspend()
    assert "vdd off" in rig.events() and rig.lit == TIME


def asleep(rig):
    """What was lit after the last transfer before the system slept."""
    log = rig.sim.log().partition("suspend on")[0].splitlines()
    return elements(bytes.fromhex(
        [row for row in log if " = " in row][-1].split()[-1]))


@each_kind
@pytest.mark.quiet
def test_what_moved_stops_lit_and_no_number_is_cut(rig, key):
    after_the_boot_loader(rig, STAYING[key])
    rig.echo("12:34")
    rig.set("./blink_digits", "0-3")
    rig.set("blink", 9)
    until(lambda: not rig.lit)
    rig.suspend()
    assert asleep(rig) == TIME
    until(lambda: not rig.lit)

    rig.set("blink", 0)
    rig.mark()
    rig.echo("1" * 999, flags=os.O_NONBLOCK)
    rig.suspend()
    assert asleep(rig) == DASHES
    assert rig.lit == reference.still(LINE, "1111")


@each_kind
@pytest.mark.quiet
def test_a_chip_that_lost_power_in_its_sleep_is_restored(rig, key):
    rig.plug(UNSUPPLIED[key])
    rig.echo("12:34")
    rig.suspend()
    assert (rig.lit, rig.get("bus_errors")) == (TIME, "0")
    rig.unbind()
    rig.pardon(*UNSEEN_POWER_LOSS * rig.bench.write_only)


@each_kind
@pytest.mark.quiet
def test_a_clock_that_has_stopped_means_powering_down(rig, key):
    after_the_boot_loader(rig, STAYING[key])
    rig.echo("12:34")
    rig.do("stall-clock 1")
    rig.suspend()
    assert "vlcd off" in rig.events()
    until(lambda: "clock does not keep running" in rig.console())


@pytest.mark.quiet
def test_a_clock_that_stops_in_suspend_calls_it_off_once(rig):
    after_the_boot_loader(rig, STAYING[PCA8551_I2C])
    rig.echo("12:34")
    rig.do("clock-sleeps 1")
    with fails(errno.EBUSY):
        rig.suspend("platform")
    assert "vlcd off" not in rig.events()
    rig.suspend("platform")
    assert "vlcd off" in rig.events() and rig.lit == TIME


@each_kind
@pytest.mark.quiet
def test_a_picture_that_cannot_be_sent_is_not_left_lit(rig, key):
    after_the_boot_loader(rig, STAYING[key])
    rig.echo("12:34")
    rig.fail(count=FOREVER)
    rig.echo("5", flags=os.O_NONBLOCK)
    rig.suspend()
    assert "vlcd off" in rig.events()
    rig.fail(count=0)
    rig.settles(reference.still(LINE, "5"))
    if rig.bench.write_only:
        rig.pardon("without its supplies")


@pytest.mark.kernels("debug")
@each_kind
@pytest.mark.quiet
@pytest.mark.deep_only
def test_each_byte_of_a_take_over_and_a_lit_sleep_fails_in_turn(rig, key):
    def day(*fault):
        after_the_boot_loader(rig, STAYING[key])
        rig.fail(*fault)
        rig.echo("12:34", flags=os.O_NONBLOCK)
        rig.suspend()
        rig.settles(TIME)

    day(0, 0)
    for skip, transfer in enumerate(rig.transfers()):
        for byte in {0, transfer.size // 2, transfer.size - 1}:
            day(skip, 1, byte)
            assert rig.state().board["faults"] == 1
            assert "vdd off" not in rig.events()


@pytest.mark.kernels("6.12", "debug")
@pytest.mark.parametrize("key, command", [
    (PCA8551_I2C, "poweroff -f"), (PCA85276_I2C, "reboot -f")])
@pytest.mark.slow
def test_from_the_boot_loader_to_power_off(kernel, key, command):
    with boot(kernel, [STAYING[key]]) as rig:
        after_the_boot_loader(rig, STAYING[key])
        assert (rig.lit, rig.events()) == (PICTURE, [])
        rig.echo("12:34")
        rig.mark()
        rig.suspend()
        assert rig.frames() == [TIME] and not rig.state().flickered
        # The bus is so slow that the last write is still on its way.
        rig.do("slow", 300000)
        rig.echo("1", flags=os.O_NONBLOCK)
        rig.sh("sleep 0.05")
        rig.echo("OFF", flags=os.O_NONBLOCK)
        words = rig.shut_down(command)
        assert "enabled=1 vdd=1 vlcd=1 clock=1" in words
        assert last_glass(words) == reference.still(LINE, "OFF")


@pytest.mark.kernels("6.12")
@pytest.mark.slow
def test_a_scrolling_text_is_left_at_its_start(kernel):
    with boot(kernel, [STAYING[PCA85276_I2C]]) as rig:
        rig.plug(STAYING[PCA85276_I2C])
        rig.set("./line/scroll_step_ms", 10)
        rig.echo("HELP" + "o" * 4000)
        rig.settles(reference.still(LINE, "oooo"))
        assert last_glass(rig.shut_down()) == reference.still(LINE, "HELP")


@pytest.mark.kernels("6.12")
@pytest.mark.parametrize("which, text, lit", [
    (STAYING, "1234567", DASHES), (STAYING, None, PICTURE),
    (KEEPING, None, set())], ids=["number", "unchanged", "not retained"])
@pytest.mark.slow
def test_what_is_left_at_power_off(kernel, which, text, lit):
    with boot(kernel, [which[PCA85276_I2C]]) as rig:
        after_the_boot_loader(rig, which[PCA85276_I2C])
        if text:
            rig.echo(text)
        assert last_glass(rig.shut_down()) == lit
