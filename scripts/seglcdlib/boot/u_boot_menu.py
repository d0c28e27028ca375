# SPDX-License-Identifier: GPL-2.0-only
"""Debian's u-boot-update, which writes extlinux.conf for each kernel.

It can add overlays itself, but then to the normal entry of every kernel, and
U-Boot would fall back to a rescue shell. It has no setting for an entry of
ours, and no hook. It does run the fragments of its configuration, so ours has
it edit the new menu as it exits.
"""

import re
from pathlib import Path
from typing import Iterator

from .. import Problem
from .extlinux import FALLBACK, FALLBACK_TITLE, KERNEL, Extlinux, first_word
from .loader import MARK, Entries, read_lines

FRAGMENT = "etc/u-boot-menu/conf.d/zz-seglcd.conf"
# The same edit as Extlinux.naming() makes
EDIT = r"""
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
""".replace("@LABEL@", FALLBACK).replace("@TITLE@", FALLBACK_TITLE)


def setting(root: Path, name: str, default: str) -> str:
    """A setting that is a plain word. The files are read, and never run."""
    value = ""
    for path in (root / "etc/default/u-boot", *(
            path for folder in ("usr/share", "etc") for path in sorted(
                (root / folder).glob("u-boot-menu/conf.d/*.conf")))):
        for line in read_lines(path):
            if found := re.match(rf"""\s*(?:export\s+)?{name}=(["']?)"""
                                 r"([\w/.+@-]*)\1(\s|$)", line):
                value = found[2]
    return value or default


def is_generated(root: Path, file: Path) -> bool:
    """Whether u-boot-update will write a menu afresh."""
    return (b"u-boot-update" in file.read_bytes()
            or (root / "usr/sbin/u-boot-update").exists()) \
        and setting(root, "U_BOOT_UPDATE", "true") == "true"


class UBootMenu(Extlinux):
    """Our fragment also records which overlays are ours.

    Version 1.2 listed them in U_BOOT_FDT_OVERLAYS, and kept them in the
    script's own folder of overlays.
    """

    def __init__(self, root: Path, file: Path) -> None:
        super().__init__(root, file)
        fragment = "".join(read_lines(root / FRAGMENT))
        self.recorded = re.findall(r"seglcd/([^\s/]+)\.dtbo", fragment)
        folder = setting(root, "U_BOOT_FDT_OVERLAYS_DIR", "/boot/dtbo")
        self.from_1_2 = {
            name: self.real(f"/{folder}/{name}.dtbo")
            for name in re.findall(r" ([^\s/]+)\.dtbo", fragment)}

    def name_if_ours(self, path: str) -> str:
        name = Path(path).name.removesuffix(".dtbo")
        return name if name in self.from_1_2 else super().name_if_ours(path)

    def installed(self) -> Entries:
        return dict.fromkeys(
            [*self.from_1_2, *self.recorded, *super().installed()], "")

    def places(self, name: str) -> list[Path]:
        earlier = [self.from_1_2[name]] if name in self.from_1_2 else []
        return [*self.copies(name), *earlier]

    def wrote(self, path: Path) -> bool:
        return path in self.from_1_2.values() or super().wrote(path)

    def other_files(self, wanted: Entries) -> Iterator[tuple[Path, list[str]]]:
        kernel = first_word(KERNEL, self.default_label())
        paths = " ".join(self.path_in_menu(name, kernel) for name in wanted)
        yield self.root / FRAGMENT, [
            MARK, EDIT.replace("@PATHS@", paths)] if wanted else []

    def check(self) -> None:
        super().check()
        self.etc("u-boot-update writes extlinux.conf afresh with each kernel")
        script = self.root / "usr/sbin/u-boot-update"
        if script.exists() and not re.search(rb"conf\.d|read-config",
                                             script.read_bytes()):
            raise Problem("this u-boot-update is too old to keep an overlay; "
                          "install u-boot-menu from Debian 12 or later")
