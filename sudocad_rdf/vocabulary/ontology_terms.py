"""What the shipped ontology declares, so that a slip in a user's file can be named."""

from difflib import get_close_matches
from functools import cache

from pyoxigraph import NamedNode, Quad, RdfFormat, parse

from sudocad_rdf.resources import ontology_files
from sudocad_rdf.vocabulary import LIAGE, RDF, RDFS, SUDOC, local_name
from sudocad_rdf.vocabulary.sparql_text import short

_RDFS_TERMS = "label comment seeAlso isDefinedBy subPropertyOf subClassOf domain range Class Literal Resource".split()


@cache
def ontology_statements() -> list[Quad]:
    return list(dict.fromkeys(parse(b"\n".join(path.read_bytes() for path in ontology_files()), RdfFormat.TURTLE)))


@cache
def stated(predicate: NamedNode) -> dict[str, NamedNode]:
    """The first value that each term of the ontology has for a property, such as rdf:type or rdfs:range."""
    return {
        quad.subject.value: quad.object
        for quad in reversed(ontology_statements())
        if quad.predicate == predicate and isinstance(quad.subject, NamedNode) and isinstance(quad.object, NamedNode)
    }


@cache
def misspelling(iri: str, also: frozenset[str] = frozenset()) -> str:
    """A message if the IRI is in one of the project's namespaces but is no term, and otherwise an empty string."""
    namespaces = SUDOC.iri, LIAGE.iri, RDFS.iri
    is_sound = not iri.startswith(namespaces) or iri in namespaces or iri in _known() or iri in also
    return "" if is_sound else unknown_term(iri, also)


def unknown_term(iri: str, also: frozenset[str] = frozenset()) -> str:
    """A message that suggests the nearest term: the same name under another prefix, or else a similar name."""
    name, known = local_name(iri), sorted(_known() | also)
    siblings = [local_name(term) for term in known if term.startswith(iri.removesuffix(name))]
    near = [short(term) for term in known if local_name(term) == name] or get_close_matches(name, siblings, 1)
    return "is not in the ontology" + (f"; is it {near[0]}?" if near else "")


@cache
def _known() -> set[str]:
    return {*stated(RDF.type), *(RDFS.iri + name for name in _RDFS_TERMS)}
