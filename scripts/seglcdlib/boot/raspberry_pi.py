# SPDX-License-Identifier: GPL-2.0-only
"""Add device-tree overlays to config.txt, the Raspberry Pi firmware's file.

`seglcd install` uses the ConfigTxt class, which implements the Loader
interface of loader.py. An "entry" is an overlay that seglcd has added. Each
entry is a dtoverlay line below a "marker" comment:

    # Added by seglcd install: seglcd-4digit
    dtoverlay=seglcd-4digit

This module follows the Raspberry Pi documentation of config.txt. Two features
of that file matter here:

- A filter, such as [pi4], restricts the lines below it to some boards, until
  the next [all]. One SD card can boot any model, so this module considers
  every value that a setting can have.
- The settings os_prefix and overlay_prefix are prepended to file names, and so
  decide where an overlay's file must be. A prefix can be a directory, such as
  "next/", or the start of a file name, such as "next-".
"""

import re
from pathlib import Path
from typing import Iterator, Sequence

from .. import Problem
from .loader import (MARKER, Entries, MarkedLinesLoader, OverlayCandidate,
                     insert_lines, read_lines, strip_line)

# The firmware ignores the rest of a longer line.
MAX_LINE_LENGTH = 98
# This limit stops a file that includes itself.
MAX_INCLUDES = 64
DTOVERLAY = "dtoverlay="
# Debian regenerates config.txt at each kernel update, and appends this file
# from /etc.
DEBIAN_CUSTOM_FILE = "default/raspi-firmware-custom"
# Ubuntu creates a new overlay directory for each kernel, and copies extra
# overlays into it from this directory in /etc.
UBUNTU_OVERLAY_DIRECTORY = "flash-kernel/dtbs/overlays"


def is_placeholder(file: Path) -> bool:
    """Return whether a config.txt only says that the real file has moved.

    Raspberry Pi OS leaves such a file in /boot, and keeps the real file in
    /boot/firmware.
    """
    return any(b"has moved to" in line and not line.startswith(b"#")
               for line in file.read_bytes().splitlines())


def may_end_in_filter(lines: Sequence[str]) -> bool:
    """Return whether a filter might apply to a line appended to `lines`.

    Treat every include as a filter. The user may add a filter to the included
    file at any time, and a filter stays in effect after that file ends.
    """
    for line in map(strip_line, reversed(lines)):
        is_filter_or_include = re.match(r"(?i)\[|include\s", line)
        if is_filter_or_include:
            return not line.lower().startswith("[all]")
    return False


def find_assignments(lines: Sequence[str],
                     name_pattern: str) -> Iterator[tuple[str, str]]:
    """Yield (value, filters) for each line that assigns to a setting.

    `name_pattern` is a regular expression for the setting's name. `filters`
    holds the filters since the last [all], such as "[pi4][tryboot]", or is ""
    if the line always applies. Skip lines below [none], which never apply.
    """
    filters = ""
    for line in lines:
        if line.startswith("["):
            new_filter = line.lower().partition("]")[0] + "]"
            filters = "" if new_filter == "[all]" else filters + new_filter
        elif "[none]" not in filters:
            if match := re.match(rf"(?:{name_pattern})\s*=\s*(\S*)", line):
                yield match[1], filters


