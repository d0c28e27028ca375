# SPDX-License-Identifier: GPL-2.0-only
"""The display watchdog and its fail-safe picture."""

import errno
import os
import select

import pytest

from harness import benches, reference
from harness.benches import bench, panel, raw
from harness.reference import drawn
from harness.rig import FOREVER, PICTURE, boot, fails, until
from vboard.sim import elements

GLASS = panel("-18.8:8", "XX", "W", symbols="degC",
              leds=[("brake", 1), ("fuel", 3)])
LINE = GLASS.lines[0]
BRAKE, FUEL = (set(led.elements) for led in GLASS.leds)
DASHES = set().union(*map(reference.dashes, GLASS.lines))
READING = drawn(LINE, "~1|9.|5| ") | {*LINE.symbols[0].elements}
BENCH = bench(glass=GLASS, wiring="s")
SMALL = panel("8.8", leds=[("brake", 1)], backplanes=2)
SMALL_DASHES = reference.dashes(SMALL.lines[0])
EVERY_KIND = [bench(*kind, SMALL) for kind in benches.KINDS]
BANKED = bench(glass=SMALL, backplanes=2)
KEEPING = bench(glass=SMALL, wiring="s", extra=benches.KEEP_BOOT)
FAILS_ON = raw("""leds {
    a { reg = <0 0>; function = "fault"; default-state = "on"; };
    b { reg = <0 1>; function = "brake"; };
    c { reg = <0 2>, <1 2>, <2 2>; function = "bar"; default-state = "on";
        default-brightness = <2>; };
};""")
# The middle segment of the second digit is wired to its top segment.
TIED = raw("""digits { #address-cells = <1>; #size-cells = <0>;
    digit@0 { reg = <0>; segments = <0 0>, <1 0>, <2 0>, <3 0>,
                                    <0 1>, <1 1>, <2 1>; };
    digit@1 { reg = <1>; segments = <0 2>, <1 2>, <2 2>, <3 2>,
                                    <0 3>, <1 3>, <0 2>; };
};""")


def expire(rig, picture=DASHES):
    rig.set("watchdog_ms", 1)
    rig.settles(picture)


def start(rig):
    rig.plug(BENCH)
    rig.set("leds/lcd::brake/brightness", 1)
    rig.echo("-19.5°C")
    assert rig.lit == READING | BRAKE


@pytest.mark.smoke
@pytest.mark.quiet
def test_it_expires_and_wakes_poll(rig):
    start(rig)
    rig.set("segments", set(BENCH.elements()))
    assert rig.get("watchdog_ms") == "0"
    expired = rig.open("watchdog_expired", os.O_RDONLY)
    assert expired.read() == b"0\n"
    before = float(rig.get("/proc/uptime").split()[0])
    rig.set("watchdog_ms", 300)
    assert expired.poll(select.POLLPRI, 20000)
    assert float(rig.get("/proc/uptime").split()[0]) - before >= 0.29
    rig.settles(DASHES)
    assert (expired.pread(0), rig.get("watchdog_ms")) == (b"1\n", "300")

    rig.set("watchdog_ms", 0)
    assert rig.lit == set(BENCH.elements())
    assert expired.poll(select.POLLPRI, 0) and expired.pread(0) == b"0\n"


@pytest.mark.parametrize("which", EVERY_KIND, ids=lambda each: each.model)
def test_every_family_shows_dashes_and_stops_blinking(rig, which):
    rig.plug(which)
    rig.echo("1.2")
    rig.set("blink", 9)
    expire(rig, SMALL_DASHES)
    until(lambda: rig.state().steady == SMALL_DASHES)
    rig.mark()
    rig.sh("sleep 0.3")
    assert all(lit == SMALL_DASHES for lit in rig.frames())


