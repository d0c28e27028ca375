# SPDX-License-Identifier: GPL-2.0-only
"""The driver inside a kernel tree, on 32-bit Arm, down to the final link."""

import shutil

import pytest

from vboard import host, kernels
from vboard.host import ROOT, run

pytestmark = pytest.mark.deep_only

WORK = host.CACHE / "in-tree"
TREE = WORK / "linux"
# FUTEX brings RT_MUTEXES, as I2C does; were that to change, all would rebuild.
BASE = ("MMU=y ARCH_MULTIPLATFORM=y EXPERT=y MODULES=y SYSFS=y AUXDISPLAY=y "
        "FUTEX=y GPIOLIB=y ")
INPUTS = ("Kconfig", "scripts/add-to-kernel", "drivers/**/*",
          "Documentation/ABI/**/*", "Documentation/devicetree/**/*")
# Each option, with its probe function and its module
DRIVERS = {"SEGLCD_PCA85276": ("pca85276", "pca85276"),
           "SEGLCD_PCA8551_I2C": ("pca8551_i2c", "pca8551-i2c"),
           "SEGLCD_BU9796_I2C": ("bu9796_i2c", "bu9796-i2c"),
           "SEGLCD_HT16C22": ("ht16c22", "ht16c22"),
           "SEGLCD_PCA8551_SPI": ("pca8551_spi", "pca8551-spi"),
           "SEGLCD_BU9796_SPI": ("bu9796_spi", "bu9796-spi"),
           "SEGLCD_HT1621": ("ht1621_gpio", "ht1621"),
           "SEGLCD_LC75823": ("lc75823", "lc75823")}
# The buses, what the drivers are asked to be, and what each must come out as
CONFIGS = {"built in": ("I2C=y SPI=y", "y", "yyyyyyyy"),
           "modules": ("I2C=y SPI=y", "m", "mmmmmmmm"),
           "modular I2C": ("I2C=m SPI=y", "y", "mmmmyyyy"),
           "no I2C": ("SPI=y", "y", "nnnnyyyy"),
           "no SPI": ("I2C=m", "y", "mmmmnnyy")}


@pytest.fixture(scope="module")
def tree():
    with host.once(WORK) as needed:
        if needed:
            run("cp", "-al", kernels.source(), TREE)
    with host.locked(TREE):
        # Adding the same again would only make Kbuild do its work again.
        stamp, added = WORK / "added", host.digest(*(
            path.read_bytes() for pattern in INPUTS
            for path in sorted(ROOT.glob(pattern)) if path.is_file()))
        if not stamp.exists() or stamp.read_text() != added:
            # The cached tree may hold any version, with or without a manifest.
            run(ROOT / "scripts/add-to-kernel", "--force", TREE)
            run(ROOT / "scripts/add-to-kernel", TREE)
            stamp.write_text(added)
        yield TREE


def test_what_is_added(tree):
    aux = tree / "drivers/auxdisplay"
    for name in ("Kconfig", "Makefile"):
        assert (aux / name).read_text().count("seglcd/") == 1
        assert "seglcd" not in (kernels.source() / "drivers/auxdisplay"
                                / name).read_text()
    assert not (aux / "compat").exists()
    for name in ("devicetree/bindings/auxdisplay/nxp,pca85276.yaml",
                 "ABI/testing/sysfs-driver-seglcd",
                 "auxdisplay/seglcd/text.md"):
        assert (tree / "Documentation" / name).exists()


def test_what_is_no_kernel_tree_is_left_alone(tmp_path):
    with pytest.raises(host.BoardError, match="not a kernel source tree"):
        run(ROOT / "scripts/add-to-kernel", tmp_path)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", CONFIGS)
def test_it_builds(tree, tmp_path, name):
    buses, asked, expected = CONFIGS[name]
    output = WORK / name.replace(" ", "-")
    if not output.exists() and (WORK / "built-in").exists():
        shutil.copytree(WORK / "built-in", output, symlinks=True)
    options = (BASE + buses).split() + [
        f"{each}={asked}" for each in (*DRIVERS, "SEGLCD_ATTACH")]
    options.append("SEGLCD_TEXT=y")
    (tmp_path / "config").write_text("".join(f"CONFIG_{option}\n"
                                             for option in options))
    make = ("make", "-s", "-C", tree, f"O={output}", "ARCH=arm",
            "CROSS_COMPILE=arm-linux-gnueabihf-")
    assert not run(*make, f"KCONFIG_ALLCONFIG={tmp_path}/config",
                   "allnoconfig")
    assert "seglcd" not in run(*make, host.JOBS, "vmlinux", "modules")

    linked = run("arm-linux-gnueabihf-nm", output / "vmlinux")
    modules = (output / "modules.order").read_text()
    assert (" seglcd_chardevs_register" in linked) == ("y" in expected)
    assert " seglcd_attach_init" in linked or "/seglcd-attach.o" in modules
    assert expected == "".join(
        "y" if f" {symbol}_probe" in linked
        else "m" if f"/{module}.o" in modules else "n"
        for symbol, module in DRIVERS.values())
