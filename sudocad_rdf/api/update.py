"""The nightly job."""

import shutil
from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from sudocad_rdf.audit.deleted import forget_deleted
from sudocad_rdf.catalogue import lookup
from sudocad_rdf.database import schema
from sudocad_rdf.errors import SudocadError, UsageError
from sudocad_rdf.executor import Executor
from sudocad_rdf.formats import Warn
from sudocad_rdf.links import current_links
from sudocad_rdf.loading import followed_sources
from sudocad_rdf.loading.heading_differences import REWRITTEN
from sudocad_rdf.loading.intake import Intake
from sudocad_rdf.matching.linker import Linker
from sudocad_rdf.reports.update_files import write_day
from sudocad_rdf.reports.update_folder import publish, publish_preview, staging
from sudocad_rdf.reports.update_page import write_night_page
from sudocad_rdf.review.changes import DOUBT, NEW, WITHDRAWN
from sudocad_rdf.review.heading_changes import HEADING, take_revised
from sudocad_rdf.review.update import Arrival, UpdateSummary, relink, take_in
from sudocad_rdf.storage import Store
from sudocad_rdf.storage.extensions import remember_mappers, warn_of_missing_mappers

_HARVESTS = "harvests"  # in the store's folder, until the store holds what they brought
# A night that withdraws more links than both of these, or removes more documents, stops unless it is forced.
_MOST_LOST, _MOST_SHARE_LOST = 1000, 0.1


class _Input(NamedTuple):
    job: Intake
    files: Sequence[Path]
    is_catalogue: bool

    def arrival(self) -> Arrival:
        files = [path for path in self.files if not followed_sources.is_empty(path)]
        records = self.job.records(files, deletions=True, may_be_empty=True)
        return Arrival(list(records), self.job.mappings, self.is_catalogue)


class _NotApplied(Exception):
    """Leaves the night's transaction, which takes all of it back."""


def update(
    job: Intake,
    store: Store,
    files: Sequence[Path],
    out: Path,
    usual: Linker,
    provisional: bool = False,
    *,
    dry_run: bool = False,
    force: bool = False,
    language: str = "en",
) -> UpdateSummary:
    """Returns the night's figures, once its files are in `out`.

    With no file, it harvests the repositories that the store remembers, and one that fails stops the job.
    The reports take their place before the store commits, so a run that is cut off reports the same changes again.
    """
    if any(out.resolve() in (path.resolve(), path.resolve().parent) for path in files):
        raise UsageError(f"{out} holds the input; write the changes to a folder of their own")
    db, harvests = store.db, store.folder / _HARVESTS
    warnings: list[str] = []
    job = replace(job, on_warning=partial(_note_warning, warnings, job.on_warning))
    warn_of_missing_mappers(store, job.mappings, job.on_warning)
    with store.turn(), Executor(job.jobs) as executor, staging(out) as staged:
        followed = [] if files else followed_sources.remembered(db)
        inputs = [_Input(job, files, True)] if files else [_harvested(job, each, harvests) for each in followed]
        with suppress(_NotApplied), store.revise(long=True) as revision:
            remember_mappers(store, job.mappings)
            counts = take_in(revision, map(_Input.arrival, inputs), job.warn, executor, job.progress)
            records = {fate: counts[fate] for fate in ("new", "replaced", "unchanged", "deleted", "skipped")}
            forget_deleted(revision)
            for each in inputs:
                followed_sources.remember_harvests(db, each.files, each.job, each.is_catalogue)
            revised = take_revised(db)
            due = relink(store, revision, usual, job.warn, executor, job.progress)
            rows = {mention.row for mention in due}
            changes = write_day(db, rows, revised, staged, job.mappings.options, provisional, job.on_warning)
            alarm = "" if force else _alarm(store, changes[WITHDRAWN], records["deleted"])
            if alarm and dry_run:
                job.on_warning(f"{alarm}, so the real run will ask for --force")
            elif alarm:
                warnings.append(alarm)
            write_night_page(
                staged, "dry_run" if dry_run else "stopped" if alarm else "done", records, warnings, language
            )
            if dry_run or alarm:
                out = publish_preview(staged, out)
                raise _NotApplied
            publish(staged, out)
        if followed:
            shutil.rmtree(harvests, ignore_errors=True)
    if alarm and not dry_run:
        raise SudocadError(
            f"{alarm}. Nothing was changed. Read {out / 'report.html'}, and add --force if the changes are right"
        )
    figures = records | {"new_links": changes[NEW], "withdrawn_links": changes[WITHDRAWN], "new_doubts": changes[DOUBT]}
    figures |= {"differing_headings": changes[HEADING], "rewritten_headings": changes[REWRITTEN]}
    return UpdateSummary(**figures, relinked=len(due), sources=tuple(map(str, followed)), folder=out)


def _note_warning(warnings: list[str], tell: Warn, message: str) -> None:
    warnings.append(message)
    tell(message)


def _alarm(store: Store, withdrawn: int, deleted: int) -> str:
    """Says why the night needs a person's consent, or is empty. So many losses usually come from a faulty export."""
    if max(withdrawn, deleted) <= _MOST_LOST:
        return ""
    with closing(schema.connect(store.folder)) as before:  # another connection does not see the night's work yet
        links, documents = current_links.count_links(before), lookup.count_documents(before)
    if withdrawn > max(_MOST_LOST, links * _MOST_SHARE_LOST):
        return f"this update would withdraw {withdrawn:,} of the store's {links:,} links"
    removed = documents - lookup.count_documents(store.db)
    if removed > max(_MOST_LOST, documents * _MOST_SHARE_LOST):
        return f"this update would remove {removed:,} of the store's {documents:,} documents"
    return ""


def _harvested(job: Intake, source: followed_sources.Remembered, folder: Path) -> _Input:
    from sudocad_rdf.remote.follow import harvest_changes

    own = replace(job, mappings=replace(job.mappings, base=source.base or None))
    try:
        return _Input(own, [harvest_changes(source, folder, job)], source.is_catalogue)
    except SudocadError as error:
        raise SudocadError(f"{error}. Nothing was updated; `--forget {source.address}` drops this source") from error


def forget_source(store: Store, address: str) -> None:
    with store.revise(long=True):
        if not followed_sources.forget(store.db, address):
            known = ", ".join(dict.fromkeys(source.address for source in followed_sources.remembered(store.db)))
            raise UsageError(f"the store does not follow {address}; it follows {known or 'no repository'}")
