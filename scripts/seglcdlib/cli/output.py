# SPDX-License-Identifier: GPL-2.0-only
"""Print the errors, warnings and hints of the seglcd commands."""

import sys

from ..model.glass import printable


def note(text: str) -> None:
    """Print a message on standard error, with the prefix "seglcd:".

    The message may have several lines. Other unprintable characters become
    "?", because a message can quote text from a file or from another machine.
    """
    print("seglcd:", "\n".join(map(printable, text.split("\n"))),
          file=sys.stderr)
