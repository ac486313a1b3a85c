"""SRU 1.1, 1.2 and 2.0: search a catalogue in CQL."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import httpx
from lxml import etree

from sudocad_rdf.remote.addresses import SUDOC_SRU, Service, provider
from sudocad_rdf.remote.client import Client, ServiceError
from sudocad_rdf.remote.replies import Element, Refusal, Reply, Unreadable, brief, name_of, parse_xml, text_of

PAGE = 100
_DIAGNOSTIC = "info:srw/diagnostic/"
_VERSIONS = ("1.1", "1.2", "2.0")
_KNOWN_VERSIONS = {"catalogue.bnf.fr": "1.2"}
_WRONG_VERSION = "1/5"
_SUCCESS, _PAST_THE_END = "1/0", "1/61"  # the Sudoc sends the first with every reply


class Page(NamedTuple):
    records: list[Element]
    faults: list[str]  # one for each place in the results that holds no record
    total: int
    following: int | None  # the position at which the next page starts


def quoted(term: str) -> str:
    """A CQL term in which no character masks, anchors or ends the term."""
    return '"' + re.sub(r'(["\\*?^])', r"\\\1", term) + '"'


def page(client: Client, service: Service, query: str, schema: str | None, start: int, size: int = PAGE) -> Page:
    """One page of results. Parameters in the service's address, such as `version=2.0`, replace the usual ones.

    Otherwise the version is the one that the server has declared, in an earlier reply or in refusing ours.
    """
    first = client.dialects.get(service) or _KNOWN_VERSIONS.get(provider(service.url), _VERSIONS[0])
    untried = [] if "version" in httpx.URL(service.url).params else [each for each in _VERSIONS if each != first]
    version = first

    def read(reply: Reply) -> Page:
        client.dialects[service] = _declared_version(reply, version)
        return _page(reply, start)

    while True:
        try:
            return client.get(service, _url(service, version, query, schema, start, size), read)
        except ServiceError as error:
            declared = client.dialects.get(service, version)
            is_refused = isinstance(error.fault, Refusal) and error.fault.code == _WRONG_VERSION
            if not (declared in untried or (is_refused and untried)):
                raise
            version = declared if declared in untried else untried[0]
            untried.remove(version)
            client.forgive(service)


def _declared_version(reply: Reply, asked: str) -> str:
    """The version that a reply states, or that its refusal of ours names. In 2.0, only the namespace may show it."""
    text = reply.body[:4000].decode("utf-8", "replace")
    found = re.findall(r"diagnostic/1/5\s*<(?s:.*?)details>\s*(\d\.\d)\s*<", text)
    found += re.findall(r"<(?:\w+:)?version>\s*(\d\.\d)\s*<", text)[:1] or ["2.0"] * ("search-ws/sru" in text)
    return next((version for version in found if version in _VERSIONS and version != asked), asked)


def _url(service: Service, version: str, query: str, schema: str | None, start: int, size: int) -> str:
    address = httpx.URL(service.url)
    usual = {"version": version}
    if provider(service.url) == provider(SUDOC_SRU.url):
        usual |= {"recordSchema": "unimarc", "recordPacking": "xml"}
    own = address.params.get("maximumRecords", "")
    size = min(size, int(own)) if own.isdecimal() and int(own) else size
    asked = {"operation": "searchRetrieve", "query": query, "startRecord": start, "maximumRecords": size}
    parameters = httpx.QueryParams(usual).merge(address.params).merge(asked)  # type: ignore[arg-type]
    return str(address.copy_with(params=parameters.set("recordSchema", schema) if schema else parameters))


def sudoc_pages(client: Client, query: str, most: int | None) -> Iterator[Page]:
    start: int | None = 1
    while start and (most is None or start <= most):
        found = page(client, SUDOC_SRU, query, None, start, min(PAGE, most - start + 1) if most else PAGE)
        yield found
        start = found.following


def _page(reply: Reply, start: int) -> Page:
    root = reply.xml(error_mark=_DIAGNOSTIC.encode())
    slots = root.findall("{*}records/{*}record")
    said = [_diagnostic(uri) for group in root.iterfind("{*}diagnostics") for uri in group.iter("{*}uri")] or [
        _diagnostic(uri) for uri in root.iterfind("{*}uri")
    ]
    for code, words in said:
        if not slots and code != _PAST_THE_END and (code != _SUCCESS or "IMPOSSIBLE" in words):
            raise Refusal(f"HTTP {reply.status} with SRU diagnostic {code} {words}".strip(), code)
    count = text_of(root, "numberOfRecords")
    if name_of(root) != "searchRetrieveResponse" or not count.isdecimal():
        raise reply.unreadable("SRU results")
    total, position = int(count), text_of(slots[0], "recordPosition") if slots else ""
    if (not slots and start <= total) or (start > 1 and position == "1"):
        raise Unreadable(f"HTTP 200, but the records from {start} of {total} are missing")
    records, faults = [], []
    for rank, slot in enumerate(slots, start):
        content = _content(slot)
        if content is None:
            faults.append(f"record {rank} is empty or is not XML")
        elif name_of(content) in ("diagnostic", "diagnostics"):
            faults.append(f"record {rank} is a diagnostic: {brief(' '.join(map(str, content.itertext())))}")
        else:
            records.append(content)
    following = start + len(slots)
    return Page(records, faults, total, following if slots and following <= total else None)


def _diagnostic(uri: Element) -> tuple[str, str]:
    words = " ".join(part.text or "" for part in uri.itersiblings("{*}message", "{*}details"))
    return brief(uri.text or "").removeprefix(_DIAGNOSTIC), brief(words)


def _content(slot: Element) -> Element | None:
    """The record in one slot of the results. It may be XML or an escaped string, whatever `recordPacking` says."""
    data = slot.find("{*}recordData")
    if data is None:
        return None
    try:
        content = data[0] if len(data) else parse_xml(re.sub(r"^<\?xml.*?\?>", "", (data.text or "").strip()).encode())
    except etree.XMLSyntaxError:
        return None
    return content if len(content) else None
