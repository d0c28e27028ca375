# SPDX-License-Identifier: GPL-2.0-only
"""What only the HT16C22 has: contrast, a shared pin, and a readable RAM."""

import errno

import pytest

from harness import benches, reference
from harness.benches import HT16C22_I2C, bench, panel, raw
from harness.rig import UNSEEN_POWER_LOSS, fails, until

GLASS = panel("8.8.8.8")
TEXT = reference.still(GLASS.lines[0], "12.34")
PLAIN = bench(*HT16C22_I2C, GLASS)
POWERED = benches.powered(HT16C22_I2C, GLASS)
PRESET = raw("contrast = <4>; frame-rate-hz = <160>; bias-divisor = <2>;",
             "ht16c22")
# The voltage step and the DE and VE bits for each use of the shared pin
PIN_USES = {"segment": (0, 0x30), "output": (0, 0x10), "vdd": (0, 0),
            "resistor": (15, 0)}
PINS = {use: raw(f'holtek,vlcd-pin = "{use}";', "ht16c22") for use in PIN_USES}
WRONG = {said: raw(body, "ht16c22") for body, said in [
    ("contrast = <16>;", "contrast <16> is not 0 to 15"),
    ('holtek,vlcd-pin = "input";', 'holtek,vlcd-pin "input" is not known'),
    ("vlcd-supply = <&rail>;", "vlcd-supply needs holtek,vlcd-pin"),
    ("clocks = <&sim>;", "this chip has no clock input")]}
# In the simulator's control
MODE, BLINK, STEP, PIN = range(4)

pytestmark = pytest.mark.quiet


def test_contrast_selects_the_voltage(rig):
    rig.plug(PLAIN)
    assert (rig.get("contrast"), rig.get("max_contrast")) == ("15", "15")
    assert rig.chip.control == bytes([0x0c, 0, 0, 0x30])
    for contrast in range(16):
        rig.mark()
        rig.set("contrast", contrast)
        assert rig.chip.control[STEP:] == bytes([15 - contrast, 0x30])
        assert (rig.get("contrast"), rig.sent) == (str(contrast), 2)
    rig.mark()
    for value in (16, -1, "dark", "", 2 ** 32):
        with fails(errno.EINVAL):
            rig.set("contrast", value)
    assert not rig.sent


def test_settings_from_the_device_tree(rig):
    rig.plug(PRESET)
    assert rig.chip.control == bytes([0x1d, 0, 11, 0x30])
    assert rig.get("frame_rate_available") == "80 160"
    rig.set("frame_rate", 80)
    assert rig.chip.control[MODE] == 0x0d


@pytest.mark.parametrize("use", PIN_USES)
def test_the_shared_pin(rig, use):
    rig.plug(PINS[use])
    assert tuple(rig.chip.control[STEP:]) == PIN_USES[use]
    for name in ("contrast", "max_contrast"):
        assert rig.exists(name) == (use in ("segment", "output"))


@pytest.mark.parametrize("said", WRONG)
def test_what_it_cannot_do_is_refused(rig, said):
    rig.plug(WRONG[said], bound=False)
    assert said in rig.console()


def check(rig):
    """Run health checks; return the RAM writes that they made."""
    rig.mark()
    rig.set("refresh_ms", 100)
    until(lambda: any(each.data[:1] == b"\x8c" for each in rig.transfers()))
    rig.set("refresh_ms", 0)
    return [each.data for each in rig.transfers()
            if len(each.data) > 1 and each.data[0] < 22]


def test_the_check_rewrites_only_what_is_wrong(rig):
    rig.plug(PLAIN)
    rig.echo("12.34")
    assert not check(rig) and rig.get("recoveries") == "0"
    for count, output in enumerate((20, 43), 1):
        rig.do("poke 0", output, 8)
        assert check(rig) == [bytes([output // 2, 0])]
        assert (rig.lit, rig.get("recoveries")) == (TEXT, str(count))


@pytest.mark.parametrize("upset", ["reset", "scramble", "cycle"])
def test_the_check_restores_settings_that_cannot_be_read(rig, upset):
    rig.plug(PLAIN)
    rig.echo("12.34")
    rig.set("contrast", 9)
    rig.set("blink", 1)
    good = rig.chip.control
    rig.do(upset, 0)
    rig.sh("sleep 0.01")
    check(rig)
    assert (rig.lit, rig.chip.control) == (TEXT, good)
    # A byte that reads back correctly is not written, even if it is undefined.
    rig.pardon(*UNSEEN_POWER_LOSS[:1] * (upset == "cycle"))


def test_text_that_waits_for_enable_is_not_corruption(rig):
    rig.plug(PLAIN)
    rig.set("enable", 0)
    rig.suspend()
    rig.echo("12.34")
    rig.mark()
    rig.set("refresh_ms", 100)
    until(lambda: len(rig.transfers()) > 4)
    rig.set("enable", 1)
    assert (rig.lit, rig.get("recoveries")) == (TEXT, "0")


@pytest.mark.parametrize("adapter", ["smbus 0", "smbus-byte 0", "i2c 2",
                                     "i2c 7"])
def test_a_limited_adapter(rig, adapter):
    rig.plug(PLAIN, f"adapter {adapter}")
    rig.echo("12.34")
    rig.do("scramble 0")
    check(rig)
    assert (rig.lit, rig.get("bus_errors")) == (TEXT, "0")


def test_vdd_alone_powers_it_down(rig):
    rig.plug(POWERED)
    rig.echo("12.34")
    rig.mark()
    rig.suspend()
    assert rig.events() == ["bus", "vdd off", "suspend on", "suspend off",
                            "vdd on", "bus"]
    assert rig.lit == TEXT
