# SPDX-License-Identifier: GPL-2.0-only
"""extlinux.conf, U-Boot's menu, and Debian's u-boot-update, which writes it.

The rules are from U-Boot's doc/README.pxe and from that script.
"""

import re
import shlex
from pathlib import Path
from typing import Iterator, Sequence

from .. import Problem
from .loader import MARK, Entries, Loader, bare, inserted, line_end, read_lines

KERNEL = "linux|kernel"
OVERLAYS = "fdtoverlays|devicetree-overlay"
TREE, TREE_FOLDER = "fdt|devicetree", "fdtdir|devicetreedir"
FRAGMENT = "u-boot-menu/conf.d/zz-seglcd.conf"


def words(keywords: str, line: str) -> list[str]:
    """What follows one of some keywords; nothing on any other line."""
    first, *rest = bare(line).split() or [""]
    return rest if re.fullmatch(keywords, first, re.I) else []


def first_word(keywords: str, lines: Sequence[str]) -> str:
    """The first word after one of some keywords, on any of some lines."""
    return next((word for line in lines for word in words(keywords, line)), "")


def labels(lines: Sequence[str]) -> list[list[str]]:
    """The lines before the first label, and then those of each label."""
    found: list[list[str]] = [[]]
    for line in lines:
        if words("label", line):
            found.append([])
        found[-1].append(line)
    return found


class Extlinux(Loader):
    """A menu that is kept by hand. Ours are the overlays in seglcd/."""

    def default_label(self) -> list[str]:
        """The lines of the label that boots."""
        head, *others = labels(self.lines)
        wanted = first_word("default", head)
        return next((label for label in others if wanted == first_word(
            "label", label) or ["default"] in (
                words("menu", line.lower()) for line in label)),
            others[0] if others else [])

    def real(self, path: str) -> Path:
        """The file that U-Boot would load for a path in the menu."""
        if not path.startswith("/"):
            return self.file.parent / path
        # The kernel's path shows whether /boot is a partition of its own.
        shared = first_word(KERNEL, self.default_label()).startswith("/boot/")
        top = self.root if shared else self.file.parents[1]
        return top / path.lstrip("/")

    def path_in_menu(self, name: str, kernel: str) -> str:
        """How a label with this kernel names one of our overlays."""
        folder = ("/boot/" if kernel.startswith("/boot/") else
                  "/" if kernel.startswith("/") else "../")
        return f"{folder}seglcd/{name}.dtbo"

    def name_if_ours(self, path: str) -> str:
        """The name of one of our overlays; empty for any other."""
        found = re.fullmatch(r"(?:.*/)?seglcd/+([^/]+)\.dtbo", path)
        return found[1] if found else ""

    def paths(self, lines: Sequence[str]) -> list[str]:
        """The overlays that some lines name."""
        return [path for line in lines for path in words(OVERLAYS, line)]

    def installed(self) -> Entries:
        return dict.fromkeys(
            filter(None, map(self.name_if_ours, self.paths(self.lines))), "")

    def copies(self, name: str) -> list[Path]:
        return [self.file.parents[1] / f"seglcd/{name}.dtbo"]

    def with_overlays(self, label: list[str], names: Entries) -> list[str]:
        """One label's lines, with more overlays."""
        kernel = first_word(KERNEL, label)
        if not kernel or not names:
            return label
        paths = "".join(f" {self.path_in_menu(name, kernel)}"
                        for name in names)
        for at, line in enumerate(label):
            if words(OVERLAYS, line):
                return [*label[:at], line.rstrip() + paths + line_end(line),
                        *label[at + 1:]]
        at = next(at for at, line in enumerate(label) if words(KERNEL, line))
        indent, keyword = re.findall(r"(\s*)(\S+)", label[at])[0]
        keyword = "FDTOVERLAYS" if keyword.isupper() else "fdtoverlays"
        return inserted(label, at + 1, [indent + keyword + paths])

    def naming(self, lines: Sequence[str], wanted: Entries) -> list[str]:
        rest = []
        for line in lines:
            if words(OVERLAYS, line):
                line = re.sub(r"[ \t]+(\S+)", lambda found: found[0] * (
                    not self.name_if_ours(found[1])), line)
                if not words(OVERLAYS, line):
                    continue
            rest.append(line)
        return [line for label in labels(rest)
                for line in self.with_overlays(label, wanted)]

    def check(self) -> None:
        label = self.default_label()
        if not first_word(KERNEL, label):
            raise Problem(f"{self.file} has no default label with a kernel")
        if not first_word(f"{TREE}|{TREE_FOLDER}", label):
            raise Problem(
                f"the default label of {self.file} has no fdt or fdtdir line, "
                "and U-Boot applies overlays only to a tree that such a line "
                "loads")

    def trees(self) -> list[Path]:
        label = self.default_label()
        if path := first_word(TREE, label):
            return [self.real(path)] * self.real(path).is_file()
        # Which tree U-Boot picks from a folder is in its own environment.
        path = first_word(TREE_FOLDER, label)
        found = list(self.real(path).rglob("*.dtb")) if path else []
        return found * (len(found) == 1)

    def foreign(self) -> Iterator[tuple[str, Path, list[str]]]:
        for path in self.paths(self.default_label()):
            if not self.name_if_ours(path):
                yield path, self.real(path), []


