"""Making all that is derived again from the kept records: for a rebuild, and for a migration."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import groupby, islice

from sudocad_rdf.catalogue import pending_changes, stored_records
from sudocad_rdf.catalogue.mapped import Mapped
from sudocad_rdf.catalogue.profiles import refresh_profiles
from sudocad_rdf.catalogue.stored_records import StoredRecord, with_triples
from sudocad_rdf.database import schema
from sudocad_rdf.database.revision import Revision
from sudocad_rdf.executor import Executor, Progress
from sudocad_rdf.loading.index import Index

_CHUNK = 1000


@dataclass(frozen=True)
class RebuildSummary:
    """How many records a shipped mapper mapped again, and how many keep the triples that they had."""

    mapped: int
    kept: int


def by_recipe(records: list[StoredRecord]) -> list[Mapped]:
    return [each.mapped_again() for each in records]


def derive(
    revision: Revision,
    executor: Executor,
    progress: Progress,
    again: Callable[[list[StoredRecord]], list[Mapped]] = by_recipe,
) -> RebuildSummary:
    """Records keep their rows, so results and files stay with them."""
    db = revision.db
    for table in schema.tables("derived"):
        db.execute(f"DELETE FROM {table}")
    index, put_back = Index(revision), pending_changes.set_aside(db)
    # A decision is read in the light of every merge, so the authorities come first.
    rows = db.execute("SELECT id, graph FROM any_record ORDER BY kind != 'authority', id").fetchall()
    chunks = (
        list(stored_records.read(db, (row for row, _ in rows[start : start + _CHUNK])))
        for start in range(0, len(rows), _CHUNK)
    )
    records = (record for chunk in executor.map(again, chunks) for record in chunk)
    placed = zip(rows, records, strict=True)
    kept = done = 0
    while some := list(islice(placed, _CHUNK)):
        for graph, run in groupby(some, lambda each: each[0][1]):
            is_draft = graph == "decisions"
            index.put_again(graph, [(row, with_triples(record) if is_draft else record) for (row, _), record in run])
        kept += sum(not record.recipe for _, record in some)
        progress("Mapping records again", done := done + len(some), len(rows))
    index.finish_again()
    refresh_profiles(revision, executor, progress)
    put_back()
    return RebuildSummary(len(rows) - kept, kept)
