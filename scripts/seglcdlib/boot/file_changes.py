# SPDX-License-Identifier: GPL-2.0-only
"""Write and delete the boot files that `seglcd install` has to change.

All new contents are first written to temporary files. The real files are
replaced only after every write has succeeded, so a full or read-only disk
leaves the boot files unchanged.
"""

import contextlib
import os
from pathlib import Path
from typing import Mapping, Optional

from .. import Problem, files

# Maps each path to its new contents, or to None to delete the file. The
# changes are applied in the order of the mapping.
Changes = Mapping[Path, Optional[bytes]]


def check_inside_root(changes: Changes, root: Path) -> None:
    """Raise Problem if a symbolic link leads a change out of `root`.

    On a mounted SD card, an absolute link would point to one of the host's
    own files.
    """
    for path in changes:
        real_path = files.resolve_links(path)
        if not real_path.is_relative_to(files.resolve_links(root)):
            raise Problem(f"{path} is a link to {real_path}, which is "
                          f"outside {root}")


def without_unchanged(changes: Changes) -> Changes:
    """Return only the changes that differ from what is on the disk."""
    return {path: contents for path, contents in changes.items()
            if contents != (path.read_bytes() if path.exists() else None)}


def write_temporary_file(path: Path, contents: bytes,
                         undo: contextlib.ExitStack) -> Path:
    """Write `contents` to a temporary file beside `path`, and return it.

    Create any missing directories. Add callbacks to `undo` that remove the
    temporary file and the new directories.
    """
    for directory in reversed(path.parents):
        if not directory.exists():
            directory.mkdir()
            undo.callback(directory.rmdir)
    temporary_file = files.write_temporary(path, contents)
    undo.callback(temporary_file.unlink)
    return temporary_file


def apply(changes: Changes) -> None:
    """Apply the changes. If a write fails, change nothing and raise Problem.

    Where a path is a symbolic link, replace the file that the link points to.
    """
    temporary_files = {}
    with contextlib.ExitStack() as undo:
        for path, contents in changes.items():
            try:
                if contents is not None:
                    temporary_files[path] = write_temporary_file(
                        files.resolve_links(path), contents, undo)
            except OSError as error:
                advice = ("; run this command with sudo"
                          if isinstance(error, PermissionError) else "")
                raise Problem(f"cannot write {path}: {error.strerror}{advice}."
                              " Nothing was changed") from error
        # Every write succeeded, so cancel the clean-up.
        undo.pop_all()
    for path in changes:
        if path in temporary_files:
            temporary_files[path].replace(files.resolve_links(path))
        else:
            path.unlink()
    os.sync()
