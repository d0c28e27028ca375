# SPDX-License-Identifier: GPL-2.0-only
"""Save a display's original state on the board during a takeover.

In a takeover (see takeover.py), a client such as "seglcd map" or the web UI
clears a display and shows test patterns on it. The "record" holds the text
and settings that must be restored afterwards. Several clients may share one
display. The client that wrote the record last is called the "holder".

Clients may run on different computers and as different users. So the record
is a file on the board, which is the Linux system that has the display:

    /tmp/seglcd-loan-DEVICE/BOOT_ID

The boot ID in the name makes a record from an earlier boot invalid. The first
line of the file is a random token that identifies the holder. Each further
line has a name, a tab and a value. The directory is writable by the display's
group, which is the Unix group that owns the display's sysfs files.

Any user can create files in /tmp, so two precautions are needed:

- A client uses the directory only if it belongs to root, to the client's own
  user, or to the display's group.
- A client replaces the record by renaming a new file, because a rename does
  not follow a symbolic link at the destination.
"""

import secrets
import shlex
from typing import Optional

from .display import TAKEOVER_PREFIX, Board, DisplayDevice, compact

# The contents of a record. It maps a name, such as "blink", to a value.
State = dict[str, str]

# These shell functions run on the board. They use three variables: $dir is the
# record's directory, $device is the display's sysfs directory, and $token is
# this client's token.
SHELL_FUNCTIONS = """
read -r boot_id </proc/sys/kernel/random/boot_id
record=$dir/$boot_id

# Print the ID of the display's group. Column 4 of ls is the group ID.
display_group() { set -- $(ls -ldn "$device/enable"); echo "$4"; }

# Check that the current directory was not reached through a symbolic link, and
# that its owner (column 3 of ls) or its group (column 4) is trusted.
is_trusted() {
    [ "$(pwd -P)" = "$(cd -P /tmp && pwd)/${dir##*/}" ] || return
    set -- $(ls -ldn .)
    [ "$3" = 0 ] || [ -O . ] || [ "$4" = "$(display_group)" ]
}
enter_dir() { cd -P "$dir" 2>/dev/null && is_trusted; }

record_exists() { [ -f "$record" ] && [ ! -h "$record" ]; }
is_holder() {
    record_exists && read -r holder <"$record" && [ "$holder" = "$token" ]
}
print_record() { enter_dir && record_exists && cat "$boot_id"; }

# Replace the record with the text $1. Print "stored" on success. The new file
# is written in a private directory, where no other user can plant a link.
store_record() {
    is_new=
    mkdir -m 770 "$dir" && is_new=yes
    enter_dir || return
    [ -n "$is_new" ] && chgrp "$(display_group)" .
    umask 022
    private=/tmp/seglcd-$token
    mkdir -m 700 "$private" || return
    printf %s "$1" >"$private/$boot_id" &&
        mv -f "$private/$boot_id" . && echo stored
    rm -r "$private"
}

remove_record() { enter_dir && is_holder && rm -f "$boot_id" && rmdir "$dir"; }
"""


class Record:
    """Gives one client access to the record of one display.

    If the board cannot store the record, for example because /tmp is
    read-only, this object holds the state in memory. The client can still
    restore the display, but it cannot cooperate with other clients.
    """

    def __init__(self, board: Board, display: DisplayDevice) -> None:
        self.board = board
        self.token = secrets.token_hex(8)
        self.state_in_memory: Optional[State] = None
        self.shell_setup = (
            f"dir={shlex.quote(TAKEOVER_PREFIX + display.name)} "
            f"device={shlex.quote(display.path)} token={self.token}\n"
            + compact(SHELL_FUNCTIONS))

    def run(self, command: str) -> str:
        """Call one of SHELL_FUNCTIONS. Return its output, even if it fails."""
        return self.board.run(f"{self.shell_setup}{command} 2>/dev/null; true")

    def read(self) -> tuple[Optional[State], bool]:
        """Return (recorded state, whether this client is the holder).

        The state is None if there is no record.
        """
        if self.state_in_memory:
            return self.state_in_memory, True
        # Drop NUL bytes, because restoring puts the values in a shell command.
        contents = self.run("print_record").replace("\0", "")
        holder_token, *lines = contents.split("\n")
        state = {}
        for line in lines:
            name, tab, value = line.partition("\t")
            if tab:
                state[name] = value
        return state or None, holder_token == self.token

    def write(self, state: State) -> None:
        """Save a state in the record, and make this client the holder."""
        contents = f"{self.token}\n" + "".join(
            f"{name}\t{value}\n" for name, value in state.items())
        output = self.run(f"store_record {shlex.quote(contents)}")
        self.state_in_memory = None if "stored" in output else state

    def remove(self) -> None:
        """Delete the record, unless another client has become the holder."""
        if not self.state_in_memory:
            self.run("remove_record")
        self.state_in_memory = None

    @property
    def is_holder_command(self) -> str:
        """Return a shell command that succeeds if this client is the holder.

        Board.write() can run the command in the same script as its writes.
        """
        if self.state_in_memory:
            return "true"
        return f"{self.shell_setup}is_holder"
