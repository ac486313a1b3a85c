"""The audit as one job: the links are judged, and then the linked headings are compared with their authorities'."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from sudocad_rdf.audit.results import NameAudit
from sudocad_rdf.audit.run import AuditSummary, audit_catalogue
from sudocad_rdf.audit.task import Labels, Settings
from sudocad_rdf.errors import UsageError
from sudocad_rdf.executor import Executor, Progress, no_progress
from sudocad_rdf.formats import Warn
from sudocad_rdf.reports.audit_tables import audit_reports
from sudocad_rdf.reports.corrections import check_heading_folder, export_headings
from sudocad_rdf.storage import Store


def audit(
    store: Store,
    settings: Settings,
    executor: Executor,
    out: Path | None,
    warn: Warn,
    *,
    name: str | None = None,
    labels: Labels | None = None,
    update_headings: bool = False,
    language: str = "en",
    progress: Progress = no_progress,
) -> AuditSummary:
    """The summary of an audit. With no `out`, nothing is written and no heading is compared."""
    if out is None:
        if update_headings:
            raise UsageError("give `out`, the folder in which the records with their new headings are written")
        return audit_catalogue(store, settings, executor, None, name, labels, progress)
    write = audit_reports(store.db, out, settings, every_name=name is not None, language=language)
    if update_headings:
        check_heading_folder(out)
    audited: dict[str, set[int]] = {}

    def noting_positions(names: Iterable[NameAudit]) -> Iterator[NameAudit]:
        for each in names:
            for diagnosis in each.diagnoses if name is not None else ():
                audited.setdefault(diagnosis.credit.record_iri, set()).add(diagnosis.credit.position)
            yield each

    summary = audit_catalogue(
        store, settings, executor, lambda names: write(noting_positions(names)), name, labels, progress
    )
    with store.reading() as reading:
        summary.heading_changes = export_headings(reading.db, out, update_headings, warn, audited or None)
    return summary
