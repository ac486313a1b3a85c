"""The set of reports that `link` writes."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from pathlib import Path

from sudocad_rdf.errors import UsageError
from sudocad_rdf.formats.whole_files import whole
from sudocad_rdf.graph.publication import Publication
from sudocad_rdf.matching.linker import Run
from sudocad_rdf.matching.reporting import Reports, Writer
from sudocad_rdf.reports.html_report import html_report
from sudocad_rdf.reports.links_table import csv_table, headings_table, spreadsheet
from sudocad_rdf.reports.linkset import linkset
from sudocad_rdf.reports.xml_report import analysis_report, analysis_schema
from sudocad_rdf.review.identifier_columns import NO_IDENTIFIERS, IdentifierColumns

REPORTS: dict[str, Callable[..., AbstractContextManager[Writer]]] = {
    "links.csv": csv_table,
    "headings.csv": headings_table,
    "links.xlsx": spreadsheet,
    "links.ttl": linkset,
    "report.html": html_report,
    "report.xml": analysis_report,
    "report.xsd": analysis_schema,
}
KINDS = ("csv", "html", "xlsx", "xml", "ttl")
_TABLES = ("links.csv", "headings.csv", "links.xlsx")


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
) -> Iterator[Reports]:
    """The function that opens the writers of a run.

    Their files appear together when the block ends, and nothing is written if there is no folder.
    """
    with ExitStack() as files:
        drafts = {name: files.enter_context(whole(folder / name)) for name in names} if folder else {}

        options: dict[str, dict[str, object]] = {name: {"identifiers": identifiers} for name in _TABLES}
        options["links.xlsx"]["language"] = language
        options |= {"report.html": {"language": language}, "links.ttl": {"publication": publication}}

        @contextmanager
        def opened(run: Run) -> Iterator[list[Writer]]:
            with ExitStack() as stack:
                yield [stack.enter_context(REPORTS[n](draft, run, **options.get(n, {}))) for n, draft in drafts.items()]

        yield opened
