"""Reads and checks the parameters and forms that the pages send."""

import re
from collections.abc import Awaitable, Callable, Collection, Mapping
from typing import Any

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import JSONResponse, Response

from sudocad_rdf.api.review.verdicts import Conflict
from sudocad_rdf.catalogue.lookup import MentionKey
from sudocad_rdf.errors import UsageError
from sudocad_rdf.links.link_choice import RANKS, STATES
from sudocad_rdf.review.queue import ORDERS, UNCHECKED, Filter
from sudocad_rdf.text.normalise import clean
from sudocad_rdf.web.access import LONGEST_WHO
from sudocad_rdf.web.replies import body, json_object, words_for

FILTERS = ("best", "file", "q", "order")


def optional_mention(text: str | None) -> MentionKey | None:
    """The mention that a parameter names as `ROW-POSITION`, or None if it is empty."""
    if not text:
        return None
    if not (found := re.fullmatch(r"([0-9]{1,15})-([0-9]{1,9})", text)):
        raise UsageError(f"{text[:40]!r} names no mention")
    return int(found[1]), int(found[2])


def mention(text: str | None) -> MentionKey:
    if not (found := optional_mention(text)):
        raise UsageError("the mention is missing")
    return found


def choice(asked: Mapping[str, str], name: str, choices: Collection[str], default: str = "") -> str:
    value = asked.get(name, default)
    if value and value not in choices:
        raise UsageError(f"{name} must be one of {', '.join(choices)}")
    return value


def queue_filter(asked: Mapping[str, str]) -> Filter:
    state, best = choice(asked, "state", (*STATES, UNCHECKED), "undecided"), choice(asked, "best", RANKS)
    return Filter(state, best, asked.get("file", ""), asked.get("q", ""), choice(asked, "order", ORDERS) or "class")


class Form:
    def __init__(self, fields: dict[str, Any], request: Request) -> None:
        self._fields, self.words = fields, words_for(request)
        self._user: str = request.scope["user"]
        self.is_admin: bool = request.scope["admin"]

    def text(self, name: str) -> str:
        value = self._fields.get(name, "")
        if not isinstance(value, str):
            raise UsageError(f"{name} must be text")
        return value

    def texts(self, name: str) -> list[str]:
        values = self._fields.get(name)
        if not isinstance(values, list) or not all(isinstance(value, str) for value in values):
            raise UsageError(f"{name} must be a list of texts")
        return values

    def number(self, name: str) -> int:
        value = self._fields.get(name)
        if type(value) is not int or not 0 <= value < 1 << 62:
            raise UsageError(f"{name} must be a whole number")
        return value

    @property
    def who(self) -> str:
        who = self._user or clean(self.text("who"))
        if not 0 < len(who) <= LONGEST_WHO:
            raise UsageError(f"a decision needs the name of who makes it, of at most {LONGEST_WHO} characters")
        return who


def action(work: Callable[[Form], dict[str, Any]]) -> Callable[[Request], Awaitable[Response]]:
    """The endpoint for a route that writes. It replies only once `work` has stored its change."""

    async def endpoint(request: Request) -> Response:
        form = Form(json_object(await body(request), "the request"), request)
        try:
            return JSONResponse(await run_in_threadpool(work, form))
        except Conflict as conflict:
            message = form.words("conflict" if conflict.who else "changed", who=conflict.who)
            return JSONResponse({"status": "error", "code": 409, "message": message}, 409)

    return endpoint
