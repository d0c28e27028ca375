# SPDX-License-Identifier: GPL-2.0-only
"""Give each cell of a pin table our name for it.

A cell can only be judged among the others: L1 is a stroke where digits have
fourteen, and an icon where they have seven.
"""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Optional, Sequence

from .. import Problem
from ..model import labels
from ..model.glass import SEGMENTS
from ..model.labels import Label
from . import stage3_notation as notation
from .cells import BLANK, REMARK, STROKE, Cell
from .hints import Findings, Hints, Question
from .stage3_notation import SEVEN, Mark, Part

# With fewer letters beyond the seven, those are not a digit's strokes.
WIDE = 4
# What a spreadsheet puts in place of a value, and a worksheet before a guess
DOUBTFUL = re.compile(
    r"#(?:n/a|ref!|value!|name\?|div/0!|num!|null!)|\?[^?].*")
# What may name a stroke within a word: a letter, or a last figure
STROKE_NAME = re.compile(r"(?<![a-z])[a-g](?![a-z])|[a-g]$|[1-9]$")
# Punctuation that separates or encloses cells, and so is left over from a
# layout that was split wrongly: "{ A", ", F", "BAT;" or "& BAT"
SEPARATOR = re.compile(r"""[{}]|^[,;|]|[,;|]$|^[&/\\:=!] | [&/\\:=!]$|"""
                       r"""^["(\[][^")\]]+$|^[^(\[]+[)\]]$""")
HALF = re.compile(r"b[/,+& ]?c|half(?: ?digit)?|1|1k|1000")


@dataclass(eq=False)
class Entry:
    """A cell that names an element, and what it has been taken for."""

    cell: Cell
    pin: int
    element: int
    part: Optional[Part] = None
    mark: Optional[Mark] = None
    # The result; until then, what --name says
    labels: list[Label] = field(default_factory=list)
    given: bool = False
    # What counts of the cell, if that is not all of it
    piece: str = ""

    @property
    def text(self) -> str:
        """What names the element."""
        return self.piece or self.cell.text

    @property
    def word(self) -> str:
        """The same in lower case."""
        return self.text.lower()

    @property
    def free(self) -> bool:
        """Whether it has been taken for nothing so far."""
        return not (self.part or self.mark or self.given or self.labels)


Digits = dict[int, dict[str, Entry]]


def some(entries: Sequence[Entry]) -> str:
    """Cells in a few words."""
    texts = list(dict.fromkeys(entry.cell.text for entry in entries))
    return ", ".join(texts[:12]) + (" and more" if len(texts) > 12 else "")


def ask_name(entry: Entry, entries: Sequence[Entry], text: str,
             example: str) -> Question:
    """A question that --name answers, for this cell alone."""
    twins = sum(other.word == entry.word for other in entries) > 1
    cell = f"{entry.cell.text}@{entry.pin}" if twins else entry.cell.text
    return Question(entry.cell.about(text), "name", example, f"{cell}=")


def apply_names(entries: Sequence[Entry], option: str) -> None:
    """--name CELL=NAME,CELL@PIN=NAME"""
    if re.sub(r"[^=]+=[^,]*(?:,|$)", "", option):
        raise Problem(f"--name: {option!r} is not CELL=NAME, as in P2=2col")
    for cell, name in re.findall(r"([^=]+)=([^,]*)(?:,|$)", option):
        text, pin = re.findall(r"(?s)(.+?)(?:@([0-9]{1,4}))?$", cell.strip()
                               or "?")[0]
        on_pin = [entry for entry in entries
                  if not pin or entry.pin == int(pin)]
        found = ([entry for entry in on_pin if entry.cell.text == text] or
                 [entry for entry in on_pin if entry.word == text.lower()])
        if not found:
            raise Problem(f"--name: the table has no cell {cell!r}")
        try:
            named = [] if Cell(name.strip(), 0, 0).blank \
                else labels.parse(name)
        except Problem as error:
            raise Problem(f"--name {cell}={name}: {error}") from error
        for entry in found:
            entry.labels, entry.given = named, True


