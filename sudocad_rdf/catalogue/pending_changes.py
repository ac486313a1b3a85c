"""What has changed since the last update: the authorities and the blocks of names that loads and decisions touched."""

import sqlite3
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.entries import Authority, Document, encode
from sudocad_rdf.formats.read.headings import HEADINGS

_BLOCKS = "INSERT OR IGNORE INTO touched_block SELECT block FROM mention WHERE record = ?"
_HAS_RESULT = "EXISTS (SELECT 1 FROM result WHERE result.record = {})"
_SUBMITTED_IN = "NOT catalogued AND block IN (SELECT value FROM json_each(?1))"
_WAS_LOOKED_UP = "json_extract(entry, '$[6]') != 'not-looked-up'"


class Due(NamedTuple):
    """A mention to link again. A new one has no run."""

    run: str
    scope: str  # empty for an author
    block: str
    row: int
    position: int


def is_followed(db: sqlite3.Connection) -> bool:
    """Until something is linked, there is nothing to link again."""
    return bool(db.execute("SELECT 1 FROM result LIMIT 1").fetchone())


def set_aside(db: sqlite3.Connection) -> Callable[[], None]:
    """Gives the function that forgets all that is noted from now on, for work that changes no record."""
    tables = {
        table: db.execute(f"SELECT * FROM {table}").fetchall() for table in ("touched_block", "touched_authority")
    }

    def put_back() -> None:
        for table, rows in tables.items():
            db.execute(f"DELETE FROM {table}")
            for row in rows:
                db.execute(f"INSERT INTO {table} VALUES ({', '.join('?' * len(row))})", row)

    return put_back


def note_document(db: sqlite3.Connection, row: int) -> None:
    """The persons that it is linked to become `stale`, and are noted with those."""
    db.execute(_BLOCKS, (row,))
    sql = "INSERT OR IGNORE INTO touched_authority SELECT authority, '' FROM mention WHERE record = ? AND position > ?"
    db.execute(f"{sql} AND +authority NOT NULL", (row, HEADINGS))


def note_version(db: sqlite3.Connection, iri: str, entry: str) -> None:
    """An authority that comes or goes. The entry is kept, since the index forgets the names that it had."""
    db.execute("INSERT OR IGNORE INTO touched_authority VALUES (?, ?)", (iri, entry))


def note_everything(db: sqlite3.Connection) -> None:
    """Notes every submitted name. That is cheaper than to note each of a great many authorities that arrive."""
    db.execute("INSERT OR IGNORE INTO touched_block SELECT block FROM mention_row WHERE NOT catalogued")


def note_stale(db: sqlite3.Connection) -> None:
    if is_followed(db):
        db.execute("INSERT OR IGNORE INTO touched_authority SELECT authority, '' FROM stale")


def note_newcomers(db: sqlite3.Connection) -> None:
    """The records just submitted that have no result."""
    for (row,) in db.execute(f"SELECT record FROM batch WHERE NOT {_HAS_RESULT.format('batch.record')}").fetchall():
        note_document(db, row)


def versions(db: sqlite3.Connection) -> list[Authority]:
    """Every version that came or went."""
    return [Authority.decode(entry) for (entry,) in db.execute("SELECT entry FROM touched_authority WHERE entry != ''")]


def authorities(db: sqlite3.Connection) -> list[Authority]:
    """As they are now: those whose record or documents have changed, and their survivors."""
    heirs = lookup.survivors(db, [iri for (iri,) in db.execute("SELECT DISTINCT iri FROM touched_authority")])
    return [Authority.decode(entry) for entry in lookup.authorities(db, {*heirs, *heirs.values()}).values()]


def blocks(db: sqlite3.Connection) -> set[str]:
    """With those of the documents about a subject whose record has changed, or linked to an authority that has."""
    rows = db.execute(
        "WITH RECURSIVE known (iri) AS (SELECT iri FROM touched_authority WHERE entry != ''"
        " UNION SELECT old FROM known JOIN alias ON survivor = iri)"
        " SELECT block FROM touched_block"
        " UNION SELECT block FROM known CROSS JOIN heading ON subject = iri CROSS JOIN author USING (record)"
        " UNION SELECT block FROM known CROSS JOIN mention ON authority = iri WHERE position > ?",
        (HEADINGS,),
    )
    return {block for (block,) in rows}


def submitted_documents(db: sqlite3.Connection) -> Iterator[Document]:
    rows = db.execute("SELECT CAST(entry AS BLOB) FROM document WHERE record IN (SELECT record FROM file_record)")
    return (Document.decode(entry) for (entry,) in rows)


def heading_results(db: sqlite3.Connection) -> Iterable[tuple[str, str]]:
    """The block and the result of each submitted heading."""
    return db.execute(
        "SELECT block, entry FROM mention CROSS JOIN result USING (record, position) WHERE position > ?", (HEADINGS,)
    )


def related_bodies(db: sqlite3.Connection) -> list[Authority]:
    """The bodies that refer to an earlier, later or parent one."""
    sql = "SELECT entry FROM authority WHERE kind IN ('body', 'meeting', 'family') AND kind != 'person'"
    return [body for (entry,) in db.execute(sql) if (body := Authority.decode(entry)).relations]


def due(db: sqlite3.Connection, affected: Iterable[str], latest: str) -> list[Due]:
    """The submitted mentions of some blocks, sorted, but for those whose remote search failed.

    One that has no result takes the run of its record, or of the record's earlier version, or else the `latest`.
    """
    rows = db.execute(
        "SELECT coalesce(run, (SELECT run FROM result WHERE record = due.record),"
        " (SELECT max(run) FROM last_reported WHERE record = record_iri), ?2) AS chosen, scope, block, record, position"
        f" FROM (SELECT * FROM mention WHERE {_SUBMITTED_IN}) AS due"
        " LEFT JOIN result USING (record, position)"
        f" WHERE run IS NULL OR {_WAS_LOOKED_UP}"
        " ORDER BY chosen, scope, block, record_iri, position",
        (encode(sorted(affected)), latest),
    )
    return list(map(Due._make, rows))


def undecided_authors(db: sqlite3.Connection, blocks: Iterable[str]) -> list[Due]:
    """The authors of some blocks that have a result and that no person has linked, unless their search failed."""
    rows = db.execute(
        "SELECT run, '', block, record, position FROM author CROSS JOIN result USING (record, position)"
        f" WHERE authority IS NULL AND {_SUBMITTED_IN} AND {_WAS_LOOKED_UP} ORDER BY run, block, record_iri, position",
        (encode(sorted(blocks)),),
    )
    return list(map(Due._make, rows))


def note_run(db: sqlite3.Connection, among: str = "batch") -> None:
    """New records follow the latest run, unless that was on a list."""
    db.execute(
        f"INSERT OR REPLACE INTO meta SELECT 'latest run', run FROM {among} CROSS JOIN record ON id = {among}.record"
        f" CROSS JOIN result USING (record) WHERE syntax != 'row' ORDER BY {among}.rowid DESC LIMIT 1"
    )


def latest_run(db: sqlite3.Connection) -> str:
    sql = "SELECT value FROM meta WHERE key = 'latest run'"
    if not db.execute(sql).fetchone():  # as in a store of format 1
        note_run(db, "file_record")
    return next((str(run) for (run,) in db.execute(sql).fetchall()), "")


def clear(db: sqlite3.Connection) -> None:
    db.execute("DELETE FROM touched_block")
    db.execute("DELETE FROM touched_authority")
