# SPDX-License-Identifier: GPL-2.0-only
"""Add device-tree overlays on boards that keep U-Boot variables in a file.

`seglcd install` uses these classes on Armbian, DietPi and the BeagleBone. They
implement the Loader interface of loader.py. An "entry" is an overlay that
seglcd has added, and a "marker" is the comment that identifies an entry.

The boot scripts read the file with U-Boot's `env import -t`. That command uses
the last assignment to each variable. It keeps quotes and carriage returns in
the value. seglcd therefore writes no quotes, and ends its lines with LF alone.
"""

import re
from pathlib import Path
from typing import Iterator, Sequence

from .. import Problem
from .loader import (MARKER, CannotLoadOverlay, Entries, Loader,
                     MarkedLinesLoader, OverlayCandidate, insert_lines,
                     strip_line)


def parse_variables(lines: Sequence[str]) -> dict[str, str]:
    """Return the variables that the NAME=VALUE lines set."""
    variables = {}
    for line in map(strip_line, lines):
        name, equals, value = line.partition("=")
        if equals and not line.startswith("#"):
            variables[name] = value
    return variables


class ArmbianEnv(Loader):
    """armbianEnv.txt or dietpiEnv.txt, as those systems' boot.cmd reads it.

    One variable lists the user's overlays and seglcd's overlays together. A
    marker above the variable names the entries. Here, "fan" is the user's:

        # Added by seglcd install: seglcd-4digit-local
        user_overlays=fan seglcd-4digit-local
    """

    VARIABLE = "user_overlays"
    # The boot script adds 64 KiB to the device tree, for all overlays.
    max_total_size = 65536

    @staticmethod
    def marked_names(lines: Sequence[str]) -> list[str]:
        """Return the overlay names in all markers among `lines`."""
        return [name for line in lines
                if strip_line(line).startswith(f"{MARKER}:")
                for name in line.partition(":")[2].split()]

    def listed_names(self, lines: Sequence[str]) -> list[str]:
        """Return the overlay names in the variable user_overlays."""
        return parse_variables(lines).get(self.VARIABLE, "").split()

    def installed_entries(self) -> Entries:
        """Return the entries in the marker, each with no parameters ("")."""
        return dict.fromkeys(self.marked_names(self.lines), "")

    def install_paths(self, name: str) -> list[Path]:
        return [self.file.parent / f"overlay-user/{name}.dtbo"]

    def replace_entries(self, lines: Sequence[str],
                        entries: Entries) -> list[str]:
        """Return `lines`, edited so that `entries` replace all old entries."""
        old_entries = self.marked_names(lines)
        if not old_entries and not entries:
            return list(lines)
        user_names = [name for name in self.listed_names(lines)
                      if name not in old_entries and name not in entries]
        names = [*user_names, *entries]

        # Remove the old marker. Replace the last assignment to the variable,
        # or append an assignment if the file has none.
        result = [line for line in lines if not self.marked_names([line])]
        assignments = [index for index, line in enumerate(result)
                       if strip_line(line).startswith(f"{self.VARIABLE}=")]
        position = len(result)
        if assignments:
            position = assignments[-1]
            del result[position]

        new_lines = [f"{MARKER}: {' '.join(entries)}"] if entries else []
        # Write even an empty list if an earlier assignment must be overridden.
        if names or len(assignments) > 1:
            new_lines.append(f"{self.VARIABLE}={' '.join(names)}")
        return insert_lines(result, position, new_lines, "\n")

    def check_loads_overlays(self) -> None:
        """Raise Problem if the boot script would not load user_overlays."""
        candidates = [self.file.with_name(name)
                      for name in ("boot.scr", "boot.cmd", "boot.ini")]
        scripts = [path for path in candidates if path.is_file()]
        if scripts and self.VARIABLE.encode() not in scripts[0].read_bytes():
            raise CannotLoadOverlay(f"this board's boot script, {scripts[0]}, "
                                    f"does not load {self.VARIABLE}")
        if re.search("[\"',]", " ".join(self.listed_names(self.lines))):
            raise Problem(f"{self.VARIABLE} in {self.file} has quotes or "
                          "commas, which U-Boot treats as part of a name; "
                          "remove them")

    def tree_files(self) -> list[Path]:
        """Return the tree below dtb/ that the variable fdtfile names."""
        name = Path(parse_variables(self.lines).get("fdtfile", "")).name
        for path in sorted((self.file.parent / "dtb").rglob("*.dtb")):
            if path.name == name:
                return [path]
        return []

    def foreign_overlays(self) -> Iterator[OverlayCandidate]:
        """Yield the overlays that the file loads and seglcd did not add."""
        for name in self.listed_names(self.lines):
            if name not in self.installed_entries():
                yield OverlayCandidate(f"{name} in {self.VARIABLE}",
                                       self.install_paths(name)[0], [])


