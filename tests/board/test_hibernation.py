# SPDX-License-Identifier: GPL-2.0-only
"""Freeze, thaw, poweroff and restore, lit and dark."""

import errno
import os

import pytest

from harness import reference
from harness.benches import (KINDS, PCA85276_I2C, PCA8551_I2C, PCA8561_SPI,
                             STAYING_ON, bench, panel, wired)
from harness.rig import PICTURE, boot, fails
from vboard.machine import Op

# The debug kernel is built without hibernation.
pytestmark = [pytest.mark.kernels("6.12", "6.1", "5.10"), pytest.mark.quiet]

GLASS = panel("8.8.8.8")
TEXT = reference.still(GLASS.lines[0], "12.34")
WIRED = {key: wired(key, GLASS) for key in KINDS}
PLAIN_CLOCK = {key: bench(*key, GLASS, wiring="sp") for key in KINDS}
UNSWITCHED = bench(glass=GLASS, wiring="p")
SUPPLIED = {key: bench(*key, GLASS, wiring="s") for key in KINDS}
NO_CLOCK = SUPPLIED["pca85276", "i2c"]
KEEPING = bench("pca8551", "i2c", GLASS, wiring="sr", extra=STAYING_ON)
KEEPING_CLOCKED = wired(PCA8551_I2C, GLASS, STAYING_ON)
SUPPLIES, CLOCK, RESET = 1, 2, 4
# From <linux/suspend_ioctls.h>
FREEZE, PLATFORM_SUPPORT, POWER_OFF = 0x3301, 0x330f, 0x3310
each_kind = pytest.mark.parametrize("key", KINDS, ids=lambda key: key[0])


def start(rig, which, suspended, shutdown):
    rig.plug(which)
    rig.echo("12.34")
    rig.set("retain_state_suspended", suspended)
    rig.set("retain_state_shutdown", shutdown)
    rig.mark()


def freeze_and_thaw(rig, depth="devices"):
    rig.set("/sys/power/pm_test", depth)
    rig.set("/sys/power/state", "disk")


def power_off_and_restore(rig):
    """As s2disk ends, but that the simulator's firmware wakes up at once."""
    rig.set("/sys/power/pm_test", "none")
    file = rig.open("/dev/snapshot", os.O_RDONLY)
    try:
        rig.machine.call(Op.IOCTL, (file.fd, FREEZE))
        rig.machine.call(Op.IOCTL, (file.fd, PLATFORM_SUPPORT, 1))
        with fails(errno.EBUSY):
            rig.machine.call(Op.IOCTL, (file.fd, POWER_OFF))
    finally:
        file.close()


def is_restored(rig):
    state = rig.state()
    assert state.lit == TEXT and not state.board["reset"] * (
        "r" in rig.bench.chips[0].wiring)
    assert state.board["vdd"] and state.board["vlcd"]
    assert state.board["clock"] == bool({*"cp"} & {*rig.bench.chips[0].wiring})
    assert rig.get("bus_errors") == "0"


def went_dark(rig):
    events = rig.events()
    return "vlcd off" in events[:events.index("suspend on")]


@pytest.mark.kernels("6.12")
@pytest.mark.slow
@pytest.mark.parametrize("suspended", [0, 1])
@pytest.mark.parametrize("clocked", [0, 1])
@each_kind
@pytest.mark.deep_only
def test_freeze_and_thaw(rig, key, clocked, suspended):
    """At this depth, the kernel ends with restore."""
    start(rig, (WIRED if clocked else SUPPLIED)[key], suspended, 0)
    freeze_and_thaw(rig)
    is_restored(rig)
    assert went_dark(rig) != suspended
    assert bool(rig.state().flickered) == bool(clocked or not suspended)


