# SPDX-License-Identifier: GPL-2.0-only
"""The text rules, on regular and irregular glass."""

import itertools
import string

import pytest

from harness import reference, texts
from harness.benches import panel
from harness.native import Text
from harness.reference import drawn

LINES = {shape: glass.lines[0] for shape, glass in texts.GLASSES.items()}


@pytest.mark.parametrize("shape, text, cells", [
    ("8.8.8.8", "12.34", "1|2.|3|4"), ("8.8.8.8", "12", "1|2| | "),
    ("8.8.8.8", ".5", " .|5| | "), ("8.8.8.8", "21,5°", "2|1.|5|°"),
    ("8.8.8.8", "22.1", "2|2.|1| "), ("8.8.8.8", "1..2", "1.| .|2| "),
    ("8.8.8.8", "1.2.3.4", "1.|2.|3.|4"), ("8.8.8.8", "-1", "-|1| | "),
    ("8.8.8.8", "µ−º\xa0", "u|-|°| "), ("8.8.8.8", "ñÖ–€", "n|O|-|?"),
    ("8.8.8.8", "\ufeffe\u03011\ufeff", "e|1| | "),
    ("8.8.8.8", b"\xe9\xb0\xc0\xae", "e|°|A|?"),
    ("8.8.8.8", "😀1", "?|1| | "), ("8.8.8.8", "1:2", "1.|2| | "),
    ("8.8.8.8", "9:59", "9.|5|9| "), ("8.8.8.8", "A:2", "A|:|2| "),
    ("8888", "9:59", "9|:|5|9"),
    ("88:88", "9:45", " |9:|4|5"), ("88:88", "12 34", "1|2|3|4"),
    ("88:88", "1.5", "1|.|5| "), ("88:88", " 9 45", " |9|4|5"),
    ("88:88:88", "12 34:56", "1|2|3|4:|5|6"),
    ("88.::88.", "12.:34.", "1|2.:|3|4."),
    ("-188.8", "5.3", " | |5.|3"), ("-188.8", "-12.5", "~ |1|2.|5"),
    ("-188.8", "199.9", "1|9|9.|9"), ("-188.8", "−5", "~ |5| | "),
    ("-188.8", "i", " |i| | "), ("X.X.X.", "K.W°", "K.|W|°"),
    ("WW:W", "AD:°", "A|D:|°"), ("shared", "2", "2| "),
    ("shared", "0", " |0"),
    ("28:88", "07:30", " |7:|3|0"), ("28:88", "07 30", " |7|3|0"),
    ("28:88", "20:50", "2|0:|5|0"), ("88:88", "07:30", "0|7:|3|0"),
    ("88:88", "12 Ab", "1|2|A|b"),
])
def test_text_stands_still(shape, text, cells):
    shown = Text(LINES[shape])
    shown.write("8" * len(LINES[shape].digits))
    assert shown.write(text) == drawn(LINES[shape], cells)
    assert not shown.scrolls and not shown.write("")


@pytest.mark.parametrize("shape", LINES)
def test_random_texts_match_the_reference(shape):
    shown = Text(LINES[shape], moves=False)
    for text, shown.right, shown.overflow, lit in texts.cases(shape, 100):
        assert shown.write(text) == lit, text


@pytest.mark.parametrize("shape, text", [
    ("8888", "12345"), ("8888", "1.2:345"), ("X.X.X.", "AB.C°.D"),
    ("X.X.X.", ".5AB"), ("-188.8", "2999"), ("-188.8", "-2345"),
    ("8.:1.88", "234"), ("X.X.X.", "12:34:56")])
def test_scrolling_takes_each_step_in_turn(shape, text):
    shown = Text(LINES[shape])
    assert [shown.write(text), *(shown.step() for _ in range(29))] == [
        *itertools.islice(reference.scrolled(LINES[shape], text), 30)]


@pytest.mark.parametrize("texts", [["12 Sv"], ["12:Sv", "12 Sv"], ["IO 12"]])
def test_a_space_is_no_colon_beside_what_looks_like_a_figure(texts):
    shown = Text(LINES["88:88"])
    *_, lit = map(shown.write, texts)
    assert shown.scrolls and lit == drawn(LINES["88:88"],
                                          "|".join(texts[-1][:4]))


@pytest.mark.parametrize("shape, text", [("28:88", "12t1"), ("shared", "7")])
def test_tied_strokes_never_make_another_character(shape, text):
    line = LINES[shape]
    tied = next(digit for digit in line.digits if len(digit.segments) == 7
                and len(set(digit.segments.values())) < 7)
    shown = Text(line)
    for lit in (shown.write(text), *(shown.step() for _ in text)):
        strokes = {name for name, e in tied.segments.items() if e in lit}
        assert strokes in [reference.font(7)[char] for char in text + " "]


def test_a_middle_bar_in_one_piece_takes_every_figure_and_most_letters():
    line = panel("X").lines[0]
    line.digits[0].segments["g2"] = line.digits[0].segments["g1"]
    shown = Text(line)
    assert [char for char in string.digits + string.ascii_uppercase
            if not shown.write(char)] == ["G"]


@pytest.mark.parametrize("shape", ["8", "X.X.X.", "WW:W"])
def test_every_glyph_of_the_font(shape):
    shown = Text(LINES[shape])
    for char in map(chr, range(33, 127)):
        assert shown.write(char) == reference.still(LINES[shape], char), char


WIDE = panel("X." * 16).lines[0]


@pytest.mark.parametrize("text, same", [
    ("1,234.5", "1234.5"), ("1.234,5", "1234.5"), ("1,234,567", "1234567"),
    ("-12.345.678,90 t", "-12345678.90 t"), ("1,234.5,", "1234.5,"),
    ("a1,000.0 2,000.0", "a1000.0 2000.0"),
    ("Łódź", "Lodz"), ("Œuvre ĳs", "OEuvre ijs"), ("Maß", "Mass"),
    (b"\xdf" * 8, "s" * 16), ("‘a’ “b”", "'a' \"b\""), ("CO₂ 41", "CO2 41"),
    ("5 m³", "5 m3"), ("10³", "10?"), ("10²³", "10??"), ("2.⁵", "2.?"),
    ("⁴5", "?5"), ("1€ £ Ω", "1? ? ?")])
def test_what_is_drawn_as_plainer_text(text, same):
    assert Text(WIDE).write(text) == Text(WIDE).write(same)
    assert Text(WIDE).write(text) == reference.still(WIDE, text)


@pytest.mark.parametrize("text", [
    "1,234", "1.234", "192.168.100.200", "1.234.567", "1234,567.8", "1,23.4",
    "1,2345.6", "1,234,56", "1,234.5.6", ",123,456"])
def test_marks_that_may_be_points_stay(text):
    points = {digit.point for digit in WIDE.digits}
    assert len(Text(WIDE).write(text) & points) == sum(map(text.count, ".,"))


def test_every_latin_letter_draws_a_letter():
    for char in map(chr, range(0x100, 0x180)):
        assert Text(WIDE).write(char) == reference.still(WIDE, char) \
            != reference.still(WIDE, "?"), char


def test_a_clock_does_not_move_when_its_point_blinks():
    line = LINES["8.8.8.8"]
    assert [*map(Text(line).write, ("9:59", "9 59", "9:59"))] == [
        drawn(line, f"9{point}|5|9| ") for point in (".", "", ".")]


def test_a_point_that_takes_a_digit_is_stroke_d():
    digits = LINES["88:88"].digits
    for text in ("1.5", "1,5"):
        assert Text(LINES["88:88"]).write(text) & {
            *digits[1].segments.values()} == {digits[1].segments["d"]}
