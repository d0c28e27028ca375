# SPDX-License-Identifier: GPL-2.0-only
"""seglcd overlay and install, for the parts that are not NXP's."""

import pytest

from harness import benches, schema, tables
from harness.cards import OTHER_TREE
from seglcdlib.cli.main import main
from vboard.host import ROOT

TABLE = ROOT / "Documentation/examples/pin-table.csv"
MODULE = "seglcd-ht1621-6digit"


@pytest.fixture
def overlay(tmp_path, capsys):
    """Gives the new overlay's path, or None, and what the tool said."""
    def make(*options, table=TABLE, wiring="5-14=0-9"):
        path = tmp_path / f"new{len(list(tmp_path.iterdir()))}.dts"
        status = main(["overlay", str(table), "--wiring", wiring, "-o",
                       str(path), *options])
        assert path.exists() == (not status)
        return None if status else path, capsys.readouterr().err

    return make


def pins(card):
    node = card.display()
    return [node.cells(f"{name}-gpios")[1] for name in ("cs", "wr", "data")]


@pytest.mark.slow
def test_each_kind_of_overlay_is_valid(overlay, tmp_path):
    made = {options: overlay("--chip", *options.split())[0] for options in (
        "BU9796AMUV-E2", "bu9795afv", "HT1621B", "tm1621 --gpios 5,6,13",
        "bl55077a --subaddresses 0,1", "icore,aip31620e",
        "pca8551 --gpios 5,6,13")}
    assert not schema.complaints(list(made.values()), tmp_path)
    assert [(chip.model, chip.bus, chip.address, chip.jumpers) for path
            in made.values() for chip in benches.from_overlay(path).chips[:1]
            ] == [("bu9796a", "i2c", 0x3e, ()), ("bu9795a", "spi", 0, ()),
                  ("ht1621", "spi", 0, ()), ("tm1621", "spi", 0, (5, 6, 13)),
                  ("bl55077", "i2c", 0x38, ()), ("aip31620e", "i2c", 0x3e, ()),
                  ("pca8551", "spi", 0, (5, 6, 13))]
    assert [options for options, path in made.items()
            if "spi-gpio" in path.read_text()] == ["pca8551 --gpios 5,6,13"]


@pytest.mark.parametrize("options, said", [
    ("ht1621 --bus i2c", "has no I2C"), ("bu9796a --bus spi", "has no SPI"),
    ("bu9796a --gpios 1,2,3", "has no SPI"),
    ("ht1621 --gpios 1,2", "three different"),
    ("ht1621 --gpios 1,2,2", "three different"),
    ("ht1621 --gpios 1,2,3,4", "three different"),
    ("ht1621 --gpios=", "three different"),
    ("ht1621 --gpios 1,2,3 --address 1", "cannot be combined"),
    ("ht1621 --subaddresses 0,1", "cannot be cascaded"),
    ("bl55028 --subaddresses 1", "cannot be cascaded")])
def test_what_a_chip_cannot_do_is_refused(overlay, options, said):
    assert said in overlay("--chip", *options.split())[1]


@pytest.mark.parametrize("chip, row", [("ht1621", "\tbackplanes = <2>;"),
                                       ("bu9792a", "")])
def test_a_static_glass_gets_the_fewest_backplanes_that_there_are(
        overlay, tmp_path, chip, row):
    (tmp_path / "table").write_text(tables.of(benches.panel("8.8",
                                                            backplanes=1)))
    path, said = overlay("--chip", chip, table=tmp_path / "table",
                         wiring="1-20=0-19")
    assert "may look faint" in said and row in path.read_text()
    assert ("backplanes" in path.read_text()) == bool(row)


@pytest.mark.parametrize("name, chip, compatible", [
    ("seglcd-4digit", "BU9796A", "rohm,bu9796a"),
    ("seglcd-bare", "bl55028", "belling,bl55028"),
    ("seglcd-lktmzl02-thermometer", "aip31620e", "icore,aip31620e")])
def test_a_shipped_glass_on_another_makers_chip(card_of, name, chip,
                                                compatible):
    card = card_of("Raspberry Pi OS")
    card.install(name, f"chip={chip}")
    node = card.display()
    assert (node.string("compatible"), node.cells("reg")) == (compatible,
                                                              [0x3e])


@pytest.mark.parametrize("system", ["Raspberry Pi OS", "Debian on a Pi"])
def test_three_pins_on_a_pi(card_of, system):
    card = card_of(system)
    card.install(MODULE)
    assert pins(card) == [17, 27, 22]
    card.install(MODULE, "cs_pin=5", "wr_pin=6", "data_pin=13")
    assert pins(card) == [5, 6, 13] and card.displays()


@pytest.mark.parametrize("words, said", [
    (f"{MODULE} cs_pin=22", "a pin of their own"),
    (f"{MODULE} wr_pin=38", "not on a Raspberry Pi's header"),
    (f"{MODULE} data_pin=GPIO4", "takes a number"),
    (f"{MODULE} --target uart0", "not on a GPIO controller"),
    ("seglcd-lktmzl02-thermometer chip=bl55028", "cannot drive"),
    ("seglcd-de133-triplex compatible=rohm,bu9792a", "only for NXP's"),
    ("mine.dts compatible=rohm,bu9796a addr=3e", "only for NXP's chips")])
def test_install_refuses_what_would_stay_dark(card_of, tmp_path, words, said):
    card = card_of("Raspberry Pi OS")
    (tmp_path / "mine.dts").write_text((tmp_path / "glass.dts").read_text(
    ).replace('label = "lcd"', "nxp,backplanes = <4>"))
    assert said in card.refusal(*words.split())


def test_a_second_module_needs_pins_of_its_own(card_of, overlay):
    card = card_of("Raspberry Pi OS")
    card.install(MODULE)
    shared, _ = overlay("--chip", "ht1621", "--gpios", "5,27,13")
    assert "uses GPIO 27 too" in card.refusal(str(shared), "--add")
    card.install(str(overlay("--chip", "ht1621", "--gpios", "5,6,13")[0]),
                 "--add")
    assert {"display-5", "display-17"} == set(card.displays())


def test_three_pins_on_another_board(card_of):
    card = card_of("Armbian")
    card.put("boot/dtb/rockchip/board.dtb", OTHER_TREE.replace(
        "uart0:", "gpio3: gpio@30 { #gpio-cells = <2>; }; uart0:"))
    assert "--target: gpio3" in card.seglcd(MODULE, status=1)
    card.seglcd(MODULE, "cs_pin=30", "--target", "gpio3")
    assert pins(card) == [30, 27, 22]
