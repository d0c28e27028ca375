# SPDX-License-Identifier: GPL-2.0-only
"""Displays behind the kernel's real hid-cp2112 and hid-mcp2221 drivers.

harness/usb_bridge.c plays the bridge's hardware. The CP2112's driver gives up
after 50 ms, so the board runs on its own clock, however busy the host is.
"""

import contextlib
import errno
import itertools

import pytest

from harness import reference
from harness.attaching import attach, describe_controller
from harness.benches import panel
from harness.rig import FOREVER, UNSEEN_POWER_LOSS, boot, fails, until
from seglcdlib.model.display_config import DisplayConfig
from vboard import host, kernels
from vboard.sim import Chip

GLASS = panel("8.8.8.8")
CHAIN = range(5)
DISPLAYS = {
    "cascade": (DisplayConfig("pcf85176", GLASS, 4, subaddresses=list(CHAIN)),
                [Chip("pcf85176", subaddress=number) for number in CHAIN]),
    "registers": (DisplayConfig("pca8551", GLASS, 4), [Chip("pca8551")]),
}
# The error that each bridge's driver returns for a NACK
NACK = {"cp2112": errno.ETIMEDOUT, "mcp2221": errno.ENXIO}
SIMULATED_BUS = 7


def still(text):
    return reference.still(GLASS.lines[0], text)


@pytest.fixture(scope="module")
def board(tmp_path_factory):
    extra = tmp_path_factory.mktemp("usb")
    (extra / "bin").mkdir()
    host.run(f"{host.CROSS}gcc", "-O2", "-Wall", "-Wextra", "-Werror",
             "-static", "-s", "-o", extra / "bin/usb-bridge",
             host.ROOT / "tests/harness/usb_bridge.c")
    with boot(kernels.stock("6.12"), [], extras=[extra], icount=True) as rig:
        rig.sh("modprobe -a uhid hid-cp2112 hid-mcp2221")
        yield rig


def real_adapter(rig):
    """Return the number of the bridge driver's I2C adapter, or ""."""
    found = rig.sh("ls -d /sys/bus/hid/devices/*/i2c-* 2>/dev/null", None)
    return found.strip().rpartition("-")[2]


@pytest.fixture(params=itertools.product(NACK, DISPLAYS), ids="-".join)
def bridge(rig, request):
    """Plug in a bridge with a display that shows 8888, and yield its name."""
    name, display = request.param
    controller, chips = DISPLAYS[display]
    rig.plug_bridge(*chips, bus=SIMULATED_BUS)
    rig.sh(f"usb-bridge {name} /dev/i2c-{SIMULATED_BUS} >/dev/kmsg 2>&1 &")
    try:
        bus = until(lambda: real_adapter(rig))
        rig.path = f"/sys/bus/i2c/devices/{bus}-0038"
        attach(rig, f"{bus}-0038", describe_controller(controller))
        rig.set(f"/sys/bus/i2c/devices/i2c-{bus}/new_device",
                f"{controller.chip} 0x38")
        rig.set("refresh_ms", 0)
        rig.echo("8888")
        assert rig.lit == still("8888")
        rig.mark()
        yield name
    finally:
        rig.fail(count=0)
        rig.sh("killall usb-bridge")
        until(lambda: not real_adapter(rig))


def test_a_periodic_signal_fails_no_write(rig, bridge):
    file = rig.open()
    with rig.signals(every_ms=3):
        for number in range(1000, 1200):
            file.write(f"{number}\n")
    assert rig.lit == still("1199")
    assert all(rig.frames())
    assert rig.get("bus_errors") == "0"


def test_killing_writers_disturbs_no_other_writer(rig, bridge):
    errors = rig.sh("""
        for i in $(seq 20); do
            while :; do echo 1111; echo 2222; done >/dev/linedisp &
            victim=$!
            usleep 5000
            echo 3333 >/dev/linedisp &
            usleep $((200 * i))
            kill -9 $victim
            wait 2>/dev/null
        done""")
    assert not errors
    assert all(rig.frames())
    assert rig.get("bus_errors") == "0"


def test_all_elements_can_be_lit_at_once(rig, bridge):
    rig.set("segments", "all")
    assert rig.lit == set(range(4 * len(rig.state().glass)))


def test_the_health_check_does_not_blank_the_display(rig, bridge):
    rig.sh(f"cd {rig.path}; echo 100 >refresh_ms; sleep 1; echo 0 >refresh_ms")
    assert rig.frames() == [still("8888")]
    assert rig.get("bus_errors") == "0"


def test_the_health_check_restores_a_chip_that_lost_power(rig, bridge):
    rig.do("cycle 0")
    rig.sh(f"cd {rig.path}; echo 100 >refresh_ms; sleep 1; echo 0 >refresh_ms")
    assert rig.lit == still("8888")
    rig.pardon(*UNSEEN_POWER_LOSS)


def test_a_bus_error_is_reported_and_the_display_recovers(rig, bridge):
    rig.fail(count=FOREVER)
    with rig.signals(every_ms=3), fails(NACK[bridge]):
        rig.echo("12.34")
    rig.fail(count=0)
    rig.settles(still("12.34"))


def test_the_driver_recovers_from_an_error_at_each_byte(rig, bridge):
    for byte in range(5):
        text = str(1111 * (byte + 1))
        rig.fail(byte=byte)
        with contextlib.suppress(OSError):
            rig.echo(text)
        rig.settles(still(text))
        rig.fail(count=0)
