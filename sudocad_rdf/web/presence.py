"""Remembers what each reviewer has on screen, so that the others are warned. Nothing is locked."""

import secrets
import time
from typing import Generic, TypeVar

from starlette.requests import Request
from starlette.responses import Response

from sudocad_rdf.web.access import home

Shown = TypeVar("Shown")
_TIMEOUT_SECONDS, _MOST_BROWSERS = 300, 200
_COOKIE = "sudocad-desk"


class Presence(Generic[Shown]):
    def __init__(self) -> None:
        self._by_browser: dict[str, tuple[Shown, str, float]] = {}

    def of_others(self, request: Request) -> dict[Shown, str]:
        """What other browsers have on screen, each with the reviewer's name where a proxy gives it."""
        since, own = time.monotonic() - _TIMEOUT_SECONDS, _browser_id(request)
        self._by_browser = {
            other: entry for other, entry in list(self._by_browser.items())[-_MOST_BROWSERS:] if entry[2] > since
        }
        return {shown: who for other, (shown, who, _) in list(self._by_browser.items()) if other != own}

    def note(self, request: Request, shown: Shown) -> None:
        """Remember that the requesting browser now shows this mention or name."""
        self._by_browser[_browser_id(request)] = shown, request.scope["user"], time.monotonic()


def _browser_id(request: Request) -> str:
    return str(request.scope.setdefault("browser", request.cookies.get(_COOKIE, "")[:32] or secrets.token_hex(8)))


def with_browser_cookie(request: Request, reply: Response) -> Response:
    """The reply, with the cookie by which this browser is recognised next time."""
    reply.set_cookie(_COOKIE, _browser_id(request), path=home(request), httponly=True)
    return reply
