# SPDX-License-Identifier: GPL-2.0-only
"""Debian's U-Boot and kernel, booting a card on QEMU's Orange Pi PC."""

import contextlib
import re
import shutil
import socket
import subprocess

from seglcdlib.board import doctor
from seglcdlib.board.display import Board
from vboard import host, image, kbuild, kernels
from vboard.debian import archive
from vboard.host import ARMHF, run
from vboard.machine import TETHER

TREE = "sun8i-h3-orangepi-pc-plus.dtb"
BUS, PINS = "/soc/i2c@1c2ac00", "/soc/pinctrl@1c20800"
MIB = 1024 * 1024
INIT = """#!/bin/busybox sh
/bin/busybox --install -s /bin
mount -t proc proc /proc
mount -t sysfs sys /sys
mount -t devtmpfs dev /dev
dmesg -n 1
stty raw -echo
echo 'The kernel is up.'
exec sh /dev/console
"""
UP, GAVE_UP = "The kernel is up.", "\n=> "


def u_boot():
    """Debian 13's; u-boot-qemu has no support for overlays."""
    folder = host.CACHE / "u-boot"
    with host.once(folder) as needed:
        if needed:
            archive("trixie", "armhf").unpack(folder, "u-boot-sunxi")
    return folder / "usr/lib/u-boot/orangepi_pc_plus/u-boot-sunxi-with-spl.bin"


def debians_trees():
    return next(kernels.get("arm32").image.parents[1].glob(
        "usr/lib/linux-image-*"))


def initrd(root, folder):
    """A shell, the driver, and what the card has of ours in /boot."""
    kernel, top = kernels.get("arm32"), folder / "initrd"
    for name in ("bin", "proc", "sys"):
        (top / name).mkdir(parents=True)
    shutil.copy(kernels.busybox(ARMHF), top / "bin/busybox")
    (top / "init").write_text(INIT)
    (top / "init").chmod(0o755)
    for name in ("boot/extlinux", "boot/seglcd"):
        if (root / name).exists():
            shutil.copytree(root / name, top / name)
    image.install_modules(kernel, top, kbuild.driver(kernel))
    data = image.cpio(top)
    shutil.rmtree(top)
    return data


def write_card(root, folder):
    """One partition with the kernels, their trees and /boot; U-Boot before."""
    top, card = folder / "partition", folder / "card.img"
    shutil.rmtree(top, ignore_errors=True)
    shutil.copytree(root / "boot", top / "boot")
    for tree in root.glob(f"usr/lib/linux-image-*/{TREE}"):
        (top / tree.relative_to(root)).parent.mkdir(parents=True)
        shutil.copy(tree, top / tree.relative_to(root))
    (top / "boot/initrd.img").write_bytes(initrd(root, folder))

    with card.open("wb") as file:
        file.truncate(64 * MIB)
    run("sfdisk", "-q", card, stdin="start=2048, type=83, bootable\n")
    run("mke2fs", "-q", "-t", "ext4", "-d", top, "-E", f"offset={MIB}", card,
        "63M")
    with card.open("r+b") as file:
        file.seek(8 * 1024)
        file.write(u_boot().read_bytes())
    return card


class OrangePi(Board):
    """The board's serial console, first U-Boot's and then a shell's."""

    def __init__(self, console):
        super().__init__(None)
        self.console, self.log = console, ""

    def expect(self, pattern):
        start = len(self.log)
        while not (found := re.search(pattern, self.log[start:], re.S)):
            try:
                data = self.console.recv(65536)
            except TimeoutError:
                data = b""
            assert data, f"no {pattern!r} in:\n{self.log[-3000:]}"
            self.log += data.decode(errors="replace").replace("\r", "")
        return found

    def boot(self, *commands):
        """Start Linux, after any commands at U-Boot's prompt."""
        if commands:
            self.expect("Hit any key")
            self.console.sendall(b" ")
            for command in (*commands, "boot"):
                self.expect(GAVE_UP)
                self.console.sendall(command.encode() + b"\n")
        assert self.expect(f"{UP}|{GAVE_UP}")[0] == UP, self.log[-3000:]

    def run(self, script):
        self.console.sendall(f"(\n{script}\n) </dev/null 2>&1; "
                             'echo "@""end"\n'.encode())
        return self.expect("(.*)@end\n")[1].lstrip("\n")

    def has(self, path):
        return "yes" in self.run(
            f"[ -e /sys/firmware/devicetree/base{path} ] && echo yes")

    def doctor(self):
        return " ".join(" ".join(each) for each in doctor.examine(self))


@contextlib.contextmanager
def boot(root, folder, *commands):
    """Boot the card whose files are in `root`, up to the kernel's shell."""
    ours, theirs = socket.socketpair()
    ours.settimeout(300)
    with ours, theirs, subprocess.Popen(
            [*TETHER, "qemu-system-arm", "-M", "orangepi-pc", "-nic", "none",
             "-display", "none", "-no-reboot", "-drive",
             f"if=sd,format=raw,file={write_card(root, folder)}",
             "-chardev", f"socket,id=serial,fd={theirs.fileno()}",
             "-serial", "chardev:serial"], stdin=subprocess.DEVNULL,
            pass_fds=[theirs.fileno()]) as qemu:
        try:
            theirs.close()
            board = OrangePi(ours)
            board.boot(*commands)
            yield board
        finally:
            qemu.kill()
