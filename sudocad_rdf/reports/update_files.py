"""What `update` writes: the changes, the links of the records that were linked again, and the records to import."""

import sqlite3
from collections import Counter
from collections.abc import Collection, Mapping
from contextlib import ExitStack
from pathlib import Path

from sudocad_rdf.catalogue import lookup, submitted_files
from sudocad_rdf.catalogue.entries import Authority, Document
from sudocad_rdf.formats import ReadOptions, Warn
from sudocad_rdf.formats.read.agents import AGENTS, has_place_for_links
from sudocad_rdf.formats.read.headings import HEADINGS
from sudocad_rdf.formats.whole_files import whole
from sudocad_rdf.links import last_reported
from sudocad_rdf.loading.importable import importable, latest_copy
from sudocad_rdf.matching.stored_results import LinkedRecord, in_slices, linked_record, linked_records_at
from sudocad_rdf.reports.audit_tables import table
from sudocad_rdf.reports.corrections import write_corrected
from sudocad_rdf.reports.links_table import csv_table, headings_table
from sudocad_rdf.reports.xlsx import Table, workbook
from sudocad_rdf.review.changes import DOUBT, Change, since_last_report
from sudocad_rdf.review.heading_changes import HEADING, Revised, of_night
from sudocad_rdf.review.heading_checks import HeadingChange, heading_of
from sudocad_rdf.review.identifier_columns import IdentifierColumns
from sudocad_rdf.review.write_back import links_of_loaded, links_to_write
from sudocad_rdf.text.iris import catalogue_of, identifier_of

_WIDTHS = {"record": 22, "position": 9, "name": 30, "change": 11, "authority": 16, "heading": 34, "cause": 13}
_WIDTHS |= {"title": 50, "field": 7, "catalogue": 14}


def write_day(
    db: sqlite3.Connection,
    rows: Collection[int],
    revised: Revised,
    out: Path,
    options: ReadOptions,
    provisional: bool,
    warn: Warn,
) -> Counter[str]:
    """Returns the number of changes of each kind, and of headings by outcome. `rows` were linked again tonight."""
    counts: Counter[str] = Counter()
    corrected: dict[int, Mapping[int, str]] = {}
    identifiers = IdentifierColumns(options.identifiers, db)
    widths = _WIDTHS | dict.fromkeys(options.identifiers, 21)
    with ExitStack() as written:
        add_rows = table(written, out / "changes.csv", list(widths))
        (add_row,) = written.enter_context(
            workbook(written.enter_context(whole(out / "changes.xlsx")), Table("changes", widths, 3))
        )
        tables = {"links.csv": csv_table, "headings.csv": headings_table}
        writers = [
            written.enter_context(opened(written.enter_context(whole(out / name)), identifiers=identifiers))
            for name, opened in tables.items()
        ]
        changed = since_last_report(db)
        last_reported.clear(db)
        for some in in_slices(sorted({*rows, *changed})):
            records = linked_records_at(db, some)
            for writer in writers:
                writer.write(writer.render(records))
        for row, changes in sorted(changed.items()):
            record = linked_record(db, row)
            for change in changes:
                counts[change.kind] += 1
                add_rows([cells := [*_cells(db, record, change), *identifiers.cells(change.authority)]])
                add_row(cells)
            # A record goes out with no link added too, since the copy in the library's system may have the old one.
            is_changed = any(change.kind != DOUBT for change in changes)
            if is_changed and has_place_for_links(format := submitted_files.format_of(db, row)):
                latest, given = latest_copy(db, row) or (row, record.document)
                found = links_to_write(
                    db,
                    record,
                    given,
                    replace=True,
                    provisional=provisional,
                    code=options.link_subfield,
                    affiliations=format in AGENTS,
                )
                corrected[latest] = found if record.run else links_of_loaded(db, row, provisional)
        headings = {}
        for compared in of_night(db, revised, rows, changed, options, provisional):
            for heading in compared.reported:
                counts.update([HEADING, heading.outcome])
                add_rows(
                    [cells := [*_heading_cells(compared.document, heading), *identifiers.cells(heading.authority)]]
                )
                add_row(cells)
            if compared.goes_out:
                corrected.setdefault(compared.row, compared.links)
            if compared.rewrites:
                headings[compared.row] = compared
        write_corrected(
            written, db, importable(db, corrected, warn, options.link_subfield), out, options, warn, headings=headings
        )
    return counts


def _cells(db: sqlite3.Connection, record: LinkedRecord, change: Change) -> list[str | int]:
    document, mention = record.document, record.document.mention(change.position)
    entries = lookup.authorities(db, [change.authority]).values()
    heading = "".join(heading_of(Authority.decode(entry)) for entry in entries)
    where: list[str | int] = [document.identifier, mention.rank, mention.name]
    what = [change.kind, identifier_of(change.authority), heading, change.cause]
    return [*where, *what, document.title, mention.field, catalogue_of(document.iri, document.identifier)]


def _heading_cells(document: Document, heading: HeadingChange) -> list[str | int]:
    where: list[str | int] = [document.identifier, heading.position % HEADINGS or "", heading.ours]
    what = [HEADING, identifier_of(heading.authority), heading.theirs, heading.outcome]
    # As in the rows of links, an author's field is left blank, which says that its position is among the authors.
    field = "" if 0 < heading.position < HEADINGS and heading.tag != "880" else heading.tag
    return [*where, *what, document.title, field, catalogue_of(document.iri, document.identifier)]
