# SPDX-License-Identifier: GPL-2.0-only
"""Draw a glass (an LCD panel) in a terminal, with Unicode block characters.

Each line (row of digits) is first drawn as pixels. One terminal character then
shows two pixels, one above the other, using the characters ▀, ▄ and █. Below
the lines, the symbols (printed words such as "kWh") and the LEDs (icons and
bar graphs) are listed by name.

An element is one area of the glass that can be lit. Throughout this module,
`lit` is the set of the numbers of the lit elements. Widths are in terminal
columns, and a pixel is one column wide.
"""

import os
import unicodedata
from collections import Counter
from typing import AbstractSet, Iterable, Optional, TextIO

from ..model.glass import Digit, Glass, Led, Line, printable
from .shapes import (BACKGROUND_COLOUR, LIT_COLOUR, SEGMENT_ENDS, UNLIT_COLOUR,
                     Point)

# For each (x, y) that is part of an element, whether the element is lit.
# Background pixels have no entry.
Pixels = dict[Point, bool]

# The y coordinate of a digit's top, half of a digit's height in pixels, and
# the number of terminal rows for one line of digits
TOP, HALF_HEIGHT, ROWS_PER_LINE = 1, 5, 6
BOTTOM = TOP + 2 * HALF_HEIGHT
# The closest entries in xterm's 256-colour palette, for terminals without
# 24-bit colour
PALETTE = {BACKGROUND_COLOUR: 151, UNLIT_COLOUR: 145, LIT_COLOUR: 234}
RESET = "\x1b[0m"
# The pixels of a half step, which is a small ".5" after a line's last digit
HALF_STEP = ("  ###",
             "  #  ",
             "  ###",
             "    #",
             "# ###")


def wants_colour(stream: TextIO) -> bool:
    """Return whether output to this stream should use colour."""
    return (stream.isatty() and not os.environ.get("NO_COLOR")
            and os.environ.get("TERM") != "dumb")


def colour_escape(foreground: str, background: str) -> str:
    """Return the escape sequence that selects two "#rrggbb" colours."""
    if os.environ.get("COLORTERM") in ("truecolor", "24bit"):
        return "\x1b[38;2;{};{};{};48;2;{};{};{}m".format(
            *bytes.fromhex(foreground[1:] + background[1:]))
    return f"\x1b[38;5;{PALETTE[foreground]};48;5;{PALETTE[background]}m"


def digit_pixels(digit: Digit, width: int, lit: AbstractSet[int]) -> Pixels:
    """Draw a digit `width` pixels wide, then its decimal point and colon."""
    def to_pixel(point: Point) -> Point:
        """Scale a point of the 3 by 3 grid that the segment ends are on."""
        return point[0] * (width - 1) // 2, TOP + point[1] * HALF_HEIGHT

    pixels: Pixels = {}
    # The number of lit segments that end at each grid point
    lit_ends: Counter[Point] = Counter()
    for name, element in digit.segments.items():
        (x0, y0), (x1, y1) = map(to_pixel, SEGMENT_ENDS[name])
        x_distance, x_direction = abs(x1 - x0), 1 if x1 > x0 else -1
        steps = max(x_distance, abs(y1 - y0))
        # Leave out both end points, so that adjacent segments do not touch.
        for step in range(1, steps):
            if y0 == y1:
                x_offset = step
            elif x0 == x1:
                x_offset = 0
            else:
                # Spread a diagonal over the columns between its end points.
                x_offset = 1 + (step - 1) * (x_distance - 1) // (steps - 1)
            x, y = x0 + x_offset * x_direction, y0 + (y1 - y0) * step // steps
            pixels[x, y] = element in lit
        if element in lit:
            lit_ends.update(SEGMENT_ENDS[name])
    # Join lit segments that meet in the middle column, such as g1 and g2.
    # This makes characters easier to read.
    for point, count in lit_ends.items():
        if point[0] == 1 and count > 1:
            pixels[to_pixel(point)] = True

    # Leave a blank column before the decimal point and colon. A width of 7
    # means a narrow 14- or 16-segment digit, which has no space for that.
    dots_x = width if width == 7 else width + 1
    if digit.point is not None:
        pixels[dots_x, BOTTOM] = digit.point in lit
    if digit.colon:
        pixels[dots_x, TOP + 3] = digit.colon[0] in lit
        pixels[dots_x, TOP + 7] = digit.colon[-1] in lit
    return pixels


