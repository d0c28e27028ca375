# SPDX-License-Identifier: GPL-2.0-only
"""Write and read the metadata in an overlay that `seglcd install` installs.

The metadata identifies the file as seglcd's, so that a later command may
replace or delete it. It also records the options that were used, so that a
later install can reuse them. The metadata consists of three properties in the
overlay's root node, which boot loaders ignore.
"""

import contextlib
from pathlib import Path
from typing import Sequence

from .. import Problem
from ..model import devicetree
from ..model.devicetree import Node

# The three properties hold the overlay's name, its NAME=VALUE parameters, and
# the value of --target. Installed files contain these property names, so the
# names must not change.
NAME_PROPERTY = "seglcd,name"
PARAMETERS_PROPERTY = "seglcd,parameters"
TARGET_PROPERTY = "seglcd,target"

# If a parameter or --target changes foo.dtbo, install it as foo-local.dtbo.
# This leaves foo.dtbo intact for any configuration line of the user's own.
LOCAL_SUFFIX = "-local"


def add_metadata(overlay: Node, name: str, parameters: Sequence[str],
                 target: str) -> None:
    """Record the overlay's name and install options in its root node."""
    overlay.set_strings(NAME_PROPERTY, name)
    overlay.set_strings(PARAMETERS_PROPERTY, *parameters)
    overlay.set_strings(TARGET_PROPERTY, target)


def read_overlay(*paths: Path) -> Node:
    """Return the root node of the first file that is a compiled device tree.

    Skip files that are missing or damaged. If no file is left, return an
    empty node.
    """
    for path in paths:
        with contextlib.suppress(OSError, Problem):
            return devicetree.from_blob(path.read_bytes())
    return Node()


def has_metadata(path: Path) -> bool:
    """Return whether a file is an overlay that `seglcd install` wrote."""
    return NAME_PROPERTY in read_overlay(path).properties
