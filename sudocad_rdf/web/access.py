"""How the service is reached: its token, and the library's proxy, which may put it under a path and sign people in."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.types import Scope

from sudocad_rdf.errors import UsageError
from sudocad_rdf.text.normalise import clean

LONGEST_WHO = 100
_ROOT = re.compile(r"(?:/(?!\.\.?(?:/|$))[A-Za-z0-9._~-]+)*")
_HEADER = re.compile(r"[A-Za-z0-9_-]+")


@dataclass(frozen=True)
class Access:
    """The settings for access.

    `root` is empty, or starts with a slash and does not end with one. If no `admins` are named, every reviewer is an
    administrator. A service that `is_read_only` is for the public: it has no review, and names no reviewer.
    """

    token: str | None = None
    root: str = ""
    user_header: str = ""
    admins: frozenset[str] = frozenset()
    is_read_only: bool = False

    @classmethod
    def given(
        cls, token: str | None, root_path: str, user_header: str, admins: Collection[str], is_read_only: bool = False
    ) -> "Access":
        root = f"/{root_path.strip('/')}".rstrip("/")
        if not _ROOT.fullmatch(root):
            raise UsageError(f"--root-path must be a path such as /liens, and {root_path!r} is not")
        if user_header and not _HEADER.fullmatch(user_header):
            raise UsageError(f"--user-header must name a header, such as X-Remote-User, and {user_header!r} does not")
        if is_read_only and (user_header or admins):
            raise UsageError("--read-only has no reviewers, so it takes neither --user-header nor --admin")
        if admins and not user_header:
            raise UsageError("--admin needs --user-header: without it, anyone can type an administrator's name")
        return cls(token, root, user_header, frozenset(map(clean, admins)), is_read_only)

    @property
    def is_proxied(self) -> bool:
        return bool(self.root or self.user_header)

    def as_asked(self, scope: Scope) -> Scope:
        """The request as the browser made it, with the root in its path whether or not the proxy removed it."""
        path = scope["path"]
        below = path.removeprefix(self.root) if f"{path}/".startswith(f"{self.root}/") else path
        scope = {**scope, "root_path": self.root, "path": self.root + (below or "/"), "user": "", "admin": False}
        scope["read_only"] = self.is_read_only
        headers = MutableHeaders(scope=scope)
        if headers.get("x-forwarded-proto", "").partition(",")[0].strip() == "https":
            scope["scheme"] = "https"
        if self.is_proxied and (host := headers.get("x-forwarded-host", "").partition(",")[0].strip()):
            headers["host"] = host
        return scope

    def user(self, headers: Headers) -> str:
        """The reviewer whom the proxy names. A repeated header is refused, since the browser then sent one itself."""
        given = headers.getlist(self.user_header)
        name = clean(_decoded(given[0])) if len(given) == 1 else ""
        if not 0 < len(name) <= LONGEST_WHO:
            raise HTTPException(403, f"sign in first: the proxy must name one reviewer in {self.user_header}")
        return name

    def is_admin(self, user: str) -> bool:
        return not self.admins or user in self.admins


def _decoded(value: str) -> str:
    """A header's value as UTF-8 if it is valid as such. Starlette reads Latin-1, but most proxies write UTF-8."""
    try:
        return value.encode("latin-1").decode()
    except UnicodeDecodeError:
        return value


def route_path(request: Request) -> str:
    """The path below the root."""
    return str(request.scope["path"]).removeprefix(request.scope["root_path"])


def home(request: Request) -> str:
    return f"{request.scope['root_path']}/"
