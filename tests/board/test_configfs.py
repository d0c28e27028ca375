# SPDX-License-Identifier: GPL-2.0-only
"""The module seglcd-attach: its limits, and the life of what it makes."""

import errno
import itertools
import random
import time

import pytest

from harness import attaching, benches, load, reference
from harness.attaching import PLACES, attach, describe, detach, on_bridge
from harness.benches import panel, wired
from harness.marks import slow
from harness.rig import CONFIGFS, MODULES, UNSEEN_POWER_LOSS, fails
from harness.starving import starved
from seglcdlib.model import configfs_format
from seglcdlib.model.devicetree import Node
from vboard.sim import Chip

GLASS = panel("8.8.8.8", leds=[("alarm", 1)], start=8, symbols="degC")
TEXT = reference.still(GLASS.lines[0], "12.34")
OTHER = panel("88")
POWERED = wired(("pca8551", "i2c"), OTHER)
ON_SPI = benches.bench("pca8551", "spi", OTHER)
EMPTY = benches.declare(("", ""), [Chip("pca85276")], GLASS)


@pytest.mark.parametrize("bus", PLACES)
@pytest.mark.smoke
def test_a_chip_that_no_firmware_names(rig, bus):
    rig.plug_bridge(PLACES[bus][0])
    on_bridge(rig, bus, GLASS)
    rig.echo("12.34°C")
    rig.set("/sys/class/leds/lcd::alarm/brightness", 1)
    everything = TEXT | {*GLASS.lines[0].symbols[0].elements,
                         *GLASS.leds[0].elements}
    rig.settles(everything)

    rig.suspend()
    assert rig.lit == everything
    rig.do("cycle 0")
    rig.set("/sys/class/misc/linedisp/device/refresh_ms", 100)
    rig.settles(everything)
    rig.set("/sys/class/misc/linedisp/device/refresh_ms", 0)
    rig.pardon(*UNSEEN_POWER_LOSS)

    detach(rig, PLACES[bus][1])
    assert not rig.chip.enabled and not rig.exists("/dev/linedisp")
    assert not rig.sh("ls /sys/kernel/software_nodes/*/digits 2>/dev/null",
                      None)


def test_supplies_clock_and_reset_stay_those_of_the_tree(rig):
    rig.plug(POWERED)
    attach(rig, rig.name, "bias-divisor 2\n" + attaching.text("i2c", GLASS))
    rig.unbind()
    rig.mark()
    rig.bind()
    assert rig.events()[:3] == ["vdd on", "clock on", "vlcd on"]
    rig.echo("12.34")
    assert rig.lit == TEXT and rig.chip.bias == 2

    detach(rig, rig.name)
    board = rig.state().board
    assert board["reset"] and not (board["vdd"] or board["vlcd"])
    rig.bind()
    rig.echo("12")
    assert rig.lit == reference.still(OTHER.lines[0], "12")
    assert rig.chip.bias == 3


@pytest.mark.parametrize("how", ["glass", "spi"])
def test_rmdir_leaves_another_driver_bound(rig, how):
    rig.sh("[ -d /sys/bus/spi/drivers/spidev ] || modprobe spidev")
    rig.plug(ON_SPI)
    rig.unbind()
    attach(rig, rig.name, attaching.text("spi", GLASS), how)
    rig.bind()
    rig.unbind()
    rig.set("driver_override", "spidev")
    rig.set("/sys/bus/spi/drivers/spidev/bind", rig.name)
    detach(rig, rig.name)
    rig.sh("[ -c /dev/spidev0.0 ]")