def own_letters(hints: Hints) -> list[str]:
    """--strokes"""
    names = (hints.strokes or "").lower().replace(",", " ").split()
    if names and (len(names) not in SEGMENTS or len(set(names)) != len(names)):
        raise Problem("--strokes needs 7, 14 or 16 different names")
    # The notation has made letters of the numbers 1 to 7.
    return [SEVEN[int(name) - 1] for name in names] \
        if sorted(names) == list("1234567") else names


def gather(entries: Sequence[Entry]) -> Digits:
    """The entry of each stroke of each digit, by the table's names."""
    digits: Digits = {}
    for entry in entries:
        if entry.part:
            for letter in entry.part.letters:
                digits.setdefault(entry.part.digit, {})[letter] = entry
    return dict(sorted(digits.items()))


def find_strokes(entries: Sequence[Entry], hints: Hints,
                 findings: Findings) -> None:
    """Decide which cells are strokes."""
    own = own_letters(hints)
    seven = set(own if len(own) == 7 else SEVEN)
    free = [entry for entry in entries if entry.free]
    style = notation.choose((entry.word for entry in free), seven)
    if style is notation.lettered:
        findings.assumed.append("the letters A, B and on are the digits, and "
                                "what follows one is its segment, a to g")
        if not own and any(re.fullmatch(r"[a-z][-_. ]?7", entry.word)
                           for entry in free):
            findings.guesses.append(Question(
                "the segments have numbers, and 1 to 7 are read as a to g. "
                "Which are the top, upper right, lower right, bottom, lower "
                "left, upper left and middle?", "strokes", "1 2 3 4 5 6 7"))
    for entry in free:
        entry.part = notation.read(entry.word, style)
        # P may yet turn out to be a stroke.
        if entry.part and any(letter.rstrip("12")[1:] and letter not in own
                              for letter in entry.part.letters):
            entry.part = None

    digits = gather(free)
    whole = [n for n, has in digits.items() if len(seven & set(has)) > 3]
    for entry in free:
        if not entry.part:
            continue
        number, letters = entry.part
        has = set(digits[number])
        beside = number in range(min(whole, default=1) - 1,
                                 max(whole, default=0) + 2)
        taken = letters[1:] and any(
            other.part == (number, (letter,))
            for other in free for letter in letters)
        if taken or not (set(letters) <= seven or len(has - seven) >= WIDE) \
                or number not in whole and not (
                    len(has & seven) > 1 and (beside or hints.partial)
                    or beside and hints.partial):
            entry.part = None

    # A table may mix 1A and A1, but only where that fills a gap.
    digits = gather(free)
    for entry in free:
        for other in (notation.number_first, notation.letter_first):
            part = notation.read(entry.word, other)
            if entry.free and part and style is not notation.lettered \
                    and part.digit in digits and set(part.letters) <= (
                        seven - set(digits[part.digit])) \
                    and len(set(digits[part.digit]) - seven) < WIDE:
                entry.part = part
    for entry in free:
        if entry.free:
            entry.mark = notation.mark(entry.word, style)


def translate(entries: Sequence[Entry], hints: Hints,
              findings: Findings) -> None:
    """Put our letters for the maker's."""
    own = own_letters(hints)
    digits = gather(entries)
    wide = {number for number, has in digits.items()
            if len(own) == 7 or len(set(has) - set(SEVEN)) >= WIDE}
    if not wide:
        return
    used = {letter for number in wide for letter in digits[number]}
    if not own:
        name = notation.convention(used) or notation.convention(used - {"p"})
        if name:
            own = notation.CONVENTIONS[name].split()
            findings.assumed.append(
                f"the letters of the {len(own)} segments are {name}: "
                f"--strokes '{' '.join(own)}'")
        else:
            findings.questions.append(Question(
                f"the segments are called {' '.join(sorted(used))}, which is "
                "not a known convention. Which are they, in the order "
                f"{' '.join(SEGMENTS[16 if len(used) > 15 else 14])}?",
                "strokes", " ".join(sorted(used))))
            own = sorted(used)[:16 if len(used) > 15 else 14]
    ours = dict(zip(own, SEGMENTS[7 if len(own) == 7 else
                                  16 if len(own) > 14 else 14]))
    for entry in entries:
        if entry.part and entry.part.digit in wide:
            if set(entry.part.letters) <= set(ours):
                entry.part = entry.part._replace(letters=tuple(
                    ours[letter] for letter in entry.part.letters))
            else:
                entry.part, entry.mark = None, notation.mark(entry.word)