def half_step_pixels(is_lit: bool) -> Pixels:
    """Draw a half step, aligned with the bottom of the digits."""
    top = BOTTOM + 1 - len(HALF_STEP)
    return {(x, y): is_lit for y, row in enumerate(HALF_STEP, top)
            for x, char in enumerate(row) if char == "#"}


def line_pixels(line: Line, lit: AbstractSet[int],
                max_width: int) -> list[Pixels]:
    """Draw a line with wide digits if they fit, or else with narrow digits.

    Return one picture, or several if the line must wrap at `max_width`.
    """
    if line.plus:
        sign_width = 6
    elif line.minus is not None:
        sign_width = 5
    else:
        sign_width = 0
    # The sign and the leading decimal point come before the first digit.
    left = sign_width + (0 if line.point is None else 2)
    half_step_width = 0 if line.half_step is None else len(HALF_STEP[0])
    # Each size is (width of a digit, distance from one digit to the next).
    if line.segment_count == 7:
        wide, narrow = (6, 9), (5, 8)
    else:
        wide, narrow = (9, 12), (7, 9)
    width, pitch = wide
    if left + pitch * len(line.digits) + half_step_width > max_width:
        width, pitch = narrow

    horizontal_bar, vertical_bar = line.sign_elements()
    middle = TOP + HALF_HEIGHT
    pieces: list[Pixels] = [
        {(x, middle): horizontal_bar in lit for x in range(sign_width - 1)}]
    if line.plus:
        pieces[0].update({(2, middle + y): vertical_bar in lit
                          for y in (-2, -1, 1, 2)})
    if line.point is not None:
        pieces[0][sign_width, BOTTOM] = line.point in lit
    # Each shape is (pixels, the number of columns to reserve for them).
    shapes = [(digit_pixels(digit, width, lit), pitch)
              for digit in line.digits]
    if line.half_step is not None:
        shapes.append((half_step_pixels(line.half_step in lit),
                       half_step_width))
    for pixels, columns in shapes:
        if left > 0 and left + columns > max_width:
            pieces.append({})
            left = 0
        pieces[-1].update(shift_right(pixels, left))
        left += columns
    return pieces


def shift_right(pixels: Pixels, distance: int) -> Pixels:
    """Return a copy of the pixels, moved to the right."""
    return {(x + distance, y): is_lit for (x, y), is_lit in pixels.items()}


def pixel_width(pixels: Pixels) -> int:
    """Return the number of columns that the pixels occupy."""
    return max((x + 1 for x, _ in pixels), default=0)


def arrange_lines(glass: Glass, lit: AbstractSet[int],
                  max_width: int) -> list[Pixels]:
    """Draw all lines. Return pictures to print one below the other.

    Lines that fit side by side share a picture.
    """
    gap = 6
    pictures: list[Pixels] = []
    for line in glass.lines:
        for piece in line_pixels(line, lit, max_width):
            left = pixel_width(pictures[-1]) + gap if pictures else max_width
            if left + pixel_width(piece) > max_width:
                pictures.append(piece)
            else:
                pictures[-1].update(shift_right(piece, left))
    return pictures


def pixel_pair(upper: Optional[bool], lower: Optional[bool],
               colour: bool) -> str:
    """Return the terminal character for two pixels, one above the other.

    A pixel is True if it is lit, False if it is unlit, and None if it is
    background. Without colour, unlit pixels look like the background.
    """
    if not colour:
        if upper:
            return "█" if lower else "▀"
        return "▄" if lower else " "
    shade = {None: BACKGROUND_COLOUR, False: UNLIT_COLOUR, True: LIT_COLOUR}
    return colour_escape(shade[upper], shade[lower]) + "▀"


