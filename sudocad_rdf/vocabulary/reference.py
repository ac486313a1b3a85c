"""The ontology as a reference: each term with its definition, and the place where it can be found."""

from collections import defaultdict
from functools import cache
from typing import Any, NamedTuple

from pyoxigraph import Literal, NamedNode, RdfFormat, parse

from sudocad_rdf.resources import ontology_files
from sudocad_rdf.vocabulary import DCTERMS, LIAGE, OWL, PROV, RDF, RDFS, SKOS, SUDOC, VOID
from sudocad_rdf.vocabulary.ontology_terms import ontology_statements, stated
from sudocad_rdf.vocabulary.sparql_text import short

RECORDS, ONTOLOGY, WORKING_BASE = "records", "ontology", "working base"
# These places are outside the store, so a query on it cannot find their terms.
OUTSIDE = {
    WORKING_BASE: "only in a record's working base, which `sudocad export --record` writes",
    "partition": "only read or given by the audit's criteria while they run",
    "rule set": "only in rule sets, and in the file that `sudocad export --record` writes",
    "export": "only in exported files",
}
PLACES = RECORDS, "profiles", "linkage", "links", "reasons", "decisions", "audit", "works", ONTOLOGY, *OUTSIDE
KINDS = {
    OWL.Class: "class",
    OWL.ObjectProperty: "object",
    OWL.DatatypeProperty: "data",
    OWL.AnnotationProperty: "annotation",
}
_NOTES = {
    RDFS.subClassOf: "under",
    RDFS.subPropertyOf: "under",
    OWL.inverseOf: "inverse",
    RDFS.domain: "of",
    RDFS.range: "to",
    OWL.disjointWith: "disjoint",
    LIAGE.valueOf: "value",
    LIAGE.measureOf: "measure",
    LIAGE.symbol: "symbol",
    LIAGE.value: "number",
    LIAGE.points: "points",
    SUDOC.unimarcRelator: "unimarc",
    SUDOC.marcRelator: "marc",
}


class Entry(NamedTuple):
    """`name` and the terms among `notes` are as a query writes them. `labels` are by language."""

    name: str
    iri: str
    kind: str
    labels: dict[str, str]
    definition: str
    notes: list[tuple[str, list[str]]]
    is_functional: bool
    place: str


class Section(NamedTuple):
    file: str
    about: str
    entries: list[Entry]


@cache
def _places() -> dict[str, str]:
    quads: Any = ontology_statements()
    return {quad.subject.value: quad.object.value for quad in quads if quad.predicate == LIAGE.foundIn}


@cache
def place_of(term: str) -> str:
    """Where a term is used, as its `liage:foundIn` or that of a more general term says. Empty if none says."""
    if term in _places():
        return _places()[term]
    if term in stated(LIAGE.measureOf):
        return WORKING_BASE
    if term in stated(LIAGE.onScaleOf):
        return "partition"
    for predicate in RDFS.subPropertyOf, OWL.inverseOf, RDFS.subClassOf, RDFS.domain:
        if (above := stated(predicate).get(term)) and above.value.startswith(LIAGE.iri) and place_of(above.value):
            return place_of(above.value)
    if term.startswith((PROV.iri, VOID.iri, DCTERMS.iri)):
        return "export"
    kind = stated(RDF.type).get(term)
    if kind not in KINDS or kind == OWL.AnnotationProperty:
        return ONTOLOGY
    return "" if term.startswith(LIAGE.iri) else RECORDS


@cache
def sections() -> list[Section]:
    """A section for each file of the ontology that declares a term. Those about records come first."""
    facts_by_term: defaultdict[Any, defaultdict[NamedNode, list[Any]]] = defaultdict(lambda: defaultdict(list))
    declared: dict[Any, list[NamedNode]] = {}
    for path in sorted(ontology_files(), key=lambda path: path.stem not in ("frbroo", "sudoc")):
        quads = list(parse(path=path, format=RdfFormat.TURTLE))
        for quad in quads:
            facts_by_term[quad.subject][quad.predicate].append(quad.object)
        typed = (quad.subject for quad in quads if quad.predicate == RDF.type and quad.object != OWL.Ontology)
        declared[path] = [term for term in dict.fromkeys(typed) if isinstance(term, NamedNode)]
    return [
        Section(
            path.name,
            path.read_text(encoding="utf-8").partition("\n")[0].removeprefix("# "),
            [_entry(term, facts_by_term[term]) for term in found],
        )
        for path, found in declared.items()
        if found
    ]


def _entry(term: NamedNode, facts: defaultdict[NamedNode, list[Any]]) -> Entry:
    kind = facts[RDF.type][0]
    sentences = facts[SKOS.definition] or facts[RDFS.comment]
    return Entry(
        short(term.value),
        term.value,
        KINDS.get(kind) or short(kind.value),
        {label.language or "en": label.value for label in facts[RDFS.label]},
        " ".join(text.value for text in sentences if text.language != "fr"),
        [
            (note, [value.value if isinstance(value, Literal) else short(value.value) for value in facts[predicate]])
            for predicate, note in _NOTES.items()
            if facts[predicate]
        ],
        OWL.FunctionalProperty in facts[RDF.type],
        place_of(term.value),
    )
