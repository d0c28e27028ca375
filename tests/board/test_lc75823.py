# SPDX-License-Identifier: GPL-2.0-only
"""The LC75823, which takes its whole state in every transfer."""

import errno

import pytest

from harness import benches, reference
from harness.benches import LC75823_GPIO, bench, panel
from harness.model import BROKEN_CCB_TRANSFER
from harness.rig import PICTURE, boot, fails, until
from vboard.sim import Chip

GLASS = panel("8.8.8.8", backplanes=3)
TEXT = reference.still(GLASS.lines[0], "12.34")
PLAIN = bench(*LC75823_GPIO, GLASS)
POWERED = benches.powered(LC75823_GPIO, GLASS, benches.KEEP_BOOT)
RADIO = benches.configured(
    "dtoverlay=seglcd-lc75823-radio,ce_pin=5,cl_pin=6,di_pin=13")
# Each bit takes three GPIO writes, and CE rises after the first eight bits.
CE_RISES, CE_FALLS = 3 * 8, 3 * 168 + 1
# In the simulator's control
POWER_SAVING = 2

pytestmark = pytest.mark.quiet


def test_any_element_can_be_lit_alone(rig):
    rig.plug(PLAIN)
    for element in (*range(7), *range(200, 208)):
        rig.set("segments", element)
        assert rig.lit == ({element} if element % 4 < 3 else set())


def test_a_change_is_one_transfer_and_a_repeat_none(rig):
    rig.plug(PLAIN)
    for name, value in (("/dev/linedisp", "12.34"), ("bias", "1/2"),
                        ("enable", 0), ("enable", 1)):
        rig.mark()
        rig.set(name, value)
        rig.set(name, value)
        assert (len(rig.transfers()), rig.sent) == (1, 21)
    assert (rig.lit, rig.chip.bias) == (TEXT, 2)
    assert not rig.exists("frame_rate")


def test_a_disabled_display_saves_power(rig):
    rig.plug(PLAIN)
    rig.set("enable", 0)
    assert rig.chip.control[POWER_SAVING]


@pytest.mark.parametrize("upset", ["reset", "scramble", "cycle"])
def test_the_check_restores_everything(rig, upset):
    rig.plug(PLAIN)
    rig.echo("12.34")
    rig.do(upset, 0)
    rig.set("refresh_ms", 100)
    rig.settles(TEXT)
    assert rig.chip.bias == 3


def test_from_the_boot_loader_through_suspend_to_unbind(rig):
    rig.plug(POWERED, *rig.boot_loader(POWERED))
    assert rig.lit == PICTURE
    rig.echo("12.34")
    rig.mark()
    rig.suspend()
    assert rig.events() == ["bus", "vdd off", "suspend on", "suspend off",
                            "vdd on", "bus"]
    assert rig.lit == TEXT
    rig.unbind()
    assert not rig.state().board["vdd"]


def test_on_the_three_pins_that_were_named(rig):
    chip = Chip("sc75823", "spi", 0, jumpers=(5, 6, 13))
    line = rig.plug(RADIO, chips=[chip]).lines[0]
    rig.echo("RADIO")
    assert rig.lit == reference.still(line, "RADIO") and rig.chip.bias == 2


@pytest.mark.kernels("debug")
@pytest.mark.parametrize("count", [1, 3])
def test_a_failed_gpio_write_is_reported_and_retried(rig, count):
    rig.plug(PLAIN)
    for number, skip in enumerate([*range(4), *range(CE_RISES, CE_RISES + 4),
                                   CE_FALLS - 1, CE_FALLS]):
        lit = {4 * number}
        rig.do("fail-gpio", skip, count, errno.EREMOTEIO)
        with fails(errno.EREMOTEIO):
            rig.set("segments", lit)
        until(lambda: rig.get("bus_ok") == "1")
        assert (rig.lit, rig.chip.bias) == (lit, 3)
        rig.pardon(*BROKEN_CCB_TRANSFER)


@pytest.mark.kernels("6.12")
@pytest.mark.slow
def test_every_time_is_kept_on_a_fast_processor(kernel):
    with boot(kernel, [PLAIN], icount=True) as rig:
        rig.plug(PLAIN)
        rig.echo("12.34")
        assert rig.lit == TEXT
        rig.finish()
