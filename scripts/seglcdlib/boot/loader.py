# SPDX-License-Identifier: GPL-2.0-only
"""What every boot loader's configuration has to offer, and its text."""

import re
from abc import ABC, abstractmethod
from pathlib import Path
from typing import Iterator, Mapping, Optional, Sequence

from .. import Problem
from . import install_metadata, overlay_displays

MARK = "# Added by seglcd install"

# Overlays by the name of their file, each with the parameters on its line.
# Only version 1.1 put parameters there.
Entries = Mapping[str, str]


class NoOverlays(Problem):
    """The boot loader, as it is set up, cannot take this overlay or any."""


def read_lines(path: Path) -> list[str]:
    """A file's lines, each with its own line end; none if it is missing."""
    data = path.read_bytes() if path.exists() else b""
    if b"\0" in data:
        raise Problem(f"{path} is not plain text, so no boot loader can read "
                      "it. Was it saved as UTF-16?")
    return [line.decode(errors="surrogateescape")
            for line in data.splitlines(keepends=True)]


def bare(line: str) -> str:
    """A line without the spaces around it, or a byte order mark."""
    return line.lstrip("\ufeff").strip()


def line_end(line: str) -> str:
    """What a line ends with."""
    return line[len(line.rstrip("\r\n")):]


def inserted(lines: Sequence[str], at: int, new: Sequence[str],
             end: Optional[str] = None) -> list[str]:
    """The lines with new ones, which by default end as the one before does."""
    head = list(lines[:at])
    if end is None:
        end = next(filter(None, map(line_end, reversed(head))), "\n")
    if new and head and not line_end(head[-1]):
        head[-1] += end
    return [*head, *(line + end for line in new), *lines[at:]]


class Loader(ABC):
    """A boot loader's configuration on one board or card."""

    on_pi = False
    # Whether it is a menu, of entries that name their tree and overlays
    is_menu = False
    # Whether the board boots all the same if an overlay does not apply
    falls_back = True
    # The bytes that one overlay may add to the tree, and that all may
    room_for_each: Optional[int] = None
    room_for_all: Optional[int] = None

    def __init__(self, root: Path, file: Path) -> None:
        self.root, self.file = root, file
        self.lines = read_lines(file)

    def etc(self, reason: str) -> Path:
        """The system's /etc, which a boot partition alone does not have."""
        if not (self.root / "etc").is_dir():
            raise Problem(
                f"{reason}, so a file in /etc must change too. Mount the root "
                "partition with the boot partition in its place below it, and "
                "give the root partition to --root")
        return self.root / "etc"

    @abstractmethod
    def installed(self) -> Entries:
        """The overlays that we have named."""

    @abstractmethod
    def copies(self, name: str) -> list[Path]:
        """Where the loader may look for an overlay, now or after an update."""

    def places(self, name: str) -> list[Path]:
        """Those, and where an earlier version may have put it."""
        return self.copies(name)

    def wrote(self, path: Path) -> bool:
        """Whether we can show that an overlay's file is ours."""
        return install_metadata.is_on(path)

    @abstractmethod
    def naming(self, lines: Sequence[str], wanted: Entries) -> list[str]:
        """The lines of the main file, with these overlays in place of ours."""

    def other_files(self, wanted: Entries) -> Iterator[tuple[Path, list[str]]]:
        """Files that keep these overlays through a kernel update.

        A file with no lines is to be removed.
        """
        return iter(())

    def check(self) -> None:
        """Refuse a configuration that would ignore any overlay."""

    def caveats(self) -> list[str]:
        """What may become of any overlay here."""
        return []

    @abstractmethod
    def trees(self) -> list[Path]:
        """The device trees that the board may boot with, if that is known."""

    @abstractmethod
    def foreign(self) -> Iterator[tuple[str, Path, list[str]]]:
        """The user's own overlays: the line, the file and the parameters."""


class MarkedLines(Loader):
    """A file with a line for each overlay, and our mark above each of ours."""

    @abstractmethod
    def name_in(self, line: str) -> str:
        """The overlay that a line loads; empty if it is no such line."""

    def seems_ours(self, name: str) -> bool:
        """Whether an overlay may be what a mark without a name was for.

        Versions 1.1 and 1.2 wrote such marks. The user may since have put
        another line in place of ours.
        """
        files = [path for path in self.places(name) if path.is_file()]
        if files:
            return any(
                overlay_displays.find(install_metadata.read_overlay(*files)))
        return name.startswith("seglcd-") or name.endswith(
            install_metadata.LOCAL)

    def marks(self, lines: Sequence[str]) -> dict[int, str]:
        """Where our marks are, each with the line below if that is ours."""
        marks = {}
        for at, (line, below) in enumerate(zip(lines, [*lines[1:], ""])):
            if found := re.fullmatch(MARK + r"(?:: (\S+))?", bare(line)):
                name = self.name_in(bare(below))
                ours = name and (name == found[1] if found[1]
                                 else self.seems_ours(name))
                marks[at] = bare(below) if ours else ""
        return marks

    def unmarked(self, lines: Sequence[str]) -> list[str]:
        """The lines without our marks and our own lines."""
        marks = self.marks(lines)
        return [line for at, line in enumerate(lines)
                if at not in marks and not marks.get(at - 1)]
