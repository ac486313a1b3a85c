"""The nightly job."""

import shutil
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from sudocad_rdf.audit.deleted import forget_deleted
from sudocad_rdf.errors import SudocadError, UsageError
from sudocad_rdf.executor import Executor
from sudocad_rdf.linking.changes import DOUBT, NEW, WITHDRAWN
from sudocad_rdf.linking.linker import Linker
from sudocad_rdf.linking.update import Arrival, UpdateSummary, relink, take_in
from sudocad_rdf.publish.reports.day import write_day
from sudocad_rdf.store import Store, sources, touched
from sudocad_rdf.store.extensions import remember_mappers, warn_of_missing_mappers
from sudocad_rdf.store.intake import Intake

_HARVESTS = "harvests"  # in the store's folder, until the store holds what they brought


class _Input(NamedTuple):
    job: Intake
    files: Sequence[Path]
    is_catalogue: bool

    def arrival(self) -> Arrival:
        files = [path for path in self.files if not sources.is_empty(path)]
        records = self.job.records(files, deletions=True, may_be_empty=True)
        return Arrival(list(records), self.job.mappings, self.is_catalogue)


def update(
    job: Intake, store: Store, files: Sequence[Path], out: Path, usual: Linker, provisional: bool = False
) -> UpdateSummary:
    """With no file, harvests the repositories that the store remembers. One that fails stops the job.

    The reports take their place before the store commits, so a run that is cut off reports the same changes again.
    """
    if any(out.resolve() in (path.resolve(), path.resolve().parent) for path in files):
        raise UsageError(f"{out} holds the input; write the changes to a folder of their own")
    db, harvests = store.db, store.folder / _HARVESTS
    warn_of_missing_mappers(store, job.mappings, job.on_warning)
    with store.turn(), Executor(job.jobs) as executor:
        followed = [] if files else sources.remembered(db)
        inputs = [_Input(job, files, True)] if files else [_harvested(job, each, harvests) for each in followed]
        with store.revise(long=True) as revision:
            remember_mappers(store, job.mappings)
            records = take_in(revision, map(_Input.arrival, inputs), job.warn, executor, job.progress)
            forget_deleted(revision)
            for each in inputs:
                sources.remember_harvests(db, each.files, each.job, each.is_catalogue)
            orphans = touched.orphans(db)
            due = relink(store, revision, usual, job.warn, executor, job.progress)
            rows = {mention.row for mention in due}
            changes = write_day(db, rows, orphans, out, job.mappings.options, provisional, job.on_warning)
        if followed:
            shutil.rmtree(harvests, ignore_errors=True)
    figures = {name: records[name] for name in ("new", "replaced", "unchanged", "deleted", "skipped")}
    figures |= {"new_links": changes[NEW], "withdrawn_links": changes[WITHDRAWN], "new_doubts": changes[DOUBT]}
    return UpdateSummary(**figures, relinked=len(due), sources=tuple(map(str, followed)))


def _harvested(job: Intake, source: sources.Remembered, folder: Path) -> _Input:
    from sudocad_rdf.remote.follow import harvest_changes

    own = replace(job, mappings=replace(job.mappings, base=source.base or None))
    try:
        return _Input(own, [harvest_changes(source, folder, job)], source.is_catalogue)
    except SudocadError as error:
        raise SudocadError(f"{error}. Nothing was updated; `--forget {source.address}` drops this source") from error


def forget_source(store: Store, address: str) -> None:
    with store.revise(long=True):
        if not sources.forget(store.db, address):
            known = ", ".join(dict.fromkeys(source.address for source in sources.remembered(store.db)))
            raise UsageError(f"the store does not follow {address}; it follows {known or 'no repository'}")
