# SPDX-License-Identifier: GPL-2.0-only
"""seglcd attach and detach must never leave a working display dark."""

import os

import pytest

from harness import benches, reference
from harness.rig import CONFIGFS
from seglcdlib.board.buses import SCRIPT
from vboard.host import ROOT
from vboard.sim import Chip

pytestmark = pytest.mark.kernels("6.12", "5.10")

DEMO = benches.shipped("4digit").glass
KEPT = "sh /etc/seglcd/kept/attach kept"


def shows_text(rig, glass=DEMO, text="12.34"):
    rig.echo(text)
    return rig.lit == reference.still(glass.lines[0], text)


def directories(rig):
    return rig.sh(f"ls {CONFIGFS} 2>/dev/null; true").split()


def keep_a_display(rig):
    """Plug in a CP2112, and store the files of a display kept for it."""
    rig.plug_bridge(Chip("pca85276"), name="CP2112 SMBus Bridge on hidraw1")
    rig.sh("mkdir -p /etc/seglcd/kept")
    glass = ROOT / "tests/formats/kept-display-1.txt"
    for name, source in (("attach", SCRIPT), ("x.glass", glass)):
        rig.machine.put(f"/etc/seglcd/kept/{name}", source.read_bytes(),
                        os.O_CREAT)


@pytest.mark.slow
def test_kept_scripts_that_run_at_once_take_turns_without_flock(rig):
    assert not rig.sh("command -v flock", None)
    keep_a_display(rig)
    assert not rig.sh(f"for n in 1 2 3; do ({KEPT} || echo failed) & done; "
                      "wait")
    assert shows_text(rig) and directories(rig) == ["7-0038"]
