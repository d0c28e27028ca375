# SPDX-License-Identifier: GPL-2.0-only
"""Serve the web UI and its calls, only to clients that know the token."""

import ipaddress
import json
import re
import secrets
import socket
import threading
import traceback
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from .. import Problem
from ..board.display import Unreachable
from .requests import Calls, Json, has_shape

# The largest table, in base64, and then some
MAX_REQUEST = 512 * 1024
TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
PAGE = {path.name: path
        for path in (Path(__file__).parent / "static").iterdir()
        if path.suffix in TYPES}
HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src data:; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Cache-Control": "no-store", "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff"}


class Server(ThreadingHTTPServer):
    """Every path starts with a token. Exclusive calls run one at a time."""

    def __init__(self, listen: str, calls: Calls) -> None:
        found = re.fullmatch(r"(?:\[(.+)\]|([^:]+)):([0-9]{1,5})", listen)
        if not found or int(found[3]) > 0xffff:
            raise Problem(f"--listen {listen} is not ADDRESS:PORT, as in "
                          "127.0.0.1:8000")
        self.name = (found[1] or found[2]).lower()
        self.address_family = socket.AF_INET6 if found[1] else socket.AF_INET
        self.calls, self.lock = calls, threading.Lock()
        self.token = secrets.token_urlsafe(24)
        try:
            super().__init__((self.name, int(found[3])), Handler)
        except OSError as error:
            raise Problem(f"cannot listen on {listen}: "
                          f"{error.strerror}") from error

    def server_bind(self) -> None:
        """Bind, without asking a name server what this machine is called."""
        self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self.socket.bind(self.server_address)
        self.server_port = self.socket.getsockname()[1]

    @property
    def url(self) -> str:
        """The address of the web UI."""
        host = (socket.gethostname() if self.name in ("0.0.0.0", "::") else
                f"[{self.name}]" if ":" in self.name else self.name)
        return f"http://{host}:{self.server_port}/{self.token}/"

    def is_called(self, host: str) -> bool:
        """Whether a Host header names us, and not another site's domain."""
        name = re.sub(r":[0-9]+$", "", host.lower()).strip("[]")
        own = socket.gethostname().lower()
        try:
            return bool(ipaddress.ip_address(name))
        except ValueError:
            return name in (self.name, "localhost", own, f"{own}.local")


class Handler(BaseHTTPRequestHandler):
    """One request."""

    server: Server
    timeout = 10

    def log_message(self, format: str, *args: object) -> None:
        """Keep the token out of the terminal's log."""

    def reply(self, status: HTTPStatus, kind: str, body: bytes) -> None:
        """Send a whole reply."""
        self.send_response(status)
        for name, value in {**HEADERS, "Content-Length": str(len(body)),
                            "Content-Type": f"{kind}; charset=utf-8"}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def answer(self, status: HTTPStatus, result: Json) -> None:
        """Send a call's result."""
        self.reply(status, "application/json", json.dumps(result).encode())

    def refuse(self, status: HTTPStatus, why: str) -> None:
        """Say what is wrong with the request."""
        self.answer(status, {"error": why})

    def admitted(self) -> str:
        """The path after the token; empty if the request has been refused."""
        host = self.headers.get("Host", "")
        token, slash, path = self.path[1:].partition("/")
        if not self.server.is_called(host) or self.headers.get(
                "Origin", f"http://{host}") != f"http://{host}":
            self.refuse(HTTPStatus.FORBIDDEN, "this comes from another site")
        elif not slash or not secrets.compare_digest(
                token.encode(), self.server.token.encode()):
            self.refuse(HTTPStatus.FORBIDDEN,
                        "use the whole address that seglcd web printed")
        else:
            return path or "index.html"
        return ""

    def do_GET(self) -> None:
        """Send a file of the web UI."""
        if (name := self.admitted()) in PAGE:
            self.reply(HTTPStatus.OK, TYPES[PAGE[name].suffix],
                       PAGE[name].read_bytes())
        elif name:
            self.refuse(HTTPStatus.NOT_FOUND, "there is no such file")

    def do_POST(self) -> None:
        """A call, with its arguments as JSON."""
        name = self.admitted()
        size = self.headers.get("Content-Length", "")
        if not name:
            return
        if name not in self.server.calls:
            self.refuse(HTTPStatus.NOT_FOUND, "there is no such call")
        elif not re.fullmatch("[0-9]{1,9}", size) or int(size) > MAX_REQUEST:
            self.refuse(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, "that is too "
                        f"large; {MAX_REQUEST // 1024} KiB is the most")
        else:
            self.call(name, self.rfile.read(int(size)))

    def call(self, name: str, body: bytes) -> None:
        """Run a call. Whatever goes wrong, the server goes on."""
        try:
            arguments = json.loads(body)
        except (ValueError, RecursionError):
            arguments = None
        function, shape, exclusive = self.server.calls[name]
        if not has_shape(arguments, shape):
            self.refuse(HTTPStatus.BAD_REQUEST, "the request is malformed")
            return

        try:
            if exclusive:
                with self.server.lock:
                    result = function(arguments)
            else:
                result = function(arguments)
        except Unreachable as problem:
            self.refuse(HTTPStatus.SERVICE_UNAVAILABLE, str(problem))
        except Problem as problem:
            self.refuse(HTTPStatus.CONFLICT, str(problem))
        except OSError as error:
            self.refuse(HTTPStatus.CONFLICT,
                        f"{error.filename}: {error.strerror}")
        except Exception:
            traceback.print_exc()
            self.refuse(HTTPStatus.INTERNAL_SERVER_ERROR, "this is a bug in "
                        "seglcd; its terminal has the details")
        else:
            self.answer(HTTPStatus.OK, result)
