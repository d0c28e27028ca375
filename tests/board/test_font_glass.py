# SPDX-License-Identifier: GPL-2.0-only
"""A description that is made from a font shows text on the real wiring."""

import re
import shlex

import pytest

from harness import benches, reference, user
from harness.benches import bench
from harness.mapping import parts_of
from harness.user import tool
from seglcdlib.board.display import DisplayDevice
from seglcdlib.cli import options, usage
from seglcdlib.map.saved import Journal
from seglcdlib.map.session import Session
from seglcdlib.map.wiring_mistakes import WiringMistakes, visible_parts

pytestmark = pytest.mark.kernels("6.12")

BARE_HT1621 = bench("ht1621", "spi")
BARE_PCF85176 = bench("pcf85176")
MODULE = benches.shipped("ht1621-6digit").glass
MODULE_FIRMWARE = (
    "--chip", "ht1621", "--digit-addresses", "10,8,6,4,2,0", "--font",
    "{0x7D, 0x60, 0x3e, 0x7a, 0x63, 0x5b, 0x5f, 0x70, 0x7f, 0x7b, 0x02}")
T1T2_FIRMWARE = (
    "--chip", "pcf85176", "--digit-addresses", "0x18,0x1a,0x1c,0x1e", "--font",
    "0xbe,0x06,0x7c,0x5e,0xc6,0xda,0xfa,0x0e,0xfe,0xde")


@pytest.mark.slow
@pytest.mark.parametrize("bare, firmware, real_line, text", [
    (BARE_PCF85176, T1T2_FIRMWARE, benches.shipped("t1t2").glass.lines[3],
     "12.34"),
    # The module only has decimal points before its last three digits.
    (BARE_HT1621, (*MODULE_FIRMWARE, "--points", "before"), MODULE.lines[0],
     "  12.34")], ids=["t1t2", "ht1621"])
def test_a_description_from_a_font_shows_12_34(rig, tmp_path, bare, firmware,
                                               real_line, text):
    rig.plug(bare)
    tool(rig, "overlay", *firmware, "-o", tmp_path / "glass.dts")
    tool(rig, "attach", tmp_path / "glass.dts")
    rig.echo(text)
    assert rig.lit == reference.still(real_line, text)


@pytest.mark.slow
def test_the_suggested_command_verifies_a_font(rig, tmp_path):
    def answer_with_differences():
        """Name the parts that differ from the picture that is drawn."""
        journal = Journal(tmp_path / "glass.map.json",
                          DisplayDevice(rig.path, "ht1621"))
        now = Session(journal, WiringMistakes(
            table.labels_by_element, table.layout, journal.elements, 4))
        return " ".join(map(str, visible_parts(now.wiring, rig.lit)
                            ^ visible_parts(parts_of(MODULE), rig.lit)))

    output = tmp_path / "glass.dts"
    rig.plug(BARE_HT1621)
    said = tool(rig, "overlay", *MODULE_FIRMWARE, "-o", output)
    _, *words = shlex.split(re.search("(?m)^  seglcd map .*", said)[0])
    table = options.read_table(usage.parse(words), "ht1621", 32, 4)
    with user.started(rig.machine, *words) as (process, read):
        status, _, said = user.answer_all(
            process, read, MODULE, lambda: rig.lit,
            differing=answer_with_differences)
    assert status == 0 and "and verified on the glass" in output.read_text()
    assert user.wiring(benches.from_overlay(output).glass) == user.wiring(
        MODULE)
    rig.echo("  12.34")
    assert rig.lit == reference.still(MODULE.lines[0], "  12.34")
