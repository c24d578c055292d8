"""Listens on a port, and serves the page until it is interrupted."""

import errno
import ipaddress
import logging
import secrets
import socket
import threading
import time
import webbrowser
from collections.abc import Callable
from contextlib import suppress

import uvicorn

from geofire.errors import GeofireError, warn
from geofire.web.guard import Guard
from geofire.web.routes import routes_to
from geofire.web.server_state import ServerState

USUAL_PORT = 8150  # A fixed one lets open tabs find a server that was started again.
_GRACE_S = 3


def listening_socket(host: str, port: int | None) -> socket.socket:
    if not host.strip():
        raise GeofireError("--host is empty. Leave it out, or give an address like 127.0.0.1.")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, USUAL_PORT if port is None else port), family=family)
    except (OSError, UnicodeError, TypeError) as error:
        if getattr(error, "errno", None) not in (errno.EADDRINUSE, errno.EACCES):
            raise GeofireError(
                f"--host is {host!r}, which is no address of this machine. Leave it out, or give "
                "0.0.0.0 for all of them."
            ) from error
        if port is None:
            return listening_socket(host, 0)
        raise GeofireError(
            f"Port {port} is taken, or not allowed. Choose another --port, or 0 for a free one."
        ) from error


def run_server(
    server_state: ServerState,
    listener: socket.socket,
    host: str,
    on_ready: Callable[[str], None],
    *,
    opens_browser: bool,
) -> None:
    bound, port = listener.getsockname()[:2]
    address = ipaddress.ip_address(bound)
    if not address.is_loopback:
        warn(
            [
                f"Other machines can reach the page, at port {port} of this one. Nothing is "
                "encrypted, so whoever can read that network can take the token and send reports. "
                "Use one that you trust."
            ]
        )
    if address.is_unspecified:
        host = "127.0.0.1" if address.version == 4 else "::1"
    token = secrets.token_urlsafe(24)
    guarded = Guard(routes_to(server_state), token, host, port, is_local=address.is_loopback)
    server = uvicorn.Server(
        uvicorn.Config(
            guarded,
            log_config=None,
            access_log=False,  # It would hold the token.
            lifespan="off",
            ws="none",
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=_GRACE_S,
        )
    )
    # On a thread of its own, since the caller's may have an event loop, as in a notebook.
    serving = threading.Thread(target=server.run, args=([listener],), daemon=True)
    serving.start()
    try:
        with suppress(KeyboardInterrupt):
            while serving.is_alive() and not server.started:
                time.sleep(0.01)
            page = f"http://{f'[{host}]' if ':' in host else host}:{port}/?token={token}"
            on_ready(page)
            if opens_browser:  # Some browsers return only when they are closed.
                threading.Thread(target=webbrowser.open, args=(page,), daemon=True).start()
            while serving.is_alive():
                time.sleep(0.2)
    finally:
        server.should_exit = True
        logging.getLogger("uvicorn.error").setLevel(logging.CRITICAL)  # of the requests it cuts off
        while serving.is_alive():
            with suppress(KeyboardInterrupt):  # A second Ctrl-C must not cut a report short.
                time.sleep(0.02)