def is_half(strokes: Sequence[str]) -> bool:
    """Whether a digit with these strokes can only be a 1."""
    return set(strokes) == {"b", "c"}


def find_meter_parts(entries: Sequence[Entry], findings: Findings) -> None:
    """The half digit and the minus, which makers often name by their look."""
    def marked(*kinds: str) -> bool:
        return any(entry.mark and entry.mark.kind in kinds or any(
            label.name in kinds and not label.icon for label in entry.labels)
            for entry in entries)

    digits = gather(entries)
    free = [entry for entry in entries if entry.free]
    dashes = [entry for entry in free if entry.word in ("-", "–")]
    unwired = any(entry.cell.blank and entry not in dashes for entry in free)
    halved = any(is_half(list(has)) for has in digits.values()) or any(
        label.name in SEVEN and not label.icon
        for entry in entries for label in entry.labels)

    # A K is as likely to mean kilo, so it needs the company of a sign.
    halves = [entry for entry in free if HALF.fullmatch(entry.word)] or [
        entry for entry in free if entry.word == "k" and len(digits) in (3, 4)
        and (marked("minus", "plus") or len(dashes) == 1 and unwired)
        and not any(other.word in ("m", "v", "ohm", "ω") for other in free)]
    if digits and not halved and len(halves) == 1:
        halved, halves[0].labels = True, [Label("b", 1), Label("c", 1)]
        halves[0].given = True
        findings.assumed.append(f"{some(halves)} is a half digit, at the left")

    if len(dashes) == 1 and not marked("minus"):
        if marked("plus") or halved and unwired:
            dashes[0].mark = Mark("minus", "-", None, False)
        else:
            findings.suspicious.append(dashes[0].cell.about(
                "taken for no connection; if it is the minus, give "
                "--name=-=minus"))


def find_points_called_h(entries: Sequence[Entry]) -> None:
    """On digits of seven strokes, an eighth is the point."""
    digits = gather(entries)
    found = {entry: part.digit for entry in entries if entry.free
             for style in (notation.number_first, notation.letter_first)
             if (part := style(entry.word)) and part.letters == ("h",)
             and part.digit in digits and any(
                 style(other.word) for other in digits[part.digit].values())}
    for entry, number in found.items():
        entry.mark = Mark("point", "h", number, True)


def question_icons(icons: Sequence[Entry], has_digits: bool,
                   findings: Findings) -> None:
    """Icons that come in sets of a to g are digits in a spelling unknown."""
    sets: dict[tuple[str, str, bool], dict[str, Entry]] = {}
    for entry in icons:
        for found in STROKE_NAME.finditer(entry.word):
            sets.setdefault((entry.word[:found.start()],
                             entry.word[found.end():], found[0].isdigit()),
                            {})[found[0]] = entry
    lettered = [each for (before, _, numbers), each in sets.items()
                if not numbers and len(each) >= 6]
    numbered = [each for (before, _, _), each in sets.items()
                if set("1234567") <= set(each) <= set("12345678")
                and "#" not in before]
    for each in (lettered or (numbered[:1] if numbered[1:] and not has_digits
                              else []))[:1]:
        cells = list(each.values())
        findings.questions.append(Question(cells[0].cell.about(
            f"{some(cells)} look like the segments of a digit. If they are, "
            "spell them as in 1A to 1G. Are they really icons?"), "icons"))


