"""What exports and checks read from a store, and what a replay writes to one."""

import sqlite3
from collections.abc import Iterable, Iterator, Mapping

from sudocad_rdf.catalogue import stored_records
from sudocad_rdf.catalogue.entries import encode
from sudocad_rdf.catalogue.lookup import MentionKey

_KEYS = "SELECT value FROM json_each(?)"


def named(db: sqlite3.Connection, kind: str, identifier: str) -> list[tuple[int, str]]:
    """The row and the IRI of the records with an identifier or an IRI. A submitted version comes last."""
    sql = "SELECT id, iri FROM any_record WHERE kind = ?1 AND ?2 IN (identifier, iri, iri || '/id') ORDER BY graph"
    quick = "SELECT id, iri FROM any_record WHERE kind = ? AND identifier = ? ORDER BY graph"
    return db.execute(quick, (kind, identifier)).fetchall() or db.execute(sql, (kind, identifier)).fetchall()


def document_rows(db: sqlite3.Connection) -> list[int]:
    return [row for (row,) in db.execute("SELECT record FROM document")]


def placed(db: sqlite3.Connection, rows: Iterable[int]) -> list[tuple[int, str, bool]]:
    """The row and the IRI of each record, and whether it was submitted. A submitted version comes last."""
    sql = f"SELECT id, iri, graph = 'submitted' FROM record WHERE id IN ({_KEYS}) ORDER BY iri, graph"
    return db.execute(sql, (encode(list(rows)),)).fetchall()


def batch_of(db: sqlite3.Connection, row: int, with_peers: bool) -> list[MentionKey]:
    """A record's mentions, in the order of linking. Their peers are those of the same names and the same run."""
    return db.execute(
        "SELECT record, position FROM ("
        " SELECT block, record_iri, record, position FROM author WHERE record = ?1"
        " UNION SELECT peer.block, peer.record_iri, peer.record, peer.position"
        " FROM author AS own CROSS JOIN result AS ours USING (record, position)"
        " CROSS JOIN author AS peer ON peer.block = own.block AND NOT peer.catalogued"
        " CROSS JOIN result AS theirs ON (theirs.record, theirs.position) = (peer.record, peer.position)"
        " WHERE theirs.run = ours.run AND own.record = ?1 AND own.block != '' AND ?2"
        ") ORDER BY block, record_iri, position",
        (row, with_peers),
    ).fetchall()


def former_identifiers(db: sqlite3.Connection, authorities: Iterable[str]) -> list[tuple[str, str]]:
    """Each authority, with each identifier that has been merged into it, through any number of merges."""
    return db.execute(
        f"WITH RECURSIVE known (authority, iri) AS (SELECT value, value FROM ({_KEYS})"
        " UNION SELECT authority, old FROM known JOIN alias ON survivor = iri)"
        " SELECT authority, iri FROM known WHERE iri != authority ORDER BY 1, 2",
        (encode(list(authorities)),),
    ).fetchall()


def set_counts(db: sqlite3.Connection, counts: Mapping[str, int]) -> None:
    """Those of the whole store from which an extract was taken."""
    db.executemany("INSERT OR REPLACE INTO frequency VALUES (?, ?)", counts.items())


def every_record(db: sqlite3.Connection) -> Iterator[str]:
    """The N-Triples of each one that was loaded or submitted."""
    rows = db.execute("SELECT id FROM record WHERE graph != 'decisions'")
    return (record.text() for record in stored_records.read(db, (row for (row,) in rows)))
