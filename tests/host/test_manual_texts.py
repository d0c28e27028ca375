# SPDX-License-Identifier: GPL-2.0-only
"""Each example of layout in the manual is what the text rules give."""

import re

import pytest

from harness import manual, texts
from harness.native import Text
from harness.reference import drawn
from vboard.host import ROOT

ROWS = re.findall(r"(?m)^\| `(\S+)` \| `(?!scroll|round)([^`]+)` \| `(\S+)` ",
                  manual.section("text.md", "Laying out a text"))
DECIMALS = re.findall(
    r"(?m)^\| `(\S+)` \| `(scroll|round)` \| `(\S+)` \| `?([^`|]+)",
    (ROOT / "Documentation/text.md").read_text())


def cells_of(shows):
    """Convert a cell of the column "Shows" into the notation of drawn()."""
    cells = "|".join(re.findall("[^.:½-][.:½]?", shows)).replace("_", " ")
    return "~" * shows.startswith("-") + "·" * shows.startswith(".") + cells


def test_the_examples_are_found():
    assert len(ROWS) >= 12 and len(DECIMALS) >= 13


@pytest.mark.parametrize("shape, text, shows", ROWS)
def test_an_example(shape, text, shows):
    line = texts.GLASSES[shape].lines[0]
    assert Text(line).write(text) == drawn(line, cells_of(shows))


@pytest.mark.parametrize("shape, overflow, text, shows", DECIMALS)
def test_an_example_with_decimals(shape, overflow, text, shows):
    line = texts.GLASSES[shape].lines[0]
    shown = Text(line, overflow=overflow)
    lit = shown.write(text)
    assert shown.scrolls == ("scrolls" in shows)
    assert shown.scrolls or lit == drawn(line, cells_of(shows))
