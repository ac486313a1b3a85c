"""Takes in the day's records, and links again the names that they, and all else that has changed, can bear on."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from sudocad_rdf.catalogue import pending_changes
from sudocad_rdf.catalogue.pending_changes import Due
from sudocad_rdf.catalogue.prepare import Mappings
from sudocad_rdf.catalogue.profiles import refresh_profiles
from sudocad_rdf.database.revision import Revision
from sudocad_rdf.executor import Executor, Progress
from sudocad_rdf.formats import RawRecord, Warn
from sudocad_rdf.links.result_table import Linked
from sudocad_rdf.loading.index import Index
from sudocad_rdf.loading.ingest import Ingest
from sudocad_rdf.matching.linker import Linker, Run, Work, link_task
from sudocad_rdf.matching.provenance import with_versions
from sudocad_rdf.matching.relink import linker_of, save_again, tasks_for
from sudocad_rdf.matching.stored_results import read_run, save_run
from sudocad_rdf.review.affected_names import affected_blocks
from sudocad_rdf.storage import Store


class Arrival(NamedTuple):
    records: Sequence[RawRecord]
    mappings: Mappings
    is_catalogue: bool = True  # else its records are only linked


@dataclass(frozen=True)
class UpdateSummary:
    """Records by what became of them, the names that were linked again, and the changes that were reported.

    `sources` are the repositories that were harvested, and `folder` is where the reports were written.
    """

    new: int
    replaced: int
    unchanged: int
    deleted: int
    skipped: int
    relinked: int
    new_links: int
    withdrawn_links: int
    new_doubts: int
    sources: tuple[str, ...] = ()
    folder: Path | None = None
    differing_headings: int = 0
    rewritten_headings: int = 0  # among those that differ


def take_in(
    revision: Revision, arrivals: Iterable[Arrival], warn: Warn, executor: Executor, progress: Progress
) -> Counter[str]:
    """Each record joins the catalogue, and each document is submitted too. A list is only submitted."""
    counts: Counter[str] = Counter()
    for records, mappings, is_catalogue in arrivals:
        loaded = [raw for raw in records if is_catalogue and raw.syntax != "row"]
        only_linked = [raw for raw in records if not is_catalogue or raw.syntax == "row"]
        counts += Ingest(revision, "catalogue", mappings, warn).run(loaded, executor, progress).counts
        Ingest(revision, "submitted", mappings, lambda _: None, follows_load=True).run(loaded, executor, progress)
        pending_changes.note_newcomers(revision.db)
        counts += Ingest(revision, "submitted", mappings, warn).run(only_linked, executor, progress).counts
        pending_changes.note_newcomers(revision.db)
    return counts


def relink(
    store: Store, revision: Revision, usual: Linker, warn: Warn, executor: Executor, progress: Progress
) -> list[Due]:
    """Gives the mentions that have new results. Until something has been linked, new records are under `usual`."""
    db = store.db
    Index(revision)  # which makes the table of stale profiles
    refresh_profiles(revision, executor, progress)
    if not (latest := pending_changes.latest_run(db)):
        save_run(revision, run := Run.of(with_versions(db, usual.on(store)), []))
        latest = run.iri
    due, done = pending_changes.due(db, affected_blocks(db), latest), 0
    for stored in [read_run(db, iri) for iri in dict.fromkeys(mention.run for mention in due)]:
        rules = linker_of(store, stored, usual).rules
        if (name := rules.name) != stored.rules.name:
            warn(f"another version ran the rules {stored.rules.name}, so {name} stand in; give their file with --rules")
        if not rules.heading_rules:  # it was run with --only persons
            due = [mention for mention in due if mention.run != stored.iri or not mention.scope]
    for run, results in executor.map(_linked, tasks_for(store, due, usual)):
        save_again(revision, run, results)
        done += len(results)
        progress("Linking names", done, len(due))
    refresh_profiles(revision, executor)
    pending_changes.clear(db)
    return due


def _linked(task: tuple[Run, Work]) -> tuple[Run, list[Linked]]:
    return task[0], link_task(task[1])
