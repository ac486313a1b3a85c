"""A part of a store's graph, gathered around some records."""

from collections.abc import Collection, Iterable
from typing import Any

import pyoxigraph
from pyoxigraph import NamedNode, Quad

from sudocad_rdf.catalogue import dormant, extracts, lookup, old_roles, stored_records
from sudocad_rdf.errors import InputError
from sudocad_rdf.storage import Store
from sudocad_rdf.vocabulary import CRM, GRAPH, LIAGE, RDF, RDFS, SUDOC
from sudocad_rdf.vocabulary.term_syntax import renamed

LOADED = "~loaded"
_RECORDS = GRAPH.catalogue, GRAPH.submitted
_ABOUT_RECORDS = GRAPH.decisions, GRAPH.profiles


def authority_base(store: Store, identifier: str) -> pyoxigraph.Store:
    """An authority with its profile and bibliography, and the records whose mentions were compared with it."""
    extract = Extract(store)
    extract.add_records(row for row, _ in records_named(store, "authority", identifier))
    persons = {quad.object for quad in extract.graph if quad.predicate == CRM.P70_documents}
    extract.add_persons(persons)
    pointing = {quad.subject for person in persons for quad in extract.quads(None, None, person)}
    mentioned = {node: quad.object.value for node in pointing for quad in extract.quads(node, SUDOC.mentionedIn)}
    extract.add_records(row for _, row in lookup.versions(store.db, set(mentioned.values())))
    extract.add_results(mentioned)
    return extract.finish()


def records_named(store: Store, kind: str, identifier: str) -> list[tuple[int, str]]:
    if not (found := extracts.named(store.db, kind, identifier)):
        raise InputError(f"{store.folder}: there is no {kind} record {identifier}")
    return found


class Extract:
    """Copies chosen records, and what the store says about them, into a graph in memory."""

    def __init__(self, store: Store) -> None:
        self._db, self._source = store.db, store.graph
        self.graph = pyoxigraph.Store()
        self._seen: set[object] = set()
        self._rows: set[int] = set()
        self.graph.extend(self._source.quads_for_pattern(None, None, None, GRAPH.terms))

    def quads(self, subject: Any, predicate: NamedNode | None = None, value: Any = None) -> list[Any]:
        found = self._source.quads_for_pattern(subject, predicate, value)
        return [quad for quad in found if quad.graph_name != GRAPH[old_roles.NAME]]

    def add_records(self, rows: Iterable[int]) -> list[NamedNode]:
        """The nodes of the records added. The decisions on their mentions and their persons' profiles come too."""
        nodes, rows = [], set(rows) - self._rows
        self._rows |= rows
        for _, graph, subjects in stored_records.nodes(self._db, rows):
            nodes += (own := list(map(NamedNode, subjects)))
            wanted = GRAPH[graph], *_ABOUT_RECORDS
            self.graph.extend(quad for node in own for quad in self.quads(node) if quad.graph_name in wanted)
        for triples in stored_records.triples(self._db, dormant.among(self._db, rows)).values():
            self.graph.load(triples, pyoxigraph.RdfFormat.N_TRIPLES, to_graph=GRAPH.catalogue, lenient=True)
        self._seen.update(nodes)
        return nodes

    def add_persons(self, persons: Iterable[Any]) -> None:
        """Add the authority records of some persons, and the documents that are linked to them."""
        current = set(lookup.survivors(self._db, [person.value for person in persons]).values())
        documents = {row for found in lookup.bibliographies(self._db, current).values() for row, _ in found}
        self.add_records([*lookup.authority_rows(self._db, current), *documents])

    def add_results(self, mentions: Iterable[NamedNode], except_graphs: Collection[NamedNode] = ()) -> None:
        """Add all that was derived or decided about some mentions, except what is in `except_graphs`."""
        left_out = *_RECORDS, *except_graphs
        for mention in mentions:
            about = {quad.subject for quad in self.quads(None, None, mention) if quad.graph_name not in left_out}
            found = (quad for node in [mention, *about] for quad in self.quads(node))
            self.graph.extend(quad for quad in found if quad.graph_name not in left_out)
            self._seen.update(about)

    def mark_complete(self, nodes: Iterable[object]) -> None:
        """Note that these nodes are fully described, so that `finish` adds nothing about them."""
        self._seen.update(nodes)

    def finish(self) -> pyoxigraph.Store:
        """The graph, completed with its subject authorities and with every node that it points to.

        A derived node is copied whole. A node of another record or of a work gets only its label and type.
        """
        headings = [str(quad.object)[1:-1] for quad in self.graph.quads_for_pattern(None, CRM.P129_is_about, None)]
        self.add_records(lookup.authority_rows(self._db, lookup.survivors(self._db, headings).values()))
        is_replayed = any(self.graph.quads_for_pattern(None, LIAGE.replays, None))
        to_visit = [quad.object for quad in self.graph]
        for node in to_visit:
            if isinstance(node, NamedNode) and node not in self._seen:
                self._seen.add(node)
                quads = [quad for quad in self.quads(node) if quad.graph_name != GRAPH.ontology]
                is_rule = is_replayed and any(quad.object in (LIAGE.Rule, LIAGE.RuleSet) for quad in quads)
                if is_rule or any(quad.graph_name in (*_RECORDS, GRAPH.works) for quad in quads):
                    # A working base describes in full only the rules that a replay runs. Other rules get a label.
                    kept = (RDFS.label, RDFS.comment) if is_rule else (RDFS.label, RDF.type)
                    quads = [quad for quad in quads if quad.predicate in kept and quad.object != SUDOC.Record]
                self.graph.extend(quads)
                to_visit += [quad.object for quad in quads]
        if is_replayed:
            self._mark_submitted_records()
        return self.graph

    def _mark_submitted_records(self) -> None:
        """State which records were submitted, since most RDF syntaxes have no named graphs to show it.

        A record that was both loaded and submitted is in the file twice, so its loaded version is given other IRIs.
        """
        base = next(self.graph.quads_for_pattern(None, LIAGE.replays, None)).subject
        placed = extracts.placed(self._db, self._rows)
        submitted = {iri for _, iri, is_submitted in placed if is_submitted}
        self.graph.extend(Quad(base, LIAGE.submittedRecord, NamedNode(iri), GRAPH.working) for iri in submitted)
        twice = [row for row, iri, is_submitted in placed if iri in submitted and not is_submitted]
        for iri, _, subjects in stored_records.nodes(self._db, twice):
            names = {
                node: iri + LOADED + node.removeprefix(iri) for node in subjects if f"{node}/".startswith(f"{iri}/")
            }
            old = [
                quad
                for node in names
                for quad in self.graph.quads_for_pattern(NamedNode(node), None, None, GRAPH.catalogue)
            ]
            for quad in old:
                self.graph.remove(quad)
            self.graph.extend(renamed(old, lambda node, names=names: names.get(node, node)))  # type: ignore[misc]
            self.graph.add(Quad(NamedNode(names[iri]), LIAGE.loadedVersionOf, NamedNode(iri), GRAPH.working))
