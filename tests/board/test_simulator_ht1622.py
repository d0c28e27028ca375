# SPDX-License-Identifier: GPL-2.0-only
"""The simulator's model of the HT1622, with no driver bound."""

import time

import pytest

from harness.driverless import (EMPTY, check_least_time, expect_violation, fit,
                                provoke, tell)
from harness.holtek import as_bytes, commands, write
from harness.rig import boot
from vboard.sim import FILES, Chip, recording

pytestmark = pytest.mark.portable

HT1622 = Chip("ht1622", "spi", 0)
CS, WR, DATA = 17, 27, 22
ON = commands(1, 3)
# Indexes in ChipState.control
RUNNING, MODE, SOURCE, EXTRAS = range(4)
# The command summary of the data sheet, without TEST
COMMANDS = {*range(9), 0x0d, 0x0f, *range(0x18, 0x20), *range(0x40, 0x70),
            *range(0x80, 0xa8), *range(0xb0, 0xb8), 0xe3}


def test_each_output_has_eight_elements(rig):
    fit(rig, HT1622)
    rig.do("history 1")
    start = rig.state()
    # COM3 and COM4 of SEG1, and COM7 of SEG31
    tell(rig, HT1622, f"{ON} | 101 000010 0001 1000 | 101 111111 0001")
    state, lit = rig.state(), {8 + 3, 8 + 4, 8 * 31 + 7}
    assert state.lit == state.steady == rig.transfers()[-1].lit == lit
    chip = state.chips[0]
    assert (chip.elements_per_output, chip.backplanes, chip.bias) == (8, 8, 4)
    history = rig.machine.get(f"{FILES}/history").decode()
    assert recording(start, history, range(1))[-1][0] == lit
    rig.do("poke 0 63 8")
    assert rig.state().flickered == {255}


@pytest.mark.parametrize("unstated, lit", [(0, set()), (2, {0})])
def test_data_past_the_last_address(rig, unstated, lit):
    fit(rig, HT1622)
    rig.do("unstated", unstated)
    tell(rig, HT1622, f"{ON} | 101 111111 0000 1000")
    assert rig.lit == lit


def test_only_the_commands_of_the_data_sheet_exist(rig):
    fit(rig, HT1622)
    tell(rig, HT1622, commands(*sorted(COMMANDS, reverse=True)))
    assert not rig.sim.offences()
    others = set(range(256)) - COMMANDS
    tell(rig, HT1622, commands(*others))
    assert rig.state().board["forbidden"] == len(others)
    rig.pardon("no command")


def test_choosing_a_pitch_starts_the_tone(rig):
    fit(rig, HT1622)
    tell(rig, HT1622, commands(0x60))
    assert rig.chip.control[EXTRAS] == 4
    tell(rig, HT1622, commands(0x08))
    assert rig.chip.control[EXTRAS] == 0


@pytest.mark.parametrize("source, enabled", [(0x18, False), (0x1c, True)])
def test_sys_dis_needs_the_internal_oscillator(rig, source, enabled):
    fit(rig, Chip("ht1622", "spi", 0, wiring="c"))
    tell(rig, HT1622, commands(source, 1, 3, 0))
    assert rig.chip.enabled == enabled
    # The clock that the chip is wired to is off.
    assert bool(rig.sim.offences()) == enabled
    rig.pardon("without a clock")


def test_power_on_leaves_the_settings_and_all_ram_undefined(rig):
    fit(rig, HT1622)
    seen = set()
    for _ in range(8):
        rig.do("cycle 0")
        seen.add(rig.chip.control)
    assert len(seen) > 4 and {each[SOURCE] for each in seen} == {0x18, 0x1c}
    time.sleep(0.002)
    tell(rig, HT1622, commands(0xe3, 0x18, 1) + f"|{write(0, (), 63)}|{ON}")
    expect_violation(rig, "undefined RAM")
    tell(rig, HT1622, f"{write(63, (), 1)}|{ON}")
    assert rig.chip.enabled and not rig.lit


def test_it_needs_a_millisecond_after_power_on(rig):
    fit(rig, HT1622)
    provoke(rig, "cycle 0", "send-bits 100")
    expect_violation(rig, "of power-on")


def test_vdd_must_stay_off_for_20_ms(rig):
    fit(rig, Chip("ht1622", "spi", 0, wiring="t"))
    rig.do("vdd 1")
    rig.do("vdd 0")
    time.sleep(0.025)
    rig.do("vdd 1")
    assert not rig.sim.offences()
    provoke(rig, "vdd 0", "vdd 1")
    expect_violation(rig, "VDD is off")


@pytest.mark.parametrize("good, bad", [(4000, 3999), (149700, 149701)])
def test_the_limits_of_the_spi_clock(rig, good, bad):
    fit(rig, HT1622)
    tell(rig, HT1622, ON)
    transfer = as_bytes(write(0, {5}, 2)).hex()
    rig.do("send", transfer, good)
    assert rig.lit == {5} and not rig.sim.offences()
    rig.do("send", transfer, bad)
    expect_violation(rig, "SPI at")


@pytest.mark.parametrize("edges, least, complaint", [
    ("0s 500f 3340r 3340f {}r", 3340, "WR is low"),
    ("0s 500f 4000r {}f", 3340, "WR is high"),
    ("0s 500r {}r", 6667, "WR's period"),
    ("0s 500f 4000d {}r", 60, "DATA is set up"),
    ("0s 500f 4000r {}d", 500, "DATA is held"),
    ("0s {}f", 500, "CS is set up"), ("0s {}r", 500, "CS is set up"),
    ("0s 500f 4000r {}e", 700, "CS is held"),
    ("0s 500e {}s", 500, "CS is high")])
def test_each_minimum_time(rig, edges, least, complaint):
    fit(rig, HT1622)
    check_least_time(rig, edges, least, complaint)


@pytest.mark.parametrize("edges, count", [
    ("0s 500f 125000r 125000f", 0), ("0s 500f 125001r 125001f", 2),
    # WR may rest for any time between two transfers.
    ("0s 500f 4000r 700e 900000s 500f", 0)])
def test_long_pulses_are_counted(rig, edges, count):
    fit(rig, HT1622)
    rig.do("edges", edges)
    assert rig.state().board["long_pulses"] == count


def long_pulses_on_gpio_lines(rig, delay_us):
    """Write one nibble through the pins, and return the count."""
    fit(rig, Chip("ht1622", "spi", 0, jumpers=(CS, WR, DATA)))
    tell(rig, HT1622, ON)
    rig.do("slow", delay_us)
    rig.do("gpio", f"{CS}=0", *(f"{WR}=0 {DATA}={bit} {WR}=1" for bit in
                                "1011111110001000"), f"{CS}=1")
    assert rig.lit == {255}
    return rig.state().board["long_pulses"]


def test_slow_gpio_lines_stretch_every_pulse(rig):
    assert long_pulses_on_gpio_lines(rig, 130) == 2 * 16 - 1


@pytest.mark.kernels("6.12")
@pytest.mark.slow
def test_no_pulse_is_long_on_a_virtual_clock(kernel):
    with boot(kernel, [EMPTY], icount=True) as rig:
        assert long_pulses_on_gpio_lines(rig, 0) == 0
        rig.finish()
