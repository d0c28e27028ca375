# SPDX-License-Identifier: GPL-2.0-only
"""The kernels that the board boots: fetched, built once, or the user's."""

import os
import re
import shlex
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

from .debian import Archive, archive
from .host import (AMD64, AMD64_NEEDS, ARM64, ARMHF, ARMHF_NEEDS, CACHE,
                   DEBUG_NEEDS, JOBS, ROOT, Arch, BoardError, digest, once,
                   require, run, step)

# The suite of each stock kernel. Debian 12's build tools run on 13 too, but
# not the other way round.
STOCK = {"5.10": "bullseye", "6.1": "bookworm", "6.12": "bookworm"}
FLAVOURS = {ARM64: "arm64", ARMHF: "armmp", AMD64: "amd64"}
NEWEST = "trixie-backports"
# Linux 6.12 on other processors
OTHERS = {"arm32": ARMHF, "amd64": AMD64}
NAMES = (*STOCK, "debug", *OTHERS)
MAKE_ARM64 = ARM64.make


@dataclass(frozen=True)
class Kernel:
    """A kernel, what modules build against, and its own modules."""

    name: str
    image: Path
    kdir: Path
    modules: Optional[Path]
    arch: Arch = ARM64

    @property
    def release(self) -> str:
        """What uname -r gives."""
        header = self.kdir / "include/generated/utsrelease.h"
        return header.read_text().split('"')[1]

    @property
    def identity(self) -> str:
        """A cache key that changes when the kernel is rebuilt or refetched."""
        files = (self.image, self.kdir / "include/generated/autoconf.h")
        return digest(str(self.modules), *(
            f"{path} {path.stat().st_mtime_ns}" for path in files))


def emulate_modpost(packages: Archive, kbuild: str, folder: Path) -> None:
    """The host's modpost expects 64-bit ID tables, so run the board's own."""
    root = folder / "armhf"
    packages.unpack(root, kbuild, "libc6")
    modpost, = folder.glob("usr/lib/linux-kbuild-*/scripts/mod/modpost")
    real = root / modpost.relative_to(folder).with_suffix(".real-lsb-32")
    modpost.write_text(f'#!/bin/sh\nexec qemu-arm -L {shlex.quote(str(root))} '
                       f'{shlex.quote(str(real))} "$@"\n')


def newest_complete(series: str, flavour: str, packages: Archive,
                    tools: Archive) -> tuple[str, str, str, str]:
    """The packages of a kernel: image, headers, common headers and kbuild.

    linux-image-arm64 is no guide. It names the last kernel that Debian has
    signed, whose headers are gone as soon as a newer one is built.
    """
    offered = packages.names("linux-")
    pattern = rf"linux-headers-{re.escape(series)}\.[^-]+(-\d+)?-{flavour}"
    for headers in sorted(
            (name for name in offered if re.fullmatch(pattern, name)),
            key=lambda name: [*map(int, re.findall(r"\d+", name))],
            reverse=True):
        signed = headers.replace("-headers-", "-image-")
        image = signed if signed in offered else f"{signed}-unsigned"
        common = packages.dependency(headers, "linux-headers-")
        kbuild = packages.dependency(headers, "linux-kbuild-")
        if {image, common} <= offered and kbuild in tools.names(kbuild):
            return image, headers, common, kbuild
    raise BoardError(f"{packages.suite} offers no Linux {series} for "
                     f"{flavour} together with its headers and build tools")


