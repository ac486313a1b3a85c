"""Results as the store keeps them, each with its mention's current link."""

import json
import sqlite3
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.entries import Authority, Document, encode
from sudocad_rdf.database.revision import Revision
from sudocad_rdf.formats.read.headings import HEADINGS
from sudocad_rdf.links import current_links, result_table
from sudocad_rdf.links.decisions import DELETED, Decision
from sudocad_rdf.links.link_choice import CurrentLink
from sudocad_rdf.matching.fitting.training import put_model
from sudocad_rdf.matching.linker import Run
from sudocad_rdf.matching.provenance import ended_now, run_triples
from sudocad_rdf.matching.reasons import Explainer
from sudocad_rdf.matching.results import Candidate, Linkage, decode_linkage
from sudocad_rdf.matching.rules.description import own_terms, rule_triples, set_triples
from sudocad_rdf.matching.rules.rule_set import RuleSet
from sudocad_rdf.text.iris import identifier_of
from sudocad_rdf.vocabulary import Triple, ntriples

_RECORDS_AT_ONCE = 400


class LinkedRecord(NamedTuple):
    document: Document
    mentions: list[Linkage]
    links: dict[int, str]  # the IRI that a person or else the policy chose, by position
    run: str
    openings: dict[tuple[str, int], str]  # the sentences that `opening` has made, by language and position
    headings: Sequence[Linkage] = ()
    current: Mapping[int, CurrentLink] = {}  # by position

    @property
    def lapsed(self) -> dict[int, Sequence[Decision]]:
        """The earlier links that do not hold, by position."""
        return {at: lapsed for at, link in self.current.items() if link.history and (lapsed := link.standing.lapsed)}

    def lost_link(self, position: int) -> str:
        """The deleted authority that a mention was linked to, until a person decides again."""
        return next((each.authority for each in reversed(self.lapsed.get(position, ())) if each.lapse == DELETED), "")

    def opening(self, explainer: Explainer, mention: Linkage, policy: str) -> str:
        """The verdict on a mention. Several reports give it, so it is worded once."""
        if (key := (explainer.words.language, mention.position)) not in self.openings:
            lost = self.lost_link(mention.position)
            self.openings[key] = explainer.of(mention).opening(self.document, mention, policy, lost)
        return self.openings[key]

    @property
    def linkages(self) -> list[Linkage]:
        return [*self.mentions, *self.headings]


def save_run(revision: Revision, run: Run, more: Iterable[Triple] = ()) -> None:
    """Keeps a run with its time and any `more` statements, and the wording of its rules, which may be a user's."""
    rules = encode(run.rules)
    entry = encode([rules, run.policy, run.version, run.inputs, run.sigma])
    revision.put("linkage", run.iri, ntriples([*run_triples(run), ended_now(run), *more]))
    if not result_table.add_run(revision.db, run.iri, entry):
        return
    if result_table.are_other_rules(revision.db, rules):  # describing them takes longer than linking a record
        put_model(revision, run.rules.model)
        save_rules(revision, run.rules)


def save_rules(revision: Revision, whole: RuleSet) -> None:
    for rules in whole.with_headings:
        described = chain(set_triples(rules), own_terms(rules), *(rule_triples(rules, rule) for rule in rules.rules))
        revision.put("linkage", rules.iri, ntriples(described))


def read_run(db: sqlite3.Connection, iri: str) -> Run:
    rules, *rest = json.loads(result_table.run_entry(db, iri))
    return Run(iri, RuleSet.decode(rules), *rest)


class StoredRecord(NamedTuple):
    """A record and its results, still encoded, so that it is cheap to hand to another process."""

    entry: bytes
    results: list[tuple[str, str]]  # the run and the entry
    current: dict[int, CurrentLink]


def in_slices(rows: Sequence[int]) -> Iterator[Sequence[int]]:
    """The rows, in slices whose records can be decoded together."""
    return (rows[start : start + _RECORDS_AT_ONCE] for start in range(0, len(rows), _RECORDS_AT_ONCE))


def stored_records(db: sqlite3.Connection, rows: Sequence[int]) -> list[StoredRecord]:
    documents = lookup.documents(db, rows)
    found = {row: StoredRecord(documents[row][0], [], {}) for row in rows}
    for row, run, entry in result_table.of_records(db, rows):
        found[row].results.append((run, entry))
    for (row, position), link in current_links.of_records(db, rows).items():
        found[row].current[position] = link
    return list(found.values())


def linked_record(db: sqlite3.Connection, row: int) -> LinkedRecord:
    return decoded(stored_records(db, [row])[0], db)


def linked_records_at(db: sqlite3.Connection, rows: Sequence[int]) -> list[LinkedRecord]:
    """What `linked_record` gives for each of some rows. The fates of all their candidates are looked up at once."""
    stored = stored_records(db, rows)
    records = list(map(decoded, stored))
    candidates = [{each.iri for linkage in record.linkages for each in linkage.candidates} for record in records]
    gone = {iri for iri, heir in lookup.today(db, chain(*candidates)).items() if iri != heir}
    return [
        record if gone.isdisjoint(iris) else decoded(encoded, db)
        for encoded, record, iris in zip(stored, records, candidates, strict=True)
    ]


def decoded(record: StoredRecord, db: sqlite3.Connection | None = None) -> LinkedRecord:
    """`db` shows the deletions and merges since the record was linked. One that has just been linked needs none."""
    document, rows, current = Document.decode(record.entry), record.results, record.current
    mentions, headings, links = list[Linkage](), list[Linkage](), {}
    for _, entry in rows:
        linkage = decode_linkage(entry)
        found = current[linkage.position]
        if db:
            linkage.candidates = living_candidates(db, linkage.candidates)
        linkage.authority = identifier_of(link) if (link := found.chosen) else ""
        if found.history and found.standing.settled:
            linkage.status = "decided"
        elif not link and linkage.status in ("linked", "undecided"):
            linkage.status = "undecided" if linkage.candidates else "no-candidate"
        if linkage.position > HEADINGS:
            heading = document.mention(linkage.position)
            linkage.kind, linkage.field = heading.kind, heading.field
        (headings if linkage.position > HEADINGS else mentions).append(linkage)
        if link:
            links[linkage.position] = link
    return LinkedRecord(document, mentions, links, rows[0][0] if rows else "", {}, headings, current)


def living_candidates(db: sqlite3.Connection, candidates: list[Candidate]) -> list[Candidate]:
    """The candidates of a stored result without the retired ones, and with the survivor in place of a merged one."""
    today = lookup.today(db, {candidate.iri for candidate in candidates})
    if all(iri == heir for iri, heir in today.items()):
        return candidates
    heirs = lookup.authorities(db, today.values())
    kept: dict[str, Candidate] = {}
    for candidate in candidates:
        if (iri := today[candidate.iri]) in heirs and iri not in kept:
            heir = Authority.decode(heirs[iri])
            kept[iri] = candidate._replace(authority=identifier_of(iri), iri=iri, name=heir.label, dates=heir.dates)
    return list(kept.values())


def linked_records(db: sqlite3.Connection, identifier: str | None = None) -> Iterator[LinkedRecord]:
    """Every submitted record, or those that have an identifier or an IRI."""
    return (linked_record(db, row) for row in result_table.submitted_rows(db, identifier))
