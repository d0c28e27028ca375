# SPDX-License-Identifier: GPL-2.0-only
"""config.txt, which the Raspberry Pi's firmware reads.

The rules are from the Raspberry Pi documentation of that file.
"""

import re
from pathlib import Path
from typing import Iterator, Sequence

from .. import Problem
from .loader import MARK, Entries, MarkedLines, bare, inserted, read_lines

# The firmware reads no more of a line.
LINE_LIMIT = 98
MAX_INCLUDES = 64
OVERLAY = "dtoverlay="
DEBIAN_CUSTOM = "default/raspi-firmware-custom"
UBUNTU_OVERLAYS = "flash-kernel/dtbs/overlays"


def is_a_note(file: Path) -> bool:
    """Whether this is the note that Raspberry Pi OS leaves in /boot."""
    return any(b"has moved to" in line and not line.startswith(b"#")
               for line in file.read_bytes().splitlines())


def may_be_filtered(lines: Sequence[str]) -> bool:
    """Whether a line after these may hold for some boards only.

    A filter such as [pi3] lasts until [all], also past the end of an included
    file, and that file may change later.
    """
    last = [bare(line).lower() for line in lines
            if re.match(r"(?i)\[|include\s", bare(line))][-1:]
    return bool(last) and not last[0].startswith("[all]")


