"""Which stored copies of records may go into a file that a library imports over its own."""

import hashlib
import sqlite3
from collections.abc import Mapping
from typing import TypeVar

from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.entries import Document
from sudocad_rdf.database.migration_steps import Old
from sudocad_rdf.database.revision import Revision
from sudocad_rdf.errors import first_few
from sudocad_rdf.formats import RawRecord, ReadOptions, Warn
from sudocad_rdf.formats.read import parse
from sudocad_rdf.formats.system_numbers import system_number
from sudocad_rdf.loading.identities import has_lasting_identifier, root_of

_KOHA_SUBFIELD = "9"
Changes = TypeVar("Changes")
PUBLIC_VIEW = "an OAI-PMH server may give only the public view of a record, and an import would erase what that lacks"


def note_arrival(db: sqlite3.Connection, graph: str, iri: str) -> None:
    """Keeps track of which of a record's two versions, the loaded and the submitted, came last."""
    if graph == "submitted":
        db.execute("DELETE FROM reloaded WHERE iri = ?", (iri,))
    else:
        db.execute(
            "INSERT OR IGNORE INTO reloaded SELECT iri FROM record WHERE iri = ? AND graph = 'submitted'", (iri,)
        )


def note_harvested(db: sqlite3.Connection, raw: RawRecord) -> None:
    """Remembers that these very bytes came by OAI-PMH. A copy of the same record from an export has other bytes."""
    db.execute("INSERT OR IGNORE INTO harvested_copy VALUES (?)", (_digest(raw),))


def note_earlier_harvests(revision: Revision, old: Old) -> None:
    """Earlier formats knew only which records were once harvested, so their stored copies are taken to be those."""
    for (row,) in revision.db.execute("SELECT id FROM record WHERE iri IN (SELECT iri FROM harvested)").fetchall():
        note_harvested(revision.db, lookup.original(revision.db, row))


def is_harvested(db: sqlite3.Connection, raw: RawRecord) -> bool:
    """Whether this is a MARC record as an OAI-PMH server gave it."""
    if raw.syntax != "xml" or b"datafield" not in raw.data:
        return False
    return bool(db.execute("SELECT 1 FROM harvested_copy WHERE digest = ?", (_digest(raw),)).fetchone())


def _digest(raw: RawRecord) -> int:
    return int.from_bytes(hashlib.blake2b(raw.data, digest_size=8).digest(), signed=True)


def latest_copy(db: sqlite3.Connection, row: int) -> tuple[int, Document] | None:
    """The row and the entry of the catalogue's version of a linked record, if that was loaded after the linking.

    It may hold a correction, so it is the one into which links must be written.
    """
    sql = (
        "SELECT id FROM reloaded JOIN record USING (iri)"
        " WHERE graph = 'catalogue' AND iri = (SELECT iri FROM record WHERE id = ?)"
    )
    found = lookup.decoded_documents(db, [later for (later,) in db.execute(sql, (row,))])
    return next(iter(found.items()), None)


def importable(
    db: sqlite3.Connection, changes: Mapping[int, Changes], warn: Warn, link_subfield: str | None = None
) -> dict[int, Changes]:
    """The changes of those records, by row, that are safe to import. A warning names the others.

    Without a lasting identifier we cannot tell that a record has been corrected since, so our copy might undo the
    correction, or be laid over another record altogether. A harvested copy is left out if it is Koha's, which is known
    to be incomplete. Another system may publish whole records, so its copies are kept, with a warning.
    """
    kept: dict[int, Changes] = {}
    unnumbered, outdated, from_koha, harvested = list[str](), list[str](), list[str](), list[str]()
    for row, change in changes.items():
        iri, identifier = db.execute("SELECT iri, identifier FROM record WHERE id = ?", (row,)).fetchone()
        if not has_lasting_identifier(db, iri):
            unnumbered.append(identifier)
            continue
        if _is_outdated(db, row, iri):
            outdated.append(identifier)
            continue
        if is_harvested(db, raw := lookup.original(db, row)):
            if link_subfield == _KOHA_SUBFIELD or system_number(parse(raw, ReadOptions(), lambda _: None).root, None):
                from_koha.append(identifier)
                continue
            harvested.append(identifier)
        kept[row] = change
    if unnumbered:
        warn(
            "records with no lasting identifier of their own are left out of the file to import, and their changes are"
            f" only in changes.csv {_listed(unnumbered)}. If another field identifies them, give --id-field"
        )
    if outdated:
        warn(
            "records of which the store has seen a later version (field 005) are left out of the file to import, and"
            f" their changes are only in changes.csv {_listed(outdated)}. Give their latest versions to `update`"
        )
    if from_koha:
        warn(
            "records that were harvested from Koha by OAI-PMH are its public view, without hidden subfields. They are"
            f" left out of the file to import, and their changes are only in changes.csv {_listed(from_koha)}."
            " Give SudocAD the files of export_records.pl instead"
        )
    if harvested:
        warn(f"the file to import has harvested records {_listed(harvested)}. Check them first: {PUBLIC_VIEW}")
    return kept


def _is_outdated(db: sqlite3.Connection, row: int, iri: str) -> bool:
    """Whether the library saved a record's other version later. One version is loaded, and the other submitted."""
    data = lookup.original(db, row).data
    others = (other for _, other in lookup.versions(db, [iri]) if lookup.original(db, other).data != data)
    return any("" < _saved_at(db, row) < _saved_at(db, other) for other in others)


def _saved_at(db: sqlite3.Connection, row: int) -> str:
    """The date and time in a MARC record's field 005, to the second, or an empty string."""
    root = root_of(lookup.original(db, row))
    return root.value("005").strip()[:14] if root else ""


def _listed(identifiers: list[str]) -> str:
    return f"({len(identifiers):,}): {first_few(identifiers)}"
