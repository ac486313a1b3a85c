"""After a decision, the name's other mentions are linked again, so that those that it settles leave the queue."""

import logging
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from starlette.concurrency import run_in_threadpool

from sudocad_rdf.links.decisions import blocks_decided
from sudocad_rdf.matching.linker import link_task
from sudocad_rdf.matching.relink import save_again, tasks_again
from sudocad_rdf.storage import Store
from sudocad_rdf.web.service import Service

_log = logging.getLogger("sudocad_rdf")
# These are the seconds for which callers wait for the relinking to finish.
PAGE_WAIT = 0.15  # Most names take less, and the page of a crowded one is refreshed later.
LONG_WAIT = 30
_SHUTDOWN_WAIT = 5  # The service then stops anyway, since another process's job may hold the store.


class Relinker:
    """Links names again in the background. It holds the store only while it reads and while it saves."""

    def __init__(self, service: Service) -> None:
        self._service = service
        self._changed = threading.Condition()
        self._blocks: set[str] = set()  # those that have yet to be linked again
        self._is_working = False

    def schedule(self, store: Store, act: int) -> None:
        """Queue the names of an act to be linked again. Call it while holding the store, after the act is saved."""
        with self._changed:
            self._blocks |= blocks_decided(store.db, act)
            if self._blocks and not self._is_working:
                self._is_working = True
                threading.Thread(target=self._work, daemon=True).start()

    def wait(self, seconds: float | None = None) -> bool:
        """Whether the results have caught up with the decisions in that time. Never call it while holding the store."""
        with self._changed:
            return self._changed.wait_for(lambda: not self._is_working, seconds)

    @asynccontextmanager
    async def lifespan(self) -> AsyncIterator[None]:
        yield
        await run_in_threadpool(self.wait, _SHUTDOWN_WAIT)

    def _next(self) -> set[str]:
        with self._changed:
            blocks, self._blocks = self._blocks, set()
            self._is_working = bool(blocks)
            self._changed.notify_all()
            return blocks

    def _work(self) -> None:
        while blocks := self._next():
            try:
                while not self._link(blocks):
                    pass
            except Exception:
                _log.exception("some names could not be linked again; drop their file again")

    def _link(self, blocks: set[str]) -> bool:
        """Returns False, and saves nothing, if a job changed the records while they were being compared.

        A decision that is made in that time needs no such check, since it has its names linked once more.
        """
        service = self._service
        with service.reading() as store:
            jobs, tasks = service.jobs, list(tasks_again(store, blocks, service.linker))
        linked = [(run, link_task(work)) for run, work in tasks]
        if linked:
            with service.between_jobs() as store:
                if service.jobs != jobs:
                    return False
                with store.revise() as revision:
                    for run, results in linked:
                        save_again(revision, run, results)
        return True
