# SPDX-License-Identifier: GPL-2.0-only
"""The part of make bench that compares seglcd-feed with the released script.

Both run under -icount, so a nanosecond of CPU time is one instruction.
"""

import os
from typing import NamedTuple

from harness.feeding import BENCH, TEMP, history, picture
from vboard.host import ROOT, run

SCRIPT = "4219860:scripts/seglcd-feed"
PROGRAMS = {"Shell script of 1.4": "/tmp/script", "C": "seglcd-feed"}
SECONDS = 100
# The guest's clock races while the host is busy, so the guest does the timing.
# `start` runs a command in a cgroup, which sums up all its processes.
PRELUDE = """
mark() { echo mark >/sys/kernel/debug/sim/control; }
start() {
    mkdir /tmp/cgroup/feed
    sh -c 'echo $$ >/tmp/cgroup/feed/cgroup.procs; exec "$@"' - "$@" <&3 &
    feed=$!
}
stop() {
    echo 1 >/tmp/cgroup/feed/cgroup.kill; wait
    until rmdir /tmp/cgroup/feed 2>/dev/null; do sleep 0.1; done
}
counters() {
    read _ used </tmp/cgroup/feed/cpu.stat
    read _ _ _ _ last_pid </proc/loadavg
    echo $used $last_pid
}
exec 3</dev/null
"""


class Result(NamedTuple):
    instructions: float
    processes: float
    idle_us: int
    missed_seconds: int
    piped_line: int


def sh(rig, script):
    rig.plug(BENCH)
    return [int(word) for word in rig.sh(f"{PRELUDE}{script}").split()
            if word.isdigit()]


def update_cost(rig, program):
    """Return the instructions and processes per update of two files."""
    used, pid, used_after, pid_after = sh(rig, f"""
        echo 21500 >/tmp/a; echo 21600 >/tmp/b
        start {program} --every 1 file:/tmp/a --scale 0.001 \\
            file:/tmp/b --scale 0.001
        sleep 2.5; mark; counters; sleep {SECONDS}; counters; stop""")
    updates = sum(lit in (picture(TEMP, "21.5"), picture(TEMP, "21.6"))
                  for lit in history(rig, TEMP))
    # One of the new processes is this measurement's own sleep.
    return ((used_after - used) * 1000 / updates,
            (pid_after - pid - 1) / updates)


def idle_cost(rig, program):
    """Return the CPU time, in microseconds, between two updates."""
    used, _, used_after, _ = sh(rig, f"""
        date -s 09:41:00 >/dev/null; start {program} time
        sleep 5; counters; sleep 50; counters; stop""")
    return used_after - used


def missed_seconds(rig, program):
    """Count the seconds that a clock never shows."""
    sh(rig, f"""date -s 09:00:00 >/dev/null; mark
        start {program} time --format %M.%S; sleep {SECONDS + 2}; stop""")
    shown = history(rig, TEMP)
    return sum(picture(TEMP, f"{n // 60:02}.{n % 60:02}") not in shown
               for n in range(1, SECONDS + 1))


def piped_line(rig, program):
    """Return the last of 10,000 lines that is shown within a second."""
    sh(rig, f"""rm -f /tmp/pipe; mkfifo /tmp/pipe; exec 3<>/tmp/pipe
        start {program} -; sleep 1; mark; seq 10000 >&3; sleep 1; stop""")
    shown = history(rig, TEMP)
    return next(n for n in range(10000, 0, -1)
                if picture(TEMP, str(n)) in shown)


def report(rig):
    """Print the table, and yield each target with whether it is met."""
    rig.machine.put("/tmp/script", run("git", "-C", ROOT, "show", SCRIPT),
                    os.O_CREAT)
    rig.sh("chmod +x /tmp/script; mkdir /tmp/cgroup; "
           "mount -t cgroup2 none /tmp/cgroup")
    print("| Program | Instructions per update | Processes per update "
          f"| Idle CPU time, µs | Seconds skipped, of {SECONDS} "
          "| Last input line shown |\n|---|" + "--:|" * 5)

    results = []
    for name, program in PROGRAMS.items():
        result = Result(*update_cost(rig, program), idle_cost(rig, program),
                        missed_seconds(rig, program), piped_line(rig, program))
        print(f"| {name} |", " | ".join(f"{each:,.0f}" for each in result),
              "|", flush=True)
        results.append(result)
    print()

    script, feed = results
    yield "the feed starts no process", feed.processes == 0
    yield "the feed takes a twentieth of the script's CPU time", (
        feed.instructions <= script.instructions / 20)
    yield "the feed does not wake up between updates", feed.idle_us == 0
    yield "the feed's clock skips no second", feed.missed_seconds == 0
    yield "the feed shows 10,000 lines within a second", (
        feed.piped_line == 10000)
