# SPDX-License-Identifier: GPL-2.0-only
"""Classify each cell of an LCD's pin table, as stage 3 of parsing the table.

Each cell names an element, which is one area of the LCD that can be lit. An
Entry holds one name from a cell and the meaning that has been found for it.
stage5_glass.py calls classify(), which tries these meanings in order:

1. A name that the user has given to the cell with --name.
2. A symbol, written as "unit:kWh" or "symbol:kWh". A symbol is a printed unit
   or word that the driver lights when it appears in the displayed text. Or
   seglcd's own name for a leading decimal point or a fixed ".5": 1LEAD, 2HALF.
   Or one piece of an icon, written as "linked:FAN".
3. A segment of a digit, such as 1A. See stage3_segments.py.
4. Punctuation: a decimal point, a colon or a sign.
5. A half digit, which can only show the numeral 1.
6. An icon. Every name that remains is an icon.

A Label is seglcd's own name for the meaning of an element.
"""

import re
from collections import Counter
from dataclasses import replace
from typing import Optional, Sequence

from .. import Problem
from ..model import labels
from ..model.labels import Label
from . import stage3_notation as notation
from .cells import NAME_WITH_REMARK, NOT_CONNECTED, is_segment_name
from .entries import (Entry, group_by_digit, list_cells, name_question,
                      unclassified)
from .hints import Findings, Hints, Question
from .stage3_notation import SEVEN_SEGMENTS, Punctuation
from .stage3_segments import find_segments, is_half_digit, translate_letters

# A spreadsheet's error value, such as "#n/a" or "#ref!". Also "?1a", which is
# how the option --worksheet exports a cell whose column had to be guessed.
PLACEHOLDER = re.compile(
    r"#(?:n/a|ref!|value!|name\?|div/0!|num!|null!)|\?[^?].*")
# The character that may say which segment a name means, if the vendor's naming
# scheme is unknown: the "a" in "left-a-1" or "xa", or the "3" in "d1s3"
POSSIBLE_SEGMENT_CHARACTER = re.compile(
    r"(?<![a-z])[a-g](?![a-z])|[a-g]$|[1-9]$")
# The start of an icon name that resembles a segment: "24h", "l1" or "1:00"
RESEMBLES_SEGMENT = re.compile(
    r"[0-9]+[-_. ]?[a-z]\b|[a-z][-_. ]?[0-9]+\b|[0-9]+:")
# Characters that suggest that the table was split into cells wrongly
LEFTOVER_SEPARATOR = re.compile(
    # A brace anywhere, or a delimiter at either end: "{ A", ", F", "BAT;"
    r"[{}]|^[,;|]|[,;|]$|"
    # An operator and a space at either end: "& BAT", "BAT /"
    r"^[&/\\:=!] | [&/\\:=!]$|"
    # An unmatched quote or bracket: "[BAT", "BAT)"
    r"""^["(\[][^")\]]+$|^[^(\[]+[)\]]$""")
# A half digit has segments b and c, and is often the thousands digit. Its
# names are "bc", "b/c", "half digit", "1", "1k" and "1000".
HALF_DIGIT_NAME = re.compile(r"b[/,+& ]?c|half(?: ?digit)?|1|1k|1000")
# "1lead" or "2half". As in "5unit:V", the number counts from 1 at the left,
# whatever numbers the table gives to its digits.
NUMBERED_PART = re.compile(
    rf"[0-9]{{1,4}}[-_. ]?(?:{'|'.join(labels.NUMBERED_PARTS)})")
# One CELL=NAME item of --name, with its comma. CELL may contain commas.
NAME_ITEM = re.compile(r"([^=]+)=([^,]*)(?:,|$)")


