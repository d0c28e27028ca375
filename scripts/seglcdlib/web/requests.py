# SPDX-License-Identifier: GPL-2.0-only
"""What each call takes. Any fault beyond these is the server's own."""

from ..model.chips import CHIPS

# A table's options
TEXTS = ("wiring", "coms", "lines", "colon", "strokes", "points")
FLAGS = ("right_to_left", "partial", "icons")

Members = dict[str, object]

MAPPING: Members = {"display": str, "table": bool}
STEP: Members = MAPPING | {"step": int}
OPTIONS: Members = {name: bool if name in FLAGS else str
                    for name in TEXTS + FLAGS}
OPTIONS["points"] = {"", "before", "after"}
CHIP = {"name": set(CHIPS), "bus": {"", "i2c", "spi", "gpio"}, "address": str,
        "gpios": str}
TABLE: Members = {"display": str, "chip": CHIP, "rows": [[str]],
                  "options": OPTIONS}

# A shape is a type; a set of strings to choose from; a list of its items'
# shape; a dictionary of the members that must be there; or a tuple of others.
SHAPES: dict[str, object] = {
    "start": {},
    "board/buses": {},
    "board/bare": {"chip": CHIP, "target": str},
    "board/attach": {"display": str},
    "watch/open": {},
    "watch/look": {},
    "watch/change": {"display": str, "kind": str, "name": str, "value": str},
    "map/open": {"display": str},
    "map/prove": TABLE,
    "map/restart": MAPPING,
    "map/names": MAPPING | {"text": str},
    "map/answer": (STEP | {"seen": [str]}, STEP | {"text": str}),
    "map/undo": STEP,
    "map/save": STEP,
    "table/read": {"data": str, "wiring": str},
    "table/check": TABLE,
    "table/light": TABLE | {"row": int, "column": int},
    "table/download": {"rows": [[str]]},
    "table/save": TABLE,
}


def has_shape(value: object, shape: object) -> bool:
    """Whether some JSON is as one of the SHAPES says."""
    if isinstance(shape, tuple):
        return any(has_shape(value, each) for each in shape)
    if isinstance(shape, dict):
        return isinstance(value, dict) and all(
            has_shape(value.get(name), each) for name, each in shape.items())
    if isinstance(shape, list):
        return isinstance(value, list) and all(
            has_shape(item, shape[0]) for item in value)
    if isinstance(shape, set):
        return isinstance(value, str) and value in shape
    return type(value) is shape
