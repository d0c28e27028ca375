# SPDX-License-Identifier: GPL-2.0-only
"""What the driver does by itself, with no setting touched."""

import re

import pytest

from harness import reference
from harness.benches import KEEP_BOOT, RETAIN, bench, panel
from harness.rig import UNSEEN_POWER_LOSS, boot

GLASS = panel("8.8.8.8")
TEXT = reference.still(GLASS.lines[0], "12.34")
PLAIN = bench("pca8551", "i2c", GLASS)
KEEPING = bench("pca8551", "i2c", GLASS, extra=KEEP_BOOT)
SUPPLIED = bench("pcf85176", glass=GLASS, wiring="s")
UNSUPPLIED = bench("pcf85176", glass=GLASS, extra=RETAIN)


@pytest.mark.slow
def test_a_chip_that_was_reset_is_restored(rig):
    rig.plug(PLAIN)
    rig.echo("12.34")
    rig.do("reset 0")
    assert not rig.lit
    rig.settles(TEXT)
    assert (rig.get("refresh_ms"), rig.get("recoveries")) == ("10000", "1")


@pytest.mark.kernels("6.12")
@pytest.mark.parametrize("which", [PLAIN, KEEPING], ids=["probe", "take-over"])
def test_the_first_check_is_set_for_under_ten_seconds(rig, which):
    rig.sh("cd /sys/kernel/tracing; echo > trace;"
           "echo timer_start > set_event")
    rig.plug(which, *rig.boot_loader(which) * (which is KEEPING))
    rig.echo("12.34")
    trace = rig.sh("cd /sys/kernel/tracing; echo > set_event; cat trace")
    # What our agent's calls asked for, in ticks of 4 ms: 7/8 of the period
    assert [ticks for ticks in re.findall(
        r"agent-.*delayed_work_timer_fn .*timeout=(\d+)", trace)
        if 8700 < 4 * int(ticks) < 8760]


@pytest.mark.kernels("6.12")
@pytest.mark.slow
def test_a_chip_gets_its_millisecond_after_power_on(kernel):
    """At an instruction a nanosecond, or the emulator would wait for us."""
    with boot(kernel, [SUPPLIED, UNSUPPLIED], icount=True) as rig:
        for which in (SUPPLIED, UNSUPPLIED):
            rig.plug(which)
            rig.echo("12.34")
            rig.suspend()
            assert rig.lit == TEXT
            rig.pardon(*UNSEEN_POWER_LOSS[:which is UNSUPPLIED])
        rig.finish()
