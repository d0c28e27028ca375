# SPDX-License-Identifier: GPL-2.0-only
"""Building the basic driver, which has no text engine."""

import re
import shutil

import pytest

from harness import schema
from seglcdlib.model.chips import DRIVERS
from vboard import host, kbuild, kernels
from vboard.host import ROOT, BoardError, run

WORK = host.CACHE / "in-tree-basic"
DRIVER = "drivers/auxdisplay/seglcd"
OPTIONS = "MMU ARCH_MULTIPLATFORM EXPERT SYSFS AUXDISPLAY GPIOLIB I2C SPI OF"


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


@pytest.fixture(scope="module")
def tree():
    with host.once(WORK) as needed:
        if needed:
            run("cp", "-al", kernels.source(), WORK / "linux")
    with host.locked(WORK / "linux"):
        yield WORK / "linux"


@pytest.mark.deep_only
@pytest.mark.parametrize("family", DRIVERS)
def test_one_family_passes_the_kernels_checks(tree, tmp_path, family):
    said = run(ROOT / "scripts/add-to-kernel", "--force", "--basic", family,
               tree)
    drivers = re.findall(r"CONFIG_(SEGLCD_\w+)", said)
    (tmp_path / "config").write_text("".join(
        f"CONFIG_{option}=y\n" for option in (*OPTIONS.split(), *drivers)))
    make = ("make", "-s", host.JOBS, "-C", tree, f"O={WORK}/build", "ARCH=arm",
            "CROSS_COMPILE=arm-linux-gnueabihf-")
    assert not run(*make, f"KCONFIG_ALLCONFIG={tmp_path}/config",
                   "allnoconfig")
    run(*make, "vmlinux")
    linked = run("arm-linux-gnueabihf-nm", WORK / "build/vmlinux")
    assert f" {family}_probe" in linked and " seglcd_basic_update" in linked
    assert not run(*make, "W=1", "C=2", f"{DRIVER}/")

    # On this kernel, reader.h ends with a backport of a for_each macro.
    backported = tree / DRIVER / "panel/reader.h"
    checkpatch = ("env", "GIT_DIR=/nonexistent", "scripts/checkpatch.pl",
                  "--strict", "--terse", "--no-summary", "-f")
    assert not run(*checkpatch, f"{DRIVER}/Kconfig",
                   *set((tree / DRIVER).rglob("*.[ch]")) - {backported},
                   cwd=tree)
    assert not run(*checkpatch, "--ignore=MACRO_ARG_REUSE",
                   "--ignore=MACRO_ARG_PRECEDENCE", backported, cwd=tree)

    bindings = tree / schema.BINDINGS
    ours = [path for path in (bindings / "auxdisplay" / each.name
                              for each in schema.OURS) if path.exists()]
    assert ours
    assert not run("yamllint", "-c", bindings / ".yamllint", *ours,
                   bindings / "vendor-prefixes.yaml")
    assert not schema.dt_schema("dt-doc-validate", "-u", bindings, *ours)
