# SPDX-License-Identifier: GPL-2.0-only
"""Draw a glass (an LCD panel) as an SVG image.

The image is schematic. It shows the lines (rows of digits) one below the
other. Below the lines, it lists the symbols (printed words such as "kWh") and
the LEDs (icons and bar graphs) by name.

An element is one area of the glass that can be lit. Throughout this module,
`lit` is the set of the numbers of the lit elements. Lengths are in pixels.
"""

import math
from typing import AbstractSet
from xml.sax.saxutils import escape

from ..model.glass import Digit, Glass, Led, Line, printable
from .shapes import BACKGROUND_COLOUR, LIT_COLOUR, SEGMENT_ENDS, UNLIT_COLOUR

# The size of a digit, the distance from one digit to the next, and the margin
# around the contents of the image
WIDTH, HEIGHT, PITCH, MARGIN = 46, 88, 76, 34
# The digits lean to the right by this many degrees.
SLANT = 6
# Segments are shortened at both ends by these lengths, so they do not touch.
CLEARANCE, DIAGONAL_CLEARANCE = 1.5, 9
# The space below each line
LINE_GAP = 24
# The symbols and LEDs are listed in rows. A row wraps at the width of the
# widest line, or at MIN_WRAP_WIDTH if that is greater.
ROW_HEIGHT, ITEM_GAP, MIN_WRAP_WIDTH = 24, 18, 320
# The distance between squares when draw() shows a grid of raw elements
GRID_PITCH = 14
# A half step is a small ".5" after a line's last digit. These are the outlines
# of its dot and its 5, relative to that digit, and the width that it adds.
HALF_STEP_POLYGONS = (
    "74,85 81,85 81,92 74,92",
    "87,44 112,44 112,50 93,50 93,64 108,64 112,68 112,88 108,92 87,92 87,86 "
    "106,86 106,70 87,70")
HALF_STEP_WIDTH = 44


def fill_attribute(is_lit: bool) -> str:
    """Return the SVG fill attribute for a lit or an unlit shape."""
    return f'fill="{LIT_COLOUR if is_lit else UNLIT_COLOUR}"'


def segment_points(name: str, thickness: float) -> str:
    """Return the polygon points of a segment: a bar with pointed ends."""
    (x0, y0), (x1, y1) = ((x * WIDTH / 2, y * HEIGHT / 2)
                          for x, y in SEGMENT_ENDS[name])
    length = math.hypot(x1 - x0, y1 - y0)
    # (dx, dy) is the unit vector along the segment.
    dx, dy = (x1 - x0) / length, (y1 - y0) / length
    clearance = DIAGONAL_CLEARANCE if dx and dy else CLEARANCE
    half, start, end = thickness / 2, clearance, length - clearance
    # Each corner is (distance along the segment, distance from its axis).
    outline = ((start, 0), (start + half, half), (end - half, half), (end, 0),
               (end - half, -half), (start + half, -half))
    return " ".join(f"{x0 + along * dx - side * dy:.1f},"
                    f"{y0 + along * dy + side * dx:.1f}"
                    for along, side in outline)


