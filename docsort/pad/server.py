"""Serves the pad to this computer alone."""

import json
import threading
from contextlib import suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from importlib.resources import files
from socketserver import TCPServer
from urllib.parse import urlsplit

from docsort.pad.answers import answers
from recognizer.pen.ink import InkError, parse_ink

LOOPBACK = "127.0.0.1"
OWN_NAMES = (LOOPBACK, "localhost")
MAX_REQUEST_BYTES = 256 * 1024
DRAINED_BYTES = 16 * MAX_REQUEST_BYTES
"""So much of a refused body is read and dropped; left unread, it would reset the connection."""
PATIENCE_SECONDS = 10
ASSETS = {
    "/": ("pad", "index.html", "text/html"),
    "/pad.js": ("pad", "pad.js", "text/javascript"),
    "/pad.css": ("pad", "pad.css", "text/css"),
    "/base.css": ("reporting/templates", "base.css", "text/css"),
}
POLICY = "default-src 'self'; img-src data:; frame-ancestors 'none'"

# One drawing at a time, so that many requests cannot take many cores.
_engines = threading.Lock()


class PadServer(ThreadingHTTPServer):
    """Port 0 takes any free one."""

    def __init__(self, port: int) -> None:
        super().__init__((LOOPBACK, port), _Handler)

    def server_bind(self) -> None:
        """Unlike HTTPServer's, this asks no name server."""
        TCPServer.server_bind(self)

    @property
    def url(self) -> str:
        return f"http://{LOOPBACK}:{self.server_address[1]}/"


class _Handler(BaseHTTPRequestHandler):
    timeout = PATIENCE_SECONDS

    def handle(self) -> None:
        with suppress(ConnectionError):  # The page was closed.
            super().handle()

    def do_GET(self) -> None:
        asset = ASSETS.get(self.path.partition("?")[0])
        if not self._is_for_us():
            self._refuse(HTTPStatus.FORBIDDEN, f"open the pad as {LOOPBACK} or localhost")
        elif asset is None:
            self._refuse(HTTPStatus.NOT_FOUND, "the pad is at /")
        else:
            folder, name, kind = asset
            self._send(HTTPStatus.OK, kind, (files("docsort") / folder / name).read_bytes())

    def do_POST(self) -> None:
        stated = self.headers.get("Content-Length", "")
        if not (stated.isdecimal() and len(stated) < 20):
            self._refuse(HTTPStatus.LENGTH_REQUIRED, "give the request's Content-Length")
        elif int(stated) > MAX_REQUEST_BYTES:
            limit = f"the drawing is over {MAX_REQUEST_BYTES // 1024} kB; clear it and write one syllable"
            self._refuse(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, limit)
            self.rfile.read(min(int(stated), DRAINED_BYTES))
        else:
            self._answer(self.rfile.read(int(stated)))

    def _answer(self, body: bytes) -> None:
        if not self._is_for_us():
            self._refuse(HTTPStatus.FORBIDDEN, f"open the pad as {LOOPBACK} or localhost")
        elif self.path != "/recognize":
            self._refuse(HTTPStatus.NOT_FOUND, "post strokes to /recognize")
        elif self.headers.get_content_type() != "application/json":
            # A browser lets other sites post forms here, but not JSON.
            self._refuse(HTTPStatus.UNSUPPORTED_MEDIA_TYPE, "send application/json")
        else:
            try:
                ink = parse_ink(body.decode("utf-8-sig", "replace"))
            except InkError as error:
                self._refuse(HTTPStatus.BAD_REQUEST, str(error))
                return
            with _engines:
                found = answers(ink)
            self._send(HTTPStatus.OK, "application/json", json.dumps({"engines": found}).encode())

    def _is_for_us(self) -> bool:
        """Another site can point its own name at the loopback address, but its name then shows in Host."""
        with suppress(ValueError):
            return urlsplit(f"//{self.headers.get('Host', '')}").hostname in OWN_NAMES
        return False

    def _refuse(self, status: HTTPStatus, reason: str) -> None:
        self._send(status, "application/json", json.dumps({"error": reason}).encode())

    def _send(self, status: HTTPStatus, kind: str, body: bytes) -> None:
        self.send_response(status)
        self.send_header("Content-Type", f"{kind}; charset=utf-8")
        self.send_header("Content-Length", str(len(body)))
        self.send_header("Content-Security-Policy", POLICY)
        self.send_header("X-Content-Type-Options", "nosniff")
        self.send_header("Cache-Control", "no-store")
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, format: str, *args: object) -> None:
        """A line for every stroke would bury the address."""
