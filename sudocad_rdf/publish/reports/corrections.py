"""Writes the records whose links people have changed, and the authorities that repairs have created."""

import sqlite3
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from sudocad_rdf.errors import InputError
from sudocad_rdf.linking.write_back import changes_of
from sudocad_rdf.publish.reports.audit_tables import table
from sudocad_rdf.records import RawRecord, ReadOptions, Warn
from sudocad_rdf.records.drafts import whole
from sudocad_rdf.records.read import parse
from sudocad_rdf.records.read.headings import position_label
from sudocad_rdf.records.read.syntaxes import SYNTAXES
from sudocad_rdf.records.write import Changes, suffix, write_proved
from sudocad_rdf.store import audits, current_links, lookup
from sudocad_rdf.store.entries import Document, Mention
from sudocad_rdf.store.files import format_of
from sudocad_rdf.store.importable import importable
from sudocad_rdf.text.iris import catalogue_of, identifier_of, is_provisional

RECORD_FILES = ("records.xml", "records.mrc", "records.nt", *(f"records{each.suffix}" for each in SYNTAXES.values()))
_FILES = {*RECORD_FILES, "authorities.xml", "authorities.txt", "merges.csv"}
_KEPT_BY_WINIBW = ("101", "103", "200", "340", "400", "810")


class Exported(NamedTuple):
    records: int
    authorities: int
    merges: int


def export_corrections(
    db: sqlite3.Connection, out: Path, warn: Warn, provisional: bool = False, options: ReadOptions | None = None
) -> Exported:
    """Records come in the syntax that they were loaded in, with nothing changed but their links.

    A link to a draft is written only if `provisional`. Otherwise the name stays unlinked until the draft has a number.
    `options` say where and how links are written.
    """
    present = sorted(name for name in _FILES if (out / name).exists())
    if present and not (out / "changes.csv").exists():
        raise InputError(
            f"{out / present[0]} is not from an earlier export, and would be replaced; give another folder"
        )
    links: dict[int, dict[int, str]] = defaultdict(dict)
    created, merges = audits.created_authorities(db), audits.merges(db)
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
        links = importable(db, links, warn)
        names = write_corrected(files, db, links, out, options or ReadOptions(), warn)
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


def write_corrected(
    files: ExitStack,
    db: sqlite3.Connection,
    links: Mapping[int, Mapping[int, str]],
    out: Path,
    options: ReadOptions,
    warn: Warn,
    stem: str = "records",
) -> list[str]:
    """Writes stored records with these links, a file for each syntax, and gives the files' names."""
    by_file: defaultdict[str, list[int]] = defaultdict(list)
    for row in links:
        by_file[stem + suffix(lookup.original(db, row))].append(row)

    def changes(row: int) -> Changes:
        raw = lookup.original(db, row)
        if not links[row]:
            return Changes(raw, {})
        document = Document.decode(lookup.documents(db, [row])[row][0])
        return changes_of(db, raw, document, links[row], format_of(db, row), options)

    for name, rows in by_file.items():
        write_proved(map(changes, rows), files.enter_context(whole(out / name)), options, warn, replace=True)
    return list(by_file)


def _for_winibw(draft: RawRecord) -> str:
    """As the Sudoc's cataloguers type a person's record. The system adds the coded fields itself."""
    lines = ["008 $aTp5", "106 ##$a0$b1$c0"]
    for field in parse(draft, ReadOptions(), lambda _: None).root.all(*_KEPT_BY_WINIBW):
        indicators = (field.get("ind1") + field.get("ind2")).replace(" ", "#")
        script = {"200": "$90y", "400": "$9#y"}.get(field.name, "")
        text = "".join(f"${part.name}{part.text.replace('$', '$$')}" for part in field.children)
        lines.append(f"{field.name} {indicators}{script}{text}")
    return "".join(f"{line}\n" for line in sorted(lines, key=lambda line: line[:3]))


def _changes(db: sqlite3.Connection) -> Iterator[tuple[int, Document, Mention, str]]:
    """The catalogue's mentions that people's decisions have given another link, or none, each with that link."""
    for row, _, entry, position, _ in audits.decided_mentions(db):
        document = Document.decode(entry)
        current = current_links.of_documents(db, {row: document})[row, position]
        if current.link != current.own:
            yield row, document, document.mention(position), current.link
