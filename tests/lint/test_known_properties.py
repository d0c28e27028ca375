# SPDX-License-Identifier: GPL-2.0-only
"""The property names that seglcd check knows must match the bindings."""

import re

import yaml

from harness import schema
from seglcdlib.model import bindings

# A sample name for each kind of child node, by the kind of its parent
CHILDREN = {"controller": {"digits": "digits", "leds": "leds"},
            "digits": {"digit@0": "digit", "symbol-0": "symbol"},
            "leds": {"led@0,0": "led"}}


def load(path):
    return yaml.safe_load(path.read_text())


def expand(pattern):
    """The names that a pattern such as ^nxp,(a|b)$ matches."""
    found = re.fullmatch(r"\^([\w,-]*)\(([\w|-]+)\)\$", pattern)
    assert found, f"cannot list the names that match {pattern}"
    return [found[1] + ending for ending in found[2].split("|")]


def declared(node, kind):
    """Each (kind of node, property name) in a schema and in its children."""
    for key in ("allOf", "anyOf", "oneOf"):
        for part in node.get(key, ()):
            yield from declared(part, kind)
    for key in ("then", "else"):
        if key in node:
            yield from declared(node[key], kind)

    children = CHILDREN.get(kind, {})
    for name, value in node.get("properties", {}).items():
        if name in children:
            yield from declared(value, children[name])
        else:
            yield kind, name
    for pattern, value in node.get("patternProperties", {}).items():
        kinds = [children[name] for name in children
                 if re.search(pattern, name)]
        if kinds:
            yield from declared(value, kinds[0])
        else:
            yield from ((kind, name) for name in expand(pattern))


def test_the_tool_knows_exactly_the_properties_of_our_bindings():
    in_bindings = {(kind, name) for path in schema.OURS
                   for kind, name in declared(load(path), "controller")
                   if name not in bindings.GENERIC}
    assert in_bindings == {(kind, name) for kind in bindings.PROPERTIES
                           for name in bindings.PROPERTIES[kind]}


def test_the_tool_knows_the_properties_of_the_kernel_bindings_we_refer_to():
    referred = {name for path in schema.OURS for name in re.findall(
        r"\$ref: /schemas/(\w+/\S+)#$", path.read_text(), re.M)}
    assert referred == {"leds/common.yaml", "spi/spi-peripheral-props.yaml"}

    kernel = schema.reference_tree() / schema.BINDINGS
    leds = load(kernel / "leds/common.yaml")["properties"]
    assert not [name for name in leds if not bindings.is_known(name, "led")]
    # controller-data is a child node.
    assert {name for path in kernel.glob("spi/*-peripheral-props.yaml")
            for name in load(path)["properties"]
            if not bindings.is_known(name, "controller", on_spi=True)
            } <= {"controller-data"}
