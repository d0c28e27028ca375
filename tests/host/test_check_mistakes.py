# SPDX-License-Identifier: GPL-2.0-only
"""What seglcd check reports about a description that has mistakes."""

from pathlib import Path

import pytest

from seglcdlib.cli.main import main
from vboard.host import ROOT

GOOD = (ROOT / "dts/seglcd-4digit.dts").read_text()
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
