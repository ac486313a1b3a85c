"""Writes the records whose links people have changed, and the authorities that repairs have created."""

import csv
import sqlite3
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.entries import Document, Mention
from sudocad_rdf.catalogue.submitted_files import format_of
from sudocad_rdf.errors import InputError
from sudocad_rdf.formats import RawRecord, ReadOptions, Warn
from sudocad_rdf.formats.read import parse
from sudocad_rdf.formats.read.agents import AGENTS, DSPACE, has_place_for_links
from sudocad_rdf.formats.read.dspace import header_of
from sudocad_rdf.formats.read.headings import position_label
from sudocad_rdf.formats.read.syntaxes import SYNTAXES
from sudocad_rdf.formats.whole_files import whole
from sudocad_rdf.formats.write import Changes, suffix, write_proved
from sudocad_rdf.links import audit_table, current_links
from sudocad_rdf.loading.heading_differences import REWRITTEN, catalogue_rows
from sudocad_rdf.loading.importable import importable
from sudocad_rdf.reports.audit_tables import table
from sudocad_rdf.reports.heading_table import HEADING_TABLE, write_heading_table
from sudocad_rdf.review.heading_changes import RecordHeadings, of_catalogue
from sudocad_rdf.review.write_back import changes_of
from sudocad_rdf.text.iris import catalogue_of, identifier_of, is_provisional

RECORD_FILES = (
    *("records.xml", "records.mrc", "records.nt", *(f"records{each.suffix}" for each in SYNTAXES.values())),
    *("records-mods.xml", "records-datacite.xml", "records-datacite.json", "records-dspace.csv"),
    *(f"records-dspace-{rank}.csv" for rank in range(2, 100)),
)
_FILES = {*RECORD_FILES, "authorities.xml", "authorities.txt", "merges.csv", HEADING_TABLE}
_KEPT_BY_WINIBW = ("101", "103", "200", "340", "400", "810")


class Exported(NamedTuple):
    records: int
    authorities: int
    merges: int


def export_corrections(
    db: sqlite3.Connection, out: Path, warn: Warn, provisional: bool = False, options: ReadOptions | None = None
) -> Exported:
    """Records come in the syntax that they were loaded in, with nothing changed but their links, or headings if asked.

    A link to a draft is written only if `provisional`. Otherwise the name stays unlinked until the draft has a number.
    `options` say where and how links are written.
    """
    present = sorted(name for name in _FILES if (out / name).exists())
    if present and not (out / "changes.csv").exists():
        raise InputError(
            f"{out / present[0]} is not from an earlier export, and would be replaced; give another folder"
        )
    links: dict[int, dict[int, str]] = defaultdict(dict)
    created, merges = audit_table.created_authorities(db), audit_table.merges(db)
    with ExitStack() as files:
        add = table(files, out / "changes.csv", ("record", "position", "name", "from", "to", "catalogue"))
        for row, document, mention, link in _changes(db):
            written = "" if is_provisional(link) and not provisional else link
            if written or mention.link:
                links[row][mention.position] = written
            add(
                [
                    (
                        document.identifier,
                        position_label(mention.position),
                        mention.name,
                        *map(identifier_of, (mention.link, link)),
                        catalogue_of(document.iri, document.identifier),
                    )
                ]
            )
        if merges:
            table(files, out / "merges.csv", ("retired", "survivor"))([*map(identifier_of, pair)] for pair in merges)
        links = importable(db, links, warn, options.link_subfield if options else None)
        options, names, headings = options or ReadOptions(), [], dict[int, RecordHeadings]()
        if options.update_headings:
            _, headings = write_heading_table(files, out, of_catalogue(db, links, options))
            names.append(HEADING_TABLE)
        names += write_corrected(files, db, links, out, options, warn, headings=headings)
        names += write_corrected(files, db, {row: {} for row in created}, out, ReadOptions(), warn, "authorities")
        if blocks := [
            _for_winibw(lookup.original(db, row)) for row in created if format_of(db, row).startswith("unimarc")
        ]:
            files.enter_context(whole(out / "authorities.txt")).write_text("\n".join(blocks), encoding="utf-8")
            names.append("authorities.txt")
    # An earlier export may hold corrections that have been undone since.
    for name in present:
        if name not in names and not (name == "merges.csv" and merges):
            (out / name).unlink()
    return Exported(len(links), len(created), len(merges))


