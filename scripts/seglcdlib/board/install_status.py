# SPDX-License-Identifier: GPL-2.0-only
"""Find installed overlays that are missing from the running device tree.

"seglcd install" copies a device-tree overlay to the board, and configures the
boot loader to apply the overlay. A boot loader may skip an overlay without any
error. "seglcd doctor" uses this module to detect a skipped overlay and to
explain the likely cause.

"seglcd install" marks each overlay by adding properties to its root node. One
holds the overlay's name, and another holds the value of --target, if any.
"""

import contextlib
import re
from typing import Iterator, NamedTuple

from .. import Problem
from ..boot import install_metadata, overlay_displays
from ..model import devicetree
from ..model.devicetree import Node
from . import buses
from .buses import resolve_node
from .display import Board

# The places where "seglcd install" puts overlays, for all boot loaders
OVERLAY_PATTERNS = (
    "/boot/seglcd/*.dtbo",
    "/boot/firmware/seglcd/*.dtbo",
    "/boot/overlay-user/*.dtbo",
    f"/lib/firmware/*{install_metadata.LOCAL_SUFFIX}*.dtbo",
    "/boot/overlays/*.dtbo",
    "/boot/firmware/overlays/*.dtbo",
    "/boot/firmware/current/overlays/*.dtbo")

# For each overlay that "seglcd install" has marked, this script prints the row
# "overlay FILE_AGE UPTIME PATH CONTENTS". The times are in seconds, and the
# contents are in hexadecimal.
READ_OVERLAYS_SCRIPT = f"""
read -r uptime idle_time </proc/uptime
list_overlays() {{
    for file in {" ".join(OVERLAY_PATTERNS)}; do
        [ -f "$file" ] && printf '%s\\0' "$file"
    done
}}
list_overlays | xargs -0 -r grep -l {install_metadata.NAME_PROPERTY} |
while read -r file; do
    age=$(($(date +%s) - $(stat -c %Y "$file")))
    printf 'overlay %s %s %s ' "$age" "${{uptime%.*}}" "$file"
    od -An -v -tx1 <"$file" | tr -d ' \\n'
    echo
done 2>/dev/null
true
"""
OVERLAY_ROW = re.compile(r"(?m)^overlay (-?\d+) (\d+) (\S+) ((?:\w\w)+)$")

U_BOOT_ADVICE = (
    "U-Boot silently skips overlays if it was built without "
    "CONFIG_OF_LIBFDT_OVERLAY, or if the variable fdtoverlay_addr_r is not "
    "set. At the U-Boot prompt, 'help fdt' must list 'apply', and 'printenv "
    "fdtoverlay_addr_r' must show a free memory address. Set the variable "
    "with setenv and saveenv, update U-Boot, or add the display's node to the "
    "board's own device tree.")
RASPBERRY_PI_ADVICE = (
    "Check that config.txt still lists the overlay. 'sudo vclog -m' shows the "
    "firmware's log, which gives the reason.")


class InstalledOverlay(NamedTuple):
    """An overlay file that "seglcd install" wrote on the board."""

    root: Node
    path: str
    is_newer_than_boot: bool


def installed_overlays(board: Board) -> dict[str, InstalledOverlay]:
    """Return the installed overlays that contain a display, by name."""
    overlays = {}
    output = board.run(READ_OVERLAYS_SCRIPT)
    for age, uptime, path, contents in OVERLAY_ROW.findall(output):
        # Skip a file that cannot be parsed.
        with contextlib.suppress(Problem):
            root = devicetree.from_blob(bytes.fromhex(contents))
            if any(overlay_displays.find(root)):
                # A negative age means a wrong clock, and proves nothing.
                is_newer_than_boot = 0 <= int(age) < int(uptime)
                overlays[root.string(install_metadata.NAME_PROPERTY)] = (
                    InstalledOverlay(root, path, is_newer_than_boot))
    return overlays


def is_applied(board: Board, overlay: Node) -> bool:
    """Return whether all of an overlay's displays are in the running tree."""
    for display in overlay_displays.find(overlay):
        target_path = resolve_node(board, display.target)
        if not target_path:
            return False
        parent_path = target_path.rstrip("/") + display.parent_subpath
        if not resolve_node(board, f"{parent_path}/{display.node.name}"):
            return False
    return True


def required_nodes(overlay: Node) -> list[str]:
    """Return the labels and paths that the board's device tree must have."""
    # If the user installed the overlay with --target, that value is recorded.
    if overlay.string(install_metadata.TARGET_PROPERTY):
        return overlay.strings(install_metadata.TARGET_PROPERTY)
    # The node __fixups__ has a property for each label that the overlay uses.
    return [*overlay.child_or_empty("__fixups__").properties,
            *(display.target for display in overlay_displays.find(overlay))]


def diagnose(board: Board, overlay: InstalledOverlay) -> tuple[str, str]:
    """Return (cause, advice) for an overlay that was not applied."""
    if overlay.is_newer_than_boot:
        return "it was installed after the last boot", "Reboot."

    required = required_nodes(overlay.root)
    for label_or_path in required:
        if not resolve_node(board, label_or_path):
            return (f"this kernel's device tree has no {label_or_path}",
                    "A new kernel may have renamed or moved that node. Run "
                    "'sudo seglcd install' with the overlay again. The "
                    "command lists the current buses, and --target selects "
                    "one.")

    is_raspberry_pi = "/overlays/" in overlay.path
    advice = RASPBERRY_PI_ADVICE if is_raspberry_pi else U_BOOT_ADVICE
    # If the first required node is an enabled bus, suggest "seglcd attach".
    if required and required[0] != "/":
        for bus in buses.matching_buses(board, buses.find_all(board),
                                        required[0]):
            advice += (" The bus is already enabled, so you can also bypass "
                       f"the boot loader: sudo seglcd attach {overlay.path} "
                       f"--target {bus.kernel_name} --keep")
    return "the boot loader did not apply it", advice


def missing_overlays(board: Board) -> Iterator[tuple[str, str]]:
    """Yield (fault, advice) for each installed overlay that is not applied."""
    for name, overlay in installed_overlays(board).items():
        if not is_applied(board, overlay.root):
            cause, advice = diagnose(board, overlay)
            yield (f"the overlay {name} is installed but not active: {cause}",
                   advice)
