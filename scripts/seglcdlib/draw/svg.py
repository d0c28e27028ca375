# SPDX-License-Identifier: GPL-2.0-only
"""Draw a glass as an SVG image."""

import math
from typing import AbstractSet, Optional
from xml.sax.saxutils import escape

from ..model.glass import Digit, Glass, Led, Line, printable
from .shapes import ENDS, GHOST, GROUND, INK

WIDTH, HEIGHT, PITCH, MARGIN = 46, 88, 76, 34
SLANT = 6
# Ends of straight and of diagonal strokes stop this short of the grid points.
CLEARANCE, DIAGONAL_CLEARANCE = 1.5, 9


def fill(element: Optional[int], lit: AbstractSet[int]) -> str:
    """The attribute that colours an element."""
    return f'fill="{INK if element in lit else GHOST}"'


def stroke_points(name: str, thickness: float) -> str:
    """A stroke's outline: a bar with pointed ends."""
    (x0, y0), (x1, y1) = ((x * WIDTH / 2, y * HEIGHT / 2)
                          for x, y in ENDS[name])
    length = math.hypot(x1 - x0, y1 - y0)
    dx, dy = (x1 - x0) / length, (y1 - y0) / length
    short = DIAGONAL_CLEARANCE if dx and dy else CLEARANCE
    half, near, far = thickness / 2, short, length - short
    outline = ((near, 0), (near + half, half), (far - half, half), (far, 0),
               (far - half, -half), (near + half, -half))
    return " ".join(f"{x0 + along * dx - side * dy:.1f},"
                    f"{y0 + along * dy + side * dx:.1f}"
                    for along, side in outline)


def digit_shapes(digit: Digit, kind: int, lit: AbstractSet[int]) -> str:
    """One digit, with its marks to the right."""
    shapes = [f'<polygon points="{stroke_points(name, 9 if kind == 7 else 6)}"'
              f" {fill(element, lit)}/>"
              for name, element in digit.segments.items()]
    dots = [] if digit.point is None else [(HEIGHT, digit.point)]
    if digit.colon:
        dots += [(HEIGHT * 3 // 10, digit.colon[0]),
                 (HEIGHT * 7 // 10, digit.colon[-1])]
    shapes += [f'<circle cx="{(WIDTH + PITCH) // 2}" cy="{y}" r="5" '
               f"{fill(element, lit)}/>" for y, element in dots]
    return "".join(shapes)


def line_shapes(line: Line, lit: AbstractSet[int]) -> tuple[str, int]:
    """A line, and how wide it is."""
    bar, upright = line.sign()
    lead = 0 if bar is None else PITCH // 2
    shapes = [f'<rect x="-4" y="{HEIGHT // 2 - 4}" width="28" height="8" '
              f'rx="3" {fill(bar, lit)}/>'] if lead else []
    shapes += [f'<rect x="6" y="{HEIGHT // 2 + y}" width="8" height="10" '
               f'rx="3" {fill(upright, lit)}/>' for y in (-15, 5) if line.plus]
    shapes += [f'<g transform="translate({lead + position * PITCH})">'
               f"{digit_shapes(digit, line.segment_count, lit)}</g>"
               for position, digit in enumerate(line.digits)]
    return (f'<g transform="translate({SLANT}) skewX(-{SLANT})">'
            + "\n".join(shapes) + "</g>", lead + PITCH * len(line.digits) - 16)


def led_shapes(led: Led, lit: AbstractSet[int]) -> tuple[str, int]:
    """An icon or a bar with its name, and how wide that is."""
    name, left = printable(led.function), 11 * len(led.elements) + 3
    on = next((element for element in led.elements if element in lit), None)
    shapes = [f'<rect x="{11 * step}" width="8" height="14" rx="2" '
              f"{fill(element, lit)}/>"
              for step, element in enumerate(led.elements)]
    shapes.append(f'<text x="{left}" y="12" font-family="monospace" '
                  f'font-size="14" {fill(on, lit)}>{escape(name)}</text>')
    return "".join(shapes), left + 9 * len(name)


def symbol_shapes(caption: str, on: bool) -> tuple[str, int]:
    """A symbol, and how wide it is."""
    return ('<text y="13" font-family="monospace" font-size="16" '
            f'font-weight="bold" fill="{INK if on else GHOST}">'
            f"{escape(printable(caption))}</text>", 10 * len(caption))


def draw(glass: Glass, lit: AbstractSet[int], outputs: int = 0) -> str:
    """The whole image. A glass with no description is drawn as dots."""
    placed: list[tuple[int, int, str]] = []
    width = top = 0
    for line in glass.lines:
        shapes, size = line_shapes(line, lit)
        placed.append((0, top, shapes))
        width, top = max(width, size), top + HEIGHT + 24

    left, room = 0, max(width, 320)
    words = [*(symbol_shapes(caption, symbol.is_lit(lit))
               for symbol, caption in glass.captions()),
             *(led_shapes(led, lit) for led in glass.leds)]
    for shapes, size in words:
        if left and left + size > room:
            left, top = 0, top + 24
        placed.append((left, top, shapes))
        width, left = max(width, left + size), left + size + 18
    top += 8 if words else -24

    if not placed:
        width, top = 14 * outputs, 14 * glass.elements_per_output
        placed = [(14 * seg, 14 * com, '<rect width="12" height="12" '
                   f'{fill(glass.element(com, seg), lit)}/>')
                  for seg in range(outputs)
                  for com in range(glass.elements_per_output)]

    width, height = width + 2 * MARGIN, top + 2 * MARGIN
    return "\n".join([
        '<svg xmlns="http://www.w3.org/2000/svg" '
        f'width="{width}" height="{height}" viewBox="0 0 {width} {height}">',
        f'<rect x="4" y="4" width="{width - 8}" height="{height - 8}" rx="14" '
        f'fill="{GROUND}" stroke="{INK}" stroke-width="8"/>',
        *(f'<g transform="translate({MARGIN + x} {MARGIN + y})">{shapes}</g>'
          for x, y, shapes in placed), "</svg>", ""])
