# SPDX-License-Identifier: GPL-2.0-only
"""What an overlay that we have installed says of itself.

Boot loaders ignore an overlay's root node, so the stamp is there.
"""

import contextlib
from pathlib import Path
from typing import Sequence

from .. import Problem
from ..model import devicetree
from ..model.devicetree import Node

NAME, PARAMETERS, TARGET = "seglcd,name", "seglcd,parameters", "seglcd,target"
# Ends the name of a copy that has parameters or a --target built in. A line
# that the user wrote may load the plain overlay, which must stay as it is.
LOCAL = "-local"


def put(overlay: Node, name: str, words: Sequence[str], target: str) -> None:
    """Say that an overlay is ours, and how it was made."""
    overlay.set_strings(NAME, name)
    overlay.set_strings(PARAMETERS, *words)
    overlay.set_strings(TARGET, target)


def read_overlay(*paths: Path) -> Node:
    """The first of some files that is a compiled overlay, or an empty node."""
    for path in paths:
        with contextlib.suppress(OSError, Problem):
            return devicetree.from_blob(path.read_bytes())
    return Node()


def is_on(path: Path) -> bool:
    """Whether a file has the stamp."""
    return NAME in read_overlay(path).properties
