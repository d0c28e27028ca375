# SPDX-License-Identifier: GPL-2.0-only
"""The Buildroot package, without Buildroot, which Debian does not ship.

A short makefile defines the variables that Buildroot gives a package, and runs
the package's commands. Kconfig, BusyBox and the modules are real.
"""

import shutil

import pytest

from harness import benches, reference
from harness.rig import MODULES, boot
from vboard import kernels
from vboard.host import ARMHF, ROOT, run

DEMO = benches.shipped("4digit")
MAKEFILE = """
INSTALL = install
KCONFIG_ENABLE_OPT = echo $(1)=y >>$(TARGET_DIR)/.config
generic-package = SEGLCD_PKGDIR = $(dir $(lastword $(MAKEFILE_LIST)))
include $(CURDIR)/ours/package/seglcd/seglcd.mk

# The target's name makes $(@D) the package's source directory.
$(SEGLCD_SITE)/step:
\t$(SEGLCD_$(STEP))
"""


@pytest.fixture
def buildroot(tmp_path):
    """Run one step of the package, which is in the second of two trees."""
    shutil.copytree(ROOT / "scripts/packaging/buildroot",
                    tmp_path / "ours/package/seglcd")
    shutil.copytree(ROOT, tmp_path / "ours/seglcd",
                    ignore=shutil.ignore_patterns(".git", "build"))
    (tmp_path / "target").mkdir()

    def step(name, *variables):
        run("make", "-f", "-", f"BR2_EXTERNAL={tmp_path}/bsp {tmp_path}/ours",
            f"TARGET_DIR={tmp_path}/target", f"STEP={name}", *variables,
            stdin=MAKEFILE, cwd=tmp_path)
        return tmp_path / "target"
    return step


def test_the_feed_is_built_with_the_target_compiler(buildroot):
    buildroot("BUILD_CMDS", "TARGET_CONFIGURE_OPTS="
              f'CC={ARMHF.cross}gcc CFLAGS="-Os" LDFLAGS="-static"')
    feed = buildroot("INSTALL_TARGET_CMDS") / "usr/bin/seglcd-feed"
    assert "time" in run("qemu-arm", feed, "--list")


def test_the_unit_starts_without_our_udev_rules(buildroot):
    target = buildroot("INSTALL_INIT_SYSTEMD")
    run("systemctl", f"--root={target}", "enable", "seglcd-feed@cpu")
    link, = target.glob("etc/systemd/system/multi-user.target.wants/*")
    unit = target / link.readlink().relative_to("/")
    assert ".device" not in unit.read_text()


def test_the_init_script_loads_the_drivers(buildroot, kernel):
    script = "/etc/init.d/S12seglcd"
    with boot(kernel, [DEMO], extras=[buildroot("INSTALL_INIT_SYSV")],
              load=False) as rig:
        rig.plug(DEMO, bound=False)
        assert rig.sh(f"{script} start") == "Loading seglcd: OK\n"
        rig.sh("ls -d " + " ".join(f"/sys/module/{name.replace('-', '_')}"
                                   for name in MODULES))
        rig.echo("12.34")
        rig.sh(f"{script} stop")
        assert rig.lit == reference.still(DEMO.glass.lines[0], "12.34")

        rig.sh("rmmod ht1621; rm /lib/modules/*/ht1621.ko")
        assert rig.sh(f"{script} start", 1).endswith("FAIL\n")
        rig.sh("sed -i /seglcd/d /lib/modules/*/modules.dep")
        assert "no modules are installed" in rig.sh(f"{script} start", 1)
        rig.finish()


@pytest.mark.deep_only
@pytest.mark.kernels("debug")
def test_a_minimal_kernel_gets_regmap(buildroot, kernel, tmp_path):
    def configure(*variables):
        (tmp_path / "target/.config").write_text(
            "CONFIG_I2C=y\nCONFIG_SPI=y\nCONFIG_GPIOLIB=y\n")
        wanted = buildroot("LINUX_CONFIG_FIXUPS", *variables) / ".config"
        run("make", "-C", kernel.kdir / "source", f"O={tmp_path}/linux",
            *kernels.MAKE_ARM64, f"KCONFIG_ALLCONFIG={wanted}", "allnoconfig")
        return set((tmp_path / "linux/.config").read_text().splitlines())

    regmap = {"CONFIG_REGMAP_I2C=y", "CONFIG_REGMAP_SPI=y"}
    without = configure()
    assert "CONFIG_LEDS_CLASS=y" in without and not regmap & without
    assert regmap <= configure("BR2_PACKAGE_SEGLCD_PCA8551=y")
