# SPDX-License-Identifier: GPL-2.0-only
"""Check overlays against the bindings."""

import functools
import shutil
import sys

from vboard import host, kernels, tree
from vboard.debian import archive
from vboard.host import ROOT, run

BINDINGS = "Documentation/devicetree/bindings"
OURS = sorted((ROOT / BINDINGS / "auxdisplay").glob("*.yaml"))
THEIRS = ("leds/common.yaml", "spi/spi-peripheral-props.yaml")


def reference_tree():
    """The kernel's checkers and bindings, which is all that lint needs."""
    return kernels.source("scripts", BINDINGS, "LICENSES")


def dt_schema(command, *arguments):
    """Run a tool of Debian 12's dt-schema, which Debian 13 lacks."""
    place = host.CACHE / "dt-schema"
    with host.once(place) as needed:
        if needed:
            archive().unpack(place, "dt-schema", "python3-jsonschema",
                             "python3-rfc3987", "python3-ruamel.yaml")
    return run("env", f"PYTHONPATH={place}/usr/lib/python3/dist-packages",
               sys.executable, "-Wignore", place / "usr/bin" / command,
               *arguments)


@functools.cache
def folder():
    """Our schemas among those of the kernel's that they refer to."""
    place = host.CACHE / ("schemas-" + host.digest(
        *(path.read_bytes() for path in OURS)))
    with host.once(place) as needed:
        if needed:
            theirs = reference_tree() / BINDINGS
            for path in (theirs / THEIRS[0], theirs / THEIRS[1],
                         *theirs.glob("*/*-peripheral-props.yaml")):
                copy = place / "in" / path.relative_to(theirs)
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(path, copy)
            shutil.copytree(OURS[0].parent, place / "in/auxdisplay")
            dt_schema("dt-mk-schema", "-j", "-o", place / "all.json",
                      place / "in")
    return place


def complaints_about(*blobs):
    """With every schema, as make dtbs_check has it: the core's too."""
    return dt_schema("dt-validate", "-s", folder() / "all.json", *blobs)


def board_with(overlays, scratch):
    """Return the board's device tree with the overlays applied."""
    blob = tree.build(scratch, {
        f"b{number}": path for number, path in enumerate(overlays)})
    # QEMU's own node, which does not pass
    run("fdtput", "-r", blob, "/platform-bus@c000000")
    return blob


def complaints(overlays, scratch):
    """What the validator says once the overlays are applied to the board."""
    return complaints_about(board_with(overlays, scratch))
