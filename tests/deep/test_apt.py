# SPDX-License-Identifier: GPL-2.0-only
"""apt, DKMS and make dkms-install for real, in a chroot of Debian 13."""

import os

import pytest

from harness import chroot, release
from harness.chroot import inside
from seglcdlib import VERSION
from vboard import debian, host

SUITE = "trixie"

pytestmark = pytest.mark.skipif(os.geteuid(), reason="a chroot takes root")


@pytest.fixture
def system(tmp_path):
    with chroot.system(tmp_path, SUITE, *chroot.FOR_DKMS) as root:
        (root / "boot/firmware/overlays").mkdir(parents=True)
        yield root


def modules(root):
    return list(root.glob("usr/lib/modules/*/updates/dkms/*"))


def test_install_upgrade_and_remove(system):
    release.unpack(system / "old")
    overlays = system / "boot/firmware/overlays"
    install = "make deb; apt-get install -y --no-install-recommends ./*/*.deb"

    inside(system, f"cd /old; {install}")
    assert "seglcd/1.0.0" in inside(system, "dkms status") and modules(system)
    (overlays / "seglcd-spi.dtbo").write_text("mine")

    said = inside(system, f"cd /new; {install}")
    assert "the running kernel has no headers" in said
    status, = inside(system, "dkms status").splitlines()
    assert f"seglcd/{VERSION}" in status and status.endswith("installed")
    assert "nxp,pca85276" in inside(
        system, "modinfo -k $(ls /lib/modules) pca85276")
    assert VERSION in inside(system, "getent group linedisp; seglcd --version")
    assert "time" in inside(system, "seglcd-feed --list")
    assert b"compatible{" in (overlays / "seglcd-bare.dtbo").read_bytes()

    inside(system, "apt-get purge -y seglcd-dkms")
    assert not inside(system, "dkms status; find /usr /var/lib/dkms -name "
                      "'*seglcd*'") and not modules(system)
    assert [path.read_text() for path in overlays.iterdir()] == ["mine"]


@pytest.mark.deep_only
def test_dkms_install_serves_every_kernel_with_headers(system):
    # The chroot's kernel is not the running one. Beside it: one with no
    # headers, one too old, and one whose headers are broken.
    inside(system, "cd /lib/modules; mkdir -p 6.0.1 4.19.1/build 6.0.2/build;"
           "touch 4.19.1/build/Makefile 6.0.2/build/Makefile")
    said = inside(system, "cd /new; ! make dkms-install")
    assert "did not build for: 6.0.2\n" in said and modules(system)

    inside(system, "cd /new; make dkms-uninstall; rm -r /lib/modules/*")
    assert "sudo apt install linux-headers" in inside(
        system, "cd /new; ! make dkms-install")
    assert not inside(system, "dkms status; find /usr -name '*seglcd*'")


@pytest.mark.parametrize("suite", ["bookworm", "trixie"])
@pytest.mark.deep_only
def test_an_arm64_host_can_install_what_the_tests_need(suite):
    needs = {**host.board_needs(native=True), **host.DEBUG_NEEDS,
             **host.TEST_NEEDS, **host.DEEP_NEEDS, **host.ARMHF_NEEDS}
    assert "qemu-system-arm" in debian.archive(suite).closure(*needs)
