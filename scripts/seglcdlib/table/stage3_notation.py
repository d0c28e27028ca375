# SPDX-License-Identifier: GPL-2.0-only
"""Parse the names that LCD data sheets give to the parts of a digit.

A digit consists of segments, which are the bars a to g on a 7-segment digit.
Vendors write segment b of digit 1 in four different notations:

    1B or DIG1_B   the digit's number, then the segment's letter
    B1             the segment's letter, then the digit's number
    LCD1B          any prefix, then the digit's number and the segment's letter
    A2 or Ab       a letter for the digit (A is digit 1), then the segment as a
                   number (2 is segment b) or as a letter

The notations overlap: in the fourth, B1 would mean segment a of digit 2.
choose_notation() therefore picks one notation for a whole pin table.

"Punctuation" means a decimal point, a colon, a minus sign or a plus sign. The
other stage 3 modules call the parse_*() functions with text in lower case.
"""

import re
from typing import Callable, Iterable, NamedTuple, Optional

from ..model.glass import SEGMENTS

SEVEN_SEGMENTS = "abcdefg"
# Vendors disagree about the letters for 14-segment and 16-segment digits. Each
# key is the name of a convention, for messages. Each value lists the
# convention's letters in the order of seglcd's own letters. For example, the
# eighth of 14 segments is called g2 by seglcd, and k by the vendor Varitronix.
LETTER_CONVENTIONS = {
    "seglcd's own 14-segment convention": " ".join(SEGMENTS[14]),
    "seglcd's own 16-segment convention": " ".join(SEGMENTS[16]),
    "Varitronix's A to N convention": "a b c d e f g k h i j n m l",
    "ST's convention": "a b c d e f g m h j k q p n",
    "the A to U convention": "a b c d f e g h u p k m n t s r",
}
# The words for each kind of punctuation. "point" is the decimal point.
PUNCTUATION_WORDS = {
    # "dp", "d.p.", "p", "decimal point", "." and so on
    "point": r"d\.?p\.?|p|pt|dot|point|dec|decimal(?: ?point)?|\.",
    "colon": r"col|cl|colon|:",
    "minus": r"minus(?: ?sign)?|neg|negative|sign|−",
    "plus": r"plus(?: ?sign)?|\+",
}
# These words only mean punctuation if they have a number, as in "pt1".
WORDS_THAT_NEED_A_NUMBER = ("pt", "dec", "cl")
# The optional character between a digit's number and a segment, as in "1-a"
SEPARATOR = r"[-_. ]?"
# One or more segment letters ("a", "bc"), or half of a split segment ("g2")
SEGMENT_LETTERS = r"([a-z]{1,7}|[adg][12])"


class DigitSegments(NamedTuple):
    """The segments of one digit that a table cell names.

    Both fields use the table's own numbers and letters. There are several
    letters if the segments are wired together, as in 1BC.
    """

    digit: int
    letters: tuple[str, ...]


class Punctuation(NamedTuple):
    """A decimal point, a colon or a sign that a table cell names.

    For example, "dp3" gives Punctuation("point", "dp", 3, False).
    """

    # A key of PUNCTUATION_WORDS. Stage 4 may change "point" to "lead".
    kind: str
    # The cell's text without its number
    word: str
    # The cell's number, or None if it has no number
    number: Optional[int]
    # True if the number certainly identifies a digit. "3dp" belongs to digit
    # 3, whereas "dp3" may just be the third decimal point of the LCD.
    names_digit: bool


# A function that parses a segment name in one notation, or returns None
Notation = Callable[[str], Optional[DigitSegments]]


def split_letters(text: str) -> tuple[str, ...]:
    """Split the letters of segments that are wired together.

    Text that consists of different letters from a to g is split, so "bc" gives
    ("b", "c"). Any other text is a single name, so "g2" gives ("g2",).
    """
    only_a_to_g = set(text) <= set(SEVEN_SEGMENTS)
    no_repeats = len(set(text)) == len(text)
    return tuple(text) if only_a_to_g and no_repeats else (text,)


def letter_to_number(letter: str) -> int:
    """Return 1 for "a", 2 for "b", and so on."""
    return ord(letter) - ord("a") + 1


def parse_after_prefix(prefix: str, text: str) -> Optional[DigitSegments]:
    """Parse a name such as "1a" that follows the pattern `prefix`."""
    match = re.fullmatch(prefix + "([0-9]{1,4})" + SEPARATOR + SEGMENT_LETTERS,
                         text)
    if not match:
        return None
    return DigitSegments(int(match[1]), split_letters(match[2]))


def parse_number_first(text: str) -> Optional[DigitSegments]:
    """Parse a name such as "1a", "1-g2", "1bc", "dig1_a" or "seg1a"."""
    return parse_after_prefix("(?:(?:d|dig|digit|seg|s)[ _]?)?", text)