def select_entries(entries: Sequence[Entry], selector: str) -> list[Entry]:
    """Return the entries that the CELL or CELL@PIN of --name refers to.

    Letter case is only ignored if no cell matches exactly.
    """
    # Split "1A@14" into "1A" and "14". The pin is optional. The pattern needs
    # at least one character, so "?" stands in for an empty selector.
    text, pin = re.findall(r"(?s)(.+?)(?:@([0-9]{1,4}))?$",
                           selector.strip() or "?")[0]
    if pin:
        entries = [entry for entry in entries if entry.pin == int(pin)]
    exact_matches = [entry for entry in entries if entry.cell.text == text]
    return exact_matches or [entry for entry in entries
                             if entry.lower_text == text.lower()]


def is_linked_name(name: str) -> bool:
    """Return whether a name is written "linked:NAME"."""
    return name.strip().lower().startswith(labels.LINKED_PREFIX)


def apply_name_option(entries: Sequence[Entry], option: str) -> None:
    """Label the cells that --name lists, as in "P2=2col,1A@14=amps,X=nc"."""
    unparsed_text = NAME_ITEM.sub("", option)
    if unparsed_text:
        raise Problem(f"--name: {option!r} is not CELL=NAME, as in P2=2col")
    for selector, name in NAME_ITEM.findall(option):
        selected = select_entries(entries, selector)
        if not selected:
            raise Problem(f"--name: the table has no cell {selector!r}")
        is_unconnected = NOT_CONNECTED.fullmatch(name.strip())
        try:
            new_labels = [] if is_unconnected else labels.parse(name)
        except Problem as error:
            raise Problem(f"--name {selector}={name}: {error}") from error
        for entry in selected:
            entry.labels = new_labels
            entry.is_final = True
            entry.is_linked = is_linked_name(name)


def names_in_cell(text: str) -> list[str]:
    """Split a cell's text into the names that need separate entries.

    "1p (the dot)" gives ["1p"], and "1dp/1col" gives ["1dp", "1col"]. Most
    cells give one name, including "AM/PM" and "1B/1C" (segments of one digit).
    """
    def is_segment_or_punctuation(word: str) -> bool:
        return (is_segment_name(word)
                or notation.parse_punctuation(word.lower()) is not None)

    if match := NAME_WITH_REMARK.fullmatch(text):
        name, remark = match.groups()
        for word in (name, remark):
            if is_segment_or_punctuation(word):
                return [word]
        # "NC (spare)" is not connected. An icon keeps its whole text.
        return [name] if NOT_CONNECTED.fullmatch(name) else [text]

    # Split "symbol:V/2symbol:A", but not "unit:km/h".
    symbols = re.split(r"(?i) ?/ ?(?=[0-9]*(?:symbol|unit):)", text)
    if labels.SYMBOL_PATTERN.match(text) and len(symbols) > 1:
        return symbols

    # Split at "/", "," and "&".
    words = re.split(r" ?[/,&] ?", text)
    all_are_digit_parts = all(map(is_segment_or_punctuation, words))
    includes_punctuation = not all(map(is_segment_name, words))
    has_number = bool(re.search("[0-9]", text))
    if all_are_digit_parts and includes_punctuation and has_number:
        return words
    return [text]


def find_points_named_h(entries: Sequence[Entry]) -> None:
    """Mark 1H or H1 as a decimal point if digit 1 only has segments a to g.

    1H only counts if the segments are written as 1A, and H1 only with A1.
    """
    digits = group_by_digit(entries)
    for entry in unclassified(entries):
        for parse in (notation.parse_number_first,
                      notation.parse_segment_first):
            name = parse(entry.lower_text)
            if not name or name.letters != ("h",) or name.digit not in digits:
                continue
            if any(parse(segment.lower_text)
                   for segment in digits[name.digit].values()):
                entry.punctuation = Punctuation("point", "h", name.digit,
                                                names_digit=True)


def has_sign(entries: Sequence[Entry], kind: str) -> bool:
    """Return whether an entry is the sign `kind`, "minus" or "plus"."""
    for entry in entries:
        if entry.punctuation and entry.punctuation.kind == kind:
            return True
        if any(label.name == kind and not label.icon
               for label in entry.labels):
            return True
    return False


