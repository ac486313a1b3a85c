"""Which submitted records each file held. A record may be in several, and each file keeps its own."""

import sqlite3

from sudocad_rdf.database import originals

UNPLACED = 0  # the rank of a record whose file was linked before ranks were kept


def note_batch(db: sqlite3.Connection) -> None:
    """After a submission. The records that an earlier file of the same name held stay listed, with no rank."""
    db.execute("UPDATE file_record SET number = NULL WHERE file IN (SELECT DISTINCT file FROM batch)")
    db.execute("DELETE FROM file_record WHERE (record, file) IN (SELECT record, file FROM batch)")
    db.execute("INSERT INTO file_record SELECT file, number, record FROM batch")


def rename_batch(db: sqlite3.Connection, old: str, new: str) -> list[str]:
    """Change a part of the names of the files just submitted. Gives the new names."""
    sql = (
        "SELECT record, batch.file, recipe FROM batch CROSS JOIN record ON record.id = record"
        " CROSS JOIN origin ON origin.id = origin"
    )
    for row, file, recipe in db.execute(sql).fetchall():
        origin = originals.origin(db, file.replace(old, new), recipe)
        db.execute("UPDATE record SET origin = ? WHERE id = ?", (origin, row))
    # The rows are copied and removed, since the queue's counts follow only the rows that come and go.
    named = "FROM file_record WHERE file IN (SELECT file FROM batch) AND instr(file, ?1)"
    db.execute(
        f"INSERT INTO file_record SELECT replace(file, ?1, ?2), number, record {named} ORDER BY rowid", (old, new)
    )
    db.execute(f"DELETE {named}", (old,))
    return [file.replace(old, new) for (file,) in db.execute("SELECT DISTINCT file FROM batch")]


def forget(db: sqlite3.Connection, file: str) -> None:
    db.execute("DELETE FROM file_record WHERE file = ?", (file,))


def forget_record(db: sqlite3.Connection, row: int) -> None:
    db.execute("DELETE FROM file_record WHERE record = ?", (row,))


def names(db: sqlite3.Connection) -> list[str]:
    return [file for (file,) in db.execute("SELECT DISTINCT file FROM file_record")]


def submitted(db: sqlite3.Connection, file: str = "") -> list[int]:
    """The records of one file in its order, or of all."""
    if not file:
        return [row for (row,) in db.execute("SELECT DISTINCT record FROM file_record ORDER BY record")]
    rows = db.execute("SELECT record FROM file_record WHERE file = ? ORDER BY number, record", (file,))
    return list(dict.fromkeys(row for (row,) in rows))


def ranks(db: sqlite3.Connection, file: str) -> dict[int, int]:
    """The record that stood at each rank of a file."""
    return dict(db.execute("SELECT number, record FROM file_record WHERE file = ? AND number > 0", (file,)))


def forms(db: sqlite3.Connection) -> list[tuple[str, str, str]]:
    """Each file, with each format and syntax that its records have."""
    sql = "SELECT DISTINCT file_record.file, format, syntax FROM file_record CROSS JOIN record ON id = record"
    return db.execute(sql).fetchall()


def format_of(db: sqlite3.Connection, row: int) -> str:
    return str(db.execute("SELECT format FROM any_record WHERE id = ?", (row,)).fetchone()[0])


def list_rows(db: sqlite3.Connection) -> list[tuple[str, bool, str, str, bytes]]:
    """The rows of every list, oldest first: file, whether it still has the row, IRI, identifier, original."""
    rows = db.execute(
        "SELECT file_record.file, number NOT NULL, iri, identifier, id FROM file_record"
        " CROSS JOIN record ON id = record WHERE format = 'name_list' ORDER BY file_record.rowid"
    )
    return [(file, is_there, iri, name, originals.read(db, row)) for file, is_there, iri, name, row in rows]


def is_taken(db: sqlite3.Connection, iri: str) -> bool:
    """Whether a record has this IRI, or once had it and was decided on."""
    return is_decided(db, iri) or bool(db.execute("SELECT 1 FROM record WHERE iri = ?", (iri,)).fetchone())


def is_catalogued(db: sqlite3.Connection, iri: str) -> bool:
    return bool(db.execute("SELECT 1 FROM record WHERE iri = ? AND graph = 'catalogue'", (iri,)).fetchone())


def is_decided(db: sqlite3.Connection, iri: str) -> bool:
    return bool(db.execute("SELECT 1 FROM decision WHERE record = ?", (iri,)).fetchone())


def note_lookalikes(db: sqlite3.Connection, iri: str, earlier: list[str]) -> None:
    db.executemany("INSERT OR IGNORE INTO lookalike VALUES (?, ?)", [(iri, other) for other in earlier])
