"""Gathers from the store all that is needed to compare some mentions with their candidates."""

import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from math import ceil, inf

from sudocad_rdf.catalogue import clues, lookup, old_roles, stored_records
from sudocad_rdf.catalogue.entries import Authority, Document
from sudocad_rdf.catalogue.lookup import MentionKey
from sudocad_rdf.formats.read.headings import BODIES, PERSON, SUBJECTS, scope
from sudocad_rdf.matching.evidence.body_search import BodySearch, Found
from sudocad_rdf.matching.evidence.identifiers import IdentifierSearch
from sudocad_rdf.matching.evidence.names import NameSearch
from sudocad_rdf.matching.evidence.pooling import Pooling
from sudocad_rdf.matching.evidence.sigma import Sigma
from sudocad_rdf.matching.evidence.subjects import written_about
from sudocad_rdf.matching.evidence.workplaces import Workplaces, workplaces
from sudocad_rdf.matching.model import Model
from sudocad_rdf.matching.rules.rule_set import SHIPPED_RULES, RuleSet
from sudocad_rdf.storage import Store
from sudocad_rdf.text.likeness import Likeness
from sudocad_rdf.text.words import stems
from sudocad_rdf.vocabulary import LIAGE

MENTIONS_PER_TASK = 700


@dataclass
class Task:
    """Entries are encoded, and documents are known by their row.

    `persons` are the candidates, who are bodies and families in a task of that scope.
    A person with a bibliography and no entry in `profiles` gets a profile built from that bibliography.
    """

    rules: RuleSet
    sigma: Sigma
    mentions: list[MentionKey]
    candidates: list[list[str]]  # for each mention
    documents: dict[int, tuple[bytes, str]]  # entry and clues
    versions: dict[str, list[int]]  # the rows of the mentions' records, each of which may be both loaded and submitted
    persons: dict[str, str]
    profiles: dict[str, str]
    bibliographies: dict[str, list[MentionKey]]
    unlinked: dict[str, list[MentionKey]]  # by block
    subjects: dict[str, str]
    frequencies: dict[str, int]
    partial: bool  # many of the persons were fetched by name, so the counts of names prove nothing
    records: dict[str, str] = field(default_factory=dict)  # whole records as N-Triples, for users' own queries
    facts: list[str] = field(default_factory=list)  # in Turtle, for criteria that only one scope has
    reassigned: dict[MentionKey, str] = field(default_factory=dict)  # by the audit, to a person or to nobody
    most_pairs: int = 0  # for one name, in an audit, which asks about a whole catalogue; 0 compares all, exactly
    identifiers: dict[MentionKey, list[str]] = field(default_factory=dict)  # those that count as evidence
    reasons: dict[MentionKey, dict[str, Found]] = field(default_factory=dict)  # why each body is a candidate
    likenesses: dict[MentionKey, dict[str, Likeness]] = field(default_factory=dict)  # of the names compared so far
    peers: dict[str, set[str]] = field(default_factory=dict)  # in an audit, a link's own person in other files
    workplaces: Workplaces = field(default_factory=dict)  # the organisations of the affiliations that are compared

    @property
    def model(self) -> Model:
        return self.rules.model


def is_literal(rules: RuleSet) -> bool:
    """Rules that weigh no clues cannot judge another spelling, so they get names as the 2012 paper compares them."""
    return not any("clues" in criterion.needs for criterion in rules.criteria)


def _most_candidates(db: sqlite3.Connection, rules: RuleSet) -> int:
    """The candidates of a name beyond which lookalikes are left out, or 0 to keep them all.

    They are a burden only in a large file. Shipped rules that give chances dismiss every one of them, but a user's own
    rule or query might make something of one.
    """
    is_shipped = all(rule.iri.startswith((SHIPPED_RULES, LIAGE.iri)) for rule in rules.rules)
    if not (is_shipped and rules.gives_chances) or any("records" in each.needs for each in rules.criteria):
        return 0
    large = rules.model.thresholds.get("largeFile", inf)  # The runs of earlier releases have no such threshold.
    if lookup.frequencies(db, [clues.PERSONS]).get(clues.PERSONS, 0) < large:
        return 0
    # The rarity of a name depends on whether it has `crowdedInitial` candidates, so that many are always kept.
    return ceil(max(rules.model["mostCandidates"], rules.model["crowdedInitial"]))


def by_name(mentions: Iterable[tuple[str, int, int]], size: int = MENTIONS_PER_TASK) -> Iterator[list[MentionKey]]:
    """Cut (block, row, position), sorted by block, into batches. A block is never cut, so each is independent."""
    batch: list[MentionKey] = []
    for _, block in groupby(mentions, lambda mention: mention[0]):
        batch += [(row, position) for _, row, position in block]
        if len(batch) >= size:
            yield batch
            batch = []
    if batch:
        yield batch


def by_scope(mentions: Iterable[tuple[str, str, int, int]]) -> Iterator[list[MentionKey]]:
    """Cut (scope, block, row, position), sorted, into batches that each have one scope."""
    for _, group in groupby(mentions, lambda mention: mention[0]):
        yield from by_name(mention[1:] for mention in group)


