# SPDX-License-Identifier: GPL-2.0-only
"""What seglcd install writes, judged by Debian's U-Boot and kernel."""

import os
import shutil

import pytest

from harness import u_boot
from harness.u_boot import BUS, PINS, TREE
from seglcdlib.cli.main import main
from seglcdlib.model import devicetree
from vboard import kernels
from vboard.host import ROOT

pytestmark = pytest.mark.deep_only

MENU = """default l0
label l0
\tlinux /boot/vmlinuz-6.12
\tinitrd /boot/initrd.img
\tfdtdir /usr/lib/linux-image-6.12/
\tappend console=ttyS0 quiet maxcpus=1 cryptomgr.notests
label l0r
\tlinux /boot/vmlinuz-6.12
\tinitrd /boot/initrd.img
\tfdtdir /usr/lib/linux-image-6.12/
\tappend console=ttyS0 quiet maxcpus=1 cryptomgr.notests single
"""
DISPLAY = f"{BUS}/display@38"


class Card:
    """Debian on an Orange Pi, with the trees of all boards in one folder."""

    def __init__(self, folder):
        self.folder, self.root = folder, folder / "root"
        (self.root / "boot/extlinux").mkdir(parents=True)
        (self.root / "boot/extlinux/extlinux.conf").write_text(MENU)
        shutil.copy(kernels.get("arm32").image,
                    self.root / "boot/vmlinuz-6.12")
        self.trees = shutil.copytree(u_boot.debians_trees(),
                                     self.root / "usr/lib/linux-image-6.12")

    def change_tree(self, change):
        tree = devicetree.from_blob((self.trees / TREE).read_bytes())
        change(tree)
        (self.trees / TREE).write_bytes(devicetree.to_blob(tree))

    def install(self, *words):
        assert not main(["install", f"--root={self.root}", *map(str, words)])
        for path in self.root.glob("boot/seglcd/*"):
            os.utime(path, (0, 0))

    def boot(self, *commands):
        return u_boot.boot(self.root, self.folder, *commands)


@pytest.fixture
def card(tmp_path):
    return Card(tmp_path)


def without_labels(tree):
    """As Debian builds all but a few of its trees."""
    del tree.children["__symbols__"]


def boots_normally(board):
    return "single" not in board.run("cat /proc/cmdline")


def test_a_good_install_brings_our_nodes(card):
    card.change_tree(without_labels)
    card.install("seglcd-4digit", "--target", BUS)
    card.install("seglcd-ht1621-6digit", "--add", "--target", PINS,
                 "cs_pin=PA7", "wr_pin=PA8", "data_pin=PA9",
                 "--tree", card.trees / TREE)
    with card.boot() as board:
        assert board.has(f"{DISPLAY}/digits/digit@3") and boots_normally(board)
        assert "installed but not active" not in board.doctor()
        pin = board.run("od -An -tx1 -j4 /proc/device-tree/disp*/wr-gpios")
        assert bytes.fromhex(pin)[:8] == bytes([0, 0, 0, 0, 0, 0, 0, 8])


def test_a_label_that_only_other_boards_have(card):
    card.change_tree(without_labels)
    card.install("seglcd-4digit", "--target=i2c0")
    with card.boot() as board:
        assert boots_normally(board) and not board.has(DISPLAY)
        assert "tree has no i2c0" in board.doctor()


def test_a_new_kernel_moves_the_bus(card):
    def move(tree):
        buses = tree.find_or_create("soc").children
        buses["twi@1c2ac00"] = buses.pop("i2c@1c2ac00")
        buses["twi@1c2ac00"].name = "twi@1c2ac00"

    card.install("seglcd-4digit", "--target", BUS, "--tree", card.trees / TREE)
    card.change_tree(move)
    with card.boot() as board:
        assert boots_normally(board)
        assert f"tree has no {BUS} A new kernel" in board.doctor()


def test_an_overlay_of_14_kilobytes(card):
    leds = "".join(
        f'led-{n} {{ label = "the-icon-number-{n}"; default-state = "off"; '
        f'linux,default-trigger = "none"; reg = <{n % 4} {n // 4}>; }};'
        for n in range(40, 160))
    source = (ROOT / "dts/seglcd-4digit.dts").read_text()
    big = card.folder / "big.dts"
    big.write_text(source + '/ { fragment@0 { __overlay__ { display@38 { '
                   f'leds {{ {leds} }}; }}; }}; }}; }};')
    card.install(big, "--target=i2c0", "--tree", card.trees / TREE)
    assert sum(path.stat().st_size
               for path in card.root.glob("boot/seglcd/*")) > 14000
    with card.boot() as board:
        assert board.run(f"ls -d /proc/device-tree{DISPLAY}/leds/led-*"
                         ).count("led-") == 120


def test_a_u_boot_with_no_address_for_overlays(card):
    card.install("seglcd-4digit", "--target", BUS, "--tree", card.trees / TREE)
    with card.boot("setenv fdtoverlay_addr_r") as board:
        assert not board.has(DISPLAY)
        said = board.doctor()
        assert "installed but not active" in said
        assert "fdtoverlay_addr_r" in said
