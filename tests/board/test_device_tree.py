# SPDX-License-Identifier: GPL-2.0-only
"""Trees that must work, and trees that must be refused with a reason."""

import json

import pytest

from harness import benches, reference
from harness.benches import raw
from seglcdlib.model.glass import Glass, parse_list
from vboard.host import ROOT
from vboard.sim import Chip

SHIPPED = {name: benches.shipped(name) for name in sorted(
    path.stem.removeprefix("seglcd-") for path in ROOT.glob("dts/*.dts"))}
VECTORS = {path.stem: json.loads(path.read_text())["vectors"]
           for path in sorted((ROOT / "tests/glass").glob("*.json"))}
NONE = "<0xff 0xff>"


def digit(position, column=0, count=7, more="", first=None):
    pairs = [f"<{n % 4} {column + n // 4}>" for n in range(count)]
    return (f"digit@{column:x} {{ reg = <{position}>; {more} segments = "
            + ", ".join([first or pairs[0], *pairs[1:]]) + "; };")


def line(*digits, name="digits", more=""):
    return f"{name} {{ {more} {' '.join(digits)} }};"


def leds(*bodies):
    return "leds { " + " ".join(f"led@{n:x} {{ {body} }};"
                                for n, body in enumerate(bodies)) + " };"


def symbol(body, name="a"):
    return f"symbol-{name} {{ {body} }};"


def with_symbols(*bodies):
    return line(digit(0), *(symbol(body, f"s{n}")
                            for n, body in enumerate(bodies)))


def blanks(count):
    return [f"digit@{n:x} {{ reg = <{n}>; segments = "
            + ", ".join([NONE] * 7) + "; };" for n in range(count)]


