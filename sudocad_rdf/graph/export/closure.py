"""The OWL 2 RL closure of an export, through owlrl."""

from collections.abc import Iterable, Iterator
from typing import Any

import owlrl
import rdflib
from owlrl.Namespaces import ERRNS
from pyoxigraph import BlankNode, Literal, NamedNode, Quad

from sudocad_rdf.errors import InputError
from sudocad_rdf.formats import Warn
from sudocad_rdf.graph.export.ontology import BUILT_IN
from sudocad_rdf.vocabulary import GRAPH, LIAGE, OWL, RDFS, XSD
from sudocad_rdf.vocabulary.sparql_text import short

_MANY_STATEMENTS = 10_000
_ANNOTATIONS = {RDFS.label, RDFS.comment, LIAGE.count}
_FAULTS_SHOWN = 3


def with_closure(quads: Iterable[Quad], warn: Warn) -> Iterator[Quad]:
    """The statements, then what follows from them. Raises if they contradict each other."""
    stated = list(quads)
    yield from stated
    # Nothing follows from an annotation or a count, and they are most of a working base.
    annotations = _ANNOTATIONS | {quad.subject for quad in stated if quad.object == OWL.AnnotationProperty}
    premises = [quad for quad in stated if quad.predicate not in annotations]
    if len(premises) > _MANY_STATEMENTS:
        warn(f"the closure of {len(premises):,} statements is slow: allow a second for each thousand")
    original_terms: dict[Any, Any] = {}
    graph = rdflib.Graph()
    for quad in premises:
        triple: Any = tuple(map(_for_rdflib, quad.triple))
        original_terms.update(zip(triple, quad.triple, strict=True))
        graph.add(triple)
    given = set(graph)
    if not (faults := sorted(_conflicting_values(graph))):
        owlrl.DeductiveClosure(owlrl.OWLRL_Semantics, axiomatic_triples=False, datatype_axioms=False).expand(graph)
        faults = sorted(map(str, graph.objects(None, ERRNS.error))) or sorted(_conflicting_values(graph))
    if faults:
        raise InputError(f"the graph is inconsistent: {'; '.join(faults[:_FAULTS_SHOWN])}")
    for triple in sorted(filter(_is_informative, set(graph) - given), key=str):
        subject, predicate, value = (
            original_terms[term] if term in original_terms else NamedNode(str(term)) for term in triple
        )
        yield Quad(subject, predicate, value, GRAPH.inferred)


def _conflicting_values(graph: rdflib.Graph) -> Iterator[str]:
    """A message for each node that has several values of a functional property, such as two years of birth.

    owlrl never finds two literals different, so it would let them pass.
    """
    for predicate in graph.subjects(rdflib.RDF.type, rdflib.OWL.FunctionalProperty):
        for node in set(graph.subjects(predicate)):
            values = {each.toPython() for each in graph.objects(node, predicate) if isinstance(each, rdflib.Literal)}
            if len(values) > 1:
                yield f"<{node}> has several values of {short(str(predicate))}: {', '.join(sorted(map(str, values)))}"


def _for_rdflib(term: Any) -> rdflib.term.Node:
    if isinstance(term, Literal):
        if term.datatype in (XSD.double, XSD.float):  # owlrl takes zero for a number out of their range
            return rdflib.Literal(term.value, datatype=f"urn:unchecked:{term.datatype.value}")
        plain = term.language or term.datatype.value.endswith("#string")
        return rdflib.Literal(term.value, term.language, None if plain else term.datatype.value, normalize=False)
    return rdflib.BNode(term.value) if isinstance(term, BlankNode) else rdflib.URIRef(term.value)


def _is_informative(triple: tuple[Any, Any, Any]) -> bool:
    """Whether an inferred statement is worth exporting.

    owlrl also infers statements about literals and OWL's own terms, and that everything is itself and a Thing. Those
    are either trivial or outside OWL 2 DL.
    """
    subject, predicate, value = triple
    if not isinstance(subject, rdflib.URIRef) or str(subject).startswith(BUILT_IN):
        return False
    if isinstance(value, rdflib.URIRef) and str(value).startswith(BUILT_IN):
        return False
    trivial = subject == value and str(predicate).startswith(BUILT_IN)
    return not trivial and not isinstance(value, rdflib.BNode)
