# SPDX-License-Identifier: GPL-2.0-only
"""The simulator itself, driven through i2c-dev with no driver bound."""

import contextlib
import errno
import json
import time

import pytest

from harness import benches, holtek
from harness.driverless import EMPTY, check_least_time, fit, send, tell
from harness.rig import PICTURE, fails
from seglcdlib.model import chips
from seglcdlib.model.glass import parse_list
from vboard.host import ROOT
from vboard.sim import Chip

pytestmark = pytest.mark.portable

GLASSES = {path.stem: json.loads(path.read_text())
           for path in sorted((ROOT / "tests/glass").glob("*.json"))}
# The controllers that these projects' own code was written for. The overlay of
# the LKTMZL02 assumes another controller than the product has.
WRITTEN_FOR = {"lktmzl02-thermometer": Chip("aip31620e", address=0x3e),
               "dm8ba10": Chip("ht1622", "spi", 0),
               "cbs106": Chip("ht16c22", address=0x3f),
               "lc75823-radio": Chip("sc75823", "spi", 0)}
CHIPS = {name: [WRITTEN_FOR[name]] if name in WRITTEN_FOR
         else benches.shipped(name).chips for name in GLASSES}
HT1621 = Chip("ht1621", "spi", 0)
STORES_PARTS, WRAPS = 1, 2


def chip_of(model):
    part = chips.CHIPS[model]
    return Chip(model, "spi", 0) if part.buses[0] == "spi" \
        else Chip(model, address=part.address)


@pytest.mark.parametrize("name", GLASSES)
def test_other_libraries_light_what_they_mean_to(rig, name):
    fitted = CHIPS[name]
    for vector in GLASSES[name]["vectors"]:
        fit(rig, *fitted)
        if start := GLASSES[name].get("start"):
            tell(rig, fitted[0], start)
        tell(rig, fitted[0], vector["bus"])
        # The TH05 starts with all lit, and has no glass past SEG11.
        unwired = range(48, 76) if name.startswith("th05") else ()
        assert rig.lit - set(unwired) == parse_list(vector["lit"])


@pytest.mark.parametrize("chip", [
    Chip("ht1622", "spi", 0, wiring="sc"), Chip("ht16c22", address=0x3f),
    Chip("lc75823", "spi", 0, wiring="v")], ids=lambda chip: chip.model)
def test_the_rigs_boot_loader_lights_its_picture(rig, chip):
    fit(rig, chip, settled=False)
    for command in rig.boot_loader(benches.Bench("", [chip], EMPTY.glass)):
        rig.do(command)
    assert rig.lit == PICTURE


