"""What people decide while a long job has the store.

SQLite has one writer at a time, and a job is one transaction so that it is kept whole or not at all. A reviewer cannot
wait for that. Their revision runs on temporary copies of the small tables of `schema/decided`, and its steps are
committed to a journal of their own. Every reader lays the journal over the store, and whoever next holds the write
lock applies the steps to the store.
"""

import re
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import msgspec

from sudocad_rdf.catalogue.mapped import Mapped
from sudocad_rdf.catalogue.profiles import refresh_profiles
from sudocad_rdf.database import schema
from sudocad_rdf.database.revision import Revision
from sudocad_rdf.errors import DamageError, StoreError
from sudocad_rdf.executor import Executor
from sudocad_rdf.links import current_links, decisions
from sudocad_rdf.links.retired_authorities import records_reaching
from sudocad_rdf.loading.index import Index
from sudocad_rdf.storage.folder import JOURNAL

_TAKEN = "waited"  # the key, in the store's settings, of the last entry that it has taken in
_WRITES = (sqlite3.SQLITE_INSERT, sqlite3.SQLITE_UPDATE, sqlite3.SQLITE_DELETE)
_NOT_DAMAGE = (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_READONLY)
Entry = tuple[int, str]  # a revision's number, and its steps


def entries(folder: Path, shown: Path | None = None) -> list[Entry]:
    """Returns the journal's entries, or raises DamageError.

    Call it before reading the store. An entry that moves into the store meanwhile is then seen twice, and skipped by
    its number. In the other order it would be missed.
    """
    if not (folder / JOURNAL).exists():
        return []
    try:
        with closing(schema.connect(folder, JOURNAL)) as journal:
            is_made = journal.execute("SELECT 1 FROM sqlite_master").fetchone()
            rows = journal.execute("SELECT id, steps FROM entry ORDER BY id").fetchall() if is_made else []
        return [_checked(number, saved) for number, saved in rows]
    except (sqlite3.DatabaseError, ValueError) as error:
        if getattr(error, "sqlite_errorcode", 0) & 0xFF in _NOT_DAMAGE:
            raise
        raise DamageError(shown or folder, f"{JOURNAL}, which has the latest decisions, fails its checksum") from error


def _with_checksum(number: int, text: str) -> str:
    return f"{zlib.crc32(f'{number} {text}'.encode()):08x}{text}"


def _checked(number: int, saved: object) -> Entry:
    if isinstance(saved, str) and saved.startswith('[["'):  # format 2 had no checksums
        return number, saved
    if not isinstance(saved, str) or saved != _with_checksum(number, saved[8:]):
        raise ValueError(number)
    return number, saved[8:]


def clear(folder: Path) -> None:
    with closing(schema.connect(folder, JOURNAL)) as journal:
        journal.execute("DELETE FROM entry")


def _taken(db: sqlite3.Connection) -> int:
    return int(db.execute("SELECT coalesce((SELECT value FROM meta WHERE key = ?), 0)", (_TAKEN,)).fetchone()[0])


def steps(db: sqlite3.Connection, found: list[Entry]) -> list[list[Any]]:
    taken = _taken(db)
    return [step for number, entry in found if number > taken for step in msgspec.json.decode(entry)]


def _copied() -> tuple[str, ...]:
    return (*schema.tables("decided"), "alias")  # a person's merge takes effect through `alias`


def overlay(db: sqlite3.Connection, found: list[Entry]) -> None:
    """Shows the journal's decisions in temporary copies of the tables, which hide the store's tables of those names."""
    for table in _copied():
        sql = "SELECT sql FROM main.sqlite_master WHERE tbl_name = ? AND type = ? AND sql NOT NULL"
        (definition,) = db.execute(sql, (table, "table")).fetchone()
        db.execute(definition.replace("TABLE", "TEMP TABLE", 1))
        db.execute(f"INSERT INTO temp.{table} SELECT * FROM main.{table}")
        for (index,) in db.execute(sql, (table, "index")).fetchall():
            db.execute(re.sub(r"INDEX\s+", "INDEX temp.", index, count=1))
    for kind, *values in steps(db, found):
        if kind == "sql":
            db.execute(values[0])
    _show_links(db, found)


