# SPDX-License-Identifier: GPL-2.0-only
"""The basic driver (CONFIG_SEGLCD_TEXT=n), on the kernel's own line-display.

Only the debug kernel has that module. These tests boot a board of their own.
"""

import errno
import os

import pytest

from harness import benches, reference
from harness.benches import (ALL_KINDS, KINDS, PCA85276_I2C, PCA8551_I2C,
                             bench, panel)
from harness.rig import FOREVER, UNSEEN_POWER_LOSS, boot, fails, until
from harness.starving import starved
from harness.user import tool
from vboard import host, kbuild

pytestmark = pytest.mark.kernels("debug")

GLASS = panel("8.8.8.8", leds=[("alarm", 1), ("bar", 4)], backplanes=3)
LINE = GLASS.lines[0]
EVERY_BUS = [*ALL_KINDS, ("ht1621", "gpio"), benches.LC75823_GPIO]
BENCHES = {key: benches.powered(key, GLASS) for key in EVERY_BUS}
# A half digit, 14 and 16 segments, and a line with no complete digit
SHAPES = bench(glass=panel("188", "XX", "WW", "1", symbols="degC"))
IRREGULAR = bench(glass=panel(".TT½", "OOO"))
KEEPING = bench(glass=panel("88", start=8), extra=benches.STAYING_ON,
                wiring="s")
SMALL = bench("pca8551", "i2c", panel("8", "8"), wiring="s")
THERMOMETER = benches.shipped("lktmzl02-thermometer")

every_family = pytest.mark.parametrize("key", EVERY_BUS, ids="-".join)


@pytest.fixture(scope="module")
def board(kernel):
    """Replace the shared board with one that has the basic driver."""
    with boot(kernel, modules=kbuild.driver(kernel, kbuild.BASIC)) as rig:
        yield rig
        if rig.machine.qemu.poll() is None:
            rig.check_leaks()


def lines(rig):
    """Return the directories of the display's line-display devices."""
    return sorted(rig.sh(f"ls -d {rig.path}/linedisp.*").split())


def drawn(text, line=LINE):
    """Return the elements of a text that has one character for each digit."""
    return reference.drawn(line, "|".join(text))


def showing(rig, key, text="1234"):
    """Plug a chip in, and return the directory of its line."""
    rig.plug(BENCHES[key])
    line, = lines(rig)
    rig.set(f"{line}/message", text)
    rig.settles(drawn(text[:4]))
    return line


def test_it_only_registers_with_line_display(kernel):
    core, = (path for path in kbuild.driver(kernel, kbuild.BASIC)
             if path.name == "seglcd.ko")
    used = host.run(f"{host.CROSS}nm", "-j", "--undefined-only", core).split()
    assert {name for name in used if "linedisp" in name} == {
        "linedisp_register", "linedisp_unregister"}
    assert not {"misc_register", "sysfs_remove_group", "timer_delete_sync"
                } & set(used)


@every_family
def test_text_scrolling_and_font(rig, key):
    line = showing(rig, key)
    assert rig.get(f"{line}/num_chars") == "4"
    assert not rig.exists("/dev/linedisp") and not rig.exists("misc")

    # Unlike the text engine, line-display wraps around with no blank.
    rig.set(f"{line}/scroll_step_ms", 200)
    rig.set(f"{line}/message", "56789")
    for window in ("7895", "9567"):
        rig.settles(drawn(window))

    font = bytearray(rig.machine.get(f"{line}/map_seg7"))
    font[ord("1")] = 0xff
    rig.set(f"{line}/map_seg7", bytes(font))
    rig.set(f"{line}/message", b"1\xb02\n")
    rig.settles(drawn("8 2 "))

    rig.set(f"{line}/message", "")
    rig.settles(set())


@every_family
def test_settings_and_leds(rig, key):
    showing(rig, key)
    rig.set("bias", rig.bench.biases[0])
    assert f"1/{rig.chip.bias}" == rig.bench.biases[0]
    rig.set("enable", 0)
    assert not rig.chip.enabled
    rig.set("enable", 1)
    if 2 in rig.bench.muxes:
        rig.set("mux", "1:2")
        assert rig.lit == {each for each in drawn("1234") if each % 4 < 2}
        rig.set("mux", "1:4")

    alarm, bar = GLASS.leds
    rig.set("/sys/class/leds/lcd::alarm/brightness", 1)
    rig.set("/sys/class/leds/lcd::bar/brightness", 3)
    rig.set("segments", LINE.digits[0].point)
    rig.settles(drawn(["1.", *"234"]) | {*alarm.elements, *bar.elements[:3]})


@every_family
def test_suspend_while_scrolling(rig, key):
    line = showing(rig, key)
    rig.set(f"{line}/scroll_step_ms", 10)
    rig.set(f"{line}/message", "1234567")
    rig.mark()
    rig.suspend()
    assert "vdd off" in rig.events()
    rig.set(f"{line}/message", "4321")
    rig.settles(drawn("4321"))

    rig.suspend()
    assert rig.lit == drawn("4321")


