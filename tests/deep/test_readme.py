# SPDX-License-Identifier: GPL-2.0-only
"""Each command of the README, alone on a Debian that has only make."""

import os
import re

import pytest

from harness import chroot
from vboard.host import ROOT

pytestmark = [pytest.mark.deep_only,
              pytest.mark.skipif(os.geteuid(), reason="a chroot takes root")]

# make test-deep has the first command on the newer system; make test-readme
# has the rest, each of which installs and builds for minutes.
OLDER = pytest.param("bookworm", marks=pytest.mark.by_hand)


def command(start):
    """As the README prints it, but for sudo, as we are root already."""
    found, = re.findall(rf"(?m)^({start}.*?) +#",
                        (ROOT / "README.md").read_text())
    return found.replace("sudo ", "")


@pytest.fixture
def run(tmp_path, suite):
    with chroot.system(tmp_path, suite) as root:
        assert not chroot.inside(root, "for each in git perldoc python3 gcc;"
                                 "do command -v $each || true; done")
        yield lambda script: chroot.inside(
            root, f"mount -t devpts devpts /dev/pts; cd /new; {script}")


@pytest.mark.parametrize("suite", [OLDER, "trixie"])
def test_make_demo(run):
    assert "│       ▀   ▀▄▄▄▄  ▄  ▄▄▄▄▀        ▀  │" in run(
        command("make demo"))


@pytest.mark.by_hand
@pytest.mark.parametrize("suite", ["bookworm", "trixie"])
def test_make_test(run):
    assert re.search(r"\n\d{4,} passed, 0 failed\n$",
                     run(command("make test")))


@pytest.mark.by_hand
@pytest.mark.parametrize("suite", ["bookworm", "trixie"])
def test_the_steps_for_a_raspberry_pi(run):
    """Its kernel's headers and its boot folder come with the system."""
    run("mkdir -p /boot/firmware/overlays; echo >/boot/firmware/config.txt;"
        "apt install --no-install-recommends "
        "linux-headers-$(dpkg --print-architecture)")
    run(command("sudo apt install"))
    assert "nxp,pca85276" in run("modinfo -k $(ls /lib/modules) pca85276")
    run(command("sudo seglcd install"))
    assert "dtoverlay=seglcd-ht1621-6digit" in run(
        "cat /boot/firmware/config.txt")
