# SPDX-License-Identifier: GPL-2.0-only
"""Displays to test with. All that are declared go into one device tree."""

import functools
import re
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

from seglcdlib.model import overlay
from seglcdlib.model.chips import CHIPS
from seglcdlib.model.display_config import DisplayConfig
from seglcdlib.model.glass import SEGMENTS, Digit, Glass, Led, Line, Symbol
from vboard import demo, tree
from vboard.host import CACHE, ROOT, digest, locked
from vboard.sim import Chip

from . import firmware

DECLARED = {}

REGISTER, COMMAND, ROHM, HOLTEK = (
    [name for name, chip in CHIPS.items() if chip.driver == driver]
    for driver in ("pca8551", "pca85276", "bu9796", "ht1621"))
SANYO = ["lc75823", "sc75823"]
# The chips that the driver blinks with a timer
CANNOT_BLINK = [*HOLTEK, *SANYO]
EVERY = [(name, bus) for name, chip in CHIPS.items() for bus in chip.buses]
# A "kind" is a chip on one of its buses. These cover each protocol once.
PCA8551_I2C = ("pca8551", "i2c")
PCA8561_SPI = ("pca8561", "spi")
PCA85276_I2C = ("pca85276", "i2c")
BU9796A_I2C = ("bu9796a", "i2c")
HT1621_SPI = ("ht1621", "spi")
HT1622_SPI = ("ht1622", "spi")
HT16C22_I2C = ("ht16c22", "i2c")
LC75823_GPIO = ("lc75823", "gpio")
# The chips that have registers, which the driver can read back
REGISTER_KINDS = [PCA8551_I2C, PCA8561_SPI]
NXP_KINDS = [*REGISTER_KINDS, PCA85276_I2C]
OTHER_MAKERS_KINDS = [BU9796A_I2C, HT1621_SPI]
KINDS = [*NXP_KINDS, *OTHER_MAKERS_KINDS]
# More variants, for the tests that are quick enough to include them and that
# need no external clock
ALL_KINDS = [*KINDS, ("bu9795a", "spi"), ("bl55028", "i2c"), HT1622_SPI,
             HT16C22_I2C]

WIRING = {"s": ["vdd-supply = <&vdd>;", "vlcd-supply = <&vlcd>;"],
          "r": ["reset-gpios = <&sim 0 1>;"], "c": ["clocks = <&sim>;"],
          # VDD alone is switched. VLCD is always on, is made inside the chip,
          # or is tied to VDD.
          "v": ["vdd-supply = <&vdd>;"],
          "t": ["vdd-supply = <&vdd>;", "vlcd-supply = <&vdd>;"],
          # A clock whose provider cannot say whether it runs
          "p": ["clocks = <&plain_clock>;"]}
KEEP_BOOT = ['default-state = "keep";']
RETAIN = ["retain-state-suspended;", "retain-state-shutdown;"]
STAYING_ON = [*KEEP_BOOT, *RETAIN]
# The GPIO lines of CS, WR and DATA, for a chip that has no bus
JUMPERS = (17, 27, 22)
# The kernel's bit-banging drivers, on the simulator's pins
ON_PINS = {
    "i2c": 'compatible = "i2c-gpio"; sda-gpios = <&sim 1 6>; '
           "scl-gpios = <&sim 2 6>; i2c-gpio,delay-us = <1>;",
    "spi": 'compatible = "spi-gpio"; sck-gpios = <&sim 3 0>; '
           "mosi-gpios = <&sim 4 0>; cs-gpios = <&sim 5 1>; "
           "num-chipselects = <1>;"}


@dataclass
class Bench:
    name: str
    chips: list
    glass: Glass
    on_pins: bool = False
    # The name of its node, if it is on GPIO pins with no bus between
    node: str = ""

    @property
    def outputs(self):
        return sum(CHIPS[chip.model].outputs for chip in self.chips)

    @property
    def model(self):
        return self.chips[0].model

    @property
    def command(self):
        return self.model in COMMAND

    @property
    def write_only(self):
        return self.model not in REGISTER

    @property
    def has_banks(self):
        return self.command and self.model != "bl55028"

    @property
    def muxes(self):
        return list(CHIPS[self.model].family.backplanes)

    @property
    def biases(self):
        return [f"1/{divisor}" for divisor in CHIPS[self.model].family.biases]

    @property
    def clock_hz(self):
        """An external clock that suits the chip."""
        return 32768 if self.model in ROHM + HOLTEK else 512

    def elements(self, backplanes=None):
        """Return the elements on that many backplanes, by default on all."""
        family = CHIPS[self.model].family
        per_output = family.elements_per_output
        return [e for e in range(per_output * self.outputs)
                if e % per_output < (backplanes or family.default_backplanes)]


def declare(contents, chips, glass, on_pins=False, node=""):
    name = "b" + digest(repr(contents))
    DECLARED[name] = contents
    return Bench(name, chips, glass, on_pins, node)