@every_family
def test_recovery_from_a_power_loss(rig, key):
    showing(rig, key)
    rig.do("cycle 0")
    rig.set("refresh_ms", 100)
    rig.settles(drawn("1234"))
    rig.unbind()
    rig.pardon(*UNSEEN_POWER_LOSS)


@pytest.mark.quiet
@pytest.mark.parametrize("key", KINDS, ids="-".join)
def test_recovery_from_a_bus_error(rig, key):
    line = showing(rig, key)
    rig.fail(count=FOREVER)
    rig.set(f"{line}/message", "5678")
    until(lambda: rig.get("bus_ok") == "0")
    rig.fail(count=0)
    rig.settles(drawn("5678"))


@every_family
def test_unbind_while_scrolling(rig, key):
    line = showing(rig, key)
    rig.set(f"{line}/scroll_step_ms", 1)
    rig.set(f"{line}/message", "1234567")
    message = rig.open(f"{line}/message", os.O_WRONLY)
    rig.unbind()
    assert not rig.chip.enabled and not rig.state().board["vdd"]
    with fails(errno.ENODEV):
        message.write("1\n")
    assert not rig.activity(0.1)

    rig.bind()
    rig.set(f"{lines(rig)[0]}/message", "4321")
    rig.settles(drawn("4321"))


def test_it_starts_with_the_kernels_banner(rig):
    rig.plug(BENCHES[PCA8551_I2C])
    line, = lines(rig)
    assert rig.get(f"{line}/message").startswith("Linux ")
    rig.set(f"{line}/scroll_step_ms", 100)
    rig.settles(drawn("Linu"))


def test_each_kind_of_digit(rig):
    glass = rig.plug(SHAPES)
    for line, text in zip(lines(rig), ("23", "AK", "DT"), strict=True):
        assert rig.get(f"{line}/num_chars") == "2"
        rig.set(f"{line}/message", text)
    rig.settles(drawn(" 23", glass.lines[0]) | drawn("AK", glass.lines[1])
                | drawn("DT", glass.lines[2]))


def test_numerals_on_digits_with_tied_or_missing_inner_segments(rig):
    tied, missing = rig.plug(IRREGULAR).lines
    for line, text in zip(lines(rig), ("07", "5BH"), strict=True):
        rig.set(f"{line}/message", text)
    rig.settles(reference.drawn(tied, "0|7'")
                | reference.drawn(missing, "5'| |H"))


def test_a_shipped_overlay_with_symbols_loads(rig):
    glass = rig.plug(THERMOMETER)
    assert glass.lines[0].symbols
    for line in lines(rig):
        rig.set(f"{line}/message", "8" * int(rig.get(f"{line}/num_chars")))
    rig.settles({element for line in glass.lines for digit in line.digits
                 if len(set(digit.segments.values())) == 7
                 for element in digit.segments.values()})


def test_the_banner_does_not_replace_a_boot_loaders_picture(rig):
    glass = rig.plug(KEEPING, *rig.boot_loader(KEEPING), "mark")
    line, = lines(rig)
    rig.set(f"{line}/scroll_step_ms", 10)
    assert "linedisp_scroll" in rig.activity()
    assert not rig.sent

    rig.set(f"{line}/message", "42")
    rig.settles(drawn("42", glass.lines[0]))


def test_the_tool_works_or_says_that_it_needs_the_text_engine(rig, tmp_path):
    line = showing(rig, PCA85276_I2C)
    assert f"{line}/message (basic driver)" in tool(rig, "list")
    assert "1234" in tool(rig, "show", "--text")
    assert f"Write text to {line}/message" in tool(rig, "doctor")
    assert "without the text engine" in tool(
        rig, "map", "-o", str(tmp_path / "new.dts"), status=1)
    assert "has no text engine" in rig.sh("seglcd-feed text:1 2>&1", 1)
    assert rig.lit == drawn("1234")


def test_attach_names_the_message_file(rig):
    rig.plug(BENCHES[PCA85276_I2C])
    said = tool(rig, "attach", "seglcd-4digit")
    rig.sh(said.partition("Try: ")[2].splitlines()[0])
    rig.settles(drawn("1234", benches.shipped("4digit").glass.lines[0]))


@pytest.mark.deep_only
def test_each_allocation_of_probe_fails_in_turn(rig):
    rig.plug(SMALL)
    rig.unbind()
    refusals = 0
    for result in starved(rig, f"{rig.driver}/bind", rig.name):
        assert rig.bound == (result > 0)
        refusals += not rig.bound
        if rig.bound:
            rig.unbind()
        assert not rig.state().board["vdd"]
    assert refusals > 20


def test_the_watchdog_and_flashing(rig):
    line = showing(rig, PCA85276_I2C)
    lamp = set(GLASS.leds[0].elements)
    rig.set("leds/lcd::alarm/trigger", "timer")
    rig.settles(drawn("1234") | lamp)
    rig.settles(drawn("1234"))
    rig.set("watchdog_ms", 1)
    rig.settles(drawn("----"))
    rig.set("leds/lcd::alarm/trigger", "none")
    rig.set(f"{line}/message", "5678")
    rig.sh("sleep 0.1")
    assert rig.lit == drawn("----")
    rig.set("watchdog_ms", 0)
    assert rig.lit == drawn("5678")