def gather(
    store: Store,
    rules: RuleSet,
    sigma: Sigma,
    mentions: Sequence[MentionKey],
    extra: dict[int, tuple[bytes, str]] | None = None,
    *,
    all_counts: bool = False,
    for_audit: bool = False,
) -> Task:
    """The task for some mentions of one scope. `rules` are those of authors, and the task has those of its scope.

    `extra` has the documents that are not in the store, under negative rows. Without `all_counts`, the task has only
    the counts that the linker reads. A task `for_audit` has all the lookalikes of a crowded name, and keeps apart the
    members of a pool that the catalogue links to.
    """
    db = store.db
    documents = lookup.documents(db, {row for row, _ in mentions}) | (extra or {})
    decoded = {row: Document.decode(entry) for row, (entry, _) in documents.items()}
    named = [decoded[row].mention(position) for row, position in mentions]
    of = scope(named[0].kind, named[0].use) if named else ""
    rules = rules.heading_rules.get(of, rules)
    needs = {need for criterion in rules.criteria for need in criterion.needs.split()}
    literally = of != BODIES and is_literal(rules)
    identified = IdentifierSearch(db, *((), ()) if literally else (mentions, named))
    bearers = [identified.found.get(place, ()) for place in mentions]
    search: BodySearch | NameSearch
    if of == BODIES:
        search = BodySearch(db, [(decoded[row], each) for (row, _), each in zip(mentions, named, strict=True)], bearers)
    else:
        search = NameSearch(db, named, literally=literally)
        search.include(bearers, identified.entries)
    pooling = Pooling(db, search, rules.to, keeps_linked=for_audit)
    pooling.apply(named, literally)
    if isinstance(search, NameSearch) and not for_audit and (most := _most_candidates(db, rules)):
        claimed = [pooling.lead([mention.link, *iris]) for mention, iris in zip(named, bearers, strict=True)]
        search.set_aside(most, claimed, pooling.widened)
    people, persons = search.people, {iri: search.entries[iri] for iris in search.found for iri in iris}

    # Only a possible namesake's bibliography is read in full. For the others, the profile is enough.
    wanted = search.namesakes if needs else set()
    wanted |= persons.keys() if "records" in needs else set()
    versions = {each.iri: [row] for row, each in decoded.items()}
    for iri, row in lookup.versions(db, versions):
        if row not in versions[iri]:
            versions[iri].append(row)
    wanted |= pooling.widened | pooling.lead(
        lookup.linked_from(db, [row for rows in versions.values() for row in rows])
    )
    bibliographies = pooling.bibliographies(wanted & persons.keys())
    personal = [mention for mention in named if mention.kind == PERSON]
    unlinked = lookup.unlinked(db, {mention.block for mention in personal} - {""}) if needs else {}
    rows = {row for group in (*bibliographies.values(), *unlinked.values()) for row, _ in group}
    documents |= lookup.documents(db, rows - documents.keys())

    subjects = lookup.subjects(db, clues.headings(joined for _, joined in documents.values()))
    # Catalogue documents are weighed against each other only to chain them to a cited work.
    cites = all_counts or any(people[iri].sources or people[iri].notes for iri in wanted & persons.keys())
    keys = set("\t".join([documents[row][1] for row in (documents if cites else decoded)]).split("\t"))
    keys |= {clues.WORD + stem for key in keys if key[:1] == clues.WORK for stem in stems(key[1:])}
    names = {name for mention in personal for name in mention.readings[:1]}
    keys |= {
        clues.DOCUMENTS,
        clues.PERSONS,
        clues.LINKED,
        clues.UNLINKED,
        *(key for name in names for key in (*clues.name_keys(name), clues.deleted_key(name))),
    }
    counts = lookup.frequencies(db, [key for key in keys if key[:1] != clues.WORK]) if needs else {}
    counts |= lookup.deleted_bearers(db, map(clues.deleted_key, names)) if needs else {}
    profiled = [iri for iri in persons if iri not in pooling.widened]
    task = Task(
        rules,
        sigma,
        list(mentions),
        search.found,
        documents,
        versions,
        persons,
        dict.fromkeys(profiled, "") | lookup.profiles(db, profiled),
        bibliographies,
        unlinked,
        subjects,
        counts,
        int(store.meta("partial") or 0) > rules.model["fetchedShare"] * counts.get(clues.PERSONS, 0),
    )
    task.identifiers = identified.keys
    if isinstance(search, BodySearch):
        task.reasons = dict(zip(mentions, search.reasons, strict=True))
    else:
        task.likenesses = dict(zip(mentions, search.likenesses, strict=True))
    if needs and not of and any(mention.affiliations for mention in named):
        task.workplaces = _workplaces(db, task, decoded, people)
    if of == SUBJECTS:
        task.facts += written_about(db, ((decoded[row], position) for row, position in mentions), search.found)
    if "records" in needs:
        task.records = stored_records.triples(db, [*rows, *lookup.authority_rows(db, [*persons, *subjects]), *decoded])
        if any(old_roles.misplaced_in(criterion.query) for criterion in rules.criteria if "records" in criterion.needs):
            task.records[old_roles.NAME] = old_roles.statements_for(task.records.values())
    return task


def _workplaces(
    db: sqlite3.Connection, task: Task, decoded: dict[int, Document], people: dict[str, Authority]
) -> Workplaces:
    """Returns the organisations of the authors who have an affiliation and a candidate, and of those candidates."""
    places, candidates = set[MentionKey](), set[str]()
    for (row, position), iris in zip(task.mentions, task.candidates, strict=True):
        if iris and decoded[row].mention(position).affiliations:
            places.add((row, position))
            candidates.update(iris)
    places.update(*(task.bibliographies.get(iri, ()) for iri in candidates))
    documents = (
        (row, decoded.get(row) or Document.decode(task.documents[row][0]), rank) for row, rank in sorted(places)
    )
    authors = ((row, document, document.mention(rank)) for row, document, rank in documents)
    return workplaces(db, authors, [people[iri] for iri in candidates])
