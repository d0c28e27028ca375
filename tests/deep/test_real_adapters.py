# SPDX-License-Identifier: GPL-2.0-only
"""The driver behind the kernel's own i2c-imx and i2c-aspeed, on 32-bit Arm.

QEMU has these controllers but not our chip. An EEPROM at its address ACKs
every byte, and what QEMU logs is then played to the simulated chip.
"""

import os
import re
import subprocess

import pytest

from harness import benches, reference
from harness.rig import ALARM, boot, until
from seglcdlib.model import overlay
from seglcdlib.model.controller import Controller
from seglcdlib.model.glass import Glass
from vboard import image, kernels
from vboard.host import run
from vboard.machine import TETHER, Op
from vboard.sim import Chip

I2C_SLAVE = 0x0703
GLASS = benches.panel("8.8.8.8")
EMPTY = benches.declare(("", ""), [Chip("pcf85176")], Glass())
# QEMU's machine and bus, then the kernel's tree, console and adapter
BOARDS = [
    ("mcimx6ul-evk", "i2c-bus.0", "imx6ul-14x14-evk", "ttymxc0", "i2c-imx"),
    ("ast2600-evb", "aspeed.i2c.bus.0", "aspeed-ast2600-evb", "ttyS4",
     "i2c-aspeed")]
INIT = """#!/bin/busybox sh
/bin/busybox --install -s /bin
mount -t devtmpfs dev /dev
modprobe -a {} pca85276
until [ -e /dev/linedisp ]; do sleep 0.1; done
echo 12.34 > /dev/linedisp
result=$?
until dmesg | grep -q 0-0039; do sleep 0.1; done
dmesg | grep pca85
echo "written: $result."
sleep 1000
"""


def device_tree(kernel, name, folder):
    """The board's own, with a display at 0x38 and an absent one at 0x39."""
    blob, = kernel.image.parents[1].glob(f"**/{name}.dtb")
    bus = run("fdtget", blob, "/aliases", "i2c0").strip()
    nodes = [row for address, glass in ((0x38, GLASS), (0x39, Glass()))
             for row in overlay.controller_node(f"x{address}", (
                 Controller("pcf85176", glass, 4, "i2c", address,
                            f"lcd{address}", [0])))]
    run("dtc", "-q", "-o", folder / "board.dtb", "-",
        stdin=run("dtc", "-q", "-I", "dtb", "-O", "dts", blob)
        + f'&{{{bus}}} {{ status = "okay"; {" ".join(nodes)} }};')
    return folder / "board.dtb"


def messages(trace):
    """The writes to 0x38, from QEMU's log."""
    return [bytes(int(byte, 16) for byte in re.findall(
        r"send\(addr:0x38\) data:0x(\w+)", message))
        for message in trace.split("start(addr:0x38)")[1:]]


@pytest.fixture(scope="module")
def simulator():
    with boot(kernels.stock("6.12"), [EMPTY]) as rig:
        yield rig


@pytest.mark.parametrize("machine, bus, tree, console, adapter", BOARDS,
                         ids=[board[-1] for board in BOARDS])
def test_text_arrives(simulator, tmp_path, machine, bus, tree, console,
                      adapter):
    kernel = kernels.get("arm32")
    (tmp_path / "extra").mkdir()
    (tmp_path / "extra/init").write_text(INIT.format(adapter))
    (tmp_path / "extra/init").chmod(0o755)
    initramfs = image.initramfs(kernel, tmp_path, image.driver(kernel),
                                [tmp_path / "extra"])
    log, trace = tmp_path / "console", tmp_path / "trace"
    log.touch()
    with subprocess.Popen([
            *TETHER, "qemu-system-arm", "-M", machine, "-m", "512", "-display",
            "none", "-nic", "none", "-serial", f"file:{log}", "-kernel",
            kernel.image, "-initrd", initramfs, "-dtb",
            device_tree(kernel, tree, tmp_path), "-append",
            f"console={console} quiet cryptomgr.notests", "-device",
            f"at24c-eeprom,bus={bus},address=0x38,rom-size=256", "-trace",
            "i2c_*", "-D", trace], stdin=subprocess.DEVNULL) as qemu:
        try:
            until(lambda: re.search(rb"written: \d+\.", log.read_bytes()),
                  "the write", patience=180)
        finally:
            qemu.kill()
    said = log.read_text(errors="replace")
    assert "written: 0." in said
    assert "0-0039: no chip answers at this address" in said
    assert "0-0038" not in said
    assert not (ALARM.search(said) and "seglcd" in said), said

    rig = simulator
    rig.plug(EMPTY, "settle 0", "scramble 0", bound=None)
    file = rig.open("/dev/i2c-1", os.O_RDWR)
    rig.machine.call(Op.IOCTL, (file.fd, I2C_SLAVE, 0x38))
    for message in messages(trace.read_text()):
        file.write(message)
    assert rig.lit == reference.still(GLASS.lines[0], "12.34")
    rig.finish()
