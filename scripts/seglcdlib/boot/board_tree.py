# SPDX-License-Identifier: GPL-2.0-only
"""Find and read the device tree that a board boots with.

`seglcd install` checks each overlay against this tree. `root` is always "/" on
a running board, or the mount point of the board's SD card on another computer.
"""

from pathlib import Path
from typing import Iterator, Mapping, Sequence

from .. import Problem
from ..model import compiler, devicetree
from ..model.devicetree import Node

SYSFS_TREE = "sys/firmware/devicetree/base"

# The device trees that a board may boot with, by the name to use in messages.
# There can be several, because one SD card can boot several board models.
TreesByName = Mapping[str, Node]


def read_running_tree(root: Path) -> TreesByName:
    """Return the running kernel's tree, or {} if `root` is a mounted card."""
    directory = root / SYSFS_TREE
    if not directory.is_dir():
        return {}
    properties = {}
    for path in directory.rglob("*"):
        # The kernel adds a "name" property to every node.
        if not path.is_file() or path.name == "name":
            continue
        # Only the superuser can read a few properties, which no check needs.
        is_world_readable = path.stat().st_mode & 0o004
        if is_world_readable:
            properties[str(path.relative_to(directory))] = path.read_bytes()
    return {"the running device tree": devicetree.from_files(properties)}


def read_trees(files: Sequence[Path]) -> TreesByName:
    """Read device trees from source files or compiled files."""
    trees = {}
    for path in files:
        _, trees[path.name] = compiler.read(path)
    return trees


def read_tree_option(path: Path) -> TreesByName:
    """Read the file that the user passed to --tree. Reject an overlay."""
    trees = read_trees([path])
    if any("__overlay__" in node.children
           for node in trees[path.name].children.values()):
        raise Problem(f"--tree {path} is an overlay, but --tree needs the "
                      "board's complete device tree")
    return trees


def trees_containing(files: Sequence[Path],
                     strings: Sequence[bytes]) -> Iterator[tuple[Path, Node]]:
    """Yield the path and tree of each .dtb that contains all the `strings`.

    A directory can hold hundreds of trees, so search each file's raw bytes
    and parse only the files that match. Skip damaged files.
    """
    for path in files:
        blob = path.read_bytes()
        if all(string in blob for string in strings):
            try:
                yield path, devicetree.from_blob(blob)
            except Problem:
                continue


def select_for_board(root: Path, files: Sequence[Path]) -> list[Path]:
    """Return the .dtb files, out of `files`, that may belong to this board.

    A running board reports its model and its compatible strings in sysfs. On
    a mounted card, Debian's flash-kernel may have recorded the model. Use
    these values in turn to narrow the list, until one file is left. Ignore a
    value that matches no file.
    """
    for property_name, value_file in (
            ("model", root / SYSFS_TREE / "model"),
            ("compatible", root / SYSFS_TREE / "compatible"),
            ("model", root / "etc/flash-kernel/machine")):
        if len(files) > 1 and value_file.is_file():
            value = value_file.read_bytes().rstrip(b"\n\0") + b"\0"
            matches = [path for path, tree in trees_containing(files, [value])
                       if tree.properties.get(property_name) == value]
            files = matches or files
    return list(files)


def is_raspberry_pi(tree: Node) -> bool:
    """Return whether a device tree describes a Raspberry Pi.

    Raspberry Pi's own trees are recognised by the label i2c_arm, and the
    mainline kernel's trees by their compatible string.
    """
    return "i2c_arm" in tree.child_or_empty("__symbols__").properties or any(
        name.startswith("raspberrypi,") for name in tree.strings("compatible"))
