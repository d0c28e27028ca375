# SPDX-License-Identifier: GPL-2.0-only
"""The bindings, and every overlay against them."""

import re

from harness import benches, schema
from seglcdlib.model import overlay
from seglcdlib.model.chips import CHIPS, FAMILIES
from seglcdlib.model.display_config import DisplayConfig
from vboard.host import ROOT, run

OVERLAYS = sorted((ROOT / "dts").glob("*.dts"))


def test_the_bindings_are_well_formed(tmp_path):
    assert not run("yamllint", "-c",
                   schema.reference_tree() / schema.BINDINGS / ".yamllint",
                   *schema.OURS)
    assert not schema.dt_schema(
        "dt-doc-validate", "-u", schema.folder() / "in",
        schema.folder() / "in/auxdisplay")
    for path in schema.OURS:
        if "examples:" not in path.read_text():
            continue
        run("dtc", "-q", "-o", tmp_path / "example.dtb", "-",
            stdin=schema.dt_schema("dt-extract-example", path))
        assert not schema.complaints_about(tmp_path / "example.dtb")


def test_every_overlay_is_valid(tmp_path):
    for path in OVERLAYS:
        assert not run("dtc", "-@", "-o", tmp_path / "x.dtbo", path)
    assert not schema.complaints(OVERLAYS, tmp_path)


def test_the_schemas_refuse_mistakes(tmp_path):
    good = (ROOT / "dts/seglcd-4digit.dts").read_text()
    mistakes = [*(('label = "lcd"', wrong) for wrong in (
                    "backplanes = <5>", "nxp,backplanes = <5>", "nxp,boost",
                    "boost", "nxp,subaddresses = <4>")),
                *(('"nxp,pca85276"', wrong) for wrong in (
                    '"rohm,bu9796a"; backplanes = <3>',
                    '"rohm,bu9796a"; nxp,bias-divisor = <2>',
                    '"rohm,bu9796a"; frame-rate-hz = <96>',
                    '"holtek,ht1621"; backplanes = <1>',
                    '"holtek,ht1621"; spi-max-frequency = <300000>',
                    '"belling,bl55028"; nxp,subaddresses = <1>')),
                ("<0 0>, <1 0>, ", "<0 0>, "), ("<0 0>, <1", "<4 0>, <1"),
                ("<0 0>, ", "<0 0>, <0 30>, "), ("point =", "dot ="),
                ("colon = <3 6>", "colon = <3 6>, <0 30>, <1 30>"),
                ('label = "main"', 'overflow = "wrap"'),
                ('label = "lcd"', 'default-state = "on"'),
                ('"nxp,pca85276";', '"nxp,pca85276", "nxp,pcf8566";'),
                ("function =", "funktion ="),
                ("digit@0 {", 'symbol-hz { text = "Hz"; segments = <0 30>; };'
                 "digit@0 {"),
                *(("digit@0 {", f"symbol-a {{ {body} }}; digit@0 {{")
                  for body in ('text = "a";', "segments = <0 30>;",
                               'text = " "; segments = <0 30>;'))]
    trees = {}
    for number, (old, new) in enumerate(mistakes):
        assert old in good
        path = tmp_path / f"wrong{number}.dts"
        path.write_text(good.replace(old, new, 1))
        blob = schema.board_with([path], tmp_path)
        trees[blob.rename(path.with_suffix(".dtb"))] = new
    # The validator is slow to start, so it gets all the trees at once.
    report = schema.complaints_about(*trees)
    assert not [new for blob, new in trees.items() if blob.name not in report]


def glass_on_com(com):
    """Yield a description for each place where a binding has a COM number."""
    line = """digits {
        #address-cells = <1>; #size-cells = <0>;
        minus = <0 0>; plus = <0 1>; point = <0 11>; half-step = <0 12>;
        digit@0 {
            reg = <0>; point = <0 2>; colon = <0 3>;
            segments = <0 4>, <0 5>, <0 6>, <0 7>, <0 8>, <0 9>, <0xff 0xff>;
        };
        symbol-0 { text = "V"; segments = <0 10>; };
    };"""
    for seg in (0, 1, 2, 3, 4, 10, 11, 12):
        yield line.replace(f"<0 {seg}>", f"<{com} {seg}>")
    yield ("leds { #address-cells = <2>; #size-cells = <0>; "
           f"led@{com},0 {{ reg = <{com} 0>; }}; }};")


def drive_cases(family):
    """Yield the contents of a node, and whether parts.txt allows them."""
    for prefix in {"", family.prefix}:
        for value in range(10):
            yield (f"{prefix}backplanes = <{value}>;",
                   value in family.backplanes)
            yield f"{prefix}bias-divisor = <{value}>;", value in family.biases
    for com in range(9):
        for glass in glass_on_com(com):
            yield glass, com < family.elements_per_output


def connection(compatible):
    """Return the properties that connect a chip to its default bus."""
    chip = CHIPS[compatible.partition(",")[2]]
    if chip.buses[0] != "gpio":
        return "reg = <0>;"
    return " ".join(f"{name} = <&gpio 0 0>;"
                    for name in chip.family.pin_properties)


def test_each_binding_allows_the_backplanes_and_biases_of_its_family(tmp_path):
    compatibles = {chip.family_name: chip.compatible
                   for chip in CHIPS.values()}
    cases = [(compatibles[name], *case) for name, family in FAMILIES.items()
             for case in drive_cases(family)]
    nodes = "gpio: gpio { gpio-controller; #gpio-cells = <2>; };" + "".join(
        f'display-{number:x} {{ compatible = "{compatible}"; '
        f"{connection(compatible)} {contents} }};"
        for number, (compatible, contents, _) in enumerate(cases))
    run("dtc", "-q", "-o", tmp_path / "cases.dtb", "-", stdin=(
        "/dts-v1/; / { #address-cells = <1>; #size-cells = <0>; "
        + nodes + "};"))
    refused = {int(number, 16) for number in re.findall(
        r"display-(\w+):", schema.complaints_about(tmp_path / "cases.dtb"))}
    assert not [(compatible, contents) for number, (compatible, contents, ok)
                in enumerate(cases) if ok == (number in refused)]


def test_the_schemas_take_staying_on_and_fallbacks(tmp_path):
    source = (ROOT / "dts/seglcd-4digit.dts").read_text()
    for old, new in (
            ('"nxp,pca85276";', '"nxp,pca85162", "nxp,pcf8562"; '
             'nxp,backplanes = <4>; bias-divisor = <2>; '
             + " ".join(benches.STAYING_ON)),
            ('label = "main";', 'align = "right"; overflow = "round"; '
             'default-text = "HI"; minus = <0 20>; plus = <0 20>, <1 20>;')):
        assert old in source
        source = source.replace(old, new, 1)
    (tmp_path / "all.dts").write_text(source)
    assert not schema.complaints([tmp_path / "all.dts"], tmp_path)


def test_no_symbol_of_the_tool_or_the_manual_is_named_like_a_unit(tmp_path):
    glass = benches.panel("88", symbols="% Hz ms mm celsius")
    source = overlay.source([DisplayConfig("pca85276", glass, 4)])
    manual = re.findall(r"(?m)^symbol-.*",
                        (ROOT / "Documentation/glass.md").read_text())
    paths = [tmp_path / "tool.dts", tmp_path / "manual.dts"]
    paths[0].write_text(source)
    paths[1].write_text((ROOT / "dts/seglcd-4digit.dts").read_text().replace(
        "digit@0 {", " ".join(manual) + " digit@0 {", 1))
    assert manual and not schema.complaints(paths, tmp_path)
