# SPDX-License-Identifier: GPL-2.0-only
"""seglcd check and the driver get the same trees, and must agree."""

import copy
import random
import re
import struct
from dataclasses import replace

import pytest

from board.test_device_tree import WRONG
from board.test_leds import LONG_LABEL
from harness import benches
from harness.benches import DECLARED, bench, panel, raw
from harness.rig import boot
from seglcdlib.model import compiler, devicetree, rules, warning_rules
from seglcdlib.model.devicetree import Node
from vboard.host import ROOT
from vboard.sim import Chip, chips_for

pytestmark = [pytest.mark.kernels("6.12"), pytest.mark.quiet]

GLASS = panel("-+18.8:8", "XX", leds=[("alarm", 1), ("bar", 3)],
              symbols="V degC")
GLASS.lines[0].point, GLASS.lines[0].half_step = 70, 71
GOOD = [bench(model, bus, GLASS) for model, bus in [
    ("pca8551", "i2c"), ("pcf8553", "spi"), ("pca85276", "i2c"),
    ("pcf8576", "i2c"), ("pcf8576c", "i2c"), ("bl55028", "i2c"),
    ("pcf8562", "i2c"), ("bu9796a", "i2c"), ("ht1621", "spi"),
    ("ht1622", "spi"), ("ht16c22", "i2c")]]
SHARED_PINS = benches.declare(("", "", " ".join(
    f'{name} {{ compatible = "holtek,ht1621"; cs-gpios = <&sim {cs} 1>; '
    "wr-gpios = <&sim 27 0>; data-gpios = <&sim 22 0>; };"
    for name, cs in (("first", 17), ("second", 5)))),
    [Chip("ht1621", "spi", 0, 0, "-", benches.JUMPERS)], GLASS, node="first")
SAME_NAMES = raw("""label = "lcd"; leds {
    a { reg = <0 0>; color = <1>; };
    b { reg = <0 1>; color = <1>; function-enumerator = <1>; };
    c { reg = <0 2>; color = <1>; function = "x"; function-enumerator = <1>; };
};""")
TWO_ERRORS = raw("""digits { align = "up"; digit@0 { reg = <0>;
    segments = <0 0 1 0 2 0 3 0 0 1 1 1 2 1>; }; }; leds { a { }; };""")
SETTINGS = [prefix + name for prefix in ("", "nxp,") for name in (
    "backplanes", "bias-divisor", "frame-rate-hz", "frame-inversion", "boost",
    "clock-output")] + ["contrast", "holtek,vlcd-pin"]
PROPERTIES = {
    "display": [*SETTINGS, "nxp,subaddresses", "default-state", "label",
                "retain-state-suspended", "retain-state-shutdown"],
    "digits": ["minus", "plus", "point", "half-step", "align", "overflow",
               "default-text", "status"],
    "digit": ["reg", "segments", "point", "colon", "status"],
    "symbol": ["text", "segments", "status"], "leds": ["status"],
    "led": ["reg", "max-brightness", "default-state", "function", "status",
            "linked", "needle"]}
NUMBERS = [0, 1, 2, 3, 4, 5, 18, 19, 20, 35, 36, 39, 40, 64, 71, 77, 85, 128,
           200, 255, 256]
WORDS = ["", " ", "V", "V ", "keep", "on", "right", "round", "disabled", "°"]
NAMES = ["digits", "digits-0", "digits-1", "digits-01", "digits-+2", "digit",
         "digits-", "digits@0", "led", "leds", "other", "symbol-x", "digit@9"]
CLOCKS = [0, 3, 512, 1536, 4096, 4097, 14999, 24000, 24001, 32768, 79999,
          184320, 256000, 300001, 2880001]


def cells(*numbers):
    return struct.pack(f">{len(numbers)}I", *numbers)


def tree_of(which):
    """A bench's displays, compiled alone."""
    source = ("/dts-v1/; / { sim: sim { #gpio-cells = <2>; }; bus { "
              + " ".join(DECLARED[which.name]) + " }; };")
    return devicetree.from_blob(compiler.compile_source(source.encode(), ROOT))


def node_of(which):
    """A bench's only display."""
    return next(tree_of(which).find_or_create("bus").enabled_children())


def source_of(node):
    return f"{node.name} {{ " + "".join(
        f"{name} = [{value.hex()}]; "
        for name, value in node.properties.items()) + "".join(
        map(source_of, node.children.values())) + "};"


