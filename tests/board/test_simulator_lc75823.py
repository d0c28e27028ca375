# SPDX-License-Identifier: GPL-2.0-only
"""The simulator's model of the LC75823, on GPIO lines with no driver."""

import errno
import json

import pytest

from harness.driverless import check_least_time, expect_violation, fit
from harness.rig import fails
from seglcdlib.model.glass import parse_list
from vboard.host import ROOT
from vboard.sim import Chip

pytestmark = pytest.mark.portable

CE, CL, DI = 17, 27, 22
ADDRESS = "10000010"
# D1, which is COM3 of S1, and D156, which is COM1 of S52
DATA, LIT = "1" + "0" * 154 + "1", {2, 4 * 51}
# DR, SC, BU and the unused bit
ON = "1000"


def fit_on_pins(rig, wiring="-", idle=0, settled=True):
    fit(rig, Chip("lc75823", "spi", 0, 0, wiring, (CE, CL, DI)),
        settled=settled)
    rig.do("gpio", f"{CE}=0 {CL}={idle}")


def clock_in(bits, idle=0):
    """Return the arguments of the "gpio" command that send these bits."""
    return " ".join(f"{CL}=0 {DI}={bit} {CL}=1" for bit in bits) + \
        f" {CL}={idle}" * bool(bits)


def transfer(rig, bits, address=ADDRESS, idle=0):
    rig.do("gpio", *f"{clock_in(address, idle)} {CE}=1 "
                    f"{clock_in(bits, idle)} {CE}=0".split())


@pytest.mark.parametrize("idle", [0, 1])
def test_a_transfer_is_latched_when_ce_falls(rig, idle):
    fit_on_pins(rig, idle=idle)
    # Only the last eight bits before CE rises are the address.
    rig.do("gpio", clock_in("101" + ADDRESS, idle), f"{CE}=1",
           clock_in(DATA + ON, idle))
    assert not rig.lit
    rig.do("gpio", f"{CE}=0")
    assert (rig.lit, rig.chip.backplanes, rig.sent) == (LIT, 3, 21)
    logged, = rig.transfers()
    assert (logged.data.hex(), logged.lit) == (f"4101{'00' * 18}18", LIT)


def test_send_takes_the_bytes_of_the_log(rig):
    fit_on_pins(rig)
    rig.do("send", f"4101{'00' * 18}18")
    assert rig.lit == LIT


def test_a_car_radios_firmware_on_the_pins(rig):
    fit_on_pins(rig)
    recorded = json.loads(
        (ROOT / "tests/glass/lc75823-radio.json").read_text())
    for vector in recorded["vectors"][:2]:
        address, bits = vector["bus"].replace(" ", "").split("/")
        transfer(rig, bits, address)
        assert rig.lit == parse_list(vector["lit"])


@pytest.mark.parametrize("control, bias, lit", [
    ("0001", 2, LIT), ("1000", 3, LIT), ("1100", 3, set()),
    ("0010", 2, set())])
def test_the_control_bits(rig, control, bias, lit):
    fit_on_pins(rig)
    transfer(rig, DATA + control)
    assert (rig.chip.bias, rig.lit) == (bias, lit)
    assert list(rig.chip.control) == [*map(int, control[:3])]


def test_a_short_transfer_leaves_the_first_outputs_undefined(rig):
    """The data sheet's example sends D94 to D156, for pins S32 to S52."""
    fit_on_pins(rig)
    transfer(rig, "1" + "0" * 62 + ON)
    assert {element for element in rig.lit if element >= 4 * 31} == {126}
    assert len(rig.lit) > 20


@pytest.mark.parametrize("length", [0, 1, 159, 161, 163])
def test_a_wrong_number_of_bits(rig, length):
    fit_on_pins(rig)
    transfer(rig, "0" * length)
    expect_violation(rig, "transfer of")


@pytest.mark.parametrize("address", [ADDRESS[::-1], ADDRESS[1:], ""])
def test_a_transfer_without_the_address_is_ignored(rig, address):
    fit_on_pins(rig)
    transfer(rig, DATA + ON)
    transfer(rig, "0000", address)
    assert rig.lit == LIT
    expect_violation(rig, "CCB address")


def test_the_clock_has_one_idle_level(rig):
    fit_on_pins(rig)
    rig.do("gpio", clock_in(ADDRESS, 0), f"{CE}=1", clock_in(ON, 1), f"{CE}=0")
    expect_violation(rig, "different levels")


def test_faults(rig):
    fit_on_pins(rig)
    transfer(rig, DATA + ON)
    good = rig.chip.ram
    # If the address is lost, the chip ignores the transfer.
    rig.fail(byte=0)
    transfer(rig, "0" * 160)
    assert rig.chip.ram == good
    rig.fail(byte=10)
    transfer(rig, DATA + ON)
    assert rig.chip.ram != good
    assert rig.transfers()[-1].error == -errno.ETIMEDOUT
    rig.do("fail-gpio", 0, 1, errno.EIO)
    with fails(errno.EIO):
        transfer(rig, DATA + ON)


@pytest.mark.parametrize("edges, least, complaint", [
    ("0d {}r", 100, "DI is set up"), ("0r {}d", 100, "DI is held"),
    ("0r {}f", 100, "CL is high"), ("0f {}r", 100, "CL is low"),
    ("0f {}s", 100, "CE waits"), ("0r {}s", 100, "CE waits"),
    ("0s {}f", 100, "CE is set up"), ("0s {}r", 100, "CE is set up"),
    ("0r {}e", 100, "CE is held")])
def test_each_minimum_time(rig, edges, least, complaint):
    fit_on_pins(rig)
    check_least_time(rig, edges, least, complaint)
