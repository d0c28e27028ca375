# SPDX-License-Identifier: GPL-2.0-only
"""The sysfs file that says whether a notice covers a line."""

from harness import benches, reference

DEMO = benches.shipped("4digit")


def test_notice_is_1_until_the_last_notice_ends(rig):
    line = rig.plug(DEMO).lines[0]
    rig.echo("12.34")
    first, second = rig.open(), rig.open()
    assert rig.get("./notice") == "0"
    for file in (first, second):
        file.write("\033[?1049hErr\n")
    second.write("\033[?1049l")
    assert rig.get("./notice") == "1"
    assert rig.lit == reference.still(line, "Err")
    first.close()
    assert rig.get("./notice") == "0"
    rig.settles(reference.still(line, "12.34"))
