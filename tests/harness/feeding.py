# SPDX-License-Identifier: GPL-2.0-only
"""Run seglcd-feed on the board, and watch what it shows."""

import contextlib
import os
import shlex

from . import reference
from .benches import bench, panel
from .rig import until

GLASS = panel("8.8:8.8.8.8.8.8", "88:88",
              leds=[("battery", 4), ("alarm", 1)])
GLASS.lines[0].label, GLASS.lines[1].label = "temp", "clock"
BENCH = bench("pcf85133", glass=GLASS)
TEMP, CLOCK = GLASS.lines
BATTERY, ALARM = GLASS.leds
# The shell function "add DIRECTORY NAME=VALUE..." makes a sensor in sysfs,
# for devices that the board's kernel has no driver for.
DEFINE_ADD = """
add() { mkdir -p $1; cd $1; shift; for f; do echo ${f#*=} >${f%=*}; done; }
"""
FAKE_SYSFS = DEFINE_ADD + """
for d in class/thermal class/hwmon bus; do mount -t tmpfs none /sys/$d; done
"""


def stop(rig, pid):
    """Ask a feed to exit, and wait until it has."""
    rig.sh(f"kill {pid}; while [ -e /proc/{pid}/exe ]; do sleep 0.05; done")


@contextlib.contextmanager
def feeding(rig, arguments, before=":"):
    """Run the feed after the script `before`, in its own mount namespace.

    Its output goes to /tmp/said, and its process ID is in /tmp/feed.
    """
    script = shlex.quote(f"{before}\nexec seglcd-feed {arguments}")
    rig.sh(f"unshare -m sh -c {script} >/tmp/said 2>&1 & echo $! >/tmp/feed")
    try:
        yield
    finally:
        stop(rig, rig.get("/tmp/feed"))
        rig.do("sensor sim")


def open_pipe(rig):
    """Make the FIFO /tmp/pipe, and return a function that writes to it."""
    rig.sh("rm -f /tmp/pipe; mkfifo /tmp/pipe")
    pipe = rig.open("/tmp/pipe", os.O_RDWR)
    return lambda text: pipe.write_all(text.encode())


def warnings(rig):
    return rig.get("/tmp/said").splitlines()


def picture(line, text):
    """Return the elements that show a text, or dashes for None."""
    if text is None:
        return reference.dashes(line)
    return reference.still(line, text)


def on_line(line, lit):
    """Return those of the lit elements that belong to a line."""
    return lit & {element for digit in line.digits for element in (
        *digit.segments.values(), digit.point, *digit.colon)}


def shows(rig, line, text):
    """Wait until a line shows a text, or dashes for None."""
    until(lambda: on_line(line, rig.lit) == picture(line, text), repr(text))


def history(rig, line):
    """Return each different picture that a line has shown since the mark."""
    shown = [on_line(line, frame) for frame in rig.frames()]
    return [lit for lit, before in zip(shown, [None, *shown]) if lit != before]


def lights(rig, led, level):
    """Wait until an LED shows a level."""
    until(lambda: rig.lit & set(led.elements) == reference.led(led, level),
          f"level {level}")