def digit_shapes(digit: Digit, segment_count: int,
                 lit: AbstractSet[int]) -> str:
    """Return the SVG for a digit, with its decimal point and colon."""
    thickness = 9 if segment_count == 7 else 6
    shapes = [f'<polygon points="{segment_points(name, thickness)}"'
              f" {fill_attribute(element in lit)}/>"
              for name, element in digit.segments.items()]
    # Each dot is (y, element). The dots are in the gap after the digit.
    dots = [] if digit.point is None else [(HEIGHT, digit.point)]
    if digit.colon:
        dots += [(HEIGHT * 3 // 10, digit.colon[0]),
                 (HEIGHT * 7 // 10, digit.colon[-1])]
    shapes += [f'<circle cx="{(WIDTH + PITCH) // 2}" cy="{y}" r="5" '
               f"{fill_attribute(element in lit)}/>" for y, element in dots]
    return "".join(shapes)


def line_shapes(line: Line, lit: AbstractSet[int]) -> tuple[str, int]:
    """Return the SVG for a line, without its symbols, and its width."""
    horizontal_bar, vertical_bar = line.sign_elements()
    shapes, sign_width = [], 0
    if line.point is not None:
        # A leading decimal point is below the sign, in the same column.
        sign_width = PITCH // 2
        shapes.append(f'<circle cx="{sign_width - (PITCH - WIDTH) // 2}" '
                      f'cy="{HEIGHT}" r="5" '
                      f'{fill_attribute(line.point in lit)}/>')
    if horizontal_bar is not None:
        sign_width = PITCH // 2
        shapes.append(f'<rect x="-4" y="{HEIGHT // 2 - 4}" width="28" '
                      'height="8" rx="3" '
                      f'{fill_attribute(horizontal_bar in lit)}/>')
    if line.plus:
        # Draw the vertical bar in two pieces, above and below the centre.
        shapes += [f'<rect x="6" y="{HEIGHT // 2 + y}" width="8" height="10" '
                   f'rx="3" {fill_attribute(vertical_bar in lit)}/>'
                   for y in (-15, 5)]
    shapes += [f'<g transform="translate({sign_width + position * PITCH})">'
               f"{digit_shapes(digit, line.segment_count, lit)}</g>"
               for position, digit in enumerate(line.digits)]
    # PITCH includes the gap after a digit. Trim 16 from the last digit's gap.
    width = sign_width + PITCH * len(line.digits) - 16
    if line.half_step is not None:
        last_digit_x = sign_width + PITCH * (len(line.digits) - 1)
        shapes += [f'<polygon transform="translate({last_digit_x})" '
                   f'points="{points}" '
                   f'{fill_attribute(line.half_step in lit)}/>'
                   for points in HALF_STEP_POLYGONS]
        width += HALF_STEP_WIDTH
    return (f'<g transform="translate({SLANT}) skewX(-{SLANT})">'
            + "\n".join(shapes) + "</g>", width)


def led_shapes(led: Led, lit: AbstractSet[int]) -> tuple[str, int]:
    """Return the SVG for an LED, and its width.

    The LED is drawn as one box for each step, followed by the LED's name.
    """
    box_pitch, character_width = 11, 9
    name = printable(led.function)
    steps = led.lit_steps(lit)
    name_x = box_pitch * len(steps) + 3
    shapes = [f'<rect x="{box_pitch * step}" width="8" height="14" rx="2" '
              f"{fill_attribute(is_lit)}/>"
              for step, is_lit in enumerate(steps)]
    shapes.append(f'<text x="{name_x}" y="12" font-family="monospace" '
                  f'font-size="14" {fill_attribute(any(steps))}>'
                  f"{escape(name)}</text>")
    return "".join(shapes), name_x + character_width * len(name)


def symbol_shapes(caption: str, is_lit: bool) -> tuple[str, int]:
    """Return the SVG for a symbol's caption, and its width."""
    character_width = 10
    return ('<text y="13" font-family="monospace" font-size="16" '
            f'font-weight="bold" {fill_attribute(is_lit)}>'
            f"{escape(printable(caption))}</text>",
            character_width * len(caption))


def draw(glass: Glass, lit: AbstractSet[int], outputs: int = 0) -> str:
    """Return the SVG document for a glass.

    A glass without lines and LEDs is drawn as a grid of all elements. The grid
    has a row for each backplane (COM) of the chip, and a column for each of
    the chip's `outputs` SEG outputs.
    """
    # Each entry is (x, y, SVG).
    placed: list[tuple[int, int, str]] = []
    width = top = 0
    for line in glass.lines:
        shapes, line_width = line_shapes(line, lit)
        placed.append((0, top, shapes))
        width = max(width, line_width)
        top += HEIGHT + LINE_GAP

    left, wrap_width = 0, max(width, MIN_WRAP_WIDTH)
    items = [*(symbol_shapes(caption, symbol.is_lit(lit))
               for symbol, caption in glass.captions()),
             *(led_shapes(led, lit) for led in glass.leds)]
    for shapes, item_width in items:
        if left > 0 and left + item_width > wrap_width:
            left, top = 0, top + ROW_HEIGHT
        placed.append((left, top, shapes))
        width = max(width, left + item_width)
        left += item_width + ITEM_GAP
    # Count only 8 pixels for the last row of items; the rest of that row lies
    # in the bottom margin. Without items, the contents end at the last line.
    height = top + 8 if items else top - LINE_GAP

    if not placed:
        width = GRID_PITCH * outputs
        height = GRID_PITCH * glass.elements_per_output
        placed = [(GRID_PITCH * seg, GRID_PITCH * com,
                   '<rect width="12" height="12" '
                   f'{fill_attribute(glass.element(com, seg) in lit)}/>')
                  for seg in range(outputs)
                  for com in range(glass.elements_per_output)]

    width, height = width + 2 * MARGIN, height + 2 * MARGIN
    return "\n".join([
        '<svg xmlns="http://www.w3.org/2000/svg" '
        f'width="{width}" height="{height}" viewBox="0 0 {width} {height}">',
        f'<rect x="4" y="4" width="{width - 8}" height="{height - 8}" rx="14" '
        f'fill="{BACKGROUND_COLOUR}" stroke="{LIT_COLOUR}" stroke-width="8"/>',
        *(f'<g transform="translate({MARGIN + x} {MARGIN + y})">{shapes}</g>'
          for x, y, shapes in placed), "</svg>", ""])
