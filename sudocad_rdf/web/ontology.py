"""/ontology: the reference for people, and the ontology itself for programs."""

from starlette.requests import Request
from starlette.responses import Response

from sudocad_rdf.graph.export.ontology import ontology
from sudocad_rdf.vocabulary.reference import OUTSIDE, PLACES, sections
from sudocad_rdf.web.replies import page
from sudocad_rdf.web.sparql_page import graph_reply, wants_graph


def ontology_page(request: Request) -> Response:
    accept = "text/turtle" if "turtle" in request.query_params else request.headers.get("accept", "")
    if wants_graph(accept):
        return graph_reply((quad.triple for quad in ontology()), accept)
    names = {entry.name for section in sections() for entry in section.entries}
    reply = page(request, "ontology.html", sections=sections(), names=names, places=PLACES, outside=OUTSIDE)
    reply.headers["Vary"] = "Accept"
    return reply
