"""Submits records, links their mentions name by name, and hands the results to the reports."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from itertools import chain

from sudocad_rdf.evidence.task import Task, by_name
from sudocad_rdf.executor import Executor, Progress, no_progress
from sudocad_rdf.linking.budget import Forecast, Outlook, best_chances, within
from sudocad_rdf.linking.comparison import Comparison
from sudocad_rdf.linking.fitting.batch import adjusted
from sudocad_rdf.linking.linker import Linker, Run, link_task
from sudocad_rdf.linking.policies import Budget
from sudocad_rdf.linking.provenance import with_versions
from sudocad_rdf.linking.scopes import by_scope, gather_scope
from sudocad_rdf.linking.stored import LinkedRecord, StoredRecord, decoded, save_run, stored_record
from sudocad_rdf.records import RawRecord, Warn
from sudocad_rdf.store import Store, current_links, results
from sudocad_rdf.store.index import Index
from sudocad_rdf.store.ingest import Ingest
from sudocad_rdf.store.mentions import in_batch
from sudocad_rdf.store.prepare import Mappings
from sudocad_rdf.store.profiles import refresh_profiles
from sudocad_rdf.store.revision import Revision

# Opens the reports of a run, and gives the function that adds a record to them. Some may read the records themselves.
Report = Callable[[Run, Iterable[StoredRecord], Executor], AbstractContextManager[Callable[[LinkedRecord], None]]]


@dataclass(frozen=True)
class LinkSummary:
    """`statuses` counts mentions by status, and `classes` by the class of their best candidate.

    These count the persons of links.csv. `headings` and `headings_linked` count the rows of headings.csv, by kind.
    `outlook` has the wrong links to expect, where the rule set gives chances.
    """

    rules: str
    policy: str
    records: int
    without_author: int
    skipped: int
    mentions: int
    linked: int
    statuses: dict[str, int]
    classes: dict[str, int]
    headings: dict[str, int] = field(default_factory=dict)
    headings_linked: dict[str, int] = field(default_factory=dict)
    model: str = ""
    outlook: Outlook | None = None


def link_records(
    store: Store,
    revision: Revision,
    records: Iterable[RawRecord],
    mappings: Mappings,
    linker: Linker,
    report: Report,
    warn: Warn,
    executor: Executor,
    progress: Progress = no_progress,
    unsearched: frozenset[str] = frozenset(),
) -> LinkSummary:
    """`unsearched` are the names for which a remote search failed."""
    db = store.db
    tally = Ingest(revision, "submitted", mappings, warn).run(records, executor, progress)
    refresh_profiles(revision, executor)
    linker = with_versions(db, _for_batch(store, linker, executor, warn, progress))
    run = Run.of(linker, tally.files)
    save_run(revision, run)
    authors = in_batch(db, are_headings=False)
    others = in_batch(db, are_headings=True) if linker.rules.heading_rules else []
    total = len(authors) + len(others)

    def tasks() -> Iterator[tuple[Task, str, str, frozenset[str]]]:
        # Headings have tasks of their own, so that they never change what is found for an author.
        for scope, batch in chain(by_scope(authors), by_scope(others)):
            task = gather_scope(store, linker.rules, linker.sigma, scope, batch)
            yield task, linker.policy, run.iri, unsearched

    done = 0
    for found in executor.map(link_task, tasks()):
        for result in found:
            results.save_result(revision, run.iri, result)
        done += len(found)
        progress("Linking names", done, total)
    index = Index(revision)
    if not linker.rules.heading_rules:
        index.retract(results.forget_headings(db))
    current_links.refresh(revision, results.batch_rows(db), is_news=False)
    return _report(store, run, report, tally.counts["skipped"], executor, progress)


def _for_batch(store: Store, linker: Linker, executor: Executor, warn: Warn, progress: Progress) -> Linker:
    """The linker with its model adjusted to the batch, and with the least chance that its budget of errors allows."""
    if caveat := linker.caveat(store):
        warn(caveat)
    linker = linker.on(store)
    model, budget = linker.rules.model, Budget.of(linker.policy)
    if not (model.is_fitted or budget):
        return linker
    mentions = [(block, row, position) for _, block, row, position in in_batch(store.db, are_headings=False)]
    rules = adjusted(store, linker.rules, linker.sigma, mentions, executor)
    if budget:
        chances, done = Counter[float](), 0
        tasks = (gather_scope(store, rules, linker.sigma, "", batch) for batch in by_name(mentions))
        for found, count in executor.map(_best_chances, tasks):
            chances += found
            progress("Weighing the batch", done := done + count, len(mentions))
        linker = replace(linker, policy=str(within(budget, chances)))
    return replace(linker, rules=rules).on(store)


def _best_chances(task: Task) -> tuple[Counter[float], int]:
    return best_chances(linkage for linkage, _ in Comparison(task).linkages()), len(task.mentions)


def _report(
    store: Store, run: Run, report: Report, skipped: int, executor: Executor, progress: Progress
) -> LinkSummary:
    statuses: Counter[str] = Counter()
    classes: Counter[str] = Counter()
    kinds, kinds_linked = Counter[str](), Counter[str]()
    without_author = linked = 0
    forecast = Forecast(run.policy)
    rows = results.batch_rows(store.db)
    total = len(rows)
    with report(run, (stored_record(store.db, row) for row in rows), executor) as add:
        for done, row in enumerate(rows, 1):
            record = decoded(stored_record(store.db, row))
            add(record)
            without_author += not record.mentions
            linked += sum(mention.position in record.links for mention in record.mentions)
            kinds.update(heading.kind for heading in record.headings)
            kinds_linked.update(heading.kind for heading in record.headings if heading.position in record.links)
            for mention in record.mentions:
                statuses[mention.status] += 1
                forecast.add(mention)
                if mention.candidates:
                    classes[mention.candidates[0].linkage] += 1
            if done % 500 == 0 or done == total:
                progress("Writing reports", done, total)
    return LinkSummary(
        run.rules.name,
        run.policy,
        total,
        without_author,
        skipped,
        statuses.total(),
        linked,
        dict(statuses),
        dict(classes),
        dict(kinds),
        dict(kinds_linked),
        run.rules.model.name,
        forecast.outlook(run.rules.model.is_fitted),
    )
