# SPDX-License-Identifier: GPL-2.0-only
"""Single elements and whole frames, in each mux, bank and cascade setting."""

import errno
import random
import re

import pytest

from harness import reference
from harness.benches import ALL_KINDS, COMMAND, EVERY, bench, panel
from harness.cost import fewest_bytes, span
from harness.rig import fails
from seglcdlib.model.glass import format_list, parse_list

SINGLE = {key: bench(*key) for key in EVERY}
CASCADES = {(model, cascade): bench(model, cascade=cascade)
            for model, cascade in [
                ("pca85276", (0, 1, 2, 3)), ("pca85276", (3, 1, 0)),
                ("pca85276", (2,)), ("pcf85176", (7, 0, 4, 5)),
                ("pcf8562", (0, 1)), ("pcf8566", (6, 7)),
                ("pcf85133", tuple(range(8)))]}
PAIRS = {model: bench(model, cascade=(1, 2)) for model in COMMAND
         if model != "bl55028"}
TEXT = bench(glass=panel("88"))
ADAPTERS = ["no-empty 0", "smbus 0", "smbus-byte 0", "i2c 2", "i2c 3", "i2c 7"]


def random_frames(rig, seed, rounds):
    """Change mux, banks and frame at random. Nothing may flicker."""
    pick = random.Random(seed)
    elements, lit = rig.bench.elements(), set()
    for backplanes in pick.sample((rig.bench.muxes * 8)[:8], 8):
        rig.mark()
        rig.set_mux(backplanes)
        if rig.bench.has_banks:
            rig.set("double_buffer", pick.randrange(2))
        for _ in range(rounds):
            state = rig.state()
            assert state.lit == {e for e in lit if e % 4 < backplanes}
            assert not state.flickered
            lit ^= set(pick.sample(elements, pick.choice([1, 3, 9, 60])))
            lit ^= set(pick.sample(elements[-8:], 2))
            rig.mark()
            rig.set("segments", lit)
        assert rig.lit == parse_list(rig.get("frame"))
    assert rig.get("bus_errors") == "0"


@pytest.mark.parametrize("key, backplanes", [
    (key, mux) for key in ALL_KINDS for mux in SINGLE[key].muxes])
@pytest.mark.portable
def test_any_element_can_be_lit_alone(rig, key, backplanes):
    rig.plug(SINGLE[key])
    rig.set_mux(backplanes)
    for element in SINGLE[key].elements(backplanes):
        rig.set("segments", element)
        assert rig.lit == {element}


@pytest.mark.parametrize("which", [*SINGLE.values(), *PAIRS.values()],
                         ids=lambda each: each.chips[0].model)
