# SPDX-License-Identifier: GPL-2.0-only
"""The package, DKMS, udev and make install, all away from the real system."""

import re
import shutil

import pytest

from harness import benches, reference
from harness.benches import bench, panel
from harness.rig import MODULES, boot, until
from seglcdlib import VERSION
from vboard import host, kbuild, kernels
from vboard.debian import archive
from vboard.host import ROOT, run

DEMO = benches.shipped("4digit")
TEXT = reference.still(DEMO.glass.lines[0], "12.34")
LABELLED = panel("88", "88", leds=[("low cell", 1)])
LABELLED.lines[1].label = "../a b;$(touch pwned)%k°"
TWO_LINES = bench("pca8551", "spi", LABELLED)


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    return shutil.copytree(ROOT, tmp_path_factory.mktemp("clone") / "seglcd",
                           ignore=shutil.ignore_patterns(".git", "build"))


@pytest.fixture(scope="module")
def deb(clone):
    run("make", "deb", cwd=clone)
    architecture = run("dpkg", "--print-architecture").strip()
    return clone / f"build/seglcd-dkms_{VERSION}_{architecture}.deb"


@pytest.fixture(scope="module")
def unpacked(deb, tmp_path_factory):
    root = tmp_path_factory.mktemp("root")
    run("dpkg-deb", "-x", deb, root)
    return root


def test_lintian(deb):
    report = run("lintian", "--allow-root", deb)
    assert not re.findall(r"(?m)^[EW]: .*", report)


def test_the_installed_tool_and_its_manual(unpacked):
    tool = unpacked / "usr/bin/seglcd"
    manual = run("man", "--warnings", "-l",
                 unpacked / "usr/share/man/man1/seglcd.1.gz")
    for command in ("list", "show", "map", "web", "overlay", "install",
                    "attach", "detach", "doctor"):
        for option in re.findall(r"--[a-z-]{3,}",
                                 run(tool, command, "--help")):
            assert option.rstrip("-") in manual


def test_the_installed_feed_and_its_manual(unpacked):
    manual = run("man", "--warnings", "-l",
                 unpacked / "usr/share/man/man1/seglcd-feed.1.gz")
    assert "warning" not in manual
    for option in re.findall(r"--[a-z-]+", run(
            unpacked / "usr/bin/seglcd-feed", "--help")):
        assert option in manual


def test_a_cross_compiled_package_has_a_feed_for_the_board(clone, tmp_path):
    run("make", "deb", f"CROSS_COMPILE={host.ARMHF.cross}", cwd=clone)
    package = clone / f"build/seglcd-dkms_{VERSION}_armhf.deb"
    assert "libc6 (>= 2." in run("dpkg-deb", "--field", package, "Depends")
    run("dpkg-deb", "-x", package, tmp_path)
    assert "time" in run("qemu-arm", "-L", "/usr/arm-linux-gnueabihf",
                         tmp_path / "usr/share/seglcd/seglcd-feed", "--list")


def test_the_installed_manual_has_all_that_it_links_to(unpacked):
    folder = unpacked / "usr/share/doc/seglcd-dkms"
    links = {link for page in folder.glob("*.md") for link in re.findall(
        r"\]\(([^):#]+)[#)]", page.read_text())}
    assert "devicetree/bindings/auxdisplay" in links
    assert not [link for link in links if not (folder / link).exists()]
    assert (folder / "devicetree/bindings/auxdisplay/segment-lcd.yaml"
            ).is_file()


@pytest.mark.parametrize("series", ["5.10", "6.12"])
@pytest.mark.deep_only
def test_dkms_builds_modules_that_work(unpacked, tmp_path, series):
    kernel = kernels.stock(series)
    run("env", *kernels.MAKE_ARM64, "dkms", "build", f"seglcd/{VERSION}",
        "-k", f"{kernel.release}/aarch64", "--kernelsourcedir", kernel.kdir,
        "--sourcetree", unpacked / "usr/src", "--dkmstree", tmp_path,
        cwd=tmp_path)
    modules = list(tmp_path.glob("seglcd/*/*/*/module/*.ko"))
    # The core, seglcd-attach, seglcd-linedisp and two shared chip modules
    assert len(modules) == len(MODULES) + 5
    shipped = benches.from_overlay(
        unpacked / "usr/share/seglcd/overlays/seglcd-4digit.dtbo")
    with boot(kernel, [shipped], modules) as rig:
        rig.plug(shipped)
        rig.echo("12.34")
        assert rig.lit == TEXT