WRONG = {said: raw(body, *model) for body, said, *model in [
    ("nxp,backplanes = <0>;", "display@38: nxp,backplanes <0>"),
    ("nxp,backplanes = <260>;", "display@38: nxp,backplanes <260>"),
    ("nxp,backplanes = [04];", "nxp,backplanes has 1 bytes"),
    ("nxp,backplanes;", "nxp,backplanes has 0 bytes"),
    ("nxp,bias-divisor = <4>;", "nxp,bias-divisor <4>"),
    ("nxp,frame-rate-hz = <160>;", "nxp,frame-rate-hz <160>", "pcf8553"),
    ("nxp,frame-rate-hz = <65600>;", "nxp,frame-rate-hz <65600>", "pca8551"),
    ("nxp,frame-rate-hz = <64>;", "nxp,frame-rate-hz <64>"),
    ("nxp,boost;", "nxp,boost is set"),
    ("nxp,clock-output; clocks = <&sim>;", "nxp,clock-output", "pca8551"),
    ("nxp,subaddresses = <4>;", "nxp,subaddresses <4>"),
    ("nxp,subaddresses = <256>;", "nxp,subaddresses <256>"),
    ("nxp,subaddresses = <1 1>;", "nxp,subaddresses <1> is used twice"),
    ("nxp,subaddresses = <0 1 2 3 0>;", "nxp,subaddresses has 5 cells"),
    ("nxp,subaddresses = <0>;", "nxp,subaddresses is set", "pca8551"),
    (line(digit(0, first="<4 0>")), "digits/digit@0: segments <4 0>"),
    (line(digit(0, first="<0 40>")), "digit@0: segments <0 40>"),
    (line(digit(0, first="<0 18>")), "segments <0 18>", "pca8561"),
    (line(digit(0, first="<256 0>")), "segments <256 0>"),
    (line(digit(0, first="<0 0x40000000>")), "segments <0 1073741824>"),
    (line(digit(0, first="<0xff 0>")), "segments <255 0>"),
    ("nxp,backplanes = <3>;" + line(digit(0)), "segments <3 0>"),
    (line(digit(0, count=8)), "digit@0: segments has 8 pairs"),
    (line(digit(0, first="<0>")), "segments has 13 cells"),
    (line("digit@0 { reg = <0>; };"), "segments has 0 pairs"),
    (line(digit(0, more="point = <0 9>, <1 9>;")), "point has 2 pairs"),
    (line(digit(0, more="colon = <0 9 1 9 2 9>;")), "colon has 3 pairs"),
    (line(digit(0), digit(1, 2, 14)), "digit@2: segments has 14 pairs"),
    (line(digit(0), digit(2, 2)), "digit@2: reg <2> leaves a gap"),
    (line(digit(0), digit(0, 2)), "digit@2: reg <0> is used twice"),
    (line("digit@0 { };"), "digit@0: reg is missing"),
    (line(digit(0), digit(1, 1)), "digit@1: segments <0 1>: already used by"),
    (line(digit(0), more="minus = <1 0>;"), "segments <1 0>: already used"),
    (line(digit(0), more="minus = <1 50>;"), "digits: minus <1 50>"),
    (line(digit(0)) + leds("reg = <2 1>;"), "led@0: reg <2 1>: already used"),
    (leds("reg = <0 1>, <0 1>;"), "led@0: reg <0 1>: already used"),
    (leds(f"reg = {NONE};"), "led@0: reg <255 255>"),
    (leds(""), "led@0: reg is missing"),
    (leds('reg = <0 0>; default-state = "dim";'), 'default-state "dim"'),
    (line(), "digits: 0 digits"),
    (line(digit(0), more="plus = <1 0>;"), "segments <1 0>: already used"),
    (line(digit(0), more="plus = <0 9 1 9 2 9>;"), "digits: plus has 3 pairs"),
    (line(digit(0), more="minus = <0 9>; plus = <0 9>;"), "<0 9> is just"),
    (line(digit(0), more="point = <1 0>;"), "segments <1 0>: already used"),
    (line(digit(0), more="half-step = <0 9 1 9>;"), "half-step has 2 pairs"),
    (line(digit(0), more="point = <0 9>; half-step = <0 9>;"),
     "digits: half-step <0 9>: already used"),
    (leds("reg = <0 0>; linked; needle;"), "led@0: linked and needle cannot"),
    (line(digit(0), more='align = "centre";'), 'digits: align "centre"'),
    (line(digit(0), more='overflow = "wrap";'), 'digits: overflow "wrap"'),
    (line(digit(0), more="overflow;"), "digits: overflow has 0 bytes"),
    (line(digit(0), more="default-text = [31];"), "default-text has 1 bytes"),
    (line(digit(0), more=f'default-text = "{"1" * 4096}";'),
     "digits: default-text has 4097 bytes"),
    ("backplanes = <0>;", "display@38: backplanes <0> is not 1 to 4"),
    ("boost = <0>;", "boost has 4 bytes, but takes no value", "pca8551"),
    ("frame-inversion;", "38: frame-inversion is set, but this chip lacks"),
    ("frame-rate-hz = <64>;", "38: frame-rate-hz <64> is not a", "pcf8576"),
    ("clocks = <&sim>;", "this chip has no clock input", "bl55028"),
    ("nxp,subaddresses = <1>;", "nxp,subaddresses <1> is not 0", "bl55028"),
    (leds("reg = <0 19>;"), "the outputs end at SEG 18", "bl55028"),
    ("backplanes = <3>;", "backplanes <3> is not 4", "bu9796a"),
    ("frame-rate-hz = <96>;", "frame-rate-hz <96> is not a rate", "bu9795a"),
    ("clock-output;", "3e: clock-output is set, but this chip", "bu9796a"),
    ("nxp,bias-divisor = <2>;", "nxp,bias-divisor is set, but is", "gnv1792s"),
    ("reset-gpios = <&sim 0 1>;", "reset-gpios is set, but is", "bu9796a"),
    ("backplanes = <1>;", "backplanes <1> is not 2 to 4", "ht1621"),
    ("nxp,backplanes = <3>;", "nxp,backplanes is set, but is", "ht1621"),
    ("frame-rate-hz = <80>;", "frame-rate-hz <80> is not a rate", "ht1621"),
    ("boost;", "display@0: boost is set, but this chip lacks it", "tm1621"),
    ('default-state = "on";', 'display@38: default-state "on"'),
    ("retain-state-suspended = <0>;", "retain-state-suspended has 4 bytes"),
    ('retain-state-shutdown = "no";', "retain-state-shutdown has 3 bytes"),
    (with_symbols("segments = <0 9>;"), "symbol-s0: text is missing"),
    (with_symbols("text; segments = <0 9>;"), "s0: text is missing or no"),
    (with_symbols("text = <0x41424344>; segments = <0 9>;"),
     "or not a string"),
    (with_symbols('text = ""; segments = <0 9>;'), "symbol-s0: text is empty"),
    (with_symbols('text = "a", " "; segments = <0 9>;'), "s0: text is empty"),
    (with_symbols('text = "°C"; segments = <0 9>;'), "s0: text has byte 0xc2"),
    (with_symbols('text = "a\\n"; segments = <0 9>;'), "text has byte 0xa,"),
    (with_symbols(f'text = "{"k" * 33}"; segments = <0 9>;'),
     "symbol-s0: text has more than 32 bytes"),
    (with_symbols('text = "a", "a"; segments = <0 9>;'), 's0: text "a" is on'),
    (with_symbols(*['text = "kg"; segments = <0 9>;'] * 2),
     'text "kg" is on this line twice'),
    (with_symbols('text = "a";'), "symbol-s0: segments is missing"),
    (with_symbols('text = "a"; segments = <0 0>;'),
     "symbol-s0: segments <0 0>: already used by"),
    (line(symbol('text = "a"; segments = <0 9>;'), digit(0))
     + line(digit(0, 9), name="digits-1"),
     "symbol-a: segments <0 9>: already used by"),
    (line(digit(0), symbol('text = "a"; segments = <0 9>;', "b"),
          more="minus = <0 9>;"), "symbol-b: segments <0 9>: already used"),
    (with_symbols('text = "a"; segments = <0 40>;'), "s0: segments <0 40>"),
    (with_symbols(f'text = "a"; segments = {NONE};'), "s0: segments <255 25"),
    (with_symbols('text = "a"; segments = <' + "0 9 " * 65 + ">;"),
     "symbol-s0: segments has 65 pairs, more than 64"),
    (with_symbols(*(f'text = "k{n}"; segments = <0 9>;' for n in range(257))),
     "the line's symbols have more than 256 spellings"),
    (line(symbol('text = "a"; segments = <0 9>;')), "0 digits, not 1 to"),
    (line(digit(0), name="digit"), "digit: the name is not"),
    (line(digit(0), name="digits-x"), "digits-x: the name is not"),
    (line(digit(0)) + line(digit(0, 2), name="digits-0"), "line 0 already"),
    (line(*blanks(257)), "257 digits, not 1 to 256"),
    ("".join(line(*blanks(1), name=f"digits-{n}") for n in range(33)),
     "more than 32 lines"),
    ("nxp,subaddresses = <0 1 2 3>;"
     + leds(*(f"reg = <{n % 4} {n // 4}>;" for n in range(513))),
     "more than 512 LEDs"),
]}
LOWER_DOT = raw(line(digit(0, more=f"colon = {NONE}, <3 1>;")))
SHARED_POINT = raw(line(digit(0, more="point = <2 1>;")))
WITH_OPTIONS = raw(line(digit(0), digit(1, 2), digit(2, 4), more=(
    'align = "right"; overflow = "round"; default-text = "1.26";')))
