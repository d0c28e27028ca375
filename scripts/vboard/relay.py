# SPDX-License-Identifier: GPL-2.0-only
"""Let other programs run commands on the virtual board, as ssh would.

The demo listens on a Unix socket, and passes each script to the agent, the
program on the board that executes requests (guest/agent.c).
"""

import contextlib
import os
import select
import shlex
import socket
import stat
import sys
from pathlib import Path
from typing import Sequence

from .host import CACHE, BoardError
from .machine import Machine, Op

# Bytes to send at a time. The agent accepts at most 4 MiB in one request.
PIECE = 1 << 20
INPUT = "/run/input"
POLL_S = 0.05
# This shell code reads a script from standard input, starts it in the
# background, and prints the name of a new directory. The host then creates the
# files 0, 1, 2 and so on in that directory. Their contents are piped to the
# script in order, and an empty file marks the end of the input.
START = """
d=$(mktemp -d -p /run) && cat >$d/script && echo $d || exit
n=0
{
    while [ -d $d ]; do
        [ -e $d/$n ] || { sleep 0.02; continue; }
        [ -s $d/$n ] && cat $d/$n && rm $d/$n || break
        n=$((n + 1))
    done | { sh $d/script >$d/out 2>&1; echo $? >$d/end; mv $d/end $d/status; }
} >/dev/null 2>&1 &
"""


def address() -> Path:
    """Return the path of the running demo's socket."""
    return Path(os.environ.get("SEGLCD_BOARD") or CACHE / "demo.socket")


def listen(path: Path) -> socket.socket:
    """Create a socket that only this user can open, replacing any old one."""
    path.unlink(missing_ok=True)
    server = socket.socket(socket.AF_UNIX)
    server.bind(str(path))
    path.chmod(0o600)
    server.listen()
    return server


def serve_one(server: socket.socket, machine: Machine) -> None:
    """Accept one connection, and run its script on the board.

    The request is the script, a NUL byte, and the script's standard input. The
    reply is one byte of exit status, followed by the script's output.
    """
    with server.accept()[0] as client, client.makefile("rb") as request:
        script, _, data = request.read().partition(b"\0")
        if data:
            machine.put(INPUT, data, os.O_CREAT | os.O_TRUNC)
            script = f"exec <{INPUT}; rm {INPUT}\n".encode() + script
        status, output = machine.call(Op.SHELL, data=script)
        with contextlib.suppress(OSError):
            client.sendall(bytes([status]) + output)


def ask(script: str, data: bytes = b"") -> tuple[int, bytes]:
    """Run a script on the demo's board. Return its status and output."""
    with socket.socket(socket.AF_UNIX) as client:
        try:
            client.connect(str(address()))
        except OSError as error:
            raise BoardError("no board is running; start one with "
                             "'make demo' in another terminal") from error
        client.sendall(os.fsencode(script) + b"\0" + data)
        client.shutdown(socket.SHUT_WR)
        reply = client.makefile("rb").read()
    return reply[0] if reply else 255, reply[1:]


def output_of(script: str, data: bytes = b"") -> bytes:
    """Run a script and return its output. Raise BoardError if it fails."""
    status, output = ask(script, data)
    if status:
        raise BoardError(output.decode(errors="replace").strip()
                         or "the board has stopped")
    return output


def stream(script: str) -> tuple[int, bytes]:
    """Run a script, and forward our standard input to it as data arrives.

    The input may never end, so it cannot be sent in a single request.
    """
    directory = output_of(START, os.fsencode(script)).decode().strip()
    sources, number = [0], 0
    while not output_of(f"cat {directory}/status 2>/dev/null; true"):
        if select.select(sources, [], [], POLL_S)[0]:
            piece = os.read(0, PIECE)
            output_of(f"cd {directory} && cat >new && mv new {number}", piece)
            sources, number = [0] if piece else [], number + 1
    return ask(f"cat {directory}/out; read status <{directory}/status; "
               f"rm -r {directory}; exit $status")


def run(script: str) -> int:
    """Run a script, print its output, and return its exit status.

    Our standard input is forwarded, unless it is a terminal or /dev/null.
    """
    silent = not sys.stdin or stat.S_ISCHR(os.fstat(0).st_mode)
    status, output = ask(script) if silent else stream(script)
    sys.stdout.buffer.write(output)
    return status


def put(paths: Sequence[Path]) -> None:
    """Copy files to the board's root directory, and keep their modes."""
    for path in paths:
        try:
            data, mode = path.read_bytes(), stat.S_IMODE(path.stat().st_mode)
        except OSError as error:
            raise BoardError(f"{path}: {error.strerror}") from error
        new = f"/run/put.{os.getpid()}"
        for at in range(0, len(data) or 1, PIECE):
            output_of(f"cat >>{new}", data[at:at + PIECE])
        output_of(f"chmod {mode:o} {new} && "
                  f"mv -T {new} {shlex.quote('/' + path.name)}")
