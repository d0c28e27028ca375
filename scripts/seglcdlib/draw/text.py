# SPDX-License-Identifier: GPL-2.0-only
"""What a person would read on a glass, from its lit elements alone."""

import json
from typing import AbstractSet, Any, Iterable, Iterator, Optional

from ..model.glass import SEGMENTS, Digit, Glass, Led, Line, printable

UNKNOWN = "\N{REPLACEMENT CHARACTER}"
# The driver's default fonts, after the kernel's map_to_7segment.h and
# map_to_14segment.h: a character, and its strokes as bits in hexadecimal. Of
# those that are drawn alike, this has the one that the pattern looks like.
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
CHARACTERS = {kind: {0: " "} | {int(word[2:], 16): word[0]
                                for word in font.split()}
              for kind, font in FONTS.items()}

Seen = dict[str, Any]


def character(digit: Digit, kind: int, lit: AbstractSet[int]) -> str:
    """What a digit's strokes show."""
    on = {name for name, element in digit.segments.items() if element in lit}
    for whole in "ad":
        halves = {f"{whole}1", f"{whole}2"}
        if halves <= on:
            on = on - halves | {whole}
    names = SEGMENTS[min(kind, 14)]
    if not on <= set(names):
        return UNKNOWN
    return CHARACTERS[min(kind, 14)].get(
        sum(1 << names.index(name) for name in on), UNKNOWN)


def marks(digit: Digit, lit: AbstractSet[int]) -> str:
    """What follows a digit. Its point may be one dot of its colon."""
    dots = set(digit.colon)
    if dots and dots <= lit:
        return ".:" if digit.point in lit - dots else ":"
    return ("." if digit.point in lit else "") + (
        UNKNOWN if (dots - {digit.point}) & lit else "")


def text_of(line: Line, lit: AbstractSet[int]) -> str:
    """A line's sign, digits and marks. A blank digit is a space."""
    bar, upright = line.sign()
    sign = "+" if upright in lit else "-"
    return (sign if bar in lit else UNKNOWN if upright in lit else "") \
        + "".join(character(digit, line.segment_count, lit) + marks(digit, lit)
                  for digit in line.digits)


def level_of(led: Led, lit: AbstractSet[int]) -> Optional[int]:
    """The brightness that an LED shows; None if no brightness looks so."""
    on = [step for step, element in enumerate(led.elements, 1)
          if element in lit]
    level = max(on, default=0)
    return level if len(on) == (min(level, 1) if led.needle else level) \
        else None


def read(label: str, glass: Glass, lit: AbstractSet[int]) -> Seen:
    """All that one display shows."""
    return {"label": label,
            "lines": [{"label": line.label, "text": text_of(line, lit),
                       "symbols": [symbol.texts[0] for symbol in line.symbols
                                   if symbol.is_lit(lit)]}
                      for line in glass.lines],
            "leds": {led.function: level_of(led, lit) for led in glass.leds},
            "elements": sorted(lit)}


def rows(seen: Seen) -> Iterator[str]:
    """One display, with a row for each of its lines and LEDs."""
    yield seen["label"]
    for line in seen["lines"]:
        yield " ".join([f'  {line["label"]}: "{line["text"]}"',
                        *line["symbols"]])
    for function, level in seen["leds"].items():
        yield f"  LED {function}: {UNKNOWN if level is None else level}"


def report(displays: Iterable[Seen], as_json: bool) -> str:
    """What to print."""
    if as_json:
        return json.dumps({"displays": list(displays)})
    return "\n".join(printable(row) for seen in displays for row in rows(seen))
