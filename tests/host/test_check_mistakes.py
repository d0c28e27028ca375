# SPDX-License-Identifier: GPL-2.0-only
"""What seglcd check reports about a description that has mistakes."""

import re
from pathlib import Path

import pytest

from harness.benches import EVERY, panel
from seglcdlib.cli.main import main
from seglcdlib.model import compiler, overlay, warning_rules
from seglcdlib.model.chips import CHIPS
from seglcdlib.model.display_config import DisplayConfig
from vboard.host import ROOT

GOOD = (ROOT / "dts/seglcd-4digit.dts").read_text()
SHARED = (ROOT / "tests/host/trees/shared-wr-data.dts").read_text()
REFUSED = "the driver would reject "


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
        ": bias-divisor <4>", ": boost is set",
        "/digits/digit@0: segments <4 0>", "/digits/digit@0: segments <1 40>",
        "/digits/digit@3: reg <4>", "/leds/led@0,9: reg <0 2>: already used",
        "/digits: align", "/digits: overflow"]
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
    return ('spi { compatible = "spi-gpio"; sck-gpios = <&a 2 0>; '
            "mosi-gpios = <&a 3 0>; cs-gpios = <&a 8 1>, <&a 9 1>; "
            + " ".join(chips) + " };")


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


# Where to put a property in GOOD, and the path of that node
ANCHORS = {"controller": ('label = "lcd";', "/display@38"),
           "digits": ('label = "main";', "/display@38/digits"),
           "digit": ("reg = <3>;", "/display@38/digits/digit@3"),
           "leds": ("#address-cells = <2>;", "/display@38/leds"),
           "led": ('function = "alarm";', "/display@38/leds/led@0,9")}


def with_property(kind, text):
    anchor, _ = ANCHORS[kind]
    return anchor, f"{anchor} {text};"


@pytest.mark.parametrize("kind, typo, meant", [
    ("digit", "points", "point"), ("digit", "dp", "point"),
    ("digit", "decimal-point", "point"), ("digit", "Colon", "colon"),
    ("digits", "alignment", "align"),
    ("digits", "default_text", "default-text"),
    ("controller", "backplane", "backplanes"),
    ("controller", "bias", "bias-divisor"),
    ("controller", "nxp,bias", "bias-divisor"),
    ("controller", "holtek,backplanes", "backplanes"),
    ("controller", "subaddresses", "nxp,subaddresses"),
    ("controller", "spi-max-freq", "spi-max-frequency"),
    ("controller", "spi-3-wire", "spi-3wire"),
    ("controller", "reset-gpois", "reset-gpios"),
    ("leds", "stauts", "status"), ("led", "neddle", "needle"),
    ("led", "colour", "color"), ("led", "link", "linked"),
    ("digits", "half", "half-step"), ("digits", "leading-point", "point"),
    ("digits", "lead", "point"),
    ("led", "default-trigger", "linux,default-trigger")])
def test_a_misspelt_property_gets_a_suggestion(check, kind, typo, meant):
    assert check(edited(with_property(kind, typo))) == [
        f'warning: {ANCHORS[kind][1]}: unknown property "{typo}" is ignored; '
        f'did you mean "{meant}"?']


@pytest.mark.parametrize("change, ending", [
    (with_property("controller", "wibble"), '"wibble" is ignored'),
    (with_property("controller", "align"), "it belongs in a digits node"),
    (with_property("digits", "colon"), "it belongs in a digit@N node"),
    (with_property("digit", "half-step"), "it belongs in a digits node"),
    (with_property("digits", "text"), 'node, or did you mean "default-text"?'),
    (("digit@0 {", 'symbol-0 { text = "V"; segments = <0 20>; texts; }; '
      "digit@0 {"), 'did you mean "text"?'),
    ((": digits {", ": digts-1 {"), 'ignored; did you mean "digits"?'),
    (("leds {", "LEDs {"), 'ignored; did you mean "leds"?'),
    (("leds {", "symbol-0 { }; leds {"), "belongs directly in a digits node"),
    (with_property("led", "led@1,9 { }"), "check the braces around it")])
def test_what_the_driver_would_skip_is_reported(check, change, ending):
    said, = check(edited(change))
    assert said.endswith(ending)


@pytest.mark.parametrize("change, advice", [
    (with_property("led", "linked"), "list all the icon's elements"),
    (("digit@0 {", 'symbol-0 { text = ".5"; segments = <0 20>; }; digit@0 {'),
     '"half-step" property')])
def test_a_misdescribed_instrument_part_gets_a_warning(check, change, advice):
    said, = check(edited(change))
    assert said.startswith("warning: ") and advice in said


def test_instrument_parts_are_accepted_without_a_warning(check):
    assert not check(edited(
        with_property("digits", "point = <0 20>; half-step = <1 20>"),
        ("reg = <0 9>", "linked; reg = <0 9>, <2 20>")))


def test_an_spi_controller_may_have_its_own_properties(check):
    source = (ROOT / "dts/seglcd-spi.dts").read_text()
    said, = check(edited(
        with_property("controller", """pl022,com-mode = <1>; spi-cs-high;
            fsl,spi-cs-sck-delay = <100>; spi-rx-delay-us = <1>;
            spi-from-a-newer-kernel; rx-sample-delay-ns = <1>;
            npx,backplanes = <4>"""),
        ("leds {", "controller-data { }; leds {"), source=source))
    assert '"npx,backplanes"' in said


