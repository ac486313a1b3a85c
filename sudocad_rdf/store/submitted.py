"""The mentions that were given to `link`, by block."""

import sqlite3
from collections.abc import Iterable

from sudocad_rdf.store.entries import encode


def unsettled(db: sqlite3.Connection, blocks: Iterable[str]) -> list[tuple[str, str, int, int]]:
    """Run, block, row and position of those that no person has linked, unless their remote search failed."""
    return db.execute(
        "SELECT run, block, record, position FROM author CROSS JOIN result USING (record, position)"
        " WHERE authority IS NULL AND block IN (SELECT value FROM json_each(?)) AND NOT catalogued"
        " AND json_extract(entry, '$[6]') != 'not-looked-up'"
        " ORDER BY run, block, record_iri, position",
        (encode(list(blocks)),),
    ).fetchall()