def parse_segment_first(text: str) -> Optional[DigitSegments]:
    """Parse a name such as "a1", "bc1" or "g2-1", which are all in digit 1."""
    # Segment g2 needs a separator, because "g21" is segment g of digit 21.
    match = (re.fullmatch(r"([a-z]{1,7}[12]?)[-_.]([0-9]{1,4})", text)
             or re.fullmatch(r"([a-z]{1,7}) ?([0-9]{1,4})", text))
    if not match:
        return None
    return DigitSegments(int(match[2]), split_letters(match[1]))


def parse_with_prefix(text: str) -> Optional[DigitSegments]:
    """Parse a name such as "lcd1b" or "x1-b", ignoring the "lcd" or "x"."""
    return parse_after_prefix("[a-z]{1,7}[ _]?", text)


def parse_digit_as_letter(text: str) -> Optional[DigitSegments]:
    """Parse a name such as "c2" or "cb", for segment b of digit 3."""
    match = re.fullmatch(rf"([a-z]){SEPARATOR}([1-7a-g])", text)
    if not match:
        return None
    digit_letter, segment = match.groups()
    if segment.isdigit():
        segment = SEVEN_SEGMENTS[int(segment) - 1]
    return DigitSegments(letter_to_number(digit_letter), (segment,))


def parse_segments(text: str, notation: Notation) -> Optional[DigitSegments]:
    """Parse a cell that names segments of one digit: "1b", "1b/1c" or "1b,c".

    Return None if the cell names anything else, or more than one digit.
    """
    if segments := notation(text):
        return segments
    # Split at "/", ",", "+", "&" or a space.
    first_word, *other_words = re.split(r" ?[/,+& ] ?", text)
    first = notation(first_word)
    if not first:
        return None
    letters = first.letters
    for word in other_words:
        segments = notation(word)
        if not segments and re.fullmatch("[a-z][12]?", word):
            # A segment without a digit, such as the "c" in "1b,c"
            segments = DigitSegments(first.digit, (word,))
        if not segments or segments.digit != first.digit:
            return None
        letters += segments.letters
    return DigitSegments(first.digit, letters)


def choose_notation(texts: Iterable[str], basic_letters: set[str]) -> Notation:
    """Return the notation that best explains the cell texts of a table.

    `basic_letters` holds the table's letters for the seven basic segments.
    These are a to g, unless the user has given other letters with --strokes.

    The best notation finds the most digits that have at least six of the seven
    segments. In a tie, the notation that finds the most segments wins.
    """
    words = [text.lower() for text in texts]

    def score(notation: Notation) -> tuple[int, int]:
        letters_by_digit: dict[int, set[str]] = {}
        for word in words:
            if segments := parse_segments(word, notation):
                letters_by_digit.setdefault(segments.digit, set()).update(
                    segments.letters)
        counts = [len(basic_letters & letters)
                  for letters in letters_by_digit.values()]
        plausible_digits = sum(count >= 6 for count in counts)
        # These two notations also match many icon names, so their segment
        # count is not used. They only win by finding more digits.
        if notation in (parse_with_prefix, parse_digit_as_letter):
            return plausible_digits, 0
        return plausible_digits, sum(counts)

    return max((parse_number_first, parse_segment_first, parse_with_prefix,
                parse_digit_as_letter), key=score)


def parse_punctuation(text: str, notation: Notation = parse_number_first
                      ) -> Optional[Punctuation]:
    """Parse a name such as "dp", "dp3", "3dp", "dig2_col" or "minus".

    `notation` is the table's notation for segments. A table that writes
    "lcd3a" may also write "lcd3dp", and a table that uses the letter c for
    digit 3 may write "c-dp".
    """
    number_pattern = "[0-9]{1,4}"
    if notation is parse_digit_as_letter:
        number_pattern += "|[a-z]"
    prefix = "[a-z]{1,7}_?" if notation is parse_with_prefix else "d|dig|digit"

    for kind, words in PUNCTUATION_WORDS.items():
        word_group = f"(?P<word>{words})"
        number_group = f"(?P<number>{number_pattern})"
        # "dp", "dp3" or "dp#3"
        word_first = re.fullmatch(
            f"{word_group}(?:[-_. #]?{number_group})?", text)
        # "3dp" or "dig3_dp"
        match = word_first or re.fullmatch(
            f"(?:{prefix})? ?{number_group}{SEPARATOR}{word_group}", text)
        if not match:
            continue
        if not match["number"]:
            if match["word"] in WORDS_THAT_NEED_A_NUMBER:
                return None
            number = None
        elif match["number"].isdigit():
            number = int(match["number"])
        else:
            number = letter_to_number(match["number"])
        return Punctuation(kind, match["word"], number,
                           names_digit=not word_first)
    return None


def find_convention(letters: set[str]) -> Optional[str]:
    """Return the key in LETTER_CONVENTIONS that fits a table's letters.

    Prefer a convention with exactly these letters to a convention that also
    has other letters. Return None if there is no unique match.
    """
    conventions = {name: set(text.split())
                   for name, text in LETTER_CONVENTIONS.items()}
    exact = [name for name in conventions if conventions[name] == letters]
    if len(exact) == 1:
        return exact[0]
    supersets = [name for name in conventions if conventions[name] >= letters]
    return supersets[0] if len(supersets) == 1 else None
