# SPDX-License-Identifier: GPL-2.0-only
"""Scrolling under rewrites, once, and with a pause."""

import os
import select

import pytest

from harness import reference
from harness.benches import bench, panel
from harness.reference import drawn
from harness.rig import until

BENCHES = {digit: bench(glass=panel(digit * 4)) for digit in "8XW"}
LINE = BENCHES["8"].glass.lines[0]


@pytest.mark.parametrize("digit", BENCHES)
def test_a_counter_that_is_faster_than_a_step_scrolls_on(rig, digit):
    line = rig.plug(BENCHES[digit]).lines[0]
    rig.set("./line/scroll_step_ms", 100)
    counts = iter(range(10000, 99999))
    blank = set(line.digits[0].segments.values())
    until(lambda: rig.echo(str(next(counts))) or not rig.lit & blank)


@pytest.mark.parametrize("steps", [[100], [100, 104]])
def test_rewriting_the_step_does_not_stall_the_text(rig, steps):
    rig.plug(BENCHES["8"])
    rig.echo("1234567")

    def rewrite():
        for step in steps:
            rig.set("./line/scroll_step_ms", step)
        return drawn(LINE, "4|5|6|7") in rig.frames()

    until(rewrite)


def test_a_number_that_is_stopped_halfway_becomes_dashes(rig):
    rig.plug(BENCHES["8"])
    rig.set("./line/scroll_step_ms", 10)
    rig.echo("1" + "8" * 4000)
    rig.settles(drawn(LINE, "8|8|8|8"))
    rig.set("./line/scroll_step_ms", 0)
    assert (rig.lit, rig.get("./scrolling")) == (drawn(LINE, "-|-|-|-"), "0")
    rig.set("./line/scroll_step_ms", 9999)
    assert (rig.lit, rig.get("./scrolling")) == (drawn(LINE, "8|8|8|8"), "1")


@pytest.mark.quiet
@pytest.mark.smoke
def test_once_goes_through_and_out_and_says_so(rig):
    rig.plug(BENCHES["8"])
    assert rig.get("./overflow_available") == "scroll once round"
    rig.set("./overflow", "once")
    rig.set("./line/scroll_step_ms", 20)
    for _ in range(2):
        rig.set("./scroll_pause_ms", 99999)
        idle = rig.open("./scrolling", os.O_RDONLY)
        assert idle.read() == b"0\n" and not idle.poll(select.POLLPRI, 0)
        rig.mark()
        rig.echo("HELLO 1")
        assert idle.poll(select.POLLPRI, 0)

        busy = rig.open("./scrolling", os.O_RDONLY)
        assert busy.read() == b"1\n"
        rig.set("./scroll_pause_ms", 0)
        assert busy.poll(select.POLLPRI, 20000) and not rig.lit
        assert rig.frames() == [*reference.scrolled(LINE, "HELLO 1", "once")]
        assert not rig.activity(0.1)
    assert rig.get("/dev/linedisp") == "HELLO 1"
    rig.echo("12")
    assert rig.lit == drawn(LINE, "1|2| | ")


@pytest.mark.quiet
def test_the_start_stands_longer_before_each_pass(rig):
    rig.plug(BENCHES["8"])
    assert rig.get("./scroll_pause_ms") == "0"
    rig.set("./scroll_pause_ms", 300)
    rig.set("./line/scroll_step_ms", 8)
    rig.mark()
    rig.echo("12345")
    sent = until(lambda: len(found := rig.transfers()) > 14 and found)
    stood = [after.us - each.us for each, after in zip(sent, sent[1:])
             if each.lit == drawn(LINE, "1|2|3|4")]
    assert len(stood) >= 2 and min(stood[1:]) > 250000
