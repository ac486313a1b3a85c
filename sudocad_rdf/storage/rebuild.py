"""Making anew all that a store derives."""

from sudocad_rdf.catalogue import old_roles
from sudocad_rdf.executor import Executor, Progress, no_progress
from sudocad_rdf.links import last_reported
from sudocad_rdf.loading.reindex import RebuildSummary, derive
from sudocad_rdf.storage.integrity import verify
from sudocad_rdf.storage.store import Store


def rebuild(
    store: Store, jobs: int = 1, progress: Progress = no_progress, with_old_roles: bool | None = None
) -> RebuildSummary:
    """The indexes first, in one revision, and then the graph."""
    with Executor(jobs) as executor, store.revise(long=True) as revision:
        verify(store.folder, store.db, progress)
        with last_reported.noting_changes(store.db):  # Today's mappers may read a link otherwise.
            summary = derive(revision, executor, progress)
        if with_old_roles is not None:
            old_roles.switch(revision, with_old_roles)
    store.graphs.jobs = jobs
    store.remake_graph(progress)
    return summary