def find_half_digit_and_minus(entries: Sequence[Entry],
                              findings: Findings) -> None:
    """Find the "-1" at the left of a meter's display, as in "-1888".

    Vendors often call the half digit "1" or "K", and the minus sign "-". These
    names are ambiguous: K may mean kilo, and a dash may mean "not connected".
    """
    digits = group_by_digit(entries)
    remaining = unclassified(entries)
    dashes = [entry for entry in remaining if entry.lower_text in ("-", "–")]
    # If the table writes NC for "not connected", a dash means something else.
    uses_nc = any(entry.cell.is_unconnected and entry not in dashes
                  for entry in remaining)
    has_minus, has_plus = has_sign(entries, "minus"), has_sign(entries, "plus")
    # Only --name can have set segment labels so far, as in K=1bc. Assume that
    # these segments are the half digit.
    has_segments_from_option = any(
        label.name in SEVEN_SEGMENTS and not label.icon
        for entry in entries for label in entry.labels)
    has_half_digit = has_segments_from_option or any(
        is_half_digit(letters) for letters in digits.values())

    candidates = [entry for entry in remaining
                  if HALF_DIGIT_NAME.fullmatch(entry.lower_text)]
    # K is only a half digit on a typical meter display: 3 or 4 digits, a sign,
    # and no icon such as V or OHM, which would suggest that K means kilo.
    has_any_sign = has_minus or has_plus or (len(dashes) == 1 and uses_nc)
    has_unit_icons = any(entry.lower_text in ("m", "v", "ohm", "ω")
                         for entry in remaining)
    if (not candidates and len(digits) in (3, 4) and has_any_sign
            and not has_unit_icons):
        candidates = [entry for entry in remaining if entry.lower_text == "k"]
    if digits and not has_half_digit and len(candidates) == 1:
        has_half_digit = True
        candidates[0].labels = [Label("b", 1), Label("c", 1)]
        candidates[0].is_final = True
        assumption = f"{list_cells(candidates)} is a half digit, at the left"
        if candidates[0].lower_text == "half":
            assumption += ' (if it is a fixed ".5", rename it with --name)'
        findings.assumptions.append(assumption)

    if len(dashes) == 1 and not has_minus:
        if has_plus or (has_half_digit and uses_nc):
            dashes[0].punctuation = Punctuation("minus", "-", None,
                                                names_digit=False)
        else:
            findings.warnings.append(dashes[0].cell.message(
                "this dash is read as not connected; if it is the minus sign, "
                "use --name=-=minus"))


def find_unrecognised_digit(icons: Sequence[Entry],
                            table_has_digits: bool) -> Optional[list[Entry]]:
    """Return a group of icons that may be a digit in an unknown notation.

    Names that differ in only one character form a group. For example,
    "left-a-1" to "left-g-1" form a group with the characters a to g.
    """
    # The key is (text before the character, text after it, is it a numeral).
    # Each group maps the character to its entry.
    groups: dict[tuple[str, str, bool], dict[str, Entry]] = {}
    for entry in icons:
        text = entry.lower_text
        for match in POSSIBLE_SEGMENT_CHARACTER.finditer(text):
            key = text[:match.start()], text[match.end():], match[0].isdigit()
            groups.setdefault(key, {})[match[0]] = entry

    numbered_groups = []
    for (before, _, is_numeral), group in groups.items():
        # At least six of the letters a to g
        if not is_numeral and len(group) >= 6:
            return list(group.values())
        # Segments numbered 1 to 7, perhaps with 8 for the decimal point. But
        # "signal#1" is seglcd's syntax for step 1 of a bar graph.
        is_one_to_seven = set("1234567") <= set(group) <= set("12345678")
        if is_one_to_seven and "#" not in before:
            numbered_groups.append(group)
    # S1 to S7 are often real icons. Only suspect them if there are several
    # such groups, and no other cells were recognised as digits.
    if len(numbered_groups) > 1 and not table_has_digits:
        return list(numbered_groups[0].values())
    return None


