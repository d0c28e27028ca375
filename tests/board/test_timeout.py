# SPDX-License-Identifier: GPL-2.0-only
"""A reading that nobody renews turns to dashes."""

import contextlib
import errno
import os
import select

import pytest

from harness import benches, reference
from harness.benches import bench, panel
from harness.reference import drawn
from harness.rig import FOREVER, boot, fails, until
from vboard.sim import elements

GLASS = panel("-8.8.8", "88", symbols="degC")
BENCH = bench(glass=GLASS, wiring="s")
LINE = GLASS.lines[0]
UNIT = {*LINE.symbols[0].elements}
READING, DASHES = drawn(LINE, "~1|9.|5") | UNIT, drawn(LINE, "-|-|-") | UNIT
THERMOMETER = benches.shipped("lktmzl02-thermometer")
POINTS = bench(glass=panel("8.8.8.8.8.8"))
LONG = 600000


def start(rig, ms, text="-19.5°C"):
    rig.plug(BENCH)
    rig.set("./timeout_ms", ms)
    rig.mark()
    rig.echo(text)


def expire(rig):
    """Shorten the timeout to less than has passed since the last write."""
    rig.sh("sleep 0.01")
    rig.set("./timeout_ms", 1)


@pytest.mark.quiet
def test_it_turns_to_dashes_and_wakes_poll(rig):
    rig.plug(BENCH)
    rig.echo("42", 1)
    other = rig.lit
    assert rig.get("./timeout_ms") == "0"
    expired = rig.open("./expired", os.O_RDONLY)
    assert expired.read() == b"0\n"
    rig.set("./timeout_ms", 300)
    assert not expired.poll(select.POLLPRI, 0)
    before = float(rig.get("/proc/uptime").split()[0])
    rig.echo("-19.5°C")
    assert expired.poll(select.POLLPRI, 20000) and rig.lit == DASHES | other
    assert float(rig.get("/proc/uptime").split()[0]) - before >= 0.29
    assert (expired.pread(0), rig.get("/dev/linedisp")) == (b"1\n", "-19.5°C")
    assert not rig.activity(0.1)

    rig.set("./timeout_ms", 0)
    assert expired.poll(select.POLLPRI, 0) and rig.lit == READING | other
    with fails(errno.EACCES):
        rig.set("./expired", 0)


@pytest.mark.parametrize("path, data, flags", [
    ("/dev/linedisp", "-19.5°C\n", 0), ("./line/message", "-19.5°C", 0),
    ("/dev/linedisp", "-19.5°C", os.O_NONBLOCK), ("/dev/linedisp", "\0", 0),
    ("/dev/linedisp", "\x1b[0m", os.O_NONBLOCK)])
def test_any_write_brings_it_back(rig, path, data, flags):
    start(rig, 200)
    rig.settles(DASHES)
    rig.mark()
    rig.open(path, os.O_WRONLY | flags).write(data)
    until(lambda: rig.frames()[-2:] == [READING, DASHES])


@pytest.mark.quiet
@pytest.mark.slow
def test_writes_keep_it_alive_and_send_nothing(rig):
    start(rig, 2000)
    rig.mark()
    rig.sh("for i in $(seq 25); do echo -19.5°C; sleep 0.1; done"
           ">/dev/linedisp")
    assert (rig.lit, rig.sent) == (READING, 0)


@pytest.mark.parametrize("path, pieces", [
    ("/dev/linedisp", ["1" * 5000]), ("./line/message", ["\0" + "1" * 5000]),
    ("/dev/linedisp", ["1" * 3000, "1" * 2000, "\n"])],
    ids=["whole", "message", "in pieces"])
def test_a_line_that_is_refused_does_not_start_the_time_again(rig, path,
                                                              pieces):
    start(rig, 0)
    rig.sh("sleep 1")
    rig.set("./timeout_ms", 1000)
    file = rig.open(path)
    for piece in pieces:
        with contextlib.suppress(OSError):
            file.write_all(piece)
    assert (rig.lit, rig.get("/dev/linedisp")) == (DASHES, "-19.5°C")


def test_the_time_counts_from_a_write_before_there_was_a_timeout(rig):
    rig.plug(BENCH)
    rig.sh("""cd /sys/class/misc/linedisp; sleep 2
        echo -19.5°C >/dev/linedisp; echo 2000 >timeout_ms""")
    rig.set("./timeout_ms", 0)
    assert DASHES not in rig.frames() and rig.lit == READING


