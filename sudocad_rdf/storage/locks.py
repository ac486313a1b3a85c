"""Locks between processes. SQLite's own file locks work on every system, and vanish with a killed process."""

import logging
import os
import sqlite3
import time
from pathlib import Path
from typing import Self

_log = logging.getLogger("sudocad_rdf")
_QUIET_SECONDS = 1.0  # a shorter wait is not worth a word


class Lock:
    """Used in a `with` statement, it is released at the end if it was taken."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._held: sqlite3.Connection | None = None

    @property
    def is_held(self) -> bool:
        return self._held is not None

    def take(self, *, shared: bool = False) -> bool:
        """False if someone else has it."""
        try:
            db = sqlite3.connect(self._path, 0, isolation_level=None, check_same_thread=False)
        except sqlite3.OperationalError as error:
            raise OSError(f"{self._path.name} cannot be written") from error
        try:
            db.execute("PRAGMA journal_mode = OFF")
            db.execute("BEGIN" if shared else "BEGIN EXCLUSIVE")
            db.execute("SELECT 1 FROM sqlite_master").fetchall()
        except sqlite3.DatabaseError as error:
            db.close()
            if error.sqlite_errorcode in (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CORRUPT):  # its content means nothing
                os.truncate(self._path, 0)
                return self.take(shared=shared)
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise OSError(f"{self._path.name} cannot be locked: {error}") from error
            return False
        self._held = db
        return True

    def wait(self, message: str = "", *, shared: bool = False) -> Self:
        began = time.monotonic()
        while not self.take(shared=shared):
            waited = time.monotonic() - began
            if message and waited > _QUIET_SECONDS:
                _log.warning(message)
                message = ""
            time.sleep(min(0.002 + waited / 10, 0.1))
        return self

    def release(self) -> None:
        if self._held:
            self._held.close()
            self._held = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.release()
