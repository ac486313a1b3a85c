"""SPARQL endpoints. IdRef's lists the documents of many persons in one request."""

import codecs
import io
import re
from collections.abc import Sequence
from typing import Any

from pyoxigraph import NamedNode
from SPARQLWrapper import JSON, SPARQLWrapper

from sudocad_rdf.remote.abes import PROFILE_ROLES, Bibliography
from sudocad_rdf.remote.addresses import IDREF_SPARQL, Service
from sudocad_rdf.remote.client import Client
from sudocad_rdf.remote.replies import Refusal, Reply
from sudocad_rdf.resources import query_text

PERSONS_PER_QUERY = 30  # which keeps the address under 2,000 characters or so
_DOCUMENT = re.compile(r"https?://www\.sudoc\.fr/([0-9]{8}[0-9X])(?:/id)?")


class _Endpoint(SPARQLWrapper):  # type: ignore[misc]
    """SPARQLWrapper speaks the protocol, and our client carries it, with its rate, retries and rule on redirects."""

    def __init__(self, client: Client, service: Service, bound: Sequence[str]) -> None:
        super().__init__(service.url, returnFormat=JSON)
        self._client, self._service, self._bound = client, service, bound

    def _query(self) -> tuple[io.BytesIO, str]:
        request = self._createRequest()
        url = request.full_url
        if "?" in self.endpoint:  # SPARQLWrapper would open a second query string
            url = f"{self.endpoint}&{url[len(self.endpoint) + 1 :]}"
        body = self._client.get(self._service, url, self._checked, request.get_header("Accept"))
        return _Response(body), JSON

    def _checked(self, reply: Reply) -> bytes:
        if "x-sql-state" in reply.headers:  # Virtuoso's sign that it ran out of time, sent with status 200
            raise Refusal(f"HTTP {reply.status} with incomplete results")
        try:
            rows = reply.json()["results"]["bindings"]
            whole = all(isinstance(row[name]["value"], str) for row in rows for name in {*row, *self._bound})
        except (KeyError, TypeError):
            whole = False
        if not whole:
            raise reply.unreadable("SPARQL results")
        return reply.body.removeprefix(codecs.BOM_UTF8)


class _Response(io.BytesIO):
    def info(self) -> dict[str, str]:
        return {"content-type": "application/sparql-results+json"}


def select(client: Client, service: Service, text: str, bound: Sequence[str] = ()) -> list[dict[str, str]]:
    """The rows of a SELECT query, as plain values. A reply in which a row lacks one of `bound` is no answer."""
    endpoint = _Endpoint(client, service, bound)
    endpoint.setQuery(re.sub(r"(?m)^#.*\n", "", text))
    results: Any = endpoint.queryAndConvert()
    return [{name: term["value"] for name, term in row.items()} for row in results["results"]["bindings"]]


def rows(client: Client, persons: Sequence[str]) -> list[tuple[str, str, str]]:
    """Person, document and role, in the order of the persons' PPNs. Only IRIs go into the query, never a name."""
    iris = {f"http://www.idref.fr/{ppn}/id": ppn for ppn in persons}
    text = query_text("remote/bibliographies").replace("UNDEF", " ".join(str(NamedNode(iri)) for iri in iris))
    return [
        (iris[row["person"]], document[1], row["role"].rpartition("/")[2])
        for row in select(client, IDREF_SPARQL, text, ("person", "document", "role"))
        if row["person"] in iris and (document := _DOCUMENT.fullmatch(row["document"]))
    ]


def bibliographies(client: Client, persons: Sequence[str]) -> dict[str, Bibliography]:
    """The bibliographies that are surely whole. The endpoint may cap its rows, so the last person's is left out."""
    found: dict[str, Bibliography] = {}
    listed = rows(client, persons)
    for person, document, role in listed:
        if person != listed[-1][0]:
            documents = found.setdefault(person, {})
            documents[document] = role in PROFILE_ROLES or documents.get(document, False)
    return found
