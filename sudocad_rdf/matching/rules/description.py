"""A rule set as RDF, in the terms in which it is read."""

import hashlib
from collections.abc import Iterator
from pathlib import Path

from pyoxigraph import Literal, NamedNode

from sudocad_rdf.matching.rules.rule_set import Criterion, Rule, RuleSet, Wording
from sudocad_rdf.vocabulary import LIAGE, MODEL, OWL, PROV, RDF, RDFS, Triple
from sudocad_rdf.vocabulary.standard_sparql import standard
from sudocad_rdf.vocabulary.term_syntax import number_literal

_QUERIES = "https://w3id.org/sudocad/query/"
VERSION_MARK = "-version-"


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def query_iri(criterion: Criterion) -> NamedNode:
    """The IRI of a criterion's query. It is a digest of the text, so an edited query gets a new one."""
    return NamedNode(_QUERIES + digest(standard(criterion.query)))


def _worded(node: NamedNode, predicate: NamedNode, wording: Wording) -> Iterator[Triple]:
    return ((node, predicate, Literal(text, language=language)) for language, text in wording.items())


def _named(node: NamedNode, kind: NamedNode, name: str) -> Iterator[Triple]:
    yield node, RDF.type, kind
    yield node, RDFS.label, Literal(name)
    if VERSION_MARK in node.value:
        yield node, PROV.wasRevisionOf, NamedNode(node.value.partition(VERSION_MARK)[0])


def set_triples(rules: RuleSet) -> Iterator[Triple]:
    """The set, and the query by which it computes each criterion, in standard SPARQL."""
    yield from _named(NamedNode(rules.iri), LIAGE.RuleSet, rules.name)
    for criterion in rules.criteria:
        query = query_iri(criterion)
        yield NamedNode(rules.iri), LIAGE.runs, query
        yield from _named(query, LIAGE.Query, Path(criterion.file).name)
        yield query, LIAGE.queryText, Literal(standard(criterion.query))
        if criterion.iri:
            yield query, LIAGE.queryOf, NamedNode(criterion.iri)


def rule_triples(rules: RuleSet, rule: Rule) -> Iterator[Triple]:
    """The triples of a rule, stated as this set's own even if it is inherited.

    There are none for `liage:otherwise`, which the ontology describes.
    """
    if (node := NamedNode(rule.iri)) != LIAGE.otherwise:
        yield from _named(node, LIAGE.Rule, rule.name)
        yield node, LIAGE.ruleOf, NamedNode(rules.iri)
        if rule.order is not None:
            yield node, LIAGE.order, number_literal(rule.order)
        yield from ((node, LIAGE.when, NamedNode(value)) for value in rule.when)
        yield from ((node, LIAGE.unless, NamedNode(value)) for value in rule.unless)
        yield node, LIAGE.then, LIAGE[f"{rule.linkage}Linkage"]
        yield from _worded(node, RDFS.comment, rule.sentence)


def own_terms(rules: RuleSet) -> Iterator[Triple]:
    """A user's criteria and values, which the ontology lacks."""
    for criterion in rules.criteria:
        if criterion.iri and not criterion.iri.startswith(LIAGE.iri):
            yield NamedNode(criterion.iri), RDF.type, LIAGE.Criterion
            yield from _worded(NamedNode(criterion.iri), RDFS.label, criterion.label)
    for value in rules.values.values():
        if not value.iri.startswith(LIAGE.iri):
            node = NamedNode(value.iri)
            yield node, RDF.type, OWL.ObjectProperty
            yield node, RDFS.subPropertyOf, LIAGE.criterionValue
            yield from ((node, RDFS.subPropertyOf, NamedNode(weaker)) for weaker in value.implies[1:])
            yield from _worded(node, RDFS.label, value.label)


def settings(rules: RuleSet) -> Iterator[Triple]:
    """The other triples needed to read the set back, with its model.

    They hold for one run only, so they go in a working base and never in a store.
    """
    yield NamedNode(rules.iri), LIAGE.defaultPolicy, Literal(rules.default_policy)
    for criterion in rules.criteria:
        node = NamedNode(criterion.iri)
        yield NamedNode(rules.iri), LIAGE.uses, node
        yield node, LIAGE.order, number_literal(criterion.order)
        yield node, LIAGE.isEvidence, Literal(criterion.is_evidence)
        if needs := criterion.needs.removesuffix("records").strip():
            yield node, LIAGE.needs, Literal(needs)
        yield from _worded(node, LIAGE.explanation, criterion.unknown)
        yield from ((NamedNode(measure), LIAGE.measureOf, node) for measure in criterion.measures)
        for value in rules.values_of(criterion.name):
            yield NamedNode(value.iri), LIAGE.valueOf, node
            yield NamedNode(value.iri), LIAGE.symbol, Literal(value.symbol)
            yield from _worded(NamedNode(value.iri), LIAGE.explanation, value.explanation)
            yield from _worded(NamedNode(value.iri), LIAGE.contraryExplanation, value.contrary or {})
    yield MODEL.model, RDFS.label, Literal(rules.model.name)
    yield from ((MODEL[name], LIAGE.value, number_literal(number)) for name, number in rules.model.thresholds.items())
    yield from ((NamedNode(term), LIAGE.points, number_literal(number)) for term, number in rules.model.points.items())
