# SPDX-License-Identifier: GPL-2.0-only
"""seglcd install on every system: each boots with what was asked for."""

import os
import shutil

import pytest

from harness.cards import SYSTEMS
from vboard.host import ROOT, run


@pytest.mark.slow
@pytest.mark.parametrize("system", SYSTEMS)
def test_install_repeat_replace_and_remove(card_of, system):
    card = card_of(system)
    original, untouched = card.text, card.files()
    assert "would write" in card.install("glass.dts", "--dry-run")
    assert card.files() == untouched

    said = card.install("glass.dts")
    assert "reboot" in said and "not been checked" not in said
    assert list(card.displays()) == ["display@38"]
    installed = card.files()
    assert "already installed" in card.install("glass.dts")
    assert card.files() == installed

    card.install("other.dts")
    assert list(card.displays()) == ["display@39"]
    card.install("glass.dts", "--add")
    assert sorted(card.displays()) == ["display@38", "display@39"]
    assert "already installed" in card.install("other.dts", "--add")

    card.seglcd("--remove", "glass.dts")
    assert list(card.displays()) == ["display@39"]
    assert "not installed" in card.seglcd("--remove", "glass")
    card.seglcd("--remove")
    assert not card.displays()
    assert "no overlay is installed" in card.seglcd("--remove")

    assert set(card.text.split()) - {"[all]"} \
        == set(original.split()) - {"[all]", "user_overlays="}
    backup = card.file.with_name(card.file.name + ".seglcd-backup")
    assert backup.read_bytes().decode() == original
    assert {path for path, contents in card.files().items() if contents
            } - {backup} == {path for path in untouched if untouched[path]}


@pytest.mark.parametrize("system", SYSTEMS)
def test_parameters_work_with_every_loader_and_are_kept(card_of, system):
    card = card_of(system)
    text = "1,5 " + "8" * 100
    card.install("seglcd-4digit", "chip=PCF85176", "addr=39", "align=right",
                 f"default_text={text}", "retain_state_shutdown")
    assert "already installed" in card.seglcd("seglcd-4digit")

    node = card.display()
    assert (node.name, node.cells("reg"), node.string("compatible")) == (
        "display@39", [0x39], "nxp,pcf85176")
    assert "retain-state-shutdown" in node.properties
    assert node.find_or_create("digits").string("default-text") == text
    assert max(map(len, card.text.splitlines())) <= 98

    assert "no longer set: chip=PCF85176" in card.install("seglcd-4digit",
                                                          "addr=0x39")
    assert card.display().string("compatible") == "nxp,pca85276"


def test_the_line_of_version_1_1_keeps_its_parameters(card_of):
    card = card_of("Raspberry Pi OS")
    shutil.copy(ROOT / "tests/formats/installed-config.txt", card.file)
    card.put_shipped("seglcd-4digit")

    def old_display():
        return [(node.string("compatible"), node.cells("reg"))
                for name, node in card.displays().items() if "39" not in name]

    assert old_display() == [("nxp,pcf8566", [0x3e])]
    card.install("other.dts", "--add")
    assert old_display() == [("nxp,pcf8566", [0x3e])]
    card.install("seglcd-4digit")
    assert old_display() == [("nxp,pcf8566", [0x3e])]
    assert card.text.count("dtoverlay") == 1 and "chip=" not in card.text

    shutil.copy(ROOT / "tests/formats/installed-config.txt", card.file)
    card.seglcd("--remove", "seglcd-4digit")
    assert "seglcd" not in card.text


@pytest.mark.parametrize("system", ["extlinux", "u-boot-menu"])
@pytest.mark.parametrize("words", [["other.dts", "--target=i2c2"],
                                   ["--remove"]])
def test_the_menu_of_version_1_1_is_known(card_of, system, words):
    card = card_of(system)
    card.edit(card.text.partition("default")[0] + (
        ROOT / "tests/formats/installed-extlinux.txt").read_text())
    card.put("boot/seglcd/seglcd-4digit.dtbo", "old")
    card.seglcd(*words)
    assert "4digit" not in card.text and not list(card.root.rglob("*4digit*"))
    assert len(card.displays()) == (words != ["--remove"])


@pytest.mark.parametrize("words, said", [
    ([], "name the overlay"), (["missing.dts"], "are seglcd-4digit, "),
    (["bad.dts"], "does not compile"), (["cut.dtbo"], "is damaged"),
    (["tree.dts"], "is not an overlay"), (["a,b.dts"], "rename"),
    (["other.dts"], "is another overlay"),
    (["typo.dts"], "'nxp,pca85726' is not a chip"),
    (["wrap.dts"], 'overflow "wrap" is not known'),
    (["few.dts"], "the backplanes in use end at COM 1")])
def test_a_bad_overlay_changes_nothing(card_of, tmp_path, words, said):
    card = card_of("Raspberry Pi OS")
    card.put("boot/firmware/overlays/other.dtbo", "the firmware's")
    good = (tmp_path / "glass.dts").read_text()
    for name, source in {
            "bad": "{", "tree": "/dts-v1/; / { };",
            "typo": good.replace('"nxp,pca85276"', '"nxp,pca85726"'),
            "wrap": good.replace('label = "main"', 'overflow = "wrap"'),
            "few": good.replace('label = "lcd"', "backplanes = <2>")}.items():
        (tmp_path / f"{name}.dts").write_text(source)
    run("dtc", "-@", "-o", "cut.dtbo", "glass.dts")
    os.truncate("cut.dtbo", 200)
    assert said in card.refusal(*words)


def test_a_file_that_cannot_be_written_changes_nothing(card_of):
    card = card_of("Ubuntu on a Pi")
    (card.root / "boot/firmware/config.txt.seglcd-new").mkdir()
    assert "Nothing was changed" in card.refusal("glass.dts")


def test_a_link_does_not_lead_off_the_card(card_of, tmp_path):
    card = card_of("an older Raspberry Pi OS")
    card.file.rename(tmp_path / "the-laptops-own")
    card.file.symlink_to(tmp_path / "the-laptops-own")
    assert "which is outside" in card.refusal("glass.dts")


def test_an_unknown_board_gets_advice(card_of):
    card = card_of("extlinux")
    card.file.unlink()
    assert "dtc -@" in card.refusal("glass.dts")
