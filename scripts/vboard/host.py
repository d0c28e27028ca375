# SPDX-License-Identifier: GPL-2.0-only
"""Helpers for the host: run commands, install packages, and use the cache."""

import contextlib
import fcntl
import hashlib
import os
import platform
import shutil
import subprocess
import sys
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator, Optional, Union

ROOT = Path(__file__).resolve().parents[2]
CACHE = Path(os.environ.get("SEGLCD_CACHE")
             or Path(os.environ.get("XDG_CACHE_HOME")
                     or Path.home() / ".cache") / "seglcd").resolve()
JOBS = f"-j{os.cpu_count() or 1}"
NATIVE = platform.machine() == "aarch64"
CROSS = "" if NATIVE else "aarch64-linux-gnu-"


@dataclass(frozen=True)
class Arch:
    """A CPU architecture that the virtual board can have."""

    debian: str
    kernel: str
    cross: str
    qemu: tuple[str, ...]
    cmdline: str = "console=ttyAMA0"
    # The suffix of QEMU's virtio device names, which selects their bus
    virtio: str = "device"

    @property
    def make(self) -> tuple[str, str]:
        """Return the make variables that build for this architecture."""
        return f"ARCH={self.kernel}", f"CROSS_COMPILE={self.cross}"


ARM64 = Arch("arm64", "arm64", CROSS,
             ("qemu-system-aarch64", "-M", "virt", "-cpu", "cortex-a57"))
ARMHF = Arch("armhf", "arm", "arm-linux-gnueabihf-",
             ("qemu-system-arm", "-M", "virt,highmem=off", "-cpu",
              "cortex-a15"))
# On a busy host, Linux calibrates the second processor's udelay() too short.
# This loops-per-jiffy value is for a 6 GHz counter, so delays are never short.
AMD64 = Arch("amd64", "x86_64", "x86_64-linux-gnu-",
             ("qemu-system-x86_64", "-M", "q35"),
             "console=ttyS0 lpj=24000000", "pci")


def board_needs(native: bool) -> dict[str, str]:
    """Return the required packages, each with a command that it installs."""
    compiler = {"gcc": "gcc", "libc6-dev": ""} if native else {
        "gcc-aarch64-linux-gnu": "aarch64-linux-gnu-gcc",
        "libc6-dev-arm64-cross": ""}
    return {"qemu-system-arm": "qemu-system-aarch64", "kmod": "depmod",
            "device-tree-compiler": "fdtoverlay", "xz-utils": "xz",
            "util-linux": "setpriv", "libelf1": "", "perl": "", **compiler}


BOARD_NEEDS = board_needs(NATIVE)
DEBUG_NEEDS = {
    "gcc": "gcc", "libc6-dev": "", "bc": "bc", "bison": "bison",
    "flex": "flex", "perl": "perl", "libssl-dev": "",
}
TEST_NEEDS = {
    "python3-pytest": "", "python3-pytest-xdist": "", "python3-yaml": "",
    "flake8": "", "mypy": "", "yamllint": "",
    "python3-libfdt": "", "python3-attr": "", "python3-pyrsistent": "",
    "python3-pkg-resources": "", "python3-openpyxl": "", "python3-odf": "",
    "linux-libc-dev": "", "perl": "", "git": "git", "sparse": "sparse",
    "shellcheck": "shellcheck", "tmux": "tmux", "gcc": "gcc",
    "libc6-dev": "",
}
DEEP_NEEDS = {
    "dkms": "", "lintian": "lintian", "man-db": "man",
    "debootstrap": "debootstrap", "systemd": "systemd-analyze",
    "pipx": "", "python3-wheel-whl": "", "chromium": "chromium",
    "poppler-utils": "pdftotext", "fonts-dejavu-core": "",
    "chromium-driver": "chromedriver", "python3-selenium": "", "eslint": "",
    "node-typescript": "", "fdisk": "sfdisk", "e2fsprogs": "mke2fs",
}
ARMHF_NEEDS = {
    "gcc-arm-linux-gnueabihf": "arm-linux-gnueabihf-gcc",
    "libc6-dev-armhf-cross": "", "qemu-user": "qemu-arm",
}
AMD64_NEEDS = {
    "qemu-system-x86": "qemu-system-x86_64",
    **({"gcc-x86-64-linux-gnu": "x86_64-linux-gnu-gcc",
        "libc6-dev-amd64-cross": ""} if NATIVE else {}),
}
FUZZ_NEEDS = {"clang": "clang", "libclang-rt-dev": ""}

