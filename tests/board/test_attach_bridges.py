# SPDX-License-Identifier: GPL-2.0-only
"""What seglcd attach tells the user about the limits of a USB bridge."""

import pytest

from harness import benches, reference
from harness.attaching import PLACES
from harness.user import tool

pytestmark = [pytest.mark.kernels("6.12", "5.10"), pytest.mark.slow,
              pytest.mark.deep_only]

SIX = benches.shipped("ht1621-6digit").glass
ON_PINS = ("attach", "seglcd-ht1621-6digit", "--target", "bridge")
KEPT = "/etc/seglcd/kept/attach kept"
SHARED_LABEL = "2 GPIO controllers have the label bridge"


def shows_text(rig, glass):
    rig.echo("12.34")
    return rig.lit == reference.still(glass.lines[0], "12.34")


@pytest.mark.kernels("6.12", "5.10", "debug")
def test_a_gpio_label_must_be_unique(rig):
    """The debug kernel names the controllers in sysfs in the new way."""
    rig.plug_bridge(PLACES["gpio"][0])
    tool(rig, *ON_PINS)
    rig.plug_bridge(port=1, bus=8)
    assert SHARED_LABEL in tool(rig, *ON_PINS, status=1)
    assert SHARED_LABEL in tool(rig, "attach", "seglcd-4digit", status=1)
    assert shows_text(rig, SIX)


@pytest.mark.parametrize("hide_class", [False, True])
def test_a_kept_display_does_not_take_the_pins_of_another_bridge(rig,
                                                                 hide_class):
    """Without /sys/class/gpio, the labels come from debugfs."""
    rig.plug_bridge(PLACES["gpio"][0], port=1)
    tool(rig, *ON_PINS, "--keep")
    rig.do("unplug")
    rig.plug_bridge(port=0, bus=8)
    rig.plug_bridge(port=1)
    hide = "mount -t tmpfs none /sys/class; " if hide_class else ""
    assert SHARED_LABEL in rig.sh(f"unshare -m sh -c '{hide}{KEPT}'", 1)
    assert not rig.exists("/dev/linedisp") and not rig.chip.enabled
