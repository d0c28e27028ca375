# SPDX-License-Identifier: GPL-2.0-only
"""Add device-tree overlays to extlinux.conf, U-Boot's boot menu.

`seglcd install` uses the Extlinux class, which implements the Loader interface
of loader.py. An "entry" is an overlay that seglcd has added. A "label" is one
choice in the menu: a `label` line and the lines that follow it.

An overlay that fails to apply corrupts the device tree, so its label does not
boot. U-Boot then tries the other labels, from the top of the file. seglcd
therefore adds its overlays only to the default label. Above the other labels,
it inserts a fallback label, which is the default label without those overlays:

    label linux
        linux /boot/vmlinuz
        fdtoverlays /boot/seglcd/seglcd-4digit.dtbo
        fdtdir /boot/dtbs

    label seglcd-fallback
        menu label The default, without seglcd
        linux /boot/vmlinuz
        fdtdir /boot/dtbs
"""

import re
from pathlib import Path
from typing import Iterator, Sequence

from .. import Problem
from . import board_tree
from .loader import (CannotLoadOverlay, Entries, Loader, OverlayCandidate,
                     insert_lines, line_ending, strip_line)

# Sets of keywords, as regular expressions. Each pair consists of synonyms.
KERNEL_KEYWORDS = "linux|kernel"
OVERLAY_KEYWORDS = "fdtoverlays|devicetree-overlay"
TREE_KEYWORDS = "fdt|devicetree"
TREE_DIR_KEYWORDS = "fdtdir|devicetreedir"
# Every keyword that affects what a label boots
BOOT_KEYWORDS = (f"{KERNEL_KEYWORDS}|initrd|{TREE_KEYWORDS}|"
                 f"{TREE_DIR_KEYWORDS}|{OVERLAY_KEYWORDS}|append|ipappend|"
                 "kaslrseed")
FALLBACK_LABEL = "seglcd-fallback"
FALLBACK_TITLE = "The default, without seglcd"


def arguments_of(keywords: str, line: str) -> list[str]:
    """Return a line's arguments, or [] unless its keyword is in `keywords`."""
    words = strip_line(line).split()
    if words and re.fullmatch(keywords, words[0], re.I):
        return words[1:]
    return []


def first_argument(keywords: str, lines: Sequence[str]) -> str:
    """Return the first word that follows a matching keyword, or ""."""
    for line in lines:
        if arguments := arguments_of(keywords, line):
            return arguments[0]
    return ""


def split_into_blocks(lines: Sequence[str]) -> list[list[str]]:
    """Split a menu's lines into blocks, starting a block at each label.

    Block 0 holds the global settings before the first label, and may be empty.
    """
    blocks: list[list[str]] = [[]]
    for line in lines:
        if arguments_of("label", line):
            blocks.append([])
        blocks[-1].append(line)
    return blocks


def join_blocks(blocks: Sequence[Sequence[str]]) -> list[str]:
    """Return the lines of all the blocks as one list."""
    return [line for block in blocks for line in block]


def find_default_block(blocks: Sequence[Sequence[str]]) -> int:
    """Return the index of the default label's block, or 0 if there is none.

    The lines `default NAME` and `ontimeout NAME` select a label by name, and
    `menu default` selects the label that contains it. The last such line wins.
    If no existing label is selected, the first label is the default.
    """
    names = [" ".join(arguments_of("label", block[0])) for block in blocks[1:]]
    default_name = ""
    for name, block in zip(["", *names], blocks):
        for line in block:
            if arguments_of("menu", line.lower()) == ["default"]:
                default_name = name
            if arguments := arguments_of("default|ontimeout", line):
                default_name = " ".join(arguments)
    if default_name in names:
        return 1 + names.index(default_name)
    return 1 if names else 0


def is_boot_setting(line: str) -> bool:
    """Return whether a line affects what its label boots."""
    return bool(re.match(rf"(?i)({BOOT_KEYWORDS})(\s|$)", strip_line(line)))


def is_menu_title(line: str) -> bool:
    """Return whether a line is `menu label TITLE`."""
    return arguments_of("menu", line.lower())[:1] == ["label"]


def without_fallback(lines: Sequence[str]) -> list[str]:
    """Return a menu's lines without the fallback label.

    Remove only the types of line that seglcd writes in that label. Keep other
    lines, such as a comment that the user has added below the label.
    """
    result: list[str] = []
    for block in split_into_blocks(lines):
        if first_argument("label", block) == FALLBACK_LABEL:
            block = [line for line in block[1:]
                     if not is_boot_setting(line) and not is_menu_title(line)]
            # seglcd ends the label with one blank line.
            if block and not strip_line(block[0]):
                del block[0]
        result += block
    return result


