# SPDX-License-Identifier: GPL-2.0-only
"""Plan the file changes that make a board boot with a display's overlay.

cli/install.py calls plan_install() or plan_removal(), and then applies the
plan. This module writes no files. plan_install() has these steps:

1. Compile the overlay, and apply its NAME=VALUE parameters (parameters.py).
2. Check the display's description, and adapt the overlay to the board's device
   tree (board_overlay.py).
3. Split the overlay if it is too large for the boot loader (split_overlay.py).
4. Name the files, and edit the boot configuration to load them.

A Loader (loader.py) represents the boot configuration, such as config.txt. An
"entry" is an overlay file that seglcd has added to that configuration, named
without ".dtbo". The overlay foo.dts gets these entries:

    foo                     if the overlay was installed unmodified
    foo-local               if it was modified, for example by a parameter
    foo-local.1, ...        in addition to foo-local, if it needs several files

A "shipped" overlay is one that comes with seglcd, such as seglcd-4digit.
"""

import contextlib
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Iterator, Mapping, Optional, Sequence, Union

from .. import Problem
from ..model import compiler, devicetree, rules, warning_rules
from ..model.devicetree import Node
from . import (board_overlay, file_changes, install_metadata, overlay_displays,
               overrides, parameters, retarget, split_overlay)
from .file_changes import Changes
from .install_metadata import LOCAL_SUFFIX, read_overlay
from .loader import (CannotLoadOverlay, Entries, Loader, OverlayReference,
                     read_lines, strip_line)

SHIPPED_OVERLAY_DIRECTORIES = (
    Path(__file__).parents[1] / "overlays",  # after pipx install
    Path(__file__).parents[2] / "overlays",  # after make install
    Path(__file__).parents[3] / "dts")  # in a checkout


@dataclass
class Request:
    """The arguments of `seglcd install`."""

    overlay: Path
    parameters: Sequence[str] = ()
    # --target: the label or path of the chip's bus or GPIO controller
    target: str = ""
    # --add: keep the overlays that are already installed
    add: bool = False
    # --force: install even if the address, the bus or a pin looks wrong
    force: bool = False
    # --tree: the file that holds the board's device tree
    tree: Optional[Path] = None


@dataclass
class Plan:
    """The files to change, and the messages to print."""

    changes: Changes
    notes: list[str] = field(default_factory=list)


def overlay_name(overlay: Path) -> str:
    """Return an overlay's name: "foo" for foo.dts or foo-overlay.dtbo."""
    name = re.sub(r"(-overlay)?\.dt(s|so|bo)$", "", overlay.name)
    if not re.fullmatch(r"[\w+-][\w.+-]*", name, re.ASCII):
        raise Problem(f"rename {overlay.name}: boot loaders accept only "
                      "letters, digits and _.+- in an overlay's name")
    return name


def find_source(overlay: Path) -> Path:
    """Return the file for `overlay`: a path, or a shipped overlay's name."""
    shipped_paths = [directory / f"{overlay}.dts"
                     for directory in SHIPPED_OVERLAY_DIRECTORIES]
    for path in (overlay, *shipped_paths):
        if path.is_file():
            return path
    names = sorted({path.stem for directory in SHIPPED_OVERLAY_DIRECTORIES
                    for path in directory.glob("*.dts")})
    raise Problem(f"{overlay}: no such file. The shipped overlays are "
                  + ", ".join(names))


def compile_overlay(path: Path) -> tuple[bytes, Node]:
    """Compile an overlay, and declare parameters such as chip and addr in it.

    Return the contents of the .dtbo file, and the overlay's root node.
    """
    blob, overlay = compiler.read(path)
    # A Raspberry Pi overlay uses __dormant__ for a fragment that is disabled
    # until a parameter enables it.
    if not any(node.children.keys() & {"__overlay__", "__dormant__"}
               for node in overlay.enabled_children()):
        raise Problem(f"{path} is not an overlay: it has no fragments")
    retarget.set_default_target(overlay)
    parameters.add_standard(overlay)
    if overlay != devicetree.from_blob(blob):
        blob = devicetree.to_blob(overlay)
    return blob, overlay


