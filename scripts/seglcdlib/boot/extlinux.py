# SPDX-License-Identifier: GPL-2.0-only
"""extlinux.conf, U-Boot's menu.

An overlay that fails to apply spoils the tree, and its entry does not boot.
U-Boot then tries the others from the top. So only the default entry gets our
overlays, and the first of the others is a copy of it without them.
"""

import re
from pathlib import Path
from typing import Iterator, Sequence

from .. import Problem
from . import board_tree
from .loader import Entries, Loader, NoOverlays, bare, inserted, line_end

KERNEL = "linux|kernel"
OVERLAYS = "fdtoverlays|devicetree-overlay"
TREE, TREE_FOLDER = "fdt|devicetree", "fdtdir|devicetreedir"
# All that an entry boots with
ENTRY = (f"{KERNEL}|initrd|{TREE}|{TREE_FOLDER}|{OVERLAYS}|append|ipappend|"
         "kaslrseed")
FALLBACK, FALLBACK_TITLE = "seglcd-fallback", "The default, without seglcd"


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


def default_in(blocks: Sequence[Sequence[str]]) -> int:
    """Which of a menu's labels boots, counted from 1; 0 if there are none."""
    names = [" ".join(words("label", block[0])) for block in blocks[1:]]
    wanted = ""
    for name, block in zip(["", *names], blocks):
        for line in block:
            if words("menu", line.lower()) == ["default"]:
                wanted = name
            wanted = " ".join(words("default|ontimeout", line)) or wanted
    return 1 + names.index(wanted) if wanted in names else min(len(names), 1)


def boots(line: str) -> bool:
    """Whether a line says what its entry boots with."""
    return bool(re.match(rf"(?i)({ENTRY})(\s|$)", bare(line)))


def without_fallback(lines: Sequence[str]) -> list[str]:
    """A menu without our copy, but with whatever has been put after it."""
    rest: list[str] = []
    for block in labels(lines):
        if first_word("label", block) == FALLBACK:
            block = [line for line in block[1:] if not boots(line)
                     and words("menu", line.lower())[:1] != ["label"]]
            block = block[1:] if block and not bare(block[0]) else block
        rest += block
    return rest


class Extlinux(Loader):
    """A menu that is kept by hand. Ours are the overlays in seglcd/."""

    is_menu = True
    room_for_each = 8192

    def default_label(self) -> list[str]:
        """The lines of the label that boots."""
        blocks = labels(without_fallback(self.lines))
        return blocks[at] if (at := default_in(blocks)) else []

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

    def wrote(self, path: Path) -> bool:
        return path.parent == self.copies("")[0].parent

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
        def unless_ours(found: re.Match[str]) -> str:
            return "" if self.name_if_ours(found[1]) else found[0]

        rest = []
        for line in lines:
            if words(OVERLAYS, line):
                line = re.sub(r"[ \t]+(\S+)", unless_ours, line)
                if not words(OVERLAYS, line):
                    continue
            rest.append(line)
        blocks = labels(without_fallback(rest))
        at = default_in(blocks)
        if not wanted or not at:
            return sum(blocks, [])

        copy = [f"label {FALLBACK}", f"\tmenu label {FALLBACK_TITLE}",
                *(line.rstrip("\r\n") for line in blocks[at] if boots(line)),
                ""]
        blocks[at] = self.with_overlays(blocks[at], wanted)
        before: list[str] = sum(blocks[:2 if at == 1 else 1], [])
        return inserted(sum(blocks, []), len(before), copy)

    def check(self) -> None:
        label = self.default_label()
        if not first_word(KERNEL, label):
            raise Problem(f"{self.file} has no default label with a kernel")
        if not first_word(f"{TREE}|{TREE_FOLDER}", label):
            raise NoOverlays(
                f"the default label of {self.file} has no fdt or fdtdir line, "
                "and U-Boot applies overlays only to a tree that such a line "
                "loads")

    def trees(self) -> list[Path]:
        label = self.default_label()
        if path := first_word(TREE, label):
            return [self.real(path)] if self.real(path).is_file() else []
        # Which tree U-Boot picks from a folder is in its own environment.
        path = first_word(TREE_FOLDER, label)
        return board_tree.the_boards(self.root, sorted(
            self.real(path).rglob("*.dtb")) if path else [])

    def foreign(self) -> Iterator[tuple[str, Path, list[str]]]:
        for path in self.paths(self.default_label()):
            if not self.name_if_ours(path):
                yield path, self.real(path), []
