"""What a migration must know of store format 2, which version 0.2 wrote."""

import sqlite3
from base64 import b64decode
from pathlib import Path

from sudocad_rdf.store import waiting
from sudocad_rdf.store.revision import Revision

_RECORD = "iri, kind, identifier, format, syntax, file, digest, recipe, data"


def apply_journal(folder: Path, db: sqlite3.Connection) -> None:
    """Writes the decisions that were waiting into the old tables, since their steps are written for those.

    The steps that only bring the indexes in line are left out, because the migration fills the indexes again.
    """
    found, revision = waiting.entries(folder), Revision(db)
    for kind, *values in waiting.steps(db, found):
        if kind == "sql":
            db.execute(values[0])
        elif kind == "put":
            revision.put(*values)
        elif kind == "record":
            graph, (*head, digest, recipe, data, triples) = values[0], values[1][:10]
            row = graph, *head, b64decode(digest), recipe, b64decode(data)
            db.execute(f"INSERT OR REPLACE INTO record (graph, {_RECORD}) VALUES (?{', ?' * 9})", row)
            revision.put_packed(graph, head[0], b64decode(triples))
        elif kind == "remove":
            db.execute("DELETE FROM record WHERE graph = ? AND iri = ?", values)
            revision.put_packed(values[0], values[1], None)
    if found:
        waiting.mark_taken(db, found)