def entries_of(loader: Loader, name: str) -> list[str]:
    """Return the installed entries that belong to the overlay `name`."""
    return [entry for entry in loader.installed_entries() if re.fullmatch(
        rf"{re.escape(name)}({LOCAL_SUFFIX}(\.[0-9]+)?)?", entry)]


def merge_previous_options(loader: Loader, request: Request, name: str,
                           notes: list[str]) -> tuple[Sequence[str], str]:
    """Return the parameters and the target to install the overlay `name` with.

    If the request has no parameters, reuse the parameters of the previous
    install. Treat the target in the same way. Append a message to `notes` that
    lists the previous parameters that are reused or dropped.
    """
    entries = entries_of(loader, name)
    if not entries:
        return request.parameters, request.target

    # All files of one overlay have the same metadata, so read only the first.
    installed_overlay = read_overlay(*loader.known_paths(entries[0]))
    previous = installed_overlay.strings(install_metadata.PARAMETERS_PROPERTY)
    # seglcd 1.1 stored the parameters in config.txt instead.
    config_parameters = loader.installed_entries()[entries[0]].split(",")
    previous += [parameter for parameter in config_parameters if parameter]

    # Find the NAME of each NAME=VALUE in the request.
    new_names = re.findall(r"(?:^|,)(\w+)", ",".join(request.parameters))
    not_repeated = " ".join(parameter for parameter in previous
                            if parameter.partition("=")[0] not in new_names)
    if not_repeated and request.parameters:
        notes.append(f"these parameters are no longer set: {not_repeated}")
    elif not_repeated:
        notes.append(f"keeping the earlier parameters: {not_repeated}")
    previous_target = installed_overlay.string(
        install_metadata.TARGET_PROPERTY)
    return request.parameters or previous, request.target or previous_target


def read_other_overlays(
        loader: Loader,
        retained_entries: Entries) -> Iterator[tuple[str, Node]]:
    """Yield the overlays that the board loads besides the one being installed.

    These are the user's own overlays and the `retained_entries`. Each item is
    a description for messages, and the overlay with its parameters applied.
    """
    references = list(loader.user_overlays())
    for entry, entry_parameters in retained_entries.items():
        references += [OverlayReference(f"{entry}, which --add keeps", path,
                                        entry_parameters.split(","))
                       for path in loader.known_paths(entry)]
    # An overlay has one reference for each path that its file may have. Read
    # only the first file that exists.
    seen = set()
    for reference in references:
        if reference.description in seen or not reference.path.is_file():
            continue
        seen.add(reference.description)
        overlay = read_overlay(reference.path)
        for parameter in reference.parameters:
            name, equals, value = parameter.partition("=")
            # A bad parameter of another overlay must not stop this install.
            with contextlib.suppress(Problem, KeyError):
                overrides.apply(overlay, name, value if equals else None)
        yield reference.description, overlay


def display_locations(overlay: Node) -> list[tuple[str, str, Union[int, str]]]:
    """Return a key for each display. Equal keys refer to the same chip.

    A key holds the fragment's target, the path from the target to the bus, and
    the display's address. A display on GPIO pins has no address, so its node
    name is used instead.
    """
    locations: list[tuple[str, str, Union[int, str]]] = []
    for display in overlay_displays.find(overlay):
        # A Raspberry Pi's bus has two labels, such as i2c_arm and i2c1.
        target = retarget.PI_BUS_LABELS.get(display.target, display.target)
        if "reg" in display.node.properties:
            locations.append((target, display.parent_subpath, display.address))
        else:
            locations.append((target, display.parent_subpath,
                              display.node.name))
    return locations


def display_gpios(overlay: Node) -> set[int]:
    """Return the GPIO numbers that the overlay's displays use."""
    return {number for display in overlay_displays.find(overlay)
            for number in display.gpios}


def check_conflicts(overlay: Node, other_overlays: Mapping[str, Node],
                    config_file: Path) -> None:
    """Raise Problem if a display shares its address or a GPIO with another.

    The boot loader would merge two nodes for the same chip into one node,
    which would describe neither display correctly.
    """
    locations = display_locations(overlay)
    if len(set(locations)) < len(locations):
        raise Problem("two displays in the overlay have the same address")

    for description, other in other_overlays.items():
        if shared_gpios := display_gpios(overlay) & display_gpios(other):
            raise Problem(f"{config_file} also loads {description}, and that "
                          f"overlay uses GPIO {min(shared_gpios)} too")
        if set(locations) & set(display_locations(other)):
            raise Problem(f"{config_file} also loads {description}, and that "
                          "overlay has a display at the same address. Remove "
                          "that overlay, or give the new display another "
                          "address")


