# SPDX-License-Identifier: GPL-2.0-only
"""Find text and commands in the manual by the heading that they are under."""

import re

from vboard.host import ROOT


def section(page, heading):
    """Return the text from a heading up to the next second-level heading."""
    text = (ROOT / "Documentation" / page).read_text()
    found = re.search(rf"(?ms)^#+ {re.escape(heading)}$(.*?)(^## |\Z)", text)
    assert found, f"{page} has no heading {heading!r}"
    return found[1]


def code(page, heading, language, containing=""):
    """Return the section's only code block with this language and text."""
    blocks = [block for block in re.findall(
        rf"(?s)```{language}\n(.*?)```", section(page, heading))
        if containing in block]
    assert len(blocks) == 1, f"{len(blocks)} blocks match under {heading!r}"
    return blocks[0]
