# SPDX-License-Identifier: GPL-2.0-only
"""Read config.txt, and apply its lines, as the Raspberry Pi's firmware does.

Debian has no dtmerge, so this reads the documented syntax of parameters:
strings, cells, Booleans and lookups.
"""

import re
import shutil

from seglcdlib.boot.install import compile_overlay
from seglcdlib.model import devicetree
from vboard import tree
from vboard.host import ROOT, run

LINE_LIMIT = 98
WORDS = {**dict.fromkeys(("y", "yes", "on", "true"), 1),
         **dict.fromkeys(("n", "no", "off", "false"), 0)}


class Refused(Exception):
    """The firmware would skip this parameter."""


def paths(node, path=""):
    """Each node's path, by its phandle."""
    found = dict.fromkeys(node.cells("phandle"), path)
    for name, child in node.children.items():
        found.update(paths(child, f"{path}/{name}"))
    return found


def number(value):
    try:
        return WORDS[value] if value in WORDS else int(value, 0)
    except ValueError as error:
        raise Refused(f"{value!r} is no number") from error


def set_parameter(blob, name, value):
    root = devicetree.from_blob(blob.read_bytes())
    targets = root.find_or_create("__overrides__").properties.get(name)
    if not targets:
        raise Refused(f"no parameter {name!r}")
    for handle, target in re.findall(b"(....)([^\0]+)\0", targets, re.S):
        path = paths(root)[int.from_bytes(handle, "big")]
        prop, kind, table = re.fullmatch(
            r"([^:?{]+)(:\d|\?|)(?:\{(.*)\})?", target.decode()).groups()
        given = value
        if table:
            given = {key: quoted or plain for key, quoted, plain in re.findall(
                r"([^=,]+)=(?:'([^']*)'|([^,]*))", table)}.get(value)
            if given is None:
                raise Refused(f"{name} has no {value!r}")
        if kind.startswith(":"):
            cells = root.find_or_create(path).cells(prop) or [0]
            cells[int(kind[1:]) // 4] = number(given)
            run("fdtput", "-tu", blob, path, prop, *map(str, cells))
        elif not kind:
            run("fdtput", "-ts", blob, path, prop, given)
        elif number(given):
            run("fdtput", blob, path, prop)
        elif prop in root.find_or_create(path).properties:
            run("fdtput", "-d", blob, path, prop)


def apply(line, folder, source=None):
    """The overlay that a dtoverlay= line comes to."""
    name, *settings = line[:LINE_LIMIT].removeprefix("dtoverlay=").split(",")
    blob = folder / f"applied-{name}.dtbo"
    if source:
        shutil.copy(tree.compile_overlay(source, folder), blob)
    else:
        # This is what make overlays builds.
        blob.write_bytes(compile_overlay(ROOT / f"dts/{name}.dts")[0])
    for setting in settings:
        key, equals, value = setting.partition("=")
        set_parameter(blob, key, value if equals else "true")
    return blob


def statements(partition, name, filters, state):
    """The lines that hold under some filters. A filter outlasts its file."""
    path = partition / name
    for line in path.read_bytes().decode("utf-8-sig").splitlines() \
            if path.exists() else ():
        line = line.strip()[:LINE_LIMIT]
        if line.startswith("["):
            state["holds"] = line[1:].partition("]")[0] in ("all", *filters)
        elif state["holds"] and line.startswith("include "):
            yield from statements(partition, line.split()[1], filters, state)
        elif state["holds"]:
            yield line


def boot(partition, filters, folder):
    """The overlays that a boot partition gives, with their parameters set."""
    lines = list(statements(partition, "config.txt", filters, {"holds": True}))
    settings = dict(line.split("=", 1) for line in lines if "=" in line)
    prefix = settings.get("overlay_prefix", "overlays/")
    own = settings.get("os_prefix", "")
    if (partition / f"{own}{prefix}README").exists() \
            and list(partition.glob(f"{own}*.dtb")):
        prefix = own + prefix
    for line in lines:
        if found := re.match(r"dtoverlay=([^,]+)", line):
            path = partition / f"{prefix}{found[1]}.dtbo"
            if path.exists():
                yield apply(line, folder, path)
