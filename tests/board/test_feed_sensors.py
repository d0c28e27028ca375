# SPDX-License-Identifier: GPL-2.0-only
"""seglcd-feed: finding sensors, their scales, and slow or failing sensors."""

import os
import shlex

import pytest

from harness.feeding import (BENCH, CLOCK, FAKE_SYSFS, TEMP, feeding, history,
                             picture, shows, warnings)
from harness.rig import until
from vboard import kbuild

pytestmark = [pytest.mark.kernels("6.12"), pytest.mark.slow]

# Each channel's value in sysfs, and what it must show
HWMON = {"temp1": (-12340, "-12.3°C"), "humidity1": (45600, "46%"),
         "in0": (3290, "3.29V"), "curr1": (1250, "1.25A"),
         "power1": (7500000, "7.5W"), "energy1": (86000000, "86J"),
         "fan1": (1450, "1450rpm"), "freq1": (50, "50")}
IIO = {"temp": (23400, "23.4°C"), "humidityrelative": (61200, "61%"),
       "voltage0": (1810, "1.81V"), "current0": (420, "0.42A"),
       "power0": (2300, "2.3W"), "pressure": (98.7, "987hPa"),
       "illuminance": (320, "320lx"), "proximity": (17, "17")}
W1 = "/sys/module/seglcd_w1/parameters"
FIRST, SECOND = "28-0000000316a2", "28-0000000316a3"


def sensor(directory, channels, prefix=""):
    return f"add {directory} name=chip " + " ".join(
        f"{prefix}{channel}_input={value}"
        for channel, (value, _) in channels.items())


SENSORS = "\n".join([FAKE_SYSFS, sensor("/sys/class/hwmon/hwmon0", HWMON),
                     sensor("/sys/bus/iio/devices/iio:device0", IIO, "in_")])


@pytest.mark.parametrize("kind, channels", [("hwmon", HWMON), ("iio", IIO)],
                         ids=["hwmon", "iio"])
def test_each_kind_of_channel_has_its_scale(rig, kind, channels):
    rig.plug(BENCH)
    rig.mark()
    wanted = [picture(TEMP, text) for _, text in channels.values()]
    with feeding(rig, "--every 0.1 " + " ".join(
            f"{kind}:chip/{channel}" for channel in channels), SENSORS):
        until(lambda: len(history(rig, TEMP)) > len(wanted))
    assert history(rig, TEMP)[:len(wanted)] == wanted


def test_list_prints_each_source_with_its_value(rig):
    listed = rig.sh("unshare -m sh -c " + shlex.quote(f"""{SENSORS}
        add /sys/bus/iio/devices/iio:device0 in_temp_raw=1 in_accel_x_raw=7
        seglcd-feed --list"""))
    rows = [tuple(row.split()) for row in listed.splitlines()]
    assert rows[0][0] == "time"
    assert sorted(rows[1:]) == sorted([("iio:chip/accel_x", "7"), *(
        (f"{kind}:chip/{channel}", text)
        for kind, channels in (("hwmon", HWMON), ("iio", IIO))
        for channel, (_, text) in channels.items())])


@pytest.mark.parametrize("zones, wanted", [
    ("package bigcore0 littlecore gpu", "package"), ("main0 main1", "main0"),
    ("wkup mpu c7x gpu r5f", "mpu"), ("ana a55", "a55")],
    ids=["rk3588", "am62", "j721e", "imx95"])
def test_cpu_finds_the_zone_of_the_processor(rig, zones, wanted):
    rig.plug(BENCH)
    with feeding(rig, "cpu", FAKE_SYSFS + "\n".join(
            f"add /sys/class/thermal/thermal_zone{number} type={zone}-thermal "
            f"temp={48312 if zone == wanted else 1000}"
            for number, zone in enumerate(zones.split()))):
        shows(rig, TEMP, "48.3°C")