def bench(model="pca85276", bus="i2c", glass=None, backplanes=None, *,
          cascade=(0,), wiring="", extra=(), three_wire=True, on_pins=False):
    """One controller. The letters of its wiring are in WIRING."""
    glass, family = glass or Glass(), CHIPS[model].family
    backplanes = backplanes or family.default_backplanes
    # The elements keep their numbers on a chip with eight backplanes.
    if glass.elements_per_output != family.elements_per_output:
        glass = replace(glass, elements_per_output=family.elements_per_output)
    address = CHIPS[model].address if bus == "i2c" else 0
    three_wire = three_wire and bus == "spi" and model in REGISTER
    extra = [*extra, *["spi-3wire;"] * three_wire,
             *(row for letter in wiring for row in WIRING[letter])]
    node = overlay.controller_node("x", DisplayConfig(
        model, glass, backplanes, bus, address, "lcd", list(cascade),
        gpios=list(JUMPERS)))
    node[1:1] = extra
    source = re.sub(r"\bx(_line\d+)?: ", "", "\n".join(node))
    if bus == "gpio":
        return declare(("", "", source),
                       [Chip(model, "spi", 0, 0, wiring or "-", JUMPERS)],
                       glass, node=source.split()[0])
    if on_pins:
        source = ON_PINS[bus] + source
    return declare(("", source) if bus == "spi" else (source, ""),
                   [Chip(model, bus, address, subaddress, wiring or "-")
                    for subaddress in cascade], glass, on_pins)


def wired(key, glass, extra=()):
    """A controller with its supplies, a clock, and any reset pin."""
    return bench(*key, glass, extra=extra,
                 wiring="src" if key[0] in REGISTER else "sc")


def powered(key, glass, extra=()):
    """A controller with the supplies that it needs."""
    has_vlcd = key[0] not in (*SANYO, "ht16c22")
    return bench(*key, glass, extra=extra, wiring="s" if has_vlcd else "v")


def raw(body, model="pca85276", wiring="-"):
    """A controller whose properties and children are given as text."""
    bus = CHIPS[model].buses[0]
    address = 0 if bus == "spi" else CHIPS[model].address
    source = (f'display@{address:x} {{ reg = <{address}>; compatible = '
              f'"{CHIPS[model].compatible}"; {body} }};')
    return declare(("", source) if bus == "spi" else (source, ""),
                   [Chip(model, bus, address, wiring=wiring)], Glass())


@functools.cache
def from_overlay(path):
    with tempfile.TemporaryDirectory() as folder:
        blob = tree.build(Path(folder), {"x": path})
        panels = list(demo.panels(blob.read_bytes(), "/benches/x"))
    name = panels[0].path.removeprefix("/benches/x/")
    return declare(path, [chip for panel in panels for chip in panel.chips],
                   panels[0].glass, node="" if "/" in name else name)


def configured(line):
    """What a line of config.txt comes to."""
    folder = CACHE / "configured" / digest(str(ROOT), line)
    with locked(folder):
        folder.mkdir(exist_ok=True)
        applied = firmware.apply(line, folder)
        final = applied.replace(
            folder / f"{digest(applied.read_bytes())}.dtbo")
    return from_overlay(final)


def shipped(name):
    return from_overlay(ROOT / f"dts/seglcd-{name}.dts")


def panel(*lines, backplanes=4, leds=(), start=0, symbols=""):
    """A glass on one element after the other.

    A line reads as the glass would with all lit: 8 is a digit of 7 strokes, X
    of 14, W of 16, 1 a half digit, and - + . : are what they seem. T is an X
    with its uprights tied, O is an X with no diagonals or uprights, and ½ is
    the half step. An LED is its name and number of elements. The first line
    has an element for each word of `symbols`.
    """
    free = (e for e in range(start, 2560) if e % 4 < backplanes)
    glass = Glass()
    for number, text in enumerate(lines):
        kind = 16 if "W" in text else 14 if set("XTO") & set(text) else 7
        line = Line(f"line{number}", kind, [])
        for char in text:
            if char == "-":
                line.minus = next(free)
            elif char == "+":
                line.plus = [e for e in (line.minus, next(free))
                             if e is not None]
            elif char == "½":
                line.half_step = next(free)
            elif char == "." and not line.digits:
                line.point = next(free)
            elif char == ".":
                line.digits[-1].point = next(free)
            elif char == ":":
                line.digits[-1].colon.append(next(free))
            elif char == "1":
                line.digits.append(Digit(dict.fromkeys("bc", next(free))))
            elif char == "T":
                names = [name for name in SEGMENTS[kind] if name != "l"]
                segments = dict(zip(names, free))
                line.digits.append(Digit({**segments, "l": segments["i"]}))
            elif char == "O":
                line.digits.append(Digit(dict(zip(SEGMENTS[kind][:-6], free))))
            else:
                line.digits.append(Digit(dict(zip(SEGMENTS[kind], free))))
        glass.lines.append(line)
    glass.leds = [Led(name, [next(free) for _ in range(count)],
                      name == "needle") for name, count in leds]
    for text in symbols.split():
        glass.lines[0].symbols.append(Symbol([text], [next(free)]))
    return glass
