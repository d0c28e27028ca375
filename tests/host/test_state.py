# SPDX-License-Identifier: GPL-2.0-only
"""Try every event of core/state.c in every state that can be reached."""

import ctypes
import itertools
import re
from typing import NamedTuple

import pytest

from harness import native

EVENTS = re.findall(r"(?m)^\tSEGLCD_EVENT_(\w+),",
                    (native.DRIVER / "core/state.h").read_text())
VDD, CLOCK, VLCD = 1, 2, 4
RUNNING, SUSPENDED, SHUT_DOWN, UNBOUND = range(4)
UNINITIALISED, BOOT_PICTURE, INITIALISED = range(3)


class State(NamedTuple):
    lifecycle: int = RUNNING
    init_state: int = UNINITIALISED
    in_use: int = 0
    may_have_vlcd: int = 0
    may_drive: int = 0
    needs_clock: int = 0
    drives_from_vdd: int = 0
    single_supply: int = 0

    def after(self, *events):
        facts = ctypes.create_string_buffer(bytes(self), len(self))
        for event in events:
            native.library().seglcd_state_change(facts, EVENTS.index(event))
        return State(*facts.raw)

    @property
    def power(self):
        return native.library().seglcd_state_power(bytes(self))


class Board(NamedTuple):
    """The worst that may be true of the hardware, given what has happened."""

    held: bool = False
    vlcd: bool = False
    enabled: bool = False

    def after(self, event, drives_from_vdd):
        if event in ("KEEP_PICTURE", "DRIVE"):
            return Board(True, True, True)
        if event == "RELEASE":
            # The supplies have other users, and the chip no reset pin.
            return self._replace(held=False)
        if self.held and event in ("UPDATED", "FAILED", "DISABLED"):
            return self._replace(enabled=event != "DISABLED")
        if not self.held and event == "IN_RESET":
            return self._replace(enabled=False)
        if not self.held and event == "VLCD_OFF":
            return Board(enabled=self.enabled and bool(drives_from_vdd))
        return self


@pytest.fixture(params=itertools.product([0, 1], repeat=3), ids=str)
def reachable(request):
    found, todo = set(), [(State(*State()[:-3], *request.param), Board())]
    while todo:
        state, board = pair = todo.pop()
        if pair not in found:
            found.add(pair)
            todo += [(state.after(event),
                      board.after(event, state.drives_from_vdd))
                     for event in EVENTS]
    assert {state.lifecycle for state, _ in found} == set(range(4))
    assert {state.init_state for state, _ in found} == set(range(3))
    return found


def test_a_glass_is_never_driven_without_a_clock(reachable):
    driven = [state for state, board in reachable if board.enabled]
    assert driven and all(state.power & CLOCK for state in driven)


def test_the_clock_runs_only_where_the_chip_needs_it(reachable):
    for state, board in reachable:
        needed_while_disabled = bool(state.needs_clock and board.vlcd
                                     and state.lifecycle != UNBOUND)
        assert bool(state.power & CLOCK) == (
            board.enabled or needed_while_disabled), state


def test_there_is_never_vlcd_without_vdd(reachable):
    """One supply for both cannot be on and off at once."""
    for state, board in reachable:
        if board.vlcd:
            assert state.power & VDD or state.single_supply, state


def test_the_supplies_are_on_only_for_the_chips_use_or_for_that(reachable):
    for state, board in reachable:
        assert bool(state.power & VLCD) == board.held, state
        assert bool(state.power & VDD) == (
            board.held or board.vlcd and not state.single_supply), state


def test_nothing_is_known_of_a_released_chip_or_after_a_failure(reachable):
    for state, board in reachable:
        assert board.held or state.init_state == UNINITIALISED
        assert state.after("FAILED").init_state == UNINITIALISED
        assert state.after("DRIVE").init_state != BOOT_PICTURE


def test_a_healthy_unbind_lets_everything_go(reachable):
    for state, board in reachable:
        if board.held:
            state = state.after("DISABLED", "RELEASE")
            assert not state.after("UNBIND").power & ~VDD
            assert not state.after("VLCD_OFF", "UNBIND").power


def test_nothing_wakes_a_display_that_has_ended(reachable):
    for state, _ in reachable:
        for event in EVENTS:
            if state.lifecycle >= SHUT_DOWN:
                assert state.after(event).lifecycle >= state.lifecycle
        if state.lifecycle == RUNNING:
            assert state.after("SUSPEND").lifecycle == SUSPENDED
            assert state.after("SUSPEND", "RESUME") == state
