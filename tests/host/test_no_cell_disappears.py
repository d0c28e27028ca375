# SPDX-License-Identifier: GPL-2.0-only
"""Damage each shipped pin table in one way, and check that no cell is lost.

The damage and the check work on the file's words, and share no code with the
reader. Each word has to be found as many times as the file has it.

- If the reader refuses the table, the words must be in the worksheet.
- Otherwise they must be in the worksheet or the list of ignored remarks, and
  no two segments may have been joined in one cell.
- An overlay must also have every element that the undamaged table's has. No
  message excuses a missing element.

Each table gets each kind of damage once. Set ROUNDS for more.
"""

import os
import random
import re
from collections import Counter

import pytest

from harness import benches, tables
from harness.table_damage import DAMAGES, shift_a_row, words
from seglcdlib.cli import usage
from seglcdlib.cli.main import main
from vboard.host import ROOT

ROUNDS = int(os.environ.get("ROUNDS", 1))
DIRECTORY = ROOT / "tests/pin-tables"
TABLES = {
    "example": tables.TABLE,
    **{str(path.relative_to(DIRECTORY)): path.read_text()
       for path in sorted(DIRECTORY.rglob("*.*")) if path.name != "README.md"},
    **{name: tables.of(benches.shipped(name).glass)
       for name, _ in tables.REAL_GLASS}}
# What a table needs besides --wiring, so that it leaves no question open
OPTIONS = {
    "gdc0689.txt": "--lines 4,6 --colon 2,6,8".split(),
    "vim-332.csv": ["--right-to-left"],
    "habits/points-counted.csv": ["--name", "P1=2dp"],
    "habits/fields-from-1.csv": ["--lines", "1,1"],
    "misread/shared-unit.csv": ["--lines", "1,1"],
    **dict(tables.REAL_GLASS)}
# These mistakes leave a valid table. The first has the icon "MEM AM", and the
# others a row of remarks, which the reader lists as ignored.
STILL_VALID = ("COM4         BAT MEM AM", "\n      BAT MEM AM",
               "XXXX     BAT MEM AM")
# Headings that the worksheet replaces with its own, and "not connected"
NO_CONTENT = re.compile("pin|pins|no|glass|引脚|seg|name|com|bp|byte|nc|na")
JOINED = re.compile(r"\b(?:[0-9][A-G] [0-9][A-G]|[A-G][0-9] [A-G][0-9])\b")
REFUSED = "To correct it by hand"


@pytest.fixture
def overlay(tmp_path, capsys, monkeypatch):
    """Runs seglcd overlay; returns the overlay, worksheet and messages."""
    parser = usage.make_parser()
    monkeypatch.setattr(usage, "make_parser", lambda: parser)

    def run(text, options):
        table, sheet = tmp_path / "table", tmp_path / "sheet.csv"
        table.write_text(text)
        sheet.unlink(missing_ok=True)
        status = main(["overlay", str(table), "--chip", "pca85276", "--wiring",
                       "0-79=0-79", "--subaddresses", "0,1", "--worksheet",
                       str(sheet), *options])
        source, said = capsys.readouterr()
        assert (status, bool(source)) in ((0, True), (1, False))
        return source, sheet.read_text("utf-8-sig"), said
    return run


def elements(source):
    """How many elements each property of an overlay has, and the LED names."""
    found = Counter(re.findall(r'function = ".*"', source))
    for name, value in re.findall(r"([\w-]+) = (<\d+ \d+>[^;]*);", source):
        found[name] += len(re.findall(r"<\d+ \d+>", value))
    return found


def missing(text, original, sheet, said):
    """The words of a damaged table that the user does not get back."""
    # Where pins are called P1 and P2, those are not decimal points.
    if re.search(r"(?m)^[/ ]*P1\s", original):
        text, sheet = (re.sub(r"\bP(?=[0-9]+\b)", "", each)
                       for each in (text, sheet))
    lost = Counter(words(text)) - Counter(words(sheet))
    if REFUSED in said:
        # A number may come back in another form, such as SEG5 for 005.
        numbers = {number(word) for word in words(sheet)} - {None}
        excused = {word for word in lost if number(word) in numbers}
    else:
        # The reader has understood the pins and headings, even if misspelt.
        excused = {word for word in lost if number(word) is not None
                   or word not in words(original)}
        excused.update(words(" ".join(re.findall("ignored as .*", said))))
    return [word for word in lost.elements()
            if word not in excused and not NO_CONTENT.fullmatch(word)]


def number(word):
    """The number in the name of a pin, an output or a COM, even OCM1."""
    found = re.fullmatch("(?:seg|[com]{3}|lcd_[cs])?([0-9]+)", word)
    return found and int(found[1])


def undamaged(text):
    return [text]


@pytest.mark.slow
@pytest.mark.parametrize("name", TABLES)
def test_no_cell_of_a_damaged_table_disappears(overlay, name):
    pick, options = random.Random(name), OPTIONS.get(name, [])
    whole = elements(overlay(TABLES[name], options)[0])
    for damage in [undamaged, *DAMAGES]:
        variants = [text for text in dict.fromkeys(damage(TABLES[name]))
                    if not any(each in text for each in STILL_VALID)]
        for text in pick.sample(variants, min(ROUNDS, len(variants))):
            source, sheet, said = overlay(text, options)
            story = f"{damage.__name__}:\n{text}\n{said}\n{sheet}"
            assert not missing(text, TABLES[name], sheet, said), story
            # In rows that no longer line up, "1F 1G" is one valid cell.
            if REFUSED not in said and damage is not shift_a_row:
                assert not JOINED.search(sheet), story
            assert not source or not whole - elements(source), story
