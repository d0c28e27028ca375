# SPDX-License-Identifier: GPL-2.0-only
"""The calls behind the web UI's Map, with no browser and no board."""

import shutil
import types
from dataclasses import replace

import pytest

from harness import tables
from harness.benches import panel
from harness.mapping import User
from seglcdlib import Problem
from seglcdlib.board.display import DisplayDevice
from seglcdlib.map.saved import Journal
from seglcdlib.map.session import Session
from seglcdlib.map.wiring_mistakes import visible_parts
from seglcdlib.model import labels, overlay
from seglcdlib.model.display_config import DisplayConfig
from seglcdlib.model.glass import Led
from seglcdlib.web.map_view import MapView
from seglcdlib.web.requests import matches_schema

GLASS = panel("8.8", leds=[("bell", 1), ("battery", 2)])


class Browser:
    """Makes Map's calls as map.js does, and remembers the last view."""

    def __init__(self, directory):
        self.display = DisplayDevice("/sys/bus/i2c/devices/1-0038", "pca8561",
                                     {"mux": "1:4"})
        self.state, self.lit = directory / "glass.map.json", set()
        self.mapping = MapView(types.SimpleNamespace(
            board=types.SimpleNamespace(displays=lambda wiring: []),
            refresh=lambda: None, display=lambda name: self.display,
            light=lambda _, elements: setattr(self, "lit", set(elements)),
            check_lit=lambda *_: None), self.state, None)
        self.view = {"revision": 0}
        self.go("open")

    def call(self, call, **request):
        handler = self.mapping.calls()[f"map/{call}"]
        request |= {"display": self.display.name, "table": False,
                    "revision": self.view["revision"]}
        assert matches_schema(request, handler.schema)
        return handler.function(request)

    def go(self, call, **request):
        self.view = self.call(call, **request)
        return self.view

    def answer_until(self, kind, person):
        """Let a scripted user answer up to a question of this kind."""
        session = self.mapping.sessions[self.display.name, False]
        while session.question and session.question.kind != kind:
            person.answer(session)
        assert self.go("open")["kind"] == kind
        return self.view


@pytest.fixture
def browser(tmp_path):
    return Browser(tmp_path)


def test_the_view_lists_what_each_element_is(browser):
    person = User(GLASS)
    view = browser.answer_until("done", person)
    assert {each["element"]: each["labels"] for each in view["wiring"]} == {
        element: list(map(str, each)) for element, each in person.real.items()}


def test_undo_takes_back_only_a_confirmed_contradiction(browser):
    person = User(GLASS)
    browser.answer_until("what_is_lit", person)
    first = sorted(map(str, visible_parts(person.real, browser.lit)))
    before, lit = browser.go("answer", seen=first), browser.lit
    with pytest.raises(Problem, match="contradicts"):
        browser.go("answer", seen=first[:1])
    assert "lit again" in browser.go("answer", seen=first[:1])["lastAnswer"]

    browser.go("open")
    assert browser.go("undo") == before | {"lastAnswer": ""}
    assert browser.lit == lit


@pytest.mark.parametrize("call, request_", [("answer", {"text": "y"}),
                                            ("undo", {})])
def test_an_answer_that_cannot_be_saved_is_not_taken(tmp_path, call, request_):
    (tmp_path / "out").mkdir()
    browser = Browser(tmp_path / "out")
    browser.go("answer", text="2")
    shutil.rmtree(tmp_path / "out")
    for _ in range(2):
        with pytest.raises(Problem, match="cannot write .*No such file"):
            browser.go(call, **request_)

    (tmp_path / "out").mkdir()
    assert not browser.go(call, **request_)["notice"]
    assert browser.go("open")["answerCount"] == (2 if call == "answer" else 0)


def test_starting_over_reaches_another_client(browser, tmp_path):
    browser.go("answer", text="2")
    Browser(tmp_path).go("restart")
    view = browser.go("answer", text="y")
    assert "newer answers" in view["notice"] and view["kind"] == "digit_count"


def test_verified_answers_still_apply_after_the_mux_changes(browser):
    glass = panel("8.8", backplanes=2)
    browser.answer_until("done", User(glass))
    browser.display.files["mux"] = "1:2"
    assert browser.go("open")["verified"]
    assert browser.lit == {*glass.elements()}

    # Some pictures have elements that the display no longer drives.
    while browser.go("undo")["kind"] == "verify_picture":
        assert {element % 4 for element in browser.lit} <= {0, 1}
    assert browser.answer_until("done", User(glass))["verified"]


def test_a_mux_that_leaves_parts_dark_is_reported(browser):
    browser.answer_until("done", User(GLASS))
    browser.display.files["mux"] = "1:2"
    view = browser.go("open")
    assert view["kind"] == "unusable" and "mux to 1:4" in view["problem"]
    browser.display.files["mux"] = "1:4"
    assert browser.go("open")["verified"]


