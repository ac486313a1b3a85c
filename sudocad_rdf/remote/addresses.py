"""Where the services are, and where the user has moved them."""

import os
from typing import NamedTuple
from urllib.parse import urlsplit

from sudocad_rdf.errors import UsageError


class Service(NamedTuple):
    """One endpoint of a provider. Failures are counted for each, so that one outage does not stop the others."""

    name: str
    url: str


IDREF_SEARCH = Service("IdRef search", "https://www.idref.fr/Sru/Solr")
IDREF_RECORD = Service("IdRef record", "https://www.idref.fr/")
IDREF_REFERENCES = Service("IdRef references", "https://www.idref.fr/services/references/")
IDREF_MERGED = Service("IdRef merged", "https://www.idref.fr/services/merged/")
IDREF_SPARQL = Service("IdRef SPARQL", "https://data.idref.fr/sparql")
SUDOC_RECORD = Service("Sudoc record", "https://www.sudoc.fr/")
SUDOC_MERGED = Service("Sudoc merged", "https://www.sudoc.fr/services/merged/")
SUDOC_SRU = Service("Sudoc SRU", "https://www.sudoc.abes.fr/cbs/sru/")
PERSEE_OAI = Service("Persée OAI-PMH", "https://oai.persee.fr/oai")

_DOMAINS = {"idref.fr": "idref", "sudoc.fr": "sudoc", "sudoc.abes.fr": "sudoc", "persee.fr": "persee"}


def is_web_address(url: str) -> bool:
    try:
        parts = urlsplit(url)
        return parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False


def provider(url: str) -> str:
    """`idref`, `sudoc` or `persee`, or else the host."""
    host = urlsplit(url).hostname or ""
    return next((name for domain, name in _DOMAINS.items() if f".{host}".endswith(f".{domain}")), host)


def moved_providers() -> dict[str, str]:
    """The base that the user has set for a provider, in `SUDOCAD_IDREF_URL` and its like."""
    bases = {}
    for name in _DOMAINS.values():
        variable = f"SUDOCAD_{name.upper()}_URL"
        if base := os.environ.get(variable, "").strip():
            if not is_web_address(base) or "?" in base or "#" in base:
                raise UsageError(f"{variable} must be an http or https address with no query, not {base!r}")
            bases[name] = base.rstrip("/")
    return bases


def located(url: str, bases: dict[str, str]) -> str:
    """The address to use. If the user has set a base for its provider, its path and query go under that base."""
    base = bases.get(provider(url))
    if not base or is_under(url, base):
        return url
    parts = urlsplit(url)
    return base + parts.path + (f"?{parts.query}" if parts.query else "")


def is_under(url: str, base: str) -> bool:
    return shown(url).startswith(shown(base) + "/")


def shown(url: str) -> str:
    """An address without its password or its query, which may hold a key."""
    parts = urlsplit(url)
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}"
