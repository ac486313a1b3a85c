"""The authorities of a reference file that nothing has needed yet.

A dormant authority is indexed like any other, so it is found, compared and followed in the same way. But it has only a
short row in the table `dormant`, in place of one in `record`, and the graph does not have it. It wakes for good when a
result names it as a candidate, or when a record or a person links to it.
"""

import sqlite3
from collections.abc import Iterable, Sequence
from functools import cache

from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.entries import encode
from sudocad_rdf.catalogue.mapped import Mapped
from sudocad_rdf.database import originals
from sudocad_rdf.database.revision import Revision
from sudocad_rdf.database.schema import insert

_KEYS = "SELECT value FROM json_each(?)"


def exist(db: sqlite3.Connection) -> bool:
    return bool(db.execute("SELECT 1 FROM dormant").fetchone())


def among(db: sqlite3.Connection, rows: Iterable[int]) -> set[int]:
    return {row for (row,) in db.execute(f"SELECT id FROM dormant WHERE id IN ({_KEYS})", (encode(list(rows)),))}


def numbered(db: sqlite3.Connection, identifier: str) -> list[int]:
    """Returns the rows of those that have an identifier, or that were kept apart from another record that had it."""
    sql = "SELECT id FROM dormant WHERE identifier = ?1 OR identifier BETWEEN ?1 || '~0' AND ?1 || '~:'"
    return [row for (row,) in db.execute(sql, (identifier,))]


def is_possible(record: Mapped) -> bool:
    """Whether a record may lie dormant. It must then be found through its entity, whose IRI opens its entry."""
    return record.kind == "authority" and record.entry.startswith(f'["{record.iri}/id"')


def write(db: sqlite3.Connection, placed: Sequence[tuple[int, Mapped]]) -> None:
    """Stores records as dormant, each in its row."""

    @cache
    def series(iri_start: str, format: str, syntax: str, file: str, recipe: str) -> int:
        key = iri_start, format, syntax, originals.origin(db, file, recipe)
        db.execute("INSERT OR IGNORE INTO series VALUES (NULL, ?, ?, ?, ?)", key)
        sql = "SELECT id FROM series WHERE (iri_start, format, syntax, origin) = (?, ?, ?, ?)"
        return int(db.execute(sql, key).fetchone()[0])

    rows = []
    for row, each in placed:
        start, iri = (each.iri[: -len(each.identifier)], None) if each.iri.endswith(each.identifier) else ("", each.iri)
        shared = series(start, each.format, each.syntax, each.file, each.recipe)
        rows.append((row, each.identifier, each.digest, shared, iri, each.triples or None))
    insert(db, "dormant", rows, "REPLACE")


def wake(revision: Revision, links: Iterable[str]) -> None:
    """Wakes the authorities that some links name or lead to. The links are read only if any authority is dormant."""
    db = revision.db
    if exist(db) and not revision.is_waiting:
        named = sorted(set(links))
        merged = db.execute(f"SELECT old FROM alias WHERE old IN ({_KEYS})", (encode(named),)).fetchall()
        heirs = lookup.survivors(db, [old for (old,) in merged]).values()
        wake_rows(revision, lookup.authority_rows(db, [*named, *heirs]))


def wake_rows(revision: Revision, rows: Iterable[int]) -> None:
    db = revision.db
    if not (keys := sorted(among(db, rows))):
        return
    # Within one statement, the view would see the rows that are being added to `record`.
    woken = db.execute(f"SELECT * FROM any_record WHERE id IN ({_KEYS})", (encode(keys),)).fetchall()
    stored = dict(db.execute(f"DELETE FROM dormant WHERE id IN ({_KEYS}) RETURNING id, triples", (encode(keys),)))
    insert(db, "record", woken)
    for row, iri, *_ in woken:
        if stored[row]:
            revision.put_packed("catalogue", iri, stored[row])
        else:
            revision.changed("catalogue", iri)
