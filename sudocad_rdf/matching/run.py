"""Submits records, links their mentions name by name, and hands the results to the reports."""

import pickle
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain

from sudocad_rdf.catalogue.lookup import MentionKey
from sudocad_rdf.catalogue.mentions import in_batch
from sudocad_rdf.catalogue.prepare import Mappings
from sudocad_rdf.catalogue.profiles import refresh_profiles
from sudocad_rdf.database.revision import Revision
from sudocad_rdf.executor import Executor, Progress, Spool, no_progress
from sudocad_rdf.formats import RawRecord, Warn
from sudocad_rdf.links import result_table
from sudocad_rdf.links.result_table import Linked
from sudocad_rdf.loading.index import Index
from sudocad_rdf.loading.ingest import Ingest
from sudocad_rdf.matching.budget import BOLDEST, within
from sudocad_rdf.matching.comparison import Conclusion, Examination
from sudocad_rdf.matching.evidence.task import Task, by_name, by_scope, gather
from sudocad_rdf.matching.fitting.batch import adjusted, batch_sample
from sudocad_rdf.matching.fitting.choices import Choice, choices
from sudocad_rdf.matching.linker import Linker, Run, Work, concluded, held_to, link_task
from sudocad_rdf.matching.policies import Budget
from sudocad_rdf.matching.provenance import with_versions
from sudocad_rdf.matching.reporting import LinkSummary, Reports, report_batch
from sudocad_rdf.matching.rules.rule_set import RuleSet
from sudocad_rdf.matching.stored_results import save_run
from sudocad_rdf.storage import Store


def link_records(
    store: Store,
    revision: Revision,
    records: Iterable[RawRecord],
    mappings: Mappings,
    linker: Linker,
    reports: Reports,
    warn: Warn,
    executor: Executor,
    progress: Progress = no_progress,
    unsearched: frozenset[str] = frozenset(),
) -> LinkSummary:
    """Stores and links some records, and sums up their results. A remote search failed for the `unsearched` names."""
    db = store.db
    tally = Ingest(revision, "submitted", mappings, warn).run(records, executor, progress)
    refresh_profiles(revision, executor)
    if caveat := linker.caveat(store):
        warn(caveat)
    linker = linker.on(store)
    authors = [mention[1:] for mention in in_batch(db, are_headings=False)]
    others = in_batch(db, are_headings=True) if linker.rules.heading_rules else []
    with Spool[bytes]() as examined, Spool[list[Linked]]() as waiting:
        linker = _examine_batch(store, linker, authors, examined, executor, progress)
        budget = Budget.of(linker.policy)
        rules, sigma, policy = linker.rules, linker.sigma, BOLDEST if budget else linker.policy
        # Headings have tasks of their own, so that they never change what is found for an author.
        tasks = (Work(gather(store, rules, sigma, each), policy, unsearched) for each in by_scope(others))
        found: Iterable[list[Linked]] = chain(
            executor.map(_conclude, ((each, rules, policy, unsearched) for each in examined)),
            executor.map(link_task, tasks),
        )
        if budget:
            chances = Counter[float]()
            for each in found:
                waiting.add(each)
                chances.update(result.chance for result in each if result.chance is not None)
            linker = replace(linker, policy=str(within(budget, chances))).on(store)
            found = (held_to(linker.policy, each) for each in waiting)
        run = Run.of(linker := with_versions(db, linker), tally.files)
        save_run(revision, run)
        done = 0
        for each in found:
            result_table.save_results(revision, run.iri, each)
            progress("Linking names", done := done + len(each), len(authors) + len(others))
    index = Index(revision)
    if not linker.rules.heading_rules:
        index.retract(result_table.forget_headings(db))
    return report_batch(revision, run, reports, tally.counts["skipped"], executor, progress)


def _examine_batch(
    store: Store,
    linker: Linker,
    authors: list[tuple[str, int, int]],
    examined: Spool[bytes],
    executor: Executor,
    progress: Progress,
) -> Linker:
    """The linker with its model adjusted to the batch. The findings of each task go to `examined`."""
    rules, sample, sampled, done = linker.rules, batch_sample(linker.rules, authors), list[Choice](), 0
    tasks = ((gather(store, rules, linker.sigma, batch), sample.intersection(batch)) for batch in by_name(authors))
    for findings, found, count in executor.map(_examine, tasks):
        examined.add(findings)
        sampled += found
        progress("Comparing names", done := done + count, len(authors))
    return replace(linker, rules=adjusted(rules, sampled))


def _examine(work: tuple[Task, set[MentionKey]]) -> tuple[bytes, list[Choice], int]:
    """A task's findings, the choices of its sampled mentions, and its size. The main process only keeps findings."""
    task, sample = work
    examination = Examination(task)
    ranks = [rank for rank, key in enumerate(task.mentions) if key in sample]
    return pickle.dumps(examination.findings()), list(choices(examination, ranks)), len(task.mentions)


def _conclude(work: tuple[bytes, RuleSet, str, frozenset[str]]) -> list[Linked]:
    findings, rules, policy, unsearched = work
    return concluded(Conclusion(pickle.loads(findings), rules), policy, unsearched)
