# SPDX-License-Identifier: GPL-2.0-only
"""The driver's pure functions, compiled unchanged for the host."""

import ctypes
import functools

from seglcdlib.model.glass import SEGMENTS
from vboard import host

DRIVER = host.ROOT / "drivers/auxdisplay/seglcd"
FUZZ = host.ROOT / "tests/fuzz"
FEED = host.ROOT / "tools/feed"
FEED_PARSERS = [FEED / f"{name}.c"
                for name in ("json", "number", "select", "words")]
# kernel.h stands in for all of these.
HEADERS = ("array_size", "bitmap", "bitops", "bits", "ctype", "kstrtox",
           "limits", "minmax", "string", "string_helpers", "units")
OVERFLOWS = ("scroll", "once", "round")
NO_ELEMENT = 0xffff
FRAME_BYTES = 2560 // 8


def flags(folder):
    """The compiler's flags, with empty kernel headers put into a folder."""
    (folder / "linux").mkdir(parents=True, exist_ok=True)
    for name in HEADERS:
        (folder / f"linux/{name}.h").touch()
    return ("-g", "-O1", "-funsigned-char", "-fno-builtin-isdigit", "-include",
            FUZZ / "kernel.h", f"-I{folder}", f"-I{DRIVER}")


@functools.cache
def library():
    sources = [DRIVER / "core/state.c", DRIVER / "core/rate.c",
               *sorted(DRIVER.glob("text/layout/*.c")),
               host.ROOT / "tests/harness/line.c"]
    folder = host.CACHE / ("native-" + host.digest(*(
        path.read_bytes() for path in (
            *sources, *sorted(DRIVER.rglob("*.h")), FUZZ / "kernel.h"))))
    with host.once(folder) as needed:
        if needed:
            host.run("gcc", *flags(folder), "-shared", "-fPIC", "-Wall",
                     "-Wno-pointer-sign", "-Werror", "-fsanitize=undefined",
                     "-fno-sanitize-recover=all", "-o", folder / "pure.so",
                     *sources)
    return ctypes.CDLL(str(folder / "pure.so"))


def elements(*groups):
    """Lists of elements as one C array, each filled up to its size."""
    flat = [NO_ELEMENT if element is None else element
            for found, size in groups
            for element in [*found, *[None] * size][:size]]
    return (ctypes.c_uint16 * len(flat))(*flat)


class Text:
    """What the text pipeline makes of each text on one line of a glass."""

    def __init__(self, line, right=False, overflow="scroll", moves=True):
        self.right, self.overflow, self.moves = right, overflow, moves
        library().line_new.restype = ctypes.c_void_p
        self.handle = ctypes.c_void_p(library().line_new(
            len(line.digits), line.segment_count,
            elements(*(group for digit in line.digits for group in (
                (map(digit.segments.get, SEGMENTS[line.segment_count]), 16),
                ([digit.point], 1), (digit.colon, 2)))),
            elements(([line.minus], 1), (line.plus, 2),
                     ([line.point, line.half_step], 2))))
        for symbol in line.symbols:
            size = len(symbol.elements)
            for spelling, text in enumerate(symbol.texts):
                library().line_add_symbol(
                    self.handle, text.replace(" ", "").encode(), spelling,
                    elements((symbol.elements, size)), size)

    def load_font(self, glyphs):
        """Load a font that maps characters to the names of 14 segments."""
        library().line_set_font(self.handle, b"".join(
            sum(1 << SEGMENTS[14].index(name)
                for name in glyphs.get(chr(code), ())).to_bytes(2, "big")
            for code in range(128)))

    def write(self, text):
        data = text if isinstance(text, bytes) else text.encode()
        library().line_write(self.handle, data, len(data))
        return self.draw()

    def step(self):
        library().line_step(self.handle)
        return self.draw()

    def draw(self):
        """Return the elements that are lit, and note if the text scrolls."""
        frame = (ctypes.c_ulong * (FRAME_BYTES // ctypes.sizeof(
            ctypes.c_ulong)))()
        self.scrolls = bool(library().line_draw(
            self.handle, self.right, OVERFLOWS.index(self.overflow),
            self.moves, frame))
        size = 8 * ctypes.sizeof(ctypes.c_ulong)
        return {size * number + bit for number, word in enumerate(frame)
                if word for bit in range(size) if word >> bit & 1}
