"""Loading a catalogue."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from sudocad_rdf.catalogue import link_following
from sudocad_rdf.catalogue.entries import encode
from sudocad_rdf.catalogue.prepare import Mappings
from sudocad_rdf.catalogue.profiles import refresh_profiles
from sudocad_rdf.database.revision import Revision
from sudocad_rdf.executor import Executor, Progress, no_progress
from sudocad_rdf.formats import RawRecord, Warn
from sudocad_rdf.loading.ingest import Ingest
from sudocad_rdf.text.iris import identifier_of

_REFERENCE_CACHE_KB = 700_000  # The name index is written all over, and that of ten million persons fits in this.


@dataclass(frozen=True)
class LoadSummary:
    """Records read, by kind and by what became of them.

    `dangling` are the identifiers that the loaded records link to, and that no authority in the store has.
    """

    bibliographic: int
    authorities: int
    new: int
    replaced: int
    unchanged: int
    skipped: int
    dangling: tuple[str, ...]
    deleted: int = 0
    deleted_unknown: int = 0  # deletions of records that the store did not have
    to_documents: tuple[str, ...] = ()  # links whose PPN is a bibliographic record's
    has_no_links: bool = False  # the catalogue names people, and links none of them
    learned_from: int = 0  # the names to which the model was fitted, if this load did so


def load_records(
    revision: Revision,
    records: Iterable[RawRecord],
    mappings: Mappings,
    warn: Warn,
    executor: Executor,
    progress: Progress = no_progress,
    *,
    before_commit: Callable[[], None] | None = None,
) -> LoadSummary:
    """With `before_commit`, the records are those of a reference file, and the revision is committed in parts."""
    db, stray = revision.db, list[str]()

    def note_stray_links() -> None:
        sql = (
            "SELECT link FROM (SELECT authority AS link FROM stale UNION SELECT value FROM json_each(?))"
            " WHERE link NOT IN (SELECT old FROM alias) AND EXISTS (SELECT 1 FROM author WHERE authority = link)"
            " AND NOT EXISTS (SELECT 1 FROM authority WHERE iri = link AND kind = 'person')"
        )
        stray[:] = [iri for (iri,) in db.execute(sql, (encode(stray),))]

    def commit() -> None:
        assert before_commit
        note_stray_links()
        refresh_profiles(revision, executor)
        before_commit()
        revision.commit_so_far()

    (cache,) = db.execute("PRAGMA cache_size").fetchone()
    db.execute(f"PRAGMA cache_size = {-_REFERENCE_CACHE_KB if before_commit else cache}")
    try:
        ingest = Ingest(revision, "catalogue", mappings, warn, commit=commit if before_commit else None)
        counts = ingest.run(records, executor, progress).counts
    finally:
        db.execute(f"PRAGMA cache_size = {cache}")
    note_stray_links()
    to_documents = link_following.to_documents(revision.db, stray)
    missing = tuple(identifier_of(iri) for iri in sorted({*stray} - {*to_documents}))
    refresh_profiles(revision, executor, progress)
    return LoadSummary(
        counts["bibliographic"],
        counts["authority"],
        counts["new"],
        counts["replaced"],
        counts["unchanged"],
        counts["skipped"],
        missing,
        counts["deleted"],
        counts["not held"],
        tuple(map(identifier_of, to_documents)),
        bool(counts["bibliographic"]) and link_following.has_no_links(revision.db),
    )
