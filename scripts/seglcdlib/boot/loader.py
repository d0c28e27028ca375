# SPDX-License-Identifier: GPL-2.0-only
"""Define the interface to a boot loader's configuration.

`seglcd install` uses a Loader to learn which device-tree overlays a board
loads, and to work out the edits that add or remove an overlay. A Loader only
reads files; file_changes.py writes them. detect.py chooses the subclass.

An "entry" is an overlay that `seglcd install` has added to the configuration.
The entry's name is the overlay's file name without ".dtbo". Every other
overlay in the configuration is "foreign", and is never changed.
"""

import re
from abc import ABC, abstractmethod
from pathlib import Path
from typing import Iterator, Mapping, NamedTuple, Optional, Sequence

from .. import Problem
from . import install_metadata, overlay_displays

# The comment that identifies the lines that seglcd has added to a file.
# Users' boot files contain this text, so it must not change.
MARKER = "# Added by seglcd install"

# Maps each entry's name to the parameters that follow the name in config.txt,
# such as "chip=pcf8566,addr=0x3e". Only seglcd 1.1 wrote parameters there.
# Later versions apply them to the overlay file, and leave the string empty.
Entries = Mapping[str, str]


class OverlayCandidate(NamedTuple):
    """An overlay that the board loads, and one path where its file may be."""

    # How to name the overlay in a message, such as "dtoverlay=w1-gpio"
    description: str
    path: Path
    # The NAME=VALUE parameters that the configuration gives the overlay
    parameters: list[str]


class CannotLoadOverlay(Problem):
    """The boot loader cannot load this overlay, or cannot load any overlay.

    The command catches this error to suggest `seglcd attach`, which does not
    depend on the boot loader.
    """


def read_lines(path: Path) -> list[str]:
    """Return a file's lines with their line endings, or [] if it is absent."""
    data = path.read_bytes() if path.exists() else b""
    if b"\0" in data:
        raise Problem(f"{path} is not plain text, so no boot loader can read "
                      "it. Was it saved as UTF-16?")
    return [line.decode(errors="surrogateescape")
            for line in data.splitlines(keepends=True)]


def strip_line(line: str) -> str:
    """Return a line without surrounding white space or a byte order mark."""
    return line.lstrip("\ufeff").strip()


def line_ending(line: str) -> str:
    """Return the CR and LF characters at the end of a line, if any."""
    return line[len(line.rstrip("\r\n")):]


def insert_lines(lines: Sequence[str], index: int, new_lines: Sequence[str],
                 ending: Optional[str] = None) -> list[str]:
    """Return a copy of `lines` with `new_lines` inserted before lines[index].

    Append `ending` to each new line. The default is the last line ending
    before the insertion point, so that a file with CRLF endings keeps them.
    """
    head = list(lines[:index])
    if ending is None:
        endings = [line_ending(line) for line in head if line_ending(line)]
        ending = endings[-1] if endings else "\n"
    if new_lines and head and not line_ending(head[-1]):
        head[-1] += ending
    return [*head, *(line + ending for line in new_lines), *lines[index:]]


