# SPDX-License-Identifier: GPL-2.0-only
"""Tell the user how to install an overlay that has been saved on this host."""

import shlex
from pathlib import Path
from typing import Optional


def install_steps(overlay: Path, via: Optional[str]) -> list[tuple[str, str]]:
    """Return each instruction with its shell command."""
    source = shlex.quote(str(overlay))
    if not via:
        return [("To use it at every boot, run this on the board",
                 f"sudo seglcd install {source}")]

    # Only the command of --via is known to reach the board. The board may
    # share this directory, so the copy must not truncate its own input.
    name, new = shlex.quote(overlay.name), shlex.quote(f"{overlay.name}.new")
    receive = shlex.quote(f"cat >{new} && mv {new} {name}")
    return [("To use it at every boot, first copy it from this computer to "
             "the board", f"{via} {receive} <{source}"),
            ("Then run this on the board", f"sudo seglcd install {name}")]
