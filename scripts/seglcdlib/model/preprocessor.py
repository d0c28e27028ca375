# SPDX-License-Identifier: GPL-2.0-only
"""Expand #include directives and GPIO_* constants in device-tree source.

A kernel build runs device-tree sources through the C preprocessor, with the
kernel's headers. A target board rarely has those installed, so compiler.py
calls this small replacement before it runs dtc. Other uses of the
preprocessor, such as #define, are reported as errors.
"""

import re
from pathlib import Path

from .. import Problem

# Limits on the size of a source with its includes, and on nested includes
MAX_BYTES = 4 * 1024 * 1024
MAX_DEPTH = 16
GPIO_HEADER = b"dt-bindings/gpio/gpio.h"
# The constants of GPIO_HEADER, without their "GPIO_" prefix. A source may use
# them even if it does not include the header.
GPIO_FLAGS = {b"ACTIVE_HIGH": 0, b"ACTIVE_LOW": 1, b"PUSH_PULL": 0,
              b"OPEN_SOURCE": 2, b"OPEN_DRAIN": 6, b"PERSISTENT": 0,
              b"TRANSITORY": 8, b"PULL_UP": 16, b"PULL_DOWN": 32,
              b"PULL_DISABLE": 64}
# The five alternatives match, in order:
# 1. a comment or a string, so that expand() does not replace text inside it;
# 2. #include "file" or /include/ "file";
# 3. #include <header>;
# 4. an unsupported directive, such as #define;
# 5. a constant such as GPIO_ACTIVE_LOW.
TOKEN = re.compile(rb"""
    /\*(?s:.*?)(?:\*/|\Z) | //.* | "(?:\\.|[^"\\])*"?
  | (?:^[ \t]*\#[ \t]*include|/include/) \s* "(?P<file>[^"\n\0]+)"
  | ^[ \t]*\#[ \t]*include \s* <(?P<header>[^>\n]*)>
  | ^[ \t]*\#[ \t]*(?P<directive>define|undef|if|ifdef|ifndef)[ \t]
  | \bGPIO_(?P<flag>\w+)
    """, re.VERBOSE | re.MULTILINE)


def read_limited(path: Path) -> bytes:
    """Read a file. Raise a Problem if it is larger than MAX_BYTES."""
    with path.open("rb") as file:
        contents = file.read(MAX_BYTES + 1)
    if len(contents) > MAX_BYTES:
        raise Problem(f"the file is larger than {MAX_BYTES >> 20} MiB")
    return contents


def line_marker(path: Path, line: int) -> bytes:
    """Return a cpp line marker, so that dtc reports the right file and line.

    Characters that would break the marker's quoted file name become "?".
    """
    return b'\n# %d "%s"\n' % (line, re.sub(rb'["\\\n]', b"?", bytes(path)))


def expand(source: bytes, path: Path, depth: int = 0) -> bytes:
    """Return `source` with its includes and GPIO constants expanded.

    `path` is the file that the source came from. `depth` is the number of
    includes that led to this file.
    """
    expanded_size = len(source)

    def replacement(token: re.Match[bytes]) -> bytes:
        nonlocal expanded_size
        if token["flag"] in GPIO_FLAGS:
            return b"%d" % GPIO_FLAGS[token["flag"]]
        if token["header"] == GPIO_HEADER:
            return b""
        if not (token["file"] or token["header"] or token["directive"]):
            # Keep a comment, a string or an unknown GPIO_* name unchanged.
            return token[0]

        line = source.count(b"\n", 0, token.end()) + 1
        if not token["file"]:
            raise Problem(f"{path}:{line}: this line needs the C preprocessor;"
                          " compile the file with your own build, and "
                          "give the .dtb or .dtbo instead")
        name = Path(token["file"].decode(errors="surrogateescape"))
        # Like dtc, also look in the working directory.
        candidates = (path.parent / name, name)
        included_path = next(filter(Path.is_file, candidates), None)
        if not included_path:
            raise Problem(f"{path}:{line}: cannot find {name}")
        if depth == MAX_DEPTH:
            raise Problem(f"{path}:{line}: {name} includes itself, or "
                          f"includes are more than {MAX_DEPTH} deep")
        text = expand(read_limited(included_path), included_path, depth + 1)
        expanded_size += len(text)
        if expanded_size > MAX_BYTES:
            raise Problem("with its includes, the file is larger than "
                          f"{MAX_BYTES >> 20} MiB")
        return line_marker(included_path, 1) + text + line_marker(path, line)

    return TOKEN.sub(replacement, source)
