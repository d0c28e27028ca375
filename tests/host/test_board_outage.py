# SPDX-License-Identifier: GPL-2.0-only
"""A board that stops answering is told apart from a wrong --via."""

import threading
import urllib.request

import pytest

from seglcdlib import Problem
from seglcdlib.board import display
from seglcdlib.board.display import Board, Unreachable
from seglcdlib.web.requests import Call
from seglcdlib.web.server import Server


def test_via_is_only_blamed_if_it_has_never_worked(tmp_path, monkeypatch):
    monkeypatch.setattr(display, "PING_INTERVAL_S", 0)
    power = tmp_path / "power"
    board = Board(f"sh -c '[ -e {power} ] && sh -c \"$0\"'")
    with pytest.raises(Problem, match="--via"):
        board.run("true")
    power.touch()
    board.run("true")
    power.unlink()
    with pytest.raises(Unreachable, match="^the board is not answering$"):
        board.ping()


def test_via_is_not_blamed_if_ssh_cannot_connect():
    with pytest.raises(Unreachable):
        Board("sh -c 'exit 255'").run("true")


def test_a_ping_does_not_wait_for_a_call_that_hangs():
    calls = {"ping": Call(lambda _: {}, {}, exclusive=False)}
    with Server("127.0.0.1:0", calls) as web, web.lock:
        threading.Thread(target=web.handle_request).start()
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with opener.open(web.url + "ping", b"{}", timeout=20) as reply:
            assert reply.read() == b"{}"


def test_a_ping_does_not_trust_an_answer_from_before_a_failure(monkeypatch):
    monkeypatch.setattr(display, "PING_INTERVAL_S", 1000)
    board = Board("sh -c")
    board.run("true")
    board.command = ["false"]
    board.ping()
    with pytest.raises(Unreachable):
        board.run("true")
    with pytest.raises(Unreachable):
        board.ping()
