# SPDX-License-Identifier: GPL-2.0-only
"""Keep seglcd's overlays in an extlinux.conf that u-boot-update generates.

Debian's u-boot-update, from the package u-boot-menu, rewrites extlinux.conf at
each kernel update. That would discard the edits that `seglcd install` makes
through extlinux.py. Those edits add overlays to the default label (menu item),
and add a fallback label that boots without the overlays. An "entry" is an
overlay that seglcd has added in this way.

u-boot-update writes a normal label and a rescue-shell label for each kernel.
It can add overlays itself, but adds them to every normal label, so a failed
overlay would leave only the rescue shell. It has no hook, and no setting that
adds a label. However, it runs the files in conf.d, called fragments, as shell
code. seglcd's fragment edits the new menu when u-boot-update exits.
"""

import re
from pathlib import Path
from typing import Iterator

from .. import Problem
from .extlinux import (FALLBACK_LABEL, FALLBACK_TITLE, KERNEL_KEYWORDS,
                       Extlinux, first_argument)
from .loader import MARKER, Entries, read_lines

FRAGMENT = "etc/u-boot-menu/conf.d/zz-seglcd.conf"

# The contents of the fragment, which makes the same edit as
# Extlinux.replace_entries(). @PATHS@ stands for the paths of the overlays.
#
# The awk program reads the menu twice. The first pass (NR == FNR) finds the
# default label, and collects the boot settings of each label. The second pass
# copies the menu with two changes. It adds the overlays to the default label,
# and prints the fallback label before the first label that is not the default.
#
# In the program, `ours` is the list of overlay paths, `wanted` is the name of
# the default label, and `entry[label]` holds a label's boot settings.
FRAGMENT_TEMPLATE = r"""
# As u-boot-update exits, give its default entry these overlays, and put a copy
# without them where U-Boot looks next. 'seglcd install --remove' undoes this.
seglcd_edit_menu() {
    set -- /boot/extlinux/extlinux.conf
    if [ ! -f "$1" ] || grep -q '^label @LABEL@' "$1"; then
        return
    fi
    awk -v ours='@PATHS@' '
        function fallback() {
            printf "label @LABEL@\n\tmenu label @TITLE@\n%s\n", entry[wanted]
            done = 1
        }
        NR == FNR {
            if ($1 == "default") wanted = $2
            if ($1 == "label") label = $2
            if ($1 == "label" && first == "") first = $2
            if ($1 == "fdtoverlays") has_overlays[label] = 1
            if ($1 ~ /^(linux|initrd|fdt|fdtdir|fdtoverlays|append)$/)
                entry[label] = entry[label] $0 "\n"
            next
        }
        FNR == 1 { label = ""; if (!(wanted in entry)) wanted = first }
        $1 == "label" { label = $2; if (label != wanted && !done) fallback() }
        label == wanted && $1 == "fdtoverlays" { $0 = $0 " " ours }
        { print }
        label == wanted && $1 == "linux" && !has_overlays[label] {
            print "\tfdtoverlays " ours
        }
        END { if (!done && first != "") fallback() }
    ' "$1" "$1" >"$1.seglcd-new" && sync "$1.seglcd-new" &&
        mv "$1.seglcd-new" "$1"
}
trap seglcd_edit_menu EXIT
""".replace("@LABEL@", FALLBACK_LABEL).replace("@TITLE@", FALLBACK_TITLE)


def read_setting(root: Path, name: str, default: str) -> str:
    """Return a setting of u-boot-update on the system mounted at `root`.

    The settings are in shell scripts, which this function parses and never
    runs. It therefore recognises only simple values, as in NAME=true or
    export NAME="/boot/dtbo". The last assignment wins.
    """
    files = [root / "etc/default/u-boot"]
    for directory in ("usr/share", "etc"):
        files += sorted((root / directory).glob("u-boot-menu/conf.d/*.conf"))
    # Group 1 is the optional quote, and group 2 is the value.
    assignment = (rf"""\s*(?:export\s+)?{name}=(["']?)"""
                  r"([\w/.+@-]*)\1(\s|$)")
    value = ""
    for path in files:
        for line in read_lines(path):
            if match := re.match(assignment, line):
                value = match[2]
    return value or default


def is_generated(root: Path, menu_file: Path) -> bool:
    """Return whether u-boot-update will overwrite this extlinux.conf."""
    uses_script = (b"u-boot-update" in menu_file.read_bytes()
                   or (root / "usr/sbin/u-boot-update").exists())
    return (uses_script
            and read_setting(root, "U_BOOT_UPDATE", "true") == "true")


class UBootMenu(Extlinux):
    """An extlinux.conf that u-boot-update generates.

    The configuration fragment also records which entries are installed. Two
    formats of the fragment exist:

    - The current format has paths that end in seglcd/NAME.dtbo.
    - seglcd 1.2 listed NAME.dtbo in the setting U_BOOT_FDT_OVERLAYS, and put
      the files in u-boot-update's own overlay directory.
    """

    def __init__(self, root: Path, file: Path) -> None:
        super().__init__(root, file)
        fragment = "".join(read_lines(root / FRAGMENT))
        self.fragment_entries = re.findall(r"seglcd/([^\s/]+)\.dtbo", fragment)
        directory = read_setting(root, "U_BOOT_FDT_OVERLAYS_DIR", "/boot/dtbo")
        # The entries that seglcd 1.2 installed, and the file of each entry
        self.legacy_files = {
            name: self.resolve_path(f"/{directory}/{name}.dtbo")
            for name in re.findall(r" ([^\s/]+)\.dtbo", fragment)}

    def entry_name(self, menu_path: str) -> str:
        """Return the name of the entry at this path, or "" for other paths."""
        name = Path(menu_path).name.removesuffix(".dtbo")
        if name in self.legacy_files:
            return name
        return super().entry_name(menu_path)

    def installed_entries(self) -> Entries:
        """Return the entries in the fragment and in the menu."""
        return dict.fromkeys([*self.legacy_files, *self.fragment_entries,
                              *super().installed_entries()], "")

    def search_paths(self, name: str) -> list[Path]:
        """Return the overlay's path, and any path that seglcd 1.2 gave it."""
        paths = self.install_paths(name)
        if name in self.legacy_files:
            paths.append(self.legacy_files[name])
        return paths

    def owns_file(self, path: Path) -> bool:
        """Return whether seglcd may replace or delete this overlay file."""
        return path in self.legacy_files.values() or super().owns_file(path)

    def extra_config_files(
            self, entries: Entries) -> Iterator[tuple[Path, list[str]]]:
        """Yield the fragment's path and text, or [] as text to delete it."""
        kernel = first_argument(KERNEL_KEYWORDS, self.default_label())
        paths = " ".join(self.menu_path_of(name, kernel) for name in entries)
        contents = [MARKER, FRAGMENT_TEMPLATE.replace("@PATHS@", paths)]
        yield self.root / FRAGMENT, contents if entries else []

    def check_loads_overlays(self) -> None:
        """Raise Problem if an overlay would not load after a kernel update."""
        super().check_loads_overlays()
        self.require_etc("u-boot-update rewrites extlinux.conf at each kernel "
                         "update")
        # Each version of u-boot-update that supports fragments either reads
        # conf.d itself, or calls its helper read-config.
        script = self.root / "usr/sbin/u-boot-update"
        if script.exists() and not re.search(rb"conf\.d|read-config",
                                             script.read_bytes()):
            raise Problem("this u-boot-update is too old to keep the overlay "
                          "after a kernel update; install u-boot-menu from "
                          "Debian 12 or later")
