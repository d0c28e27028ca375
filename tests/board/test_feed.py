# SPDX-License-Identifier: GPL-2.0-only
"""seglcd-feed on the board, under BusyBox."""

import os
import shlex

import pytest

from harness import reference
from harness.benches import bench, panel
from harness.feeding import DEFINE_ADD, feeding
from harness.rig import until

GLASS = panel("8.8:8.8.8.8.8.8", "88", leds=[("alarm", 1)])
BENCH = bench("pcf85133", glass=GLASS)
SMALL = bench(glass=panel("8", leds=[("alarm", 1)]))
LINE = GLASS.lines[0]
DASHES = reference.dashes(LINE)
# Devices that the board's kernel has no driver for, as its ABI lays them out
SENSORS = DEFINE_ADD + """
mount -t tmpfs none /sys/class/thermal; mount -t tmpfs none /sys/bus
add /sys/class/thermal/thermal_zone0 type=gpu-thermal temp=1000
add /sys/class/thermal/thermal_zone1 type=cpu-thermal temp=48312
add /sys/bus/iio/devices/iio:device0 name=bme280 in_pressure_input=101.325
add /sys/bus/iio/devices/iio:device1 name=adc in_voltage2_raw=1000 \
    in_voltage_scale=0.5 in_voltage2_offset=-20 in_voltage3_raw=1000 \
    in_voltage3_scale=2
"""
pytestmark = pytest.mark.kernels("6.12")


def still(text):
    return reference.still(LINE, text)


def sees(rig, *texts):
    rig.mark()
    until(lambda: any(still(text) in rig.frames() for text in texts), texts)


@pytest.mark.slow
def test_pages_take_turns_outlive_a_sensor_and_are_covered(rig):
    rig.plug(BENCH)
    with feeding(rig, "--every 1 time hwmon:sim/temp1", "date -s 09:41:00"):
        for _ in range(2):
            sees(rig, "09:41")
            sees(rig, "21.5°C", "21.6°C")
        rig.do("sensor ")
        sees(rig, "--------")
        sees(rig, "09:41")
        rig.do("sensor sim")
        sees(rig, "21.5°C", "21.6°C")

        rig.sh("seglcd-feed --notice 600 'Err 12' >/dev/null 2>&1 & "
               "echo $! >/tmp/notice")
        rig.settles(still("Err 12"))
        rig.mark()
        until(lambda: rig.get("/dev/linedisp") == "09:41")
        until(lambda: "°C" in rig.get("/dev/linedisp"))
        assert rig.lit == still("Err 12")
        assert all(frame == still("Err 12") for frame in rig.frames())
        rig.sh("kill -KILL $(cat /tmp/notice)")
        sees(rig, "09:41")
    assert rig.get("/tmp/said").count("hwmon:sim/temp1 is missing") == 1
    assert rig.lit == DASHES
    assert (rig.get("./timeout_ms"), rig.get("./overflow")) == ("0", "scroll")


@pytest.mark.slow
@pytest.mark.parametrize("arguments, contents, shown", [
    ("--scale 0.001 --format %.2fkW", "1234", "1.23kW"),
    ("--format=%d%%", " 45.6\r", "46%"),
    ("--format %.1f", "-0.04", "0.0"),
    ("--scale 1e3", "1234.567", "1234567"),
    ("--format %.1f", "1,234", "--------"),
    ("", "", "--------"),
    ("", "%n$(id)", "%n$(id)"),
    ("", "1\\n\033[2J\n2", "1\\n [2J"),
    ("--format '\\t %s'", "on", "\\t on")])
def test_a_file_is_text_or_a_number(rig, arguments, contents, shown):
    rig.plug(BENCH)
    rig.sh(f"printf '%s\\n' {shlex.quote(contents)} >/tmp/value")
    with feeding(rig, f"file:/tmp/value {arguments}"):
        rig.settles(still(shown))


@pytest.mark.slow
@pytest.mark.parametrize("page, shown", [
    ("cpu", "48.3°C"), ("iio:bme280/pressure", "1013hPa"),
    ("iio:adc/voltage2", "0.49V"), ("iio:adc/in_voltage3", "2.00V"),
    ("cpu --scale 2 --format %d", "97")])
def test_sensors_bring_their_scale_and_unit(rig, page, shown):
    rig.plug(BENCH)
    with feeding(rig, page, SENSORS):
        rig.settles(still(shown))


