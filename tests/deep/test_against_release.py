# SPDX-License-Identifier: GPL-2.0-only
"""The tool, compared with that of the first release."""

import json
import subprocess
import sys

import pytest

from harness import benches, mapping, release, tables, user
from vboard.host import run

# Prints the answers that the release's own test of mapping takes
PLAY = """
import json, sys
from seglcdlib.glass import Digit, Glass, Led, Line
from test_map import play
print([play(Glass([Line("x", 7, [Digit(*each) for each in digits])],
                  [Led(*led) for led in leds]))
       for digits, leds in json.load(sys.stdin)])
"""


@pytest.fixture(scope="module")
def old(tmp_path_factory):
    return release.unpack(tmp_path_factory.mktemp("release") / "seglcd")


@pytest.mark.parametrize("digits", [2, 3, 6, 12])
def test_mapping_takes_a_third_fewer_answers(old, digits):
    glasses = [mapping.scattered(seed, digits) for seed in range(8)]
    before = json.loads(run(
        "env", "-C", old, "PYTHONPATH=scripts:tests:tests/host",
        sys.executable, "-B", "-c", PLAY, stdin=json.dumps([
            ([(digit.segments, digit.point)
              for digit in glass.lines[0].digits],
             [(led.function, led.elements) for led in glass.leds])
            for glass in glasses])))
    for glass, answers in zip(glasses, before):
        assert mapping.answers_before_verification(glass) <= answers * 2 / 3


@pytest.mark.parametrize("name, options", tables.REAL_GLASS)
def test_a_table_keeps_its_result(old, tmp_path, name, options):
    (tmp_path / "table").write_text(tables.of(benches.shipped(name).glass))
    before, after = (tables.glass_of(subprocess.run(
        [*tool, "overlay", tmp_path / "table", "--chip", "pca85276",
         "--wiring", "1-40=0-39", *options], capture_output=True, text=True,
        check=True).stdout, tmp_path)
        for tool in ([sys.executable, old / "scripts/seglcd"], user.TOOL))
    assert before == after
