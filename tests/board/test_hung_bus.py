# SPDX-License-Identifier: GPL-2.0-only
"""Tasks that queue up behind a transfer that hangs."""

import os

import pytest

from harness import reference
from harness.benches import DECLARED, bench, declare, panel
from harness.rig import ERESTARTSYS, FOREVER, until
from vboard.sim import elements

pytestmark = pytest.mark.quiet

GLASS = panel("8.8.8.8")
BENCH = bench("pca8551", "i2c", GLASS)
ON_PINS = bench("ht1621", "gpio", GLASS)
TWO = declare((DECLARED[BENCH.name][0], *DECLARED[ON_PINS.name][1:]),
              BENCH.chips + ON_PINS.chips, GLASS)
# File 3 is /dev/linedisp, shared with the task that is in the transfer.
WRITERS = ["echo 2 >/dev/linedisp", "echo 2 >&3", "echo 2 >line/message",
           "echo right >align", "echo 3 >blink_digits", "echo 1 >device/boost",
           "echo 1/2 >device/bias", "echo 100 >device/segments",
           "exec dd of=/dev/linedisp count=0 conv=fsync"]
OTHERS = ["read -r x <device/frame", "read -r x <device/segments",
          "read -r x <&3", "echo 0 >device/refresh_ms"]


def states(rig, pids):
    """Each task's state; R if it runs, and X once it is gone."""
    return rig.sh(f"""for pid in {' '.join(pids)}; do
        state=X; read -r x x state x </proc/$pid/stat; echo $state
        done 2>/dev/null""").replace("Z", "X").split()


def queue_up(rig, commands, before=":", then=":"):
    """Hang a write in its transfer, and start commands that wait behind it.

    Return the process IDs, the first being that write's. Command N leaves
    its errors in /tmp/said.N. `before` runs while the bus still works, and
    `then` once all have ended.
    """
    rig.plug(BENCH)
    rig.mark()
    jobs = [f"({command}) 2>/tmp/said.{number} & echo $! >>/tmp/pids"
            for number, command in enumerate(["printf 1 >&3", *commands])]
    rig.sh(f"""rm -f /tmp/said.* /tmp/pids /tmp/ended; : >/tmp/pids
        (cd /sys/class/misc/linedisp; exec 3<>/dev/linedisp; {before}
        echo hang 1 >/sys/kernel/debug/sim/control; {jobs[0]}
        until grep -q in_bus=1 /sys/kernel/debug/sim/state; do :; done
        {'; '.join(jobs[1:])}; wait; {then}; : >/tmp/ended) >/dev/null 2>&1 &
        """)
    pids = until(lambda: len(found := rig.get("/tmp/pids").split())
                 == len(jobs) and found)
    # Twice over, as a task also sleeps for a moment while it starts.
    until(lambda: all(set(states(rig, pids)) <= {"S", "D"} for _ in range(2)))
    return pids


def release(rig):
    rig.do("hang 0")
    until(lambda: rig.exists("/tmp/ended"))


def test_only_the_task_in_the_transfer_cannot_be_killed(rig):
    first, *waiting = queue_up(rig, WRITERS + OTHERS)
    assert states(rig, [first, *waiting]) == ["D"] + ["S"] * len(waiting)
    assert rig.get("/sys/class/misc/linedisp/blink_digits") == ""
    rig.sh(f"kill {' '.join(waiting)}")
    until(lambda: set(states(rig, waiting)) == {"X"}, patience=10)
    release(rig)

    # What the killed had got as far as the line is not left half done.
    assert rig.get("/dev/linedisp") == "2"
    rig.settles(reference.still(GLASS.lines[0], "2", right=True))


def test_those_behind_a_failed_update_share_its_error(rig):
    queue_up(rig, WRITERS)
    rig.fail(count=FOREVER)
    release(rig)
    assert rig.state().board["user_calls"] == 1
    for number in range(1, 1 + len(WRITERS)):
        assert "timed out" in rig.get(f"/tmp/said.{number}"), number

    rig.fail(count=0)
    rig.settles(reference.still(GLASS.lines[0], "2", right=True) | {100})
    assert rig.chip.bias == 2


