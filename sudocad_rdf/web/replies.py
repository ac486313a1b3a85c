"""Pages in two languages, errors, and request bodies within a limit."""

import json
import logging
from collections.abc import AsyncIterator
from typing import Any

from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, JSONResponse, Response

from sudocad_rdf.api.review.linkable_authorities import Unfit
from sudocad_rdf.api.review.verdicts import Forbidden
from sudocad_rdf.errors import InputError, SudocadError, UsageError
from sudocad_rdf.reports.pages import rendered
from sudocad_rdf.web.access import home, route_path
from sudocad_rdf.wording import LANGUAGES, Words

MEGABYTE = 1 << 20


def words_for(request: Request) -> Words:
    accepted = [part.strip()[:2].lower() for part in request.headers.get("accept-language", "").split(",")]
    asked = [request.query_params.get("lang"), request.cookies.get("sudocad-language"), *accepted]
    return Words(next((code for code in asked if code and code in LANGUAGES), "en"))


def page(request: Request, template: str, status: int = 200, **values: Any) -> HTMLResponse:
    """A page as a reply. Its template also gets `t`, `lang`, `home`, `path`, `user`, `admin`, `read_only`."""
    words = words_for(request)
    caller = {name: request.scope[name] for name in ("user", "admin", "read_only")}
    text = rendered(template, words, home=home(request), path=route_path(request), **caller, **values)
    reply = HTMLResponse(text.encode(errors="replace"), status)
    if request.query_params.get("lang") in LANGUAGES:
        reply.set_cookie("sudocad-language", words.language, 365 * 86_400, path=home(request))
    return reply


def public_url(request: Request, path: str) -> str:
    """The address by which the caller reaches one of our routes."""
    return f"{request.url.scheme}://{request.headers['host']}{request.scope['root_path']}{path}"


def failure(request: Request, error: Exception) -> Response:
    headers = None
    if isinstance(error, HTTPException):
        status, message, headers = error.status_code, error.detail, error.headers
    elif isinstance(error, Forbidden):
        status, message = 403, words_for(request)("admins_only")
    elif isinstance(error, Unfit):
        status, message = 400, words_for(request)(f"unfit.{error.reason}", identifier=error.identifier)
    elif isinstance(error, SudocadError) and request.scope["read_only"]:  # The message may name the store's folder.
        logging.getLogger("sudocad_rdf").error("%s", error)
        status, message = 500, "the service failed; its log has the cause"
    elif isinstance(error, SudocadError):
        status, message = 400 if isinstance(error, InputError | UsageError) else 500, str(error)
    elif isinstance(error, ClientDisconnect):
        status, message = 400, "the request was cut off"
    else:
        status, message = 500, "the service failed; its log has the cause"
    message = message.encode(errors="replace").decode()
    if "/reconcile" not in request.scope["path"]:
        message = words_for(request).message(message)
    if "text/html" not in request.headers.get("accept", "") or "/reconcile" in request.scope["path"]:
        return JSONResponse({"status": "error", "code": status, "message": message}, status, headers)
    reply = page(request, "error.html", status, code=status, message=message)
    reply.headers.update(headers or {})
    return reply


async def limited(request: Request, limit: int) -> AsyncIterator[bytes]:
    """The body, piece by piece, up to a limit. Bytes are counted, since the declared length may be false."""
    refusal = HTTPException(413, f"the request is over the limit of {limit / MEGABYTE:g} MB")
    declared, size = request.headers.get("content-length", ""), 0
    if declared.isdecimal() and int(declared[:18]) > limit:
        raise refusal
    async for piece in request.stream():
        size += len(piece)
        if size > limit:
            raise refusal
        yield piece


async def body(request: Request, limit: int = MEGABYTE) -> bytes:
    return b"".join([piece async for piece in limited(request, limit)])


def json_object(text: str | bytes, what: str) -> dict[str, Any]:
    try:
        found = json.loads(text.removeprefix("\ufeff") if isinstance(text, str) else text)
        json.dumps(found, ensure_ascii=False, allow_nan=False).encode()  # This refuses lone surrogates.
    except (ValueError, RecursionError) as error:
        cause = f": {error}" if isinstance(error, json.JSONDecodeError) else ""
        raise UsageError(f"{what} is not valid JSON{cause}") from error
    if not isinstance(found, dict):
        raise UsageError(f"{what} must be a JSON object")
    return found
