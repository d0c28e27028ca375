# SPDX-License-Identifier: GPL-2.0-only
"""Overlay parameters, applied as a Raspberry Pi applies them."""

import re

import pytest

from harness import firmware
from seglcdlib.cli.main import main
from seglcdlib.model import devicetree
from seglcdlib.model.chips import CHIPS
from seglcdlib.model.glass import read_glass
from vboard.host import ROOT

SHIPPED = sorted(path.stem for path in ROOT.glob("dts/*.dts"))
TEXTS = [ROOT / "README.md", *ROOT.glob("Documentation/*.md"),
         *ROOT.glob("dts/*.dts"), *ROOT.glob("scripts/seglcdlib/**/*.py"),
         ROOT / "scripts/packaging/seglcd.1"]
LINES = sorted({line for path in TEXTS for line in re.findall(
    r"dtoverlay=seglcd-[\w,=.-]*\w", path.read_text())})


def displays(blob):
    root = devicetree.from_blob(blob.read_bytes())
    return list(root.at("fragment@0/__overlay__").children.values())


@pytest.mark.parametrize("line", LINES)
def test_every_line_in_the_manual_applies(line, tmp_path):
    assert len(line) <= firmware.LINE_LIMIT
    node = displays(firmware.apply(line, tmp_path))[0]
    assert node.string("compatible").removeprefix("nxp,") in CHIPS


def test_the_parameters_for_staying_on_and_for_lines(tmp_path):
    node, = displays(firmware.apply(
        "dtoverlay=seglcd-t1t2,default_state=keep,retain_state_shutdown,"
        "align1=right,default_text=HI", tmp_path))
    assert node.string("default-state") == "keep"
    assert "retain-state-shutdown" in node.properties
    assert [line.manner for line in read_glass(node).lines[:3]] == [
        {"default-text": "HI"}, {"align": "right"}, {}]


def test_a_comma_splits_a_value(tmp_path):
    with pytest.raises(firmware.Refused, match="no parameter 'pca85276'"):
        firmware.apply("dtoverlay=seglcd-bare,compatible=nxp,pca85276",
                       tmp_path)


@pytest.mark.parametrize("name", SHIPPED)
def test_every_overlay_takes_its_own_chip_and_the_old_parameters(name,
                                                                 tmp_path):
    before = displays(firmware.apply(f"dtoverlay={name}", tmp_path))[0]
    chip = before.string("compatible").removeprefix("nxp,")
    spi = "spi-max-frequency" in before.properties
    node = displays(firmware.apply(
        f"dtoverlay={name},compatible=x,chip={chip},display_label=y,"
        + ("speed=57" if spi else "addr=0x39"), tmp_path))[0]
    assert (node.string("compatible"), node.string("label")) == (
        f"nxp,{chip}", "y")
    assert node.cells("spi-max-frequency" if spi else "reg") == [57]


@pytest.mark.parametrize("line", [
    "seglcd-spi,chip=pca85276", "seglcd-cascade,chip=pca8551",
    "seglcd-cascade,chip=pcf8562", "seglcd-t1t2,chip=pca8561",
    "seglcd-bare,chip=pcf0000", "seglcd-4digit,three_wire"])
def test_what_cannot_drive_the_glass_is_not_offered(line, tmp_path):
    with pytest.raises(firmware.Refused):
        firmware.apply(f"dtoverlay={line}", tmp_path)


@pytest.mark.parametrize("generated", [False, True])
@pytest.mark.parametrize("words, on", [
    ("", False), (",three_wire", True), (",three_wire=on", True),
    (",three_wire=0", False)])
def test_three_wire_is_off_unless_given(words, on, generated, tmp_path):
    source = tmp_path / "made.dts" if generated else None
    assert not generated or not main([
        "overlay", f"{ROOT}/Documentation/examples/pin-table.csv", "--chip",
        "pca8551", "--bus", "spi", "--wiring", "5-14=0-9", "-o", str(source)])
    node, = displays(firmware.apply(
        f"dtoverlay=seglcd-spi,chip=pcf8553{words}", tmp_path, source))
    assert ("spi-3wire" in node.properties) == on
    assert node.string("compatible") == "nxp,pcf8553"
