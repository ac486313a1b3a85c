"""Records as the store keeps them, and their triples.

A record that a shipped mapper read keeps only its original and a recipe, and is mapped again when its triples are
wanted. The others keep their triples, since a user's mapper may be gone by then.
"""

import sqlite3
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple

from pyoxigraph import RdfFormat, parse

from sudocad_rdf.catalogue.entries import encode
from sudocad_rdf.catalogue.mapped import Mapped
from sudocad_rdf.catalogue.prepare import Recipe, as_text, is_hash, mapped
from sudocad_rdf.database import originals
from sudocad_rdf.database.packing import pack, unpack
from sudocad_rdf.formats import RawRecord
from sudocad_rdf.vocabulary import Triple

_KEYS = "SELECT value FROM json_each(?)"
_AT_ONCE = 500


class StoredRecord(NamedTuple):
    """It holds all that is needed to map it, in any process."""

    row: int
    graph: str
    iri: str
    kind: str
    identifier: str
    format: str
    syntax: str
    file: str
    recipe: str
    packed_triples: bytes  # empty if they are derived
    data: bytes

    @classmethod
    def of(cls, record: Mapped) -> "StoredRecord":
        return cls(0, "", *record[:6], record.recipe, record.triples, record.data)

    @property
    def raw(self) -> RawRecord:
        return RawRecord(self.syntax, self.data, self.file, 0)

    def triples(self) -> list[Triple]:
        if self.packed_triples:
            return [tuple(quad.triple) for quad in parse(self.text(), RdfFormat.N_TRIPLES, lenient=True)]
        return Recipe.decode(self.recipe).triples(self.raw, self.identifier, self.iri)

    def text(self) -> str:
        """Returns its N-Triples."""
        return unpack(self.packed_triples).decode() if self.packed_triples else as_text(self.triples())

    def mapped_with(self, recipe: Recipe) -> Mapped | None:
        """None if it would be another record: decisions and results hang on its IRI."""
        if is_hash(self.identifier):  # today's reading may find a number in it, such as Koha's
            recipe = recipe._replace(known_as=(self.identifier, self.iri))
        found = recipe.prepare(self.raw)
        return found if found and found[:4] == (self.iri, self.kind, self.identifier, self.format) else None

    def mapped_again(self) -> Mapped:
        """Returns it as today's shipped mapper maps it, or else as it is."""
        return (self.recipe and self.mapped_with(Recipe.decode(self.recipe))) or self.as_it_is()

    def as_it_is(self) -> Mapped:
        return mapped(self.iri, self.kind, self.identifier, self.triples(), self.format, self.raw)


def with_triples(record: Mapped) -> Mapped:
    """Returns the record with its triples to be stored. A draft needs that, since its graph has no view of records."""
    return record._replace(triples=pack(StoredRecord.of(record).text()))


def read(db: sqlite3.Connection, rows: Iterable[int]) -> Iterator[StoredRecord]:
    """Yields the records in the order given."""
    sql = (
        "SELECT record.id, graph, iri, kind, identifier, format, syntax, file, recipe, coalesce("
        " (SELECT data FROM triples WHERE graph = record.graph AND key = record.iri),"
        " (SELECT triples FROM dormant WHERE id = record.id), x'')"
        f" FROM any_record AS record CROSS JOIN origin ON origin.id = origin WHERE record.id IN ({_KEYS})"
    )
    rows = iter(rows)
    while some := list(islice(rows, _AT_ONCE)):
        found = {each[0]: each for each in db.execute(sql, (encode(some),))}
        yield from (StoredRecord._make((*found[row], originals.read(db, row))) for row in some if row in found)


def _submitted_last(db: sqlite3.Connection, rows: Iterable[int]) -> list[StoredRecord]:
    return sorted(read(db, sorted(set(rows))), key=lambda record: record.graph)


def triples(db: sqlite3.Connection, rows: Iterable[int]) -> dict[str, str]:
    """Returns each record's N-Triples, by its IRI. Of two versions, the submitted one is given."""
    return {record.iri: record.text() for record in _submitted_last(db, rows)}


def nodes(db: sqlite3.Connection, rows: Iterable[int]) -> list[tuple[str, str, list[str]]]:
    """Returns each record's IRI and graph, and the subjects of its triples. A submitted version comes last."""
    return [
        (record.iri, record.graph, list(dict.fromkeys(subject.value for subject, _, _ in record.triples())))
        for record in _submitted_last(db, rows)
    ]


def without_triples(db: sqlite3.Connection, graph: str, keys: list[str] | None) -> Iterator[list[StoredRecord]]:
    """Yields in batches the records of a graph whose triples are derived: those with some IRIs, or all."""
    which = "? IS NULL" if keys is None else f"iri IN ({_KEYS})"
    sql = f"SELECT id FROM record WHERE {which} AND +graph = ? ORDER BY id"
    rows = (row for (row,) in db.execute(sql, (None if keys is None else encode(keys), graph)))
    records = (record for record in read(db, rows) if not record.packed_triples)
    while batch := list(islice(records, _AT_ONCE)):
        yield batch


def text_of(records: list[StoredRecord]) -> str:
    """Returns the N-Triples of some records."""
    return "".join([record.text() for record in records])


def _derived_triples(graph: str, db: sqlite3.Connection, keys: list[str] | None) -> Iterator[str]:
    return map(text_of, without_triples(db, graph, keys))


catalogue_view, submitted_view = partial(_derived_triples, "catalogue"), partial(_derived_triples, "submitted")
