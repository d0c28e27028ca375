# SPDX-License-Identifier: GPL-2.0-only
"""make mutants is not part of CI, so see here that none has gone stale."""

from mutants import run as mutants
from vboard.host import ROOT


def test_each_mutant_applies_and_names_a_test():
    assert mutants.PATCHES
    for patch in mutants.PATCHES:
        mutants.apply(patch, "--check", cwd=ROOT)
        module, test = mutants.test_of(patch).partition("[")[0].split("::")
        assert f"def {test}(" in (ROOT / "tests" / module).read_text(), patch
