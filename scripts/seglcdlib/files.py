# SPDX-License-Identifier: GPL-2.0-only
"""Write a file whole or not at all."""

import contextlib
import errno
import os
import shutil
import tempfile
from pathlib import Path

from . import Problem


def real(path: Path) -> Path:
    """Where a path leads, through any links."""
    try:
        path.stat()
    except OSError as error:
        if error.errno == errno.ELOOP:
            raise Problem(f"{path} leads through a loop of links") from error
    return Path(os.path.realpath(path))


def stage(path: Path, contents: bytes) -> Path:
    """Write a file's new contents beside it, ready to be renamed."""
    scratch = path.with_name(path.name + ".seglcd-new")
    # An interrupted run may have left one, and it must not be a link.
    scratch.unlink(missing_ok=True)
    try:
        with scratch.open("xb") as file:
            file.write(contents)
            file.flush()
            os.fsync(file.fileno())
    except BaseException:
        scratch.unlink(missing_ok=True)
        raise
    # A FAT partition has neither modes nor owners.
    with contextlib.suppress(OSError):
        shutil.copymode(path, scratch)
        shutil.chown(scratch, path.stat().st_uid, path.stat().st_gid)
    return scratch


def check_writable(path: Path) -> None:
    """Raise now the error that write() would raise later, if it is known."""
    if path.is_dir():
        raise Problem(f"cannot write {path}: it is a directory")
    if path.exists() and not path.is_file():
        return
    directory = real(path).parent
    try:
        tempfile.TemporaryFile(dir=directory).close()
    except OSError as error:
        raise Problem(f"cannot write {path} in the directory {directory}: "
                      f"{error.strerror}") from error


def write(path: Path, contents: bytes) -> None:
    """Replace a file. If that fails, it is as it was."""
    if path.exists() and not path.is_file():
        path.write_bytes(contents)
        return
    target = real(path)
    try:
        stage(target, contents).replace(target)
    except OSError as error:
        raise Problem(f"cannot write {path}: {error.strerror}. It was not "
                      "changed") from error
