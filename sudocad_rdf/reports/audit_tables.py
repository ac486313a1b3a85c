"""The audit's output folder: its tables, and the report."""

import csv
import sqlite3
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from tempfile import TemporaryFile

from sudocad_rdf.audit.repairs import Proposal, list_repairs
from sudocad_rdf.audit.results import Diagnosis, NameAudit
from sudocad_rdf.audit.task import Settings
from sudocad_rdf.errors import SudocadError
from sudocad_rdf.formats.read.headings import HEADINGS
from sudocad_rdf.formats.whole_files import whole
from sudocad_rdf.reports.audit_page import Report
from sudocad_rdf.text.cells import as_text
from sudocad_rdf.text.iris import catalogue_of, identifier_of

Row = Sequence[object]
MENTIONS = "record position name current status proposed suggested impossible reason title".split()
HEADING_COLUMNS = [*MENTIONS, "field", "kind", "catalogue"]
NAMES = "name mentions links flagged best valid value preferred preferred_classes best_values incoherent_parts".split()
NAMES += ["conflicts", "labels_best"]
REPAIRS = "repair confidence kind name from to mentions state evidence".split()
CRITERIA = "criterion judged right accuracy".split()


def table(files: ExitStack, path: Path, columns: Row) -> Callable[[Iterable[Row]], None]:
    """The function that adds rows to a new CSV file. The file appears at `path` only when `files` closes."""
    writer = csv.writer(files.enter_context(files.enter_context(whole(path)).open("w", encoding="utf-8", newline="")))
    writer.writerow(columns)
    return lambda rows: writer.writerows(map(_as_text, row) for row in rows)


def _as_text(cell: object) -> object:
    return as_text(cell) if isinstance(cell, str) else cell


def audit_reports(
    db: sqlite3.Connection, out: Path, settings: Settings, *, every_name: bool = False, language: str = "en"
) -> Callable[[Iterable[NameAudit]], None]:
    """The function that writes the audit's folder. A folder that cannot be written is refused now, before the work."""
    try:
        out.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=out).close()
    except OSError as error:
        raise SudocadError(f"{out}: cannot be written: {error.strerror}") from error
    return partial(_write, db, out, settings, every_name, language)


def _write(
    db: sqlite3.Connection, out: Path, settings: Settings, every_name: bool, language: str, names: Iterable[NameAudit]
) -> None:
    report, repairs = Report(settings.semantics, every_name), set[str]()
    accuracy = {criterion: [0, 0] for criterion in settings.scheme.preferences.criteria}
    with ExitStack() as files:
        add_mentions = table(files, out / "audit.csv", [*MENTIONS, "catalogue"])
        add_names = table(files, out / "names.csv", NAMES)
        add_headings = table(files, out / "audit-headings.csv", HEADING_COLUMNS)
        for name in names:
            add_mentions((*_mention_row(each), _catalogue(each)) for each in name.diagnoses if not each.credit.field)
            add_headings(heading_row(each) for each in name.diagnoses if each.credit.field)
            add_names([_name_row(name)] if name.verdict.links else [])
            report.add(name)
            repairs.update(repair.id for repair in name.repairs)
            for criterion, counts in name.verdict.accuracy.items():
                accuracy[criterion] = [old + new for old, new in zip(accuracy[criterion], counts, strict=True)]
        table(files, out / "repairs.csv", REPAIRS)(repair_row(p) for p in list_repairs(db) if p.repair.id in repairs)
        if any(judged for _, judged in accuracy.values()):
            table(files, out / "criteria.csv", CRITERIA)(
                (name, judged, right, f"{right / judged:.3f}" if judged else "")
                for name, (right, judged) in accuracy.items()
            )
        else:
            (out / "criteria.csv").unlink(missing_ok=True)  # An earlier audit may have left one.
        files.enter_context(whole(out / "audit.html")).write_text(report.html(language), encoding="utf-8")


def _identifiers(*iris: str) -> str:
    return " ".join(map(identifier_of, iris))


def _yes(fact: bool | None) -> str:
    return "" if fact is None else "yes" if fact else "no"


def _catalogue(diagnosis: Diagnosis) -> str:
    return catalogue_of(diagnosis.credit.record_iri, diagnosis.credit.record)


def heading_row(diagnosis: Diagnosis) -> Row:
    """A row of audit-headings.csv. An author's has no field."""
    return (*_mention_row(diagnosis), diagnosis.credit.field, diagnosis.credit.kind, _catalogue(diagnosis))


def _mention_row(diagnosis: Diagnosis) -> Row:
    credit = diagnosis.credit
    return (
        credit.record,
        credit.position % HEADINGS,
        credit.name,
        _identifiers(credit.current),
        diagnosis.status,
        _identifiers(diagnosis.proposed),
        _identifiers(*diagnosis.suggested),
        _identifiers(*diagnosis.impossible),
        diagnosis.reason.en,
        credit.title,
    )


def _name_row(name: NameAudit) -> Row:
    verdict = name.verdict
    return (
        name.label,
        len(name.diagnoses),
        verdict.links,
        name.flagged,
        _yes(verdict.best),
        _yes(verdict.valid),
        verdict.value,
        verdict.preferred,
        verdict.preferred_classes or "",
        " ".join(map(str, verdict.best_values)),
        " | ".join(map(" ".join, verdict.incoherent_parts)),
        " | ".join(verdict.conflicts),
        _yes(verdict.labels_best),
    )


def repair_row(proposal: Proposal) -> Row:
    repair = proposal.repair
    return (
        repair.id,
        repair.confidence,
        repair.kind,
        repair.name,
        _identifiers(repair.source),
        _identifiers(repair.target) or f"new-{repair.id}",
        " ".join(credit.place for credit in repair.credits),
        proposal.state,
        " | ".join(sentence.en for sentence in repair.evidence),
    )
