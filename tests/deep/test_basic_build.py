# SPDX-License-Identifier: GPL-2.0-only
"""Building the basic driver, which has no text engine."""

import re
import shutil

import pytest

from vboard import kbuild, kernels
from vboard.host import ROOT, BoardError, run


@pytest.mark.parametrize("arguments, message", [
    ([kbuild.BASIC], "needs the kernel's own line-display"),
    (["CONFIG_SEGLCD_TEXT=no"], 'must be y or n, not "no"'),
    ([kbuild.BASIC, "deb"], "DKMS always builds the text engine")])
def test_make_refuses_what_it_cannot_build(tmp_path, arguments, message):
    checkout = shutil.copytree(ROOT, tmp_path / "seglcd",
                               ignore=shutil.ignore_patterns(".git", "build"))
    with pytest.raises(BoardError, match=re.escape(message)):
        run("make", f"KDIR={kernels.stock('6.12').kdir}", *kernels.MAKE_ARM64,
            *arguments, cwd=checkout)