def fetch_stock(series: str, arch: Arch, folder: Path) -> None:
    """Unpack Debian's kernel and headers, and make them work in place."""
    packages = archive(STOCK[series], arch.debian)
    tools = archive(STOCK[series], "host")
    *kernel, kbuild = newest_complete(series, FLAVOURS[arch], packages, tools)
    packages.unpack(folder, *kernel)
    tools.unpack(folder, kbuild)
    if arch == ARMHF:
        emulate_modpost(packages, kbuild, folder)

    for kdir in (folder / "usr/src").glob(f"linux-headers-*-{FLAVOURS[arch]}"):
        makefile = kdir / "Makefile"
        makefile.write_text(re.sub(r"(?<=\s)/usr/src/", f"{folder}/usr/src/",
                                   makefile.read_text()))
        # Any compiler will do, not just the suite's own.
        variables = kdir / ".kernelvariables"
        variables.write_text(re.sub(r"gcc-\d+", "gcc", variables.read_text()))
        # With a vmlinux here, every module build would ask for pahole.
        (kdir / "vmlinux").unlink(missing_ok=True)


def stock(series: str, arch: Arch = ARM64) -> Kernel:
    """Debian's own kernel of a series, such as 6.12."""
    name = next((name for name in OTHERS if OTHERS[name] == arch), series)
    if arch != ARM64:
        require(ARMHF_NEEDS if arch == ARMHF else AMD64_NEEDS)
    folder = CACHE / f"linux-{name}"
    with once(folder) as needed:
        if needed:
            with step(f"Fetching Debian's Linux {series} for {arch.debian}"):
                fetch_stock(series, arch, folder)
    return Kernel(
        name, next(folder.glob("boot/vmlinuz-*")),
        next(folder.glob(f"usr/src/linux-headers-*-{FLAVOURS[arch]}")),
        next(folder.glob("lib/modules/*/kernel"), None)
        or next(folder.glob("usr/lib/modules/*/kernel")), arch)


def fetch_source(suite: str, package: str, folder: Path,
                 *parts: str) -> None:
    """Unpack a kernel's source as folder/linux; only some parts, if named."""
    archive(suite).unpack(folder / "deb", package)
    (folder / "linux").mkdir()
    run("tar", "-C", folder / "linux", "--strip-components=1", "-I", "xz -T0",
        "-xf", folder / f"deb/usr/src/{package}.tar.xz",
        *(f"{package}/{part}" for part in parts))
    shutil.rmtree(folder / "deb")


def source(*parts: str) -> Path:
    """A clean tree of Debian's Linux 6.12, or some parts of one."""
    folder = CACHE / f"source-6.12-{digest(*parts)}"
    with once(folder) as needed:
        if needed:
            with step("Fetching the source of Linux 6.12"):
                fetch_source(STOCK["6.12"], "linux-source-6.12", folder,
                             *parts)
    return folder / "linux"


def debug() -> Kernel:
    """The newest Linux, with the sanitizers and its own line-display."""
    config = ROOT / "tests/debug-kernel.config"
    folder = CACHE / f"linux-debug-{digest(NEWEST, config.read_bytes())}"
    output = folder / "build"
    with once(folder) as needed:
        if needed:
            require(DEBUG_NEEDS)
            package = archive(NEWEST).dependency("linux-source",
                                                 "linux-source-")
            make = ("make", "-C", f"{folder}/linux", f"O={output}",
                    *MAKE_ARM64)
            with step(f"Building {package} (once; some minutes)"):
                fetch_source(NEWEST, package, folder)
                run(*make, f"KCONFIG_ALLCONFIG={config}", "allnoconfig")
                run(*make, JOBS, "Image", "modules")
    return Kernel("debug", output / "arch/arm64/boot/Image", output,
                  output / "drivers")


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
    if name in OTHERS:
        return stock("6.12", OTHERS[name])
    return debug() if name == "debug" else stock(name)


def busybox(arch: Arch = ARM64) -> Path:
    """A static busybox: the board's whole user space."""
    own = supplied_path("BUSYBOX")
    if own:
        return own
    folder = CACHE / f"busybox-{arch.debian}"
    with once(folder) as needed:
        if needed:
            with step("Fetching busybox"):
                archive(arch=arch.debian).unpack(folder, "busybox-static")
    return next(folder.glob("**/bin/busybox"))
