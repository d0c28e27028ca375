# SPDX-License-Identifier: GPL-2.0-only
"""Boot scripts that import U-Boot variables from a text file.

U-Boot's "env import -t" keeps quotes and a carriage return as part of a
value, and of two lines for one variable it takes the last.
"""

import re
from pathlib import Path
from typing import Iterator, Sequence

from .. import Problem
from .loader import (MARK, Entries, Loader, MarkedLines, NoOverlays, bare,
                     inserted)


def variables(lines: Sequence[str]) -> dict[str, str]:
    """The variables that some lines set."""
    return dict(bare(line).partition("=")[::2] for line in lines
                if "=" in line and not bare(line).startswith("#"))


class UserOverlays(Loader):
    """armbianEnv.txt and dietpiEnv.txt. The rules are from their boot.cmd.

    One line lists all overlays, so our mark above it says which are ours.
    """

    NAME = "user_overlays"
    room_for_all = 65536

    @staticmethod
    def ours(lines: Sequence[str]) -> list[str]:
        """The names after our mark."""
        return [name for line in lines if bare(line).startswith(f"{MARK}:")
                for name in line.partition(":")[2].split()]

    def listed(self, lines: Sequence[str]) -> list[str]:
        """All overlays that the script loads for the user."""
        return variables(lines).get(self.NAME, "").split()

    def installed(self) -> Entries:
        return dict.fromkeys(self.ours(self.lines), "")

    def copies(self, name: str) -> list[Path]:
        return [self.file.parent / f"overlay-user/{name}.dtbo"]

    def naming(self, lines: Sequence[str], wanted: Entries) -> list[str]:
        ours = self.ours(lines)
        if not ours and not wanted:
            return list(lines)
        names = [name for name in self.listed(lines)
                 if name not in (*ours, *wanted)] + list(wanted)
        rest = [line for line in lines if not self.ours([line])]
        places = [at for at, line in enumerate(rest)
                  if bare(line).startswith(f"{self.NAME}=")]
        at = places[-1] if places else len(rest)
        new = [f"{MARK}: {' '.join(wanted)}"] if wanted else []
        # An empty line still has to override any before it.
        if names or len(places) > 1:
            new.append(f"{self.NAME}={' '.join(names)}")
        return inserted(rest[:at] + rest[at + 1:], at, new, "\n")

    def check(self) -> None:
        scripts = [path for name in ("boot.scr", "boot.cmd", "boot.ini")
                   if (path := self.file.with_name(name)).is_file()]
        if scripts and self.NAME.encode() not in scripts[0].read_bytes():
            raise NoOverlays(f"this board's boot script, {scripts[0]}, does "
                             f"not load {self.NAME}")
        if re.search("[\"',]", " ".join(self.listed(self.lines))):
            raise Problem(f"{self.NAME} in {self.file} has quotes or commas, "
                          "which U-Boot takes as part of a name; remove them")

    def trees(self) -> list[Path]:
        name = Path(variables(self.lines).get("fdtfile", "")).name
        return [path for path in sorted((self.file.parent / "dtb").rglob(
            "*.dtb")) if path.name == name][:1]

    def foreign(self) -> Iterator[tuple[str, Path, list[str]]]:
        for name in self.listed(self.lines):
            if name not in self.installed():
                yield f"{name} in {self.NAME}", self.copies(name)[0], []


class BeagleBone(MarkedLines):
    """uEnv.txt. The rules are from uname_boot in BeagleBoard.org's U-Boot."""

    # Numbers 0 to 3 would take the place of a cape's own overlay.
    SLOTS = (*(f"uboot_overlay_addr{number}" for number in range(4, 8)),
             "dtb_overlay")
    falls_back = False

    def name_in(self, line: str) -> str:
        found = re.fullmatch(r"\w+=/lib/firmware/([\w.+-]+)\.dtbo", line)
        return found[1] if found else ""

    def installed(self) -> Entries:
        return {self.name_in(line): ""
                for line in self.marks(self.lines).values() if line}

    def copies(self, name: str) -> list[Path]:
        return [self.root / f"lib/firmware/{name}.dtbo"]

    def naming(self, lines: Sequence[str], wanted: Entries) -> list[str]:
        rest = self.unmarked(lines)
        free = [slot for slot in self.SLOTS if not variables(rest).get(slot)]
        if len(wanted) > len(free):
            raise NoOverlays(f"{self.file} has no room for another overlay: "
                             f"{', '.join(self.SLOTS)} are all in use")
        return inserted(rest, len(rest), [
            line for slot, name in zip(free, wanted)
            for line in (f"{MARK}: {name}",
                         f"{slot}=/lib/firmware/{name}.dtbo")], "\n")

    def check(self) -> None:
        if not variables(self.lines).get("enable_uboot_overlays"):
            raise NoOverlays(
                f"U-Boot loads no overlay until {self.file} has the line "
                "enable_uboot_overlays=1. Add it yourself, as it also changes "
                "which device tree the board boots with")

    def caveats(self) -> list[str]:
        return ["this U-Boot has no entry to fall back to. Should a later "
                "kernel's tree not take the overlay, the board will not boot "
                f"until its line is taken out of {self.file}"]

    def trees(self) -> list[Path]:
        known = variables(self.lines)
        folder = self.file.parent / "dtbs" / known["uname_r"]
        if name := Path(known.get("dtb", "")).name:
            return [folder / name] if (folder / name).is_file() else []
        return sorted(folder.glob("am335x-*bone*.dtb"))

    def foreign(self) -> Iterator[tuple[str, Path, list[str]]]:
        rest = variables(self.unmarked(self.lines))
        for slot, path in rest.items():
            if re.fullmatch(r"uboot_overlay_addr\d|dtb_overlay", slot):
                yield (f"{slot}={path}",
                       self.root / "lib/firmware" / Path(path).name, [])