SHUFFLED = raw(
    line(digit(0, 8), name="digits-10")
    + line(digit(1, 2), digit(0, 0), digit(2, 20, more='status = "disabled";'),
           name="digits-2", more='label = "first";')
    + line(digit(0, 0), name="digits-3", more='status = "disabled";'))
CONFIGURED = [benches.configured(f"dtoverlay=seglcd-{line}") for line in (
    "4digit,chip=pcf8566,addr=0x3e", "4digit,chip=pca8561",
    "spi,chip=pcf8553,three_wire")]
EMPTY = benches.declare(("", ""), [Chip("pcf85176")], Glass())


@pytest.mark.parametrize("said", WRONG)
@pytest.mark.quiet
def test_a_wrong_tree_is_refused_in_one_line(rig, said):
    rig.plug(WRONG[said], bound=False)
    lines = [row for row in rig.console().splitlines()
             if f" {rig.name}: " in row and "failed with error" not in row]
    assert len(lines) == 1 and said in lines[0] and "/display@" in lines[0]
    assert rig.sent == 0 and not rig.exists("/dev/linedisp")


def test_the_order_of_nodes_does_not_matter(rig):
    rig.plug(SHUFFLED)
    assert rig.get("./label") == "first"
    assert rig.get("/sys/class/misc/linedisp1/label") == "digits-10"
    assert not rig.exists("/dev/linedisp2")
    rig.echo("1-")
    rig.echo("_", line=1)
    assert rig.lit == {1, 2, 14, 35}


