# SPDX-License-Identifier: GPL-2.0-only
"""seglcd attach and show, with a half step, leading point and linked icon."""

import pytest

from harness import reference
from harness.benches import panel
from harness.user import tool
from seglcdlib.model import overlay
from seglcdlib.model.display_config import DisplayConfig
from vboard.sim import Chip

pytestmark = pytest.mark.kernels("6.12", "5.10")

GLASS = panel("88½", ".888", leds=[("defrost", 3)], symbols="degC")
TEMPERATURE, RATIO = GLASS.lines
DEFROST, = GLASS.leds
DEFROST.linked = True


def numerals(line, text):
    """Return the elements that show one numeral on each digit of a line."""
    return {digit.segments[name] for digit, char in zip(line.digits, text)
            for name in reference.font(7)[char]}


def check_display(rig):
    rig.sh("echo 21.5°C >/dev/linedisp; echo .125 >/dev/linedisp1; "
           "echo 1 >/sys/class/leds/lcd::defrost/brightness")
    rig.settles({*numerals(TEMPERATURE, "21"), TEMPERATURE.half_step,
                 *TEMPERATURE.symbols[0].elements,
                 RATIO.point, *numerals(RATIO, "125"), *DEFROST.elements})


@pytest.mark.slow
def test_an_attached_and_a_kept_display_have_the_parts(rig, tmp_path):
    path = tmp_path / "climate.dts"
    path.write_text(overlay.source([DisplayConfig("pca85276", GLASS, 4)]))
    rig.plug_bridge(Chip("pca85276"))
    tool(rig, "attach", str(path), "--target", "i2c-7", "--keep")
    check_display(rig)

    rig.do("unplug")
    rig.plug_bridge()
    rig.sh("/etc/seglcd/kept/attach kept")
    check_display(rig)
    assert tool(rig, "show", "--text").splitlines()[1:] == [
        '  line0: "21.5" degC', '  line1: ".125"', "  LED defrost: 1"]
    assert "LED lcd::defrost, 0 to 1" in tool(rig, "list")
    tool(rig, "detach", "lcd")
