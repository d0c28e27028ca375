# SPDX-License-Identifier: GPL-2.0-only
"""Where each stroke runs, on a grid of 3 by 3 points with 0, 0 top left."""

Point = tuple[int, int]

ENDS: dict[str, tuple[Point, Point]] = {
    "a": ((0, 0), (2, 0)), "a1": ((0, 0), (1, 0)), "a2": ((1, 0), (2, 0)),
    "g": ((0, 1), (2, 1)), "g1": ((0, 1), (1, 1)), "g2": ((1, 1), (2, 1)),
    "d": ((0, 2), (2, 2)), "d1": ((0, 2), (1, 2)), "d2": ((1, 2), (2, 2)),
    "f": ((0, 0), (0, 1)), "i": ((1, 0), (1, 1)), "b": ((2, 0), (2, 1)),
    "e": ((0, 1), (0, 2)), "l": ((1, 1), (1, 2)), "c": ((2, 1), (2, 2)),
    "h": ((0, 0), (1, 1)), "j": ((2, 0), (1, 1)),
    "k": ((0, 2), (1, 1)), "m": ((2, 2), (1, 1)),
}

# The look of a reflective LCD: its ground, an element off, an element on
GROUND, GHOST, INK = "#b5c4a1", "#a7b694", "#1c2420"
