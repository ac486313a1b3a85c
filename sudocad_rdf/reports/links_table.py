"""The table of links, one row a mention, as CSV and as a spreadsheet."""

import csv
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from pathlib import Path

from sudocad_rdf.matching.linker import Run
from sudocad_rdf.matching.reporting import Render, Writer
from sudocad_rdf.matching.results import Linkage
from sudocad_rdf.matching.rules.rule_set import CLASSES
from sudocad_rdf.matching.stored_results import LinkedRecord
from sudocad_rdf.reports.summary_sheet import ReaderSheet
from sudocad_rdf.reports.xlsx import Row, Table, workbook
from sudocad_rdf.review.identifier_columns import NO_IDENTIFIERS, IdentifierColumns
from sudocad_rdf.text.iris import catalogue_of
from sudocad_rdf.wording import Words

_Rows = list[tuple[list[str | float], str]]  # the cells of each mention, and the IRI of its link
_POLICIES = ("14G2", "14G2H")
_SHARED = (
    "record",
    "position",
    "name",
    "authority",
    *_POLICIES,
    *CLASSES,
    "status",
    "rule",
    "current",
    "best",
    "chance",
)
COLUMNS = (*_SHARED, "catalogue")
HEADING_COLUMNS = (*_SHARED, "field", "kind", "catalogue")
_WIDTHS = {"record": 22, "position": 9, "name": 30}


def row(mention: Linkage) -> list[str | float]:
    best = next(iter(mention.candidates), None)
    choices = [mention.choice(policy) for policy in _POLICIES]
    return [
        mention.record,
        mention.rank,
        mention.name,
        mention.authority,
        *(choice.authority if choice else "" for choice in choices),
        *(" ".join(authorities) for authorities in mention.classes().values()),
        mention.status,
        mention.candidates[0].rule if mention.candidates else "",
        mention.current,
        best.authority if best else "",
        best.chance if best and best.chance is not None else "",
        catalogue_of(mention.iri.rsplit("/", 2)[0], mention.record),
    ]


def heading_row(heading: Linkage) -> list[str | float]:
    *shared, catalogue = row(heading)
    return [*shared, heading.field, heading.kind, catalogue]


def _mention_rows(records: Sequence[LinkedRecord]) -> _Rows:
    return [(row(each), record.links.get(each.position, "")) for record in records for each in record.mentions]


def _heading_rows(records: Sequence[LinkedRecord]) -> _Rows:
    return [(heading_row(each), record.links.get(each.position, "")) for record in records for each in record.headings]


def _with_identifiers(rows: _Rows, identifiers: IdentifierColumns) -> Iterator[list[str | float]]:
    """The rows with their authorities' identifiers.

    Only the main process can add these, since they are read inside the open transaction.
    """
    return ([*cells, *identifiers.cells(link)] if identifiers.schemes else cells for cells, link in rows)


@contextmanager
def _csv(path: Path, columns: Sequence[str], render: Render, identifiers: IdentifierColumns) -> Iterator[Writer]:
    with path.open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file)
        table.writerow([*columns, *identifiers.schemes])
        yield Writer(render, lambda rows: table.writerows(_with_identifiers(rows, identifiers)))


def csv_table(
    path: Path, run: Run | None = None, identifiers: IdentifierColumns = NO_IDENTIFIERS
) -> AbstractContextManager[Writer]:
    return _csv(path, COLUMNS, _mention_rows, identifiers)


def headings_table(
    path: Path, run: Run | None = None, identifiers: IdentifierColumns = NO_IDENTIFIERS
) -> AbstractContextManager[Writer]:
    return _csv(path, HEADING_COLUMNS, _heading_rows, identifiers)


def _both_sheets(reader: ReaderSheet, records: Sequence[LinkedRecord]) -> tuple[list[Row], _Rows]:
    return [reader.row(record, each) for record in records for each in record.linkages], _mention_rows(records)


@contextmanager
def spreadsheet(
    path: Path, run: Run, language: str = "en", identifiers: IdentifierColumns = NO_IDENTIFIERS
) -> Iterator[Writer]:
    widths = {column: _WIDTHS.get(column, 13) for column in COLUMNS} | dict.fromkeys(identifiers.schemes, 21)
    reader, links = ReaderSheet(run, Words(language)), Table("links", widths, 3)
    with workbook(path, reader.table, links) as (add_in_words, add_row):

        def write(part: tuple[list[Row], _Rows]) -> None:
            for worded in part[0]:
                add_in_words(worded)
            for cells in _with_identifiers(part[1], identifiers):
                add_row(cells)

        yield Writer(partial(_both_sheets, reader), write)