def test_a_higher_mux_adds_questions_about_the_new_backplanes(browser):
    browser.display.files["mux"] = "1:2"
    browser.go("open")
    count = browser.answer_until("done", User(GLASS))["answerCount"]
    browser.display.files["mux"] = "1:4"
    assert browser.go("open")["answerCount"] == count
    assert not browser.view["verified"]
    view = browser.answer_until("done", User(GLASS))
    assert view["verified"] and {each["element"] for each in view["wiring"]} \
        == {*GLASS.elements()}


def test_a_difference_needs_a_part_that_differs(browser):
    view = browser.answer_until("verify_picture", User(GLASS))
    with pytest.raises(Problem, match="nothing differs"):
        browser.go("answer", seen=view["expected"])
    with pytest.raises(Problem, match="name the parts that differ"):
        browser.go("answer", text="nothing")
    assert browser.go("open") == view


def test_parts_are_described_in_words(browser):
    browser.answer_until("what_is_lit", User(GLASS))
    seen = ["icon:battery#4", "2point", "1b", "1a", "2c", "1minus", "unit:°C",
            "unit:PM#2"]
    assert browser.go("answer", seen=seen)["lastAnswer"] == (
        "digit 1 (segments a b, minus sign), digit 2 (segment c, decimal "
        'point), "battery" step 4, "°C", "PM" piece 2')
    with pytest.raises(Problem, match=r"about digit 2 \(decimal point\)\."):
        browser.go("answer", seen=["2point"])


def test_corrections_are_described_in_words(browser):
    mistaken = User(GLASS)
    point = GLASS.lines[0].digits[0].point
    mistaken.real[point], mistaken.real[0] = (mistaken.real[0],
                                              mistaken.real[point])
    browser.answer_until("verify_picture", mistaken)
    view = browser.go("answer", seen=["1point", "2a"])
    assert view["lastAnswer"] == ("digit 1 (decimal point) lit; "
                                  "digit 1 (segment a) dark")
    assert browser.answer_until("done", User(GLASS))["corrections"] == [
        "the wiring of digit 1 (segment a, decimal point) was corrected"]


def add(browser, name, kind="icon", line=0, steps=0):
    """Return the labels that the form for a new icon gives."""
    return [icon["label"] for icon in browser.call(
        "icon", name=name, kind=kind, line=line, steps=steps)["icons"]]


@pytest.mark.parametrize("name", ["P1", "C", "no", "low battery", "1a", "V"])
def test_an_icon_has_exactly_the_name_that_was_typed(browser, tmp_path, name):
    person = User(GLASS)
    browser.answer_until("what_is_lit", person)
    bell, = GLASS.leds[0].elements
    person.real[bell] = labels.parse(*add(browser, f" {name} "))
    assert browser.answer_until("done", person)["verified"]

    # The terminal reads the saved file, and knows the icon by its name.
    session = Session(Journal(browser.state, browser.display))
    assert person.real[bell][0] in session.parse_parts(f"2a icon:{name}")
    if name != "1a":
        assert session.parse_parts(name) == person.real[bell]
    source = overlay.source([DisplayConfig("pca8561", session.glass, 4)])
    assert Led(name, [bell]) in tables.glass_of(source, tmp_path).leds


def test_the_kind_of_a_new_icon(browser):
    browser.go("answer", text="2 2")
    assert add(browser, "Bell", "auto") == ["icon:Bell"]
    assert add(browser, "Low bat", "bar", steps=2) == ["icon:Low bat#1",
                                                       "icon:Low bat#2"]
    # With two lines, a unit is added only once its line has been chosen.
    assert add(browser, "°C", "auto") == add(browser, "CO2", "unit") == []
    assert add(browser, "KWH", "unit", line=3) == ["3unit:kWh"]


@pytest.mark.parametrize("name, kind, steps, said", [
    ("zone #2", "icon", 0, "cannot end in"), ("x" * 31, "icon", 0, "30 bytes"),
    (" ", "icon", 0, "30 bytes"), ("度", "unit", 0, "ASCII"),
    ("bar", "bar", 1, "2 to 256 steps"), ("bar", "bar", 999, "2 to 256")])
def test_a_bad_icon_is_refused(browser, name, kind, steps, said):
    browser.go("answer", text="2")
    with pytest.raises(Problem, match=said):
        add(browser, name, kind, steps=steps)


def test_icons_can_be_renamed_and_removed(browser):
    def captions(view):
        return [icon["caption"] for icon in view["icons"]]

    before = browser.answer_until("done", User(GLASS))
    browser.go("rename", labels=["icon:battery#1", "icon:battery#2"],
               name="Fuel left")
    browser.go("rename", labels=["icon:bell"], name=None)
    assert captions(browser.go("open")) == ["Fuel left step 1",
                                            "Fuel left step 2"]
    person = User(GLASS)
    del person.real[GLASS.leds[0].elements[0]]
    for each in person.real.values():
        each[:] = [replace(label, name="Fuel left") if label.icon else label
                   for label in each]
    view = browser.answer_until("done", person)
    word, = view["picture"]["indicators"]
    assert view["verified"] and word["name"] == "Fuel left"
    assert word["elements"] == GLASS.leds[1].elements

    while browser.view["answerCount"] > before["answerCount"]:
        browser.go("undo")
    assert browser.view == before
