"""Which stored copies of records may go into a file that a library imports over its own."""

import sqlite3
from collections.abc import Mapping
from typing import TypeVar

from sudocad_rdf.records import Warn
from sudocad_rdf.store import lookup
from sudocad_rdf.store.entries import Document
from sudocad_rdf.store.identities import has_lasting_identifier

_NAMED = 10  # records
Changes = TypeVar("Changes")


def note_arrival(db: sqlite3.Connection, graph: str, iri: str) -> None:
    """Keeps track of which of a record's two versions came last."""
    if graph == "submitted":
        db.execute("DELETE FROM reloaded WHERE iri = ?", (iri,))
    else:
        db.execute(
            "INSERT OR IGNORE INTO reloaded SELECT iri FROM record WHERE iri = ? AND graph = 'submitted'", (iri,)
        )


def latest_copy(db: sqlite3.Connection, row: int) -> tuple[int, Document] | None:
    """The row and the entry of the catalogue's version of a linked record, if that was loaded after the linking.

    It may hold a correction, so it is the one into which links must be written.
    """
    sql = (
        "SELECT id FROM reloaded JOIN record USING (iri)"
        " WHERE graph = 'catalogue' AND iri = (SELECT iri FROM record WHERE id = ?)"
    )
    found = lookup.documents(db, [later for (later,) in db.execute(sql, (row,))])
    return next(((later, Document.decode(entry)) for later, (entry, _) in found.items()), None)


def importable(db: sqlite3.Connection, changes: Mapping[int, Changes], warn: Warn) -> dict[int, Changes]:
    """The changes of those records, by row, that the library's system can match. A warning names the others.

    Without a lasting identifier we cannot tell that a record has been corrected since, so our copy might undo the
    correction, or be laid over another record altogether.
    """
    kept, left_out = {}, []
    for row, change in changes.items():
        iri, identifier = db.execute("SELECT iri, identifier FROM record WHERE id = ?", (row,)).fetchone()
        if has_lasting_identifier(db, iri):
            kept[row] = change
        else:
            left_out.append(identifier)
    if left_out:
        named = " ".join(left_out[:_NAMED]) + (" …" if len(left_out) > _NAMED else "")
        warn(
            "records with no lasting identifier of their own are left out of the file to import, and their changes are"
            f" only in changes.csv ({len(left_out):,}): {named}. If another field identifies them, give --id-field"
        )
    return kept
