# SPDX-License-Identifier: GPL-2.0-only
"""Overlay parameters, applied as a Raspberry Pi applies them."""

import re

import pytest

from harness import firmware, release
from seglcdlib.cli.main import main
from seglcdlib.model import devicetree
from seglcdlib.model.chips import COMPATIBLES
from seglcdlib.model.display_config import bus_of
from seglcdlib.model.glass import read_glass
from vboard.host import ROOT, run

SHIPPED = sorted(path.stem for path in ROOT.glob("dts/*.dts"))
TEXTS = [ROOT / "README.md", *ROOT.glob("Documentation/*.md"),
         *ROOT.glob("dts/*.dts"), *ROOT.glob("scripts/seglcdlib/**/*.py"),
         ROOT / "scripts/packaging/seglcd.1"]
LINES = sorted({line for path in TEXTS for line in re.findall(
    r"dtoverlay=seglcd-[\w,=.-]*\w", path.read_text())})


def displays(blob):
    root = devicetree.from_blob(blob.read_bytes())
    return [node for _, node in root.walk() if "compatible" in node.properties
            and node.name.startswith(("display@", "display-"))]


@pytest.mark.parametrize("line", LINES)
def test_every_line_in_the_manual_applies(line, tmp_path):
    assert len(line) <= firmware.LINE_LIMIT
    node = displays(firmware.apply(line, tmp_path))[0]
    assert node.string("compatible") in COMPATIBLES


def parameters_of(blob):
    """Each parameter's node path, and its declaration or lookup entries."""
    root = devicetree.from_blob(blob.read_bytes())
    paths = firmware.paths(root)
    assert all(root.find_or_create("__local_fixups__/__overrides__").cells(
        name) == [0]
               for name in root.find_or_create("__overrides__").properties)
    return {(name, paths[int.from_bytes(value[:4], "big")], part)
            for name,
            value in root.find_or_create("__overrides__").properties.items()
            for part in re.findall(rb"\w+='.*?'|[^,{}\0]+", value[4:])}


@pytest.mark.slow
def test_make_overlays_keeps_every_released_parameter(tmp_path):
    old = release.unpack(tmp_path / "old", release.VERSION_1_4)
    new = tmp_path / "new"
    new.mkdir()
    for name in ("Makefile", "dts", "scripts"):
        (new / name).symlink_to(ROOT / name)
    for folder in (old, new):
        run("make", "-j2", "overlays", cwd=folder)
    assert len(built := list(old.glob("build/*.dtbo"))) == 18
    for blob in built:
        assert parameters_of(blob) <= parameters_of(new / "build" / blob.name)
    assert not [path for path in ROOT.glob("dts/*.dts")
                if "__overrides__" in path.read_text()]


def test_the_parameters_for_staying_on_and_for_lines(tmp_path):
    node, = displays(firmware.apply(
        "dtoverlay=seglcd-t1t2,default_state=keep,retain_state_shutdown,"
        "align1=right,default_text=HI", tmp_path))
    assert node.string("default-state") == "keep"
    assert "retain-state-shutdown" in node.properties
    assert [line.options for line in read_glass(node).lines[:3]] == [
        {"default-text": "HI"}, {"align": "right"}, {}]


def test_a_comma_splits_a_value(tmp_path):
    with pytest.raises(firmware.Refused, match="no parameter 'pca85276'"):
        firmware.apply("dtoverlay=seglcd-bare,compatible=nxp,pca85276",
                       tmp_path)


@pytest.mark.parametrize("name", SHIPPED)
def test_every_overlay_takes_its_own_chip_and_the_old_parameters(name,
                                                                 tmp_path):
    before = displays(firmware.apply(f"dtoverlay={name}", tmp_path))[0]
    chip = COMPATIBLES[before.string("compatible")]
    spi = bus_of(before) != "i2c"
    node = displays(firmware.apply(
        f"dtoverlay={name},compatible=x,chip={chip},display_label=y,"
        + ("speed=57" if spi else "addr=0x39"), tmp_path))[0]
    assert (node.string("compatible"), node.string("label")) == (
        before.string("compatible"), "y")
    assert node.cells("spi-max-frequency" if spi else "reg") == [57]


@pytest.mark.parametrize("line", [
    "seglcd-spi,chip=pca85276", "seglcd-cascade,chip=pca8551",
    "seglcd-cascade,chip=pcf8562", "seglcd-t1t2,chip=pca8561",
    "seglcd-bare,chip=pcf0000", "seglcd-4digit,three_wire",
    "seglcd-4digit,chip=ht1621", "seglcd-de133-triplex,chip=bu9792a",
    "seglcd-lktmzl02-thermometer,chip=bl55028"])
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


