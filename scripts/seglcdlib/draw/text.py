# SPDX-License-Identifier: GPL-2.0-only
"""Work out the text that a person would read on a glass (an LCD panel).

"seglcd show --text" and "seglcd show --json" print the result. The text is
derived only from the lit elements (the visible areas of the glass), by looking
up each digit's segments in the driver's default font.

Throughout this module, `lit` is the set of the numbers of the lit elements. A
line is a row of digits, a symbol is a printed word such as "kWh", and an LED
is an icon, a bar graph or a needle.
"""

import json
import string
from typing import AbstractSet, Any, Iterable, Iterator, Optional

from ..model.glass import SEGMENTS, Digit, Glass, Led, Line, printable

# Stands for a pattern of lit elements that has no meaning
UNKNOWN = "\N{REPLACEMENT CHARACTER}"
# The driver's default fonts, by segment count. They are based on the kernel's
# map_to_7segment.h and map_to_14segment.h. Each entry is a character, "=", and
# a hexadecimal mask in which bit 0 is segment a. For example, "1=6" means that
# a 1 lights segments b and c. Where the driver draws several characters in the
# same way, only the character that best matches the pattern is listed.
FONTS = {7: r"""
    0=3f 1=6 2=5b 3=4f 4=66 5=6d 6=7d 7=7 8=7f 9=6f -=40 _=8 ==48 °=63 A=77
    b=7c C=39 c=58 d=5e E=79 F=71 G=3d H=76 h=74 i=4 J=e j=c L=38 N=37 n=54
    o=5c P=73 q=6b r=50 t=78 U=3e u=1c W=7e y=6e ]=f '=20 !=a "=22 #=49 $=2d
    %=24 &=5d +=46 /=52 <=61 >=43 ?=53 @=7b \=64 ^=23 `=2 ~=1
    """, 14: r"""
    0=c3f 1=406 2=db 3=8f 4=e6 5=2069 6=fd 7=1401 8=ff 9=ef C=39 |=1200 °=e3
    !=6 "=202 #=12ce $=12ed %=c24 &=2559 '=200 (=2400 )=900 *=3f00 +=12c0 ,=800
    -=c0 .=2000 /=c00 ;=a00 <=2440 ==c8 >=980 ?=1421 @=2bb A=f7 B=128f D=120f
    E=79 F=71 G=bd H=f6 I=1209 J=e K=2470 L=38 M=536 N=2136 O=3f P=f3 Q=203f
    R=20f3 S=ed T=1201 U=3e V=c30 W=2836 X=2d00 Y=1500 Z=c09 \=2100 ]=f ^=2800
    _=8 `=100 a=1058 b=2078 c=d8 d=88e e=858 f=14c0 g=48e h=1070 i=1000 j=a10
    k=3600 l=30 m=10d4 n=1050 o=dc p=170 q=486 r=50 s=2088 t=78 u=1c v=810
    w=2814 x=28c0 y=28e z=848 {=949 }=2489 ~=cc0
    """}


def parse_font(font: str) -> dict[int, str]:
    """Return the character for each segment mask in one of the FONTS."""
    characters = {0: " "}
    for entry in font.split():
        characters[int(entry[2:], 16)] = entry[0]
    return characters


CHARACTERS = {count: parse_font(font) for count, font in FONTS.items()}
MASKS = {count: {char: mask for mask, char in characters.items()}
         for count, characters in CHARACTERS.items()}
# The halves of the middle bar in a 14-segment mask. The bits up to G1 are the
# same as in a 7-segment mask, where G1 is the whole bar.
G1, G2 = 1 << 6, 1 << 7

# What one display shows. read() builds this dictionary, and --json prints it.
Reading = dict[str, Any]


def lit_mask(digit: Digit, segment_count: int,
             lit: AbstractSet[int]) -> Optional[int]:
    """Return a digit's lit segments as a mask like those in FONTS.

    A 16-segment digit uses the 14-segment font. Its segments a and d are split
    in two. Return None if only one half of such a segment is lit.
    """
    lit_segments = {name for name, element in digit.segments.items()
                    if element in lit}
    for name in ("a", "d"):
        halves = {f"{name}1", f"{name}2"}
        if halves <= lit_segments:
            lit_segments = (lit_segments - halves) | {name}
    names = SEGMENTS[min(segment_count, 14)]
    if not lit_segments <= set(names):
        return None
    return sum(1 << names.index(name) for name in lit_segments)


