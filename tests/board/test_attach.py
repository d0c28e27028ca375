# SPDX-License-Identifier: GPL-2.0-only
"""seglcd attach and detach, through --via, against the board."""

import json
import os
import sys
from dataclasses import replace

import pytest

from harness import benches, reference, release, user
from harness.attaching import PLACES
from harness.benches import bench, panel, raw, wired
from harness.marks import slow
from harness.rig import CONFIGFS
from harness.user import tool
from seglcdlib.board.buses import SCRIPT
from seglcdlib.model.display_config import DisplayConfig
from seglcdlib.model.glass import Glass
from seglcdlib.model.overlay import dtsi, source as overlay_source
from vboard.host import ROOT
from vboard.sim import Chip

pytestmark = [pytest.mark.kernels("6.12", "5.10"), pytest.mark.deep_only]

DEMO = benches.shipped("4digit")
SIX = benches.shipped("ht1621-6digit")
TRIPLEX = benches.shipped("de133-triplex")
OWN = panel("88", start=40, leds=[("bell", 1)])
I2C_FROM_TREE = wired(("pca85276", "i2c"), OWN)
OTHERS_FROM_TREE = [bench("pca8551", "spi", OWN), bench("ht1621", "gpio", OWN)]
FROM_TREE = [I2C_FROM_TREE, *OTHERS_FROM_TREE]
EMPTY = benches.declare(("", ""), [Chip("pca85276")], Glass())
REFUSED = raw("nxp,backplanes = <5>;")
SMALL = bench("bl55028", "i2c", OWN)
SPIDEV = benches.declare(
    ("", 'spidev@0 { compatible = "rohm,dh2228fv"; reg = <0>; '
     "spi-max-frequency = <50000000>; spi-cpha; }; "
     'flash@1 { compatible = "jedec,spi-nor"; reg = <1>; '
     "spi-max-frequency = <1000000>; };"),
    [Chip("pca8551", "spi", 0)], Glass())
LARGE = {name: benches.shipped(name)
         for name in ("cascade", "lx-vario-cascade", "t1t2")}
OTHER_FAMILIES = {name: benches.shipped(name)
                  for name in ("dm8ba10", "cbs106", "lc75823-radio")}
FORMAT_1 = ROOT / "tests/formats/kept-display-1.txt"
KEPT = "/etc/seglcd/kept/attach kept"


def shows_text(rig, glass=DEMO.glass):
    rig.echo("12.34")
    return rig.lit == reference.still(glass.lines[0], "12.34")


def attached(rig):
    return rig.sh(f"ls {CONFIGFS} 2>/dev/null; true").split()


@pytest.mark.slow
@pytest.mark.parametrize("bus, overlay, target, glass", [
    ("i2c", "seglcd-4digit", "i2c-7", DEMO.glass),
    ("spi", "seglcd-4digit chip=pca8551", "spi7.1", DEMO.glass),
    ("gpio", "seglcd-ht1621-6digit", "bridge", SIX.glass)], ids=PLACES)
def test_a_chip_that_no_tree_names(rig, bus, overlay, target, glass):
    chip, device, _ = PLACES[bus]
    rig.plug_bridge(chip)
    listed = tool(rig, "attach", *overlay.split(), status=1)
    assert f"\n  {target.partition('.')[0]} " in listed
    assert "echo 12.34 > /dev/linedisp" in tool(
        rig, "attach", *overlay.split(), "--target", target)
    assert shows_text(rig, glass)

    assert f"lcd: {chip.model} at {device}, attached" in tool(rig, "list")
    assert "█" in tool(rig, "show")
    assert "Nothing is wrong" in tool(rig, "doctor")
    assert "detached lcd" in tool(rig, "detach")
    assert not rig.chip.enabled and not attached(rig)
    assert not rig.sh(f"ls -d /sys/bus/*/devices/{device} 2>/dev/null", None)


@pytest.mark.slow
@pytest.mark.parametrize("name, target, device", [
    ("dm8ba10", "bridge", "ht1621.17"), ("cbs106", "i2c-7", "7-003f"),
    ("lc75823-radio", "bridge", "lc75823.17")])
def test_the_other_families(rig, name, target, device):
    which = OTHER_FAMILIES[name]
    rig.plug_bridge(*which.chips)
    tool(rig, "attach", f"seglcd-{name}", "--target", target)
    rig.echo("1234")
    assert rig.lit == reference.still(which.glass.lines[0], "1234")
    assert f"{which.model} at {device}, attached" in tool(rig, "list")
    assert "Nothing is wrong" in tool(rig, "doctor")
    # Attaching again must keep the chip's type.
    tool(rig, "attach", f"seglcd-{name}")
    rig.echo("1234")
    assert rig.lit == reference.still(which.glass.lines[0], "1234")
    tool(rig, "detach")
    assert not rig.chip.enabled and not attached(rig)


