"""The audit's tables: its results, its drafts and its repairs. Entries go in and come out encoded."""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from sudocad_rdf.catalogue.entries import Document, encode
from sudocad_rdf.catalogue.lookup import MentionKey
from sudocad_rdf.text.iris import is_provisional

_APPLIED = "coalesce(repair.act IN (SELECT id FROM act WHERE undone_at IS NULL), 0)"
_REFUSAL = (
    "(SELECT id FROM refusal JOIN act ON id = refusal.act WHERE refusal.repair = repair.id AND undone_at IS NULL)"
)
StoredRepair = tuple[str, int | None, int | None]  # its entry, and the standing acts that apply and refuse it


class Flag(NamedTuple):
    """Why a link of the catalogue needs review. `status` is the audit's, or the fate of a retired authority."""

    status: str
    link: str  # the IRI of the authority that it was found to be linked to
    proposed: str = ""
    en: str = ""  # the reason
    fr: str = ""


def mention_keys(db: sqlite3.Connection) -> Iterable[tuple[str, str, int]]:
    """The IRI and identifier of each author's record, with the author's position."""
    return db.execute("SELECT iri, identifier, position FROM record CROSS JOIN author ON record = id")


def unlinked(db: sqlite3.Connection, blocks: Iterable[str]) -> list[MentionKey]:
    """The mentions of some blocks that have no link. A record that is both loaded and submitted counts once."""
    rows = db.execute(
        "SELECT record, position FROM author WHERE authority IS NULL"
        " AND block IN (SELECT value FROM json_each(?)) AND (catalogued OR NOT EXISTS ("
        "   SELECT 1 FROM record WHERE iri = record_iri AND graph = 'catalogue'"
        " )) ORDER BY record_iri, position",
        (encode(list(blocks)),),
    )
    return rows.fetchall()


def add_flags(db: sqlite3.Connection, rows: Iterable[tuple[str, int, str, str]]) -> None:
    """Each is a record's IRI, a position, the block and the diagnosis."""
    db.executemany("INSERT OR REPLACE INTO flag VALUES (?, ?, ?, ?)", rows)


def flags_of(db: sqlite3.Connection, rows: Iterable[int]) -> dict[MentionKey, Flag]:
    """The audit's flags on the mentions of some of the catalogue's records."""
    found = db.execute(
        "SELECT id, position, json_extract(entry, '$[1]', '$[0][7]', '$[2]', '$[5][0]', '$[5][1]')"
        " FROM record CROSS JOIN flag ON flag.record = iri WHERE id IN (SELECT value FROM json_each(?))",
        (encode(list(rows)),),
    )
    return {(row, position): Flag(*json.loads(values)) for row, position, values in found}


def state(db: sqlite3.Connection) -> Iterator[object]:
    """Rows that change whenever a record or a decision does."""
    yield from db.execute("SELECT id, digest FROM any_record ORDER BY id")
    yield from db.execute("SELECT id, undone_at FROM act ORDER BY id")


def add_drafts(db: sqlite3.Connection, rows: Iterable[tuple[str, str]]) -> None:
    db.executemany("INSERT INTO audit_draft VALUES (?, ?)", rows)


def drafts(db: sqlite3.Connection) -> Iterable[tuple[str, str]]:
    return db.execute("SELECT block, entry FROM audit_draft ORDER BY rowid")


def drafted_blocks(db: sqlite3.Connection) -> dict[str, int]:
    """How many names each has."""
    return dict(db.execute("SELECT block, count(*) FROM audit_draft GROUP BY block"))


def discard_drafts(db: sqlite3.Connection) -> None:
    db.execute("DELETE FROM audit_draft")


def adopt_drafts(db: sqlite3.Connection) -> None:
    db.execute("INSERT INTO audit SELECT * FROM audit_draft")
    discard_drafts(db)


def names(db: sqlite3.Connection, block: str | None = None) -> Iterable[tuple[str, str]]:
    """The block and entry of each audited name, or of those of one block."""
    if block is None:
        return db.execute("SELECT block, entry FROM audit")
    return db.execute("SELECT block, entry FROM audit WHERE block = ?", (block,))


def add_name(db: sqlite3.Connection, block: str, entry: str) -> None:
    db.execute("INSERT INTO audit VALUES (?, ?)", (block, entry))


def withdraw_all(db: sqlite3.Connection) -> bool:
    """Applied repairs stay. Says whether there was an audit."""
    db.execute(f"DELETE FROM repair WHERE NOT {_APPLIED}")
    db.execute("DELETE FROM flag")
    return bool(db.execute("DELETE FROM audit").rowcount)


def withdraw_block(db: sqlite3.Connection, block: str) -> tuple[list[str], list[str]]:
    """Gives the entries of the names, and the identifiers of the repairs, that are gone."""
    db.execute("DELETE FROM flag WHERE block = ?", (block,))
    names = db.execute("DELETE FROM audit WHERE block = ? RETURNING entry", (block,)).fetchall()
    gone = db.execute(f"DELETE FROM repair WHERE block = ? AND NOT {_APPLIED} RETURNING id", (block,)).fetchall()
    return [entry for (entry,) in names], [identifier for (identifier,) in gone]


