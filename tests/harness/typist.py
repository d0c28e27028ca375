# SPDX-License-Identifier: GPL-2.0-only
"""Type a random wiring as a pin table, in a random mix of people's habits."""

import html
import random
from dataclasses import dataclass

from seglcdlib.model.glass import Digit, Glass, Led, Line

ICONS = ["BAT", "MEM", "AM", "LOW BAT", "HOLD", "kWh", "ALARM", "S1", "T2"]


@dataclass
class Table:
    text: str
    wiring: str
    glass: Glass


def wire(pick, icons):
    """A glass, and the name of each of its elements."""
    coms, count = pick.choice([2, 3, 4, 4]), pick.randint(1, 4)
    icons = pick.sample(icons, pick.randrange(5))
    points = pick.sample(range(count), pick.randrange(count))
    needed = 7 * count + len(icons) + len(points)
    segs = -(-needed // coms) + pick.randrange(2)
    slots = [4 * seg + com for seg in range(segs) for com in range(coms)]
    free = iter(pick.sample(slots, len(slots)))
    stroke = pick.choice(["{0}{1}", "{0}{1}", "{1}{0}", "{0}-{1}"])
    names, digits = {}, []
    for number in range(count):
        digits.append(Digit(dict(zip("abcdefg", free))))
        names.update({element: stroke.format(number + 1, name).upper()
                      for name, element in digits[-1].segments.items()})
        if number in points:
            digits[-1].point = next(free)
            names[digits[-1].point] = f"{number + 1}DP"
    leds = [Led(icon.lower(), [next(free)]) for icon in icons]
    names.update({led.elements[0]: icon for led, icon in zip(leds, icons)})
    return Glass([Line("main", 7, digits)], leds), names, coms, segs


def grid(pick, names, coms, segs):
    """The table's cells, with a row for each pin, and its --wiring."""
    own_pins = pick.random() < 0.5
    first = 1 + coms * (own_pins and pick.random() < 0.5)
    com_pins = range(1, first) or range(segs + 1, segs + 1 + coms)
    base, empty = pick.randrange(2), pick.choice(["", "", "", "-", "NC"])
    name = pick.choice(["COM{0}", "COM{0}", "COM{0}:", "COM {0}", "BP{0}",
                        "{1} - COM{0}", "COM{0} ({1})"])
    by_seg = not own_pins and pick.random() < 0.3
    number = "SEG{}" if by_seg else pick.choice(["{}", "{}", "{:05}", "P{}"])
    rows = {first + seg: [names.get(4 * seg + com, empty)
                          for com in range(coms)] for seg in range(segs)}
    for com, pin in enumerate(com_pins if own_pins else ()):
        rows[pin] = [f"COM{base + com}" if other == com else empty
                     for other in range(coms)]
    heading = [pick.choice(["PIN", "PIN:", "Pin No.", "PINs", ""]),
               *(name.format(base + com, pin) * (not own_pins or base + first
                                                 != 2 or bool(empty))
                 for com, pin in enumerate(com_pins))]
    return ([heading, *([number.format(pin - by_seg), *rows[pin]]
                        for pin in sorted(rows))],
            f"{first - by_seg}-{first - by_seg + segs - 1}=0-{segs - 1}")


def as_list(rows):
    """A row for each element, if the backplanes have headings."""
    return [["name", "COM", "PIN"], *(
        [cell, str(com), row[0]] for row in rows[1:]
        for com, cell in enumerate(row[1:], 1)
        if cell not in ("", "-", "NC") and "COM" not in cell)]


def damage(pick, rows):
    """Lose or spoil some stroke, as a slip in copying would."""
    places = [(y, x) for y, row in enumerate(rows) for x, cell
              in enumerate(row) if y and x and len(cell) in (2, 3)
              and {*cell} & {*"ABCDEFG"} and {*cell} & {*"1234"}
              and "P" not in cell]
    if not places:
        return
    (y, x), (y2, x2) = pick.choice(places), pick.choice(places)
    kind = pick.randrange(5)
    if kind == 0:
        rows[y][x] = pick.choice(["", "#N/A", rows[y][x][:1]])
    elif kind == 1 and (y, x) != (y2, x2):
        rows[y][x] = rows[y2][x2]
    elif kind == 2:
        rows[y][0] = ""
    elif kind == 3:
        rows[0][x] = ""
    else:
        rows[y][x] += " " + rows[y2][x2][::-1]


def typed(pick, blocks, style):
    """Blocks of rows as text."""
    if style == "html":
        return "".join("<table>" + "".join("<tr>" + "".join(
            f"<td>{html.escape(cell)}</td>" for cell in row) + "</tr>\n"
            for row in rows) + "</table>" for rows in blocks)
    delimiter, gap = pick.choice(",;\t"), " " * pick.choice([1, 2, 2, 4])
    pad = pick.choice([str.ljust, str.ljust, str.rjust, str.center])
    bar = pick.choice(["", "", " |"])
    end = pick.choice(["\n", "\n", "\n\n", "\r\n"])
    lead = pick.choice(["", "", "", "  ", "// ", " * ", "# "])
    lines = pick.choice([[], [], ["Pin assignment of the glass", ""]])
    for rows in blocks:
        widths = [max(map(len, column)) for column in zip(*rows)]
        for row in rows:
            cells = [pad(cell, width) for cell, width in zip(row, widths)]
            lines.append(
                delimiter.join(row) if style == "csv" else
                f"| {' | '.join(cells)} |" if style == "markdown" else
                " ".join(cell or "NC" * (row is not rows[0])
                         for cell in row).strip() if style == "single" else
                cells[0] + bar + gap + gap.join(cells[1:]))
        lines.append("")
    return "".join((lead + line).rstrip(" ") + end for line in lines)


def table(seed, damaged=False):
    pick = random.Random(seed)
    style = pick.choice(["csv", "markdown", "html", "single"]
                        + ["aligned"] * 4)
    # Between single spaces, no one could read a name that has a space.
    glass, names, coms, segs = wire(pick, [
        icon for icon in ICONS if style != "single" or " " not in icon])
    rows, wiring = grid(pick, names, coms, segs)
    layout = pick.choice(["tall", "wide"] * 4 + ["list"])
    if layout == "list":
        rows = as_list(rows)
    if damaged:
        damage(pick, rows)
    half = len(rows) // 2
    blocks = [rows[:half], rows[:1] + rows[half:]] if (
        layout != "list" and rows[0][1] and half > 3
        and pick.random() < 0.25) else [rows]
    if layout == "wide":
        blocks = [[*map(list, zip(*each))] for each in blocks]
    return Table(typed(pick, blocks, style), wiring, glass)
