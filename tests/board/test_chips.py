# SPDX-License-Identifier: GPL-2.0-only
"""Every chip on each of its buses: probe, text, and each setting's bits."""

import errno

import pytest

from harness import benches, reference
from harness.benches import (CANNOT_BLINK, COMMAND, EVERY, PCA85276_I2C,
                             PCA8551_I2C, REGISTER, SANYO, bench, panel)
from harness.rig import fails
from seglcdlib.model.chips import CHIPS

GLASS = panel("8.8.8.8")
TRIPLEX = panel("8.8.8.8", backplanes=3)
BENCHES = {key: bench(*key, TRIPLEX if key[0] in SANYO else GLASS)
           for key in EVERY}
MUXES = ("static", "1:2", "1:3", "1:4")
FRAME_RATES = {
    **dict.fromkeys(("pca85276", "pca8576f"), "200"),
    **dict.fromkeys(("pcf85176", "pcf8576d", "pcf8576e"), "77"),
    **dict.fromkeys(("pcf8576c", "pca8576c"), "64"),
    **dict.fromkeys(("pcf85134", "pca85134"), "82")}
BLINKS = {"200": "1.5625 3.125 6.25", "82": "0.6406 1.2813 2.5625",
          "77": "0.6022 1.2044 2.4089"}
PRESET = bench("pca8551", "i2c", None, 2, extra=[
    "nxp,bias-divisor = <2>;", "nxp,frame-rate-hz = <224>;", "nxp,boost;",
    "nxp,frame-inversion;", "nxp,clock-output;"])
PRESET_COMMAND = bench(backplanes=3, extra=["nxp,bias-divisor = <2>;"])
PLAIN_NAMES = benches.raw(
    "backplanes = <2>; bias-divisor = <2>; frame-rate-hz = <224>; boost;"
    "frame-inversion; clock-output;", "pca8551")
BOTH_NAMES = benches.raw("backplanes = <2>; nxp,backplanes = <3>;")
FAST_SPI = [benches.declare(
    ("", f'display@0 {{ compatible = "{CHIPS[model].compatible}"; reg = <0>; '
     "spi-max-frequency = <50000000>; };"), BENCHES[model, "spi"].chips, GLASS)
    for model in ("pca8551", "bu9795a", "ht1621")]


@pytest.mark.parametrize("model, bus", EVERY)
@pytest.mark.smoke
def test_text_and_every_value_of_every_setting(rig, model, bus):
    line, = rig.plug(BENCHES[model, bus]).lines
    text = reference.still(line, "12.34")
    assert rig.chip.enabled and not rig.lit
    rig.echo("12.34")
    assert rig.lit == text

    assert rig.chip.backplanes == rig.bench.muxes[-1]
    muxes = {} if len(rig.bench.muxes) == 1 else {
        count: MUXES[count - 1] for count in rig.bench.muxes}
    assert rig.exists("mux") == bool(muxes)
    assert not muxes or rig.get("mux_available") == " ".join(muxes.values())
    for count, name in muxes.items():
        for value in (name, 4, count):
            rig.set("mux", value)
        assert rig.chip.backplanes == count
        assert rig.lit == {e for e in text if e % 4 < count}
        assert rig.get("mux") == name

    per_output, divisors = (8, [4]) if model == "ht1622" else (4, [2, 3])
    assert rig.get("elements_per_output") == str(per_output)
    assert rig.get("bias_available").split() == [f"1/{n}" for n in divisors]
    assert rig.exists("contrast") == (model == "ht16c22")
    for divisor in divisors:
        rig.set("bias", f"1/{divisor}")
        assert (rig.chip.bias, rig.get("bias")) == (divisor, f"1/{divisor}")

    rates = BLINKS.get(FRAME_RATES.get(model), "0.5 1 2").split()
    assert rig.get("blink_available").split() == ["0", *rates]
    for rate in (*rates, "0") * (model not in CANNOT_BLINK):
        rig.set("blink", rate)
        assert rig.chip.blink_hz == pytest.approx(float(rate), abs=0.002)
        assert rig.get("blink") == rate
        assert rig.state().steady == (text if rate == "0" else set())

    rig.set("enable", 0)
    assert not rig.chip.enabled and rig.get("enable") == "0"
    rig.echo("5")
    rig.set("enable", 1)
    assert rig.lit == reference.still(line, "5")


