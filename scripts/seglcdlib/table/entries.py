# SPDX-License-Identifier: GPL-2.0-only
"""Define Entry, which records what one cell of an LCD's pin table means.

Each cell of a pin table names an element, which is the area of the LCD that
one pin and one backplane (COM) light together. The stage3_* modules parse the
cell's text. The stage4_* modules then work out which digit the text refers to.
The result is a Label, which is seglcd's own name for the element's meaning.
"""

from dataclasses import dataclass, field
from typing import Optional, Sequence

from ..model.labels import Label
from .cells import Cell
from .hints import Question
from .stage3_notation import DigitSegments, Punctuation

# The most cell texts that one message lists
MAX_LISTED_CELLS = 12


@dataclass(eq=False)
class Entry:
    """One name in a table cell, and the meaning of that name."""

    cell: Cell
    # The number of the LCD's pin, as --wiring refers to it
    pin: int
    # The element's number on the controller chip. Stage 3 runs before the
    # pin's wiring is known, and sees only the backplane's number here.
    element: int
    # Set if the name is one or more segments of a digit, such as 1A
    segments: Optional[DigitSegments] = None
    # Set if the name is a decimal point, a colon or a sign
    punctuation: Optional[Punctuation] = None
    # The result. Stage 3 sets it for icons and for entries that are final.
    labels: list[Label] = field(default_factory=list)
    # True if the text must not be interpreted any further, usually because the
    # user has given the cell's meaning with the option --name.
    is_final: bool = False
    # True if the name is "linked:NAME", which marks a piece of one icon
    is_linked: bool = False
    # The part of the cell's text that this entry stands for, such as "1dp" in
    # the cell "1dp/1col". If this is empty, the entry is the whole text.
    text_part: str = ""

    @property
    def text(self) -> str:
        """Return the name that this entry stands for."""
        return self.text_part or self.cell.text

    @property
    def lower_text(self) -> str:
        """Return the entry's name in lower case."""
        return self.text.lower()

    @property
    def is_unclassified(self) -> bool:
        """Return whether the entry has not been given a meaning yet."""
        return not (self.segments or self.punctuation or self.is_final
                    or self.labels)


# The entry of each segment, as digits[digit number][segment letter]
Digits = dict[int, dict[str, Entry]]


def unclassified(entries: Sequence[Entry]) -> list[Entry]:
    """Return the entries that have not been given a meaning yet."""
    return [entry for entry in entries if entry.is_unclassified]


def group_by_digit(entries: Sequence[Entry]) -> Digits:
    """Group the segment entries by the table's digit numbers, in order."""
    digits: Digits = {}
    for entry in entries:
        if entry.segments:
            for letter in entry.segments.letters:
                digits.setdefault(entry.segments.digit, {})[letter] = entry
    return dict(sorted(digits.items()))


def list_cells(entries: Sequence[Entry]) -> str:
    """Return the entries' distinct cell texts as a list for a message."""
    texts = list(dict.fromkeys(entry.cell.text for entry in entries))
    suffix = " and more" if len(texts) > MAX_LISTED_CELLS else ""
    return ", ".join(texts[:MAX_LISTED_CELLS]) + suffix


def name_question(entry: Entry, all_entries: Sequence[Entry], text: str,
                  example: str) -> Question:
    """Return a question that the user answers by renaming one cell.

    The answer has the form --name CELL=NAME. If several cells have the same
    text, CELL@PIN is used to select the right cell.
    """
    same_text = sum(other.lower_text == entry.lower_text
                    for other in all_entries)
    selector = entry.cell.text
    if same_text > 1:
        selector += f"@{entry.pin}"
    return Question(entry.cell.message(text), "name", example, f"{selector}=")
