# SPDX-License-Identifier: GPL-2.0-only
"""Let other programs run commands on a board, as ssh would."""

import contextlib
import os
import socket
import sys
from pathlib import Path

from .host import CACHE, BoardError
from .machine import Machine, Op


def address() -> Path:
    """Where the running demo listens."""
    return Path(os.environ.get("SEGLCD_BOARD") or CACHE / "demo.socket")


def listen(path: Path) -> socket.socket:
    """Open the socket, to this user alone. The newest demo takes it over."""
    path.unlink(missing_ok=True)
    server = socket.socket(socket.AF_UNIX)
    server.bind(str(path))
    path.chmod(0o600)
    server.listen()
    return server


def serve_one(server: socket.socket, machine: Machine) -> None:
    """Take a script; give back a byte of status, then the output."""
    with server.accept()[0] as client, client.makefile("rb") as request:
        status, output = machine.call(Op.SHELL, data=request.read())
        with contextlib.suppress(OSError):
            client.sendall(bytes([status]) + output)


def run(script: str) -> int:
    """Run a script on the demo's board, and return its status."""
    with socket.socket(socket.AF_UNIX) as client:
        try:
            client.connect(str(address()))
        except OSError as error:
            raise BoardError("no board is running; start one with "
                             "'make demo' in another terminal") from error
        client.sendall(os.fsencode(script))
        client.shutdown(socket.SHUT_WR)
        reply = client.makefile("rb").read()
    sys.stdout.buffer.write(reply[1:])
    return reply[0] if reply else 255
