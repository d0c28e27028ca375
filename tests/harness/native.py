# SPDX-License-Identifier: GPL-2.0-only
"""The driver's pure functions, compiled unchanged for the host."""

import ctypes
import functools

from vboard import host

DRIVER = host.ROOT / "drivers/auxdisplay/seglcd"
FUZZ = host.ROOT / "tests/fuzz"
# kernel.h stands in for all of these.
HEADERS = ("bitmap", "bitops", "bits", "ctype", "limits", "minmax", "string",
           "units")


def flags(folder):
    """The compiler's flags, with empty kernel headers put into a folder."""
    (folder / "linux").mkdir(parents=True, exist_ok=True)
    for name in HEADERS:
        (folder / f"linux/{name}.h").touch()
    return ("-g", "-O1", "-funsigned-char", "-fno-builtin-isdigit", "-include",
            FUZZ / "kernel.h", f"-I{folder}", f"-I{DRIVER}")


@functools.cache
def library():
    sources = [DRIVER / "core/state.c"]
    folder = host.CACHE / ("native-" + host.digest(*(
        path.read_bytes() for path in (
            *sources, *sorted(DRIVER.rglob("*.h")), FUZZ / "kernel.h"))))
    with host.once(folder) as needed:
        if needed:
            host.run("gcc", *flags(folder), "-shared", "-fPIC", "-Wall",
                     "-Wno-pointer-sign", "-Werror", "-fsanitize=undefined",
                     "-fno-sanitize-recover=all", "-o", folder / "pure.so",
                     *sources)
    return ctypes.CDLL(str(folder / "pure.so"))
