# SPDX-License-Identifier: GPL-2.0-only
"""seglcd-feed's parsers, compared with Python's json and with xargs."""

import ctypes
import functools
import json
import random
import re
import subprocess

import pytest

from harness.native import FEED, FEED_PARSERS
from vboard import host

PROBLEMS = re.findall(r"\t(\w+),", (FEED / "parse.h").read_text())


class Selector(ctypes.Structure):
    _fields_ = [("match", ctypes.c_char_p), ("field", ctypes.c_uint),
                ("key", ctypes.c_char_p)]


@functools.cache
def library():
    folder = host.CACHE / ("feed-parsers-" + host.digest(*(
        path.read_bytes() for path in (*FEED_PARSERS, FEED / "parse.h"))))
    with host.once(folder) as needed:
        if needed:
            host.run("gcc", "-shared", "-fPIC", "-fsanitize=undefined",
                     "-fno-sanitize-recover=all", "-o", folder / "parsers.so",
                     *FEED_PARSERS)
    return ctypes.CDLL(str(folder / "parsers.so"))


def reading(text):
    """Return the number in a text, or the name of the problem."""
    number = ctypes.c_double()
    problem = library().parse_reading(text.encode(), ctypes.byref(number))
    return PROBLEMS[problem] if problem else number.value


def select(text, match="", field=0, key="", newest=False):
    """Return the selected text, or the name of the problem."""
    data = text.encode()
    out = ctypes.create_string_buffer(len(data) + 1)
    selector = Selector(match.encode() or None, field, key.encode() or None)
    problem = library().select_value(
        ctypes.byref(selector), data, ctypes.c_size_t(len(data)), newest, out)
    return PROBLEMS[problem] if problem else out.value.decode()


