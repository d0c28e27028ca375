# SPDX-License-Identifier: GPL-2.0-only
"""Fit an overlay to a board: find its tree, aim at it, and try it there."""

import contextlib
import copy
import re
from pathlib import Path
from typing import Iterable, NamedTuple, Optional, Sequence

from .. import Problem
from ..model.devicetree import Node
from . import apply_check, board_tree, overlay_displays, retarget
from .board_tree import Trees
from .loader import Loader

NAME_THE_TREE = ("Name this board's tree with --tree FILE, and the command "
                 "lists the targets that it has")


class Fitting(NamedTuple):
    """An overlay, and what the user has said of the board."""

    overlay: Node
    target: str
    tree: Optional[Path]
    force: bool


class Fit(NamedTuple):
    """The overlays to load, the display's last; and what to tell the user."""

    overlays: list[Node]
    notes: list[str]


def check_target(asked: Fitting, trees: Trees, on_pi: bool) -> None:
    """Another board may have a Pi's labels too, for other pins."""
    ours = retarget.pi_labels(asked.overlay)
    if asked.target and not re.fullmatch(r"\w+|/[\w/@,.+-]*", asked.target,
                                         re.ASCII):
        raise Problem("--target takes a label, or a path that starts with /")
    if asked.target and not ours:
        raise Problem("--target only works on an overlay that is aimed at "
                      f"{', '.join(retarget.PI_LABELS)} or {retarget.PI_GPIO}")
    for_pi = "i2c_arm" in ours or any(
        name.startswith("brcm,bcm2")
        for name in asked.overlay.strings("compatible"))
    if ours and (for_pi or not trees) and not asked.target and not on_pi:
        raise Problem(
            f"the overlay is aimed at a Raspberry Pi's {ours[0]}, so this "
            "board needs --target. " + next(
                (apply_check.advice(tree, asked.overlay)
                 for tree in trees.values()), NAME_THE_TREE))


def fit_to(trees: Trees, asked: Fitting, on_pi: bool) -> Fit:
    """Fit the overlay to the trees that the board may have."""
    on_pi = on_pi or any(map(board_tree.is_raspberry_pi, trees.values()))
    check_target(asked, trees, on_pi)
    overlay = copy.deepcopy(asked.overlay)
    for each in overlay_displays.find(overlay):
        overlay_displays.check_gpios(each.gpios,
                                     on_pi
                                     and not (asked.target or asked.force))
    overlays = [*retarget.aim(overlay, asked.target, trees, on_pi), overlay]
    return Fit(overlays, apply_check.try_on_all(trees, overlays, asked.force))


def fit_to_any(files: Sequence[Path], asked: Fitting) -> Fit:
    """Of many boards' trees, at least one must take the overlay."""
    check_target(asked, {}, False)
    needed = [asked.target] if asked.target else list(
        asked.overlay.section("__fixups__").properties)
    words = [word.encode() + b"\0" for each in needed for word in (
        [each.rstrip("/").rpartition("/")[2]] if each.startswith("/")
        else ["__symbols__", each])]
    for path, tree in board_tree.holding(files, words):
        with contextlib.suppress(Problem):
            return fit_to({path.name: tree}, asked, False)._replace(notes=[
                f"this board's tree is one of {len(files)}, and the overlay "
                f"has only been tried on {path.name}. If the board has "
                "another that does not take it, it boots without the display."
                " To be sure, name its tree with --tree"])
    raise Problem(f"none of the {len(files)} trees that the board may boot "
                  f"with takes the overlay at {' '.join(needed) or 'all'}. "
                  + NAME_THE_TREE)


def with_overlays(trees: Trees, others: Iterable[Node]) -> Trees:
    """Trees from files, with the other overlays that the board loads."""
    found = dict(trees)
    for overlay in others:
        for name in found:
            with contextlib.suppress(Problem):
                found[name] = apply_check.merged(found[name], overlay)
    return found


def fit(loader: Loader, asked: Fitting, others: Iterable[Node]) -> Fit:
    """Fit the overlay to a board, or refuse it."""
    files = [] if asked.tree else loader.trees()
    # A menu names the next kernel's tree, and has all that changes it.
    is_named = asked.tree or loader.is_menu and len(files) == 1
    if not is_named and (running := board_tree.running(loader.root)):
        return fit_to(running, asked, loader.on_pi)
    if loader.is_menu and files[1:]:
        return fit_to_any(files, asked)

    trees = with_overlays(board_tree.named(asked.tree) if asked.tree
                          else board_tree.load(files), others)
    result = fit_to(trees, asked, loader.on_pi)
    if not trees and not loader.falls_back and not asked.force:
        raise Problem("the board's device tree was not found, and this boot "
                      "loader does not boot if an overlay fails. Name the "
                      f"tree with --tree{overlay_displays.FORCE}")
    return result
