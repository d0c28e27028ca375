# SPDX-License-Identifier: GPL-2.0-only
"""The core takes the number of backplanes and the biases from the controller.

No supported chip has more than four backplanes, so tests/eight makes one up.
"""

import errno
import os

import pytest

from harness.attaching import attach
from harness.rig import fails, until
from seglcdlib.model.glass import parse_list
from vboard import kbuild

pytestmark = pytest.mark.kernels("debug")

DEVICE = "/sys/bus/platform/devices/eight"
SENT = "/sys/module/seglcd_eight/parameters"
# One digit with a to g on COM 0 to 6 of SEG 9, and an icon on COM 7 of SEG 11
GLASS = """label lcd
digits {
digit@0 {
reg 0
segments 0 9 1 9 2 9 3 9 4 9 5 9 6 9
}
}
leds {
icon {
reg 7 11
}
}
"""


@pytest.fixture
def probe(rig, kernel):
    """Return a function that probes the controller with a description."""
    module, = kbuild.build(kernel, "tests/eight", links_to_driver=True)
    rig.machine.put("/tmp/eight.ko", module.read_bytes(), os.O_CREAT)

    def load(description):
        attach(rig, "eight", description)
        rig.sh("insmod /tmp/eight.ko")

    yield load
    rig.sh("rmmod seglcd_eight")


def lit(rig):
    return set(parse_list(rig.get(f"{SENT}/lit")))


def test_elements_are_numbered_in_eights(rig, probe):
    probe(GLASS)
    assert rig.get(f"{DEVICE}/elements_per_output") == "8"
    rig.echo("8")
    rig.set("/sys/class/leds/lcd::icon/brightness", 1)
    until(lambda: lit(rig) == {*range(72, 79), 95})

    rig.set(f"{DEVICE}/mux", "1:4")
    assert lit(rig) == set(range(72, 76))
    rig.set(f"{DEVICE}/segments", "all")
    assert lit(rig) == {element for element in range(96) if element % 8 < 4}


def test_only_the_controllers_own_settings_are_offered(rig, probe):
    probe(GLASS)
    assert rig.get(f"{SENT}/backplanes") == "8"
    assert rig.get(f"{SENT}/bias") == "4"
    assert rig.get(f"{DEVICE}/mux_available") == "1:4 1:8"
    assert rig.get(f"{DEVICE}/bias_available") == "1/3 1/4"
    for name, value in (("mux", "1:5"), ("mux", "static"), ("bias", "1/2")):
        with fails(errno.EINVAL):
            rig.set(f"{DEVICE}/{name}", value)

    rig.set(f"{DEVICE}/mux", 4)
    rig.set(f"{DEVICE}/bias", "1/3")
    assert rig.get(f"{SENT}/backplanes") == "4"
    assert rig.get(f"{SENT}/bias") == "3"


@pytest.mark.parametrize("description, message", [
    ("backplanes 6\n", "backplanes <6> is not 4 or 8"),
    ("bias-divisor 2\n", "bias-divisor <2> is not 3 or 4"),
    (GLASS.replace("reg 7", "reg 8"), "the backplanes in use end at COM 7")])
def test_a_description_is_checked_against_the_controller(rig, probe,
                                                         description, message):
    probe(description)
    assert not rig.exists(f"{DEVICE}/frame")
    assert message in rig.console()
