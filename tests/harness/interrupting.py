# SPDX-License-Identifier: GPL-2.0-only
"""Interrupt the seglcd tool after any one of its changes to the kernel."""

import shlex

from vboard.machine import Op

from . import user

COUNTER = "/tmp/steps-left"
# These shell functions run the real commands, and count each one that changes
# something below /sys. When the count runs out, they signal the process group.
COUNTING = """
count_step() {{
    read -r steps_left <{counter}
    command echo $((steps_left - 1)) >{counter}
    [ "$steps_left" != 1 ] || kill -{signal} 0
}}
counted() {{
    command "$@"
    step_status=$?
    case $1 in
    *dir) step_target=$2 ;;
    *) [ -f /proc/self/fd/1 ] || return $step_status
        {{ step_target=$(readlink /proc/self/fd/8); }} 8>&1 ;;
    esac
    case $step_target in /sys/*) count_step ;; esac
    return $step_status
}}
echo() {{ counted echo "$@"; }}
printf() {{ counted printf "$@"; }}
mkdir() {{ counted mkdir "$@"; }}
rmdir() {{ counted rmdir "$@"; }}
"""


class Connection:
    """A board whose shell gets a signal, after which it is out of reach."""

    def __init__(self, machine, signal, steps):
        self.machine, self.lost = machine, False
        self.functions = COUNTING.format(counter=COUNTER, signal=signal)
        machine.sh(f"echo {steps} >{COUNTER}")

    def call(self, op, data):
        assert op == Op.SHELL
        if not self.lost:
            # setsid keeps the signal away from the board's agent.
            reply = self.machine.call(op, data="setsid sh -c " + shlex.quote(
                self.functions + data.decode()))
            self.lost = int(self.machine.get(COUNTER)) <= 0
        return (255, b"") if self.lost else reply


def interrupt(rig, signal, steps, *arguments):
    """Run the tool, and send a signal after this many changes.

    Return False if the tool has ended before it made that many.
    """
    connection = Connection(rig.machine, signal, steps)
    user.run(connection, *arguments)
    return connection.lost
