"""The catalogue's links that a person should look at: a temporary table, which the service makes."""

import sqlite3
from collections.abc import Iterable
from typing import NamedTuple

from sudocad_rdf.store.entries import encode
from sudocad_rdf.store.headings import ANY_MENTION
from sudocad_rdf.store.lookup import MentionKey
from sudocad_rdf.store.queue import together

DELETED = "deleted"


class Flag(NamedTuple):
    """`status` is the audit's, or `deleted` for a link to a deleted authority. Authorities are given by IRI."""

    status: str
    link: str
    proposed: str = ""
    en: str = ""  # the reason
    fr: str = ""


def create(db: sqlite3.Connection, audited: Iterable[tuple[MentionKey, Flag]]) -> set[int]:
    """Gives the records that have a flag. One of the audit's is left out if the record has since changed its link."""
    with together(db):
        db.execute("DROP TABLE IF EXISTS temp.suspect")
        columns = f"record INTEGER, position INTEGER, {', '.join(Flag._fields)}"
        db.execute(f"CREATE TEMP TABLE suspect ({columns}, UNIQUE (record, position))")
        db.executemany("REPLACE INTO suspect VALUES (?, ?, ?, ?, ?, ?, ?)", [(*at, *flag) for at, flag in audited])
        db.execute(
            f"DELETE FROM suspect WHERE NOT EXISTS (SELECT 1 FROM {ANY_MENTION} WHERE record = suspect.record"
            " AND position = suspect.position AND (authority = link OR record_iri IN (SELECT record FROM decision)"
            " OR authority IN (SELECT old FROM alias)))"
        )
        db.execute(
            "REPLACE INTO suspect SELECT mention.record, position, kind, iri, '', '', '' FROM authority"
            f" CROSS JOIN {ANY_MENTION} ON authority = iri"
            " WHERE kind = ? AND catalogued AND iri NOT IN (SELECT old FROM alias)",
            (DELETED,),
        )
    return {row for (row,) in db.execute("SELECT record FROM suspect")}


def of_records(db: sqlite3.Connection, rows: Iterable[int]) -> dict[MentionKey, Flag]:
    found = db.execute("SELECT * FROM suspect WHERE record IN (SELECT value FROM json_each(?))", (encode(list(rows)),))
    return {(row, position): Flag(*rest) for row, position, *rest in found}
