# SPDX-License-Identifier: GPL-2.0-only
"""Each example of layout in the manual is what the text rules give."""

import re

import pytest

from harness import manual, texts
from harness.native import Text
from harness.reference import drawn

ROWS = re.findall(r"(?m)^\| `(\S+)` \| `([^`]+)` \| `(\S+)` \|",
                  manual.section("text.md", "Laying out a text"))


def test_the_examples_are_found():
    assert len(ROWS) >= 12


@pytest.mark.parametrize("shape, text, shows", ROWS)
def test_an_example(shape, text, shows):
    line = texts.GLASSES[shape].lines[0]
    cells = "|".join(re.findall("[^.:-][.:]?", shows)).replace("_", " ")
    assert Text(line).write(text) == drawn(
        line, "~" * shows.startswith("-") + cells)
