# SPDX-License-Identifier: GPL-2.0-only
"""An installed overlay outlasts Debian's real u-boot-update, in a chroot."""

import os

import pytest

from harness import chroot
from harness.cards import SYSTEMS, Card
from seglcdlib.boot.u_boot_menu import FRAGMENT
from vboard.host import run

pytestmark = [pytest.mark.deep_only,
              pytest.mark.skipif(os.geteuid(), reason="a chroot takes root")]

SETTINGS = {"the defaults": "",
            "a folder": 'U_BOOT_FDT_OVERLAYS_DIR="/boot/overlays/"',
            "a list": 'U_BOOT_FDT_OVERLAYS="uart.dtbo"'}


@pytest.mark.parametrize("settings", SETTINGS)
@pytest.mark.parametrize("suite", ["bookworm", "trixie"])
def test_the_next_kernel_gets_the_overlay(tmp_path, capsys, suite, settings):
    def add_kernel(version):
        card.put(f"boot/vmlinuz-{version}", "")
        card.put(f"usr/lib/linux-image-{version}/board.dtb",
                 SYSTEMS["u-boot-menu"]["boot/dtbs/board.dtb"])
        chroot.inside(root, "u-boot-update")

    def labels_with(word):
        return [label.split()[0] for label in card.text.split("\nlabel ")[1:]
                if word in label]

    with chroot.system(tmp_path, suite, "u-boot-menu") as root:
        card = Card(tmp_path, capsys, "u-boot-menu")
        card.put("etc/default/u-boot", "U_BOOT_ROOT=root=/dev/sda1\n"
                 f"U_BOOT_PARAMETERS=ro\n{SETTINGS[settings]}\n")
        add_kernel("6.1.0-1-arm64")
        card.install("seglcd-4digit", "addr=39")
        installed = card.text
        chroot.inside(root, "u-boot-update")
        assert card.text == installed
        run("shellcheck", "--shell=sh", root / FRAGMENT)

        add_kernel("6.12.0-1-arm64")
        assert labels_with("6.12.0") == ["l0", "seglcd-fallback", "l0r"]
        assert labels_with("seglcd-4digit") == ["l0"]
        assert card.display().cells("reg") == [0x39]

        card.seglcd("--remove")
        add_kernel("6.13.0-1-arm64")
        assert "seglcd" not in card.text