@pytest.mark.slow
def test_a_mapping_that_version_1_4_saved_for_a_tm1621_resumes(
        rig, tmp_path, monkeypatch):
    """That version took every attached chip on GPIO lines for an HT1621."""
    def answer_two_questions():
        screens = user.map_glass(rig, SIX.glass, tmp_path / "new.dts",
                                 {3: "quit"}.get)[2]
        saved = json.loads((tmp_path / "new.map.json").read_text())
        return screens, saved["display"]["chip"], saved["steps"]

    rig.plug_bridge(replace(PLACES["gpio"][0], model="tm1621"))
    tool(rig, "attach", "seglcd-ht1621-6digit", "chip=tm1621",
         "--target", "bridge")
    old = release.unpack(tmp_path / "old", release.VERSION_1_4)
    with monkeypatch.context() as patch:
        patch.setattr(user, "TOOL", [sys.executable, old / "scripts/seglcd"])
        _, chip, old_steps = answer_two_questions()
    assert (chip, len(old_steps)) == ("ht1621", 2)

    screens, chip, steps = answer_two_questions()
    assert (chip, len(steps)) == ("tm1621", 4), screens
    assert steps[:2] == old_steps


@pytest.mark.slow
def test_replacing_an_ht16c22_keeps_its_voltage(rig):
    rig.plug_bridge(*OTHER_FAMILIES["cbs106"].chips)
    for parameters in (["contrast=4", "vlcd_pin=output"], []):
        tool(rig, "attach", "seglcd-cbs106", *parameters, "--target", "i2c-7")
        assert rig.chip.control[2:] == bytes([11, 0x10])


@pytest.mark.slow
def test_another_drivers_chip_needs_the_lines_to_be_free(rig):
    rig.plug_bridge(PLACES["gpio"][0])
    tool(rig, "attach", "seglcd-ht1621-6digit", "--target", "bridge")
    assert "seglcd detach ht1621.17" in tool(
        rig, "attach", "seglcd-lc75823-radio", "--target", "bridge", status=1)
    assert shows_text(rig, SIX.glass)


def test_a_dtsi_takes_parameters(rig, tmp_path):
    path = tmp_path / "glass.dtsi"
    path.write_text(dtsi(DisplayConfig("pcf8566", DEMO.glass, 4, address=0x3e),
                         []))
    rig.plug_bridge(PLACES["i2c"][0])
    tool(rig, "attach", str(path), "chip=pca85276", "--target", "i2c-7")
    assert shows_text(rig)


@pytest.mark.slow
def test_a_misspelt_property_gets_a_warning(rig, tmp_path):
    source = (ROOT / "dts/seglcd-4digit.dts").read_text()
    overlay = tmp_path / "typo.dts"
    overlay.write_text(source.replace("digits {", "bias = <2>; digits {", 1))
    rig.plug_bridge(PLACES["i2c"][0])
    said = tool(rig, "attach", str(overlay), "--target", "i2c-7")
    assert 'did you mean "bias-divisor"?' in said
    assert shows_text(rig)


@pytest.mark.parametrize("which", [I2C_FROM_TREE, *slow(*OTHERS_FROM_TREE)],
                         ids=lambda each: each.model)
def test_a_display_from_the_tree_takes_a_glass_until_detach(rig, which):
    rig.plug(which)
    said = tool(rig, "attach", "seglcd-de133-triplex")
    assert shows_text(rig, TRIPLEX.glass) and rig.chip.backplanes == 3
    assert ("the chip stays" in said) == (which.model != TRIPLEX.model)
    tool(rig, "attach", "seglcd-4digit", "align=right")
    assert shows_text(rig) and rig.chip.backplanes == 4
    assert rig.get("./align") == "right"

    tool(rig, "detach", "lcd")
    rig.echo("12")
    assert rig.lit == reference.still(OWN.lines[0], "12")


@pytest.mark.slow
def test_a_tree_that_the_driver_refused_is_mended_with_no_reboot(rig):
    rig.plug(REFUSED, bound=False)
    tool(rig, "attach", "seglcd-4digit")
    assert shows_text(rig)


@pytest.mark.slow
def test_a_chip_from_new_device_stays_after_detach(rig):
    rig.plug(EMPTY, bound=False)
    rig.set("/sys/bus/i2c/devices/i2c-1/new_device", "pca85276 0x38")
    advice = tool(rig, "doctor", status=1)
    assert "seglcd attach" in advice and "device tree" not in advice
    tool(rig, "attach", "seglcd-4digit")
    assert shows_text(rig)
    tool(rig, "detach")
    assert rig.bound and not rig.exists("/dev/linedisp")