def split(text):
    """Return the words of an argument file, or None for an open quote."""
    buffer = ctypes.create_string_buffer(text.encode())
    words = (ctypes.c_char_p * (len(text) // 2 + 1))()
    count = library().split_words(buffer, words)
    return None if count < 0 else [word.decode() for word in words[:count]]


def test_numbers_with_a_comma_or_a_unit():
    good = {"0215": 215, "-.5": -0.5, "+5.": 5, "1e3": 1000, "21,5": 21.5,
            "-0,125": -0.125, "1013,250": 1013.25, "1,2345": 1.2345,
            "45%": 45, "21.5 °C": 21.5, "3 m/s": 3, "7µA": 7, "2eV": 2}
    assert {text: reading(text) for text in good} == good


def test_texts_that_could_be_misread_as_a_number():
    for text in ("", "-", ".", "0x1F", "0xFF", "nan", "inf", "1e999", "--5",
                 "12:30", "1 234", "1h30", "1.2.3", "1,234.5", "1,234,567",
                 "21,", "10³", "5-", "3 of them", "1" * 1001):
        assert reading(text) == "NOT_A_NUMBER", text
    for text in ("1,234", "-123,456 W"):
        assert reading(text) == "AMBIGUOUS_COMMA"


@pytest.mark.parametrize("format, number, text", [
    ("%d%%", 45.5, "46%"), ("%%%+04d", 7, "%+007"), ("1%.1f9", -0.04, "10.09"),
    ("%d", 1e15, "1000000000000000"), ("%.1e", -1e-7, "-1.0e-07"),
    ("%-5g|", 2, "2    |")])
def test_a_number_in_its_format(format, number, text):
    out = ctypes.create_string_buffer(100)
    library().format_number(out, ctypes.c_size_t(100), format.encode(),
                            ctypes.c_double(number))
    assert out.value.decode() == text


def test_a_format_has_exactly_one_harmless_conversion():
    """The expression is the rule that the released shell script used."""
    words = r"(?:[^%\x01-\x1f]|%%)*"
    valid = re.compile(rf"{words}%[-+ 0]*\d{{0,2}}"
                       rf"(?:([ds])|(?:\.\d{{0,2}})?([efg])){words}")
    generator = random.Random(1)
    for _ in range(20000):
        format = "".join(generator.choices(
            "%%%%..019-+ *$#dfgsnl\033", k=generator.randrange(8)))
        found = valid.fullmatch(format)
        assert library().format_conversion(format.encode()) & 0xff == (
            ord(found[1] or found[2]) if found else 0), format


def test_match_and_field():
    lines = "a/b 1 2\na/bc 3\n  a/b\t4  5\r\nt=6\n"
    assert select(lines) == "a/b 1 2"
    assert select(lines, newest=True) == "t=6"
    assert select(lines, "a/b") == "1 2"
    assert select(lines, "a/b", 2, newest=True) == "5"
    assert select(lines, "t=") == "6"
    assert select(lines, "a") == "NO_MATCH"
    assert select(lines, "a/bc", 2) == "NO_FIELD"
    assert select("\n1") == select("a \n", "a") == "NO_TEXT"
    assert select("1\x002\x7f\033[2J") == "1 2  [2J"


def random_json(generator, depth=0):
    kind = generator.randrange(2 if depth == 0 else 6) + 2 * (depth > 3)
    if kind == 0:
        return {generator.choice(["a", "ab", "b", "°", 'q"']):
                random_json(generator, depth + 1) for _ in range(3)}
    if kind == 1:
        return [random_json(generator, depth + 1)
                for _ in range(generator.randrange(3))]
    if kind == 2:
        return "x" + "".join(generator.choices('"\\/{}[],:°€a', k=4))
    return generator.choice([None, True, False, 0, -7, 21.5, 1e-07])


def members(value, path=()):
    """Yield the key and the expected result for each member."""
    if isinstance(value, (dict, list)):
        items = value.items() if isinstance(value, dict) else enumerate(value)
        for name, member in items:
            yield from members(member, (*path, str(name)))
        yield ".".join((*path, "missing")), "NO_KEY"
        value = None
    if path:
        text = value if isinstance(value, str) else json.dumps(value)
        yield ".".join(path), "NO_KEY" if value is None else text


def test_each_member_of_random_json_is_found():
    generator = random.Random(1)
    for _ in range(300):
        value = random_json(generator)
        text = json.dumps(value, indent=generator.choice([None, 1, "\t"]),
                          ensure_ascii=generator.random() < 0.5)
        for key, wanted in members(value):
            assert select(text, key=key) == wanted, (text, key)
        cut = text[:generator.randrange(1, len(text))]
        assert select(cut, key="a") == "BAD_JSON", cut


def test_the_corners_of_json():
    assert select('{"a.b": 1}', key="a.b") == "1"
    assert select('{"a": 1, "a": 2}\n{"a": 3}', key="a") == "2"
    assert select('{"a": "1\\n\\u0000\\u001b2"}', key="a") == "1   2"
    assert select("[" * 32 + "1" + "]" * 32, key=".".join("0" * 32)) == "1"
    assert select("[" * 33 + "1" + "]" * 33, key="0") == "JSON_TOO_DEEP"
    for text in ("21", '{"a": 21,5}', '{"a": "\\x"}', '{"a": "\\u12"}',
                 '{"a": "\\', '{"a" 1}', '{"a": }', '{"a": 1]'):
        assert select(text, key="a") == "BAD_JSON", text


def test_argument_files_are_split_as_the_released_script_did():
    script = (r"sed '/^[[:space:]]*#/d' | tr -d '\r' | "
              r"xargs -r printf '%s\0'")
    generator = random.Random(1)
    for _ in range(150):
        text = "".join(generator.choices(
            ["a", "b", " ", "\t", "\n", "\r\n", "#", "'", '"', "\\a", "\\ ",
             "\\'", "'a #'", '"\\"'], k=8)) + "\n"
        done = subprocess.run(script, shell=True, input=text.encode(),
                              capture_output=True)
        assert split(text) == (None if done.returncode else done.stdout.decode(
            ).split("\0")[:-1]), text
    assert split("a \\\n b") == ["a", "b"]