def encode_lines(lines: Sequence[str]) -> bytes:
    """Convert the result of read_lines() back to a file's contents."""
    return "".join(lines).encode(errors="surrogateescape")


def plan_backup(loader: Loader) -> Changes:
    """Plan to back up the boot configuration, unless the backup is current.

    The backup is current if it differs from the configuration only by seglcd's
    own edits. Repeated installs therefore do not overwrite the last version
    that the user wrote.
    """
    def user_lines(lines: Sequence[str]) -> list[str]:
        stripped = map(strip_line, loader.replace_entries(lines, {}))
        # seglcd's edits can add or remove these two lines, so ignore them.
        return [line for line in stripped
                if line not in ("[all]", "user_overlays=")]

    path = loader.file.with_name(loader.file.name + ".seglcd-backup")
    is_current = (path.exists()
                  and user_lines(read_lines(path)) == user_lines(loader.lines))
    return {} if is_current else {path: encode_lines(loader.lines)}


def obsolete_files(loader: Loader, new_entries: Entries) -> Iterator[Path]:
    """Yield the old entries' files that nothing loads after the change."""
    loaded_by_user = {overlay.path for overlay in loader.user_overlays()}
    for entry in loader.installed_entries():
        for path in loader.known_paths(entry):
            if not path.is_file() or path in loaded_by_user:
                continue
            if entry not in new_entries \
                    or path not in loader.install_paths(entry):
                yield path


def read_installed_file(loader: Loader, entry: str) -> Optional[bytes]:
    """Return the contents of an entry's file, or None if it is missing."""
    for path in loader.known_paths(entry):
        if path.is_file():
            return path.read_bytes()
    return None


def plan_entries(loader: Loader, new_entries: Entries,
                 blobs: Mapping[str, bytes]) -> Plan:
    """Plan to replace the installed entries with `new_entries`.

    `blobs` maps entries to their new file contents. An entry that is not in
    `blobs` keeps its present contents.

    The order of the changes makes an interruption safe: write the new overlay
    files, delete the obsolete files, and edit the configuration last. The
    board boots at every stage, because every boot loader skips an overlay
    whose file is missing. The configuration lists the old entries until their
    files are gone, so repeating the command completes the clean-up.
    """
    changes: dict[Path, Optional[bytes]] = {}
    for entry in new_entries:
        blob = blobs.get(entry) or read_installed_file(loader, entry)
        for path in loader.install_paths(entry):
            if blob and (loader.owns_file(path) or not path.exists()):
                changes[path] = blob

    notes = []
    for path in obsolete_files(loader, new_entries):
        if loader.owns_file(path):
            changes[path] = None
        # Installing seglcd copies the shipped overlays to a Raspberry Pi's
        # boot directory. Those files are meant to stay, and need no message.
        elif not path.name.startswith("seglcd-"):
            notes.append(f"{path} is no longer loaded. It was not deleted, "
                         "because nothing shows that seglcd wrote it")

    lines = loader.replace_entries(loader.lines, new_entries)
    if lines != loader.lines:
        changes.update(plan_backup(loader))
        changes[loader.file] = encode_lines(lines)
    for path, lines in loader.extra_config_files(new_entries):
        if lines != read_lines(path):
            # Delete a file that would be empty.
            changes[path] = encode_lines(lines) or None
    file_changes.check_inside_root(changes, loader.root)
    return Plan(file_changes.without_unchanged(changes), notes)


def unowned_files(loader: Loader, entry: str) -> list[Path]:
    """Return the files at an entry's paths that seglcd did not write."""
    return [path for path in loader.install_paths(entry)
            if path.exists() and not loader.owns_file(path)]


