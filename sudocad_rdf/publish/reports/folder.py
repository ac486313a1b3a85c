"""The set of reports that `link` writes."""

import pickle
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from functools import partial
from pathlib import Path

from sudocad_rdf.errors import UsageError
from sudocad_rdf.executor import Executor
from sudocad_rdf.linking.identifiers import NO_IDENTIFIERS, IdentifierColumns
from sudocad_rdf.linking.linker import Run
from sudocad_rdf.linking.run import Report
from sudocad_rdf.linking.stored import LinkedRecord, StoredRecord, decoded
from sudocad_rdf.publish.publication import Publication
from sudocad_rdf.publish.reports.analysis import analysis_report, analysis_schema
from sudocad_rdf.publish.reports.linkset import linkset
from sudocad_rdf.publish.reports.page import html_report
from sudocad_rdf.publish.reports.table import Add, csv_table, headings_table, spreadsheet
from sudocad_rdf.records.drafts import whole

REPORTS: dict[str, Callable[..., AbstractContextManager[Add]]] = {
    "links.csv": csv_table,
    "headings.csv": headings_table,
    "links.xlsx": spreadsheet,
    "links.ttl": linkset,
    "report.html": html_report,
    "report.xml": analysis_report,
    "report.xsd": analysis_schema,
}
KINDS = ("csv", "html", "xlsx", "xml", "ttl")
_WORDED = ("links.xlsx", "report.html")
_TABLES = ("links.csv", "headings.csv", "links.xlsx")
Writer = Callable[[Run], AbstractContextManager[Add]]


def report_names(kinds: str | Iterable[str] | None = None) -> list[str]:
    """The files of some kinds of report, which may be given as one text with commas. None asks for all."""
    given = KINDS if kinds is None else kinds.split(",") if isinstance(kinds, str) else kinds
    chosen = {kind.strip().lower() for kind in given} - {""}
    if unknown := sorted(chosen - set(KINDS)):
        raise UsageError(f"unknown report {unknown[0]!r}; the reports are {', '.join(KINDS)}")
    if not chosen:
        raise UsageError(f"name at least one report among {', '.join(KINDS)}")
    return [name for name in REPORTS if name.replace(".xsd", ".xml").partition(".")[2] in chosen]


@contextmanager
def reports_in(
    folder: Path | None,
    names: Iterable[str] = REPORTS,
    language: str = "en",
    publication: Publication | None = None,
    identifiers: IdentifierColumns = NO_IDENTIFIERS,
) -> Iterator[Report]:
    """The files take their place together, when the block ends. With no folder, nothing is written."""
    with ExitStack() as files:
        drafts = {name: files.enter_context(whole(folder / name)) for name in names} if folder else {}

        reports = REPORTS | {name: partial(REPORTS[name], language=language) for name in _WORDED}
        reports["links.ttl"] = partial(linkset, publication=publication)
        # These read the store before it commits, which another process could not.
        with_identifiers = _TABLES if identifiers.schemes else ()
        reports |= {name: partial(reports[name], identifiers=identifiers) for name in with_identifiers}
        writers: dict[str, Writer] = {name: partial(reports[name], draft) for name, draft in drafts.items()}

        @contextmanager
        def report(run: Run, records: Iterable[StoredRecord], executor: Executor) -> Iterator[Add]:
            """The reports in words take as long as all the others, so a second process writes them if there is one."""
            apart = [
                name for name in _WORDED if name in drafts and executor.has_processes and name not in with_identifiers
            ]
            with ExitStack() as stack:
                if apart:
                    spool = drafts[apart[0]].with_name(".results.part")
                    stack.callback(spool.unlink, missing_ok=True)
                    _spool(records, spool)
                    stack.enter_context(executor.beside(_write_apart, (run, spool, [writers[name] for name in apart])))
                yield stack.enter_context(_together(run, [writers[name] for name in writers if name not in apart]))

        yield report


@contextmanager
def _together(run: Run, writers: list[Writer]) -> Iterator[Add]:
    with ExitStack() as stack:
        adders = [stack.enter_context(writer(run)) for writer in writers]

        def add(record: LinkedRecord) -> None:
            for each in adders:
                each(record)

        yield add


def _spool(records: Iterable[StoredRecord], path: Path) -> None:
    """They are not committed yet, so another process cannot read them in the store."""
    with path.open("wb") as file:
        for record in records:
            pickle.dump(record, file)


def _write_apart(task: tuple[Run, Path, list[Writer]]) -> None:
    run, spool, writers = task
    with spool.open("rb") as file, _together(run, writers) as add:
        while file.peek(1):
            add(decoded(pickle.load(file)))
