# SPDX-License-Identifier: GPL-2.0-only
"""What the commands tell the user, apart from their output."""

import sys

from ..model.glass import printable


def note(text: str) -> None:
    """Print a line on standard error, and any list that follows it."""
    print("seglcd:", "\n".join(map(printable, text.split("\n"))),
          file=sys.stderr)
