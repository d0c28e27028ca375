# SPDX-License-Identifier: GPL-2.0-only
"""Regular and irregular lines, and random texts for them."""

import random

from seglcdlib.model.glass import Digit

from . import reference
from .benches import panel

SHAPES = ["8.8.8.8", "88:88", "-188.8", "8888", "X.X.X.", "WW:W", "88.::88.",
          "8.:1.88", "88:88:88", "1", "8", "-+18.8.8", "+X.X:X",
          "88½", "-18.88½", "81½", ".8.8.8", "-.888½", ".1.88", "T.T.T.T",
          "1O.O:OX"]
GLASSES = {shape: panel(shape) for shape in SHAPES}
SHARED = panel("88")
SHARED.lines[0].digits[0] = Digit(dict(a=0, d=0, e=0, g=0, b=1, c=2))
TIED = SHARED.lines[0].digits[1]
TIED.segments["d"] = TIED.segments["a"]
GLASSES["shared"] = SHARED
# A clock's: 1 or 2, and then a digit that only counts to 5
GLASSES["28:88"] = panel("88:88", symbols="degC")
HOUR, _, MINUTES, _ = GLASSES["28:88"].lines[0].digits
del HOUR.segments["f"]
HOUR.segments.update(d=HOUR.segments["a"], g=HOUR.segments["a"])
MINUTES.segments["d"] = MINUTES.segments["a"]
GLASSES["symbols"] = panel("-8.8:8.8",
                           symbols="degC deg % S i. m m2 2 Ohm : -")


def random_text(pick, size, before):
    """Anything, or a reading, or nearly the text before."""
    def some(chars, most):
        return "".join(pick.choices(chars, k=pick.randrange(most + 1)))

    return pick.choice([
        some("1112780..,:: --+°éi\u0301", size + 2),
        some(" ", 2) + some("-+", 1) + some("0199", 3) + some("..,", 1)
        + some("04599", 5) + some(" ", 2) + some("℃S%i. ", 2),
        some("19", 2) + ":" + some("05", 3), before.replace(":", " "),
        some("12", 4) + "".join(pick.choices([",000", ".000", ",5", ".50"],
                                             k=pick.randrange(4))),
        some("1m²₂.: ßŁ’Ω", size + 1),
        some("-", 1) + some("109", 2) + some(".", 1) + some("59", 3) + "e"
        + some("+-", 1) + some("05", 2) + some(" mS%", 3),
        some("0", 1) + some("17", 1) + some(": ", 1) + some("037tS", 2),
        "".join(pick.choices(["-", "-", ".", ":", "nan", "Inf", " ", "1", "m",
                              "°C"], k=pick.randrange(6)))])


def cases(shape, count):
    """Texts in turn, each with its alignment, its overflow and what it lights
    on a line that cannot move."""
    line, pick = GLASSES[shape].lines[0], random.Random(shape)
    text = chars = ""
    for right, overflow in ((False, "scroll"), (True, "once"),
                            (pick.random() < 0.5, "round")):
        for _ in range(count):
            text = random_text(pick, len(shape), text)
            chars = reference.characters(text, chars)
            yield text, right, overflow, reference.shows(line, chars, right,
                                                         overflow)
