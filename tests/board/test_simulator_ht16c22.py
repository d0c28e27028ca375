# SPDX-License-Identifier: GPL-2.0-only
"""The simulator's model of the HT16C22, with no driver bound."""

import errno
import time

import pytest

from harness.driverless import (check_least_time, expect_violation, fit,
                                provoke, send)
from harness.rig import fails
from vboard.sim import Chip

pytestmark = pytest.mark.portable

HT16C22 = Chip("ht16c22", address=0x3f)
SDA, SCL = 1, 2
# ChipState.control: the mode, the blink rate, the voltage step, and DE and VE
DEFAULTS = bytes([0, 0, 0, 0x30])


def write(rig, transfers):
    return send(rig, transfers, 0x3f)


def test_writes_and_reads_wrap_after_the_last_address(rig):
    fit(rig, HT16C22)
    bus = write(rig, "15 81 12 | 8c | 15")
    assert rig.lit == {4 * 42, 4 * 43 + 3, 1, 4}
    assert bus.read(2) == b"\x81\x12"
    # The last byte was not acknowledged, so the pointer has not moved on.
    assert bus.read(1) == b"\x12"
    rig.do("poke 0 1 8")
    assert write(rig, "00").read(1) == b"\x92"


@pytest.mark.parametrize("mode, enabled, bias", [
    (0x84, False, 3), (0x88, False, 3), (0x8c, True, 3), (0x9d, True, 2)])
def test_the_mode_command(rig, mode, enabled, bias):
    fit(rig, HT16C22)
    write(rig, f"00 01 | {mode:x}")
    assert (rig.lit, rig.chip.bias) == ({0} if enabled else set(), bias)
    assert rig.chip.control[0] == mode & 0x1f


def test_blinking(rig):
    fit(rig, HT16C22)
    write(rig, "00 01 | 8c")
    for command, hz in (("c1", 2), ("c2", 1), ("c3", 0.5), ("c0", 0)):
        write(rig, command)
        assert (rig.lit, rig.chip.blink_hz) == ({0}, hz)
        assert rig.state().steady == (set() if hz else {0})


def test_the_voltage_command_chooses_the_step_and_the_shared_pin(rig):
    fit(rig, HT16C22)
    write(rig, "15 11 | 8c | 7b")
    assert (rig.chip.control[2:], rig.lit) == (b"\x0b\x30", {168, 172})
    write(rig, "5f")
    assert (rig.chip.control[2:], rig.lit) == (b"\x0f\x10", {168})


def test_a_second_command_in_a_transfer_is_ignored(rig):
    fit(rig, HT16C22)
    write(rig, "88 c1")
    assert rig.chip.control[:2] == b"\x08\x00"


def test_power_on_resets_the_settings_but_not_the_ram(rig):
    fit(rig, HT16C22)
    for command in ("reset 0", "cycle 0"):
        rig.do("scramble 0")
        assert rig.chip.control != DEFAULTS
        rig.do(command)
        assert rig.chip.control == DEFAULTS and any(rig.chip.ram)
    time.sleep(0.002)
    write(rig, "00" + " 00" * 21 + "| 8c")
    expect_violation(rig, "undefined RAM")


def test_it_has_one_address(rig):
    fit(rig, Chip("ht16c22", address=0x3e))
    with fails(errno.ENXIO):
        send(rig, "8c", 0x3e)


@pytest.mark.parametrize("transfers, complaint", [
    ("16", "no command"), ("20", "no command"), ("8e", "no command"),
    ("a0", "no command"), ("c4", "no command"),
    ("88 00 00", "after a command")])
def test_forbidden_transfers(rig, transfers, complaint):
    fit(rig, HT16C22)
    write(rig, transfers)
    expect_violation(rig, complaint)


def test_a_read_needs_an_address_after_a_command_or_a_failure(rig):
    fit(rig, HT16C22)
    bus = write(rig, "00 | 88")
    bus.read(1)
    expect_violation(rig, "pointer is undefined")
    rig.fail(byte=2)
    with fails(errno.ETIMEDOUT):
        write(rig, "00 01")
    bus.read(1)
    expect_violation(rig, "pointer is undefined")


@pytest.mark.parametrize("bad, complaint", [
    ("41", "voltage follower"), ("50", "both sides"), ("60", "both sides")])
def test_vdd_on_the_shared_pin(rig, bad, complaint):
    fit(rig, Chip("ht16c22", address=0x3f, wiring="t"))
    rig.do("vdd 1")
    rig.do("settle 0")
    write(rig, "88 | 40 | 8c")
    assert not rig.sim.offences()
    write(rig, bad)
    expect_violation(rig, complaint)


def test_the_times_around_power_on(rig):
    fit(rig, Chip("ht16c22", address=0x3f, wiring="v"))
    provoke(rig, "vdd 1", "vdd 0", "vdd 1")
    expect_violation(rig, "VDD is off")
    provoke(rig, "cycle 0", "send 80")
    expect_violation(rig, "of power-on")


@pytest.mark.parametrize("edges, least, complaint", [
    ("0r 600f {}r", 1900, "SCL's period"), ("0f {}r", 1300, "SCL is low"),
    ("0r {}f", 600, "SCL is high"), ("0d {}r", 100, "SDA is set up"),
    ("0r {}s", 600, "START is set up"), ("0s {}f", 600, "START is held"),
    ("0r {}e", 600, "STOP is set up"), ("0e {}s", 1300, "bus is free")])
def test_each_minimum_time(rig, edges, least, complaint):
    fit(rig, HT16C22)
    check_least_time(rig, edges, least, complaint)


def test_on_gpio_lines(rig):
    fit(rig, HT16C22)
    # The address and the mode command, each with a clock pulse for the ACK
    bits = f"{0x3f << 1:08b}1{0x8c:08b}1" + "0"
    rig.do("gpio", f"{SDA}=0", *(f"{SCL}=0 {SDA}={bit} {SCL}=1"
                                 for bit in bits), f"{SDA}=1")
    assert rig.chip.enabled
