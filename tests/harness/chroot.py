# SPDX-License-Identifier: GPL-2.0-only
"""A minimal Debian in a folder, with a copy of the project and no git."""

import contextlib
import shutil

from vboard import debian, host
from vboard.host import ROOT, run

FOR_DKMS = ("dkms", "python3", "device-tree-compiler", "sudo", "adduser",
            "gcc", "libc6-dev", "linux-headers-$(dpkg --print-architecture)")


def inside(root, script):
    """Run a script there. Its mounts go with its namespace."""
    return run("unshare", "--mount", "--pid", "--fork",
               f"--mount-proc={root}/proc", "chroot", root, "env", "-i",
               "PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin",
               "HOME=/root", "DEBIAN_FRONTEND=noninteractive", "sh", "-ec",
               script)


def pristine(suite, *packages):
    """The least that debootstrap makes, with make and any other packages."""
    folder = host.CACHE / f"chroot-{suite}-{host.digest(*packages)}"
    with host.once(folder) as needed:
        if needed and packages:
            run("cp", "-a", pristine(suite), folder / "root")
            inside(folder / "root", "apt-get install -y --no-install-"
                   f"recommends {' '.join(packages)}; apt-get clean")
        elif needed:
            run("debootstrap", "--variant=minbase", "--include=make", suite,
                folder / "root", debian.mirror())
            # Nothing here has to outlast a crash, and no one is there to ask.
            (folder / "root/etc/dpkg/dpkg.cfg.d/unsafe").write_text(
                "force-unsafe-io\n")
            (folder / "root/etc/apt/apt.conf.d/yes").write_text(
                'APT::Get::Assume-Yes "true";\n')
            inside(folder / "root", "apt-get update; apt-get clean")
    return folder / "root"


@contextlib.contextmanager
def system(folder, suite, *packages):
    """A system to use up, with the project in /new."""
    root = folder / "root"
    run("cp", "-a", pristine(suite, *packages), root)
    shutil.copytree(ROOT, root / "new",
                    ignore=shutil.ignore_patterns(".git", "build"))
    try:
        yield root
    finally:
        shutil.rmtree(root)
