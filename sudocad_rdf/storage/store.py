"""An open store. SQLite holds all that cannot be derived, and a commit there is the change."""

import os
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Self

import pyoxigraph

from sudocad_rdf.database import checksums
from sudocad_rdf.database.change_log import latest_change
from sudocad_rdf.database.graph_views import EVERY_VIEW
from sudocad_rdf.database.revision import Revision
from sudocad_rdf.database.schema import DATABASE, FORMAT, check_sqlite
from sudocad_rdf.errors import DamageError, StoreError
from sudocad_rdf.executor import Progress, no_progress
from sudocad_rdf.storage import decision_journal
from sudocad_rdf.storage import folder as layout
from sudocad_rdf.storage.graph_folder import Generation, Graphs, damaged_graph, is_corruption
from sudocad_rdf.storage.locks import Lock

_CACHE_KB = 128_000


def _is_damage(error: BaseException) -> bool:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


@contextmanager
def faults(folder: Path) -> Iterator[None]:
    """Turns the failures of the disk, of SQLite and of Oxigraph into errors that a user can act on."""
    try:
        yield
    except sqlite3.DatabaseError as error:
        if _is_damage(error):
            raise DamageError(folder, str(error)) from error
        if not isinstance(error, sqlite3.OperationalError):
            raise
        raise StoreError(f"{folder}: {error}") from error
    except BrokenPipeError:
        raise
    except (OSError, RuntimeError) as error:
        if is_corruption(error):
            raise damaged_graph(folder, error) from error
        if isinstance(error, RuntimeError):
            raise
        raise StoreError(f"{folder}: {error.strerror or error}") from error


