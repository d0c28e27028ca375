# SPDX-License-Identifier: GPL-2.0-only
"""What real adapters do: their errors, their limits, and bit-banging."""

import errno

import pytest

from harness import reference
from harness.benches import bench, panel
from harness.rig import UNSEEN_POWER_LOSS, until
from seglcdlib.model.glass import Led

pytestmark = pytest.mark.quiet

GLASS = panel("8.8.8.8", backplanes=3)
TEXT = reference.still(GLASS.lines[0], "12.34")
# In 1:3, the third backplane of the last output
LAST = 4 * 39 + 2
CORNER = panel("8.8.8.8", backplanes=3)
CORNER.leds = [Led("corner", [LAST])]
TRIPLEX = bench(glass=GLASS, backplanes=3)
WITH_CORNER = bench(glass=CORNER, backplanes=3)
CASCADE = bench(glass=GLASS, cascade=(0, 1))
REGISTERS = bench("pca8551", "i2c", GLASS)
ON_I2C_GPIO = [bench(model, "i2c", GLASS, 3, on_pins=True)
               for model in ("pca85276", "pcf85134", "pca8551")]
ON_SPI_GPIO = [bench("pca8561", "spi", GLASS, 3, on_pins=True, three_wire=wire)
               for wire in (False, True)]
REFUSALS = [errno.EREMOTEIO, errno.ECONNREFUSED, errno.ETIMEDOUT, errno.EIO]


def checked(rig):
    """Let at least two health checks pass."""
    rig.mark()
    rig.set("refresh_ms", 100)
    until(lambda: len(found := rig.transfers()) > 1
          and found[-1].us - found[0].us > 150000)
    rig.set("refresh_ms", 0)


def test_a_healthy_display_draws_no_refusal(rig):
    rig.plug(TRIPLEX)
    rig.echo("12.34")
    rig.suspend()
    assert not rig.state().board["refused"]
    checked(rig)
    assert (rig.lit, rig.state().board["refused"]) == (TEXT, 0)

    rig.set("segments", LAST)
    rig.do("poke 0 39 4")
    checked(rig)
    assert rig.lit == TEXT | {LAST}
    rig.set("segments", "")
    checked(rig)
    assert (rig.lit, rig.state().board["refused"]) == (TEXT, 0)


def test_the_element_that_no_check_reaches_costs_later_updates_nothing(rig):
    rig.plug(TRIPLEX)
    rig.echo("12.34")
    checked(rig)
    rig.mark()
    rig.echo("12.34")
    assert not rig.sent


def test_the_element_that_no_check_reaches_is_cleared_in_another_mux(rig):
    rig.plug(TRIPLEX)
    rig.do("poke 0 39 4")
    checked(rig)
    rig.set("mux", 4)
    assert not rig.lit


@pytest.mark.parametrize("refusal", REFUSALS, ids=errno.errorcode.get)
def test_the_last_element_works_whatever_a_refusal_is_called(rig, refusal):
    rig.plug(WITH_CORNER, f"refusal {refusal}")
    rig.echo("12.34")
    for level in (1, 0):
        rig.set("leds/lcd::corner/brightness", level)
        rig.settles(TEXT | {LAST} if level else TEXT)
        rig.do("poke 0 39 4")
        checked(rig)
        assert (LAST in rig.lit) == level
        assert rig.state().flickered <= {LAST}
    assert rig.get("bus_errors") == "0"


@pytest.mark.parametrize("refusal", REFUSALS, ids=errno.errorcode.get)
def test_an_absent_chip_is_named_whatever_a_refusal_is_called(rig, refusal):
    rig.plug(TRIPLEX, f"refusal {refusal}", chips=[], bound=False)
    assert "no chip answers" in rig.console()


@pytest.mark.parametrize("adapter", ["no-empty 0", "no-quick 0",
                                     "smbus-byte 0"])
@pytest.mark.parametrize("which", [TRIPLEX, CASCADE, REGISTERS],
                         ids=["one", "cascade", "registers"])
def test_a_refused_first_transfer_is_made_up_for(rig, which, adapter):
    # In the cascade, the other chip acknowledges what the first one misses.
    rig.plug(which, f"adapter {adapter}", *["settle 1"] * (which is CASCADE))
    rig.echo("12.34")
    rig.suspend()
    assert rig.lit == TEXT
    rig.do("cycle 0")
    checked(rig)
    # In 1:3, no check reaches an element that this glass does not have.
    assert (rig.lit - {LAST}, rig.get("bus_errors")) == (TEXT, "0")
    rig.unbind()
    rig.pardon(*UNSEEN_POWER_LOSS[:which.command])


def through_the_pins(rig, which):
    rig.plug(which)
    rig.echo("12.34")
    rig.set("bias", "1/2")
    assert (rig.lit, rig.chip.bias) == (TEXT, 2)
    rig.do("scramble 0")
    rig.set("refresh_ms", 100)
    until(lambda: (rig.lit, rig.chip.bias) == (TEXT, 2))
    checked(rig)
    assert rig.get("bus_errors") == "0" and not rig.state().flickered


@pytest.mark.parametrize("which", ON_I2C_GPIO, ids=lambda b: b.chips[0].model)
def test_i2c_gpio(rig, which):
    through_the_pins(rig, which)
    assert rig.get("recoveries") == ("0" if which.command else "1")
    assert "NAK" not in rig.console()

    last = which.elements(3)[-1]
    rig.set("segments", last)
    assert rig.lit == TEXT | {last}
    assert ("NAK" in rig.console()) == which.command


def test_i2c_gpio_finds_no_chip_where_there_is_none(rig):
    rig.plug(ON_I2C_GPIO[0], chips=[], bound=False)
    assert "no chip answers" in rig.console()


# Debian's 5.10 has no spi-gpio.
@pytest.mark.kernels("6.1", "6.12", "debug")
@pytest.mark.parametrize("three_wire", [0, 1])
def test_spi_gpio(rig, three_wire):
    through_the_pins(rig, ON_SPI_GPIO[three_wire])
    assert rig.get("recoveries") == str(three_wire)
