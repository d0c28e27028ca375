# SPDX-License-Identifier: GPL-2.0-only
"""Attach and detach panel descriptions on a running kernel.

This module implements "seglcd attach" and "seglcd detach". A description is
text that gives the wiring of an LCD panel. To attach a description is to write
it to configfs and bind the driver with it, which needs no reboot.

attach() takes a device-tree overlay, and does these steps for each display in
the overlay:

1. Choose an AttachPoint: a bus, an address, and a copy of the overlay's node
   that is adapted to that bus and to any display that is already there.
2. Check that the driver would accept the copy.
3. Convert the copy to a description. The description starts with a header of
   comment fields, which say how to find or create the device.
4. Pass the description to attach.sh, the shell script that makes the changes
   on the board (the Linux system that has the display).
5. With --keep, make the display persistent: store the description on the
   board, so that udev attaches it at every boot.
"""

import contextlib
import re
import secrets
import shlex
import zlib
from pathlib import Path
from typing import Callable, NamedTuple, Optional, Sequence

from .. import Problem
from ..boot import overlay_displays
from ..boot.overlay_displays import OverlayDisplay
from ..model import compiler, configfs_format, devicetree, overlay, rules
from ..model.checked_node import CheckedNode
from ..model.chips import chip_name_of
from ..model.devicetree import Node
from ..model.display_config import PHANDLE_PROPERTIES, DisplayConfig
from . import bridges, manual_configfs, persistence, takeover
from .attach_point import AttachPoint, AttachPointFinder
from .buses import Bus, run_script, unlisted_bus
from .display import Board, DisplayDevice

# Matches the driver name or modalias of an SPI device that exists only for
# spidev. Device trees often use "rohm,dh2228fv" as a stand-in for spidev.
SPIDEV_PATTERN = "spidev|dh2228fv"


class Request(NamedTuple):
    """The arguments of "seglcd attach"."""

    # The compiled overlay, with the user's parameters already applied
    overlay: Node
    # The names of those parameters, such as "chip" for chip=pcf8576
    parameter_names: Sequence[str] = ()
    # The options --target, --keep and --force
    target: str = ""
    keep: bool = False
    force: bool = False


def spidev_modalias(board: Board, device: str) -> str:
    """Return the modalias of an SPI device that exists only for spidev.

    Return "" if the device does not exist, or has another purpose.
    """
    words = board.run(f"cd /sys/bus/spi/devices/{device} 2>/dev/null && "
                      "cat modalias && readlink driver; true").split()
    if not words:
        return ""
    modalias = words[0]
    # If no driver is bound, the modalias is the only word.
    driver_or_modalias = words[-1]
    return modalias if re.search(SPIDEV_PATTERN, driver_or_modalias) else ""


def device_fields(board: Board, point: AttachPoint) -> dict[str, str]:
    """Return the header fields that tell attach.sh how to get the device.

    - "found" is the modalias to expect if the device exists.
    - "create" is the chip type if a missing device may be created, or else "".
    - "how" is a word for the kernel. "spi" and "gpio" ask it to create the
      device, or to reconfigure a spidev device. "glass" (the LCD panel) asks
      it only to use the description. I2C always uses "glass", because
      attach.sh creates I2C devices itself.
    """
    display, bus, chip_name = point.display, point.bus, point.chip.name
    is_preexisting = display and not display.is_created_by_attach
    is_in_device_tree = display and display.tree_node.properties

    # Only an I2C device from the device tree is sure to exist after a reboot.
    # One that a user added through new_device is not, so allow creating it.
    if bus and bus.kind == "i2c" and not (is_preexisting
                                          and is_in_device_tree):
        return {"how": "glass", "found": f"i2c:{chip_name}",
                "create": chip_name}
    if is_preexisting or not bus:
        assert display
        return {"how": "glass", "found": display.modalias, "create": ""}

    if display:
        modalias = display.header["found"]
    elif bus.kind == "spi":
        modalias = spidev_modalias(board, f"{bus.kernel_name}.{point.address}")
    else:
        modalias = ""
    return {"how": bus.kind, "found": modalias,
            "create": "" if modalias else chip_name}


def build_header(board: Board, point: AttachPoint,
                 all_buses: Sequence[Bus]) -> dict[str, str]:
    """Return all of the header fields for a description.

    The fields let attach.sh find the device again after a reboot, when the bus
    may have another number. The top of attach.sh lists the fields.
    """
    display = point.display
    if point.bus:
        bus, device_name = point.bus, ""
    else:
        # The device's name has no bus number, so identify the device by name.
        assert display
        device_name = display.name
        bus = unlisted_bus(display.bus, device_name)
    address = (f"{point.address:04x}" if bus.kind == "i2c"
               else str(point.address))

    # The key is the display's ID, and names the files that --keep stores.
    key = display.header.get("key") if display else None
    if not key:
        checksum = zlib.crc32(f"{bus.stable_name} {bus.stable_path}".encode())
        key = f"{bus.kind}-{address}-{checksum:08x}"

    buses_with_name = [other for other in all_buses if other.kind == bus.kind
                       and other.stable_name == bus.stable_name]
    return {"format": "1",
            "key": key,
            "bus": bus.kind,
            "name": bus.stable_name,
            "place": bus.stable_path,
            "alone": "yes" if len(buses_with_name) == 1 else "no",
            "address": address,
            "fixed": device_name,
            "driver": point.chip.driver,
            "module": point.chip.module(bus.kind),
            **device_fields(board, point)}


