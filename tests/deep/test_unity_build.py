# SPDX-License-Identifier: GPL-2.0-only
"""Out of tree, each module is one translation unit. That must hide nothing."""

import re
import shutil

import pytest

from vboard import host, kbuild, kernels
from vboard.host import ROOT, run

SEPARATE = "SEGLCD_SEPARATE=1"


def global_symbols(modules):
    return {path.name: run(f"{host.CROSS}nm", "--extern-only", "-j",
                           "--defined-only", path) for path in modules}


def code_size(modules):
    return sum(int(size) for size in re.findall(
        r"^\.text +(\d+)", run(f"{host.CROSS}size", "-A", *modules), re.M))


def test_each_file_compiles_on_its_own_and_passes_sparse():
    """This finds a missing #include, or a use of another file's static."""
    kernel = kernels.stock("6.12")
    assert not kbuild.sparse(kernel, SEPARATE)

    built = kbuild.workspace_for(kernel, [SEPARATE]) / kbuild.DRIVER
    assert (built / "seglcd/core/update.o").exists()
    assert global_symbols(built.rglob("*.ko")) == global_symbols(
        kbuild.driver(kernel))

    separate, unity = (code_size(modules) for modules in (
        built.rglob("*.ko"), kbuild.driver(kernel)))
    assert unity < 1.02 * separate


@pytest.mark.deep_only
def test_a_change_in_a_subdirectory_is_rebuilt_and_in_srcversion(tmp_path):
    """Raspberry Pi OS and Ubuntu give every module a srcversion."""
    checkout = shutil.copytree(ROOT, tmp_path / "seglcd",
                               ignore=shutil.ignore_patterns(".git", "build"))
    driver = checkout / kbuild.DRIVER / "seglcd"

    def build():
        output = run("make", "-j2", f"KDIR={kernels.stock('6.12').kdir}",
                     *kernels.MAKE_ARM64, "KCFLAGS=-g0",
                     "CONFIG_MODULE_SRCVERSION_ALL=y", cwd=checkout)
        assert "jobserver unavailable" not in output
        return {field: run("modinfo", "-F", field, driver / "ht1621.ko")
                for field in ("srcversion", "edited")}

    before = build()
    with (driver / "chips/ht1621/module.c").open("a") as source:
        source.write('MODULE_INFO(edited, "yes");\n')
    after = build()
    assert after["edited"] == "yes\n"
    assert before["srcversion"] not in ("", after["srcversion"])

    with (driver / "chips/ht1621/ht1621.h").open("a") as header:
        header.write("#define EDITED\n")
    assert build()["srcversion"] != after["srcversion"]