class ConfigTxt(MarkedLinesLoader):
    """The config.txt of Raspberry Pi OS, Ubuntu, Debian, DietPi or Armbian."""

    on_pi = True

    def __init__(self, root: Path, file: Path) -> None:
        super().__init__(root, file)
        self.expanded_lines = self.expand_includes(self.lines)

    def expand_includes(self, lines: Sequence[str]) -> list[str]:
        """Return the lines, stripped, with each included file inserted."""
        result = []
        include_count = 0
        # A stack of unread lines, with the next line at the end
        pending = list(reversed(lines))
        while pending:
            line = strip_line(pending.pop())
            include = re.match(r"include\s+/?(\S+)", line)
            if not include:
                result.append(line)
                continue
            include_count += 1
            if include_count > MAX_INCLUDES:
                raise Problem(f"{self.file} leads to more than {MAX_INCLUDES} "
                              f"includes; does {include[1]} include itself?")
            pending += reversed(read_lines(self.file.parent / include[1]))
        return result

    def possible_values(self, name: str, default: str) -> dict[str, str]:
        """Map each value that a setting can have to the filters that set it.

        For example, the lines "[pi5]" and "kernel=a" with the default "b" give
        {"a": "[pi5]", "b": ""}. Here, "" means that no filter is needed.
        """
        values = {default: ""}
        for value, filters in find_assignments(self.expanded_lines, name):
            if filters:
                # Boards that the filters exclude keep an earlier value.
                values = {value: filters} | values
            else:
                values = {value: ""}
        return values

    def os_prefixes(self) -> dict[str, str]:
        """Map each possible value of os_prefix to the filters that set it."""
        is_upstream = "1" in self.possible_values("upstream_kernel", "0")
        default = "upstream/" if is_upstream else ""
        return self.possible_values("os_prefix", default)

    def trees_with_prefix(self, os_prefix: str) -> list[Path]:
        """Return the device trees, PREFIXbcm2*.dtb, for one os_prefix."""
        subdirectory, _, name_prefix = os_prefix.rpartition("/")
        directory = self.file.parent / subdirectory.lstrip("/")
        return sorted(path for path in directory.glob("*bcm2*.dtb")
                      if path.name.startswith(name_prefix + "bcm2"))

    def overlay_prefixes(self) -> Iterator[str]:
        """Yield each prefix that the firmware may put before an overlay name.

        The firmware normally joins os_prefix and overlay_prefix. It uses
        overlay_prefix alone in three cases:

        - overlay_prefix starts with "/".
        - No file called README exists at the joined prefix.
        - No device tree exists at os_prefix.
        """
        overlay_prefixes = self.possible_values("overlay_prefix", "overlays/")
        for os_prefix, filters in self.os_prefixes().items():
            has_trees = bool(self.trees_with_prefix(os_prefix))
            for overlay_prefix in overlay_prefixes:
                joined = overlay_prefix
                if not overlay_prefix.startswith("/"):
                    joined = os_prefix + overlay_prefix
                readme = self.file.parent / f"{joined}README".lstrip("/")
                if readme.exists():
                    yield joined
                if has_trees:
                    ignores_os_prefix = not readme.exists()
                else:
                    # [tryboot] applies only to a trial boot of a new kernel.
                    # Without trees there is no new kernel, so skip this case.
                    ignores_os_prefix = filters != "[tryboot]"
                if ignores_os_prefix:
                    yield overlay_prefix

    @property
    def uses_flash_kernel(self) -> bool:
        """Return whether this is Ubuntu, where flash-kernel copies overlays.

        On a boot partition alone, recognise Ubuntu by os_prefix=new/.
        """
        return "new/" in self.os_prefixes() \
            or (self.root / "etc/flash-kernel").is_dir()

    @property
    def is_generated(self) -> bool:
        """Return whether Debian generates this config.txt for each kernel."""
        return any("/etc/default/raspi-firmware" in line
                   or "Do not modify this file" in line for line in self.lines)

    def overlay_name(self, line: str) -> str:
        """Return the name of the overlay that a line loads, or ""."""
        match = re.match(rf"{DTOVERLAY}([\w.+-]+)(,|$)", line)
        return match[1] if match else ""

    def installed_entries(self) -> Entries:
        """Map each entry's name to the parameters on its dtoverlay line."""
        entries = {}
        for line in self.find_markers(self.lines).values():
            if line:
                value = line.removeprefix(DTOVERLAY)
                name, _, parameters = value.partition(",")
                entries[name] = parameters
        return entries

    def paths_with_prefixes(self, name: str,
                            prefixes: Sequence[str]) -> list[Path]:
        """Return the overlay's path for each prefix, without duplicates."""
        return [self.file.parent / f"{prefix}{name}.dtbo".lstrip("/")
                for prefix in dict.fromkeys(prefixes)]

    def search_paths(self, name: str) -> list[Path]:
        """Return the paths to search for an existing copy of an overlay."""
        prefixes = [*self.overlay_prefixes(), "overlays/", "current/overlays/"]
        return [*self.paths_with_prefixes(name, prefixes),
                self.root / "etc" / UBUNTU_OVERLAY_DIRECTORY / f"{name}.dtbo"]

    def install_paths(self, name: str) -> list[Path]:
        """Return the paths that `seglcd install` copies an overlay to."""
        paths = self.paths_with_prefixes(name, list(self.overlay_prefixes()))
        if self.uses_flash_kernel:
            etc = self.require_etc("Ubuntu replaces the overlays at each "
                                   "kernel update")
            paths.append(etc / UBUNTU_OVERLAY_DIRECTORY / f"{name}.dtbo")
        return paths

    def replace_entries(self, lines: Sequence[str],
                        entries: Entries) -> list[str]:
        marker_indexes = list(self.find_markers(lines))
        user_lines = self.without_entries(lines)
        new_lines = []
        for name, parameters in entries.items():
            line = DTOVERLAY + name + (f",{parameters}" if parameters else "")
            if len(line.encode()) > MAX_LINE_LENGTH:
                raise Problem("a line in config.txt is limited to "
                              f"{MAX_LINE_LENGTH} characters, so give {name} "
                              "a shorter name")
            new_lines += [f"{MARKER}: {name}", line]

        # The entries must apply to every board. Put them where the old entries
        # were, unless a filter may apply there. Otherwise append them.
        position = len(user_lines)
        if marker_indexes \
                and not may_end_in_filter(user_lines[:marker_indexes[0]]):
            position = marker_indexes[0]
        if new_lines and may_end_in_filter(user_lines[:position]):
            new_lines.insert(0, "[all]")
        return insert_lines(user_lines, position, new_lines)

    def extra_config_files(
            self, entries: Entries) -> Iterator[tuple[Path, list[str]]]:
        """On Debian, yield raspi-firmware-custom with the same entries."""
        if not self.is_generated:
            return
        # Allow a removal when only the boot partition is mounted.
        if not entries and not (self.root / "etc").is_dir():
            return
        etc = self.require_etc("Debian rewrites config.txt at each kernel "
                               "update")
        path = etc / DEBIAN_CUSTOM_FILE

        # seglcd 1.1 asked the user to copy its dtoverlay line from config.txt
        # to `path`. That version's marker has no overlay name. Remove the copy
        # here unless it follows a marker; replace_entries() handles that case.
        legacy_lines = [
            line for index, line in self.find_markers(self.lines).items()
            if line and strip_line(self.lines[index]) == MARKER]
        lines = read_lines(path)
        markers = self.find_markers(lines)
        lines = [line for index, line in enumerate(lines)
                 if index - 1 in markers
                 or strip_line(line) not in legacy_lines]
        yield path, self.replace_entries(lines, entries)

    def check_loads_overlays(self) -> None:
        """Raise Problem if config.txt disables the device tree."""
        # The default can be any value except "", which means "no tree".
        if list(self.possible_values("device_tree", "automatic")) == [""]:
            raise Problem(f"{self.file} turns the device tree off with an "
                          "empty device_tree= line; remove that line")

    def warnings(self) -> list[str]:
        if not (self.root / "etc/armbian-release").exists():
            return []
        return ["Armbian empties the overlay directory at each kernel update, "
                "so this overlay and its parameters will be lost. After each "
                "update, run this command again with all the parameters"]

    def tree_files(self) -> list[Path]:
        """Return the device trees that the firmware may load.

        Try the os_prefix that no filter restricts, and then no prefix. If
        device_tree= applies to every board, return only the trees it names.
        """
        names = {Path(value).name
                 for value in self.possible_values("device_tree", "")}
        firmware_chooses_tree = "" in names
        prefixes = [prefix for prefix, filters in self.os_prefixes().items()
                    if not filters]
        for prefix in (*prefixes, ""):
            files = [path for path in self.trees_with_prefix(prefix)
                     if firmware_chooses_tree or path.name in names]
            if files:
                return files
        return []

    def foreign_overlays(self) -> Iterator[OverlayCandidate]:
        """Yield the overlays that the file loads and seglcd did not add."""
        user_lines = self.expand_includes(self.without_entries(self.lines))
        for value, _ in find_assignments(user_lines,
                                         "dtoverlay|device_tree_overlay"):
            name, *parameters = re.split("[,:]", value)
            for path in self.search_paths(name.removesuffix(".dtbo")):
                yield OverlayCandidate(DTOVERLAY + value, path, parameters)
