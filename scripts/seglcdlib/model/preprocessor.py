# SPDX-License-Identifier: GPL-2.0-only
"""The part of the C preprocessor that a display's description needs.

The kernel runs device-tree sources through cpp, with its own headers. A board
rarely has those, so this expands included files and the GPIO flags itself.
"""

import re
from pathlib import Path

from .. import Problem

MAX_BYTES = 4 * 1024 * 1024
MAX_DEPTH = 16
GPIO_HEADER = b"dt-bindings/gpio/gpio.h"
# The constants of that header. They may be used without including it.
GPIO_FLAGS = {b"ACTIVE_HIGH": 0, b"ACTIVE_LOW": 1, b"PUSH_PULL": 0,
              b"OPEN_SOURCE": 2, b"OPEN_DRAIN": 6, b"PERSISTENT": 0,
              b"TRANSITORY": 8, b"PULL_UP": 16, b"PULL_DOWN": 32,
              b"PULL_DISABLE": 64}
# Comments and strings are matched first, so that nothing in them is replaced.
TOKEN = re.compile(rb"""
    /\*(?s:.*?)(?:\*/|\Z) | //.* | "(?:\\.|[^"\\])*"?
  | (?:^[ \t]*\#[ \t]*include|/include/) \s* "(?P<file>[^"\n\0]+)"
  | ^[ \t]*\#[ \t]*include \s* <(?P<header>[^>\n]*)>
  | ^[ \t]*\#[ \t]*(?P<directive>define|undef|if|ifdef|ifndef)[ \t]
  | \bGPIO_(?P<flag>\w+)
    """, re.VERBOSE | re.MULTILINE)


def read_limited(path: Path) -> bytes:
    """Read a file, or refuse it if it is too large for a device tree."""
    with path.open("rb") as file:
        contents = file.read(MAX_BYTES + 1)
    if len(contents) > MAX_BYTES:
        raise Problem(f"it has more than {MAX_BYTES >> 20} MiB")
    return contents


def line_marker(path: Path, line: int) -> bytes:
    """Tell dtc which line of which file comes next, for its messages."""
    return b'\n# %d "%s"\n' % (line, re.sub(rb'["\\\n]', b"?", bytes(path)))


def expand(source: bytes, path: Path, depth: int = 0) -> bytes:
    """Return the source of a file, in the form that dtc can read."""
    size = len(source)

    def replacement(token: re.Match[bytes]) -> bytes:
        nonlocal size
        if token["flag"] in GPIO_FLAGS:
            return b"%d" % GPIO_FLAGS[token["flag"]]
        if token["header"] == GPIO_HEADER:
            return b""
        if not (token["file"] or token["header"] or token["directive"]):
            return token[0]

        line = source.count(b"\n", 0, token.end()) + 1
        if not token["file"]:
            raise Problem(f"{path}:{line}: this line needs the C preprocessor;"
                          " give the .dtb or .dtbo that your build makes")
        name = Path(token["file"].decode(errors="surrogateescape"))
        # Like dtc, also look in the working directory.
        other = next(filter(Path.is_file, (path.parent / name, name)), None)
        if not other:
            raise Problem(f"{path}:{line}: cannot find {name}")
        if depth == MAX_DEPTH:
            raise Problem(f"{path}:{line}: {name} includes itself, or "
                          f"includes are more than {MAX_DEPTH} deep")
        text = expand(read_limited(other), other, depth + 1)
        size += len(text)
        if size > MAX_BYTES:
            raise Problem("with its includes, it has more than "
                          f"{MAX_BYTES >> 20} MiB")
        return line_marker(other, 1) + text + line_marker(path, line)

    return TOKEN.sub(replacement, source)
