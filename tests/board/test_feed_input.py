# SPDX-License-Identifier: GPL-2.0-only
"""seglcd-feed: files, pipes, clocks and argument files."""

import os

import pytest

from harness.feeding import (BENCH, CLOCK, TEMP, feeding, history, on_line,
                             open_pipe, picture, shows, warnings)
from harness.rig import until
from vboard.host import ROOT

pytestmark = [pytest.mark.kernels("6.12"), pytest.mark.slow]


def write_file(rig, contents, path="/tmp/value"):
    rig.machine.put(path, contents, os.O_CREAT | os.O_TRUNC)


@pytest.mark.parametrize("arguments, contents, text", [
    ("--scale 0.1", "0215\n", "21.5"),
    ("--offset 32 --scale 1.8 --format %.1f°F", "21,5 °C\n", "70.7°F"),
    ("--match MemFree: --field 1", "MemTotal: 9 kB\nMemFree: 7 kB\n", "7"),
    ("--key a.b --format %d", '{\n "a": {\n  "b": 4.6\n }\n}\n', "5"),
    ("--format %.9f", "1.234567891\n", "1.2345679")],
    ids=["leading zero", "offset", "match", "JSON", "rounded to fit"])
def test_a_value_from_a_file(rig, arguments, contents, text):
    rig.plug(BENCH)
    rig.set("./line/scroll_step_ms", 0)
    write_file(rig, contents)
    with feeding(rig, f"file:/tmp/value {arguments}"):
        shows(rig, TEMP, text)
    assert not warnings(rig)


def test_a_file_that_is_too_old_shows_dashes(rig):
    rig.plug(BENCH)
    with feeding(rig, "--every 999 file:/tmp/value --max-age 1003",
                 "echo 7 >/tmp/value; "
                 "touch -d @$(($(date +%s) - 1000)) /tmp/value"):
        shows(rig, TEMP, "7")
        shows(rig, TEMP, None)
    assert "older than --max-age" in warnings(rig)[0]


def test_the_newest_of_many_lines_is_shown(rig):
    """A stopped feed stands in for one that is slower than its pipe."""
    rig.plug(BENCH)
    send = open_pipe(rig)
    with feeding(rig, "- </tmp/pipe"):
        shows(rig, TEMP, None)
        rig.mark()
        rig.sh("read pid </tmp/feed; kill -STOP $pid; seq 10000 >/tmp/pipe; "
               "kill -CONT $pid")
        shows(rig, TEMP, "10000")
        assert history(rig, TEMP)[-2:] in (
            [picture(TEMP, "10000")],
            [picture(TEMP, None), picture(TEMP, "10000")])

        # Half a line is not a value yet.
        send("1\n2")
        shows(rig, TEMP, "1")
        send("3\n")
        shows(rig, TEMP, "23")


def test_bad_input_shows_dashes_and_is_explained_once(rig):
    rig.plug(BENCH)
    send = open_pipe(rig)
    bad = {'{"t": "\\u001b[2Joff"}': "is not a number ([2Joff)",
           '{"t": "1,234"}': "thousands separator",
           '{"t": 1e308}': "too large", '{"u": 1}': "under that key",
           '{"t": 21': "not a complete JSON object", "[" * 33: "32 levels",
           '{"t": 2' + " " * 140000 + "}": "more than 65535 bytes"}
    with feeding(rig, "- --match a --key t --scale 10 </tmp/pipe"):
        for line in [*bad, *bad]:
            send('a {"t": 1}\nab {"t": 2}\n')
            shows(rig, TEMP, "10")
            send(f"a {line}\n")
            shows(rig, TEMP, None)
    assert len(warnings(rig)) == len(bad)
    for warning, reason in zip(warnings(rig), bad.values()):
        assert reason in warning


def test_a_line_that_is_too_long_affects_only_its_own_source(rig):
    rig.plug(BENCH)
    send = open_pipe(rig)
    with feeding(rig, "--line temp - --match a --line clock - --match b "
                 "</tmp/pipe"):
        send("a 1\nb 2\n")
        shows(rig, TEMP, "1")
        # The part of this line after the limit looks like a line for b.
        send("a ".ljust(65536, "x") + "b 3\n")
        shows(rig, TEMP, None)
        send("a 4\n")
        shows(rig, TEMP, "4")
        shows(rig, CLOCK, "2")


def test_the_feed_ends_with_its_input_unless_it_has_other_sources(rig):
    rig.plug(BENCH)
    rig.mark()
    rig.sh("printf 'a 1\\nb 2' | seglcd-feed --every 0.1 "
           "--line temp - --match a --line clock - --match b")
    assert history(rig, CLOCK)[-2:] == [picture(CLOCK, "2"),
                                        picture(CLOCK, None)]

    write_file(rig, "5\n")
    rig.mark()
    with feeding(rig, "--every 0.2 text:A - </tmp/value"):
        until(lambda: len(history(rig, TEMP)) > 6)
    assert [picture(TEMP, text) for text in ("A", None, "A", None)] in (
        history(rig, TEMP)[start:start + 4] for start in range(4))
    assert picture(TEMP, "5") in history(rig, TEMP)


def test_the_time_follows_a_step_of_the_clock(rig):
    rig.plug(BENCH)
    with feeding(rig, "time", "date -s 09:41:00"):
        shows(rig, TEMP, "09:41")
        rig.sh("date -s 08:15:00")
        shows(rig, TEMP, "08:15")
        rig.sh("date -s 11:59:59")
        shows(rig, TEMP, "12:00")


def test_a_time_with_seconds_ticks_during_its_turn(rig):
    rig.plug(BENCH)
    with feeding(rig, "--every 999 time --format %M.%S text:x",
                 "date -s 09:41:00"):
        until(lambda: on_line(TEMP, rig.lit) in [
            picture(TEMP, f"41.{second:02}") for second in range(2, 60)])


def test_the_conversions_that_only_date_has(rig):
    rig.plug(BENCH)
    with feeding(rig, "time --format '%q %:z'",
                 "export TZ=XXX+5:30; date -s '2026-08-01 12:00'"):
        shows(rig, TEMP, "3 -05:30")


def test_a_countdown_ends_at_zero(rig):
    rig.plug(BENCH)
    rig.mark()
    rig.sh("seglcd-feed countdown:2")
    assert history(rig, TEMP)[-3:] == [
        picture(TEMP, text) for text in ("0:01", "0:00", None)]

    rig.mark()
    with feeding(rig, "--line temp countdown:1:01:05 "
                 "--line clock countdown:300 --format %d"):
        until(lambda: len(history(rig, CLOCK)) > 2)
    assert picture(TEMP, "1:01:04") in history(rig, TEMP)
    assert picture(CLOCK, "299") in history(rig, CLOCK)


def test_an_argument_file_of_format_1(rig):
    rig.plug(BENCH)
    rig.sh("mkdir -p /etc/seglcd")
    write_file(rig, (ROOT / "tests/formats/feed-arguments-1.txt").read_bytes(),
               "/etc/seglcd/my-desk")
    write_file(rig, "77\n")
    rig.mark()
    with feeding(rig, "--instance my-desk my/desk"):
        until(lambda: len(history(rig, TEMP)) > 4)
    assert history(rig, TEMP)[:4] == [
        picture(TEMP, text) for text in ("A b", "C'd", "E F", "38.5")]

    write_file(rig, "'text:A\nb'\n", "/etc/seglcd/my-desk")
    assert "not closed" in rig.sh("seglcd-feed --instance my-desk my/desk", 2)
    rig.sh("rm -r /etc/seglcd")