def add_repair(db: sqlite3.Connection, identifier: str, block: str, rank: tuple[int, int, int], entry: str) -> bool:
    """`rank` is confidence, kind and size. Says whether the repair is new."""
    sql = "INSERT OR IGNORE INTO repair VALUES (?, ?, ?, ?, ?, ?, NULL)"
    return bool(db.execute(sql, (identifier, block, *rank, entry)).rowcount)


def repairs(db: sqlite3.Connection, identifier: str | None = None, act: int | None = None) -> Iterable[StoredRepair]:
    """Surest first: all, or the one with an identifier, or the one that an act applied."""
    which = "id = ?1" if identifier is not None else "act = ?1" if act is not None else "?1 IS NULL"
    return db.execute(
        f"SELECT entry, iif({_APPLIED}, act, NULL), {_REFUSAL} FROM repair WHERE {which}"
        " ORDER BY confidence, kind, size DESC, id",
        (act if identifier is None else identifier,),
    )


def set_applied(db: sqlite3.Connection, identifier: str, act: int) -> None:
    db.execute("UPDATE repair SET act = ? WHERE id = ?", (act, identifier))


def set_refused(db: sqlite3.Connection, identifier: str, act: int) -> None:
    db.execute("INSERT INTO refusal VALUES (?, ?)", (identifier, act))


def merges(db: sqlite3.Connection) -> list[tuple[str, str]]:
    return db.execute("SELECT old, survivor FROM merge").fetchall()


def set_merging_act(db: sqlite3.Connection, act: int, retired: str, survivor: str) -> None:
    db.execute("INSERT INTO merging VALUES (?, ?, ?)", (act, retired, survivor))


def merged_by(db: sqlite3.Connection, act: int) -> tuple[str, str] | None:
    return next(db.execute("SELECT old, survivor FROM merging WHERE act = ?", (act,)), None)


def refused_by(db: sqlite3.Connection, act: int) -> str | None:
    sql = "SELECT repair FROM refusal WHERE act = ?"
    return next((repair for (repair,) in db.execute(sql, (act,))), None)


def last_act(db: sqlite3.Connection) -> int:
    return int(db.execute("SELECT coalesce(max(id), 0) FROM act").fetchone()[0])


def created_by(db: sqlite3.Connection, act: int) -> list[str]:
    """The drafts that an act was the first, of those that stand, to link to."""
    rows = db.execute(
        "SELECT DISTINCT authority FROM decision AS own WHERE act = ?1 AND verdict = 'link'"
        " AND NOT EXISTS (SELECT 1 FROM authority a JOIN record ON id = a.record"
        " WHERE a.iri = own.authority AND graph != 'decisions')"
        " AND (authority IN (SELECT iri FROM authority) OR authority NOT IN (SELECT old FROM alias))"
        " AND NOT EXISTS (SELECT 1 FROM decision JOIN act ON act.id = act"
        " WHERE authority = own.authority AND act < ?1 AND undone_at IS NULL)",
        (act,),
    )
    return [iri for (iri,) in rows if is_provisional(iri)]  # during a long job, its record may still be waiting


def other_act_using(db: sqlite3.Connection, person: str, act: int) -> int | None:
    sql = "SELECT act FROM decision JOIN act ON act.id = act WHERE authority = ? AND act != ? AND undone_at IS NULL"
    sql += " AND verdict != 'reject' UNION ALL SELECT act FROM merging JOIN act ON id = act"
    sql += " WHERE ?1 IN (old, survivor) AND undone_at IS NULL"
    return next((other for (other,) in db.execute(sql, (person, act))), None)


def catalogued(db: sqlite3.Connection, record: str, position: int) -> tuple[Document, str] | None:
    """A mention's document and link, as they stand now."""
    row = db.execute(
        "SELECT entry, authority FROM record JOIN document ON document.record = id"
        " CROSS JOIN mention ON mention.record = id"
        " WHERE iri = ? AND graph = 'catalogue' AND position = ?",
        (record, position),
    ).fetchone()
    return (Document.decode(row[0]), row[1] or "") if row else None


def created_authorities(db: sqlite3.Connection) -> list[int]:
    """Their rows. One that has an alias has been taken into the library's own file."""
    sql = "SELECT id FROM record WHERE graph = 'decisions' AND iri || '/id' NOT IN (SELECT old FROM alias) ORDER BY iri"
    return [row for (row,) in db.execute(sql)]


def decided_mentions(db: sqlite3.Connection) -> Iterable[tuple[int, str, str, int, str]]:
    """Row, format, entry, position and link, for the catalogue's records that a decision or a merge bears on."""
    return db.execute(
        "WITH RECURSIVE merged (link) AS (SELECT old FROM merge"
        " UNION SELECT old FROM merged JOIN alias ON survivor = link) "
        "SELECT id, format, entry, position, coalesce(authority, '') FROM record JOIN document ON document.record = id"
        " CROSS JOIN mention ON mention.record = id"
        " WHERE graph = 'catalogue' AND (iri IN (SELECT record FROM decision) OR authority IN merged)"
        " ORDER BY iri, position"
    )
