"""Recognises the records of a reference file that the store already has, before any work is spent on mapping them.

That is how a newer dump costs little more than its changes, and how a load that was cut off resumes.
"""

import sqlite3
import zlib
from collections.abc import Iterable, Sequence

from sudocad_rdf.catalogue.entries import encode
from sudocad_rdf.catalogue.prepare import Mappings, Recipe
from sudocad_rdf.database import originals
from sudocad_rdf.database.schema import insert
from sudocad_rdf.formats import RawRecord
from sudocad_rdf.formats.read.layout import OaiRecord


def note(db: sqlite3.Connection, records: Iterable[tuple[int, bytes]]) -> None:
    """Each record comes as its row and its bytes."""
    insert(db, "fingerprint", [(zlib.crc32(data), row) for row, data in records], "REPLACE")


def held(db: sqlite3.Connection, records: Sequence[RawRecord], mappings: Mappings) -> dict[int, tuple[int, str]]:
    """Returns, by rank, the row and the IRI of each record that is stored with the same bytes and the same recipe.

    A user's mapper may have been edited since it read a record, so such a record is always mapped again.
    """
    if mappings.mappers or not mappings.has_shipped_journals:
        return {}
    recipes = {Recipe(mappings.options, mappings.base, has_ppn, "").encode() for has_ppn in (False, True)}
    found = db.execute(
        "SELECT key, record, iri, syntax, recipe FROM json_each(?) CROSS JOIN fingerprint ON crc = value"
        " CROSS JOIN any_record ON any_record.id = record CROSS JOIN origin ON origin.id = origin"
        " WHERE graph = 'catalogue' AND kind = 'authority'",
        (encode([zlib.crc32(raw.data) for raw in records]),),
    ).fetchall()
    return {
        rank: (row, iri)
        for rank, row, iri, syntax, recipe in found
        if (recipe in recipes or syntax == "ntriples")
        and not isinstance(records[rank], OaiRecord)
        and (records[rank].syntax, records[rank].data) == (syntax, originals.read(db, row))
    }
