# SPDX-License-Identifier: GPL-2.0-only
"""For an unknown chip, the tool suggests the nearest one, as unconfirmed."""

import pytest

from seglcdlib import Problem
from seglcdlib.board.display import model_in_modalias
from seglcdlib.model import compiler, rules
from seglcdlib.model.chips import CHIPS, parse_order_code
from vboard.host import ROOT


@pytest.mark.parametrize("name, nearest", [
    ("vk1621b", "ht1621"), ("cs1621", "ht1621"), ("VK1621B-SSOP48", "ht1621"),
    ("vinka,vk1621", "ht1621"), ("TM1622", "ht1622"), ("ht16c21", "ht16c22"),
    ("PT6523", "lc75823"), ("lc75821", "lc75823"), ("bu97950", "bu9795a")])
def test_the_nearest_chip_is_suggested(name, nearest):
    with pytest.raises(Problem, match=f"no chip {name} .* nearest supported "
                       f"chip is {nearest} .* unconfirmed"):
        parse_order_code(name)


@pytest.mark.parametrize("name", ["tm1637", "ht16k33", "max7219", "lcd", ""])
def test_an_unrelated_name_gets_the_list_of_chips(name):
    with pytest.raises(Problem, match="the supported chips are pca8551, "):
        parse_order_code(name)


def test_an_unknown_compatible_gets_the_suggestion_too(tmp_path):
    path = tmp_path / "clone.dts"
    path.write_text((ROOT / "dts/seglcd-ht1621-6digit.dts").read_text(
        ).replace('"holtek,ht1621"', '"vinka,vk1621b"'))
    with pytest.raises(Problem, match=r"\(holtek,ht1621\), .* unconfirmed"):
        rules.check(compiler.read(path)[1])


@pytest.mark.parametrize("name", CHIPS)
def test_no_supported_chip_is_unknown_in_a_modalias(name):
    compatible = CHIPS[name].compatible
    for modalias in (f"i2c:{name}", f"of:NdisplayT(null)C{compatible}Cx,y"):
        assert model_in_modalias(modalias) == name
