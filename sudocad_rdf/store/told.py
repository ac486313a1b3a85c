"""What the user was last told of each mention, so that an update can say what has changed.

That is the mention's stored result, unless the table `told` has a row for it.
"""

import json
import sqlite3
from collections.abc import Iterable
from typing import NamedTuple

from sudocad_rdf.store.entries import Document, Mention, encode
from sudocad_rdf.store.link_targets import target
from sudocad_rdf.store.links import is_indirect

# A candidate of these classes is no cause for doubt.
DISMISSED = ("unrelated", "impossible")


class Told(NamedTuple):
    name: str
    own: str  # the link that the record came with
    link: str  # the one that stood
    is_doubt: bool
    lost: str = ""  # a deleted authority that it had been linked to


def own_link(mention: Mention) -> str:
    """One that only an ORCID or the like leads to is not in the record yet."""
    return "" if is_indirect(mention) else mention.link


def remember(db: sqlite3.Connection, rows: Iterable[int]) -> None:
    """Call it before the results of some records are replaced."""
    found = db.execute(
        "SELECT document.entry, json_group_array(json_array(position, linked, best, run)) FROM document"
        " CROSS JOIN result USING (record) WHERE record IN (SELECT value FROM json_each(?)) GROUP BY record",
        (encode(list(rows)),),
    )
    for entry, results in found.fetchall():
        document = Document.decode(entry)
        for position, linked, best, run in json.loads(results):
            mention = document.mention(position)
            own = target(db, own_link(mention)).named if mention.link else ""
            is_doubt = own not in ("", linked) if linked else not (own or best in (None, *DISMISSED))
            told = Told(mention.name, own, own or linked or "", is_doubt)
            sql = "INSERT INTO told VALUES (?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO UPDATE SET run = excluded.run"
            db.execute(sql, (document.iri, position, *told, run))


def of_record(db: sqlite3.Connection, iri: str) -> dict[int, Told]:
    rows = db.execute("SELECT position, name, own, link, is_doubt, lost FROM told WHERE record = ?", (iri,))
    return {position: Told(name, own, link, bool(is_doubt), lost) for position, name, own, link, is_doubt, lost in rows}


def replace(db: sqlite3.Connection, iri: str, mentions: dict[int, Told]) -> None:
    db.execute("DELETE FROM told WHERE record = ?", (iri,))
    rows = [(iri, position, *told) for position, told in mentions.items()]
    db.executemany("INSERT INTO told VALUES (?, ?, ?, ?, ?, ?, ?, NULL)", rows)


def forget_batch(db: sqlite3.Connection) -> None:
    """The reports of `link` have just told the user of these records."""
    if db.execute("SELECT 1 FROM told").fetchone():
        db.execute("DELETE FROM told WHERE record IN (SELECT iri FROM batch CROSS JOIN record ON id = batch.record)")
