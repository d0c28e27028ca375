# SPDX-License-Identifier: GPL-2.0-only
"""Find out which boot configuration a board or a mounted SD card uses.

`seglcd install` calls find_loader(), and then works with the Loader object
that it returns. `root` is always the directory where the system is mounted:
"/" on a running board, or the value of --root.
"""

from pathlib import Path
from typing import Iterator

from .. import Problem
from . import raspberry_pi, u_boot_menu
from .extlinux import Extlinux
from .loader import CannotLoadOverlay, Loader, read_lines
from .raspberry_pi import ConfigTxt
from .u_boot_env import ArmbianEnv, BeagleBoneEnv, parse_variables
from .u_boot_menu import UBootMenu


def find_files(root: Path, name: str, *directories: str) -> list[Path]:
    """Return the files called `name` in the `directories` below `root`.

    Also look in `root` itself, last, because the user may have mounted only
    the boot partition.
    """
    paths = [root / directory / name for directory in (*directories, "")]
    return [path for path in paths if path.is_file()]


def u_boot_loaders(root: Path) -> Iterator[Loader]:
    """Yield the U-Boot configurations, in the order that U-Boot tries them."""
    for file in find_files(root, "extlinux/extlinux.conf", "boot",
                           "boot/firmware"):
        if u_boot_menu.is_generated(root, file):
            yield UBootMenu(root, file)
        else:
            yield Extlinux(root, file)
    for name in ("armbianEnv.txt", "dietpiEnv.txt"):
        for file in find_files(root, name, "boot"):
            yield ArmbianEnv(root, file)
    # BeagleBoard.org's images name their kernel version in uname_r.
    file = root / "boot/uEnv.txt"
    if "uname_r" in parse_variables(read_lines(file)):
        yield BeagleBoneEnv(root, file)


def firmware_boots_linux(config: ConfigTxt) -> bool:
    """Return whether the Raspberry Pi firmware starts Linux directly.

    The firmware may instead start U-Boot, with a line such as
    kernel=u-boot.bin. U-Boot's configuration then selects the overlays.
    """
    has_firmware_files = any((*config.file.parent.glob("start*.elf"),
                              *config.tree_files()))
    return has_firmware_files and not any(
        "boot" in kernel for kernel in config.possible_values("kernel", ""))


def find_loader(root: Path) -> Loader:
    """Return the boot configuration that decides which overlays are loaded."""
    config_files = find_files(root, "config.txt", "boot/firmware", "boot")
    pi_config = None
    if config_files and not raspberry_pi.is_placeholder(config_files[0]):
        pi_config = ConfigTxt(root, config_files[0])
    if pi_config and firmware_boots_linux(pi_config):
        return pi_config
    if u_boot_config := next(u_boot_loaders(root), None):
        return u_boot_config
    if pi_config:
        return pi_config

    # A placeholder config.txt, or the mount point without config.txt, shows
    # that this is the root partition of a Raspberry Pi.
    if config_files or (root / "boot/firmware").is_dir():
        raise Problem(
            f"the boot partition is not mounted at {root / 'boot/firmware'}. "
            "Mount it there, or pass its mount point to --root")
    raise CannotLoadOverlay(
        f"found no boot configuration in {root / 'boot'}: no config.txt, "
        "extlinux/extlinux.conf, armbianEnv.txt, dietpiEnv.txt, or uEnv.txt "
        "that sets uname_r. Compile the overlay with 'dtc -@' and make your "
        "boot loader apply it, or add the display's node to the board's "
        "device tree")