class Loader(ABC):
    """The boot configuration of a running board or of a mounted SD card.

    `root` is the directory where the system is mounted. `file` is the main
    configuration file, such as config.txt, and `lines` holds its contents.
    """

    # True if the boot loader is the Raspberry Pi firmware
    on_pi = False
    # True for a boot menu, whose items each name a device tree and overlays
    is_menu = False
    boots_if_overlay_fails = True
    # The number of bytes that one overlay, and that all overlays together,
    # may add to the device tree. None means that no limit is known.
    max_overlay_size: Optional[int] = None
    max_total_size: Optional[int] = None

    def __init__(self, root: Path, file: Path) -> None:
        self.root, self.file = root, file
        self.lines = read_lines(file)

    def require_etc(self, reason: str) -> Path:
        """Return the system's /etc directory.

        Raise Problem if only the boot partition is mounted. The message starts
        with `reason`, which explains why a file in /etc must change.
        """
        if not (self.root / "etc").is_dir():
            raise Problem(
                f"{reason}, so a file in /etc must change too. Mount the root "
                "partition, mount the boot partition at its usual place "
                "inside it, and pass the root partition's directory to --root")
        return self.root / "etc"

    @abstractmethod
    def installed_entries(self) -> Entries:
        """Return the entries that are in the configuration at present."""

    @abstractmethod
    def install_paths(self, name: str) -> list[Path]:
        """Return every path that needs a copy of the overlay `name`.

        There can be several paths, because the boot loader may look in
        another directory after a kernel update.
        """

    def search_paths(self, name: str) -> list[Path]:
        """Return the paths to search for an existing copy of overlay `name`.

        These are the install_paths(), and any paths that an earlier version
        of seglcd used.
        """
        return self.install_paths(name)

    def owns_file(self, path: Path) -> bool:
        """Return whether seglcd wrote this overlay file, and may delete it."""
        return install_metadata.has_metadata(path)

    @abstractmethod
    def replace_entries(self, lines: Sequence[str],
                        entries: Entries) -> list[str]:
        """Return `lines`, edited so that `entries` replace all old entries."""

    def extra_config_files(
            self, entries: Entries) -> Iterator[tuple[Path, list[str]]]:
        """Yield the files that preserve `entries` across a kernel update.

        Each item is a path and the lines that the file should have. An empty
        list of lines means that the file should be deleted.
        """
        return iter(())

    def check_loads_overlays(self) -> None:
        """Raise Problem if the boot loader is set up to ignore overlays."""

    def warnings(self) -> list[str]:
        """Return the warnings to print after every install on this system."""
        return []

    @abstractmethod
    def tree_files(self) -> list[Path]:
        """Return the .dtb files that the board may boot with, if known."""

    @abstractmethod
    def foreign_overlays(self) -> Iterator[OverlayCandidate]:
        """Yield the overlays in the configuration that seglcd did not add."""


class MarkedLinesLoader(Loader):
    """A configuration file that has one line for each overlay.

    seglcd writes a marker comment above each line that it adds:

        # Added by seglcd install: seglcd-4digit
        dtoverlay=seglcd-4digit

    The user may later replace the second line and leave the marker. A line is
    therefore an entry only if it loads the overlay that the marker names.
    """

    @abstractmethod
    def overlay_name(self, line: str) -> str:
        """Return the name of the overlay that a line loads, or ""."""

    def is_probably_seglcd_overlay(self, name: str) -> bool:
        """Guess whether seglcd installed the overlay `name`.

        The markers of seglcd 1.1 and 1.2 do not name their overlay, so judge
        by the overlay that the next line loads. Its file must describe a
        display or, if the file is missing, have a name that seglcd uses.
        """
        files = [path for path in self.search_paths(name) if path.is_file()]
        if files:
            return any(
                overlay_displays.find(install_metadata.read_overlay(*files)))
        return name.startswith("seglcd-") or name.endswith(
            install_metadata.LOCAL_SUFFIX)

    def find_markers(self, lines: Sequence[str]) -> dict[int, str]:
        """Map the index of each marker in `lines` to the entry line below it.

        The value is "" if the line below the marker is not an entry.
        """
        markers = {}
        for index, line in enumerate(lines):
            marker = re.fullmatch(MARKER + r"(?:: (\S+))?", strip_line(line))
            if not marker:
                continue
            is_last = index + 1 == len(lines)
            next_line = "" if is_last else strip_line(lines[index + 1])
            marked_name, name = marker[1], self.overlay_name(next_line)
            if not name:
                is_entry = False
            elif marked_name:
                is_entry = name == marked_name
            else:
                is_entry = self.is_probably_seglcd_overlay(name)
            markers[index] = next_line if is_entry else ""
        return markers

    def without_entries(self, lines: Sequence[str]) -> list[str]:
        """Return `lines` without the markers and the entry lines."""
        markers = self.find_markers(lines)
        entry_indexes = {index + 1 for index, entry_line in markers.items()
                         if entry_line}
        return [line for index, line in enumerate(lines)
                if index not in markers and index not in entry_indexes]