def check_point(point: AttachPoint, overlay_display: OverlayDisplay,
                force: bool) -> list[str]:
    """Raise a Problem if the display cannot work at its attach point.

    Otherwise return notes about the parts of the overlay that will be ignored.
    `force` allows an I2C address that this type of chip cannot have.
    """
    display, overlay_node = point.display, overlay_display.node
    chip_name = point.chip.name.upper()
    try:
        # The node is not part of any tree, so the root is an empty node.
        rules.check_display(root=Node(), display=CheckedNode(
            f"/{point.node.name}", point.node))
    except Problem as problem:
        raise Problem(f"for the board's {chip_name}, the driver would reject "
                      f"{problem}") from problem

    # A description cannot refer to other nodes, such as a regulator. Such a
    # property works only if the device's device-tree node already has it.
    tree_properties = display.tree_node.properties if display else {}
    for name in PHANDLE_PROPERTIES:
        if name in overlay_node.properties and name not in tree_properties:
            raise Problem(
                f"the property {name} works only in a device tree. Use "
                "'seglcd install' instead, or remove the property if that "
                "hardware is always on")

    # Check the address and the pins only if attach creates the device.
    if not display or display.is_created_by_attach:
        overlay_displays.check_bus_settings(point.node, force)
        overlay_displays.check_gpios(overlay_display.gpios,
                                     require_pi_header=False)

    notes = []
    if chip_name_of(overlay_node) != point.chip.name:
        notes.append("the overlay's chip type is ignored: the device already "
                     f"exists, so the chip stays a {chip_name}")
    unsupported = set(configfs_format.unsupported_properties(overlay_node))
    ignored = unsupported - set(PHANDLE_PROPERTIES)
    if ignored:
        notes.append("ignoring properties that work only in a device tree: "
                     + ", ".join(sorted(ignored)))
    return notes


class Change:
    """The new description for one display, and the display's old state."""

    def __init__(self, board: Board, point: AttachPoint,
                 all_buses: Sequence[Bus]) -> None:
        self.board = board
        self.old_display = point.display
        self.header = build_header(board, point, all_buses)
        self.description = configfs_format.format_description(point.node,
                                                              self.header)
        self.bus_name = point.bus.kernel_name if point.bus else ""
        # The displayed text, the LEDs and the settings, as {path: value}
        self.old_values: dict[str, str] = {}
        if self.old_display and self.old_display.bound:
            self.old_values = takeover.read_settings_and_content(
                board, self.old_display)

    def find_attached_display(self) -> Optional[DisplayDevice]:
        """Return the display that has the new description, if it exists."""
        for display in manual_configfs.read_displays(self.board):
            if display.header.get("key") == self.header["key"]:
                return display
        return None

    def restore_old_values(self) -> None:
        """Restore the display's text and settings after a failed attach.

        attach.sh restores the old description, but doing so rebinds the
        driver, which resets the text and settings.
        """
        if not self.old_display:
            return
        # DisplayDevice.binding is an ID that is new each time the driver binds
        # to a device. If the old ID still exists, nothing has been reset.
        if any(display.binding == self.old_display.binding
               for display in self.board.displays(wiring=False)):
            return
        for path, value in self.old_values.items():
            with contextlib.suppress(Problem):
                self.board.write({path: value})


def apply_changes(board: Board, changes: Sequence[Change]) -> None:
    """Run attach.sh to apply all changes. If one fails, roll all back."""
    file_prefix = f"/run/seglcd-{secrets.token_hex(8)}"
    arguments: list[str] = []
    try:
        for index, change in enumerate(changes):
            path = f"{file_prefix}.{index}"
            board.put(path, change.description)
            arguments += [path, change.bus_name]
        run_script(board, "attach", *arguments)
    except Problem:
        for change in changes:
            change.restore_old_values()
        raise
    finally:
        board.run(f"rm -f {file_prefix}.*")


