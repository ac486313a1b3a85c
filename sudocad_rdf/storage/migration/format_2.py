"""What a migration must know of store format 2, which version 0.2 wrote."""

import sqlite3
from base64 import b64decode
from pathlib import Path

from sudocad_rdf.database import originals
from sudocad_rdf.database.migration_steps import Old
from sudocad_rdf.database.packing import unpack
from sudocad_rdf.database.revision import Revision
from sudocad_rdf.storage import decision_journal

_RECORD = "iri, kind, identifier, format, syntax, file, digest, recipe, data"


def apply_journal(folder: Path, db: sqlite3.Connection) -> None:
    """Writes the decisions that were waiting into the old tables, since their steps are written for those.

    The steps that only bring the indexes in line are left out, because the migration fills the indexes again.
    """
    found, revision = decision_journal.entries(folder), Revision(db)
    for kind, *values in decision_journal.steps(db, found):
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
        decision_journal.mark_taken(db, found)


def copy_records(revision: Revision, old: Old) -> None:
    """Originals move into blocks. A record's stored triples go when it is indexed, if it can be mapped again."""
    db = revision.db
    recipe_column = "recipe" if old.format == 2 else "''"
    sql = f"SELECT id, iri, graph, kind, identifier, format, syntax, file, {recipe_column}, data FROM old_record"
    for row, *described, file, recipe, data in db.execute(sql):
        db.execute(
            "INSERT INTO record (id, iri, graph, kind, identifier, format, syntax, digest, origin)"
            " VALUES (?, ?, ?, ?, ?, ?, ?, x'', ?)",
            (row, *described, originals.origin(db, file, recipe)),
        )
        originals.write(db, row, unpack(data))
    db.execute("DELETE FROM triples WHERE graph = 'profiles'")