@pytest.mark.quiet
@pytest.mark.portable
def test_every_part_in_every_mux_with_the_fewest_bytes(rig, which):
    rig.plug(which)
    pick = random.Random(repr(which.chips))
    for mux in pick.sample(which.muxes, len(which.muxes)):
        elements, lit = which.elements(mux), set()
        # In 1:3, the last element that data can stream to takes more.
        corners = {*range(4 * span(which) - 2, 4 * which.outputs,
                          4 * span(which))} if which.command else set()
        rig.set("segments", lit)
        rig.set_mux(mux)
        for count in (60, 5, 5):
            change = set(pick.sample(elements, min(count, len(elements) // 2)))
            lit ^= change
            rig.mark()
            rig.set("segments", lit)
            state = rig.state()
            assert state.lit == lit and not state.flickered
            if count == 5 and not (mux == 3 and change & corners):
                assert state.board["bytes"] == fewest_bytes(which, mux, change)


@pytest.mark.parametrize("key, unstated", [
    *((key, 0) for key in ALL_KINDS), (("bl55028", "i2c"), 2),
    *((("ht1621", "spi"), ways) for ways in (1, 2, 3))], ids=str)
@pytest.mark.portable
def test_random_frames(rig, key, unstated):
    rig.plug(SINGLE[key], f"unstated {unstated}")
    random_frames(rig, str(key), 4)


@pytest.mark.parametrize("key", CASCADES, ids=str)
@pytest.mark.portable
def test_random_frames_on_cascades(rig, key):
    rig.plug(CASCADES[key])
    random_frames(rig, str(key), 5)
    rig.set("mux", 3)
    outputs = rig.bench.outputs // len(rig.bench.chips)
    for end in range(outputs, rig.bench.outputs + 1, outputs):
        rig.set("segments", 4 * end - 2)
        assert rig.lit == {4 * end - 2}


@pytest.mark.parametrize("adapter", ADAPTERS)
@pytest.mark.parametrize("which", [
    SINGLE["pcf8553", "i2c"], SINGLE["pcf85134", "i2c"],
    CASCADES["pca85276", (3, 1, 0)], SINGLE["bu9792a", "i2c"]],
    ids=lambda each: each.chips[0].model)
@pytest.mark.smoke
def test_limited_adapters(rig, adapter, which):
    rig.plug(which, f"adapter {adapter}")
    random_frames(rig, adapter, 2)
    assert "adapter quirk" not in rig.console()


@pytest.mark.parametrize("model, limit", [("bu9795a", 2), ("bu9795a", 5),
                                          ("ht1621", 6), ("ht1621", 7)])
def test_spi_controllers_with_short_transfers(rig, model, limit):
    rig.plug(SINGLE[model, "spi"], f"adapter i2c {limit}", "unstated 3")
    random_frames(rig, limit, 2)


@pytest.mark.smoke
def test_segments_lie_on_top_of_text(rig):
    line = rig.plug(TEXT).lines[0]
    rig.echo("1")
    rig.set("segments", "all")
    assert (rig.lit, rig.get("segments")) == (set(range(160)), "0-159")
    rig.set("segments", "")
    assert rig.lit == parse_list(rig.get("frame"))
    assert rig.lit == reference.still(line, "1")
    with fails(errno.EACCES):
        rig.set("frame", "1")


def test_a_list_too_long_for_a_page_is_not_cut_short(rig):
    rig.plug(CASCADES["pcf85133", tuple(range(8))])
    rig.set("segments", "0-2559:2/3")
    assert len(rig.lit) == 1707
    with fails(errno.EFBIG):
        rig.get("frame")


@pytest.mark.parametrize("name", ["segments", "blink_segments"])
def test_every_frame_of_the_largest_cascade_goes_in_and_out(rig, name):
    rig.plug(CASCADES["pcf85133", tuple(range(8))])
    lit = set(rig.bench.elements()[::2]) - {5}
    rig.set("mux", 2)
    rig.set("segments", "all")
    rig.set("blink", 1)
    rig.set(name, "4")
    before = rig.state().glass
    with fails(errno.EFBIG):
        rig.open(name).write_all(format_list(lit) + "\n")
    assert rig.state().glass == before

    mask = re.sub("(.{8})(?=.)", r"\1,", f"{sum(1 << e for e in lit):0640x}")
    rig.set(f"{name}_mask", mask)
    assert rig.get(f"{name}_mask") == mask
    state, driven = rig.state(), set(rig.bench.elements(2))
    assert state.lit - state.steady == lit & driven
    assert int(rig.get("frame_mask").replace(",", ""), 16) == sum(
        1 << e for e in state.lit)


def test_updates_go_on_after_a_write_to_the_end_of_ram(rig):
    rig.plug(SINGLE["pcf85176", "i2c"])
    rig.set("segments", 159)
    rig.set("segments", "0,159")
    assert rig.lit == {0, 159}


@pytest.mark.parametrize("backplanes", [1, 2])
@pytest.mark.portable
def test_double_buffering_shows_whole_frames_only(rig, backplanes):
    rig.plug(SINGLE["pca85276", "i2c"])
    rig.set("mux", backplanes)
    rig.set("double_buffer", 1)
    for bank, lit in ((1, {0, 156}), (0, {4, 152}), (1, {0, 152})):
        before = rig.lit
        rig.mark()
        rig.set("segments", lit)
        assert rig.frames() == [before, lit]
        assert rig.chip.control[1] & 1 == bank
    rig.set("double_buffer", 0)
    assert (rig.lit, rig.chip.control[1] & 1) == (lit, 0)