FAULTS = {
    "label a\nlabel b": "line 2: the name is used twice",
    "a {\n}\na {\n}": "line 3: the name is used twice",
    "a {\nb {\nc {\n}\n}\n}": "line 3: nodes are nested too deeply",
    "a {\n}\nlabel x": "line 3: a property follows a child node",
    "a {": "a } is missing", "}": "line 1: invalid name",
    "a { }": "unexpected text after {", ".. {\n}": "invalid name",
    "a/b {\n}": "invalid name", "x" * 64: "invalid name",
    "reg -1": "not a number", "nxp,backplanes 4294967296": "not a number",
    "label a\0b": "is not text",
    "leds {\na {\nreg 0 0\nled-pattern 100\n}\n}": "line 4: unknown property",
    "boost 0": "line 1: a flag takes no value",
    "label a\nnxp,boost 1": "line 2: a flag takes no value",
    "".join(f"n{n} {{\n}}\n" for n in range(2049)): "too many nodes",
    "".join(f"v{n},boost\n" for n in range(8193)): "too many properties",
}


@pytest.mark.portable
@pytest.mark.parametrize("contents", [*list(FAULTS)[:-2],
                                      *slow(*list(FAULTS)[-2:])],
                         ids=lambda text: FAULTS[text])
def test_a_bad_description_is_refused_with_its_line(rig, contents):
    with fails(errno.EINVAL):
        attach(rig, "1-0038", contents)
    assert FAULTS[contents] in rig.console()


def test_every_property_that_the_tool_writes_is_accepted(rig):
    """The tool passes a known name on with any vendor prefix, or none."""
    node = Node()
    for prefix in ("", "nxp,", "a,b,"):
        for names, value in ((configfs_format.CELLS, bytes(12)),
                             (configfs_format.STRINGS, b"a b\0\0"),
                             (configfs_format.FLAGS, b"1\0")):
            node.properties |= {prefix + name: value for name in names}
    attach(rig, "1-0038", configfs_format.format_description(node, {}))


def test_the_other_limits(rig):
    with fails(errno.EFBIG):
        describe(rig, "1-0038", "#" * (128 * 1024 + 1))
    with fails(errno.EINVAL):
        attach(rig, "1-0038", "label first", "i2c")
    attach(rig, "1-0038", "label first")
    with fails(errno.EBUSY):
        attach(rig, "1-0038", "label second")
    assert rig.get(f"{CONFIGFS}/1-0038/description") == "label first"
    assert rig.sh(f"cd {CONFIGFS}; stat -c %a.%u . */attach */description"
                  ).split() == ["755.0", "200.0", "644.0"]


@pytest.mark.parametrize("device, how, change, error", [
    ("spi8.0", "spi", ("", ""), errno.ENODEV),
    ("spi7.2", "spi", ("", ""), errno.EINVAL),
    ("spi07.1", "spi", ("", ""), errno.EINVAL),
    ("spi7.1", "spi", ("compatible", "# compatible"), errno.EINVAL),
    ("ht1621.017", "gpio", ("", ""), errno.EINVAL),
    ("ht1621.17", "gpio", ("bridge", "nowhere"), errno.ENODEV),
    ("ht1621.17", "gpio", ("wr-gpios 27 0", "wr-gpios 27"), errno.EINVAL)])
def test_a_device_that_cannot_be_made(rig, device, how, change, error):
    rig.plug_bridge(PLACES[how][0])
    with fails(error):
        attach(rig, device, attaching.text(how, GLASS).replace(*change), how)
    assert not rig.exists("/dev/linedisp")
    detach(rig, device)
    on_bridge(rig, how, GLASS)
    rig.echo("12.34")
    assert rig.lit == TEXT


@pytest.mark.parametrize("bus, device, how", [
    ("platform", "reg-fixed-voltage.9", "gpio"), ("spi", "spi7.1", "spi")])
def test_no_device_is_made_for_another_driver(rig, bus, device, how):
    rig.plug_bridge(PLACES[how][0])
    contents = attaching.text(how, GLASS).replace("nxp,pca8551",
                                                  "rohm,dh2228fv")
    with fails(errno.EINVAL):
        attach(rig, device, contents, how)
    assert f"seglcd {device}: " in rig.console()
    assert not rig.exists(f"/sys/bus/{bus}/devices/{device}/modalias")