def mutate(display, pick, handle):
    parent, node = pick.choice([(None, display)] * 8 + [
        (parent, child) for _, parent in display.walk()
        for child in parent.children.values()])
    name = pick.choice(PROPERTIES.get(re.split("[-@]", node.name)[0],
                                      ["status"]))
    old, how = node.cells(name), pick.randrange(9)
    if how == 0 and parent:
        del parent.children[node.name]
        if pick.randrange(2):
            node.name = pick.choice(NAMES)
            parent.children[node.name] = node
    elif how == 1 and not parent:
        display.properties["clocks"] = cells(handle)
        display.children["osc"] = Node("osc", {
            "compatible": b"fixed-clock\0", "#clock-cells": cells(0),
            "clock-output-names": b"osc%d\0" % handle,
            "clock-frequency": cells(pick.choice(CLOCKS)),
            "phandle": cells(handle)})
    elif how == 2:
        node.properties.pop(name, None)
    elif how == 3:
        node.set_strings(name, *pick.choices(WORDS, k=pick.randrange(3)))
    elif how == 4:
        node.properties[name] = node.properties.get(name, b"x" * 9)[
            :-pick.choice([1, 4, 8])]
    elif old and how < 8:
        old[pick.randrange(len(old))] = pick.choice(NUMBERS)
        node.properties[name] = cells(*old)
    else:
        node.properties[name] = cells(*pick.choices(
            NUMBERS[:pick.choice([5, None])], k=pick.choice([0, 1, 1, 1, 2])))


def verdict(display):
    """The tool's first error, from the display's name on; empty if none."""
    place, = rules.find_errors(Node(children={display.name: display}))
    if not place.errors:
        return ""
    return re.sub("; expected .*", "", str(place.errors[0]))


def agree(rig, which, display):
    rig.plug(which, bound=None)
    said = verdict(display)
    log = re.sub(r"/benches/\w+/\w+", "", rig.console())
    assert rig.bound == (not said), f"{said}\n{source_of(display)}"
    # The console shows a byte that is no ASCII by its number.
    assert said in log or not (said.isascii() and said.isprintable())


@pytest.mark.parametrize("said", WRONG)
def test_a_wrong_tree_is_refused_in_the_same_words(rig, said):
    agree(rig, WRONG[said], node_of(WRONG[said]))


def test_both_report_the_same_error_first(rig):
    agree(rig, TWO_ERRORS, node_of(TWO_ERRORS))
    assert not rig.bound


def test_too_long_a_label(rig):
    rig.plug(LONG_LABEL, bound=False)
    assert verdict(node_of(LONG_LABEL)).partition(": ")[2] in rig.console()


def test_the_second_chip_on_shared_pins_is_refused(rig):
    first, second = rules.find_errors(tree_of(SHARED_PINS))
    assert not first.errors and "wr-gpios" in second.errors[0].text
    rig.plug(SHARED_PINS)
    assert "second: error -EBUSY: cannot get wr-gpios" in rig.console()


def test_the_led_that_gets_a_warning_is_renamed(rig):
    display, = warning_rules.review(tree_of(SAME_NAMES))
    warning, = display.warnings
    assert 'the LED name "lcd:red:"' in warning.text
    rig.plug(SAME_NAMES)
    assert set(rig.sh(f"ls {rig.path}/leds").split()) == {
        "lcd:red:", "lcd:red:_1", "lcd:red:x-1"}


@pytest.mark.slow
@pytest.mark.deep_only
def test_mutations_of_good_trees(kernel):
    pick, cases = random.Random(1), []
    good = [(which, node_of(which)) for which in GOOD]
    for number in range(600):
        which, display = copy.deepcopy(pick.choice(good))
        for _ in range(pick.randint(1, 2)):
            mutate(display, pick, 0x10000 + number)
        bus, source = which.chips[0].bus, source_of(display)
        # Chips at any subaddresses that it names, if there are such
        chips = chips_for(display, Node(bus)) if not verdict(display) \
            else which.chips
        cases.append((benches.declare(
            (source, "") if bus == "i2c" else ("", source),
            [replace(chip, wiring="-") for chip in chips], GLASS), display))

    refused = sum(bool(verdict(display)) for _, display in cases)
    assert 100 < refused < len(cases) - 100
    with boot(kernel, [which for which, _ in cases]) as rig:
        for which, display in cases:
            agree(rig, which, display)
            rig.do("unplug")
            # No simulated chip is wired to a fixed clock.
            rig.pardon(*["without a clock"] * ("osc" in display.children))
            rig.finish()
