"""What can be harvested, as a series of pages that can be taken up at any one of them."""

import re
from collections.abc import Callable
from datetime import date
from typing import NamedTuple
from urllib.parse import parse_qsl, urlsplit

from sudocad_rdf.errors import UsageError
from sudocad_rdf.remote import oai, sru, z3950
from sudocad_rdf.remote.addresses import PERSEE_OAI, SUDOC_SRU, Service, is_web_address
from sudocad_rdf.remote.client import Client
from sudocad_rdf.remote.replies import Element, HarvestPage


class Source(NamedTuple):
    service: Service
    selection: dict[str, str]
    page: Callable[[Client, str, int | None], HarvestPage]  # It takes where to start, and how many records to get.


def source(where: str, query: str | None, oai_set: str | None, since: str | None, schema: str | None) -> Source:
    """`where` is `persee:CODE`, `sudoc`, or an address. A query makes a web address an SRU catalogue."""
    if journal := re.fullmatch(r"persee:([\w.-]+)", where):
        if query is not None or oai_set:
            raise UsageError("a Persée journal takes neither --query nor --set")
        return _repository(PERSEE_OAI, oai.persee_set(journal[1]), since, schema)
    if z3950.is_address(where):
        catalogue = z3950.service(where)
    elif where == "sudoc" or is_web_address(where):
        catalogue = SUDOC_SRU if where == "sudoc" else Service("SRU catalogue", where)
    else:
        raise UsageError(f"{where!r} is not persee:CODE, sudoc, or an http, https or z3950 address")
    if query is None:
        query = dict(parse_qsl(urlsplit(where).query)).get("query")
        if query is None and is_web_address(where):
            return _repository(Service("OAI-PMH repository", where), oai_set, since, schema)
    if not (query and query.strip()):
        raise UsageError("a catalogue needs a --query in CQL, such as 'aut=bourdieu'")
    if oai_set or since:
        raise UsageError("--set and --from are for OAI-PMH, and --query is for SRU and Z39.50")
    return _catalogue(catalogue, query, schema)


def search_page(client: Client, service: Service, query: str, schema: str | None, start: int, size: int) -> sru.Page:
    """By the protocol that the catalogue's address names."""
    return (z3950.page if z3950.is_address(service.url) else sru.page)(client, service, query, schema, start, size)


def _repository(service: Service, oai_set: str | None, since: str | None, schema: str | None) -> Source:
    """An address copied from a browser may hold the selection itself."""
    try:
        since = since and date.fromisoformat(since).isoformat()
    except ValueError:
        raise UsageError(f"--from takes a date such as 2024-12-31, not {since!r}") from None
    given = [*parse_qsl(urlsplit(service.url).query), ("set", oai_set), ("from", since), ("metadataPrefix", schema)]
    selection = {"metadataPrefix": "oai_dc"} | {name: value for name, value in given if value and name in oai.SELECTION}
    return Source(service, selection, lambda client, token, _: oai.page(client, service, selection, token))


def _catalogue(service: Service, query: str, schema: str | None) -> Source:
    def page(client: Client, place: str, wanted: int | None) -> HarvestPage:
        start = int(place or 1)
        found = search_page(client, service, query, schema, start, min(sru.PAGE, wanted or sru.PAGE))
        records: dict[str, Element | None] = {f"{start}+{rank}": record for rank, record in enumerate(found.records)}
        return HarvestPage(records, found.faults, found.total, str(found.following or ""))

    return Source(service, {"query": query} | ({"recordSchema": schema} if schema else {}), page)
