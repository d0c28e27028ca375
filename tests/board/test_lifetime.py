# SPDX-License-Identifier: GPL-2.0-only
"""Unbind, removal and failed allocations, with everything else going on."""

import errno
import os
import time

import pytest

from harness import load, reference
from harness.benches import (KINDS, NXP_KINDS, OTHER_MAKERS_KINDS,
                             PCA85276_I2C, PCA8551_I2C, bench, panel)
from harness.marks import slow
from harness.rig import MODULES, fails
from harness.starving import starved

BENCHES = {key: bench(*key, load.GLASS, wiring="s") for key in KINDS}
# The core's allocations are the same on every bus, so one bench has them all.
SMALL = [bench(*PCA8551_I2C, panel("8", leds=[("alarm", 1)]), wiring="src"),
         *(bench(*key, wiring="s") for key in KINDS if key != PCA8551_I2C)]
FAMILIES = " ".join([*MODULES, "pca8551-core", "bu9796-core"])
TEXT = reference.still(load.GLASS.lines[0], "12.34")


def still_works(rig):
    rig.unbind()
    rig.bind()
    rig.echo("12.34")
    assert rig.lit == TEXT


@pytest.mark.smoke
def test_open_files_outlive_the_device(rig):
    rig.plug(BENCHES[PCA85276_I2C])
    rig.set("./line/scroll_step_ms", 1)
    used, fresh = (rig.open(flags=os.O_RDWR) for _ in range(2))
    quick = rig.open(flags=os.O_WRONLY | os.O_NONBLOCK)
    message = rig.open("./line/message")
    used.write("123456789")
    quick.write("987654321")
    rig.sh(f"rmmod {FAMILIES}")
    try:
        assert not rig.chip.enabled and not rig.exists("/dev/linedisp")
        assert int(rig.get("/sys/module/seglcd/refcnt")) == 3
        rig.sh("rmmod seglcd", 1)
    finally:
        rig.load()
    for file in (used, fresh, quick, message):
        with fails(errno.ENODEV):
            file.write("1\n")
    for call in (used.read, lambda: used.read(0), used.fsync,
                 lambda: used.write(""), lambda: used.seek(0),
                 lambda: used.seek(0, os.SEEK_CUR)):
        with fails(errno.ENODEV):
            call()
    rig.echo("12.34")
    assert rig.lit == TEXT


@pytest.mark.quiet
def test_writers_of_all_kinds_at_once(rig):
    rig.plug(BENCHES[PCA85276_I2C])
    with load.running(rig, rebinding=False):
        time.sleep(2)
    assert rig.sent > 100
    still_works(rig)


@pytest.mark.parametrize("key", [*NXP_KINDS, *slow(*OTHER_MAKERS_KINDS)])
def test_rebinding_under_load(rig, key):
    rig.plug(BENCHES[key], "slow 500")
    with load.running(rig):
        for pause in range(6):
            time.sleep(pause * 0.03)
            rig.unbind()
            assert not rig.state().board["vdd"]
            rig.bind()
    still_works(rig)


@pytest.mark.smoke
def test_removing_every_module_under_load(rig):
    rig.plug(BENCHES[PCA8551_I2C])
    with load.running(rig):
        for _ in range(2):
            time.sleep(0.2)
            rig.sh("rmmod pca8551_i2c")
            rig.load()
    rig.sh(f"rmmod {FAMILIES} seglcd")
    assert not rig.state().board["vdd"]
    rig.load()
    still_works(rig)


@pytest.mark.kernels("debug")
@pytest.mark.parametrize("which", SMALL, ids=lambda each: each.chips[0].model)
@pytest.mark.deep_only
def test_each_allocation_of_probe_fails_in_turn(rig, which):
    rig.plug(which)
    rig.unbind()
    refusals = 0
    for result in starved(rig, f"{rig.driver}/bind", rig.name):
        assert rig.bound == (result > 0)
        refusals += not rig.bound
        if rig.bound:
            rig.set("segments", 71)
            assert rig.lit == {71}
            rig.unbind()
        assert not rig.exists("/dev/linedisp") and not rig.state().board["vdd"]
    assert refusals > 20


@pytest.mark.kernels("debug")
@pytest.mark.parametrize("path", ["/dev/linedisp", "./line/message"])
def test_each_allocation_of_a_write_fails_in_turn(rig, path):
    rig.plug(BENCHES[PCA8551_I2C])
    results = []
    for result in starved(rig, rig.where(path), "12.34\n"):
        results.append(result)
        text = rig.get("/dev/linedisp")
        assert text == "12.34" or (result, text) == (-errno.ENOMEM, "")
        rig.settles(TEXT if text else set())
        rig.echo("")
    assert -errno.ENOMEM in results
