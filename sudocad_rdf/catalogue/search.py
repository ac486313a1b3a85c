"""Finding authorities and mentions by what a person types."""

import sqlite3
from collections.abc import Iterable

from sudocad_rdf.catalogue.entries import encode
from sudocad_rdf.database.packing import unpack_authority

_PER_WORD = 500  # authorities read for each word of a search


def with_identifier(db: sqlite3.Connection, identifier: str) -> list[str]:
    sql = "SELECT authority.iri FROM any_record JOIN authority ON authority.record = id WHERE identifier = ?"
    return [iri for (iri,) in db.execute(sql, (identifier,))]


def first_person(db: sqlite3.Connection) -> str:
    return next(
        (iri for (iri,) in db.execute("SELECT iri FROM authority WHERE kind = 'person' ORDER BY record LIMIT 1")), ""
    )


def entries_of_kind(db: sqlite3.Connection, kind: str) -> list[str]:
    """The entries of all the authorities of a kind other than `person`."""
    sql = "SELECT entry FROM authority WHERE kind = ? AND kind != 'person'"
    return [unpack_authority(entry) for (entry,) in db.execute(sql, (kind,))]


def starting(db: sqlite3.Connection, start: str, words: list[str]) -> set[str]:
    """The persons whose family name starts so. Those with the initial of another word are sure of a place."""
    sql = (
        "SELECT iri FROM name CROSS JOIN authority ON record = person WHERE key >= ?1 AND key < ?1 || char(1114111)"
        " AND (?2 = '' OR instr(?2, initial)) AND iri NOT IN (SELECT old FROM alias) LIMIT ?3"
    )
    initials = "".join(word[0] for word in words if word != start)
    return {iri for each in {initials, ""} for (iri,) in db.execute(sql, (start, each, _PER_WORD))}


def mentions_in(db: sqlite3.Connection, blocks: Iterable[str]) -> list[tuple[int, int]]:
    """Row and position of every mention in some blocks, linked or not, loaded or submitted."""
    sql = "SELECT record, position FROM author WHERE block IN (SELECT value FROM json_each(?))"
    return db.execute(sql, (encode(list(blocks)),)).fetchall()


def merges_into(db: sqlite3.Connection, persons: Iterable[str]) -> list[tuple[str, str, int, str]]:
    """The merges that people made and that stand: the survivor, the retired authority, the act and its author."""
    return db.execute(
        "SELECT survivor, old, act, who FROM merging JOIN act ON id = act"
        " WHERE undone_at IS NULL AND survivor IN (SELECT value FROM json_each(?)) ORDER BY act",
        (encode(list(persons)),),
    ).fetchall()


def list_rows(db: sqlite3.Connection, rows: Iterable[int]) -> list[int]:
    """Those of the records that are rows of a list."""
    sql = "SELECT id FROM record WHERE id IN (SELECT value FROM json_each(?)) AND syntax = 'row'"
    return [row for (row,) in db.execute(sql, (encode(list(rows)),))]