def test_a_text_that_has_passed_once_leaves_the_line_blank(rig):
    start(rig, LONG)
    rig.set("./overflow", "once")
    rig.set("./line/scroll_step_ms", 1)
    rig.echo("-12345°C")
    until(lambda: rig.get("./scrolling") == "0")
    assert not rig.lit
    expire(rig)
    assert not rig.lit and rig.get("./expired") == "0"


def test_settings_do_not_keep_it_alive(rig):
    start(rig, 300)

    def change():
        for name, value in (("./timeout_ms", 300), ("./align", "right"),
                            ("bias", "1/2")):
            rig.set(name, value)
        return rig.lit == DASHES

    until(change)


@pytest.mark.quiet
@pytest.mark.parametrize("ms, text", [(50, "OFF"), (50, ""), (0, "19.5")])
def test_no_timer_runs_for_what_cannot_expire(rig, ms, text):
    start(rig, 150)
    rig.set("./timeout_ms", ms)
    rig.echo(text)
    rig.sh("sleep 0.03")
    assert not rig.activity(0.2, after=f"echo {text} >/dev/linedisp")
    assert (rig.lit, rig.get("./expired")) == (reference.still(LINE, text),
                                               "0")


def test_a_text_that_scrolls_stops(rig):
    start(rig, LONG, "12345°C")
    rig.set("./line/scroll_step_ms", 20)
    assert rig.get("./scrolling") == "1"
    expire(rig)
    rig.sh("sleep 0.1")
    assert (rig.lit, rig.get("./scrolling")) == (DASHES, "0")


def test_it_expires_while_the_display_is_disabled(rig):
    start(rig, 200)
    rig.set("enable", 0)
    until(lambda: rig.get("./expired") == "1")
    rig.mark()
    rig.set("enable", 1)
    assert rig.frames() == [DASHES]


@pytest.mark.quiet
def test_the_dashes_arrive_after_an_outage(rig):
    start(rig, 200)
    rig.fail(count=FOREVER)
    until(lambda: rig.get("./expired") == "1")
    rig.fail(count=0)
    rig.settles(DASHES)


def test_unbind_with_the_timer_running(rig):
    for ms in (1, 10, 30):
        start(rig, ms)
        file = rig.open()
        rig.unbind()
        rig.sh("sleep 0.05")
        with fails(errno.ENODEV):
            file.write("\0")
        assert not rig.lit


def test_a_lit_suspend_keeps_a_reading_that_is_fresh(rig):
    start(rig, LONG)
    rig.set("retain_state_suspended", 1)
    rig.suspend()
    assert rig.frames() == [READING]


@pytest.mark.kernels("6.12")
@pytest.mark.slow
def test_time_asleep_counts(rig):
    """This test of hibernation spends 5 s with the kernel's timers stopped."""
    start(rig, 4500)
    rig.set("/sys/power/pm_test", "core")
    rig.set("/sys/power/state", "disk")
    assert rig.frames() == [READING, set(), DASHES]


@pytest.mark.kernels("6.12")
@pytest.mark.slow
def test_a_lit_shutdown_leaves_dashes(kernel):
    with boot(kernel, [BENCH]) as rig:
        start(rig, LONG)
        rig.echo("42", 1)
        rig.set("retain_state_shutdown", 1)
        glass = rig.shut_down().partition("glass=")[2]
        assert elements(bytes.fromhex(glass)) == DASHES | drawn(
            GLASS.lines[1], "4|2")


@pytest.mark.kernels("6.12")
@pytest.mark.slow
def test_killing_the_thermometer_turns_its_number_to_dashes(rig):
    line = rig.plug(THERMOMETER).lines[0]
    celsius = {*line.symbols[0].elements}
    rig.sh("echo -12460 >/tmp/t; thermometer /tmp/t >/dev/null 2>&1 &")
    rig.settles(drawn(line, "~ |1|2.|5") | celsius)
    rig.sh("killall -9 seglcd-feed")
    rig.settles(drawn(line, " |-|-|-") | celsius)


@pytest.mark.kernels("6.12")
def test_the_clock_on_glass_with_points_and_no_colon(rig):
    line = rig.plug(POINTS).lines[0]
    rig.mark()
    rig.sh("date -s 09:41; clock >/dev/null 2>&1 &")
    try:
        until(lambda: len(rig.frames()) > 2)
    finally:
        rig.sh("killall clock sleep", None)
    assert rig.frames()[:2] == [drawn(line, f"0|9{point}|4|1| | ")
                                for point in (".", "")]
