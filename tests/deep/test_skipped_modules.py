# SPDX-License-Identifier: GPL-2.0-only
"""make says which modules the kernel's configuration rules out, and why."""

import re
import shutil

import pytest

from vboard import host, kbuild, kernels
from vboard.host import ROOT, run

CORES = {"bu9796-core", "pca8551-core"}
# The options to turn off, and the reason expected for each skipped module
CASES = {
    "": {},
    "REGMAP_I2C REGMAP_SPI": {"pca8551-i2c": "REGMAP_I2C",
                              "pca8551-spi": "REGMAP_SPI"},
    "I2C REGMAP_I2C CONFIGFS_FS": {"bu9796-i2c": "I2C", "pca85276": "I2C",
                                   "pca8551-i2c": "I2C", "ht16c22": "I2C",
                                   "seglcd-attach": "CONFIGFS_FS"}}


@pytest.mark.deep_only
def test_make_names_each_module_that_it_skips(kernel, tmp_path):
    clone = shutil.copytree(ROOT, tmp_path / "seglcd",
                            ignore=shutil.ignore_patterns(".git", "build"))
    everything = {path.stem for path in kbuild.driver(kernel)}
    for options, reasons in CASES.items():
        said = run("make", host.JOBS, f"KDIR={kernel.kdir}", "KCFLAGS=-g0",
                   *kernels.MAKE_ARM64,
                   *(f"CONFIG_{option}=" for option in options.split()),
                   cwd=clone)
        assert sorted(re.findall(
            r"(?m)^seglcd: skipping (\S+): .* lacks CONFIG_(\w+)$", said
        )) == sorted(reasons.items())
        assert ("regmap cannot be enabled directly" in said) == (
            "REGMAP_I2C" in reasons.values())

        order = (clone / kbuild.DRIVER / "modules.order").read_text()
        built = set(re.findall(r"(?m)([\w-]+)\.k?o$", order))
        assert everything - built - CORES == set(reasons)
