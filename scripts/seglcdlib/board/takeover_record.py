# SPDX-License-Identifier: GPL-2.0-only
"""The record of a borrowed display's original state, kept on the board.

Clients may run on different hosts and as different users, so the record is a
file on the board, in a directory under /tmp that the display's group may
write. The file is named after the boot ID, so a reboot invalidates it. Its
first line is the token of the client that holds the display, and each further
line is a name, a tab and a value.

Other users can create files in /tmp too. So a client only uses a directory
that belongs to root, to itself or to the display's group, and it replaces the
record by renaming, which follows no symbolic link.
"""

import secrets
import shlex
from typing import Optional

from .display import LOAN_DIRECTORY, Board, DisplayDevice

State = dict[str, str]

# Shell functions. They expect $directory, $device and $token.
FUNCTIONS = """
read -r boot </proc/sys/kernel/random/boot_id
group() { set -- $(ls -ldn "$1"); echo "$4"; }
is_usable() {
    [ "$(pwd -P)" = "$(cd -P /tmp && pwd)/${directory##*/}" ] || return
    set -- $(ls -ldn .)
    [ "$3" = 0 ] || [ -O . ] || [ "$4" = "$(group "$device/enable")" ]
}
enter() { cd -P "$directory" 2>/dev/null && is_usable; }
exists() { [ -f "$directory/$boot" ] && [ ! -h "$directory/$boot" ]; }
is_held() {
    exists && read -r holder <"$directory/$boot" && [ "$holder" = "$token" ]
}
show() { enter && exists && cat "$boot"; }
store() {
    mkdir -m 770 "$directory" && is_new=yes
    enter || return
    [ -z "$is_new" ] || chgrp "$(group "$device/enable")" .
    umask 022
    mkdir -m 700 "/tmp/seglcd-$token" || return
    printf %s "$1" >"/tmp/seglcd-$token/$boot" &&
        mv -f "/tmp/seglcd-$token/$boot" . && echo stored
    rm -r "/tmp/seglcd-$token"
}
remove() { enter && is_held && rm -f "$boot" && rmdir "$directory"; }
"""


class Record:
    """One client's access to the record of one display.

    If the board cannot store the record, as with a read-only /tmp, this client
    keeps it in memory. Only the cooperation with other clients is then lost.
    """

    def __init__(self, board: Board, display: DisplayDevice) -> None:
        self.board = board
        self.token = secrets.token_hex(8)
        self.in_memory: Optional[State] = None
        self.preamble = (
            f"directory={shlex.quote(LOAN_DIRECTORY + display.name)} "
            f"device={shlex.quote(display.path)} token={self.token} is_new="
            + FUNCTIONS)

    def call(self, command: str) -> str:
        """Run one of FUNCTIONS. Return its output, even if it fails."""
        return self.board.run(f"{self.preamble}{command} 2>/dev/null; true")

    def read(self) -> tuple[Optional[State], bool]:
        """Return the recorded state, if any, and whether we hold it."""
        if self.in_memory:
            return self.in_memory, True
        holder, *rows = self.call("show").replace("\0", "").split("\n")
        state = {name: value for name, tab, value
                 in (row.partition("\t") for row in rows) if tab}
        return state or None, holder == self.token

    def write(self, state: State) -> None:
        """Record a state, and become the holder of the display."""
        text = "".join([f"{self.token}\n", *(
            f"{name}\t{value}\n" for name, value in state.items())])
        is_stored = "stored" in self.call(f"store {shlex.quote(text)}")
        self.in_memory = None if is_stored else state

    def remove(self) -> None:
        """Delete the record, unless another client has become the holder."""
        if not self.in_memory:
            self.call("remove")
        self.in_memory = None

    @property
    def held_test(self) -> str:
        """A shell command that succeeds while we are the holder."""
        return "true" if self.in_memory else f"{self.preamble}is_held"
