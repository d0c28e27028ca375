# SPDX-License-Identifier: GPL-2.0-only
"""Icons, bars and needles."""

import re

import pytest

from harness import reference
from harness.benches import bench, panel, raw
from harness.rig import until

GLASS = panel("88", leds=[("alarm", 1), ("battery", 4), ("needle", 9)])
BENCH = bench(glass=GLASS)
COMMON = raw("""leds {
    a { reg = <0 0>; function = "power"; default-state = "on"; };
    b { reg = <0 1>, <1 1>, <2 1>; function = "bar"; default-state = "on";
        max-brightness = <2>; };
    c { reg = <0 2>; function = "status"; color = <1>;
        function-enumerator = <2>; default-state = "keep"; };
    d { reg = <0 3>; label = "old-style"; };
    e { reg = <0 4>; };
    f { reg = <0 5>; function = "gone"; status = "disabled"; };
    g { reg = <0 6>; function = "wide"; max-brightness = <255>; };
    h { reg = <0 7>, <1 7>; function = "half"; default-state = "on";
        default-brightness = <1>; };
};""")
LONG_LABEL = raw(f'label = "{"x" * 64}"; '
                 "leds { a { reg = <0 0>; }; b { reg = <0 1>; }; };")
BEATING = raw('leds { a { reg = <1 0>; linux,default-trigger = "heartbeat"; };'
              "};")
LINKED = raw("""leds {
    a { reg = <0 0>, <1 3>, <2 1>; function = "brake"; linked; };
    b { reg = <0 5>, <1 5>; function = "fault"; linked; default-state = "on";
        max-brightness = <255>; };
};""")
PANIC = raw("leds { a { reg = <0 0>; panic-indicator; }; };")
# From the kernel's linux/leds.h
LED_PANIC_INDICATOR = 1 << 20


@pytest.mark.parametrize("led", GLASS.leds, ids=lambda led: led.function)
def test_every_level(rig, led):
    rig.plug(BENCH)
    rig.echo("42")
    text = reference.still(GLASS.lines[0], "42")
    folder = f"/sys/class/leds/lcd::{led.function}"
    assert int(rig.get(f"{folder}/max_brightness")) == len(led.elements)
    for level in (*range(1, len(led.elements) + 1), 0, 1000):
        rig.set(f"{folder}/brightness", level)
        rig.settles(text | reference.led(led, min(level, len(led.elements))))


def test_the_common_properties(rig):
    rig.plug(COMMON)
    assert rig.lit == {0, 4, 5, 28}
    assert rig.sh(f"ls {rig.path}/leds").split() == [
        "1-0038::bar", "1-0038::e", "1-0038::half", "1-0038::power",
        "1-0038::wide", "1-0038:old-style", "1-0038:red:status-2"]
    rig.set("leds/1-0038::wide/brightness", 255)
    rig.settles({0, 4, 5, 24, 28})


def test_a_linked_icon_lights_as_a_whole(rig):
    brake, fault = {0, 13, 6}, {20, 21}
    rig.plug(LINKED)
    assert rig.lit == fault
    assert rig.get("leds/1-0038::brake/max_brightness") == "1"
    rig.set("leds/1-0038::fault/brightness", 0)
    rig.set("leds/1-0038::brake/brightness", 1)
    rig.settles(brake)
    rig.set("leds/1-0038::fault/brightness", 1)
    rig.settles(brake | fault)
    rig.set("watchdog_ms", 1)
    rig.settles(fault)


@pytest.mark.kernels("6.12")
def test_panic_indicator_is_not_passed_to_the_led_core(rig):
    """No sysfs file shows an LED's flags, so read them with a kprobe."""
    rig.sh("""cd /sys/kernel/tracing
        echo 'p:led led_classdev_register_ext flags=led_cdev->flags:x32' \\
            >kprobe_events && echo >trace && echo led >set_event""")
    try:
        rig.plug(PANIC)
    finally:
        trace = rig.sh("cd /sys/kernel/tracing; echo >set_event; cat trace; "
                       "echo >kprobe_events")
    flags, = re.findall(r"flags=(0x\w+)", trace)
    assert not int(flags, 16) & LED_PANIC_INDICATOR


def test_a_default_trigger(rig):
    rig.plug(BEATING)
    until(lambda: rig.frames().count({1}) >= 2)


@pytest.mark.smoke
def test_the_timer_trigger(rig):
    rig.plug(BENCH)
    rig.set("leds/lcd::battery/trigger", "timer")
    for name in ("delay_on", "delay_off"):
        rig.set(f"leds/lcd::battery/{name}", 50)
    until(lambda: rig.frames().count(set(GLASS.leds[1].elements)) >= 3)


def test_a_label_that_leaves_no_room_in_the_names_is_refused(rig):
    rig.plug(LONG_LABEL, bound=False)
    assert "label makes the LED's name longer than 63 bytes" in rig.console()
    assert not rig.chip.enabled
