# SPDX-License-Identifier: GPL-2.0-only
"""make mutants is not part of CI, so see here that none has gone stale."""

import re

from vboard.host import ROOT, run

PATCHES = sorted((ROOT / "tests/mutants").glob("*.patch"))


def test_each_mutant_applies_and_names_a_test():
    assert PATCHES
    for patch in PATCHES:
        run("env", "GIT_DIR=/nonexistent", "git", "apply", "--check", patch,
            cwd=ROOT)
        module, test = re.search(r"(?m)^Caught-by: (.*)::(\w+)",
                                 patch.read_text()).groups()
        assert f"def {test}(" in (ROOT / "tests" / module).read_text(), patch
