# SPDX-License-Identifier: GPL-2.0-only
"""Change several files together, or none of them."""

import contextlib
import os
from pathlib import Path
from typing import Mapping, Optional

from .. import Problem, files

# Each file's new contents, in order; None removes the file.
Changes = Mapping[Path, Optional[bytes]]


def needed(changes: Changes, root: Path) -> Changes:
    """Those that change something. None may lead out of the root."""
    for path in changes:
        if not files.real(path).is_relative_to(files.real(root)):
            raise Problem(f"{path} is a link to {files.real(path)}, which is "
                          f"outside {root}")
    return {path: contents for path, contents in changes.items()
            if contents != (path.read_bytes() if path.exists() else None)}


def stage(path: Path, contents: bytes, undo: contextlib.ExitStack) -> Path:
    """Write a file's new contents beside it."""
    for folder in reversed(path.parents):
        if not folder.exists():
            folder.mkdir()
            undo.callback(folder.rmdir)
    scratch = files.stage(path, contents)
    undo.callback(scratch.unlink)
    return scratch


def apply(changes: Changes) -> None:
    """Write all files before any takes effect, so a full disk does no harm."""
    staged = {}
    with contextlib.ExitStack() as undo:
        for path, contents in changes.items():
            try:
                if contents is not None:
                    staged[path] = stage(files.real(path), contents, undo)
            except OSError as error:
                advice = ("; run this with sudo"
                          if isinstance(error, PermissionError) else "")
                raise Problem(f"cannot write {path}: {error.strerror}{advice}."
                              " Nothing was changed") from error
        undo.pop_all()
    for path in changes:
        if path in staged:
            staged[path].replace(files.real(path))
        else:
            path.unlink()
    os.sync()