def led_text(led: Led, lit: AbstractSet[int]) -> str:
    """Return one character for each step of an LED, then the LED's name."""
    steps = led.lit_steps(lit)
    if len(steps) == 1:
        off, on = "○", "●"
    elif led.needle:
        off, on = "·", "┃"
    else:
        off, on = "▯", "▮"
    return ("".join(on if is_lit else off for is_lit in steps)
            + " " + printable(led.function))


def text_width(text: str) -> int:
    """Return the number of terminal columns that a text occupies."""
    width = 0
    for char in text:
        if not unicodedata.combining(char):
            is_wide = unicodedata.east_asian_width(char) in ("W", "F")
            width += 2 if is_wide else 1
    return width


def wrap_items(items: Iterable[str], max_width: int) -> list[str]:
    """Join items into rows of limited width, with two spaces between items."""
    rows: list[str] = []
    for item in items:
        if rows and text_width(rows[-1] + item) + 2 <= max_width:
            rows[-1] += "  " + item
        else:
            rows.append(item[:max_width])
    return rows


def element_grid(glass: Glass, outputs: int, lit: AbstractSet[int],
                 max_width: int) -> list[str]:
    """Return rows of text that show each element as a dot.

    The grid has a row for each backplane (COM) of the chip, and a column for
    each of its `outputs` SEG outputs. A grid that is too wide continues below.
    """
    gap = " " if 2 * outputs <= max_width else ""
    rows = []
    for first_seg in range(0, outputs, max_width):
        segs = range(first_seg, min(first_seg + max_width, outputs))
        for com in range(glass.elements_per_output):
            rows.append(gap.join("●" if glass.element(com, seg) in lit else "·"
                                 for seg in segs))
    return rows


def draw(glass: Glass, lit: AbstractSet[int], *, title: str = "",
         outputs: int = 0, width: int = 80, colour: bool = False) -> list[str]:
    """Return the rows of a picture of the glass, with a border around it.

    `width` is the width of the terminal. A glass without lines and LEDs is
    drawn as a grid of dots, with one column for each of `outputs` SEG outputs.
    """
    # The border and its padding use three columns on each side.
    max_width = max(width - 6, 20)
    pictures = arrange_lines(glass, lit, max_width)
    digits_width = max(map(pixel_width, pictures), default=0)
    if len(glass.leds) > 4:
        wrap_width = max_width
    else:
        # Do not let a short list make the picture much wider than the digits.
        wrap_width = max(digits_width, min(max_width, 60))
    captions = [("■ " if symbol.is_lit(lit) else "□ ") + printable(caption)
                for symbol, caption in glass.captions()]
    texts = wrap_items(captions, wrap_width)
    texts += wrap_items((led_text(led, lit) for led in glass.leds), wrap_width)
    if not pictures and not texts:
        texts = element_grid(glass, outputs, lit, max_width)
    title = printable(title)[:max_width]
    inner_width = max([digits_width, text_width(title),
                       *map(text_width, texts)])

    rows = []
    for pixels in pictures:
        for y in range(0, 2 * ROWS_PER_LINE, 2):
            rows.append("".join(
                pixel_pair(pixels.get((x, y)), pixels.get((x, y + 1)), colour)
                for x in range(inner_width)))
    if pictures:
        rows.append(" " * inner_width)
    rows += [text + " " * (inner_width - text_width(text)) for text in texts]

    lcd_colours = reset = ""
    if colour:
        lcd_colours = colour_escape(LIT_COLOUR, BACKGROUND_COLOUR)
        reset = RESET
    heading = f" {title} " if title else ""
    return [f"╭─{heading}{'─' * (inner_width + 3 - text_width(heading))}╮",
            *(f"│{lcd_colours}  {row}{lcd_colours}  {reset}│" for row in rows),
            f"╰{'─' * (inner_width + 4)}╯"]
