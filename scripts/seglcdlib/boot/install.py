# SPDX-License-Identifier: GPL-2.0-only
"""Work out what must change for a board to boot with an overlay."""

import contextlib
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Iterator, Mapping, Optional, Sequence

from .. import Problem
from ..model import compiler, devicetree, rules, warning_rules
from ..model.devicetree import Node
from . import (board_overlay, file_changes, install_metadata, overlay_displays,
               overrides, parameters, retarget, split_overlay)
from .file_changes import Changes
from .install_metadata import LOCAL, read_overlay
from .loader import Entries, Loader, NoOverlays, bare, read_lines

# Installed by pipx, installed by make, and in a checkout
SHIPPED = (Path(__file__).parents[1] / "overlays",
           Path(__file__).parents[2] / "overlays",
           Path(__file__).parents[3] / "dts")


@dataclass
class Request:
    """What the user has asked to install."""

    overlay: Path
    parameters: Sequence[str] = ()
    target: str = ""
    add: bool = False
    force: bool = False
    tree: Optional[Path] = None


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


def compile_overlay(path: Path) -> tuple[bytes, Node]:
    """Read an overlay, and give it the standard parameters."""
    blob, tree = compiler.read(path)
    if not any(node.children.keys() & {"__overlay__", "__dormant__"}
               for node in tree.active()):
        raise Problem(f"{path} is not an overlay: it has no fragments")
    retarget.aim_bare_node(tree)
    parameters.add_standard(tree)
    is_changed = tree != devicetree.from_blob(blob)
    return devicetree.to_blob(tree) if is_changed else blob, tree


def installed_as(loader: Loader, name: str) -> list[str]:
    """The entries that we have made for an overlay, and for its parts."""
    return [entry for entry in loader.installed() if re.fullmatch(
        rf"{re.escape(name)}({LOCAL}(\.[0-9]+)?)?", entry)]


def with_earlier_options(loader: Loader, request: Request, name: str,
                         notes: list[str]) -> tuple[Sequence[str], str]:
    """The parameters and the target; those of the last install by default."""
    words, target = request.parameters, request.target
    # The parts of an overlay all say the same.
    for entry in installed_as(loader, name)[:1]:
        copy = read_overlay(*loader.places(entry))
        earlier = copy.strings(install_metadata.PARAMETERS) + list(
            filter(None, loader.installed()[entry].split(",")))
        given = re.findall(r"(?:^|,)(\w+)", ",".join(words))
        dropped = [word for word in earlier
                   if word.partition("=")[0] not in given]
        if dropped:
            notes.append(("no longer set: " if words else "keeping the "
                          "earlier parameters: ") + " ".join(dropped))
        words, target = words or earlier, target or copy.string(
            install_metadata.TARGET)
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
        return [(retarget.PI_LABELS.get(each.target, each.target), each.below,
                 each.address if "reg" in each.node.properties
                 else each.node.name) for each in overlay_displays.find(tree)]

    if len(set(places(overlay))) < len(places(overlay)):
        raise Problem("two displays of the overlay have the same address")

    def pins(tree: Node) -> set[int]:
        return {pin for each in overlay_displays.find(tree)
                for pin in each.gpios}

    for line, other in others.items():
        if shared := pins(overlay) & pins(other):
            raise Problem(f"{file} also loads {line}, and that uses GPIO "
                          f"{min(shared)} too")
        if set(places(overlay)) & set(places(other)):
            raise Problem(f"{file} also loads {line}, and that has a display "
                          "at the same address. Remove it, or give this one "
                          "another address")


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
    """The files of our entries that nothing will load any more."""
    in_use = {path for _, path, _ in loader.foreign()}
    for entry in loader.installed():
        for path in loader.places(entry):
            if path.is_file() and path not in in_use and (
                    entry not in wanted or path not in loader.copies(entry)):
                yield path


