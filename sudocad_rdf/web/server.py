"""Listening for requests until the process is told to stop."""

import signal
import socket
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import uvicorn
from starlette.types import ASGIApp

from sudocad_rdf.errors import SudocadError, UsageError
from sudocad_rdf.web.guard import is_loopback

SHORTEST_TOKEN = 12
# Each SQL query of a page waits one switch interval for a thread that is comparing records, so the interval is short.
_SWITCH_SECONDS = 0.0003
_HEADER_BYTES = 1 << 20  # A batch of queries may come in the address.


@contextmanager
def listening(host: str, port: int, token: str | None, is_read_only: bool = False) -> Iterator[socket.socket]:
    if not (token or is_read_only or is_loopback(host)):
        raise UsageError(f"listening on {host or 'every address'} needs a token: set SUDOCAD_TOKEN or give --token")
    if token and not (len(token) >= SHORTEST_TOKEN and token.isascii() and token.isprintable()):
        raise UsageError(f"the token must have at least {SHORTEST_TOKEN} characters, all of them ASCII")
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        cause = (error.strerror or str(error)).partition(" (while")[0]
        raise SudocadError(f"cannot listen on {host}, port {port}: {cause}; --port chooses another") from error
    with listener:
        # With Nagle's algorithm, the body of each reply would wait 40 ms.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        yield listener


def address(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = socket.gethostname() if host in ("0.0.0.0", "::") else host
    return f"http://{f'[{host}]' if ':' in host else host}:{port}"


def server_for(app: ASGIApp) -> uvicorn.Server:
    # Addresses are not logged, since they can hold the token. The guard must see who really calls, proxy or not.
    config = uvicorn.Config(
        app,
        http="h11",
        log_level="warning",
        access_log=False,
        proxy_headers=False,
        server_header=False,
        timeout_graceful_shutdown=3,
        h11_max_incomplete_event_size=_HEADER_BYTES,
    )
    return uvicorn.Server(config)


def run(app: ASGIApp, listener: socket.socket) -> None:
    server = server_for(app)
    sys.setswitchinterval(_SWITCH_SECONDS)
    # uvicorn raises the signal again once it has stopped. The default handler would then exit with the store open.
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, server.handle_exit)
    server.run([listener])
