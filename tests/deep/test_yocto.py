# SPDX-License-Identifier: GPL-2.0-only
"""The Makefile, called as Yocto's module class calls it."""

import shutil

import pytest

from vboard import host, kbuild, kernels
from vboard.host import ROOT, run


@pytest.mark.deep_only
@pytest.mark.kernels("debug")
def test_yoctos_module_class(kernel, tmp_path):
    """The kernel's source and build directories differ, and KDIR is unset."""
    clone = shutil.copytree(ROOT, tmp_path / "seglcd",
                            ignore=shutil.ignore_patterns(".git", "build"))
    installed = tmp_path / "modules"
    make = ("make", host.JOBS, f"KERNEL_SRC={kernel.kdir}/source",
            f"O={kernel.kdir}", *kernels.MAKE_ARM64)
    run(*make, cwd=clone)
    run(*make, "DEPMOD=echo", f"MODLIB={installed}", "modules_install",
        cwd=clone)
    assert {path.stem for path in installed.rglob("*.ko")} == {
        path.stem for path in kbuild.driver(kernel)}
