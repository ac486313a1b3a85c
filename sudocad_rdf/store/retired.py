"""What hangs on authorities that have just been deleted or merged, or brought back."""

import re
import sqlite3
from collections.abc import Iterable

from sudocad_rdf.store import decisions, lookup
from sudocad_rdf.store.entries import encode
from sudocad_rdf.store.packing import pack, unpack
from sudocad_rdf.store.revision import Revision
from sudocad_rdf.vocabulary import LIAGE

WITH_FORMER = (
    "WITH RECURSIVE known (iri) AS (SELECT value FROM json_each(?)"
    " UNION SELECT old FROM known JOIN alias ON survivor = iri)"
)


def iris_in(entry: str) -> list[str]:
    """Quicker than decoding it."""
    return re.findall(r'"(\w+:[^" ]+)"', entry)


def records_reaching(db: sqlite3.Connection, authorities: Iterable[str]) -> tuple[list[str], list[int]]:
    """The IRIs of the records whose history names these authorities, and the rows of those that link to them."""
    keys = (encode(sorted(authorities)),)
    decided = "SELECT record FROM decision WHERE authority IN known"
    decided += " UNION SELECT record FROM withdrawn WHERE authority IN known"
    linked = (
        "SELECT record FROM current_link WHERE own IN known OR proposed IN known OR best IN known"
        " UNION SELECT record FROM mention WHERE authority IN known"
    )
    return (
        [iri for (iri,) in db.execute(f"{WITH_FORMER} {decided}", keys)],
        [row for (row,) in db.execute(f"{WITH_FORMER} {linked}", keys)],
    )


def withdraw_links(db: sqlite3.Connection, authorities: Iterable[str]) -> None:
    """Notes the policy's links to those of the authorities that are retired, so that no namesake takes their place."""
    linked = db.execute(
        f"{WITH_FORMER} SELECT record, position, name, proposed FROM current_link WHERE proposed IN known",
        (encode(sorted(authorities)),),
    ).fetchall()
    today = lookup.today(db, {authority for *_, authority in linked})
    decisions.note_withdrawn(db, [link for link in linked if not today[link[-1]]])


def drop_comparisons(revision: Revision, authorities: Iterable[str]) -> None:
    """Takes the deleted ones out of the graph as candidates. Linking again brings back one that is restored."""
    db = revision.db
    if not db.execute("SELECT 1 FROM result").fetchone():
        return
    deleted = {iri for iri, heir in lookup.today(db, authorities).items() if not heir}
    results = db.execute("SELECT rowid, mention, entry FROM result WHERE candidates") if deleted else ()
    for row, mention in [found[:2] for found in results if not deleted.isdisjoint(iris_in(found[2]))]:
        stored = db.execute("SELECT data FROM triples WHERE graph = 'linkage' AND key = ?", (mention,)).fetchone()
        lines = [line.split(" ", 2) for line in unpack(stored[0]).decode().split("\n") if line] if stored else []
        nodes = {node for node, verb, end in lines if verb == str(LIAGE.candidate) and end[1:-3] in deleted}
        kept = (f"{' '.join(line)}\n" for line in lines if line[0] not in nodes and line[2][1:-3] not in deleted)
        revision.put_packed("linkage", mention, pack("".join(kept)))
        db.execute("UPDATE result SET candidates = candidates - ? WHERE rowid = ?", (len(nodes), row))
