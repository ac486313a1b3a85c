"""The store that the routes share, and the lock by which they take turns to use it."""

import subprocess
import sys
import threading
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from sudocad_rdf.catalogue.prepare import Mappings
from sudocad_rdf.errors import SudocadError
from sudocad_rdf.matching.linker import Linker
from sudocad_rdf.storage import Store
from sudocad_rdf.storage.store import faults

_RETRY_SECONDS, _KEEP_UP_SECONDS, _CLOSING_SECONDS = 0.5, 5, 10
_KEEP_UP = "from sudocad_rdf.storage.graph_folder import keep_up; keep_up()"


class _FairLock:
    """A lock that is granted in the order of asking, so that a long download cannot starve a page."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._queue: deque[int] = deque()

    def __enter__(self) -> None:
        with self._changed:
            self._queue.append(me := threading.get_ident())
            self._changed.wait_for(lambda: self._queue[0] == me)

    def __exit__(self, *_: object) -> None:
        with self._changed:
            self._queue.popleft()
            self._changed.notify_all()


class Service:
    """The store and settings that the routes share.

    `reading` blocks, so call it from a worker thread, and never inside itself. It does not wait for a long job, whether
    a page or another process started that job.
    """

    def __init__(self, store: Store, linker: Linker, mappings: Mappings, remote: bool = False) -> None:
        self.linker, self.mappings, self.remote = linker, mappings, remote
        self.jobs = 0  # grows whenever a job, or another process, has changed the store
        store.at_once = True
        self._store, self._seen = store, store.version
        self._access, self._job = _FairLock(), threading.Lock()
        self._closing = threading.Event()

    def _count_jobs(self) -> None:
        """Adds one to `jobs` if another connection has changed the store since the last call."""
        version = self._store.version
        self.jobs += self._seen[0] != version[0] and self._seen[1] != version[1]
        self._seen = version

    @contextmanager
    def reading(self) -> Iterator[Store]:
        """The store as it is at one moment, for a page or for a person's act."""
        with self._access, self._store.reading() as store:
            self._count_jobs()
            yield store

    @contextmanager
    def between_jobs(self) -> Iterator[Store]:
        """The store, for a short change. It waits until no job holds the write lock, and blocks no page meanwhile."""
        while True:
            with self._access, self._store.turn(wait=False) as is_free:
                if is_free:
                    self._count_jobs()
                    yield self._store
                    return
            self._closing.wait(_RETRY_SECONDS)
            self.stop_if_closing()

    @contextmanager
    def job(self) -> Iterator[Store]:
        """The store opened once more, for a long job. The pages see none of its work until it is committed."""
        with self._job, Store(self._store.folder, write=True) as store, store.turn():
            yield store
        with self._access:
            self._seen = (-1, -1)

    @contextmanager
    def graph(self) -> Iterator[Path]:
        """The folder of the graph with every change so far. It stays as it is until the block ends."""
        with faults(self._store.folder):
            generation = self._store.graphs.current(lambda *_: self.stop_if_closing())
        with generation.lock:
            yield generation.folder

    @contextmanager
    def syncing_graph(self) -> Iterator[None]:
        """Keep the graph up to date in the background during the block, so that a query seldom has to wait for it."""

        def keep_up() -> None:
            command = [sys.executable, "-P", "-c", _KEEP_UP, str(self._store.folder)]
            pause = _KEEP_UP_SECONDS
            while not self._closing.wait(pause):
                # A fault is ignored here, because the next query meets it too and reports it.
                with suppress(SudocadError), faults(self._store.folder):
                    if self._store.graphs.needs_work():
                        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
                            while process.poll() is None and not self._closing.wait(_RETRY_SECONDS):
                                pass
                            process.kill()
                        pause = 2 * pause if process.returncode else _KEEP_UP_SECONDS

        thread = threading.Thread(target=keep_up, daemon=True)
        thread.start()
        try:
            yield
        finally:
            self._closing.set()
            thread.join()

    def let_others_in(self) -> None:
        """Let other requests use the store between two steps of a long download, each of which has its own snapshot."""
        with self._store.between_readings():
            self._access.__exit__()
            self._access.__enter__()
        self.stop_if_closing()

    def stop_if_closing(self) -> None:
        if self._closing.is_set():
            raise SudocadError("the service is stopping")

    def close(self) -> None:
        """Stop a long job at its next step, and wait until the store is free."""
        self._closing.set()
        if self._job.acquire(timeout=_CLOSING_SECONDS):
            self._job.release()
        with self._access:
            pass
