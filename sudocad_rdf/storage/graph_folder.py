"""The Oxigraph graph, which follows the change log. It holds nothing of its own, so it can be deleted.

Oxigraph allows no reader beside its writer. So whoever is about to read brings the graph up to date, closes it, and
opens it for reading under a shared lock. If it is being read already, a copy is brought up to date: a new generation.

A graph always has the stored triples. Each view is built when it is first asked for, and then kept up to date.
"""

import hashlib
import os
import shutil
import sqlite3
import sys
from contextlib import ExitStack, closing, suppress
from functools import cache
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import msgspec
import pyoxigraph
from pyoxigraph import RdfFormat

from sudocad_rdf.database import change_log, schema
from sudocad_rdf.database.change_log import Change, Log, latest_change
from sudocad_rdf.database.graph_views import EVERY_VIEW
from sudocad_rdf.errors import StoreError
from sudocad_rdf.executor import Executor, Progress, cores, no_progress
from sudocad_rdf.formats.whole_files import whole
from sudocad_rdf.resources import ontology_files
from sudocad_rdf.storage import graph_sync
from sudocad_rdf.storage.locks import Lock
from sudocad_rdf.vocabulary import GRAPH

_STATE = "followed.json"  # format 2 had another name, so its graph is swept away unread
_LAYERS = 12  # before they are merged
_LARGE_BATCH = 5  # the layers that a full batch of a new view counts for
_FAR_BEHIND = 2_000  # keys; fewer are caught up with while a query waits


class _State(NamedTuple):
    """While work goes on, `files` is empty. A graph whose work was cut off is made anew."""

    change: Change
    ontology: str
    files: dict[str, int]  # sizes by name
    layers: int = 0  # of files that came since they were last merged; a look-up goes through each
    views: frozenset[str] = frozenset()  # those that it holds


class Generation(NamedTuple):
    """A graph that stays as it is until `lock` is released. Any process may open its folder for reading."""

    folder: Path
    change: Change
    lock: Lock
    views: frozenset[str]


def damaged_graph(store: Path, cause: object) -> StoreError:
    cause = " ".join(str(cause).split())[:150]
    return StoreError(
        f"{store}: the graph is damaged ({cause}). Nothing is lost: `sudocad rebuild --store {store}` makes it anew"
    )


@cache
def _ontology() -> tuple[bytes, str]:
    text = b"\n".join(path.read_bytes() for path in ontology_files())
    return text, hashlib.sha256(text).hexdigest()


