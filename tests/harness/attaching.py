# SPDX-License-Identifier: GPL-2.0-only
"""Descriptions, given to the module seglcd-attach with no tool between."""

import errno
from pathlib import Path

from seglcdlib.model import compiler, configfs_format, devicetree, overlay
from seglcdlib.model.display_config import DisplayConfig
from vboard.machine import Op
from vboard.sim import Chip

from .benches import JUMPERS
from .rig import CONFIGFS

# By the kind of bus: the chip, its device on the bridge, and what to ask for
PLACES = {"i2c": (Chip("pca85276"), "7-0038", "glass"),
          "spi": (Chip("pca8551", "spi", 1), "spi7.1", "spi"),
          "gpio": (Chip("ht1621", "spi", 0, jumpers=JUMPERS), "ht1621.17",
                   "gpio")}


def describe_controller(controller):
    """Return the configfs description of a controller."""
    source = overlay.source([controller])
    root = devicetree.from_blob(compiler.compile_source(source.encode(),
                                                        Path()))
    node, = (each for _, each in root.walk() if each.string("label") == "lcd")
    return configfs_format.format_description(node, {})


def text(bus, glass):
    chip = PLACES[bus][0]
    config = DisplayConfig(
        chip.model, glass, 4, bus, chip.address, gpios=list(chip.jumpers),
        extra_properties={"spi-3wire": []} if bus == "spi" else {})
    return "gpio-controller-label bridge\n" + describe_controller(config)


def describe(rig, device, contents):
    """Make the folder, and fill it."""
    if rig.machine.request(Op.GET, path=CONFIGFS)[0] == -errno.ENOENT:
        rig.sh(f"modprobe seglcd-attach; [ -d {CONFIGFS} ] || "
               "mount -t configfs none /sys/kernel/config")
    rig.sh(f"mkdir -p {CONFIGFS}/{device}")
    rig.machine.put(f"{CONFIGFS}/{device}/description", contents)


def attach(rig, device, contents, how="glass"):
    describe(rig, device, contents)
    rig.machine.put(f"{CONFIGFS}/{device}/attach", how)


def on_bridge(rig, bus, glass):
    """Make a display on the bridge, which is plugged in."""
    _, device, how = PLACES[bus]
    attach(rig, device, text(bus, glass), how)
    if bus == "i2c":
        rig.set("/sys/bus/i2c/devices/i2c-7/new_device", "pca85276 0x38")


def detach(rig, device):
    rig.sh(f"rmdir {CONFIGFS}/{device}")
