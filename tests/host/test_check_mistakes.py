# SPDX-License-Identifier: GPL-2.0-only
"""What seglcd check reports about a description that has mistakes."""

from pathlib import Path

import pytest

from seglcdlib.cli.main import main
from vboard.host import ROOT

GOOD = (ROOT / "dts/seglcd-4digit.dts").read_text()
SHARED = (ROOT / "tests/host/trees/shared-wr-data.dts").read_text()
REFUSED = "the driver would refuse "


def edited(*changes, source=GOOD):
    """Apply (old, new) pairs, each to the first place that matches."""
    for old, new in changes:
        assert old in source
        source = source.replace(old, new, 1)
    return source


@pytest.fixture
def check(tmp_path, capsys, monkeypatch):
    """Check a source as glass.dts. Return the messages, without file name."""
    monkeypatch.chdir(tmp_path)

    def run_check(source, status=0):
        Path("glass.dts").write_text(source)
        assert main(["check", "glass.dts"]) == status
        rows = capsys.readouterr().err.splitlines()
        assert all(row.startswith("seglcd: glass.dts") for row in rows)
        return [row.removeprefix("seglcd: glass.dts: ") for row in rows]

    return run_check


def test_a_syntax_error_names_the_file_and_the_line(check):
    said, = check("/dts-v1/;\n/ {\n\ta = <1>\n\tb;\n};", status=1)
    assert "glass.dts:4." in said and "<stdin>" not in said


def test_all_errors_are_reported_in_one_run(check, card_of):
    card = card_of("Raspberry Pi OS")
    said = check(edited(
        ('label = "lcd"', "bias-divisor = <4>; boost"),
        ('label = "main"', 'align = "up"; overflow = "wrap"'),
        ("<0 0>, <1 0>", "<4 0>, <1 40>"), ("reg = <3>", "reg = <4>"),
        ("reg = <0 9>", "reg = <0 2>")), status=1)
    expected = [
        ": bias-divisor <4>", ": boost is set", "/digits: align",
        "/digits: overflow", "/digits/digit@0: segments <4 0>",
        "/digits/digit@0: segments <1 40>", "/digits/digit@3: reg <4>",
        "/leds/led@0,9: reg <0 2>: already used"]
    assert len(said) == len(expected)
    for row, start in zip(said, expected):
        assert row.startswith(f"{REFUSED}/display@38{start}")
    assert card.refusal("glass.dts") == "seglcd: " + "\n".join(said) + "\n"


def test_the_errors_of_every_display_are_reported(check):
    source = (ROOT / "dts/seglcd-cascade.dts").read_text()
    said = check(source.replace("compatible = \"nxp", "boost; compatible = "
                                "\"nxp"), status=1)
    assert [row.split()[4] for row in said] == ["/display@38:", "/display@39:"]


@pytest.mark.parametrize("old, new", [
    ('label = "lcd"', "backplanes = <0>"),
    ('label = "lcd"', "backplanes = [02]"),
    ('label = "lcd"', "frame-rate-hz = [40]"),
    ('label = "lcd"', "nxp,subaddresses"),
    ('"nxp,pca85276";', '"nxp,pca85726";'),
    ('"nxp,pca85276";', '"rohm,bu9796a"; nxp,subaddresses = <0>;'),
    ("reg = <0x38>;", ""), ("reg = <1>;", ""),
    ("<0 0>, <1 0>", "<0 0>, <1>"), ("<0 0>, <1 0>", "<0 0>"),
    ("reg = <0 9>", "reg = <0>"),
    ('label = "main"', "minus = <0 20>; plus = <0 20>, <0 99>"),
    ("digit@0 {", "symbol-0 { text = [41]; segments = <0 20>; }; digit@0 {")])
def test_one_mistake_gives_one_error(check, old, new):
    said = check(edited((old, new)), status=1)
    assert sum(row.startswith(REFUSED) for row in said) == 1


def test_two_chips_cannot_share_wr_and_data(check, card_of):
    card = card_of("Raspberry Pi OS")
    wr, data = check(SHARED, status=1)
    assert wr.startswith(f"{REFUSED}/display-5: wr-gpios: GPIO 27 is already "
                         "used by wr-gpios of /display-17")
    assert "data-gpios: GPIO 22" in data
    assert "put both chips on an SPI bus with two chip selects" in wr
    assert wr in card.refusal("glass.dts")


def ht1621(name, cs, wr, data):
    return (f'{name} {{ compatible = "holtek,ht1621"; cs-gpios = <{cs} 1>; '
            f"wr-gpios = <{wr} 0>; data-gpios = <{data} 0>; }};")


def nxp(name, reg, more=""):
    return f'{name} {{ compatible = "nxp,pca8553"; reg = <{reg}>; {more} }};'


def spi_gpio(*chips):
    return ('spi { compatible = "spi-gpio"; sck-gpios = <&a 2 0>; mosi-gpios '
            f'= <&a 3 0>; cs-gpios = <&a 8 1>, <&a 9 1>; {" ".join(chips)} }};')


FIRST = ht1621("x", "&a 1", "&a 2", "&a 3")
RESET = "reset-gpios = <&a 1 1>;"
CONTROLLERS = ("a: a { #gpio-cells = <2>; }; b: b { #gpio-cells = <2>; }; "
               "banks: c { #gpio-cells = <3>; };")


@pytest.mark.parametrize("frame", [
    "/dts-v1/; /plugin/; &{/} { %s };",
    "/dts-v1/; / { " + CONTROLLERS + " %s };"], ids=["overlay", "tree"])
@pytest.mark.parametrize("nodes, said", [
    (FIRST + ht1621("y", "&b 1", "&b 2", "&b 3"), ""),
    (FIRST + FIRST.replace("x {", 'y { status = "disabled";'), ""),
    (ht1621("x", "&banks 6 1", "&banks 6 2", "&banks 7 1"), ""),
    (spi_gpio(nxp("x", 0), nxp("y", 1)), ""),
    (f"i2c0 {{ {nxp('x', 0x38)} }}; i2c1 {{ {nxp('x', 0x38)} }};", ""),
    (FIRST + ht1621("y", "&a 1", "&a 4", "&a 5"), "a pin of their own"),
    (FIRST + ht1621("y", "&a 4", "&a 3", "&a 5"), "on an SPI bus"),
    (ht1621("x", "&a 1", "&a 2", "&a 2"), "a pin of their own"),
    (ht1621("x", "&banks 6 1", "&banks 6 1", "&a 2"), "GPIO 6 1 is already"),
    (nxp("x", 0x38, RESET) + nxp("y", 0x39, RESET), "reset-gpios of /x"),
    (spi_gpio(nxp("x", 0)) + ht1621("y", "&a 1", "&a 2", "&a 4"), "sck-gpios"),
    (spi_gpio(nxp("x", 0)) + ht1621("y", "&a 9", "&a 4", "&a 5"), "GPIO 9"),
    (nxp("x", 0x38) + nxp("y", 0x38), "/x has the same address")],
    ids=lambda value: value[:20] if "{" not in value else "")
def test_a_pin_or_an_address_has_one_user(check, frame, nodes, said):
    rows = check(frame % nodes, status=1 if said else 0)
    assert [said in row for row in rows] == ([True] if said else [])
