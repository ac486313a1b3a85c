"""The audit's proposals as a queue: each is applied or refused, and either can be undone."""

import sqlite3
from typing import NamedTuple

from sudocad_rdf.api.review.persons import Portrait, portraits
from sudocad_rdf.api.review.verdicts import Conflict, Forbidden
from sudocad_rdf.audit import repair_queue
from sudocad_rdf.audit.repairs import apply_repair, refuse_repair
from sudocad_rdf.audit.results import KINDS, MERGE, Repair, decode_repair
from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.entries import Document
from sudocad_rdf.catalogue.lookup import MentionKey
from sudocad_rdf.storage import Store

RECORDS_SHOWN = 30


class Proposal(NamedTuple):
    repair: Repair
    state: str
    act: int | None
    who: str | None
    at: str | None


def _decoded(rows: list[repair_queue.Proposed]) -> list[Proposal]:
    return [Proposal(decode_repair(row[0]), *row[1:]) for row in rows]


def proposal(db: sqlite3.Connection, identifier: str) -> Proposal | None:
    return next(iter(_decoded(repair_queue.named(db, identifier))), None)


def beyond(db: sqlite3.Connection, state: str, kind: str, start: str, count: int, back: bool = False) -> list[Proposal]:
    """The proposals after one, or before it, nearest first. With no `start`, those at that end of the queue."""
    return _decoded(repair_queue.beyond(db, state, KINDS.index(kind) if kind else -1, start, count, back))


def places(db: sqlite3.Connection, repair: Repair) -> list[MentionKey]:
    """The mentions that a repair moves, if they are still there."""
    rows = ((repair_queue.catalogue_row(db, each.record_iri, each.position), each.position) for each in repair.credits)
    return [(row, position) for row, position in rows if row]


def records_and_persons(
    db: sqlite3.Connection, repair: Repair
) -> tuple[list[tuple[Document, int]], dict[str, Portrait]]:
    """The first of the records that a repair moves, and the persons that it concerns."""
    records = [(lookup.document_at(db, row), position) for row, position in places(db, repair)[:RECORDS_SHOWN]]
    return records, portraits(db, filter(None, (repair.source, repair.target)), records, titles=5)


def settle(store: Store, identifier: str, accepted: bool, who: str, may_merge: bool) -> int:
    """The number of the act that applies or refuses a repair. The act is on disk when this returns."""
    found = proposal(store.db, identifier)
    if not found or found.state != "proposed":
        raise Conflict(found.who or "" if found else "")
    if accepted and found.repair.kind == MERGE and not may_merge:
        raise Forbidden
    with store.revise() as revision:
        return (apply_repair if accepted else refuse_repair)(store, revision, identifier, who)
