# SPDX-License-Identifier: GPL-2.0-only
"""Write files atomically, so that a failed write leaves the old file intact.

The new contents go to a temporary file in the same directory, which is then
renamed over the old file.
"""

import contextlib
import errno
import os
import shutil
import tempfile
from pathlib import Path

from . import Problem


def resolve_links(path: Path) -> Path:
    """Return the absolute path with all symbolic links resolved."""
    try:
        path.stat()
    except OSError as error:
        if error.errno == errno.ELOOP:
            raise Problem(f"{path} cannot be resolved because of a loop of "
                          "links") from error
    return Path(os.path.realpath(path))


def write_temporary(path: Path, contents: bytes) -> Path:
    """Write `contents` to a temporary file next to `path`. Return its path.

    The caller renames the temporary file to `path`. If `path` exists, the
    temporary file gets the same mode and owner where possible.
    """
    temporary = path.with_name(path.name + ".seglcd-new")
    # An interrupted run may have left the temporary file behind. Delete it
    # instead of opening it, because it could be a symbolic link.
    temporary.unlink(missing_ok=True)
    try:
        with temporary.open("xb") as file:
            file.write(contents)
            file.flush()
            os.fsync(file.fileno())
    except BaseException:
        temporary.unlink(missing_ok=True)
        raise
    # Ignore failures: `path` may not exist yet, and a FAT partition has
    # neither modes nor owners.
    with contextlib.suppress(OSError):
        shutil.copymode(path, temporary)
        shutil.chown(temporary, path.stat().st_uid, path.stat().st_gid)
    return temporary


def check_writable(path: Path) -> None:
    """Raise a Problem if write_atomically() is certain to fail for `path`.

    This lets a command fail early, before the user has done any work.
    """
    if path.is_dir():
        raise Problem(f"cannot write {path}: it is a directory")
    if path.exists() and not path.is_file():
        # A device or a pipe is written directly, without a temporary file.
        return
    directory = resolve_links(path).parent
    try:
        tempfile.TemporaryFile(dir=directory).close()
    except OSError as error:
        raise Problem(f"cannot write {path} in the directory {directory}: "
                      f"{error.strerror}") from error


def write_atomically(path: Path, contents: bytes) -> None:
    """Create or replace a file atomically.

    If `path` is a symbolic link, the link's target is replaced. A device or a
    pipe, such as /dev/stdout, cannot be replaced and is written directly.
    """
    if path.exists() and not path.is_file():
        path.write_bytes(contents)
        return
    target = resolve_links(path)
    try:
        write_temporary(target, contents).replace(target)
    except OSError as error:
        raise Problem(f"cannot write {path}: {error.strerror}. It was not "
                      "changed") from error