def test_lxds_h4198_board(rig):
    """From lxdengineering/demo_gaspump: "4321", the right digit first."""
    fit(rig, Chip("pcf85176"))
    send(rig, "c9 80 e0 f8 f0 | e0 00 0c b6 9e cc 07")
    assert rig.chip.backplanes == 1
    assert [sum(4 * seg in rig.lit for seg in range(first, first + 8))
            for first in (0, 8, 16, 24)] == [2, 5, 5, 4]
    assert {e // 4 for e in rig.lit if e // 4 >= 32} == {37, 38, 39}


@pytest.mark.parametrize("line", [0, 1])
def test_lxds_h4235(rig, line):
    """From the same: all commas, and the point of the third digit."""
    fit(rig, Chip("pcf85134"), Chip("pcf85134", subaddress=1))
    send(rig, "80 c9 80 f8 00 f0")
    # The last byte has four bits too many, which no chip follows to take.
    with fails(errno.EREMOTEIO) if line else contextlib.nullcontext():
        send(rig, f"80 e{line} 80 00 40 00 00 01 00 00 00 e0 00")
    assert {e // 4 - 60 * line for e in rig.lit} == {23, 48, 49, 50}


def test_esphomes_tm1621(rig):
    """A 1 on the first digit of a Sonoff's upper line, low bit first."""
    fit(rig, Chip("tm1621", "spi", 0))
    for code in (0x01, 0x03, 0x29, 0x04, 0x05, 0x08, 0x80):
        rig.do("send-bits", holtek.commands(code))
    rig.do("send-bits", "101010000" + f"{0x50:08b}"[::-1])
    assert (rig.chip.backplanes, rig.chip.bias) == (4, 3)
    assert rig.lit == {4 * 17, 4 * 17 + 2}


@pytest.mark.parametrize("unstated, lit", [
    (0, set()), (STORES_PARTS, set()), (WRAPS, {0, 1, 2, 3}),
    (STORES_PARTS | WRAPS, {0, 1, 2, 3, 4, 5, 6})])
def test_each_way_of_an_ht1621_past_its_end(rig, unstated, lit):
    fit(rig, HT1621)
    rig.do("unstated", unstated)
    tell(rig, HT1621, holtek.commands(0x29, 1, 3) + "|101 011111 0000 1111111")
    assert rig.lit == lit


def test_an_ht1621_takes_no_data_while_its_oscillator_is_off(rig):
    fit(rig, HT1621)
    tell(rig, HT1621, "101 000000 1111 |" + holtek.commands(0x29, 1, 3))
    assert rig.chip.enabled and not rig.lit


def test_a_bu9795a_wraps_within_a_byte(rig):
    """As in the first start sequence of its data sheet."""
    fit(rig, chip_of("bu9795a"))
    tell(rig, chip_of("bu9795a"), "ec 02 81 | 48")
    assert rig.lit == {4 * 34, 3}


def test_a_bl55077_sleeps_until_the_next_command(rig):
    fit(rig, Chip("bl55077"))
    send(rig, "c8 00 80 | 6c")
    assert not rig.lit
    send(rig, "00")
    assert rig.lit == {0}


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
    ("bl55028", True, "78", "no command"),
    ("bl55028", True, "61", "no command"),
    ("bl55028", True, "13", "no column"),
    ("bl55077", True, "26 00 00", "streamed on"),
    ("bu9796a", True, "14", "no column"),
    ("bu9796a", True, "60", "no command"),
    ("bu9796a", True, "e9 48", "without a clock"),
    ("bu9795a", False, "40", "before a reset"),
    ("bu9795a", False, "ea 48", "undefined RAM"),
    ("bu9795a", True, "ec 03", "no column"),
    ("aip31620e", True, "ec 03 00", "past the last address"),
    ("ht1621", True, "100 00000001 0 0000", "part of a command"),
    ("ht1621", True, "100 11100000 0", "no command"),
    ("ht1621", True, "101 100000 0000", "no column"),
    ("ht1621", True, "000", "no frame starts"),
    ("ht1621", True, holtek.commands(0x1c, 3), "without a clock"),
    ("ht1621", False, holtek.commands(0xe3, 0x18, 1, 3), "undefined RAM"),
])
def test_forbidden_acts_are_counted(rig, model, settled, transfers, complaint):
    fit(rig, chip_of(model), settled=settled)
    time.sleep(0.01)
    with contextlib.suppress(OSError):
        tell(rig, chip_of(model), transfers)
    assert rig.state().board["forbidden"]
    assert complaint in rig.console()
    rig.pardon(complaint)


@pytest.mark.parametrize("edges, least, complaint", [
    ("0s 100f 3340r 3340f {}r", 3340, "WR is low"),
    ("0s 100f 4000r {}f", 3340, "WR is high"),
    ("0s 100r {}r", 6667, "WR's period"),
    ("0s 100f 4000d {}r", 120, "DATA is set up"),
    ("0s 100f 4000r {}d", 120, "DATA is held"),
    ("0s {}f", 100, "CS is set up"), ("0s {}r", 100, "CS is set up"),
    ("0s 100f 4000r {}e", 100, "CS is held"),
    ("0s 100e {}s", 4000, "CS is high")])
def test_each_time_in_holteks_table(rig, edges, least, complaint):
    fit(rig, HT1621)
    check_least_time(rig, edges, least, complaint)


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
