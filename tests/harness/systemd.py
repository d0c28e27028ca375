# SPDX-License-Identifier: GPL-2.0-only
"""Debian's own systemd and udev, as the init of the amd64 board."""

import contextlib
import io
import shutil
import tarfile
from pathlib import Path

from vboard import host, kernels
from vboard.debian import archive

from . import rig as rigs

# The board's init runs this last, and the agent becomes a service.
HAND_OVER = """#!/bin/sh
mkdir -p /etc/systemd/system/sysinit.target.wants
cat >/etc/systemd/system/agent.service <<END
[Unit]
DefaultDependencies=no
[Service]
ExecStart=/bin/agent $1
END
ln -s ../agent.service /etc/systemd/system/sysinit.target.wants/
exec /lib/systemd/systemd --unit=multi-user.target --show-status=no
"""


def root():
    """The programs, their libraries, and no more of Debian than they need."""
    folder = host.CACHE / f"systemd-{host.digest(Path(__file__).read_bytes())}"
    with host.once(folder) as needed:
        if needed:
            packages = archive(arch="amd64")
            packages.unpack(folder, *(
                name for name in packages.closure("systemd", "udev", "kmod")
                if name.startswith(("lib", "systemd", "udev", "zlib"))))
            packages.unpack(folder / "util", "util-linux", "mount", "kmod")
            for program in ("usr/bin/flock", "bin/mount", "bin/kmod"):
                shutil.copy(folder / "util" / program, folder / program)
            for unused in ("util", "usr/share", "lib/udev/hwdb.d",
                           "usr/lib/x86_64-linux-gnu/gconv"):
                shutil.rmtree(folder / unused)
            for unit in folder.glob("lib/systemd/system/*.wants/*"):
                if "getty" in str(unit) or "logind" in unit.name \
                        or "firstboot" in unit.name:
                    unit.unlink()
            (folder / "etc/machine-id").write_text("1" * 32 + "\n")
            (folder / "etc/os-release").write_text("ID=debian\n")
            (folder / "etc/passwd").write_text("root:x:0:0::/:/bin/sh\n")
            (folder / "etc/group").write_text("root:x:0:\nlinedisp:x:9:\n")
            (folder / "bin/hand-over").write_text(HAND_OVER)
            (folder / "bin/hand-over").chmod(0o755)
    return folder


@contextlib.contextmanager
def boot(*extras):
    """A rig that has finished booting, with no module of ours loaded."""
    with rigs.boot(kernels.get("amd64"), extras=[root(), *extras],
                   load=False) as rig:
        rigs.until(lambda: rig.sh("systemctl is-system-running", None).strip()
                   in ("running", "degraded"), "systemd", 120)
        # systemd does not wait for udev to load the PC's own drivers.
        rig.sh("udevadm settle")
        yield rig


def keep(rig, folder, paths):
    """Copy some of the board's files, for the next boot to have them."""
    rig.sh(f"tar -cf /tmp/kept {paths}")
    tarfile.open(fileobj=io.BytesIO(rig.machine.get("/tmp/kept"))
                 ).extractall(folder)
