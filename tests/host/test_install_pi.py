# SPDX-License-Identifier: GPL-2.0-only
"""seglcd install and a Raspberry Pi's config.txt."""

import shutil

import pytest

from harness.cards import CONFIG, DEBIAN, PI_TREE, pi_files
from vboard.host import ROOT

MODELS = ("pi3", "pi4", "pi5")
GLASS = (ROOT / "dts/seglcd-4digit.dts").read_text().partition("*/\n\n")[2]


def test_the_root_partition_alone_is_refused(card_of):
    card = card_of("Raspberry Pi OS")
    shutil.rmtree(card.file.parent)
    card.file.parent.mkdir()
    assert "boot partition is not mounted" in card.refusal("glass.dts")


@pytest.mark.parametrize("config, files, folders", [
    ("overlay_prefix=mine/", [], ["mine"]),
    ("overlay_prefix=ov-", [], ["."]),
    ("os_prefix=next/", pi_files("next/"), ["next/overlays"]),
    ("os_prefix=next-", pi_files("next-"), ["next-overlays"]),
    ("os_prefix=gone/", [], ["overlays"]),
    ("os_prefix=next/", ["next/bcm2711-rpi-4-b.dtb"], ["overlays"]),
    ("os_prefix=a/\noverlay_prefix=o/", ["a/bcm2711.dtb", "a/o/README"],
     ["a/o"]),
    ("[pi5]\nos_prefix=five/", pi_files("five/"),
     ["five/overlays", "overlays"]),
    ("[none]\noverlay_prefix=old/", [], ["overlays"]),
    ("include prefix.txt", [], ["included"])])
def test_the_overlay_goes_where_the_firmware_looks(card_of, config, files,
                                                   folders):
    card = card_of("a Pi's boot partition")
    card.edit(config + "\n")
    card.put("prefix.txt", "overlay_prefix=included/\n")
    for name in files:
        card.put(name, PI_TREE * name.endswith(".dtb"))
    card.install("glass.dts")
    assert all(card.displays(model) for model in MODELS)
    assert sorted(str(path.parent.relative_to(card.root))
                  for path in card.root.rglob("*.dtbo")) == folders


def test_ubuntu_keeps_it_for_the_kernel_on_trial_and_those_after(card_of):
    card = card_of("Ubuntu on a Pi")
    for name, contents in pi_files("boot/firmware/new/").items():
        card.put(name, contents)
    card.install("glass.dts", "addr=39")
    assert card.displays("pi4") and card.displays("pi4", "tryboot")

    # What flash-kernel does for the next kernel
    overlays = card.root / "boot/firmware/new/overlays"
    shutil.rmtree(overlays)
    shutil.copytree(card.root / "etc/flash-kernel/dtbs/overlays", overlays)
    (overlays / "README").touch()
    assert list(card.displays("pi4", "tryboot")) == ["display@39"]


@pytest.mark.parametrize("custom", ["", "[cm4]\notg_mode=1"])
def test_debian_keeps_it_through_a_kernel_update(card_of, custom):
    def update_the_kernel():
        card.edit(DEBIAN + (path.read_text() if path.exists() else ""))

    card = card_of("Debian on a Pi")
    path = card.root / "etc/default/raspi-firmware-custom"
    path.write_text(custom)
    card.install("glass.dts")
    update_the_kernel()
    assert card.displays() and "already" in card.install("glass.dts")
    card.seglcd("--remove")
    update_the_kernel()
    assert not card.displays() and custom in card.text


def test_a_line_that_version_1_1_had_the_user_copy_is_replaced(card_of):
    card = card_of("Debian on a Pi")
    card.edit(DEBIAN + "# Added by seglcd install\ndtoverlay=glass\n")
    card.put("etc/default/raspi-firmware-custom", "dtoverlay=glass\n")
    card.put("boot/firmware/overlays/glass.dtbo", GLASS)
    card.install("other.dts")
    assert "glass" not in (card.root / "etc/default/raspi-firmware-custom"
                           ).read_text()


@pytest.mark.parametrize("system", ["Ubuntu on a Pi", "Debian on a Pi"])
def test_what_the_next_kernel_would_undo_is_refused(card_of, system):
    card = card_of(system)
    card.root /= "boot/firmware"
    assert "at each kernel update" in card.refusal("glass.dts")


@pytest.mark.parametrize("config", [
    "include extra.txt\n", "[all]\ninclude extra.txt", "include outer.txt\n",
    "[all]\r\na=1\n[pi3]\nb=2\r\n", "a=1\r\n[pi3]\nb=2\n", "a=1\r[pi3]\rb=2",
    "\ufeff[pi3]\n", "  [pi3]\n", "[pi3] # [all]\n", "", "a=1",
    "include extra.txt\n# Added by seglcd install: glass\ndtoverlay=glass\n"])
def test_the_line_holds_for_every_model(card_of, config):
    card = card_of("Raspberry Pi OS")
    card.edit(config)
    card.put("boot/firmware/extra.txt", "[pi3]\nc=3\n")
    card.put("boot/firmware/outer.txt", "[all]\ninclude extra.txt\n")
    card.install("glass.dts")
    assert all(card.displays(model) for model in MODELS)
    assert card.text.startswith(config.partition("# Added")[0])
    assert "already" in card.install("glass.dts")


@pytest.fixture
def by_hand(card_of):
    """A card with the package's overlay, and a line that the user wrote."""
    card = card_of("Raspberry Pi OS")
    card.put_shipped("seglcd-4digit")
    card.edit("dtoverlay=seglcd-4digit,display_label=mine\n")
    return card


def test_a_line_written_by_hand_keeps_working(by_hand):
    by_hand.install("seglcd-4digit", "chip=pcf8566")
    assert {(node.string("label"), node.string("compatible"))
            for node in by_hand.displays().values()} == {
        ("mine", "nxp,pca85276"), ("lcd", "nxp,pcf8566")}
    assert "still loads dtoverlay=seglcd-4digit" in by_hand.seglcd("--remove")
    assert by_hand.display().string("label") == "mine"


def test_two_overlays_for_one_chip_are_refused(by_hand):
    assert "same address" in by_hand.refusal("glass.dts")
    by_hand.install("other.dts")
    assert "same address" in by_hand.refusal("seglcd-bare", "addr=39", "--add")


def test_debians_labels_are_used(card_of):
    card = card_of("Debian on a Pi")
    card.install("glass.dts")
    card.install("seglcd-spi", "--add")
    assert {path for path, _ in card.tree().walk()} >= {
        "/soc/i2c@7e804000/display@38", "/soc/spi@7e204000/display@0"}


def test_three_wires_are_refused_on_a_pi_5(card_of):
    card = card_of("Raspberry Pi OS")
    card.put("boot/firmware/bcm2712-rpi-5-b.dtb",
             PI_TREE.replace('"SPI"', '"snps,dw-apb-ssi"'))
    assert "not work on a board that uses bcm2712" in card.install(
        "seglcd-spi", "three_wire")
    (card.file.parent / "bcm2711-rpi-4-b.dtb").unlink()
    assert "leave three_wire out" in card.refusal("seglcd-spi", "three_wire")


@pytest.mark.parametrize("contents, said", [
    (CONFIG.encode("utf-16"), "UTF-16"), (b"device_tree=\n", "tree off")])
def test_a_config_that_loads_no_overlay_is_refused(card_of, contents, said):
    card = card_of("Raspberry Pi OS")
    card.file.write_bytes(contents)
    assert said in card.refusal("glass.dts")
