# SPDX-License-Identifier: GPL-2.0-only
"""The calls of the web UI, and the check of their arguments."""

from typing import Any, Callable, Mapping, NamedTuple

Json = dict[str, Any]


class Call(NamedTuple):
    """A function that the browser can call, and the shape of its argument.

    A shape is a type, a set of allowed strings, a list that holds the shape
    of its items, a dictionary of required members, or a tuple of alternative
    shapes.
    """

    function: Callable[[Json], Json]
    shape: object
    # False if the call may run while another is waiting for the board
    exclusive: bool = True


Calls = Mapping[str, Call]


def has_shape(value: object, shape: object) -> bool:
    """Return whether a JSON value has this shape. See Call."""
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
