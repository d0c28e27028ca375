# SPDX-License-Identifier: GPL-2.0-only
"""Upsets behind the driver's back, and a bus that fails."""

import contextlib
import errno
import os
import random
import select

import pytest

from harness import reference
from harness.benches import (ALL_KINDS, HOLTEK, HT1621_SPI, HT16C22_I2C, KINDS,
                             NXP_KINDS, OTHER_MAKERS_KINDS, PCA85276_I2C,
                             PCA8551_I2C, REGISTER_KINDS, bench, panel)
from harness.marks import slow
from harness.rig import FOREVER, UNSEEN_POWER_LOSS, fails, until
from seglcdlib.model.glass import parse_list
from vboard.sim import Chip

pytestmark = pytest.mark.quiet

GLASS = panel("8.8.8.8")
BENCHES = {key: bench(*key, GLASS) for key in ALL_KINDS}
CASCADE = bench(glass=GLASS, cascade=(1, 2))
WRITE_ONLY = {"spi": bench("pcf8553", "spi", GLASS, three_wire=False),
              "cascade": CASCADE, "pcf85134": bench("pcf85134", glass=GLASS),
              **{key[0]: BENCHES[key] for key in ALL_KINDS
                 if key not in (*NXP_KINDS, HT16C22_I2C)}}
TEXT = reference.still(GLASS.lines[0], "12.34")


def each_failure(rig, transfers):
    """Each byte of each transfer; on the slow debug kernel, just its ends.

    The bytes between them leave the chip in other states, but take the driver
    down no other path for the sanitizers to watch.
    """
    return [(skip, byte) for skip, transfer in enumerate(transfers)
            for byte in range(transfer.size)
            if rig.machine.kernel.name != "debug"
            or byte in (0, transfer.size - 1)]


def recoveries(rig, count):
    until(lambda: rig.get("recoveries") == str(count), f"{count} recoveries")


@pytest.mark.kernels("debug")
@pytest.mark.parametrize("key", REGISTER_KINDS)
def test_every_bit_of_a_readable_chip(rig, key):
    rig.plug(BENCHES[key])
    rig.echo("12.34")
    rig.set("refresh_ms", 100)
    good = rig.chip
    stride = len(good.ram) // 4
    bits = [(1, 5), (2, 5), (3, 3)] + [
        (4 + n, min(8, rig.bench.outputs - n % stride * 8))
        for n in range(len(good.ram))]
    upsets = [(reg, bit) for reg, count in bits for bit in range(count)]
    assert len(upsets) == 13 + 4 * rig.bench.outputs
    for count, (reg, bit) in enumerate(upsets, 1):
        rig.mark()
        rig.do("poke 0", reg, 1 << bit)
        recoveries(rig, count)
        assert (rig.chip.control, rig.chip.ram) == (good.control, good.ram)
        assert reg < 4 or len(rig.state().flickered) == 1
    assert rig.console().count("restored") < len(upsets) / 2


@pytest.mark.parametrize("key", REGISTER_KINDS)
def test_a_reset_is_found_counted_and_announced(rig, key):
    rig.plug(BENCHES[key])
    rig.echo("12.34")
    rig.set("blink", 1)
    rig.set("refresh_ms", 100)
    for count, upset in enumerate(("reset", "scramble", "cycle"), 1):
        counter = rig.open("recoveries", os.O_RDONLY)
        counter.read()
        assert not counter.poll(select.POLLPRI, 0)
        rig.do(upset, 0)
        assert counter.poll(select.POLLPRI, 20000)
        assert (rig.lit, rig.chip.blink_hz) == (TEXT, 1)
        assert rig.get("recoveries") == str(count)


@pytest.mark.parametrize("name, mux", [
    (name, mux) for name, which in WRITE_ONLY.items() for mux in which.muxes])
