# SPDX-License-Identifier: GPL-2.0-only
"""The text rules, on regular and irregular glass."""

import errno
import itertools
import random

import pytest

from harness import reference
from harness.benches import bench, panel
from harness.reference import drawn
from harness.rig import fails, until
from seglcdlib.glass import Digit

SHAPES = ["8.8.8.8", "88:88", "-188.8", "8888", "X.X.X.", "WW:W", "88.::88.",
          "8.:1.88", "88:88:88", "1", "8", "-+18.8.8", "+X.X:X"]
BENCHES = {shape: bench(glass=panel(shape)) for shape in SHAPES}
SHARED = panel("88")
SHARED.lines[0].digits[0] = Digit(dict(a=0, d=0, e=0, g=0, b=1, c=2))
SHARED.lines[0].digits[1].strokes["d"] = SHARED.lines[0].digits[1].strokes["a"]
BENCHES["shared"] = bench(glass=SHARED)
LONGEST = bench("pcf85134", glass=panel("8" * 256), cascade=range(8))
SPARSE = bench("pcf85134", cascade=range(5), glass=panel(
    "8" * 64 + ".8:" + "8" * 62 + "8.:" + "8" * 12))


@pytest.mark.parametrize("shape, text, cells", [
    ("8.8.8.8", "12.34", "1|2.|3|4"), ("8.8.8.8", "12", "1|2| | "),
    ("8.8.8.8", ".5", " .|5| | "), ("8.8.8.8", "21,5°", "2|1.|5|°"),
    ("8.8.8.8", "22.1", "2|2.|1| "), ("8.8.8.8", "1..2", "1.| .|2| "),
    ("8.8.8.8", "1.2.3.4", "1.|2.|3.|4"), ("8.8.8.8", "-1", "-|1| | "),
    ("8.8.8.8", "µ−º\xa0", "u|-|°| "), ("8.8.8.8", "ñÖ–€", "n|O|-|?"),
    ("8.8.8.8", "\ufeffe\u03011\ufeff", "e|1| | "),
    ("8.8.8.8", b"\xe9\xb0\xc0\xae", "e|°|A|?"),
    ("8.8.8.8", "😀1", "?|1| | "), ("8.8.8.8", "1:2", "1|:|2| "),
    ("88:88", "9:45", " |9:|4|5"), ("88:88", "12 34", "1|2|3|4"),
    ("88:88", "1.5", "1|.|5| "), ("88:88", " 9 45", " |9|4|5"),
    ("88:88:88", "12 34:56", "1|2|3|4:|5|6"),
    ("88.::88.", "12.:34.", "1|2.:|3|4."),
    ("-188.8", "5.3", " | |5.|3"), ("-188.8", "-12.5", "~ |1|2.|5"),
    ("-188.8", "199.9", "1|9|9.|9"), ("-188.8", "−5", "~ |5| | "),
    ("-188.8", "i", " |i| | "), ("X.X.X.", "K.W°", "K.|W|°"),
    ("WW:W", "AD:°", "A|D:|°"), ("shared", "2", "2| "),
    ("shared", "7", " |7"),
])
@pytest.mark.quiet
def test_text_stands_still(rig, shape, text, cells):
    line = rig.plug(BENCHES[shape]).lines[0]
    rig.set("./line/scroll_step_ms", 5)
    rig.echo("8" * len(line.digits))
    rig.echo(text)
    assert rig.lit == drawn(line, cells)
    rig.set("./line/message", b"\n")
    assert not rig.lit
    rig.set("./line/message", text)
    rig.mark()
    rig.sh("sleep 0.03")
    assert (rig.lit, rig.sent) == (drawn(line, cells), 0)


@pytest.mark.parametrize("shape, text, cells", [
    ("8.8.8.8", "12", " | |1|2"), ("8.8.8.8", "1.", " | |1.| "),
    ("88:88", "1.5", " |1|.|5"), ("88:88", "9:4", " |9:|4| ")])
def test_align_right(rig, shape, text, cells):
    line = rig.plug(BENCHES[shape]).lines[0]
    rig.echo(text)
    assert rig.get("./align") == "left"
    rig.set("./align", "right")
    assert (rig.lit, rig.get("./align")) == (drawn(line, cells), "right")


def random_text(pick, size, before):
    """Anything, or a reading, or nearly the text before."""
    def some(chars, most):
        return "".join(pick.choices(chars, k=pick.randrange(most + 1)))

    return pick.choice([
        some("1112780..,:: --+°éi\u0301", size + 2),
        some(" ", 2) + some("-+", 1) + some("0199", 3) + some("..,", 1)
        + some("04599", 5) + some(" ", 2) + some("℃S%i. ", 2),
        some("19", 2) + ":" + some("05", 3), before.replace(":", " ")])


