# SPDX-License-Identifier: GPL-2.0-only
"""Descriptions that a user wrote by hand, with no __overrides__ node."""

import re
from pathlib import Path

import pytest

from seglcdlib.model.glass import read_glass
from vboard.host import ROOT

PI = "Raspberry Pi OS"
GLASS = """
    label = "dash";
    retain-state-shutdown;
    digits {
        #address-cells = <1>;
        #size-cells = <0>;
        digit@0 {
            reg = <0>;
            segments = <0 0>, <1 0>, <2 0>, <0 1>, <1 1>, <2 1>, <0 2>;
        };
    };
    leds {
        #address-cells = <2>;
        #size-cells = <0>;
        led@1,2 { reg = <1 2>; linux,default-trigger = "heartbeat"; };
    };
"""
ON_I2C = ('display@38 { compatible = "nxp,pca85276"; reg = <0x38>; '
          + GLASS + "};\n")
ON_SPI = ('display@1 { compatible = "nxp,pca8551"; reg = <1>; '
          "spi-max-frequency = <1000000>;" + GLASS + "};\n")
ON_PINS = """display-1 {
    compatible = "holtek,ht1621";
    cs-gpios = <&gpio 17 1>;
    wr-gpios = <&gpio 27 0>;
    data-gpios = <&gpio 22 0>;""" + GLASS + "};\n"


def overlay(target, body):
    return f"/dts-v1/; /plugin/;\n{target} {{\n{body}}};\n"


def on_i2c(body):
    return overlay("&i2c_arm", '#address-cells = <1>; #size-cells = <0>; '
                   f'status = "okay";\n{body}')


@pytest.mark.parametrize("system", [PI, "extlinux"])
def test_an_overlay_takes_the_standard_parameters(card_of, system):
    card = card_of(system)
    Path("mine.dts").write_text(on_i2c(ON_I2C))
    card.install("mine.dts", "chip=pcf85176", "addr=39", "align=right",
                 "retain_state_shutdown=off")
    node = card.display()
    assert (node.name, node.string("compatible"), node.cells("reg")) == (
        "display@39", "nxp,pcf85176", [0x39])
    assert read_glass(node).lines[0].options == {"align": "right"}
    assert "retain-state-shutdown" not in node.properties


def test_config_txt_can_set_them_once_it_is_installed(card_of):
    card = card_of(PI)
    Path("mine.dts").write_text(on_i2c(ON_I2C))
    card.install("mine.dts")
    card.edit("dtoverlay=mine,chip=pcf85176,align=right\n")
    assert card.display().string("compatible") == "nxp,pcf85176"
    assert read_glass(card.display()).lines[0].options == {"align": "right"}


def test_an_overlays_own_parameter_keeps_its_meaning(card_of):
    card = card_of(PI)
    Path("mine.dts").write_text(
        on_i2c("mine: " + ON_I2C)
        + '/ { __overrides__ { align = <&mine>, "label"; }; };')
    card.install("mine.dts", "align=right", "addr=39")
    assert card.display().string("label") == "right"
    assert not read_glass(card.display()).lines[0].options
    assert card.display().cells("reg") == [0x39]


@pytest.mark.parametrize("name, suits", [("backplanes", True),
                                         ("nxp,backplanes", False)])
def test_another_makers_chip_needs_properties_without_a_prefix(card_of, name,
                                                               suits):
    card = card_of(PI)
    source = on_i2c(ON_SPI.replace("label =", f"{name} = <3>; label ="))
    Path("mine.dts").write_text(source.replace("i2c_arm", "spi0")
                                + '&spidev1 { status = "disabled"; };')
    said = card.seglcd("mine.dts", "chip=ht1621", "speed=125000",
                       status=int(not suits))
    assert ("cannot drive" in said) != suits


def test_the_pins_can_be_moved(card_of):
    card = card_of(PI)
    Path("mine.dts").write_text(overlay("&{/}", ON_PINS))
    card.install("mine.dts", "cs_pin=5", "data_pin=6")
    assert [card.display().cells(f"{pin}-gpios")[1:]
            for pin in ("cs", "wr", "data")] == [[5, 1], [27, 0], [6, 0]]


def test_pins_that_have_a_bank_are_not_offered(card_of):
    Path("mine.dts").write_text(overlay(
        "&{/}", ON_PINS.replace("<&gpio ", "<&pio 6 ")))
    assert "no such parameter" in card_of(PI).refusal("mine.dts", "cs_pin=5")


def test_a_move_to_spi_gpio_keeps_all_properties(card_of):
    card = card_of(PI)
    Path("mine.dts").write_text(overlay("&{/}", ON_PINS))
    card.install("mine.dts", "chip=pca8551", "wr_pin=6", "align=right")
    node, bus = card.display(), card.tree().find_or_create("spi-17")
    assert node.string("compatible") == "nxp,pca8551"
    assert bus.cells("sck-gpios")[1:] == [6, 0]
    assert "retain-state-shutdown" in node.properties
    assert node.find_or_create("digits").string("align") == "right"
    assert node.find_or_create("leds/led@1,2").string(
        "linux,default-trigger") \
        == "heartbeat"


