# SPDX-License-Identifier: GPL-2.0-only
"""The Makefile, called as Yocto's module class calls it."""

import re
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


def test_the_recipe_builds_and_installs_the_feed(tmp_path):
    """Expand the recipe's shell functions as BitBake would, and run them."""
    clone = shutil.copytree(ROOT, tmp_path / "seglcd",
                            ignore=shutil.ignore_patterns(".git", "build"))
    variables = {"S": clone, "D": tmp_path, "bindir": "/usr/bin",
                 "systemd_system_unitdir": "/lib/systemd/system",
                 "CC": f"{host.ARMHF.cross}gcc -mthumb", "CFLAGS": "-O2 -g",
                 "LDFLAGS": "-static"}
    recipe = (ROOT / "scripts/packaging/yocto/seglcd.bb").read_text()
    steps = "".join(re.findall(r"(?ms)^do_\w+:append\(\) {(.*?)^}", recipe))
    run("sh", "-ec", 'oe_runmake() { make "$@"; }' + re.sub(
        r"\${(\w+)}", lambda name: str(variables[name[1]]), steps), cwd=clone)
    feed = tmp_path / "usr/bin/seglcd-feed"
    assert "time" in run("qemu-arm", feed, "--list")