class Store:
    """Any number of processes may have it open, and one writes at a time. One thread at a time may use this object.

    Opened for reading, it shows the store as it was at that moment. While `at_once` is set, a revision does not wait
    for another process's long job, and goes to the journal of decisions instead: see `waiting`.
    """

    def __init__(
        self, folder: Path, *, write: bool = False, create: bool = False, progress: Progress = no_progress
    ) -> None:
        check_sqlite()
        self.folder, self.writable, self.at_once = folder, write or create, False
        self.graphs, self._progress = Graphs(folder), progress
        # A job holds the write lock from start to end. The decision lock is held only for the moment in which a
        # person's act is numbered and saved, in the store or in the journal.
        self._write_lock, self._decision_lock = Lock(folder / layout.WRITE_LOCK), Lock(folder / "desk.lock")
        self._graph: tuple[pyoxigraph.Store, Generation] | None = None
        self._overlaid: tuple[list[decision_journal.Entry], int] | None = None
        self._new = False
        with faults(folder):
            self._made_folder = not folder.exists()
            self._make(create)
            self.db, found = layout.open_database(folder)
            try:
                self._open(found)
            except BaseException:
                self.close()
                raise

    def _make(self, create: bool) -> None:
        if layout.is_store(self.folder):
            if not os.access(self.folder, os.W_OK):
                raise StoreError(f"{self.folder}: cannot be written, which its locks need even for reading")
            return
        if self._made_folder and not create:
            raise StoreError(f"{self.folder}: no such store; `sudocad load` makes one")
        if not (create and layout.is_vacant(self.folder)):
            raise StoreError(f"{self.folder}: not a SudocAD store")
        self.folder.mkdir(parents=True, exist_ok=True)
        with self._wait_to_write():
            if not layout.is_store(self.folder):
                layout.make(self.folder)
                self._new = True

    def _open(self, found: int) -> None:
        self.db.execute(f"PRAGMA cache_size = -{_CACHE_KB}")
        # Without a limit, the log of a long job would keep its size for as long as `serve` runs.
        self.db.execute(f"PRAGMA journal_size_limit = {_CACHE_KB * 100}")
        if found < FORMAT or layout.marked_format(self.folder) != FORMAT:
            from sudocad_rdf.storage.migration.migrate import migrate

            with self._wait_to_write(), self._decision_lock.wait():
                migrate(self.folder, self.db, self._progress)
        checksums.watch(self.db)
        self.refresh()
        if not self.writable:
            self._begin_reading()

    def _wait_to_write(self) -> Lock:
        return self._write_lock.wait(
            f"{self.folder}: another process is writing to the store; waiting for it to finish"
        )

    def meta(self, key: str, default: str = "") -> str:
        row = self.db.execute("SELECT value FROM meta WHERE key = ?", (key,)).fetchone()
        return str(row[0]) if row else default

    def set_meta(self, key: str, value: str) -> None:
        self.db.execute("INSERT OR REPLACE INTO meta VALUES (?, ?)", (key, value))

    @property
    def version(self) -> tuple[int, int]:
        """The first number changes with each commit by someone else, and the second with anyone's change."""
        return self.db.execute("PRAGMA data_version").fetchone()[0], latest_change(self.db).number

    @property
    def graph(self) -> pyoxigraph.Store:
        """The graph, brought up to date. That can take long. Do not keep it across a revision."""
        return self.open_graph()

    def open_graph(self, *, merge: bool = True, views: frozenset[str] = EVERY_VIEW) -> pyoxigraph.Store:
        """Returns the graph, with at least some of its views.

        `merge` first merges its files if they are many, which pays only before many look-ups.
        """
        if (
            self._graph
            and self._graph[1].change.number >= latest_change(self.db).number
            and views <= self._graph[1].views
        ):
            return self._graph[0]
        self._leave_graph()
        with faults(self.folder):
            if merge:
                self.graphs.current(self._progress, views=views).lock.release()
                self.graphs.merge(self._progress)
            generation = self.graphs.current(self._progress, views=views)
            try:
                self._graph = pyoxigraph.Store.read_only(str(generation.folder)), generation
            except (OSError, RuntimeError) as error:
                generation.lock.release()
                raise damaged_graph(self.folder, error) from error
            if not self.writable:  # The tables must not be older than the graph.
                self.db.commit()
                self._begin_reading()
        return self._graph[0]

    def remake_graph(self, progress: Progress = no_progress) -> None:
        self._leave_graph()
        with faults(self.folder):
            self.graphs.current(progress, anew=True).lock.release()
            self.graphs.merge(progress)

    def _leave_graph(self) -> None:
        if self._graph:
            lock, self._graph = self._graph[1].lock, None
            lock.release()

    def refresh(self) -> None:
        """Take in the decisions that a killed job has left waiting, or show those that wait for a running one."""
        if self._write_lock.is_held or self.db.in_transaction:
            return
        if decision_journal.entries(self.folder):
            with self._decision_lock:
                if self._decision_lock.take() and self._write_lock.take():
                    with self._write_lock:
                        self._take_in()
        self._begin_reading()
        self.db.commit()

    @contextmanager
    def reading(self) -> Iterator[Self]:
        """All that is read in the block is of one moment."""
        with faults(self.folder):
            if self.db.in_transaction or self._write_lock.is_held:
                yield self
                return
            self.refresh()
            self._begin_reading()
            try:
                yield self
            finally:
                self.db.commit()

    @contextmanager
    def between_readings(self) -> Iterator[None]:
        """Ends the snapshot of a `reading` block for the length of this one, and then takes a new snapshot."""
        self.db.commit()
        yield
        self.db.execute("BEGIN")

    def _begin_reading(self, *, overlaid: bool = False) -> list[decision_journal.Entry]:
        """Opens a transaction that shows the waiting decisions."""
        found = decision_journal.entries(self.folder)
        self.db.execute("BEGIN")
        self.db.execute("SELECT 1 FROM meta").fetchall()
        state = (found, self.db.execute("PRAGMA data_version").fetchone()[0]) if found or overlaid else None
        if state != self._overlaid:
            self._remove_overlay()
            if state:
                decision_journal.overlay(self.db, found)
        self._overlaid = state
        return found

    def _remove_overlay(self) -> None:
        self._overlaid = None
        decision_journal.remove_overlay(self.db)

    def _take_in(self, *, clear_journal: bool = True) -> None:
        """Applies the journal to the store. The caller holds the write lock.

        The journal may be cleared only under the decision lock too, since reviewers could otherwise be adding to it.
        """
        if self._overlaid:
            self._remove_overlay()
        if found := decision_journal.entries(self.folder):
            with self._transaction() as revision:
                decision_journal.take_in(revision, found)
            if clear_journal:
                decision_journal.clear(self.folder)

    @contextmanager
    def turn(self, *, wait: bool = True) -> Iterator[bool]:
        """Holds the write lock for a job of several revisions. Without `wait`, it yields whether the lock was free."""
        if not self.writable:
            raise StoreError(f"{self.folder}: the store is open for reading only")
        if self._write_lock.is_held or not (wait or self._write_lock.take()):
            yield self._write_lock.is_held
            return
        self.db.commit()
        with faults(self.folder), self._write_lock if self._write_lock.is_held else self._wait_to_write():
            with self._decision_lock.wait():
                self._take_in()
            try:
                yield True
            finally:
                # Most of the journal is applied before the decision lock is taken, so that reviewers do not wait for
                # it. If the disk is full, the journal is left for the next command.
                with suppress(OSError, sqlite3.OperationalError):
                    self._take_in(clear_journal=False)
                with self._decision_lock.wait(), self._write_lock, suppress(OSError, sqlite3.OperationalError):
                    self._take_in()

    @contextmanager
    def revise(self, *, long: bool = False) -> Iterator[Revision]:
        """Yields a revision, all of which is kept, or none.

        A `long` one leaves the decision lock free, so that reviewers can go on working. It may add no decision itself.
        """
        if self.at_once and not long and not self._write_lock.is_held:
            self.db.commit()
            with faults(self.folder), self._decision_lock.wait(), self._write_lock:
                if self._write_lock.take():
                    self._take_in()
                with self._transaction() if self._write_lock.is_held else self._waiting_transaction() as revision:
                    yield revision
        elif long:
            with self.turn(), faults(self.folder), self._without_acts(), self._transaction() as revision:
                yield revision
                self.graphs.trim_log(self.db)
                revision.has_changed = True  # The web service watches the change log to learn that a job has ended.
        else:
            with self.turn(), faults(self.folder), self._decision_lock.wait():
                self._take_in()
                with self._transaction() as revision:
                    yield revision

    @contextmanager
    def _transaction(self) -> Iterator[Revision]:
        self.db.execute("BEGIN IMMEDIATE")
        try:
            yield (revision := Revision(self.db))
            revision.finish()
            self.db.commit()
        except BaseException:
            self.db.rollback()
            raise

    @contextmanager
    def _waiting_transaction(self) -> Iterator[Revision]:
        try:
            with decision_journal.revise(self.folder, self.db, self._begin_reading(overlaid=True)) as revision:
                yield revision
            self.db.commit()
        except BaseException:
            self.db.rollback()
            self._remove_overlay()
            raise

    @contextmanager
    def _without_acts(self) -> Iterator[None]:
        """Refuses new acts and decisions, whose numbers could clash with those in the journal."""
        for table in ("act", "decision"):
            refusal = "SELECT RAISE(ABORT, 'a long revision cannot add a decision');"
            self.db.execute(f"CREATE TEMP TRIGGER no_{table} BEFORE INSERT ON main.{table} BEGIN {refusal} END")
        try:
            yield
        finally:
            for table in ("act", "decision"):
                self.db.execute(f"DROP TRIGGER temp.no_{table}")

    def close(self) -> None:
        self._leave_graph()
        self.db.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _: object, failure: BaseException | None, __: object) -> None:
        """A store that was made for work that failed is removed again, unless someone else has come to use it."""
        with faults(self.folder), self._write_lock:
            is_unused = failure and self._new and self._write_lock.take() and latest_change(self.db).number == 1
            self.close()
            if is_unused and not (self.folder / f"{DATABASE}-wal").exists():
                self._write_lock.release()
                shutil.rmtree(self.folder, ignore_errors=True)
                if not self._made_folder:
                    self.folder.mkdir(exist_ok=True)
            for cause in failure, failure and failure.__cause__:
                if cause and not isinstance(failure, StoreError) and (is_corruption(cause) or _is_damage(cause)):
                    raise cause
            if isinstance(failure, sqlite3.OperationalError):
                raise failure
