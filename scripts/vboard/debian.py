# SPDX-License-Identifier: GPL-2.0-only
"""Unpack packages from any of Debian's suites without installing them."""

import functools
import re
import tempfile
from pathlib import Path

from .host import CACHE, BoardError, is_debian, locked, run

KEYRING = "/usr/share/keyrings/debian-archive-keyring.gpg"
# Suites whose security updates we need: Debian 12 has its Linux 6.12 there.
UPDATED = ("bookworm",)


@functools.cache
def mirrors() -> list[tuple[str, str]]:
    """Return the URI and suite of each of this machine's apt sources."""
    rows = run("apt-get", "indextargets", "--no-release-info", "--format",
               "$(REPO_URI) $(RELEASE)").splitlines()
    return [(row.split()[0], row.split()[1]) for row in rows
            if len(row.split()) == 2]


def mirror(security: bool = False) -> str:
    """Return the URI of this machine's Debian mirror, or "" if none."""
    codename = run("sh", "-c", ". /etc/os-release; echo $VERSION_CODENAME")
    suites = [f"{name}-security" if security else name for name in
              (codename.strip(), "stable", "oldstable", "testing", "sid")]
    found = [uri for uri, suite in mirrors() if suite in suites]
    # Third-party repositories use Debian's suite names too, so prefer URIs
    # that look like a Debian mirror.
    found.sort(key=lambda uri: not re.search(
        r"[/.]debian(-security)?(/|\.list/?)?$", uri))
    return next(iter(found), "")


def sources(suite: str) -> str:
    """Return a sources.list for a suite, with security updates if needed."""
    if not mirror():
        raise BoardError("apt's sources name no mirror of Debian")
    rows = [(mirror(), suite)]
    if suite in UPDATED:
        # A minimal system has no source for security updates. Mirrors keep
        # those next to the main archive, so derive the URI.
        rows.append((mirror(security=True)
                     or mirror().rstrip("/") + "-security",
                     f"{suite}-security"))
    # An old suite's Release file has expired, but its signature is valid.
    return "".join(f"deb [signed-by={KEYRING} check-valid-until=no] {uri} "
                   f"{name} main\n" for uri, name in rows)


class Archive:
    """The packages of one Debian suite and architecture.

    apt keeps the package lists in our cache, so the host's own configuration
    is not changed.
    """

    def __init__(self, suite: str, arch: str) -> None:
        if not is_debian():
            raise BoardError(
                "this is not Debian, so no kernel can be fetched. Supply an "
                "arm64 one:\n  make demo KERNEL=<Image> KDIR=<its headers> "
                "BUSYBOX=<static arm64 busybox> [KMODS=<its modules>]")
        self.suite = suite
        state = CACHE / "apt" / f"{suite}-{arch}"
        self.options = [f"-o{option}" for option in (
            f"APT::Architecture={arch}", f"APT::Architectures={arch}",
            f"Dir::Etc::sourcelist={state}/sources.list",
            f"Dir::Etc::sourceparts={state}/none",
            f"Dir::Etc::preferences={state}/none/preferences",
            f"Dir::Etc::preferencesparts={state}/none",
            f"Dir::State={state}", f"Dir::State::status={state}/status",
            f"Dir::Cache={state}/cache", "Debug::NoLocking=1",
            f"Dir::Cache::pkgcache={state}/cache/pkgcache.bin",
            "APT::Default-Release=", "Acquire::GzipIndexes=false",
            "Acquire::Languages=none", "Acquire::Retries=3")]
        with locked(state):
            for name in ("lists/partial", "cache/archives/partial", "none"):
                (state / name).mkdir(parents=True, exist_ok=True)
            (state / "status").touch()
            (state / "sources.list").write_text(sources(suite))
            run("apt-get", *self.options, "update")

    def names(self, prefix: str) -> set[str]:
        """Return the names of the packages that start with the prefix."""
        return set(run("apt-cache", *self.options, "pkgnames", prefix).split())

    def depends(self, package: str) -> str:
        """Return the Depends field of a package's newest version, or ""."""
        try:
            record = run("apt-cache", *self.options, "--no-all-versions",
                         "show", package)
        except BoardError:
            return ""
        found = re.search(r"^Depends: (.*)$", record, re.MULTILINE)
        return found[1] if found else ""

    def dependency(self, package: str, prefix: str) -> str:
        """Return the package's dependency that starts with the prefix."""
        for entry in re.split(r"[,|]", self.depends(package)):
            if entry.strip().startswith(prefix):
                return entry.split()[0]
        raise BoardError(f"{self.suite} has no {prefix}* for {package}")

    def closure(self, *packages: str) -> list[str]:
        """Return these packages and all of their dependencies."""
        plan = run("apt-get", *self.options, "--simulate",
                   "--no-install-recommends", "install", *packages)
        return re.findall(r"^Inst (\S+)", plan, re.MULTILINE)

    def unpack(self, directory: Path, *packages: str) -> None:
        """Download packages and unpack them into one directory."""
        with tempfile.TemporaryDirectory(dir=CACHE) as downloads:
            run("apt-get", *self.options, "download", *packages,
                cwd=Path(downloads))
            for deb in sorted(Path(downloads).glob("*.deb")):
                run("dpkg-deb", "-x", deb, directory)


@functools.cache
def archive(suite: str = "bookworm", arch: str = "arm64") -> Archive:
    """Return a suite's Archive. Use arch="host" for this machine's arch."""
    if arch == "host":
        return archive(suite, run("dpkg", "--print-architecture").strip())
    return Archive(suite, arch)
