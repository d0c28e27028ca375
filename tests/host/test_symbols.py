# SPDX-License-Identifier: GPL-2.0-only
"""Words that are printed on the glass, and that text lights."""

import itertools
import random

import pytest

from harness import reference
from harness.benches import panel
from harness.native import Text
from harness.reference import drawn

METER = "degC degF % PM $ EUR GBP k M m u V Ohm / h km/h m3 CO2 Wh kW"


def lighting(line, words):
    return {symbol.elements[0] for symbol in line.symbols
            if symbol.texts[0] in words.split()}


@pytest.mark.parametrize("shape, overflow, text, cells, words", [
    ("-188.8", "scroll", "-12.5°C", "~ |1|2.|5", "degC"),
    ("-188.8", "round", "72.46 ℉", " |7|2.|5", "degF"),
    ("-188.8", "round", "9999°C", " |-|-|-", "degC"),
    ("-188.8", "scroll", "21.5", " |2|1.|5", ""),
    ("88:88", "scroll", "9:41 PM", " |9:|4|1", "PM"),
    ("88", "scroll", "45%", "4|5", "%"),
    ("88", "scroll", "  45  %  ", "4|5", "%"),
    *(("8.8.8.8", "scroll", *case) for case in [
        ("21.5 ° C", "2|1.|5| ", "degC"), ("21.5degC", "2|1.|5| ", "degC"),
        ("$ 12", "1|2| | ", "$"), ("$-.5", "-.|5| | ", "$"),
        ("£12/h", "1|2| | ", "GBP / h"), ("12.€", "1|2.| | ", "EUR"),
        ("4.7kΩ", "4.|7| | ", "k Ohm"), ("3µV", "3| | | ", "u V"),
        ("3mV", "3| | | ", "m V"), ("3MV", "3| | | ", "M V"),
        ("3Mv", "3|M|v| ", ""), ("88 km/h", "8|8| | ", "km/h"),
        ("88 m/h", "8|8| | ", "m / h"), ("5 kWh", "5| | | ", "kW h"),
        ("415 m³", "4|1|5| ", "m3"), ("415m3", "4|1|5| ", "m3"),
        ("CO₂ 415", "4|1|5| ", "CO2"), ("CO2 415", "4|1|5| ", "CO2"),
        ("68°R", "6|8|°|R", ""), ("$1 x", "1| |x| ", "$"),
        ("t=1V", "t|=|1| ", "V"), ("1kx", "1|k|x| ", ""),
        ("5 mm", "5| |m|m", ""), ("$5$", "$|5| | ", "$"),
        ("--°C", "-|-| | ", "degC"), ("--.-°C", "-|-.|-| ", "degC"),
        ("nan°C", "n|a|n| ", "degC"), ("-infmV", "-|i|n|f", "m V"),
        ("$--", "-|-| | ", "$"), ("1e-5V", "1|e|-|5", "V"),
        ("a-V", "a|-|V| ", ""),
        ("°C", "°|C| | ", ""), ("-$5", "-|$|5| ", "")])])
def test_what_is_lit(shape, overflow, text, cells, words):
    line = panel(shape, symbols=METER).lines[0]
    shown = Text(line, overflow=overflow)
    shown.write("1 kV")
    expected = drawn(line, cells) | lighting(line, words)
    assert (shown.write(text), shown.scrolls) == (expected, False)
    assert reference.still(line, text, overflow=overflow) == expected


def test_a_word_that_the_line_lacks_is_text():
    line = panel("8.8.8.8", symbols="kg").lines[0]
    assert Text(line).write("68°F") == drawn(line, "6|8|°|F")


def test_symbols_stay_lit_while_the_number_scrolls():
    line = panel("88", symbols=METER).lines[0]
    shown = Text(line)
    frames = [shown.write("$12345/h"), *(shown.step() for _ in range(7))]
    assert frames == [lit | lighting(line, "$ / h") for lit in
                      itertools.islice(reference.scrolled(line, "12345"), 8)]


def test_two_spellings_are_one_symbol():
    line = panel("8888", symbols="m").lines[0]
    line.symbols[0].texts.append("M")
    assert Text(line).write("5mM") == drawn(line, "5|m|M| ")


@pytest.mark.parametrize("text", ["21.5°C 70.7°F", "21.5°C --°F"])
def test_several_numbers_scroll_with_no_symbol(text):
    line, bare = (panel("88.8", symbols=words).lines[0]
                  for words in (METER, ""))
    shown, plain = Text(line), Text(bare)
    assert shown.write(text) == plain.write(text)
    assert all(shown.step() == plain.step() for _ in range(20))


def test_a_time_that_scrolls_keeps_its_symbol_as_its_colons_blink():
    line = panel("88", symbols=METER).lines[0]
    shown = Text(line)
    for text in ("12:34:56 PM", "12 34 56 PM"):
        assert shown.write(text) > lighting(line, "PM")


def test_a_text_of_the_same_shape_with_less_on_the_digits_starts_again():
    line = panel("88", symbols=METER).lines[0]
    shown = Text(line)
    shown.write("123    m5")
    for _ in range(8):
        shown.step()
    assert shown.write("123    m3") == drawn(line, "1|2") | lighting(line,
                                                                     "m3")


def test_64_bytes_of_symbols_at_most():
    words = ["k" * 32, "j" * 32, "h"]
    shown = Text(panel("88", symbols=" ".join(words)).lines[0])
    for count in (64, 65):
        word = "".join(words)[:count]
        for text in ("1" + word, word + "1",
                     " ".join("1" + word) + " " * 999):
            shown.write(text)
            assert shown.scrolls == (count == 65)


@pytest.mark.parametrize("seed", range(4))
def test_random_symbols_match_the_reference(seed):
    pick = random.Random(seed)
    for _ in range(15):
        words = {"".join(pick.choices("abab2.-", k=pick.randint(1, 3)))
                 for _ in range(6)}
        line = panel("-8.8:8.8", symbols=" ".join(sorted(words))).lines[0]
        shown, chars = Text(line, moves=False), ""
        for _ in range(40):
            text = "".join(pick.choices([*sorted(words), *"12 2.:-+a²"],
                                        k=pick.randrange(7)))
            chars = reference.characters(text, chars)
            assert shown.write(text) == reference.shows(line, chars), (
                words, text)


@pytest.mark.parametrize("overflow", ["scroll", "once"])
def test_the_minus_stays_lit_while_a_reading_scrolls(overflow):
    line = panel("-188.8").lines[0]
    shown = Text(line, overflow=overflow)
    frames = [shown.write(" -2345"), *(shown.step() for _ in range(4))]
    assert frames[0] == drawn(line, "~ |2|3|4")
    assert [line.minus in lit for lit in frames] == [True] * 4 + [
        overflow == "scroll"]
    assert line.minus not in shown.write("- HELLO")


def test_a_symbol_takes_no_figure_from_behind_a_point():
    line = panel("8.8.8.8.8.8", symbols="2 /").lines[0]
    assert not Text(line).write("nan.2/") & lighting(line, "2")
