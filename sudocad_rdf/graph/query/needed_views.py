"""Which of the graph's views a query can see, so that it need not wait for the others to be built.

If every pattern of a query names its predicate, the answer depends only on the triples that have those predicates. Any
other query gets the whole graph.
"""

from collections.abc import Iterable, Iterator
from typing import Any

import pyoxigraph

from sudocad_rdf.database.graph_views import views_holding
from sudocad_rdf.graph.query.entailment import with_narrower_properties
from sudocad_rdf.graph.query.run import own_terms
from sudocad_rdf.storage import Store
from sudocad_rdf.vocabulary import PREFIXES

_LONGEST = 10_000  # characters; rdflib's parser is slow
# The parts of rdflib's parse tree that can match a triple, a node or a graph without naming a predicate.
_OPEN_ENDED = frozenset({"DescribeQuery", "GraphGraphPattern", "ServiceGraphPattern", "PathNegatedPropertySet", "Base"})


class _OpenEnded(Exception):
    """The query may read any triple."""


def graph_for(store: Store, query: str, *, merge: bool = True) -> pyoxigraph.Store:
    """Returns a graph that is up to date, and that gives the query the same answer and warnings as the whole one."""
    predicates = None if store.graphs.has_every_view() else named_predicates(query)
    if predicates is None:
        return store.open_graph(merge=merge)
    terms = with_narrower_properties(store.open_graph(merge=merge, views=frozenset()), predicates)
    return store.open_graph(merge=merge, views=views_holding(store.db, {*terms, *own_terms(query)}))


def named_predicates(query: str) -> set[str] | None:
    """Returns the predicates of all the patterns of a query, or None if it may match other triples too."""
    if len(query) > _LONGEST or "\\u" in query.lower():  # Parsers disagree on where an escape may stand.
        return None
    from rdflib.plugins.sparql.parser import parseQuery

    try:
        parsed = parseQuery(query)
        declared = {each.prefix or "": str(each.iri) for each in parsed[0] if each.name == "PrefixDecl"}
        return set(_predicates(parsed, PREFIXES | declared, is_predicate=False))
    except Exception:  # Whatever rdflib cannot read is left to Oxigraph, which words the user's errors.
        return None


def _predicates(part: Any, prefixes: dict[str, str], *, is_predicate: bool) -> Iterator[str]:
    from rdflib import URIRef, Variable
    from rdflib.plugins.sparql.parserutils import CompValue

    if isinstance(part, Iterable) and not isinstance(part, str | CompValue):
        for each in part:
            yield from _predicates(each, prefixes, is_predicate=is_predicate)
    elif not isinstance(part, CompValue):
        if is_predicate and isinstance(part, Variable):
            raise _OpenEnded
        if is_predicate and isinstance(part, URIRef):
            yield str(part)
    elif part.name in _OPEN_ENDED or part.mod in ("*", "?"):  # A path of no steps matches every node.
        raise _OpenEnded
    elif part.name == "TriplesBlock":
        for triples in part.triples:
            yield from _predicates(list(triples)[1::3], prefixes, is_predicate=True)
            if len(triples) % 3:
                raise _OpenEnded
    elif part.name == "pname" and is_predicate:
        if (part.prefix or "") not in prefixes:
            raise _OpenEnded
        yield prefixes[part.prefix or ""] + (part.localname or "").replace("\\", "")
    else:
        yield from _predicates(list(part.values()), prefixes, is_predicate=is_predicate)