def test_a_move_to_spi_gpio_keeps_the_drive_settings(card_of):
    card = card_of(PI)
    Path("mine.dts").write_text(overlay("&{/}", ON_PINS.replace(
        "retain-state-shutdown;", "backplanes = <3>; bias-divisor = <2>;")))
    card.install("mine.dts", "chip=pca8551")
    node, bus = card.display(), card.tree().find_or_create("spi-17")
    assert bus.string("compatible") == "spi-gpio"
    assert node.cells("backplanes") + node.cells("bias-divisor") == [3, 2]


def test_a_move_to_spi_gpio_never_drops_another_node(card_of):
    Path("mine.dts").write_text(overlay("&{/}", ON_PINS + "other { };"))
    assert "cannot drive" in card_of(PI).refusal("mine.dts", "chip=pca8551")


def test_a_misspelt_compatible_is_reported(card_of):
    Path("mine.dts").write_text(on_i2c(ON_I2C.replace("85276", "85277")))
    assert "not a chip" in card_of(PI).refusal("mine.dts", "addr=39")


@pytest.mark.parametrize("system", [PI, "extlinux"])
def test_a_dtsi_with_one_node_is_put_on_the_bus(card_of, system):
    card = card_of(system)
    Path("mine.dtsi").write_text(f"// A comment\n{ON_I2C}")
    card.install("mine.dtsi", "chip=pcf85176", "addr=39")
    assert (card.display().name, card.display().string("compatible")) == (
        "display@39", "nxp,pcf85176")
    card.seglcd("--remove", "mine.dtsi")
    assert not card.displays()


def test_a_dtsi_needs_a_target_on_other_boards(card_of):
    Path("mine.dtsi").write_text(ON_SPI)
    assert "needs --target" in card_of("extlinux").seglcd("mine.dtsi",
                                                          status=1)


def test_a_dtsi_for_spi_takes_the_chip_select_from_spidev(card_of):
    card = card_of(PI)
    Path("mine.dtsi").write_text(ON_SPI)
    card.install("mine.dtsi", "speed=500000")
    bus = card.tree().find_or_create("soc/spi@7e204000")
    assert bus.find_or_create("display@1").cells(
        "spi-max-frequency") == [500000]
    assert bus.enabled and not bus.find_or_create("spidev@1").enabled


@pytest.mark.parametrize("source", [ON_PINS, f"/ {{\n{ON_PINS}}};"],
                         ids=["alone", "in a root node"])
def test_a_dtsi_for_three_pins_is_put_in_the_root(card_of, source):
    card = card_of(PI)
    Path("mine.dtsi").write_text(source)
    card.install("mine.dtsi", "cs_pin=5")
    assert card.tree().find_or_create("display-1").cells("cs-gpios")[1:] == [5,
                                                                             1]


INCLUDE = "#include <dt-bindings/gpio/gpio.h>\n"
NAMED_FLAGS = ON_PINS.replace("17 1", "17 GPIO_ACTIVE_LOW").replace(
    "22 0", "22 (GPIO_ACTIVE_HIGH | GPIO_PULL_UP)").replace(
    '"dash"', '"GPIO_ACTIVE_LOW"')


@pytest.mark.parametrize("name, source", [
    ("mine.dtsi", NAMED_FLAGS), ("mine.dtsi", INCLUDE + NAMED_FLAGS),
    ("mine.dts", INCLUDE + overlay("&{/}", NAMED_FLAGS)),
    ("mine.dts", overlay("&{/}", '#include "parts/outer.dtsi"\n')),
    ("mine.dtsi", '/include/ "parts/outer.dtsi"\n')], ids=range(5))
def test_includes_and_gpio_constants(card_of, name, source):
    card = card_of(PI)
    Path("parts").mkdir()
    Path("parts/outer.dtsi").write_text(f'{INCLUDE}/include/ "inner.dtsi"')
    Path("parts/inner.dtsi").write_text(NAMED_FLAGS)
    Path(name).write_text(source)
    card.install(name, "cs_pin=5")
    assert [card.display().cells(f"{pin}-gpios")[1:]
            for pin in ("cs", "wr", "data")] == [[5, 1], [27, 0], [22, 16]]
    assert card.display().string("label") == "GPIO_ACTIVE_LOW"


@pytest.mark.parametrize("source, said", [
    (f'{INCLUDE}#include "good.dtsi"\n\noops', "mine.dtsi:4"),
    ('\n#include "bad.dtsi"\n', "bad.dtsi:3"),
    ('\n#include "none.dtsi"\n', "mine.dtsi:2: cannot find none.dtsi"),
    ('#include "mine.dtsi"\n' * 9, "includes itself"),
    ("#include <dt-bindings/leds/common.h>\n", "give the .dtb"),
    ("#define CS 17\n", "give the .dtb")], ids=range(6))
def test_an_error_names_the_file_and_line(card_of, source, said):
    card = card_of(PI)
    Path("good.dtsi").write_text(ON_PINS)
    Path("bad.dtsi").write_text("a {\n\nb = ;\n};\n")
    Path("mine.dtsi").write_text(source.replace("oops", "= oops;"))
    assert said in card.refusal("mine.dtsi")


def test_the_manuals_example_for_gpio_pins(card_of):
    card = card_of(PI)
    example, = (block for block in re.findall(
        r"(?s)```dts\n(.*?)```", (ROOT / "Documentation/chips.md").read_text())
        if "GPIO_ACTIVE_LOW" in block)
    Path("mine.dtsi").write_text(example)
    card.install("mine.dtsi")
    assert card.tree().find_or_create("display").cells("cs-gpios")[1:] == [17,
                                                                           1]
