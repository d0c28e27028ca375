# SPDX-License-Identifier: GPL-2.0-only
"""Download or build the virtual board's kernel, or use the user's own."""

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
    """A kernel image, its build directory, and its modules."""

    name: str
    image: Path
    kdir: Path
    modules: Optional[Path]
    arch: Arch = ARM64

    @property
    def release(self) -> str:
        """Return the kernel's release, as "uname -r" prints it."""
        header = self.kdir / "include/generated/utsrelease.h"
        return header.read_text().split('"')[1]

    @property
    def identity(self) -> str:
        """Return a cache key that changes if the kernel is replaced."""
        files = (self.image, self.kdir / "include/generated/autoconf.h")
        return digest(str(self.modules), *(
            f"{path} {path.stat().st_mtime_ns}" for path in files))


def emulate_modpost(packages: Archive, kbuild: str, directory: Path) -> None:
    """The host's modpost expects 64-bit ID tables, so run the board's own."""
    root = directory / "armhf"
    packages.unpack(root, kbuild, "libc6")
    modpost, = directory.glob("usr/lib/linux-kbuild-*/scripts/mod/modpost")
    real = root / modpost.relative_to(directory).with_suffix(".real-lsb-32")
    modpost.write_text(f'#!/bin/sh\nexec qemu-arm -L {shlex.quote(str(root))} '
                       f'{shlex.quote(str(real))} "$@"\n')


def newest_complete(series: str, flavour: str, packages: Archive,
                    tools: Archive) -> tuple[str, str, str, str]:
    """Return the image, headers, common headers and kbuild packages.

    The linux-image-arm64 metapackage cannot be used to find them. It depends
    on the last kernel that Debian has signed, and the headers of that kernel
    are removed from the archive as soon as a newer kernel is built.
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


def fetch_stock(series: str, arch: Arch, directory: Path) -> None:
    """Unpack Debian's kernel and headers, and make them work in place."""
    packages = archive(STOCK[series], arch.debian)
    tools = archive(STOCK[series], "host")
    *kernel, kbuild = newest_complete(series, FLAVOURS[arch], packages, tools)
    packages.unpack(directory, *kernel)
    tools.unpack(directory, kbuild)
    if arch == ARMHF:
        emulate_modpost(packages, kbuild, directory)

    for kdir in directory.glob(f"usr/src/linux-headers-*-{FLAVOURS[arch]}"):
        makefile = kdir / "Makefile"
        makefile.write_text(re.sub(r"(?<=\s)/usr/src/",
                                   f"{directory}/usr/src/",
                                   makefile.read_text()))
        # Any compiler will do, not just the suite's own.
        variables = kdir / ".kernelvariables"
        variables.write_text(re.sub(r"gcc-\d+", "gcc", variables.read_text()))
        # With a vmlinux here, every module build would ask for pahole.
        (kdir / "vmlinux").unlink(missing_ok=True)


def stock(series: str, arch: Arch = ARM64) -> Kernel:
    """Return Debian's kernel of a series, such as 6.12."""
    name = next((name for name in OTHERS if OTHERS[name] == arch), series)
    if arch != ARM64:
        require(ARMHF_NEEDS if arch == ARMHF else AMD64_NEEDS)
    directory = CACHE / f"linux-{name}"
    with once(directory) as needed:
        if needed:
            with step(f"Fetching Debian's Linux {series} for {arch.debian}"):
                fetch_stock(series, arch, directory)
    return Kernel(
        name, next(directory.glob("boot/vmlinuz-*")),
        next(directory.glob(f"usr/src/linux-headers-*-{FLAVOURS[arch]}")),
        next(directory.glob("lib/modules/*/kernel"), None)
        or next(directory.glob("usr/lib/modules/*/kernel")), arch)


def fetch_source(suite: str, package: str, directory: Path,
                 *parts: str) -> None:
    """Unpack a kernel's source, or the named parts, to directory/linux."""
    archive(suite).unpack(directory / "deb", package)
    (directory / "linux").mkdir()
    run("tar", "-C", directory / "linux", "--strip-components=1",
        "-I", "xz -T0", "-xf", directory / f"deb/usr/src/{package}.tar.xz",
        *(f"{package}/{part}" for part in parts))
    shutil.rmtree(directory / "deb")


def source(*parts: str) -> Path:
    """Return a clean tree of Debian's Linux 6.12, or of the named parts."""
    directory = CACHE / f"source-6.12-{digest(*parts)}"
    with once(directory) as needed:
        if needed:
            with step("Fetching the source of Linux 6.12"):
                fetch_source(STOCK["6.12"], "linux-source-6.12", directory,
                             *parts)
    return directory / "linux"


def debug() -> Kernel:
    """Return the newest Linux, built with sanitizers and line-display."""
    config = ROOT / "tests/debug-kernel.config"
    directory = CACHE / f"linux-debug-{digest(NEWEST, config.read_bytes())}"
    output = directory / "build"
    with once(directory) as needed:
        if needed:
            require(DEBUG_NEEDS)
            package = archive(NEWEST).dependency("linux-source",
                                                 "linux-source-")
            make = ("make", "-C", f"{directory}/linux", f"O={output}",
                    *MAKE_ARM64)
            with step(f"Building {package} (once; some minutes)"):
                fetch_source(NEWEST, package, directory)
                run(*make, f"KCONFIG_ALLCONFIG={config}", "allnoconfig")
                run(*make, JOBS, "Image", "modules")
    return Kernel("debug", output / "arch/arm64/boot/Image", output,
                  output / "drivers")


def supplied_path(variable: str) -> Optional[Path]:
    """Return the path in a make variable, or None if it is not set."""
    value = os.environ.get(variable)
    if value and not Path(value).exists():
        raise BoardError(f"{variable}={value} does not exist")
    return Path(value).resolve() if value else None


def supplied() -> Optional[Kernel]:
    """Return the kernel that KERNEL, KDIR and KMODS name, or None."""
    image = supplied_path("KERNEL")
    if not image:
        return None
    kdir = supplied_path("KDIR")
    if not kdir or not (kdir / "include/generated/utsrelease.h").exists():
        raise BoardError("KERNEL needs KDIR=<its headers or build directory>")
    return Kernel(f"own-{digest(str(kdir))}", image, kdir,
                  supplied_path("KMODS"))


def get(name: str) -> Kernel:
    """Return the kernel with this name, which must be in NAMES."""
    if name not in NAMES:
        raise BoardError(f"no kernel {name!r}; there are {', '.join(NAMES)}")
    if name in OTHERS:
        return stock("6.12", OTHERS[name])
    return debug() if name == "debug" else stock(name)


def busybox(arch: Arch = ARM64) -> Path:
    """Return a static busybox, which is the board's whole user space."""
    own = supplied_path("BUSYBOX")
    if own:
        return own
    directory = CACHE / f"busybox-{arch.debian}"
    with once(directory) as needed:
        if needed:
            with step("Fetching busybox"):
                archive(arch=arch.debian).unpack(directory, "busybox-static")
    return next(directory.glob("**/bin/busybox"))