@pytest.mark.slow
@pytest.mark.parametrize("override", ["", "spidev"])
def test_spidev_lends_its_chip_select(rig, override):
    rig.sh("[ -d /sys/bus/spi/drivers/spidev ] || modprobe spidev")
    rig.plug(SPIDEV, bound=False)
    rig.set("driver_override", override)
    assert "spi0.1 is already in use" in tool(
        rig, "attach", "seglcd-spi", "--target", "spi0.1", status=1)
    for _ in range(2):
        tool(rig, "attach", "seglcd-spi", "chip=pca8551", "--target", "spi0")
        assert shows_text(rig) and not rig.exists("/dev/spidev0.0")
    tool(rig, "detach")
    assert rig.get("modalias") == "spi:dh2228fv"
    assert rig.get("driver_override").replace("(null)", "") == override
    rig.sh("[ -c /dev/spidev0.0 ]")


@pytest.mark.slow
@pytest.mark.parametrize("words, said", [
    ("addr=0x39 --target i2c-7", "7-0039: no chip answers"),
    ("addr=0x50 --target i2c-7", "if you know better, add --force"),
    ("--target i2c-8", "there is no such bus"),
    ("--target spi7", "the chip does not support that type of bus"),
    ("align=up --target i2c-7", 'would reject /display@38/digits: align "up"'),
])
def test_a_refusal_makes_nothing(rig, words, said):
    rig.plug_bridge(Chip("pca85276"))
    assert said in tool(rig, "attach", "seglcd-4digit", *words.split(),
                        status=1)
    assert not attached(rig)
    assert rig.sh("ls /sys/bus/i2c/devices") == "i2c-7\n"


@pytest.mark.slow
def test_what_only_a_tree_can_give_is_refused(rig, tmp_path):
    rig.plug_bridge(Chip("pca85276"))
    source = (ROOT / "dts/seglcd-4digit.dts").read_text()
    (tmp_path / "x.dts").write_text(source.replace(
        'label = "lcd";', "clocks = <&slow_clock>;"))
    assert "the property clocks works only in a device tree" in tool(
        rig, "attach", tmp_path / "x.dts", "--target", "i2c-7", status=1)


@pytest.mark.slow
@pytest.mark.parametrize("earlier", [[], ["seglcd-4digit"]])
def test_when_the_driver_refuses_all_is_as_it_was(rig, tmp_path, earlier):
    """Only the driver knows the rate that a clock gives."""
    rig.plug(I2C_FROM_TREE)
    for overlay in earlier:
        tool(rig, "attach", overlay)
    rig.set("./align", "right")
    rig.set("bias", "1/2")
    rig.echo("7")
    rig.sh("for l in /sys/class/leds/lcd*; do echo 1 >$l/brightness; done")
    rig.set("segments", 159)
    before = rig.lit

    source = (ROOT / "dts/seglcd-4digit.dts").read_text()
    (tmp_path / "x.dts").write_text(source.replace(
        'label = "lcd";', "frame-rate-hz = <7>; clocks = <&clock>;"))
    assert "frame-rate-hz <7> is not a rate that this chip offers on its " \
        "external clock" in tool(rig, "attach", tmp_path / "x.dts", status=1)
    rig.settles(before)
    assert rig.chip.bias == 2 and len(attached(rig)) == len(earlier)


@pytest.mark.slow
@pytest.mark.parametrize("had_glass", [False, True])
def test_a_failure_of_the_second_display_rolls_back_the_first(rig, tmp_path,
                                                              had_glass):
    """The overlay has displays at 0x38 and 0x39, but 0x39 has no chip."""
    (tmp_path / "two.dts").write_text(overlay_source([
        DisplayConfig("pca85276", OWN, 4, "i2c", address, f"lcd{address}")
        for address in (0x38, 0x39)]))
    rig.plug_bridge(Chip("pca85276"))
    rig.do("settle 0")
    if had_glass:
        tool(rig, "attach", "seglcd-4digit", "--target", "i2c-7")
        assert shows_text(rig)
    before = rig.lit

    assert "7-0039: no chip answers" in tool(
        rig, "attach", tmp_path / "two.dts", "--target", "i2c-7", status=1)
    assert (rig.lit, rig.chip.enabled) == (before, had_glass)
    assert attached(rig) == (["7-0038"] if had_glass else [])
    assert not had_glass or shows_text(rig)


