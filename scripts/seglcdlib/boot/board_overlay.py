# SPDX-License-Identifier: GPL-2.0-only
"""Adapt a display's device-tree overlay to one board, and check the result.

install.py calls adapt_to_board(), which has three steps:

1. Choose the device trees that the board may boot with (board_tree.py).
2. Point the overlay at this board's bus or GPIO controller (retarget.py).
   seglcd's overlays are written for a Raspberry Pi. On another board, the user
   names the bus or the GPIO controller with --target.
3. Apply the overlay to a copy of each tree, and look for conflicts
   (apply_check.py).
"""

import contextlib
import copy
import re
from pathlib import Path
from typing import Iterable, NamedTuple, Optional, Sequence

from .. import Problem
from ..model.devicetree import Node
from . import apply_check, board_tree, overlay_displays, retarget
from .board_tree import TreesByName
from .loader import Loader

# Matches a label, such as i2c2, or a path, such as /soc/i2c@1c2ac00.
VALID_TARGET = re.compile(r"\w+|/[\w/@,.+-]*", re.ASCII)
TREE_OPTION_HINT = ("Pass this board's device tree with --tree FILE to get a "
                    "list of the possible targets")


class AdaptRequest(NamedTuple):
    """An overlay, and the values of --target, --tree and --force."""

    overlay: Node
    target: str
    tree_file: Optional[Path]
    force: bool


class AdaptResult(NamedTuple):
    """The overlays to install, and the warnings to print."""

    # The display's overlay comes last. It may follow a helper overlay that
    # adds a label to the board's GPIO controller.
    overlays: list[Node]
    warnings: list[str]


def check_target_option(request: AdaptRequest, trees: TreesByName,
                        on_pi: bool) -> None:
    """Raise Problem if --target is invalid, or is needed but missing."""
    pi_labels = retarget.replaceable_labels(request.overlay)
    if request.target:
        if not VALID_TARGET.fullmatch(request.target):
            raise Problem("--target must be a label, or a path that starts "
                          "with /")
        if not pi_labels:
            raise Problem(
                "--target only works on an overlay that refers to the label "
                f"{', '.join(retarget.PI_BUS_LABELS)} or "
                f"{retarget.PI_GPIO_LABEL}")
        return
    if on_pi or not pi_labels:
        return

    # This board may also have the label spi0 or gpio, but for other pins. An
    # overlay written for a Pi would apply and use the wrong pins, so require
    # --target. An overlay with no sign of a Pi may be meant for this board,
    # so accept it without --target if there is a tree to check it against.
    is_written_for_pi = "i2c_arm" in pi_labels or any(
        name.startswith("brcm,bcm2")
        for name in request.overlay.strings("compatible"))
    if is_written_for_pi or not trees:
        hint = TREE_OPTION_HINT
        if trees:
            first_tree = next(iter(trees.values()))
            hint = apply_check.suggest_targets(first_tree, request.overlay)
        raise Problem(
            f"the overlay refers to the Raspberry Pi label {pi_labels[0]}, so "
            f"this board needs --target. {hint}")


def adapt_to_trees(trees: TreesByName, request: AdaptRequest,
                   on_pi: bool) -> AdaptResult:
    """Retarget a copy of the overlay, and check it against all the `trees`.

    The caller sets `on_pi` if the boot loader is the Raspberry Pi firmware. A
    Pi can also boot with U-Boot, so check the trees for a Pi as well.
    """
    on_pi = on_pi or any(map(board_tree.is_raspberry_pi, trees.values()))
    check_target_option(request, trees, on_pi)
    overlay = copy.deepcopy(request.overlay)
    require_pi_header = on_pi and not request.target and not request.force
    for display in overlay_displays.find(overlay):
        overlay_displays.check_gpios(display.gpios, require_pi_header)
    helpers = retarget.retarget(overlay, request.target, trees, on_pi)
    overlays = [*helpers, overlay]
    warnings = apply_check.check_on_all_trees(trees, overlays, request.force)
    return AdaptResult(overlays, warnings)


def strings_for_target(target: str) -> list[bytes]:
    """Return the strings that a .dtb must contain if it has this target."""
    if target.startswith("/"):
        node_name = target.rstrip("/").rpartition("/")[2]
        return [node_name.encode() + b"\0"]
    return [b"__symbols__\0", target.encode() + b"\0"]


def adapt_to_first_match(files: Sequence[Path],
                         request: AdaptRequest) -> AdaptResult:
    """Adapt the overlay to the first .dtb in `files` that it applies to.

    Use this when `files` holds the trees of many unrelated boards, and nothing
    shows which tree belongs to this board.
    """
    check_target_option(request, {}, on_pi=False)
    if request.target:
        targets = [request.target]
    else:
        targets = list(request.overlay.child_or_empty("__fixups__").properties)
    strings = [string for target in targets
               for string in strings_for_target(target)]
    for path, tree in board_tree.trees_containing(files, strings):
        with contextlib.suppress(Problem):
            result = adapt_to_trees({path.name: tree}, request, on_pi=False)
            return AdaptResult(result.overlays, [
                f"the board may boot with any of {len(files)} device trees, "
                f"and the overlay has only been checked against {path.name}. "
                "If the overlay does not apply to the board's real tree, the "
                "board boots without the display. To be sure, pass the "
                "board's tree with --tree"])
    targets_note = f" (it needs {' '.join(targets)})" if targets else ""
    raise Problem(f"the overlay works with none of the {len(files)} trees "
                  f"that the board may boot with{targets_note}. "
                  + TREE_OPTION_HINT)


def apply_other_overlays(trees: TreesByName,
                         overlays: Iterable[Node]) -> TreesByName:
    """Return the trees with `overlays` applied. Skip overlays that fail."""
    merged_trees = dict(trees)
    for overlay in overlays:
        for name, tree in merged_trees.items():
            with contextlib.suppress(Problem):
                merged_trees[name] = apply_check.apply_overlay(tree, overlay)
    return merged_trees


def adapt_to_board(loader: Loader, request: AdaptRequest,
                   other_overlays: Iterable[Node]) -> AdaptResult:
    """Adapt the overlay to a board, or raise Problem if it cannot work there.

    `loader` is the board's boot configuration, and `other_overlays` are the
    overlays that the board also loads. Use the first available source for the
    board's device tree:

    1. The file that the user passed to --tree.
    2. The file that a boot menu (extlinux.conf) selects, if there is exactly
       one. Unlike the running tree, this file belongs to the kernel that
       boots next, and `other_overlays` has every overlay that modifies it.
    3. The running kernel's tree, which already includes the other overlays.
    4. All the files that the boot loader may choose from.
    """
    files = [] if request.tree_file else loader.tree_files()
    menu_selects_one_tree = loader.is_menu and len(files) == 1
    if not request.tree_file and not menu_selects_one_tree:
        if running_tree := board_tree.read_running_tree(loader.root):
            return adapt_to_trees(running_tree, request, loader.on_pi)
    if loader.is_menu and len(files) > 1:
        return adapt_to_first_match(files, request)

    if request.tree_file:
        trees = board_tree.read_tree_option(request.tree_file)
    else:
        trees = board_tree.read_trees(files)
    trees = apply_other_overlays(trees, other_overlays)
    result = adapt_to_trees(trees, request, loader.on_pi)
    if not trees and not loader.boots_if_overlay_fails and not request.force:
        raise Problem("the board's device tree was not found, so the overlay "
                      "cannot be checked, and this board does not boot if an "
                      "overlay fails. Pass the tree with --tree"
                      + overlay_displays.FORCE_HINT)
    return result