@pytest.mark.parametrize("model, bus", [k for k in EVERY if k[0] in REGISTER])
def test_register_chip_settings(rig, model, bus):
    rig.plug(BENCHES[model, bus])
    assert rig.chip.control == b"\x04\x01\x00"
    rates = range(32, 129 if model.startswith("pcf") else 257, 32)
    assert rig.get("frame_rate_available") == " ".join(map(str, rates))
    for code, rate in enumerate(rates):
        rig.set("frame_rate", rate)
        assert (rig.chip.control[0], rig.get("frame_rate")) == (code << 2,
                                                                str(rate))
    with fails(errno.EINVAL):
        rig.set("frame_rate", rates[-1] + 32)

    assert rig.get("inversion_available") == "line frame"
    for bit, name in ((1, "frame"), (0, "line")):
        rig.set("inversion", name)
        rig.set("boost", bit)
        assert rig.chip.control[1:] == bytes([bit << 4 | 1, bit])
        assert (rig.get("inversion"), rig.get("boost")) == (name, str(bit))
    assert not rig.exists("double_buffer")


@pytest.mark.parametrize("model", COMMAND)
@pytest.mark.portable
def test_command_chip_files(rig, model):
    rig.plug(BENCHES[model, "i2c"])
    for name in ("boost", "inversion", "inversion_available",
                 "frame_rate_available"):
        assert not rig.exists(name)
    assert rig.exists("double_buffer") == (model != "bl55028")
    assert rig.exists("frame_rate") == (model in FRAME_RATES)
    if model in FRAME_RATES:
        assert rig.get("frame_rate") == FRAME_RATES[model]
        with fails(errno.EACCES):
            rig.set("frame_rate", 64)


@pytest.mark.parametrize("name", ["./line/scroll_step_ms", "./scroll_pause_ms",
                                  "refresh_ms", "./timeout_ms"])
def test_a_time_reads_back_as_it_was_written(rig, name):
    rig.plug(BENCHES[PCA8551_I2C])
    for ms in (101, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1):
        rig.set(name, ms)
        assert rig.get(name) == str(ms)


@pytest.mark.smoke
def test_the_longest_step_and_pause_do_not_wrap_round(rig):
    rig.plug(BENCHES[PCA8551_I2C])
    for name in ("./line/scroll_step_ms", "./scroll_pause_ms"):
        rig.set(name, 2 ** 32 - 1)
    rig.echo("HELLO")
    rig.sh("sleep 0.1")
    assert rig.lit == reference.still(GLASS.lines[0], "HELL")


@pytest.mark.smoke
def test_every_word_for_a_boolean(rig):
    rig.plug(BENCHES[PCA8551_I2C])
    for pair in ("0 1", "n y", "N Y", "no yes", "off on", "false true"):
        for value, word in enumerate(pair.split()):
            rig.set("enable", word)
            assert (rig.chip.enabled, rig.get("enable")) == (value, str(value))


def test_settings_from_the_device_tree(rig):
    for which in (PRESET, PLAIN_NAMES):
        rig.plug(which)
        assert rig.chip.control == b"\x19\x1b\x01"
    rig.plug(BOTH_NAMES)
    assert rig.chip.backplanes == 3
    assert "backplanes is ignored" in rig.console()
    rig.plug(PRESET_COMMAND)
    assert rig.chip.control == b"\x0f\x00\x00"


@pytest.mark.parametrize("key, asked, hz", [
    (PCA8551_I2C, "0.0000001", 0.5), (PCA8551_I2C, ".74", 0.5),
    (PCA8551_I2C, "0.76", 1), (PCA8551_I2C, "1.6", 2),
    (PCA8551_I2C, "4294967295", 2), (PCA8551_I2C, "off", 0),
    (PCA8551_I2C, "0.000", 0), (PCA85276_I2C, "1", 1.562),
    (PCA85276_I2C, "4.7", 6.25)])
