"""Hands the results of a batch to its reports, and sums them up.

Records are decoded once, a few hundred at a time and in any process. Each report renders its part of them there, and
the main process writes the parts in their order.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from sudocad_rdf.database.revision import Revision
from sudocad_rdf.executor import Executor, Progress
from sudocad_rdf.links import current_links, result_table
from sudocad_rdf.matching.budget import Forecast, Outlook
from sudocad_rdf.matching.linker import Run
from sudocad_rdf.matching.stored_results import LinkedRecord, StoredRecord, decoded, in_slices, stored_records

Render = Callable[[Sequence[LinkedRecord]], Any]


class Writer(NamedTuple):
    """An open report. `render` can be pickled and keeps no state, and `write` adds what it gave to the file."""

    render: Render
    write: Callable[[Any], object]

    def __call__(self, record: LinkedRecord) -> None:
        self.write(self.render([record]))


Reports = Callable[[Run], AbstractContextManager[list[Writer]]]


@dataclass(frozen=True)
class LinkSummary:
    """`statuses` counts mentions by status, and `classes` by the class of their best candidate.

    These count the persons of links.csv. `headings` and `headings_linked` count the rows of headings.csv, by kind.
    `outlook` has the wrong links to expect among both, where the rule set gives chances.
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


class _Tally:
    """The counts of a summary, for some records."""

    def __init__(self, policy: str, records: Sequence[LinkedRecord] = ()) -> None:
        mentions = [mention for record in records for mention in record.mentions]
        headings = [(each.kind, each.position in record.links) for record in records for each in record.headings]
        self.records, self.without_author = len(records), sum(not record.mentions for record in records)
        self.linked = sum(each.position in record.links for record in records for each in record.mentions)
        self.statuses = Counter(mention.status for mention in mentions)
        self.classes = Counter(mention.candidates[0].linkage for mention in mentions if mention.candidates)
        self.kinds = Counter(kind for kind, _ in headings)
        self.kinds_linked = Counter(kind for kind, is_linked in headings if is_linked)
        self.forecast = Forecast(policy, (each for record in records for each in (*record.mentions, *record.headings)))

    def add(self, other: "_Tally") -> None:
        for name, counts in vars(other).items():
            setattr(self, name, getattr(self, name) + counts)


def report_batch(
    revision: Revision, run: Run, reports: Reports, skipped: int, executor: Executor, progress: Progress
) -> LinkSummary:
    """The summary of the batch that has just been linked, once its current links are set and its reports written."""
    rows, whole = result_table.batch_rows(revision.db), _Tally(run.policy)
    with reports(run) as writers:
        renders = [writer.render for writer in writers]
        work = ((_with_current_links(revision, some), run.policy, renders) for some in in_slices(rows))
        for tally, parts in executor.map(_rendered, work):
            for writer, part in zip(writers, parts, strict=True):
                writer.write(part)
            whole.add(tally)
            progress("Writing reports", whole.records, len(rows))
    return LinkSummary(
        run.rules.name,
        run.policy,
        whole.records,
        whole.without_author,
        skipped,
        whole.statuses.total(),
        whole.linked,
        dict(whole.statuses),
        dict(whole.classes),
        dict(whole.kinds),
        dict(whole.kinds_linked),
        run.rules.model.name,
        whole.forecast.outlook(run.rules.model.is_fitted),
    )


def _with_current_links(revision: Revision, rows: Sequence[int]) -> list[StoredRecord]:
    """Some records, once their current links are set. That is done slice by slice, while workers render the last."""
    current_links.refresh(revision, rows, is_news=False)
    return stored_records(revision.db, rows)


def _rendered(work: tuple[list[StoredRecord], str, list[Render]]) -> tuple[_Tally, list[Any]]:
    stored, policy, renders = work
    records = list(map(decoded, stored))
    return _Tally(policy, records), [render(records) for render in renders]