@pytest.mark.portable
def test_random_upsets_of_write_only_chips(rig, name, mux):
    rig.plug(WRITE_ONLY[name])
    pick = random.Random(f"{name}{mux}")
    # In 1:3, the check rewrites the last output's third element if it is lit.
    lit = {*pick.sample(rig.bench.elements(), 50), 4 * rig.bench.outputs - 2}
    rig.set("segments", lit)
    rig.set_mux(mux)
    rig.set("refresh_ms", 100)
    good = rig.state().glass
    for upset in ("scramble", "reset", "scramble"):
        rig.do(upset, pick.randrange(len(rig.bench.chips)))
        until(lambda: rig.state().glass == good)
    # Rows that were out of sight were upset too.
    rig.set("refresh_ms", 0)
    rig.set_mux(rig.bench.muxes[-1])
    assert rig.lit == lit


@pytest.mark.parametrize("name", WRITE_ONLY)
def test_a_write_only_chip_that_lost_power_is_restored(rig, name):
    rig.plug(WRITE_ONLY[name])
    rig.echo("12.34")
    rig.do("cycle 0")
    rig.set("refresh_ms", 100)
    rig.settles(TEXT)
    assert rig.get("bus_errors") == "0"
    # The driver cannot know, so it neither resets the chip nor hides its RAM.
    rig.unbind()
    rig.pardon(*UNSEEN_POWER_LOSS)


@pytest.mark.parametrize("which, mux", [
    (which, mux) for which in (*map(BENCHES.get, NXP_KINDS),
                               *WRITE_ONLY.values())
    for mux in which.muxes[-3:-1] or which.muxes],
    ids=lambda each: getattr(each, "model", each))
@pytest.mark.portable
def test_the_check_leaves_a_healthy_chip_alone(rig, which, mux):
    rig.plug(which)
    rig.set_mux(mux)
    rig.echo("12.34")
    lit = rig.lit
    rig.mark()
    rig.set("refresh_ms", 100)
    until(lambda: len(found := rig.transfers()) > 1
          and found[-1].us - found[0].us > 200000)
    assert rig.frames() == [lit] and not rig.state().flickered
    assert (rig.get("recoveries"), rig.get("bus_errors")) == ("0", "0")
    if which in BENCHES.values() and not which.write_only:
        assert all(len(transfer.data) <= 1 for transfer in rig.transfers())


def test_writing_the_same_period_does_not_put_off_the_check(rig):
    rig.plug(BENCHES[PCA8551_I2C])
    rig.echo("12.34")
    rig.do("reset 0")
    until(lambda: rig.set("refresh_ms", 1000) or rig.lit == TEXT)


@pytest.mark.parametrize("key", KINDS)
def test_an_outage_is_reported_logged_once_and_outlasted(rig, key):
    rig.plug(BENCHES[key])
    counter = rig.open("bus_errors", os.O_RDONLY)
    counter.read()
    rig.fail(count=FOREVER)
    for text in range(30):
        with fails(errno.ETIMEDOUT):
            rig.echo(str(text))
    for name, value in (("bias", "1/2"), ("./line/message", "7")):
        with fails(errno.ETIMEDOUT):
            rig.set(name, value)
    rig.echo("12.34", flags=os.O_NONBLOCK)
    assert parse_list(rig.get("frame")) == TEXT
    assert counter.poll(select.POLLPRI, 0)
    assert int(rig.get("bus_errors")) >= 32
    assert rig.console().count("transfer failed") == 1

    rig.do("cycle 0")
    rig.fail(count=0)
    rig.settles(TEXT)
    assert rig.chip.bias == 2


def watch_bus_ok(rig, value):
    """Check bus_ok, and return an open file that poll() can wait on."""
    file = rig.open("bus_ok", os.O_RDONLY)
    assert file.read() == f"{value}\n".encode()
    return file


@pytest.mark.parametrize("key", [
    PCA85276_I2C, *slow(*REGISTER_KINDS, *OTHER_MAKERS_KINDS)])
