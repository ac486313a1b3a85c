"""Who may call the service, and the headers that every reply carries."""

import hashlib
import hmac
import ipaddress
import logging
import re
from urllib.parse import urlencode

from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from sudocad_rdf.web.access import Access, home, route_path
from sudocad_rdf.web.replies import failure

_log = logging.getLogger("sudocad_rdf")
_RECONCILE_ROUTE = re.compile(r"(?:/key/([^/]+))?/reconcile(?:/|$)")
_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9._-]+))(?::(\d{1,5}))?")
_CONTENT_POLICY = "default-src 'self'; base-uri 'self'; form-action 'self'"
_CORS = {
    "access-control-allow-origin": "*",
    "access-control-allow-methods": "GET, POST, OPTIONS",
    "access-control-allow-headers": "Authorization, Content-Type, X-Requested-With",
    "access-control-expose-headers": "Warning",
}


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def derived_secret(token: str, use: str) -> str:
    """A secret for one use, from which the token cannot be found."""
    return hmac.new(token.encode(), use.encode(), hashlib.sha256).hexdigest()[:32]


def reconcile_path(token: str | None) -> str:
    """The path of the reconciliation service.

    OpenRefine saves it in projects that people share, so it holds a key of its own and not the token.
    """
    return f"/key/{derived_secret(token, 'reconcile')}/reconcile" if token else "/reconcile"


def _same(given: str | None, secret: str) -> bool:
    return given is not None and hmac.compare_digest(given.encode(errors="replace"), secret.encode())


class Guard:
    def __init__(self, app: ASGIApp, access: Access) -> None:
        self._app, self._access = app, access

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        direct, request = Request(scope), Request(scope := self._access.as_asked(scope))
        reconciling, started = _RECONCILE_ROUTE.match(route_path(request)), False

        is_shared = reconciling or self._access.is_read_only  # with the pages of other sites

        async def send_with_headers(message: Message) -> None:
            nonlocal started
            if message["type"] == "http.response.start":
                started = True
                headers = MutableHeaders(scope=message)
                headers.update({"x-content-type-options": "nosniff", "referrer-policy": "same-origin"})
                headers.setdefault("cache-control", "no-cache" if "etag" in headers else "no-store")
                # OpenRefine shows previews in a frame. A framed review page could be made to decide.
                framing = "" if reconciling else "; frame-ancestors 'none'"
                headers.setdefault("content-security-policy", _CONTENT_POLICY + framing)
                headers.update(_CORS if is_shared else {})
            await send(message)

        app: ASGIApp = self._app
        try:
            if is_shared and request.method == "OPTIONS":
                app = Response(status_code=204)
            else:
                app = self._admit(request, direct, reconciling[1] if reconciling else None) or app
        except HTTPException as error:
            app = failure(request, error)
        try:
            await app(scope, receive, send_with_headers)
        except Exception as error:
            if started:
                raise
            _log.exception("a request failed")
            await failure(request, error)(scope, receive, send_with_headers)
        return None

    def _admit(self, request: Request, direct: Request, key: str | None) -> Response | None:
        """A redirection if the request signs a browser in, and otherwise None. Raises if it is refused.

        `direct` is the request as it reached the service, before any header of a proxy was applied.
        """
        access, path = self._access, route_path(request)
        if not all(_HOST.fullmatch(each.headers.get("host", "").lower()) for each in (request, direct)):
            raise HTTPException(400, "the Host header is missing or malformed")
        if path.startswith("/page/") and request.method not in ("GET", "HEAD"):
            _check_origin(request)
        if not (access.token or access.is_read_only):
            _check_local(direct, access.is_proxied)
        if path.startswith("/static/") or (access.token and _same(key, derived_secret(access.token, "reconcile"))):
            return None  # OpenRefine cannot sign in, and it changes nothing.
        reply = _check_token(request, access.token) if access.token else None
        user = access.user(request.headers) if access.user_header else ""
        request.scope.update(user=user, admin=access.is_admin(user))
        return reply


def _check_local(request: Request, is_proxied: bool) -> None:
    """Refuse a request that does not come from this machine and name it as its host.

    The check of the host stops DNS rebinding, in which a site points its own name at this machine. Such a request names
    this service's port, whereas a proxy that passes the library's host name on gives another port.
    """
    host = _HOST.fullmatch(request.headers["host"].lower())
    assert host
    is_passed_on = is_proxied and int(host[3] or 80) != request.scope["server"][1]
    if not (request.client and is_loopback(request.client.host) and (is_loopback(host[1] or host[2]) or is_passed_on)):
        raise HTTPException(403, "without a token, the service answers only to localhost")


def _check_token(request: Request, token: str) -> Response | None:
    cookie = f"sudocad-{derived_secret(token, 'cookie name')[:8]}"  # Services on one host share their cookies.
    session, given = derived_secret(token, "session"), _same(request.query_params.get("token"), token)
    if given and request.method == "GET" and route_path(request) == "/":
        rest = urlencode([item for item in request.query_params.multi_items() if item[0] != "token"])
        reply = RedirectResponse(home(request) + (f"?{rest}" if rest else ""), 303)
        secure = request.url.scheme == "https"
        reply.set_cookie(cookie, session, 30 * 86_400, path=home(request), httponly=True, secure=secure)
        return reply
    bearer = request.headers.get("authorization")
    if given or _same(bearer, f"Bearer {token}") or _same(request.cookies.get(cookie), session):
        return None
    raise HTTPException(401, "this service needs its token", {"www-authenticate": "Bearer"})


def _check_origin(request: Request) -> None:
    """Refuse a write that does not come from the review page.

    Another site cannot send X-Requested-With without a CORS permission, which these routes never give.
    """
    headers = request.headers
    origin = headers.get("origin", f"//{headers['host']}").partition("//")[2]
    site = headers.get("sec-fetch-site", "same-origin" if origin == headers["host"] else "cross-site")
    if site != "same-origin" or headers.get("x-requested-with") != "sudocad":
        raise HTTPException(403, "only the review page itself may write")