@pytest.mark.parametrize("seed", [1, *slow(2, 3, 4)])
def test_no_description_harms_the_kernel(rig, seed):
    """Any value may come under any name, a number as a label for one."""
    rig.plug(EMPTY, bound=False)
    rig.set("/sys/bus/i2c/devices/i2c-1/new_device", "pca85276 0x38")
    rng, rows = random.Random(seed), attaching.text("i2c", GLASS).splitlines()
    names = [row.split()[0] for row in rows] + (
        "default-text default-state linux,default-trigger align color needle "
        "max-brightness nxp,subaddresses boost frame-rate-hz led-pattern "
        "function-enumerator minus plus").split()
    outcomes = set()
    for _ in range(12):
        changed = list(rows)
        for _ in range(rng.randint(1, 2)):
            at = rng.choice([at for at, row in enumerate(changed)
                             if row.strip()[-1] not in "{}"])
            changed.insert(at, rng.choice(names) + rng.choice(
                ["", " 1", " 1 2", " 4294967295 7", " x", r" \x00 \xff"]))
        describe(rig, "1-0038", "\n".join(changed))
        outcomes.add(rig.sh(f"""
            cd {rig.driver}; exec 2>/dev/null; echo 1-0038 >unbind
            echo glass >{CONFIGFS}/1-0038/attach && echo 1-0038 >bind && echo y
            rmdir {CONFIGFS}/1-0038"""))
    assert outcomes == {"y\n", ""}


@pytest.mark.parametrize("bus", ["i2c", *slow("spi", "gpio")])
def test_pulling_the_bridge_out_under_load(rig, bus):
    rig.plug_bridge(PLACES[bus][0])
    with load.running(rig):
        for pause in (0.3, 0):
            on_bridge(rig, bus, load.GLASS)
            time.sleep(pause)
            rig.do("unplug")
            assert not rig.exists("/dev/linedisp") and not rig.chip.enabled
            detach(rig, PLACES[bus][1])
            rig.plug_bridge()
    on_bridge(rig, bus, GLASS)
    rig.echo("12.34")
    assert rig.lit == TEXT


@pytest.mark.slow
@pytest.mark.parametrize("bus", PLACES)
def test_detaching_pulling_out_and_removing_modules_in_any_order(rig, bus):
    chip, device, _ = PLACES[bus]
    steps = (f"rmdir {CONFIGFS}/{device}", f"rmmod {' '.join(MODULES)}",
             "echo unplug >/sys/kernel/debug/sim/control")
    at_once = " & ".join(steps) + " & wait"
    for order in (*map("; ".join, itertools.permutations(steps)), at_once):
        rig.plug_bridge(chip)
        on_bridge(rig, bus, GLASS)
        file = rig.open()
        file.write("123456789")
        try:
            rig.sh("rmmod seglcd-attach", 1)
            rig.sh(f"{order}; rmmod seglcd-attach")
        finally:
            rig.load()
        with fails(errno.ENODEV):
            file.write("1")
        assert not rig.chip.enabled


@pytest.mark.kernels("debug")
@pytest.mark.parametrize("bus", PLACES)
@pytest.mark.deep_only
def test_each_allocation_of_attach_fails_in_turn(rig, bus):
    chip, device, how = PLACES[bus]
    contents = attaching.text(bus, panel("8", leds=[("alarm", 1)]))
    rig.plug_bridge(chip)
    describe(rig, device, contents)
    results = []
    # Probe's allocations have a test of their own.
    rig.sh(f"rmmod {' '.join(MODULES)}")
    try:
        for result in starved(rig, f"{CONFIGFS}/{device}/attach", how):
            results.append(result)
            if result > 0:
                detach(rig, device)
                describe(rig, device, contents)
    finally:
        rig.load()
    assert results.count(-errno.ENOMEM) > 8
    detach(rig, device)
    on_bridge(rig, bus, GLASS)
    rig.echo("12.34")
    assert rig.lit == TEXT