class ConfigTxt(MarkedLines):
    """Raspberry Pi OS, Ubuntu, Debian, DietPi and Armbian on a Pi."""

    on_pi = True

    def __init__(self, root: Path, file: Path) -> None:
        super().__init__(root, file)
        self.statements = self.with_includes(self.lines)

    def with_includes(self, lines: Sequence[str]) -> list[str]:
        """Some lines, with those of the files that they include."""
        found, todo, includes = [], list(map(bare, reversed(lines))), 0
        while todo:
            line = todo.pop()
            if not (included := re.match(r"include\s+/?(\S+)", line)):
                found.append(line)
                continue
            includes += 1
            if includes > MAX_INCLUDES:
                raise Problem(f"{self.file} comes to more than {MAX_INCLUDES} "
                              f"includes; does {included[1]} include itself?")
            todo += map(bare, reversed(read_lines(self.file.parent
                                                  / included[1])))
        return found

    @staticmethod
    def settings(statements: Sequence[str],
                 pattern: str) -> Iterator[tuple[str, str]]:
        """Each value of a setting, with the filters that it stands under."""
        filters = ""
        for line in statements:
            if line.startswith("["):
                name = line.lower().partition("]")[0] + "]"
                filters = "" if name == "[all]" else filters + name
            elif "[none]" not in filters and (
                    found := re.match(rf"(?:{pattern})\s*=\s*(\S*)", line)):
                yield found[1], filters

    def values(self, name: str, default: str) -> dict[str, str]:
        """The values that a setting may have, each with its filters."""
        possible = {default: ""}
        for value, filters in self.settings(self.statements, name):
            possible = {value: filters} | (possible if filters else {})
        return possible

    def os_prefixes(self) -> dict[str, str]:
        """What may come before the names of the kernel and its files."""
        upstream = "1" in self.values("upstream_kernel", "0")
        return self.values("os_prefix", "upstream/" if upstream else "")

    def trees_at(self, prefix: str) -> list[Path]:
        """The device trees for a prefix, which need not be a folder."""
        folder, _, start = prefix.rpartition("/")
        return sorted(path for path in (self.file.parent / folder.lstrip("/"))
                      .glob("*bcm2*.dtb") if path.name.startswith(
                          start + "bcm2"))

    def overlay_prefixes(self) -> Iterator[str]:
        """What may come before an overlay's name, on any model."""
        for own, filters in self.os_prefixes().items():
            for shared in self.values("overlay_prefix", "overlays/"):
                both = shared if shared.startswith("/") else own + shared
                readme = self.file.parent / f"{both}README".lstrip("/")
                # The firmware ignores os_prefix for overlays without that
                # README, and altogether if it finds no device tree there.
                if readme.exists():
                    yield both
                if self.trees_at(own) and not readme.exists() or (
                        not self.trees_at(own) and filters != "[tryboot]"):
                    yield shared

    @property
    def uses_flash_kernel(self) -> bool:
        """Whether this is Ubuntu, which gives each kernel a new folder."""
        return "new/" in self.os_prefixes() \
            or (self.root / "etc/flash-kernel").is_dir()

    @property
    def is_generated(self) -> bool:
        """Whether this is Debian, which writes config.txt for each kernel."""
        return any("/etc/default/raspi-firmware" in line
                   or "Do not modify this file" in line for line in self.lines)

    def name_in(self, line: str) -> str:
        found = re.match(rf"{OVERLAY}([\w.+-]+)(,|$)", line)
        return found[1] if found else ""

    def installed(self) -> Entries:
        return dict(line.removeprefix(OVERLAY).partition(",")[::2]
                    for line in self.marks(self.lines).values() if line)

    def places(self, name: str) -> list[Path]:
        prefixes = (*self.overlay_prefixes(), "overlays/", "current/overlays/")
        return [*(self.file.parent / f"{prefix}{name}.dtbo".lstrip("/")
                  for prefix in dict.fromkeys(prefixes)),
                self.root / "etc" / UBUNTU_OVERLAYS / f"{name}.dtbo"]

    def copies(self, name: str) -> list[Path]:
        found = self.places(name)[:len(set(self.overlay_prefixes()))]
        if self.uses_flash_kernel:
            found.append(self.etc("Ubuntu replaces the overlays with each "
                                  "kernel") / UBUNTU_OVERLAYS / f"{name}.dtbo")
        return found

    def naming(self, lines: Sequence[str], wanted: Entries) -> list[str]:
        marks, rest, new = list(self.marks(lines)), self.unmarked(lines), []
        for name, parameters in wanted.items():
            line = OVERLAY + name + (f",{parameters}" if parameters else "")
            if len(line.encode()) > LINE_LIMIT:
                raise Problem(f"config.txt takes {LINE_LIMIT} characters in a "
                              f"line, so give {name} a shorter name")
            new += [f"{MARK}: {name}", line]
        at = marks[0] if marks and not may_be_filtered(rest[:marks[0]]) \
            else len(rest)
        if new and may_be_filtered(rest[:at]):
            new.insert(0, "[all]")
        return inserted(rest, at, new)

    def other_files(self, wanted: Entries) -> Iterator[tuple[Path, list[str]]]:
        if self.is_generated and (wanted or (self.root / "etc").is_dir()):
            path = self.etc("Debian writes config.txt afresh with each kernel"
                            ) / DEBIAN_CUSTOM
            # Version 1.1 asked the user to copy its line to this file.
            copied = [line for at, line in self.marks(self.lines).items()
                      if line and bare(self.lines[at]) == MARK]
            lines = read_lines(path)
            marks = self.marks(lines)
            yield path, self.naming(
                [line for at, line in enumerate(lines)
                 if at - 1 in marks or bare(line) not in copied], wanted)

    def check(self) -> None:
        if list(self.values("device_tree", "the model's")) == [""]:
            raise Problem(f"{self.file} turns the device tree off with an "
                          "empty device_tree= line; remove that line")

    def caveats(self) -> list[str]:
        if not (self.root / "etc/armbian-release").exists():
            return []
        return ["Armbian empties the folder of overlays at each kernel "
                "update, so this one and its parameters will be lost. Run "
                "this command again after each, with all its parameters"]

    def trees(self) -> list[Path]:
        named = {Path(name).name for name in self.values("device_tree", "")}
        for prefix in (*(prefix for prefix, filters
                         in self.os_prefixes().items() if not filters), ""):
            found = [path for path in self.trees_at(prefix)
                     if "" in named or path.name in named]
            if found:
                return found
        return []

    def foreign(self) -> Iterator[tuple[str, Path, list[str]]]:
        for value, _ in self.settings(
                self.with_includes(self.unmarked(self.lines)),
                "dtoverlay|device_tree_overlay"):
            name, *parameters = re.split("[,:]", value)
            for path in self.places(name.removesuffix(".dtbo")):
                yield OVERLAY + value, path, parameters
