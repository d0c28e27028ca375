# SPDX-License-Identifier: GPL-2.0-only
"""The member "blinking" of seglcd show --json and board glass --json."""

import json

import pytest

from harness import reference, user
from harness.benches import bench, panel
from harness.rig import until
from harness.user import tool
from vboard import demo, relay

pytestmark = pytest.mark.kernels("6.12")

GLASS = panel("8.888", backplanes=2, leds=[("door", 1), ("fan", 3)])
LINE = GLASS.lines[0]
LINE.point, LINE.half_step = 104, 105
BY_CHIP = bench("pca85276", "i2c", GLASS, 2)
BY_TIMER = bench("pca8551", "i2c", GLASS, 2)
HOLTEK = bench("ht1621", "spi", GLASS, 2)
NOTHING = {"lines": [], "leds": {}, "elements": []}


@pytest.fixture
def readings(rig, monkeypatch):
    """Return a function that gives "blinking" from each of the commands."""
    def read(period_s=1):
        rig.do("history", 1)
        panels = [demo.Panel("", "lcd", "", GLASS, rig.bench.chips)]
        monkeypatch.setattr(demo, "panels", lambda *_: panels)
        outputs = (demo.read_back(True, period_s),
                   # Any warning is on another row.
                   *(row for row in tool(rig, "show", "--json").splitlines()
                     if row.startswith("{")))
        return [json.loads(output)["displays"][0]["blinking"]
                for output in outputs]

    monkeypatch.setattr(relay, "output_of",
                        lambda script: rig.sh(script, None).encode())
    return read


def without_times(blinking):
    for each in (*blinking["lines"], *blinking["leds"].values()):
        assert each.pop("on_ms") > 0 and each.pop("off_ms") > 0
    return blinking


def flash(rig, name, brightness, on_ms, off_ms):
    for file, value in (("brightness", brightness), ("trigger", "timer"),
                        ("delay_on", on_ms), ("delay_off", off_ms)):
        rig.set(f"leds/lcd::{name}/{file}", value)


@pytest.mark.parametrize("which, selected, digits, text", [
    (BY_CHIP, "0", [0], "1."),
    *(pytest.param(*each, marks=pytest.mark.slow) for each in [
        (BY_CHIP, "", [0, 1, 2], "1.23"), (BY_TIMER, "0,2-3", [0, 2], "1. 3"),
        (HOLTEK, "", [0, 1, 2], "1.23")])],
    ids=["banks", "whole glass", "timer", "whole glass by timer"])
def test_blinking_digits(rig, readings, which, selected, digits, text):
    rig.plug(which)
    rig.echo("1.23")
    rig.set("./blink_digits", selected)
    rig.set("blink", 2)
    chip, sysfs = readings(0 if which is BY_CHIP else 1)
    if which is BY_CHIP:
        assert chip == sysfs
    assert without_times(chip) == without_times(sysfs) == {
        "lines": [{"label": "line0", "text": "1.23 ", "digits": digits,
                   "symbols": []}],
        "leds": {}, "elements": sorted(reference.still(LINE, text))}


@pytest.mark.slow
def test_a_leading_point_and_a_half_step_blink_with_their_digits(rig,
                                                                 readings):
    rig.plug(BY_CHIP)
    rig.set("segments", {LINE.point, LINE.half_step})
    rig.set("blink", 2)
    for digit, element in ((0, LINE.point), (3, LINE.half_step)):
        rig.set("./blink_digits", digit)
        chip, sysfs = readings(0)
        assert chip == sysfs and chip["elements"] == [element]


@pytest.mark.slow
def test_flashing_leds_and_blink_segments(rig, readings):
    rig.plug(BY_TIMER)
    flash(rig, "door", 1, 200, 200)
    flash(rig, "fan", 2, 150, 650)
    rig.set("segments", 100)
    rig.set("blink_segments", "100-101")
    rig.set("blink", 2)
    chip, sysfs = readings()
    assert sysfs["leds"]["fan"] == {"brightness": 2, "on_ms": 150,
                                    "off_ms": 650}
    assert chip["leds"]["fan"]["on_ms"] < chip["leds"]["fan"]["off_ms"]
    door, fan = GLASS.leds
    assert without_times(chip) == without_times(sysfs) == {
        "lines": [], "elements": [*door.elements, *fan.elements[:2], 100],
        "leds": {"door": {"brightness": 1}, "fan": {"brightness": 2}}}


@pytest.mark.slow
@pytest.mark.parametrize("off_ms, level", [(2000, 2), (600000, 3)])
def test_a_bar_is_read_while_it_is_lit_even_over_a_slow_link(
        rig, monkeypatch, off_ms, level):
    """A bar that stays dark is assumed to flash at its full level."""
    monkeypatch.setattr(user, "VIA",
                        f"""sh -c 'sleep 1.5; exec "$@"' - {user.VIA}""")
    rig.plug(BY_TIMER)
    flash(rig, "fan", 2, 250, off_ms)
    display, = json.loads(tool(rig, "show", "--json"))["displays"]
    assert display["blinking"]["leds"]["fan"]["brightness"] == level


@pytest.mark.slow
@pytest.mark.parametrize("file, value", [("watchdog_ms", 1), ("enable", 0)])
def test_nothing_blinks_while_the_picture_is_hidden(rig, readings, file,
                                                    value):
    rig.plug(BY_CHIP)
    rig.echo("1.23")
    flash(rig, "door", 1, 100, 100)
    rig.set("blink", 2)
    rig.set(file, value)
    until(lambda: not rig.lit >= reference.still(LINE, "1.23"))
    assert readings(0.5) == [NOTHING, NOTHING]
