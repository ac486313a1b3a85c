"""The tables of results and runs, and the batch that is being linked."""

import hashlib
import sqlite3
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import msgspec

from sudocad_rdf.catalogue import dormant
from sudocad_rdf.catalogue.entries import encode
from sudocad_rdf.catalogue.lookup import MentionKey
from sudocad_rdf.database.revision import Revision
from sudocad_rdf.formats.read.headings import HEADINGS


class Linked(NamedTuple):
    """One mention's result, ready to be stored."""

    row: int
    position: int
    mention: str
    linked: str | None
    entry: str
    chance: float | None = None  # that of its link, which only a budget of errors reads


def save_results(revision: Revision, run: str, results: Iterable[Linked]) -> None:
    """Stores some results in place of their mentions' earlier ones. The caller then refreshes the current links."""
    sql = (
        "INSERT INTO result (record, position, mention, linked, entry, run) VALUES (?1, ?2, ?3, ?4, ?5, ?6)"
        " ON CONFLICT DO UPDATE SET (mention, linked, entry, run) = (?3, ?4, ?5, ?6) WHERE (entry, run) != (?5, ?6)"
    )
    changed = [result for result in results if revision.db.execute(sql, (*result[:5], run)).rowcount]
    for result in changed:
        revision.changed("linkage", result.mention)
    dormant.wake(revision, (iri for result in changed for iri in candidates_in(result.entry)))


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


class _Entry(msgspec.Struct, array_like=True):
    record: msgspec.Raw
    position: msgspec.Raw
    name: msgspec.Raw
    iri: msgspec.Raw
    current: msgspec.Raw
    authority: msgspec.Raw
    status: str
    candidates: list[_Candidate]


_ENTRY = msgspec.json.Decoder(_Entry)


def candidates_in(entry: str) -> list[str]:
    """The IRIs of a result's candidates."""
    return [candidate.iri for candidate in _ENTRY.decode(entry).candidates]


def outcomes(db: sqlite3.Connection, rows: Iterable[int]) -> dict[MentionKey, Outcome]:
    """The outcome of each mention of some records that has a result."""
    sql = "SELECT record, position, linked, entry FROM result WHERE record IN (SELECT value FROM json_each(?))"
    found = {}
    for row, position, linked, entry in db.execute(sql, (encode(list(rows)),)):
        result = _ENTRY.decode(entry)
        candidates = [(each.iri, each.linkage, next(iter(each.facts.chance), None)) for each in result.candidates]
        found[row, position] = Outcome(linked or "", result.status != "not-looked-up", candidates)
    return found


def of_mention(db: sqlite3.Connection, key: MentionKey) -> tuple[str, str] | None:
    """The run and the entry of a mention's result, if it has one."""
    return next(db.execute("SELECT run, entry FROM result WHERE record = ? AND position = ?", key), None)


def of_mentions(db: sqlite3.Connection, iris: list[str] | None) -> Iterator[tuple[int, int, str, str]]:
    """The row, position, run and entry of the results of some mentions, or of all."""
    sql = "SELECT record, position, run, entry FROM result"
    if iris is None:
        return db.execute(sql)
    return db.execute(f"{sql} WHERE mention IN (SELECT value FROM json_each(?))", (encode(iris),))


def linked_rows(db: sqlite3.Connection, iris: list[str] | None) -> list[int]:
    """The rows of the records in which one of some mentions, or any, has a result and a chosen link."""
    which = "? IS NULL" if iris is None else "mention IN (SELECT value FROM json_each(?))"
    sql = f"SELECT DISTINCT record FROM result CROSS JOIN current_link USING (record, position) WHERE {which}"
    return [row for (row,) in db.execute(f"{sql} AND chosen != ''", (None if iris is None else encode(iris),))]


def of_records(db: sqlite3.Connection, rows: Iterable[int]) -> Iterator[tuple[int, str, str]]:
    """The row, run and entry of each mention of some records, in their order."""
    sql = "SELECT record, run, entry FROM result WHERE record IN (SELECT value FROM json_each(?))"
    return db.execute(f"{sql} ORDER BY record, position", (encode(list(rows)),))


def with_verbatim_facts(db: sqlite3.Connection) -> Iterator[str]:
    """The entries that end with facts which are kept as they were written."""
    return (entry for (entry,) in db.execute("SELECT entry FROM result WHERE substr(entry, -2) = '}]'"))


def runs(db: sqlite3.Connection) -> list[str]:
    """The IRIs of the runs that have results."""
    return [iri for (iri,) in db.execute("SELECT DISTINCT run FROM result")]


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


def forget_headings(db: sqlite3.Connection) -> list[tuple[str]]:
    """Drops the results of the batch's headings, and returns the IRI of each."""
    sql = "DELETE FROM result WHERE record IN (SELECT record FROM batch) AND position > ? RETURNING mention"
    return db.execute(sql, (HEADINGS,)).fetchall()


def batch_places(db: sqlite3.Connection, file: str) -> dict[int, tuple[int, str]]:
    """The row and the format of the record at each rank of one of the batch's files."""
    sql = "SELECT number, id, format FROM batch CROSS JOIN record ON id = batch.record WHERE batch.file = ?"
    return {number: (row, format) for number, row, format in db.execute(sql, (file,))}
