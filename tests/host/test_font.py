# SPDX-License-Identifier: GPL-2.0-only
"""seglcd overlay --font: describe a glass from working firmware."""

import json
import random
import shlex

import pytest

from harness import benches, mapping, reference, user
from seglcdlib import Problem
from seglcdlib.cli import main, options, usage
from seglcdlib.map.session import Session
from seglcdlib.map.wiring_mistakes import WiringMistakes
from seglcdlib.model.glass import parse_list
from seglcdlib.table import font
from vboard.host import ROOT

# The six-digit HT1621 module, as the library that is named in
# tests/glass/ht1621-6digit.json drives it
BYTES = [0x7d, 0x60, 0x3e, 0x7a, 0x63, 0x5b, 0x5f, 0x70, 0x7f, 0x7b]
ADDRESSES = "10,8,6,4,2,0"
SHAPES = "abcdef bc abged abgcd fgbc afgcd afgedc abc abcdefg abcdfg".split()


def listed(values, form="{:#x}", separator=","):
    return separator.join(map(form.format, values))


FONT = listed(BYTES)


@pytest.fixture
def derive(monkeypatch, capsys):
    """Return the glass that the command would save, or else its error."""
    def run(*more, chip="ht1621", text=FONT, addresses=ADDRESSES):
        saved = []
        # Compiling each overlay would make the tests much slower.
        monkeypatch.setattr(main, "save_overlay",
                            lambda _, config: saved.append(config.glass))
        status = main.main(["overlay", "--chip", chip, "--font", text,
                            "--digit-addresses", addresses, *more])
        run.said = capsys.readouterr().err
        return run.said if status else saved[0]

    return run


def test_the_librarys_font_gives_the_shipped_module(derive):
    shipped = benches.shipped("ht1621-6digit").glass
    assert [digit.segments for digit in derive().lines[0].digits] == [
        digit.segments for digit in shipped.lines[0].digits]
    assert derive("--points", "before", "--name",
                  "1dp=battery#3,2dp=battery#2,3dp=battery#1") == shipped


@pytest.mark.parametrize("more", [
    [ADDRESSES], [ADDRESSES, "--lsb-first"], ["0,2,4,6,8,12"]],
    ids=["right", "wrong bit order", "wrong addresses"])
def test_the_suggested_command_finds_the_points_and_the_icons(capsys, more):
    assert not main.main(["overlay", "--chip", "ht1621", "--digit-addresses",
                          *more, "--font", f"{{{FONT}, MINUS}};"])
    program, *words = shlex.split(capsys.readouterr().err.splitlines()[-1])
    args = usage.parse(words)
    assert (program, args.command) == ("seglcd", "map")
    table = options.read_table(args, args.chip, 32, 4)
    journal = mapping.session_for(32).journal
    shipped = benches.shipped("ht1621-6digit").glass
    session = mapping.User(shipped).run(Session(journal, WiringMistakes(
        table.labels_by_element, table.layout, journal.elements, 4)))
    assert session.is_verified
    assert user.wiring(session.glass) == user.wiring(shipped)


@pytest.mark.parametrize("name, text, chip, font_text, addresses, more", [
    ("ht1621-6digit", "789.012", "ht1621", FONT, ADDRESSES,
     ["--points", "before"]),
    ("t1t2", "1.0.2.4", "pcf85176",
     "0xbe,0x06,0x7c,0x5e,0xc6,0xda,0xfa,0x0e,0xfe,0xde",
     "0x18,0x1a,0x1c,0x1e", []),
    ("tesla-4dr821b-static", "9.0.1.2", "pcf85176",
     "0xfc,0x60,0xda,0xf2,0x66,0xb6,0xbe,0xe0,0xfe,0xf6", "8,16,24,32",
     ["--backplanes", "1"]),
    ("de133-triplex", "12345678", "pcf85176",
     "0xd7,0x03,0x5e,0x1f,0x8b,0x9d,0xdd,0x13,0xdf,0x9f",
     "0,3,6,9,12,15,18,21", ["--backplanes", "3"])])
def test_the_result_lights_what_real_firmware_lights(
        derive, name, text, chip, font_text, addresses, more):
    vectors = json.loads((ROOT / f"tests/glass/{name}.json").read_text())
    vector, = (each for each in vectors["vectors"] if each["text"] == text)
    glass = derive(*more, chip=chip, text=font_text, addresses=addresses)
    assert reference.still(glass.lines[0], text) == parse_list(vector["lit"])


def test_the_ht16c22_layout_matches_real_firmware(derive):
    """Each icon of the CBS106 is one bit at one address."""
    icons = json.loads(next((ROOT / "tests/glass").glob("*cbs106*.json"))
                       .read_text())["icons"]
    names = dict(zip((1 << bit for bit in range(7)), "fgedabc"))
    for icon in list(icons.values())[::6]:
        address, mask = icon["bus"].split()[-2:]
        digit, = derive(chip="ht16c22",
                        addresses=f"0x{address}").lines[0].digits
        assert digit.segments[names[int(mask, 16)]] == int(icon["lit"])


