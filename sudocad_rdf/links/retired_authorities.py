"""Finds the records and results that depend on authorities which have just been deleted or merged, or brought back."""

import re
import sqlite3
from collections.abc import Iterable

from sudocad_rdf.catalogue import lookup
from sudocad_rdf.catalogue.entries import encode
from sudocad_rdf.database.revision import Revision
from sudocad_rdf.links import decisions
from sudocad_rdf.links.result_table import candidates_in

WITH_FORMER = (
    "WITH RECURSIVE known (iri) AS (SELECT value FROM json_each(?)"
    " UNION SELECT old FROM known JOIN alias ON survivor = iri)"
)
_FEW = 5  # To search a result's text for this many IRIs is quicker than to decode it.


def iris_in(entry: str) -> list[str]:
    """The IRIs in an encoded entry. To search its text is quicker than to decode it."""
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
    """Notes the policy's links to those of the authorities that are retired, so that no namesake takes their place.

    A choice that never stood, because of the record's own link or an earlier loss, is no link to withdraw.
    """
    linked = db.execute(
        f"{WITH_FORMER} SELECT record, position, name, proposed FROM current_link WHERE proposed IN known"
        " AND iif(chosen = '', own = '' AND history = '', link = chosen)",
        (encode(sorted(authorities)),),
    ).fetchall()
    today = lookup.today(db, {authority for *_, authority in linked})
    decisions.note_withdrawn(db, [link for link in linked if not today[link[-1]]])


def redraw_comparisons(revision: Revision, authorities: Iterable[str]) -> None:
    """Tells the graph of the results whose candidate has been retired or restored. It shows no retired one."""
    changed = {iri for iri, heir in lookup.today(revision.db, authorities).items() if heir in ("", iri)}
    results: Iterable[tuple[str, str]] = revision.db.execute("SELECT mention, entry FROM result") if changed else ()
    if len(changed) <= _FEW:
        results = (result for result in results if any(map(result[1].__contains__, changed)))
    for mention in [mention for mention, entry in results if not changed.isdisjoint(candidates_in(entry))]:
        revision.changed("linkage", mention)
