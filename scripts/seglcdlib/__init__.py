# SPDX-License-Identifier: GPL-2.0-only
"""The seglcd tool: bring up, map and watch segment displays."""

VERSION = "1.5.0"


class Problem(Exception):
    """Something that the user can put right; shown without a traceback."""
