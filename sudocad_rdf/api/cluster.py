"""Making an authority file as one job: the mentions are sorted, the reports written, and the links applied if asked."""

from dataclasses import dataclass
from pathlib import Path

from sudocad_rdf.api.decision_table import signature
from sudocad_rdf.clustering import run
from sudocad_rdf.clustering.sorting import Sorted
from sudocad_rdf.executor import Executor, Progress, Spool, no_progress
from sudocad_rdf.matching.linker import Linker
from sudocad_rdf.matching.policies import Budget
from sudocad_rdf.reports.persons import check_folder, write_persons
from sudocad_rdf.storage import Store


@dataclass(frozen=True)
class ClusterSummary:
    """`authorities` and `drafts` count persons, and `wrong` the mentions that can be expected to be with the wrong one.

    `merged` and `split` count the drafts of the last run that changed. `act` is the decision that applied `linked`
    links, and is None if none changed.
    """

    mentions: int
    authorities: int
    drafts: int
    wrong: int
    questions: int
    merged: int
    split: int
    linked: int = 0
    act: int | None = None


def cluster(
    store: Store,
    out: Path,
    executor: Executor,
    *,
    max_error: str | float | None = None,
    model: str | None = None,
    apply: bool = False,
    who: str | None = None,
    language: str = "en",
    progress: Progress = no_progress,
) -> ClusterSummary:
    """The reports are written before the store changes, so a run that is cut off reports the same changes again."""
    budget, linker = None if max_error is None else Budget.given(max_error), Linker.named(model=model)
    check_folder(out)
    with store.turn(), Spool[Sorted]() as results:
        clustering = run.Clustering(store, linker, budget, executor, progress)
        for each in clustering.results():
            results.add(each)
        figures = write_persons(out, results, clustering.model, clustering.examples, language)
        with store.revise(long=True) as revision:
            run.remember(revision.db, results)
        if not apply:
            return ClusterSummary(**figures)
        progress("Applying the links", 0, None)
        with store.revise() as revision:
            act, linked = run.apply(revision, results, signature(who))
    return ClusterSummary(**figures, linked=linked, act=act)
