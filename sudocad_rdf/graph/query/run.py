"""Runs a query on a store's graph."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pyoxigraph
from pyoxigraph import Literal, NamedNode, QueryBoolean, QuerySolutions, QueryTriples, Variable

from sudocad_rdf.catalogue import old_roles
from sudocad_rdf.errors import InputError, UsageError
from sudocad_rdf.graph.query.entailment import with_entailment
from sudocad_rdf.vocabulary import CRM, FRBROO, GRAPH, LIAGE, MODEL, PREFIXES, RDF, SUDOC, Term
from sudocad_rdf.vocabulary.ontology_terms import stated, unknown_term
from sudocad_rdf.vocabulary.reference import OUTSIDE, place_of
from sudocad_rdf.vocabulary.roles import role_events
from sudocad_rdf.vocabulary.sparql_syntax import check_syntax
from sudocad_rdf.vocabulary.sparql_text import keywords, masked, short, terms

Result = QuerySolutions | QueryBoolean | QueryTriples
_OWN_NAMESPACES = SUDOC.iri, LIAGE.iri, MODEL.iri, CRM.iri, FRBROO.iri


class Dataset(NamedTuple):
    """The graphs that a request chooses, in place of any FROM clause."""

    default: Sequence[str] = ()
    named: Sequence[str] = ()


def own_terms(query: str) -> list[str]:
    """Returns the terms of the project's namespaces that a query uses."""
    named = dict.fromkeys(iri for iri, _ in terms(query))
    return [iri for iri in named if iri.startswith(_OWN_NAMESPACES) and iri not in _OWN_NAMESPACES]


def from_clauses(query: str) -> Dataset:
    """The graphs that a query's FROM and FROM NAMED clauses choose."""
    before = {word.end(): word[0].upper() for word in keywords(query)}
    bare = masked(query)
    named = (
        [(before.get(len(bare[:start].rstrip())), iri) for iri, (start, _) in terms(query)]
        if "FROM" in bare.upper()
        else []
    )
    return Dataset(*([iri for word, iri in named if word in words] for words in (["FROM"], ["NAMED", "FROMNAMED"])))


def term_warnings(graph: pyoxigraph.Store, query: str) -> list[str]:
    """A warning for each term of the project's namespaces that a query uses and that can match nothing."""
    warnings = []
    for iri in own_terms(query):
        if (place := place_of(iri)) in OUTSIDE and not _occurs(graph, iri):
            warnings.append(f"{short(iri)} is not stored: it is {OUTSIDE[place]}")
        elif iri not in stated(RDF.type) and not _occurs(graph, iri):
            warnings.append(f"{short(iri)} {unknown_term(iri)}")
    if (roles := old_roles.misplaced_in(query)) and not any(
        graph.quads_for_pattern(None, None, None, GRAPH[old_roles.NAME])
    ):
        warnings += [
            f"{short(role)} starts from {short(role_events()[NamedNode(role)][0].kind.value)}, not the creation;"
            " for a query that was written for version 0.1, run `sudocad rebuild --old-roles`"
            for role in roles
            if _occurs(graph, role)
        ]
    return warnings


def _occurs(graph: pyoxigraph.Store, iri: str) -> bool:
    """Whether a term is used as a property or as a class, or a user has declared it."""
    try:
        term = NamedNode(iri)
    except ValueError:
        return False
    patterns: Any = [(None, term, None), (None, RDF.type, term)]
    patterns += [] if iri in stated(RDF.type) else [(term, None, None)]
    return any(any(graph.quads_for_pattern(*pattern)) for pattern in patterns)


def bound_term(variable: str, written: str) -> Term:
    try:
        return NamedNode(written[1:-1]) if written[:1] + written[-1:] == "<>" else Literal(written)
    except ValueError as error:
        raise UsageError(f"--bind {variable}: {error}") from error


def _dataset(query: str, dataset: Dataset | None) -> dict[str, Any]:
    if dataset and any(dataset):
        try:
            default, named = ([NamedNode(iri) for iri in iris] for iris in dataset)
        except ValueError as error:
            raise InputError(f"a graph's name is not an IRI: {error}") from error
        return {"default_graph": default, "named_graphs": named}
    return {"use_default_graph_as_union": all(word[0].upper() not in ("FROM", "FROMNAMED") for word in keywords(query))}


def run_query(
    graph: pyoxigraph.Store,
    query: str,
    name: str = "query",
    *,
    bindings: Mapping[str, Term] | None = None,
    dataset: Dataset | None = None,
    allow_service: bool = False,
) -> Result:
    """The result of a query, which is lazy and belongs to the calling thread.

    The default graph is the union of all graphs.
    """
    check_syntax(query, name, allow_service)
    query = with_entailment(graph, query, allow_service)
    try:
        substitutions: Any = {Variable(variable): value for variable, value in (bindings or {}).items()}
    except ValueError as error:
        raise UsageError(f"a variable to bind is not well named: {error}") from error
    try:
        return graph.query(query, prefixes=PREFIXES, substitutions=substitutions, **_dataset(query, dataset))
    except (RuntimeError, OSError, SyntaxError) as error:
        if unknown := [each for each in substitutions if f"variable {each} in its SELECT" in str(error)]:
            raise UsageError(f"{name}: {unknown[0]} cannot be bound, since the query does not select it") from error
        raise InputError(f"{name}: {error}") from error