@pytest.mark.quiet
@pytest.mark.parametrize("mux", [2, 4], ids=["two banks", "timer"])
def test_nothing_blinks_flashes_or_scrolls(rig, mux):
    rig.plug(BANKED)
    rig.set("mux", mux)
    rig.set("./line/scroll_step_ms", 30)
    rig.echo("123456")
    rig.set("./blink_digits", 0)
    rig.set("blink", 9)
    rig.set("leds/lcd::brake/trigger", "timer")
    rig.set("leds/lcd::brake/delay_on", 30)
    rig.set("leds/lcd::brake/delay_off", 30)
    expire(rig, SMALL_DASHES)
    rig.sh("sleep 0.1")
    assert not rig.activity(0.2)
    assert rig.state().steady == rig.lit == SMALL_DASHES

    rig.set("watchdog_ms", 0)
    lamp = set(SMALL.leds[0].elements)
    until(lambda: lamp <= rig.lit)
    until(lambda: not lamp & rig.lit)
    assert rig.get("./scrolling") == "1"


def test_only_leds_that_are_on_by_default_are_lit(rig):
    rig.plug(FAILS_ON)
    for name, level in (("fault", 0), ("brake", 1), ("bar", 3)):
        rig.set(f"leds/1-0038::{name}/brightness", level)
    rig.settles({4, 8, 9, 10})
    expire(rig, {0, 8, 9})


def test_a_digit_that_cannot_draw_a_dash_is_blank(rig):
    rig.plug(TIED)
    rig.echo("88")
    expire(rig, {6})


@pytest.mark.quiet
def test_writes_are_stored_and_appear_in_one_update(rig):
    start(rig)
    expire(rig)
    rig.mark()
    rig.echo("1")
    rig.open("/dev/linedisp2").write("\033[?1049h8\n")
    rig.set("leds/lcd::fuel/brightness", 3)
    rig.set("leds/lcd::brake/brightness", 0)
    rig.sh("sleep 0.1")
    assert (rig.sent, rig.get("/dev/linedisp")) == (0, "1")

    rig.set("watchdog_ms", FOREVER)
    live = (reference.still(LINE, "1") | FUEL
            | reference.still(GLASS.lines[2], "8"))
    assert rig.lit == live
    assert all(lit <= live | DASHES for lit in rig.frames())


@pytest.mark.quiet
@pytest.mark.slow
def test_feeding_keeps_the_picture_and_sends_nothing(rig):
    start(rig)
    rig.mark()
    rig.sh(f"for i in $(seq 25); do echo 2000 >{rig.path}/watchdog_ms; "
           "sleep 0.1; done; echo 0 >" + rig.where("watchdog_ms"))
    assert (rig.lit, rig.sent) == (READING | BRAKE, 0)


def test_nothing_else_feeds_it(rig):
    start(rig)
    rig.set("watchdog_ms", 300)

    def change():
        rig.echo("-19.5°C")
        rig.set("leds/lcd::brake/brightness", 1)
        rig.set("bias", "1/2")
        rig.get("watchdog_ms")
        return rig.lit == DASHES

    until(change)


@pytest.mark.quiet
def test_a_stopped_watchdog_has_no_timer(rig):
    start(rig)
    rig.sh("sleep 0.05")
    file = rig.where("watchdog_ms")
    assert not rig.activity(0.4, after=f"{{ echo 250; echo 0; }} >{file}")
    assert rig.lit == READING | BRAKE


@pytest.mark.parametrize("value", ["-1", "4294967296", "1s", ""])
def test_a_bad_value_does_not_feed_it(rig, value):
    start(rig)
    expire(rig)
    with fails(errno.EINVAL):
        rig.set("watchdog_ms", value)
    assert (rig.lit, rig.get("watchdog_ms")) == (DASHES, "1")


def test_a_disabled_display_stays_off_until_it_is_enabled(rig):
    start(rig)
    rig.set("enable", 0)
    rig.set("watchdog_ms", 1)
    until(lambda: rig.get("watchdog_expired") == "1")
    assert not rig.chip.enabled
    rig.mark()
    rig.set("enable", 1)
    assert [lit for lit in rig.frames() if lit] == [DASHES]