def _show_links(db: sqlite3.Connection, found: list[Entry]) -> None:
    """Lays the links that some entries have changed over the table of current links."""
    taken = steps(db, found)
    records = [values[0] for kind, *values in taken if kind == "follow_decisions"]
    merged = [iri for kind, *values in taken if kind == "follow_retired" for iri in values[0]]
    decided, linked = records_reaching(db, merged) if merged else ([], [])
    current_links.show_pending(db, [*linked, *decisions.bearing_on(db, [*records, *decided])])


def remove_overlay(db: sqlite3.Connection) -> None:
    current_links.hide_pending(db)
    for table in _copied():
        db.execute(f"DROP TABLE IF EXISTS temp.{table}")


def _watch(db: sqlite3.Connection, table: str) -> Iterator[tuple[str, str]]:
    """The triggers that write each change to a table down as SQL, by event."""
    described = db.execute("SELECT name, pk FROM pragma_table_info(?, 'temp')", (table,)).fetchall()
    keys = [name for name, is_key in described if is_key] or [name for name, _ in described]
    values = " || ', ' || ".join(f'quote(NEW."{name}")' for name, _ in described)
    tests = " || ' AND ' || ".join(f"""'"{name}" IS ' || quote(OLD."{name}")""" for name in keys)
    add = f"INSERT INTO step VALUES (json_array('sql', 'INSERT OR REPLACE INTO {table} VALUES (' || {values} || ')'));"
    remove = f"INSERT INTO step VALUES (json_array('sql', 'DELETE FROM {table} WHERE ' || {tests}));"
    yield from (("INSERT", add), ("DELETE", remove), ("UPDATE", remove + add))


@contextmanager
def revise(folder: Path, db: sqlite3.Connection, found: list[Entry]) -> Iterator[Revision]:
    """`db` has its transaction open and the overlay of `found` in place. The new entry is added to `found`."""
    db.execute("CREATE TEMP TABLE IF NOT EXISTS step (value TEXT)")
    triggers = {(table, event): body for table in _copied() for event, body in _watch(db, table)}
    for (table, event), body in triggers.items():
        db.execute(f"CREATE TEMP TRIGGER {table}_{event} AFTER {event} ON temp.{table} BEGIN {body} END")
    revision = Revision(db, is_waiting=True)
    Index(revision)  # which makes the table `stale`
    db.set_authorizer(
        lambda action, _, __, where, ___: sqlite3.SQLITE_DENY if action in _WRITES and where == "main" else 0
    )
    try:
        yield revision
    except sqlite3.DatabaseError as error:
        if getattr(error, "sqlite_errorcode", None) != sqlite3.SQLITE_AUTH:
            raise
        raise StoreError("the store is busy with a long job, and this has to wait for its end") from error
    finally:
        db.set_authorizer(None)
    revision.postpones("stale", [iri for (iri,) in db.execute("DELETE FROM stale RETURNING authority").fetchall()])
    noted = ",".join(value for (value,) in db.execute("SELECT value FROM step ORDER BY rowid"))
    db.execute("DELETE FROM step")
    for table, event in triggers:
        db.execute(f"DROP TRIGGER temp.{table}_{event}")
    entry = max(_taken(db), found[-1][0] if found else 0) + 1, f"[{noted}]"
    _show_links(db, [entry])
    with closing(schema.connect(folder, JOURNAL, create=True)) as journal:
        journal.execute("CREATE TABLE IF NOT EXISTS entry (id INTEGER PRIMARY KEY, steps TEXT NOT NULL)")
        journal.execute("INSERT INTO entry VALUES (?, ?)", (entry[0], _with_checksum(*entry)))
    found.append(entry)


def take_in(revision: Revision, found: list[Entry]) -> None:
    """Applies the journal's steps to the store itself."""
    db, index = revision.db, Index(revision)
    for kind, *values in steps(db, found):
        if kind == "sql":
            db.execute(values[0])
        elif kind == "put":
            revision.put(*values)
        elif kind == "changed":
            revision.changed(*values)
        elif kind == "stale":
            db.executemany("INSERT OR IGNORE INTO stale VALUES (?)", [(iri,) for iri in values[0]])
        else:
            index.flush()
            index = Index(revision)  # which looks again whether anything is decided
            if kind == "record":
                index.put(values[0], msgspec.convert(values[1], Mapped))
            else:
                getattr(index, kind)(*values)
    index.flush()
    refresh_profiles(revision, Executor())
    mark_taken(db, found)


def mark_taken(db: sqlite3.Connection, found: list[Entry]) -> None:
    db.execute("INSERT OR REPLACE INTO meta VALUES (?, ?)", (_TAKEN, max(_taken(db), found[-1][0])))
