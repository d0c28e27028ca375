# SPDX-License-Identifier: GPL-2.0-only
"""Explain how to install a device-tree overlay that the tool has just saved.

The command line and the web UI both show these instructions. The overlay is
saved on the computer that runs the tool. If the display is on a remote board,
the user must copy the overlay to the board first.
"""

import shlex
from pathlib import Path
from typing import Optional


def install_steps(overlay: Path, via: Optional[str]) -> list[tuple[str, str]]:
    """Return the steps as pairs of (instruction, shell command).

    `via` is the --via command that reaches a remote board, such as "ssh pi".
    It is None if the display is on this computer.
    """
    source = shlex.quote(str(overlay))
    if not via:
        return [("To use the overlay at every boot, run this on the board",
                 f"sudo seglcd install {source}")]

    # Copy with the --via command, because scp may not be able to reach the
    # board. Write to a temporary name first: if the board shares this
    # directory, writing to the final name would truncate the source file.
    name = shlex.quote(overlay.name)
    temporary_name = shlex.quote(f"{overlay.name}.new")
    remote_command = f"cat >{temporary_name} && mv {temporary_name} {name}"
    return [("To use the overlay at every boot, first copy it from this "
             "computer to the board",
             f"{via} {shlex.quote(remote_command)} <{source}"),
            ("Then run this on the board", f"sudo seglcd install {name}")]
