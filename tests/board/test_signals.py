# SPDX-License-Identifier: GPL-2.0-only
"""Signals, on a bus whose driver waits interruptibly."""

import errno

import pytest

from harness import reference
from harness.benches import bench, panel
from harness.rig import ERESTARTSYS, FOREVER, fails

pytestmark = pytest.mark.quiet

GLASS = panel("8.8.8.8")
# A bench, the longest message of its bus or 0, and the error after a signal
CASES = {
    "registers": (bench("pca8551", "i2c", GLASS), 0, ERESTARTSYS),
    "spi": (bench("ht1621", "spi", GLASS), 0, ERESTARTSYS),
    "cascade": (bench("pca85276", "i2c", GLASS, cascade=(0, 1)), 0, errno.EIO),
    # Here the data travels apart from the command that sets its address.
    "short messages": (bench("pcf8533", "i2c", GLASS), 2, ERESTARTSYS),
}


@pytest.mark.smoke
@pytest.mark.parametrize("case", CASES)
def test_signals_do_not_fail_writes_or_blank_the_display(rig, case):
    which, limit, error = CASES[case]
    rig.plug(which, f"adapter i2c {limit}")
    rig.echo("8888")
    rig.do("interruptible", error)
    rig.do("slow", 8000)
    rig.mark()
    with rig.signals(every_ms=5):
        for text in ("12.34", "5678", "9.012"):
            rig.echo(text)
            assert rig.lit == reference.still(GLASS.lines[0], text)
    assert all(rig.frames())
    assert rig.get("bus_errors") == "0"


def test_a_real_bus_error_is_still_reported(rig):
    rig.plug(CASES["registers"][0])
    rig.do("interruptible", ERESTARTSYS)
    rig.do("slow", 8000)
    rig.fail(count=FOREVER)
    with rig.signals(every_ms=5), fails(errno.ETIMEDOUT):
        rig.echo("1")
    rig.fail(count=0)
    rig.settles(reference.still(GLASS.lines[0], "1"))
