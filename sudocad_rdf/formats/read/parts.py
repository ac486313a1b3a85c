"""The parts of records that are scattered over a dump. They wait on disk, since a dump can be larger than memory."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from sudocad_rdf.errors import InputError

Part = tuple[int, int, str | None, bytes]  # its rank among all the parts, its file, its mark, and its text


class Parts:
    """Texts by their subject. A part has a mark if it makes its subject a record. Call `sort` before asking for any."""

    def __init__(self) -> None:
        self._db = sqlite3.connect("", check_same_thread=False)
        self._db.executescript("PRAGMA journal_mode = OFF; CREATE TABLE part (subject, file, mark, text)")
        self._name = ""  # of the last file, which errors name

    def add(self, name: str, rows: Iterable[tuple[bytes, int, str | None, bytes]]) -> None:
        """Each row has a subject, the number of the file, a mark or None, and a text."""
        self._name = name
        with self._writing():
            self._db.executemany("INSERT INTO part VALUES (?, ?, ?, ?)", rows)

    def sort(self) -> None:
        with self._writing():
            self._db.execute("CREATE INDEX IF NOT EXISTS by_subject ON part (subject)")

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.OperationalError as error:
            raise InputError(f"{self._name}: cannot be sorted in the temporary folder ({error})") from error

    def __len__(self) -> int:
        return int(self._db.execute("SELECT max(rowid) FROM part").fetchone()[0] or 0)

    def __iter__(self) -> Iterator[tuple[bytes, int, bytes]]:
        """The subject, file and text of each part."""
        return self._db.execute("SELECT subject, file, text FROM part")

    def marked(self) -> Iterator[tuple[int, bytes, int, str]]:
        """The rank, subject, file and mark of each part that has a mark."""
        return self._db.execute("SELECT rowid, subject, file, mark FROM part WHERE mark IS NOT NULL")

    def of(self, subject: bytes) -> list[Part]:
        """The parts of one subject, in the order in which they came."""
        sql = "SELECT rowid, file, mark, text FROM part WHERE subject = ? ORDER BY rowid"
        return self._db.execute(sql, (subject,)).fetchall()

    def close(self) -> None:
        self._db.close()
