# SPDX-License-Identifier: GPL-2.0-only
"""seglcd install on boards that boot with U-Boot."""

import re
import shutil

import pytest

from harness.cards import ARMBIAN, EXTLINUX, PI_TREE, UENV, imported

U_BOOT = ["extlinux", "u-boot-menu", "Armbian", "DietPi", "BeagleBone"]


@pytest.mark.parametrize("system", U_BOOT)
@pytest.mark.parametrize("overlay", ["glass.dts", "seglcd-spi"])
def test_with_no_tree_the_bus_must_be_named(card_of, system, overlay):
    card = card_of(system)
    next(card.root.rglob("*.dtb")).unlink()
    assert "needs --target" in card.seglcd(overlay, status=1)
    if system == "BeagleBone":
        assert "does not boot if" in card.refusal(overlay)
        card.target += ["--force"]
    assert "has not been checked" in card.install(overlay)


@pytest.mark.parametrize("running", [False, True])
def test_the_overlay_is_tried_on_the_boards_tree(card_of, running):
    card = card_of("extlinux")
    if running:
        card.run_with(card.tree())
        shutil.rmtree(card.root / "boot/dtbs")
    for target, said in (
            ("", "Name the bus that the chip is on with --target: "
             "i2c2 i2c5\n"), ("i2c9", "there is no i2c9"),
            ("/soc/i2c@900", "there is no /soc/i2c@900"), ("a b", "a label"),
            ("uart0", "not an I2C bus"), ("spi1", "not an I2C bus"),
            ("i2c5", "sensor@38 already uses the address 0x38")):
        assert said in card.seglcd("glass.dts", f"--target={target}", status=1)
    card.seglcd("glass.dts", "addr=39", "--target=i2c5")
    card.seglcd("seglcd-spi", "--target=spi1")
    card.seglcd("glass.dts", "--target=uart0", "--force")


def test_what_the_running_tree_has_from_an_earlier_install_is_no_obstacle(
        card_of):
    card = card_of("Armbian")
    card.install("glass.dts")
    card.run_with(card.tree())
    assert "reboot" in card.install("seglcd-t1t2")


@pytest.mark.parametrize("prefix", ["/boot/", "/", "../"])
@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_the_default_label_gets_it_and_a_copy_follows(card_of, prefix, end):
    card = card_of("extlinux")
    card.edit(EXTLINUX.format(prefix).replace("\n", end))
    assert "not been checked" not in card.install("glass.dts")
    ours = f"{prefix}seglcd/glass-local.dtbo{end}"
    assert f"vmlinuz{end}\tfdtoverlays {ours}" in card.text
    _, default, fallback, rescue = re.split("(?im)^label ", card.text)
    assert "seglcd/" not in fallback + rescue
    assert fallback.splitlines()[2:] == [
        line for line in default.splitlines()[1:] if "seglcd/" not in line]


def test_a_pi_that_starts_u_boot_gets_it_from_the_menu(card_of):
    card = card_of("extlinux")
    card.put("boot/dtbs/board.dtb", PI_TREE)
    card.put("boot/firmware/config.txt", "kernel=u-boot.bin\n")
    card.put("boot/firmware/start4.elf", "")
    card.seglcd("glass.dts")
    assert card.displays()


@pytest.mark.parametrize("system, name, contents, said", [
    ("extlinux", "boot/extlinux/extlinux.conf", "", "no default label"),
    ("extlinux", "boot/extlinux/extlinux.conf", "label a\n linux /Image\n",
     "no fdt or fdtdir"),
    ("u-boot-menu", "usr/sbin/u-boot-update", "#!/bin/sh", "too old"),
    ("Armbian", "boot/boot.scr", "bootm", "does not load user_overlays"),
    ("Armbian", "boot/armbianEnv.txt", 'user_overlays="a b"', "quotes"),
    ("BeagleBone", "boot/uEnv.txt", UENV.replace("enable", "#enable"),
     "enable_uboot_overlays=1"),
    ("BeagleBone", "boot/uEnv.txt", UENV + "dtb_overlay=x\n" + "".join(
        f"uboot_overlay_addr{slot}=x\n" for slot in (5, 6, 7)), "no room")])
def test_what_would_load_no_overlay_is_refused(card_of, system, name, contents,
                                               said):
    card = card_of(system)
    card.put(name, contents)
    assert said in card.refusal("glass.dts")


@pytest.mark.parametrize("contents", [
    ARMBIAN, ARMBIAN.replace("\n", "\r\n"), ARMBIAN.rstrip(),
    "user_overlays=old\n" + ARMBIAN + "#user_overlays=x\n"])
def test_armbian_keeps_the_users_overlays(card_of, contents):
    card = card_of("Armbian")
    card.edit(contents)
    card.install("glass.dts")
    assert card.displays()
    assert imported(card.file)["user_overlays"] == "fan glass-local"
    card.seglcd("--remove")
    assert imported(card.file)["user_overlays"] == "fan"


def test_a_beaglebone_keeps_the_users_overlays(card_of):
    card = card_of("BeagleBone")
    card.install("glass.dts")
    assert card.text.startswith(UENV)
    assert imported(card.file)["uboot_overlay_addr4"] == "BB-UART1-00A0.dtbo"


@pytest.mark.parametrize("bus_is_on", [False, True])
def test_attach_is_the_way_round_a_loader_that_takes_no_overlay(card_of,
                                                                bus_is_on):
    card = card_of("extlinux")
    card.edit(re.sub(r"(?im)^\s*fdt.*\n", "", card.text))
    if bus_is_on:
        card.put("sys/bus/i2c/devices/i2c-2/name", "an adapter")
    said = card.refusal("glass.dts", "addr=0x39")
    assert "has no fdt or fdtdir line" in said
    assert ("seglcd attach glass.dts addr=0x39 --keep" in said) == bus_is_on
