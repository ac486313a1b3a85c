"""What a cataloguer takes away: the labelled table, the table of links, and the records with their links."""

import hashlib
import shutil
import sqlite3
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from itertools import chain
from pathlib import Path
from typing import TypeVar

from sudocad_rdf.api.review import uploads
from sudocad_rdf.catalogue import lookup, submitted_files
from sudocad_rdf.catalogue.entries import Document
from sudocad_rdf.catalogue.prepare import Mappings, prepare
from sudocad_rdf.formats import RawRecord, ReadOptions, Warn
from sudocad_rdf.formats.read.agents import AGENTS, has_place_for_links
from sudocad_rdf.formats.read.headings import position_label
from sudocad_rdf.formats.read.name_lists import read_row
from sudocad_rdf.formats.write import Changes, suffix, write_proved
from sudocad_rdf.links import current_links
from sudocad_rdf.links.decisions import DOUBTFUL_LINK
from sudocad_rdf.loading.importable import is_harvested
from sudocad_rdf.matching.linker import Linker, Run
from sudocad_rdf.matching.stored_results import linked_record
from sudocad_rdf.reports.audit_tables import table
from sudocad_rdf.reports.corrections import export_corrections
from sudocad_rdf.reports.links_table import csv_table, headings_table, spreadsheet
from sudocad_rdf.review.identifier_columns import IdentifierColumns
from sudocad_rdf.review.write_back import changes_of, links_to_write
from sudocad_rdf.storage import Store
from sudocad_rdf.text.iris import catalogue_of, identifier_of

LABELS = ("record", "position", "name", "authority", "known", "maybe", "not", "who", "when", "catalogue")
_PAUSE_EVERY = 50  # records
Item = TypeVar("Item")


def unwritable(db: sqlite3.Connection) -> set[str]:
    """The files whose format has no place for a link."""
    return {
        file
        for file, format, syntax in submitted_files.forms(db)
        if not (has_place_for_links(format) or syntax == "row")
    }


def paced(items: Iterable[Item], pause: Callable[[], None]) -> Iterator[Item]:
    """The items, with a call to `pause` now and then so that other requests can use the store."""
    for number, item in enumerate(items, 1):
        if number % _PAUSE_EVERY == 0:
            pause()
        yield item


def write_labels(db: sqlite3.Connection, rows: Iterable[int], path: Path) -> None:
    """One row for each mention that has a decision in force, as `sudocad evaluate` reads them."""
    with ExitStack() as written:
        add = table(written, path, LABELS)
        for row in rows:
            document = lookup.document_at(db, row)
            for position, link in sorted(current_links.of_record(db, row).items()):
                (settled, rejected, _), history = link.standing, link.history
                if not (settled or rejected):
                    continue  # The mention has no decision in force.
                cells = (
                    document.identifier,
                    position_label(position),
                    document.mention(position).name,
                    identifier_of(settled.authority) if settled else "",
                    "1" if settled and settled.verdict != DOUBTFUL_LINK else "0",
                    "",
                    " ".join(sorted(map(identifier_of, rejected))),
                    (settled or history[-1]).who,
                    (settled or history[-1]).at,
                    catalogue_of(document.iri, document.identifier),
                )
                add([cells])


def write_corrections(db: sqlite3.Connection, path: Path, options: ReadOptions) -> None:
    """What `sudocad repair export` writes, as one archive. Its warnings go in too, where a cataloguer will see them."""
    warnings: list[str] = []
    export_corrections(db, folder := path.with_suffix(""), warnings.append, options=options)
    if warnings:
        (folder / "warnings.txt").write_text("".join(f"{warning}\n" for warning in warnings), encoding="utf-8")
    shutil.make_archive(str(folder), "zip", folder)


def write_links(
    db: sqlite3.Connection, rows: Iterable[int], path: Path, linker: Linker, language: str, schemes: Sequence[str] = ()
) -> None:
    run, identifiers = Run.of(linker, []), IdentifierColumns(schemes, db)
    as_csv = headings_table if path.name.endswith("headings.csv") else csv_table
    with (
        spreadsheet(path, run, language, identifiers)
        if path.suffix == ".xlsx"
        else as_csv(path, run, identifiers) as add
    ):
        for row in rows:
            add(linked_record(db, row))


def write_records(
    store: Store, file: str, stem: Path, pause: Callable[[], None], warn: Warn, options: ReadOptions
) -> Path:
    """The path of a file of records with their links.

    A dropped file comes back as it was, except for its links. Any other file is put together from its stored records.
    """
    db, rows = store.db, submitted_files.submitted(store.db, file)
    records: Iterator[tuple[RawRecord, int | None]] = ((lookup.original(db, row), row) for row in rows)
    if originals := uploads.read_again(store, file):
        ranks = submitted_files.ranks(db, file)
        known = (
            {}
            if ranks
            else {_content(lookup.original(db, row)): row for row in paced(submitted_files.submitted(db), pause)}
        )
        records = ((raw, ranks.get(raw.number) or known.get(_content(raw))) for raw in originals)
    first = next(records)
    # A download cannot show a warning, so its name says if an import would erase what the public does not see.
    path = stem.with_name(stem.name + ("-public-view" if is_harvested(db, first[0]) else "") + suffix(first[0]))
    changes = (
        _changes(db, row, raw, options) if row else Changes(raw, {})
        for raw, row in paced(chain([first], records), pause)
    )
    write_proved(changes, path, options, warn, replace=True)
    return path


def _content(raw: RawRecord) -> bytes:
    """A digest by which a record is found in a file that an earlier release stored without its records' ranks."""
    return hashlib.blake2b(repr(read_row(raw)).encode() if raw.syntax == "row" else raw.data, digest_size=16).digest()


def _changes(db: sqlite3.Connection, row: int, raw: RawRecord, options: ReadOptions) -> Changes:
    """The links to write in a record.

    If a later file has changed it, each link follows its name to the position that the name has in this copy.
    """
    record = linked_record(db, row)
    mapped = None if raw.data == lookup.original(db, row).data else prepare(raw, Mappings(), True).mapped
    given = Document.decode(mapped.entry) if mapped else record.document
    format = submitted_files.format_of(db, row)
    links = links_to_write(db, record, given, replace=True, code=options.link_subfield, affiliations=format in AGENTS)
    return changes_of(db, raw, given, links, format, options)
