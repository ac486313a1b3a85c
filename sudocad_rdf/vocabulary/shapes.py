"""Checks a node against the SHACL shapes of `ontology/shapes`. Terms are as N-Triples writes them.

The shapes look no further than the node itself, so a store is checked as a stream. pySHACL would need all of it in
memory; the tests hold this module to its verdicts.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from pyoxigraph import RdfFormat, parse

from sudocad_rdf.resources import ONTOLOGY
from sudocad_rdf.vocabulary import RDF, XSD, local_name
from sudocad_rdf.vocabulary.sparql_text import short
from sudocad_rdf.vocabulary.term_syntax import python_value

SHAPES = ONTOLOGY / "shapes" / "records.ttl"
Node = dict[str, dict[str, None]]  # values, by property
_TYPE, _STRING = str(RDF.type), str(XSD.string)
_LEXICAL = {str(XSD.integer): re.compile(r'"[-+]?\d+"'), str(XSD.boolean): re.compile(r'"(?:true|false|0|1)"')}
_KINDS = {"IRI": ("<", "an IRI"), "Literal": ('"', "a value"), "BlankNodeOrIRI": ("<_", "a node")}


def _shown(term: str) -> str:
    return short(term[1:-1]) if term[0] == "<" else term.partition("^^<")[0]


@lru_cache(maxsize=10_000)
def _text(term: str) -> str:
    return str(python_value(term.partition("^^<")[0])) if term[0] != "_" else ""


def _has_datatype(value: str, datatype: str) -> bool:
    if datatype == _STRING:
        return value[0] == value[-1] == '"'
    return value.endswith(f"^^{datatype}") and bool(_LEXICAL[datatype].match(value))


@lru_cache(maxsize=10_000)
def _ordered(low: str, high: str) -> bool:
    return all(_has_datatype(each, str(XSD.integer)) for each in (low, high)) and int(_text(low)) <= int(_text(high))


# For each constraint on a value: whether the value keeps it, and what it must be.
_ON_VALUES: dict[str, tuple[Callable[[str, str, Node], object], Callable[[str], str]]] = {
    "datatype": (lambda value, given, _: _has_datatype(value, given), lambda given: f"an {_shown(given)}"),
    "nodeKind": (
        lambda value, given, _: value[0] in _KINDS[local_name(given[1:-1])][0],
        lambda given: _KINDS[local_name(given[1:-1])][1],
    ),
    "pattern": (lambda value, given, _: re.search(_text(given), _text(value)), lambda given: f"like {_text(given)}"),
    "minInclusive": (lambda value, given, _: _ordered(given, value), lambda given: f"{_text(given)} or more"),
    "maxInclusive": (lambda value, given, _: _ordered(value, given), lambda given: f"{_text(given)} or less"),
    "lessThanOrEquals": (
        lambda value, given, node: all(_ordered(value, other) for other in node.get(given, ())),
        lambda given: f"no later than {_shown(given)}",
    ),
}


class _PropertyShape(NamedTuple):
    """A property shape. `constraints` are those on each value."""

    path: str
    least: int
    most: float
    constraints: tuple[tuple[str, str], ...]


@cache
def _targets() -> dict[str, list[_PropertyShape]]:
    """By the class or the property that a shape targets, its property shapes."""
    nodes: defaultdict[str, defaultdict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for quad in parse(path=SHAPES, format=RdfFormat.TURTLE):
        nodes[str(quad.subject)][local_name(quad.predicate.value)].append(str(quad.object))
    targets: dict[str, list[_PropertyShape]] = {}
    for shape in list(nodes.values()):
        rules = [_rule({name: values[0] for name, values in nodes[each].items()}) for each in shape.get("property", ())]
        for target in (*shape.get("targetClass", ()), *shape.get("targetSubjectsOf", ())):
            targets.setdefault(target, []).extend(rules)
    return targets


def _rule(parameters: dict[str, str]) -> _PropertyShape:
    least, most = _text(parameters.pop("minCount", '"0"')), _text(parameters.pop("maxCount", '"inf"'))
    return _PropertyShape(parameters.pop("path"), int(least), float(most), tuple(parameters.items()))


@lru_cache(maxsize=10_000)
def _rules_for(keys: tuple[str, ...]) -> list[_PropertyShape]:
    """The property shapes that a node with these properties and classes can break."""
    rules = dict.fromkeys(rule for key in keys for rule in _targets().get(key, ()))
    return [rule for rule in rules if rule.least or rule.path in keys]


def violations(description: Iterable[Sequence[str]]) -> list[str]:
    """A sentence for each property of a node that breaks a shape. It starts with the property."""
    node: Node = {}
    for predicate, value in description:
        node.setdefault(predicate, {})[value] = None
    rules = _rules_for((*node, *node.get(_TYPE, ())))
    return [f"{_shown(rule.path)} {fault}" for rule in rules if (fault := _fault(rule, node))]


def _fault(rule: _PropertyShape, node: Node) -> str:
    values = node.get(rule.path, ())
    if len(values) < rule.least:
        return "is missing"
    if len(values) > rule.most:
        return f"has {len(values)} values, and may have {rule.most:g}"
    for name, given in rule.constraints:
        keeps, wanted = _ON_VALUES[name]
        for value in values:
            if not keeps(value, given, node):
                return f"must be {wanted(given)}, not {_shown(value)}"
    return ""
