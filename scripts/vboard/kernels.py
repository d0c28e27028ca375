# SPDX-License-Identifier: GPL-2.0-only
"""The kernels that the board boots: fetched, built once, or the user's."""

import os
import re
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

from .debian import archive
from .host import (CACHE, CROSS, DEBUG_NEEDS, JOBS, ROOT, BoardError, digest,
                   once, require, run, step)

NAMES = ("6.1", "6.12", "debug")
MAKE_ARM64 = ("ARCH=arm64", f"CROSS_COMPILE={CROSS}")


@dataclass(frozen=True)
class Kernel:
    """An arm64 kernel, what modules build against, and its own modules."""

    name: str
    image: Path
    kdir: Path
    modules: Optional[Path]

    @property
    def release(self) -> str:
        """What uname -r gives."""
        header = self.kdir / "include/generated/utsrelease.h"
        return header.read_text().split('"')[1]


def fetch_stock(series: str, folder: Path) -> None:
    """Unpack Debian's kernel and headers, and make them work in place."""
    arm64 = archive()
    for flavour in (f"{series}-arm64", "arm64"):
        version = arm64.field(f"linux-image-{flavour}", "Version")
        if version.startswith(series + "."):
            break
    else:
        raise BoardError(f"the package sources offer no Linux {series} for "
                         "arm64; check that apt-get update works")
    image = arm64.dependency(f"linux-image-{flavour}", "linux-image-")
    headers = image.replace("-image-", "-headers-")
    arm64.unpack(folder, image, headers,
                 arm64.dependency(headers, "linux-headers-"))
    archive("host").unpack(folder, arm64.dependency(headers, "linux-kbuild-"))

    for kdir in (folder / "usr/src").glob("linux-headers-*-arm64"):
        makefile = kdir / "Makefile"
        makefile.write_text(re.sub(r"(?<=\s)/usr/src/", f"{folder}/usr/src/",
                                   makefile.read_text()))
        # With a vmlinux here, every module build would ask for pahole.
        (kdir / "vmlinux").unlink(missing_ok=True)


def stock(series: str) -> Kernel:
    """Debian's own kernel of a series, such as 6.12."""
    folder = CACHE / f"linux-{series}"
    with once(folder) as needed:
        if needed:
            with step(f"Fetching Debian's Linux {series} for arm64"):
                fetch_stock(series, folder)
    return Kernel(series, next(folder.glob("boot/vmlinuz-*")),
                  next(folder.glob("usr/src/linux-headers-*-arm64")),
                  next(folder.glob("**/lib/modules/*/kernel")))


def source() -> Path:
    """A clean tree of Debian's Linux 6.12."""
    folder = CACHE / "linux-source"
    with once(folder) as needed:
        if needed:
            with step("Fetching the source of Linux 6.12"):
                archive().unpack(folder / "deb", "linux-source-6.12")
                run("tar", "-C", folder, "-xf",
                    folder / "deb/usr/src/linux-source-6.12.tar.xz")
                shutil.rmtree(folder / "deb")
    return folder / "linux-source-6.12"


def debug() -> Kernel:
    """Linux 6.12 with the sanitizers and the kernel's own line-display."""
    config = ROOT / "tests/debug-kernel.config"
    folder = CACHE / f"linux-debug-{digest(config.read_bytes())}"
    with once(folder) as needed:
        if needed:
            require(DEBUG_NEEDS)
            make = ("make", "-C", str(source()), f"O={folder}", *MAKE_ARM64)
            with step("Building the debug kernel (once; some minutes)"):
                run(*make, f"KCONFIG_ALLCONFIG={config}", "allnoconfig")
                run(*make, JOBS, "Image", "modules")
    return Kernel("debug", folder / "arch/arm64/boot/Image", folder,
                  folder / "drivers")


def supplied_path(variable: str) -> Optional[Path]:
    """The file or folder that the user named in a make variable, if any."""
    value = os.environ.get(variable)
    if value and not Path(value).exists():
        raise BoardError(f"{variable}={value} does not exist")
    return Path(value).resolve() if value else None


def supplied() -> Optional[Kernel]:
    """The kernel that the user named with KERNEL, KDIR and KMODS, if any."""
    image = supplied_path("KERNEL")
    if not image:
        return None
    kdir = supplied_path("KDIR")
    if not kdir or not (kdir / "include/generated/utsrelease.h").exists():
        raise BoardError("KERNEL needs KDIR=<its headers or build folder>")
    return Kernel(f"own-{digest(str(kdir))}", image, kdir,
                  supplied_path("KMODS"))


def get(name: str) -> Kernel:
    """One of NAMES."""
    if name not in NAMES:
        raise BoardError(f"no kernel {name!r}; there are {', '.join(NAMES)}")
    return debug() if name == "debug" else stock(name)


def busybox() -> Path:
    """A static arm64 busybox: the board's whole user space."""
    own = supplied_path("BUSYBOX")
    if own:
        return own
    folder = CACHE / "busybox"
    with once(folder) as needed:
        if needed:
            with step("Fetching busybox"):
                archive().unpack(folder, "busybox-static")
    return next(folder.glob("**/bin/busybox"))