def attach(board: Board,
           request: Request) -> tuple[list[DisplayDevice], list[str]]:
    """Attach every display in an overlay. If one fails, attach none of them.

    Return the attached displays, and a list of notes to print.
    """
    rules.check(request.overlay)
    requested = list(overlay_displays.find(request.overlay))
    if not requested:
        raise Problem("the overlay has no enabled display")
    is_root = board.run("id -u").strip() == "0"
    if is_root:
        # Clean up after any interrupted run before reading the board's state.
        run_script(board, "recover")

    finder = AttachPointFinder(board, persistence.stored_headers(board),
                               request.parameter_names)
    points = [finder.find(overlay_display, request.target,
                          is_only_display=len(requested) == 1)
              for overlay_display in requested]
    if len({(point.bus, point.address) for point in points}) < len(points):
        raise Problem("two displays in the overlay would have the same bus "
                      "and address")
    notes = []
    for point, overlay_display in zip(points, requested):
        notes += check_point(point, overlay_display, request.force)
    # This check is late so that any user gets the errors above. One of them,
    # from finder.find(), lists the buses that --target can name.
    if not is_root:
        raise Problem("only root can attach or detach a display")

    changes = [Change(board, point, finder.buses) for point in points]
    warnings = [warning for point in points
                for warning in bridges.speed_warnings(board, point)]
    try:
        apply_changes(board, changes)
    except Problem as problem:
        hints = [hint for point in points
                 for hint in bridges.failure_hints(point, str(problem))]
        # dict.fromkeys() removes duplicates and keeps the order.
        messages = dict.fromkeys([str(problem), *warnings, *hints])
        raise Problem("\n".join(messages)) from problem
    notes += warnings

    if request.keep:
        try:
            for change in changes:
                notes += persistence.store(board, change.description)
        except Problem as problem:
            raise Problem("the display is attached, but --keep could not "
                          f"store its files: {problem}") from problem

    displays = [change.find_attached_display() for change in changes]
    return ([display for display in displays if display],
            list(dict.fromkeys(notes)))


def attach_config(board: Board, config: DisplayConfig, target: str,
                  print_note: Callable[[str], None] = lambda text: None
                  ) -> DisplayDevice:
    """Convert `config` to an overlay, attach it, and return the display.

    "seglcd map" and "seglcd web" call this function. `config` names a chip,
    and includes the panel's wiring once the user has worked that out.
    `target` has the meaning of --target. Each note goes to `print_note`.
    """
    source = overlay.source([config]).encode()
    root = devicetree.from_blob(compiler.compile_source(source, Path()))
    displays, notes = attach(board, Request(root, target=target))
    for note in notes:
        print_note(note)
    if not displays:
        raise Problem("the display disappeared just after it was attached")
    return displays[0]


def finish_interrupted_runs(board: Board) -> dict[str, set[str]]:
    """Roll back any interrupted attach, and complete any interrupted detach.

    For each device that this detaches, return the names that "seglcd detach"
    would have accepted, as in {"7-0038": {"7-0038", "lcd", "i2c-0038-..."}}.
    """
    names_by_device = {}
    # For each detach, attach.sh prints "@detached DEVICE" and the beginning of
    # the old description.
    for report in run_script(board, "recover").split("@detached ")[1:]:
        device, _, description = report.partition("\n")
        label = configfs_format.parse_description(description).string("label")
        key = configfs_format.read_metadata(description).get("key", device)
        names_by_device[device] = {device, label, key}
    return names_by_device


class Detachable(NamedTuple):
    """A display that is attached, persistent, or both."""

    # The "key" header field. A hand-written description uses the device name.
    key: str
    # The display's name in messages
    title: str
    # The attached display, or None if a persistent display is not attached
    display: Optional[DisplayDevice]
    # The label that --keep stored, or None if the display is not persistent
    stored_label: Optional[str]

    def is_called(self, name: str) -> bool:
        """Return whether a name from the user identifies this display."""
        if name == self.key:
            return True
        if self.display:
            return self.display.is_called(name)
        return name == self.stored_label


def list_detachable(board: Board,
                    displays: Sequence[DisplayDevice]) -> list[Detachable]:
    """List each display that is persistent or has a description, once."""
    by_key = {}
    for header in persistence.stored_headers(board):
        key, label = header["key"], header["label"]
        title = f"{label}, persistent on the bus {header['name']}"
        by_key[key] = Detachable(key, title, None, label)
    for display in displays:
        if display.description:
            key = display.header.get("key", display.name)
            stored_label = by_key[key].stored_label if key in by_key else None
            by_key[key] = Detachable(key, display.title, display, stored_label)
    return list(by_key.values())


def detach(board: Board, name: Optional[str]) -> str:
    """Detach one display, and delete any files that --keep stored for it.

    `name` selects the display. It may be None if there is only one candidate.
    Return a message that reports the result.
    """
    just_detached = finish_interrupted_runs(board)
    displays = manual_configfs.read_displays(board)
    candidates = list_detachable(board, displays)
    matches = [candidate for candidate in candidates
               if name is None or candidate.is_called(name)]

    if not matches:
        # The user may be repeating a detach that was interrupted, and that
        # finish_interrupted_runs() has just completed.
        for device, accepted_names in just_detached.items():
            if not name or name in accepted_names or any(
                    display.is_called(name) for display in displays
                    if display.name == device):
                return (f"detached {device} by completing an interrupted "
                        "detach")
    if not candidates and not name:
        return "nothing is attached"
    if len(matches) != 1:
        rows = ["specify which display to detach:" if matches
                else f"{shlex.quote(name or '')} is not attached"]
        for key, title, display, _ in candidates:
            rows.append(f"  {display.name if display else key}  {title}")
        raise Problem("\n".join(rows))

    selected = matches[0]
    if selected.stored_label is not None:
        persistence.remove(board, selected.key)
    if selected.display:
        run_script(board, "detach", selected.display.name)
    return f"detached {selected.title}"
