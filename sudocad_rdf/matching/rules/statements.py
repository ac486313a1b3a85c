"""What a file of rules says, laid over what the shipped files say."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from pyoxigraph import Literal, NamedNode, Quad, parse

from sudocad_rdf.resources import ONTOLOGY
from sudocad_rdf.vocabulary import LIAGE, RDF, RDFS
from sudocad_rdf.vocabulary.ontology_terms import ontology_statements

SHIPPED = ONTOLOGY / "rules"
Facts = dict[tuple[str, NamedNode], list[object]]


def key(term: object) -> str:
    return str(getattr(term, "value", term))


def _grouped(quads: Iterable[Quad]) -> Facts:
    facts: Facts = {}
    for subject, predicate, value, _ in quads:
        facts.setdefault((key(subject), predicate), []).append(value)
    return facts


@cache
def _shipped() -> dict[Path, Facts]:
    return {ONTOLOGY: _grouped(ontology_statements())} | {
        path: _grouped(parse(path=path)) for path in sorted(SHIPPED.rglob("*.ttl"))
    }


def _comparable(values: list[object]) -> set[object]:
    """The values with numbers as floats, since an ontology editor may write a number in another form."""

    def number(value: object) -> object:
        is_number = isinstance(value, Literal) and value.datatype.value.endswith(("#integer", "#decimal", "#double"))
        try:
            return float(key(value)) if is_number else value
        except ValueError:
            return value

    return set(map(number, values))


def _rules_in(facts: Facts) -> set[str]:
    return {term for term, predicate in facts if predicate == LIAGE.ruleOf}


class Statements:
    """The statements of a file of rules, laid over the shipped ones.

    A property that the file states replaces the shipped one. `changed` has only those that differ, so a file that an
    editor has merged with the ontology reads as it did alone. A file that holds most of a shipped set's rules is taken
    for a copy of it, and the rules that it lacks are dropped. With `is_whole`, no shipped rule is added.
    """

    def __init__(self, quads: list[Quad], is_whole: bool = False) -> None:
        own, shipped = _grouped(quads), Facts()
        copied: set[str] = set()
        for facts in _shipped().values():
            shipped |= facts
            rules = _rules_in(facts)
            if is_whole or 2 * len(rules & _rules_in(own)) > len(rules):
                copied |= rules
        self.changed = {
            pair: values for pair, values in own.items() if _comparable(values) != _comparable(shipped.get(pair, []))
        }
        self.sets = [
            term for (term, predicate), kinds in own.items() if predicate == RDF.type and LIAGE.RuleSet in kinds
        ]
        self.with_own_query = {term for term, predicate in own if predicate == LIAGE.query}
        self.facts: defaultdict[str, defaultdict[NamedNode, list[object]]] = defaultdict(lambda: defaultdict(list))
        self.having: defaultdict[NamedNode, list[str]] = defaultdict(list)
        kept = {pair: values for pair, values in shipped.items() if pair in own or pair[0] not in copied}
        for (term, predicate), values in (kept | self.changed).items():
            self.facts[term][predicate] = list(values)
            self.having[predicate].append(term)
        # The English label goes first, so that a term's name does not depend on the order of its labels in the file.
        for term, predicate in self.changed:
            if predicate == RDFS.label:
                self.facts[term][predicate].sort(key=lambda label: getattr(label, "language", None) not in (None, "en"))

    def shipped(self, term: str, predicate: NamedNode) -> list[str]:
        return [key(value) for facts in _shipped().values() for value in facts.get((term, predicate), ())]