@pytest.mark.parametrize("words, said", [
    ("align=middle", "expected left or right"),
    ("overflow=wrap", "expected scroll or once or round"),
    ("default_state=lit", "expected keep"), ("default_text", "needs a value"),
    ("addr=0x3c", "answers at 0x38 or 0x39"), ("addr=3c", "not at 0x3c"),
    ("addr=0x70", "not at 0x70"), ("addr=zz", "not an I2C address"),
    ("addr=999", "not an I2C address"), ("addr=", "takes a number"),
    ("addr=39 chip=pca8551", "answers at 0x38, and not"),
    ("retain_state_shutdown=maybe", "on or off"), ("x=1", "has addr"),
    ("retain_state_shutdown=", "on or off"), ("chip=pcf1", "no chip pcf1"),
    ("chip=PCA8551BTT", "version for SPI"), ("default_text=\t", None),
    ("compatible=nxp,pcf0000", "not a chip"), ("chip=", "takes one of")])
def test_install_refuses_what_would_fail_at_boot(card_of, words, said):
    assert (said or "cannot be printed") in card_of("Raspberry Pi OS").refusal(
        "seglcd-4digit", *words.split(" "))


@pytest.mark.parametrize("words, said", [
    ("seglcd-t1t2 chip=pca8561", "cannot drive"),
    ("seglcd-t1t2 compatible=nxp,pca8561", "outputs end at SEG 17"),
    ("seglcd-spi compatible=nxp,pca85276", "has no SPI"),
    ("seglcd-spi speed=0", "0 Hz"), ("seglcd-spi speed=1MHz", "a number"),
    ("seglcd-spi speed=5000000000", "32 bits"),
    ("seglcd-cascade addr1=0x3c", "not at 0x3c"),
    ("seglcd-cascade addr1=38", "same address"),
    ("seglcd-cascade addr=39", "same address")])
def test_install_refuses_what_does_not_suit_the_glass(card_of, words, said):
    assert said in card_of("Raspberry Pi OS").refusal(*words.split())


@pytest.mark.parametrize("words, address", [
    ("addr=39", 0x39), ("addr=57", 0x39), ("addr=0X39", 0x39),
    ("addr=3F chip=pcf8566", 0x3f), ("chip=PCF8566T,addr=3f", 0x3f),
    ("chip=pcf8566", 0x3e), ("addr=0x3c --force", 0x3c)])
def test_install_reads_an_address_as_it_was_meant(card_of, words, address):
    card = card_of("Raspberry Pi OS")
    card.install("seglcd-4digit", *words.split())
    assert card.display().cells("reg") == [address]


def test_two_controllers_can_swap_their_addresses(card_of):
    card = card_of("Raspberry Pi OS")
    card.install("seglcd-cascade", "addr=39", "addr1=38", "display_label1=b")
    assert {node.cells("reg")[0]: node.string("label") == "b"
            for node in card.displays().values()} == {0x38: True, 0x39: False}


def test_overlay_reads_an_address_as_i2cdetect_prints_it(capsys):
    assert not main(["overlay", f"{ROOT}/Documentation/examples/pin-table.csv",
                     "--chip=pca85276", "--wiring=5-14=0-9", "--address=39"])
    assert "reg = <0x39>;" in capsys.readouterr().out


def test_the_other_kinds_of_parameter_in_a_users_overlay(card_of, tmp_path):
    card = card_of("Raspberry Pi OS")
    source = (tmp_path / "glass.dts").read_text() + """/ {
        fragment@1 { target = <&uart0>; __dormant__ { woken; }; };
        __overrides__ {
            mine = <&display>, "byte.1", <&display>, "word;0=7",
                   <&display>, "absent!", <0>, "=1";
            bytes = <&display>, "data[";
            size = <&display>, "size{small=s,large,=other}";
        }; };"""
    (tmp_path / "glass.dts").write_text(source)
    card.install("glass.dts", "mine=2", "bytes=01:ff", "size=large")
    found = card.display().properties
    assert [found.get(name) for name in (
        "byte", "word", "absent", "data", "size")] == [
            b"\0\2", b"\0\7", None, b"\1\xff", b"large\0"]
    assert "woken" in card.tree().find_or_create(
        "soc/serial@7e201000").properties