def switch_to(loader: Loader, wanted: Entries,
              blobs: Mapping[str, bytes]) -> Plan:
    """Plan to make these overlays ours.

    Stopped after any of the changes, the board boots, as every loader skips a
    file that is missing. And the configuration still names what is to go, so
    the same command finishes the job.
    """
    files: dict[Path, Optional[bytes]] = {}
    for entry in wanted:
        blob = blobs.get(entry) or next((path.read_bytes() for path in
                                         loader.places(entry)
                                         if path.is_file()), None)
        files.update({path: blob for path in loader.copies(entry) if blob and (
            loader.wrote(path) or not path.exists())})

    notes = []
    for path in leftovers(loader, wanted):
        if loader.wrote(path):
            files[path] = None
        # The package puts the shipped overlays into a Pi's boot folder.
        elif not path.name.startswith("seglcd-"):
            notes.append(f"{path} is not loaded any more, but stays, as "
                         "nothing shows that seglcd wrote it")

    lines = loader.naming(loader.lines, wanted)
    if lines != loader.lines:
        files.update(backup(loader))
        files[loader.file] = joined(lines)
    for path, lines in loader.other_files(wanted):
        if lines != read_lines(path):
            files[path] = joined(lines) or None
    return Plan(file_changes.needed(files, loader.root), notes)


def others_files(loader: Loader, entry: str) -> list[Path]:
    """The files in an entry's places that we cannot show to be ours."""
    return [path for path in loader.copies(entry)
            if path.exists() and not loader.wrote(path)]


def in_parts(loader: Loader, overlays: list[Node]) -> list[Node]:
    """The overlays to load, each as small as the boot loader needs it."""
    if sum(map(split_overlay.growth, overlays)) > (loader.room_for_all
                                                   or 2 ** 32):
        raise NoOverlays(
            f"the boot script makes room for {loader.room_for_all} bytes of "
            "overlays, and this one is larger. Put its display into the "
            "board's own device tree")
    if not loader.room_for_each:
        return overlays
    return overlays + split_overlay.split(overlays[-1], loader.room_for_each)


def as_files(loader: Loader, name: str, parts: list[Node],
             plain: Optional[bytes]) -> dict[str, bytes]:
    """Each part's entry and contents.

    An overlay that is `plain`, with nothing built in, keeps its own name. It
    shares the file of that name if the package has put the same there.
    """
    blobs = list(map(devicetree.to_blob, parts))
    taken = others_files(loader, name) if plain else []
    if plain and taken and all(path.read_bytes() == plain for path in taken):
        return {name: plain}
    # Another glass keeps its file, and ours gets the other name.
    if plain and not (taken
                      and any(overlay_displays.find(read_overlay(*taken)))):
        found = {name: blobs[0]}
    else:
        found = {name + LOCAL + (f".{number}" if number else ""): blob
                 for number, blob in enumerate(blobs)}
    for path in (path for entry in found
                 for path in others_files(loader, entry)):
        raise Problem(f"{path} is another overlay; rename yours")
    return found


def install(loader: Loader, request: Request) -> Plan:
    """Plan to install an overlay, or refuse one that would not work."""
    name = name_of(request.overlay)
    blob, overlay = compile_overlay(find_source(request.overlay))
    loader.check()

    notes: list[str] = []
    words, target = with_earlier_options(loader, request, name, notes)
    notes += parameters.apply(overlay, words)
    for display in rules.check(overlay):
        overlay_displays.check(display.node, request.force)
    notes += warning_rules.warning_messages(overlay)

    kept = {entry: line for entry, line in loader.installed().items()
            if request.add and entry not in installed_as(loader, name)}
    others = dict(other_overlays(loader, kept))
    fit = board_overlay.fit(loader, board_overlay.Fitting(
        overlay, target, request.tree, request.force), others.values())
    check_neighbours(fit.overlays[-1], others, loader.file)

    parts = in_parts(loader, fit.overlays)
    is_plain = not (words or target) and parts == [overlay]
    for part in parts:
        install_metadata.put(part, name, words, target)
    blobs = as_files(loader, name, parts, blob if is_plain else None)

    # Keep the order, so that repeating a command changes nothing.
    wanted: dict[str, str] = {}
    for entry in [*loader.installed(), *blobs]:
        if entry in kept:
            wanted[entry] = kept[entry]
        elif entry in blobs:
            wanted.update(dict.fromkeys(blobs, ""))
    plan = switch_to(loader, wanted, blobs)
    return Plan(plan.changes,
                [*notes, *fit.notes, *plan.notes, *loader.caveats()])


def remove(loader: Loader, overlay: Optional[Path]) -> Plan:
    """Plan to remove one of our overlays, or all of them."""
    gone = installed_as(loader, name_of(overlay)) if overlay \
        else list(loader.installed())
    plan = switch_to(loader, {
        entry: line for entry, line in loader.installed().items()
        if entry not in gone}, {})
    plan.notes += [
        f"{loader.file} still loads {line}, which seglcd install did not add"
        for line, other in other_overlays(loader, {})
        if any(overlay_displays.find(other))]
    return plan