def numeral_mask(digit: Digit, segment_count: int, numeral: str) -> int:
    """Return the mask that the driver lights for a numeral on this digit.

    The digit has 14 or 16 segments, of which some may be missing or tied
    (wired as one element). If the digit cannot draw the font's shape, the
    driver draws the 7-segment shape. For example, the font's 1 includes the
    diagonal j. On a digit without j, segments b and c mean "1" and not "!".
    """
    glyph = MASKS[14][numeral]
    wanted = {name for bit, name in enumerate(SEGMENTS[14])
              if glyph >> bit & 1}
    # name[0] finds a and d for their halves on a 16-segment digit.
    drawn = lit_mask(digit, segment_count, {
        element for name, element in digit.segments.items()
        if name in wanted or name[0] in wanted})
    # The driver also accepts the whole middle bar in place of one half.
    if drawn is not None and drawn in (glyph, glyph | G1 | G2):
        return drawn
    plain = MASKS[7][numeral]
    return plain | G2 if plain & G1 else plain


def digit_character(digit: Digit, segment_count: int,
                    lit: AbstractSet[int]) -> str:
    """Return the character that a digit's lit segments form, or UNKNOWN."""
    mask = lit_mask(digit, segment_count, lit)
    if mask is None:
        return UNKNOWN
    if segment_count > 7:
        for numeral in string.digits:
            if mask == numeral_mask(digit, segment_count, numeral):
                return numeral
    return CHARACTERS[min(segment_count, 14)].get(mask, UNKNOWN)


def punctuation(digit: Digit, lit: AbstractSet[int]) -> str:
    """Return the decimal point and the colon that are lit after a digit.

    On some panels, the decimal point is also one of the colon's two dots.
    """
    colon_dots = set(digit.colon)
    point_is_lit = digit.point in lit
    if colon_dots and colon_dots <= lit:
        return ".:" if point_is_lit and digit.point not in colon_dots else ":"
    text = "." if point_is_lit else ""
    if (colon_dots - {digit.point}) & lit:
        # Only one dot of the colon is lit, and it is not the decimal point.
        text += UNKNOWN
    return text


def line_text(line: Line, lit: AbstractSet[int]) -> str:
    """Return the text that a line shows. A blank digit gives a space."""
    horizontal_bar, vertical_bar = line.sign_elements()
    if horizontal_bar in lit:
        text = "+" if vertical_bar in lit else "-"
    else:
        text = UNKNOWN if vertical_bar in lit else ""
    if line.point in lit:
        text += "."
    for digit in line.digits:
        text += digit_character(digit, line.segment_count, lit)
        text += punctuation(digit, lit)
    if line.half_step in lit:
        text += ".5"
    return text


def led_brightness(led: Led, lit: AbstractSet[int]) -> Optional[int]:
    """Return the brightness that an LED shows, or None if none matches.

    At brightness N, a bar graph has its first N elements lit, and a needle has
    only its Nth element lit. A linked icon has all its elements lit at
    brightness 1.
    """
    lit_steps = [step for step, element in enumerate(led.elements, 1)
                 if element in lit]
    if not lit_steps:
        return 0
    if led.linked:
        return 1 if len(lit_steps) == len(led.elements) else None
    level = lit_steps[-1]
    expected_count = 1 if led.needle else level
    return level if len(lit_steps) == expected_count else None


def read(label: str, glass: Glass, lit: AbstractSet[int]) -> Reading:
    """Return everything that a display shows. `label` is its name."""
    return {"label": label,
            "lines": [{"label": line.label, "text": line_text(line, lit),
                       "symbols": [symbol.texts[0] for symbol in line.symbols
                                   if symbol.is_lit(lit)]}
                      for line in glass.lines],
            "leds": {led.function: led_brightness(led, lit)
                     for led in glass.leds},
            "elements": sorted(lit)}


def format_reading(reading: Reading) -> Iterator[str]:
    """Yield rows of text: the display's name, then its lines and LEDs."""
    yield reading["label"]
    for line in reading["lines"]:
        yield " ".join([f'  {line["label"]}: "{line["text"]}"',
                        *line["symbols"]])
    for function, level in reading["leds"].items():
        yield f"  LED {function}: {UNKNOWN if level is None else level}"


def format_readings(readings: Iterable[Reading], as_json: bool) -> str:
    """Format the readings of several displays as JSON or as plain text."""
    if as_json:
        return json.dumps({"displays": list(readings)})
    return "\n".join(printable(row) for reading in readings
                     for row in format_reading(reading))
