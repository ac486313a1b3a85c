"""What the graph says of one node, for whoever looks up its IRI."""

from collections.abc import Collection, Iterator
from itertools import islice
from typing import Any, NamedTuple

import pyoxigraph
from pyoxigraph import NamedNode, Triple

from sudocad_rdf.catalogue import old_roles
from sudocad_rdf.vocabulary import GRAPH, LIAGE, RDFS
from sudocad_rdf.vocabulary.ontology_terms import stated

# The statements that can name a reviewer, by the graph that holds them. The audit's sentences say who confirmed a link.
SIGNED = {
    GRAPH.decisions: (LIAGE.decidedBy, LIAGE.undoneBy, LIAGE.decisionNote),
    GRAPH.audit: (LIAGE.auditReason, LIAGE.repairEvidence),
}
_MOST = 500  # statements that point to a node, and parts of it
_MOST_OF_ITS_OWN = 5_000  # statements about it


class Description(NamedTuple):
    triples: list[Triple]
    is_whole: bool


def describe(graph: pyoxigraph.Store, node: NamedNode, *, is_anonymous: bool) -> Description:
    """A node's statements, those that point to it, those of its parts, and the labels of all that they name.

    A part is a node whose IRI continues the node's own, as a record's mention or a mention's comparison does.
    """
    hidden = {predicate for each in SIGNED.values() for predicate in each} if is_anonymous else set()
    # Each comparison points to its candidate by dozens of values, which would crowd out that person's own documents.
    values = set(map(NamedNode, stated(LIAGE.valueOf)))
    below, parts, is_whole = node.value.removesuffix("/id") + "/", [node], True
    found: dict[Triple, None] = {}
    seen = {node}
    for part in islice(parts, _MOST):
        outward = list(islice(_triples(graph, hidden, part, None, None), _MOST_OF_ITS_OWN))
        inward = list(islice(_triples(graph, hidden | values, None, None, part), _MOST))
        is_whole &= len(outward) < _MOST_OF_ITS_OWN and len(inward) < _MOST
        found |= dict.fromkeys([*outward, *(inward if part == node else ())])
        for other in (*(each.object for each in outward), *(each.subject for each in inward)):
            if isinstance(other, NamedNode) and other.value.startswith(below) and other not in seen:
                seen.add(other)
                parts.append(other)
    named = {term for each in found for term in (each.subject, each.object) if isinstance(term, NamedNode)} - seen
    for other in sorted(named, key=str):
        found |= dict.fromkeys(_triples(graph, hidden, other, RDFS.label, None))
    return Description(list(found), is_whole and len(parts) <= _MOST)


def _triples(graph: pyoxigraph.Store, hidden: Collection[NamedNode], *pattern: Any) -> Iterator[Triple]:
    left_out = GRAPH.ontology, GRAPH[old_roles.NAME]
    quads = graph.quads_for_pattern(*pattern)
    return (quad.triple for quad in quads if quad.predicate not in hidden and quad.graph_name not in left_out)
