# SPDX-License-Identifier: GPL-2.0-only
"""Keep every source of change busy at once."""

import contextlib
import re

from .benches import panel

GLASS = panel("8.8.8.8", "88", leds=[("alarm", 1), ("battery", 3)])
LINE = "/sys/class/misc/linedisp"
JOBS = [
    "echo 1234567$i >/dev/linedisp",
    "{ echo 1; echo 22.22222; echo; cat >/dev/null; } <>/dev/linedisp >&0",
    r"{ printf '\033[?1049hErr 1234\n'; printf '\033[?1049l\033[?1049h1'; } "
    ">/dev/linedisp",
    f"echo 7654321$i >{LINE}/line/message; read -r x <{LINE}/line/message",
    f"cd {LINE}/line && echo $i >message && echo $((i % 9)) >scroll_step_ms",
    f"cd {LINE}; echo 0 >blink_digits; echo right >align; "
    "echo $((i % 3)) >timeout_ms; cd device; "
    "echo 9 >blink; echo 100 >refresh_ms; echo $((i % 5 > 0)) >enable; "
    "echo timer >leds/lcd::alarm/trigger; echo 1 >leds/lcd::alarm/delay_on; "
    "echo 1 >leds/lcd::alarm/delay_off",
    f"cd {LINE}/device && echo $((i % 3)) >watchdog_ms && "
    "echo timer >leds/lcd::battery/trigger && "
    "echo $((i % 4)) >leds/lcd::battery/brightness",
]
# What a writer may be told while the driver comes and goes
AWAY = re.compile("No such device|No such file|nonexistent directory|can't cd|"
                  "no such file|Read-only file system|Permission denied|"
                  "resource busy")


@contextlib.contextmanager
def running(rig, rebinding=True):
    """Unless the driver is being rebound, no job may meet any error."""
    # The jobs must not make plain files while the devices are away.
    rig.sh("rm -f /tmp/stop /tmp/job* /tmp/errors*; "
           "mount -o remount,bind,ro /dev")
    for number, job in enumerate(JOBS):
        rig.sh(f"(cd /sys; i=0; until [ -e /tmp/stop ]; do i=$((i + 1)); "
               f"{job}; done; echo $i >/tmp/job{number}) >/dev/null "
               f"2>/tmp/errors{number} &")
    try:
        yield
    finally:
        rig.sh(f"touch /tmp/stop; until [ $(cat /tmp/job* 2>/dev/null | wc -l)"
               f" = {len(JOBS)} ]; do sleep 0.05; done;"
               "mount -o remount,bind,rw /dev")
    assert "0" not in rig.sh("cat /tmp/job*").split(), "a job never ran"
    assert not {error for error in rig.sh("cat /tmp/errors*").splitlines()
                if not (rebinding and AWAY.search(error))}