def test_the_retry_sends_the_fail_safe_picture(rig):
    start(rig)
    rig.fail(count=FOREVER)
    rig.set("watchdog_ms", 1)
    until(lambda: rig.get("bus_ok") == "0")
    assert rig.lit == READING | BRAKE
    rig.fail(count=0)
    rig.settles(DASHES)


def test_feeding_only_reports_a_bus_error_if_it_must_send(rig):
    start(rig)
    expire(rig)
    rig.fail(count=FOREVER)
    with fails(errno.ETIMEDOUT):
        rig.set("watchdog_ms", FOREVER)
    rig.set("watchdog_ms", FOREVER)
    rig.fail(count=0)
    rig.settles(READING | BRAKE)


def test_a_hung_bus_delays_neither_feeding_nor_the_report(rig):
    start(rig)
    rig.do("hang", 60000)
    rig.echo("1", flags=os.O_NONBLOCK)
    rig.sh("sleep 0.1")
    rig.set("watchdog_ms", FOREVER)
    rig.set("watchdog_ms", 1)
    until(lambda: rig.get("watchdog_expired") == "1")
    assert rig.lit == READING | BRAKE
    rig.do("hang 0")
    rig.settles(DASHES)


def test_the_health_check_restores_the_fail_safe_picture(rig):
    start(rig)
    expire(rig)
    rig.do("scramble", 0)
    assert rig.lit != DASHES
    rig.set("refresh_ms", 100)
    rig.settles(DASHES)


@pytest.mark.parametrize("retain", [0, 1])
def test_it_still_expires_after_a_suspend(rig, retain):
    start(rig)
    rig.set("retain_state_suspended", retain)
    rig.sh(f"echo devices >/sys/power/pm_test; echo 700 >{rig.path}/"
           "watchdog_ms; echo freeze >/sys/power/state")
    rig.settles(DASHES)
    rig.mark()
    rig.suspend()
    assert rig.lit == DASHES
    assert READING | BRAKE not in rig.frames()


@pytest.mark.kernels("6.12")
@pytest.mark.slow
def test_time_asleep_counts(rig):
    """This test of hibernation spends 5 s with the kernel's timers stopped."""
    start(rig)
    rig.mark()
    rig.set("watchdog_ms", 4500)
    rig.set("/sys/power/pm_test", "core")
    rig.set("/sys/power/state", "disk")
    assert rig.lit == DASHES
    assert READING | BRAKE not in rig.frames()


@pytest.mark.kernels("6.12")
@pytest.mark.slow
@pytest.mark.parametrize("ms, picture", [(FOREVER, DASHES),
                                         (0, READING | BRAKE)],
                         ids=["running", "stopped"])
def test_a_running_watchdog_expires_at_a_lit_shutdown(kernel, ms, picture):
    with boot(kernel, [BENCH]) as rig:
        start(rig)
        rig.set("watchdog_ms", ms)
        rig.set("retain_state_shutdown", 1)
        glass = rig.shut_down().partition("glass=")[2]
        assert elements(bytes.fromhex(glass)) == picture


def test_it_replaces_the_boot_loaders_picture(rig):
    rig.plug(KEEPING, *rig.boot_loader(KEEPING))
    rig.set("watchdog_ms", FOREVER)
    assert rig.lit == PICTURE
    expire(rig, SMALL_DASHES)


@pytest.mark.quiet
def test_unbind_stops_it(rig):
    start(rig)
    rig.set("watchdog_ms", 300)
    rig.unbind()
    assert not rig.chip.enabled
    rig.bind()
    rig.echo("-19.5°C")
    assert not rig.activity(0.4)
    assert (rig.lit, rig.get("watchdog_ms")) == (READING, "0")
