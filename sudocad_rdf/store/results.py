"""The tables of results and runs, and the batch that is being linked."""

import hashlib
import sqlite3
from collections.abc import Iterable
from typing import NamedTuple

import msgspec

from sudocad_rdf.records.read.headings import HEADINGS
from sudocad_rdf.store.entries import encode
from sudocad_rdf.store.lookup import MentionKey
from sudocad_rdf.store.revision import Revision


class Linked(NamedTuple):
    """One mention's result, ready to be stored."""

    row: int
    position: int
    mention: str
    linked: str | None
    best: str | None
    candidates: int
    entry: str
    triples: bytes  # packed


def save_result(revision: Revision, run: str, result: Linked) -> None:
    db, key = revision.db, (result.row, result.position)
    old = db.execute("SELECT run, entry, candidates FROM result WHERE record = ? AND position = ?", key).fetchone()
    if old != (run, result.entry, result.candidates):
        db.execute("INSERT OR REPLACE INTO result VALUES (?, ?, ?, ?, ?, ?, ?, ?)", (*result[:6], run, result.entry))
        revision.put_packed("linkage", result.mention, result.triples)


class Outcome(NamedTuple):
    """What the table of current links needs of a mention's result."""

    link: str  # the policy's choice, or empty
    is_looked_up: bool  # false if the remote search for its name failed
    candidates: list[tuple[str, str, float | None]]  # the IRI, class and chance of each, best first


class _Facts(msgspec.Struct):
    chance: list[float] = []


class _Candidate(msgspec.Struct, array_like=True):
    identifier: msgspec.Raw
    iri: str
    name: msgspec.Raw
    dates: msgspec.Raw
    linkage: str
    rule: msgspec.Raw
    values: msgspec.Raw
    facts: _Facts


_ENTRY = msgspec.json.Decoder(tuple[str, int, str, str, str, str, str, list[_Candidate]])


def outcomes(db: sqlite3.Connection, rows: Iterable[int]) -> dict[MentionKey, Outcome]:
    """The outcome of each mention of some records that has a result."""
    sql = "SELECT record, position, linked, entry FROM result WHERE record IN (SELECT value FROM json_each(?))"
    found = {}
    for row, position, linked, entry in db.execute(sql, (encode(list(rows)),)):
        *_, status, compared = _ENTRY.decode(entry)
        candidates = [(each.iri, each.linkage, next(iter(each.facts.chance), None)) for each in compared]
        found[row, position] = Outcome(linked or "", status != "not-looked-up", candidates)
    return found


def of_mention(db: sqlite3.Connection, key: MentionKey) -> tuple[str, str] | None:
    """The run and the entry of a mention's result, if it has one."""
    return next(db.execute("SELECT run, entry FROM result WHERE record = ? AND position = ?", key), None)


def of_record(db: sqlite3.Connection, row: int) -> list[tuple[str, str]]:
    """The run and the entry of each mention, in their order."""
    return db.execute("SELECT run, entry FROM result WHERE record = ? ORDER BY position", (row,)).fetchall()


def add_run(db: sqlite3.Connection, iri: str, entry: str) -> bool:
    """False if it is known."""
    return bool(db.execute("INSERT OR IGNORE INTO run VALUES (?, ?)", (iri, entry)).rowcount)


def are_other_rules(db: sqlite3.Connection, rules: str) -> bool:
    """Whether they differ from those of the last call."""
    sql = "INSERT INTO meta VALUES ('last rules', ?1) ON CONFLICT DO UPDATE SET value = ?1 WHERE value != ?1"
    return bool(db.execute(sql, (hashlib.sha256(rules.encode()).hexdigest(),)).rowcount)


def run_entry(db: sqlite3.Connection, iri: str) -> str:
    return str(db.execute("SELECT entry FROM run WHERE iri = ?", (iri,)).fetchone()[0])


def submitted_rows(db: sqlite3.Connection, identifier: str | None = None) -> list[int]:
    """Every submitted record, or those that have an identifier or an IRI."""
    which = "AND (identifier = ?1 OR iri = ?1)" if identifier is not None else "AND ?1 IS NULL"
    sql = f"SELECT id FROM record WHERE +graph = 'submitted' {which} ORDER BY +id"
    return [row for (row,) in db.execute(sql, (identifier,))]


def batch_rows(db: sqlite3.Connection) -> list[int]:
    return [row for (row,) in db.execute("SELECT record FROM batch WHERE NOT repeated")]


def forget_headings(db: sqlite3.Connection) -> list[tuple[str, int]]:
    """Drops the results of the batch's headings, and returns the IRI of each with its number of candidates."""
    sql = "DELETE FROM result WHERE record IN (SELECT record FROM batch) AND position > ? RETURNING mention, candidates"
    return db.execute(sql, (HEADINGS,)).fetchall()


def batch_places(db: sqlite3.Connection, file: str) -> dict[int, tuple[int, str]]:
    """The row and the format of the record at each rank of one of the batch's files."""
    sql = "SELECT number, id, format FROM batch CROSS JOIN record ON id = batch.record WHERE batch.file = ?"
    return {number: (row, format) for number, row, format in db.execute(sql, (file,))}
