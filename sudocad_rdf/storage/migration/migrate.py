"""Brings a store of an earlier format to today's.

It is one transaction, so a kill leaves the old store or the new one. The kept tables are copied by their columns'
names and the derived ones are filled again, so a new table or column needs no line here. The other steps are
listed in `database/migration_steps.py`.
"""

import logging
import shutil
import sqlite3
from contextlib import suppress
from pathlib import Path
from pkgutil import resolve_name

from sudocad_rdf.database import checksums, originals, schema
from sudocad_rdf.database.change_log import note_change
from sudocad_rdf.database.migration_steps import STEPS, Old
from sudocad_rdf.database.packing import unpack
from sudocad_rdf.database.revision import Revision
from sudocad_rdf.executor import Executor, Progress
from sudocad_rdf.loading.reindex import by_recipe, derive
from sudocad_rdf.storage.folder import mark
from sudocad_rdf.storage.migration import format_1, format_2

_log = logging.getLogger("sudocad_rdf")


def migrate(folder: Path, db: sqlite3.Connection, progress: Progress, shown: Path | None = None) -> None:
    """The caller holds both locks. It also finishes a migration that was cut off after its commit."""
    found = db.execute("PRAGMA user_version").fetchone()[0] or 1
    if found < schema.FORMAT:
        shown = shown or folder
        _log.warning(f"{shown}: bringing the store to format {schema.FORMAT}, which earlier versions cannot open")
        db.execute("BEGIN IMMEDIATE")
        try:
            _convert(folder, Revision(db), found, progress)
            db.commit()
        except BaseException:
            db.rollback()
            raise
        with suppress(sqlite3.OperationalError):  # without the room for it, the file merely stays larger
            db.execute("VACUUM")
    db.execute("PRAGMA journal_mode = WAL")
    for path in format_1.graph_folder(folder, db), folder / "snapshots":
        shutil.rmtree(path, ignore_errors=True)
    mark(folder)


def _convert(folder: Path, revision: Revision, found: int, progress: Progress) -> None:
    db = revision.db
    if found == 1:
        map_again = format_1.keep_graph(folder, db, progress)
    else:
        format_2.apply_journal(folder, db)
        map_again = by_recipe
    old = Old(found, _set_aside(db))
    schema.create_tables(db)
    # With no history, the graph of the old format is taken for another store's, and is made anew.
    not_copied = {"change", *(table for step in STEPS for table in step.instead_of)}
    for table in schema.tables("kept") + schema.tables("decided"):
        if table in old.tables - not_copied:
            known = schema.columns(db, f"old_{table}")
            names = ", ".join(f'"{name}"' for name in schema.columns(db, table) if name in known)
            db.execute(f"INSERT INTO {table} ({names}) SELECT {names} FROM old_{table}")
    _take_steps(revision, old, early=True)
    kept = derive(revision, Executor(), progress, map_again).kept
    _take_steps(revision, old, early=False)
    for table in old.tables:
        db.execute(f"DROP TABLE old_{table}")
    if kept and found == 1:
        _log.warning(
            f"{folder}: records that keep their triples, since today's mappers would give others: {kept:,}."
            " Give their files again to have them read as they are today"
        )
    for (packed,) in db.execute("SELECT data FROM triples"):
        unpack(packed)  # which fails on old damage, before the new checksums would vouch for it
    originals.pack_loose(db)
    note_change(db)
    checksums.reset(db)


def _take_steps(revision: Revision, old: Old, *, early: bool) -> None:
    for step in STEPS:
        if step.early == early:
            resolve_name(step.function)(revision, old)


def _set_aside(db: sqlite3.Connection) -> frozenset[str]:
    """Returns the names that the tables had. Indexes and triggers are dropped, so that their names are free."""
    sql = "SELECT type, name FROM sqlite_master WHERE sql NOT NULL AND name NOT LIKE 'sqlite%' ORDER BY type = 'table'"
    found = db.execute(sql).fetchall()
    for kind, name in found:
        db.execute(f"ALTER TABLE {name} RENAME TO old_{name}" if kind == "table" else f"DROP {kind} {name}")
    return frozenset(name for kind, name in found if kind == "table")
