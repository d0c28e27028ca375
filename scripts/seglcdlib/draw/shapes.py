# SPDX-License-Identifier: GPL-2.0-only
"""The segment geometry and the colours for pictures of an LCD panel."""

# (x, y), where x grows to the right and y grows downwards
Point = tuple[int, int]

# The two end points of each segment. A digit is laid out on a grid of 3 by 3
# points, from (0, 0) at the top left to (2, 2) at the bottom right.
SEGMENT_ENDS: dict[str, tuple[Point, Point]] = {
    "a": ((0, 0), (2, 0)), "a1": ((0, 0), (1, 0)), "a2": ((1, 0), (2, 0)),
    "g": ((0, 1), (2, 1)), "g1": ((0, 1), (1, 1)), "g2": ((1, 1), (2, 1)),
    "d": ((0, 2), (2, 2)), "d1": ((0, 2), (1, 2)), "d2": ((1, 2), (2, 2)),
    "f": ((0, 0), (0, 1)), "i": ((1, 0), (1, 1)), "b": ((2, 0), (2, 1)),
    "e": ((0, 1), (0, 2)), "l": ((1, 1), (1, 2)), "c": ((2, 1), (2, 2)),
    "h": ((0, 0), (1, 1)), "j": ((2, 0), (1, 1)),
    "k": ((0, 2), (1, 1)), "m": ((2, 2), (1, 1)),
}

# The colours of a reflective LCD: background, unlit segment, lit segment
BACKGROUND_COLOUR, UNLIT_COLOUR, LIT_COLOUR = "#b5c4a1", "#a7b694", "#1c2420"
