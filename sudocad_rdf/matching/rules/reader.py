"""Reads a rule set from RDF, and names the file and the term at fault when it cannot."""

import math
from collections.abc import Collection, Sequence
from functools import cache
from itertools import pairwise
from pathlib import Path

from pyoxigraph import Literal, NamedNode, Quad

from sudocad_rdf.errors import InputError, UsageError
from sudocad_rdf.formats.read.headings import SCOPES
from sudocad_rdf.formats.read.rdf_files import read_statements
from sudocad_rdf.matching.model import shipped_model
from sudocad_rdf.matching.policies import POLICIES
from sudocad_rdf.matching.rules import checks
from sudocad_rdf.matching.rules.rule_set import CLASSES, SHIPPED_RULES, Criterion, Rule, RuleSet, Value, Wording
from sudocad_rdf.matching.rules.statements import SHIPPED, Statements, key
from sudocad_rdf.resources import QUERIES
from sudocad_rdf.vocabulary import LIAGE, RDF, RDFS, local_name
from sudocad_rdf.vocabulary.sparql_text import read_text, short
from sudocad_rdf.vocabulary.standard_sparql import standard

DEFAULT = "extended"
_LOCAL = "https://w3id.org/sudocad/local/rules/"
_HEADING_RULES = {scope: f"{SHIPPED_RULES}{scope}#rules" for scope in SCOPES}
_LINKAGES = {LIAGE[f"{name}Linkage"].value: name for name in CLASSES}
_RULE_TERMS = {LIAGE[name] for name in ("ruleOf", "order", "when", "unless", "then")}


def shipped_names() -> list[str]:
    return sorted(path.stem for path in SHIPPED.glob("*.ttl"))


def rule_set(name: str | Path | None = None, queries: Sequence[Path] = ()) -> RuleSet:
    """A shipped rule set, or a user's file. Each of `queries` stands in for the criterion query of the same name."""
    name = DEFAULT if name is None else name
    if str(name) in shipped_names():
        return _read(SHIPPED / f"{name}.ttl", queries) if queries else _shipped(str(name))
    if not Path(name).suffix and not Path(name).is_file():
        raise UsageError(f"unknown rule set {str(name)!r}; give {', '.join(shipped_names())} or a file of rules")
    return _read(Path(name), queries)


def shipped_sets(terms: Collection[str]) -> list[RuleSet]:
    """The shipped rule sets that contain any of these IRIs of rules or sets, and the sets for headings."""
    named = [_shipped(name) for name in shipped_names() if any(f"/rules/{name}#" in term for term in terms)]
    return [*named, *(named[0] if named else _shipped(DEFAULT)).heading_rules.values()]


def rules_among(path: Path, quads: list[Quad], iri: str) -> RuleSet:
    """A rule set from a file that holds all of its rules, such as a working base."""
    return _Reader(path, Statements(quads, is_whole=True), ()).read_one(iri)


@cache
def _shipped(name: str) -> RuleSet:
    return _read(SHIPPED / f"{name}.ttl", ())


def _read(path: Path, queries: Sequence[Path]) -> RuleSet:
    return _Reader(path, Statements(read_statements(path, _LOCAL)), queries).read()


