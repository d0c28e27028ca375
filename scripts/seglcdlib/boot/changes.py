# SPDX-License-Identifier: GPL-2.0-only
"""Change several files together, or none of them."""

import contextlib
import os
import shutil
from pathlib import Path
from typing import Mapping, Optional

from .. import Problem

# Each file's new contents, in order; None removes the file.
Changes = Mapping[Path, Optional[bytes]]


def needed(changes: Changes, root: Path) -> Changes:
    """Those that change something. None may lead out of the root."""
    for path in changes:
        if not path.resolve().is_relative_to(root.resolve()):
            raise Problem(f"{path} is a link to {path.resolve()}, which is "
                          f"outside {root}")
    return {path: contents for path, contents in changes.items()
            if contents != (path.read_bytes() if path.exists() else None)}


def stage(path: Path, contents: bytes, undo: contextlib.ExitStack) -> Path:
    """Write a file's new contents beside it."""
    for folder in reversed(path.parents):
        if not folder.exists():
            folder.mkdir()
            undo.callback(folder.rmdir)
    scratch = path.with_name(path.name + ".seglcd-new")
    with scratch.open("wb") as file:
        undo.callback(scratch.unlink)
        file.write(contents)
        file.flush()
        os.fsync(file.fileno())
    # A FAT partition has no modes.
    with contextlib.suppress(OSError):
        shutil.copymode(path, scratch)
    return scratch


def apply(changes: Changes) -> None:
    """Write all files before any takes effect, so a full disk does no harm."""
    staged = {}
    with contextlib.ExitStack() as undo:
        for path, contents in changes.items():
            try:
                if contents is not None:
                    staged[path] = stage(path.resolve(), contents, undo)
            except OSError as error:
                advice = "; run this with sudo" * isinstance(error,
                                                             PermissionError)
                raise Problem(f"cannot write {path}: {error.strerror}{advice}."
                              " Nothing was changed") from error
        undo.pop_all()
    for path in changes:
        if path in staged:
            staged[path].replace(path.resolve())
        else:
            path.unlink()
    os.sync()
