# SPDX-License-Identifier: GPL-2.0-only
"""How a table spells the parts of digits: 1A, A1, DIG1_A, or A1 for 1a."""

import re
from typing import Callable, Iterable, NamedTuple, Optional

from ..model.glass import SEGMENTS

SEVEN = "abcdefg"
# Makers' letters, in our order of strokes
CONVENTIONS = {
    "g1, g2 and h to m": " ".join(SEGMENTS[14]),
    "a1, a2 and so on to m": " ".join(SEGMENTS[16]),
    "A to N, as Varitronix has them": "a b c d e f g k h i j n m l",
    "as ST has them": "a b c d e f g m h j k q p n",
    "A to U": "a b c d f e g h u p k m n t s r",
}
MARKS = {
    "point": r"d\.?p\.?|p|pt|dot|point|dec|decimal(?: ?point)?|\.",
    "colon": r"col|cl|colon|:",
    "minus": r"minus(?: ?sign)?|neg|negative|sign|−",
    "plus": r"plus(?: ?sign)?|\+",
}
JOIN = r"[-_. ]?"
PART = r"([a-z]{1,7}|[adg][12])"


class Part(NamedTuple):
    """Strokes of a digit, both as the table has them."""

    digit: int
    letters: tuple[str, ...]


class Mark(NamedTuple):
    """A point, colon or sign, and the word and number that it goes by."""

    kind: str
    word: str
    number: Optional[int]
    # The number comes first, so it is a digit's and no mere count.
    firm: bool


def letters(text: str) -> tuple[str, ...]:
    """One stroke, or several of the seven that share an element."""
    shared = set(text) <= set(SEVEN) and len(set(text)) == len(text)
    return tuple(text) if shared else (text,)


def number_first(word: str) -> Optional[Part]:
    """1A, 1-G2, 1BC, DIG1_A"""
    found = re.fullmatch(
        rf"(?:(?:d|dig|digit|seg|s)[ _]?)?([0-9]{{1,4}}){JOIN}{PART}", word)
    return Part(int(found[1]), letters(found[2])) if found else None


def letter_first(word: str) -> Optional[Part]:
    """A1, G2-1, BC1"""
    found = (re.fullmatch(r"([a-z]{1,7}[12]?)[-_.]([0-9]{1,4})", word)
             or re.fullmatch(r"([a-z]{1,7}) ?([0-9]{1,4})", word))
    return Part(int(found[2]), letters(found[1])) if found else None


def prefixed(word: str) -> Optional[Part]:
    """A1A or LCD0-a, where a word of the maker's comes before the digit"""
    found = re.fullmatch(rf"[a-z]{{1,7}}[ _]?([0-9]{{1,4}}){JOIN}{PART}", word)
    return Part(int(found[1]), letters(found[2])) if found else None


def lettered(word: str) -> Optional[Part]:
    """A1 or Aa for stroke a of the first digit"""
    found = re.fullmatch(rf"([a-z]){JOIN}([1-7a-g])", word)
    if not found:
        return None
    stroke = SEVEN[int(found[2]) - 1] if found[2].isdigit() else found[2]
    return Part(ord(found[1]) - ord("a") + 1, (stroke,))


Spelling = Callable[[str], Optional[Part]]


def choose(texts: Iterable[str], seven: Iterable[str]) -> Spelling:
    """The spelling under which the most digits come out whole."""
    words, wanted = [text.lower() for text in texts], set(seven)

    def merit(spelling: Spelling) -> tuple[int, int]:
        digits: dict[int, set[str]] = {}
        for word in words:
            if part := read(word, spelling):
                digits.setdefault(part.digit, set()).update(part.letters)
        sizes = [len(wanted & each) for each in digits.values()]
        return (sum(size >= 6 for size in sizes),
                0 if spelling in (lettered, prefixed) else sum(sizes))

    return max((number_first, letter_first, prefixed, lettered), key=merit)


def read(text: str, spelling: Spelling) -> Optional[Part]:
    """A cell as strokes of one digit, such as 1B, 1B/1C or 1B,C."""
    if whole := spelling(text):
        return whole
    first, *rest = re.split(r" ?[/,+& ] ?", text)
    parts = [spelling(first)]
    for word in rest:
        bare = parts[0] and re.fullmatch("[a-z][12]?", word) and Part(
            parts[0].digit, (word,))
        parts.append(spelling(word) or bare or None)
    found = [part for part in parts if part]
    if len(found) < len(parts) or len({part.digit for part in found}) > 1:
        return None
    return Part(found[0].digit, sum((part.letters for part in found), ()))


def mark(text: str, spelling: Spelling = number_first) -> Optional[Mark]:
    """A cell as a mark. Its digit may be spelt as that of a stroke is."""
    number = "[0-9]{1,4}|[a-z]" if spelling is lettered else "[0-9]{1,4}"
    prefix = "[a-z]{1,7}_?" if spelling is prefixed else "d|dig|digit"
    for kind, words in MARKS.items():
        for firm, pattern in enumerate((
                rf"(?P<word>{words})(?:[-_. #]?(?P<n>{number}))?",
                rf"(?:{prefix})? ?(?P<n>{number}){JOIN}(?P<word>{words})")):
            if found := re.fullmatch(pattern, text):
                given = found["n"]
                if not given and found["word"] in ("pt", "dec", "cl"):
                    return None
                return Mark(kind, found["word"], None if not given else
                            int(given) if given.isdigit()
                            else ord(given) - ord("a") + 1, bool(firm))
    return None


def convention(used: set[str]) -> Optional[str]:
    """The one convention that has these letters, or failing that, more."""
    for fits in (set.__eq__, set.__le__):
        found = [name for name, known in CONVENTIONS.items()
                 if fits(used, set(known.split()))]
        if len(found) == 1:
            return found[0]
    return None
