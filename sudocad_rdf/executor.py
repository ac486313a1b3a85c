"""Runs independent tasks in this process, in a pool of processes, or on a Dask cluster."""

import gc
import logging
import multiprocessing
import os
import pickle
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Future, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from itertools import chain, islice
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import Any, Generic, Self, TypeVar

from sudocad_rdf.errors import SudocadError

Task = TypeVar("Task")
Result = TypeVar("Result")
# Called with a stage's name, how much is done, and how much there is to do if that is known.
Progress = Callable[[str, int, int | None], None]
CONNECT_SECONDS = 10
LOST_SECONDS = 30  # for which a cluster may be silent, or without workers, in the middle of a job
_ASK_SECONDS = 3
_SPOOLED_BYTES = 2**25
_DIED = "a worker process died, perhaps for lack of memory; try --jobs 1"
_THREADS = Path("/proc/self/task")
_forked: dict[int, ProcessPoolExecutor] = {}  # the pool that no executor has taken yet, by its size


def no_progress(stage: str, done: int, total: int | None) -> None:
    pass


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def collect_less_often() -> None:
    """Batches make millions of small objects that live until the batch ends, so the default collector wastes time."""
    gc.set_threshold(200_000, 20, 20)


def _start_worker() -> None:
    gc.freeze()  # The collector need not walk what was imported or inherited.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _run(function: Callable[[Task], Result], task: Task) -> Result:
    """What a task makes lives until it ends, so a collection during it would free nothing."""
    gc.disable()
    try:
        return function(task)
    finally:
        gc.collect(0)


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


@contextmanager
def forked_workers(jobs: int) -> Iterator[None]:
    """Forks the workers of the next executor, so that they need not import the package and read the ontology again.

    A command calls it before it opens the store, whose locks a fork would inherit. Forking is safe only in a process
    that has one thread. Where that cannot be told, as outside Linux, the executor starts new processes instead.
    """
    if jobs > 1 and _THREADS.is_dir() and len(list(_THREADS.iterdir())) == 1:
        pool = _forked[jobs] = ProcessPoolExecutor(jobs, multiprocessing.get_context("fork"), _start_worker)
        pool.submit(int)  # A pool forks all its workers at its first task.
    try:
        yield
    finally:
        if unused := _forked.pop(jobs, None):
            unused.shutdown()


class Spool(Generic[Result]):
    """Keeps what one pass of a job gives for the next pass. It waits on disk once it is large."""

    def __init__(self) -> None:
        self._file, self._size = SpooledTemporaryFile(_SPOOLED_BYTES), 0  # noqa: SIM115

    def add(self, result: Result) -> None:
        pickle.dump(result, self._file)
        self._size += 1

    def __iter__(self) -> Iterator[Result]:
        self._file.seek(0)
        return (pickle.load(self._file) for _ in range(self._size))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()


class Executor:
    """A task carries all its data, so a worker never opens the store."""

    def __init__(self, jobs: int = 1, scheduler: str | None = None) -> None:
        self._jobs = jobs
        self._pool: ProcessPoolExecutor | None = None
        self._cluster = _Cluster(scheduler) if scheduler else None

    def map(self, function: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
        """Results in the order of the tasks, of which only a few are in flight at once."""
        tasks = iter(tasks)
        fewest = 2 if self._jobs in _forked else 3  # Fewer tasks than this do not pay for the other processes.
        first = [] if self._pool else list(islice(tasks, fewest))
        tasks = chain(first, tasks)
        if self._cluster:
            yield from self._cluster.map(function, tasks)
        elif self._jobs == 1 or (len(first) < fewest and not self._pool):
            yield from map(function, tasks)
        else:
            pool = self._pool = self._pool or _forked.pop(self._jobs, None) or self._spawned()
            try:
                yield from _in_order(lambda task: pool.submit(_run, function, task), tasks, 2 * self._jobs)
            except BrokenExecutor as error:
                raise SudocadError(_DIED) from error

    def _spawned(self) -> ProcessPoolExecutor:
        """A pool of new processes. One that was forked now would inherit the store's locks and threads."""
        return ProcessPoolExecutor(self._jobs, multiprocessing.get_context("spawn"), _start_worker)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)
        if self._cluster:
            self._cluster.close()


def _in_order(
    submit: Callable[[Task], Any], tasks: Iterable[Task], window: int, result: Callable[[Any], Any] = Future.result
) -> Iterator[Any]:
    running: deque[Any] = deque()
    for task in tasks:
        running.append(submit(task))
        if len(running) >= window:
            yield result(running.popleft())
    while running:
        yield result(running.popleft())


class _Cluster:
    """Dask would wait for ever for a worker, and logs pages about a scheduler that has gone."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError as error:
            raise SudocadError("--scheduler needs Dask: install SudocAD with its `dask` extra") from error
        for name in "distributed", "tornado":
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)
        self._address = address
        try:
            self._client: Any = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise SudocadError(f"no Dask scheduler answers at {address}") from error
        try:
            self._width = max(2, self._threads(CONNECT_SECONDS))
        except SudocadError:
            self.close()
            raise

    def _threads(self, patience: float) -> int:
        """How many the workers have. Raises if there is none for that many seconds."""
        client, deadline = self._client, time.monotonic() + patience
        while True:
            threads = None
            with suppress(OSError, CancelledError, RuntimeError, AttributeError):  # a lost scheduler becomes None
                threads = client.sync(client.scheduler.ncores, callback_timeout=_ASK_SECONDS)
            if threads:
                return int(sum(threads.values()))
            if time.monotonic() > deadline or client.status == "closed":
                fault = "no longer answers" if threads is None else "has no worker"
                raise SudocadError(f"the Dask scheduler at {self._address} {fault}")
            time.sleep(0.2)

    def map(self, function: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
        def submit(task: Task) -> Any:
            if self._client.status != "running":
                raise SudocadError(f"the Dask scheduler at {self._address} no longer answers")
            return self._client.submit(function, task, pure=False)

        return _in_order(submit, tasks, 2 * self._width, self._result)

    def _result(self, future: Any) -> Any:
        from distributed import KilledWorker

        while True:
            try:
                return future.result(_ASK_SECONDS)
            except TimeoutError:
                self._threads(LOST_SECONDS)
            except (CancelledError, OSError) as error:
                raise SudocadError(f"the Dask scheduler at {self._address} no longer answers") from error
            except KilledWorker as error:
                raise SudocadError("Dask workers keep dying on one task, perhaps for lack of memory") from error

    def close(self) -> None:
        with suppress(OSError, CancelledError):
            self._client.close(timeout=_ASK_SECONDS)