def label_icons(icons: Sequence[Entry]) -> None:
    """Label each icon, in lower case unless names such as mV and MV clash."""
    distinct_texts = {entry.cell.text for entry in icons}
    spelling_counts = Counter(text.lower() for text in distinct_texts)
    for entry in icons:
        keep_case = spelling_counts[entry.lower_text] > 1
        text = entry.cell.text if keep_case else entry.lower_text
        is_explicit_icon = entry.lower_text.startswith("icon:")
        if LEFTOVER_SEPARATOR.search(text) and not is_explicit_icon:
            raise entry.cell.problem(
                "this name contains punctuation that seems to separate cells. "
                f"Remove it, or write icon:{entry.text} to keep it")
        try:
            entry.labels = [labels.parse_icon(
                re.sub("(?i)^icon: ?", "", text))]
        except Problem as error:
            raise entry.cell.problem(error) from error


def find_icons(entries: Sequence[Entry], hints: Hints,
               findings: Findings) -> None:
    """Make icons of the remaining entries, and report the doubtful icons."""
    icons = [entry for entry in unclassified(entries)
             if not NOT_CONNECTED.fullmatch(entry.text)]
    label_icons(icons)

    if not hints.icons:
        implicit_icons = [entry for entry in icons
                          if "icon:" not in entry.lower_text]
        group = find_unrecognised_digit(implicit_icons,
                                        bool(group_by_digit(entries)))
        if group:
            findings.questions.append(Question(group[0].cell.message(
                f"{list_cells(group)} look like the segments of a digit. If "
                "they are segments, rewrite them in the form 1A to 1G. Are "
                "they really icons?"), "icons"))
    lookalikes = [entry for entry in icons
                  if RESEMBLES_SEGMENT.match(entry.lower_text)]
    if lookalikes:
        findings.assumptions.append(
            f"{list_cells(lookalikes)}: icons, not segments")


def classify(entries: list[Entry], hints: Hints, findings: Findings) -> None:
    """Give each entry a meaning, unless its cell is not connected.

    The list is changed in place. An entry whose cell has several names is
    replaced by one entry for each name.
    """
    apply_name_option(entries, hints.name or "")
    split_entries = []
    for entry in entries:
        if entry.is_final:
            split_entries.append(entry)
        else:
            split_entries += [replace(entry, text_part=name)
                              for name in names_in_cell(entry.cell.text)]
    entries[:] = split_entries

    for entry in unclassified(entries):
        # Stage 1 has replaced any bytes that it could not decode with U+FFFD.
        if "\ufffd" in entry.text:
            raise entry.cell.problem("this is not UTF-8; name the file's "
                                     "encoding, as in --encoding cp1252")
        if PLACEHOLDER.fullmatch(entry.lower_text):
            entry.is_final = True
            findings.questions.append(name_question(
                entry, entries, "this is not a valid name. What is this "
                "element called? Use nc if it is not connected.", "nc"))
            continue
        try:
            if symbol := labels.parse_symbol(entry.text):
                entry.labels = [symbol]
            elif is_linked_name(entry.text):
                entry.labels = labels.parse(entry.lower_text)
                entry.is_linked = True
            elif NUMBERED_PART.fullmatch(entry.lower_text):
                entry.labels = labels.parse(entry.text)
        except Problem as error:
            raise entry.cell.problem(error) from error

    connected = [entry for entry in entries
                 if entry.is_final or not NOT_CONNECTED.fullmatch(entry.text)]
    find_segments(connected, hints, findings)
    translate_letters(connected, hints, findings)
    find_points_named_h(connected)
    # Pass all entries, because `connected` lacks any dash that is a minus.
    find_half_digit_and_minus(entries, findings)
    find_icons(entries, hints, findings)