@pytest.mark.parametrize("shape", BENCHES)
def test_random_texts_match_the_reference(rig, shape):
    line = rig.plug(BENCHES[shape]).lines[0]
    rig.set("./line/scroll_step_ms", 0)
    pick = random.Random(shape)
    text = chars = ""
    for right, overflow in ((False, "scroll"), (True, "once"),
                            (pick.random() < 0.5, "round")):
        rig.set("./align", "right" if right else "left")
        rig.set("./overflow", overflow)
        for _ in range(50):
            text = random_text(pick, len(shape), text)
            chars = reference.characters(text, chars)
            rig.echo(text)
            assert rig.lit == reference.shows(line, chars, right,
                                              overflow), text


@pytest.mark.parametrize("shape, text", [
    ("8888", "12345"), ("8888", "1.2:345"), ("X.X.X.", "AB.C°.D"),
    ("X.X.X.", ".5AB"), ("-188.8", "2999"), ("-188.8", "-2345"),
    ("8.:1.88", "234")])
def test_scrolling_takes_each_step_in_turn(rig, shape, text):
    line = rig.plug(BENCHES[shape]).lines[0]
    rig.set("./line/scroll_step_ms", 30)
    rig.mark()
    rig.echo(text)
    ring = list(itertools.islice(reference.scrolled(line, text), 400))

    def all_seen():
        frames = rig.frames()
        return all(frame in frames for frame in ring) and frames

    # A busy machine may skip a step, but shows nothing out of order.
    steps = iter(ring)
    assert all(frame in steps for frame in until(all_seen) if frame in ring)
    assert rig.frames()[0] == ring[0]


def test_scrolling_has_one_blank_between_end_and_start(rig):
    line = rig.plug(BENCHES["8888"]).lines[0]
    rig.set("./line/scroll_step_ms", 30)
    rig.echo("12345")
    until(lambda: drawn(line, "4|5| |1") in rig.frames())


def test_rewriting_the_text_does_not_stall_it(rig):
    line = rig.plug(BENCHES["8888"]).lines[0]
    rig.set("./line/scroll_step_ms", 100)

    def rewrite():
        rig.echo("1234567")
        rig.set("./line/message", "1234567")
        return drawn(line, "4|5|6|7") in rig.frames()

    until(rewrite)


def test_settings_do_not_restart_a_scrolling_text(rig):
    line = rig.plug(BENCHES["8888"]).lines[0]
    rig.set("./line/scroll_step_ms", 30)
    rig.echo("1" + "H" * 4000)
    rig.settles(drawn(line, "H|H|H|H"))
    for name, value in (("./line/scroll_step_ms", 0), ("./align", "right")):
        rig.set(name, value)
        assert rig.lit == drawn(line, "H|H|H|H")


def test_the_colon_goes_with_a_clear(rig):
    rig.plug(BENCHES["88:88"])
    rig.echo("12:34")
    rig.echo("")
    assert not rig.lit


@pytest.mark.parametrize("shape, name, entry, strokes", [
    ("8888", "map_seg7", b"\xc1", "a g"),
    ("X.X.X.", "map_seg14", b"\xe0\x01", "a m"),
    ("WW:W", "map_seg14", b"\x01\x08", "d1 d2 h")])
def test_writing_the_font_redraws(rig, shape, name, entry, strokes):
    line = rig.plug(BENCHES[shape]).lines[0]
    rig.echo("A")
    font = bytearray(rig.machine.get(rig.where(f"./line/{name}")))
    font[65 * len(entry):66 * len(entry)] = entry
    with fails(errno.EINVAL):
        rig.set(f"./line/{name}", bytes(font[1:]))
    rig.set(f"./line/{name}", bytes(font))
    assert rig.lit == {line.digits[0].strokes[s] for s in strokes.split()}
    assert rig.exists("./line/map_seg7") != rig.exists("./line/map_seg14")


@pytest.mark.parametrize("shape", ["8", "X.X.X.", "WW:W"])
def test_every_glyph_of_the_font(rig, shape):
    line = rig.plug(BENCHES[shape]).lines[0]
    for char in map(chr, range(33, 127)):
        rig.echo(char)
        assert rig.lit == reference.still(line, char), char


def test_num_chars_counts_complete_digits(rig):
    rig.plug(BENCHES["-188.8"])
    assert rig.get("./line/num_chars") == "3"


def test_the_longest_line(rig):
    line = rig.plug(LONGEST).lines[0]
    text = "0123456789abcdef" * 16
    rig.echo(text)
    assert rig.lit == reference.still(line, text)


@pytest.mark.parametrize("right", [False, True])
@pytest.mark.parametrize("text", [
    "1.", "1" * 70 + ".2", "1" * 64 + ".2:3", "1.2:3", "1" * 127 + ":",
    "1" * 130 + "." + "2" * 20, "1." + "5" * 300])
def test_a_long_line_with_few_marks(rig, text, right):
    line = rig.plug(SPARSE).lines[0]
    rig.set("./align", "right" if right else "left")
    rig.set("./overflow", "round")
    rig.echo(text)
    assert rig.lit == reference.still(line, text, right, "round")
