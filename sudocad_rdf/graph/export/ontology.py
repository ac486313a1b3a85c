"""The ontology that goes with an export. It is read from its files, because the store rewrites literals."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from pyoxigraph import Literal, NamedNode, Quad, parse

from sudocad_rdf.resources import ONTOLOGY
from sudocad_rdf.vocabulary import GRAPH, LIAGE, OWL, RDF, RDFS, SKOS, XSD, local_name
from sudocad_rdf.vocabulary.ontology_terms import ontology_statements, stated

BUILT_IN = RDF.iri, RDFS.iri, OWL.iri, XSD.iri
DECLARATIONS = {OWL.Class, OWL.ObjectProperty, OWL.DatatypeProperty, OWL.AnnotationProperty}

_MODEL_PROPERTIES = {LIAGE.points, LIAGE.leeway}  # The links may have been made with other points than the shipped.


@cache
def ontology() -> list[Quad]:
    """The statements of the shipped ontology. Its header comes first, where editors look for it."""
    quads = [Quad(q.subject, q.predicate, q.object, GRAPH.ontology) for q in ontology_statements()]
    header = {quad.subject for quad in quads if quad.object == OWL.Ontology}
    return sorted(quads, key=lambda quad: quad.subject not in header)


def _shipped(folder: str) -> list[Quad]:
    files = sorted((ONTOLOGY / folder).glob("*.ttl"))
    return [Quad(q.subject, q.predicate, q.object, GRAPH.ontology) for file in files for q in parse(path=file)]


def shapes() -> list[Quad]:
    return _shipped("shapes")


def alignments() -> list[Quad]:
    """The alignments as an ontology in OWL 2 DL, which needs a name and a declaration for each term.

    Another vocabulary's term is of the same kind as the one of ours that stands under it.
    """
    quads: Any = _shipped("alignments")
    kinds = {NamedNode("https://w3id.org/sudocad/alignments"): OWL.Ontology}
    for ours, relation, theirs, _ in quads:
        kinds[ours] = stated(RDF.type)[ours.value]
        kinds |= {relation: OWL.AnnotationProperty} if relation.value.startswith(SKOS.iri) else {theirs: kinds[ours]}
    return [*(Quad(term, RDF.type, kind, GRAPH.ontology) for term, kind in kinds.items()), *quads]


def ontology_about(terms: Iterable[object]) -> list[Quad]:
    """The part of the ontology that describes some terms, and the terms that those descriptions use."""
    described: defaultdict[object, list[Quad]] = defaultdict(list)
    for quad in ontology():
        if quad.predicate not in _MODEL_PROPERTIES:
            described[quad.subject].append(quad)
    wanted = [term for term in dict.fromkeys([ontology()[0].subject, *terms]) if term in described]
    seen = set(wanted)
    for term in wanted:
        for used in (part for quad in described[term] for part in (quad.predicate, quad.object)):
            if used in described and used not in seen:
                seen.add(used)
                wanted.append(used)
    return [quad for term in wanted for quad in described[term]]


def with_declarations(quads: Iterable[Quad]) -> Iterator[Quad]:
    """Adds at the end a declaration for each term that lacks one, such as those of a user's mapper.

    Without it, the OWL API takes a property for an annotation, and the file is outside OWL 2 DL.
    """
    uses: set[tuple[Any, bool]] = set()
    classes: set[Any] = set()
    declared: set[Any] = set()
    is_a = RDF.type
    for quad in quads:
        predicate, value = quad.predicate, quad.object
        if predicate != is_a:
            uses.add((predicate, type(value) is Literal))
        elif value in DECLARATIONS:
            declared.add(quad.subject)
        else:
            classes.add(value)
        yield quad
    kinds = {term: OWL.Class for term in classes if isinstance(term, NamedNode)}
    for term, takes_literal in uses:
        kind = OWL.DatatypeProperty if takes_literal else OWL.ObjectProperty
        kinds[term] = OWL.AnnotationProperty if (term, not takes_literal) in uses else kind
    for term in sorted(kinds.keys() - declared, key=str):
        if not term.value.startswith(BUILT_IN):
            yield Quad(term, is_a, kinds[term], GRAPH.ontology)
            yield Quad(term, RDFS.label, Literal(local_name(term.value)), GRAPH.ontology)
