# SPDX-License-Identifier: GPL-2.0-only
"""Whether the overlays that seglcd install wrote have reached the kernel."""

import contextlib
import re
from typing import Iterator

from .. import Problem
from ..boot import install_metadata, overlay_displays
from ..model import devicetree
from ..model.devicetree import Node
from . import buses
from .buses import resolve
from .display import Board

# For each of our overlays: its age, the system's, its path and its bytes
INSTALLED = f"""
read -r up idle </proc/uptime
for f in /boot/seglcd/*.dtbo /boot/firmware/seglcd/*.dtbo \\
    /boot/overlay-user/*.dtbo /lib/firmware/*{install_metadata.LOCAL}*.dtbo \\
    /boot/overlays/*.dtbo /boot/firmware/overlays/*.dtbo \\
    /boot/firmware/current/overlays/*.dtbo; do
    [ -f "$f" ] && printf '%s\\0' "$f"
done | xargs -0 -r grep -l {install_metadata.NAME} | while read -r f; do
    printf 'overlay %s %s %s ' $(($(date +%s) - $(stat -c %Y "$f"))) \\
        "${{up%.*}}" "$f"
    od -An -v -tx1 <"$f" | tr -d ' \\n'
    echo
done 2>/dev/null
true
"""
OWN_TREE = "or put the display's node into the board's own device tree."
FOR_U_BOOT = (
    "U-Boot skips it in silence if it was built without "
    "CONFIG_OF_LIBFDT_OVERLAY, or lacks the variable fdtoverlay_addr_r. At "
    "its prompt, 'help fdt' must list apply, and 'printenv fdtoverlay_addr_r' "
    "a free address. Set that with setenv and saveenv, update U-Boot, "
    f"{OWN_TREE}")
FOR_A_PI = ("See that config.txt still names it. 'sudo vclog -m' has the "
            "firmware's reasons.")


def has_arrived(board: Board, overlay: Node) -> bool:
    """Whether the running tree has each display of an overlay."""
    return all((bus := resolve(board, each.target)) and resolve(
        board, f"{bus.rstrip('/')}{each.below}/{each.node.name}")
        for each in overlay_displays.find(overlay))


def why_not(board: Board, overlay: Node, file: str) -> tuple[str, str]:
    """Why the boot loader has not applied an overlay, and what to do."""
    needed = overlay.strings(install_metadata.TARGET) if overlay.string(
        install_metadata.TARGET) \
        else [*overlay.section("__fixups__").properties,
              *(each.target for each in overlay_displays.find(overlay))]
    for target in needed:
        if not resolve(board, target):
            return (f"this kernel's device tree has no {target}",
                    "A new kernel may have moved it. Run 'sudo seglcd "
                    "install' on the overlay again. It lists what there is "
                    "now, and --target picks one.")
    advice = FOR_A_PI if "/overlays/" in file else FOR_U_BOOT
    for bus in buses.named(board, buses.find_all(board), needed[0]) \
            if needed and needed[0] != "/" else ():
        advice += (" As the bus is on, this needs no boot loader: sudo seglcd "
                   f"attach {file} --target {bus.number} --keep")
    return "the boot loader has not applied it", advice


def missing(board: Board) -> Iterator[tuple[str, str]]:
    """For each overlay that has not arrived, the fault and the way out."""
    overlays = {}
    for age, up, file, data in re.findall(
            r"(?m)^overlay (-?\d+) (\d+) (\S+) ((?:\w\w)+)$",
            board.run(INSTALLED)):
        with contextlib.suppress(Problem):
            overlay = devicetree.from_blob(bytes.fromhex(data))
            if any(overlay_displays.find(overlay)):
                overlays[overlay.string(install_metadata.NAME)] = (
                    overlay, file, 0 <= int(age) < int(up))

    for name, (overlay, file, is_new) in overlays.items():
        if not has_arrived(board, overlay):
            fault, advice = ("it was installed after this boot", "Reboot.") \
                if is_new else why_not(board, overlay, file)
            yield f"the overlay {name} did not arrive: {fault}", advice
