"""The audit's criteria, scales, preferences and ties, read from Turtle."""

from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from pyoxigraph import NamedNode

from sudocad_rdf.audit.partition.comparisons import Tie, Value, parse_symbol
from sudocad_rdf.audit.partition.preferences import Preferences
from sudocad_rdf.errors import InputError
from sudocad_rdf.formats.read.rdf_files import read_statements
from sudocad_rdf.resources import ONTOLOGY, query_text
from sudocad_rdf.vocabulary import LIAGE, RDF, local_name

_CRITERIA, _PREFERENCES = ONTOLOGY / "audit-criteria.ttl", ONTOLOGY / "audit-preferences.ttl"
_RELATIONS = (LIAGE.complementaryTo, LIAGE.hasPriorityOver, LIAGE.ceterisParibusOver, LIAGE.independentOf)


class Scheme(NamedTuple):
    """`preferences.criteria` are those that count in a partition's value."""

    criteria: list[str]
    queries: dict[str, str]  # by file, in running order
    preliminary: set[str]  # the files whose results other queries read
    values: dict[str, Value]  # by IRI
    preferences: Preferences
    ties: list[Tie]
    explanations: dict[Value, tuple[str, str]]  # in English and French


class _Turtle:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._facts: defaultdict[NamedNode, list[tuple[str, str]]] = defaultdict(list)
        self._french: dict[tuple[str, NamedNode], str] = {}
        for quad in read_statements(path, LIAGE.iri):
            subject, value = getattr(quad.subject, "value", ""), getattr(quad.object, "value", "")
            if getattr(quad.object, "language", "") == "fr":
                self._french[subject, quad.predicate] = value
            else:
                self._facts[quad.predicate].append((subject, value))

    def pairs(self, predicate: NamedNode) -> list[tuple[str, str]]:
        return self._facts[predicate]

    def all(self, term: str, predicate: NamedNode) -> list[str]:
        return [value for subject, value in self._facts[predicate] if subject == term]

    def worded(self, term: str, predicate: NamedNode) -> tuple[str, str]:
        english = "".join(self.all(term, predicate))
        return english, self._french.get((term, predicate), english)

    def one(self, term: str, predicate: NamedNode) -> str:
        if len(values := self.all(term, predicate)) != 1:
            raise ValueError(f"{local_name(term)} needs exactly one liage:{local_name(predicate.value)}")
        return values[0]

    def ordered(self, *classes: NamedNode) -> list[str]:
        terms = [term for term, kind in self._facts[RDF.type] if kind in [each.value for each in classes]]
        return sorted(terms, key=lambda term: float(self.one(term, LIAGE.order)))


def _name(criterion: str) -> str:
    return local_name(criterion).removesuffix("Audit")


def read_scheme(preferences: Path | None = None) -> Scheme:
    shipped, chosen = _Turtle(_CRITERIA), _Turtle(preferences or _PREFERENCES)
    criteria = shipped.ordered(LIAGE.PartitionCriterion, LIAGE.AuditCriterion)
    files = [
        file for term in criteria for file in (*shipped.all(term, LIAGE.afterQuery), *shipped.all(term, LIAGE.query))
    ]
    values = {
        term: (_name(criterion), parse_symbol(shipped.one(term, LIAGE.symbol)))
        for term, criterion in shipped.pairs(LIAGE.onScaleOf)
    }
    try:
        declared = _preferences(chosen, shipped.ordered(LIAGE.PartitionCriterion))
        ties = _ties(chosen, values) or _ties(_Turtle(_PREFERENCES), values)
    except ValueError as error:
        raise InputError(f"{chosen.path}: {error}") from error
    queries = {file: query_text(f"criteria/{file.removesuffix('.rq')}") for file in files}
    preliminary = {file for _, file in shipped.pairs(LIAGE.afterQuery)}
    explanations = {value: shipped.worded(term, LIAGE.explanation) for term, value in values.items()}
    return Scheme(list(map(_name, criteria)), queries, preliminary, values, declared, ties, explanations)


def _preferences(turtle: _Turtle, criteria: list[str]) -> Preferences:
    for term in (term for relation in _RELATIONS for pair in turtle.pairs(relation) for term in pair):
        if term not in criteria:
            raise ValueError(f"{local_name(term)} is none of the criteria {', '.join(map(local_name, criteria))}")
    relations = [[(_name(one), _name(other)) for one, other in turtle.pairs(relation)] for relation in _RELATIONS]
    return Preferences.declare(list(map(_name, criteria)), *relations)


def _ties(turtle: _Turtle, values: dict[str, Value]) -> list[Tie]:
    def value(term: str, sign: int) -> Value:
        if term not in values or values[term][1] * sign < 0:
            raise ValueError(f"{local_name(term)} is not a {'closeness' if sign > 0 else 'farness'} value of the audit")
        return values[term]

    return [
        Tie(value(turtle.one(term, LIAGE.tiedBy), 1), [value(bar, -1) for bar in turtle.all(term, LIAGE.barredBy)])
        for term, kind in turtle.pairs(RDF.type)
        if kind == LIAGE.Tie.value
    ]
