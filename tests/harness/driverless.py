# SPDX-License-Identifier: GPL-2.0-only
"""Talk to the simulated chips directly, with no driver bound."""

import os
import re

from seglcdlib.model.glass import Glass
from vboard.machine import Op
from vboard.sim import FILES, Chip

from . import benches
from .rig import until

I2C_SLAVE = 0x0703
EMPTY = benches.declare(("", ""), [Chip("pca85276")], Glass())
# The chips whose transfers need not be whole bytes
TAKE_BITS = ("ht1621", "tm1621", "ht1622", "lc75823", "sc75823")


def fit(rig, *fitted, settled=True):
    """Put these chips on otherwise empty buses."""
    rig.plug(EMPTY, *(f"settle {n}" for n in range(len(fitted) * settled)),
             chips=fitted, bound=None)


def send(rig, transfers, address=0x38):
    """Write hexadecimal transfers through i2c-dev; return the open file."""
    bus = rig.open("/dev/i2c-1", os.O_RDWR)
    rig.machine.call(Op.IOCTL, (bus.fd, I2C_SLAVE, address))
    for transfer in transfers.split("|"):
        bus.write(bytes.fromhex(transfer))
    return bus


def tell(rig, chip, transfers):
    """Send transfers, separated by "|": bits for TAKE_BITS, else bytes."""
    if chip.bus == "i2c":
        send(rig, transfers, chip.address)
        return
    for transfer in transfers.split("|"):
        rig.do("send-bits" if chip.model in TAKE_BITS else "send",
               re.sub("[ /]", "", transfer))


def expect_violation(rig, complaint):
    """Check that this kind of violation, and no other, has occurred."""
    assert len(rig.sim.offences()) == 1, rig.sim.offences()
    rig.pardon(complaint)


def check_least_time(rig, edges, least, complaint):
    """Check that `least` ns is allowed at the {} in `edges`, but no less."""
    rig.do("edges", edges.format(least))
    assert not rig.sim.offences()
    rig.do("edges", edges.format(least - 1))
    expect_violation(rig, complaint)


def provoke(rig, *commands):
    """Run simulator commands back to back until a violation occurs.

    A busy host can delay a command by so much that the sequence is legal.
    """
    control = rig.open(f"{FILES}/control")
    size = max(map(len, commands))

    def attempt():
        control.burst([command.ljust(size).encode() for command in commands])
        return rig.sim.offences()

    until(attempt, "a violation")
