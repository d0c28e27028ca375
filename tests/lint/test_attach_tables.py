# SPDX-License-Identifier: GPL-2.0-only
"""The tables in seglcd-attach agree with the bindings, tool and manual."""

import re

import yaml

from harness import schema
from harness.native import DRIVER
from seglcdlib.model import configfs_format
from seglcdlib.model.display_config import GPIO_PROPERTIES, PHANDLE_PROPERTIES
from vboard.host import ROOT

# Standard properties whose types are stated elsewhere: in dt-schema's core,
# the SPI bindings, or for default-brightness, the LED binding of later kernels
STANDARD = {
    "cell": "reg frame-rate-hz spi-max-frequency default-brightness "
            + " ".join(GPIO_PROPERTIES),
    "string": "compatible label", "flag": "spi-3wire spi-cpha spi-cpol"}
# The part of the kernel's LED binding that a description supports
LED_PROPERTIES = ("color", "default-state", "function", "function-enumerator",
                  "linux,default-trigger", "max-brightness", "panic-indicator")
# A description has no phandles, so it names its GPIO controller instead.
GPIO_LABEL = ("gpio-controller-label", "string")


def in_the_module():
    """Each property that the parser accepts, as a pair of name and type."""
    return {(name, kind) for kind, names in re.findall(
        r"(?s)seglcd_(\w+)_properties\[\] = \{(.*?)\}",
        (DRIVER / "attach/parser.c").read_text())
        for name in re.findall('"(.*?)"', names)}


def type_of(rules):
    """The type that a property's schema states, or None."""
    if not isinstance(rules, dict):
        return None
    if rules.get("type") == "boolean":
        return "flag"
    stated = rules.get("$ref", "").rpartition("/")[2].partition("-")[0]
    return {"uint32": "cell", "string": "string", "flag": "flag"}.get(stated)


def properties_of(node):
    """The names and schemas of all properties in a node and its children."""
    for name, rules in (node.get("properties", {})
                        | node.get("patternProperties", {})).items():
        if isinstance(rules, dict) and {"properties", "patternProperties"
                                        } & rules.keys():
            yield from properties_of(rules)
        elif choice := re.fullmatch(r"\^(\w+,)\((.*)\)\$", name):
            yield from ((choice[1] + each, rules)
                        for each in choice[2].split("|"))
        else:
            yield name, rules


def test_the_module_has_the_bindings_properties_and_types():
    leds = yaml.safe_load((schema.reference_tree() / schema.BINDINGS
                           / "leds/common.yaml").read_text())["properties"]
    found = [(name, leds[name]) for name in LED_PROPERTIES]
    for path in schema.OURS:
        found += properties_of(yaml.safe_load(path.read_text()))
    found = {(configfs_format.without_vendor(name), type_of(rules)) for name,
             rules in found
             if name not in (*PHANDLE_PROPERTIES, *configfs_format.STRUCTURE)}
    typed = {(name, kind) for name, kind in found if kind} | {
        (name, kind) for kind in STANDARD for name in STANDARD[kind].split()}
    assert dict(found).keys() <= dict(typed).keys()
    assert in_the_module() == {*typed, GPIO_LABEL}


def test_the_module_has_the_tools_properties_and_types():
    assert in_the_module() == {
        GPIO_LABEL, *((name, "cell") for name in configfs_format.CELLS),
        *((name, "string") for name in configfs_format.STRINGS),
        *((name, "flag") for name in configfs_format.FLAGS)}


def test_the_manual_lists_the_modules_properties():
    assert in_the_module() == {
        (name, kind.lower()) for kind, names in re.findall(
            r"(?s)(cell|String|Flag)s:\n(.*?)\n\n",
            (ROOT / "Documentation/ABI/testing/configfs-seglcd").read_text())
        for name in re.findall(r"[\w-]+", names)}
