# SPDX-License-Identifier: GPL-2.0-only
"""seglcd-feed: several lines and LEDs, rebinds, and what it restores."""

import pytest

from harness import manual
from harness.feeding import (ALARM, BATTERY, BENCH, CLOCK, TEMP, feeding,
                             history, lights, open_pipe, picture, shows, stop,
                             warnings)
from harness.rig import until

pytestmark = pytest.mark.kernels("6.12")
slow = pytest.mark.slow

LED = "/sys/class/leds/lcd::"
MESSAGE = 'home/hall {"temperature": %s, "battery": %s}\n'


def settings(rig):
    return rig.get("./timeout_ms"), rig.get("./overflow")


@slow
def test_one_feed_drives_a_whole_display(rig):
    """This runs the manual's command, with a shorter --max-age."""
    command = manual.code("feed.md", "Several lines and LEDs", "sh")
    arguments = command.partition("| seglcd-feed")[2].strip()
    assert "--max-age 600" in arguments
    rig.plug(BENCH)
    send = open_pipe(rig)
    with feeding(rig, arguments.replace("600", "2") + " </tmp/pipe",
                 "date -s 09:41:00 >/dev/null"):
        send(MESSAGE % (21.46, 80) + 'home/hallway {"temperature": 3}\n')
        shows(rig, TEMP, "21.5°C")
        lights(rig, BATTERY, 3)
        shows(rig, CLOCK, "09:41")
        shows(rig, TEMP, None)
        assert len(warnings(rig)) == 1

        rig.sh(f"cd {rig.driver}; for i in $(seq 50); do echo {rig.name} "
               f">unbind; sleep 0.0$((i % 3)); echo {rig.name} >bind; done; "
               "date -s 10:15:00")
        shows(rig, CLOCK, "10:15")
        lights(rig, BATTERY, 3)
        send(MESSAGE % (-4, 20))
        shows(rig, TEMP, "-4.0°C")
        lights(rig, BATTERY, 1)
    rig.settles(picture(TEMP, None) | picture(CLOCK, None))
    assert settings(rig) == ("0", "scroll")


@slow
def test_a_rebind_is_noticed_at_once_and_creates_no_file(rig):
    rig.plug(BENCH)
    send = open_pipe(rig)
    with feeding(rig, "--every 999 - </tmp/pipe"):
        send("12\n")
        shows(rig, TEMP, "12")
        rig.unbind()
        rig.bind()
        shows(rig, TEMP, "12")

        # This is the moment in a rebind when sysfs has the line but /dev not.
        rig.sh("mv /dev/linedisp /dev/away")
        send("13\n")
        until(lambda: "cannot write to /dev/linedisp" in rig.get("/tmp/said"))
        assert not rig.exists("/dev/linedisp")
        rig.sh("mv /dev/away /dev/linedisp")
        shows(rig, TEMP, "13")


@slow
def test_the_feed_ends_with_its_input_while_the_display_is_missing(rig):
    rig.plug(BENCH)
    rig.sh("{ { echo 12; until [ -e /tmp/end ]; do sleep 0.1; done; } | "
           "seglcd-feed --every 1.5 -; echo $? >/tmp/status; } "
           ">/dev/null 2>&1 &")
    shows(rig, TEMP, "12")
    rig.unbind()
    rig.sh("touch /tmp/end")
    until(lambda: rig.sh("cat /tmp/status", None) == "0\n", "the feed's exit")
    rig.sh("rm /tmp/end /tmp/status")


@slow
def test_a_regular_file_in_place_of_the_device_is_refused(rig):
    rig.plug(BENCH)
    assert "not a device node" in rig.sh(
        "touch /tmp/plain; unshare -m sh -c "
        "'mount --bind /tmp/plain /dev/linedisp; seglcd-feed text:1'", 1)
    assert rig.sh("cat /tmp/plain") == ""


@slow
@pytest.mark.parametrize("arguments, temp, clock", [
    ("--line temp text:1 --line clock text:2", "1", "2"),
    ("text:1 --line clock text:2", "", "12"),
    ("text:1 --led lcd::alarm text:0 --line clock", "", "1"),
    ("--line temp --line clock text:1", "", "1"),
    ("--line temp text:1 --line clock text:2 --line /dev/linedisp text:3",
     "13", "2"),
    ("--line /tmp/link text:1", "", "1")])
def test_which_line_a_source_is_shown_on(rig, arguments, temp, clock):
    rig.plug(BENCH)
    rig.mark()
    wanted = [{frozenset(picture(line, text)) for text in texts}
              for line, texts in ((TEMP, temp), (CLOCK, clock))]
    with feeding(rig, f"--every 0.05 {arguments}",
                 "ln -sf /dev/linedisp1 /tmp/link"):
        until(lambda: [set(filter(None, history(rig, line)))
                       for line in (TEMP, CLOCK)] == wanted)
    assert not warnings(rig)


@slow
def test_each_line_can_have_its_own_period(rig):
    rig.plug(BENCH)
    rig.mark()
    with feeding(rig, "--every 999 --line temp text:1 text:2 "
                 "--line clock --every 0.01 text:3 text:4"):
        until(lambda: len(history(rig, CLOCK)) > 10)
        assert history(rig, TEMP) == [picture(TEMP, "1")]