def test_bus_ok_follows_an_outage(rig, key):
    rig.plug(BENCHES[key])
    watched = watch_bus_ok(rig, 1)
    rig.echo("1")
    assert not watched.poll(select.POLLPRI, 0)

    rig.fail(count=FOREVER)
    with fails(errno.ETIMEDOUT):
        rig.echo("12.34")
    assert watched.poll(select.POLLPRI, 0)
    watched = watch_bus_ok(rig, 0)
    until(lambda: int(rig.get("bus_errors")) > 2, "two retries")
    assert not watched.poll(select.POLLPRI, 0)
    assert "bus recovered" not in rig.console()

    rig.fail(count=0)
    assert watched.poll(select.POLLPRI, 20000)
    assert (rig.get("bus_ok"), rig.lit) == ("1", TEXT)
    rig.echo("1")
    assert rig.console().count("bus recovered") == 1


def test_bus_ok_needs_every_chip_of_a_cascade(rig):
    rig.plug(CASCADE)
    rig.do("present 1 0")
    watched = watch_bus_ok(rig, 1)
    rig.set("refresh_ms", 100)
    assert watched.poll(select.POLLPRI, 20000)

    # The digits are on the chip that still answers.
    watched = watch_bus_ok(rig, 0)
    rig.echo("12.34")
    assert rig.lit == TEXT and not watched.poll(select.POLLPRI, 0)

    rig.do("present 1 1")
    assert watched.poll(select.POLLPRI, 20000)
    assert rig.get("bus_ok") == "1"
    until(lambda: rig.console().count("bus recovered") == 1)


@pytest.mark.slow
def test_bus_ok_stays_0_across_a_suspend(rig):
    rig.plug(BENCHES[PCA85276_I2C])
    rig.fail(count=FOREVER)
    with fails(errno.ETIMEDOUT):
        rig.echo("12.34")
    watched = watch_bus_ok(rig, 0)
    rig.suspend()
    assert not watched.poll(select.POLLPRI, 0)
    assert "bus recovered" not in rig.console()
    rig.fail(count=0)
    assert watched.poll(select.POLLPRI, 20000)
    assert (rig.get("bus_ok"), rig.lit) == ("1", TEXT)


def test_a_failed_probe_logs_no_recovery(rig):
    rig.plug(BENCHES[HT1621_SPI], f"fail 0 1 0 {errno.ETIMEDOUT}", bound=False)
    assert "transfer failed" in rig.console()
    assert "bus recovered" not in rig.console()


@pytest.mark.kernels("6.12")
@pytest.mark.slow
def test_retries_back_off_and_never_stop(rig):
    rig.plug(BENCHES[PCA85276_I2C])
    rig.sh("cd /sys/kernel/tracing; echo > trace;"
           "echo timer_start > set_event")
    rig.do("present 0 0")
    with fails(errno.ENXIO):
        rig.echo("12.34")
    until(lambda: int(rig.get("bus_errors")) > 8)
    # The delays that were asked for, in ticks of 4 ms, not those measured.
    # On a busy host, some other timer may be set for a time already past.
    asked = rig.sh("cd /sys/kernel/tracing; echo > set_event; sed -n 's/.*"
                   r"timer=\([^ ]*\) .*timeout=\([-0-9]*\).*/\1 \2/p' trace")
    timers = {}
    for timer, ticks in map(str.split, asked.splitlines()):
        timers.setdefault(timer, []).append(4 * int(ticks))
    assert [100, 200, 400, 800, 1600, 1600] in [
        [round(ms, -2) for ms in delays[2:8]] for delays in timers.values()]
    rig.do("present 0 1")
    rig.settles(TEXT)


@pytest.mark.parametrize("key", [
    HT16C22_I2C, *(key for key in KINDS if key[0] not in HOLTEK)])
def test_an_absent_chip_fails_probe(rig, key):
    rig.plug(BENCHES[key], chips=[], bound=False)
    assert "no chip answers at this address" in rig.console()
    assert not rig.exists("/dev/linedisp")


