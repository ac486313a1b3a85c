"""What each browser has on its screen. Other reviewers are warned, and may still open it."""

import secrets
import time
from typing import Generic, TypeVar

from starlette.requests import Request
from starlette.responses import Response

from sudocad_rdf.web.access import home

Shown = TypeVar("Shown")
_SECONDS, _MOST = 300, 200
_COOKIE = "sudocad-desk"


class Seats(Generic[Shown]):
    def __init__(self) -> None:
        self._seats: dict[str, tuple[Shown, str, float]] = {}

    def taken(self, request: Request) -> dict[Shown, str]:
        """What other browsers have on screen, each with the reviewer's name where a proxy gives it."""
        since, own = time.monotonic() - _SECONDS, _seat(request)
        self._seats = {other: seat for other, seat in list(self._seats.items())[-_MOST:] if seat[2] > since}
        return {shown: who for other, (shown, who, _) in list(self._seats.items()) if other != own}

    def take(self, request: Request, shown: Shown) -> None:
        self._seats[_seat(request)] = shown, request.scope["user"], time.monotonic()


def _seat(request: Request) -> str:
    return str(request.scope.setdefault("seat", request.cookies.get(_COOKIE, "")[:32] or secrets.token_hex(8)))


def seated(request: Request, reply: Response) -> Response:
    reply.set_cookie(_COOKIE, _seat(request), path=home(request), httponly=True)
    return reply