@pytest.mark.deep_only
def test_install_and_uninstall(clone, tmp_path):
    """Built for a kernel with a boot message, which is tried on the way."""
    kernel = kernels.stock("6.12")
    make = ("make", host.JOBS, f"KDIR={kernel.kdir}", *kernels.MAKE_ARM64,
            f"DESTDIR={tmp_path}", "CONFIG_MODULE_SIG_ALL=",
            "CONFIG_MODULE_COMPRESS_XZ=", "CONFIG_MODULE_COMPRESS_ALL=",
            'KCFLAGS=-DCONFIG_PANEL_BOOT_MESSAGE=\\"12.34\\"')

    def files():
        return [path for path in tmp_path.rglob("*") if not path.is_dir()]

    run(*make, "install", cwd=clone)
    assert VERSION in run(tmp_path / "usr/local/bin/seglcd", "--version")
    assert "AArch64" in run("readelf", "-h",
                            tmp_path / "usr/local/bin/seglcd-feed")
    with boot(kernel, [DEMO], list(tmp_path.rglob("*.ko"))) as rig:
        rig.plug(DEMO)
        assert rig.lit == TEXT
    run(*make, "uninstall", cwd=clone)
    assert not files()

    run(*make, "dkms-install", cwd=clone)
    assert not [path for path in files() if ".mod" in path.name]
    assert (tmp_path / f"usr/src/seglcd-{VERSION}/dkms.conf").exists()
    run(*make, "dkms-uninstall", "clean", cwd=clone)
    assert not files() and not list(clone.rglob("*.ko"))


def test_systemd_accepts_the_units(clone, tmp_path):
    run("make", "dkms-install", f"DESTDIR={tmp_path}", "PREFIX=/usr",
        cwd=clone)
    units = sorted(tmp_path.glob("lib/systemd/system/seglcd*"))
    for unit in units:
        unit.write_text(unit.read_text().replace("=/usr", f"={tmp_path}/usr"))
    assert len(units) == 5 and not list(tmp_path.rglob("*.wants/*.service"))
    assert not run("systemd-analyze", "verify", "--man=no", *units)


@pytest.mark.deep_only
def test_the_demo_on_a_kernel_of_ones_own():
    kernel = kernels.stock("6.12")
    assert "│       ▀   ▀▄▄▄▄  ▄  ▄▄▄▄▀        ▀  │" in run(
        "make", "demo", "TEXT=12.34", f"KERNEL={kernel.image}",
        f"KDIR={kernel.kdir}", f"KMODS={kernel.modules}",
        f"BUSYBOX={kernels.busybox()}", cwd=ROOT)


@pytest.mark.parametrize("series", ["5.10", "6.1"])
@pytest.mark.deep_only
def test_sparse_on_older_kernels(series):
    assert not kbuild.sparse(kernels.stock(series))


def udev():
    """Debian's udev for arm64, with only the rule that loads modules."""
    folder = host.CACHE / "udev"
    with host.once(folder) as needed:
        if needed:
            archive().unpack(folder, *(name for name in archive().closure(
                "udev") if name.startswith(("lib", "udev"))))
            for unused in ("usr/share", "etc"):
                shutil.rmtree(folder / unused)
            for rules in folder.glob("**/rules.d/*"):
                if rules.name != "80-drivers.rules":
                    rules.unlink()
            (folder / "etc").mkdir()
            (folder / "etc/group").write_text("root:x:0:\nlinedisp:x:9:\n")
            (folder / "etc/passwd").write_text(
                "root:x:0:0::/:/bin/sh\nmember:x:1:9::/:/bin/sh\n"
                "other:x:2:2::/:/bin/sh\n")
    return folder


def test_udev_loads_the_driver_names_lines_and_admits_the_group(unpacked):
    kernel = kernels.stock("6.12")
    with boot(kernel, [TWO_LINES], kbuild.driver(kernel),
              [udev(), unpacked]) as rig:
        rig.sh("rmmod pca8551_spi; /lib/systemd/systemd-udevd --daemon "
               ">/dev/null 2>&1; udevadm control --ping")
        rig.plug(TWO_LINES, bound=None)
        until(lambda: rig.exists("/dev/linedisp1"))
        rig.sh("udevadm settle")
        chip = rig.sh("basename $(realpath /sys/class/misc/linedisp/device)")
        assert rig.sh("echo /dev/linedisp-*").split() == [
            f"/dev/linedisp-{own}{label}" for own in ("", f"{chip.strip()}-")
            for label in (".._a_b___touch_pwned__k°", "line0")]
        assert not rig.exists("/pwned")

        line, led = "/sys/class/misc/linedisp", "/sys/class/leds/lcd::low cell"
        writes = ["42 > /dev/linedisp-line0", f"1 > {line}/device/blink",
                  f"right > {line}/align", f"round > {line}/overflow",
                  f"600000 > {line}/timeout_ms",
                  f"1 > {line}/device/retain_state_shutdown",
                  f"7 > {line}/line/message",
                  f'timer > "{led}/trigger"', f'9 > "{led}/delay_on"',
                  f'0 > "{led}/brightness"']
        for write in writes:
            assert "denied" in rig.sh(f"su other -c 'echo {write}'", 1)
            rig.sh(f"su member -c 'echo {write}'; udevadm settle")
        rig.settles(reference.still(LABELLED.lines[0], "7", right=True))
        assert rig.chip.blink_hz == 1
        assert "denied" in rig.sh(
            f"su member -c 'echo > {line}/device/driver_override'", 1)
