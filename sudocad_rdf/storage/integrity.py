"""Reading a whole database through, to see that nothing in it is damaged or out of step."""

import sqlite3
from pathlib import Path

from sudocad_rdf.database import checksums
from sudocad_rdf.errors import DamageError, StoreError
from sudocad_rdf.executor import Progress, no_progress
from sudocad_rdf.storage.folder import first_fault
from sudocad_rdf.storage.store import Store

# Each query gives a culprit, if there is one.
_LOST = {
    "record {} has no triples": "SELECT iri FROM record JOIN origin ON origin.id = origin WHERE recipe = ''"
    " AND NOT EXISTS (SELECT 1 FROM triples WHERE graph = record.graph AND key = iri)",
    "decision {} is unsigned": "SELECT id FROM main.decision WHERE act NOT IN (SELECT id FROM main.act)",
    "the result of {} has no record": "SELECT mention FROM result WHERE record NOT IN (SELECT id FROM record)",
    "the result of {} has no run": "SELECT mention FROM result WHERE run NOT IN (SELECT iri FROM run)",
}
_UNINDEXED = (
    "SELECT iri FROM any_record"
    " WHERE id NOT IN (SELECT record FROM document) AND id NOT IN (SELECT record FROM authority)"
)


def verify(folder: Path, db: sqlite3.Connection, progress: Progress = no_progress) -> int:
    """Returns the number of records, or raises if anything that cannot be derived is damaged."""
    progress("Checking the store", 0, 2)
    if fault := first_fault(db, "integrity_check"):
        raise DamageError(folder, fault)
    progress("Checking the store", 1, 2)
    db.execute("SAVEPOINT verifying")  # so that the sums and the rows are of one moment
    try:
        if table := checksums.first_damaged(db):
            raise DamageError(folder, f"the table {table} fails its checksum")
    finally:
        db.execute("RELEASE verifying")
    for fault, sql in _LOST.items():
        for (culprit,) in db.execute(f"{sql} LIMIT 1").fetchall():
            raise DamageError(folder, fault.format(culprit))
    return int(db.execute("SELECT count(*) FROM any_record").fetchone()[0])


def verify_whole(store: Store, progress: Progress = no_progress) -> None:
    """As `verify`, and raises too if the indexes lack a record."""
    verify(store.folder, store.db, progress)
    for (iri,) in store.db.execute(f"{_UNINDEXED} LIMIT 1").fetchall():
        remedy = f"`sudocad rebuild --store {store.folder}` makes them anew"
        raise StoreError(f"{store.folder}: the indexes lack {iri}; {remedy}")
