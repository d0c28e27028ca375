# SPDX-License-Identifier: GPL-2.0-only
"""The KUnit suites, on the debug kernel."""

import os
import re

import pytest

from vboard import kbuild


@pytest.mark.kernels("debug")
def test_kunit(rig, kernel):
    module, = kbuild.build(kernel, "tests/kunit", also=["tests/fuzz"])
    rig.machine.put("/tmp/kunit.ko", module.read_bytes(), os.O_CREAT)
    results = rig.sh("insmod /tmp/kunit.ko; cat /sys/kernel/debug/kunit/*/"
                     "results; rmmod seglcd_kunit")
    assert "not ok" not in results, results
    assert sorted(re.findall(r"^ok \d+ (\S+)", results, re.MULTILINE)) == [
        "seglcd-parsers", "seglcd-planner"]
