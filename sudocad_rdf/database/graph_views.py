"""The parts of the graph that are not stored as triples, but derived from tables when the graph is about to be read.

Whoever changes what a view is made from calls `Revision.changed(graph, key)`. The graph then removes what it holds of
that key and asks the view for it again. It finds the old triples by walking from the key, so each triple's subject
must be the key itself, or a node whose IRI starts with the key and a slash and that is connected to it by such nodes.
"""

import sqlite3
from collections.abc import Callable, Collection, Iterable
from pkgutil import resolve_name
from typing import NamedTuple

from pyoxigraph import NamedNode

from sudocad_rdf.vocabulary import LIAGE, RDF


class View(NamedTuple):
    """A named graph has at most one view, and may have stored triples besides.

    `function` is written `module:name`, since most owners stand above the store and are needed only to build the graph.
    If stored triples have the view's keys as subjects too, `predicates` says which triples are the view's.
    Otherwise `uses` says whether a property or a class can occur in it, unless another view lists it. If users can add
    terms of their own, `own_terms` names a function that returns those.
    """

    graph: str
    function: str
    predicates: tuple[NamedNode, ...] = ()
    uses: Callable[[str], bool] = lambda _: True
    own_terms: str = ""
    follows: tuple[str, ...] = ()  # the graphs whose changed keys are its own too

    def triples(self, db: sqlite3.Connection, keys: list[str] | None) -> Iterable[str]:
        """Returns the N-Triples of some keys, or of all. A key that no longer exists has none."""
        found: Iterable[str] = resolve_name(self.function)(db, keys)
        return found


def _is_of_linking(term: str) -> bool:
    return term.startswith(LIAGE.iri)


def _is_of_records(term: str) -> bool:
    """Only shipped mappers feed the views of records, and they use no term of linking."""
    return not _is_of_linking(term)


VIEWS: list[View] = [
    View(
        "linkage",
        "sudocad_rdf.matching.result_graph:view",
        uses=lambda term: _is_of_linking(term) or term == RDF.type.value,
        own_terms="sudocad_rdf.matching.result_graph:stated_terms",
    ),
    View("catalogue", "sudocad_rdf.catalogue.stored_records:catalogue_view", uses=_is_of_records),
    View("submitted", "sudocad_rdf.catalogue.stored_records:submitted_view", uses=_is_of_records),
    View("old-roles", "sudocad_rdf.catalogue.old_roles:view", uses=_is_of_records),
    View(
        "reasons",
        "sudocad_rdf.matching.reason_graph:view",
        (LIAGE.reason, LIAGE.linkSummary),
        follows=("linkage", "links", "decisions"),
    ),
    View("profiles", "sudocad_rdf.catalogue.profile_figures:view", uses=_is_of_linking),
    View("links", "sudocad_rdf.links.link_triples:links", (LIAGE.linkedTo,)),
    View(
        "decisions",
        "sudocad_rdf.links.link_triples:decisions",
        (LIAGE.rejectedCandidate, LIAGE.settledAs, LIAGE.confirmedLink, LIAGE.doubtfulLink),
    ),
]
EVERY_VIEW = frozenset(view.graph for view in VIEWS)


def views_holding(db: sqlite3.Connection, terms: Collection[str]) -> frozenset[str]:
    """Returns the graphs whose views can have one of some terms as a property or as a class."""
    owners = {predicate.value: view.graph for view in VIEWS for predicate in view.predicates}
    shared = [term for term in terms if term not in owners]
    users = {view.graph for view in VIEWS if not view.predicates and any(map(view.uses, shared))}
    for view in VIEWS:
        if view.own_terms and view.graph not in users and not resolve_name(view.own_terms)(db).isdisjoint(terms):
            users.add(view.graph)
    return frozenset(users | {owners[term] for term in terms if term in owners})