def test_the_nearest_blink_rate_is_taken(rig, key, asked, hz):
    rig.plug(BENCHES[key])
    rig.set("blink", 3 if hz < 2 else 0)
    rig.set("blink", asked)
    assert rig.chip.blink_hz == hz


@pytest.mark.parametrize("name, values", {
    "mux": ["0", "5", "1:1", "1:44", "", "260"],
    "bias": ["1/4", "2", "static", ""],
    "blink": ["-1", "1,5", "1e3", ".", "on", "1 2", "", "4294967296"],
    "frame_rate": ["65", "0", "-64", "4294967360", "64.5", "65600"],
    "inversion": ["1", "lines"],
    "boost": ["2", "10", "nonsense", "", "1\n0"],
    "enable": ["2", "01", "offline"],
    "segments": ["144", "3-1", "x", "0-4294967296", "-1", "1\n2"],
    "blink_segments": ["144", "1-"],
    "refresh_ms": ["99", "1", "-5", "4294967296", "soon"],
    "segments_mask": ["1,00000000,00000000,00000000,00000000,00000000", "g"],
    "retain_state_suspended": ["2"],
    "./align": ["centre", ""],
    "./overflow": ["wrap", "", "1"],
    "./scroll_pause_ms": ["-1", "x", "4294967296"],
    "./timeout_ms": ["-1", "x", "4294967296", "1.5"],
    "./blink_digits": ["4", "a"],
    "./line/scroll_step_ms": ["-1", "x", "4294967296"],
}.items(), ids=lambda value: value if isinstance(value, str) else "")
@pytest.mark.quiet
def test_bad_input_changes_nothing(rig, name, values):
    rig.plug(BENCHES["pca8551", "i2c"])
    rig.set("segments", "7")
    before = rig.get(name)
    rig.mark()
    for value in values:
        with fails(errno.EINVAL):
            rig.set(name, value)
        assert (rig.get(name), rig.sent) == (before, 0)


@pytest.mark.parametrize("key", benches.ALL_KINDS)
@pytest.mark.portable
def test_no_garbage_at_power_on(rig, key):
    for seed in range(8):
        rig.plug(BENCHES[key], seed=seed)
        frames = rig.frames()
        assert not any(frames[frames.index(frozenset()):])
        assert rig.chip.enabled and not any(rig.chip.ram)


@pytest.mark.quiet
def test_pca85276_starts_as_its_data_sheet_says(rig):
    rig.plug(PRESET_COMMAND)
    empty, first, *_, last = rig.transfers()
    assert (empty.address, empty.data) == (0, b"")
    assert (first.data.hex(" "), last.data.hex()) == ("c7 80 e0 f8 70", "4f")


def test_spi_is_not_clocked_too_fast(rig):
    for which in FAST_SPI:
        rig.plug(which)
        rig.set("segments", "3")
        assert rig.lit == {3}


@pytest.mark.smoke
def test_each_chip_autoloads_its_module(rig):
    try:
        for model, bus in EVERY:
            module = CHIPS[model].module(bus).replace("-", "_")
            if model not in ("pca8561", "pca85276", "pcf8534a", "bu9795a",
                             "aip31620e", "tm1621"):
                assert rig.sh(f"grep -c 'C{CHIPS[model].compatible} {module}$'"
                              " /lib/modules/*/modules.alias") == "1\n"
                continue
            rig.sh(f"rmmod {module}")
            rig.plug(BENCHES[model, bus], bound=False)
            rig.sh("coldplug")
            assert rig.chip.enabled and not rig.lit
    finally:
        rig.load()


@pytest.mark.smoke
def test_the_kernels_line_display_is_used_where_there_is_one(rig, kernel):
    rig.plug(BENCHES[PCA85276_I2C])
    holder = "line_display" if kernel.name == "debug" else "seglcd_linedisp"
    assert rig.exists(f"/sys/module/{holder}/holders/seglcd")
