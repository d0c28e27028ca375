# SPDX-License-Identifier: GPL-2.0-only
"""Parameters and checks for the HT1622, HT16C22 and LC75823."""

import pytest

from seglcdlib import Problem
from seglcdlib.boot import overlay_displays, parameters
from seglcdlib.model import compiler, overlay, warning_rules
from seglcdlib.model.display_config import config_from_node
from vboard.host import ROOT


@pytest.fixture
def load(tmp_path):
    """Return a function that reads a shipped overlay, with changes."""
    def read(name, arguments="", old='label = "lcd";', new=""):
        source = (ROOT / f"dts/seglcd-{name}.dts").read_text()
        assert old in source
        (tmp_path / "x.dts").write_text(source.replace(old, new, 1))
        _, root = compiler.read(tmp_path / "x.dts")
        parameters.add_standard(root)
        parameters.apply(root, arguments.split())
        return root

    return read


def config_of(root):
    display, = overlay_displays.find(root)
    return config_from_node(display.node, display.bus)


@pytest.mark.parametrize("name, chip", [
    ("lc75823-radio", "pca8553"), ("lc75823-radio", "ht1621"),
    ("dm8ba10", "bu9795a"), ("ht1621-6digit", "ht1622")])
def test_a_chip_with_other_backplanes_is_refused(load, name, chip):
    with pytest.raises(Problem, match="cannot drive the overlay's LCD panel"):
        load(name, f"chip={chip}")


def test_the_voltage_properties_reach_a_generated_overlay(load):
    config = config_of(load("cbs106", "contrast=4 vlcd_pin=output"))
    assert "contrast = <4>;" in overlay.source([config])
    assert 'holtek,vlcd-pin = "output";' in overlay.source([config])


def test_an_ignored_contrast_does_not_limit_the_choice_of_chip(load):
    root = load("4digit", "chip=pcf8576", new="contrast = <5>;")
    assert config_of(root).chip == "pcf8576"
    warning, = warning_rules.warning_messages(root)
    assert '"contrast" is ignored' in warning


@pytest.mark.parametrize("use, warnings", [("segment", 0), ("vdd", 1)])
def test_an_element_on_the_vlcd_pin_gets_a_warning(load, use, warnings):
    root = load("cbs106", f"vlcd_pin={use}", "led@",
                "led@0,2b { reg = <0 43>; }; led@")
    assert sum("SEG 43 never" in each for each
               in warning_rules.warning_messages(root)) == warnings