def test_those_behind_a_slow_update_are_served(rig):
    queue_up(rig, WRITERS)
    release(rig)
    assert "error" not in rig.sh("cat /tmp/said.*")
    assert rig.chip.bias == 2 and 100 in rig.lit


def test_killing_the_task_in_the_transfer_fails_no_other_writer(rig):
    first, *_ = queue_up(rig, WRITERS)
    rig.do("interruptible", ERESTARTSYS)
    rig.sh(f"kill -9 {first}")
    release(rig)
    assert "error" not in rig.sh("cat /tmp/said.*")
    assert rig.chip.bias == 2 and 100 in rig.lit
    assert all(rig.frames())


def test_failed_writes_to_a_shared_file_take_nothing_from_its_stream(rig):
    """The line has begun, as a write at offset 0 would start it afresh."""
    queue_up(rig, ["printf 2 >&3"], before="printf 7 >&3",
             then="echo fail 0 0 0 0 >/sys/kernel/debug/sim/control;"
             "printf 3 >&3")
    meanwhile = rig.get("/dev/linedisp")
    rig.fail(count=FOREVER)
    release(rig)
    # If a failing retry overlaps the last write, the next retry shows the 3.
    rig.settles(reference.still(GLASS.lines[0], "73"))
    # Two writes that overlap may end in the right order by luck.
    assert meanwhile == "71"


@pytest.mark.parametrize("writer", [
    "echo right >align", "echo 2 >line/message", "echo 9 >device/segments"])
def test_unbinding_from_a_hung_bus_holds_up_no_other_display(rig, writer):
    """The other one is on GPIO pins, which do not hang."""
    rig.plug(TWO)
    hung = rig.sh(f"ls {rig.path}/misc").strip()
    other = "linedisp1" if hung == "linedisp" else "linedisp"
    rig.set(f"/dev/{hung}", 1)
    rig.do("hang 1")
    rig.sh(f"""rm -f /tmp/ended /tmp/served; cd /sys/class/misc/{hung}
        ({writer} &
        until grep -q in_bus=1 /sys/kernel/debug/sim/state; do :; done
        echo {rig.name} >{rig.driver}/unbind & sleep 0.5
        echo 12.34 >/dev/{other} && : >/tmp/served
        wait; : >/tmp/ended) >/dev/null 2>&1 &""")
    try:
        until(lambda: rig.exists("/tmp/served"), patience=10)
        assert elements(rig.state().chips[1].glass) == reference.still(
            GLASS.lines[0], "12.34")
    finally:
        release(rig)


def test_a_signal_with_a_handler_does_not_fail_a_write(rig):
    rig.plug(BENCH)
    rig.do("slow", 100000)
    rig.echo("8888", flags=os.O_NONBLOCK)
    until(lambda: rig.state().board["in_bus"])
    with rig.signals(every_ms=10):
        rig.echo("1")
    assert rig.lit == reference.still(GLASS.lines[0], "1")


@pytest.mark.slow
def test_the_system_suspends_with_writers_queued(rig):
    """Each transfer takes 0.3 s to fail, and the freezer waits for 6."""
    rig.plug(BENCH)
    rig.do("slow", 300000)
    rig.fail(count=FOREVER)
    rig.sh("""rm -f /tmp/stop; for i in $(seq 12); do
        (until [ -e /tmp/stop ]; do echo $i >/dev/linedisp; done) \\
            >/dev/null 2>&1 &
        done; sleep 1""")
    rig.set("/sys/power/pm_freeze_timeout", 6000)
    try:
        rig.suspend()
    finally:
        rig.set("/sys/power/pm_freeze_timeout", 20000)
        rig.sh("touch /tmp/stop")
        rig.do("slow", 0)
        rig.fail(count=0)
        rig.sh("sleep 1")
    assert "suspend on" in rig.events()
    rig.echo("1")
    assert rig.lit == reference.still(GLASS.lines[0], "1")
