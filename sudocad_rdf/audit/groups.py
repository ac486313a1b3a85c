"""The groups of one name as the store stands now, for a page: no audit need have run, and nothing is stored."""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from sudocad_rdf.audit.task import complete
from sudocad_rdf.catalogue.entries import Document, encode
from sudocad_rdf.catalogue.lookup import MentionKey
from sudocad_rdf.links import audit_table, current_links
from sudocad_rdf.matching.evidence.corpus import Corpus
from sudocad_rdf.matching.evidence.names import are_namesakes, typed
from sudocad_rdf.matching.evidence.task import gather
from sudocad_rdf.matching.grouping.affinity import WEIGHED
from sudocad_rdf.matching.grouping.chains import Name
from sudocad_rdf.matching.grouping.groups import NOBODY, Pairs, Scores, group
from sudocad_rdf.matching.grouping.namesakes import Namesakes, namesakes_of
from sudocad_rdf.matching.grouping.persons import by_author
from sudocad_rdf.matching.linker import Linker
from sudocad_rdf.matching.model import Model
from sudocad_rdf.storage import Store


class Cluster(NamedTuple):
    """Unlinked mentions that seem to be one person's, and that person's authority if one is suggested."""

    mentions: list[MentionKey]
    authority: str


class NameGroups(NamedTuple):
    """Authorities are given by IRI. `doubts` has the links in doubt, each with the authority that fits better, if any.

    `documents` has every document of the groups, by row.
    """

    authorities: dict[str, list[MentionKey]]
    unlinked: list[Cluster]
    doubts: dict[MentionKey, str]
    documents: dict[int, Document]


def name_groups(store: Store, linker: Linker, name: str) -> NameGroups:
    """The groups of a name, with its submitted mentions too. A link that a person decided is never in doubt."""
    asked = typed(name)
    if not asked.readings:
        return NameGroups({}, [], {}, {})
    db, document = store.db, Document("urn:name", "", None, [], [], [], [], {}, [asked])
    task = gather(
        store, linker.on(store).rules, linker.sigma, [(-1, 1)], {-1: (encode(document).encode(), "")}, all_counts=True
    )
    task.unlinked = {asked.block: audit_table.unlinked(db, {reading.block for reading in asked.readings})}
    complete(store, task, ())
    corpus = Corpus(task)
    persons = [iri for iri in task.candidates[0] if are_namesakes(asked, corpus.persons[iri])]
    unlinked = task.unlinked[asked.block] = [
        (row, position)
        for row, position in task.unlinked[asked.block]
        if are_namesakes(asked, corpus.document(row).mention(position))
    ]
    (grouping,) = namesakes_of(corpus, [Name(asked.block, tuple(persons))]).values()
    linked = {person: task.bibliographies.get(person, []) for person in persons}
    documents = {row: corpus.document(row) for places in (*linked.values(), unlinked) for row, _ in places}
    decided = current_links.standings(db, documents)
    least, doubts = task.model["chainedAffinity"], {}
    held = {(row, p) for p in persons for row in corpus.rows(p) if grouping.affinity(row, p) >= least}
    loose = [row for person in persons for row in corpus.rows(person) if (row, person) not in held]
    suggestions = _suggestions(grouping, {*loose, *dict(unlinked)}, task.model)
    for person, places in linked.items():
        for row, position in places:
            other = grouping.owners.get(row, person) if (row, person) in held else suggestions.get(row, person)
            doubted = other != person or row not in grouping.trusted(person) or grouping.too_young(person, row)
            if doubted and not ((row, position) in decided and decided[row, position].settled):
                doubts[row, position] = other if other != person else ""
    positions, suggested = defaultdict[int, list[MentionKey]](list), defaultdict[str, list[int]](list)
    for place in unlinked:
        positions[place[0]].append(place)
    for row, places in positions.items():
        person, standing = suggestions.get(row, ""), decided.get(places[0])
        suggested["" if standing and (standing.settled or person in standing.rejected) else person].append(row)
    groups = [(rows, "") for rows in by_author(corpus, [(asked.block, suggested.pop("", ()))], "onePerson")[0]]
    groups = [*((rows, person) for person, rows in suggested.items()), *groups]
    found = [Cluster([place for row in rows for place in positions[row]], person) for rows, person in groups]
    return NameGroups(linked, found, doubts, documents)


def _suggestions(grouping: Namesakes, rows: Collection[int], model: Model) -> dict[int, str]:
    """The person of each document that chains to a cited work, or else to one bibliography clearly more than others."""
    persons, rows = sorted(grouping.trust), [row for row in rows if row not in grouping.owners]
    numbers, closest = {person: number for number, person in enumerate(persons)}, grouping.closest(rows, WEIGHED)
    affinities = {
        (item, numbers[person]): grouping.affinity(row, person)
        for item, row in enumerate(rows, len(persons))
        for person in closest[row]
        if not grouping.too_young(person, row)
    }
    scores = Scores(*Pairs.of(affinities), np.array(list(affinities.values())))
    identities, margin = [*numbers.values(), *[NOBODY] * len(rows)], model["chainMargin"]
    labels = group(len(identities), lambda _: scores, model["chainedAffinity"], identities=identities, margin=margin)
    owners = zip(rows, labels[len(persons) :].tolist(), strict=True)
    return {row: persons[owner] for row, owner in owners if owner < len(persons)} | grouping.owners