@pytest.mark.slow
def test_the_address_shows_while_there_is_one(rig):
    rig.plug(BENCH)
    with feeding(rig, "ip", "ip addr add 127.0.0.1/8 dev lo"):
        rig.settles(DASHES)
        rig.sh("ip addr add 192.0.2.17/24 dev lo")
        rig.settles(still("192.0.2.17"))
        rig.sh("ip addr flush dev lo")
        rig.settles(DASHES)


@pytest.mark.slow
def test_standard_input_shows_at_once_on_the_line_that_is_named(rig):
    line = rig.plug(BENCH).lines[1]
    rig.sh("rm -f /tmp/pipe; mkfifo /tmp/pipe")
    pipe = rig.open("/tmp/pipe", os.O_RDWR)
    with feeding(rig, f"--every 999 --line {line.label} - --format %.0f "
                 "</tmp/pipe"):
        rig.settles(reference.dashes(line))
        for sent, shown in (("41.6", "42"), ("7", "7"), ("off", "--")):
            pipe.write(f"{sent}\n")
            rig.settles(reference.still(line, shown))
    rig.mark()
    rig.sh("printf 12 | seglcd-feed --every 0.3 -; ! ls /tmp/tmp.*")
    assert [frame - reference.dashes(line) for frame in rig.frames()][-2:] \
        == [still("12"), DASHES]


@pytest.mark.slow
def test_it_sleeps_until_a_page_is_due_and_its_number_expires(rig):
    rig.plug(BENCH)
    with feeding(rig, "time", "date -s 09:41:00"):
        until(lambda: rig.get("./timeout_ms") != "0")
        asleep = "sleep 1; grep ctxt /proc/$(cat /tmp/feed)/status"
        assert rig.sh(asleep) == rig.sh(asleep)
    with feeding(rig, "text:12"):
        until(lambda: rig.get("./timeout_ms") != "0")
        assert rig.lit == still("12")
        rig.sh("kill -KILL $(cat /tmp/feed)")
        rig.settles(DASHES)


@pytest.mark.slow
def test_a_page_that_scrolls_stays_for_a_pass(rig):
    rig.plug(BENCH)
    rig.set("./line/scroll_step_ms", 200)
    with feeding(rig, "--every 0.01 text:AbCdEFHJLP text:on"):
        sees(rig, "CdEFHJLP")
        sees(rig, "on")


@pytest.mark.slow
def test_all_on_all_off_and_then_each_element(rig):
    line = rig.plug(SMALL).lines[0]
    rig.sh("cd /sys/class/leds/*alarm && echo 1 > brightness")
    rig.echo("8")
    before = reference.still(line, "8") | {*SMALL.glass.leds[0].elements}
    rig.set("mux", 4)
    rig.settles(before)
    rig.mark()
    said = rig.sh("seglcd-feed --test --every 0.01").splitlines()
    assert said[:4] == ["all on", "all off", "COM0 SEG0", "COM1 SEG0"]
    frames = rig.frames()
    start = frames.index(set(range(160)))
    assert frames[start + 1:start + 162] == [set(), *({n} for n in range(160))]
    rig.settles(before)


@pytest.mark.parametrize("attribute, last", [
    ("elements_per_output=8", "COM7 SEG0"), ("", "COM3 SEG1")],
    ids=["eight", "older driver"])
def test_the_element_test_reads_elements_per_output(rig, attribute, last):
    rig.plug(SMALL)
    # Replace the line's directory with a copy whose controller is a fake with
    # elements 0 and 7.
    script = shlex.quote(DEFINE_ADD + f"""
        line=$(cd /sys/class/misc && echo linedisp*)
        real=$(readlink -f /sys/class/misc/$line)
        mount -t tmpfs none /sys/class/misc
        add /sys/class/misc/$line
        ln -s $real/* . && rm device
        add device segments= segments_mask=0 frame_mask=81 {attribute}
        seglcd-feed --test --every 0.01""")
    assert rig.sh(f"unshare -m sh -c {script}").splitlines() == [
        "all on", "all off", "COM0 SEG0", last]


def test_mistakes_are_refused_at_once(rig):
    rig.plug(BENCH)
    for arguments, why in (
            ("cpus", "is no source"),
            ("hwmon:sim", "and a channel"),
            ("--scale 2 cpu", "belongs after"), ("cpu --scale x", "a number"),
            ("cpu --format %s", "one conversion"), ("--every 0 cpu", "0.01"),
            ("- --format %d%", "percent sign"), ("cpu --every", "a value"),
            ("--test cpu", "only one"), ("--notice 3", "and a text")):
        assert why in rig.sh(f"seglcd-feed {arguments}", 2)
    assert f"has: {LINE.label} " in rig.sh("seglcd-feed --line x cpu", 1)
    assert not rig.lit