Word = Union[str, Path]


class BoardError(Exception):
    """An error that the user can act on. It is shown without a traceback."""


def environment() -> dict[str, str]:
    """Return the environment, without the variables of a parent make."""
    outer = ("MAKEFLAGS", "MFLAGS", "MAKELEVEL", "KDIR", "ARCH",
             "CROSS_COMPILE")
    env = {k: v for k, v in os.environ.items() if k not in outer}
    env["PATH"] = env.get("PATH", os.defpath) + ":/usr/sbin:/sbin"
    env["LC_ALL"] = "C.UTF-8"
    return env


def run(*command: Word, cwd: Optional[Path] = None,
        stdin: Optional[str] = None) -> str:
    """Run a command and return all that it printed."""
    done = subprocess.run(command, cwd=cwd, input=stdin or "", text=True,
                          errors="replace", env=environment(),
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if done.returncode:
        raise BoardError(f"{' '.join(map(str, command))} failed:\n"
                         + done.stdout[-6000:])
    return done.stdout


def digest(*parts: Union[str, bytes]) -> str:
    """Return a short hash of the inputs, for use as a cache key."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:12]


@contextlib.contextmanager
def step(title: str) -> Iterator[None]:
    """Show progress on standard error: a title and a running clock.

    Background threads show nothing, so that two lines never get mixed.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    start = time.monotonic()
    done = threading.Event()
    live = sys.stderr.isatty()

    def show(end: str) -> None:
        lead = f"\r  {title} ..." if live else ""
        print(f"{lead} {time.monotonic() - start:.0f} s", end=end,
              file=sys.stderr, flush=True)

    def tick() -> None:
        while live and not done.wait(1):
            show("")

    print(f"  {title} ...", end="", file=sys.stderr, flush=True)
    ticker = threading.Thread(target=tick)
    ticker.start()
    try:
        yield
    finally:
        done.set()
        ticker.join()
        show("\n")


@contextlib.contextmanager
def locked(directory: Path) -> Iterator[None]:
    """Lock a cache directory against other processes."""
    directory.parent.mkdir(parents=True, exist_ok=True)
    with open(f"{directory}.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


@contextlib.contextmanager
def once(directory: Path) -> Iterator[bool]:
    """Lock a cache directory, and yield True if the caller must fill it.

    The directory is marked as complete only if the caller succeeds. After an
    interruption, the next run therefore fills it again.
    """
    with locked(directory):
        mark = directory / ".complete"
        needed = not mark.exists()
        if needed:
            shutil.rmtree(directory, ignore_errors=True)
            directory.mkdir()
        yield needed
        mark.touch()


def is_debian() -> bool:
    """Return whether this machine's apt sources offer Debian's kernels."""
    with contextlib.suppress(OSError):
        lines = Path("/etc/os-release").read_text().splitlines()
        return "ID=debian" in lines
    return False


def installed() -> set[str]:
    """Return the installed packages, and the virtual ones they provide."""
    rows = run("dpkg-query", "-W", "-f",
               "${db:Status-Status} ${Package} ${Provides}\n").splitlines()
    return {name for row in rows if row.startswith("installed ")
            for name in row.replace(",", " ").split()}


def require(needs: dict[str, str]) -> None:
    """Install missing packages on Debian. Elsewhere, report missing ones."""
    path = environment()["PATH"]
    absent = [package for package, command in needs.items()
              if not (command and shutil.which(command, path=path))]
    if not is_debian():
        commands = [needs[package] for package in absent if needs[package]]
        if commands:
            raise BoardError(f"please install {', '.join(commands)} "
                             f"(on Debian: {' '.join(absent)})")
        return
    missing = sorted(set(absent) - installed())
    if not missing:
        return
    print("Installing with apt-get:", *missing, file=sys.stderr)
    sudo = [] if os.geteuid() == 0 else ["sudo"]
    if sudo and (not shutil.which("sudo")
                 or subprocess.run(["sudo", "true"]).returncode):
        raise BoardError("as root, run: apt-get install " + " ".join(missing))
    apt = [*sudo, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get"]
    with step("Installing"):
        # Ignore an unreachable apt source. If it matters, the install fails.
        with contextlib.suppress(BoardError):
            run(*apt, "update")
        run(*apt, "install", "-y", "--no-install-recommends", *missing)
