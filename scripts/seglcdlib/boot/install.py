# SPDX-License-Identifier: GPL-2.0-only
"""Work out what must change for a board to boot with an overlay."""

import contextlib
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Iterator, Mapping, Optional, Sequence

from .. import Problem
from ..model import devicetree
from ..model.devicetree import Node
from . import changes, displays, overrides, parameters, trees
from .changes import Changes
from .loader import Entries, Loader, bare, read_lines

# Installed by pipx, installed by make, and in a checkout
SHIPPED = (Path(__file__).parents[1] / "overlays",
           Path(__file__).parents[2] / "overlays",
           Path(__file__).parents[3] / "dts")
# Ends the name of a copy that has parameters or a --target built in. A line
# that the user wrote may load the plain overlay, which must stay as it is.
LOCAL = "-local"
# What such a copy says of itself. Boot loaders ignore an overlay's root node.
NAME, PARAMETERS, TARGET = "seglcd,name", "seglcd,parameters", "seglcd,target"


@dataclass
class Request:
    """What the user has asked to install."""

    overlay: Path
    parameters: Sequence[str] = ()
    target: str = ""
    add: bool = False
    force: bool = False


@dataclass
class Plan:
    """The files to change, and what else the user should know."""

    changes: Changes
    notes: list[str] = field(default_factory=list)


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
    names = sorted({path.stem for folder in SHIPPED
                    for path in folder.glob("*.dts")})
    raise Problem(f"{overlay}: no such file. The shipped overlays are "
                  + ", ".join(names))


def compile_overlay(path: Path) -> bytes:
    """A .dts compiled, or a .dtbo as it is."""
    blob = path.read_bytes()
    try:
        if not blob.startswith(devicetree.MAGIC):
            blob = trees.run_tool("dtc", "-q", "-@", "-I", "dts", "-O", "dtb",
                                  "-i", path.parent, data=blob)
        tree = devicetree.from_blob(blob)
    except Problem as error:
        raise Problem(f"{path} does not compile: {error}") from error
    if not any(node.children.keys() & {"__overlay__", "__dormant__"}
               for node in tree.active()):
        raise Problem(f"{path} is not an overlay: it has no fragments")
    return blob


def read_overlay(*paths: Path) -> Node:
    """The first of some files that is a compiled overlay, or an empty node."""
    for path in paths:
        with contextlib.suppress(OSError, Problem):
            return devicetree.from_blob(path.read_bytes())
    return Node()


def installed_as(loader: Loader, name: str) -> list[str]:
    """The entries that we have made for an overlay."""
    return [entry for entry in loader.installed()
            if entry in (name, name + LOCAL)]


def with_earlier_options(loader: Loader, request: Request, name: str,
                         notes: list[str]) -> tuple[Sequence[str], str]:
    """The parameters and the target; those of the last install by default."""
    words, target = request.parameters, request.target
    for entry in installed_as(loader, name):
        copy = read_overlay(*loader.places(entry))
        earlier = copy.strings(PARAMETERS) + list(
            filter(None, loader.installed()[entry].split(",")))
        given = re.findall(r"(?:^|,)(\w+)", ",".join(words))
        dropped = [word for word in earlier
                   if word.partition("=")[0] not in given]
        if dropped:
            notes.append(("no longer set: " if words else "keeping the "
                          "earlier parameters: ") + " ".join(dropped))
        words, target = words or earlier, target or copy.string(TARGET)
    return words, target


def other_overlays(loader: Loader,
                   kept: Entries) -> Iterator[tuple[str, Node]]:
    """The overlays that will be loaded beside the new one."""
    found = [*loader.foreign(), *(
        (f"{entry}, which --add keeps", path, words.split(","))
        for entry, words in kept.items() for path in loader.places(entry))]
    seen = set()
    for line, path, words in found:
        if line not in seen and path.is_file():
            seen.add(line)
            overlay = read_overlay(path)
            for word in words:
                name, equals, value = word.partition("=")
                with contextlib.suppress(Problem, KeyError):
                    overrides.apply(overlay, name, value if equals else None)
            yield line, overlay


def check_neighbours(overlay: Node, others: Mapping[str, Node],
                     file: Path) -> None:
    """Two overlays for one chip would merge into a glass that is neither."""
    def places(tree: Node) -> list[tuple[str, str, object]]:
        return [(trees.PI_LABELS.get(each.target, each.target), each.below,
                 each.address if "reg" in each.node.properties
                 else each.node.name) for each in displays.find(tree)]

    if len(set(places(overlay))) < len(places(overlay)):
        raise Problem("two displays of the overlay have the same address")

    def pins(tree: Node) -> set[int]:
        return {pin for each in displays.find(tree) for pin in each.gpios}

    for line, other in others.items():
        if shared := pins(overlay) & pins(other):
            raise Problem(f"{file} also loads {line}, and that uses GPIO "
                          f"{min(shared)} too")
        if set(places(overlay)) & set(places(other)):
            raise Problem(f"{file} also loads {line}, and that has a display "
                          "at the same address. Remove it, or give this one "
                          "another address")