def test_a_colon_may_lack_its_first_dot(rig):
    rig.plug(LOWER_DOT)
    rig.echo("1:")
    assert rig.lit == {1, 2, 7}


def test_a_point_that_is_also_a_stroke_loads_with_a_warning(rig):
    rig.plug(SHARED_POINT)
    assert "digit@0: point <2 1> is also a segment" in rig.console()
    rig.echo("1")
    assert rig.lit == {1, 2}


def test_a_lines_properties_give_its_state_at_probe(rig):
    rig.plug(WITH_OPTIONS)
    assert (rig.lit, rig.get("/dev/linedisp")) == ({17, 18}, "1.26")
    assert (rig.get("./align"), rig.get("./overflow")) == ("right", "round")


def test_a_device_made_by_new_device(rig):
    rig.plug(EMPTY, bound=False)
    rig.set("/sys/bus/i2c/devices/i2c-1/new_device", "pcf85176 0x38")
    rig.set("segments", "0-3,17,159")
    assert rig.lit == {0, 1, 2, 3, 17, 159}
    assert not rig.exists("/dev/linedisp")


@pytest.mark.quiet
@pytest.mark.parametrize("value", [0, 1])
def test_outside_a_device_tree_a_flag_has_a_value(rig, value):
    def plug(flag):
        rig.plug(EMPTY, chips=[Chip("pca8551")], bound=False)
        rig.do("client pca8551", flag, value)
        assert rig.chip.enabled

    plug("retain-state-suspended")
    rig.mark()
    rig.suspend()
    assert (rig.events()[0] == "suspend on") == value
    plug("retain-state-shutdown")
    assert rig.get("retain_state_shutdown") == str(value)
    plug("nxp,boost")
    assert rig.chip.control[1] >> 4 == value


@pytest.mark.parametrize("name", VECTORS)
def test_real_glass_shows_its_vectors(rig, name):
    lines = rig.plug(SHIPPED[name]).lines
    for vector in VECTORS[name]:
        number = [each.label for each in lines].index(vector["line"])
        lit = parse_list(vector["lit"])
        # Undo the strokes that the source's font adds (+) or leaves out (-).
        for change in vector.get("font", "").split():
            position, stroke = change[1:].split(".")
            element = lines[number].digits[int(position)].segments[stroke]
            assert (element in lit) == (change[0] == "+")
            lit ^= {element}
        rig.echo(vector["text"], number)
        assert rig.lit == lit
        rig.echo("", number)


@pytest.mark.parametrize("name", SHIPPED)
def test_every_overlay_binds_and_lights_all_it_describes(rig, name):
    glass = rig.plug(SHIPPED[name])
    expected = set()
    names = rig.sh(f"ls {rig.path}/misc 2>/dev/null", None).split()
    for name, each in zip(names, glass.lines, strict=True):
        rig.set(f"/dev/{name}", "8")
        expected |= reference.still(each, "8")
    label = rig.get("of_node/label").rstrip("\0")
    for led in glass.leds:
        rig.set(f"leds/{label}::{led.function}/brightness", len(led.elements))
        expected |= reference.led(led, len(led.elements))
    rig.settles(expected)
    assert rig.chip.enabled


@pytest.mark.parametrize("which", CONFIGURED, ids=lambda b: b.chips[0].model)
def test_an_overlay_applied_with_another_chip(rig, which):
    assert which.chips[0].model not in ("pca85276", "pca8551")
    line = rig.plug(which).lines[0]
    rig.echo("12.34")
    assert rig.lit == reference.still(line, "12.34")


def test_eight_chips_at_two_addresses(rig):
    rig.plug(SHIPPED["cascade"])
    rig.set("segments", "all")
    rig.set("/sys/bus/i2c/devices/1-0039/segments", "all")
    assert rig.lit == set(range(1280))
