# SPDX-License-Identifier: GPL-2.0-only
"""Draw a glass in a terminal, two pixels to a character."""

import os
import unicodedata
from collections import Counter
from typing import AbstractSet, Iterable, Optional, TextIO

from ..model.glass import Digit, Glass, Led, Line, printable
from .shapes import ENDS, GHOST, GROUND, INK, Point

# Whether each pixel that belongs to an element is on
Pixels = dict[Point, bool]

TOP, HALF, ROWS = 1, 5, 6
# The nearest of xterm's 256 colours, for terminals that have no more
PALETTE = {GROUND: 151, GHOST: 145, INK: 234}
RESET = "\x1b[0m"


def wants_colour(stream: TextIO) -> bool:
    """Whether to draw in colour on this stream."""
    return (stream.isatty() and not os.environ.get("NO_COLOR")
            and os.environ.get("TERM") != "dumb")


def paint(front: str, back: str) -> str:
    """The escape sequence for two colours."""
    if os.environ.get("COLORTERM") in ("truecolor", "24bit"):
        return "\x1b[38;2;{};{};{};48;2;{};{};{}m".format(
            *bytes.fromhex(front[1:] + back[1:]))
    return f"\x1b[38;5;{PALETTE[front]};48;5;{PALETTE[back]}m"


def digit_pixels(digit: Digit, width: int, lit: AbstractSet[int]) -> Pixels:
    """One digit, with its marks to the right."""
    def place(point: Point) -> Point:
        return point[0] * (width - 1) // 2, TOP + point[1] * HALF

    pixels: Pixels = {}
    joints: Counter[Point] = Counter()
    for name, element in digit.segments.items():
        (x0, y0), (x1, y1) = map(place, ENDS[name])
        steps = max(abs(x1 - x0), abs(y1 - y0))
        for step in range(1, steps):
            across = step if y0 == y1 else 1 + (
                (step - 1) * (abs(x1 - x0) - 1) // (steps - 1))
            x = x0 + across * ((x1 > x0) - (x1 < x0))
            pixels[x, y0 + (y1 - y0) * step // steps] = element in lit
        joints.update(end for end in ENDS[name] if element in lit)
    # Strokes that meet in the middle read better as one.
    pixels.update({place(point): True for point, count in joints.items()
                   if point[0] == 1 and count > 1})

    marks = width if width == 7 else width + 1
    if digit.point is not None:
        pixels[marks, TOP + 2 * HALF] = digit.point in lit
    if digit.colon:
        pixels[marks, TOP + 3] = digit.colon[0] in lit
        pixels[marks, TOP + 7] = digit.colon[-1] in lit
    return pixels


def line_pixels(line: Line, lit: AbstractSet[int], room: int) -> list[Pixels]:
    """A line at the largest size that fits; in pieces if none does."""
    lead = 6 if line.plus else 0 if line.minus is None else 5
    for width, pitch in (((6, 9), (5, 8)) if line.segment_count == 7
                         else ((9, 12), (7, 9))):
        if lead + pitch * len(line.digits) <= room:
            break
    bar, upright = line.sign()
    pieces: list[Pixels] = [
        {(x, TOP + HALF): bar in lit for x in range(lead - 1)}]
    if line.plus:
        pieces[0].update({(2, TOP + HALF + y): upright in lit
                          for y in (-2, -1, 1, 2)})
    left = lead
    for digit in line.digits:
        if left and left + pitch > room:
            pieces.append({})
            left = 0
        pieces[-1].update({(left + x, y): on for (x, y), on
                           in digit_pixels(digit, width, lit).items()})
        left += pitch
    return pieces


def extent(pixels: Pixels) -> int:
    """How many columns the pixels take."""
    return max((x + 1 for x, _ in pixels), default=0)


def bands(glass: Glass, lit: AbstractSet[int], room: int) -> list[Pixels]:
    """All the lines, side by side where there is room."""
    result: list[Pixels] = []
    for line in glass.lines:
        for piece in line_pixels(line, lit, room):
            left = extent(result[-1]) + 6 if result else room
            if left + extent(piece) > room:
                result.append(piece)
            else:
                result[-1].update({(left + x, y): on
                                   for (x, y), on in piece.items()})
    return result


def cell(upper: Optional[bool], lower: Optional[bool], colour: bool) -> str:
    """Two pixels, one above the other."""
    if not colour:
        if upper:
            return "█" if lower else "▀"
        return "▄" if lower else " "
    shade = {None: GROUND, False: GHOST, True: INK}
    return paint(shade[upper], shade[lower]) + "▀"


def led_text(led: Led, lit: AbstractSet[int]) -> str:
    """An icon or a bar, with its name."""
    marks = "○●" if len(led.elements) == 1 else "·┃" if led.needle else "▯▮"
    return ("".join(marks[element in lit] for element in led.elements)
            + " " + printable(led.function))


def columns(text: str) -> int:
    """How wide a terminal draws some text."""
    return sum(0 if unicodedata.combining(char) else
               1 + (unicodedata.east_asian_width(char) in "WF")
               for char in text)


def flow(items: Iterable[str], room: int) -> list[str]:
    """Items in rows that fit."""
    rows: list[str] = []
    for item in items:
        if rows and columns(rows[-1] + item) + 2 <= room:
            rows[-1] += "  " + item
        else:
            rows.append(item[:room])
    return rows


def matrix(glass: Glass, outputs: int, lit: AbstractSet[int],
           room: int) -> list[str]:
    """Each element as a dot, for a glass that has no description."""
    gap = " " if 2 * outputs <= room else ""
    return [gap.join("·●"[glass.element(com, seg) in lit]
                     for seg in range(first, min(first + room, outputs)))
            for first in range(0, outputs, room)
            for com in range(glass.elements_per_output)]


def draw(glass: Glass, lit: AbstractSet[int], *, title: str = "",
         outputs: int = 0, width: int = 80, colour: bool = False) -> list[str]:
    """The rows of a picture of the glass, in a bezel."""
    room = max(width - 6, 20)
    pictures = bands(glass, lit, room)
    inner = max([*map(extent, pictures), 0])
    span = room if len(glass.leds) > 4 else max(inner, min(room, 60))
    texts = flow(("□■"[symbol.is_lit(lit)] + " " + printable(caption)
                  for symbol, caption in glass.captions()), span)
    texts += flow((led_text(led, lit) for led in glass.leds), span)
    if not pictures and not texts:
        texts = matrix(glass, outputs, lit, room)
    title = printable(title)[:room]
    inner = max([inner, columns(title), *map(columns, texts)])

    ground = paint(INK, GROUND) * colour
    rows = ["".join(cell(pixels.get((x, y)), pixels.get((x, y + 1)), colour)
                    for x in range(inner))
            for pixels in pictures for y in range(0, 2 * ROWS, 2)]
    if pictures:
        rows.append(" " * inner)
    rows += [text + " " * (inner - columns(text)) for text in texts]
    heading = f" {title} " if title else ""
    return [f"╭─{heading}{'─' * (inner + 3 - columns(heading))}╮",
            *(f"│{ground}  {row}{ground}  {RESET * colour}│" for row in rows),
            f"╰{'─' * (inner + 4)}╯"]