def board_trees(loader: Loader, others: Mapping[str, Node]) -> trees.Trees:
    """The board's trees. To those on a card, add its other overlays."""
    found = dict(trees.load(loader.root, loader.trees()))
    if not (loader.root / trees.RUNNING).is_dir():
        for name in found:
            for overlay in others.values():
                with contextlib.suppress(Problem):
                    found[name] = trees.merged(found[name], overlay)
    return found


def check_own(path: Path, blob: bytes) -> None:
    """Never replace an overlay of the system's that has the same name."""
    if path.exists() and path.read_bytes() != blob:
        old = read_overlay(path)
        if NAME not in old.properties and not any(displays.find(old)):
            raise Problem(f"{path} is another overlay; rename yours")


def joined(lines: Sequence[str]) -> bytes:
    """A file's contents from its lines."""
    return "".join(lines).encode(errors="surrogateescape")


def backup(loader: Loader) -> Changes:
    """A copy of the main file as the user last had it, without our lines."""
    def users(lines: Sequence[str]) -> list[str]:
        return [bare(line) for line in loader.naming(lines, {})
                if bare(line) not in ("[all]", "user_overlays=")]

    path = loader.file.with_name(loader.file.name + ".seglcd-backup")
    current = path.exists() and users(read_lines(path)) == users(loader.lines)
    return {} if current else {path: joined(loader.lines)}


def leftovers(loader: Loader, wanted: Entries) -> Iterator[Path]:
    """Our copies that nothing will load any more."""
    in_use = {path for _, path, _ in loader.foreign()}
    for entry in loader.installed():
        # The package puts the shipped overlays into a Pi's boot folder.
        packaged = loader.on_pi and entry.startswith("seglcd-") \
            and not entry.endswith(LOCAL)
        for path in loader.places(entry):
            if path not in in_use and not packaged and (
                    entry not in wanted or path not in loader.copies(entry)):
                yield path


def switch_to(loader: Loader, wanted: Entries,
              blobs: Mapping[str, bytes]) -> Changes:
    """The changes that make these overlays ours, the overlays' files first."""
    files: dict[Path, Optional[bytes]] = {}
    for entry in wanted:
        blob = blobs.get(entry) or next((path.read_bytes() for path in
                                         loader.places(entry)
                                         if path.is_file()), None)
        if blob:
            files.update(dict.fromkeys(loader.copies(entry), blob))
    for path, lines in loader.other_files(wanted):
        files[path] = joined(lines) or None
    lines = loader.naming(loader.lines, wanted)
    if lines != loader.lines:
        files.update(backup(loader))
        files[loader.file] = joined(lines)
    files.update(dict.fromkeys(leftovers(loader, wanted)))
    return changes.needed(files, loader.root)


def install(loader: Loader, request: Request) -> Plan:
    """Plan to install an overlay, or refuse one that would not work."""
    name = name_of(request.overlay)
    blob = compile_overlay(find_source(request.overlay))
    overlay = devicetree.from_blob(blob)
    loader.check()

    notes: list[str] = []
    words, target = with_earlier_options(loader, request, name, notes)
    before = [each.node for each in displays.find(overlay)]
    notes += parameters.apply(overlay, words)
    for node in (*before, *(each.node for each in displays.find(overlay))):
        if node.enabled:
            displays.check(node, request.force)
    for each in displays.find(overlay):
        displays.check_gpios(each.gpios,
                             loader.on_pi and not (target or request.force))

    kept = {entry: line for entry, line in loader.installed().items()
            if request.add and entry not in installed_as(loader, name)}
    others = dict(other_overlays(loader, kept))
    board = board_trees(loader, others)
    trees.aim(overlay, target, board, loader.on_pi)
    check_neighbours(overlay, others, loader.file)
    notes += trees.try_on_all(board, overlay, request.force)

    entry = name + LOCAL * bool(words or target)
    if words or target:
        overlay.set_strings(NAME, name)
        overlay.set_strings(PARAMETERS, *words)
        overlay.set_strings(TARGET, target)
    if overlay != devicetree.from_blob(blob):
        blob = devicetree.to_blob(overlay)
    if entry not in loader.installed():
        for path in loader.copies(entry):
            check_own(path, blob)

    # Keep the order, so that repeating a command changes nothing.
    wanted = {**{each: kept.get(each, "") for each in loader.installed()
                 if each in (*kept, entry)}, entry: ""}
    return Plan(switch_to(loader, wanted, {entry: blob}), notes)


def remove(loader: Loader, overlay: Optional[Path]) -> Plan:
    """Plan to remove one of our overlays, or all of them."""
    gone = installed_as(loader, name_of(overlay)) if overlay \
        else list(loader.installed())
    kept = {entry: line for entry, line in loader.installed().items()
            if entry not in gone}
    return Plan(switch_to(loader, kept, {}) if gone else {}, [
        f"{loader.file} still loads {line}, which seglcd install did not add"
        for line, other in other_overlays(loader, {})
        if any(displays.find(other))])
