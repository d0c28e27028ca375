# SPDX-License-Identifier: GPL-2.0-only
"""Device trees and overlays from files, through dtc where need be."""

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
# The target of a .dtsi that holds a node alone, and so names no bus
ANY_BUS = "any_bus"


def run_tool(*command: Union[str, Path], data: bytes = b"") -> bytes:
    """Run dtc or fdtoverlay, and return its output."""
    if not shutil.which(command[0]):
        raise Problem(f"{command[0]} is missing; install it with: sudo apt "
                      "install device-tree-compiler")
    try:
        done = subprocess.run(command, input=data, capture_output=True,
                              timeout=TIMEOUT_S)
    except subprocess.TimeoutExpired as error:
        raise Problem(f"{command[0]} does not get through it") from error
    if done.returncode:
        raise Problem(" ".join(done.stderr.decode(errors="replace").split())
                      or f"{command[0]} crashes on it")
    return done.stdout


def compile_source(source: bytes, folder: Path) -> bytes:
    """A source compiled, with its labels. It may include from a folder."""
    return run_tool("dtc", "-q", "-@", "-I", "dts", "-O", "dtb", "-i", folder,
                    data=source)


def as_overlay(dtsi: bytes) -> bytes:
    """Wrap part of a tree as an overlay, and keep its line numbers."""
    # Without its comments and line markers
    bare = re.sub(rb"(?s)/\*.*?\*/|(?://|\n# )[^\n]*", b"", dtsi).lstrip()
    if b"/dts-v1/" in bare:
        return dtsi
    if not bare.startswith((b"&", b"/")):
        dtsi = b"&%s { %s\n};" % (ANY_BUS.encode(), dtsi)
    elif b"__overlay__" not in bare:
        dtsi = re.sub(rb"(?m)^/(?=\s*\{)", b"&{/}", dtsi)
    return b"/dts-v1/; /plugin/; " + dtsi


def check_fixups(root: Node) -> None:
    """Each reference of an overlay must lead to a cell of its own."""
    fixups = root.section("__fixups__")
    places = []
    for label, value in fixups.properties.items():
        for reference in fixups.strings(label) if value[-1:] == b"\0" \
                else [""]:
            found = re.fullmatch(r"(/[^:]*):([^:]+):([0-9]{1,9})", reference)
            if not found:
                raise Problem(f"its __fixups__ are damaged, at {label}")
            places.append((found[1], found[2], int(found[3])))
    places += [(path, name, offset) for path, node
               in root.section("__local_fixups__").walk()
               for name in node.properties for offset in node.cells(name)]
    for path, name, offset in places:
        node = root.find(path) or Node()
        if offset + 4 > len(node.properties.get(name, b"")):
            raise Problem(f"its fixups are damaged: {path} has no {name}")


def read(path: Path) -> tuple[bytes, Node]:
    """A tree or an overlay, compiled unless it is so already."""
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


def checked_source(controller: DisplayConfig, maker: str,
                   verified: bool = False,
                   dtsi: bool = False, warn: bool = False
                   ) -> tuple[str, list[str]]:
    """Return a new overlay or .dtsi that the driver would take, and notes.

    With `warn`, the notes include the warnings that seglcd check prints.
    """
    state = "verified on the glass" if verified else "not verified on a glass"
    comment = [f"Made by seglcd {maker}, and {state}"]
    source = overlay.dtsi(controller, comment) if dtsi \
        else overlay.source([controller], comment)
    if not shutil.which("dtc"):
        return source, ["dtc is missing here, so the overlay has not been "
                        "checked; seglcd install will do that"]
    root = devicetree.from_blob(compile_source(as_overlay(source.encode()),
                                               Path()))
    rules.check(root)
    return source, warning_rules.warning_messages(root) if warn else []
