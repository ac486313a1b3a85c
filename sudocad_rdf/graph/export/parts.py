"""The parts of a store that can be exported. Each comes with the ontology that it needs."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

import pyoxigraph
from pyoxigraph import BlankNode, Literal, NamedNode, Quad, QuerySolutions

from sudocad_rdf.catalogue import old_roles
from sudocad_rdf.graph.export.ontology import ontology, ontology_about, with_declarations
from sudocad_rdf.resources import query_text
from sudocad_rdf.text.iris import identifier_of
from sudocad_rdf.vocabulary import ANONYMOUS, CRM, GRAPH, LIAGE, RDF, RDFS, SUDOC

_RECENT_LABELS = 50_000


def _labels(graph: pyoxigraph.Store, query: str) -> Iterator[Quad]:
    """The labels that a query of `queries/export` gives, in pairs of columns.

    The queries use SELECT, because CONSTRUCT keeps up to a million triples in memory in order not to repeat them.
    """
    rows = graph.query(query_text(f"export/{query}"), use_default_graph_as_union=True)
    assert isinstance(rows, QuerySolutions)
    recent: set[tuple[object, object]] = set()
    for row in map(list, rows):
        if len(recent) > _RECENT_LABELS:
            recent.clear()
        for node, label in zip(row[::2], row[1::2], strict=True):
            if node is not None and label is not None and (node, label) not in recent:
                recent.add((node, label))
                yield Quad(node, RDFS.label, label, GRAPH.labels)


def _authority_numbers(graph: pyoxigraph.Store) -> Iterator[Quad]:
    """The number of each person's authority.

    A reasoner may take two IRIs for one person, but not if their numbers differ.
    """
    for quad in graph.quads_for_pattern(None, RDF.type, CRM.E21_Person, GRAPH.catalogue):
        if isinstance(quad.subject, NamedNode) and any(graph.quads_for_pattern(None, CRM.P70_documents, quad.subject)):
            yield Quad(quad.subject, LIAGE.authorityNumber, Literal(identifier_of(quad.subject.value)), GRAPH.labels)


def everything(graph: pyoxigraph.Store, dataset: Sequence[Quad] = ()) -> Iterator[Quad]:
    apart = GRAPH.ontology, GRAPH.terms, GRAPH[old_roles.NAME]
    names = sorted((name for name in graph.named_graphs() if name not in apart), key=str)
    data = chain(_user_ontology(graph), *(graph.quads_for_pattern(None, None, None, name) for name in names))
    return with_declarations(
        chain(_ontology_for(graph), dataset, data, _labels(graph, "labels"), _authority_numbers(graph))
    )


def _user_ontology(graph: pyoxigraph.Store) -> Iterator[Quad]:
    """The terms that a user has loaded, with their blank nodes restored, since OWL restrictions need them."""

    def node(term: Any) -> Any:
        return BlankNode(term.value.removeprefix(ANONYMOUS)) if str(term).startswith(f"<{ANONYMOUS}") else term

    for quad in graph.quads_for_pattern(None, None, None, GRAPH.terms):
        yield Quad(node(quad.subject), quad.predicate, node(quad.object), GRAPH.terms)


def _ontology_for(graph: pyoxigraph.Store) -> Iterable[Quad]:
    """The shipped ontology, less whatever a working base states for itself about its criteria and model."""
    if not any(graph.quads_for_pattern(None, LIAGE.replays, None)):
        return ontology()
    stated = {(quad.subject, quad.predicate) for quad in graph.quads_for_pattern(None, None, None, GRAPH.linkage)}
    return (quad for quad in ontology() if (quad.subject, quad.predicate) not in stated)


def links(graph: pyoxigraph.Store, dataset: Sequence[Quad] = ()) -> Iterator[Quad]:
    credited = [term for quad in dataset for term in (quad.predicate, quad.object)]
    return chain(
        ontology_about([LIAGE.linkedTo, LIAGE.confirmedLink, SUDOC.Mention, *credited]),
        dataset,
        graph.quads_for_pattern(None, LIAGE.linkedTo, None, GRAPH.links),
        graph.quads_for_pattern(None, LIAGE.confirmedLink, None, GRAPH.decisions),
        _labels(graph, "link-labels"),
    )
