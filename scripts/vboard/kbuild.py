# SPDX-License-Identifier: GPL-2.0-only
"""Build kernel modules for the virtual board, and cache them.

Finished modules are cached under a hash of the kernel's identity, the flags
and the sources, so any checkout with the same sources reuses them without
running Kbuild. On a cache miss, the sources are copied into one workspace per
kernel, where Kbuild recompiles only what differs.
"""

import re
import shutil
from pathlib import Path
from typing import Mapping, Sequence

from . import kernels
from .host import CACHE, JOBS, ROOT, digest, locked, once, run
from .kernels import Kernel

DRIVER = "drivers/auxdisplay"
# A C file has only one dot, unlike the *.mod.c that Kbuild generates.
SOURCE_NAME = re.compile(r"(Kbuild|Makefile.*|[^.]+\.[ch])$")
# Debug information takes long to generate, and nothing on the board reads it.
LENIENT_FLAGS = ("KCFLAGS=-g0",)
STRICT_FLAGS = ("W=1", "KCFLAGS=-Werror -g0")
# The make variable for the basic driver, which has no text engine
BASIC = "CONFIG_SEGLCD_TEXT=n"


def read_sources(top: Path, *directories: str) -> dict[Path, bytes]:
    """Return {path relative to top: contents} for these directories."""
    return {path.relative_to(top): path.read_bytes()
            for directory in directories
            for path in sorted((top / directory).rglob("*"))
            if SOURCE_NAME.match(path.name)}


def update_workspace(workspace: Path, sources: Mapping[Path, bytes],
                     *directories: str) -> None:
    """Copy the sources into the workspace, and delete stale ones.

    Unchanged files keep their modification time, so make skips them.
    """
    present = read_sources(workspace, *directories)
    for name in present.keys() - sources.keys():
        (workspace / name).unlink()
    for name, contents in sources.items():
        if present.get(name) != contents:
            (workspace / name).parent.mkdir(parents=True, exist_ok=True)
            (workspace / name).write_bytes(contents)


def make(kernel: Kernel, directory: Path, *variables: str) -> str:
    """Run Kbuild in a directory, and return the warnings that it prints."""
    output = run("make", "-s", JOBS, "-C", kernel.kdir, f"M={directory}",
                 *kernel.arch.make, *variables, "modules")
    return re.sub(r"Skipping BTF generation.*\n", "", output)


def build(kernel: Kernel, directory: str, also: Sequence[str] = (),
          variables: Sequence[str] = ()) -> list[Path]:
    """Build the modules in a directory, and return the cached .ko files.

    Directories are relative to the top of the checkout. The sources may
    #include files from the driver and from the directories in `also`.
    Compiler warnings are errors, except on a kernel that the user supplied,
    whose headers may cause warnings of their own.
    """
    directories = sorted({directory, DRIVER, *also})
    sources = read_sources(ROOT, *directories)
    flags = [*(STRICT_FLAGS if kernel.name in kernels.NAMES
               else LENIENT_FLAGS), *variables]
    output = CACHE / "modules" / "-".join([kernel.name, digest(
        kernel.identity, directory, *flags, *map(str, sources),
        *sources.values())])
    with once(output) as needed:
        if needed:
            workspace = workspace_for(kernel, variables)
            with locked(workspace):
                update_workspace(workspace, sources, *directories)
                make(kernel, workspace / directory, *flags)
                copy_modules(kernel, workspace / directory, output)
    return sorted(output.glob("*.ko"))


def workspace_for(kernel: Kernel, variables: Sequence[str] = ()) -> Path:
    """Return the build directory for a kernel and these make variables."""
    name = digest(kernel.identity, *variables)
    return CACHE / "build" / f"{kernel.name}-{name}"


def copy_modules(kernel: Kernel, directory: Path, output: Path) -> None:
    """Copy the modules of the last build, and their symbols, to output."""
    shutil.copy(directory / "Module.symvers", output)
    for line in (directory / "modules.order").read_text().split():
        module = (directory / line).with_suffix(".ko")
        (output / module.name).write_bytes(module.read_bytes())


def driver(kernel: Kernel, *variables: str) -> list[Path]:
    """Build the driver with these make variables, and return its modules."""
    return build(kernel, DRIVER, variables=variables)


def sparse(kernel: Kernel, *variables: str) -> str:
    """Run sparse on the driver, and return its warnings."""
    workspace = workspace_for(kernel, variables)
    with locked(workspace):
        update_workspace(workspace, read_sources(ROOT, DRIVER), DRIVER)
        return make(kernel, workspace / DRIVER, *STRICT_FLAGS, *variables,
                    "C=2")