@pytest.mark.parametrize("loses", [0, SUPPLIES | CLOCK | RESET])
@pytest.mark.parametrize("shutdown", [0, 1])
@pytest.mark.parametrize("suspended", [0, 1])
@each_kind
def test_poweroff_and_restore(rig, key, suspended, shutdown, loses):
    start(rig, WIRED[key], suspended, shutdown)
    rig.do("loses", loses)
    power_off_and_restore(rig)
    is_restored(rig)
    # With an external clock, staying lit takes both flags.
    assert went_dark(rig) != (suspended and shutdown)
    # Restore starts an external clock afresh, and the chip with it.
    assert "clock on" in rig.events() and rig.state().flickered


@pytest.mark.parametrize("loses", [SUPPLIES, CLOCK, RESET])
def test_restore_makes_sure_of_each_part(rig, loses):
    start(rig, WIRED[PCA8551_I2C], 1, 1)
    rig.do("loses", loses)
    power_off_and_restore(rig)
    is_restored(rig)


@pytest.mark.parametrize("loses", [0, CLOCK])
@each_kind
def test_restore_does_not_ask_whether_the_clock_runs(rig, key, loses):
    start(rig, PLAIN_CLOCK[key], 1, 1)
    rig.do("loses", loses)
    power_off_and_restore(rig)
    is_restored(rig)


@pytest.mark.parametrize("lit", [0, 1])
def test_a_clock_that_had_to_run_on_is_restored_too(rig, lit):
    start(rig, UNSWITCHED, lit, lit)
    rig.do("loses", CLOCK)
    power_off_and_restore(rig)
    assert rig.lit == TEXT and rig.state().board["clock"]
    assert not rig.sim.offences()
    rig.unbind()
    # Unbind gives the clock back, though a command chip wants one.
    rig.pardon("under a disabled chip")


def test_without_an_external_clock_one_flag_will_do(rig):
    start(rig, NO_CLOCK, 1, 0)
    power_off_and_restore(rig)
    is_restored(rig)
    assert not went_dark(rig) and not rig.state().flickered


def test_a_lit_poweroff_leaves_dashes_for_a_reading_that_would_expire(rig):
    start(rig, NO_CLOCK, 1, 0)
    rig.set("./timeout_ms", 600000)
    power_off_and_restore(rig)
    assert rig.frames() == [reference.still(GLASS.lines[0], "----"), TEXT]


def test_the_boot_loaders_picture_stays_or_gives_way(rig):
    rig.plug(KEEPING, *rig.boot_loader(KEEPING))
    power_off_and_restore(rig)
    assert rig.lit == PICTURE
    rig.do("loses", SUPPLIES)
    power_off_and_restore(rig)
    assert rig.chip.enabled and not rig.lit

    rig.plug(KEEPING_CLOCKED, *rig.boot_loader(KEEPING_CLOCKED))
    rig.do("loses", SUPPLIES | CLOCK)
    power_off_and_restore(rig)
    assert rig.chip.enabled and not rig.lit and rig.state().board["clock"]


def test_a_clock_that_stops_at_poweroff_calls_it_off_once(rig):
    start(rig, WIRED[PCA8551_I2C], 1, 1)
    rig.do("clock-sleeps 1")
    power_off_and_restore(rig)
    assert "the clock stops in suspend" in rig.console()
    rig.mark()
    power_off_and_restore(rig)
    assert went_dark(rig)
    is_restored(rig)


@pytest.mark.kernels("6.12")
@pytest.mark.slow
@pytest.mark.deep_only
def test_through_a_real_image(kernel):
    """The driver's memory comes back as it was at freeze."""
    with boot(kernel, WIRED.values()) as rig:
        rig.sh("modprobe brd rd_nr=1 rd_size=200000; mkswap /dev/ram0;"
               "swapon /dev/ram0; echo 1:0 > /sys/power/resume;"
               "echo test_resume > /sys/power/disk")
        for key, retained in ((PCA8551_I2C, 1), (PCA85276_I2C, 1),
                              (PCA8561_SPI, 0)):
            start(rig, WIRED[key], retained, retained)
            rig.do("loses", SUPPLIES | CLOCK | RESET)
            freeze_and_thaw(rig, "none")
            is_restored(rig)
            assert "vdd on" in rig.events() and went_dark(rig) != retained
        rig.finish()
