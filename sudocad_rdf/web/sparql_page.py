"""What /sparql shows when it is given no query: a page for people, and a description for programs."""

import io
import re
from collections.abc import Iterable

from pyoxigraph import NamedNode, Triple
from starlette.requests import Request
from starlette.responses import Response

from sudocad_rdf.graph.query.examples import headline, shipped
from sudocad_rdf.graph.query.formats import GRAPH_FORMATS, SOLUTION_FORMATS, write_statements
from sudocad_rdf.graph.query.negotiation import GRAPH_TYPES, negotiate, qualities
from sudocad_rdf.vocabulary import PREFIXES, RDF, RDFS, Namespace
from sudocad_rdf.vocabulary.reference import OUTSIDE, sections
from sudocad_rdf.web.replies import page, public_url

SD = Namespace("http://www.w3.org/ns/sparql-service-description#")
# YASGUI styles its elements in place, and has its icons in its style sheet. Scripts and requests stay our own.
_POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:;"
    " base-uri 'self'; form-action 'self'; frame-ancestors 'none'"
)


def _with_values(example: str) -> str:
    """An example whose advice to give `--bind`, which only the command has, has become a line that can be edited."""
    if not (advice := re.search(r"^(# For one \w+): --bind (\w+)=([\w-]+)[^.]*\.", example, re.MULTILINE)):
        return example
    example = example.replace(advice[0], f"{advice[1]}, remove the # before VALUES and put its identifier there.")
    return example.replace("WHERE {\n", f'WHERE {{\n  # VALUES ?{advice[2]} {{ "{advice[3]}" }}\n', 1)


def query_page(request: Request, seconds: float) -> Response:
    examples = [(name, headline(text), _with_values(text)) for name, text in shipped("examples").items()]
    terms = [entry for section in sections() for entry in section.entries if entry.place not in OUTSIDE]
    vocabulary = {
        "prefixes": PREFIXES,
        "classes": [entry.iri for entry in terms if entry.kind == "class"],
        "properties": [
            RDFS.label.value,
            *(entry.iri for entry in terms if entry.kind in ("object", "data", "annotation")),
        ],
    }
    reply = page(request, "sparql.html", examples=examples, vocabulary=vocabulary, seconds=f"{seconds:g}")
    reply.headers.update({"Content-Security-Policy": _POLICY, "Vary": "Accept"})
    return reply


def wants_graph(accept: str) -> bool:
    asked = {media_type for media_type, quality in qualities(accept).items() if quality > 0}
    return "text/html" not in asked and bool(asked & GRAPH_TYPES.keys())


def service_description(request: Request, accept: str) -> Response:
    service = NamedNode(public_url(request, "/sparql"))
    triples = [
        Triple(service, RDF.type, SD.Service),
        Triple(service, SD.endpoint, service),
        Triple(service, SD.supportedLanguage, SD.SPARQL11Query),
        Triple(service, SD.feature, SD.UnionDefaultGraph),
        *(Triple(service, SD.resultFormat, NamedNode(each.iri)) for each in SOLUTION_FORMATS.values()),
        *(Triple(service, SD.resultFormat, NamedNode(each.iri)) for each in GRAPH_FORMATS.values()),
    ]
    return graph_reply(triples, accept)


def graph_reply(triples: Iterable[Triple], accept: str) -> Response:
    media_type, body = negotiate(accept, GRAPH_TYPES) or "text/turtle", io.BytesIO()
    write_statements(triples, GRAPH_FORMATS[GRAPH_TYPES[media_type]], body)
    return Response(body.getvalue(), media_type=media_type, headers={"Vary": "Accept"})
