"""The parts of the graph that are not stored as triples, but derived from tables when the graph is about to be read.

Whoever changes what a view is made from calls `Revision.changed(graph, key)`. The graph then removes what it holds of
that key and asks the view for it again. It finds the old triples by walking from the key, so each triple's subject
must be the key itself, or a node whose IRI starts with the key and a slash and that is connected to it by such nodes.
"""

import sqlite3
from collections.abc import Iterable
from pkgutil import resolve_name
from typing import NamedTuple

from pyoxigraph import NamedNode

from sudocad_rdf.vocabulary import LIAGE


class View(NamedTuple):
    """A named graph has at most one view, and may have stored triples besides.

    `function` is written `module:name`, since most owners stand above the store and are needed only to build the graph.
    If stored triples have the view's keys as subjects too, `predicates` says which triples are the view's.
    """

    graph: str
    function: str
    predicates: tuple[NamedNode, ...] = ()

    def triples(self, db: sqlite3.Connection, keys: list[str] | None) -> Iterable[str]:
        """Returns the N-Triples of some keys, or of all. A key that no longer exists has none."""
        found: Iterable[str] = resolve_name(self.function)(db, keys)
        return found


VIEWS: list[View] = [
    View("linkage", "sudocad_rdf.matching.result_graph:view"),
    View("catalogue", "sudocad_rdf.catalogue.stored_records:catalogue_view"),
    View("submitted", "sudocad_rdf.catalogue.stored_records:submitted_view"),
    View("old-roles", "sudocad_rdf.catalogue.old_roles:view"),
    View("profiles", "sudocad_rdf.catalogue.profile_figures:view"),
    View("links", "sudocad_rdf.links.link_triples:links", (LIAGE.linkedTo,)),
    View(
        "decisions",
        "sudocad_rdf.links.link_triples:decisions",
        (LIAGE.rejectedCandidate, LIAGE.settledAs, LIAGE.confirmedLink, LIAGE.doubtfulLink),
    ),
]
