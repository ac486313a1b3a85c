"""The table of links, one row a mention, as CSV and as a spreadsheet."""

import csv
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from sudocad_rdf.evidence.rule_set import CLASSES
from sudocad_rdf.linking.identifiers import NO_IDENTIFIERS, IdentifierColumns
from sudocad_rdf.linking.linker import Run
from sudocad_rdf.linking.results import Linkage
from sudocad_rdf.linking.stored import LinkedRecord
from sudocad_rdf.publish.reports.reader import ReaderSheet
from sudocad_rdf.publish.reports.xlsx import Table, workbook
from sudocad_rdf.publish.wording import Words
from sudocad_rdf.text.iris import catalogue_of

Add = Callable[[LinkedRecord], None]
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


def _numbers(record: LinkedRecord, mention: Linkage, identifiers: IdentifierColumns) -> list[str]:
    return identifiers.cells(record.links.get(mention.position, "")) if identifiers.schemes else []


@contextmanager
def csv_table(path: Path, run: Run | None = None, identifiers: IdentifierColumns = NO_IDENTIFIERS) -> Iterator[Add]:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow([*COLUMNS, *identifiers.schemes])
        yield lambda record: writer.writerows(
            row(each) + _numbers(record, each, identifiers) for each in record.mentions
        )


def heading_row(heading: Linkage) -> list[str | float]:
    *shared, catalogue = row(heading)
    return [*shared, heading.field, heading.kind, catalogue]


@contextmanager
def headings_table(
    path: Path, run: Run | None = None, identifiers: IdentifierColumns = NO_IDENTIFIERS
) -> Iterator[Add]:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow([*HEADING_COLUMNS, *identifiers.schemes])
        yield lambda record: writer.writerows(
            heading_row(each) + _numbers(record, each, identifiers) for each in record.headings
        )


@contextmanager
def spreadsheet(
    path: Path, run: Run, language: str = "en", identifiers: IdentifierColumns = NO_IDENTIFIERS
) -> Iterator[Add]:
    widths = {column: _WIDTHS.get(column, 13) for column in COLUMNS} | dict.fromkeys(identifiers.schemes, 21)
    reader, links = ReaderSheet(run, Words(language)), Table("links", widths, 3)
    with workbook(path, reader.table, links) as (add_in_words, add_row):

        def add(record: LinkedRecord) -> None:
            for mention in record.mentions:
                add_in_words(reader.row(record, mention))
                add_row(row(mention) + _numbers(record, mention, identifiers))
            for heading in record.headings:
                add_in_words(reader.row(record, heading))

        yield add
