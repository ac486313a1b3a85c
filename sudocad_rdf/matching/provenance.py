"""What a run's results come from. An IRI never changes its meaning: what has changed gets a new one."""

import json
import sqlite3
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from pyoxigraph import Literal, NamedNode

from sudocad_rdf.catalogue.entries import encode
from sudocad_rdf.matching import rule_meanings
from sudocad_rdf.matching.linker import Linker, Run
from sudocad_rdf.matching.model import Model
from sudocad_rdf.matching.rules.description import VERSION_MARK, digest
from sudocad_rdf.matching.rules.reader import shipped_sets
from sudocad_rdf.matching.rules.rule_set import Rule, RuleSet
from sudocad_rdf.text.calendars import utc_now
from sudocad_rdf.vocabulary import LIAGE, PROV, RDF, RDFS, XSD, Triple

_SIGMAS = "https://w3id.org/sudocad/sigma/table-"


def _rule_meaning(rule: Rule) -> str:
    return digest(
        json.dumps([rule.name, sorted(rule.when), sorted(rule.unless), rule.linkage, rule.sentence], sort_keys=True)
    )


def _set_meaning(rules: RuleSet) -> str:
    criteria = [(each.name, each.query) for each in rules.criteria]
    values = sorted((value.iri, sorted(value.implies)) for value in rules.values.values())
    return digest(json.dumps([rules.name, list(map(_rule_meaning, rules.rules)), criteria, values]))


def _meanings(rules: RuleSet) -> dict[str, str]:
    return _meanings_of(encode(rules._replace(heading_rules={}, model=Model())))  # no meaning rests on these


@lru_cache(maxsize=20)
def _meanings_of(entry: str) -> dict[str, str]:
    """The first release kept no order, so a rule of its runs has a meaning with none."""
    rules = RuleSet.decode(entry)
    found = {rule.iri: _rule_meaning(rule) + ("" if rule.order is None else f" {rule.order}") for rule in rules.rules}
    return found | {rules.iri: _set_meaning(rules)}


def with_versions(db: sqlite3.Connection, linker: Linker) -> Linker:
    """The same linker, with a new IRI for each rule and each set whose own IRI already means something else.

    A shipped IRI means what its own file says. A user's means what it did when the store first met it.
    """
    if not rule_meanings.any_known(db):
        for entry in rule_meanings.earlier_rules(db):
            rule_meanings.claim(db, _meanings_of(entry))
    sets = {"": linker.rules, **linker.rules.heading_rules}
    ours = {scope: _meanings(rules) for scope, rules in sets.items()}
    shipped = {
        iri: meaning
        for rules in shipped_sets([iri for each in ours.values() for iri in each])
        for iri, meaning in _meanings(rules).items()
        if iri.startswith(rules.iri.removesuffix("rules"))
    }
    versions = {scope: _versioned(db, rules, ours[scope], shipped) for scope, rules in sets.items()}
    return replace(linker, rules=versions.pop("")._replace(heading_rules=versions))


def _versioned(db: sqlite3.Connection, rules: RuleSet, ours: dict[str, str], shipped: dict[str, str]) -> RuleSet:
    known = rule_meanings.claim(db, {iri: shipped.get(iri, meaning) for iri, meaning in ours.items()})

    def version(iri: str) -> str:
        is_same = known[iri] in (ours[iri], ours[iri].partition(" ")[0])
        return iri if is_same else f"{iri.partition(VERSION_MARK)[0]}{VERSION_MARK}{digest(ours[iri])[:8]}"

    return rules._replace(iri=version(rules.iri), rules=[rule._replace(iri=version(rule.iri)) for rule in rules.rules])


def ended_now(run: Run) -> Triple:
    """A run's time. Only the store has it, so that the same work gives the same reports."""
    return NamedNode(run.iri), PROV.endedAtTime, Literal(utc_now(), datatype=XSD.dateTime)


def run_triples(run: Run) -> Iterator[Triple]:
    """The run, its model, and a user's similarities between domains."""
    node = NamedNode(run.iri)
    yield node, RDF.type, LIAGE.Run
    yield node, LIAGE.ruleSet, NamedNode(run.rules.iri)
    yield node, LIAGE.policy, Literal(run.policy)
    yield node, LIAGE.version, Literal(run.version)
    yield from ((node, LIAGE.input, Literal(name)) for name in run.inputs)
    if run.rules.model.thresholds:
        model = NamedNode(run.rules.model.iri)
        yield node, LIAGE.model, model
        yield model, RDF.type, LIAGE.Model
        yield model, RDFS.label, Literal(run.rules.model.name)
        if origin := run.rules.model.origin:  # it was adjusted to the run's batch
            yield model, PROV.wasDerivedFrom, NamedNode(origin)
            yield NamedNode(origin), RDF.type, LIAGE.Model
    if run.sigma:
        table = NamedNode(_SIGMAS + digest(json.dumps(run.sigma)))
        yield node, PROV.used, table
        yield table, RDF.type, PROV.Entity
        yield table, RDFS.label, Literal("similarities between domains")
        yield table, RDFS.comment, Literal("; ".join(",".join(map(str, row)) for row in run.sigma))