# The chip, its backplanes, some addresses, and a function that returns the
# (SEG, COM) of a bit at an address, from the RAM map in the data sheet
RAM_MAPS = [
    ("ht1621", 4, range(0, 31, 3), lambda a, b: (a + (b < 4), 3 - b % 4)),
    ("ht1622", 8, range(0, 63, 2), lambda a, b: (a // 2, 7 - b)),
    ("ht1622", 8, range(1, 63, 2),
     lambda a, b: (a // 2, 11 - b) if b > 3 else (a // 2 + 1, 3 - b)),
    ("ht16c22", 4, range(22), lambda a, b: (2 * a + b // 4, b % 4)),
    ("bu9796a", 4, range(0, 19, 2), lambda a, b: (a + (b < 4), 3 - b % 4)),
    ("pca85276", 4, range(0, 39, 2), lambda a, b: (a + (b < 4), 3 - b % 4)),
    ("pca85276", 3, range(1, 38, 3),
     lambda a, b: (a + (b < 5) + (b < 2), (1, 0, 2, 1, 0, 2, 1, 0)[b])),
    ("pca85276", 2, range(0, 37, 4), lambda a, b: (a + 3 - b // 2, 1 - b % 2)),
    ("pca85276", 1, range(0, 33, 8), lambda a, b: (a + 7 - b, 0)),
    ("pca8551", 1, range(4, 8), lambda a, b: (8 * (a - 4) + b, 0))]


@pytest.mark.parametrize("chip, backplanes, usable, locate", RAM_MAPS)
def test_random_wirings(derive, chip, backplanes, usable, locate):
    for seed in range(8):
        pick = random.Random(f"{chip} {backplanes} {seed}")
        bits = dict(zip("abcdefg.", pick.sample(range(8), 8)))
        shapes = list(SHAPES)
        for index, (numeral, variant) in enumerate(
                ((6, "fgedc"), (7, "fabc"), (9, "abcfg"))):
            if seed >> index & 1:
                shapes[numeral] = variant
        lsb_first = pick.random() < 0.5
        text = listed(sum(1 << (7 - bits[name] if lsb_first else bits[name])
                          for name in shape) for shape in shapes)
        addresses = pick.sample(usable, pick.randint(1, 4))
        glass = derive("--backplanes", str(backplanes),
                       *["--lsb-first"] * lsb_first, chip=chip, text=text,
                       addresses=listed(addresses))
        assert [{name: glass.com_seg(element)[::-1] for name, element
                 in {**digit.segments, ".": digit.point}.items()}
                for digit in glass.lines[0].digits] == [
            {name: locate(address, bit) for name, bit in bits.items()}
            for address in addresses], seed


@pytest.mark.parametrize("text", [
    listed(BYTES, "{}", " "), listed(BYTES, "0X{:02X}U", ", ") + ",",
    listed(BYTES, "B{:08b}"), listed(BYTES, "0b{:09_b}", ",\r\n"),
    listed(BYTES, "0b{:09_b}").replace("_", "'"),
    listed(BYTES, "(uint8_t){:#x}ul", ", \\\n"), listed(BYTES, separator="，"),
    f"static const uint8_t font7[10] PROGMEM = {{ {FONT} }};",
    f"/* 0, 1, 2 = {{\n3 */ char n[] = {{{FONT}}}; // 0x10 is the point",
    "{\n" + listed(BYTES, "{0:#x}, // {0} isn't 0x01\n", "") + "}",
    listed(BYTES, "{}, // x", "\r"),
    f"#define FONT {{{FONT}}}", f"FONT = [{FONT}]  # 0 to 9",
    listed(byte | 0x80 for byte in BYTES)])
def test_values_are_accepted_as_they_are_pasted(derive, text):
    assert derive(text=text) == derive()


def test_only_the_first_ten_values_are_used(derive):
    assert derive() == derive(text=f"{{{FONT}, 0x77, SEG_G | SEG_D, 0}}")
    assert "the first ten of the font's 13 values" in derive.said


def test_a_mistyped_byte_is_named():
    for numeral, byte in enumerate(BYTES):
        for bit in range(8):
            mistyped = list(BYTES)
            mistyped[numeral] ^= 1 << bit
            # These three changes give the usual variants of 6, 7 and 9.
            if (numeral, bit) in ((6, 4), (7, 0), (9, 3)):
                continue
            with pytest.raises(Problem, match=(
                    f"the byte for {numeral} is {mistyped[numeral]:#04x}, but "
                    f"the other numerals suggest [0-9a-fx or]*{byte:#04x}")):
                font.read_font(listed(mistyped), [])


@pytest.mark.parametrize("text, message", [
    (listed(BYTES[:9]), "needs ten values, for the numerals 0 to 9, but has"),
    (listed(byte ^ 0xff for byte in BYTES), f"is inverted.*Use {FONT}"),
    (listed(BYTES[1:] + BYTES[:1]), f"1 to 9, then 0. Use {FONT}"),
    (listed(BYTES[::-1]), f"9 to 0. Use {FONT}"),
    (f"0,2,{FONT}", f"start at value 3 of the list. Use {FONT}"),
    (FONT.replace("0x3e,0x7a", "0x7a,0x3e"), "byte for 2 .* and .*byte for 3"),
    (listed(byte | (byte & 4) << 5 for byte in BYTES),
     "more than one.*Bits 2 and 7.*segment e.*numerals 0, 2, 6, 8"),
    (listed([0] * 10), "more than 3 numerals disagree"),
    (FONT.replace("0x60", "0x160"), "larger than a byte.*seglcd map"),
    (FONT.replace("0x60", "B|C"), "'B.C' is not a number"),
    (FONT.replace("0x60", "0140"), "'0140' is not a number"),
    (FONT + " | 0x80", "'0x7b . 0x80' is not a number"),
    (f"a[] = {{{FONT}}}; b[] = {{{FONT}}};", "several arrays")])
def test_a_bad_font_is_explained(text, message):
    with pytest.raises(Problem, match=message):
        font.read_font(text, [])


@pytest.mark.parametrize("chip, addresses, more, message", [
    ("ht1621", "0,1,2", [], "the digits at 0 and 1 overlap"),
    ("ht16c22", "3,4,3", [], "the digits at 3 and 3 overlap"),
    ("pca85276", "0,2", ["--backplanes", "3"], "differ by at least 3"),
    ("ht1621", "31", [], "addresses 0 to 30"),
    ("ht1622", "63", [], "addresses 0 to 62"),
    ("ht16c22", "0x16", [], "addresses 0 to 21"),
    ("pca8551", "3", ["--backplanes", "1"], "addresses 4 to 7"),
    ("ht1621", "{}", [], "needs the RAM address of each digit"),
    ("ht1621", "0", ["--colon", "2"], "there is no such digit"),
    ("ht1621", "0", ["--backplanes", "3"], "only with --backplanes 4"),
    ("pca8551", "4", [], "only with --backplanes 1, not 4. For any other "
     "glass, use seglcd map"),
    ("lc75823", "0", [], "Use seglcd map")])
def test_bad_addresses_and_chips_are_refused(derive, chip, addresses, more,
                                             message):
    assert message in derive(*more, chip=chip, addresses=addresses)


@pytest.mark.parametrize("words", [
    [], ["--font", FONT], ["--digit-addresses", "0"], ["t.csv", "--lsb-first"],
    ["t.csv", "--font", FONT, "--digit-addresses", "0"]])
def test_either_a_table_or_a_font_is_needed(words, capsys):
    with pytest.raises(SystemExit):
        usage.parse(["overlay", "--chip", "ht1621", *words])
    assert "--font" in capsys.readouterr().err.splitlines()[-1]


def test_the_table_options_apply(derive):
    digits = derive().lines[0].digits
    assert [line.digits for line in derive("--lines", "2:rtl,4").lines] == [
        digits[1::-1], digits[2:]]
    for side, owner in (("after", 1), ("before", 2)):
        assert derive("--colon", "2", "--points", side).lines[0].digits[
            1].colon == [digits[owner].point]
    cascade = derive("--subaddresses", "0,1", chip="pca85276", addresses="78")
    assert cascade.outputs == 80


@pytest.mark.parametrize("chip", ["ht1621", "ht1622"])
def test_the_worksheet_gives_the_same_overlay(chip, tmp_path, capsys):
    sheet, common = str(tmp_path / "pins.csv"), ["overlay", "--chip", chip]
    assert not main.main([*common, "--font", FONT, "--digit-addresses",
                          ADDRESSES, "--worksheet", sheet])
    from_font = capsys.readouterr().out
    assert not main.main([*common, sheet])
    assert capsys.readouterr().out == from_font


@pytest.mark.parametrize("text", [
    f"const char num[] = {{{FONT}}};", listed(BYTES, "{}, // x\n", ""),
    FONT.replace("0x60", "0x61")])
def test_the_table_reader_points_to_font(convert, text):
    assert "use --font and --digit-addresses" in convert(text)
    assert "--font" not in convert("PIN,1,2,3,4,5,6,7,8,9,10,11\n")


def test_a_chip_that_only_has_gpios_takes_a_table(tmp_path, capsys):
    table = tmp_path / "pins.csv"
    table.write_text("SEG,COM1,COM2,COM3\n0,1A,1B,1C\n1,1D,1E,1F\n2,1G,,\n")
    command = ["overlay", str(table), "--chip", "lc75823"]
    assert main.main(command)
    assert "GPIO numbers, for CE, CL and DI" in capsys.readouterr().err
    assert not main.main([*command, "--gpios", "5,6,13"])
    assert "di-gpios = <&gpio 13 0>;" in capsys.readouterr().out
