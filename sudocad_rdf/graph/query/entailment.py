"""Lets a query follow subproperties, inverses and subclasses with no reasoner, by turning terms into paths."""

import re
from collections import defaultdict
from functools import cache
from typing import Any

import pyoxigraph
from pyoxigraph import NamedNode

from sudocad_rdf.vocabulary import CRM, LIAGE, OWL, RDF, RDFS, SUDOC
from sudocad_rdf.vocabulary.ontology_terms import stated
from sudocad_rdf.vocabulary.roles import role_events
from sudocad_rdf.vocabulary.sparql_syntax import parses
from sudocad_rdf.vocabulary.sparql_text import terms

_AFTER_TYPE = re.compile(rf"(?:(?<![\w:?$-])a|\brdf:type|{re.escape(str(RDF.type))})\s*(?:[^\s,]+\s*,\s*)*\Z")
_LOOK_BACK = 1000  # characters
# A node of one of these classes is stored with the class above it too.
_STORED_WITH_SUPERCLASS = {
    each.value for each in (SUDOC.SharedWork, SUDOC.SharedExpression, SUDOC.SharedManifestation, LIAGE.Audit)
}


@cache
def _always_stored_with() -> set[tuple[str, str]]:
    """The pairs of a property and a general one that is always stored with it, so that no path is needed."""
    values = stated(LIAGE.valueOf)
    return {
        (LIAGE.confirmedLink.value, LIAGE.linkedTo.value),
        *((role.value, general.value) for role, (_, general) in role_events().items()),
        *((value, up.value) for value, up in stated(RDFS.subPropertyOf).items() if up.value in values),
    }


class _Hierarchy:
    """The subproperties, inverses and superclasses of a graph, including those of a user's ontology."""

    def __init__(self, graph: pyoxigraph.Store) -> None:
        self._graph = graph
        # Each property has its subproperties and equivalents, marked False, and its inverses, marked True.
        self._subproperties: defaultdict[str, list[tuple[str, bool]]] = defaultdict(list)
        for specific, general in self._pairs(RDFS.subPropertyOf):
            self._subproperties[general].append((specific, False))
        for predicate in OWL.equivalentProperty, OWL.inverseOf:
            for first, second in self._pairs(predicate):
                self._subproperties[first].append((second, predicate == OWL.inverseOf))
                self._subproperties[second].append((first, predicate == OWL.inverseOf))
        self.superclasses = {
            general for kind, general in self._pairs(RDFS.subClassOf) if kind not in _STORED_WITH_SUPERCLASS
        }

    def _pairs(self, predicate: NamedNode) -> list[tuple[str, str]]:
        quads: Any = self._graph.quads_for_pattern(None, predicate, None)
        return [(s.value, o.value) for s, _, o, _ in quads if isinstance(s, NamedNode) and isinstance(o, NamedNode)]

    def narrower(self, terms: set[str]) -> set[str]:
        """Some properties, with all those that imply them."""
        found, unread = set(terms), list(terms)
        while unread:
            unread += (more := {specific for specific, _ in self._subproperties.get(unread.pop(), ())} - found)
            found |= more
        return found

    def steps(self, term: str) -> list[str]:
        """The other properties under which the graph holds statements of this one, as steps of a path."""
        family, steps = [(term, False)], []
        for general, backward in family:
            for specific, is_inverse in self._subproperties.get(general, ()):
                if (member := (specific, backward != is_inverse)) not in family:
                    family.append(member)
                    is_used = any(self._graph.quads_for_pattern(None, NamedNode(specific), None))
                    if is_used and (specific, general) not in _always_stored_with():
                        steps.append(f"{'^' * member[1]}<{specific}>")
        return steps


def with_narrower_properties(graph: pyoxigraph.Store, properties: set[str]) -> set[str]:
    """Returns all the properties that a query may read once `with_entailment` has widened those that it names."""
    return _Hierarchy(graph).narrower(properties)


def with_entailment(graph: pyoxigraph.Store, query: str, allow_service: bool = False) -> str:
    """Turn `liage:linkage` into `(liage:linkage|liage:strongLinkage|…)`, and `a C` into `a [rdfs:subClassOf* C]`.

    A term stays as it is where no path may stand. So does crm:E21_Person, by which queries ask for the persons of
    the authority file, and not for every mention.
    """
    hierarchy = _Hierarchy(graph)
    for iri, (start, end) in reversed(list(terms(query))):
        if steps := hierarchy.steps(iri):
            wider = f"(<{iri}>|{'|'.join(steps)})"
        elif iri in hierarchy.superclasses - {CRM.E21_Person.value} and _AFTER_TYPE.search(
            query, max(start - _LOOK_BACK, 0), start
        ):
            wider = f"[ {RDFS.subClassOf}* <{iri}> ]"
        else:
            continue
        if parses(changed := query[:start] + wider + query[end:], allow_service):
            query = changed
    return query
