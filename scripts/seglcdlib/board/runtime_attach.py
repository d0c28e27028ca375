# SPDX-License-Identifier: GPL-2.0-only
"""Give a display its glass on the running kernel, and take it away again."""

import contextlib
import re
import secrets
import shlex
import zlib
from pathlib import Path
from typing import Callable, NamedTuple, Optional, Sequence

from .. import Problem
from ..boot import overlay_displays
from ..model import compiler, configfs_format, devicetree, overlay, rules
from ..model.checked_node import CheckedNode
from ..model.chips import chip_name_of
from ..model.devicetree import Node
from ..model.display_config import PHANDLE_PROPERTIES, DisplayConfig
from . import bridges, manual_configfs, persistence, takeover
from .attach_point import AttachPoint, Finder
from .buses import Bus, run_script
from .display import Board, DisplayDevice

# What a chip select may be called, if it is there for spidev
SPIDEV = "spidev|dh2228fv"


class Request(NamedTuple):
    """What the user has asked to attach."""

    overlay: Node
    # The names of the parameters that were given
    given: Sequence[str] = ()
    target: str = ""
    keep: bool = False
    force: bool = False


def spidev_on(board: Board, device: str) -> str:
    """The modalias of an SPI device, if it is only there for spidev."""
    facts = board.run(f"cd /sys/bus/spi/devices/{device} 2>/dev/null && "
                      "cat modalias && readlink driver; true").split()
    return facts[0] if facts and re.search(SPIDEV, facts[-1]) else ""


def making(board: Board, slot: AttachPoint) -> dict[str, str]:
    """The fields that say what is there, and what has to be made."""
    display, bus, chip = slot.display, slot.bus, slot.chip.name
    if not bus or display and display.tree_node.properties \
            and not display.is_made:
        assert display
        return {"how": "glass", "found": display.modalias, "create": ""}
    if bus.kind == "i2c":
        return {"how": "glass", "found": f"i2c:{chip}", "create": chip}
    if display and not display.is_made:
        return {"how": "glass", "found": display.modalias, "create": ""}
    found = display.fields["found"] if display else "" if bus.kind == "gpio" \
        else spidev_on(board, f"{bus.number}.{slot.address}")
    return {"how": bus.kind, "found": found, "create": "" if found else chip}


def fields_for(board: Board, slot: AttachPoint, buses: Sequence[Bus]
               ) -> dict[str, str]:
    """All that the board's script needs to know, now and at a later boot."""
    display = slot.display
    if slot.bus:
        bus, device = slot.bus, ""
    else:
        assert display
        bus = Bus(display.bus, display.name, "", display.name)
        device = display.name
    address = f"{slot.address:04x}" if bus.kind == "i2c" else str(slot.address)
    identity = zlib.crc32(f"{bus.name} {bus.place}".encode())
    alone = sum(each[:2] == bus[:2] for each in buses) == 1
    return {"format": "1",
            "key": display and display.fields.get("key")
            or f"{bus.kind}-{address}-{identity:08x}",
            "bus": bus.kind, "name": bus.name, "place": bus.place,
            "alone": "yes" if alone else "no", "address": address,
            "fixed": device, "driver": slot.chip.driver,
            "module": slot.chip.module(bus.kind), **making(board, slot)}


def check(slot: AttachPoint, placed: overlay_displays.OverlayDisplay,
          force: bool) -> list[str]:
    """Refuse what would not work there. Return what the user should know."""
    display, notes = slot.display, []
    try:
        rules.check_display(Node(),
                            CheckedNode(f"/{slot.node.name}", slot.node))
    except Problem as problem:
        raise Problem(f"on the {slot.chip.name.upper()} that is there, the "
                      f"driver would refuse {problem}") from problem

    needed = [name for name in PHANDLE_PROPERTIES
              if name in placed.node.properties
              and not (display and name in display.tree_node.properties)]
    if needed:
        raise Problem(f"only a device tree can give a chip its {needed[0]}. "
                      "Install the overlay, or if the board has that always "
                      "on, leave it out")
    if not display or display.is_made:
        overlay_displays.check(slot.node, force)
        overlay_displays.check_gpios(placed.gpios, False)
    if chip_name_of(placed.node) != slot.chip.name:
        notes.append(f"the chip stays a {slot.chip.name.upper()}")
    left_out = set(configfs_format.left_out(placed.node))
    if ignored := left_out - set(PHANDLE_PROPERTIES):
        notes.append("only a device tree can have "
                     + ", ".join(sorted(ignored)))
    return notes


class Change:
    """One display's new description, and what the display showed before."""

    def __init__(self, board: Board, slot: AttachPoint,
                 buses: Sequence[Bus]) -> None:
        self.board, self.before = board, slot.display
        self.fields = fields_for(board, slot, buses)
        self.text = configfs_format.write(slot.node, self.fields)
        self.bus = slot.bus.number if slot.bus else ""
        self.state: dict[str, str] = {}
        if self.before and self.before.bound:
            self.state = takeover.state_of(board, self.before)

    def display(self) -> Optional[DisplayDevice]:
        """The display that has this description's place now."""
        return next((each for each in manual_configfs.displays(self.board)
                     if each.fields.get("key") == self.fields["key"]), None)

    def restore_state(self) -> None:
        """Put back the text and settings, if a rollback has reset them."""
        if not self.before or self.before.binding in (
                each.binding for each in self.board.displays(wiring=False)):
            return
        for path, value in self.state.items():
            with contextlib.suppress(Problem):
                self.board.write({path: value})


