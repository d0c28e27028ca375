# SPDX-License-Identifier: GPL-2.0-only
"""The boot configurations that name overlays: config.txt and extlinux."""

import re
from abc import ABC, abstractmethod
from pathlib import Path
from typing import Iterator, Optional, Sequence

from .. import Problem

MARK = "# Added by seglcd install"
# The firmware reads no more of a line.
LINE_LIMIT = 98


class Loader(ABC):
    """A boot configuration, as lines with no line ends."""

    # Where this board's device tree may call a bus something else
    other_labels: dict[str, str] = {}

    def __init__(self, file: Path, overlays: Path) -> None:
        self.file, self.overlays = file, overlays
        self.text = file.read_bytes().decode(errors="surrogateescape")
        self.newline = "\r\n" if "\r\n" in self.text else "\n"
        self.lines = self.split(self.text)

    def split(self, text: str) -> list[str]:
        """A file's lines."""
        return text.removesuffix(self.newline).split(self.newline) if text \
            else []

    @abstractmethod
    def ours(self, lines: Sequence[str]) -> dict[str, str]:
        """The overlays that we have named, each with its parameters."""

    @abstractmethod
    def naming(self, lines: Sequence[str],
               wanted: dict[str, str]) -> list[str]:
        """The lines with these overlays in place of ours."""

    @abstractmethod
    def warnings(self) -> Iterator[str]:
        """What else the user should see to."""


class ConfigTxt(Loader):
    """A Raspberry Pi's firmware."""

    other_labels = {"i2c_arm": "i2c1", "spi0": "spi"}

    @staticmethod
    def marked(lines: Sequence[str]) -> list[int]:
        """Where each of our marks stands above its line."""
        return [at for at, line in enumerate(lines[:-1]) if line == MARK
                and lines[at + 1].startswith("dtoverlay=")]

    def ours(self, lines: Sequence[str]) -> dict[str, str]:
        return dict(lines[at + 1].partition("=")[2].partition(",")[::2]
                    for at in self.marked(lines))

    def naming(self, lines: Sequence[str],
               wanted: dict[str, str]) -> list[str]:
        marks = self.marked(lines)
        rest = [line for at, line in enumerate(lines)
                if at not in marks and at - 1 not in marks]
        new = []
        for name, parameters in wanted.items():
            line = f"dtoverlay={name}" + f",{parameters}" * bool(parameters)
            if len(line.encode()) > LINE_LIMIT:
                raise Problem(f"config.txt takes {LINE_LIMIT} characters in a "
                              f"line, and this has more: {line}")
            new += [MARK, line]
        at = marks[0] if marks else len(rest)
        # Under a filter such as [pi4], a line only holds for some boards.
        filters = [line.strip() for line in rest if line.startswith("[")]
        if new and not marks and filters[-1:] not in ([], ["[all]"]):
            new.insert(0, "[all]")
        return rest[:at] + new + rest[at:]

    def warnings(self) -> Iterator[str]:
        for line in self.naming(self.lines, {}):
            if re.match(r"\s*dtoverlay=(seglcd-|glass\b)", line):
                yield (f"{self.file} also has '{line.strip()}'; if that is "
                       "for the same chip, remove it")
        if "Do not modify this file" in self.text:
            yield ("Debian writes config.txt afresh with each kernel; add the "
                   "line to /etc/default/raspi-firmware-custom too")
        if self.overlays.parent.name == "current":
            yield "if a new kernel comes without the overlay, run this again"


class Extlinux(Loader):
    """U-Boot's menu. Ours are the overlays in a folder of our own."""

    OURS = re.compile(r"\s+\S*seglcd/(\S+)\.dtbo\b")

    def ours(self, lines: Sequence[str]) -> dict[str, str]:
        return {name: "" for line in lines if self.is_a("fdtoverlays", line)
                for name in self.OURS.findall(line)}

    @staticmethod
    def is_a(keywords: str, line: str) -> bool:
        """Whether a line starts with one of some keywords."""
        return bool(re.match(rf"(?i)\s*({keywords})\s", line))

    def entries(self, lines: Sequence[str]) -> list[list[str]]:
        """The lines before the first label, and those of each label."""
        found: list[list[str]] = [[]]
        for line in lines:
            if self.is_a("label", line):
                found.append([])
            found[-1].append(line)
        return found

    def with_overlays(self, entry: list[str],
                      names: Sequence[str]) -> list[str]:
        """One label's lines, with more overlays."""
        kernels = [at for at, line in enumerate(entry)
                   if self.is_a("linux|kernel", line)]
        if not kernels or not names:
            return entry
        # The kernel's path shows whether /boot is a partition of its own.
        indent, keyword, kernel = re.findall(r"(\s*)(\S+)\s+(\S*)",
                                             entry[kernels[0]])[0]
        folder = ("/boot/" if kernel.startswith("/boot/") else
                  "/" if kernel.startswith("/") else "../")
        paths = "".join(f" {folder}seglcd/{name}.dtbo" for name in names)
        for at, line in enumerate(entry):
            if self.is_a("fdtoverlays", line):
                return [*entry[:at], line + paths, *entry[at + 1:]]
        word = "FDTOVERLAYS" if keyword.isupper() else "fdtoverlays"
        return [*entry[:kernels[0] + 1], indent + word + paths,
                *entry[kernels[0] + 1:]]

    def naming(self, lines: Sequence[str],
               wanted: dict[str, str]) -> list[str]:
        if any(wanted.values()):
            raise Problem("only a Raspberry Pi takes parameters; set the "
                          "properties in the overlay")
        rest = []
        for line in lines:
            bare = self.OURS.sub("", line) if self.is_a("fdtoverlays", line) \
                else line
            if bare == line or bare.split()[1:]:
                rest.append(bare)
        new = [line for entry in self.entries(rest)
               for line in self.with_overlays(entry, list(wanted))]
        if wanted and new == rest:
            raise Problem(f"{self.file} has no label with a kernel")
        return new

    def warnings(self) -> Iterator[str]:
        if not any(self.is_a("fdt|fdtdir|devicetree|devicetreedir", line)
                   for line in self.lines):
            yield (f"{self.file} has no fdt or fdtdir line, and without one "
                   "U-Boot may apply no overlay")
        if "u-boot-update" in self.text:
            yield ("u-boot-update writes this file afresh; name it in "
                   "U_BOOT_FDT_OVERLAYS in /etc/default/u-boot too")


def find_loader(root: Path) -> Loader:
    """What the board at a root boots with."""
    found: Optional[Loader] = None
    for folder in (root / "boot/firmware", root / "boot"):
        if not found and (folder / "config.txt").is_file():
            # Ubuntu keeps each kernel's files in a folder of their own.
            current = folder / "current/overlays"
            found = ConfigTxt(folder / "config.txt", current
                              if current.is_dir() else folder / "overlays")
    for folder in (root / "boot", root / "boot/firmware"):
        if not found and (folder / "extlinux/extlinux.conf").is_file():
            found = Extlinux(folder / "extlinux/extlinux.conf",
                             folder / "seglcd")
    if not found:
        raise Problem(
            f"{root / 'boot'} has neither a Raspberry Pi's config.txt nor "
            "extlinux/extlinux.conf. Compile the overlay with 'dtc -@' and "
            "have your boot loader apply it, or put its display node into the "
            "board's device tree")
    return found
