# SPDX-License-Identifier: GPL-2.0-only
"""The calls behind the web UI's Map, with no browser and no board."""

import types

import pytest

from harness.benches import panel
from harness.mapping import User
from seglcdlib.board.display import Display
from seglcdlib.web.mapping import Mapping
from seglcdlib.web.requests import has_shape

GLASS = panel("8.8", leds=[("bell", 1), ("battery", 2)])


class Browser:
    """Makes Map's calls as map.js does, and remembers the last view."""

    def __init__(self, directory):
        self.display = Display("/sys/bus/i2c/devices/1-0038", "pca8561",
                               {"mux": "1:4"})
        self.state, self.lit = directory / "glass.map.json", set()
        self.mapping = Mapping(types.SimpleNamespace(
            board=types.SimpleNamespace(displays=lambda wiring: []),
            refresh=lambda: None, display=lambda name: self.display,
            light=lambda _, elements: setattr(self, "lit", set(elements)),
            check=lambda *_: None), self.state, None)
        self.view = {"step": 0}
        self.go("open")

    def call(self, call, **request):
        function, shape = self.mapping.calls()[f"map/{call}"]
        request |= {"display": self.display.name, "table": False,
                    "step": self.view["step"]}
        assert has_shape(request, shape)
        return function(request)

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
    assert {each["element"]: each["labels"] for each in view["named"]} == {
        element: list(map(str, each)) for element, each in person.real.items()}
