# SPDX-License-Identifier: GPL-2.0-only
"""The simulator itself, driven through i2c-dev with no driver bound."""

import contextlib
import errno
import json
import os
import time

import pytest

from harness import benches
from harness.rig import fails
from seglcdlib.model.glass import Glass, parse_list
from vboard.host import ROOT
from vboard.machine import Op
from vboard.sim import Chip

pytestmark = pytest.mark.portable

I2C_SLAVE = 0x0703
EMPTY = benches.declare(("", ""), [Chip("pca85276")], Glass())
VECTORS = {path.stem: json.loads(path.read_text())["vectors"]
           for path in sorted((ROOT / "tests/glass").glob("*.json"))}
CHIPS = {name: benches.shipped(name).chips for name in VECTORS}


def send(rig, transfers, address=0x38):
    bus = rig.open("/dev/i2c-1", os.O_RDWR)
    rig.machine.call(Op.IOCTL, (bus.fd, I2C_SLAVE, address))
    for transfer in transfers.split("|"):
        bus.write(bytes.fromhex(transfer))
    return bus


def fit(rig, *chips, settled=True):
    rig.plug(EMPTY, *(f"settle {n}" for n in range(len(chips) * settled)),
             chips=chips, bound=None)


@pytest.mark.parametrize("name", VECTORS)
def test_other_libraries_light_what_they_mean_to(rig, name):
    for vector in VECTORS[name]:
        fit(rig, *CHIPS[name])
        # This one's own controller is enabled by commands that ours lack.
        send(rig, "48 |" * name.startswith("lktmzl02") + vector["bus"])
        assert rig.lit == parse_list(vector["lit"])


@pytest.mark.parametrize("model, settled, transfers, complaint", [
    ("pca8551", True, "01 20", "reserved bits"),
    ("pcf8553", True, "01 10", "reserved bits"),
    ("pca8551", True, "18 00", "no register"),
    ("pca8561", True, "0f 00 00", "no register to take it"),
    ("pca8551", True, "01 06 01", "without a clock"),
    ("pca8551", True, "01 07", "both sides"),
    ("pca85276", True, "64", "no command"),
    ("pca85276", True, "28", "no column"),
    ("pcf85134", True, "80 88", "no command"),
    ("pcf85134", True, "80 48", "no column"),
    ("pcf8562", True, "1e 00 00", "streamed on"),
    ("pcf85134", True, "80 3a 40 00 00", "streamed on"),
    ("pcf85176", False, "f8 f0 48", "undefined RAM"),
    ("pcf85176", False, "c0 f8 e0 70 00", "left to chance"),
])
def test_forbidden_acts_are_counted(rig, model, settled, transfers, complaint):
    fit(rig, Chip(model), settled=settled)
    time.sleep(0.01)
    with contextlib.suppress(OSError):
        send(rig, transfers)
    assert rig.state().board["forbidden"]
    assert complaint in rig.console()
    rig.pardon(complaint)


def test_register_chip_needs_clocks_then_a_reset(rig):
    fit(rig, Chip("pca8551"), settled=False)
    assert any(rig.chip.ram)
    with fails(errno.ENXIO):
        send(rig, "00 2c")
    send(rig, "04 00")
    assert "before a reset" in rig.console()
    rig.pardon("before a reset")
    send(rig, "00 2c")
    assert (rig.chip.control, any(rig.chip.ram)) == (b"\4\0\0", False)


def test_pca85276_needs_its_bus_initialised(rig):
    fit(rig, Chip("pca85276"), settled=False)
    with fails(errno.ENXIO):
        send(rig, "40")
    assert rig.sim.offences() == ["addressed before the bus was initialised"]
    rig.pardon("before the bus")

    rig.do("cycle 0")
    with fails(errno.ENXIO):
        send(rig, "", address=0)
    send(rig, "41")
    assert rig.chip.backplanes == 1


def test_without_an_empty_write_its_first_transfer_is_lost(rig):
    rig.plug(EMPTY, "adapter no-empty 0", bound=None)
    with fails(errno.ENXIO):
        send(rig, "41")
    send(rig, "42")
    assert rig.chip.backplanes == 2


def test_data_past_the_end_is_refused_and_moves_the_counter(rig):
    fit(rig, Chip("pca85276"))
    with fails(errno.EREMOTEIO):
        send(rig, "cb 26 ff")
    assert rig.lit == {152, 153, 154, 156, 157, 158}
    with fails(errno.EREMOTEIO):
        send(rig, "00 ff")
    assert 0 not in rig.lit


def test_flicker_is_seen(rig):
    fit(rig, Chip("pca85276"))
    send(rig, "c8 00 c0")
    rig.mark()
    send(rig, "00 00 | 00 80")
    assert rig.state().flickered == {0}
