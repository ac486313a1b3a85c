"""The groups of one name as the store stands now, for a page: no audit need have run, and nothing is stored."""

from collections import defaultdict
from typing import NamedTuple

from sudocad_rdf.audit.task import complete
from sudocad_rdf.evidence.affinity import clusters
from sudocad_rdf.evidence.corpus import Corpus
from sudocad_rdf.evidence.names import are_namesakes, typed
from sudocad_rdf.evidence.namesakes import Namesakes
from sudocad_rdf.evidence.task import gather
from sudocad_rdf.linking.linker import Linker
from sudocad_rdf.store import Store, audits
from sudocad_rdf.store.entries import Document, encode
from sudocad_rdf.store.lookup import MentionKey


class Cluster(NamedTuple):
    """Unlinked mentions that seem to be one person's, and that person's authority if one is suggested."""

    mentions: list[MentionKey]
    authority: str


class NameGroups(NamedTuple):
    """Authorities are given by IRI. `doubts` has the links in doubt, each with the authority that fits better, if any.

    `documents` has every document of the groups, by row, and `mixed` the authorities that hold several people.
    """

    authorities: dict[str, list[MentionKey]]
    unlinked: list[Cluster]
    doubts: dict[MentionKey, str]
    mixed: set[str]
    documents: dict[int, Document]


def name_groups(store: Store, linker: Linker, name: str) -> NameGroups:
    """The unlinked mentions include the submitted ones. A link that a person decided is never in doubt."""
    asked = typed(name)
    if not asked.readings:
        return NameGroups({}, [], {}, set(), {})
    db, document = store.db, Document("urn:name", "", None, [], [], [], [], {}, [asked])
    task = gather(store, linker.on(store).rules, linker.sigma, [(-1, 1)], {-1: (encode(document).encode(), "")})
    task.unlinked = {asked.block: audits.unlinked(db, {reading.block for reading in asked.readings})}
    complete(store, task, ())
    corpus = Corpus(task)
    persons = [iri for iri in task.candidates[0] if are_namesakes(asked, corpus.persons[iri])]
    unlinked = task.unlinked[asked.block] = [
        (row, position)
        for row, position in task.unlinked[asked.block]
        if are_namesakes(asked, corpus.document(row).mention(position))
    ]
    grouping = Namesakes(corpus, persons, asked.block)
    linked = {person: task.bibliographies.get(person, []) for person in persons}
    documents = {row: corpus.document(row) for places in (*linked.values(), unlinked) for row, _ in places}
    decided = audits.decided(db, documents)
    doubts = {}
    for person, places in linked.items():
        for row, position in places:
            held = row in grouping.owners or grouping.affinity(row, person) >= task.model["chainedAffinity"]
            other = grouping.owners.get(row, person) if held else grouping.suggestion(row) or person
            doubted = other != person or row not in grouping.trusted(person) or grouping.too_young(person, row)
            if doubted and not ((row, position) in decided and decided[row, position].settled):
                doubts[row, position] = other if other != person else ""
    positions, suggested = defaultdict[int, list[MentionKey]](list), defaultdict[str, list[int]](list)
    for place in unlinked:
        positions[place[0]].append(place)
    for row, places in positions.items():
        person, standing = grouping.suggestion(row), decided.get(places[0])
        suggested["" if standing and (standing.settled or person in standing.rejected) else person].append(row)
    groups = [(rows, "") for rows in clusters(corpus, suggested.pop("", ()), asked.block)]
    groups = [*((rows, person) for person, rows in suggested.items()), *groups]
    found = [Cluster([place for row in rows for place in positions[row]], person) for rows, person in groups]
    return NameGroups(linked, found, doubts, set(filter(grouping.is_mixed, persons)), documents)
