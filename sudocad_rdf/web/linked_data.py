"""Each published node answers at its IRI, as a page or as RDF, and so does the VoID description of the whole."""

import re
from collections import defaultdict
from itertools import islice
from typing import Any, NamedTuple
from urllib.parse import unquote

import pyoxigraph
from pyoxigraph import Literal, NamedNode, Quad, Triple
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import RedirectResponse, Response
from starlette.routing import Route

from sudocad_rdf.errors import UsageError
from sudocad_rdf.graph.description import Description, describe
from sudocad_rdf.graph.publication import Publication
from sudocad_rdf.graph.query.negotiation import GRAPH_TYPES, negotiate
from sudocad_rdf.vocabulary import CRM, DCTERMS, FRBROO, GRAPH, LIAGE, RDF, RDFS, SUDOC, VOID
from sudocad_rdf.vocabulary.ontology_terms import stated
from sudocad_rdf.vocabulary.sparql_text import short
from sudocad_rdf.vocabulary.term_syntax import renamed
from sudocad_rdf.web.access import home, route_path
from sudocad_rdf.web.replies import page, public_url, words_for
from sudocad_rdf.web.service import Service
from sudocad_rdf.web.sparql_page import graph_reply

_SERVABLE = re.compile(r"https?://[^/?#&]+(/(?:[^?#&]*/)?)")
_OFFERED = GRAPH_TYPES | {"text/html": "html"}
_FIRST = RDF.type, LIAGE.linkedTo, LIAGE.linkSummary, LIAGE.reason
_EXAMPLES = (
    (CRM.P70_documents, None, GRAPH.catalogue),
    (LIAGE.linkedTo, None, GRAPH.links),
    (RDF.type, SUDOC.SharedWork, GRAPH.works),
    (RDF.type, LIAGE.Run, GRAPH.linkage),
)


class _Cell(NamedTuple):
    """A term as the page shows it. `detail` tells apart the nodes that share a label."""

    text: str
    href: str = ""
    detail: str = ""


def _place(triple: Triple) -> tuple[int, bool, str]:
    """Where a statement stands on a page: a link and its reasons come first, and the values of criteria last."""
    first = _FIRST.index(triple.predicate) if triple.predicate in _FIRST else len(_FIRST)
    return first, triple.predicate.value in stated(LIAGE.valueOf), str(triple)


class LinkedData:
    """The path of a request is what follows the base in a node's IRI."""

    def __init__(self, service: Service, publication: Publication, is_anonymous: bool) -> None:
        if not (servable := _SERVABLE.fullmatch(publication.base or "")):
            raise UsageError("to serve IRIs, --publish-base must be a web address that ends with a slash")
        self._service, self._publication, self._is_anonymous = service, publication, is_anonymous
        self._base, self._base_path = servable[0], servable[1]

    def routes(self) -> list[Route]:
        """They come last, since one of them takes any path."""
        return [Route("/.well-known/void", self._void), Route("/{path:path}", self._node)]

    def _void(self, request: Request) -> Response:
        dataset, links = NamedNode(f"{self._base}dataset"), NamedNode(f"{self._base}dataset#links")
        with self._service.graph() as folder:
            graph = pyoxigraph.Store.read_only(str(folder))
            firsts = (islice(graph.quads_for_pattern(None, *pattern), 1) for pattern in _EXAMPLES)
            examples: Any = [quad.subject for first in firsts for quad in first]
        triples: list[Any] = [
            (dataset, RDF.type, VOID.Dataset),
            *((dataset, term, Literal(words_for(request)("node.dataset"))) for term in (RDFS.label, DCTERMS.title)),
            *self._publication.credits(dataset),
            (dataset, VOID.uriSpace, Literal(self._base)),
            (dataset, VOID.sparqlEndpoint, NamedNode(public_url(request, "/sparql"))),
            *((dataset, VOID.vocabulary, NamedNode(each.iri)) for each in (CRM, FRBROO, SUDOC, LIAGE)),
            *((dataset, VOID.exampleResource, example) for example in examples),
            (dataset, VOID.subset, links),
            (links, RDF.type, VOID.Linkset),
            (links, VOID.subjectsTarget, dataset),
            (links, VOID.linkPredicate, LIAGE.linkedTo),
        ]
        return self._reply(request, dataset, Description([Triple(*each) for each in triples], True))

    def _node(self, request: Request) -> Response:
        # An identifier may hold an encoded slash, so the path is read as it was sent.
        path = request.scope["raw_path"].decode(errors="replace")
        root = request.scope["root_path"] + "/"
        path = path.removeprefix(root if root != "/" and path.startswith(root) else self._base_path).removeprefix("/")
        if path in ("", "dataset"):
            return self._void(request)
        with self._service.graph() as folder:
            graph = pyoxigraph.Store.read_only(str(folder))
            for node in self._publication.stored_at(path):
                if (found := describe(graph, node, is_anonymous=self._is_anonymous)).triples:
                    return self._reply(request, node, found)
        if run := re.fullmatch(
            r"(run/\w+)/[\w-]+", path
        ):  # links.ttl describes a run in more nodes than the store does
            return RedirectResponse(home(request) + run[1], 303)
        raise HTTPException(404, f"the store has no node at {route_path(request)}")

    def _reply(self, request: Request, node: NamedNode, found: Description) -> Response:
        accept = "text/turtle" if "turtle" in request.query_params else request.headers.get("accept", "")
        if not (media_type := negotiate(accept, _OFFERED)):
            raise HTTPException(406, f"this node can be had as {', '.join(_OFFERED)}")
        if media_type != "text/html":
            quads = renamed((Quad(*each) for each in found.triples), self._publication.iri)
            return graph_reply((quad.triple for quad in quads), accept)
        language = words_for(request).language
        triples: Any = [
            each for each in found.triples if getattr(each.object, "language", None) in (None, language, "en")
        ]
        labels = {subject: value.value for subject, predicate, value in triples if predicate == RDFS.label}
        parts, inward = defaultdict[Any, list[tuple[_Cell, _Cell]]](list, {node: []}), []
        for subject, predicate, value in sorted(triples, key=_place):
            if value == node:
                inward.append((self._cell(subject, labels), self._cell(predicate, labels)))
            elif predicate != RDFS.label:
                parts[subject].append((self._cell(predicate, labels), self._cell(value, labels)))
        reply = page(
            request,
            "node.html",
            iri=self._publication.iri(node.value),
            parts=[(self._cell(part, labels), rows) for part, rows in parts.items()],
            inward=inward,
            is_whole=found.is_whole,
        )
        reply.headers["Vary"] = "Accept"
        return reply

    def _cell(self, term: Literal | NamedNode, labels: dict[Any, str]) -> _Cell:
        if isinstance(term, Literal):
            return _Cell(term.value)
        if not (name := short(term.value)).startswith("<"):
            return _Cell(name, f"ontology#{name}")
        path = self._publication.path(term.value)
        href = f"./{path}" if path else term.value if term.value.startswith(("http://", "https://")) else ""
        shown = unquote(path) or term.value
        return _Cell(labels[term], href, shown) if term in labels else _Cell(shown, href)
