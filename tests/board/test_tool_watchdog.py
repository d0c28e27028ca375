# SPDX-License-Identifier: GPL-2.0-only
"""The tool with the watchdog and flashing LEDs: doctor, show and takeovers."""

import pytest

from harness import benches, reference
from harness.rig import until
from harness.user import tool
from seglcdlib import Problem
from seglcdlib.board import doctor
from seglcdlib.board.display import Board
from seglcdlib.board.takeover import Takeover, read_settings_and_content

pytestmark = pytest.mark.kernels("6.12")

DEMO = benches.shipped("4digit")
LIVE, DASHES = (reference.still(DEMO.glass.lines[0], text)
                for text in ("12.34", "----"))
BATTERY = "leds/lcd::battery"


@pytest.fixture
def shell(rig):
    """Show a number, and return the rig's board as the tool sees it."""
    rig.plug(DEMO)
    rig.echo("12.34")
    board = Board(None)
    board.run = rig.sh
    return board


def expire(rig):
    rig.set("watchdog_ms", 1)
    rig.settles(DASHES)


def take_over(rig, shell):
    takeover = Takeover(shell, shell.working_displays(None)[0])
    takeover.light({1})
    rig.settles({1})
    return takeover


def test_the_doctors_advice_restores_the_picture(rig, shell):
    expire(rig)
    display, = shell.working_displays(None)
    finding, = doctor.check_hidden_text(display)
    assert "the watchdog has expired" in finding.fault
    rig.sh(finding.advice.rpartition(": ")[2])
    assert rig.lit == LIVE

    # An older driver
    del display.files["watchdog_ms"], display.files["watchdog_expired"]
    assert not list(doctor.check_bound_display(display, ""))


@pytest.mark.slow
def test_show_and_doctor_report_the_fail_safe_picture(rig, shell):
    assert "fail-safe" not in tool(rig, "show")
    expire(rig)
    assert "fail-safe" in tool(rig, "show")
    assert "fail-safe" in tool(rig, "show", "--text")
    assert "watchdog has expired" in tool(rig, "doctor", status=1)


@pytest.mark.slow
def test_a_takeover_never_uncovers_a_dead_applications_text(rig, shell):
    expire(rig)
    rig.mark()
    take_over(rig, shell).close()
    assert rig.lit == DASHES and LIVE not in rig.frames()
    rig.set("watchdog_ms", 0)
    assert rig.lit == LIVE


@pytest.mark.slow
def test_a_takeover_does_not_extend_the_watchdogs_deadline(rig, shell):
    rig.set("watchdog_ms", 2000)
    with take_over(rig, shell):
        rig.sh("sleep 2.1")
        assert rig.lit == {1}
    assert rig.lit == DASHES


@pytest.mark.slow
@pytest.mark.parametrize("is_fed", [False, True])
def test_the_watchdog_runs_after_a_takeover(rig, shell, is_fed):
    rig.set("watchdog_ms", 1 if is_fed else 600000)
    with take_over(rig, shell):
        if is_fed:
            rig.set("watchdog_ms", 600000)
    assert rig.lit == LIVE and 500000 < int(rig.get("watchdog_ms")) <= 600000


@pytest.mark.slow
def test_the_pattern_returns_if_the_application_dies_meanwhile(rig, shell):
    with take_over(rig, shell) as takeover:
        expire(rig)
        with pytest.raises(Problem, match="started the watchdog"):
            takeover.check()
        assert rig.lit == {1}
    assert rig.lit == DASHES


@pytest.mark.slow
def test_a_takeover_restores_a_flashing_bar(rig, shell):
    for name, value in (("brightness", 2), ("trigger", "timer"),
                        ("delay_on", 150), ("delay_off", 350)):
        rig.set(f"{BATTERY}/{name}", value)
    take_over(rig, shell).close()
    rig.mark()
    until(lambda: rig.state().flickered == {32, 33})
    assert [rig.get(f"{BATTERY}/delay_{phase}")
            for phase in ("on", "off")] == ["150", "350"]


@pytest.mark.slow
def test_restoring_after_a_failed_attach_keeps_the_watchdog(rig, shell):
    expire(rig)
    values = read_settings_and_content(shell, shell.working_displays(None)[0])
    rig.unbind()
    rig.bind()
    del values[f"{rig.path}/frame_rate"]    # Read-only on this chip
    shell.write(values)
    rig.settles(DASHES)
