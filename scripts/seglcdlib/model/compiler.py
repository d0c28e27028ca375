# SPDX-License-Identifier: GPL-2.0-only
"""Load device trees and overlays from files, compiling sources with dtc.

read() accepts a .dts, .dtsi, .dtb or .dtbo file. This module also generates
the overlay source for a display, and compiles that source to check it.
"""

import re
import shutil
import subprocess
from pathlib import Path
from typing import Union

from .. import Problem
from . import devicetree, overlay, preprocessor, rules, warning_rules
from .devicetree import Node
from .display_config import DisplayConfig

TIMEOUT_S = 20
# The target that as_overlay() invents if a .dtsi file does not name a bus
ANY_BUS = "any_bus"


def run_tool(*command: Union[str, Path], data: bytes = b"") -> bytes:
    """Run dtc or fdtoverlay with `data` as input, and return its output."""
    if not shutil.which(command[0]):
        raise Problem(f"{command[0]} is missing; install it with: sudo apt "
                      "install device-tree-compiler")
    try:
        result = subprocess.run(command, input=data, capture_output=True,
                                timeout=TIMEOUT_S)
    except subprocess.TimeoutExpired as error:
        raise Problem(f"{command[0]} did not finish within {TIMEOUT_S} "
                      "seconds") from error
    if result.returncode:
        raise Problem(" ".join(result.stderr.decode(errors="replace").split())
                      or f"{command[0]} failed without an error message")
    return result.stdout


def compile_source(source: bytes, include_dir: Path) -> bytes:
    """Compile source to a blob (.dtb), and keep its labels in __symbols__."""
    return run_tool("dtc", "-q", "-@", "-I", "dts", "-O", "dtb", "-i",
                    include_dir, data=source)


def as_overlay(dtsi: bytes) -> bytes:
    """Convert the source of a .dtsi file to the source of an overlay.

    No lines are inserted before the original text, so the line numbers in
    dtc's messages stay correct.
    """
    # Remove /* */ and // comments, and line markers such as: # 1 "file.dtsi"
    code = re.sub(rb"(?s)/\*.*?\*/|(?://|\n# )[^\n]*", b"", dtsi).lstrip()
    if b"/dts-v1/" in code:
        # The source is already a complete tree or overlay.
        return dtsi
    if not code.startswith((b"&", b"/")):
        # The source is a node without a parent, such as "display@38 { };".
        dtsi = b"&%s { %s\n};" % (ANY_BUS.encode(), dtsi)
    elif b"__overlay__" not in code:
        # In an overlay, additions to the root node "/ {" are written "&{/} {".
        dtsi = re.sub(rb"(?m)^/(?=\s*\{)", b"&{/}", dtsi)
    return b"/dts-v1/; /plugin/; " + dtsi


def check_fixups(root: Node) -> None:
    """Raise a Problem if a fixup points outside the overlay's properties.

    A fixup gives the location of a phandle that must be filled in when the
    overlay is applied. __fixups__ lists the locations that refer to labels of
    the base tree. __local_fixups__ lists references within the overlay.
    """
    fixups = root.child_or_empty("__fixups__")
    # Each entry is (node path, property name, byte offset in the property).
    locations = []
    for label, value in fixups.properties.items():
        # Each string has the form "/fragment@0:target:0".
        matches = [re.fullmatch(r"(/[^:]*):([^:]+):([0-9]{1,9})", reference)
                   for reference in fixups.strings(label)]
        if not value.endswith(b"\0") or not all(matches):
            raise Problem(f"the __fixups__ entry for {label} is damaged")
        locations += [(match[1], match[2], int(match[3]))
                      for match in matches if match]
    for path, local_fixups in root.child_or_empty("__local_fixups__").walk():
        for name in local_fixups.properties:
            locations += [(path, name, offset)
                          for offset in local_fixups.cells(name)]
    for path, name, offset in locations:
        node = root.find(path) or Node()
        if offset + 4 > len(node.properties.get(name, b"")):
            raise Problem(f"a fixup is damaged: {path} has no {name}, or "
                          "that property is too short")


def read(path: Path) -> tuple[bytes, Node]:
    """Return a file's blob and root node. Compile the file if it is source."""
    try:
        blob = preprocessor.read_limited(path)
        if not blob.startswith(devicetree.MAGIC):
            blob = preprocessor.expand(blob, path)
            if path.suffix.lower() == ".dtsi":
                blob = as_overlay(blob)
            blob = compile_source(blob, path.parent)
        root = devicetree.from_blob(blob)
        check_fixups(root)
    except Problem as error:
        # dtc reads the source from a pipe, so it does not know the file name.
        reason = str(error).replace("<stdin>", str(path))
        raise Problem(f"{path} does not compile: {reason}") from error
    return blob, root


def generate_checked_source(config: DisplayConfig, command: str,
                            verified: bool = False, dtsi: bool = False,
                            warn: bool = False) -> tuple[str, list[str]]:
    """Generate a display's overlay. Return its source, and notes for the user.

    Raise a Problem if the driver would reject the display.

    `command` is the seglcd subcommand to name in the header comment.
    `verified` says whether the user has checked the description against test
    pictures on the glass (the LCD panel). With `dtsi`, generate a .dtsi file
    instead of an overlay. With `warn`, the notes include the warnings that
    "seglcd check" would print.
    """
    status = "verified" if verified else "not verified"
    comment = [f"Generated by seglcd {command}, and {status} on the glass"]
    if dtsi:
        source = overlay.dtsi(config, comment)
    else:
        source = overlay.source([config], comment)
    if not shutil.which("dtc"):
        return source, ["dtc is not installed, so the overlay has not been "
                        "checked; seglcd install will check it"]
    root = devicetree.from_blob(compile_source(as_overlay(source.encode()),
                                               Path()))
    rules.check(root)
    return source, warning_rules.warning_messages(root) if warn else []
