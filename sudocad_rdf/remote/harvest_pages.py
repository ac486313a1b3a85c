"""The pages of a harvest that is under way, kept in a file of their own so that it can be taken up again."""

import json
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path

from sudocad_rdf.errors import SudocadError
from sudocad_rdf.remote.answer_cache import timestamp

# `fresh` counts the records that no earlier page had. A record with no `data` is deleted at the source.
_SCHEMA = """
CREATE TABLE IF NOT EXISTS page (request TEXT, place TEXT, following TEXT, at TEXT, skipped INTEGER, fresh INTEGER);
CREATE TABLE IF NOT EXISTS record (identifier TEXT UNIQUE, data BLOB);
"""


class Journal:
    """The pages of any other request are forgotten."""

    def __init__(self, db: sqlite3.Connection, request: str) -> None:
        self._db, self._request = db, request
        if db.execute("SELECT 1 FROM page WHERE request != ?", (request,)).fetchone():
            self.forget()

    def forget(self) -> None:
        self._db.executescript("BEGIN; DELETE FROM page; DELETE FROM record; COMMIT;")

    def count(self) -> int:
        return int(self._db.execute("SELECT count(data) FROM record").fetchone()[0])

    def following(self) -> str | None:
        """Where the next page starts: None before the first, and empty after the last."""
        last = self._db.execute("SELECT following FROM page ORDER BY rowid DESC").fetchone()
        return str(last[0]) if last else None

    def goes_round(self) -> bool:
        """Some repositories keep one token for a whole harvest, so a repeated token alone proves nothing."""
        last = "SELECT following, fresh FROM page ORDER BY rowid DESC LIMIT 1"
        sql = f"SELECT 1 FROM ({last}) WHERE NOT fresh AND following IN (SELECT place FROM page)"
        return bool(self._db.execute(sql).fetchone())

    def keep(self, place: str, following: str, records: Mapping[str, bytes | None], skipped: int) -> int:
        """Gives the change in the number of records."""
        db = self._db
        sql = "SELECT count(data), count(*) FROM record WHERE identifier IN (SELECT value FROM json_each(?))"
        held, known = db.execute(sql, (json.dumps(list(records)),)).fetchone()
        with db:
            sql = "INSERT INTO record VALUES (?, ?) ON CONFLICT DO UPDATE SET data = excluded.data"
            db.executemany(sql, records.items())
            entry = (self._request, place, following, timestamp()[:19] + "Z", skipped, len(records) - known)
            db.execute("INSERT INTO page VALUES (?, ?, ?, ?, ?, ?)", entry)
        return sum(data is not None for data in records.values()) - int(held)

    def totals(self) -> tuple[str, int, int]:
        """When the first page came, and how many records were deleted and skipped."""
        fetched, skipped = self._db.execute("SELECT min(at), total(skipped) FROM page").fetchone()
        (deleted,) = self._db.execute("SELECT count(*) FROM record WHERE data IS NULL").fetchone()
        return fetched, deleted, int(skipped)

    def records(self, limit: int) -> Iterator[bytes]:
        sql = "SELECT data FROM record WHERE data NOT NULL ORDER BY rowid LIMIT ?"
        return (data for (data,) in self._db.execute(sql, (limit,)))

    def deleted(self) -> list[str]:
        return [name for (name,) in self._db.execute("SELECT identifier FROM record WHERE data IS NULL ORDER BY rowid")]


@contextmanager
def journal_at(path: Path, request: str) -> Iterator[Journal]:
    """A journal that holds nothing is not left behind."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(path, timeout=0.5)) as db:
            db.execute("PRAGMA locking_mode = EXCLUSIVE")
            db.executescript(f"BEGIN EXCLUSIVE; {_SCHEMA} COMMIT;")
            journal = Journal(db, request)
            try:
                yield journal
            except BaseException:
                if journal.following() is None:
                    db.close()
                    path.unlink()
                raise
    except FileExistsError as error:
        raise SudocadError(f"{path.parent}: cannot be written: a file stands in place of this folder") from error
    except (OSError, sqlite3.DatabaseError) as error:
        raise SudocadError(f"{path}: cannot be written: {getattr(error, 'strerror', None) or error}") from error
