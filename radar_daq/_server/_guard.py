"""Access control: the token, host and origin checks, and the limit on a request's size."""

import ipaddress
import re
import secrets
import socket

from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import cookie_parser
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from .._base import RadarDaqError

MAX_BODY_BYTES = 100_000
SHORTEST_TOKEN = 16
TOKEN_COOKIE = "radar_daq_token"

_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([\w.-]+))(?::\d+)?", re.ASCII)
_REPLY_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "X-Frame-Options": "DENY",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-cache",
}


def check_exposure(host: str, token: str | None) -> None:
    """Refuse to listen where others can reach the server, unless they need a token."""
    make_one = 'Make one with: python -c "import secrets; print(secrets.token_urlsafe())"'
    if token is None and not _is_loopback(host):
        raise RadarDaqError(
            f"--host {host} would let anyone on the network switch the transmitter on, so it "
            f"needs a token in RADAR_DAQ_TOKEN or --token. {make_one}"
        )
    if token is not None and not re.fullmatch(rf"[\w.~+/=-]{{{SHORTEST_TOKEN},}}", token, re.A):
        raise RadarDaqError(
            f"The token must be {SHORTEST_TOKEN} or more letters, digits or any of _.~+/=-. "
            + make_one
        )


class Guard:
    """ASGI middleware. The page's own files hold nothing secret, and need no token."""

    def __init__(self, app: ASGIApp, host: str, token: str | None) -> None:
        self._app, self._token = app, token
        machine = socket.gethostname().lower()
        self._names = {host.lower(), machine, f"{machine}.local"}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def reply(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _REPLY_HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        if refusal := self._refusal(Headers(scope=scope), scope["path"]):
            return await refusal(scope, receive, reply)
        body = bytearray()
        while (message := await receive())["type"] == "http.request":
            body += message.get("body", b"")
            if len(body) > MAX_BODY_BYTES:
                return await _too_large()(scope, receive, reply)
            if not message.get("more_body"):
                # Every body is JSON, though `curl -d` calls it a form.
                MutableHeaders(scope=scope)["Content-Type"] = "application/json"
                return await self._app(scope, _replaying(bytes(body), receive), reply)
        return None  # the client disconnected; an incomplete request is dropped

    def _refusal(self, headers: Headers, path: str) -> JSONResponse | None:
        host = headers.get("host", "").lower()
        if not self._is_ours(host):
            return _refuse(403, "This server does not answer to that host name. Use its address.")
        ours = (f"http://{host}", f"https://{host}")
        foreign = any(origin.lower() not in ours for origin in headers.getlist("origin"))
        private = path.startswith("/api/")
        if foreign or (private and headers.get("sec-fetch-site") in ("cross-site", "same-site")):
            return _refuse(403, "A page from another site may not use this server.")
        if private and not self._has_token(headers):
            refusal = _refuse(401, "Give the server's token, as in: Authorization: Bearer TOKEN")
            refusal.headers["WWW-Authenticate"] = "Bearer"
            return refusal
        length = headers.get("content-length", "")
        return _too_large() if length.isdecimal() and float(length) > MAX_BODY_BYTES else None

    def _is_ours(self, host: str) -> bool:
        """Whether the Host header names this server. Refusing others prevents DNS rebinding."""
        if not (match := _HOST.fullmatch(host)):
            return False
        name = match[1] or match[2]
        if self._token is None:
            return _is_loopback(name)
        return _is_loopback(name) or name in self._names or _address(name) is not None

    def _has_token(self, headers: Headers) -> bool:
        if self._token is None:
            return True
        scheme, _, bearer = headers.get("authorization", "").partition(" ")
        cookie = cookie_parser(headers.get("cookie", "")).get(TOKEN_COOKIE, "")
        given = bearer.strip() if scheme.lower() == "bearer" else cookie
        return secrets.compare_digest(given.encode(), self._token.encode())


def _replaying(body: bytes, receive: Receive) -> Receive:
    unread: list[Message] = [{"type": "http.request", "body": body}]

    async def replay() -> Message:
        return unread.pop() if unread else await receive()

    return replay


def _is_loopback(host: str) -> bool:
    address = _address(host)
    return address.is_loopback if address else host.lower() == "localhost"


def _address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None


def _refuse(status: int, detail: str) -> JSONResponse:
    return JSONResponse({"detail": detail}, status)


def _too_large() -> JSONResponse:
    return _refuse(413, f"A request may be at most {MAX_BODY_BYTES:,} bytes.")
