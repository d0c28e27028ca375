# SPDX-License-Identifier: GPL-2.0-only
"""Unpack packages from the machine's sources without installing them."""

import contextlib
import functools
import re
import tempfile
from pathlib import Path

from .host import CACHE, BoardError, is_debian, locked, run


class Archive:
    """The packages of one architecture, with lists of our own."""

    def __init__(self, arch: str) -> None:
        if not is_debian():
            raise BoardError(
                "this is not Debian, so no kernel can be fetched. Supply an "
                "arm64 one:\n  make demo KERNEL=<Image> KDIR=<its headers> "
                "BUSYBOX=<static arm64 busybox> [KMODS=<its modules>]")
        state = CACHE / "apt" / arch
        self.options = [f"-o{option}" for option in (
            f"APT::Architecture={arch}", f"APT::Architectures={arch}",
            f"Dir::State={state}", f"Dir::State::status={state}/status",
            f"Dir::Cache={state}/cache", "Debug::NoLocking=1",
            f"Dir::Cache::pkgcache={state}/cache/pkgcache.bin",
            "Acquire::Languages=none", "Acquire::Retries=3")]
        with locked(state):
            for folder in ("lists/partial", "cache/archives/partial"):
                (state / folder).mkdir(parents=True, exist_ok=True)
            (state / "status").touch()
            # A source without this architecture is no reason to stop.
            with contextlib.suppress(BoardError):
                run("apt-get", *self.options, "update")

    def field(self, package: str, name: str) -> str:
        """A field of the package's newest version; empty if there is none."""
        try:
            record = run("apt-cache", *self.options, "--no-all-versions",
                         "show", package)
        except BoardError:
            return ""
        found = re.search(rf"^{name}: (.*)$", record, re.MULTILINE)
        return found[1] if found else ""

    def dependency(self, package: str, prefix: str) -> str:
        """The package's dependency whose name starts with the prefix."""
        for entry in re.split(r"[,|]", self.field(package, "Depends")):
            if entry.strip().startswith(prefix):
                return entry.split()[0]
        raise BoardError(f"the package sources have no {prefix}* "
                         f"for {package}")

    def closure(self, package: str) -> list[str]:
        """The package and all that it needs."""
        plan = run("apt-get", *self.options, "--simulate",
                   "--no-install-recommends", "install", package)
        return re.findall(r"^Inst (\S+)", plan, re.MULTILINE)

    def unpack(self, folder: Path, *packages: str) -> None:
        """Download packages and unpack them into one folder."""
        with tempfile.TemporaryDirectory(dir=CACHE) as downloads:
            run("apt-get", *self.options, "download", *packages,
                cwd=Path(downloads))
            for deb in sorted(Path(downloads).glob("*.deb")):
                run("dpkg-deb", "-x", deb, folder)


@functools.cache
def archive(arch: str = "arm64") -> Archive:
    """The archive for an architecture; "host" is this machine's."""
    if arch == "host":
        return archive(run("dpkg", "--print-architecture").strip())
    return Archive(arch)
