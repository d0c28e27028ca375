# SPDX-License-Identifier: GPL-2.0-only
"""What the HT1622 does differently from the HT1621."""

import errno

import pytest

from harness import benches, reference
from harness.attaching import attach
from harness.benches import HT1622_SPI, JUMPERS, bench, panel, raw
from harness.rig import PICTURE, boot, fails
from vboard.sim import Chip

GLASS = panel("8.8.8.8")
TEXT = reference.still(GLASS.lines[0], "12.34")
PLAIN = bench(*HT1622_SPI, GLASS)
MODULE = benches.shipped("dm8ba10")
WIRED = benches.wired(HT1622_SPI, GLASS, benches.KEEP_BOOT)
WRONG = {said: raw(body, "ht1622") for body, said in [
    ("backplanes = <4>;", "backplanes <4> is not 8"),
    ("bias-divisor = <3>;", "bias-divisor <3> is not 4"),
    ("spi-max-frequency = <3999>;", "<3999> is below the chip's minimum"),
    ("leds { a { reg = <8 0>; }; };", "the backplanes in use end at COM 7")]}
# In the simulator's control
SOURCE = 2


def test_its_settings_are_fixed(rig):
    rig.plug(PLAIN)
    assert rig.chip.control == bytes([3, 0, 0x18, 0])
    assert rig.get("frame_rate") == "64"
    with fails(errno.EINVAL):
        rig.set("bias", "1/3")


@pytest.mark.parametrize("said", WRONG)
def test_what_it_cannot_do_is_refused(rig, said):
    rig.plug(WRONG[said], bound=False)
    assert said in rig.console()


@pytest.mark.parametrize("unstated", range(4))
@pytest.mark.quiet
def test_a_write_leaves_the_columns_after_it_as_they_are(rig, unstated):
    rig.plug(PLAIN, f"unstated {unstated}")
    everything = set(range(256))
    for columns in ([31], [31, 32], [62], [63], [0, 63]):
        rig.set("segments", everything)
        lit = everything - {4 * column + 3 for column in columns}
        rig.mark()
        rig.set("segments", lit)
        assert rig.lit == lit and not rig.state().flickered


@pytest.mark.quiet
def test_from_the_boot_loader_through_suspend_to_unbind(rig):
    """The simulator checks that VDD stays off for 20 ms each time."""
    rig.plug(WIRED, *rig.boot_loader(WIRED))
    assert rig.lit == PICTURE
    rig.echo("12.34")
    rig.mark()
    rig.suspend()
    assert "vdd off" in rig.events()
    assert (rig.lit, rig.chip.control[SOURCE]) == (TEXT, 0x1c)
    rig.unbind()
    rig.bind()
    rig.unbind()
    assert not any(rig.state().board[each] for each in ("vdd", "clock"))


@pytest.mark.parametrize("hz", [4096, 256000])
def test_a_clock_for_the_ht1621_is_refused(rig, hz):
    rig.plug(WIRED, f"clock {hz}", bound=False)
    assert f"clocks gives {hz} Hz" in rig.console()


def test_a_description_selects_it_on_gpio_lines(rig):
    rig.plug_bridge(Chip("ht1622", "spi", 0, jumpers=JUMPERS))
    attach(rig, "ht1621.17", "compatible holtek,ht1622\n"
           "gpio-controller-label bridge\n"
           "cs-gpios 17 1\nwr-gpios 27 0\ndata-gpios 22 0\n", "gpio")
    rig.set("/sys/bus/platform/devices/ht1621.17/segments", {0, 255})
    assert rig.lit == {0, 255}


@pytest.mark.kernels("6.12")
@pytest.mark.slow
def test_every_time_is_kept_on_an_idle_fast_processor(kernel):
    with boot(kernel, [MODULE, PLAIN], icount=True) as rig:
        for which in (MODULE, PLAIN):
            rig.plug(which)
            rig.set("refresh_ms", 0)
            long_pulses = []
            for lit in [set(range(256)), set()] * 5:
                rig.mark()
                rig.set("segments", lit)
                assert rig.lit == lit
                long_pulses.append(rig.state().board["long_pulses"])
            # Only an interrupt or another task may stretch a pulse, and
            # those miss most transfers. Minimum times are always checked.
            assert long_pulses.count(0) > 5, long_pulses
        rig.finish()
