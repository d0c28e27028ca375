# SPDX-License-Identifier: GPL-2.0-only
"""What every boot loader's configuration has to offer, and its text."""

import re
from abc import ABC, abstractmethod
from pathlib import Path
from typing import Iterator, Mapping, Optional, Sequence

from .. import Problem

MARK = "# Added by seglcd install"

# Overlays by the name of their file, each with the parameters on its line.
# Only version 1.1 put parameters there.
Entries = Mapping[str, str]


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


def marked(lines: Sequence[str], pattern: str) -> list[int]:
    """Where our mark stands above a line that matches a pattern."""
    return [at for at, line in enumerate(lines[:-1])
            if bare(line) == MARK and re.match(pattern, bare(lines[at + 1]))]


def unmarked(lines: Sequence[str], marks: Sequence[int]) -> list[str]:
    """The lines without some marks and the lines under them."""
    return [line for at, line in enumerate(lines)
            if at not in marks and at - 1 not in marks]


class Loader(ABC):
    """A boot loader's configuration on one board or card."""

    on_pi = False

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

    @abstractmethod
    def trees(self) -> list[Path]:
        """The device trees that the board may boot with, if that is known."""

    @abstractmethod
    def foreign(self) -> Iterator[tuple[str, Path, list[str]]]:
        """The user's own overlays: the line, the file and the parameters."""
