# SPDX-License-Identifier: GPL-2.0-only
"""Every way to make one mistake in the text of a pin table.

Each function in DAMAGES yields all the variants with its kind of mistake.
"""

import re

HEADING = re.compile(r"(?i)\b(?:(?:com|bp) ?[0-9]?|pins?|seg|name|byte)\b")
PIN_NUMBER = re.compile(r"(?i)\b(?:seg)?([0-9]+)\b")
# The separators between cells, from the most distinctive
SEPARATORS = ["</td><td>", "|", ",", "\t", "/"]


def words(text):
    """The words of a table or a worksheet, in lower case."""
    text = re.sub(r"</?t\w+>", " ", text.lower())
    # "6 - COM1", "COM1 (6)" and "BP1" are all the heading COM1.
    text = re.sub(r"\b(?:[0-9]+ - )?(?:com|bp)([0-9])(?: \([0-9]+\))?",
                  r"com\1", text)
    return re.findall(r"[\w°%]+(?:[#-]\w+)*", text)


def replaced(text, found, new):
    return text[:found.start()] + new + text[found.end():]


def removals(text, found):
    """Blank a cell, or delete it so that the rest of its row moves left."""
    yield replaced(text, found, " " * len(found[0]))
    rest = re.sub(r"^(?:</t[dh]><t[dh]>|\"?[ ]*[,|:\t]?[ ]*)", "",
                  text[found.end():])
    yield text[:found.start()].removesuffix('"') + rest


def remove_a_heading(text):
    for found in HEADING.finditer(text):
        yield from removals(text, found)


def misspell_a_heading(text):
    for found in HEADING.finditer(text):
        old = found[0]
        for new in (old[0] + "0" + old[2:], old[1] + old[0] + old[2:],
                    old[:-1] + "l", "X" * len(old)):
            yield replaced(text, found, new)


def drop_a_pin_number(text):
    for found in PIN_NUMBER.finditer(text):
        # The 2 of BATTERY#2 or of 2-F is no pin number.
        if not re.search(r"[#.-]", text[max(found.start() - 1, 0):
                                        found.end() + 1]):
            yield from removals(text, found)


def shift_a_row(text):
    """Move a row, or all but its first cell, one column to the right."""
    lines = text.split("\n")
    for number, line in enumerate(lines):
        separator = next((each for each in SEPARATORS
                          if each in line.lstrip("/ ")), None)
        for cell in list(re.finditer(r"(?<![<(\w/])\w[\w#-]*", line))[:2]:
            gap = separator or " " * len(
                re.match(r"\S+ *", line[cell.start():])[0])
            yield "\n".join([*lines[:number], replaced(
                line, cell, gap + cell[0]), *lines[number + 1:]])


DAMAGES = [remove_a_heading, misspell_a_heading, drop_a_pin_number,
           shift_a_row]
