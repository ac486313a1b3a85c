"""Which records may have a heading that differs from its authority's, and which differences have been reported."""

import sqlite3
from collections.abc import Iterable
from typing import NamedTuple

from sudocad_rdf.catalogue.entries import encode
from sudocad_rdf.catalogue.prepare import Recipe
from sudocad_rdf.links.retired_authorities import WITH_FORMER

DIFFERS, REWRITTEN = "differs", "rewritten"
_KEYS = "(SELECT value FROM json_each(?))"
_IS_MARC = "format IN ('marc21_bibliographic', 'unimarc_bibliographic')"
_NEIGHBOURS = 1000  # the most records that are read to learn the encoding of a file or a catalogue


class Noted(NamedTuple):
    """A difference as it was last reported. `ours` is the record's heading, and `theirs` the authority's."""

    tag: str
    ours: str
    authority: str
    theirs: str
    outcome: str


def note_revised(db: sqlite3.Connection, iri: str) -> None:
    db.execute("INSERT OR IGNORE INTO revised_record VALUES (?)", (iri,))


def take_revised(db: sqlite3.Connection) -> tuple[list[str], list[str]]:
    """The records, and then the authorities, that have arrived or changed since the last call. All are IRIs."""
    revised = [iri for (iri,) in db.execute("DELETE FROM revised_record RETURNING iri").fetchall()]
    sql = f"SELECT authority.iri FROM record CROSS JOIN authority ON authority.record = id WHERE record.iri IN {_KEYS}"
    return revised, [iri for (iri,) in db.execute(sql, (encode(revised),))]


def linked_to(db: sqlite3.Connection, authorities: Iterable[str]) -> set[str]:
    """The IRIs of the records that have a name or a subject linked to one of these, under any of its numbers."""
    if not (authorities := list(authorities)):
        return set()
    found = db.execute(
        f"{WITH_FORMER} SELECT iri FROM record WHERE id IN ("
        "SELECT record FROM known CROSS JOIN mention ON authority = iri"
        " UNION SELECT record FROM known CROSS JOIN heading ON subject = iri"
        " UNION SELECT record FROM current_link WHERE link IN known)",
        (encode(authorities),),
    )
    return {iri for (iri,) in found}


def iris_of(db: sqlite3.Connection, rows: Iterable[int]) -> set[str]:
    return {iri for (iri,) in db.execute(f"SELECT iri FROM record WHERE id IN {_KEYS}", (encode(list(rows)),))}


def followed_rows(db: sqlite3.Connection, records: Iterable[str]) -> dict[int, tuple[str, bool]]:
    """The IRI of each of these that is a MARC document, and whether it was submitted, by the row that `update` follows.

    That is the submitted version, where there is one.
    """
    sql = f"SELECT id, iri, max(graph) = 'submitted' FROM record WHERE iri IN {_KEYS} AND {_IS_MARC} GROUP BY iri"
    return {row: (iri, bool(is_submitted)) for row, iri, is_submitted in db.execute(sql, (encode(list(records)),))}


def catalogue_rows(db: sqlite3.Connection, records: Iterable[str] | None = None) -> list[int]:
    """The catalogue's MARC documents, or those of them that have these IRIs."""
    which, keys = ("", ()) if records is None else (f"AND iri IN {_KEYS}", (encode(list(records)),))
    sql = f"SELECT id FROM record WHERE +graph = 'catalogue' AND {_IS_MARC} {which} ORDER BY +id"
    return [row for (row,) in db.execute(sql, keys)]


def not_rewritten(db: sqlite3.Connection) -> set[str]:
    """The records that have a heading which was reported and left as it was."""
    return {iri for (iri,) in db.execute("SELECT record FROM heading_difference WHERE outcome != ?", (REWRITTEN,))}


def noted(db: sqlite3.Connection, record: str) -> list[Noted]:
    sql = "SELECT tag, ours, authority, theirs, outcome FROM heading_difference WHERE record = ?"
    return list(map(Noted._make, db.execute(sql, (record,))))


def note(db: sqlite3.Connection, record: str, differences: Iterable[Noted]) -> None:
    """Keeps these as all the differences that a record has."""
    db.execute("DELETE FROM heading_difference WHERE record = ?", (record,))
    rows = [(record, *each) for each in differences]
    db.executemany("INSERT OR REPLACE INTO heading_difference VALUES (?, ?, ?, ?, ?, ?)", rows)


def forget_deleted(db: sqlite3.Connection) -> None:
    db.execute("DELETE FROM heading_difference WHERE NOT EXISTS (SELECT 1 FROM record WHERE iri = record)")


def forced_encoding(db: sqlite3.Connection, row: int) -> str | None:
    """The encoding that the user gave when a record was read, if any."""
    sql = "SELECT recipe FROM any_record JOIN origin ON origin.id = origin WHERE any_record.id = ?"
    (recipe,) = db.execute(sql, (row,)).fetchone()
    return Recipe.decode(recipe).options.encoding if '"encoding"' in recipe else None


def neighbours(db: sqlite3.Connection, row: int) -> tuple[list[int], list[int]]:
    """The rows of some records of the same format and syntax: those of a record's file, and those of its catalogue."""
    iri, origin, *kind = db.execute("SELECT iri, origin, format, syntax FROM record WHERE id = ?", (row,)).fetchone()
    alike = "SELECT id FROM record WHERE +format = ?1 AND +syntax = ?2"
    in_file = db.execute(
        f"{alike} AND origin = ?3 AND id BETWEEN ?4 - ?5 AND ?4 + ?5", (*kind, origin, row, _NEIGHBOURS // 2)
    )
    in_catalogue = db.execute(
        f"{alike} AND iri BETWEEN ?3 AND ?3 || char(1114111) LIMIT ?4",
        (*kind, iri.rpartition("/")[0] + "/", _NEIGHBOURS),
    )
    return [other for (other,) in in_file], [other for (other,) in in_catalogue]
