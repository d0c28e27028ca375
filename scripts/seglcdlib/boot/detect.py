# SPDX-License-Identifier: GPL-2.0-only
"""Find out what a board, or a card that is mounted, boots with."""

from pathlib import Path
from typing import Iterator

from .. import Problem
from . import raspberry_pi, u_boot_menu
from .extlinux import Extlinux
from .loader import Loader, NoOverlays, read_lines
from .raspberry_pi import ConfigTxt
from .u_boot_env import BeagleBone, UserOverlays, variables
from .u_boot_menu import UBootMenu


def files(root: Path, name: str, *folders: str) -> list[Path]:
    """The files of a name in some folders, and at the top of a partition."""
    return [path for folder in (*folders, "")
            if (path := root / folder / name).is_file()]


def u_boot_loaders(root: Path) -> Iterator[Loader]:
    """U-Boot's configurations, in the order in which it tries them."""
    for file in files(root, "extlinux/extlinux.conf", "boot", "boot/firmware"):
        generated = u_boot_menu.is_generated(root, file)
        yield (UBootMenu if generated else Extlinux)(root, file)
    for name in ("armbianEnv.txt", "dietpiEnv.txt"):
        for file in files(root, name, "boot"):
            yield UserOverlays(root, file)
    file = root / "boot/uEnv.txt"
    if "uname_r" in variables(read_lines(file)):
        yield BeagleBone(root, file)


def boots_linux_itself(config: ConfigTxt) -> bool:
    """Whether a Pi's firmware is there, and starts Linux and not U-Boot."""
    folder = config.file.parent
    return any((*folder.glob("start*.elf"), *config.trees())) and not any(
        "boot" in name for name in config.values("kernel", ""))


def find_loader(root: Path) -> Loader:
    """The configuration that decides which overlays are loaded."""
    configs = files(root, "config.txt", "boot/firmware", "boot")
    pi = ConfigTxt(root, configs[0]) \
        if configs and not raspberry_pi.is_a_note(configs[0]) else None
    if pi and boots_linux_itself(pi):
        return pi
    if found := next(u_boot_loaders(root), pi):
        return found

    if configs or (root / "boot/firmware").is_dir():
        raise Problem(
            f"the boot partition is not mounted at {root / 'boot/firmware'}. "
            "Mount it there, or give the place where it is mounted to --root")
    raise NoOverlays(
        f"found no boot configuration in {root / 'boot'}: no config.txt, "
        "extlinux/extlinux.conf, armbianEnv.txt, dietpiEnv.txt, or uEnv.txt "
        "with uname_r. Compile the overlay with 'dtc -@' and have your boot "
        "loader apply it, or put its display node into the board's device "
        "tree")