class _Reader:
    def __init__(self, path: Path, statements: Statements, queries: Sequence[Path]) -> None:
        self._path, self._statements, self._facts = path, statements, statements.facts
        self._queries = {query.name: query for query in queries}
        self._own = {term for term, _ in statements.changed}
        self._stated_queries: dict[str, str] = {}

    def _chosen_set(self) -> str:
        """The IRI of the file's own rule set, ignoring the shipped or extended sets that were merged into it."""
        sets = [term for term in self._statements.sets if term not in _HEADING_RULES.values()]
        extended = {parent for term in sets for parent in self._all(term, LIAGE.extends)}
        sets = [term for term in sets if term not in extended] or sets
        sets = [term for term in sets if not self._statements.shipped(term, RDF.type)] or sets
        if len(sets) != 1:
            raise InputError(f"{self._path}: it must describe one liage:RuleSet, and describes {len(sets)}")
        return sets[0]

    def _fault(self, term: str, cause: str) -> InputError:
        return InputError(f"{self._path}: {short(term) if ':' in term else 'a blank node'} {cause}")

    def _all(self, term: str, predicate: NamedNode) -> list[str]:
        return [key(value) for value in self._facts[term][predicate]]

    def _one(self, term: str, predicate: NamedNode, default: str | None = None) -> str:
        values = self._all(term, predicate)
        if len(values) > 1 or (not values and default is None):
            raise self._fault(term, f"needs exactly one liage:{local_name(predicate.value)}")
        return values[0] if values else default or ""

    def _number(self, term: str, predicate: NamedNode, default: str | None = None) -> float:
        try:
            number = float(self._one(term, predicate, default))
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            raise self._fault(term, f"needs a number for liage:{local_name(predicate.value)}")
        return number

    def _wording(self, term: str, predicate: NamedNode) -> Wording:
        values = self._facts[term][predicate]
        return {value.language or "en": value.value for value in values if isinstance(value, Literal)}

    def _name(self, term: str) -> str:
        return next(iter(self._all(term, RDFS.label)), local_name(term))

    def _having(self, predicate: NamedNode, values: Sequence[str]) -> list[str]:
        return [
            term
            for term in self._statements.having[predicate]
            if not set(values).isdisjoint(self._all(term, predicate))
        ]

    def read(self) -> RuleSet:
        self._check_terms()
        others = {scope: self._rule_set(iri) for scope, iri in _HEADING_RULES.items()}
        result = self._rule_set(self._chosen_set())._replace(heading_rules=others).under(shipped_model())
        files = {Path(criterion.file).name for each in result.with_headings for criterion in each.criteria}
        if unused := sorted(self._queries.keys() - files):
            raise UsageError(f"{self._queries[unused[0]]}: no criterion of the rule set has a query of that name")
        return self._checked(result)

    def read_one(self, iri: str) -> RuleSet:
        """One set, with no rules for headings."""
        self._check_terms()
        return self._checked(self._rule_set(iri).under(shipped_model()))

    def _check_terms(self) -> None:
        checks.check_terms(self._path, self._statements.changed, frozenset(self._own))

    def _checked(self, rules: RuleSet) -> RuleSet:
        for each in rules.with_headings if self._own else ():
            checks.check_names(self._path, each)
        return rules

    def _rule_set(self, iri: str) -> RuleSet:
        sets = [iri]
        while parent := self._one(sets[-1], LIAGE.extends, ""):
            if parent in sets or LIAGE.RuleSet.value not in self._all(parent, RDF.type):
                raise self._fault(parent, "is not a rule set that can be extended")
            sets.append(parent)
        dropped = {criterion for each in sets for criterion in self._all(each, LIAGE.without)}
        rules = self._rules(sets, dropped)
        queries = (query for term in reversed(sets) for query in self._all(term, LIAGE.runs))
        self._stated_queries = {self._one(query, LIAGE.queryOf): query for query in queries}
        named = [self._one(value, LIAGE.valueOf) for rule in rules for value in rule.when + rule.unless]
        used = {LIAGE.denominationCriterion.value, *named, *(c for s in sets for c in self._all(s, LIAGE.uses))}
        terms = sorted(used - dropped, key=lambda term: (self._number(term, LIAGE.order, "100"), term))
        criteria = [self._criterion(term) for term in terms]
        values = {value: self._value(value, term) for term in terms for value in self._having(LIAGE.valueOf, [term])}
        policy = next((found for s in sets if (found := self._one(s, LIAGE.defaultPolicy, ""))), "14G2")
        if policy not in POLICIES:
            raise self._fault(sets[0], f"has the unknown default policy {policy!r}")
        if unnamed := next((term for term in (sets[0], *terms, *values) if ":" not in term), None):
            raise self._fault(unnamed, "cannot be a rule set, a criterion or a value: give it an IRI")
        name = next(iter(self._all(sets[0], RDFS.label)), self._path.stem)
        weighed = sorted(term for term, predicate in self._statements.changed if predicate == LIAGE.points)
        own_points = tuple((term, self._number(term, LIAGE.points)) for term in weighed)
        return RuleSet(sets[0], name, policy, criteria, values, rules, own_points=own_points)

    def _rules(self, sets: list[str], dropped: set[str]) -> list[Rule]:
        members = self._having(LIAGE.ruleOf, sets)
        for term in sorted(self._own) if sets[0] not in _HEADING_RULES.values() else ():
            if self._all(term, LIAGE.then) and {*sets, *_HEADING_RULES.values()}.isdisjoint(
                self._all(term, LIAGE.ruleOf)
            ):
                raise self._fault(term, "is in no rule set: it needs liage:ruleOf")
        orders = {term: self._number(term, LIAGE.order) for term in members}
        members.sort(key=lambda term: (orders[term], not term.startswith(SHIPPED_RULES), term in self._own))
        for first, second in pairwise(members):
            # Rules that were shipped later have fractional orders, which an older file of a user's may have taken.
            came_later = orders[first] % 1 and first.startswith(SHIPPED_RULES) and not second.startswith(SHIPPED_RULES)
            if orders[first] == orders[second] and not came_later:
                raise self._fault(second, f"has the same liage:order as {self._name(first)}")

        def kept(values: list[str]) -> list[str]:
            return [value for value in values if self._one(value, LIAGE.valueOf) not in dropped]

        rules = [
            rule._replace(unless=kept(rule.unless)) for rule in map(self._rule, members) if kept(rule.when) == rule.when
        ]
        if all(rule.when or rule.unless for rule in rules):
            rules.append(self._rule(LIAGE.otherwise.value))
        return rules

    def _rule(self, term: str) -> Rule:
        for predicate, values in list(self._facts[term].items()):
            if values and predicate.value.startswith(LIAGE.iri) and predicate not in _RULE_TERMS:
                raise self._fault(predicate.value, f"is not a property of rules (in {self._name(term)})")
        when, unless, then = self._all(term, LIAGE.when), self._all(term, LIAGE.unless), self._one(term, LIAGE.then)
        for value in when + unless:
            if not self._all(value, LIAGE.valueOf):
                raise self._fault(value, f"is not the value of a criterion (in {self._name(term)})")
        if then not in _LINKAGES:
            raise self._fault(then, f"is not one of the seven classes (in {self._name(term)})")
        iri = term if ":" in term else f"{_LOCAL}order-{self._one(term, LIAGE.order)}"
        name = self._name(term if ":" in term or self._all(term, RDFS.label) else iri)
        order = self._number(term, LIAGE.order) if self._all(term, LIAGE.order) else None
        return Rule(iri, name, when, unless, _LINKAGES[then], self._wording(term, RDFS.comment), order)

    def _query(self, criterion: str) -> tuple[str, str, bool]:
        """The file of a criterion's query, its text, and whether it is a user's own."""
        stated = self._stated_queries.get(criterion)
        file = self._one(criterion, LIAGE.query, stated and self._name(stated))
        shipped = [QUERIES / "criteria" / name for name in self._statements.shipped(criterion, LIAGE.query)]
        beside = self._path.parent / file
        if path := self._queries.get(Path(file).name):
            return str(path), read_text(path), True
        if stated:
            text = self._one(stated, LIAGE.queryText).replace("\r\n", "\n")
            for query in map(read_text, shipped):
                if text.strip() in (query.strip(), standard(query).strip()):
                    return file, query, False
            return f"{self._path}: {file}", text, True
        # A file that is merged with the ontology names every shipped query, and has none of them beside it.
        if (criterion, LIAGE.query) in self._statements.changed or (
            criterion in self._statements.with_own_query and beside.is_file()
        ):
            return str(beside), read_text(beside), True
        return file, read_text(shipped[0]), False

    def _criterion(self, term: str) -> Criterion:
        file, query, own = self._query(term)
        if own:
            checks.check_query(file, shipped_model().bind(query), frozenset(self._own))
        needs = self._one(term, LIAGE.needs, "")
        name = local_name(term).removesuffix("Criterion")
        label = self._wording(term, RDFS.label) or {"en": name}
        unknown = self._wording(term, LIAGE.explanation)
        measures = tuple(self._having(LIAGE.measureOf, [term]))
        for measure in measures:
            self._number(measure, LIAGE.points)
        is_evidence = self._one(term, LIAGE.isEvidence, str(not term.startswith(LIAGE.iri)).lower()) == "true"
        needs, order = f"{needs} records" if own else needs, self._number(term, LIAGE.order, "100")
        return Criterion(name, label, unknown, needs, file, query, term, measures, is_evidence, order)

    def _value(self, term: str, criterion: str) -> Value:
        implies = [term]
        for value in implies:
            above = self._all(value, RDFS.subPropertyOf)
            implies += [other for other in above if self._all(other, LIAGE.valueOf) and other not in implies]
        name = local_name(term)
        return Value(
            term,
            name,
            local_name(criterion).removesuffix("Criterion"),
            self._one(term, LIAGE.symbol, name),
            implies,
            None,
            self._wording(term, RDFS.label) or {"en": name},
            self._wording(term, LIAGE.explanation),
            self._wording(term, LIAGE.contraryExplanation),
        )