def check_heading_folder(out: Path) -> None:
    """Raises InputError if the folder has a file to import that an audit did not write."""
    present = [path for name in RECORD_FILES if (path := out / name).exists()]
    if present and not _is_from_audit(out):
        raise InputError(f"{present[0]} is not from an earlier audit, and would be replaced; give another folder")


def _is_from_audit(out: Path) -> bool:
    """Whether an earlier audit has rewritten headings here. `update` and `repair export` write a changes.csv."""
    if (out / "changes.csv").exists() or not (out / HEADING_TABLE).exists():
        return False
    with (out / HEADING_TABLE).open(encoding="utf-8", errors="replace", newline="") as file:
        return any(row.get("outcome") == REWRITTEN for row in csv.DictReader(file))


def export_headings(
    db: sqlite3.Connection, out: Path, rewrite: bool, warn: Warn, positions: Mapping[str, Collection[int]] | None = None
) -> Counter[str]:
    """Returns how many of the catalogue's linked headings differ from their authority's, by outcome.

    With `rewrite`, their records are written too. `positions`, by each record's IRI, limits the work to those mentions.
    """
    options, outdated = ReadOptions(update_headings=rewrite), RECORD_FILES if _is_from_audit(out) else ()
    records = of_catalogue(db, {row: {} for row in catalogue_rows(db, positions)}, options, positions)
    with ExitStack() as files:
        outcomes, headings = write_heading_table(files, out, records)
        links = importable(db, {row: each.links for row, each in headings.items()}, warn)
        names = write_corrected(files, db, links, out, options, warn, headings=headings)
    for name in set(outdated) - set(names):
        (out / name).unlink(missing_ok=True)
    return outcomes


def write_corrected(
    files: ExitStack,
    db: sqlite3.Connection,
    links: Mapping[int, Mapping[int, str]],
    out: Path,
    options: ReadOptions,
    warn: Warn,
    stem: str = "records",
    headings: Mapping[int, RecordHeadings] | None = None,
) -> list[str]:
    """Writes stored records with these links and headings, a file for each syntax, and gives the files' names."""
    by_file: defaultdict[str, list[int]] = defaultdict(list)
    unwritable, headers = Counter[str](), dict[bytes, int]()
    for row in links:
        format, raw = format_of(db, row), lookup.original(db, row)
        name = f"{stem}-{format}" if format in AGENTS else stem
        # DSpace takes an empty cell for a deletion, so rows that were exported with other columns get another file.
        if format == DSPACE and (rank := headers.setdefault(header_of(raw.data), len(headers) + 1)) > 1:
            name += f"-{rank}"
        if links[row] and not has_place_for_links(format):
            unwritable[format] += 1
        else:
            by_file[name + suffix(raw)].append(row)
    for format, count in unwritable.items():
        warn(f"the format {format} has no place for a link, so its records ({count:,}) are only in changes.csv")

    def changes(row: int) -> Changes:
        changes = Changes(lookup.original(db, row), {})
        if links[row]:
            document = lookup.document_at(db, row)
            changes = changes_of(db, changes.raw, document, links[row], format_of(db, row), options)
        found = headings and headings.get(row)
        return changes._replace(headings=found.rewrites, encoding=found.encoding) if found else changes

    for name, rows in by_file.items():
        write_proved(map(changes, rows), files.enter_context(whole(out / name)), options, warn, replace=True)
    return list(by_file)


def _for_winibw(draft: RawRecord) -> str:
    """A drafted authority as the Sudoc's cataloguers type it in WinIBW, which adds the coded fields itself."""
    lines = ["008 $aTp5", "106 ##$a0$b1$c0"]
    for field in parse(draft, ReadOptions(), lambda _: None).root.all(*_KEPT_BY_WINIBW):
        indicators = (field.get("ind1") + field.get("ind2")).replace(" ", "#")
        script = {"200": "$90y", "400": "$9#y"}.get(field.name, "")
        text = "".join(f"${part.name}{part.text.replace('$', '$$')}" for part in field.children)
        lines.append(f"{field.name} {indicators}{script}{text}")
    return "".join(f"{line}\n" for line in sorted(lines, key=lambda line: line[:3]))


def _changes(db: sqlite3.Connection) -> Iterator[tuple[int, Document, Mention, str]]:
    """The catalogue's mentions that people's decisions have given another link, or none, each with that link."""
    for row, _, entry, position, _ in audit_table.decided_mentions(db):
        document = Document.decode(entry)
        current = current_links.of_documents(db, {row: document})[row, position]
        if current.link != current.own:
            yield row, document, document.mention(position), current.link
