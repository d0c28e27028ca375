# SPDX-License-Identifier: GPL-2.0-only
"""LEDs with the timer trigger flash from one clock."""

import pytest

from harness.benches import KEEP_BOOT, bench, panel, raw
from harness.rig import PICTURE, until

GLASS = panel("8", leds=[("left", 1), ("right", 1), ("fuel", 3)], start=9)
LEFT, RIGHT, FUEL = (frozenset(led.elements) for led in GLASS.leds)
BENCH = bench(glass=GLASS, wiring="s")
KEEPING = bench(glass=GLASS, wiring="s", extra=KEEP_BOOT)
BY_DEFAULT = raw('leds { a { reg = <1 0>; linux,default-trigger = "timer"; '
                 "led-pattern = <40 40>; }; };")

pytestmark = pytest.mark.quiet


def flash(rig, name, on, off):
    rig.sh(f"cd /sys/class/leds/lcd::{name}; echo timer >trigger; "
           f"echo {on} >delay_on; echo {off} >delay_off")


def watch(rig, count):
    """Return the pictures after each of the next transfers."""
    rig.sh("sleep 0.05")
    rig.mark()
    until(lambda: len(rig.transfers()) >= count, "flashing")
    return [transfer.lit for transfer in rig.transfers()]


@pytest.mark.smoke
def test_lamps_that_start_apart_change_in_one_transfer(rig):
    rig.plug(BENCH)
    flash(rig, "left", 100, 100)
    # Lamps with separate timers would sometimes be in step by chance, so
    # start the second lamp several times.
    for pause_s in (0.05, 0.1, 0.15):
        rig.sh("echo none >/sys/class/leds/lcd::right/trigger; "
               f"sleep {pause_s}")
        flash(rig, "right", 100, 100)
        assert {*watch(rig, 4)} == {LEFT | RIGHT, frozenset()}


def test_a_slow_lamp_and_a_fast_lamp_line_up(rig):
    rig.plug(BENCH)
    flash(rig, "left", 160, 160)
    rig.sh("sleep 0.1")
    flash(rig, "right", 80, 80)
    cycle = [LEFT | RIGHT, LEFT, RIGHT, frozenset()]
    # A stalled guest can merge two changes into one update, so look for a
    # clean run. Lamps that are out of step would never produce one.
    rig.mark()

    def has_two_cycles():
        frames = rig.frames()
        return any(frames[start:start + 8] == cycle * 2
                   for start in range(len(frames)))

    until(has_two_cycles, "two cycles")


@pytest.mark.slow
def test_a_very_fast_lamp_does_not_slow_the_others(rig):
    """If the clock followed the fast lamp, a period would take seconds."""
    rig.plug(BENCH)
    flash(rig, "right", 1, 1)
    flash(rig, "left", 4000, 4000)
    rig.settles(LEFT)
    until(lambda: not LEFT & rig.lit, "the off phase", patience=15)


def test_the_default_times_are_half_a_second(rig):
    rig.plug(BENCH)
    rig.set("leds/lcd::left/trigger", "timer")
    rig.settles(LEFT)
    rig.settles(set())
    assert [rig.get(f"leds/lcd::left/delay_{phase}")
            for phase in ("on", "off")] == ["500", "500"]


@pytest.mark.parametrize("name, value, steady", [
    ("delay_on", 0, set()), ("delay_off", 0, LEFT), ("brightness", 0, set()),
    ("trigger", "none", set())])
def test_ways_to_stop_flashing(rig, name, value, steady):
    rig.plug(BENCH)
    flash(rig, "left", 30, 30)
    watch(rig, 2)
    rig.set(f"leds/lcd::left/{name}", value)
    rig.sh("sleep 0.1")
    assert not rig.activity(0.15)
    assert rig.lit == steady


def test_the_largest_times_are_accepted(rig):
    rig.plug(BENCH)
    flash(rig, "left", 2 ** 31 - 1, 2 ** 31 - 1)
    rig.settles(LEFT)
    # The LED core handles longer times, and may start in either phase.
    for time in (2 ** 31, 2 ** 32 - 1):
        flash(rig, "left", time, time)
        rig.set("leds/lcd::left/trigger", "none")
        rig.settles(set())
    flash(rig, "left", 30, 30)
    assert {*watch(rig, 3)} == {LEFT, frozenset()}


def test_brightness_sets_the_level_at_which_a_bar_flashes(rig):
    rig.plug(BENCH)
    flash(rig, "fuel", 40, 40)
    assert {*watch(rig, 3)} == {FUEL, frozenset()}
    rig.set("leds/lcd::fuel/brightness", 1)
    rig.set("leds/lcd::fuel/delay_on", 50)
    assert {*watch(rig, 3)} == {frozenset({min(FUEL)}), frozenset()}
    for level in "01":
        until(lambda: rig.get("leds/lcd::fuel/brightness") == level)


def test_a_default_trigger(rig):
    rig.plug(BY_DEFAULT)
    assert {*watch(rig, 4)} == {frozenset({1}), frozenset()}


def test_flashing_replaces_the_boot_loaders_picture(rig):
    rig.plug(KEEPING, *rig.boot_loader(KEEPING))
    assert rig.lit == PICTURE
    flash(rig, "left", 40, 40)
    rig.settles(LEFT)
    rig.settles(set())


def test_no_timer_runs_while_the_display_is_disabled(rig):
    rig.plug(BENCH)
    flash(rig, "left", 30, 30)
    rig.set("enable", 0)
    rig.sh("sleep 0.1")
    assert not rig.activity(0.15)
    rig.set("enable", 1)
    assert {*watch(rig, 3)} == {LEFT, frozenset()}


def test_a_lamp_is_lit_during_suspend_and_flashes_after_it(rig):
    rig.plug(BENCH)
    rig.set("retain_state_suspended", 1)
    flash(rig, "left", 30, 60000)
    rig.sh("sleep 0.1")
    rig.settles(set())
    rig.mark()
    rig.suspend()
    assert rig.frames() == [LEFT, set()]
    rig.set("leds/lcd::left/delay_off", 30)
    assert {*watch(rig, 3)} == {LEFT, frozenset()}


def test_flashing_goes_on_after_a_bus_fault(rig):
    rig.plug(BENCH)
    flash(rig, "left", 40, 40)
    flash(rig, "right", 40, 40)
    rig.fail(count=2)
    until(lambda: rig.state().board["faults"] == 2)
    until(lambda: rig.get("bus_ok") == "1")
    assert {*watch(rig, 4)} == {LEFT | RIGHT, frozenset()}
