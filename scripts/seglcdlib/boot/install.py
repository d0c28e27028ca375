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
"entry" is an overlay that `seglcd install` has added to that configuration. A
"foreign" overlay was added by anyone else. Entries are named after their .dtbo
files. The overlay foo.dts gets these entries:

    foo                     if the compiled overlay is used unchanged
    foo-local               if it was changed, for example by a parameter
    foo-local.1, ...        in addition to foo-local, if it needs several files

The type Entries maps each entry's name to the comma-separated parameters on
its line in config.txt. That string is empty unless seglcd 1.1 wrote the line.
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
from .loader import (CannotLoadOverlay, Entries, Loader, OverlayCandidate,
                     read_lines, strip_line)

# The locations of the overlays that come with seglcd, such as seglcd-4digit
SHIPPED_OVERLAY_DIRECTORIES = (
    Path(__file__).parents[1] / "overlays",  # after pipx install
    Path(__file__).parents[2] / "overlays",  # after make install
    Path(__file__).parents[3] / "dts")  # in a checkout


@dataclass
class Request:
    """The command line of `seglcd install`."""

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
    """Compile an overlay, and return its .dtbo contents and its root node.

    Also add seglcd's standard parameters, such as chip and addr, to the
    overlay's __overrides__ node, so that the user can set them.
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


def parameters_and_target(loader: Loader, request: Request, name: str,
                          notes: list[str]) -> tuple[Sequence[str], str]:
    """Return the parameters and the target to install the overlay `name` with.

    Reuse the previous install's parameters only if the request has none at
    all. Reuse the previous target if the request has no target. Append a
    message to `notes` that lists the parameters that are reused or dropped.
    """
    entries = entries_of(loader, name)
    if not entries:
        return request.parameters, request.target

    # All files of one overlay have the same metadata, so read only the first.
    installed_overlay = read_overlay(*loader.search_paths(entries[0]))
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

    These are the foreign overlays, and the entries that --add retains. Yield a
    description for messages, and the overlay with its parameters applied.
    """
    candidates = list(loader.foreign_overlays())
    for entry, entry_parameters in retained_entries.items():
        candidates += [OverlayCandidate(f"{entry}, which --add keeps", path,
                                        entry_parameters.split(","))
                       for path in loader.search_paths(entry)]
    # An overlay's file may be in any of several directories, which gives one
    # candidate for each directory. Use the first candidate whose file exists.
    seen = set()
    for description, path, parameter_list in candidates:
        if description in seen or not path.is_file():
            continue
        seen.add(description)
        overlay = read_overlay(path)
        for parameter in parameter_list:
            name, equals, value = parameter.partition("=")
            # A bad parameter of another overlay must not stop this install.
            with contextlib.suppress(Problem, KeyError):
                overrides.apply(overlay, name, value if equals else None)
        yield description, overlay


def display_locations(overlay: Node) -> list[tuple[str, str, Union[int, str]]]:
    """Return a key for each display. Equal keys refer to the same chip.

    A key is (fragment's target, path from the target to the bus, address). A
    display on GPIO pins has no address, so its node name is used instead.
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
    """Yield the installed entries' files that nothing loads after the change.

    A file is obsolete if its entry is removed, or if the file is left over in
    a directory that the boot loader does not use.
    """
    foreign_paths = {overlay.path for overlay in loader.foreign_overlays()}
    for entry in loader.installed_entries():
        for path in loader.search_paths(entry):
            if not path.is_file() or path in foreign_paths:
                continue
            if entry not in new_entries \
                    or path not in loader.install_paths(entry):
                yield path


def read_installed_file(loader: Loader, entry: str) -> Optional[bytes]:
    """Return the contents of an entry's file, or None if it is missing."""
    for path in loader.search_paths(entry):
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
        # seglcd's package copies the overlays seglcd-*.dtbo to a Raspberry
        # Pi's boot directory. Those files should stay, and need no message.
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

    The last of the `overlays` holds the display. Any overlay before it only
    adds a label to the board's tree, and so never needs splitting.
    """
    total_size = sum(map(split_overlay.added_size, overlays))
    if loader.max_total_size and total_size > loader.max_total_size:
        raise CannotLoadOverlay(
            f"the boot script allows {loader.max_total_size} bytes for all "
            "overlays, and this overlay is larger. Add the display's node to "
            "the board's device tree instead")
    if not loader.max_overlay_size:
        return overlays
    # This call shrinks the last overlay in place.
    extra_parts = split_overlay.extract_parts(overlays[-1],
                                              loader.max_overlay_size)
    return overlays + extra_parts


def name_files(loader: Loader, name: str, parts: list[Node],
               unmodified_blob: Optional[bytes]) -> dict[str, bytes]:
    """Name each part of an overlay, and return {entry name: file contents}.

    `unmodified_blob` is the result of compile_overlay(), or None if the
    overlay was changed afterwards. A changed overlay gets the -local suffix.
    For an unchanged overlay, the name depends on whether NAME.dtbo exists as
    a file that seglcd does not own:

    - No such file exists, or it equals `unmodified_blob`: use the plain name.
    - The file differs, and contains any display: add the -local suffix.
    - The file contains no display: raise Problem.
    """
    use_local_suffix = not unmodified_blob
    if unmodified_blob and unowned_files(loader, name):
        existing = unowned_files(loader, name)
        if all(path.read_bytes() == unmodified_blob for path in existing):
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


def entries_except(loader: Loader, name: str) -> Entries:
    """Return the installed entries that do not belong to overlay `name`."""
    excluded = entries_of(loader, name)
    return {entry: text for entry, text in loader.installed_entries().items()
            if entry not in excluded}


def plan_install(loader: Loader, request: Request) -> Plan:
    """Plan to install an overlay, or raise Problem if it would not work."""
    name = overlay_name(request.overlay)
    blob, overlay = compile_overlay(find_source(request.overlay))
    loader.check_loads_overlays()

    notes: list[str] = []
    parameter_list, target = parameters_and_target(loader, request, name,
                                                   notes)
    notes += parameters.apply(overlay, parameter_list)
    valid_displays = rules.check(overlay)
    for display in valid_displays:
        overlay_displays.check_bus_settings(display.node, request.force)
    notes += warning_rules.warning_messages(overlay)

    retained_entries = entries_except(loader, name) if request.add else {}
    other_overlays = dict(read_other_overlays(loader, retained_entries))
    adapt_request = board_overlay.AdaptRequest(overlay, target, request.tree,
                                               request.force)
    adapted = board_overlay.adapt_to_board(loader, adapt_request,
                                           other_overlays.values())
    check_conflicts(adapted.overlays[-1], other_overlays, loader.file)

    parts = split_for_loader(loader, adapted.overlays)
    is_unmodified = not parameter_list and not target and parts == [overlay]
    for part in parts:
        install_metadata.add_metadata(part, name, parameter_list, target)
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
    retained_entries: Entries = {}
    if overlay:
        retained_entries = entries_except(loader, overlay_name(overlay))
    plan = plan_entries(loader, retained_entries, {})
    for description, foreign_overlay in read_other_overlays(loader, {}):
        if any(overlay_displays.find(foreign_overlay)):
            plan.notes.append(f"{loader.file} still loads {description}, "
                              "which seglcd install did not add")
    return plan
