"""Making all that is derived again from the kept records: for a rebuild, and for a migration."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from pyoxigraph import RdfFormat, parse

from sudocad_rdf.executor import Executor, Progress
from sudocad_rdf.records import RawRecord
from sudocad_rdf.store import schema, touched
from sudocad_rdf.store.index import Index, Mapped
from sudocad_rdf.store.packing import unpack
from sudocad_rdf.store.prepare import Recipe, is_hash, mapped
from sudocad_rdf.store.profiles import refresh_profiles
from sudocad_rdf.store.revision import Revision

_CHUNK = 1000


class Kept(NamedTuple):
    """A record as the store keeps it."""

    row: int
    graph: str
    iri: str
    kind: str
    identifier: str
    format: str
    syntax: str
    file: str
    recipe: str
    data: bytes
    triples: bytes

    @property
    def raw(self) -> RawRecord:
        return RawRecord(self.syntax, unpack(self.data), self.file, 0)

    def mapped_with(self, recipe: Recipe) -> Mapped | None:
        """None if it would be another record: decisions and results hang on its IRI."""
        if is_hash(self.identifier):  # today's reading may find a number in it, such as Koha's
            recipe = recipe._replace(known_as=(self.identifier, self.iri))
        found = recipe.prepare(self.raw)
        return found if found and found[:4] == (self.iri, self.kind, self.identifier, self.format) else None

    def as_it_is(self) -> Mapped:
        triples = [tuple(quad.triple) for quad in parse(unpack(self.triples), RdfFormat.N_TRIPLES, lenient=True)]
        return mapped(self.iri, self.kind, self.identifier, triples, self.format, self.raw)


@dataclass(frozen=True)
class RebuildSummary:
    """How many records a shipped mapper mapped again, and how many keep the triples that they had."""

    mapped: int
    kept: int


def by_recipe(records: list[Kept]) -> list[Mapped]:
    return [(each.recipe and each.mapped_with(Recipe.decode(each.recipe))) or each.as_it_is() for each in records]


def derive(
    revision: Revision, executor: Executor, progress: Progress, again: Callable[[list[Kept]], list[Mapped]] = by_recipe
) -> RebuildSummary:
    """Records keep their rows, so results and files stay with them."""
    db = revision.db
    for table in schema.tables("derived"):
        db.execute(f"DELETE FROM {table}")
    index, put_back = Index(revision), touched.set_aside(db)
    # A decision is read in the light of every merge, so the authorities come first.
    rows = db.execute("SELECT id, graph FROM record ORDER BY kind != 'authority', id").fetchall()
    sql = (
        "SELECT record.id, record.graph, iri, kind, identifier, format, syntax, file, recipe, record.data, triples.data"
        " FROM record JOIN triples ON triples.graph = record.graph AND key = iri WHERE record.id = ?"
    )

    def chunks() -> Iterator[list[Kept]]:
        for start in range(0, len(rows), _CHUNK):
            yield [Kept(*db.execute(sql, (row,)).fetchone()) for row, _ in rows[start : start + _CHUNK]]

    records = (record for chunk in executor.map(again, chunks()) for record in chunk)
    kept = 0
    for done, ((row, graph), record) in enumerate(zip(rows, records, strict=True), 1):
        index.put_again(row, graph, record)
        kept += not record.recipe
        if done % _CHUNK == 0:
            progress("Mapping records again", done, len(rows))
    index.finish_again()
    db.execute("INSERT OR IGNORE INTO stale SELECT key FROM triples WHERE graph = 'profiles'")
    refresh_profiles(revision, executor, progress)
    put_back()
    return RebuildSummary(len(rows) - kept, kept)
