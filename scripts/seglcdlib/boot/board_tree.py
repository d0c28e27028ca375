# SPDX-License-Identifier: GPL-2.0-only
"""Find the device tree that a board boots with."""

from pathlib import Path
from typing import Iterator, Mapping, Sequence

from .. import Problem
from ..model import compiler, devicetree
from ..model.devicetree import Node

RUNNING = "sys/firmware/devicetree/base"

# Device trees by name. A card may boot any of several models.
Trees = Mapping[str, Node]


def running(root: Path) -> Trees:
    """The tree that the kernel has, unless this is a mounted card."""
    folder = root / RUNNING
    if not folder.is_dir():
        return {}
    # A few properties are for root alone, and none of those matters.
    return {"the running device tree": devicetree.from_files({
        str(path.relative_to(folder)): path.read_bytes()
        for path in folder.rglob("*") if path.is_file()
        and path.name != "name" and path.stat().st_mode & 0o004})}


def load(files: Sequence[Path]) -> Trees:
    """Trees from their files."""
    return {path.name: compiler.read(path)[1] for path in files}


def named(path: Path) -> Trees:
    """The tree of --tree."""
    trees = load([path])
    if any("__overlay__" in node.children
           for node in trees[path.name].children.values()):
        raise Problem(f"--tree {path} is an overlay, and not a board's tree")
    return trees


def holding(files: Sequence[Path],
            words: Sequence[bytes]) -> Iterator[tuple[Path, Node]]:
    """Those of many trees that have some words. The rest are not parsed."""
    for path in files:
        blob = path.read_bytes()
        if all(word in blob for word in words):
            try:
                yield path, devicetree.from_blob(blob)
            except Problem:
                continue


def the_boards(root: Path, files: Sequence[Path]) -> list[Path]:
    """Of the trees for many boards, those that may be this one's.

    A running board says what it is. So does flash-kernel's file on a card.
    """
    for name, source in (("model", f"{RUNNING}/model"),
                         ("compatible", f"{RUNNING}/compatible"),
                         ("model", "etc/flash-kernel/machine")):
        if files[1:] and (root / source).is_file():
            value = (root / source).read_bytes().rstrip(b"\n\0") + b"\0"
            files = [path for path, tree in holding(files, [value])
                     if tree.properties.get(name) == value] or files
    return list(files)


def is_raspberry_pi(tree: Node) -> bool:
    """Whether a tree's labels mean what our overlays take them for."""
    return "i2c_arm" in tree.section("__symbols__").properties or any(
        name.startswith("raspberrypi,") for name in tree.strings("compatible"))
