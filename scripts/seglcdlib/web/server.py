# SPDX-License-Identifier: GPL-2.0-only
"""The HTTP server of the web UI, which cli/web.py starts.

  GET /TOKEN/FILE    returns a file from the directory static/.
  POST /TOKEN/CALL   runs a call: a function that takes a JSON object and
                     returns a JSON object (see requests.py).

TOKEN is a random secret in the address that "seglcd web" prints. The server
rejects every request that lacks the token. It also rejects requests that
another web site makes through the user's browser.

The board is the Linux system that has the display, and may be another machine.
"""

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
from .requests import Calls, Json, matches_schema

# This is enough for the largest file upload, a 256 KiB table in base64.
MAX_REQUEST_BYTES = 512 * 1024
CONTENT_TYPES = {".html": "text/html", ".css": "text/css",
                 ".js": "text/javascript"}
# The only files that the server sends, by file name
STATIC_FILES = {path.name: path
                for path in (Path(__file__).parent / "static").iterdir()
                if path.suffix in CONTENT_TYPES}
SECURITY_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src data:; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Cache-Control": "no-store", "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff"}
# Matches 127.0.0.1:8000, localhost:8000 and [::1]:8000
LISTEN_ADDRESS = re.compile(
    r"(?:\[(?P<ipv6>.+)\]|(?P<host>[^:]+)):(?P<port>[0-9]{1,5})")


class Server(ThreadingHTTPServer):
    """The listening socket, the token and the calls."""

    def __init__(self, listen: str, calls: Calls) -> None:
        """Listen on ADDRESS:PORT. Port 0 selects any free port."""
        match = LISTEN_ADDRESS.fullmatch(listen)
        if not match or int(match["port"]) > 0xffff:
            raise Problem(f"--listen {listen}: expected ADDRESS:PORT, as in "
                          "127.0.0.1:8000")
        self.listen_host = (match["ipv6"] or match["host"]).lower()
        self.address_family = (socket.AF_INET6 if match["ipv6"]
                               else socket.AF_INET)
        self.calls = calls
        # Each request has its own thread. A call that is marked as exclusive
        # runs with this lock held.
        self.lock = threading.Lock()
        self.token = secrets.token_urlsafe(24)
        try:
            super().__init__((self.listen_host, int(match["port"])), Handler)
        except OSError as error:
            raise Problem(f"cannot listen on {listen}: "
                          f"{error.strerror}") from error

    def server_bind(self) -> None:
        """Bind the socket, without the base class's reverse DNS lookup."""
        self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self.socket.bind(self.server_address)
        self.server_port = self.socket.getsockname()[1]

    @property
    def url(self) -> str:
        """Return the address for the user to open, including the token."""
        host = self.listen_host
        if host in ("0.0.0.0", "::"):
            host = socket.gethostname()
        elif ":" in host:
            host = f"[{host}]"
        return f"http://{host}:{self.server_port}/{self.token}/"

    def is_allowed_host(self, host_header: str) -> bool:
        """Return whether a Host header is an IP address or names this machine.

        Any other name may belong to a web site that has pointed its own domain
        at this server (DNS rebinding).
        """
        # Remove the port, and the brackets around an IPv6 address.
        name = re.sub(r":[0-9]+$", "", host_header.lower()).strip("[]")
        hostname = socket.gethostname().lower()
        try:
            ipaddress.ip_address(name)
        except ValueError:
            return name in (self.listen_host, "localhost", hostname,
                            f"{hostname}.local")
        return True


class Handler(BaseHTTPRequestHandler):
    """Handles one HTTP request."""

    server: Server
    # The socket timeout, in seconds
    timeout = 10

    def log_message(self, format: str, *args: object) -> None:
        """Log nothing, because every request path contains the token."""

    def reply(self, status: HTTPStatus, content_type: str,
              body: bytes) -> None:
        """Send the status, the headers and the body of a response."""
        self.send_response(status)
        headers = {**SECURITY_HEADERS, "Content-Length": str(len(body)),
                   "Content-Type": f"{content_type}; charset=utf-8"}
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def reply_json(self, status: HTTPStatus, result: Json) -> None:
        """Send a JSON response."""
        self.reply(status, "application/json", json.dumps(result).encode())

    def reply_error(self, status: HTTPStatus, message: str) -> None:
        """Send an error, with a message for the web UI to show."""
        self.reply_json(status, {"error": message})

    def authorise(self) -> str:
        """Check the token and the headers. Return the path after the token.

        If a check fails, send an error response and return "".
        """
        host = self.headers.get("Host", "")
        own_origin = f"http://{host}"
        # Browsers send no Origin header with an ordinary GET request.
        origin = self.headers.get("Origin", own_origin)
        if not self.server.is_allowed_host(host) or origin != own_origin:
            self.reply_error(HTTPStatus.FORBIDDEN,
                             "requests from other sites are not allowed")
            return ""
        token, slash, path = self.path[1:].partition("/")
        if not slash or not secrets.compare_digest(
                token.encode(), self.server.token.encode()):
            self.reply_error(HTTPStatus.FORBIDDEN,
                             "use the whole address that seglcd web printed")
            return ""
        return path or "index.html"

    def do_GET(self) -> None:
        """Send one of the web UI's files."""
        name = self.authorise()
        if not name:
            return
        if path := STATIC_FILES.get(name):
            self.reply(HTTPStatus.OK, CONTENT_TYPES[path.suffix],
                       path.read_bytes())
        else:
            self.reply_error(HTTPStatus.NOT_FOUND, "there is no such file")

    def do_POST(self) -> None:
        """Check the name and the size of a call, and then run the call."""
        name = self.authorise()
        size = self.headers.get("Content-Length", "")
        if not name:
            return
        if name not in self.server.calls:
            self.reply_error(HTTPStatus.NOT_FOUND, "there is no such call")
        elif not re.fullmatch("[0-9]{1,9}", size) \
                or int(size) > MAX_REQUEST_BYTES:
            self.reply_error(HTTPStatus.REQUEST_ENTITY_TOO_LARGE,
                             "the request is too large; the limit is "
                             f"{MAX_REQUEST_BYTES // 1024} KiB")
        else:
            self.run_call(name, self.rfile.read(int(size)))

    def run_call(self, name: str, body: bytes) -> None:
        """Run a call, and send its result. Send any exception as an error."""
        try:
            argument = json.loads(body)
        except (ValueError, RecursionError):
            # None matches no call's schema, so it is rejected below.
            argument = None
        function, schema, is_exclusive = self.server.calls[name]
        if not matches_schema(argument, schema):
            self.reply_error(HTTPStatus.BAD_REQUEST,
                             "the request is malformed")
            return

        try:
            if is_exclusive:
                with self.server.lock:
                    result = function(argument)
            else:
                result = function(argument)
        except Unreachable as problem:
            # This status makes the web UI show "The board is not answering".
            self.reply_error(HTTPStatus.SERVICE_UNAVAILABLE, str(problem))
        except Problem as problem:
            self.reply_error(HTTPStatus.CONFLICT, str(problem))
        except OSError as error:
            self.reply_error(HTTPStatus.CONFLICT,
                             f"{error.filename}: {error.strerror}")
        except Exception:
            traceback.print_exc()
            self.reply_error(HTTPStatus.INTERNAL_SERVER_ERROR,
                             "this is a bug in seglcd; see the details in the "
                             "terminal that runs seglcd web")
        else:
            self.reply_json(HTTPStatus.OK, result)