def name_icons(entries: Sequence[Entry], hints: Hints, findings: Findings
               ) -> None:
    """All that is left is an icon, or on several elements a bar."""
    icons = [entry for entry in entries
             if entry.free and not BLANK.fullmatch(entry.text)]
    cases = Counter(text.lower() for text in {e.cell.text for e in icons})
    for entry in icons:
        text = entry.cell.text if cases[entry.word] > 1 else entry.word
        if SEPARATOR.search(text) and not entry.word.startswith("icon:"):
            raise entry.cell.problem(
                "this name contains punctuation that seems to separate cells. "
                f"Remove it, or write icon:{entry.text} to keep it")
        try:
            entry.labels = [labels.parse_icon(
                re.sub("(?i)^icon: ?", "", text))]
        except Problem as error:
            raise entry.cell.problem(error) from error

    if not hints.icons:
        question_icons([each for each in icons if "icon:" not in each.word],
                       bool(gather(entries)), findings)
    alike = [entry for entry in icons if re.match(
        r"[0-9]+[-_. ]?[a-z]\b|[a-z][-_. ]?[0-9]+\b|[0-9]+:", entry.word)]
    if alike:
        findings.assumed.append(f"{some(alike)}: icons, not segments")

    shared: dict[Label, list[Entry]] = {}
    for entry in entries:
        if entry.labels and entry.labels[0].icon and not entry.labels[0].level:
            shared.setdefault(entry.labels[0], []).append(entry)
    for label, steps in shared.items():
        if len(steps) > 1:
            for level, entry in enumerate(steps, 1):
                entry.labels = [replace(label, level=level)]
            findings.assumed.append(
                f"{some(steps)} is on {len(steps)} elements, which make one "
                f"bar in the table's order; brightness {len(steps)} is all")


def pieces(text: str) -> list[str]:
    """What counts of a cell: not a remark, and each name that shares it."""
    def is_part(word: str) -> bool:
        return bool(STROKE.fullmatch(word) or notation.mark(word.lower()))

    if found := REMARK.fullmatch(text):
        for word in found.groups():
            if is_part(word):
                return [word]
        return [found[1] if BLANK.fullmatch(found[1]) else text]
    symbols = re.split(r"(?i) ?/ ?(?=[0-9]*(?:symbol|unit):)", text)
    if labels.SYMBOL.match(text) and symbols[1:]:
        return symbols
    words = re.split(r" ?[/,&] ?", text)
    return words if all(map(is_part, words)) and not all(
        map(STROKE.fullmatch, words)) and any(
            re.search("[0-9]", word) for word in words) else [text]


def classify(entries: list[Entry], hints: Hints, findings: Findings) -> None:
    """Take each cell for strokes, a mark, an icon or nothing."""
    apply_names(entries, hints.name or "")
    entries[:] = [replace(entry, piece=piece) for entry in entries for piece
                  in ([""] if entry.given else pieces(entry.cell.text))]
    for entry in entries:
        if "\ufffd" in entry.word and not entry.given:
            raise entry.cell.problem("this is not UTF-8; name the file's "
                                     "encoding, as in --encoding cp1252")
        if entry.free and DOUBTFUL.fullmatch(entry.word):
            entry.given = True
            findings.questions.append(ask_name(
                entry, entries, "this is no name. What is the element? If "
                "there is none, call it nc.", "nc"))
        try:
            if entry.free and (symbol := labels.parse_symbol(entry.text)):
                entry.labels = [symbol]
        except Problem as error:
            raise entry.cell.problem(error) from error
    wired = [entry for entry in entries
             if not BLANK.fullmatch(entry.text) or entry.given]
    find_strokes(wired, hints, findings)
    translate(wired, hints, findings)
    find_points_called_h(wired)
    find_meter_parts(entries, findings)
    name_icons(entries, hints, findings)
