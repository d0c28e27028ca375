# SPDX-License-Identifier: GPL-2.0-only
"""What seglcd attach tells the user about the limits of a USB bridge."""

import pytest

from harness import benches, reference
from harness.attaching import PLACES
from harness.user import tool
from seglcdlib.model.glass import Glass
from vboard.sim import Chip

pytestmark = [pytest.mark.kernels("6.12", "5.10"), pytest.mark.slow,
              pytest.mark.deep_only]

DEMO = benches.shipped("4digit").glass
FAST_BUS = benches.declare(("clock-frequency = <400000>;", ""),
                           [Chip("pcf8576")], Glass())
MCP2221 = "MCP2221 usb-i2c bridge"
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


@pytest.mark.parametrize("name, model, address, warns", [
    (MCP2221, "pcf8576", 0x38, True),
    (f"{MCP2221} on hidraw3", "bl55028", 0x3e, True),
    (MCP2221, "pcf8576d", 0x38, False),
    ("CP2112 SMBus Bridge on hidraw0", "pcf8576", 0x38, False)])
def test_attach_warns_if_the_bridge_is_too_fast(rig, name, model, address,
                                                warns):
    rig.plug_bridge(Chip(model, "i2c", address), name=name)
    said = tool(rig, "attach", "seglcd-4digit", f"chip={model}",
                f"addr={address:#x}", "--target", "i2c-7")
    assert ("i2c-7 runs at 400 kHz" in said) == warns
    assert shows_text(rig, DEMO)


def test_a_failed_attach_warns_of_a_fast_bus_in_the_device_tree(rig):
    rig.plug(FAST_BUS, bound=False)
    said = tool(rig, "attach", "seglcd-4digit", "chip=pcf8576", "addr=0x39",
                "--target", "i2c-1", status=1)
    assert "no chip answers" in said and "i2c-1 runs at 400 kHz" in said


def test_an_mcp2221_whose_pins_are_not_in_gpio_mode(rig):
    rig.plug_bridge(PLACES["gpio"][0], name=MCP2221)
    said = tool(rig, "attach", "seglcd-ht1621-6digit", "cs_pin=0", "wr_pin=1",
                "data_pin=2", "--target", "mcp2221_gpio", status=1)
    assert "cannot get cs-gpios" in said and "in GPIO mode" in said