class BeagleBoneEnv(MarkedLinesLoader):
    """uEnv.txt, as the uname_boot script in BeagleBoard.org's U-Boot reads it.

    The script has a fixed set of variables, called slots here, that each load
    one overlay:

        # Added by seglcd install: seglcd-4digit-local
        uboot_overlay_addr4=/lib/firmware/seglcd-4digit-local.dtbo
    """

    # The slots that seglcd may use. uboot_overlay_addr0 to 3 are left out,
    # because they would replace the overlay of a cape (an add-on board).
    SLOTS = (*(f"uboot_overlay_addr{number}" for number in range(4, 8)),
             "dtb_overlay")
    boots_if_overlay_fails = False

    def overlay_name(self, line: str) -> str:
        """Return the name of the overlay that a line loads, or ""."""
        match = re.fullmatch(r"\w+=/lib/firmware/([\w.+-]+)\.dtbo", line)
        return match[1] if match else ""

    def installed_entries(self) -> Entries:
        """Return the marked entries, each with no parameters ("")."""
        return {self.overlay_name(line): ""
                for line in self.find_markers(self.lines).values() if line}

    def install_paths(self, name: str) -> list[Path]:
        return [self.root / f"lib/firmware/{name}.dtbo"]

    def replace_entries(self, lines: Sequence[str],
                        entries: Entries) -> list[str]:
        """Return `lines`, edited so that `entries` replace all old entries."""
        user_lines = self.without_entries(lines)
        variables = parse_variables(user_lines)
        free_slots = [slot for slot in self.SLOTS if not variables.get(slot)]
        if len(entries) > len(free_slots):
            raise CannotLoadOverlay(
                f"{self.file} has no room for another overlay: "
                f"{', '.join(self.SLOTS)} are all in use")
        new_lines = []
        for slot, name in zip(free_slots, entries):
            new_lines += [f"{MARKER}: {name}",
                          f"{slot}=/lib/firmware/{name}.dtbo"]
        return insert_lines(user_lines, len(user_lines), new_lines, "\n")

    def check_loads_overlays(self) -> None:
        """Raise Problem if overlays are disabled in uEnv.txt."""
        if not parse_variables(self.lines).get("enable_uboot_overlays"):
            raise CannotLoadOverlay(
                f"U-Boot loads no overlays unless {self.file} has the line "
                "enable_uboot_overlays=1. Add the line yourself; seglcd does "
                "not, because the line also changes which device tree the "
                "board boots with")

    def warnings(self) -> list[str]:
        return ["this U-Boot has no fallback. If the overlay does not apply "
                "to a later kernel's device tree, the board will not boot "
                f"until you remove the overlay's line from {self.file}"]

    def tree_files(self) -> list[Path]:
        """Return the tree that dtb= names, or else all BeagleBone trees."""
        variables = parse_variables(self.lines)
        directory = self.file.parent / "dtbs" / variables["uname_r"]
        if name := Path(variables.get("dtb", "")).name:
            return [directory / name] if (directory / name).is_file() else []
        return sorted(directory.glob("am335x-*bone*.dtb"))

    def foreign_overlays(self) -> Iterator[OverlayCandidate]:
        """Yield the overlays that the file loads and seglcd did not add."""
        variables = parse_variables(self.without_entries(self.lines))
        for name, value in variables.items():
            if re.fullmatch(r"uboot_overlay_addr\d|dtb_overlay", name):
                path = self.root / "lib/firmware" / Path(value).name
                yield OverlayCandidate(f"{name}={value}", path, [])
