"""Stands before every route: it checks who is asking, and caps what they send."""

import asyncio
import re
import secrets
import socket
from contextlib import suppress
from dataclasses import dataclass

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from geofire.web.refusal import Refusal

MOST_UPLOAD_BYTES = 256 * 2**20
_MOST_JSON_BYTES = 2**20
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
_HOST = re.compile(r"(?P<name>[^:\[\]]+|\[[\da-f:.]+\])(:(?P<port>\d+))?")
_NUMERIC_HOST = re.compile(r"\d+(\.\d+){3}|\[.*\]")
_HTTP_PORT = "80"


@dataclass(frozen=True)
class Guard:
    app: ASGIApp
    token: str
    host: str
    port: int
    is_local: bool

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope)
        is_arriving = scope["path"] == "/" and self._is_token(request.query_params.get("token"))

        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(_HEADERS)
                if is_arriving and message["status"] == 200:
                    cookie = f"{self._cookie}={self.token}; Path=/; HttpOnly; SameSite=Strict"
                    headers.append("Set-Cookie", cookie)
            await send(message)

        try:
            self._check_host_and_origin(request)
            self._check_token(request, is_arriving)
            capped = _capped(request, receive)
        except Refusal as refusal:
            as_text = PlainTextResponse(str(refusal), refusal.status)
            as_json = JSONResponse(refusal.as_json(), refusal.status)
            answer: Response = as_text if scope["path"] == "/" else as_json
            await answer(scope, receive, send_guarded)
        else:
            await self._answer(scope, capped, send_guarded)

    async def _answer(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            await self.app(scope, receive, send)
        except asyncio.CancelledError:  # The server is stopping, and will wait no longer.
            refusal = Refusal("The server was stopped. Send it again when that is back.", 503)
            with suppress(RuntimeError):  # if an answer has begun
                await JSONResponse(refusal.as_json(), refusal.status)(scope, receive, send)

    @property
    def _cookie(self) -> str:
        """A host's ports share their cookies."""
        return f"geofire-{self.port}"

    def _is_token(self, given: str | None) -> bool:
        return secrets.compare_digest((given or "").encode(errors="replace"), self.token.encode())

    def _check_host_and_origin(self, request: Request) -> None:
        host = request.headers.get("host", "").lower()
        match = _HOST.fullmatch(host)
        is_our_port = match and (match["port"] or _HTTP_PORT) == str(self.port)
        if not (match and is_our_port and self._is_our_name(match["name"])):
            raise Refusal("This server has another name. Use the address that it printed.", 403)
        if request.headers.get("origin", f"http://{host}") != f"http://{host}":
            raise Refusal("Pages of other sites may not use this server.", 403)

    def _is_our_name(self, name: str) -> bool:
        """Any other name may be a stranger's that was pointed here. A number cannot be."""
        if name.strip("[]") in ("localhost", "127.0.0.1", "::1", self.host.lower()):
            return True
        own = socket.gethostname().lower()
        is_machines = name in (own, f"{own}.local") or bool(_NUMERIC_HOST.fullmatch(name))
        return is_machines and not self.is_local

    def _check_token(self, request: Request, is_arriving: bool) -> None:
        scheme, _, bearer = request.headers.get("authorization", "").partition(" ")
        if scheme.lower() == "bearer" and self._is_token(bearer.strip()):
            return
        if not (is_arriving or self._is_token(request.cookies.get(self._cookie))):
            raise Refusal(
                "The token is missing, or from an earlier start. Open the whole address that "
                "geofire serve printed; a script sends its token as Authorization: Bearer.",
                401,
            )
        # A browser adds the cookie to what other ports' pages send, but not these.
        is_from_the_page = "origin" in request.headers and "x-geofire" in request.headers
        if request.method not in ("GET", "HEAD") and not is_from_the_page:
            raise Refusal("Only the page may write with the cookie. Send the token instead.", 403)


def _capped(request: Request, receive: Receive) -> Receive:
    """A body may be longer than it says, or not say."""
    has_files = request.headers.get("content-type", "").startswith("multipart/form-data")
    takes_files = has_files and request.scope["path"].endswith("/reports")
    most = MOST_UPLOAD_BYTES if takes_files else _MOST_JSON_BYTES
    too_large = Refusal(
        f"That is over the limit of {most // 2**20} MB, so nothing was recorded. Send it in "
        "parts, or use geofire mission report.",
        413,
    )
    if int(request.headers.get("content-length", 0)) > most:
        raise too_large
    size = 0

    async def counting() -> Message:
        nonlocal size
        message = await receive()
        size += len(message.get("body", b""))
        if size > most:
            raise too_large
        return message

    return counting
