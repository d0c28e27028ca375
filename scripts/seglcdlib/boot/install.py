# SPDX-License-Identifier: GPL-2.0-only
"""Compile an overlay, put it where the board boots from, and name it there."""

import os
import re
import shutil
import subprocess
from pathlib import Path
from typing import Iterator, Optional, Sequence

from .. import Problem
from ..model import devicetree
from .loaders import Loader

TREE = "sys/firmware/devicetree/base"
# Installed by pipx, installed by make, and in a checkout
SHIPPED = (Path(__file__).parents[1] / "overlays",
           Path(__file__).parents[2] / "overlays",
           Path(__file__).parents[3] / "dts")
BUS = re.compile(r"target = <&(i2c_arm|spi0)>;")
SPIDEV = re.compile(
    r"\n\tfragment@1 \{\n\t\ttarget = <&(spidev\d)>;.*?\n\t\};\n", re.S)

# A file's new contents; None removes it.
Change = tuple[Path, Optional[bytes]]


def name_of(overlay: Path) -> str:
    """What the boot configuration calls an overlay."""
    name = re.sub(r"(-overlay)?\.dt(s|so|bo)$", "", overlay.name)
    if not re.fullmatch(r"[\w+-][\w.+-]*", name, re.ASCII):
        raise Problem(f"rename {overlay.name}: a boot loader takes only "
                      "letters, digits and _.+- in a name")
    return name


def find_source(overlay: Path) -> Path:
    """A file, or a shipped overlay by its name."""
    for path in (overlay, *(folder / f"{overlay}.dts" for folder in SHIPPED)):
        if path.is_file():
            return path
    raise Problem(f"{overlay}: no such file, and no shipped overlay")


def board_labels(root: Path) -> Optional[set[str]]:
    """The labels of the running device tree; None if it cannot be seen."""
    if not (root / TREE).is_dir():
        return None
    return {path.name for path in (root / TREE).glob("__symbols__/*")}


def retarget(source: str, target: Optional[str], labels: Optional[set[str]],
             loader: Loader) -> str:
    """An overlay's source, for the bus as this board calls it."""
    def bus(found: "re.Match[str]") -> str:
        name = target or found[1]
        if not target and labels is not None and name not in labels \
                and loader.other_labels.get(name) in labels:
            name = loader.other_labels[name]
        return (f'target-path = "{name}";' if name.startswith("/")
                else f"target = <&{name}>;")

    if target and not (BUS.search(source)
                       and re.fullmatch(r"\w+|/[\w/@,.+-]*", target)):
        raise Problem("--target takes a label or a path, for the source of an "
                      "overlay whose target is i2c_arm or spi0")
    return SPIDEV.sub(lambda found: found[0] if not target and (
        labels is None or found[1] in labels) else "", BUS.sub(bus, source))


def compile_overlay(path: Path, target: Optional[str], root: Path,
                    loader: Loader) -> bytes:
    """The overlay, once it is known to fit the board."""
    labels, blob = board_labels(root), path.read_bytes()
    if not blob.startswith(b"\xd0\x0d\xfe\xed") or target:
        if not shutil.which("dtc"):
            raise Problem("dtc is missing: sudo apt install "
                          "device-tree-compiler")
        source = retarget(blob.decode(errors="replace"), target, labels,
                          loader)
        done = subprocess.run(
            ["dtc", "-q", "-@", "-I", "dts", "-O", "dtb", "-i", path.parent],
            input=source.encode(), capture_output=True)
        if done.returncode:
            raise Problem(f"{path} does not compile: " + " ".join(
                done.stderr.decode(errors="replace").split()))
        blob = done.stdout

    tree = devicetree.from_blob(blob)
    if not any("__overlay__" in node.children for node in tree.active()):
        raise Problem(f"{path} is no overlay")
    needed = set(tree.at("__fixups__").properties)
    if labels is not None and not needed <= labels:
        buses = sorted(name for name in labels
                       if re.fullmatch(r"(i2c|spi)\d*", name))
        raise Problem(
            "this board's device tree has no "
            f"{', '.join(sorted(needed - labels))}"
            ". Name the bus with --target: " + (
                " ".join(buses) or "its path, as in /soc/i2c@7e804000"))
    return blob


def check_parameters(blob: bytes, parameters: Sequence[str]) -> None:
    """The firmware would skip a wrong parameter without a word."""
    known = devicetree.from_blob(blob).at("__overrides__").properties
    for parameter in parameters:
        name, _, value = parameter.partition("=")
        if name not in known or "," in value or not value.isprintable():
            raise Problem(f"{parameter!r} is not a parameter with no comma; "
                          f"the overlay has {', '.join(known)}")
        if b"{" in known[name] and not re.search(
                b"[{,]" + re.escape(value.encode()) + b"=", known[name]):
            raise Problem(f"{name}={value} cannot drive this overlay's glass")


def plan(loader: Loader, name: str, blob: Optional[bytes],
         parameters: Sequence[str], add: bool) -> Iterator[Change]:
    """The changes that install an overlay, or with no blob, remove it."""
    before = loader.ours(loader.lines)
    wanted = dict(before) if add or not blob else {}
    if blob:
        wanted[name] = ",".join(parameters) or before.get(name, "")
    elif wanted.pop(name, None) is None:
        return
    lines = loader.naming(loader.lines, wanted)

    copy = loader.overlays / f"{name}.dtbo"
    if blob and not (copy.exists() and copy.read_bytes() == blob):
        if copy.exists() and b"nxp,pc" not in copy.read_bytes():
            raise Problem(f"{copy} is another overlay; rename yours")
        yield copy, blob

    if lines != loader.lines:
        # The copy is of the file as the user last had it, without our lines.
        backup = loader.file.with_name(loader.file.name + ".seglcd-backup")
        if not backup.exists() or loader.naming(loader.lines, {}) not in (
                (kept := loader.naming(loader.split(backup.read_bytes().decode(
                    errors="surrogateescape")), {})), [*kept, "[all]"]):
            yield backup, loader.file.read_bytes()
        yield loader.file, "".join(line + loader.newline for line in lines) \
            .encode(errors="surrogateescape")

    for old in before.keys() - wanted.keys():
        path = loader.overlays / f"{old}.dtbo"
        if path.exists() and not old.startswith("seglcd-"):
            yield path, None


def apply(path: Path, contents: Optional[bytes]) -> None:
    """Make one change, whole or not at all."""
    if contents is None:
        path.unlink()
        return
    path = path.resolve()
    path.parent.mkdir(exist_ok=True)
    scratch = path.with_name(path.name + ".new")
    try:
        with scratch.open("wb") as file:
            file.write(contents)
            file.flush()
            os.fsync(file.fileno())
        scratch.replace(path)
    except PermissionError as error:
        raise Problem(f"cannot write {path}; run this with sudo") from error
    finally:
        if scratch.exists():
            scratch.unlink()
