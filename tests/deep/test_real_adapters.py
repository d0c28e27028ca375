# SPDX-License-Identifier: GPL-2.0-only
"""The driver and the feed among the kernel's own drivers for real boards."""

import re

import pytest

from harness import benches, real_board, reference
from harness.real_board import ASPEED, IMX, display, replay
from harness.rig import boot
from seglcdlib.model.glass import Glass
from vboard import kernels

pytestmark = pytest.mark.deep_only

GLASS = benches.panel("8.8.8.8.8.8")
LINE = GLASS.lines[0]
WRITE = """
echo 12.34 > /dev/linedisp
echo "written: $?."
until dmesg | grep -q 0-0039; do sleep 0.1; done
dmesg | grep pca85
"""
THERMOMETER = """sensor: sensor@48 {
    compatible = "ti,tmp105"; reg = <0x48>; #thermal-sensor-cells = <0>;
};"""
# The zone has the name that it has on a Raspberry Pi.
ZONE_AND_ADC = """
/ { thermal-zones { cpu-thermal {
    polling-delay = <0>; polling-delay-passive = <0>;
    thermal-sensors = <&sensor>;
    trips { hot { temperature = <90000>; hysteresis = <0>; type = "hot"; }; };
}; }; };
&{/ahb/apb/adc@1e6e9000} { status = "okay"; };
"""
FEED = """
modprobe -a lm75 aspeed_adc
show() {
    seglcd-feed --every 999 "$@" &
    until grep -q '[0-9]' /dev/linedisp; do sleep 0.1; done
    kill $!; wait
}
show cpu
show hwmon:tmp105/temp1 --format %.2f
cd /sys/bus/iio/devices/iio:device0
grep . in_voltage0_raw in_voltage_offset in_voltage_scale
show iio:ast2600-adc0/voltage0
"""


@pytest.fixture(scope="module")
def simulator():
    with boot(kernels.stock("6.12"), [real_board.EMPTY]) as rig:
        yield rig


@pytest.mark.parametrize("model", [IMX, ASPEED], ids=lambda each: each.adapter)
def test_text_arrives(simulator, tmp_path, model):
    said, messages = real_board.run_script(
        model, tmp_path, WRITE, display(GLASS) + display(Glass(), 0x39))
    assert "written: 0." in said
    assert "0-0039: no chip answers at this address" in said
    assert "0-0038" not in said
    assert replay(simulator, messages)[-1] == reference.still(LINE, "12.34")


def test_the_feed_reads_real_sensor_drivers(simulator, tmp_path):
    said, messages = real_board.run_script(
        ASPEED, tmp_path, FEED, display(GLASS) + THERMOMETER, ZONE_AND_ADC,
        "tmp105,id=sensor,address=0x48", "qom-set sensor temperature 48500")
    raw, offset, scale = map(float, re.findall(r"in_voltage\w+:(\S+)", said))
    # QEMU's converter counts up by 5 at each reading.
    volts = (raw + 5 + offset) * scale / 1000
    assert offset and "seglcd-feed" not in said
    shown = iter(replay(simulator, messages))
    for text in ("48.5°C", "48.50", f"{volts:.2f}V"):
        assert reference.still(LINE, text) in shown, text