def split_for_loader(loader: Loader, overlays: list[Node]) -> list[Node]:
    """Return the overlays, split as the boot loader's size limit requires.

    Only the last overlay, which holds the display, can be large.
    """
    total_size = sum(map(split_overlay.added_size, overlays))
    if loader.max_total_size and total_size > loader.max_total_size:
        raise CannotLoadOverlay(
            f"the boot script allows {loader.max_total_size} bytes for all "
            "overlays, and this overlay is larger. Add the display's node to "
            "the board's device tree instead")
    if not loader.max_overlay_size:
        return overlays
    return overlays + split_overlay.split(overlays[-1],
                                          loader.max_overlay_size)


def name_files(loader: Loader, name: str, parts: list[Node],
               unmodified_blob: Optional[bytes]) -> dict[str, bytes]:
    """Choose an entry name for each part of an overlay.

    Return the file contents for each entry. `unmodified_blob` is the compiled
    overlay without metadata, or None if the install has modified the overlay.

    A modified overlay gets the -local suffix. An unmodified overlay keeps its
    name. However, a file of that name may exist that `seglcd install` did not
    write, and must not overwrite. There are three cases:

    - The file is identical, as happens with shipped overlays: use that file.
    - The file describes another display: add the -local suffix.
    - The file is an unrelated overlay: raise Problem.
    """
    use_local_suffix = True
    if unmodified_blob:
        existing = unowned_files(loader, name)
        if existing and all(path.read_bytes() == unmodified_blob
                            for path in existing):
            return {name: unmodified_blob}
        use_local_suffix = any(overlay_displays.find(read_overlay(*existing)))

    first_entry = name + LOCAL_SUFFIX if use_local_suffix else name
    blobs = {}
    for number, part in enumerate(parts):
        entry = f"{first_entry}.{number}" if number else first_entry
        if existing := unowned_files(loader, entry):
            raise Problem(f"{existing[0]} already exists, and is another "
                          "overlay. Rename your overlay's file")
        blobs[entry] = devicetree.to_blob(part)
    return blobs


def plan_install(loader: Loader, request: Request) -> Plan:
    """Plan to install an overlay, or raise Problem if it would not work."""
    name = overlay_name(request.overlay)
    blob, overlay = compile_overlay(find_source(request.overlay))
    loader.check_loads_overlays()

    notes: list[str] = []
    arguments, target = merge_previous_options(loader, request, name, notes)
    notes += parameters.apply(overlay, arguments)
    for display in rules.check(overlay):
        overlay_displays.check_bus_settings(display.node, request.force)
    notes += warning_rules.warning_messages(overlay)

    retained_entries = {}
    if request.add:
        retained_entries = dict(loader.installed_entries())
        for entry in entries_of(loader, name):
            del retained_entries[entry]
    other_overlays = dict(read_other_overlays(loader, retained_entries))
    adapt_request = board_overlay.AdaptRequest(overlay, target, request.tree,
                                               request.force)
    adapted = board_overlay.adapt_to_board(loader, adapt_request,
                                           other_overlays.values())
    check_conflicts(adapted.overlays[-1], other_overlays, loader.file)

    parts = split_for_loader(loader, adapted.overlays)
    is_unmodified = not arguments and not target and parts == [overlay]
    for part in parts:
        install_metadata.add_metadata(part, name, arguments, target)
    blobs = name_files(loader, name, parts, blob if is_unmodified else None)

    # Keep the existing order of the entries, so that repeating a command
    # changes nothing. All parts of the overlay stay together, in load order.
    new_entries: dict[str, str] = {}
    for entry in [*loader.installed_entries(), *blobs]:
        if entry in retained_entries:
            new_entries[entry] = retained_entries[entry]
        elif entry in blobs:
            new_entries.update(dict.fromkeys(blobs, ""))
    plan = plan_entries(loader, new_entries, blobs)
    return Plan(plan.changes,
                [*notes, *adapted.warnings, *plan.notes, *loader.warnings()])


def plan_removal(loader: Loader, overlay: Optional[Path]) -> Plan:
    """Plan to remove an installed overlay, or all of them if given None."""
    retained_entries = {}
    if overlay:
        retained_entries = dict(loader.installed_entries())
        for entry in entries_of(loader, overlay_name(overlay)):
            del retained_entries[entry]
    plan = plan_entries(loader, retained_entries, {})
    for description, user_overlay in read_other_overlays(loader, {}):
        if any(overlay_displays.find(user_overlay)):
            plan.notes.append(f"{loader.file} still loads {description}, "
                              "which seglcd install did not add")
    return plan