@pytest.mark.slow
def test_a_display_is_not_unbound_for_nothing(rig):
    rig.plug(SMALL)
    file = rig.open()
    assert "for the board's BL55028" in tool(
        rig, "attach", "seglcd-lktmzl02-thermometer", status=1)
    assert "cannot change the chip of a device" in tool(
        rig, "attach", "seglcd-4digit", "chip=pcf85176", status=1)
    rig.do("present 0 0")
    assert "does not answer" in tool(rig, "attach", "seglcd-4digit", status=1)
    rig.do("present 0 1")
    file.write("12\n")
    rig.settles(reference.still(OWN.lines[0], "12"))


@pytest.mark.slow
@pytest.mark.parametrize("names", [
    ("CP2112 SMBus Bridge on hidraw2", "CP2112 SMBus Bridge on hidraw5"),
    ("i2c-tiny-usb at bus 001 device 005", "i2c-tiny-usb at bus 003 device 012"
     )], ids=["cp2112", "tiny"])
def test_a_kept_display_follows_its_bridge(rig, names):
    """The names are those that the kernel's drivers of these bridges make."""
    rig.plug_bridge(Chip("pca85276"), name=names[0])
    assert "has no udev" in tool(rig, "attach", "seglcd-4digit", "--keep",
                                 "--target", names[0][:8].lower())
    rig.do("unplug")
    rig.plug_bridge(port=0, bus=7, name="SMBus I801 adapter at efa0")
    rig.sh(KEPT)
    assert not attached(rig)
    assert "the persistent display lcd on the bus" in tool(rig, "doctor",
                                                           status=1)

    rig.plug_bridge(port=2, bus=9, name=names[1])
    rig.sh(KEPT)
    assert shows_text(rig) and attached(rig) == ["9-0038"]

    rig.do("unplug")
    assert "detached lcd, persistent on the bus" in tool(rig, "detach", "lcd")
    assert not rig.sh("find /etc -type f -path '*seglcd*'")
    assert "nothing is attached" in tool(rig, "detach")


@pytest.mark.slow
def test_of_two_bridges_that_are_alike_the_place_decides(rig):
    rig.plug_bridge(Chip("pca85276"))
    rig.plug_bridge(port=1, bus=8)
    assert "several buses" in tool(rig, "attach", "seglcd-4digit", "--target",
                                   "Sim bridge", status=1)
    tool(rig, "attach", "seglcd-4digit", "--target", "i2c-8", "--keep")
    rig.do("unplug")
    rig.plug_bridge(port=0, bus=8)
    rig.sh(KEPT)
    assert not attached(rig)
    rig.plug_bridge(port=1, bus=3)
    rig.sh(KEPT)
    assert attached(rig) == ["3-0038"] and shows_text(rig)


@pytest.mark.slow
@pytest.mark.parametrize("which", FROM_TREE, ids=lambda each: each.model)
def test_a_kept_glass_on_a_display_from_the_tree(rig, which):
    rig.plug(which)
    tool(rig, "attach", "seglcd-4digit", "--keep")
    rig.do("unplug")
    rig.sh(KEPT)
    assert not attached(rig)
    rig.do("plug", f"/benches/{which.name}")
    rig.sh(KEPT)
    assert shows_text(rig)


def test_a_kept_display_of_format_1(rig):
    rig.plug_bridge(Chip("pca85276"), name="CP2112 SMBus Bridge on hidraw1")
    rig.sh("mkdir -p /etc/seglcd/kept")
    for path, source in (("attach", SCRIPT), ("x.glass", FORMAT_1)):
        rig.machine.put(f"/etc/seglcd/kept/{path}", source.read_bytes(),
                        os.O_CREAT)
    rig.sh(f"sh {KEPT}")
    assert shows_text(rig)


@pytest.mark.slow
@pytest.mark.parametrize("name", LARGE)
def test_large_glasses_are_attached_whole(rig, name):
    which = LARGE[name]
    rig.plug(which)
    rig.sh("for d in /dev/linedisp*; do echo -8.8 >$d; done")
    before = rig.lit
    rig.plug_bridge(*which.chips)
    tool(rig, "attach", f"seglcd-{name}", "--target", "i2c-7")
    rig.sh("for d in /dev/linedisp*; do echo -8.8 >$d; done")
    assert rig.lit == before


@pytest.mark.slow
def test_map_starts_from_a_bare_chip_and_ends_with_text(rig, tmp_path):
    rig.plug_bridge(Chip("pca85276"))
    status, _, said = user.map_glass(
        rig, DEMO.glass, tmp_path / "new.dts",
        options=("--chip", "pca85276", "--target", "i2c-7"))
    assert status == 0 and "echo 12.34 > /dev/linedisp" in said
    assert shows_text(rig)