def test_a_wrong_subaddress_fails_probe(rig):
    rig.plug(CASCADE, chips=[Chip("pca85276", subaddress=n) for n in (1, 3)],
             bound=False)
    assert "no chip takes data at subaddress 2" in rig.console()


@pytest.mark.kernels("6.1", "debug")
@pytest.mark.parametrize("key", ALL_KINDS)
def test_each_byte_of_probe_fails_in_turn(rig, key):
    rig.plug(BENCHES[key])
    outcomes = set()
    for skip, byte in each_failure(rig, rig.transfers()):
        rig.unbind()
        rig.do("cycle 0")
        rig.fail(skip, 1, byte)
        with contextlib.suppress(OSError):
            rig.bind()
        assert rig.state().board["faults"] == 1
        outcomes.add(rig.bound)
        if not rig.bound:
            assert not rig.chip.enabled and not rig.exists("/dev/linedisp")
            rig.bind()
        rig.echo("12.34")
        assert rig.lit == TEXT
    assert False in outcomes


@pytest.mark.kernels("6.1", "debug")
@pytest.mark.parametrize("error", [errno.ETIMEDOUT, errno.EREMOTEIO])
@pytest.mark.parametrize("key, mux, buffered", [
    *((key, BENCHES[key].muxes[-1], 0) for key in ALL_KINDS),
    (PCA85276_I2C, 3, 0), (PCA85276_I2C, 2, 1)])
def test_each_byte_of_an_update_fails_in_turn(rig, key, mux, buffered, error):
    rig.plug(BENCHES[key])
    rig.set_mux(mux)
    if buffered:
        rig.set("double_buffer", 1)
    elements = rig.bench.elements(mux)
    lit = {*elements[:9], *elements[-3:]}
    rig.mark()
    rig.set("segments", lit)
    transfers = rig.transfers()
    for skip, byte in each_failure(rig, transfers):
        rig.set("segments", {elements[30]})
        rig.set("segments", "")
        rig.fail(skip, 1, byte, error)
        try:
            rig.set("segments", lit)
        except OSError as caught:
            assert caught.errno == error
            rig.settles(lit)
        else:
            # Only a transfer that is refused anyway may fail unreported.
            assert transfers[skip].error and rig.lit == lit
        assert rig.state().board["faults"] == 1


@pytest.mark.kernels("6.1", "debug")
@pytest.mark.parametrize("key", ALL_KINDS)
def test_each_byte_of_suspend_and_resume_fails_in_turn(rig, key):
    rig.plug(BENCHES[key])
    rig.echo("12.34")
    rig.mark()
    rig.suspend()
    for skip, byte in each_failure(rig, rig.transfers()):
        rig.fail(skip, 1, byte)
        rig.suspend()
        rig.settles(TEXT)
        assert rig.state().board["faults"] == 1


def test_a_fault_is_not_taken_for_the_refusal_at_the_end_of_ram(rig):
    rig.plug(BENCHES[PCA85276_I2C])
    rig.set("mux", 3)
    last = rig.bench.elements(3)[-1]
    rig.fail(error=errno.EREMOTEIO)
    rig.set("segments", last)
    assert rig.lit == {last}

    rig.do("present 0 0")
    with fails(errno.ENXIO):
        rig.set("segments", "")
    rig.do("present 0 1")
    rig.settles(set())


def test_a_failed_check_is_counted_and_repaired(rig):
    rig.plug(BENCHES[PCA8551_I2C])
    rig.echo("12.34")
    for count, skip in enumerate((0, 1), 1):
        rig.mark()
        rig.fail(skip)
        rig.set("refresh_ms", 100)
        until(lambda: rig.get("bus_errors") == str(count))
        rig.set("refresh_ms", 0)
        # Only the retry is left to reset the chip and draw the text again.
        until(lambda: frozenset() in rig.frames() and rig.lit == TEXT)
    assert rig.get("recoveries") == "0"