def menu_setting(root: Path, name: str, default: str) -> str:
    """One of u-boot-update's settings. Its files are read, and never run."""
    value = ""
    for path in (root / "etc/default/u-boot", *(
            path for folder in ("usr/share", "etc") for path in sorted(
                (root / folder).glob("u-boot-menu/conf.d/*.conf")))):
        for line in read_lines(path):
            found = re.match(rf"\s*(?:export\s+)?{name}=(.*)", line)
            if not found:
                continue
            if not re.fullmatch(r"""(["']?)[\w/.+@-]*\1([ \t]+(#.*)?)?""",
                                found[1]):
                raise Problem(f"{path} does not set {name} to a plain word, "
                              "so seglcd cannot tell where overlays belong")
            value = "".join(shlex.split(found[1], comments=True))
    return value or default


def is_generated(root: Path, file: Path) -> bool:
    """Whether u-boot-update will write a menu afresh."""
    return (b"u-boot-update" in file.read_bytes()
            or (root / "usr/sbin/u-boot-update").exists()) \
        and menu_setting(root, "U_BOOT_UPDATE", "true") == "true"


class UBootMenu(Extlinux):
    """Debian's. It takes overlays from one folder, and so must we.

    The script takes all that are there, unless U_BOOT_FDT_OVERLAYS lists some.
    Our fragment of its configuration adds ours to such a list, and is also the
    record of which are ours.
    """

    def __init__(self, root: Path, file: Path) -> None:
        super().__init__(root, file)
        self.folder = menu_setting(root, "U_BOOT_FDT_OVERLAYS_DIR",
                                   "/boot/dtbo")
        self.listed = re.findall(r" (\S+?)\.dtbo", "".join(
            read_lines(root / "etc" / FRAGMENT)))

    def path_in_menu(self, name: str, kernel: str) -> str:
        return f"{self.folder}/{name}.dtbo"

    def name_if_ours(self, path: str) -> str:
        name = Path(path).name.removesuffix(".dtbo")
        return name if name in self.listed else super().name_if_ours(path)

    def installed(self) -> Entries:
        return {**dict.fromkeys(self.listed, ""), **super().installed()}

    def copies(self, name: str) -> list[Path]:
        return [self.real(f"/{self.folder}/{name}.dtbo")]

    def places(self, name: str) -> list[Path]:
        return [*self.copies(name), *super().copies(name)]

    def other_files(self, wanted: Entries) -> Iterator[tuple[Path, list[str]]]:
        names = "".join(f" {name}.dtbo" for name in wanted)
        yield self.root / "etc" / FRAGMENT, [
            f"{MARK}\n", 'U_BOOT_FDT_OVERLAYS="${U_BOOT_FDT_OVERLAYS:+'
            f'$U_BOOT_FDT_OVERLAYS{names}}}"\n'] * bool(wanted)

    def check(self) -> None:
        super().check()
        self.etc("u-boot-update writes extlinux.conf afresh with each kernel")
        if not self.folder.startswith("/"):
            raise Problem("U_BOOT_FDT_OVERLAYS_DIR must start with /, or "
                          "U-Boot and u-boot-update look in different places")
        version = first_word(KERNEL, self.default_label()).partition("-")[2]
        if version and self.real(self.folder + version).is_dir():
            raise Problem(
                f"u-boot-update takes overlays from {self.folder}{version}, "
                "which the next kernel will not use. Set "
                "U_BOOT_FDT_OVERLAYS_DIR in /etc/default/u-boot to a folder "
                "that all kernels share")
        script = self.root / "usr/sbin/u-boot-update"
        if script.exists() and not re.search(rb"conf\.d|read-config",
                                             script.read_bytes()):
            raise Problem("this u-boot-update is too old to keep an overlay; "
                          "install u-boot-menu from Debian 12 or later")