def test_standard_properties_get_no_warning(check):
    assert not check(edited(
        with_property("controller", """status = "okay"; bootph-all;
            pinctrl-names = "default", "sleep"; pinctrl-0 = <&pins>;
            pinctrl-1 = <&pins>; assigned-clocks = <&clk 1>; wakeup-source;
            assigned-clock-rates = <1>; assigned-clock-parents = <&clk 2>;
            clock-names = "osc"; power-domains = <&power>"""),
        with_property("digit", 'status = "okay"; phandle = <99>'),
        with_property("led", """color = <1>; function-enumerator = <1>;
            linux,default-trigger = "pattern"; led-pattern = <1 100>"""),
        ("leds {", 'digits-1 { status = "disabled"; wibble; }; leds {')))


def test_nothing_that_we_ship_gets_a_warning(tmp_path):
    paths = [path for name in ("dts", "Documentation", "tests/formats")
             for path in (ROOT / name).rglob("*.dts*")]
    texts = [(ROOT / "Documentation/glass.md").read_text(), *(
        path.read_text() for path in ROOT.glob("Documentation/**/*.yaml"))]
    examples = [example for text in texts for example in re.findall(
        r"(?ms)^([ \t]*)(display[@ ].*?^\1};)", text)]
    assert len(paths) > 20 and len(examples) > 5
    for number, (_, example) in enumerate(examples):
        paths.append(tmp_path / f"example{number}.dtsi")
        paths[-1].write_text(example)
    for path in paths:
        displays = warning_rules.review(compiler.read(path)[1])
        assert displays, path
        assert not [each.errors + each.warnings for each in displays
                    if each.errors or each.warnings], path


def test_nothing_that_the_tool_writes_gets_a_warning(check):
    glass = panel("-+8.8:8", "8", leds=[("alarm", 1), ("needle", 3)],
                  symbols="V degC", backplanes=3)
    kinds = {(CHIPS[name].family_name, bus): name for name, bus in EVERY}
    for (_, bus), name in kinds.items():
        assert not check(overlay.source([DisplayConfig(
            name, glass, CHIPS[name].family.default_backplanes, bus,
            CHIPS[name].address if bus == "i2c" else 0,
            gpios=[5, 6, 13] if bus == "gpio" else [])]))


@pytest.mark.parametrize("chip, address, ending", [
    ("nxp,pca85276", "0x70", "use 0x38"), ("nxp,pca85276", "0x73", "use 0x39"),
    ("rohm,bu9796a", "0x7c", "use 0x3e"),
    ("nxp,pca85276", "0x3c", "answers at 0x38 or 0x39, and not at 0x3c")])
def test_a_wrong_address_gets_a_warning(check, card_of, chip, address, ending):
    card = card_of("Raspberry Pi OS")
    said, = check(edited(("<0x38>", f"<{address}>"), ("nxp,pca85276", chip)))
    assert said.startswith("warning: /display@38: ") and said.endswith(ending)
    assert ending in card.refusal("glass.dts")


def test_two_lines_with_one_label_get_a_warning(check):
    source = (ROOT / "dts/seglcd-t1t2.dts").read_text()
    said, = check(edited(('label = "t2"', 'label = "t1"'), source=source))
    assert said.startswith('warning: /display@38/digits-3: the label "t1" is '
                           "already used by /display@38/digits-2")


def display_with_leds(address, label, *leds):
    return nxp(f"display@{address:x}", address, label + " leds { " + "".join(
        f"led@0,{seg} {{ reg = <0 {seg}>; {body} }};"
        for seg, body in enumerate(leds)) + " };")


BELL, LCD = 'function = "bell";', 'label = "lcd";'


@pytest.mark.parametrize("first, second, name", [
    ((LCD, BELL, BELL), ("",), "lcd::bell"),
    (("", BELL, BELL), ("",), "<device>::bell"),
    ((LCD, BELL, 'label = ":bell";'), ("",), "lcd::bell"),
    ((LCD, "color = <1>;", "color = <1>; function-enumerator = <1>;"), ("",),
     "lcd:red:"),
    ((LCD, BELL), (LCD, BELL), "lcd::bell"),
    ((LCD, BELL), ('label = "other";', BELL), ""),
    (("", BELL), ("", BELL), ""),
    ((LCD, BELL, BELL + "function-enumerator = <1>;", BELL + "color = <1>;",
      "", ""), ("",), "")])
def test_two_leds_with_one_name_get_a_warning(check, first, second, name):
    said = check("/dts-v1/; / { " + display_with_leds(0x38, *first)
                 + display_with_leds(0x39, *second) + " };")
    assert re.findall('the LED name "(.*)" is already used',
                      "\n".join(said)) == ([name] if name else [])


def test_errors_and_warnings_come_in_the_same_run(check):
    error, warning = check(edited(("segments", "segmnets")), status=1)
    assert error.startswith(REFUSED) and 'did you mean "segments"' in warning


def test_an_overlay_with_warnings_is_still_installed(card_of, capsys):
    card = card_of("Raspberry Pi OS")
    Path("glass.dts").write_text(edited(with_property("led", "neddle")))
    assert main(["check", "glass.dts"]) == 0
    assert capsys.readouterr().out.endswith(
        "OK: PCA85276, 1 line of 4 digits, 2 LEDs (1 warning)\n")
    assert 'did you mean "needle"?' in card.install("glass.dts")
    assert card.display()