def send(board: Board, changes: Sequence[Change]) -> None:
    """Have the board's script make all of the changes, or none."""
    prefix = f"/run/seglcd-{secrets.token_hex(8)}"
    arguments: list[str] = []
    try:
        for number, change in enumerate(changes):
            board.put(f"{prefix}.{number}", change.text)
            arguments += [f"{prefix}.{number}", change.bus]
        run_script(board, "attach", *arguments)
    except Problem:
        for change in changes:
            change.restore_state()
        raise
    finally:
        board.run(f"rm -f {prefix}.*")


def attach(board: Board, request: Request) -> tuple[list[DisplayDevice],
                                                    list[str]]:
    """Attach all displays of an overlay, or none. Return them, and notes."""
    rules.check(request.overlay)
    found = list(overlay_displays.find(request.overlay))
    if not found:
        raise Problem("the overlay has no enabled display")
    is_root = board.run("id -u").strip() == "0"
    if is_root:
        # Plan from a settled state, not from what an interrupted run left.
        run_script(board, "recover")
    finder = Finder(board, persistence.kept(board), request.given)
    slots = [finder.slot(placed, request.target, len(found) == 1)
             for placed in found]
    if len({slot[:2] for slot in slots}) < len(slots):
        raise Problem("two displays of the overlay would be in one place")
    notes = [text for slot, placed in zip(slots, found)
             for text in check(slot, placed, request.force)]
    if not is_root:
        raise Problem("only root can attach and detach a glass")

    changes = [Change(board, slot, finder.buses) for slot in slots]
    warnings = [text for slot in slots
                for text in bridges.speed_warnings(board, slot)]
    try:
        send(board, changes)
    except Problem as problem:
        hints = [text for slot in slots
                 for text in bridges.failure_hints(slot, str(problem))]
        raise Problem("\n".join(dict.fromkeys(
            [str(problem), *warnings, *hints]))) from problem
    notes += warnings

    for change in changes if request.keep else ():
        try:
            notes += persistence.keep(board, change.text)
        except Problem as problem:
            raise Problem(f"it is attached, but cannot be kept: {problem}") \
                from problem
    return ([display for change in changes if (display := change.display())],
            list(dict.fromkeys(notes)))


def attach_controller(board: Board, controller: DisplayConfig, target: str,
                      tell: Callable[[str], None] = lambda text: None
                      ) -> DisplayDevice:
    """Attach what the tool has made: a bare chip, or a glass it has found.

    Each note for the user is passed to `tell`.
    """
    root = devicetree.from_blob(compiler.compile_source(
        overlay.source([controller]).encode(), Path()))
    attached, notes = attach(board, Request(root, target=target))
    for text in notes:
        tell(text)
    if not attached:
        raise Problem("the display has gone")
    return attached[0]


def finish_interrupted(board: Board) -> dict[str, set[str]]:
    """Clean up after interrupted runs, and complete any detach among them.

    Return each device that this has detached, with the names that it had.
    """
    detached = {}
    for record in run_script(board, "recover").split("@detached ")[1:]:
        device, _, text = record.partition("\n")
        detached[device] = {device, configfs_format.read(text).string("label"),
                            configfs_format.fields_of(text).get("key", device)}
    return detached


def detach(board: Board, wanted: Optional[str]) -> str:
    """Undo one attach, kept or not. Return what was done."""
    finished = finish_interrupted(board)
    present = manual_configfs.displays(board)
    attached = {each.fields.get("key", each.name): each
                for each in present if each.description}
    kept = {fields["key"]: fields for fields in persistence.kept(board)}
    titles = {key: f"{fields['label']}, kept for {fields['name']}"
              for key, fields in kept.items()} | {
        key: display.title for key, display in attached.items()}
    keys = [key for key in titles if wanted in (None, key) or (
        attached[key].is_called(wanted or "") if key in attached
        else wanted == kept[key]["label"])]
    for device, names in () if keys else finished.items():
        if not wanted or wanted in names or any(
                each.name == device and each.is_called(wanted)
                for each in present):
            return f"detached {device}, which an earlier run had begun"
    if not titles and not wanted:
        return "nothing is attached"
    if len(keys) != 1:
        raise Problem(
            ("name the display to detach" if keys else
             f"{shlex.quote(wanted or '')} is not attached")
            + "".join(f"\n  {attached[key].name if key in attached else key}"
                      f"  {title}" for key, title in titles.items()))

    key, = keys
    if key in kept:
        persistence.forget(board, key)
    if key in attached:
        run_script(board, "detach", attached[key].name)
    return f"detached {titles[key]}"
