# SPDX-License-Identifier: GPL-2.0-only
"""The driver and the tool are released together, under one version."""

import pytest

from seglcdlib import VERSION


@pytest.mark.smoke
def test_the_module_has_the_tools_version(rig):
    assert rig.get("/sys/module/seglcd/version") == VERSION, (
        "change MODULE_VERSION in probe.c together with seglcdlib.VERSION")