def test_a_sensor_can_be_named_by_its_label_or_device(rig):
    rig.plug(BENCH)
    rig.mark()
    with feeding(rig, "--every 0.1 hwmon:attic/fan1 hwmon:intake/fan1 "
                 "iio:1-0040/count", FAKE_SYSFS + """
            add /sys/class/hwmon/hwmon0 name=x fan1_label=intake fan1_input=2
            add /sys/class/hwmon/hwmon1 name=x label=attic fan1_input=1
            add /sys/bus/i2c/1-0040/iio:device0 name=x in_count_raw=3
            mkdir -p /sys/bus/iio/devices; ln -s $PWD /sys/bus/iio/devices"""):
        until(lambda: len(history(rig, TEMP)) > 3)
    assert history(rig, TEMP)[:3] == [
        picture(TEMP, text) for text in ("1rpm", "2rpm", "3")]
    assert not warnings(rig)


@pytest.fixture
def ds18b20(rig, kernel):
    """Two thermometers, at 21.5 and -5.25 degrees, under the real w1_therm."""
    module, = kbuild.build(kernel, "tests/w1")
    rig.machine.put("/tmp/w1.ko", module.read_bytes(), os.O_CREAT)
    rig.sh("modprobe w1_therm; insmod /tmp/w1.ko")
    until(lambda: rig.exists(f"/sys/bus/w1/devices/{SECOND}/hwmon"))
    rig.plug(BENCH)
    yield
    rig.sh("rmmod seglcd_w1")


def test_two_thermometers_with_one_name(rig, ds18b20):
    with feeding(rig, "hwmon:w1_slave_temp/temp1 --line /dev/linedisp1 "
                 f"hwmon:{SECOND}/temp1 --format %d --line temp text:x "
                 "--every 0.1"):
        shows(rig, TEMP, "21.5°C")
        shows(rig, CLOCK, "-5")
    warning, = warnings(rig)
    assert warning.endswith(f"names: '{FIRST}' '{SECOND}'")
    assert f"hwmon:{SECOND}/temp1" in rig.sh("seglcd-feed --list")


def test_a_slow_sensor_does_not_hold_up_another_line(rig, ds18b20):
    """With this conversion time, the first reading takes four seconds."""
    rig.set(f"/sys/bus/w1/devices/{FIRST}/conv_time", 4000)
    rig.mark()
    with feeding(rig, f"--every 999 --line temp hwmon:{FIRST}/temp1 "
                 "--line clock --every 0.05 text:1 text:2 text:3"):
        until(lambda: len(history(rig, CLOCK)) > 6)
        assert picture(TEMP, "21.5°C") not in history(rig, TEMP)
        shows(rig, TEMP, "21.5°C")


def test_a_few_failed_reads_do_not_show_dashes(rig, ds18b20):
    rig.set(f"/sys/bus/w1/devices/{FIRST}/conv_time", 10)
    with feeding(rig, f"--every 0.1 hwmon:{FIRST}/temp1"):
        shows(rig, TEMP, "21.5°C")
        rig.mark()
        rig.sh(f"echo 4 >{W1}/corrupt; echo 352,0 >{W1}/sixteenths")
        shows(rig, TEMP, "22.0°C")
        assert rig.get(f"{W1}/corrupt") == "0"
        assert picture(TEMP, None) not in history(rig, TEMP)
        assert not warnings(rig)

        rig.set(f"{W1}/corrupt", 100000)
        shows(rig, TEMP, None)
        rig.set(f"{W1}/corrupt", 0)
        shows(rig, TEMP, "22.0°C")
    warning, = warnings(rig)
    assert "cannot be read (Input/output error)" in warning


@pytest.mark.parametrize("source, text", [
    (f"file:/sys/bus/w1/devices/{FIRST}/temperature", "21500"),
    (f"hwmon:{FIRST}/temp1", "21.5°C")])
def test_a_hyphen_in_the_name_of_a_unit(rig, ds18b20, source, text):
    """These are %i and %I. test_feed_unit.py has systemd produce them."""
    with feeding(rig, f"--instance {source.replace('/', '-')} "
                 f"{source.replace('-', '/')}"):
        shows(rig, TEMP, text)