@slow
def test_the_range_of_a_bar_and_of_an_icon(rig):
    rig.plug(BENCH)
    send = open_pipe(rig)
    with feeding(rig, "--line clock - --led lcd::battery - --range -10:30 "
                 "--led lcd::alarm - --range 30:-10 </tmp/pipe"):
        for text, bar, icon in (("-99", 0, 1), ("99", 4, 0), ("10", 2, 1),
                                ("11", 2, 0), ("-4", 1, 1), ("x", 0, 0),
                                ("on", 1, 1)):
            send(f"{text}\n")
            shows(rig, CLOCK, text)
            lights(rig, BATTERY, bar)
            lights(rig, ALARM, icon)


@slow
def test_an_led_goes_off_when_its_input_is_silent(rig):
    rig.plug(BENCH)
    send = open_pipe(rig)
    with feeding(rig, "--led lcd::battery - --max-age 1.5 </tmp/pipe"):
        send("3\n")
        lights(rig, BATTERY, 3)
        lights(rig, BATTERY, 0)
    assert "the LED is off" in warnings(rig)[0]


@slow
def test_leds_and_settings_are_restored(rig):
    rig.plug(BENCH)
    rig.sh(f"echo 2 >{LED}battery/brightness; cd {LED}alarm; "
           "echo timer >trigger; echo 70 >delay_on; echo 90 >delay_off")
    rig.set("./overflow", "once")
    with feeding(rig, "--every 0.05 text:1 --led lcd::battery text:4 "
                 "--led lcd::alarm text:on"):
        lights(rig, BATTERY, 4)
        until(lambda: "[none]" in rig.get(f"{LED}alarm/trigger"))
        lights(rig, ALARM, 1)
        # The user's change is overridden for now, and applies afterwards.
        rig.set("./timeout_ms", 77000)
        until(lambda: settings(rig) == ("3050", "round"))
    lights(rig, BATTERY, 2)
    for level in (0, 1, 0):
        lights(rig, ALARM, level)
    assert rig.sh(f"cat {LED}alarm/delay_o*") == "90\n70\n"
    assert settings(rig) == ("77000", "once")


@slow
@pytest.mark.parametrize("stops_first", ["first", "second"])
def test_a_second_feed_is_warned_about_the_first(rig, stops_first):
    rig.plug(BENCH)
    processes = {}
    for name, every, text in (("first", 0.05, "1"), ("second", 0.1, "2")):
        rig.mark()
        processes[name] = rig.sh(f"seglcd-feed --every {every} text:{text} "
                                 f">/tmp/{name} 2>&1 & echo $!").strip()
        until(lambda: picture(TEMP, text) in history(rig, TEMP)
              and rig.get("./timeout_ms") != "0")
    assert rig.sh("for i in $(seq 20); do cat /sys/class/misc/linedisp/"
                  "timeout_ms; sleep 0.02; done | sort -u") == "3050\n"
    assert not rig.get("/tmp/first")
    assert (f"(process {processes['first']}) is already using /dev/linedisp,"
            in rig.get("/tmp/second"))
    assert not rig.sh("seglcd-feed --notice 0.01 x; "
                      "seglcd-feed --line clock --every 0.01 countdown:0")

    stop(rig, processes.pop(stops_first))
    (survivor, pid), = processes.items()
    timeout = "3050" if survivor == "first" else "3100"
    until(lambda: settings(rig) == (timeout, "round"))
    stop(rig, pid)
    assert settings(rig) == ("0", "scroll")


@slow
def test_an_ignored_hangup_stays_ignored(rig):
    rig.plug(BENCH)
    send = open_pipe(rig)
    with feeding(rig, "- </tmp/pipe", "trap '' HUP"):
        shows(rig, TEMP, None)
        rig.sh("kill -HUP $(cat /tmp/feed)")
        send("1\n")
        shows(rig, TEMP, "1")


@slow
def test_an_interrupted_element_test_restores_the_display(rig):
    rig.plug(BENCH)
    rig.echo("12")
    rig.sh(f"echo 1 >{LED}battery/brightness")
    rig.set("segments", {300})
    lights(rig, BATTERY, 1)
    before = rig.lit
    with feeding(rig, "--test --every 0.01"):
        until(lambda: "SEG2" in rig.get("/tmp/said"))
    rig.settles(before)
    rig.sh("seglcd-feed --test --every 0.01 2>/dev/null | head -n 5")
    rig.settles(before)


def test_mistakes_in_the_options_for_leds_and_selection(rig):
    rig.plug(BENCH)
    for arguments, why in (
            ("cpu --key a", "for file: and -"), ("- --field 0", "from 1"),
            ("- --field 1 --key a", "not both"), ("- --match=", "a value"),
            ("time --offset 1", "no number"), ("- --max-age 0", "0.01"),
            ("- --offset 1 --format %s", "one conversion"),
            ("- --format %n", "one conversion"), ("- --range 0:1", "an LED"),
            ("--led x - --range 5:5", "two different"),
            ("--led x time", "needs a number"), ("cpu --led x", "a source"),
            ("--led x - --format %d", "use --range"), ("cpu --x", "'--x'"),
            ("countdown:5m", "as in"), ("file:", "after the colon"),
            ("--list cpu", "only one"), ("", "usage")):
        assert why in rig.sh(f"seglcd-feed {arguments}", 2)
    assert "has: lcd::alarm lcd::battery" in rig.sh(
        "seglcd-feed text:1 --led x cpu", 1)
    assert not rig.lit
    assert "no source follows --line clock" in rig.sh(
        "seglcd-feed --line temp --every 0.01 countdown:0 --line clock")
