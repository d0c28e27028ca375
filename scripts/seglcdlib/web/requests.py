# SPDX-License-Identifier: GPL-2.0-only
"""Define the calls that the web UI can make, and validate their arguments.

A call is a server function that takes one JSON object and returns another. The
browser makes a call by sending a POST request with the call's name as its
path. server.py checks the argument against the call's schema, and then runs
the function.
"""

from typing import Any, Callable, Mapping, NamedTuple

Json = dict[str, Any]


class Call(NamedTuple):
    """A function that the browser can call, and the schema of its argument.

    A schema has one of these forms:

      int                 a value of exactly this type
      {"left", "right"}   one of these strings
      [str]               a list whose items all match the inner schema
      {"name": str}       an object whose listed members match their schemas.
                          A missing member counts as null, and other members
                          are allowed.
      (str, type(None))   a value that matches any of these schemas
    """

    function: Callable[[Json], Json]
    schema: object
    # Exclusive calls run one at a time. Set this to False for a call that must
    # not wait behind a slow call.
    exclusive: bool = True


# Calls by name, such as "map/undo"
Calls = Mapping[str, Call]


def matches_schema(value: object, schema: object) -> bool:
    """Return whether a JSON value matches a schema. See Call for the forms."""
    if isinstance(schema, tuple):
        return any(matches_schema(value, option) for option in schema)
    if isinstance(schema, dict):
        return isinstance(value, dict) and all(
            matches_schema(value.get(name), member_schema)
            for name, member_schema in schema.items())
    if isinstance(schema, list):
        return isinstance(value, list) and all(
            matches_schema(item, schema[0]) for item in value)
    if isinstance(schema, set):
        return isinstance(value, str) and value in schema
    return type(value) is schema
