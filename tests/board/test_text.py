# SPDX-License-Identifier: GPL-2.0-only
"""The text rules as wired into the driver. The host tests have the rules."""

import errno
import itertools

import pytest

from harness import reference, texts
from harness.benches import bench, panel
from harness.marks import slow
from harness.reference import drawn
from harness.rig import fails, until

BENCHES = {shape: bench(glass=glass) for shape, glass in texts.GLASSES.items()}
LONGEST = bench("pcf85134", glass=panel("8" * 256), cascade=range(8))
SPARSE = bench("pcf85134", cascade=range(5), glass=panel(
    "8" * 64 + ".8:" + "8" * 62 + "8.:" + "8" * 12))


@pytest.mark.parametrize("shape, text, cells", [
    ("8.8.8.8", "21,5°", "2|1.|5|°"), ("-188.8", "-12.5", "~ |1|2.|5"),
    ("8.8.8.8", b"\xe9\xb0\xc0\xae", "e|°|A|?"), ("WW:W", "AD:°", "A|D:|°")])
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


@pytest.mark.portable
@pytest.mark.parametrize("shape", BENCHES)
def test_random_texts_match_the_reference(rig, shape):
    rig.plug(BENCHES[shape])
    rig.set("./line/scroll_step_ms", 0)
    for text, right, overflow, lit in texts.cases(shape, 5):
        rig.set("./align", "right" if right else "left")
        rig.set("./overflow", overflow)
        rig.echo(text)
        assert rig.lit == lit, text


@pytest.mark.parametrize("shape, text", [("8888", "1.2:345"),
                                         ("-188.8", "-2345")])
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
    assert rig.lit == {line.digits[0].segments[s] for s in strokes.split()}
    assert rig.exists("./line/map_seg7") != rig.exists("./line/map_seg14")


def test_num_chars_counts_complete_digits(rig):
    rig.plug(BENCHES["-188.8"])
    assert rig.get("./line/num_chars") == "3"


def test_the_longest_line(rig):
    line = rig.plug(LONGEST).lines[0]
    text = "0123456789abcdef" * 16
    rig.echo(text)
    assert rig.lit == reference.still(line, text)


@pytest.mark.portable
@pytest.mark.parametrize("right", [False, True])
@pytest.mark.parametrize("text", [
    "1.", "1" * 70 + ".2", "1" * 64 + ".2:3", "1.2:3", "1" * 127 + ":",
    *slow("1" * 130 + "." + "2" * 20), "1." + "5" * 300])
def test_a_long_line_with_few_marks(rig, text, right):
    line = rig.plug(SPARSE).lines[0]
    rig.set("./align", "right" if right else "left")
    rig.set("./overflow", "round")
    rig.echo(text)
    assert rig.lit == reference.still(line, text, right, "round")
