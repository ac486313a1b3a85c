"""What the services have answered, kept with its date, so that nothing is asked twice."""

import json
import re
import sqlite3
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any, NamedTuple

from sudocad_rdf.database import schema
from sudocad_rdf.errors import SudocadError
from sudocad_rdf.storage import Store

_REFRESH_BEGAN = "refresh"
QUESTION = "question"  # of a conversion
_RESUMABLE = timedelta(days=1)


class Answer(NamedTuple):
    at: str
    value: Any
    exists: bool
    successor: str
    loaded: bool


def timestamp(moment: datetime | None = None) -> str:
    return (moment or datetime.now(UTC)).strftime("%Y-%m-%dT%H:%M:%S.%fZ")


class Answers:
    """The one cache. Answers from before `since` count as missing."""

    def __init__(
        self, db: sqlite3.Connection, transaction: Callable[[], AbstractContextManager[object]], since: str = ""
    ) -> None:
        self._db, self._transaction, self._since = db, transaction, since
        self._together = False
        self._opened = timestamp()
        self.oldest = ""  # of the earlier runs' answers that were used

    def get(self, kind: str, key: str, any_age: bool = False) -> Answer | None:
        row = self._db.execute(
            "SELECT at, value, data NOT NULL, successor, loaded FROM answer WHERE kind = ? AND key = ? AND at >= ?",
            (kind, key, "" if any_age else self._since),
        ).fetchone()
        if row is None:
            return None
        if not any_age and row[0] < (self.oldest or self._opened):
            self.oldest = row[0]
        return Answer(row[0], json.loads(row[1]), bool(row[2]), row[3], bool(row[4]))

    def holds(self, kind: str, key: str) -> bool:
        return bool(self._db.execute("SELECT 1 FROM answer WHERE kind = ? AND key = ?", (kind, key)).fetchone())

    @contextmanager
    def together(self) -> Iterator[None]:
        """One commit for all that a reply brought. Outside this block, each answer is committed as it comes."""
        if self._together:
            yield
            return
        self._together = True
        try:
            with self._transaction():
                yield
        finally:
            self._together = False

    def put(self, kind: str, key: str, value: object = None, data: bytes | None = None, successor: str = "") -> None:
        row = (kind, key, timestamp(), json.dumps(value), data and zlib.compress(data), successor)
        with self.together():
            self._db.execute("INSERT OR REPLACE INTO answer VALUES (?, ?, ?, ?, ?, ?, 0)", row)
            self._db.execute("UPDATE answer SET loaded = 0 WHERE kind = ? AND key = ?", (kind, successor))

    def data(self, kind: str, key: str) -> bytes:
        (data,) = self._db.execute("SELECT data FROM answer WHERE kind = ? AND key = ?", (kind, key)).fetchone()
        return zlib.decompress(data)

    def predecessors(self, kind: str, key: str) -> list[str]:
        sql = (
            "WITH RECURSIVE merged (key) AS (VALUES (:key) UNION SELECT answer.key FROM merged"
            " JOIN answer ON successor = merged.key AND kind = :kind) SELECT key FROM merged WHERE key != :key"
        )
        return [old for (old,) in self._db.execute(sql, {"kind": kind, "key": key})]

    def mark_loaded(self, kind: str, key: str) -> None:
        """Call it inside the revision that loads the record."""
        self._db.execute("UPDATE answer SET loaded = 1 WHERE kind = ? AND key = ?", (kind, key))


def answers_in_store(store: Store, refresh: bool) -> Answers:
    """Under `refresh`, earlier answers count as missing. A refresh that was cut off today goes on where it stopped."""
    since = ""
    if refresh:
        with store.revise():
            began = store.meta(_REFRESH_BEGAN)
            since = began if began > timestamp(datetime.now(UTC) - _RESUMABLE) else timestamp()
            store.set_meta(_REFRESH_BEGAN, since)
    return Answers(store.db, store.revise, since)


def finish_refresh(store: Store) -> None:
    with store.revise():
        store.set_meta(_REFRESH_BEGAN, "")


@contextmanager
def answers_in_folder(folder: Path | None) -> Iterator[Answers]:
    """For a job that has no store. With no folder, the answers last as long as the job."""
    path = folder / "answers.sqlite" if folder else ":memory:"
    try:
        if folder:
            folder.mkdir(parents=True, exist_ok=True)
        db = sqlite3.connect(path)
    except (OSError, sqlite3.Error) as error:
        raise SudocadError(f"{folder}: cannot be written: {getattr(error, 'strerror', None) or error}") from error
    try:
        with closing(db):
            db.executescript(re.sub("CREATE (TABLE|INDEX)", r"\g<0> IF NOT EXISTS", schema.text("kept", "answers")))
            answers = Answers(db, lambda: db)
            with answers.together():
                for file in folder.glob(f"{'[0-9a-f]' * 32}.json") if folder else ():  # as version 0.1 kept them
                    with suppress(OSError, ValueError):
                        if not answers.holds(QUESTION, file.stem):
                            answers.put(QUESTION, file.stem, list(json.loads(file.read_bytes())))
            yield answers
    except sqlite3.DatabaseError as error:
        raise SudocadError(f"{path}: {error}; delete it to ask the services again") from error


def own_row(db: sqlite3.Connection, iri: str, url: str) -> int | None:
    """The row of a catalogue record, unless it was fetched from `url`."""
    sql = (
        "SELECT any_record.id FROM any_record CROSS JOIN origin ON origin.id = origin WHERE any_record.id IN"
        " (SELECT id FROM record WHERE iri = ?1 UNION SELECT record FROM authority WHERE iri = ?1 || '/id')"
        " AND graph = 'catalogue' AND file != ?2"
    )
    row = db.execute(sql, (iri, url)).fetchone()
    return int(row[0]) if row else None


def persons_fetched(db: sqlite3.Connection, base: str) -> tuple[int, int]:
    """How many persons came from under an address, and how many there are."""
    fetched, persons = db.execute(
        "SELECT total(file LIKE ? || '%'), count(*) FROM any_record CROSS JOIN authority ON record = any_record.id"
        " CROSS JOIN origin ON origin.id = origin WHERE authority.kind = 'person'",
        (base,),
    ).fetchone()
    return int(fetched), persons
