# SPDX-License-Identifier: GPL-2.0-only
"""Make the debug kernel's allocations fail, one after the other."""

import itertools

from vboard.machine import Op


def starved(rig, path, data):
    """Write with the 1st, 2nd, ... allocation failing; yield each result."""
    rig.sh("cd /sys/kernel/debug/failslab; echo N > ignore-gfp-wait;"
           "echo 0 > verbose")
    for nth in itertools.count(1):
        result, left = rig.machine.request(Op.STARVE, (nth,), path, data)
        yield result
        if int(left):
            assert result > 0
            return
