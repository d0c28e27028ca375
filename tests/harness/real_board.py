# SPDX-License-Identifier: GPL-2.0-only
"""Boards that QEMU models, with their own trees and drivers, on 32-bit Arm.

QEMU has their I2C controllers but not our chip. An EEPROM at its address ACKs
every byte, and what QEMU logs is then played to the simulated chip.
"""

import os
import re
import subprocess
from typing import NamedTuple

from seglcdlib.model import overlay
from seglcdlib.model.display_config import DisplayConfig
from seglcdlib.model.glass import Glass
from vboard import image, kbuild, kernels
from vboard.host import run
from vboard.machine import TETHER, Op
from vboard.sim import Chip

from . import benches
from .rig import ALARM, until

I2C_SLAVE = 0x0703
EMPTY = benches.declare(("", ""), [Chip("pcf85176")], Glass())
INIT = """#!/bin/busybox sh
/bin/busybox --install -s /bin
mount -t devtmpfs dev /dev
mount -t sysfs sys /sys
modprobe -a {adapter} pca85276
until [ -e /dev/linedisp ]; do sleep 0.1; done
{script}
echo "All done."
sleep 1000
"""


class Model(NamedTuple):
    """QEMU's machine and bus, then the kernel's tree, console and adapter"""

    machine: str
    bus: str
    tree: str
    console: str
    adapter: str


IMX = Model("mcimx6ul-evk", "i2c-bus.0", "imx6ul-14x14-evk", "ttymxc0",
            "i2c-imx")
ASPEED = Model("ast2600-evb", "aspeed.i2c.bus.0", "aspeed-ast2600-evb",
               "ttyS4", "i2c-aspeed")


def display(glass, address=0x38):
    """A controller's node."""
    return " ".join(overlay.controller_node(f"x{address}", DisplayConfig(
        "pcf85176", glass, 4, "i2c", address, f"lcd{address}", [0])))


def device_tree(kernel, model, nodes, more, folder):
    blob, = kernel.image.parents[1].glob(f"**/{model.tree}.dtb")
    bus = run("fdtget", blob, "/aliases", "i2c0").strip()
    run("dtc", "-q", "-o", folder / "board.dtb", "-",
        stdin=run("dtc", "-q", "-I", "dtb", "-O", "dts", blob)
        + f'&{{{bus}}} {{ status = "okay"; {nodes} }}; {more}')
    return folder / "board.dtb"


def run_script(model, folder, script, nodes, more="", device="", monitor="",
               icount=False):
    """Boot with nodes on the first I2C bus, and more source for the tree.

    QEMU may get another device for that bus, and a command for its monitor.
    Files in folder/extra are added to the board. With `icount`, the board has
    one processor, and its clock counts one nanosecond for each instruction.
    Returns what the console says, and the writes to 0x38.
    """
    kernel = kernels.get("arm32")
    (folder / "extra").mkdir(exist_ok=True)
    (folder / "extra/init").write_text(
        INIT.format(adapter=model.adapter, script=script))
    (folder / "extra/init").chmod(0o755)
    initramfs = image.initramfs(kernel, folder, kbuild.driver(kernel),
                                [folder / "extra"])
    log, trace = folder / "console", folder / "trace"
    log.touch()
    devices = filter(None, ["at24c-eeprom,address=0x38,rom-size=256", device])
    with subprocess.Popen([
            *TETHER, "qemu-system-arm", "-M", model.machine, "-m", "512",
            "-display", "none", "-nic", "none", "-serial", f"file:{log}",
            "-kernel", kernel.image, "-initrd", initramfs, "-dtb",
            device_tree(kernel, model, nodes, more, folder), "-append",
            f"console={model.console} quiet cryptomgr.notests"
            + (" nosmp mitigations=off" if icount else ""),
            *(("-icount", "shift=0,sleep=off") if icount else ()),
            *(word for each in devices
              for word in ("-device", f"{each},bus={model.bus}")),
            "-trace", "i2c_*", "-D", trace, "-monitor", "stdio"], bufsize=0,
            stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as qemu:
        try:
            qemu.stdin.write(f"{monitor}\n".encode())
            until(lambda: b"All done." in log.read_bytes(), "the script", 180)
        finally:
            qemu.kill()
    said = log.read_text(errors="replace")
    assert not (ALARM.search(said) and "seglcd" in said), said
    return said, [bytes(int(byte, 16) for byte in re.findall(
        r"send\(addr:0x38\) data:0x(\w+)", message))
        for message in trace.read_text().split("start(addr:0x38)")[1:]]


def replay(rig, messages):
    """What a simulated chip lights after each of these writes."""
    rig.plug(EMPTY, "settle 0", "scramble 0", bound=None)
    file = rig.open("/dev/i2c-1", os.O_RDWR)
    rig.machine.call(Op.IOCTL, (file.fd, I2C_SLAVE, 0x38))
    frames = []
    for message in messages:
        file.write(message)
        frames.append(rig.lit)
    rig.finish()
    return frames
