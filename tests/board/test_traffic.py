# SPDX-License-Identifier: GPL-2.0-only
"""The fewest bytes for a change, and none without one."""

import os
import random

import pytest

from harness import reference
from harness.benches import (BU9796A_I2C, HOLTEK, HT1621_SPI, KINDS,
                             PCA85276_I2C, PCA8551_I2C, PCA8561_SPI, bench,
                             panel)
from harness.cost import fewest_bytes

pytestmark = pytest.mark.quiet

GLASS = panel("8.8.8.8", leds=[("battery", 8)])
BENCHES = {key: bench(*key, GLASS) for key in KINDS}
HALF_DIGIT = bench(glass=panel("1"))
OTHERS = [bench("pcf85134"), bench(cascade=(1, 2)), bench("bl55028"),
          bench("bu9795a", "spi"), bench("bu9792a"), bench("ht1622", "spi"),
          bench("ht16c22"), bench("lc75823", "gpio")]


@pytest.mark.parametrize("which, mux", [
    (which, mux) for which in (*BENCHES.values(), *OTHERS)
    for mux in which.muxes], ids=lambda each: getattr(each, "model", each))
@pytest.mark.portable
def test_updates_cost_what_brute_force_finds(rig, which, mux):
    rig.plug(which)
    rig.set_mux(mux)
    pick = random.Random(mux)
    elements, lit = which.elements(mux), set()
    sent = least = 0
    for _ in range(40):
        at = pick.randrange(len(elements))
        near = pick.choice([elements, elements[max(at - 12, 0):at + 12]])
        change = set(pick.sample(near, pick.randint(1, 8)))
        lit ^= change
        rig.mark()
        rig.set("segments", lit)
        cost, best = rig.sent, fewest_bytes(which, mux, change)
        assert rig.lit == lit
        # Only the element that takes a refused byte costs more.
        if not (which.command and mux == 3 and elements[-1] in change):
            assert cost == best, sorted(change)
        sent, least = sent + cost, least + best
    assert sent <= 1.10 * least


def test_gaps_are_not_bridged_if_each_byte_takes_a_message(rig):
    rig.plug(BENCHES[PCA85276_I2C], "adapter i2c 3")
    rig.mark()
    rig.set("segments", {0, 16})
    assert (rig.lit, rig.sent) == ({0, 16}, 2 * 4)


def test_double_buffering_adds_one_command_to_an_update(rig):
    rig.plug(BENCHES[PCA85276_I2C])
    rig.set("mux", 2)
    rig.set("double_buffer", 1)
    rig.set("segments", 0)
    for element in (1, 4, 5):
        rig.mark()
        rig.set("segments", element)
        assert (rig.lit, rig.sent) == ({element}, 4 + 2)


@pytest.mark.parametrize("key, cost", [
    (PCA8551_I2C, 3), (PCA8561_SPI, 2), (PCA85276_I2C, 2), (BU9796A_I2C, 2),
    (HT1621_SPI, 6)])
def test_a_setting_costs_one_byte_and_a_repeat_none(rig, key, cost):
    rig.plug(BENCHES[key])
    rig.echo("12.34")
    for name, value in (("bias", "1/2"), ("blink", 2), ("enable", 0)):
        if name == "blink" and key[0] in HOLTEK:
            continue
        rig.mark()
        rig.set(name, value)
        assert rig.sent == cost
    rig.mark()
    for name in ("bias", "blink", "enable", "segments", "./align",
                 "./line/message", "/dev/linedisp",
                 *["mux"] * rig.exists("mux")):
        rig.set(name, rig.get(name))
    rig.echo("12,34")
    assert rig.sent == 0


@pytest.mark.parametrize("key", KINDS)
def test_idle_means_no_transfer_timer_or_work(rig, key):
    rig.plug(BENCHES[key])
    rig.set("./line/scroll_step_ms", 10)
    rig.set("blink", 0 if key[0] in HOLTEK else 2)
    rig.echo("123456")
    assert "seglcd_scroll_work" in rig.activity(0.2)
    rig.echo("1.2.3.4")
    rig.sh("sleep 0.1")
    rig.mark()
    assert not rig.activity(after="echo 1,2,3,4 > /dev/linedisp")
    assert not rig.sent


def test_a_line_with_no_complete_digit_runs_no_timer(rig):
    rig.plug(HALF_DIGIT)
    rig.set("./line/scroll_step_ms", 10)
    rig.echo("23")
    assert not rig.activity() and not rig.lit


def test_an_led_that_stays_as_it_is_wakes_nothing(rig):
    rig.plug(BENCHES[PCA85276_I2C])
    rig.sh("sleep 0.1")
    path = rig.where("leds/lcd::battery/brightness")
    assert not rig.activity(after=f"echo 0 > {path}")
    assert rig.activity(after=f"echo 1 > {path}")


def test_a_disabled_display_runs_no_timer(rig):
    rig.plug(BENCHES[PCA85276_I2C])
    rig.set("./line/scroll_step_ms", 10)
    rig.set("./blink_digits", "0-3")
    rig.set("blink", 9)
    rig.echo("123456")
    rig.set("enable", 0)
    rig.echo("654321")
    rig.set("./line/scroll_step_ms", 20)
    rig.sh("sleep 0.1")
    assert not rig.activity()
    rig.set("enable", 1)
    assert {"seglcd_blink_work", "seglcd_scroll_work"} <= set(rig.activity())


@pytest.mark.parametrize("path", ["/dev/linedisp",
                                  "leds/lcd::battery/brightness"])
def test_a_burst_is_gathered_and_its_end_arrives(rig, path):
    rig.plug(BENCHES[PCA85276_I2C])
    file = rig.open(path, os.O_WRONLY | os.O_NONBLOCK)
    rig.mark()
    ns = file.burst([b"%d\n" % (n % 7) for n in range(100)] + [b"8\n"])
    rig.settles(reference.still(GLASS.lines[0], "8") if "dev" in path
                else set(GLASS.leds[0].elements))
    # One update for each 20 ms that the burst lasted, less a timer tick
    assert len(rig.transfers()) <= 1 + ns // 16e6
