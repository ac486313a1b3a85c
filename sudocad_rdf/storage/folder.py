"""A store's folder: telling it from any other, making one, and refusing one whose database is lost."""

import json
import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from sudocad_rdf.database import checksums, schema
from sudocad_rdf.database.change_log import note_change
from sudocad_rdf.database.schema import DATABASE, FORMAT
from sudocad_rdf.errors import DamageError, StoreError
from sudocad_rdf.formats.whole_files import whole

MARKER, JOURNAL, DROPPED, WRITE_LOCK = "sudocad.json", "waiting.sqlite", "dropped", "lock"
_DRAFT = ".draft"  # where a store is made or restored, before its files take their places
_CHECKED_WHOLE = 20_000_000  # bytes; a larger database is read through only by `check` and `backup`
_PAGE = 16_384  # a record's row fits in one, and a long job's log has few to look through


def marked_format(folder: Path, shown: Path | None = None) -> int | None:
    """None if there is no marker."""
    if not (folder / MARKER).is_file():
        return None
    try:
        found = int(json.loads((folder / MARKER).read_bytes())["format"])
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise StoreError(f"{shown or folder}: not a SudocAD store ({MARKER} cannot be read)") from error
    if found > FORMAT:
        raise _too_new(shown or folder, found)
    return found


def _too_new(path: Path, found: int) -> StoreError:
    return StoreError(f"{path}: store format {found} is newer than {FORMAT}; upgrade SudocAD")


def mark(folder: Path) -> None:
    with whole(folder / MARKER) as draft:
        draft.write_text(json.dumps({"format": FORMAT}) + "\n")


def is_vacant(folder: Path) -> bool:
    """Whether it is missing, empty, or holds only what was left when the making of a store was cut off."""
    if not folder.is_dir():
        return not folder.exists()
    moved = {JOURNAL, DROPPED} if (folder / _DRAFT / DATABASE).exists() else set()
    return {path.name for path in folder.iterdir()} <= {
        WRITE_LOCK,
        f"{WRITE_LOCK}-journal",
        _DRAFT,
        "lost+found",
        *moved,
    }


def is_store(folder: Path) -> bool:
    """The marker is written last, so a database with a lock file beside it is a store even without a marker."""
    return marked_format(folder) is not None or ((folder / DATABASE).is_file() and (folder / WRITE_LOCK).is_file())


def fresh_draft(folder: Path) -> Path:
    """Returns an empty folder in which to make a store. The caller holds the write lock of a vacant folder."""
    (folder / JOURNAL).unlink(missing_ok=True)
    for name in DROPPED, _DRAFT:
        shutil.rmtree(folder / name, ignore_errors=True)
    (folder / _DRAFT).mkdir()
    return folder / _DRAFT


def adopt_draft(folder: Path) -> None:
    """Moves the draft's files into the folder. The database is moved last, since that makes the folder a store."""
    for path in (folder / _DRAFT).rglob("*"):
        if path.is_file():
            with path.open("ab") as file:
                os.fsync(file.fileno())
    for name in DROPPED, JOURNAL, DATABASE:
        if (folder / _DRAFT / name).exists():
            (folder / _DRAFT / name).rename(folder / name)
    shutil.rmtree(folder / _DRAFT)
    mark(folder)


def make(folder: Path) -> None:
    with closing(schema.connect(fresh_draft(folder), create=True)) as db:
        db.execute("PRAGMA synchronous = OFF")
        db.execute(f"PRAGMA page_size = {_PAGE}")
        db.execute("PRAGMA journal_mode = OFF")
        db.execute("BEGIN")
        schema.create_tables(db)
        note_change(db)
        checksums.reset(db)
        db.commit()
        db.execute("PRAGMA journal_mode = WAL")
    adopt_draft(folder)


def open_database(folder: Path) -> tuple[sqlite3.Connection, int]:
    """Returns the database and its format.

    An empty file is refused first, since SQLite would take it for a new database and delete the log beside it.
    """
    size = (folder / DATABASE).stat().st_size if (folder / DATABASE).is_file() else None
    if not size:
        raise DamageError(folder, f"{DATABASE} is {'missing' if size is None else 'empty'}")
    db = schema.connect(folder)
    try:
        found = db.execute("PRAGMA user_version").fetchone()[0] or 1
        if found > FORMAT:
            raise _too_new(folder, found)
        if not db.execute("SELECT 1 FROM sqlite_master WHERE name = 'record'").fetchone():
            raise DamageError(folder, f"{DATABASE} has no records")
        if size < _CHECKED_WHOLE and (fault := first_fault(db, "quick_check")):
            raise DamageError(folder, f"{DATABASE}: {fault}")
    except BaseException:
        db.close()
        raise
    return db, found


def first_fault(db: sqlite3.Connection, check: str) -> str:
    (found,) = db.execute(f"PRAGMA main.{check}(1)").fetchone()
    return "" if found == "ok" else str(found).rpartition("\n")[2]
