# SPDX-License-Identifier: GPL-2.0-only
"""The library behind the seglcd command, which sets up segment LCDs."""

VERSION = "1.6.0"


class Problem(Exception):
    """An error that the user can fix. It is printed without a traceback."""
