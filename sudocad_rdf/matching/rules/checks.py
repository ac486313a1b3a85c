"""Finds, before any work is done, the slips in a user's rules that would silently change the links."""

import re
from pathlib import Path

from pyoxigraph import Literal, NamedNode

from sudocad_rdf.errors import InputError
from sudocad_rdf.matching.evidence.functions import functions
from sudocad_rdf.matching.evidence.sigma import Sigma
from sudocad_rdf.matching.rules.rule_set import RuleSet
from sudocad_rdf.matching.rules.statements import Facts
from sudocad_rdf.vocabulary import LIAGE, RDF, local_name
from sudocad_rdf.vocabulary.ontology_terms import misspelling, ontology_statements
from sudocad_rdf.vocabulary.sparql_syntax import check_syntax
from sudocad_rdf.vocabulary.sparql_text import keywords, short, terms

_SLOT = re.compile(r"\{(\w+)\}")
_CONDITIONS = {"when": LIAGE.when, "unless": LIAGE.unless}


def check_terms(path: Path, facts: Facts, defined: frozenset[str]) -> None:
    """Refuse a misspelt term of the project's namespaces.

    `defined` are the terms that the file describes. A bare rdf:type does not define a term, since ontology editors add
    one even to a misspelt term.
    """
    declared = {term for term, predicate in facts if predicate != RDF.type}
    for (_, predicate), values in facts.items():
        for term in predicate, *values:
            if isinstance(term, NamedNode) and misspelling(term.value) and term.value not in declared:
                raise InputError(f"{path}: {short(term.value)} {misspelling(term.value, defined - {term.value})}")
        meant = _CONDITIONS.get(local_name(predicate.value), predicate)
        if meant != predicate:
            raise InputError(f"{path}: {short(predicate.value)} would be ignored; write {short(meant.value)}")


def check_query(path: str, query: str, defined: frozenset[str]) -> None:
    check_syntax(query, path)
    if "CONSTRUCT" not in (word[0].upper() for word in keywords(query)):
        raise InputError(f"{path}: not a CONSTRUCT query")
    known = defined | {function.value for function in functions(Sigma())}
    for iri, (start, _) in terms(query):
        if fault := misspelling(iri, known):
            line = query.count("\n", 0, start) + 1
            raise InputError(f"{path}, line {line}: {short(iri)} {fault}")


def check_names(path: Path, rules: RuleSet) -> None:
    """Refuse two rules, criteria or values of one short name, and an explanation with a slot that nothing fills."""
    for kind, names in (
        ("rules", [rule.name for rule in rules.rules]),
        ("criteria", [criterion.name for criterion in rules.criteria]),
        ("values", [value.name for value in rules.values.values()]),
    ):
        if twice := next((name for name in names if names.count(name) > 1), None):
            raise InputError(f"{path}: two {kind} are named {twice}; rename yours")
    shipped = (quad.object for quad in ontology_statements() if quad.predicate == LIAGE.explanation)
    slots = {slot for text in shipped if isinstance(text, Literal) for slot in _SLOT.findall(text.value)}
    slots |= {local_name(iri) for criterion in rules.criteria for iri, _ in terms(criterion.query)}
    for value in rules.values.values():
        sentences = [*value.explanation.values(), *(value.contrary or {}).values()]
        if unknown := sorted(set(_SLOT.findall(" ".join(sentences))) - slots):
            raise InputError(f"{path}: {short(value.iri)} is explained with {{{unknown[0]}}}, which no query gives")