class Extlinux(Loader):
    """An extlinux.conf that the user maintains by hand.

    seglcd keeps its overlays in the directory seglcd/, next to extlinux/.
    Every overlay in that directory counts as an entry.
    """

    is_menu = True
    # U-Boot enlarges the tree by 8 KiB before it applies each overlay.
    max_overlay_size = 8192

    def default_label(self) -> list[str]:
        """Return the lines of the default label, or [] if there is none."""
        blocks = split_into_blocks(without_fallback(self.lines))
        index = find_default_block(blocks)
        return blocks[index] if index else []

    def resolve_path(self, menu_path: str) -> Path:
        """Return the file that U-Boot would load for a path in the menu."""
        if not menu_path.startswith("/"):
            return self.file.parent / menu_path
        # An absolute path starts at the top of the menu's partition. If the
        # kernel's path starts with /boot/, that is the root partition.
        kernel = first_argument(KERNEL_KEYWORDS, self.default_label())
        if kernel.startswith("/boot/"):
            partition = self.root
        else:
            partition = self.file.parents[1]
        return partition / menu_path.lstrip("/")

    def menu_path_of(self, name: str, kernel: str) -> str:
        """Return the path to write in a label for the entry `name`.

        The label's `kernel` path shows the form: /boot/..., /... or relative.
        """
        if kernel.startswith("/boot/"):
            prefix = "/boot/"
        elif kernel.startswith("/"):
            prefix = "/"
        else:
            prefix = "../"
        return f"{prefix}seglcd/{name}.dtbo"

    def entry_name(self, menu_path: str) -> str:
        """Return NAME for a path that ends in seglcd/NAME.dtbo, or else ""."""
        match = re.fullmatch(r"(?:.*/)?seglcd/+([^/]+)\.dtbo", menu_path)
        return match[1] if match else ""

    def overlay_directory(self) -> Path:
        """Return the directory that holds seglcd's overlays."""
        return self.file.parents[1] / "seglcd"

    def owns_file(self, path: Path) -> bool:
        """Return whether seglcd may replace or delete this overlay file."""
        return path.parent == self.overlay_directory()

    def overlay_paths(self, lines: Sequence[str]) -> list[str]:
        """Return the paths on all `fdtoverlays` lines among `lines`."""
        return [path for line in lines
                for path in arguments_of(OVERLAY_KEYWORDS, line)]

    def installed_entries(self) -> Entries:
        """Return the entries on all labels, each with no parameters ("")."""
        names = map(self.entry_name, self.overlay_paths(self.lines))
        return {name: "" for name in names if name}

    def install_paths(self, name: str) -> list[Path]:
        return [self.overlay_directory() / f"{name}.dtbo"]

    def add_entries(self, label: list[str], entries: Entries) -> list[str]:
        """Return the lines of one label, edited to also load `entries`."""
        kernel = first_argument(KERNEL_KEYWORDS, label)
        if not kernel or not entries:
            return label
        paths = "".join(f" {self.menu_path_of(name, kernel)}"
                        for name in entries)
        for index, line in enumerate(label):
            if arguments_of(OVERLAY_KEYWORDS, line):
                extended_line = line.rstrip() + paths + line_ending(line)
                return [*label[:index], extended_line, *label[index + 1:]]

        # The label has no fdtoverlays line. Add one below the kernel's line,
        # with the same indentation and letter case.
        index = next(index for index, line in enumerate(label)
                     if arguments_of(KERNEL_KEYWORDS, line))
        indent, kernel_keyword = re.findall(r"(\s*)(\S+)", label[index])[0]
        keyword = "FDTOVERLAYS" if kernel_keyword.isupper() else "fdtoverlays"
        return insert_lines(label, index + 1, [indent + keyword + paths])

    def remove_entries(self, lines: Sequence[str]) -> list[str]:
        """Return `lines` with seglcd's overlays removed from every label."""
        def keep_unless_entry(argument: re.Match[str]) -> str:
            return "" if self.entry_name(argument[1]) else argument[0]

        result = []
        for line in lines:
            if arguments_of(OVERLAY_KEYWORDS, line):
                # Each match is one word and the white space before it.
                line = re.sub(r"[ \t]+(\S+)", keep_unless_entry, line)
                if not arguments_of(OVERLAY_KEYWORDS, line):
                    # Only the keyword is left, so drop the line.
                    continue
            result.append(line)
        return result

    def replace_entries(self, lines: Sequence[str],
                        entries: Entries) -> list[str]:
        """Return `lines` with only these entries, and a new fallback label."""
        user_lines = without_fallback(self.remove_entries(lines))
        blocks = split_into_blocks(user_lines)
        default_index = find_default_block(blocks)
        if not entries or not default_index:
            return user_lines

        boot_settings = [line.rstrip("\r\n") for line in blocks[default_index]
                         if is_boot_setting(line)]
        fallback = [f"label {FALLBACK_LABEL}",
                    f"\tmenu label {FALLBACK_TITLE}", *boot_settings, ""]
        blocks[default_index] = self.add_entries(blocks[default_index],
                                                 entries)
        # The fallback must precede every label except the default label.
        blocks_before = blocks[:2] if default_index == 1 else blocks[:1]
        position = len(join_blocks(blocks_before))
        return insert_lines(join_blocks(blocks), position, fallback)

    def check_loads_overlays(self) -> None:
        """Raise Problem if the default label cannot load overlays."""
        label = self.default_label()
        if not first_argument(KERNEL_KEYWORDS, label):
            raise Problem(f"{self.file} has no default label with a kernel")
        if not first_argument(f"{TREE_KEYWORDS}|{TREE_DIR_KEYWORDS}", label):
            raise CannotLoadOverlay(
                f"the default label of {self.file} has no fdt or fdtdir line, "
                "and U-Boot applies overlays only to a device tree that one "
                "of those lines loads")

    def tree_files(self) -> list[Path]:
        """Return the .dtb files that the default label may boot with."""
        label = self.default_label()
        if menu_path := first_argument(TREE_KEYWORDS, label):
            path = self.resolve_path(menu_path)
            return [path] if path.is_file() else []
        # With fdtdir, a variable in U-Boot's environment selects the file. The
        # tool cannot read that variable, so select by the board's model.
        files = []
        if directory := first_argument(TREE_DIR_KEYWORDS, label):
            files = sorted(self.resolve_path(directory).rglob("*.dtb"))
        return board_tree.select_for_board(self.root, files)

    def foreign_overlays(self) -> Iterator[OverlayCandidate]:
        """Yield the default label's overlays that seglcd did not add."""
        for path in self.overlay_paths(self.default_label()):
            if not self.entry_name(path):
                yield OverlayCandidate(path, self.resolve_path(path), [])