class Graphs:
    """The generations of a store's graph. `jobs` is the number of processes that may map records for it."""

    def __init__(self, store: Path, jobs: int = 1) -> None:
        self._store, self._folder, self.jobs = store, store / "graph", jobs

    def current(
        self, progress: Progress = no_progress, *, anew: bool = False, views: frozenset[str] = EVERY_VIEW
    ) -> Generation:
        """The graph with every change that is committed by now, and with at least some views."""
        self._folder.mkdir(exist_ok=True)
        waiting = f"{self._store}: another process is bringing the graph up to date; waiting for it"
        with Lock(self._folder / "lock").wait(waiting), closing(schema.connect(self._store)) as db:
            db.execute("BEGIN")
            change, number = latest_change(db), self._newest()
            state = None if anew else self._checked(number)
            if not (state and state.files and state[:2] == (change, _ontology()[1]) and views <= state.views):
                number, state = self._follow(db, number, state, views, progress)
            self._sweep(number)
            return Generation(self._path(number), change, self._lock(number).wait(shared=True), state.views)

    def merge(self, progress: Progress = no_progress) -> None:
        """Merge the graph's files if they are many, since they slow a join several times. Readers go on meanwhile."""
        with Lock(self._folder / "merging") as merging, ExitStack() as held:
            with Lock(self._folder / "lock").wait():
                state = self._checked(number := self._newest())
                if not (state and state.files and state.layers >= _LAYERS and merging.take()):
                    return
                fresh = self._fresh(number)
                held.enter_context(self._lock(fresh).wait())
            progress("Merging the graph's files", 0, None)
            pyoxigraph.Store(self._path(fresh)).optimize()
            with Lock(self._folder / "lock").wait():
                self._set_state(fresh, state._replace(files=self._files(fresh), layers=0))
                held.close()
                self._sweep(self._newest())

    def has_every_view(self) -> bool:
        with suppress(OSError):  # Another process may be replacing the generation.
            state = self._state(self._newest())
            return state is not None and state.views >= EVERY_VIEW
        return False

    def needs_work(self) -> bool:
        """Whether the graph lacks a view, is far behind the store, or has files to merge."""
        with closing(schema.connect(self._store)) as db:
            state, change = self._state(self._newest()), latest_change(db)
        if not (state and state.files and state.views >= EVERY_VIEW):
            return True
        return state.layers >= _LAYERS or change.keys - state.change.keys > _FAR_BEHIND

    def trim_log(self, db: sqlite3.Connection) -> None:
        """Drops the part of the change log that the graph does not need. Call it inside a revision."""
        state = None
        with suppress(StoreError, OSError):
            state = self._state(self._newest())
        change_log.trim(db, state.change if state else None)

    def _path(self, number: int) -> Path:
        return self._folder / str(number)

    def _lock(self, number: int) -> Lock:
        return Lock(self._folder / f"{number}.lock")

    def _numbers(self) -> set[int]:
        return {int(path.stem) for path in self._folder.glob("*") if path.stem.isascii() and path.stem.isdigit()}

    def _newest(self) -> int:
        return max((number for number in self._numbers() if (self._path(number) / _STATE).exists()), default=0)

    def _state(self, number: int) -> _State | None:
        try:
            return msgspec.json.decode((self._path(number) / _STATE).read_bytes(), type=_State) if number else None
        except msgspec.DecodeError as error:
            raise damaged_graph(self._store, f"{_STATE} cannot be read") from error

    def _set_state(self, number: int, state: _State) -> None:
        with whole(self._path(number) / _STATE) as draft:
            draft.write_bytes(msgspec.json.encode(state))

    def _files(self, number: int) -> dict[str, int]:
        """Returns the size of each of Oxigraph's files, other than its log and its lock."""
        files = os.scandir(self._path(number))
        return {file.name: file.stat().st_size for file in files if not file.name.startswith(("LO", ".", _STATE))}

    def _checked(self, number: int) -> _State | None:
        if state := self._state(number):
            found = self._files(number)
            for name, size in state.files.items():
                if found.get(name) != size:
                    fault = "has changed in size" if name in found else "is missing"
                    raise damaged_graph(self._store, f"graph/{number}/{name} {fault}")
        return state

    def _follow(
        self, db: sqlite3.Connection, number: int, state: _State | None, views: frozenset[str], progress: Progress
    ) -> tuple[int, _State]:
        """Returns the number and the state of the generation that is then up to date."""
        log = change_log.changes_since(db, state.change) if state and state.files else None
        gone = graph_sync.withdrawn_triples(db, log) if log else None
        if not log or gone is None:
            self._sweep(0)  # to make room
            fresh = self._fresh(None)
            return fresh, self._update(db, fresh, None, None, [], views, progress)
        with self._lock(number) as lock:
            target = number if lock.take() else self._fresh(number)
            return target, self._update(db, target, state, log, gone, views, progress)

    def _fresh(self, copied: int | None) -> int:
        """Returns the number of a new generation, empty or copied. Readers ignore it until it has a state."""
        fresh = max(self._numbers(), default=0) + 1
        self._path(fresh).mkdir()
        if copied:
            for name in self._files(copied):
                _copy(self._path(copied) / name, self._path(fresh) / name)
        return fresh

    def _update(
        self,
        db: sqlite3.Connection,
        number: int,
        old: _State | None,
        log: Log | None,
        gone: list[graph_sync.Text],
        views: frozenset[str],
        progress: Progress,
    ) -> _State:
        change, (ontology, digest) = latest_change(db), _ontology()
        known, layers, held = (old.ontology, old.layers, old.views) if old else ("", 0, frozenset[str]())
        self._set_state(number, _State(change, "", {}))
        graph = pyoxigraph.Store(self._path(number))
        try:
            if known != digest:
                graph.remove_graph(GRAPH.ontology)
                graph.load(ontology, RdfFormat.TURTLE, to_graph=GRAPH.ontology)
            if log and old and old.change != change:
                layers += graph_sync.add_triples(
                    graph, graph_sync.changed_triples(graph, db, log, gone, held), progress
                )
            if not log or views - held:
                with Executor(self.jobs) as executor:
                    stored = () if log else graph_sync.stored_triples(db)
                    texts = chain(stored, graph_sync.view_triples(db, views - held, executor))
                    layers += _LARGE_BATCH * (graph_sync.add_triples(graph, texts, progress) - 1) + 1
        finally:
            del graph  # which closes it
        self._set_state(number, state := _State(change, digest, self._files(number), layers, views | held))
        return state

    def _sweep(self, kept: int) -> None:
        for number in self._numbers() - {kept}:
            with self._lock(number) as lock:
                if not lock.take():
                    continue
                (self._path(number) / _STATE).unlink(missing_ok=True)
                shutil.rmtree(self._path(number), ignore_errors=True)
            (self._folder / f"{number}.lock").unlink(missing_ok=True)


def is_corruption(error: BaseException) -> bool:
    """Whether the error says that the graph is damaged. Oxigraph has no class of errors for that."""
    return isinstance(error, OSError | RuntimeError) and "Corruption" in str(error)


def _copy(source: Path, target: Path) -> None:
    """A table file never changes, so two generations can share it where the disk has hard links."""
    with suppress(OSError):
        if source.suffix == ".sst":
            os.link(source, target)
            return
    shutil.copyfile(source, target)


def keep_up() -> None:
    """The main function of the process in which `serve` has the graph follow, and which it may kill."""
    graphs = Graphs(Path(sys.argv[1]), cores())
    graphs.current().lock.release()
    graphs.merge()
